//! Formulas in plain English.

use super::{Formula, Node, NodeId, Operator};
use crate::wording::steps;

/// Nobody reads past this; the rest becomes an ellipsis.
const READING_LENGTH: usize = 2_000;

struct Reader<'a> {
    formula: &'a Formula,
    show_name: fn(&str) -> String,
}

impl Formula {
    /// Only what `show_name` makes of the propositions is the user's text.
    pub(crate) fn reading(&self, show_name: fn(&str) -> String) -> String {
        Reader { formula: self, show_name }.task(self.root())
    }
}

impl Reader<'_> {
    fn task(&self, id: NodeId) -> String {
        match self.formula.node(id) {
            Node::Hold { steps: extra, condition } if *extra > 0 => {
                format!("hold {} for {}", self.operand(*condition), steps(extra + 1))
            }
            Node::Hold { condition, .. } => self.task(*condition),
            Node::Proposition(index) => {
                (self.show_name)(&self.formula.propositions[*index as usize])
            }
            Node::Constant(value) => value.to_string(),
            Node::Not(operand) if self.formula.facts(*operand).boolean => {
                format!("not {}", self.operand(*operand))
            }
            Node::Not(operand) => format!("fail to ({})", self.task(*operand)),
            Node::Chain(operator, operands) => self.chain(*operator, operands),
            Node::Window(index) => {
                let window = self.formula.windows[*index];
                let body = match self.formula.node(window.body) {
                    _ if self.formula.facts(window.body).boolean => {
                        format!("reach {}", self.operand(window.body))
                    }
                    Node::Hold { .. } => self.task(window.body),
                    _ => format!("({})", self.task(window.body)),
                };
                match window.opens {
                    0 => format!("{body} within {}", steps(window.deadline)),
                    opens => format!("{body} after {opens} and within {}", steps(window.deadline)),
                }
            }
        }
    }

    fn chain(&self, operator: Operator, operands: &[NodeId]) -> String {
        let mut text = String::new();
        for (position, &operand) in operands.iter().enumerate() {
            if position > 0 {
                text.push_str(match operator {
                    Operator::Then => ", then ",
                    Operator::And => " and ",
                    Operator::Or => " or ",
                    Operator::Implies => ", ",
                });
            }
            if text.len() > READING_LENGTH {
                text.push('…');
                break;
            }
            match self.formula.node(operand) {
                Node::Not(premise)
                    if operator == Operator::Implies && position + 1 < operands.len() =>
                {
                    text.push_str("if ");
                    text.push_str(&self.operand(*premise));
                }
                _ => text.push_str(&self.operand(operand)),
            }
        }
        text
    }

    fn operand(&self, id: NodeId) -> String {
        match self.formula.node(id) {
            Node::Chain(..) => format!("({})", self.task(id)),
            Node::Hold { steps: 0, condition } => self.operand(*condition),
            _ => self.task(id),
        }
    }
}
