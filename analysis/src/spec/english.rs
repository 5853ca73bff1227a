//! Formulas in plain English: as they are written, and what is left of them after some steps.

use super::Spec;
use crate::formula::{Formula, Node, NodeId, Operator, Window};
use crate::wording::{Clock, Phrase, counted, steps};
use crate::words::{Mark, PartStatus};

/// Nobody reads past this; the rest becomes an ellipsis.
const READING_LENGTH: usize = 2_000;
/// What is left is read again on every step, so it is shorter.
const REMAINDER_LENGTH: usize = 400;

#[derive(Clone, Copy)]
struct Reader<'a> {
    formula: &'a Formula,
    clock: Clock,
    /// How each node stands after `step`. Only a node that is running reads differently.
    statuses: &'a [PartStatus],
    step: u64,
}

impl Spec {
    pub(crate) fn reading(&self) -> Phrase {
        self.reader(&[], 0).task(self.formula.root())
    }

    /// What is still to be done after `step`.
    pub(super) fn remainder(
        &self,
        statuses: &[PartStatus],
        step: u64,
        is_hopeless: bool,
    ) -> String {
        let (root, rest) = (self.formula.root(), self.reader(statuses, step));
        match statuses[root] {
            PartStatus { mark: Mark::Finished, end: Some(end), .. } => {
                format!("nothing, it finished at {}", rest.clock.step(end))
            }
            PartStatus { end: Some(end), .. } => {
                format!("nothing, it failed at {}", rest.clock.step(end))
            }
            _ if is_hopeless => rest.task(root).text("; but no continuation can do that").plain(),
            _ => rest.task(root).plain(),
        }
    }

    fn reader<'a>(&'a self, statuses: &'a [PartStatus], step: u64) -> Reader<'a> {
        Reader { formula: &self.formula, clock: self.clock(), statuses, step }
    }
}

impl Reader<'_> {
    /// The step on which a node started, if it is running.
    fn start(self, id: NodeId) -> Option<u64> {
        self.statuses.get(id).filter(|status| status.mark == Mark::Running)?.start
    }

    /// The steps that are left of `time`, for a node that is running.
    fn left(self, id: NodeId, time: u64) -> Option<u64> {
        self.start(id).map(|start| (start + time).saturating_sub(self.step))
    }

    fn task(self, id: NodeId) -> Phrase {
        match self.formula.node(id) {
            Node::Hold { steps: 0, condition } => self.task(*condition),
            &Node::Hold { steps: extra, condition } => {
                let time = match (self.left(id, extra), self.clock.time(extra)) {
                    (Some(left), _) => self.for_more_steps(left),
                    (None, None) => format!(" for {}", steps(extra + 1)),
                    (None, Some(time)) => {
                        format!(" for {} ({time} from the first to the last)", steps(extra + 1))
                    }
                };
                Phrase::of("hold ").then(self.condition(condition)).text(time)
            }
            Node::Proposition(index) => {
                Phrase::default().code(self.formula.proposition_text(*index))
            }
            Node::Comparison(index) => {
                Phrase::default().code(self.formula.atoms.comparisons[*index].to_string())
            }
            Node::Constant(value) => Phrase::of(value.to_string()),
            Node::Not(operand) if self.formula.facts(*operand).boolean => {
                Phrase::of("not ").then(self.condition(*operand))
            }
            Node::Not(operand) => Phrase::of("fail to ").then(self.bracketed(*operand)),
            Node::Chain(operator, operands) => self.chain(id, *operator, operands),
            &Node::While([task, condition]) => self.with(task, condition).text(" throughout"),
            &Node::During { operands: [task, condition], from, to } => {
                let when = match self.left(id, from).zip(self.left(id, to)) {
                    None => self.period(from, to),
                    Some((_, last)) if last == 0 || from > to => return self.task(task),
                    Some((0 | 1, last)) => self.for_more_steps(last),
                    Some((first, last)) => {
                        format!(" from {first} to {} ahead", self.clock.steps(last))
                    }
                };
                self.with(task, condition).text(when)
            }
            Node::Within(index) => {
                let Window { body, deadline, .. } = self.formula.windows()[*index];
                self.before_clause(body).text(match self.left(id, deadline) {
                    Some(0) => ", all overdue".into(),
                    left => format!(", all within {}", self.clock.steps(left.unwrap_or(deadline))),
                })
            }
            Node::Window(index) => self.window(id, self.formula.windows()[*index]),
        }
    }

    fn with(self, task: NodeId, condition: NodeId) -> Phrase {
        self.before_clause(task).text(", with ").then(self.condition(condition))
    }

    fn for_more_steps(self, left: u64) -> String {
        format!(" for {}{}", counted(left, "more step"), self.clock.beside(left))
    }

    fn period(self, from: u64, to: u64) -> String {
        if from == to {
            return format!(" on {} of that", self.clock.step(to));
        }
        let times = self.clock.time(from).zip(self.clock.time(to));
        let times = times.map(|(from, to)| format!(" ({from} to {to})"));
        format!(" on steps {from} to {to}{} of that", times.unwrap_or_default())
    }

    fn window(self, id: NodeId, Window { body, opens, deadline, .. }: Window) -> Phrase {
        let task = match self.formula.node(body) {
            _ if self.formula.facts(body).boolean => {
                Phrase::of("reach ").then(self.condition(body))
            }
            Node::Hold { .. } => self.task(body),
            _ => self.bracketed(body),
        };
        let (after, deadline) = match self.left(id, opens).zip(self.left(id, deadline)) {
            Some((_, 0)) => return task.text(" (overdue)"),
            Some((opens, left)) => ((opens > 1).then(|| opens.to_string()), left),
            None => ((opens > 0).then(|| format!("{opens}{}", self.clock.beside(opens))), deadline),
        };
        let after = after.map(|opens| format!(" after {opens} and")).unwrap_or_default();
        task.text(format!("{after} within {}", self.clock.steps(deadline)))
    }

    fn chain(self, id: NodeId, operator: Operator, operands: &[NodeId]) -> Phrase {
        let (is_running, open) = (self.start(id).is_some(), self.open(id, operands));
        // A condition in a sequence has a single chance.
        let is_due = is_running
            && operator == Operator::Then
            && open.first().is_some_and(|&it| self.formula.facts(it).boolean);
        if let ([only], false) = (&open[..], is_due) {
            return self.task(*only);
        }
        let mut phrase = Phrase::default();
        for (position, &operand) in open.iter().enumerate() {
            if position > 0 {
                phrase = phrase.text(between(operator));
            }
            if phrase.length() > if is_running { REMAINDER_LENGTH } else { READING_LENGTH } {
                return phrase.text("…");
            }
            phrase = match self.formula.node(operand) {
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

    /// The operands of a chain, but for those that have ended if it is running.
    fn open(self, chain: NodeId, operands: &[NodeId]) -> Vec<NodeId> {
        let is_open = |&it: &NodeId| self.start(chain).is_none() || self.statuses[it].end.is_none();
        operands.iter().copied().filter(is_open).collect()
    }

    /// A condition takes no time, so all of it is left.
    fn condition(self, id: NodeId) -> Phrase {
        Self { statuses: &[], ..self }.operand(id)
    }

    fn operand(self, id: NodeId) -> Phrase {
        match self.formula.node(id) {
            Node::Chain(_, operands) => match self.open(id, operands)[..] {
                [only] if !self.formula.facts(only).boolean => self.operand(only),
                _ => self.bracketed(id),
            },
            _ if self.formula.is_infix(id) => self.bracketed(id),
            Node::Hold { steps: 0, condition } => self.operand(*condition),
            _ => self.task(id),
        }
    }

    /// Clauses follow one another without brackets, as they do in the text.
    fn before_clause(self, task: NodeId) -> Phrase {
        match self.formula.node(task) {
            Node::While(_) | Node::During { .. } | Node::Within(_) => self.task(task),
            _ => self.operand(task),
        }
    }

    fn bracketed(self, id: NodeId) -> Phrase {
        Phrase::of("(").then(self.task(id)).text(")")
    }
}

/// The words between two operands.
fn between(operator: Operator) -> &'static str {
    match operator {
        Operator::Then => ", then ",
        Operator::And => " and ",
        Operator::Or => " or ",
        Operator::Implies => ", ",
    }
}
