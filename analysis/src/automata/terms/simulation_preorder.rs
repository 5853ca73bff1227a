//! For a search that only asks whether a term finishes, and may choose among some letters.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::Kind;
use super::step::{Join, Reading};
use crate::automata::{Letter, Term, Terms};
use crate::budget::Decided;

impl Terms {
    /// Adds to `found` the successors of `term` on the letters in which each slot has a rank from
    /// that in `low` to that in `high`. Those letters are not enumerated. It fails on those that
    /// fail `guard`, which reads one step.
    pub(crate) fn successors_between(
        &mut self,
        [term, guard]: [Term; 2],
        [low, high]: [Letter; 2],
        found: &mut Vec<Term>,
        scratch: &mut Vec<u32>,
    ) -> Decided<()> {
        let reading = if low == high { Reading::One(low) } else { Reading::Between(low, high) };
        let mut edges = self.successors(term, reading)?;
        if guard != Term::DONE {
            let is_kept = self.successors(guard, reading)?;
            edges = self.combine(Join::Guard, is_kept, edges)?;
        }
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
            (Kind::Tagged(tag, x), Kind::Tagged(same, y)) => tag == same && self.leads(x, y),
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
            _ => self.covers(better, worse),
        }
    }

    /// Equal for the terms that are worth comparing by [`Terms::leads`].
    pub(crate) fn shape_for_leads(&self, term: Term) -> u32 {
        let shape = |part| self.shape_for_leads(part);
        match self.kind(term) {
            Kind::Hold(condition, _) => FxBuildHasher.hash_one(condition) as u32,
            Kind::Within(_, x) | Kind::While(_, x) | Kind::Tagged(_, x) => shape(x),
            Kind::Before(x, rival) => FxBuildHasher.hash_one((shape(x), rival)) as u32,
            Kind::And(x, y) | Kind::Or(x, y) => FxBuildHasher.hash_one((shape(x), shape(y))) as u32,
            Kind::Attempts(_, others) if matches!(self.kind(others), Kind::Eventually(_)) => {
                self.shape(others)
            }
            _ => self.shape(term),
        }
    }
}
