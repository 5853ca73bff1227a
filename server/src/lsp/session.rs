//! What the server knows, and how opening, editing and closing change it.

use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};
use tokio::sync::{Notify, Semaphore, watch};
use tower_lsp::Client;
use tower_lsp::lsp_types::request::Request;
use tower_lsp::lsp_types::*;
use twtl_analysis::{Budget, Cache};

use super::capabilities::ClientFlags;
use super::checking::{self, Checked};
use super::commands::previous_deadlines::Replaced;
use super::commands::stepping::KeptResult;
use super::disk::Disk;
use super::document::{Document, Role};
use super::lock;
use super::progress::Running;
use super::publishing::Shown;
use super::referenced_files::ReferencedFiles;
use super::settings::Settings;
use super::transport::Outbox;

/// Each search may take hundreds of megabytes.
const SEARCHES_AT_ONCE: usize = 4;

pub(super) struct Session {
    pub(super) client: Client,
    pub(super) outbox: Outbox,
    pub(super) cache: Cache,
    pub(super) disk: Disk,
    pub(super) running: Running,
    pub(super) check_permits: Semaphore,
    pub(super) command_permits: Semaphore,
    /// Asks for a look at the referenced files before the next regular one.
    pub(super) files_changed: Notify,
    pub(super) flags: OnceLock<ClientFlags>,
    state: Mutex<State>,
}

#[derive(Default)]
pub(super) struct State {
    pub(super) open: FxHashMap<Url, OpenFile>,
    pub(super) settings: Settings,
    /// From the initialization options. They hold wherever the configuration is silent.
    pub(super) initial_settings: Settings,
    /// How often the client has announced new settings. A reply that one overtook is out of date.
    pub(super) settings_changes: u64,
    pub(super) announced_models: FxHashSet<Url>,
    pub(super) folders: Vec<Url>,
    pub(super) kept_result: Option<Arc<KeptResult>>,
}

pub(super) struct OpenFile {
    pub(super) document: Arc<Document>,
    /// What the file's checkers should work on. They end when it is dropped.
    revision: watch::Sender<Revision>,
    /// The result for the current revision, once there is one.
    pub(super) checked: watch::Sender<Option<Arc<Checked>>>,
    /// What the latest check started from.
    pub(super) inputs: Option<(Arc<Document>, ReferencedFiles)>,
    pub(super) shown: Shown,
    pub(super) replaced: Replaced,
}

/// A document to check, with the settings and referenced files of the moment.
#[derive(Clone)]
pub(super) struct Revision {
    pub(super) document: Arc<Document>,
    /// Cancelled, under the state's lock, as soon as there is a newer revision.
    pub(super) budget: Budget,
    pub(super) began: tokio::time::Instant,
}

impl Revision {
    fn new(document: &Arc<Document>, settings: &Settings) -> Self {
        Self {
            document: document.clone(),
            budget: settings.budget(),
            began: tokio::time::Instant::now(),
        }
    }
}

impl OpenFile {
    pub(super) fn check_again(&self, settings: &Settings) {
        self.checked.send_replace(None);
        self.revision.send_replace(Revision::new(&self.document, settings)).budget.cancel();
    }
}

impl Drop for OpenFile {
    fn drop(&mut self) {
        self.revision.borrow().budget.cancel();
    }
}

impl State {
    /// The file, unless `revision` is out of date.
    pub(super) fn current(&mut self, revision: &Revision) -> Option<&mut OpenFile> {
        self.open.get_mut(&revision.document.uri).filter(|_| !revision.budget.is_cancelled())
    }

    pub(super) fn is_used_as_model(&self, document: &Document) -> bool {
        let mut models =
            self.open.values().filter_map(|file| file.inputs.as_ref()?.1.model.as_ref());
        models.any(|model| model.as_ref().is_ok_and(|model| model.is_same_file(document)))
    }
}

impl Session {
    pub(super) fn new(client: Client, outbox: Outbox) -> Self {
        Self {
            client,
            outbox,
            cache: Cache::default(),
            disk: Disk::default(),
            running: Running::default(),
            check_permits: Semaphore::new(SEARCHES_AT_ONCE),
            command_permits: Semaphore::new(SEARCHES_AT_ONCE),
            files_changed: Notify::new(),
            flags: OnceLock::new(),
            state: Mutex::default(),
        }
    }

    /// Hold it only for bookkeeping: every edit waits for it.
    pub(super) fn state(&self) -> MutexGuard<'_, State> {
        lock(&self.state)
    }

    pub(super) fn flags(&self) -> ClientFlags {
        self.flags.get().copied().unwrap_or_default()
    }

    /// The open document of a file, however its path is spelled.
    pub(super) fn buffer(&self, identity: &Path) -> Option<Arc<Document>> {
        let is_it = |file: &&OpenFile| file.document.identity.as_deref() == Some(identity);
        self.state().open.values().find(is_it).map(|file| file.document.clone())
    }

    pub(super) fn open_missions(&self) -> Vec<Arc<Document>> {
        let mut open: Vec<_> = self.state().open.values().map(|it| it.document.clone()).collect();
        open.retain(|document| document.role() == Some(Role::Mission));
        open.sort_by(|a, b| a.uri.cmp(&b.uri));
        open
    }

    pub(super) fn open(self: &Arc<Self>, item: TextDocumentItem) {
        let document = Arc::new(Document::opened(item, self.flags().encoding));
        let mut state = self.state();
        if let Some(earlier) = state.open.remove(&document.uri) {
            self.withdraw(&state, &earlier);
        }
        self.withdraw_saved_version(&state, &document);
        let (revision, revisions) = watch::channel(Revision::new(&document, &state.settings));
        let (checked, results) = watch::channel(None);
        let file = OpenFile {
            document,
            revision,
            checked,
            inputs: None,
            shown: Shown::default(),
            replaced: Replaced::default(),
        };
        state.open.insert(file.document.uri.clone(), file);
        checking::start(self, revisions, results);
        self.files_changed.notify_one();
    }

    pub(super) fn change(&self, params: DidChangeTextDocumentParams) {
        let mut state = self.state();
        let settings = state.settings;
        let Some(file) = state.open.get_mut(&params.text_document.uri) else { return };
        let mut lines = file.document.lines.clone();
        for change in params.content_changes {
            file.shown.follow(lines.edit(change.range, &change.text));
        }
        file.document = Arc::new(file.document.edited(params.text_document.version, lines));
        file.check_again(&settings);
        if file.inputs.is_none() {
            self.files_changed.notify_one();
        }
    }

    pub(super) fn close(self: &Arc<Self>, uri: &Url) {
        let mut state = self.state();
        let Some(file) = state.open.remove(uri) else { return };
        self.withdraw(&state, &file);
        self.files_changed.notify_one();
        // Answers are kept by formula and not by file, so those of other missions go too. They
        // keep what they show, and pay for one search at their next edit.
        if file.inputs.is_some() {
            let session = self.clone();
            tokio::task::spawn_blocking(move || session.cache.clear());
        }
    }

    pub(super) fn configure(&self, section: &serde_json::Value) {
        let mut state = self.state();
        let mut settings = state.initial_settings;
        let complaints = settings.overlay(section);
        if !complaints.is_empty() {
            self.show(MessageType::WARNING, complaints.join(" "));
        }
        let earlier = std::mem::replace(&mut state.settings, settings);
        if earlier.max_states != settings.max_states {
            state.open.values().for_each(|file| file.check_again(&settings));
        }
        if earlier != settings && !state.open.is_empty() {
            self.refresh_annotations();
        }
    }

    pub(super) fn show(&self, typ: MessageType, message: String) {
        self.outbox.notify::<notification::ShowMessage>(ShowMessageParams { typ, message });
    }

    /// Asks from a detached task: tower-lsp panics if whoever asked is gone when the reply comes.
    pub(super) fn ask<R: Request + 'static>(
        &self,
        params: R::Params,
        on_reply: impl FnOnce(Option<R::Result>) + Send + 'static,
    ) where
        R::Params: Send,
    {
        let client = self.client.clone();
        tokio::spawn(async move { on_reply(client.send_request::<R>(params).await.ok()) });
    }

    pub(super) fn refresh_annotations(&self) {
        if self.flags().refreshes_hints {
            self.ask::<request::InlayHintRefreshRequest>((), drop);
        }
        if self.flags().refreshes_lenses {
            self.ask::<request::CodeLensRefresh>((), drop);
        }
    }
}
