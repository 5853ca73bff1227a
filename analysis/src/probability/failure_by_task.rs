//! Where runs are lost: how the chance falls as the tasks of a formula are added one by one.

use super::Solver;
use crate::budget::{Decided, unless_cancelled};
use crate::formula::{Change, Formula, Node, NodeId, Operator};

/// One task, and the chance of the formula with the tasks after it left out.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Loss {
    pub(crate) task: NodeId,
    pub(crate) chance: f64,
}

impl Solver<'_> {
    /// In the order of the text. `whole` is the chance with all tasks. Empty if the budget, which
    /// they share, does not reach.
    pub(crate) fn losses(&self, whole: f64) -> Decided<Vec<Loss>> {
        let (mut tasks, meter) = (Vec::new(), self.budget.meter());
        collect_tasks(self.formula, self.formula.root(), &mut tasks);
        let losses = tasks.iter().enumerate().map(|(index, &task)| {
            meter.spend(8 * self.formula.size())?;
            let later = tasks[index + 1..].iter().map(|&later| (later, Change::Drop));
            let chance = match self.formula.changed(&later.collect()) {
                Some(so_far) if index + 1 < tasks.len() => self.chance_of(&so_far, 0, &meter)?,
                _ => whole,
            };
            Ok(Loss { task, chance })
        });
        Ok(unless_cancelled(losses.collect::<Decided<_>>())?.unwrap_or_default())
    }
}

/// The parts that all have to finish.
fn collect_tasks(formula: &Formula, id: NodeId, tasks: &mut Vec<NodeId>) {
    match formula.node(id) {
        _ if formula.as_hold(id).is_some() => tasks.push(id),
        Node::Chain(Operator::Then | Operator::And, operands) => {
            operands.iter().for_each(|&operand| collect_tasks(formula, operand, tasks));
        }
        Node::Chain(..) | Node::Not(_) | Node::Window(_) => tasks.push(id),
        Node::Proposition(_) | Node::Comparison(_) | Node::Constant(_) | Node::Hold { .. } => {}
        // These constraints stay with the tasks that are left.
        Node::While(_) | Node::During { .. } | Node::Within(_) => {
            collect_tasks(formula, formula.operands(id)[0], tasks);
        }
    }
}
