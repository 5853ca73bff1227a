//! Why there is no plan: the first part that cannot be done, and what stands in its way.
//!
//! Each statement is proven by searching for a run of the formula with parts left out or eased.

use rustc_hash::FxHashMap;
use twtl_syntax::model::StateId;

use super::itinerary::{self, Proven};
use super::product::Product;
use super::zones::{Aim, NO_LIMIT, Planner};
use super::{Path, within_budget};
use crate::budget::{Budget, Decided, Meter};
use crate::formula::{Change, Formula, Node, NodeId, Operator};
use crate::model::System;

/// Conjuncts are tried in all pairs up to this many; more are thinned out one by one.
const PAIRED_CONJUNCTS: usize = 12;

/// More alternatives than this are not each given a cause.
const EXPLAINED_ALTERNATIVES: usize = 3;

#[derive(Clone, Debug)]
pub(crate) struct Infeasibility {
    /// One part, or several conjuncts that cannot all be done.
    pub(crate) parts: Vec<NodeId>,
    pub(crate) cause: Cause,
}

#[derive(Clone, Debug)]
pub(crate) enum Cause {
    /// No state has this condition.
    NoState(NodeId),
    /// No route leads to this condition from where the tasks before end, such as in `after`.
    Unreachable { condition: NodeId, after: Option<StateId> },
    /// Every route breaks one of these conditions of a `while`.
    Breaks(Vec<NodeId>),
    /// It could be done if runs could wait.
    CannotStay,
    /// It could be done in a window, which on one run takes `steps`.
    NeedsWindow { steps: u64 },
    /// It cannot be done, nor any of its alternatives.
    Alternatives(Vec<Infeasibility>),
    /// It cannot be done, for no simpler reason.
    Impossible,
    /// There would be a plan if alternatives and attempts could be picked freely.
    WrongOneFinishesFirst,
    /// The budget ran out before anything was proven.
    Unknown,
}

/// The formula up to the part in question.
#[derive(Clone)]
struct Prefix<'a> {
    formula: &'a Formula,
    system: &'a System,
    meter: Meter,
    changes: FxHashMap<NodeId, Change>,
    /// The conditions of the `while`s around the part.
    conditions: Vec<NodeId>,
}

/// `formula` is known to have no plan.
pub(super) fn find(formula: &Formula, system: &System, budget: &Budget) -> Decided<Infeasibility> {
    let (changes, conditions) = (FxHashMap::default(), Vec::new());
    let prefix = Prefix { formula, system, meter: budget.meter(), changes, conditions };
    let whole = |cause| Infeasibility { parts: vec![formula.root()], cause };
    let found = || match !formula.facts(formula.root()).monotone && prefix.can([])? {
        true => Ok(whole(Cause::WrongOneFinishesFirst)),
        false => prefix.clone().narrow(formula.root()),
    };
    Ok(within_budget(found())?.unwrap_or(whole(Cause::Unknown)))
}

/// A run that finishes if it may pick its alternatives and take any time. Without one, none
/// finishes under any relaxation.
pub(super) fn any_run(formula: &Formula, system: &System, meter: Meter) -> Decided<Option<Path>> {
    let (product, graph) = Product::new(formula, system, meter);
    match itinerary::any(&product, &graph)? {
        Proven::Plan(path) => Ok(Some(path)),
        Proven::NoPlan => Ok(None),
        Proven::Nothing { .. } => {
            let mut planner = Planner::new(product, &graph)?;
            planner.free_route(Aim::Any)?.map(|route| planner.path(&route, NO_LIMIT)).transpose()
        }
    }
}

fn dropping(parts: &[NodeId]) -> impl Iterator<Item = (NodeId, Change)> {
    parts.iter().map(|&part| (part, Change::Drop))
}

impl Prefix<'_> {
    /// A run with the further `changes`, unless they leave nothing to do.
    fn run(
        &self,
        changes: impl IntoIterator<Item = (NodeId, Change)>,
        system: &System,
    ) -> Decided<Option<Path>> {
        let mut all = self.changes.clone();
        all.extend(changes);
        self.meter.spend(4 * self.formula.size() + self.system.model().state_count() / 16)?;
        let Some(formula) = self.formula.changed(&all) else { return Ok(None) };
        any_run(&formula, system, self.meter.clone())
    }

    fn can(&self, changes: impl IntoIterator<Item = (NodeId, Change)>) -> Decided<bool> {
        Ok(self.run(changes, self.system)?.is_some())
    }

    /// What comes before `id` can be done, nothing comes after it, and with it nothing can.
    fn narrow(mut self, id: NodeId) -> Decided<Infeasibility> {
        let formula = self.formula;
        let alone = |cause| Infeasibility { parts: vec![id], cause };
        let body = if let Node::Window(index) = formula.node(id) {
            formula.windows()[*index].body
        } else {
            id
        };
        if let Some((_, condition)) = formula.as_hold(body) {
            return self.cause_of_task(id, condition).map(alone);
        }
        let parts = match formula.node(id) {
            Node::Window(index) if formula.windows()[*index].relaxable => return self.narrow(body),
            Node::Within(_) if formula.facts(id).relaxable => {
                return self.narrow(formula.operands(id)[0]);
            }
            Node::While([task, condition]) | Node::During { operands: [task, condition], .. } => {
                self.conditions.push(*condition);
                return self.narrow(*task);
            }
            Node::Chain(Operator::Then, tasks) => {
                let first = self.first_undoable(tasks)?;
                self.changes.extend(dropping(&tasks[first + 1..]));
                return self.narrow(tasks[first]);
            }
            Node::Chain(Operator::And, conjuncts) => self.conflict(conjuncts)?,
            Node::Chain(Operator::Or, alternatives)
                if alternatives.len() <= EXPLAINED_ALTERNATIVES =>
            {
                let each =
                    alternatives.iter().map(|&one| self.keeping(alternatives, &[one]).narrow(one));
                let cause = Cause::Alternatives(each.collect::<Decided<_>>()?);
                return Ok(alone(cause));
            }
            _ => return Ok(alone(self.blocking_constraint()?.unwrap_or(Cause::Impossible))),
        };
        let prefix = self.keeping(formula.operands(id), &parts);
        match parts[..] {
            [only] => prefix.narrow(only),
            _ => Ok(Infeasibility {
                cause: prefix.blocking_constraint()?.unwrap_or(Cause::Impossible),
                parts,
            }),
        }
    }

    fn keeping(&self, operands: &[NodeId], kept: &[NodeId]) -> Self {
        let mut prefix = self.clone();
        prefix.changes.extend(dropping(operands).filter(|(operand, _)| !kept.contains(operand)));
        prefix
    }

    fn first_undoable(&self, tasks: &[NodeId]) -> Decided<usize> {
        let (mut least, mut undoable) = (0, tasks.len() - 1);
        while least < undoable {
            let middle = least.midpoint(undoable);
            match self.can(dropping(&tasks[middle + 1..]))? {
                true => least = middle + 1,
                false => undoable = middle,
            }
        }
        Ok(undoable)
    }

    /// Conjuncts that cannot all be done, but can without any one of them.
    fn conflict(&self, conjuncts: &[NodeId]) -> Decided<Vec<NodeId>> {
        let paired = if conjuncts.len() <= PAIRED_CONJUNCTS { conjuncts } else { &[] };
        let pairs = (0..paired.len())
            .flat_map(|second| (0..second).map(move |first| vec![paired[first], paired[second]]));
        for few in conjuncts.iter().map(|&one| vec![one]).chain(pairs) {
            if !self.keeping(conjuncts, &few).can([])? {
                return Ok(few);
            }
        }
        let mut needed = conjuncts.to_vec();
        for spared in (0..needed.len()).rev() {
            if !self.keeping(conjuncts, &needed).can(dropping(&needed[spared..=spared]))? {
                needed.remove(spared);
            }
        }
        Ok(needed)
    }

    /// A `while`, or the lack of waiting, if lifting just that would do.
    fn blocking_constraint(&self) -> Decided<Option<Cause>> {
        if !self.conditions.is_empty() && self.can(dropping(&self.conditions))? {
            return self.broken(None).map(Some);
        }
        Ok((!self.system.waiting && self.run([], &self.system.with_waiting())?.is_some())
            .then_some(Cause::CannotStay))
    }

    /// The innermost condition that is in the way by itself, or else all of them.
    fn broken(&self, change: Option<(NodeId, Change)>) -> Decided<Cause> {
        for &condition in self.conditions.iter().rev() {
            if self.can(dropping(&[condition]).chain(change))? {
                return Ok(Cause::Breaks(vec![condition]));
            }
        }
        Ok(Cause::Breaks(self.conditions.clone()))
    }

    /// `task` is a hold of `condition`, bare or in a window.
    fn cause_of_task(&self, task: NodeId, condition: NodeId) -> Decided<Cause> {
        let (product, graph) = Product::new(self.formula, self.system, self.meter.clone());
        let has_it = product.terms.alphabet.truths(self.formula, condition);
        if !self.formula.holds(condition, &[])
            && !graph.letters.iter().any(|letter| has_it[letter.index() as usize])
        {
            return Ok(Cause::NoState(condition));
        }
        // A window would let a hold that keeps the robot out of somewhere begin whenever it suits.
        let wants_window =
            self.formula.as_hold(task).is_some() && !self.formula.holds(condition, &[]);
        let (reach, window) = ((task, Change::Reach(condition)), (task, Change::Window));
        if let Some(cause) = self.blocking_constraint()? {
            return Ok(cause);
        }
        let before = self.run(dropping(&[task]), self.system)?;
        if !self.can(dropping(&self.conditions).chain([reach]))? {
            return Ok(Cause::Unreachable {
                condition,
                after: before.map(|path| path.last_stop().1),
            });
        }
        if !self.can([reach])? {
            return self.broken(Some(reach));
        }
        let start = before.map_or(0, |path| path.last_step + 1);
        Ok(match self.run([window], &self.system.with_waiting())? {
            Some(path) if wants_window => {
                Cause::NeedsWindow { steps: path.last_step.saturating_sub(start) }
            }
            _ => Cause::Impossible,
        })
    }
}
