//! Follows a word while it arrives, past a missed deadline, and tells which windows are running.
//!
//! Each step is answered by the evaluator from a [`Record`], whose size depends on the formula
//! alone, so following takes time linear in the word.

use std::sync::Arc;

use twtl_syntax::word::Value;

use super::verdict::Stepper;
use super::window_history::Record;
use super::{Evaluator, Monitor, Outcome, UNBOUNDED, Verdict};
use crate::automata::{Deadlines, Term, Terms};
use crate::budget::{Budget, Decided, Undecided};
use crate::formula::{Formula, Node, NodeId};

pub(crate) struct Follower {
    formula: Arc<Formula>,
    pub(crate) monitor: Monitor,
    stepper: Stepper,
    /// What remains of φ(∞).
    unhurried: Term,
    record: Record,
    /// Where windows nest, the deadlines inside one decide when it ends. This record keeps them,
    /// for as long as they can be met.
    written: Option<Record>,
    is_flat: bool,
    length: u64,
    look_ahead_from: u64,
    is_over: bool,
}

/// The relaxable deadlines after a step, but for those inside a window.
#[derive(Default)]
pub(crate) struct Underway {
    /// Each with its start.
    pub(crate) running: Vec<(usize, u64)>,
    /// On this very step.
    pub(crate) finished: Vec<usize>,
}

impl Follower {
    pub(crate) fn new(formula: &Arc<Formula>, budget: &Budget) -> Decided<Self> {
        let mut terms = Terms::new(formula, budget.meter());
        let is_flat = Record::is_whole_for(formula);
        let written = (!is_flat).then(|| Record::of_tasks(formula, &mut terms, Deadlines::WRITTEN));
        let mut follower = Self {
            formula: formula.clone(),
            monitor: Monitor::new(formula, budget)?.going_on(),
            unhurried: terms.compile(formula, formula.root(), Deadlines::Removed)?,
            record: Record::of_tasks(formula, &mut terms, Deadlines::Removed)?,
            written: written.transpose()?,
            stepper: Stepper::new(terms),
            is_flat,
            length: 0,
            look_ahead_from: 0,
            is_over: false,
        };
        follower.settle()?;
        Ok(follower)
    }

    /// Whether the formula has finished, if need be late, or cannot.
    pub(crate) fn is_over(&self) -> bool {
        self.is_over
    }

    /// Reads one step.
    pub(crate) fn push(&mut self, names: &[String], values: &[(&str, Value)]) -> Decided<Underway> {
        self.monitor.push(names, values, 1)?;
        self.written.take_if(|_| self.monitor.verdict() == Verdict::Violated);
        let value = |signal: &str| values.iter().find(|it| it.0 == signal).map(|it| it.1);
        let letter = self.stepper.terms.alphabet.letter_with(&self.formula, names, value);
        let written = self.written.iter_mut().flat_map(Record::live_terms);
        self.stepper
            .next_step(self.record.live_terms().chain(written).chain([&mut self.unhurried]));
        for record in self.written.iter_mut().chain([&mut self.record]) {
            record.read(&self.formula, &mut self.stepper.terms, letter, self.length)?;
        }
        self.unhurried = self.stepper.terms.step(self.unhurried, letter)?;
        self.length += 1;
        let relaxation = self.settle()?;
        let mut evaluator = self.evaluator();
        evaluator.relax(relaxation);
        let mut found = Underway::default();
        evaluator.collect_underway(self.formula.root(), 0, true, &mut found)?;
        found.running.sort_unstable();
        found.finished.sort_unstable();
        Ok(found)
    }

    fn evaluator(&self) -> Evaluator<'_> {
        let record = self.written.as_ref().unwrap_or(&self.record);
        Evaluator::replaying(&self.formula, record, self.length, &self.stepper.terms.meter)
    }

    /// Decides whether it is over, and returns the relaxation under which the run is shown.
    fn settle(&mut self) -> Decided<u64> {
        let verdict = self.monitor.verdict();
        if verdict != Verdict::Violated {
            self.is_over = verdict == Verdict::Satisfied;
            return Ok(0);
        }
        let is_monotone = self.formula.facts(self.formula.root()).monotone;
        self.is_over = self.unhurried.has_finished() || is_monotone && self.is_hopeless()?;
        // Else a relaxation between none and ∞ may finish where both fail. With nested windows no
        // record can tell, so such a run is followed to its end.
        if self.is_over || is_monotone || !self.is_flat {
            return Ok(UNBOUNDED);
        }
        let (relaxation, is_over) = self.try_each_relaxation()?;
        self.is_over = is_over;
        Ok(relaxation)
    }

    fn is_hopeless(&mut self) -> Decided<bool> {
        if self.length < self.look_ahead_from {
            return Ok(self.unhurried.has_ended());
        }
        match self.stepper.terms.can_finish(self.unhurried) {
            Err(Undecided::OutOfBudget) => {
                self.look_ahead_from = 16 * (self.length + 1);
                self.stepper.terms.meter.refill();
                Ok(false)
            }
            can_finish => Ok(!can_finish?),
        }
    }

    /// The least that finishes, or else the greatest that is open, and whether the run is over.
    fn try_each_relaxation(&self) -> Decided<(u64, bool)> {
        let (mut evaluator, mut next, mut open) = (self.evaluator(), Some(0), None);
        while let Some(k) = next {
            match evaluator.relaxed_by(k)? {
                Outcome::Finished { .. } => return Ok((k, true)),
                Outcome::Open => open = Some(k),
                Outcome::Failed { .. } => {}
            }
            let change = evaluator.next_finish.into_iter().chain(evaluator.next_open).min();
            next = change.map(|change| u64::try_from(change).unwrap_or(0).max(k + 1));
        }
        Ok((open.unwrap_or(UNBOUNDED), open.is_none()))
    }
}

impl Evaluator<'_> {
    /// `is_needed` is false inside a part that has just ended.
    fn collect_underway(
        &mut self,
        id: NodeId,
        start: u64,
        is_needed: bool,
        found: &mut Underway,
    ) -> Decided<()> {
        if !self.formula.facts(id).relaxable || start >= self.length() {
            return Ok(());
        }
        let is_open = match self.outcome(id, start)? {
            Outcome::Open if is_needed => true,
            Outcome::Finished { at, .. } if at + 1 == self.length() => false,
            _ => return Ok(()),
        };
        match self.formula.window_at(id) {
            Some(index) if is_open => found.running.push((index, start)),
            Some(index) => found.finished.push(index),
            None => {}
        }
        if !matches!(self.formula.node(id), Node::Window(_)) {
            for (operand, start, _) in self.started_operands(id, start)? {
                self.collect_underway(operand, start, is_open, found)?;
            }
        }
        Ok(())
    }
}
