//! Syntax errors, and the edits that mend them.

pub(super) mod dialects;
pub(super) mod latex;

use std::fmt;

use rowan::{TextRange, TextSize};

/// Text that is not a mission.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    /// Whether it is malformed or too large.
    pub kind: ErrorKind,
    /// The text to blame.
    pub range: TextRange,
    /// One line of plain text.
    pub message: String,
    /// What the author most likely meant.
    pub fix: Option<Fix>,
}

/// Why text was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    /// It is malformed.
    Syntax,
    /// Nesting or a number past its limit.
    Limit,
}

/// A change to offer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    /// Its title in a menu.
    pub label: String,
    /// They do not overlap.
    pub edits: Vec<TextEdit>,
}

/// Replaces `range` with `text`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TextEdit {
    /// In the text before any edit.
    pub range: TextRange,
    /// What takes its place.
    pub text: String,
}

impl TextEdit {
    /// Puts `text` in the place of `range`.
    pub fn replace(range: TextRange, text: impl Into<String>) -> Self {
        Self { range, text: text.into() }
    }

    /// Puts `text` at `offset`.
    pub fn insert(offset: TextSize, text: impl Into<String>) -> Self {
        Self::replace(TextRange::empty(offset), text)
    }

    /// Applies edits that do not overlap and whose ranges all refer to `text`.
    pub fn apply(edits: &[TextEdit], text: &str) -> String {
        let mut edits: Vec<_> = edits.iter().collect();
        edits.sort_by_key(|edit| (edit.range.start(), edit.range.end()));
        let mut result = String::with_capacity(text.len());
        let mut copied = 0;
        for edit in edits {
            result.push_str(&text[copied..edit.range.start().into()]);
            result.push_str(&edit.text);
            copied = edit.range.end().into();
        }
        result + &text[copied..]
    }
}

impl SyntaxError {
    pub(super) fn new(range: TextRange, message: impl Into<String>) -> Self {
        Self { kind: ErrorKind::Syntax, range, message: message.into(), fix: None }
    }

    pub(super) fn limit(range: TextRange, message: impl Into<String>) -> Self {
        Self { kind: ErrorKind::Limit, ..Self::new(range, message) }
    }

    pub(super) fn with_fix(
        self,
        label: impl Into<String>,
        edits: impl Into<Vec<TextEdit>>,
    ) -> Self {
        Self { fix: Some(Fix { label: label.into(), edits: edits.into() }), ..self }
    }

    /// Offers to replace the text that the error points at.
    pub(super) fn with_replacement(self, text: &str) -> Self {
        let edit = TextEdit::replace(self.range, text);
        self.with_fix(format!("Replace with `{text}`"), [edit])
    }

    pub(super) fn with_insertion(self, offset: TextSize, text: &str) -> Self {
        self.with_fix(format!("Insert `{}`", text.trim()), [TextEdit::insert(offset, text)])
    }

    pub(super) fn with_removal(self) -> Self {
        let edit = TextEdit::replace(self.range, "");
        self.with_fix("Remove it", [edit])
    }
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for SyntaxError {}
