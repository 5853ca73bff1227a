//! Trace files: recorded words, perhaps labelled, in any of five forms told apart by content.
//!
//! [`read`] is told what the spec reads, which decides what a table's columns mean and what is a
//! likely typo. [`parse`] does without. [`LogReader`] takes a long log in pieces, and [`Stream`] a
//! live one by lines. A [`TableBuilder`] takes rows of typed values. All read tables with the same code.

pub mod bag;
mod cell;
mod chunked;
mod collector;
mod column;
mod literal;
mod location;
mod missing_header;
mod near_miss;
mod period;
mod request;
mod sampler;
mod stream;
mod summary;
mod table;
mod table_builder;
#[cfg(test)]
mod tests;
mod time_sequence;
mod timed;
mod timestamp;
mod word_list;
mod words;

use rowan::TextRange;
use rustc_hash::FxHashSet;

use crate::data::{Span, content_lines};
use crate::problem::Problem;
use crate::word::Word;
pub use cell::Cell;
pub use chunked::{LogReader, MAX_LOG_BYTES};
use collector::Collector;
pub(crate) use column::ColumnPlace;
pub use column::{Column, ColumnError};
pub use location::{Location, Places, Track};
pub use near_miss::{NearMiss, NearMisses};
pub use period::{Period, PeriodError};
pub use request::{Conditions, Request};
pub use sampler::Readings;
pub use stream::{Arrival, Stream, StreamError};
pub use summary::{ColumnKind, ColumnSummary, LogSummary};
use table::{Input, Log};
pub use table_builder::{Table, TableBuilder, read_columns};
pub use word_list::WordList;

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
    /// Those of them that are about what happens just before a step, each with that step.
    warning_steps: Vec<(Problem, u64)>,
    /// The place of an error that sampling with a step would mend.
    pub needs_step: Option<TextRange>,
    /// How it was read, if it is a table.
    pub summary: Option<LogSummary>,
    /// What each column holds. Only for a [`Request::description`].
    pub columns: Vec<ColumnSummary>,
    /// Where the robot was in each word. Empty unless labels were taken from [`Places`].
    pub tracks: Vec<Track>,
    /// The propositions that were taken from there, sorted.
    pub labels_from_places: Vec<String>,
    /// If it lacks labels that the model has: which columns would let the model give them.
    pub advice_on_places: Option<String>,
}

impl Recording {
    /// The [warnings](Self::warnings) that can matter if its only word is decided on step `last`.
    pub fn warnings_up_to(&self, last: u64) -> Vec<Problem> {
        let is_later =
            |warning: &Problem| self.warning_steps.iter().any(|it| it.0 == *warning && it.1 > last);
        let matters = |warning: &&Problem| self.traces.words.len() > 1 || !is_later(warning);
        self.warnings.iter().filter(matters).cloned().collect()
    }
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
        recording.warnings.extend(near_miss::in_file(text, &recording.traces.words, request));
    }
    recording.warnings.sort_by_key(|warning| warning.range.start());
    recording
}

fn read_form(text: &str, request: Option<&Request>) -> Recording {
    let mut found = Collector::new(request);
    let text = found.without_zeros(Span::whole(text)).text;
    let first = content_lines(text).next();
    match (first, Log::open(text, request)) {
        (None, _) => {}
        (_, Some(Ok((mut log, body)))) => {
            log.read(body, Input::Ended, &mut found);
            log.finish(&mut found);
        }
        (_, Some(Err(problem))) => found.report(Err(problem)),
        (Some(line), None) if literal::starts(&text[line.start..]) => {
            let result = literal::read(text, &mut found);
            found.report(result);
        }
        (Some(line), None) if words::starts(line) => words::read(text, &mut found),
        _ if timed::starts(text) => timed::read(text, &mut found),
        (Some(line), None) => {
            let message = match request.filter(|_| table::is_data_row(line)) {
                Some(request) => request.missing_header(),
                None => "this is not a trace: expected a word such as `{A} {}`, a line such \
                    as `0 A B`, a CSV header above rows of values, a JSON object on each line, or \
                    `{'positive': […]}`"
                    .into(),
            };
            found.report(Err(Problem::invalid(line.range(), message)));
        }
    }
    found.finish(first.map_or(0, |line| line.start))
}

/// The columns of a log that a spec could read, going by its first lines. Each comes with whether
/// it has other values than true and false.
pub fn columns(text: &str) -> Vec<(String, bool)> {
    const LINES_EXAMINED: usize = 200;
    let end = content_lines(text).nth(LINES_EXAMINED).map_or(text.len(), |line| line.start);
    let Recording { traces, columns, .. } = read_form(&text[..end], Some(&Request::description()));
    let names: FxHashSet<_> = traces.columns.into_iter().flat_map(|it| it.propositions).collect();
    let readable = columns.into_iter().filter(|it| names.contains(&it.heading));
    readable.map(|it| (it.heading, it.kind > ColumnKind::Truth)).collect()
}

/// Reads one line of a live stream: a set, or several. A blank line or a comment has no steps.
pub fn parse_line(line: &str) -> Result<Word, Problem> {
    words::word(Span::whole(line))
}

fn label(text: &str) -> Option<bool> {
    match text.to_lowercase().as_str() {
        "+" | "+1" | "positive" | "pos" | "accept" | "good" => Some(true),
        "-" | "−" | "–" | "-1" | "negative" | "neg" | "reject" | "bad" => Some(false),
        _ => None,
    }
}
