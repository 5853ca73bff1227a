//! Files that are referred to but not open, each read once for as long as it stays the same.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant, SystemTime};

use rustc_hash::FxHashMap;
use tower_lsp::lsp_types::Url;

use super::document::Document;
use super::lock;
use super::positions::Encoding;
use super::referenced_files::Loaded;
use crate::files::{self, FileError};
use crate::project::Bag;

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

struct Entry<T> {
    stamp: Option<Stamp>,
    file: T,
    read_again_at: Option<Instant>,
}

struct Slot<T> {
    /// Locked while the file is read, so that two missions that share it share one copy.
    entry: Arc<Mutex<Option<Entry<T>>>>,
    last_used: Instant,
}

type Slots<T> = Mutex<FxHashMap<PathBuf, Slot<T>>>;

#[derive(Clone)]
struct OpenedBag {
    document: Arc<Document>,
    /// A folder's own stamp does not show that a file in it has changed.
    parts: Arc<[(PathBuf, Option<Stamp>)]>,
}

#[derive(Default)]
pub(super) struct Disk {
    documents: Slots<Loaded>,
    bags: Slots<Option<Result<OpenedBag, FileError>>>,
    bytes: Slots<Result<Arc<[u8]>, FileError>>,
}

impl Disk {
    /// Gives the same `Arc` until the file's text changes, or the document `is_outdated`.
    pub(super) fn read(
        &self,
        identity: &Path,
        uri: impl FnOnce() -> Url,
        encoding: Encoding,
        is_outdated: impl Fn(&Document) -> bool,
    ) -> Loaded {
        let is_outdated = |file: &Loaded| file.as_deref().is_ok_and(&is_outdated);
        cached(&self.documents, identity, is_outdated, |known| {
            let file = files::read(identity)?;
            let unchanged = known.and_then(Result::ok).filter(|known| known.text() == file.text);
            Ok(unchanged.unwrap_or_else(|| {
                Arc::new(Document::on_disk(uri(), identity, &file.text, encoding))
            }))
        })
    }

    /// `None` if it is no bag. A bag is never open in the editor, and its document has no text.
    pub(super) fn bag(
        &self,
        identity: &Path,
        uri: impl FnOnce() -> Url,
        encoding: Encoding,
    ) -> Option<Loaded> {
        let has_changed = |bag: &OpenedBag| bag.parts.iter().any(|it| Stamp::of(&it.0) != it.1);
        let is_outdated = |known: &Option<Result<_, _>>| {
            known.as_ref().is_some_and(|bag| bag.as_ref().map_or(true, has_changed))
        };
        let open = |bag: Bag| OpenedBag {
            parts: bag.parts().iter().map(|part| (part.clone(), Stamp::of(part))).collect(),
            document: Arc::new(Document::of_bag(uri(), identity, bag.into_source(), encoding)),
        };
        let find = |_| Some(Bag::on_disk(identity).transpose()?.map(open));
        Some(cached(&self.bags, identity, is_outdated, find)?.map(|bag| bag.document))
    }

    pub(super) fn bytes(&self, identity: &Path) -> Result<Arc<[u8]>, FileError> {
        let read = |_| Ok(files::read_bytes(files::open(identity)?, 0)?.into());
        cached(&self.bytes, identity, |_| false, read)
    }

    pub(super) fn forget_unused(&self) {
        lock(&self.documents).retain(|_, slot| slot.last_used.elapsed() < FORGET_AFTER);
        lock(&self.bags).retain(|_, slot| slot.last_used.elapsed() < FORGET_AFTER);
        lock(&self.bytes).retain(|_, slot| slot.last_used.elapsed() < FORGET_AFTER);
    }
}

/// `read` is given what the file was when it was last read.
fn cached<T: Clone>(
    slots: &Slots<T>,
    identity: &Path,
    is_outdated: impl Fn(&T) -> bool,
    read: impl FnOnce(Option<T>) -> T,
) -> T {
    let now = Instant::now();
    let entry = {
        let mut slots = lock(slots);
        let new_slot = || Slot { entry: Arc::default(), last_used: now };
        let slot = slots.entry(identity.into()).or_insert_with(new_slot);
        slot.last_used = now;
        slot.entry.clone()
    };
    let mut entry = lock(&entry);
    entry.take_if(|entry| is_outdated(&entry.file));
    let stamp = Stamp::of(identity);
    let is_current =
        |it: &&Entry<T>| it.stamp == stamp && it.read_again_at.is_none_or(|at| now < at);
    if let Some(current) = entry.as_ref().filter(is_current) {
        return current.file.clone();
    }
    let file = read(entry.take().map(|entry| entry.file));
    let read_again_at = stamp.as_ref().is_some_and(Stamp::is_recent).then(|| now + CLOCK_TICK);
    *entry = Some(Entry { stamp, file: file.clone(), read_again_at });
    file
}
