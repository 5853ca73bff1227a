//! How each part of a formula stands after a step of a recorded word.
//!
//! No outcome depends on the steps after it. So the outcome on a prefix is that on the whole word
//! if it comes within the prefix, and open otherwise, and one evaluator serves every step.

use std::fmt;
use std::ops::Range;

use serde::Serialize;

use super::verdict::hopeless_from;
use super::{Evaluator, Outcome, Steps};
use crate::budget::{Budget, Decided, Meter, unless_cancelled};
use crate::formula::{Formula, Guard, NO_WINDOW, Node, NodeId, Operator};

/// How a part of a formula stands once a step has been read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Mark {
    /// It has not started, and still may.
    Waiting,
    /// It has started, and has neither finished nor failed.
    Running,
    /// It has finished, on this step or before.
    Finished,
    /// It has failed, on this step or before.
    Failed,
    /// What it is part of has ended without it.
    Dropped,
}

#[derive(Clone, Copy)]
pub(crate) struct PartStatus {
    pub(crate) mark: Mark,
    pub(crate) start: Option<u64>,
    /// The step on which it finished or failed.
    pub(crate) end: Option<u64>,
}

/// The last step that a part gets to read.
#[derive(Clone, Copy)]
struct Horizon {
    step: u64,
    /// Something around the part ended there.
    is_final: bool,
}

/// Attempts of one window that are known to have ended by a step.
#[derive(Clone, Default)]
struct Ended {
    starts: Range<u64>,
    by: u64,
}

/// Steps may be asked for in any order. In rising order, each costs about the size of the formula.
pub(crate) struct PartTracker<'a> {
    evaluator: Evaluator<'a>,
    meter: Meter,
    /// Of each node, the start that was last asked for, with its outcome on the whole word.
    outcomes: Vec<Option<(u64, Outcome)>>,
    ended: Vec<Ended>,
    statuses: Vec<PartStatus>,
}

impl<'a> PartTracker<'a> {
    /// The relaxation to follow a word under, and if none lets it finish, the length from which it
    /// cannot be saved. The marks do not need that, so its search may give up.
    pub(crate) fn relaxation_to_follow(
        formula: &Formula,
        steps: &Steps,
        budget: &Budget,
    ) -> Decided<(u64, Option<u64>)> {
        Ok(match Evaluator::new(formula, steps, &budget.meter()).least_relaxed()? {
            Some(finish) => (finish.relaxation.max(0).unsigned_abs(), None),
            None => (0, unless_cancelled(hopeless_from(formula, steps, budget))?.ok().flatten()),
        })
    }

    /// For φ(`relaxation`). Each step has the whole budget.
    pub(crate) fn new(
        formula: &'a Formula,
        steps: &'a Steps,
        relaxation: u64,
        budget: &Budget,
    ) -> Self {
        let meter = budget.meter();
        let mut evaluator = Evaluator::new(formula, steps, &meter);
        evaluator.relax(relaxation);
        Self {
            evaluator,
            meter,
            outcomes: vec![None; formula.size()],
            ended: vec![Ended::default(); formula.windows().len()],
            statuses: vec![
                PartStatus { mark: Mark::Waiting, start: None, end: None };
                formula.size()
            ],
        }
    }

    /// By node. A hold or a condition is one part, so the entries of nodes inside it mean nothing.
    pub(crate) fn after(&mut self, step: u64) -> Decided<&[PartStatus]> {
        self.meter.refill();
        self.meter.tick()?;
        self.mark(self.evaluator.formula.root(), Some(0), Horizon { step, is_final: false })?;
        Ok(&self.statuses)
    }

    fn mark(&mut self, id: NodeId, start: Option<u64>, around: Horizon) -> Decided<Outcome> {
        let formula = self.evaluator.formula;
        let start = start.filter(|&start| start <= around.step);
        let outcome = start.map_or(Ok(Outcome::Open), |at| self.outcome(id, at, around.step))?;
        let own = status(start, outcome, around);
        self.statuses[id] = own;
        let horizon = own.end.map_or(around, |step| Horizon { step, is_final: true });
        match formula.node(id) {
            // A premise is a part of its own, although its negation may be a condition.
            &Node::Not(operand) => {
                self.mark(operand, start, horizon)?;
            }
            _ if formula.as_hold(id).is_some() => {}
            Node::Proposition(_) | Node::Comparison(_) | Node::Constant(_) | Node::Hold { .. } => {}
            Node::Chain(Operator::Then, operands) => {
                let mut next = start;
                for &operand in operands {
                    next = match self.mark(operand, next, horizon)? {
                        Outcome::Finished { at, .. } => Some(at + 1),
                        Outcome::Failed { .. } | Outcome::Open => None,
                    };
                }
            }
            Node::Chain(_, operands) => {
                for &operand in operands {
                    self.mark(operand, start, horizon)?;
                }
            }
            &Node::Window(index) => {
                let attempt = start.map(|start| self.shown_attempt(index, start, horizon.step));
                self.mark(formula.windows()[index].body, attempt.transpose()?, horizon)?;
            }
            &Node::Within(index) => {
                self.mark(formula.windows()[index].body, start, horizon)?;
            }
            Node::While(_) | Node::During { .. } => {
                let guard = formula.as_guard(id).expect("both are guards");
                self.mark(guard.task, start, horizon)?;
                self.statuses[guard.condition] = self.condition(guard, start, outcome, horizon);
            }
        }
        Ok(outcome)
    }

    /// The condition of a guard that started on `start` runs on the steps on which it counts.
    fn condition(
        &mut self,
        guard: Guard,
        start: Option<u64>,
        whole: Outcome,
        horizon: Horizon,
    ) -> PartStatus {
        let Some(start) =
            start.filter(|start| start + guard.from <= horizon.step.min(start + guard.to))
        else {
            return status(None, Outcome::Open, horizon);
        };
        let breach = match whole {
            Outcome::Failed { .. } => self.evaluator.breach(guard, start, whole),
            Outcome::Finished { .. } | Outcome::Open => None,
        };
        let kept = match (breach, whole) {
            (Some(at), _) => Outcome::Failed { at },
            _ if start + guard.to <= horizon.step => {
                Outcome::Finished { at: start + guard.to, lateness: NO_WINDOW }
            }
            (None, Outcome::Finished { .. }) => whole,
            (None, Outcome::Failed { .. } | Outcome::Open) => Outcome::Open,
        };
        status(Some(start + guard.from), kept, horizon)
    }

    /// The outcome on the word up to and with `step`.
    fn outcome(&mut self, id: NodeId, start: u64, step: u64) -> Decided<Outcome> {
        let whole = match self.outcomes[id] {
            Some((known, outcome)) if known == start => outcome,
            _ => self.evaluator.outcome(id, start)?,
        };
        self.outcomes[id] = Some((start, whole));
        Ok(match whole {
            Outcome::Finished { at, .. } | Outcome::Failed { at } if at > step => Outcome::Open,
            _ => whole,
        })
    }

    /// The start of the attempt that finished a window, or else of the oldest one under way after
    /// `step`, or else of the next one.
    fn shown_attempt(&mut self, index: usize, start: u64, step: u64) -> Decided<u64> {
        let formula = self.evaluator.formula;
        let window = formula.windows()[index];
        if let Outcome::Finished { .. } = self.outcome(window.node, start, step)?
            && let Some(attempt) = self.evaluator.best_attempt(index, start)?
        {
            return Ok(attempt.start);
        }
        let first = start + window.opens;
        let Ended { starts, by } = self.ended[index].clone();
        let is_known = by <= step && (starts.start..=starts.end).contains(&first);
        // A leading window is asked about from two starts in turn, so the earlier one is kept.
        let (from, mut oldest) = if is_known { (starts.start, starts.end) } else { (first, first) };
        while oldest <= step && self.outcome(window.body, oldest, step)? != Outcome::Open {
            oldest += 1;
        }
        self.ended[index] = Ended { starts: from..oldest, by: step };
        // Attempts that wait for the same first task are equally far, and the last has most time.
        match self.evaluator.leading_window(window.body) {
            Some(leader) if oldest <= step => {
                let awaited = self.shown_attempt(leader, oldest, step)?;
                Ok((awaited - formula.windows()[leader].opens).min(step))
            }
            _ => Ok(oldest),
        }
    }
}

fn status(start: Option<u64>, outcome: Outcome, horizon: Horizon) -> PartStatus {
    let (mark, end) = match outcome {
        Outcome::Finished { at, .. } => (Mark::Finished, Some(at)),
        Outcome::Failed { at } => (Mark::Failed, Some(at)),
        Outcome::Open if horizon.is_final => (Mark::Dropped, None),
        Outcome::Open if start.is_some() => (Mark::Running, None),
        Outcome::Open => (Mark::Waiting, None),
    };
    PartStatus { mark, start, end }
}

impl fmt::Display for Mark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Waiting => "waiting",
            Self::Running => "running",
            Self::Finished => "finished",
            Self::Failed => "failed",
            Self::Dropped => "dropped",
        })
    }
}
