//! Routes each method of the protocol to its feature.
//!
//! No handler waits before it has applied its edit or taken its snapshot.

use std::sync::Arc;
use std::time::Duration;

use serde_json::{Value, json};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;
use tower_lsp::{ClientSocket, LanguageServer, LspService};

use super::capabilities::{self, ClientFlags};
use super::checking::{self, Checked};
use super::commands::{self, edits, templates};
use super::features::{
    actions, annotations, completion, hover, navigation, rename, semantic_tokens, structure,
    symbols,
};
use super::session::Session;
use super::snapshot::Snapshot;
use super::transport::Outbox;
use super::{CancelOnDrop, on_worker, refusal};

/// How long an answer waits for the full check if the client can be told to ask again.
const BRIEFLY: Duration = Duration::from_millis(150);
/// How long it waits if the client cannot, but most of the answer is there without the check.
const A_WHILE: Duration = Duration::from_secs(2);

pub(super) struct Backend {
    session: Arc<Session>,
}

pub(super) fn service(outbox: Outbox) -> (LspService<Backend>, ClientSocket) {
    let builder =
        LspService::build(|client| Backend { session: Arc::new(Session::new(client, outbox)) })
            .custom_method("twtl/render", Backend::render)
            .custom_method("twtl/step", Backend::step)
            .custom_method("twtl/place", Backend::place)
            .custom_method("twtl/export", Backend::export)
            .custom_method("twtl/template", Backend::template)
            .custom_method("window/workDoneProgress/cancel", Backend::cancel_progress);
    #[cfg(debug_assertions)]
    let builder = builder.custom_method("twtl/debug/panic", Backend::panic);
    builder.finish()
}

async fn answer<T: Send + 'static>(
    snapshot: Option<Snapshot>,
    feature: impl FnOnce(&Snapshot) -> Option<T> + Send + 'static,
) -> Result<Option<T>> {
    let Some(snapshot) = snapshot else { return Ok(None) };
    let _cancel = CancelOnDrop(snapshot.budget.clone());
    on_worker(move || feature(&snapshot)).await
}

impl Backend {
    async fn on<T: Send + 'static>(
        &self,
        document: &TextDocumentIdentifier,
        feature: impl FnOnce(&Snapshot) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        answer(Snapshot::take(&self.session, &document.uri), feature).await
    }

    async fn at<T: Send + 'static>(
        &self,
        place: TextDocumentPositionParams,
        feature: impl FnOnce(&Snapshot, Position) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        self.on(&place.text_document, move |snapshot| feature(snapshot, place.position)).await
    }

    /// Also hands the feature the full check of its snapshot, if that comes within `patience`.
    async fn with_check<T: Send + 'static>(
        &self,
        uri: &Url,
        patience: Duration,
        feature: impl FnOnce(&Snapshot, Option<&Checked>) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let Some(snapshot) = Snapshot::take(&self.session, uri) else { return Ok(None) };
        let checked = checking::result(&self.session, &snapshot.document, patience).await;
        answer(Some(snapshot), move |snapshot| feature(snapshot, checked.as_deref())).await
    }

    fn pull_settings(&self) {
        let item = ConfigurationItem { scope_uri: None, section: Some("twtl".into()) };
        let (session, asked_at) = (self.session.clone(), self.session.state().settings_changes);
        self.session.ask::<request::WorkspaceConfiguration>(
            ConfigurationParams { items: vec![item] },
            move |reply| {
                // Without such a section, only the initialization options remain.
                if let Some([section]) = reply.as_deref()
                    && session.state().settings_changes == asked_at
                {
                    session.configure(section);
                }
            },
        );
    }

    async fn render(&self, params: commands::RenderParams) -> Result<Value> {
        commands::render(&self.session, params).await
    }

    async fn step(&self, params: commands::StepParams) -> Result<Value> {
        commands::step(&self.session, params).await
    }

    async fn place(&self, params: commands::PlaceParams) -> Result<Value> {
        commands::place(&self.session, params).await
    }

    async fn export(&self, params: commands::ExportParams) -> Result<Value> {
        commands::export(&self.session, params).await
    }

    async fn template(&self, params: templates::Params) -> Result<Value> {
        let session = self.session.clone();
        let text = on_worker(move || templates::text(&session, &params)).await?;
        Ok(json!({ "text": text.map_err(refusal)? }))
    }

    async fn cancel_progress(&self, params: WorkDoneProgressCancelParams) {
        self.session.running.cancel(&params.token);
    }

    /// Lets the tests see that the server outlives a bug.
    #[cfg(debug_assertions)]
    async fn panic(&self, params: Value) -> Result<()> {
        if params["onWorker"] == true {
            return on_worker(|| panic!("asked to panic on a worker")).await;
        }
        let _state = self.session.state();
        panic!("asked to panic while holding the state");
    }
}

#[tower_lsp::async_trait]
impl LanguageServer for Backend {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        let flags = self.session.flags.get_or_init(|| ClientFlags::read(&params));
        let folders = params.workspace_folders.into_iter().flatten().map(|folder| folder.uri);
        let mut folders: Vec<_> = folders.collect();
        folders.extend(params.root_uri.filter(|_| folders.is_empty()));
        self.session.configure(&params.initialization_options.unwrap_or_default());
        let mut state = self.session.state();
        (state.folders, state.initial_settings) = (folders, state.settings);
        tokio::spawn(checking::watch_referenced_files(self.session.clone()));
        let version = Some(env!("CARGO_PKG_VERSION").into());
        Ok(InitializeResult {
            capabilities: capabilities::offered(flags),
            server_info: Some(ServerInfo { name: env!("CARGO_PKG_NAME").into(), version }),
        })
    }

    async fn initialized(&self, _: InitializedParams) {
        if self.session.flags().configuration {
            self.pull_settings();
        }
        if self.session.flags().watches_files {
            let watchers = json!({ "watchers": [{ "globPattern": "**/*.{ts,txt,yaml,yml,csv,json,map,pgm,ppm,png}" }] });
            let registrations = vec![Registration {
                id: "twtl-referenced-files".into(),
                method: "workspace/didChangeWatchedFiles".into(),
                register_options: Some(watchers),
            }];
            self.session
                .ask::<request::RegisterCapability>(RegistrationParams { registrations }, drop);
        }
    }

    async fn shutdown(&self) -> Result<()> {
        self.session.state().open.clear();
        Ok(())
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        self.session.open(params.text_document);
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        self.session.change(params);
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.session.close(&params.text_document.uri);
    }

    async fn did_save(&self, _: DidSaveTextDocumentParams) {
        self.session.files_changed.notify_one();
    }

    async fn did_change_watched_files(&self, _: DidChangeWatchedFilesParams) {
        self.session.files_changed.notify_one();
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        let is_ours = |key: &String| {
            ["twtl", "inlayHints", "codeLens", "maxStates"].iter().any(|it| key.starts_with(it))
        };
        let has_ours = params.settings.as_object().is_some_and(|it| it.keys().any(is_ours));
        self.session.state().settings_changes += 1;
        if !has_ours && self.session.flags().configuration {
            self.pull_settings();
        } else {
            self.session.configure(&params.settings);
        }
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        let folders = &mut self.session.state().folders;
        folders.retain(|uri| params.event.removed.iter().all(|removed| removed.uri != *uri));
        folders.extend(params.event.added.into_iter().map(|added| added.uri));
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        self.at(params.text_document_position_params, hover::hover).await
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        self.at(params.text_document_position, completion::complete).await
    }

    async fn goto_definition(
        &self,
        params: GotoDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        self.at(params.text_document_position_params, navigation::definition).await
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        let with_declarations = params.context.include_declaration;
        let find =
            move |snapshot: &Snapshot, at| navigation::references(snapshot, at, with_declarations);
        self.at(params.text_document_position, find).await
    }

    async fn document_highlight(
        &self,
        params: DocumentHighlightParams,
    ) -> Result<Option<Vec<DocumentHighlight>>> {
        self.at(params.text_document_position_params, navigation::highlights).await
    }

    async fn prepare_rename(
        &self,
        params: TextDocumentPositionParams,
    ) -> Result<Option<PrepareRenameResponse>> {
        self.at(params, rename::prepare).await?.transpose()
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        let rename = move |snapshot: &Snapshot, at| rename::rename(snapshot, at, &params.new_name);
        self.at(params.text_document_position, rename).await?.transpose()
    }

    async fn document_link(&self, params: DocumentLinkParams) -> Result<Option<Vec<DocumentLink>>> {
        self.on(&params.text_document, navigation::links).await
    }

    async fn document_symbol(
        &self,
        params: DocumentSymbolParams,
    ) -> Result<Option<DocumentSymbolResponse>> {
        self.on(&params.text_document, symbols::in_document).await
    }

    async fn symbol(
        &self,
        params: WorkspaceSymbolParams,
    ) -> Result<Option<Vec<SymbolInformation>>> {
        let (session, budget) = (self.session.clone(), twtl_analysis::Budget::default());
        let _cancel = CancelOnDrop(budget.clone());
        on_worker(move || Some(symbols::in_workspace(&session, &params.query, &budget))).await
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.on(&params.text_document, structure::folding).await
    }

    async fn selection_range(
        &self,
        params: SelectionRangeParams,
    ) -> Result<Option<Vec<SelectionRange>>> {
        self.on(&params.text_document, move |it| structure::selection(it, &params.positions)).await
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.on(&params.text_document, move |it| structure::formatting(it, &params.options)).await
    }

    async fn semantic_tokens_full(
        &self,
        params: SemanticTokensParams,
    ) -> Result<Option<SemanticTokensResult>> {
        self.on(&params.text_document, |it| Some(semantic_tokens::tokens(it, None)?.into())).await
    }

    async fn semantic_tokens_range(
        &self,
        params: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        let within = Some(params.range);
        self.on(&params.text_document, move |it| Some(semantic_tokens::tokens(it, within)?.into()))
            .await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        let patience = if self.session.flags().refreshes_hints { BRIEFLY } else { A_WHILE };
        self.with_check(&params.text_document.uri, patience, move |snapshot, checked| {
            annotations::hints(snapshot, checked.map(|checked| &checked.report), params.range)
        })
        .await
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        let patience = if self.session.flags().refreshes_lenses { BRIEFLY } else { Duration::MAX };
        self.with_check(&params.text_document.uri, patience, |snapshot, checked| {
            annotations::lenses(snapshot, checked.map(|checked| &checked.report))
        })
        .await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        let uri = params.text_document.uri.clone();
        let patience = if params.context.diagnostics.is_empty() { BRIEFLY } else { A_WHILE };
        self.with_check(&uri, patience, move |it, checked| actions::actions(it, checked, &params))
            .await
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        if params.command == edits::APPLY {
            return edits::apply(&self.session, params.arguments).map(|()| None);
        }
        commands::execute(&self.session, params).await.map(Some)
    }
}
