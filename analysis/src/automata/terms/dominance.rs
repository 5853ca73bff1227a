//! When one term makes another needless.

use super::Kind;
use crate::automata::{Term, Terms};

impl Terms {
    /// Whether `better` is `worse` with more time left, in places where more time cannot move a
    /// finish. It then finishes wherever `worse` does, on the same step and no more late.
    ///
    /// The same step matters because a `*` starts what follows right after it. So this does not
    /// look inside `Or` or `Attempts`, where more time lets another part finish sooner, nor inside
    /// `Not`, where more time makes the whole finish later or not at all.
    pub(crate) fn covers(&self, better: Term, worse: Term) -> bool {
        if better == worse {
            return true;
        }
        match (self.kind(better), self.kind(worse)) {
            (Kind::Within(more, x), Kind::Within(less, y))
            | (Kind::OnTime(more, x), Kind::OnTime(less, y)) => more >= less && self.covers(x, y),
            (Kind::Then(x, next), Kind::Then(y, same))
            | (Kind::Before(x, next), Kind::Before(y, same)) => next == same && self.covers(x, y),
            (Kind::Tagged(window, x), Kind::Tagged(same, y)) => window == same && self.covers(x, y),
            (Kind::While(condition, x), Kind::While(same, y)) => {
                condition == same && self.covers(x, y)
            }
            (Kind::And(x1, x2), Kind::And(y1, y2)) => self.covers(x1, y1) && self.covers(x2, y2),
            (Kind::Late(x), Kind::Late(y)) => self.covers(x, y),
            _ => false,
        }
    }

    /// Adds `attempt` to a window's list, which keeps only those that may finish first.
    pub(crate) fn add_attempt(&mut self, attempt: Term, list: Term) -> Term {
        if self.is_doomed(attempt) {
            return list;
        }
        let mut before = Vec::new();
        let mut rest = list;
        while let Kind::Attempts(other, others) = self.kind(rest) {
            if self.outlasts(other, attempt) {
                return list;
            }
            if !self.outlasts(attempt, other) {
                if self.rank(attempt) < self.rank(other) {
                    break;
                }
                before.push(other);
            }
            rest = others;
        }
        // Like attempts stand together, so this is where a twin of `attempt` would be.
        let peers = before
            .iter()
            .rev()
            .take_while(|&&other| self.rank(other) == self.rank(attempt))
            .count();
        before.push(attempt);
        let first_peer = before.len() - peers - 1;
        before[first_peer..].sort_unstable();
        before
            .into_iter()
            .rev()
            .fold(rest, |others, first| self.intern(Kind::Attempts(first, others)))
    }

    fn outlasts(&self, attempt: Term, other: Term) -> bool {
        match (self.kind(attempt), self.kind(other)) {
            (Kind::Hold(condition, fewer), Kind::Hold(same, more)) => {
                condition == same && fewer <= more
            }
            (Kind::While(condition, x), Kind::While(same, y)) => {
                condition == same && self.outlasts(x, y)
            }
            _ => self.covers(attempt, other),
        }
    }

    /// Oldest attempts first, so that a list's tail is a list that has been stepped before.
    fn rank(&self, attempt: Term) -> (u64, u32) {
        (self.entry(attempt).earliest.done, self.shape(attempt))
    }
}
