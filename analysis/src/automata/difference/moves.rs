//! The ways on from a pair of terms. Each is a real word, so a guess can only miss a witness, never
//! make one up.

use rustc_hash::FxHashSet;

use super::{LanguageDifference, Letter, Term};
use crate::automata::diagram::{Assignment, Diagram};
use crate::automata::terms::{Kind, NEVER};
use crate::budget::Decided;
use crate::formula::{Proposition, slot_of};

/// A window's attempts beyond these have no say in a guess.
const MOST_PARTS: usize = 256;

/// Longer ones would use up the budget of the search that they are to spare.
const LONGEST_LEAP: u64 = 5_000;

#[derive(Clone, Copy)]
pub(super) enum PairMove {
    Repeat(Letter, u64),
    /// A shortest word that finishes this term.
    Finish(Term),
}

pub(super) type PairMoves = Vec<(PairMove, [Term; 2])>;

/// What a letter should do to a term.
#[derive(Clone, Copy, PartialEq)]
enum Effect {
    Help,
    Hinder,
    /// Keep it alive, but let no window's task begin.
    Stall,
}

impl LanguageDifference {
    /// One move for each pair of successors.
    pub(super) fn every_step(&mut self, [x, y]: [Term; 2], moves: &mut PairMoves) -> Decided<()> {
        let edges = (self.terms.edges(x)?, self.terms.edges(y)?);
        self.walk(edges, &mut Vec::new(), &mut FxHashSet::default(), moves)
    }

    fn walk(
        &mut self,
        edges: (Diagram, Diagram),
        passed: &mut Vec<Proposition>,
        seen: &mut FxHashSet<(Diagram, Diagram)>,
        moves: &mut PairMoves,
    ) -> Decided<()> {
        self.terms.meter.spend(2)?;
        if edges.0 == Term::FAILED.into() || !seen.insert(edges) {
            return Ok(());
        }
        if let (Some(x), Some(y)) = (edges.0.value(), edges.1.value()) {
            // The tests of one signal rise, so the last that was passed is its rank.
            let slots = passed.chunk_by(|a, b| slot_of(*a) == slot_of(*b));
            let letter = self.terms.alphabet.letter(slots.map(|it| it[it.len() - 1]).collect());
            moves.push((PairMove::Repeat(letter, 1), [Term(x), Term(y)]));
            return Ok(());
        }
        let (on, [absent, present]) = self.terms.diagrams.split(edges.0, edges.1);
        self.walk(absent, passed, seen, moves)?;
        passed.push(on);
        self.walk(present, passed, seen, moves)?;
        passed.pop();
        Ok(())
    }

    /// A few letters that are likely to part the two, once and for as long as only clocks run.
    pub(super) fn guesses(&mut self, [x, y]: [Term; 2], moves: &mut PairMoves) -> Decided<()> {
        use Effect::{Help, Hinder, Stall};
        let own = self.own_part(y, x);
        let mut letters = Vec::new();
        for effects in [
            [(y, Hinder), (x, Help)],
            [(x, Help), (y, Hinder)],
            [(x, Help), (y, Help)],
            [(own, Stall), (x, Help)],
            [(x, Stall), (y, Stall)],
            [(x, Stall), (y, Help)],
        ] {
            let letter = self.letter_for(effects)?;
            if letters.contains(&letter) {
                continue;
            }
            letters.push(letter);
            let next = [self.terms.step(x, letter)?, self.terms.step(y, letter)?];
            moves.push((PairMove::Repeat(letter, 1), next));
            let wait = self.longest_wait([x, y], letter)?;
            if wait > 1 {
                let next = [x, y].map(|term| self.terms.count_down(term, wait));
                moves.push((PairMove::Repeat(letter, wait), next));
            }
        }
        Ok(())
    }

    /// Helps both through a long hold at once, up to its last step. Inside a window more than
    /// clocks change on the way, so this costs each step.
    pub(super) fn skip_hold(&mut self, [x, y]: [Term; 2], moves: &mut PairMoves) -> Decided<()> {
        let tasks = self.conjuncts(x).into_iter().chain(self.conjuncts(y));
        let running = tasks.filter(|task| !task.has_ended());
        let steps = running.map(|task| self.terms.entry(task).earliest.done).min().unwrap_or(0);
        if (2..=LONGEST_LEAP).contains(&steps) {
            let letter = self.letter_for([(x, Effect::Help), (y, Effect::Help)])?;
            let next =
                [self.terms.repeat(x, letter, steps)?.0, self.terms.repeat(y, letter, steps)?.0];
            moves.push((PairMove::Repeat(letter, steps), next));
        }
        Ok(())
    }

    /// The most `letter`s on which both only count down, and that leave `x` time to finish.
    fn longest_wait(&mut self, [x, y]: [Term; 2], letter: Letter) -> Decided<u64> {
        let idle = self.terms.idle_steps(x, letter)?.min(self.terms.idle_steps(y, letter)?);
        let (mut fits, mut too_long) = (0, if idle == NEVER { 0 } else { idle + 1 });
        // Most tasks need few steps, so the search starts at the far end.
        let mut stride = 1;
        while fits + 1 < too_long {
            let wait = too_long.saturating_sub(stride).max(fits.midpoint(too_long));
            let rest = self.terms.count_down(x, wait);
            *if self.terms.is_doomed(rest) { &mut too_long } else { &mut fits } = wait;
            stride = stride.saturating_mul(2);
        }
        Ok(fits)
    }

    /// The conjuncts that `term` is at and `other` is not.
    fn own_part(&mut self, term: Term, other: Term) -> Term {
        let shared: FxHashSet<_> = self.conjuncts(other).into_iter().collect();
        let mut own = self.conjuncts(term);
        own.retain(|part| !shared.contains(part));
        self.terms.all(&own)
    }

    fn conjuncts(&self, term: Term) -> Vec<Term> {
        let (mut pending, mut found) = (vec![term], Vec::new());
        while let Some(part) = pending.pop() {
            match self.terms.kind(part) {
                kind @ (Kind::And(..) | Kind::Then(..)) => pending.extend(kind.active_parts()),
                Kind::Before(task, _) => pending.push(task),
                _ => found.push(part),
            }
        }
        found
    }

    /// A letter with as many of the `effects` as it can have, the first before the second.
    fn letter_for(&mut self, effects: [(Term, Effect); 2]) -> Decided<Letter> {
        let mut chosen = Assignment::default();
        // Once one has finished, the other should fail for what came before, and not for a `while`
        // that is broken only to end the word.
        let keeps_guards = effects.iter().any(|(term, _)| term.has_finished());
        for effect in effects {
            let (mut pending, mut visited) = (vec![effect], 0);
            while let Some((term, effect)) = pending.pop().filter(|_| visited < MOST_PARTS) {
                self.terms.meter.tick()?;
                visited += 1;
                let kind = self.terms.kind(term);
                if let Kind::Hold(condition, _) | Kind::While(condition, _) = kind {
                    let value =
                        effect != Effect::Hinder || keeps_guards && matches!(kind, Kind::While(..));
                    self.terms.diagrams.assign(condition, value.into(), &mut chosen);
                }
                let inside = match (kind, effect) {
                    (Kind::Not(_), Effect::Help) => Effect::Hinder,
                    (Kind::Not(_), Effect::Hinder) => Effect::Help,
                    (Kind::Eventually(_) | Kind::Attempts(..), Effect::Stall) => Effect::Hinder,
                    _ => effect,
                };
                if let Kind::Before(task, breach) = kind {
                    let breaks = effect == Effect::Hinder && !keeps_guards;
                    pending.extend([
                        (task, effect),
                        (breach, if breaks { Effect::Help } else { Effect::Hinder }),
                    ]);
                    continue;
                }
                let first = pending.len();
                pending.extend(kind.active_parts().map(|part| (part, inside)));
                pending[first..].reverse();
            }
        }
        Ok(self.terms.letter_of(&chosen))
    }
}
