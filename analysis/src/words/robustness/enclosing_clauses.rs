//! What the `while`s and `within`s around a task demand of it, in steps of the word.

use std::ops::Range;

use crate::automata::{Deadlines, Term, Terms};
use crate::budget::Decided;
use crate::formula::{Formula, NodeId};

#[derive(Clone)]
pub(super) struct Scope {
    /// The first step that a task can no longer read.
    pub(super) end: usize,
    /// Conditions, with the steps on which they must hold.
    guards: Vec<(Term, Range<usize>)>,
}

impl Scope {
    pub(super) fn of_word(length: usize) -> Self {
        Self { end: length, guards: Vec::new() }
    }

    /// Inside a `while` or `within` that starts on step `start`. A `while` without `during` demands
    /// the same of later starts.
    pub(super) fn inside(
        &self,
        formula: &Formula,
        terms: &mut Terms,
        clause: NodeId,
        start: usize,
    ) -> Decided<Self> {
        let at = |offset: u64| (start as u64 + offset).min(self.end as u64) as usize;
        let mut inner = self.clone();
        if let Some(guard) = formula.as_guard(clause) {
            let condition = terms.compile(formula, guard.condition, Deadlines::WRITTEN)?;
            inner.guards.push((condition, at(guard.from)..at(guard.to + 1)));
        }
        if let Some(index) = formula.window_at(clause) {
            inner.end = at(formula.windows()[index].deadline + 1);
        }
        Ok(inner)
    }

    pub(super) fn has_guards(&self) -> bool {
        !self.guards.is_empty()
    }

    /// What must hold on `step`, and the next step on which that may be something else.
    pub(super) fn guard_on(&self, step: usize, terms: &mut Terms) -> (Term, usize) {
        let active = self.guards.iter().filter(|(_, steps)| steps.contains(&step));
        let conditions: Vec<_> = active.map(|guard| guard.0).collect();
        let borders = self.guards.iter().flat_map(|(_, steps)| [steps.start, steps.end]);
        (terms.all(&conditions), borders.filter(|&it| it > step).min().unwrap_or(usize::MAX))
    }
}
