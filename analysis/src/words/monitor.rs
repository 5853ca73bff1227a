//! Judges a word while it arrives.

use std::sync::Arc;

use twtl_syntax::word::Value;

use super::robustness::SignalValues;
use super::verdict::{Stepper, judge};
use super::window_history::Record;
use super::{Evaluator, Judgement, Shifts, Steps, Verdict};
use crate::automata::{Deadlines, Letter, Term, Terms};
use crate::budget::{Budget, Decided, Undecided};
use crate::formula::{Formula, Slot};
use crate::limits::MAX_STEPS;

#[derive(Clone)]
enum Memory {
    Record(Record),
    /// Nested windows need the steps themselves, but never more than the formula's time bound.
    Letters(Vec<Letter>),
}

/// The steps that robustness needs. A step takes less memory than a state, and counts as one.
#[derive(Clone)]
struct Readings {
    letters: Vec<Letter>,
    numbers: Vec<(Slot, Vec<f64>)>,
}

/// Reads one step at a time and tells as soon as the verdict is certain.
pub(crate) struct Monitor {
    formula: Arc<Formula>,
    stepper: Stepper,
    rest: Term,
    memory: Memory,
    /// `None` if the formula compares no number, or once they are more than the budget.
    readings: Option<Readings>,
    budget: Budget,
    length: u64,
    /// Looking ahead waits for this step after it has once run out of budget.
    look_ahead_from: u64,
    /// The length at which no continuation could finish any more.
    hopeless_from: Option<u64>,
    /// It reads on after the verdict, for the lateness.
    goes_on: bool,
}

impl Clone for Monitor {
    fn clone(&self) -> Self {
        Self {
            formula: self.formula.clone(),
            stepper: self.stepper.copy(&self.budget),
            memory: self.memory.clone(),
            readings: self.readings.clone(),
            budget: self.budget.clone(),
            ..*self
        }
    }
}

impl Monitor {
    pub(crate) fn new(formula: &Arc<Formula>, budget: &Budget) -> Decided<Self> {
        let mut terms = Terms::new(formula, budget.meter());
        let rest = terms.compile(formula, formula.root(), Deadlines::WRITTEN)?;
        let memory =
            Record::new(formula, &mut terms)?.map_or(Memory::Letters(Vec::new()), Memory::Record);
        let stepper = Stepper::new(terms);
        let numeric = formula.atoms.signals().filter(|(.., scale)| !scale.cuts.is_empty());
        let numbers: Vec<_> = numeric.map(|(slot, ..)| (slot, Vec::new())).collect();
        let mut monitor = Self {
            formula: formula.clone(),
            stepper,
            rest,
            memory,
            readings: (!numbers.is_empty()).then_some(Readings { letters: Vec::new(), numbers }),
            budget: budget.clone(),
            length: 0,
            look_ahead_from: 0,
            hopeless_from: None,
            goes_on: false,
        };
        monitor.look_ahead()?;
        Ok(monitor)
    }

    /// One that reads on once the verdict is certain.
    pub(super) fn going_on(self) -> Self {
        Self { goes_on: true, ..self }
    }

    /// Whether no further step can change the verdict.
    pub(crate) fn is_decided(&self) -> bool {
        self.hopeless_from.is_some() || self.rest.has_ended()
    }

    /// Pending, too, while looking ahead has run out of budget.
    pub(crate) fn verdict(&self) -> Verdict {
        match self.is_decided() {
            _ if self.rest.has_finished() => Verdict::Satisfied,
            true => Verdict::Violated,
            false => Verdict::Pending,
        }
    }

    /// Looking ahead ran out of budget, so a pending word may in fact be hopeless.
    pub(crate) fn is_unsure(&self) -> bool {
        !self.is_decided() && self.length < self.look_ahead_from
    }

    /// Reads `count` steps on which just `names` hold, with these values, but none once the verdict is certain.
    pub(crate) fn push(
        &mut self,
        names: impl IntoIterator<Item = impl AsRef<str>>,
        values: &[(&str, Value)],
        count: u64,
    ) -> Decided<()> {
        if count > MAX_STEPS {
            return Err(Undecided::TooManySteps);
        }
        let value = |signal: &str| values.iter().find(|it| it.0 == signal).map(|it| it.1);
        let letter = self.stepper.terms.alphabet.letter_with(&self.formula, names, value);
        for _ in 0..count {
            if self.is_decided() && !self.goes_on {
                break;
            }
            self.read(letter)?;
            self.readings.take_if(|_| self.length > self.budget.max_states());
            if let Some(Readings { letters, numbers }) = &mut self.readings {
                letters.push(letter);
                for (slot, column) in numbers {
                    let number = value(self.formula.atoms.name(*slot)).and_then(Value::number);
                    column.push(number.unwrap_or(f64::NAN));
                }
            }
            self.look_ahead()?;
        }
        Ok(())
    }

    fn read(&mut self, letter: Letter) -> Decided<()> {
        match &mut self.memory {
            Memory::Record(record) => {
                self.stepper.next_step(record.live_terms().chain([&mut self.rest]));
                record.read(&self.formula, &mut self.stepper.terms, letter, self.length)?;
            }
            Memory::Letters(_) if self.length == MAX_STEPS => return Err(Undecided::TooManySteps),
            Memory::Letters(letters) => {
                self.stepper.next_step([&mut self.rest].into_iter());
                letters.push(letter);
            }
        }
        self.rest = self.stepper.terms.step(self.rest, letter)?;
        self.length += 1;
        Ok(())
    }

    fn look_ahead(&mut self) -> Decided<()> {
        if self.length >= self.look_ahead_from && self.hopeless_from.is_none() {
            match self.stepper.terms.can_finish(self.rest) {
                Ok(can_finish) => self.hopeless_from = (!can_finish).then_some(self.length),
                Err(Undecided::OutOfBudget) => self.look_ahead_from = 16 * (self.length + 1),
                Err(other) => return Err(other),
            }
        }
        Ok(())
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
        let terms = &mut self.stepper.terms;
        terms.meter.refill();
        let hopeless = self.hopeless_from.is_some() || !terms.can_finish(self.rest)?;
        let hopeless_from = || Ok(hopeless.then(|| self.hopeless_from.unwrap_or(self.length)));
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
