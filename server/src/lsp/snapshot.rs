//! What one request works on. Later edits do not touch it.

use std::sync::{Arc, OnceLock};

use tower_lsp::lsp_types::*;
use twtl_analysis::{Budget, Mission, Model};
use twtl_syntax::mission::{self, tree};

use super::capabilities::ClientFlags;
use super::document::{Document, Role};
use super::referenced_files;
use super::session::Session;
use super::settings::Settings;

pub(super) struct Snapshot {
    pub(super) session: Arc<Session>,
    pub(super) document: Arc<Document>,
    pub(super) flags: ClientFlags,
    pub(super) settings: Settings,
    /// Cancelled with the request.
    pub(super) budget: Budget,
    /// The log that a command is about, as the client gave it.
    pub(super) log: Option<String>,
    model_file: OnceLock<Option<Arc<Document>>>,
}

impl Snapshot {
    /// `None` if the file is not open.
    pub(super) fn take(session: &Arc<Session>, uri: &Url) -> Option<Self> {
        let document = session.state().open.get(uri)?.document.clone();
        Some(Self::of(session, document))
    }

    pub(super) fn of(session: &Arc<Session>, document: Arc<Document>) -> Self {
        let settings = session.state().settings;
        Self {
            session: session.clone(),
            document,
            flags: session.flags(),
            settings,
            budget: settings.budget(),
            log: None,
            model_file: OnceLock::new(),
        }
    }

    /// A file is also a model if an open mission uses it as one.
    pub(super) fn role(&self) -> Option<Role> {
        let is_used = || self.session.state().is_used_as_model(&self.document);
        self.document.role().or_else(|| is_used().then_some(Role::Model))
    }

    pub(super) fn mission(&self) -> Option<&Mission> {
        (self.document.role()? == Role::Mission).then(|| self.document.mission())
    }

    pub(super) fn mission_file(&self) -> Option<tree::File> {
        Some(self.mission()?.syntax().tree())
    }

    /// The mission's model, even while the rest of its item is half typed.
    pub(super) fn model_file(&self) -> Option<&Arc<Document>> {
        let load = || {
            let path = self.mission_file()?.model()?.path()?.text();
            referenced_files::load(&self.session, &self.document, &path).ok()
        };
        self.model_file.get_or_init(load).as_ref()
    }

    pub(super) fn model(&self) -> Option<&Model> {
        Some(self.model_file()?.model())
    }

    /// The URI of a path in the mission: the client's own if it has that file open.
    pub(super) fn target(&self, reference: &str) -> Option<Url> {
        let path = self.document.resolve(reference)?;
        let open = self.session.buffer(&crate::files::identity(&path)).map(|it| it.uri.clone());
        open.or_else(|| self.document.uri_of(&path))
    }

    /// An edit of this document.
    pub(super) fn workspace_edit(&self, edits: &[mission::TextEdit]) -> WorkspaceEdit {
        self.edit_of_files([(&*self.document, edits)].into_iter())
    }

    /// Names each version where the client allows it, so that it is not applied to another.
    pub(super) fn edit_of_files<'a>(
        &self,
        files: impl Iterator<Item = (&'a Document, &'a [mission::TextEdit])>,
    ) -> WorkspaceEdit {
        let files = files.map(|(document, edits)| {
            let lines = &document.lines;
            let convert = |edit: &mission::TextEdit| {
                let text = edit.text.replace("\r\n", "\n").replace('\n', lines.line_end());
                TextEdit::new(lines.range(edit.range), text)
            };
            (document, edits.iter().map(convert).collect::<Vec<_>>())
        });
        if !self.flags.versioned_edits {
            return WorkspaceEdit::new(
                files.map(|(file, edits)| (file.uri.clone(), edits)).collect(),
            );
        }
        let versioned = |(file, edits): (&Document, Vec<TextEdit>)| TextDocumentEdit {
            text_document: OptionalVersionedTextDocumentIdentifier {
                uri: file.uri.clone(),
                version: file.version,
            },
            edits: edits.into_iter().map(OneOf::Left).collect(),
        };
        let document_changes = Some(DocumentChanges::Edits(files.map(versioned).collect()));
        WorkspaceEdit { document_changes, ..Default::default() }
    }
}
