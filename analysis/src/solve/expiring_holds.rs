//! Holds that keep a plan out of somewhere only for a while, which it then enters.

use super::Path;
use super::product::{Graph, Product};
use crate::budget::Decided;
use crate::formula::{Formula, Node, NodeId, Operator, Slot, slot_of};

/// A hold of negated propositions that runs out before the tasks beside it are done.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ExpiringHold {
    pub(crate) hold: NodeId,
    /// The `&` that it is an operand of.
    pub(crate) parent: NodeId,
    /// The same, or the outermost `&` that this is part of.
    pub(crate) conjunction: NodeId,
    pub(crate) last_step: u64,
    /// The first later step on which the plan enters what it forbade.
    pub(crate) entry: u64,
}

pub(super) fn find(product: &Product, graph: &Graph, path: &Path) -> Decided<Vec<ExpiringHold>> {
    let formula = product.formula;
    if !(0..formula.size()).any(|id| forbids(formula, id).is_some()) {
        return Ok(Vec::new());
    }
    product.evaluate(graph, path, |evaluator| {
        evaluator.least_relaxed()?;
        let mut found = Vec::new();
        let mut pending = vec![(formula.root(), 0, path.last_step, None)];
        while let Some((id, start, finish, around)) = pending.pop() {
            let around = match formula.node(id) {
                Node::Chain(Operator::And, _) => around.or(Some((id, finish))),
                Node::While(_) => around,
                _ => None,
            };
            for (operand, start, last_step) in evaluator.finished_through(id, start)? {
                if let (Some(condition), Some((conjunction, end)), Node::Chain(..)) =
                    (forbids(formula, operand), around, formula.node(id))
                {
                    let entry =
                        entry(product, graph, path, condition, conjunction, last_step + 1..=end);
                    found.extend(entry.map(|entry| ExpiringHold {
                        hold: operand,
                        parent: id,
                        conjunction,
                        last_step,
                        entry,
                    }));
                } else if !formula.facts(operand).boolean {
                    pending.push((operand, start, last_step, around));
                }
            }
        }
        found.sort_by_key(|expiring| expiring.hold);
        Ok(found)
    })
}

/// The first of `steps` without `condition`. To enter what a task beside it asks for is no
/// accident: `[A]^[0, 9] & H^4 !A` means "not yet".
fn entry(
    product: &Product,
    graph: &Graph,
    path: &Path,
    condition: NodeId,
    conjunction: NodeId,
    steps: std::ops::RangeInclusive<u64>,
) -> Option<u64> {
    let formula = product.formula;
    let wanted = asked_for(formula, conjunction);
    if wanted.is_empty() {
        return None;
    }
    let mut visits = path.visits().filter(|(step, _)| steps.contains(step));
    let entered = visits.find(|&(_, state)| {
        let labels = product.terms.alphabet.set(graph.letters[state as usize]).iter();
        let unwanted: Vec<_> = labels
            .copied()
            .filter(|label| wanted.binary_search(&slot_of(*label)).is_err())
            .collect();
        !formula.holds(condition, &unwanted)
    });
    entered.map(|(step, _)| step)
}

/// The condition of a hold in which every proposition is negated.
fn forbids(formula: &Formula, id: NodeId) -> Option<NodeId> {
    let Node::Hold { condition, .. } = *formula.node(id) else { return None };
    let only_negated = formula.holds(condition, &[]) && asked_for(formula, condition).is_empty();
    only_negated.then_some(condition)
}

/// The propositions and signals below `id` that stand under an even number of negations, in order.
fn asked_for(formula: &Formula, id: NodeId) -> Vec<Slot> {
    let (mut found, mut pending) = (Vec::new(), vec![(id, true)]);
    while let Some((id, plain)) = pending.pop() {
        match *formula.node(id) {
            Node::Proposition(proposition) if plain => found.push(slot_of(proposition)),
            Node::Comparison(index) if plain => found.push(formula.atoms.compared(index).0),
            Node::Not(operand) => pending.push((operand, !plain)),
            _ => pending.extend(formula.operands(id).iter().map(|&operand| (operand, plain))),
        }
    }
    found.sort_unstable();
    found
}
