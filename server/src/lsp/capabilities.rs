//! What the client can do, and what the server offers.

use serde_json::{Value, json};
use tower_lsp::lsp_types::*;

use super::commands::{self, edits};
use super::features::semantic_tokens;
use super::positions::Encoding;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct ClientFlags {
    pub(super) encoding: Encoding,
    pub(super) markdown: bool,
    pub(super) images: bool,
    pub(super) results: bool,
    pub(super) models: bool,
    /// The workspace's own settings for Git could run any program.
    pub(super) untrusted: bool,
    pub(super) action_literals: bool,
    pub(super) prepares_rename: bool,
    /// Takes a final line end that an edit adds for one more line, and writes its own.
    pub(super) adds_final_newline: bool,
    pub(super) snippets: bool,
    pub(super) nested_symbols: bool,
    pub(super) versioned_edits: bool,
    pub(super) apply_edit: bool,
    pub(super) configuration: bool,
    pub(super) watches_files: bool,
    pub(super) progress: bool,
    pub(super) refreshes_hints: bool,
    pub(super) refreshes_lenses: bool,
}

impl ClientFlags {
    pub(super) fn read(params: &InitializeParams) -> Self {
        // The transport puts them all there, as the client wrote them.
        let offered = params.capabilities.experimental.as_ref().unwrap_or(&Value::Null);
        let has = |pointer: &str| {
            offered.pointer(pointer).is_some_and(|it| !it.is_null() && *it != false)
        };
        let hover_formats = offered.pointer("/textDocument/hover/contentFormat");
        let markdown = hover_formats.is_none_or(|formats| {
            formats.as_array().is_some_and(|formats| formats.contains(&json!("markdown")))
        });
        let name = params.client_info.as_ref().map_or("", |client| &client.name);
        let is_vscode = ["Visual Studio Code", "VSCodium", "Code - OSS", "code-server"]
            .iter()
            .any(|known| name.starts_with(known));
        let encodings = offered["general"]["positionEncodings"].as_array().into_iter().flatten();
        let encodings: Vec<_> =
            encodings.filter_map(|kind| Some(kind.as_str()?.to_owned().into())).collect();
        Self {
            encoding: Encoding::choose(&encodings),
            markdown,
            images: markdown && (is_vscode || has("/experimental/twtl/images")),
            results: has("/experimental/twtl/results"),
            models: has("/experimental/twtl/models"),
            untrusted: has("/experimental/twtl/untrusted"),
            action_literals: has("/textDocument/codeAction/codeActionLiteralSupport"),
            prepares_rename: has("/textDocument/rename/prepareSupport"),
            adds_final_newline: name == "Neovim",
            snippets: has("/textDocument/completion/completionItem/snippetSupport"),
            nested_symbols: has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            versioned_edits: has("/workspace/workspaceEdit/documentChanges"),
            apply_edit: has("/workspace/applyEdit"),
            configuration: has("/workspace/configuration"),
            watches_files: has("/workspace/didChangeWatchedFiles/dynamicRegistration"),
            progress: has("/window/workDoneProgress"),
            refreshes_hints: has("/workspace/inlayHint/refreshSupport"),
            refreshes_lenses: has("/workspace/codeLens/refreshSupport"),
        }
    }
}

pub(super) fn offered(flags: &ClientFlags) -> ServerCapabilities {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        save: Some(TextDocumentSyncSaveOptions::Supported(true)),
        ..Default::default()
    };
    let folders = WorkspaceFoldersServerCapabilities {
        supported: Some(true),
        change_notifications: Some(OneOf::Left(true)),
    };
    let action_kinds = vec![
        CodeActionKind::QUICKFIX,
        CodeActionKind::REFACTOR_EXTRACT,
        CodeActionKind::REFACTOR_INLINE,
        CodeActionKind::REFACTOR_REWRITE,
        CodeActionKind::EMPTY,
    ];
    let actions = CodeActionOptions { code_action_kinds: Some(action_kinds), ..Default::default() };
    let rename = RenameOptions {
        prepare_provider: Some(true),
        work_done_progress_options: Default::default(),
    };
    let mut commands = commands::names();
    commands.extend((!flags.action_literals).then(|| edits::APPLY.into()));
    let tokens = SemanticTokensOptions {
        legend: semantic_tokens::legend(),
        range: Some(true),
        full: Some(SemanticTokensFullOptions::Bool(true)),
        ..Default::default()
    };
    ServerCapabilities {
        position_encoding: Some(flags.encoding.kind()),
        text_document_sync: Some(sync.into()),
        hover_provider: Some(true.into()),
        completion_provider: Some(CompletionOptions {
            trigger_characters: Some(["\"", "'", "/", "{"].map(String::from).into()),
            ..Default::default()
        }),
        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        document_highlight_provider: Some(OneOf::Left(true)),
        document_symbol_provider: Some(OneOf::Left(true)),
        workspace_symbol_provider: Some(OneOf::Left(true)),
        document_formatting_provider: Some(OneOf::Left(true)),
        inlay_hint_provider: Some(OneOf::Left(true)),
        folding_range_provider: Some(true.into()),
        selection_range_provider: Some(true.into()),
        semantic_tokens_provider: Some(tokens.into()),
        code_lens_provider: Some(CodeLensOptions { resolve_provider: Some(false) }),
        code_action_provider: Some(if flags.action_literals {
            actions.into()
        } else {
            true.into()
        }),
        rename_provider: Some(if flags.prepares_rename {
            OneOf::Right(rename)
        } else {
            OneOf::Left(true)
        }),
        document_link_provider: Some(DocumentLinkOptions {
            resolve_provider: Some(false),
            work_done_progress_options: Default::default(),
        }),
        execute_command_provider: Some(ExecuteCommandOptions {
            commands,
            work_done_progress_options: WorkDoneProgressOptions { work_done_progress: Some(true) },
        }),
        workspace: Some(WorkspaceServerCapabilities {
            workspace_folders: Some(folders),
            file_operations: None,
        }),
        ..Default::default()
    }
}
