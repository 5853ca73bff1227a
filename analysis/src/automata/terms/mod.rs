//! Interned residual terms, and the rules that keep them few.

pub(super) mod compile;
pub(super) mod constant_word;
pub(super) mod dominance;
pub(super) mod fast_forward;
pub(super) mod outer_deadlines;
mod saved;
pub(super) mod simulation_preorder;
pub(super) mod step;

use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap};
use serde::{Deserialize, Serialize};

use super::diagram::{Diagram, Diagrams};
use super::satisfiability::Route;
use super::{Alphabet, Letter};
use crate::budget::Meter;
use crate::formula::{Formula, after};
use step::Join;

/// A number of steps that no word reaches.
pub(super) const NEVER: u64 = u64::MAX;

/// What remains of a formula before the next step is read, or how it ended on the last one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Term(pub(super) u32);

impl Term {
    // The first two are also the leaves of a condition.
    pub(crate) const FAILED: Self = Self(0);
    pub(crate) const DONE: Self = Self(1);
    /// Finished, but later than [`Kind::OnTime`] asked for.
    pub(crate) const DONE_LATE: Self = Self(2);

    pub(crate) fn has_ended(self) -> bool {
        self <= Self::DONE_LATE
    }

    pub(crate) fn has_finished(self) -> bool {
        self == Self::DONE || self == Self::DONE_LATE
    }
}

/// Counters say on how many steps after the next one something is due.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(super) enum Kind {
    Ended,
    Hold(Diagram, u64),
    Not(Term),
    And(Term, Term),
    Or(Term, Term),
    /// The second starts afresh on the step after the first finishes.
    Then(Term, Term),
    /// The first, which must finish strictly before the second. For a `during`, the second finishes
    /// where the condition breaks.
    Before(Term, Term),
    /// Starts an attempt on every step, and finishes with the first that does.
    Eventually(Term),
    /// An attempt under way, then the others in order, then their [`Kind::Eventually`].
    Attempts(Term, Term),
    /// Fails on a step without the condition.
    While(Diagram, Term),
    /// Fails at a deadline.
    Within(u64, Term),
    /// Turns [`Kind::Late`] at a deadline.
    OnTime(u64, Term),
    Late(Term),
    /// Carries a number for the caller: which window of the formula this is, or its deadline.
    Tagged(u32, Term),
    /// Like [`Kind::Or`], but a search may pick either.
    Pick(Term, Term),
    /// Like [`Kind::Eventually`], but a search may pick any attempt.
    Sometime(Term),
}

/// Lower bounds on the steps at which a term finishes and fails, counted from the next step.
#[derive(Clone, Copy)]
pub(super) struct Earliest {
    pub(super) done: u64,
    pub(super) fail: u64,
}

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) kind: Kind,
    pub(super) earliest: Earliest,
    /// Equal for terms that differ only in clocks that dominance may compare.
    pub(super) shape: u32,
    pub(super) depth: u32,
    pub(super) surely_late: bool,
    pub(super) has_choice: bool,
}

#[derive(Clone, Default)]
pub(super) struct Memo {
    pub(super) edges: Vec<Option<Diagram>>,
    pub(super) steps: FxHashMap<(Term, Letter), Term>,
    pub(super) between: FxHashMap<(Term, Letter, Letter), Diagram>,
    pub(super) joins: FxHashMap<(Join, Diagram, Diagram), Diagram>,
    pub(super) choices: FxHashMap<(Term, Letter), Arc<[Term]>>,
    pub(super) forever: FxHashMap<(Term, Letter), Earliest>,
    pub(super) soonest: FxHashMap<Term, u64>,
    pub(super) routes: FxHashMap<Term, Arc<Route>>,
}

/// The states of the automata of one formula, built as they are needed.
#[derive(Clone)]
pub(crate) struct Terms {
    entries: Vec<Entry>,
    known: FxHashMap<Kind, Term>,
    pub(super) diagrams: Diagrams,
    pub(super) memo: Memo,
    pub(crate) alphabet: Alphabet,
    pub(crate) meter: Meter,
}

impl Kind {
    /// The parts that read the next step.
    pub(super) fn active_parts(self) -> impl Iterator<Item = Term> {
        let parts = match self {
            Self::Ended | Self::Hold(..) => [None, None],
            Self::And(x, y)
            | Self::Or(x, y)
            | Self::Before(x, y)
            | Self::Attempts(x, y)
            | Self::Pick(x, y) => [Some(x), Some(y)],
            Self::Not(x)
            | Self::Then(x, _)
            | Self::Eventually(x)
            | Self::Late(x)
            | Self::While(_, x)
            | Self::Sometime(x) => [Some(x), None],
            Self::Within(_, x) | Self::OnTime(_, x) | Self::Tagged(_, x) => [Some(x), None],
        };
        parts.into_iter().flatten()
    }

    /// The same operator over other active parts.
    pub(super) fn map_active(self, mut change: impl FnMut(Term) -> Term) -> Self {
        match self {
            Self::Ended | Self::Hold(..) => self,
            Self::Not(x) => Self::Not(change(x)),
            Self::And(x, y) => Self::And(change(x), change(y)),
            Self::Or(x, y) => Self::Or(change(x), change(y)),
            Self::Then(x, next) => Self::Then(change(x), next),
            Self::Before(x, y) => Self::Before(change(x), change(y)),
            Self::Eventually(x) => Self::Eventually(change(x)),
            Self::Attempts(x, y) => Self::Attempts(change(x), change(y)),
            Self::While(condition, x) => Self::While(condition, change(x)),
            Self::Within(left, x) => Self::Within(left, change(x)),
            Self::OnTime(left, x) => Self::OnTime(left, change(x)),
            Self::Late(x) => Self::Late(change(x)),
            Self::Tagged(window, x) => Self::Tagged(window, change(x)),
            Self::Pick(x, y) => Self::Pick(change(x), change(y)),
            Self::Sometime(x) => Self::Sometime(change(x)),
        }
    }

    /// The bounds of a term from those of its parts.
    pub(super) fn earliest(self, of: impl Fn(Term) -> Earliest) -> Earliest {
        let (done, fail) = match self {
            Self::Ended => (NEVER, 0),
            Self::Hold(Diagram::FALSE, _) | Self::While(Diagram::FALSE, _) => (NEVER, 0),
            Self::While(_, x) => (of(x).done, 0),
            Self::Hold(condition, left) => {
                (left, if condition == Diagram::TRUE { NEVER } else { 0 })
            }
            Self::Not(x) => (of(x).fail, of(x).done),
            Self::And(x, y) => (of(x).done.max(of(y).done), of(x).fail.min(of(y).fail)),
            Self::Or(x, y) | Self::Attempts(x, y) | Self::Pick(x, y) => {
                (of(x).done.min(of(y).done), of(x).fail.max(of(y).fail))
            }
            Self::Then(x, y) => {
                (after(of(x).done, of(y).done), of(x).fail.min(after(of(x).done, of(y).fail)))
            }
            // A term never finishes before itself. It still fails only on the step where it ends.
            Self::Before(x, y) => {
                (if x == y { NEVER } else { of(x).done }, of(x).fail.min(of(y).done))
            }
            Self::Eventually(x) | Self::Sometime(x) => (of(x).done, NEVER),
            Self::Within(left, x) => {
                (if of(x).done <= left { of(x).done } else { NEVER }, of(x).fail.min(left))
            }
            Self::OnTime(_, x) | Self::Late(x) | Self::Tagged(_, x) => return of(x),
        };
        Earliest { done, fail }
    }
}

impl Terms {
    pub(crate) fn new(formula: &Formula, meter: Meter) -> Self {
        let earliest = Earliest { done: NEVER, fail: 0 };
        let failed = Entry {
            kind: Kind::Ended,
            earliest,
            shape: 0,
            depth: 0,
            surely_late: false,
            has_choice: false,
        };
        let done = Entry { earliest: Earliest { done: 0, fail: NEVER }, shape: 1, ..failed };
        Self {
            entries: vec![failed, done, Entry { shape: 2, surely_late: true, ..done }],
            known: FxHashMap::default(),
            diagrams: Diagrams::new(meter.clone()),
            memo: Memo::default(),
            alphabet: Alphabet::new(formula),
            meter,
        }
    }

    /// A copy whose work is booked on `meter`.
    pub(crate) fn copy_on(&self, meter: &Meter) -> Self {
        let mut copy = Self { meter: meter.clone(), ..self.clone() };
        copy.diagrams.charge_to(meter);
        copy
    }

    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    pub(super) fn entry(&self, term: Term) -> &Entry {
        &self.entries[term.0 as usize]
    }

    pub(super) fn kind(&self, term: Term) -> Kind {
        self.entry(term).kind
    }

    /// Whether its structure alone shows that `term` cannot finish.
    pub(crate) fn is_doomed(&self, term: Term) -> bool {
        self.entry(term).earliest.done == NEVER
    }

    pub(crate) fn is_surely_late(&self, term: Term) -> bool {
        self.entry(term).surely_late
    }

    pub(super) fn has_choice(&self, term: Term) -> bool {
        self.entry(term).has_choice
    }

    pub(crate) fn shape(&self, term: Term) -> u32 {
        self.entry(term).shape
    }

    pub(super) fn intern(&mut self, kind: Kind) -> Term {
        if let Some(&term) = self.known.get(&kind) {
            return term;
        }
        let term = Term(self.entries.len() as u32);
        self.meter.store();
        self.entries.push(self.describe(kind));
        self.known.insert(kind, term);
        term
    }

    fn describe(&self, kind: Kind) -> Entry {
        let parts = || kind.active_parts().map(|part| self.entry(part));
        let shape_of = |part| Term(self.shape(part));
        let unclocked = match kind {
            Kind::Within(_, x) => Kind::Within(0, shape_of(x)),
            Kind::OnTime(_, x) => Kind::OnTime(0, shape_of(x)),
            Kind::Before(x, y) => Kind::Before(shape_of(x), y),
            Kind::And(..) | Kind::Then(..) | Kind::While(..) | Kind::Late(_) | Kind::Tagged(..) => {
                kind.map_active(shape_of)
            }
            _ => kind,
        };
        Entry {
            kind,
            earliest: kind.earliest(|part| self.entry(part).earliest),
            shape: FxBuildHasher.hash_one(unclocked) as u32,
            depth: parts().map(|part| part.depth + 1).max().unwrap_or(0),
            surely_late: match kind {
                Kind::Late(_) => true,
                Kind::OnTime(left, x) => {
                    self.is_surely_late(x) || self.entry(x).earliest.done > left
                }
                Kind::Then(x, y) => self.is_surely_late(x) || self.is_surely_late(y),
                Kind::Or(..) | Kind::Attempts(..) | Kind::Pick(..) => {
                    parts().all(|part| part.surely_late)
                }
                _ => parts().any(|part| part.surely_late),
            },
            has_choice: matches!(kind, Kind::Pick(..) | Kind::Sometime(_))
                || parts().any(|part| part.has_choice),
        }
    }

    /// Forgets every state but `kept`, which it renumbers. `base` is a copy of `self` from before
    /// the first step.
    pub(crate) fn compact<'a>(&mut self, base: &Self, kept: impl Iterator<Item = &'a mut Term>) {
        let mut fresh = Self { alphabet: self.alphabet.clone(), ..base.clone() };
        let mut copies = FxHashMap::default();
        for term in kept {
            *term = self.copy(*term, base.len(), &mut fresh, &mut copies);
        }
        *self = fresh;
    }

    fn copy(
        &self,
        term: Term,
        shared: usize,
        target: &mut Self,
        copies: &mut FxHashMap<Term, Term>,
    ) -> Term {
        if (term.0 as usize) < shared {
            return term;
        }
        if let Some(&copy) = copies.get(&term) {
            return copy;
        }
        let kind = self.kind(term).map_active(|part| self.copy(part, shared, target, copies));
        let copy = target.intern(kind);
        copies.insert(term, copy);
        copy
    }
}
