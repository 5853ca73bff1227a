//! How an outcome came about: which windows took part, and which part is to blame.

use std::ops::Range;

use super::{Evaluator, Outcome};
use crate::budget::Decided;
use crate::formula::{Node, NodeId, Operator};

/// When a window started and, if it did, finished.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Span {
    pub(crate) start: u64,
    pub(crate) finish: Option<u64>,
}

impl Evaluator<'_> {
    /// The span of each relaxable window that took part in the last outcome.
    pub(crate) fn spans(&mut self) -> Decided<Vec<Option<Span>>> {
        let mut spans = vec![None; self.formula.windows().len()];
        self.collect_spans(self.formula.root(), 0, &mut spans)?;
        Ok(spans)
    }

    fn collect_spans(&mut self, id: NodeId, start: u64, spans: &mut [Option<Span>]) -> Decided<()> {
        let formula = self.formula;
        if !formula.facts(id).relaxable || start >= self.length() {
            return Ok(());
        }
        let outcome = self.outcome(id, start)?;
        let finish = if let Outcome::Finished { at, .. } = outcome { Some(at) } else { None };
        if let Some(index) = formula.window_at(id) {
            spans[index] = Some(Span { start, finish });
        }
        if let Node::Window(index) = *formula.node(id) {
            if let (Some(_), Some(attempt)) = (finish, self.best_attempt(index, start)?) {
                self.collect_spans(formula.windows()[index].body, attempt.start, spans)?;
            }
            return Ok(());
        }
        let chooses = finish.is_some()
            && matches!(formula.node(id), Node::Chain(Operator::Or | Operator::Implies, _));
        for (operand, start, ending) in self.started_operands(id, start)? {
            if !chooses {
                self.collect_spans(operand, start, spans)?;
            } else if ending == outcome {
                return self.collect_spans(operand, start, spans);
            }
        }
        Ok(())
    }

    /// Each part that was started, but for those inside a window, with the steps that it read.
    pub(crate) fn steps_of_parts(&mut self) -> Decided<Vec<(NodeId, Range<u64>)>> {
        let root = self.formula.root();
        let (mut pending, mut parts) = (vec![(root, 0, self.outcome(root, 0)?)], Vec::new());
        while let Some((id, start, outcome)) = pending.pop() {
            parts.push((id, start..self.end_of(outcome)));
            if !matches!(self.formula.node(id), Node::Window(_)) {
                pending.extend(self.started_operands(id, start)?);
            }
        }
        Ok(parts)
    }

    /// The operands through which `id` finished from `start`, each with its start and finish.
    pub(crate) fn finished_through(
        &mut self,
        id: NodeId,
        start: u64,
    ) -> Decided<Vec<(NodeId, u64, u64)>> {
        let (formula, outcome) = (self.formula, self.outcome(id, start)?);
        let mut operands = match formula.node(id) {
            Node::Proposition(_)
            | Node::Comparison(_)
            | Node::Constant(_)
            | Node::Hold { .. }
            | Node::Not(_) => Vec::new(),
            Node::Window(index) => {
                let (body, attempt) =
                    (formula.windows()[*index].body, self.best_attempt(*index, start)?);
                return Ok(Vec::from_iter(
                    attempt.map(|attempt| (body, attempt.start, attempt.at)),
                ));
            }
            Node::Chain(..) | Node::While(_) | Node::During { .. } | Node::Within(_) => {
                self.started_operands(id, start)?
            }
        };
        if let Node::Chain(Operator::Or | Operator::Implies, _) = formula.node(id) {
            operands = Vec::from_iter(operands.into_iter().find(|&(.., ending)| ending == outcome));
        }
        let finished = operands.into_iter().filter_map(|(operand, start, ending)| match ending {
            Outcome::Finished { at, .. } => Some((operand, start, at)),
            Outcome::Failed { .. } | Outcome::Open => None,
        });
        Ok(finished.collect())
    }

    /// The smallest part to blame when the last outcome was no finish, and the step it started on.
    pub(super) fn failed_part(&mut self) -> Decided<(NodeId, u64)> {
        let (mut id, mut start) = (self.formula.root(), 0);
        loop {
            let opaque = self.formula.facts(id).boolean || !self.knows_operand_outcomes(id);
            if !opaque && let Some(task) = self.ended_by_its_task(id, start)? {
                id = task;
                continue;
            }
            if opaque
                || !matches!(self.formula.node(id), Node::Chain(Operator::Then | Operator::And, _))
            {
                return Ok((id, start));
            }
            let outcome = self.outcome(id, start)?;
            let operands = self.started_operands(id, start)?;
            let mut alike = operands.into_iter().filter(|&(.., ending)| ending == outcome);
            match (alike.next(), alike.next()) {
                // Of several open conjuncts, none is to blame alone.
                (Some(blamed), second) if second.is_none() || outcome != Outcome::Open => {
                    (id, start, _) = blamed
                }
                _ => return Ok((id, start)),
            }
        }
    }

    /// The task of a `while` or a `within`, if it has ended and the clause had no part in that.
    fn ended_by_its_task(&mut self, id: NodeId, start: u64) -> Decided<Option<NodeId>> {
        let guard = self.formula.as_guard(id);
        if guard.is_none() && !matches!(self.formula.node(id), Node::Within(_)) {
            return Ok(None);
        }
        let task = self.formula.operands(id)[0];
        let outcome = self.outcome(task, start)?;
        let is_its_own = match guard {
            Some(guard) => self.breach(guard, start, outcome).is_none(),
            None => self.outcome(id, start)? == outcome,
        };
        Ok((outcome != Outcome::Open && is_its_own).then_some(task))
    }

    /// Each operand of a chain that got to start, with its start and outcome.
    pub(super) fn started_operands(
        &mut self,
        id: NodeId,
        mut start: u64,
    ) -> Decided<Vec<(NodeId, u64, Outcome)>> {
        let in_sequence = matches!(self.formula.node(id), Node::Chain(Operator::Then, _));
        let mut started = Vec::new();
        for &operand in self.formula.operands(id) {
            let outcome = self.outcome(operand, start)?;
            started.push((operand, start, outcome));
            match outcome {
                _ if !in_sequence => {}
                Outcome::Finished { at, .. } => start = at + 1,
                _ => break,
            }
        }
        Ok(started)
    }
}
