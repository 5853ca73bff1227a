//! What a monitor remembers in place of the word.
//!
//! A task is a relaxable window, a largest part that has no relaxable deadline, or the condition of
//! a `while` around one. A `within` is none, since its outcome follows from that of its task. If no
//! relaxable deadline stands inside a window, the step on which a task ends does not depend on the
//! relaxation. So it is enough to follow each task from every step on which some relaxation could
//! start it, and their number depends on the formula alone.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::Outcome;
use crate::automata::{Deadlines, Letter, Term, Terms};
use crate::budget::Decided;
use crate::formula::{Formula, NO_WINDOW, Node, NodeId, Operator};

#[derive(Clone, Default)]
pub(super) struct Record {
    /// Each task's initial term, and the part of the formula that may start when it finishes.
    tasks: FxHashMap<NodeId, (Term, Option<NodeId>)>,
    running: Vec<(NodeId, u64, Term)>,
    outcomes: FxHashMap<(NodeId, u64), Outcome>,
}

/// What a [`Record`] has read. An outcome that is not open is a step, and how the task ended on it.
#[derive(Serialize, Deserialize)]
pub(super) struct SavedRecord {
    running: Vec<(NodeId, u64, Term)>,
    ended: Vec<((NodeId, u64), u64, Term)>,
}

impl Record {
    /// `None` where relaxable windows nest.
    pub(super) fn new(formula: &Formula, terms: &mut Terms) -> Decided<Option<Self>> {
        let is_whole = Self::is_whole_for(formula);
        is_whole.then(|| Self::of_tasks(formula, terms, Deadlines::Removed)).transpose()
    }

    /// Whether one record tells the outcome under every relaxation.
    pub(super) fn is_whole_for(formula: &Formula) -> bool {
        let mut windows =
            formula.windows().iter().filter(|it| matches!(formula.node(it.node), Node::Window(_)));
        !windows.any(|window| formula.facts(window.body).relaxable)
    }

    /// The tasks are the outermost windows, and all of them run with these `deadlines`.
    pub(super) fn of_tasks(
        formula: &Formula,
        terms: &mut Terms,
        deadlines: Deadlines,
    ) -> Decided<Self> {
        let mut record = Self::default();
        let mut pending = vec![(formula.root(), None)];
        while let Some((id, next)) = pending.pop() {
            match formula.node(id) {
                Node::Chain(operator, operands) if formula.facts(id).relaxable => {
                    let following = |position| {
                        operands.get(position + 1).copied().filter(|_| *operator == Operator::Then)
                    };
                    pending.extend(
                        operands
                            .iter()
                            .enumerate()
                            .map(|(position, &operand)| (operand, following(position).or(next))),
                    );
                }
                _ if formula.facts(id).relaxable
                    && let Some(guard) = formula.as_guard(id) =>
                {
                    pending.push((guard.task, next));
                    record.tasks.insert(guard.condition, (terms.kept(formula, guard)?, None));
                }
                Node::Within(index) if formula.facts(id).relaxable => {
                    pending.push((formula.windows()[*index].body, next))
                }
                _ => {
                    record.tasks.insert(id, (terms.compile(formula, id, deadlines)?, next));
                }
            }
        }
        record.start(formula, formula.root(), 0);
        Ok(record)
    }

    fn start(&mut self, formula: &Formula, id: NodeId, step: u64) {
        match (self.tasks.get(&id), formula.node(id)) {
            (Some(&(term, _)), _) => {
                if self.outcomes.insert((id, step), Outcome::Open).is_none() {
                    self.running.push((id, step, term));
                }
            }
            (None, Node::Chain(Operator::Then, operands)) => self.start(formula, operands[0], step),
            (None, _) => {
                formula.operands(id).iter().for_each(|&operand| self.start(formula, operand, step))
            }
        }
    }

    pub(super) fn read(
        &mut self,
        formula: &Formula,
        terms: &mut Terms,
        letter: Letter,
        at: u64,
    ) -> Decided<()> {
        for (_, _, term) in &mut self.running {
            terms.meter.spend(32)?;
            *term = terms.step(*term, letter)?;
        }
        let ended: Vec<_> = self.running.extract_if(.., |(_, _, term)| term.has_ended()).collect();
        for (id, start, term) in ended {
            self.outcomes.insert((id, start), outcome_of(term, at));
            if let (true, Some(next)) = (term.has_finished(), self.tasks[&id].1) {
                self.start(formula, next, at + 1);
            }
        }
        Ok(())
    }

    pub(super) fn save(&self) -> SavedRecord {
        let ended = self.outcomes.iter().filter_map(|(&task, outcome)| match *outcome {
            Outcome::Finished { at, .. } => Some((task, at, Term::DONE)),
            Outcome::Failed { at } => Some((task, at, Term::FAILED)),
            Outcome::Open => None,
        });
        SavedRecord { running: self.running.clone(), ended: ended.collect() }
    }

    pub(super) fn restore(&mut self, SavedRecord { running, ended }: SavedRecord) {
        let open = running.iter().map(|&(id, start, _)| ((id, start), Outcome::Open));
        let ended = ended.into_iter().map(|(task, at, term)| (task, outcome_of(term, at)));
        self.outcomes = open.chain(ended).collect();
        self.running = running;
    }

    pub(super) fn live_terms(&mut self) -> impl Iterator<Item = &mut Term> {
        self.running.iter_mut().map(|(_, _, term)| term)
    }

    /// For a window, as if it had no deadline.
    pub(super) fn outcome(&self, task: NodeId, start: u64) -> Outcome {
        self.outcomes.get(&(task, start)).copied().unwrap_or(Outcome::Open)
    }
}

fn outcome_of(ended: Term, at: u64) -> Outcome {
    if ended.has_finished() {
        Outcome::Finished { at, lateness: NO_WINDOW }
    } else {
        Outcome::Failed { at }
    }
}
