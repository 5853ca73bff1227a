//! Files that are referred to but not open, each read once for as long as it stays the same.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant, SystemTime};

use rustc_hash::FxHashMap;
use tower_lsp::lsp_types::Url;

use super::document::Document;
use super::inputs::Loaded;
use super::lock;
use super::positions::Encoding;
use crate::files;

/// The coarsest modification time in use. A file read sooner than this after a write could
/// change again without its stamp showing it.
const CLOCK_TICK: Duration = Duration::from_secs(2);
const FORGET_AFTER: Duration = Duration::from_secs(10);

#[derive(PartialEq)]
struct Stamp {
    modified: Option<SystemTime>,
    length: u64,
    permissions: std::fs::Permissions,
    /// Unlike the modification time, no program can set this one back.
    #[cfg(unix)]
    changed: (i64, i64),
}

impl Stamp {
    fn of(path: &Path) -> Option<Self> {
        #[cfg(unix)]
        use std::os::unix::fs::MetadataExt;
        let metadata = path.metadata().ok()?;
        Some(Self {
            modified: metadata.modified().ok(),
            length: metadata.len(),
            permissions: metadata.permissions(),
            #[cfg(unix)]
            changed: (metadata.ctime(), metadata.ctime_nsec()),
        })
    }

    fn is_recent(&self) -> bool {
        self.modified.and_then(|time| time.elapsed().ok()).is_some_and(|age| age < CLOCK_TICK)
    }
}

struct Entry {
    stamp: Option<Stamp>,
    file: Loaded,
    read_again_at: Option<Instant>,
}

struct Slot {
    /// Locked while the file is read, so that two missions that share it share one copy.
    entry: Arc<Mutex<Option<Entry>>>,
    last_used: Instant,
}

#[derive(Default)]
pub(super) struct Disk {
    slots: Mutex<FxHashMap<PathBuf, Slot>>,
}

impl Disk {
    /// Gives the same `Arc` until the file's text changes.
    pub(super) fn read(
        &self,
        identity: &Path,
        uri: impl FnOnce() -> Url,
        encoding: Encoding,
    ) -> Loaded {
        let now = Instant::now();
        let entry = {
            let mut slots = lock(&self.slots);
            let new_slot = || Slot { entry: Arc::default(), last_used: now };
            let slot = slots.entry(identity.into()).or_insert_with(new_slot);
            slot.last_used = now;
            slot.entry.clone()
        };
        let mut entry = lock(&entry);
        let stamp = Stamp::of(identity);
        let is_current =
            |it: &&Entry| it.stamp == stamp && it.read_again_at.is_none_or(|at| now < at);
        if let Some(current) = entry.as_ref().filter(is_current) {
            return current.file.clone();
        }
        let known = entry.take().and_then(|entry| entry.file.ok());
        let file = files::read(identity).map(|file| {
            let unchanged = known.filter(|known| known.text() == file.text);
            unchanged.unwrap_or_else(|| {
                Arc::new(Document::on_disk(uri(), identity, &file.text, encoding))
            })
        });
        let read_again_at = stamp.as_ref().is_some_and(Stamp::is_recent).then(|| now + CLOCK_TICK);
        *entry = Some(Entry { stamp, file: file.clone(), read_again_at });
        file
    }

    pub(super) fn forget_unused(&self) {
        lock(&self.slots).retain(|_, slot| slot.last_used.elapsed() < FORGET_AFTER);
    }
}
