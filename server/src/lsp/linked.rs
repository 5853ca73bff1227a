//! Keeps a model in step with the files that it names, from their buffers if they are open.

use std::path::Path;
use std::sync::Arc;

use super::document::Document;
use super::session::Session;
use crate::files::{self, FileError};
use crate::project::Source;

fn bytes(session: &Session, path: &Path) -> Result<Arc<[u8]>, FileError> {
    let identity = files::identity(path);
    let buffer = session.buffer(&identity);
    buffer.map_or_else(|| session.disk.bytes(&identity), |it| Ok(it.text().as_bytes().into()))
}

/// Reads the files that `model` names, unless they have been read.
pub(super) fn read(session: &Session, model: &Source) {
    model.link_with(|_, path| Ok(bytes(session, path)?.to_vec()));
}

/// Whether some file that `document` has read as a model has changed since.
pub(super) fn is_outdated(session: &Session, document: &Document) -> bool {
    let mut linked = document.linked_source().into_iter().flat_map(|it| it.linked_so_far());
    linked.any(|file| bytes(session, &file.path) != file.bytes)
}

/// An open document, or its text as a new one if it is outdated, which is then checked again.
pub(super) fn renewed(session: &Session, document: Arc<Document>) -> Arc<Document> {
    if !is_outdated(session, &document) {
        return document;
    }
    let mut state = session.state();
    let settings = state.settings;
    let Some(file) = state.open.get_mut(&document.uri) else { return document };
    if let Some(version) = document.version.filter(|_| Arc::ptr_eq(&file.document, &document)) {
        file.document = Arc::new(document.edited(version, document.lines.clone()));
        file.check_again(&settings);
    }
    file.document.clone()
}
