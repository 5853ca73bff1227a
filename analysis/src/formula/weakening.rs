//! A formula with some parts left out or eased, to find out what stands in its way.

use rustc_hash::FxHashMap;

use super::{Formula, Node, NodeId, Window};

#[derive(Clone, Copy)]
pub(crate) enum Change {
    /// Leaves out an operand of a chain, or the condition of a `while`.
    Drop,
    /// Puts the part in a window.
    Window,
    /// Replaces it by a window for one step with this condition.
    Reach(NodeId),
}

impl Formula {
    /// `None` if nothing is left. The new windows are relaxable and have the deadline 0.
    pub(crate) fn changed(&self, changes: &FxHashMap<NodeId, Change>) -> Option<Self> {
        let mut copy = self.clone();
        copy.nodes.clear();
        copy.facts.clear();
        copy.windows.clear();
        self.copy(self.root(), changes, &mut copy).map(|_| copy)
    }

    fn copy(
        &self,
        id: NodeId,
        changes: &FxHashMap<NodeId, Change>,
        into: &mut Self,
    ) -> Option<NodeId> {
        let body = match changes.get(&id) {
            None => return self.copy_operator(id, changes, into),
            Some(Change::Drop) => return None,
            Some(Change::Window) => self.copy_operator(id, changes, into)?,
            Some(Change::Reach(condition)) => self.copy_operator(*condition, changes, into)?,
        };
        Some(into.push_window(Window { body, relaxable: true, ..Window::default() }))
    }

    fn copy_operator(
        &self,
        id: NodeId,
        changes: &FxHashMap<NodeId, Change>,
        into: &mut Self,
    ) -> Option<NodeId> {
        let mut copy = |operand| self.copy(operand, changes, into);
        let node = match self.node(id) {
            leaf @ (Node::Proposition(_) | Node::Comparison(_) | Node::Constant(_)) => leaf.clone(),
            Node::Hold { steps, condition } => {
                Node::Hold { steps: *steps, condition: copy(*condition)? }
            }
            Node::Not(operand) => Node::Not(copy(*operand)?),
            Node::While([task, condition]) => match (copy(*task)?, copy(*condition)) {
                (task, None) => return Some(task),
                (task, Some(condition)) => Node::While([task, condition]),
            },
            &Node::During { operands: [task, condition], from, to } => {
                match (copy(task)?, copy(condition)) {
                    (task, None) => return Some(task),
                    (task, Some(condition)) => {
                        Node::During { operands: [task, condition], from, to }
                    }
                }
            }
            Node::Window(index) | Node::Within(index) => {
                let window = self.windows[*index];
                let body = copy(window.body)?;
                return Some(into.push_window(Window { body, ..window }));
            }
            Node::Chain(operator, operands) => {
                let kept: Box<[_]> = operands.iter().copied().filter_map(copy).collect();
                if kept.len() < 2 {
                    return kept.first().copied();
                }
                Node::Chain(*operator, kept)
            }
        };
        Some(into.push(node))
    }
}
