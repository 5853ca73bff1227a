//! Rename: within one mission, or across a model and the missions that use it.

use std::sync::Arc;

use tower_lsp::jsonrpc;
use tower_lsp::lsp_types::*;
use twtl_analysis::ide::{self, SharedName};
use twtl_syntax::TextSize;
use twtl_syntax::encoding::Charset;
use twtl_syntax::mission::TextEdit;

use crate::files;
use crate::lsp::document::{Document, Role};
use crate::lsp::snapshot::Snapshot;
use crate::lsp::{referenced_files, refusal, workspace};

const NO_NAME: &str = "There is no state or label here to rename.";

/// The model's name at `offset`, with that model.
fn shared_name(snapshot: &Snapshot, offset: TextSize) -> Option<(SharedName, &Arc<Document>)> {
    let document = &snapshot.document;
    if snapshot.role()? == Role::Model {
        return Some((SharedName::in_model(document.model(), offset)?, document));
    }
    let model = snapshot.model_file()?;
    Some((SharedName::at_use(&document.file(), model.model(), offset)?, model))
}

pub(in crate::lsp) fn prepare(
    snapshot: &Snapshot,
    at: Position,
) -> Option<jsonrpc::Result<PrepareRenameResponse>> {
    let (document, lines) = (&snapshot.document, &snapshot.document.lines);
    let offset = lines.offset(at);
    let prepared = match (snapshot.role()?, shared_name(snapshot, offset)) {
        (_, Some((name, model))) => name.check(model.model()).map(|()| {
            let (range, placeholder) = (lines.range(name.range()), name.name().into());
            PrepareRenameResponse::RangeWithPlaceholder { range, placeholder }
        }),
        (Role::Model, None) => Err(NO_NAME.into()),
        (Role::Mission, None) => is_own_name(snapshot, offset)
            .and_then(|()| ide::mission::prepare_rename(&document.file(), snapshot.model(), offset))
            .map(|name| PrepareRenameResponse::Range(lines.range(name))),
    };
    Some(prepared.map_err(refusal))
}

pub(in crate::lsp) fn rename(
    snapshot: &Snapshot,
    at: Position,
    new_name: &str,
) -> Option<jsonrpc::Result<WorkspaceEdit>> {
    let (document, offset) = (&snapshot.document, snapshot.document.lines.offset(at));
    let edit = match (snapshot.role()?, shared_name(snapshot, offset)) {
        (_, Some((name, model))) => everywhere(snapshot, &name, model, new_name),
        (Role::Model, None) => Err(NO_NAME.into()),
        (Role::Mission, None) => is_own_name(snapshot, offset)
            .and_then(|()| {
                ide::mission::rename(&document.file(), snapshot.model(), offset, new_name)
            })
            .map(|edits| snapshot.workspace_edit(&edits)),
    };
    Some(edit.map_err(refusal))
}

fn is_own_name(snapshot: &Snapshot, offset: TextSize) -> Result<(), String> {
    let traces = trace_files(snapshot, &snapshot.document);
    let traces: Vec<_> = traces.iter().map(|(_, file)| file.text()).collect();
    ide::mission::refuse_traced_name(&snapshot.document.file(), &traces, offset)?;
    let Some(model) = snapshot.model_file() else { return Ok(()) };
    ide::mission::refuse_model_signal(&snapshot.document.file(), model.model(), offset)
}

fn everywhere(
    snapshot: &Snapshot,
    name: &SharedName,
    model: &Arc<Document>,
    new_name: &str,
) -> Result<WorkspaceEdit, String> {
    let edits = name.rename_in_model(model.text(), model.model(), new_name)?;
    let mut changes = vec![(model.clone(), edits)];
    let session = &snapshot.session;
    for mission in workspace::users_of(session, model, &snapshot.document, &snapshot.budget) {
        let edits = in_mission(snapshot, name, model, &mission, new_name)
            .map_err(|reason| format!("In {}: {reason}", mission.source().name()))?;
        changes.push((mission, edits));
    }
    changes.retain(|(_, edits)| !edits.is_empty());
    if let Some((file, _)) = changes.iter().find(|(file, _)| would_be_misread(file)) {
        let name = file.source().name();
        return Err(format!(
            "{name} is not in UTF-8. Open it in its own encoding first, so that none of its text is lost."
        ));
    }
    Ok(snapshot.edit_of_files(changes.iter().map(|(file, edits)| (&**file, &edits[..]))))
}

/// An editor opens a file for an edit as UTF-8, unless it has a byte-order mark, and may save it unseen.
fn would_be_misread(file: &Document) -> bool {
    let path = file.identity.as_deref().filter(|_| file.version.is_none());
    let encoding = path.and_then(|path| files::read(path).ok()).map(|saved| saved.encoding);
    encoding.is_some_and(|it| it.charset != Charset::Utf8 && !it.byte_order_mark)
}

fn in_mission(
    snapshot: &Snapshot,
    name: &SharedName,
    model: &Document,
    mission: &Document,
    new_name: &str,
) -> Result<Vec<TextEdit>, String> {
    let traces = trace_files(snapshot, mission);
    let traces: Vec<_> = traces.iter().map(|(path, file)| (*path, file.text())).collect();
    name.rename_uses(&mission.file(), model.model(), &traces, new_name)
}

/// With their paths. One that cannot be read is an error already, and no verdict on it can change.
fn trace_files<'a>(snapshot: &Snapshot, mission: &'a Document) -> Vec<(&'a str, Arc<Document>)> {
    let paths = mission.mission().traces().iter().map(|item| item.path.as_str());
    let load = |path| Some((path, referenced_files::load(&snapshot.session, mission, path).ok()?));
    paths.filter_map(load).collect()
}
