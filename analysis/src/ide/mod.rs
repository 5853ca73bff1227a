//! Editor queries: functions from offsets to plain data.
//!
//! All but hover and hints read the tree alone, so they also work in items that have errors. They
//! take the released view of a file, and see all of today's syntax in it.

mod completion;
mod example;
mod extract;
#[cfg(test)]
mod fixture;
mod highlighting;
mod hints;
mod hover;
mod inline;
mod model;
mod navigation;
mod outline;
mod rename;
mod shared_names;
mod signals;
mod structure;
mod symbols;
#[cfg(test)]
mod tests;

#[doc(hidden)]
pub use crate::compat::Place;
pub use completion::{Candidate, CandidateKind, Completion, PathKind, complete, complete_with};
pub use example::add_example;
pub use extract::extract_let;
pub use highlighting::{Highlight, HighlightKind, highlights};
pub use hints::{HintKind, InlayHint};
pub use hover::{Description, Hover};
pub use inline::inline_let;
pub use model::{
    GridView, ModelCandidate, ModelCompletion, ModelHover, model_completion, model_definition,
    model_hover, model_outline, model_references,
};
pub use navigation::{Target, definition, definition_name_at, hover_from_model, links, references};
pub use outline::{Entry, EntryKind, matches_query, outline};
pub use rename::{prepare_rename, rename};
pub use shared_names::{SharedName, wished_labels};
pub use signals::{model_signals, refuse_model_signal};
pub use structure::{Fold, folds, selection_ranges};
pub use symbols::Mention;

pub use crate::wording::Phrase;

use twtl_syntax::mission::TextEdit;
use twtl_syntax::mission::tree::{self, SyntaxKind, SyntaxToken};
use twtl_syntax::{TextRange, TextSize};

/// The tokens that touch `offset`, left to right.
fn tokens_at(file: &tree::File, offset: TextSize) -> impl Iterator<Item = SyntaxToken> + use<> {
    file.syntax().token_at_offset(offset.min(file.range().end()))
}

fn source(file: &tree::File, range: TextRange) -> String {
    // Slicing the root's text would walk the whole file.
    let around = file.syntax().covering_element(range);
    around.to_string()[range - around.text_range().start()].into()
}

/// An edit that puts `text` on a new line after the item and its trailing comment.
fn insert_below(item: &tree::Item, text: &str) -> TextEdit {
    let trailing = rest_of_line(item).into_iter().rfind(|it| it.kind() != SyntaxKind::Newline);
    let line_end = trailing.map_or(item.range(), |token| token.text_range()).end();
    TextEdit::insert(line_end, format!("\n{text}"))
}

/// The tokens from the end of an item to the end of its line, the line end included.
fn rest_of_line(item: &tree::Item) -> Vec<SyntaxToken> {
    let mut rest = Vec::new();
    let mut next = item.syntax().last_token().and_then(|last| last.next_token());
    while let Some(token) = next {
        next = token.next_token().filter(|_| token.kind() != SyntaxKind::Newline);
        rest.push(token);
    }
    rest
}
