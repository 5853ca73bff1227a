//! A live stream, read line by line: a set on each, or a log in CSV or JSON Lines.

use super::collector::Collector;
use super::table::{Input, Log, is_data_row};
use super::{LogSummary, Request, parse_line, timed, words};
use crate::data::{Span, content_lines, lines};
use crate::problem::{Problem, cite};
use crate::word::Word;

/// A header must come before this many rows of numbers, and among this many lines, comments aside.
const ROWS_EXAMINED: usize = 10;
const LINES_EXAMINED: usize = 500;
/// The bytes of comments above a header that are kept, and the most bytes of a row with line breaks.
const MOST_PENDING: usize = 1 << 16;
/// After this many lines without a sample, the user hears what is awaited.
const LINES_BEFORE_REMINDER: u64 = 100;

/// Turns lines into steps as soon as they are certain. Its memory does not grow with them.
pub struct Stream<'r> {
    request: &'r Request,
    form: Form,
    found: Collector<'r>,
    /// Lines that cannot be read before more have come.
    pending: String,
    /// How many lines have come.
    lines: u64,
    /// While the form is unknown: how many of them are no comments, and how many are rows of numbers.
    contents: usize,
    rows: usize,
}

enum Form {
    Unknown,
    Sets,
    Log(Box<Log>),
}

/// What a line of a [`Stream`] brings.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Arrival {
    /// Perhaps none. A sample is certain only once a later row has come.
    pub steps: Word,
    /// Signs that the stream is not read as it was meant. None comes twice.
    pub warnings: Vec<String>,
}

/// Why a [`Stream`] cannot be read on.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct StreamError {
    /// From 1.
    pub line: u64,
    /// One line of plain text.
    pub message: String,
    /// Its times could be sampled, if a step were given.
    pub needs_step: bool,
}

impl<'r> Stream<'r> {
    /// Before its first line.
    pub fn new(request: &'r Request) -> Self {
        let (found, pending) = (Collector::new(Some(request)), String::new());
        Self { request, form: Form::Unknown, found, pending, lines: 0, contents: 0, rows: 0 }
    }

    /// Reads a line, given without its end.
    pub fn push(&mut self, line: &str) -> Result<Arrival, StreamError> {
        self.lines += 1;
        if !matches!(self.form, Form::Sets) {
            self.pending.extend([line, "\n"]);
        }
        if matches!(self.form, Form::Unknown) {
            self.recognise(line, Input::Continues)?;
        }
        match self.form {
            Form::Unknown => Ok(Arrival::default()),
            Form::Log(_) => self.read(Input::Continues),
            Form::Sets => match parse_line(line) {
                Ok(steps) => Ok(Arrival { steps, warnings: Vec::new() }),
                Err(problem) => {
                    Err(self.error(format!("{problem} (this stream has a set on each line)")))
                }
            },
        }
    }

    /// The stream has ended.
    pub fn finish(&mut self) -> Result<Arrival, StreamError> {
        if matches!(self.form, Form::Unknown) && content_lines(&self.pending).next().is_some() {
            self.recognise("", Input::Ended)?;
        }
        self.read(Input::Ended)
    }

    /// How the rows so far were read, if it is a log.
    pub fn summary(&self) -> Option<LogSummary> {
        let Form::Log(log) = &self.form else { return None };
        Some(log.builder.summary(self.request))
    }

    /// What only the rows so far together show. It is for the time when a verdict is given.
    pub fn last_warnings(&mut self) -> Vec<String> {
        let Form::Log(log) = &self.form else { return Vec::new() };
        log.builder.time_warnings(self.request).into_iter().map(|it| it.message).collect()
    }

    /// Gives the stream its form, if the lines so far show it.
    fn recognise(&mut self, line: &str, input: Input) -> Result<(), StreamError> {
        if input == Input::Continues && Span::whole(line).has_no_content() {
            let is_bare = || content_lines(&self.pending).next().is_none();
            if self.pending.len() > MOST_PENDING && is_bare() {
                self.pending = [line, "\n"].concat();
            }
            return Ok(());
        }
        let Some(first) = content_lines(&self.pending).next() else { return Ok(()) };
        let line = Span::whole(line);
        self.contents += 1;
        self.rows += usize::from(is_data_row(line) || timed::starts(line.text));
        let is_last_try =
            input == Input::Ended || self.contents >= LINES_EXAMINED || self.rows >= ROWS_EXAMINED;
        // Trying again on each line of a long preamble would take quadratic time.
        let is_named = || self.request.headings().any(|heading| self.pending.contains(heading));
        if self.contents > ROWS_EXAMINED && !is_last_try && !is_data_row(line) && !is_named() {
            return Ok(());
        }
        match Log::open(&self.pending, Some(self.request)) {
            Some(Err(problem)) => return Err(self.error_at(&problem)),
            Some(Ok((log, body))) if content_lines(body.text).next().is_some() => {
                let Some(problem) = log.builder.missing_columns(self.request) else {
                    self.pending.drain(..body.start);
                    self.form = Form::Log(Box::new(log));
                    return Ok(());
                };
                // Else it may be a title that only looks like a header.
                if is_last_try || log.builder.is_used() {
                    return Err(self.error_at(&problem));
                }
            }
            None if words::starts(first) || parse_line(first.text).is_ok() => {
                (self.form, self.pending) = (Form::Sets, String::new());
            }
            _ if is_last_try && is_data_row(first) => {
                let message = self.request.missing_header();
                return Err(self.error_at(&Problem::invalid(first.range(), message)));
            }
            _ if is_last_try => {
                let message = format!(
                    "expected a set such as `{{A}}`, found {} (a stream has a set or a JSON object \
                    on each line, or is CSV with a header and rows; other forms need a file)",
                    cite(first.text)
                );
                return Err(self.error_at(&Problem::invalid(first.range(), message)));
            }
            _ => {}
        }
        Ok(())
    }

    fn read(&mut self, input: Input) -> Result<Arrival, StreamError> {
        let Form::Log(log) = &mut self.form else { return Ok(Arrival::default()) };
        let used = log.read(Span::whole(&self.pending), input, &mut self.found).start;
        if self.pending.len() - used > MOST_PENDING {
            return Err(self.error("a quote above is never closed".into()));
        }
        self.pending.drain(..used);
        if input == Input::Ended {
            log.builder.close(&mut self.found);
        }
        if self.found.first_error().is_some() {
            log.builder.suggest_step(&mut self.found);
        }
        let (steps, awaited) = (
            log.builder.take_steps(),
            log.builder.awaited().filter(|_| self.lines == LINES_BEFORE_REMINDER),
        );
        let awaited =
            awaited.map(|name| format!("no step is judged yet: {} has had no value", cite(name)));
        if let Some(problem) = self.found.first_error() {
            return Err(self.error(problem.message.clone()));
        }
        let steps = steps.map_err(|message| self.error(message))?;
        Ok(Arrival { steps, warnings: self.found.new_warnings().chain(awaited).collect() })
    }

    fn error(&self, message: String) -> StreamError {
        let needs_step = self.found.recording.needs_step.is_some();
        StreamError { line: self.lines, message, needs_step }
    }

    /// For a problem in the pending lines.
    fn error_at(&self, problem: &Problem) -> StreamError {
        let later = lines(&self.pending).filter(|line| line.start > problem.range.start().into());
        let line = self.lines.saturating_sub(later.count() as u64);
        StreamError { line, ..self.error(problem.message.clone()) }
    }
}
