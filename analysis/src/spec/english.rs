//! Formulas in plain English.

use super::Spec;
use crate::formula::{Formula, Node, NodeId, Operator};
use crate::wording::{Clock, Phrase, steps};

/// Nobody reads past this; the rest becomes an ellipsis.
const READING_LENGTH: usize = 2_000;

pub(super) struct Reader<'a> {
    pub(super) formula: &'a Formula,
    pub(super) clock: Clock,
}

impl Spec {
    pub(crate) fn reading(&self) -> Phrase {
        Reader { formula: &self.formula, clock: self.clock() }.task(self.formula.root())
    }
}

impl Reader<'_> {
    pub(super) fn task(&self, id: NodeId) -> Phrase {
        match self.formula.node(id) {
            Node::Hold { steps: extra, condition } if *extra > 0 => {
                Phrase::of("hold ")
                    .then(self.operand(*condition))
                    .text(format!(" for {}", steps(extra + 1)))
                    .text(self.clock.time(*extra).map_or(String::new(), |time| {
                        format!(" ({time} from the first to the last)")
                    }))
            }
            Node::Hold { condition, .. } => self.task(*condition),
            Node::Proposition(index) => {
                Phrase::default().code(self.formula.proposition_text(*index))
            }
            Node::Comparison(index) => {
                Phrase::default().code(self.formula.atoms.comparisons[*index].to_string())
            }
            Node::Constant(value) => Phrase::of(value.to_string()),
            Node::Not(operand) if self.formula.facts(*operand).boolean => {
                Phrase::of("not ").then(self.operand(*operand))
            }
            Node::Not(operand) => Phrase::of("fail to ").then(self.bracketed(*operand)),
            Node::Chain(operator, operands) => self.chain(*operator, operands),
            Node::While([task, condition]) => self
                .before_clause(*task)
                .text(", with ")
                .then(self.operand(*condition))
                .text(" throughout"),
            &Node::During { operands: [task, condition], from, to } => {
                self.before_clause(task).text(", with ").then(self.operand(condition)).text(
                    if from == to {
                        format!(" on {} of that", self.clock.step(to))
                    } else {
                        let times = self.clock.time(from).zip(self.clock.time(to));
                        let times = times.map(|(from, to)| format!(" ({from} to {to})"));
                        format!(" on steps {from} to {to}{} of that", times.unwrap_or_default())
                    },
                )
            }
            Node::Within(index) => {
                let window = self.formula.windows()[*index];
                self.before_clause(window.body)
                    .text(format!(", all within {}", self.clock.steps(window.deadline)))
            }
            Node::Window(index) => {
                let window = self.formula.windows()[*index];
                let body = match self.formula.node(window.body) {
                    _ if self.formula.facts(window.body).boolean => {
                        Phrase::of("reach ").then(self.operand(window.body))
                    }
                    Node::Hold { .. } => self.task(window.body),
                    _ => self.bracketed(window.body),
                };
                body.text(match window.opens {
                    0 => format!(" within {}", self.clock.steps(window.deadline)),
                    opens => format!(
                        " after {opens}{} and within {}",
                        self.clock.beside(opens),
                        self.clock.steps(window.deadline)
                    ),
                })
            }
        }
    }

    fn chain(&self, operator: Operator, operands: &[NodeId]) -> Phrase {
        let mut phrase = Phrase::default();
        for (position, &operand) in operands.iter().enumerate() {
            if position > 0 {
                phrase = phrase.text(between(operator));
            }
            if phrase.length() > READING_LENGTH {
                return phrase.text("…");
            }
            phrase = match self.formula.node(operand) {
                Node::Not(premise)
                    if operator == Operator::Implies && position + 1 < operands.len() =>
                {
                    phrase.text("if ").then(self.operand(*premise))
                }
                _ => phrase.then(self.operand(operand)),
            };
        }
        phrase
    }

    pub(super) fn operand(&self, id: NodeId) -> Phrase {
        match self.formula.node(id) {
            _ if self.formula.is_infix(id) => self.bracketed(id),
            Node::Hold { steps: 0, condition } => self.operand(*condition),
            _ => self.task(id),
        }
    }

    /// Clauses follow one another without brackets, as they do in the text.
    fn before_clause(&self, task: NodeId) -> Phrase {
        match self.formula.node(task) {
            Node::While(_) | Node::During { .. } | Node::Within(_) => self.task(task),
            _ => self.operand(task),
        }
    }

    fn bracketed(&self, id: NodeId) -> Phrase {
        Phrase::of("(").then(self.task(id)).text(")")
    }
}

/// The words between two operands.
pub(super) fn between(operator: Operator) -> &'static str {
    match operator {
        Operator::Then => ", then ",
        Operator::And => " and ",
        Operator::Or => " or ",
        Operator::Implies => ", ",
    }
}
