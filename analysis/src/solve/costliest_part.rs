//! The part of a formula that most likely used up the budget of a search.

use crate::formula::{Formula, Node, NodeId, Operator};

/// A part that multiplies the states of a search by less than this is not blamed.
const LEAST_FACTOR: u64 = 16;

#[derive(Clone, Copy, Debug)]
pub(crate) enum CostliestPart {
    /// A conjunction of so many tasks, any subset of which can be done.
    Orders(NodeId, usize),
    /// A choice, or a window around others, in which every value of every clock counts.
    FirstFinish(NodeId),
    /// A window whose attempts are told apart by how far each has got.
    Attempts(NodeId),
    /// The formula is simple, and the model large for the budget.
    Model,
}

impl CostliestPart {
    /// For a search that may pick alternatives and attempts freely.
    pub(super) fn of_free_search(formula: &Formula) -> Self {
        // By node, how many stages of progress it has before it is done. Operands come first.
        let (mut stages, mut worst) = (Vec::<u64>::new(), (LEAST_FACTOR - 1, Self::Model));
        for id in 0..formula.size() {
            let operands = formula.operands(id).iter().map(|&operand| stages[operand]);
            let sum = operands.clone().fold(0, u64::saturating_add);
            let (own, candidate) = match *formula.node(id) {
                Node::Chain(Operator::And, _) => {
                    let all = operands
                        .clone()
                        .fold(1, |all: u64, it| all.saturating_mul(it.saturating_add(1)));
                    let tasks = operands.filter(|&stages| stages > 0).count();
                    (all - 1, (tasks > 1).then_some((all, Self::Orders(id, tasks))))
                }
                Node::Window(index) => {
                    let body = formula.facts(formula.windows()[index].body);
                    let factor = (!body.relaxable).then_some(body.bounds.bound);
                    (sum.max(1), factor.map(|factor| (factor, Self::Attempts(id))))
                }
                _ => (sum, None),
            };
            stages.push(own);
            worst = candidate.filter(|candidate| candidate.0 >= worst.0).unwrap_or(worst);
        }
        worst.1
    }

    /// For a search in which the alternative or attempt that finishes first counts.
    pub(super) fn of_real_search(formula: &Formula) -> Self {
        let innermost = (0..formula.size()).find(|&id| !formula.facts(id).rigid);
        innermost.map_or_else(|| Self::of_free_search(formula), Self::FirstFinish)
    }
}
