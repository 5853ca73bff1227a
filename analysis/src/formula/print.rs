//! Formulas in mission syntax.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use super::{Formula, Node, NodeId, Operator, Proposition, slot_of};
use crate::wording::{name, shortened};

/// Long enough for any one task, short enough for a table cell or a message.
const LABEL_LENGTH: usize = 72;
/// Of what stands before `within`, which is often a whole mission.
const TASK_LENGTH: usize = 40;

/// How a mission writes the parts of a formula.
#[derive(Debug, Default)]
pub(crate) struct PartNames {
    /// Of those that are the whole of a definition.
    pub(crate) definitions: FxHashMap<NodeId, Box<str>>,
    /// The numbers that are times, by their node and their count of steps.
    pub(crate) times: FxHashMap<(NodeId, u64), Box<str>>,
}

impl PartNames {
    fn number(&self, id: NodeId, steps: u64) -> String {
        self.times.get(&(id, steps)).map_or_else(|| steps.to_string(), |time| time.to_string())
    }
}

struct Printer<'a> {
    formula: &'a Formula,
    names: &'a PartNames,
    deadlines: Option<&'a [u64]>,
    stop_after: usize,
    text: String,
}

impl Formula {
    /// The whole formula, with `deadlines` (one a window) in place of its own.
    pub(crate) fn text_with(&self, deadlines: &[u64]) -> String {
        self.print(self.root(), &PartNames::default(), Some(deadlines), usize::MAX)
    }

    pub(crate) fn proposition_text(&self, proposition: Proposition) -> String {
        name(self.atoms.name(slot_of(proposition)))
    }

    /// One part written out, cut short if it is long.
    pub(crate) fn label(&self, id: NodeId) -> String {
        self.label_with(id, &PartNames::default())
    }

    /// The `while` clause whose condition is the node `condition`.
    pub(crate) fn clause_of(&self, condition: NodeId, names: &PartNames) -> String {
        let is_its_guard =
            |&id: &NodeId| self.as_guard(id).is_some_and(|it| it.condition == condition);
        let times =
            (condition..self.size()).find(is_its_guard).map(|id| self.times_of_guard(id, names));
        format!("while {}{}", self.label_with(condition, names), times.unwrap_or_default())
    }

    fn times_of_guard(&self, id: NodeId, names: &PartNames) -> String {
        match self.node(id) {
            &Node::During { from, to, .. } => {
                format!(" during [{}, {}]", names.number(id, from), names.number(id, to))
            }
            _ => String::new(),
        }
    }

    /// Whether it needs parentheses as an operand.
    pub(crate) fn is_infix(&self, id: NodeId) -> bool {
        matches!(
            self.node(id),
            Node::Chain(..) | Node::While(_) | Node::During { .. } | Node::Within(_)
        )
    }

    /// The same with `names` in place of the parts that they stand for.
    pub(crate) fn label_with(&self, id: NodeId, names: &PartNames) -> String {
        if let (&Node::Within(index), None) = (self.node(id), names.definitions.get(&id)) {
            // Its deadline tells it from its task, so the cut falls before that.
            let window = self.windows[index];
            let task = self.print(window.body, names, None, 4 * LABEL_LENGTH);
            let task = match task.split_once(" while ") {
                _ if task.chars().count() <= TASK_LENGTH => task,
                Some((head, _)) if head.chars().count() <= TASK_LENGTH => format!("{head} …"),
                _ => shortened(&task, TASK_LENGTH),
            };
            return format!("{task} within {}", names.number(id, window.deadline));
        }
        shortened(&self.print(id, names, None, 4 * LABEL_LENGTH), LABEL_LENGTH)
    }

    fn print(
        &self,
        id: NodeId,
        names: &PartNames,
        deadlines: Option<&[u64]>,
        stop_after: usize,
    ) -> String {
        let text = String::new();
        let mut printer = Printer { formula: self, names, deadlines, stop_after, text };
        printer.node(id);
        printer.text
    }
}

impl Printer<'_> {
    fn node(&mut self, id: NodeId) {
        if let Some(name) = self.names.definitions.get(&id) {
            return self.text.push_str(name);
        }
        let formula = self.formula;
        match formula.node(id) {
            Node::Proposition(index) => self.text.push_str(&formula.proposition_text(*index)),
            Node::Comparison(index) => {
                let _ = write!(self.text, "{}", formula.atoms.comparisons[*index]);
            }
            Node::Constant(value) => self.text.push_str(if *value { "true" } else { "false" }),
            Node::Hold { steps, condition } => {
                let _ = match self.names.times.get(&(id, *steps)) {
                    Some(time) => write!(self.text, "H^{{{time}}} "),
                    None => write!(self.text, "H^{steps} "),
                };
                self.bracketed(*condition, !self.is_literal(*condition));
            }
            Node::Not(operand) => {
                self.text.push('!');
                let is_prefixed =
                    matches!(formula.node(*operand), Node::Hold { .. } | Node::Comparison(_));
                self.bracketed(*operand, is_prefixed || formula.is_infix(*operand));
            }
            Node::Chain(operator, operands) => self.chain(*operator, operands),
            Node::While([task, condition]) | Node::During { operands: [task, condition], .. } => {
                self.node(*task);
                self.text.push_str(" while ");
                // Without them, `during` would seem to be about the last operand alone.
                let is_shared = matches!(formula.node(id), Node::During { .. })
                    && matches!(formula.node(*condition), Node::Chain(Operator::And, _));
                self.bracketed(*condition, is_shared);
                self.text.push_str(&formula.times_of_guard(id, self.names));
            }
            Node::Within(index) => {
                self.node(formula.windows[*index].body);
                let _ = write!(self.text, " within {}", self.deadline(*index));
            }
            Node::Window(index) => {
                let window = formula.windows[*index];
                self.text.push('[');
                self.node(window.body);
                let _ = write!(
                    self.text,
                    "]^[{}, {}]",
                    self.names.number(id, window.opens),
                    self.deadline(*index)
                );
            }
        }
    }

    fn deadline(&self, index: usize) -> String {
        let window = self.formula.windows[index];
        self.names.number(window.node, self.deadlines.map_or(window.deadline, |all| all[index]))
    }

    fn chain(&mut self, operator: Operator, operands: &[NodeId]) {
        for (position, &operand) in operands.iter().enumerate() {
            if self.text.len() > self.stop_after {
                return;
            }
            if position > 0 {
                let _ = write!(self.text, " {} ", operator.symbol());
            }
            let shown = match self.formula.node(operand) {
                Node::Not(premise)
                    if operator == Operator::Implies && position + 1 < operands.len() =>
                {
                    *premise
                }
                _ => operand,
            };
            self.bracketed(shown, self.formula.is_infix(shown));
        }
    }

    fn bracketed(&mut self, id: NodeId, needed: bool) {
        let needed = needed && !self.names.definitions.contains_key(&id);
        if needed {
            self.text.push('(');
        }
        self.node(id);
        if needed {
            self.text.push(')');
        }
    }

    fn is_literal(&self, id: NodeId) -> bool {
        let atom = if let Node::Not(operand) = self.formula.node(id) { *operand } else { id };
        self.names.definitions.contains_key(&atom)
            || matches!(
                self.formula.node(atom),
                Node::Proposition(_) | Node::Comparison(_) | Node::Constant(_)
            )
    }
}
