//! For a search that only asks whether a term finishes, and may choose among some letters.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::Kind;
use super::step::Reading;
use crate::automata::{Letter, Term, Terms};
use crate::budget::Decided;

impl Terms {
    /// Adds to `found` the successors of `term` on the letters in which each slot has a rank from
    /// that in `low` to that in `high`. Those letters are not enumerated.
    pub(crate) fn successors_between(
        &mut self,
        term: Term,
        [low, high]: [Letter; 2],
        found: &mut Vec<Term>,
        scratch: &mut Vec<u32>,
    ) -> Decided<()> {
        let edges = self.successors(term, Reading::Between(low, high))?;
        self.diagrams.leaves(edges, scratch);
        found.extend(scratch.iter().map(|&leaf| Term(leaf)));
        self.meter.spend(2 * scratch.len())
    }

    /// Whether its structure shows that `term` cannot finish within so many steps.
    pub(crate) fn needs_more_than(&self, term: Term, steps: u64) -> bool {
        !term.has_finished() && self.entry(term).earliest.done >= steps
    }

    /// Whether `better` finishes on every word that finishes `worse`, on the same step or sooner.
    /// Nothing follows either, so unlike [`Terms::covers`] this may count a hold that is further on,
    /// and look inside a choice.
    pub(crate) fn leads(&self, better: Term, worse: Term) -> bool {
        match (self.kind(better), self.kind(worse)) {
            _ if better == worse => true,
            (Kind::Hold(condition, fewer), Kind::Hold(same, more)) => {
                condition == same && fewer <= more
            }
            (Kind::Within(more, x), Kind::Within(less, y)) => more >= less && self.leads(x, y),
            (Kind::While(condition, x), Kind::While(same, y)) => {
                condition == same && self.leads(x, y)
            }
            (Kind::Before(x, rival), Kind::Before(y, same)) => rival == same && self.leads(x, y),
            (Kind::And(x1, x2), Kind::And(y1, y2))
            | (Kind::Or(x1, x2), Kind::Or(y1, y2))
            | (Kind::Attempts(x1, x2), Kind::Attempts(y1, y2)) => {
                self.leads(x1, y1) && self.leads(x2, y2)
            }
            (Kind::Attempts(_, others), Kind::Eventually(_)) => others == worse,
            _ => self.keeps_finish(better, worse),
        }
    }

    /// [`Terms::covers`], and also a choice whose alternatives run out of time together. More time
    /// then saves none of them while another could still finish, so it moves no finish.
    fn keeps_finish(&self, better: Term, worse: Term) -> bool {
        match (self.kind(better), self.kind(worse)) {
            (Kind::Then(x, next), Kind::Then(y, same)) => next == same && self.keeps_finish(x, y),
            (Kind::While(condition, x), Kind::While(same, y)) => {
                condition == same && self.keeps_finish(x, y)
            }
            (Kind::Or(..), Kind::Or(..)) if better != worse => {
                let clocks = self.shared_clock(better).zip(self.shared_clock(worse));
                clocks.is_some_and(|(more, less)| more >= less) && self.same_tasks(better, worse)
            }
            _ => self.covers(better, worse),
        }
    }

    fn shared_clock(&self, choice: Term) -> Option<u64> {
        match self.kind(choice) {
            Kind::Within(left, _) => Some(left),
            Kind::Or(x, y) => {
                self.shared_clock(x).filter(|&left| self.shared_clock(y) == Some(left))
            }
            _ => None,
        }
    }

    fn same_tasks(&self, choice: Term, other: Term) -> bool {
        match (self.kind(choice), self.kind(other)) {
            (Kind::Within(_, x), Kind::Within(_, y)) => x == y,
            (Kind::Or(x1, x2), Kind::Or(y1, y2)) => {
                self.same_tasks(x1, y1) && self.same_tasks(x2, y2)
            }
            _ => false,
        }
    }

    /// Equal for the terms that are worth comparing by [`Terms::leads`].
    pub(crate) fn outline(&self, term: Term) -> u32 {
        match self.kind(term) {
            Kind::Hold(condition, _) => FxBuildHasher.hash_one(condition) as u32,
            Kind::Within(_, x) | Kind::While(_, x) => self.outline(x),
            Kind::Before(x, rival) => FxBuildHasher.hash_one((self.outline(x), rival)) as u32,
            Kind::And(x, y) | Kind::Or(x, y) => {
                FxBuildHasher.hash_one((self.outline(x), self.outline(y))) as u32
            }
            Kind::Attempts(_, others) if matches!(self.kind(others), Kind::Eventually(_)) => {
                self.shape(others)
            }
            _ => self.unclocked(term),
        }
    }

    /// The same for [`Terms::keeps_finish`].
    fn unclocked(&self, term: Term) -> u32 {
        let pair = |x: u32, y: u32| FxBuildHasher.hash_one((x, y)) as u32;
        match self.kind(term) {
            Kind::Then(x, next) => pair(self.unclocked(x), next.0),
            Kind::While(_, x) => self.unclocked(x),
            Kind::Or(x, y) if self.shared_clock(term).is_some() => {
                pair(self.unclocked(x), self.unclocked(y))
            }
            _ => self.shape(term),
        }
    }
}
