//! Judges a word while it arrives.

mod running_windows;
mod saved;

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use twtl_syntax::word::Value;

use super::robustness::SignalValues;
use super::verdict::{Stepper, judge};
use super::window_history::Record;
use super::{Evaluator, Judgement, Shifts, Steps, Verdict};
use crate::automata::{Deadlines, Letter, Term, Terms};
use crate::budget::{Budget, Decided, Undecided};
use crate::formula::{Formula, Slot};
use crate::limits::MAX_STEPS;
pub(crate) use running_windows::WindowProgress;
use running_windows::WindowTracker;

/// What a monitor keeps track of, and so for how long it reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tracking {
    /// It stops as soon as the verdict is certain.
    Verdict,
    /// It reads on after a missed deadline, so that its evaluation tells how late the run is.
    Lateness,
    /// It also tells which windows are running, and stops once the spec has finished, if need be
    /// late, or cannot.
    Windows,
}

#[derive(Clone)]
enum Memory {
    Record(Record),
    /// Nested windows need the steps themselves.
    Letters(Vec<Letter>),
}

/// The steps that robustness needs. A step takes less memory than a state, and counts as one.
#[derive(Clone)]
struct Readings {
    letters: Vec<Letter>,
    numbers: Vec<(Slot, Vec<f64>)>,
}

/// What remains of a formula after the steps so far, and whether any steps can finish that.
#[derive(Clone, Copy, Serialize, Deserialize)]
struct Rest {
    term: Term,
    /// Looking ahead waits for this step after it has once run out of budget.
    look_ahead_from: u64,
    /// The length at which no continuation could finish any more.
    hopeless_from: Option<u64>,
}

impl Rest {
    fn of(formula: &Formula, terms: &mut Terms, deadlines: Deadlines) -> Decided<Self> {
        let term = terms.compile(formula, formula.root(), deadlines)?;
        Ok(Self { term, look_ahead_from: 0, hopeless_from: None })
    }

    fn is_decided(&self) -> bool {
        self.hopeless_from.is_some() || self.term.has_ended()
    }

    fn look_ahead(&mut self, terms: &mut Terms, length: u64) -> Decided<()> {
        if length >= self.look_ahead_from && self.hopeless_from.is_none() {
            match terms.can_finish(self.term) {
                Ok(can_finish) => self.hopeless_from = (!can_finish).then_some(length),
                Err(Undecided::OutOfBudget) => {
                    self.look_ahead_from = 16 * (length + 1);
                    terms.meter.refill();
                }
                Err(other) => return Err(other),
            }
        }
        Ok(())
    }
}

/// Reads one step at a time and tells as soon as the verdict is certain.
pub(crate) struct Monitor {
    formula: Arc<Formula>,
    tracking: Tracking,
    stepper: Stepper,
    rest: Rest,
    memory: Memory,
    /// `None` if the formula compares no number, or once they are more than the budget.
    readings: Option<Readings>,
    /// For [`Tracking::Windows`].
    tracker: Option<WindowTracker>,
    budget: Budget,
    length: u64,
}

impl Clone for Monitor {
    fn clone(&self) -> Self {
        Self {
            formula: self.formula.clone(),
            stepper: self.stepper.copy(&self.budget),
            memory: self.memory.clone(),
            readings: self.readings.clone(),
            tracker: self.tracker.clone(),
            budget: self.budget.clone(),
            ..*self
        }
    }
}

impl Monitor {
    pub(crate) fn new(
        formula: &Arc<Formula>,
        tracking: Tracking,
        budget: &Budget,
    ) -> Decided<Self> {
        let mut terms = Terms::new(formula, budget.meter());
        let rest = Rest::of(formula, &mut terms, Deadlines::WRITTEN)?;
        let memory =
            Record::new(formula, &mut terms)?.map_or(Memory::Letters(Vec::new()), Memory::Record);
        let tracker =
            (tracking == Tracking::Windows).then(|| WindowTracker::new(formula, &mut terms));
        let numeric = formula.atoms.signals().filter(|(.., scale)| !scale.cuts.is_empty());
        let numbers: Vec<_> = numeric.map(|(slot, ..)| (slot, Vec::new())).collect();
        let mut monitor = Self {
            formula: formula.clone(),
            tracking,
            tracker: tracker.transpose()?,
            stepper: Stepper::new(terms),
            rest,
            memory,
            readings: (!numbers.is_empty()).then_some(Readings { letters: Vec::new(), numbers }),
            budget: budget.clone(),
            length: 0,
        };
        monitor.look_ahead()?;
        Ok(monitor)
    }

    /// The steps read so far.
    pub(crate) fn length(&self) -> u64 {
        self.length
    }

    /// Whether no further step can change the verdict.
    pub(crate) fn is_decided(&self) -> bool {
        self.rest.is_decided()
    }

    /// Whether it has found all that it keeps track of.
    pub(crate) fn is_over(&self) -> bool {
        match self.tracking {
            Tracking::Verdict => self.is_decided(),
            Tracking::Lateness | Tracking::Windows => {
                self.rest.term.has_finished() || self.tracker.as_ref().is_some_and(|it| it.is_over)
            }
        }
    }

    /// Pending, too, while looking ahead has run out of budget.
    pub(crate) fn verdict(&self) -> Verdict {
        match self.is_decided() {
            _ if self.rest.term.has_finished() => Verdict::Satisfied,
            true => Verdict::Violated,
            false => Verdict::Pending,
        }
    }

    /// Looking ahead ran out of budget, so a pending word may in fact be hopeless.
    pub(crate) fn is_unsure(&self) -> bool {
        !self.is_decided() && self.length < self.rest.look_ahead_from
    }

    /// Reads `count` steps on which just `names` hold, with these values, but none once it is over.
    pub(crate) fn push(
        &mut self,
        names: impl IntoIterator<Item = impl AsRef<str>>,
        values: &[(&str, Value)],
        count: u64,
    ) -> Decided<()> {
        if count > MAX_STEPS {
            return Err(Undecided::TooManySteps);
        }
        let letter = self.letter(names, values);
        for _ in 0..count {
            if self.is_over() {
                break;
            }
            self.read(letter, values)?;
        }
        Ok(())
    }

    /// Reads one step, and tells which windows are running after it if it keeps track of them.
    pub(crate) fn step(
        &mut self,
        names: &[String],
        values: &[(&str, Value)],
    ) -> Decided<WindowProgress> {
        let letter = self.letter(names, values);
        self.read(letter, values)?;
        self.window_progress()
    }

    fn letter(
        &mut self,
        names: impl IntoIterator<Item = impl AsRef<str>>,
        values: &[(&str, Value)],
    ) -> Letter {
        let value = |signal: &str| value_of(signal, values);
        self.stepper.terms.alphabet.letter_with(&self.formula, names, value)
    }

    fn read(&mut self, letter: Letter, values: &[(&str, Value)]) -> Decided<()> {
        let own = match &mut self.memory {
            Memory::Record(record) => Some(record),
            Memory::Letters(_) if self.length == MAX_STEPS => return Err(Undecided::TooManySteps),
            Memory::Letters(letters) => {
                letters.push(letter);
                None
            }
        };
        let (relaxed, outermost) = match &mut self.tracker {
            Some(tracker) => (Some(&mut tracker.relaxed), &mut tracker.outermost[..]),
            None => (None, &mut [][..]),
        };
        // There are records of the outermost windows only where it has none of its own.
        let records = own.map_or(outermost, std::slice::from_mut);
        let mut rests = [Some(&mut self.rest), relaxed];
        let live = rests.iter_mut().flatten().map(|rest| &mut rest.term);
        self.stepper.next_step(records.iter_mut().flat_map(Record::live_terms).chain(live));
        for record in records {
            record.read(&self.formula, &mut self.stepper.terms, letter, self.length)?;
        }
        for rest in rests.into_iter().flatten() {
            rest.term = self.stepper.terms.step(rest.term, letter)?;
        }
        self.length += 1;
        self.readings.take_if(|_| self.length > self.budget.max_states());
        if let Some(Readings { letters, numbers }) = &mut self.readings {
            letters.push(letter);
            for (slot, column) in numbers {
                let value = value_of(self.formula.atoms.name(*slot), values);
                column.push(value.and_then(Value::number).unwrap_or(f64::NAN));
            }
        }
        self.look_ahead()
    }

    fn look_ahead(&mut self) -> Decided<()> {
        self.rest.look_ahead(&mut self.stepper.terms, self.length)?;
        if self.verdict() == Verdict::Violated { self.follow_late_run() } else { Ok(()) }
    }

    /// The robustness of the steps read so far.
    pub(crate) fn robustness(&self) -> Shifts {
        Shifts::find(&self.formula, self.length, &self.budget, |_| {
            let Readings { letters, numbers } =
                self.readings.as_ref().ok_or(Undecided::OutOfBudget)?;
            let alphabet = self.stepper.terms.alphabet.clone();
            let steps = Steps { letters: letters.clone(), alphabet };
            Ok(SignalValues { steps, numbers: numbers.clone() })
        })
    }

    /// The judgement of the steps read so far.
    pub(crate) fn judgement(&mut self) -> Decided<Judgement> {
        let (terms, Rest { term, hopeless_from, .. }) = (&mut self.stepper.terms, self.rest);
        terms.meter.refill();
        let hopeless = hopeless_from.is_some() || !terms.can_finish(term)?;
        let hopeless_from = || Ok(hopeless.then(|| hopeless_from.unwrap_or(self.length)));
        let formula = &self.formula;
        match &self.memory {
            Memory::Record(record) => judge(
                &mut Evaluator::replaying(formula, record, self.length, &terms.meter),
                hopeless_from,
            ),
            Memory::Letters(letters) => {
                let steps = Steps { letters: letters.clone(), alphabet: terms.alphabet.clone() };
                judge(&mut Evaluator::new(formula, &steps, &terms.meter), hopeless_from)
            }
        }
    }
}

fn value_of<'a>(signal: &str, values: &[(&str, Value<'a>)]) -> Option<Value<'a>> {
    values.iter().find(|it| it.0 == signal).map(|it| it.1)
}
