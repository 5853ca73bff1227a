//! What is left of a formula, in the words of its reading.

use crate::formula::{Node, NodeId, Operator};
use crate::spec::Spec;
use crate::spec::english::{Reader, between};
use crate::wording::{Phrase, counted};
use crate::words::{Mark, Status};

/// It is read again on every step, so it is shorter than a reading.
const LENGTH: usize = 400;

struct RemainderReader<'a> {
    reader: Reader<'a>,
    statuses: &'a [Status],
    step: u64,
}

pub(super) fn in_english(spec: &Spec, statuses: &[Status], step: u64, is_hopeless: bool) -> String {
    let (root, clock) = (spec.formula.root(), spec.clock());
    let rest = RemainderReader { reader: Reader { formula: &spec.formula, clock }, statuses, step };
    match statuses[root] {
        Status { mark: Mark::Finished, end: Some(end), .. } => {
            format!("nothing, it finished at {}", clock.step(end))
        }
        Status { end: Some(end), .. } => format!("nothing, it failed at {}", clock.step(end)),
        _ if is_hopeless => rest.task(root).text("; but no continuation can do that").plain(),
        _ => rest.task(root).plain(),
    }
}

impl RemainderReader<'_> {
    fn task(&self, id: NodeId) -> Phrase {
        let Status { mark: Mark::Running, start: Some(start), .. } = self.statuses[id] else {
            return self.reader.task(id);
        };
        match self.reader.formula.node(id) {
            Node::Proposition(_) | Node::Comparison(_) | Node::Constant(_) => self.reader.task(id),
            Node::Hold { steps, condition } => {
                let left = start + steps - self.step;
                let time = format!(
                    " for {}{}",
                    counted(left, "more step"),
                    self.reader.clock.beside(left)
                );
                Phrase::of("hold ").then(self.reader.operand(*condition)).text(time)
            }
            Node::Not(operand) => Phrase::of("fail to ").then(self.bracketed(*operand)),
            Node::Chain(operator, operands) => self.chain(*operator, operands),
            Node::While([task, condition]) => self
                .before_clause(*task)
                .text(", with ")
                .then(self.reader.operand(*condition))
                .text(" throughout"),
            &Node::During { operands: [task, condition], from, to } => {
                let [first, last] = [from, to].map(|time| (start + time).saturating_sub(self.step));
                let when = match first {
                    _ if last == 0 || from > to => return self.task(task),
                    0 | 1 => {
                        format!(
                            " for {}{}",
                            counted(last, "more step"),
                            self.reader.clock.beside(last)
                        )
                    }
                    _ => format!(" from {first} to {} ahead", self.reader.clock.steps(last)),
                };
                self.before_clause(task)
                    .text(", with ")
                    .then(self.reader.operand(condition))
                    .text(when)
            }
            Node::Within(index) => {
                let window = self.reader.formula.windows()[*index];
                self.before_clause(window.body).text(
                    match (start + window.deadline).saturating_sub(self.step) {
                        0 => ", all overdue".into(),
                        left => format!(", all within {}", self.reader.clock.steps(left)),
                    },
                )
            }
            Node::Window(index) => self.window(*index, start),
        }
    }

    fn before_clause(&self, task: NodeId) -> Phrase {
        match self.reader.formula.node(task) {
            Node::While(_) | Node::During { .. } | Node::Within(_) => self.task(task),
            _ => self.operand(task),
        }
    }

    fn window(&self, index: usize, start: u64) -> Phrase {
        let formula = self.reader.formula;
        let window = formula.windows()[index];
        let body = match formula.node(window.body) {
            _ if formula.facts(window.body).boolean => {
                Phrase::of("reach ").then(self.reader.operand(window.body))
            }
            Node::Hold { .. } => self.task(window.body),
            _ => self.bracketed(window.body),
        };
        let [opens, left] =
            [window.opens, window.deadline].map(|time| (start + time).saturating_sub(self.step));
        body.text(match opens {
            _ if left == 0 => " (overdue)".into(),
            0 | 1 => format!(" within {}", self.reader.clock.steps(left)),
            _ => format!(" after {opens} and within {}", self.reader.clock.steps(left)),
        })
    }

    fn chain(&self, operator: Operator, operands: &[NodeId]) -> Phrase {
        let mut phrase = Phrase::default();
        let open: Vec<_> = self.unended(operands).collect();
        let formula = self.reader.formula;
        // A condition in a sequence has a single chance.
        let is_due =
            operator == Operator::Then && open.first().is_some_and(|&it| formula.facts(it).boolean);
        if let ([only], false) = (&open[..], is_due) {
            return self.task(*only);
        }
        for (position, &operand) in open.iter().enumerate() {
            if position > 0 {
                phrase = phrase.text(between(operator));
            }
            if phrase.length() > LENGTH {
                return phrase.text("…");
            }
            phrase = match formula.node(operand) {
                Node::Not(premise)
                    if operator == Operator::Implies && position + 1 < open.len() =>
                {
                    phrase.text("if ").then(self.operand(*premise))
                }
                _ if is_due && position == 0 => {
                    phrase.then(self.operand(operand)).text(" on the next step")
                }
                _ => phrase.then(self.operand(operand)),
            };
        }
        phrase
    }

    fn unended(&self, operands: &[NodeId]) -> impl Iterator<Item = NodeId> {
        operands.iter().copied().filter(|&operand| self.statuses[operand].end.is_none())
    }

    fn operand(&self, id: NodeId) -> Phrase {
        match self.reader.formula.node(id) {
            _ if self.statuses[id].mark != Mark::Running => self.reader.operand(id),
            Node::Chain(_, operands) => match self.unended(operands).collect::<Vec<_>>()[..] {
                [only] if !self.reader.formula.facts(only).boolean => self.operand(only),
                _ => self.bracketed(id),
            },
            Node::While(_) | Node::During { .. } | Node::Within(_) => self.bracketed(id),
            _ => self.task(id),
        }
    }

    fn bracketed(&self, id: NodeId) -> Phrase {
        Phrase::of("(").then(self.task(id)).text(")")
    }
}
