//! Editor queries: functions from offsets to plain data.
//!
//! All but hover and hints read the tree alone, so they also work in items that have errors.

mod add_example;
mod completion;
mod cross_file_names;
mod extract;
#[cfg(test)]
mod fixture;
mod highlighting;
mod hints;
mod hover;
mod inline;
mod label_and_start;
mod model;
mod navigation;
mod outline;
mod rename;
mod signals;
mod structure;
mod symbols;
#[cfg(test)]
mod tests;

pub use completion::{Candidate, CandidateKind, Completion, PathKind};
pub use cross_file_names::SharedName;
pub use highlighting::{Highlight, HighlightKind};
pub use hints::{HintKind, InlayHint};
pub use hover::{Description, Hover};
pub use model::{GridView, ModelCandidate, ModelCompletion, ModelHover, model_completion};
pub use navigation::Target;
pub use outline::{Entry, EntryKind, matches_query};
pub use signals::model_signals;
pub use structure::Fold;
pub use symbols::Mention;

/// The queries on the tree of a mission file.
pub mod mission {
    pub use super::add_example::add_example;
    pub use super::completion::complete;
    pub use super::cross_file_names::wished_labels;
    pub use super::extract::extract_let;
    pub use super::highlighting::highlights;
    pub use super::inline::inline_let;
    pub use super::label_and_start::{add_label, set_start};
    pub use super::navigation::{
        definition, definition_name_at, hover_from_model, links, references,
    };
    pub use super::outline::outline;
    pub use super::rename::{prepare_rename, refuse_traced_name, rename};
    pub use super::signals::refuse_model_signal;
    pub use super::structure::{folds, selection_ranges};
}

/// The queries inside a model file.
pub mod model_file {
    pub use super::model::{definition, hover, outline, references};
}

#[doc(hidden)]
pub use crate::compat::ide::*;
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
