//! Which windows of a live run are running, and whether a late run can still finish.
//!
//! Each step is answered by the evaluator from a [`Record`], whose size depends on the formula
//! alone, so following takes time linear in the word.

use super::{Memory, Monitor, Rest};
use crate::automata::{Deadlines, Terms};
use crate::budget::Decided;
use crate::formula::{Formula, Node, NodeId};
use crate::words::window_history::Record;
use crate::words::{Evaluator, Outcome, UNBOUNDED};

#[derive(Clone)]
pub(super) struct WindowTracker {
    /// What remains of φ(∞).
    pub(super) relaxed: Rest,
    /// Where windows nest, the monitor has no record. The first of these follows the outermost
    /// windows without deadlines. The deadlines inside one decide when it ends, so a second keeps
    /// them for as long as they can be met.
    pub(super) outermost: Vec<Record>,
    /// The one under which the run is shown.
    relaxation: u64,
    /// A violated run has finished late, or cannot.
    pub(super) is_over: bool,
}

/// The relaxable deadlines after a step, but for those inside a window.
#[derive(Default)]
pub(crate) struct WindowProgress {
    /// Each with its start.
    pub(crate) running: Vec<(usize, u64)>,
    /// On this very step.
    pub(crate) finished: Vec<usize>,
}

impl WindowTracker {
    pub(super) fn new(formula: &Formula, terms: &mut Terms) -> Decided<Self> {
        let mut outermost = Vec::new();
        if !Record::is_whole_for(formula) {
            for deadlines in [Deadlines::Removed, Deadlines::WRITTEN] {
                outermost.push(Record::of_tasks(formula, terms, deadlines)?);
            }
        }
        let relaxed = Rest::of(formula, terms, Deadlines::Removed)?;
        Ok(Self { relaxed, outermost, relaxation: 0, is_over: false })
    }
}

impl Monitor {
    pub(super) fn window_progress(&self) -> Decided<WindowProgress> {
        let mut found = WindowProgress::default();
        if let Some((tracker, mut evaluator)) = self.tracker.as_ref().zip(self.replay()) {
            evaluator.relax(tracker.relaxation);
            evaluator.collect_underway(self.formula.root(), 0, Relevance::Awaited, &mut found)?;
            found.running.sort_unstable();
            found.finished.sort_unstable();
        }
        Ok(found)
    }

    fn replay(&self) -> Option<Evaluator<'_>> {
        let record = match &self.memory {
            Memory::Record(record) => record,
            Memory::Letters(_) => self.tracker.as_ref()?.outermost.last()?,
        };
        Some(Evaluator::replaying(&self.formula, record, self.length, &self.stepper.terms.meter))
    }

    /// Decides whether a violated run is over, and under which relaxation it is shown.
    pub(super) fn follow_late_run(&mut self) -> Decided<()> {
        let Some(tracker) = &mut self.tracker else { return Ok(()) };
        tracker.outermost.truncate(1);
        let is_monotone = self.formula.facts(self.formula.root()).monotone;
        if is_monotone {
            tracker.relaxed.look_ahead(&mut self.stepper.terms, self.length)?;
        }
        let is_over =
            tracker.relaxed.term.has_finished() || is_monotone && tracker.relaxed.is_decided();
        // Else a relaxation between none and ∞ may finish where both fail. With nested windows no
        // record can tell, so such a run is followed to its end.
        let may_lie_between = !is_over && !is_monotone && tracker.outermost.is_empty();
        let found = match may_lie_between.then(|| self.replay()).flatten() {
            Some(mut evaluator) => evaluator.try_each_relaxation()?,
            None => (UNBOUNDED, is_over),
        };
        self.tracker.iter_mut().for_each(|it| (it.relaxation, it.is_over) = found);
        Ok(())
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Relevance {
    Awaited,
    /// A part around it has just ended.
    Dropped,
}

impl Evaluator<'_> {
    /// The least that finishes, or else the greatest that is open, and whether the run is over.
    fn try_each_relaxation(&mut self) -> Decided<(u64, bool)> {
        let (mut next, mut open) = (Some(0), None);
        while let Some(k) = next {
            match self.relaxed_by(k)? {
                Outcome::Finished { .. } => return Ok((k, true)),
                Outcome::Open => open = Some(k),
                Outcome::Failed { .. } => {}
            }
            let change = self.next_finish.into_iter().chain(self.next_open).min();
            next = change.map(|change| u64::try_from(change).unwrap_or(0).max(k + 1));
        }
        Ok((open.unwrap_or(UNBOUNDED), open.is_none()))
    }

    fn collect_underway(
        &mut self,
        id: NodeId,
        start: u64,
        relevance: Relevance,
        found: &mut WindowProgress,
    ) -> Decided<()> {
        if !self.formula.facts(id).relaxable || start >= self.length() {
            return Ok(());
        }
        let is_open = match self.outcome(id, start)? {
            Outcome::Open if relevance == Relevance::Awaited => true,
            Outcome::Finished { at, .. } if at + 1 == self.length() => false,
            _ => return Ok(()),
        };
        match self.formula.window_at(id) {
            Some(index) if is_open => found.running.push((index, start)),
            Some(index) => found.finished.push(index),
            None => {}
        }
        if !matches!(self.formula.node(id), Node::Window(_)) {
            let relevance = if is_open { Relevance::Awaited } else { Relevance::Dropped };
            for (operand, start, _) in self.started_operands(id, start)? {
                self.collect_underway(operand, start, relevance, found)?;
            }
        }
        Ok(())
    }
}
