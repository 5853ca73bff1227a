//! Trace files: recorded words, perhaps labelled, in any of four forms told apart by content.

mod literal;
mod table;
#[cfg(test)]
mod tests;
mod timed;
mod words;

use rowan::TextRange;

use crate::data::{content_lines, range};
use crate::problem::{MAX_ERRORS, Problem, ProblemKind};
use crate::word::Word;

/// How many words a file may hold.
pub const MAX_WORDS: usize = 1_000_000;
/// About how many bytes the distinct sets of a table may take, with their names written out.
pub const MAX_TABLE_EXPANSION: usize = 500_000_000;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Traces {
    /// In file order. Not to be used if there are errors.
    pub words: Vec<Trace>,
    /// Only for a table, which says nothing about a proposition that has no column.
    pub columns: Option<Columns>,
    pub errors: Vec<Problem>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trace {
    pub word: Word,
    /// `Some(true)` for a positive word.
    pub label: Option<bool>,
    /// Its value in a table's `trace` column.
    pub name: Option<String>,
    /// Its text, or its first line if it has a line for each step.
    pub range: TextRange,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Columns {
    pub propositions: Vec<String>,
    /// The header row.
    pub range: TextRange,
}

fn check_room(words: usize, next: TextRange) -> Result<(), Problem> {
    if words < MAX_WORDS {
        return Ok(());
    }
    Err(Problem::limit(next, "the file has more words than the limit of 1,000,000"))
}

impl Traces {
    fn add(&mut self, word: Word, label: Option<bool>, range: TextRange) -> Result<(), Problem> {
        check_room(self.words.len(), range)?;
        self.words.push(Trace { word, label, name: None, range });
        Ok(())
    }

    /// Reading on would tell nothing new.
    fn is_hopeless(&self) -> bool {
        self.errors.len() == MAX_ERRORS
            || self.errors.last().is_some_and(|error| error.kind == ProblemKind::Limit)
    }

    fn report(&mut self, result: Result<(), Problem>) {
        if let Err(problem) = result
            && !self.is_hopeless()
        {
            self.errors.push(problem);
        }
    }
}

/// Reads a trace file. One without any word is an error.
pub fn parse(text: &str) -> Traces {
    let mut traces = Traces::default();
    let first = content_lines(text).next();
    match first {
        None => {}
        Some(line) if literal::starts(&text[line.start..]) => {
            let result = literal::read(text, &mut traces);
            traces.report(result);
        }
        Some(line) if words::starts(line) => words::read(text, &mut traces),
        Some(line) => match table::Layout::find(text) {
            Some(layout) => table::read(text, &layout, &mut traces),
            None if timed::starts(text) => timed::read(text, &mut traces),
            None => {
                let message = "this is not a trace: expected a word such as `{A} {}`, a line such \
                    as `0 A B`, a CSV header above rows of 0 and 1, or `{'positive': […]}`";
                traces.errors.push(Problem::invalid(line.range(), message));
            }
        },
    }
    if traces.words.is_empty() && traces.errors.is_empty() {
        let start = first.map_or(0, |line| line.start);
        traces.errors.push(Problem::invalid(range(start, start), "this trace file has no words"));
    }
    traces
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

/// Checks that the times of one word go up by one a step, from wherever they start.
#[derive(Default)]
struct Clock(Option<i64>);

impl Clock {
    fn tick(&mut self, text: &str) -> Result<(), String> {
        let time = text.parse::<i64>().ok().or_else(|| {
            let (whole, fraction) = text.split_once(['.', ','])?;
            fraction.bytes().all(|digit| digit == b'0').then(|| whole.parse().ok())?
        });
        // Spreadsheets and NumPy may print a whole number as `1e+02`.
        let time = time.or_else(|| {
            text.parse().ok().filter(|t: &f64| t.fract() == 0.0 && t.abs() < 1e15).map(|t| t as i64)
        });
        let previous = std::mem::replace(&mut self.0, time);
        let Some(time) = time else {
            let found = crate::problem::cite(text);
            return Err(format!(
                "the time {found} is not a whole number; number the steps 0, 1, 2, …"
            ));
        };
        match previous {
            Some(previous) if time == previous => Err(format!("time {time} is given twice")),
            Some(previous) if time < previous => Err(format!(
                "time goes back from {previous} to {time}; several words need a CSV with a `trace` column"
            )),
            Some(previous) if time.abs_diff(previous) > 1 => Err(format!(
                "a gap in time: {time} follows {previous}, but every step needs its line"
            )),
            _ => Ok(()),
        }
    }
}
