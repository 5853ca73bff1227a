//! What is wrong with a model or trace file, and where.

use std::fmt;

use rowan::TextRange;

use crate::mission::TextEdit;

/// An error or a warning in a model or trace file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    /// How grave it is.
    pub kind: ProblemKind,
    /// The text at fault.
    pub range: TextRange,
    /// One line of plain text.
    pub message: String,
}

/// Edits to a file that would mend one of its problems.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Repair {
    /// A title for a menu.
    pub label: String,
    /// In file order; they do not overlap.
    pub edits: Vec<TextEdit>,
}

impl Repair {
    pub(crate) fn new(label: impl Into<String>, edits: impl Into<Vec<TextEdit>>) -> Self {
        Self { label: label.into(), edits: edits.into() }
    }
}

/// How grave a [`Problem`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProblemKind {
    /// The file is malformed.
    Invalid,
    /// The file may be well formed, but goes past a documented limit.
    Limit,
    /// The file can be used, but perhaps not as its author meant.
    Warning,
}

/// A reader reports no more errors than this for one file.
pub const MAX_ERRORS: usize = 50;

impl Problem {
    pub(crate) fn invalid(range: TextRange, message: impl Into<String>) -> Self {
        Self { kind: ProblemKind::Invalid, range, message: message.into() }
    }

    pub(crate) fn limit(range: TextRange, message: impl Into<String>) -> Self {
        Self { kind: ProblemKind::Limit, range, message: message.into() }
    }

    pub(crate) fn warning(range: TextRange, message: impl Into<String>) -> Self {
        Self { kind: ProblemKind::Warning, range, message: message.into() }
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Problem {}

/// User text for a message: in backticks, short, and on one line.
pub(crate) fn cite(text: &str) -> String {
    cite_up_to(40, text)
}

/// The same with room for `longest` characters.
pub(crate) fn cite_up_to(longest: usize, text: &str) -> String {
    let mut cited = String::from('`');
    let mut chars = text.chars();
    for c in chars.by_ref().take(longest) {
        if c.is_control() { cited.extend(c.escape_debug()) } else { cited.push(c) }
    }
    cited + if chars.next().is_some() { "…`" } else { "`" }
}
