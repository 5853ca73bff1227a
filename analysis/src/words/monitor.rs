//! Judges a word while it arrives.

use std::sync::Arc;

use super::record::Record;
use super::verdict::{Stepper, judge};
use super::{Evaluator, Judgement, Steps};
use crate::automata::{Deadlines, Letter, Term, Terms};
use crate::budget::{Budget, Decided, Undecided};
use crate::formula::Formula;
use crate::limits::MAX_STEPS;

enum Memory {
    Record(Record),
    /// Nested windows need the steps themselves, but never more than the formula's time bound.
    Letters(Vec<Letter>),
}

/// Reads one step at a time and tells as soon as the verdict is certain.
pub(crate) struct Monitor {
    formula: Arc<Formula>,
    stepper: Stepper,
    rest: Term,
    memory: Memory,
    length: u64,
    /// Looking ahead waits for this step after it has once run out of budget.
    look_ahead_from: u64,
    hopeless: bool,
}

impl Monitor {
    pub(crate) fn new(formula: &Arc<Formula>, budget: &Budget) -> Decided<Self> {
        let mut terms = Terms::new(formula, budget.meter());
        let rest = terms.compile(formula, formula.root(), Deadlines::WRITTEN)?;
        let memory =
            Record::new(formula, &mut terms)?.map_or(Memory::Letters(Vec::new()), Memory::Record);
        let stepper = Stepper::new(terms);
        let mut monitor = Self {
            formula: formula.clone(),
            stepper,
            rest,
            memory,
            length: 0,
            look_ahead_from: 0,
            hopeless: false,
        };
        monitor.look_ahead()?;
        Ok(monitor)
    }

    /// Whether no further step can change the verdict.
    pub(crate) fn is_decided(&self) -> bool {
        self.hopeless || self.rest.has_ended()
    }

    /// Reads `count` steps on which just `names` hold, but none once the verdict is certain.
    pub(crate) fn push(
        &mut self,
        names: impl IntoIterator<Item = impl AsRef<str>>,
        count: u64,
    ) -> Decided<()> {
        if count > MAX_STEPS {
            return Err(Undecided::TooManySteps);
        }
        let letter = self.stepper.terms.alphabet.letter_named(names);
        for _ in 0..count {
            if self.is_decided() {
                break;
            }
            self.read(letter)?;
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
        if self.length >= self.look_ahead_from {
            match self.stepper.terms.can_finish(self.rest) {
                Ok(can_finish) => self.hopeless = !can_finish,
                Err(Undecided::OutOfBudget) => self.look_ahead_from = 16 * (self.length + 1),
                Err(other) => return Err(other),
            }
        }
        Ok(())
    }

    /// The judgement of the steps read so far.
    pub(crate) fn judgement(&mut self) -> Decided<Judgement> {
        let terms = &mut self.stepper.terms;
        terms.meter.refill();
        let hopeless = self.hopeless || !terms.can_finish(self.rest)?;
        let hopeless_from = || Ok(hopeless.then_some(self.length));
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
