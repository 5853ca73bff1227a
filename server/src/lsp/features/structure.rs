//! Folding, selection ranges and formatting.

use tower_lsp::lsp_types::*;
use twtl_analysis::ide;
use twtl_syntax::format::format;

use crate::lsp::positions::changed_lines;
use crate::lsp::snapshot::Snapshot;

pub(in crate::lsp) fn folding(snapshot: &Snapshot) -> Option<Vec<FoldingRange>> {
    let folds = ide::mission::folds(&snapshot.mission_file()?).into_iter().map(|fold| {
        let range = snapshot.document.lines.range(fold.range);
        FoldingRange {
            start_line: range.start.line,
            end_line: range.end.line,
            kind: fold.is_comment.then_some(FoldingRangeKind::Comment),
            ..Default::default()
        }
    });
    Some(folds.collect())
}

pub(in crate::lsp) fn selection(
    snapshot: &Snapshot,
    positions: &[Position],
) -> Option<Vec<SelectionRange>> {
    /// JSON readers refuse deep nesting, and nobody widens a selection further.
    const DEEPEST: usize = 64;
    let (file, lines) = (snapshot.mission_file()?, &snapshot.document.lines);
    let around = |&position: &Position| {
        let ranges = ide::mission::selection_ranges(&file, lines.offset(position));
        ranges.into_iter().take(DEEPEST).rfold(None, |parent: Option<SelectionRange>, range| {
            Some(SelectionRange { range: lines.range(range), parent: parent.map(Box::new) })
        })
    };
    positions.iter().map(around).collect()
}

/// One edit, of only the lines that change, so that cursors and marks elsewhere stay put.
pub(in crate::lsp) fn formatting(
    snapshot: &Snapshot,
    options: &FormattingOptions,
) -> Option<Vec<TextEdit>> {
    snapshot.mission()?;
    let text = snapshot.document.text();
    let mut formatted = format(text);
    let leaves_end =
        snapshot.flags.adds_final_newline || options.insert_final_newline == Some(false);
    if leaves_end && !text.ends_with(['\r', '\n']) {
        formatted.truncate(formatted.trim_end_matches(['\r', '\n']).len());
    }
    let (old, new) = changed_lines(text, &formatted);
    let edit = TextEdit::new(snapshot.document.lines.range(old), formatted[new].into());
    Some(if formatted == text { Vec::new() } else { vec![edit] })
}
