//! Trace files: recorded words, perhaps labelled, in any of five forms told apart by content.
//!
//! [`read`] is told what the spec reads, which decides what a table's columns mean and what is a
//! likely typo. [`parse`] does without. [`LogReader`] takes a long log in pieces, and [`Stream`] a
//! live one by lines; all three read tables with the same code.

mod chunked;
mod clock;
mod collector;
mod literal;
mod matrix;
mod near_miss;
mod period;
mod request;
mod sampler;
mod stream;
mod table;
#[cfg(test)]
mod tests;
mod timed;
mod timestamp;
mod words;

use rowan::TextRange;

use crate::data::content_lines;
use crate::problem::Problem;
use crate::word::Word;
pub use chunked::{LogReader, MAX_LOG_BYTES};
use collector::Collector;
pub use near_miss::{NearMiss, NearMisses};
pub use period::{Period, PeriodError};
pub use request::{Conditions, Request};
pub use sampler::Readings;
pub use stream::{Arrival, Stream, StreamError};
use table::Log;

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
    /// The place of an error that sampling with a step would mend.
    pub needs_step: Option<TextRange>,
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
    let first = content_lines(text).next();
    match (first, Log::open(text, request)) {
        (None, _) => {}
        (_, Some(Ok((mut log, body)))) => {
            log.read(body, false, &mut found);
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
            let message = "this is not a trace: expected a word such as `{A} {}`, a line such \
                as `0 A B`, a CSV header above rows of values, a JSON object on each line, or \
                `{'positive': […]}`";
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
    match Log::open(&text[..end], None) {
        Some(Ok((log, body))) => log.survey(body),
        _ => Vec::new(),
    }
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
