//! The models and trace files that missions refer to, each read and parsed once.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;
use twtl_analysis::{Model, TraceFile};

use super::source::Source;
use crate::files::{self, FileError};

#[derive(Default)]
pub(super) struct Library {
    by_spelling: FxHashMap<PathBuf, Arc<Entry>>,
    by_identity: FxHashMap<PathBuf, Arc<Entry>>,
}

/// A file that is read when some thread first needs it.
pub(super) struct Entry {
    pub(super) path: PathBuf,
    source: OnceLock<Result<Arc<Source>, FileError>>,
    model: OnceLock<Arc<Model>>,
    traces: OnceLock<Arc<TraceFile>>,
}

impl Library {
    /// The same entry for every spelling of a file. The first spelling names it.
    pub(super) fn entry(&mut self, path: PathBuf) -> Arc<Entry> {
        let by_identity = |path: &PathBuf| {
            self.by_identity
                .entry(files::identity(path))
                .or_insert_with(|| Arc::new(Entry::new(path)))
                .clone()
        };
        self.by_spelling.entry(path).or_insert_with_key(by_identity).clone()
    }
}

impl Entry {
    pub(super) fn new(path: &Path) -> Self {
        Self {
            path: files::simplified(path),
            source: OnceLock::new(),
            model: OnceLock::new(),
            traces: OnceLock::new(),
        }
    }

    pub(super) fn source(&self) -> Result<Arc<Source>, FileError> {
        self.source
            .get_or_init(|| Ok(Source::of_file(&self.path, files::read(&self.path)?.text)))
            .clone()
    }

    pub(super) fn model(&self) -> Result<Arc<Model>, FileError> {
        let source = self.source()?;
        Ok(self.model.get_or_init(|| Arc::new(Model::parse(&source.text))).clone())
    }

    pub(super) fn traces(&self) -> Result<Arc<TraceFile>, FileError> {
        let source = self.source()?;
        Ok(self.traces.get_or_init(|| Arc::new(TraceFile::parse(&source.text))).clone())
    }
}
