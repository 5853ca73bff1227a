//! The one transition function: what a term becomes on reading a step.

use std::sync::Arc;

use super::Kind;
use crate::automata::diagram::Diagram;
use crate::automata::{Letter, Term, Terms};
use crate::budget::{Decided, Undecided};
use crate::limits::MAX_ATTEMPTS;

/// How a term is put together again from its parts after they have read a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Join {
    /// Keeps the second part where the first, a condition, is true.
    Guard,
    Not,
    And,
    Or,
    Then,
    Before,
    Attempts,
    /// Its second part is the value of the condition.
    While(Diagram),
    Within(u64),
    OnTime(u64),
    Late,
    Tagged(u32),
}

/// A part of a term: it reads the step, it waits as it is, or it is a condition on the step.
#[derive(Clone, Copy)]
enum Subterm {
    Reads(Term),
    Waits(Term),
    Tests(Diagram),
}

/// Which letters a term is to read.
#[derive(Clone, Copy)]
pub(crate) enum Reading {
    One(Letter),
    /// Those in which each slot has a rank from that in the first to that in the second.
    Between(Letter, Letter),
    All,
}

const NO_SUBTERM: Subterm = Subterm::Waits(Term::FAILED);

impl From<Term> for Diagram {
    fn from(term: Term) -> Self {
        Self::leaf(term.0)
    }
}

impl Terms {
    #[inline]
    pub(crate) fn step(&mut self, term: Term, letter: Letter) -> Decided<Term> {
        match self.memo.steps.get(&(term, letter)) {
            Some(&next) => Ok(next),
            None => self.first_step(term, letter),
        }
    }

    fn first_step(&mut self, term: Term, letter: Letter) -> Decided<Term> {
        let next = self.derive(term, Reading::One(letter))?.value().map_or(Term::FAILED, Term);
        self.meter.spend(16)?;
        self.memo.steps.insert((term, letter), next);
        Ok(next)
    }

    /// The successors of `term` on all letters at once.
    pub(crate) fn edges(&mut self, term: Term) -> Decided<Diagram> {
        if let Some(&Some(edges)) = self.memo.edges.get(term.0 as usize) {
            return Ok(edges);
        }
        let edges = self.derive(term, Reading::All)?;
        let terms = self.len();
        self.memo.edges.resize(terms, None);
        self.memo.edges[term.0 as usize] = Some(edges);
        Ok(edges)
    }

    pub(crate) fn successors(&mut self, term: Term, reading: Reading) -> Decided<Diagram> {
        let key = match reading {
            Reading::One(letter) => return self.step(term, letter).map(Diagram::from),
            Reading::All => return self.edges(term),
            Reading::Between(low, high) => (term, low, high),
        };
        if let Some(&edges) = self.memo.between.get(&key) {
            return Ok(edges);
        }
        let edges = self.derive(term, reading)?;
        self.meter.spend(16)?;
        self.memo.between.insert(key, edges);
        Ok(edges)
    }

    /// Every successor that a search may pick, where `term` has choices.
    pub(crate) fn choices(&mut self, term: Term, letter: Letter) -> Decided<Arc<[Term]>> {
        if let Some(choices) = self.memo.choices.get(&(term, letter)) {
            return Ok(choices.clone());
        }
        let mut all = match self.kind(term) {
            _ if !self.has_choice(term) => vec![self.step(term, letter)?],
            Kind::Pick(x, y) => [self.choices(x, letter)?, self.choices(y, letter)?].concat(),
            Kind::Sometime(body) => [&self.choices(body, letter)?[..], &[term]].concat(),
            _ => {
                let (join, first, second) = self.parts(term);
                let (first, second) =
                    (self.part_choices(first, letter)?, self.part_choices(second, letter)?);
                self.meter.spend(8 * first.len() * second.len())?;
                first
                    .iter()
                    .flat_map(|&x| second.iter().map(move |&y| (x, y)))
                    .map(|(x, y)| self.join(join, x, y))
                    .collect()
            }
        };
        all.retain(|&choice| !self.is_doomed(choice));
        all.sort_unstable();
        all.dedup();
        self.meter.spend(32 + all.len())?;
        let all: Arc<[Term]> = all.into();
        self.memo.choices.insert((term, letter), all.clone());
        Ok(all)
    }

    fn part_choices(&mut self, part: Subterm, letter: Letter) -> Decided<Arc<[Term]>> {
        match part {
            Subterm::Reads(term) if self.has_choice(term) => self.choices(term, letter),
            // Kept even if it is doomed, since a `Before` outlives its second part.
            Subterm::Reads(term) => Ok([self.step(term, letter)?].into()),
            Subterm::Waits(term) => Ok([term].into()),
            Subterm::Tests(condition) => Ok([Term(self.is_true(condition, letter).into())].into()),
        }
    }

    /// With one letter the result is a leaf; with several it branches on what the term reads.
    fn derive(&mut self, term: Term, reading: Reading) -> Decided<Diagram> {
        if self.entry(term).depth > MAX_ATTEMPTS {
            return Err(Undecided::TooManyAttempts);
        }
        match self.kind(term) {
            Kind::Ended => Ok(term.into()),
            Kind::Hold(condition, left) => {
                let rest = if left == 0 {
                    Term::DONE
                } else {
                    self.intern(Kind::Hold(condition, left - 1))
                };
                let value = self.read(Subterm::Tests(condition), reading)?;
                self.combine(Join::Guard, value, rest.into())
            }
            _ => {
                let (join, first, second) = self.parts(term);
                let (first, second) = (self.read(first, reading)?, self.read(second, reading)?);
                self.combine(join, first, second)
            }
        }
    }

    fn read(&mut self, part: Subterm, reading: Reading) -> Decided<Diagram> {
        match (part, reading) {
            (Subterm::Waits(term), _) => Ok(term.into()),
            (Subterm::Reads(term), _) => self.successors(term, reading),
            (Subterm::Tests(condition), Reading::One(letter)) => {
                Ok(Diagram::leaf(self.is_true(condition, letter).into()))
            }
            (Subterm::Tests(condition), Reading::Between(low, high)) => {
                let range = [low, high].map(|letter| self.alphabet.set(letter));
                Ok(self.diagrams.between(condition, range, &mut Default::default()))
            }
            (Subterm::Tests(condition), Reading::All) => Ok(condition),
        }
    }

    pub(crate) fn is_true(&self, condition: Diagram, letter: Letter) -> bool {
        self.diagrams.follow(condition, self.alphabet.set(letter)) == 1
    }

    fn parts(&self, term: Term) -> (Join, Subterm, Subterm) {
        use Subterm::{Reads, Tests, Waits};
        match self.kind(term) {
            Kind::Ended | Kind::Hold(..) => (Join::Or, Reads(term), NO_SUBTERM),
            Kind::Not(x) => (Join::Not, Reads(x), NO_SUBTERM),
            Kind::And(x, y) => (Join::And, Reads(x), Reads(y)),
            Kind::Or(x, y) | Kind::Pick(x, y) => (Join::Or, Reads(x), Reads(y)),
            Kind::Then(x, next) => (Join::Then, Reads(x), Waits(next)),
            Kind::Before(x, y) => (Join::Before, Reads(x), Reads(y)),
            Kind::Eventually(body) | Kind::Sometime(body) => {
                (Join::Attempts, Reads(body), Waits(term))
            }
            Kind::Attempts(x, others) => (Join::Attempts, Reads(x), Reads(others)),
            Kind::While(condition, x) => (Join::While(condition), Reads(x), Tests(condition)),
            Kind::Within(left, x) => (Join::Within(left), Reads(x), NO_SUBTERM),
            Kind::OnTime(left, x) => (Join::OnTime(left), Reads(x), NO_SUBTERM),
            Kind::Late(x) => (Join::Late, Reads(x), NO_SUBTERM),
            Kind::Tagged(window, x) => (Join::Tagged(window), Reads(x), NO_SUBTERM),
        }
    }

    pub(crate) fn combine(
        &mut self,
        join: Join,
        left: Diagram,
        right: Diagram,
    ) -> Decided<Diagram> {
        self.meter.tick()?;
        if let (Some(x), Some(y)) = (left.value(), right.value()) {
            return Ok(self.join(join, Term(x), Term(y)).into());
        }
        let remember = !self.diagrams.is_small(left, right);
        if remember && let Some(&joined) = self.memo.joins.get(&(join, left, right)) {
            return Ok(joined);
        }
        let (on, [absent, present]) = self.diagrams.split(left, right);
        let absent = self.combine(join, absent.0, absent.1)?;
        let present = self.combine(join, present.0, present.1)?;
        let joined = self.diagrams.branch(on, absent, present);
        if remember {
            self.meter.store();
            self.memo.joins.insert((join, left, right), joined);
        }
        Ok(joined)
    }

    /// The semantics of each operator, given how its parts stand.
    ///
    /// The order of the arms is part of it:
    /// 1. `Not`, `Or` and `Attempts` come first, as they alone outlive a failed `x`. Among them a
    ///    finish on time comes before a late one, since the least late counts.
    /// 2. Every other operator fails with `x`, so the arms below that one see no failed `x`.
    /// 3. `While` and `Before` look at `y` before they let `x` finish, since its last step counts.
    /// 4. A finished `x` passes through before any clock is read, since a finish on the step of the
    ///    deadline is in time.
    pub(crate) fn join(&mut self, join: Join, x: Term, y: Term) -> Term {
        const FAILED: Term = Term::FAILED;
        const DONE: Term = Term::DONE;
        const DONE_LATE: Term = Term::DONE_LATE;
        let kind = match (join, x, y) {
            (Join::Not, FAILED, _) => return DONE,
            (Join::Not, DONE | DONE_LATE, _) => return FAILED,
            (Join::Not, ..) => Kind::Not(x),

            (Join::Or | Join::Attempts, DONE, _) | (Join::Or | Join::Attempts, _, DONE) => {
                return DONE;
            }
            (Join::Or | Join::Attempts, DONE_LATE, _)
            | (Join::Or | Join::Attempts, _, DONE_LATE) => return DONE_LATE,
            (Join::Or, FAILED, other) | (Join::Or, other, FAILED) => return other,
            (Join::And | Join::Or, ..) if x == y => return x,
            (Join::Or, ..) => Kind::Or(x, y),
            (Join::Attempts, ..) => return self.add_attempt(x, y),

            (_, FAILED, _) | (Join::And | Join::While(_), _, FAILED) => return FAILED,
            (Join::Guard, ..) => return y,

            (Join::And | Join::Then, DONE, other) | (Join::And, other, DONE) => return other,
            (Join::And | Join::Then, DONE_LATE, other) | (Join::And, other, DONE_LATE) => {
                return self.late(other);
            }
            (Join::And, ..) => Kind::And(x, y),
            (Join::Then, ..) => Kind::Then(x, y),

            (Join::Before, ..) if y.has_finished() => return FAILED,
            (Join::Before, _, FAILED) => return x,

            (Join::Late, ..) => return self.late(x),
            (_, DONE | DONE_LATE, _) => return x,
            (Join::Before, ..) => Kind::Before(x, y),
            (Join::While(condition), ..) => Kind::While(condition, x),
            (Join::Within(0), ..) => return FAILED,
            (Join::Within(left), ..) => Kind::Within(left - 1, x),
            (Join::OnTime(0), ..) => return self.late(x),
            (Join::OnTime(left), ..) => Kind::OnTime(left - 1, x),
            (Join::Tagged(window), ..) => Kind::Tagged(window, x),
        };
        debug_assert!(kind.active_parts().all(|part| !part.has_ended()), "an arm is out of order");
        self.intern(kind)
    }

    pub(crate) fn late(&mut self, term: Term) -> Term {
        match self.kind(term) {
            Kind::Ended if term.has_finished() => Term::DONE_LATE,
            Kind::Ended | Kind::Late(_) => term,
            _ => self.intern(Kind::Late(term)),
        }
    }
}
