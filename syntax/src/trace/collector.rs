//! Gathers the words and problems of one file, with one error for each cause.

use rowan::TextRange;
use rustc_hash::FxHashMap;

use super::request::Sampling;
use super::{MAX_WORDS, Recording, Request, Trace};
use crate::data::{Span, range};
use crate::problem::{MAX_ERRORS, Problem, ProblemKind};
use crate::word::Word;

/// Errors with the same cause are mended together, so only the first is shown.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Cause {
    Time,
    /// The cells of the column with this index.
    Column(usize),
    /// A comma in that column may stand between thousands.
    Comma(usize),
    /// Sampling hides changes of the condition with this index.
    HiddenChange(usize),
    /// The way between two positions crosses the proposition with this index.
    Crossing(usize),
    /// A text in that column differs from the spec's only in case.
    Case(usize),
    Date,
    EmptyRow,
    Frame,
    Header,
    /// A position is far from the one before it.
    Jump,
    LateStart,
    /// A place that is not on the map.
    Place,
    Quote,
    RowLength,
    Label,
    /// A run goes through one.
    Wall,
    /// What was expected.
    Syntax(String),
}

#[derive(Default)]
pub(super) struct Collector<'r> {
    /// `None` if no spec is known.
    pub(super) request: Option<&'r Request>,
    pub(super) recording: Recording,
    /// The first error of each cause, and how many more there are.
    errors: Vec<(Cause, Problem, usize)>,
    /// The same for warnings about rows.
    warnings: Vec<(Cause, Problem, usize)>,
    /// For some of those, the step just before which it first happens.
    steps: FxHashMap<Cause, u64>,
    /// How many warnings a stream has handed out.
    delivered: usize,
    has_given_up: bool,
}

impl<'r> Collector<'r> {
    pub(super) fn new(request: Option<&'r Request>) -> Self {
        Self { request, ..Self::default() }
    }

    pub(super) fn sampling(&self) -> Option<&'r Sampling> {
        self.request?.sampling.as_ref()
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
    pub(super) fn should_stop(&self) -> bool {
        self.has_given_up
            || self.errors.len() == MAX_ERRORS
            || self.errors.last().is_some_and(|(_, error, _)| error.kind == ProblemKind::Limit)
    }

    pub(super) fn give_up(&mut self) {
        self.has_given_up = true;
    }

    pub(super) fn report(&mut self, result: Result<(), Problem>) {
        if let Err(problem) = result {
            let expected = problem.message.split(", found ").next().unwrap_or_default();
            self.error(Cause::Syntax(expected.into()), || problem);
        }
    }

    pub(super) fn error(&mut self, cause: Cause, problem: impl FnOnce() -> Problem) {
        if let Some((.., others)) = self.errors.iter_mut().find(|(known, ..)| *known == cause) {
            *others += 1;
        } else if !self.should_stop() {
            self.errors.push((cause, problem(), 0));
        }
    }

    /// Adds a likely reason to the error of this cause, if there is one, and returns its place.
    pub(super) fn explain(&mut self, cause: Cause, reason: &str) -> Option<TextRange> {
        let (_, error, _) = self.errors.iter_mut().find(|(known, ..)| *known == cause)?;
        error.message += &format!("; {reason}");
        Some(error.range)
    }

    /// The same for the first error, whatever its cause.
    pub(super) fn explain_first(&mut self, reason: &str) {
        self.errors.iter_mut().take(1).for_each(|(_, it, _)| it.message += &format!("; {reason}"));
    }

    /// Drops the error and the warning of this cause.
    pub(super) fn drop_problems(&mut self, cause: Cause) {
        self.errors.retain(|(known, ..)| *known != cause);
        self.withdraw(cause);
    }

    /// Labels do not matter for a verdict.
    pub(super) fn first_error(&self) -> Option<&Problem> {
        self.errors.iter().find(|(cause, ..)| *cause != Cause::Label).map(|(_, error, _)| error)
    }

    pub(super) fn warn_once(&mut self, cause: Cause, warning: impl FnOnce() -> Problem) {
        if let Some((.., others)) = self.warnings.iter_mut().find(|(known, ..)| *known == cause) {
            *others += 1;
        } else if self.warnings.len() < MAX_ERRORS {
            self.warnings.push((cause, warning(), 0));
        }
    }

    /// The same for what happens just before `step`, which matters only if the verdict waits so long.
    pub(super) fn warn_before_step(
        &mut self,
        step: u64,
        cause: Cause,
        warning: impl FnOnce() -> Problem,
    ) {
        if !self.warnings.iter().any(|(known, ..)| *known == cause) {
            self.steps.insert(cause.clone(), step);
        }
        self.warn_once(cause, warning);
    }

    /// Takes back the latest warning of this cause.
    pub(super) fn retract(&mut self, cause: Cause) {
        match self.warnings.iter_mut().find(|(known, ..)| *known == cause) {
            Some((.., others @ 1..)) => *others -= 1,
            _ => self.withdraw(cause),
        }
    }

    pub(super) fn withdraw(&mut self, cause: Cause) {
        let mut undelivered = self.warnings.iter().skip(self.delivered);
        if let Some(at) = undelivered.position(|(known, ..)| *known == cause) {
            self.warnings.remove(self.delivered + at);
        }
    }

    pub(super) fn new_warnings(&mut self) -> impl Iterator<Item = String> {
        let first = std::mem::replace(&mut self.delivered, self.warnings.len());
        self.warnings[first..].iter().map(|(_, warning, _)| warning.message.clone())
    }

    /// A computer that loses power leaves zeros where it had not yet written. Returns the rest.
    pub(super) fn without_zeros<'a>(&mut self, text: Span<'a>) -> Span<'a> {
        let (written, zeros) = text.split_at(text.text.trim_end_matches('\0').len());
        if !zeros.text.is_empty() {
            let message = "the file ends in NUL bytes, as after a loss of power, so its last \
                rows may be missing or cut short";
            self.warn(Problem::warning(range(zeros.start, zeros.start), message));
        }
        written
    }

    pub(super) fn warn(&mut self, warning: Problem) {
        if self.recording.warnings.len() < MAX_ERRORS {
            self.recording.warnings.push(warning);
        }
    }

    /// A file without any word gets an error at `start`.
    pub(super) fn finish(mut self, start: usize) -> Recording {
        for (cause, warning, others) in std::mem::take(&mut self.warnings) {
            // Warnings are not shown beside errors, and swallowed rows may be the cause of those.
            let follows = |error: &Problem| error.range.start() >= warning.range.start();
            if cause == Cause::Quote && self.first_error().is_some_and(follows) {
                self.errors
                    .insert(0, (cause, Problem::invalid(warning.range, warning.message), others));
            } else {
                let warning = with_count(warning, others);
                let step = self.steps.get(&cause).map(|&step| (warning.clone(), step));
                self.recording.warning_steps.extend(step);
                self.warn(warning);
            }
        }
        let Recording { traces, label_errors, warnings, .. } = &mut self.recording;
        warnings.sort_by_key(|warning| warning.range.start());
        for (cause, error, others) in self.errors {
            let errors =
                if cause == Cause::Label { &mut *label_errors } else { &mut traces.errors };
            errors.push(with_count(error, others));
        }
        if traces.words.is_empty() && traces.errors.is_empty() {
            let message = "this trace file has no words";
            traces.errors.push(Problem::invalid(range(start, start), message));
        }
        self.recording
    }
}

fn with_count(mut problem: Problem, others: usize) -> Problem {
    if others > 0 && problem.kind != ProblemKind::Limit {
        problem.message += &format!(" (and {others} more like it)");
    }
    problem
}

pub(super) fn check_room(words: usize, next: TextRange) -> Result<(), Problem> {
    if words < MAX_WORDS {
        return Ok(());
    }
    Err(Problem::limit(next, "the file has more words than the limit of 1,000,000"))
}
