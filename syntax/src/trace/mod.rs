//! Trace files: recorded words, perhaps labelled, in any of four forms told apart by content.
//!
//! [`read`] is told what the spec reads, which decides what a table's columns mean and what is a
//! likely slip. [`parse`] does without.

mod clock;
mod collector;
mod literal;
mod matrix;
mod near;
mod table;
#[cfg(test)]
mod tests;
mod timed;
mod words;

use std::collections::BTreeSet;

use rowan::TextRange;

use crate::data::{content_lines, range};
use crate::problem::Problem;
use crate::word::Word;
use collector::Collector;
pub use near::{NearMiss, NearMisses};

/// How many words a file may hold.
pub const MAX_WORDS: usize = 1_000_000;
/// About how many bytes the distinct sets of a table may take, with their names written out.
pub const MAX_TABLE_EXPANSION: usize = 500_000_000;

/// The words of a file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Traces {
    /// In file order. Not to be used if there are errors.
    pub words: Vec<Trace>,
    /// Only for a table, which says nothing about a proposition that has no column.
    pub columns: Option<Columns>,
    /// One for each cause, at its first occurrence.
    pub errors: Vec<Problem>,
}

/// One recorded run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trace {
    /// Its steps.
    pub word: Word,
    /// `Some(true)` for a positive word.
    pub label: Option<bool>,
    /// Its value in a table's `trace` column.
    pub name: Option<String>,
    /// Its text, or its first line if it has a line for each step.
    pub range: TextRange,
}

/// The header of a table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Columns {
    /// The headings, but for those of times, traces, labels and notes.
    pub propositions: Vec<String>,
    /// The header row.
    pub range: TextRange,
}

/// What a spec needs of a trace file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Request {
    reads: BTreeSet<String>,
    known: BTreeSet<String>,
}

impl Request {
    /// For a spec that reads these propositions.
    pub fn new(propositions: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { reads: propositions.into_iter().map(Into::into).collect(), ..Self::default() }
    }

    /// These names mean something of their own, so they are no slips for the spec's.
    pub fn knowing(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.known.extend(names.into_iter().map(Into::into));
        self
    }

    fn reads(&self, name: &str) -> bool {
        self.reads.contains(name)
    }

    fn knows(&self, name: &str) -> bool {
        self.reads(name) || self.known.contains(name)
    }

    fn reads_number(&self) -> bool {
        self.reads.iter().any(|name| table::is_number(name))
    }
}

/// A trace file as one spec sees it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Recording {
    /// The words. Those of a table hold only what the spec reads.
    pub traces: Traces,
    /// Cells of a table's `label` column that are no labels. They matter only for learning.
    pub label_errors: Vec<Problem>,
    /// Signs that the words are not what their author meant, in file order.
    pub warnings: Vec<Problem>,
}

/// Reads a trace file, with every column of a table. One without any word is an error.
pub fn parse(text: &str) -> Traces {
    let Recording { mut traces, label_errors, .. } = read_form(text, None);
    traces.errors.extend(label_errors);
    traces.errors.sort_by_key(|error| error.range.start());
    traces.errors.truncate(crate::MAX_ERRORS);
    traces
}

/// Reads a trace file for one spec. One without any word is an error.
pub fn read(text: &str, request: &Request) -> Recording {
    let mut recording = read_form(text, Some(request));
    if recording.traces.errors.is_empty() && recording.traces.columns.is_none() {
        recording.warnings.extend(near::in_file(text, &recording.traces.words, request));
    }
    recording.warnings.sort_by_key(|warning| warning.range.start());
    recording
}

fn read_form(text: &str, request: Option<&Request>) -> Recording {
    let mut found = Collector::new(request);
    let first = content_lines(text).next();
    match first {
        None => {}
        Some(line) if literal::starts(&text[line.start..]) => {
            let result = literal::read(text, &mut found);
            found.report(result);
        }
        Some(line) if words::starts(line) => words::read(text, &mut found),
        Some(line) => match table::Layout::find(text, request) {
            Some(layout) => table::read(text, &layout, &mut found),
            None if timed::starts(text) => timed::read(text, &mut found),
            None => {
                let message = "this is not a trace: expected a word such as `{A} {}`, a line such \
                    as `0 A B`, a CSV header above rows of 0 and 1, or `{'positive': […]}`";
                found.report(Err(Problem::invalid(line.range(), message)));
            }
        },
    }
    let mut recording = found.finish();
    let Traces { words, errors, .. } = &mut recording.traces;
    if words.is_empty() && errors.is_empty() {
        let start = first.map_or(0, |line| line.start);
        errors.push(Problem::invalid(range(start, start), "this trace file has no words"));
    }
    recording
}

/// Reads one line of a live stream: a set, or several. A blank line or a comment has no steps.
pub fn parse_line(line: &str) -> Result<Word, Problem> {
    words::word(crate::data::Span::whole(line))
}

fn label(text: &str) -> Option<bool> {
    match text.to_lowercase().as_str() {
        "+" | "+1" | "positive" | "pos" | "accept" | "good" => Some(true),
        "-" | "−" | "–" | "-1" | "negative" | "neg" | "reject" | "bad" => Some(false),
        _ => None,
    }
}
