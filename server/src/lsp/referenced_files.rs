//! The files that a mission refers to, from their buffers if they are open and else from disk.

use std::sync::{Arc, Mutex};

use super::document::Document;
use super::session::Session;
use super::{linked, lock};
use crate::files::{self, FileError};
use crate::project::{Files, Referenced, Source, Unreadable};

pub(super) type Loaded = Result<Arc<Document>, FileError>;
pub(super) type ReferencedFiles = Referenced<Document>;

/// Gives the same `Arc` for as long as the file stays the same. Reads the disk: call it on a worker.
pub(super) fn load(session: &Session, mission: &Document, reference: &str) -> Loaded {
    let unsaved = || {
        FileError::System(match mission.is_virtual() {
            true => "this is a view of a mission, and has no folder; open the file itself".into(),
            false => "this buffer is in no folder yet; save it, or give an absolute path".into(),
        })
    };
    let path = mission.resolve(reference).ok_or_else(unsaved)?;
    let identity = files::identity(&path);
    if let Some(buffer) = session.buffer(&identity).map(|buffer| linked::renewed(session, buffer)) {
        return if buffer.is_too_large() { Err(FileError::TooLarge) } else { Ok(buffer) };
    }
    let uri = || mission.uri_of(&path).unwrap_or_else(|| mission.uri.clone());
    session
        .disk
        .read(&identity, uri, session.flags().encoding, |it| linked::is_outdated(session, it))
}

/// The same for a log, which may also be a bag.
pub(super) fn load_log(session: &Session, mission: &Document, reference: &str) -> Loaded {
    let bag = mission.resolve(reference).filter(|path| path.exists()).and_then(|path| {
        let uri = || mission.uri_of(&path).unwrap_or_else(|| mission.uri.clone());
        session.disk.bag(&files::identity(&path), uri, session.flags().encoding)
    });
    bag.unwrap_or_else(|| load(session, mission, reference))
}

pub(super) fn load_all(session: &Session, mission: &Document) -> ReferencedFiles {
    let files = Referenced::load(
        mission.mission(),
        |reference| load(session, mission, reference),
        |reference| load_log(session, mission, reference),
    );
    files.model.iter().flatten().for_each(|model| linked::read(session, model.source()));
    files
}

/// The files of one question. They are kept, so that its warnings can be placed in them.
pub(super) struct Buffers {
    session: Arc<Session>,
    mission: Arc<Document>,
    read: Mutex<Vec<Arc<Document>>>,
}

impl Buffers {
    pub(super) fn new(session: &Arc<Session>, mission: &Arc<Document>) -> Arc<Self> {
        let read = Mutex::new(vec![mission.clone()]);
        Arc::new(Self { session: session.clone(), mission: mission.clone(), read })
    }

    pub(super) fn document_of(&self, source: &Arc<Source>) -> Option<Arc<Document>> {
        lock(&self.read).iter().find(|document| Arc::ptr_eq(document.source(), source)).cloned()
    }
}

impl Files for Buffers {
    fn read(&self, _: &Source, reference: &str) -> Result<Arc<Source>, Unreadable> {
        let file = load(&self.session, &self.mission, reference);
        let file = file.map_err(|cause| Unreadable::new(reference, cause))?;
        if self.mission.mission().model().is_some_and(|model| model.path == reference) {
            linked::read(&self.session, file.source());
        }
        lock(&self.read).push(file.clone());
        Ok(file.source().clone())
    }

    fn read_log(&self, _: &Source, reference: &str) -> Result<Arc<Source>, Unreadable> {
        let file = load_log(&self.session, &self.mission, reference);
        let file = file.map_err(|cause| Unreadable::new(reference, cause))?;
        // A bag has no text to go to.
        lock(&self.read).extend((!file.text().is_empty()).then(|| file.clone()));
        Ok(file.source().clone())
    }
}
