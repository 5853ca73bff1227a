//! What a planner may know of a term: what it needs in order to finish, and its running counters.

use super::diagram::Diagram;
use super::terms::{Kind, NEVER};
use super::{Term, Terms};

/// What must happen for a term to finish, and not late. It may need more than this says.
#[derive(Clone, Copy)]
pub(crate) enum Obligation {
    /// The condition holds on the next step, and on so many more.
    Hold(Diagram, u64),
    /// It finishes on the step where this counter runs out.
    Timeout(u64),
    Both(Term, Term),
    Either(Term, Term),
    Then(Term, Term),
    /// It finishes with this part, which starts on the next step or on a later one.
    Attempt(Term),
    /// A window around a hold that has begun. The term is that [`Obligation::Attempt`].
    Holding(Term),
    /// It finishes with this part, by the step where the counter runs out.
    Deadline(u64, Term),
    /// It finishes with this part.
    Part(Term),
    Unknown,
}

/// A number in a term that goes down by one on each step.
#[derive(Clone, Copy)]
pub(crate) struct Counter {
    pub(crate) left: u64,
    pub(crate) role: CounterRole,
    /// How many deadlines stand around it.
    pub(crate) nesting: u64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum CounterRole {
    Hold,
    /// If it runs out, the whole term fails or is late. It has no other effect.
    Deadline,
    /// The same, in an alternative that a search has yet to pick.
    UnpickedDeadline,
    /// A deadline in a choice or a negation, where running out may help.
    InnerDeadline,
}

impl Terms {
    pub(crate) fn obligation(&self, term: Term) -> Obligation {
        match self.kind(term) {
            Kind::Ended => Obligation::Unknown,
            Kind::Hold(condition, left) => Obligation::Hold(condition, left),
            Kind::Not(x) => match self.kind(x) {
                Kind::Within(left, task) if self.entry(task).earliest.fail == NEVER => {
                    Obligation::Timeout(left)
                }
                _ => Obligation::Unknown,
            },
            Kind::And(x, y) => Obligation::Both(x, y),
            Kind::Attempts(_, others) if self.attempts_a_hold(others) => {
                Obligation::Holding(others)
            }
            Kind::Or(x, y) | Kind::Pick(x, y) | Kind::Attempts(x, y) => Obligation::Either(x, y),
            Kind::Then(x, y) => Obligation::Then(x, y),
            Kind::Eventually(x) | Kind::Sometime(x) => Obligation::Attempt(x),
            Kind::Within(left, x) | Kind::OnTime(left, x) => Obligation::Deadline(left, x),
            Kind::Before(x, _) | Kind::While(_, x) | Kind::Late(x) | Kind::Tagged(_, x) => {
                Obligation::Part(x)
            }
        }
    }

    fn attempts_a_hold(&self, term: Term) -> bool {
        matches!(self.kind(term), Kind::Eventually(body) if matches!(self.kind(body), Kind::Hold(..)))
    }

    /// It takes at least so many steps, the next one included.
    pub(crate) fn fewest_steps(&self, term: Term) -> u64 {
        self.entry(term).earliest.done.saturating_add(1)
    }

    /// `term` with other values for its running counters, from left to right. Those in a list of
    /// attempts are left alone, since their values decide which attempts the list keeps.
    pub(crate) fn map_counters(
        &mut self,
        term: Term,
        change: &mut impl FnMut(Counter) -> u64,
    ) -> Term {
        self.map_counters_below(term, CounterRole::Deadline, 0, change)
    }

    fn map_counters_below(
        &mut self,
        term: Term,
        role: CounterRole,
        nesting: u64,
        change: &mut impl FnMut(Counter) -> u64,
    ) -> Term {
        let (old, inner) = (self.kind(term), CounterRole::InnerDeadline);
        let mut own = |left, role| change(Counter { left, role, nesting });
        let (kind, role, nesting) = match old {
            Kind::Ended | Kind::Eventually(_) | Kind::Attempts(..) | Kind::Sometime(_) => {
                return term;
            }
            Kind::Pick(..) => (old, CounterRole::UnpickedDeadline, nesting),
            Kind::Hold(condition, left) => {
                (Kind::Hold(condition, own(left, CounterRole::Hold)), role, nesting)
            }
            Kind::Within(left, x) => (Kind::Within(own(left, role), x), role, nesting + 1),
            Kind::OnTime(left, x) => (Kind::OnTime(own(left, role), x), role, nesting + 1),
            Kind::Not(_) | Kind::Or(..) => (old, inner, nesting),
            Kind::And(..)
            | Kind::Then(..)
            | Kind::Before(..)
            | Kind::While(..)
            | Kind::Late(_)
            | Kind::Tagged(..) => (old, role, nesting),
        };
        let kind = match kind {
            Kind::Before(task, rival) => Kind::Before(
                self.map_counters_below(task, role, nesting, change),
                self.map_counters_below(rival, inner, nesting, change),
            ),
            _ => kind.map_active(|part| self.map_counters_below(part, role, nesting, change)),
        };
        if kind == old { term } else { self.intern(kind) }
    }
}
