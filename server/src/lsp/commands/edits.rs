//! Edits as commands, for a client that takes no code action with an edit of its own.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::*;

use crate::lsp::document::Document;
use crate::lsp::refusal;
use crate::lsp::session::Session;

pub(in crate::lsp) const APPLY: &str = "twtl.applyEdit";

#[derive(Serialize, Deserialize)]
struct Argument {
    uri: Url,
    /// The version that `edit` was made for.
    version: Option<i32>,
    label: String,
    edit: WorkspaceEdit,
}

pub(crate) fn command(document: &Document, label: String, edit: WorkspaceEdit) -> Command {
    let (uri, version) = (document.uri.clone(), document.version);
    let argument = Argument { uri, version, label: label.clone(), edit };
    Command::new(label, APPLY.into(), Some(vec![json!(argument)]))
}

pub(in crate::lsp) fn apply(session: &Arc<Session>, arguments: Vec<Value>) -> Result<()> {
    let Argument { uri, version, label, edit } =
        serde_json::from_value(arguments.into_iter().next().unwrap_or_default())
            .map_err(|cause| Error::invalid_params(format!("{APPLY}: {cause}")))?;
    if session.state().open.get(&uri).is_none_or(|file| file.document.version != version) {
        return Err(refusal("The file has changed since this action was offered."));
    }
    let declined = format!("{label}: the editor refused the edit.");
    let (params, asker) = (ApplyWorkspaceEditParams { label: Some(label), edit }, session.clone());
    session.ask::<request::ApplyWorkspaceEdit>(params, move |reply| {
        if !reply.is_some_and(|reply| reply.applied) {
            asker.show(MessageType::WARNING, declined);
        }
    });
    Ok(())
}
