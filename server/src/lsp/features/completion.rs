use tower_lsp::lsp_types::*;
use twtl_analysis::ide::{self, Candidate, CandidateKind, Completion, ModelCandidate, PathKind};
use twtl_analysis::{Code, Severity};
use twtl_syntax::mission::{quote, tree};
use twtl_syntax::trace;

use crate::lsp::document::Role;
use crate::lsp::snapshot::Snapshot;
use crate::lsp::{referenced_files, workspace};

const MOST_FOLDER_ENTRIES: usize = 2_000;

pub(in crate::lsp) fn complete(snapshot: &Snapshot, at: Position) -> Option<CompletionResponse> {
    match snapshot.role()? {
        Role::Mission => in_mission(snapshot, at),
        Role::Model => in_model(snapshot, at),
    }
}

fn in_model(snapshot: &Snapshot, at: Position) -> Option<CompletionResponse> {
    let (document, lines) = (&snapshot.document, &snapshot.document.lines);
    let users = workspace::open_users_of(&snapshot.session, document).into_iter();
    let wished: Vec<_> =
        users.flat_map(|mission| ide::mission::wished_labels(&mission.file())).collect();
    let (text, model) = (document.text(), document.model());
    let found = ide::model_completion(text, model, &wished, lines.offset(at))?;
    let quote =
        text[found.range].get(..1).filter(|it| matches!(*it, "\"" | "'")).unwrap_or_default();
    let item = |(rank, candidate): (usize, ModelCandidate)| CompletionItem {
        kind: Some(kind_of(candidate.kind)),
        detail: Some(candidate.detail).filter(|detail| !detail.is_empty()),
        text_edit: Some(TextEdit::new(lines.range(found.range), candidate.text).into()),
        sort_text: Some(format!("{rank:04}")),
        filter_text: Some(format!("{quote}{}{quote}", candidate.name)),
        label: candidate.name,
        ..Default::default()
    };
    let items = found.candidates.into_iter().enumerate().map(item).collect();
    Some(CompletionList { is_incomplete: found.is_incomplete, items }.into())
}

fn in_mission(snapshot: &Snapshot, at: Position) -> Option<CompletionResponse> {
    let (file, lines) = (snapshot.mission_file()?, &snapshot.document.lines);
    let allowable = Code::ALL.iter().filter(|code| code.severity() != Severity::Error);
    let codes: Vec<_> = allowable.map(|code| code.as_str()).collect();
    let mut names = columns(snapshot, &file);
    names.extend(snapshot.model_file().iter().flat_map(|it| ide::model_signals(it.model())));
    let (range, mut items, is_incomplete) =
        match ide::mission::complete(&file, snapshot.model(), &names, &codes, lines.offset(at))? {
            Completion::Candidates { range, candidates, is_incomplete } => {
                let items =
                    candidates.into_iter().filter_map(|it| item(it, snapshot.flags.snippets));
                (range, items.collect(), is_incomplete)
            }
            Completion::Path { range, folder, kind } => {
                (range, entries(snapshot, &folder, kind)?, false)
            }
        };
    let range = lines.range(range);
    let is_quoted = snapshot.document.text()[lines.text_range(range)].starts_with('"');
    for (rank, item) in items.iter_mut().enumerate() {
        let text = item.insert_text.take().unwrap_or_else(|| item.label.clone());
        item.text_edit = Some(TextEdit::new(range, text).into());
        item.sort_text = Some(format!("{rank:04}"));
        // Clients match what has been typed, opening quote and all, against this text. Without it
        // Neovim does not filter at all, and inserts the first entry.
        let unquoted = item.label.trim_matches('"');
        let filter = if is_quoted { format!("\"{unquoted}\"") } else { unquoted.into() };
        item.filter_text = Some(filter);
    }
    Some(CompletionList { is_incomplete, items }.into())
}

/// The columns of the mission's `traces` files, each with what it is.
fn columns(snapshot: &Snapshot, file: &tree::File) -> Vec<(String, String)> {
    let paths = file.items().filter_map(|item| match item {
        tree::Item::Traces(traces) => Some(traces.path()?.text()),
        _ => None,
    });
    let of_file = |path: String| {
        let log = referenced_files::load(&snapshot.session, &snapshot.document, &path);
        let columns = log.map_or(Vec::new(), |log| trace::columns(log.text()));
        columns.into_iter().map(move |(name, has_values)| {
            (name, format!("{} in {path}", if has_values { "signal" } else { "column" }))
        })
    };
    paths.flat_map(of_file).collect()
}

fn kind_of(kind: CandidateKind) -> CompletionItemKind {
    match kind {
        CandidateKind::Definition => CompletionItemKind::FUNCTION,
        CandidateKind::Proposition => CompletionItemKind::VARIABLE,
        CandidateKind::State => CompletionItemKind::ENUM_MEMBER,
        CandidateKind::Keyword => CompletionItemKind::KEYWORD,
        CandidateKind::Snippet => CompletionItemKind::SNIPPET,
    }
}

fn item(candidate: Candidate, has_snippets: bool) -> Option<CompletionItem> {
    let snippet = candidate.snippet.filter(|_| has_snippets);
    if candidate.kind == CandidateKind::Snippet && snippet.is_none() {
        return None;
    }
    Some(CompletionItem {
        label: candidate.label,
        kind: Some(kind_of(candidate.kind)),
        detail: Some(candidate.detail).filter(|detail| !detail.is_empty()),
        insert_text: snippet.map(String::from),
        insert_text_format: snippet.and(Some(InsertTextFormat::SNIPPET)),
        ..Default::default()
    })
}

/// Files are told apart by content, so every file is offered; the usual kinds come first.
fn entries(snapshot: &Snapshot, folder: &str, kind: PathKind) -> Option<Vec<CompletionItem>> {
    let usual: &[&str] = match kind {
        PathKind::Model => &[".ts", ".yaml", ".yml", ".txt", ".map", ".json"],
        PathKind::Traces => &[".txt", ".csv", ".json", ".jsonl", ".ndjson", ".tsv", ".mcap"],
    };
    let listing = snapshot.document.resolve(folder)?.read_dir().ok()?;
    let mut entries: Vec<_> = (listing.take(MOST_FOLDER_ENTRIES))
        .filter_map(|entry| {
            let entry = entry.ok()?;
            let name = entry.file_name().into_string().ok()?;
            let is_unusual = !usual.iter().any(|extension| name.ends_with(extension));
            let is_offered = !name.starts_with('.') && !name.ends_with(".twtl");
            is_offered.then(|| (is_unusual, !entry.path().is_dir(), name))
        })
        .collect();
    entries.sort();
    let items = entries.into_iter().map(|(_, is_file, name)| {
        let label = if is_file { name } else { name + "/" };
        let quoted = quote(&label);
        CompletionItem {
            kind: Some(if is_file { CompletionItemKind::FILE } else { CompletionItemKind::FOLDER }),
            insert_text: Some(quoted[1..quoted.len() - 1].into()),
            label,
            ..Default::default()
        }
    });
    Some(items.collect())
}
