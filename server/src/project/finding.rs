//! Diagnostics tied to their files.

use std::fmt;
use std::sync::Arc;

use serde::{Serialize, Serializer};
use twtl_analysis::{Code, Diagnostic, Fix, Origin, Severity};
use twtl_syntax::{Problem, ProblemKind, TextRange};

use super::loading::source::Kind;
use super::{Position, Remedy, Source};

/// A stretch of a file. It displays as `name:line:column`, or in a typed table as `name, row 7`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Location {
    /// The file.
    pub source: Arc<Source>,
    /// In bytes of its text.
    pub range: TextRange,
}

/// An error, a warning or a remark, in whichever file it lies. It serialises to a row of
/// `check --format json`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding {
    /// What it is about.
    pub place: Location,
    /// Its kind.
    pub code: Code,
    /// How grave it is.
    pub severity: Severity,
    /// One line of plain text.
    pub message: String,
    /// Related places, each with what it shows.
    pub notes: Vec<(Location, String)>,
    /// A change of the text that mends it.
    pub fix: Option<Fix>,
    /// What the user can do about it outside the text.
    pub remedy: Option<Remedy>,
}

impl Location {
    pub(crate) fn new(source: &Arc<Source>, range: TextRange) -> Self {
        Self { source: source.clone(), range }
    }

    /// Where it starts, and where it ends.
    pub fn positions(&self) -> (Position, Position) {
        (self.source.position(self.range.start()), self.source.position(self.range.end()))
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Position { line, column } = self.source.position(self.range.start());
        match self.source.kind {
            Kind::Table if self.range == TextRange::default() => f.write_str(&self.source.name),
            Kind::Table => write!(f, "{}, row {line}", self.source.name),
            _ => write!(f, "{}:{line}:{column}", self.source.name),
        }
    }
}

impl Finding {
    /// With the usual severity of `code`.
    pub(crate) fn at(place: Location, code: Code, message: impl Into<String>) -> Self {
        Self {
            place,
            code,
            severity: code.severity(),
            message: message.into(),
            notes: Vec::new(),
            fix: None,
            remedy: None,
        }
    }

    /// `source_of` gives the file that each of the diagnostic's ranges is in.
    pub(crate) fn new(
        diagnostic: Diagnostic,
        source_of: impl Fn(Origin) -> Option<Arc<Source>>,
    ) -> Option<Self> {
        let remedy = Remedy::for_diagnostic(&diagnostic);
        let place = |origin, range| Some(Location { source: source_of(origin)?, range });
        let notes = diagnostic
            .notes
            .into_iter()
            .filter_map(|note| Some((place(note.origin, note.range)?, note.message)));
        Some(Self {
            place: place(diagnostic.origin, diagnostic.range)?,
            code: diagnostic.code,
            severity: diagnostic.severity,
            message: diagnostic.message,
            notes: notes.collect(),
            fix: diagnostic.fix,
            remedy,
        })
    }

    pub(crate) fn all_in(source: &Arc<Source>, diagnostics: Vec<Diagnostic>) -> Vec<Self> {
        diagnostics
            .into_iter()
            .filter_map(|diagnostic| Self::new(diagnostic, |_| Some(source.clone())))
            .collect()
    }

    /// It has `code`, unless a limit is the cause.
    pub(crate) fn of_problem(source: &Arc<Source>, code: Code, problem: &Problem) -> Self {
        let code = if problem.kind == ProblemKind::Limit { Code::LimitExceeded } else { code };
        Self::at(Location::new(source, problem.range), code, &problem.message)
    }
}

impl Serialize for Finding {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (start, end) = self.place.positions();
        let row = serde_json::json!({
            "file": self.place.source.name(),
            "line": start.line,
            "column": start.column,
            "end_line": end.line,
            "end_column": end.column,
            "code": self.code.as_str(),
            "severity": self.severity.as_str(),
            "message": self.message,
        });
        row.serialize(serializer)
    }
}
