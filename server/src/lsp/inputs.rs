//! The files that a mission refers to, from their buffers if they are open and else from disk.

use std::sync::Arc;

use twtl_analysis::{Inputs, Origin, Unreadable};

use super::document::Document;
use super::session::Session;
use crate::files::{self, FileError};

pub(super) type Loaded = Result<Arc<Document>, FileError>;

#[derive(Clone, Default)]
pub(super) struct ReferencedFiles {
    pub(super) model: Option<Loaded>,
    pub(super) traces: Vec<Loaded>,
}

/// Gives the same `Arc` for as long as the file stays the same. Reads the disk: call it on a worker.
pub(super) fn load(session: &Session, mission: &Document, reference: &str) -> Loaded {
    let unsaved = || {
        FileError::System(
            "this buffer is in no folder yet; save it, or give an absolute path".into(),
        )
    };
    let path = mission.resolve(reference).ok_or_else(unsaved)?;
    let identity = files::identity(&path);
    if let Some(buffer) = session.state().open_file(&identity) {
        let buffer = buffer.document.clone();
        return if buffer.is_too_large() { Err(FileError::TooLarge) } else { Ok(buffer) };
    }
    let uri = || mission.uri_of(&path).unwrap_or_else(|| mission.uri.clone());
    session.disk.read(&identity, uri, session.flags().encoding)
}

impl ReferencedFiles {
    pub(super) fn load(session: &Session, document: &Document) -> Self {
        let mission = document.mission();
        Self {
            model: mission.model().map(|model| load(session, document, &model.path)),
            traces: mission.traces().iter().map(|it| load(session, document, &it.path)).collect(),
        }
    }

    pub(super) fn is_same_as(&self, other: &Self) -> bool {
        fn versions(
            files: &ReferencedFiles,
        ) -> impl Iterator<Item = Result<*const Document, &FileError>> {
            files.model.iter().chain(&files.traces).map(|file| file.as_ref().map(Arc::as_ptr))
        }
        versions(self).eq(versions(other))
    }

    pub(super) fn of(&self, origin: Origin) -> Option<&Arc<Document>> {
        match origin {
            Origin::Mission => None,
            Origin::Model => self.model.as_ref()?.as_ref().ok(),
            Origin::Traces(index) => self.traces.get(index)?.as_ref().ok(),
        }
    }

    pub(super) fn parsed(&self) -> Inputs {
        fn parse<T: Clone>(file: &Loaded, read: fn(&Document) -> &T) -> Result<T, Unreadable> {
            let unreadable =
                |it: &FileError| Unreadable { cause: it.to_string(), past_limit: it.is_limit() };
            file.as_ref().map(|file| read(file).clone()).map_err(unreadable)
        }
        Inputs {
            model: self.model.as_ref().map(|file| parse(file, Document::model)),
            traces: self.traces.iter().map(|file| parse(file, Document::traces)).collect(),
        }
    }
}
