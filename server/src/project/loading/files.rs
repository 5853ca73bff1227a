//! How the files that a mission refers to are read.

use std::io::{Read, Seek};
use std::panic::AssertUnwindSafe;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

use crate::files::{self, FileError};
use crate::project::{Bag, Source, Unreadable};

/// Where a [`Project`](crate::project::Project) gets the files that its mission names.
pub trait Files: Send + Sync {
    /// The file that `mission` refers to as `reference`. Giving the same `Arc` again spares a parse.
    fn read(&self, mission: &Source, reference: &str) -> Result<Arc<Source>, Unreadable>;

    /// The same for the file of a `traces` item, which may also be a bag.
    fn read_log(&self, mission: &Source, reference: &str) -> Result<Arc<Source>, Unreadable> {
        self.read(mission, reference)
    }

    /// Opens a file that is no text, or is too long to keep, such as a map's image or a log. Unless
    /// it is overridden, this is the file on disk.
    fn open(&self, path: &Path) -> Result<Box<dyn Bytes>, FileError> {
        Ok(Box::new(files::open(path)?))
    }

    /// The paths of a folder's entries, sorted. Unless it is overridden, this is the folder on disk.
    fn list(&self, folder: &Path) -> Result<Vec<PathBuf>, FileError> {
        files::list(folder)
    }
}

/// Those that a log keeps, to be read later. They are only read, so a panic leaves nothing half done.
pub(crate) type KeptFiles = AssertUnwindSafe<Arc<dyn Files>>;

/// An open file, which can be read from any place. It has no buffer of its own.
pub trait Bytes: Read + Seek + Send {}

impl<T: Read + Seek + Send> Bytes for T {}

/// The file system. Each file is read once, so later changes to it need a new `Disk`.
pub struct Disk(Mutex<Entries>);

#[derive(Default)]
struct Entries {
    by_spelling: FxHashMap<PathBuf, Arc<Entry>>,
    by_identity: FxHashMap<PathBuf, Arc<Entry>>,
}

/// A file that is read when some thread first needs it.
pub(crate) struct Entry {
    pub(crate) path: PathBuf,
    source: OnceLock<Result<Arc<Source>, FileError>>,
    bag: OnceLock<Result<Option<Arc<Source>>, FileError>>,
}

impl Disk {
    /// One that has read nothing yet. Projects that share it share their files.
    pub fn new() -> Arc<Self> {
        Arc::new(Self(Mutex::default()))
    }

    /// The same entry for every spelling of a file. The first spelling names it.
    pub(crate) fn entry(&self, path: PathBuf) -> Arc<Entry> {
        let entries = &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let by_identity = |path: &PathBuf| {
            let entry = entries.by_identity.entry(files::identity(path));
            entry.or_insert_with(|| Arc::new(Entry::new(path))).clone()
        };
        entries.by_spelling.entry(path).or_insert_with_key(by_identity).clone()
    }
}

impl Files for Disk {
    fn read(&self, mission: &Source, reference: &str) -> Result<Arc<Source>, Unreadable> {
        let entry = self.entry(files::resolve(mission.path(), reference));
        entry.source().map_err(|cause| Unreadable::new(entry.path.to_string_lossy(), cause))
    }

    fn read_log(&self, mission: &Source, reference: &str) -> Result<Arc<Source>, Unreadable> {
        let entry = self.entry(files::resolve(mission.path(), reference));
        let find = || Ok(Bag::on_disk(&entry.path)?.map(Bag::into_source));
        let bag = entry.bag.get_or_init(find).clone().transpose();
        let log = bag.unwrap_or_else(|| entry.source());
        log.map_err(|cause| Unreadable::new(entry.path.to_string_lossy(), cause))
    }
}

impl Entry {
    fn new(path: &Path) -> Self {
        Self { path: files::simplified(path), source: OnceLock::new(), bag: OnceLock::new() }
    }

    pub(crate) fn source(&self) -> Result<Arc<Source>, FileError> {
        self.source.get_or_init(|| Source::read(&self.path).map_err(|error| error.cause)).clone()
    }
}
