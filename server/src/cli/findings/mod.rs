//! Diagnostics tied to their files, and the formats that they are printed in.

mod excerpt;
mod github;
mod sarif;

use std::sync::Arc;

use rustc_hash::FxHashSet;
use serde_json::json;
use twtl_analysis::{Code, Diagnostic, Fix, Origin, Severity};
use twtl_syntax::{Problem, ProblemKind, TextRange};

use super::args::CheckFormat;
use super::console::Console;
use super::source::{Position, Source};
use crate::render::printable;

#[derive(Clone)]
pub(super) struct Place {
    pub(super) source: Arc<Source>,
    pub(super) range: TextRange,
}

pub(super) struct Finding {
    pub(super) place: Place,
    pub(super) code: &'static str,
    pub(super) severity: Severity,
    pub(super) message: String,
    notes: Vec<(Place, String)>,
    pub(super) fix: Option<Fix>,
}

impl Place {
    fn positions(&self) -> (Position, Position) {
        (self.source.position(self.range.start()), self.source.position(self.range.end()))
    }
}

impl Finding {
    /// `source_of` gives the file that each of the diagnostic's ranges is in.
    pub(super) fn new(
        diagnostic: Diagnostic,
        source_of: impl Fn(Origin) -> Option<Arc<Source>>,
    ) -> Option<Self> {
        let place = |origin, range| Some(Place { source: source_of(origin)?, range });
        let notes = diagnostic
            .notes
            .into_iter()
            .filter_map(|note| Some((place(note.origin, note.range)?, note.message)));
        Some(Self {
            place: place(diagnostic.origin, diagnostic.range)?,
            code: diagnostic.code.as_str(),
            severity: diagnostic.severity,
            message: diagnostic.message,
            notes: notes.collect(),
            fix: diagnostic.fix,
        })
    }

    pub(super) fn all_in(source: &Arc<Source>, diagnostics: Vec<Diagnostic>) -> Vec<Self> {
        diagnostics
            .into_iter()
            .filter_map(|diagnostic| Self::new(diagnostic, |_| Some(source.clone())))
            .collect()
    }

    /// An error with `code`, unless a limit is the cause.
    pub(super) fn of_problem(source: &Arc<Source>, code: Code, problem: &Problem) -> Self {
        let code = if problem.kind == ProblemKind::Limit { Code::LimitExceeded } else { code };
        Self {
            place: Place { source: source.clone(), range: problem.range },
            code: code.as_str(),
            severity: Severity::Error,
            message: problem.message.clone(),
            notes: Vec::new(),
            fix: None,
        }
    }

    fn concise(&self) -> String {
        let Position { line, column } = self.place.positions().0;
        let (file, severity) = (&self.place.source.name, self.severity.as_str());
        printable(&format!("{file}:{line}:{column}: {severity}[{}]: {}", self.code, self.message))
            .into()
    }

    fn json(&self) -> serde_json::Value {
        let (start, end) = self.place.positions();
        json!({
            "file": self.place.source.name,
            "line": start.line,
            "column": start.column,
            "end_line": end.line,
            "end_column": end.column,
            "code": self.code,
            "severity": self.severity.as_str(),
            "message": self.message,
        })
    }
}

/// Missions that share a broken file each report its errors, and quote them in notes as well.
pub(super) fn drop_repeats(findings: &mut Vec<Finding>) {
    let key = |place: &Place, message: &str| {
        (Arc::as_ptr(&place.source), place.range, message.to_owned())
    };
    let mut seen = FxHashSet::default();
    findings.retain(|finding| seen.insert(key(&finding.place, &finding.message)));
    for finding in findings {
        finding.notes.retain(|(place, note)| !seen.contains(&key(place, note)));
    }
}

pub(super) fn print(findings: &[Finding], format: CheckFormat, console: &mut Console) {
    if format == CheckFormat::Sarif {
        return console.json(&sarif::log(findings));
    }
    for finding in findings {
        match format {
            CheckFormat::Json => console.json(&finding.json()),
            CheckFormat::Concise => console.line(finding.concise()),
            CheckFormat::Github => console.line(github::annotation(finding)),
            _ => console.line(finding.excerpt(console.has_colour) + "\n"),
        }
    }
}
