//! Gathers the words and problems of one file, with one error for each cause.

use rowan::TextRange;

use super::{MAX_WORDS, Recording, Request, Trace};
use crate::problem::{MAX_ERRORS, Problem, ProblemKind};
use crate::word::Word;

/// Errors with the same cause are mended together, so only the first is shown.
#[derive(PartialEq)]
pub(super) enum Cause {
    Time,
    /// The cells of the column with this index.
    Column(usize),
    RowLength,
    Label,
    /// What was expected.
    Syntax(String),
}

pub(super) struct Collector<'r> {
    /// `None` if no spec is known.
    pub(super) request: Option<&'r Request>,
    pub(super) recording: Recording,
    /// The first error of each cause, and how many more there are.
    errors: Vec<(Cause, Problem, usize)>,
}

impl<'r> Collector<'r> {
    pub(super) fn new(request: Option<&'r Request>) -> Self {
        Self { request, recording: Recording::default(), errors: Vec::new() }
    }

    pub(super) fn add(
        &mut self,
        word: Word,
        label: Option<bool>,
        range: TextRange,
    ) -> Result<(), Problem> {
        let words = &mut self.recording.traces.words;
        check_room(words.len(), range)?;
        words.push(Trace { word, label, name: None, range });
        Ok(())
    }

    /// Reading on would tell nothing new.
    pub(super) fn is_hopeless(&self) -> bool {
        self.errors.len() == MAX_ERRORS
            || self.errors.last().is_some_and(|(_, error, _)| error.kind == ProblemKind::Limit)
    }

    pub(super) fn report(&mut self, result: Result<(), Problem>) {
        if let Err(problem) = result {
            let expected = problem.message.split(", found ").next().unwrap_or_default();
            self.fault(Cause::Syntax(expected.into()), || problem);
        }
    }

    pub(super) fn fault(&mut self, cause: Cause, problem: impl FnOnce() -> Problem) {
        if let Some((.., others)) = self.errors.iter_mut().find(|(known, ..)| *known == cause) {
            *others += 1;
        } else if !self.is_hopeless() {
            self.errors.push((cause, problem(), 0));
        }
    }

    /// Adds a likely reason to the error of this cause, if there is one.
    pub(super) fn explain(&mut self, cause: Cause, reason: &str) {
        if let Some((_, error, _)) = self.errors.iter_mut().find(|(known, ..)| *known == cause) {
            error.message += &format!("; {reason}");
        }
    }

    pub(super) fn warn(&mut self, warning: Problem) {
        if self.recording.warnings.len() < MAX_ERRORS {
            self.recording.warnings.push(warning);
        }
    }

    pub(super) fn finish(mut self) -> Recording {
        for (cause, mut error, others) in self.errors {
            match others {
                _ if error.kind == ProblemKind::Limit => {}
                0 => {}
                1 => error.message += " (and 1 more like it)",
                _ => error.message += &format!(" (and {others} more like it)"),
            }
            match cause {
                Cause::Label => self.recording.label_errors.push(error),
                _ => self.recording.traces.errors.push(error),
            }
        }
        self.recording
    }
}

pub(super) fn check_room(words: usize, next: TextRange) -> Result<(), Problem> {
    if words < MAX_WORDS {
        return Ok(());
    }
    Err(Problem::limit(next, "the file has more words than the limit of 1,000,000"))
}
