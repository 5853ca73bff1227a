//! The further files that a model names, such as the YAML and the image of an occupancy map.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use twtl_analysis::Model;
use twtl_syntax::model::may_link_files;

use crate::files::{self, FileError};
use crate::project::{Disk, Files, Source};

/// A file that a model names, as it was when the model was read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LinkedFile {
    /// Its path from the model's folder.
    pub reference: String,
    /// Where it lies.
    pub path: PathBuf,
    /// What it held.
    pub bytes: Result<Arc<[u8]>, FileError>,
}

impl Source {
    /// A model that is no file, with the bytes for each reference of its [`Source::linked_files`].
    pub fn with_linked_files(
        name: impl Into<String>,
        text: impl Into<String>,
        linked: impl Fn(&str) -> Option<Vec<u8>>,
    ) -> Arc<Self> {
        let source = Self::new(name, text);
        source.link_with(|reference, _| linked(reference).ok_or(FileError::Missing));
        source
    }

    /// The files that this model names. Unless a project has read them, they come from disk.
    pub fn linked_files(&self) -> &[LinkedFile] {
        self.link(&*Disk::new());
        self.linked_so_far()
    }

    /// Like [`Source::linked_files`], but empty as long as nothing has asked for the model.
    pub(crate) fn linked_so_far(&self) -> &[LinkedFile] {
        self.linked.get().map_or(&[], Vec::as_slice)
    }

    /// Reads the files that this model names through `files`, unless they have been read.
    pub(crate) fn link(&self, files: &dyn Files) {
        self.link_with(|_, path| files::read_bytes(files.open(path)?, 0));
    }

    /// The same, where `read` is given the reference and the path of each.
    pub(crate) fn link_with(&self, read: impl Fn(&str, &Path) -> Result<Vec<u8>, FileError>) {
        if self.model.get().is_none() && may_link_files(&self.text) {
            self.model_from(read);
        }
    }

    pub(crate) fn model(&self) -> &Arc<Model> {
        self.model_from(|_, path| files::read_bytes(files::open(path)?, 0))
    }

    fn model_from(&self, read: impl Fn(&str, &Path) -> Result<Vec<u8>, FileError>) -> &Arc<Model> {
        self.model.get_or_init(|| {
            let mut linked = Vec::new();
            let model = Model::parse_linked(&self.text, &mut |reference| {
                let path = files::resolve(self.path(), reference);
                let read = read(reference, &path);
                let bytes = read.as_deref().map(Arc::from).map_err(FileError::clone);
                linked.push(LinkedFile { reference: reference.into(), path, bytes });
                read.map_err(|cause| cause.to_string())
            });
            self.linked.get_or_init(|| linked);
            Arc::new(model)
        })
    }
}
