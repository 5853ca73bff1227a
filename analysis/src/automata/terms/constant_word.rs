//! What a term does on one letter repeated for ever. That takes no search, whatever the deadlines,
//! and for most missions a well-chosen letter is already the fastest way to finish.

use rustc_hash::FxHashSet;

use super::{Earliest, Kind, NEVER};
use crate::automata::diagram::Assignment;
use crate::automata::{Letter, Term, Terms};
use crate::budget::Decided;
use crate::formula::ranked;

const FEW_ATTEMPTS: u32 = 32;

/// A guess must stay cheap, and an attempt is read step by step.
const LONGEST_TURN: u64 = 64;
const MOST_TURNS: usize = 16;

impl Terms {
    /// A letter that makes as many conditions as it can go the way that `term` wants.
    pub(crate) fn favourable_letter(&mut self, term: Term) -> Decided<Letter> {
        self.letter_favouring(term, term)
    }

    /// Whether `term` finishes on a word that is easy to guess: one favourable letter for ever, or
    /// one for each conjunct in turn, the shortest first. The word is read, so a yes is certain.
    pub(crate) fn finishes_on_a_guess(&mut self, mut term: Term) -> Decided<bool> {
        for _ in 0..MOST_TURNS {
            if term.has_ended() || self.is_doomed(term) {
                break;
            }
            let letter = self.favourable_letter(term)?;
            if self.finish_on(term, letter)? != NEVER {
                return Ok(true);
            }
            if !self.waits_for_a_search(term) {
                return Ok(self.soonest_finish(term)?.is_some());
            }
            let shortest = self.shortest_conjunct(term);
            let letter = self.letter_favouring(shortest, term)?;
            match self.finish_on(shortest, letter)? {
                steps if steps < LONGEST_TURN => term = self.repeat(term, letter, steps + 1)?.0,
                _ => return Ok(false),
            }
        }
        Ok(term.has_finished())
    }

    fn waits_for_a_search(&self, term: Term) -> bool {
        match self.kind(term) {
            Kind::While(_, x) | Kind::Then(x, _) | Kind::Within(_, x) => self.waits_for_a_search(x),
            _ => self.is_searched(term),
        }
    }

    fn shortest_conjunct(&self, term: Term) -> Term {
        match self.kind(term) {
            Kind::And(x, y) => {
                let both = [x, y].map(|part| self.shortest_conjunct(part));
                std::cmp::min_by_key(both[0], both[1], |&part| self.entry(part).earliest.done)
            }
            Kind::While(_, x) | Kind::Then(x, _) | Kind::Within(_, x) => self.shortest_conjunct(x),
            _ => term,
        }
    }

    /// Where `first` and `whole` want different things, `first` has its way.
    fn letter_favouring(&mut self, first: Term, whole: Term) -> Decided<Letter> {
        let mut chosen = Assignment::default();
        let mut seen = FxHashSet::default();
        let mut pending = vec![(whole, true), (first, true)];
        while let Some((term, wanted)) = pending.pop() {
            self.meter.tick()?;
            if !seen.insert((term, wanted)) {
                continue;
            }
            match self.kind(term) {
                Kind::Hold(condition, _) => {
                    self.diagrams.assign(condition, wanted.into(), &mut chosen);
                }
                Kind::While(condition, x) => {
                    self.diagrams.assign(condition, wanted.into(), &mut chosen);
                    pending.push((x, wanted));
                }
                // Any letter is sound, and a walk along thousands of attempts would be paid on each
                // step of a stream. The oldest is the nearest to its finish.
                Kind::Attempts(oldest, others) if self.entry(others).depth > FEW_ATTEMPTS => {
                    pending.push((oldest, wanted));
                }
                Kind::Not(x) => pending.push((x, !wanted)),
                Kind::Before(x, y) => pending.extend([(y, !wanted), (x, wanted)]),
                Kind::Then(x, y) => pending.extend([(y, wanted), (x, wanted)]),
                kind => pending.extend(kind.active_parts().map(|part| (part, wanted))),
            }
        }
        Ok(self.letter_of(&chosen))
    }

    pub(crate) fn letter_of(&mut self, chosen: &Assignment) -> Letter {
        let raised = chosen.iter().filter(|(_, ranks)| ranks.start > 0);
        self.alphabet.letter(raised.map(|(&slot, ranks)| ranked(slot, ranks.start)).collect())
    }

    /// The step on which `term` finishes if it reads nothing but `letter`, or [`NEVER`].
    pub(crate) fn finish_on(&mut self, term: Term, letter: Letter) -> Decided<u64> {
        // A sequence nests as deep as it is long, so this keeps its own stack.
        let mut pending = vec![term];
        while let Some(&part) = pending.last() {
            self.meter.tick()?;
            let kind = self.kind(part);
            let next = if let Kind::Then(_, next) = kind { Some(next) } else { None };
            let waiting = pending.len();
            pending.extend(
                kind.active_parts()
                    .chain(next)
                    .filter(|&x| !self.memo.forever.contains_key(&(x, letter))),
            );
            if pending.len() == waiting {
                let ending = self.ending(kind, letter);
                self.meter.spend(16)?;
                self.memo.forever.insert((part, letter), ending);
                pending.pop();
            }
        }
        Ok(self.memo.forever[&(term, letter)].done)
    }

    fn ending(&self, kind: Kind, letter: Letter) -> Earliest {
        let of = |part| self.memo.forever[&(part, letter)];
        let bounds = kind.earliest(of);
        let finishes = match kind {
            Kind::Hold(condition, _) => self.is_true(condition, letter),
            Kind::While(condition, x) if self.is_true(condition, letter) => return of(x),
            Kind::While(..) => false,
            Kind::Before(x, y) => of(x).done < of(y).done,
            _ => bounds.done != NEVER,
        };
        if finishes {
            Earliest { fail: NEVER, ..bounds }
        } else {
            Earliest { done: NEVER, ..bounds }
        }
    }
}
