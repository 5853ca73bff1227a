//! The outline of a file, and the search for names across the workspace.

use tower_lsp::lsp_types::*;
use twtl_analysis::Budget;
use twtl_analysis::ide::{self, Entry, EntryKind};
use twtl_syntax::mission::DefinitionKind;

use crate::lsp::document::{Document, Role};
use crate::lsp::session::Session;
use crate::lsp::snapshot::Snapshot;
use crate::lsp::workspace;

const MOST_MATCHES: usize = 2_000;

fn kind(entry: &Entry) -> SymbolKind {
    match entry.kind {
        EntryKind::Model => SymbolKind::FILE,
        EntryKind::Proposition => SymbolKind::BOOLEAN,
        EntryKind::Definition(DefinitionKind::Let) => SymbolKind::VARIABLE,
        EntryKind::Definition(DefinitionKind::Spec) => SymbolKind::FUNCTION,
        EntryKind::Definition(DefinitionKind::Assert) => SymbolKind::PROPERTY,
        EntryKind::State => SymbolKind::ENUM_MEMBER,
    }
}

#[expect(deprecated, reason = "the field `deprecated` must be given")]
fn flat(document: &Document, entry: Entry) -> SymbolInformation {
    SymbolInformation {
        kind: kind(&entry),
        location: document.location(entry.range),
        name: entry.name,
        tags: None,
        deprecated: None,
        container_name: None,
    }
}

#[expect(deprecated, reason = "the field `deprecated` must be given")]
fn nested(document: &Document, entry: Entry) -> DocumentSymbol {
    DocumentSymbol {
        kind: kind(&entry),
        range: document.lines.range(entry.range),
        selection_range: document.lines.range(entry.name_range),
        name: entry.name,
        detail: Some(entry.detail),
        tags: None,
        deprecated: None,
        children: None,
    }
}

pub(in crate::lsp) fn in_document(snapshot: &Snapshot) -> Option<DocumentSymbolResponse> {
    let document = &snapshot.document;
    let entries = match snapshot.role()? {
        Role::Mission => ide::mission::outline(&document.file()).into_iter(),
        Role::Model => ide::model_file::outline(document.model()).into_iter(),
    };
    Some(match snapshot.flags.nested_symbols {
        true => DocumentSymbolResponse::Nested(entries.map(|it| nested(document, it)).collect()),
        false => DocumentSymbolResponse::Flat(entries.map(|it| flat(document, it)).collect()),
    })
}

/// The definitions of open missions, then those of the other missions in the workspace folders.
pub(in crate::lsp) fn in_workspace(
    session: &Session,
    query: &str,
    budget: &Budget,
) -> Vec<SymbolInformation> {
    let matches = |document: &Document| {
        let mut entries = ide::mission::outline(&document.file());
        entries.retain(|it| {
            matches!(it.kind, EntryKind::Definition(_)) && ide::matches_query(&it.name, query)
        });
        entries.into_iter().map(|entry| flat(document, entry)).collect::<Vec<_>>()
    };
    workspace::missions(session, budget).flat_map(|it| matches(&it)).take(MOST_MATCHES).collect()
}
