//! The automata that a product can be made with.

use std::hash::Hash;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::automata::{Letter, NO_STATE, Term, Terms, Transitions};
use crate::budget::{Decided, Meter};
use crate::formula::Proposition;

/// How an automaton fares along an edge.
#[derive(Clone, Copy, Debug)]
pub(super) enum Crossing<State> {
    Fails,
    /// After this many steps, which may be in transit.
    Finishes(u32),
    Arrives(State),
}

pub(super) trait Automaton {
    type State: Copy + Eq + Hash;

    /// Reads the steps in transit, and on the last of `duration` steps `letter`.
    fn cross(
        &mut self,
        at: Self::State,
        duration: u32,
        letter: Letter,
    ) -> Decided<Crossing<Self::State>>;
}

/// The letters of an edge, each with its repeats.
fn letters_along(duration: u32, letter: Letter) -> [(Letter, u32); 2] {
    [(Letter::EMPTY, duration - 1), (letter, 1)]
}

impl Automaton for Terms {
    type State = Term;

    fn cross(&mut self, mut at: Term, duration: u32, letter: Letter) -> Decided<Crossing<Term>> {
        let mut steps = 0;
        for (letter, count) in letters_along(duration, letter) {
            let (next, read) = self.repeat(at, letter, count.into())?;
            (at, steps) = (next, steps + read as u32);
        }
        Ok(match at {
            _ if at.has_finished() => Crossing::Finishes(steps),
            _ if self.is_doomed(at) => Crossing::Fails,
            _ => Crossing::Arrives(at),
        })
    }
}

/// The subset construction, for terms with choices: it finishes if any way to choose does.
pub(super) struct Subsets {
    terms: Terms,
    sets: IndexSet<Vec<Term>, FxBuildHasher>,
}

impl Subsets {
    /// Its state 0 holds just `start`.
    pub(super) fn new(terms: Terms, start: Term) -> Self {
        Self { terms, sets: [vec![start]].into_iter().collect() }
    }
}

impl Automaton for Subsets {
    type State = usize;

    fn cross(&mut self, at: usize, duration: u32, letter: Letter) -> Decided<Crossing<usize>> {
        let (mut set, mut steps) = (self.sets[at].clone(), 0);
        for (letter, count) in letters_along(duration, letter) {
            for _ in 0..count {
                let mut next = Vec::new();
                for &term in &set {
                    next.extend_from_slice(&self.terms.choices(term, letter)?);
                }
                self.terms.meter.spend(4 * next.len())?;
                steps += 1;
                if next.iter().any(|term| term.has_finished()) {
                    return Ok(Crossing::Finishes(steps));
                }
                next.sort_unstable();
                next.dedup();
                // More of the same letter changes nothing.
                if std::mem::replace(&mut set, next) == set {
                    break;
                }
            }
        }
        Ok(if set.is_empty() {
            Crossing::Fails
        } else {
            Crossing::Arrives(self.sets.insert_full(set).0)
        })
    }
}

/// The minimal DFA, whose states are those that a program sees.
pub(super) struct Minimal<'a> {
    pub(super) transitions: &'a Transitions,
    /// What it reads for each letter.
    pub(super) steps: &'a [Vec<Proposition>],
}

impl Minimal<'_> {
    /// It has no cycles, so this takes no longer than it has states, whatever the duration.
    pub(super) fn follow(
        &self,
        mut at: u32,
        duration: u32,
        letter: Letter,
    ) -> (Crossing<u32>, u32) {
        let mut steps = 0;
        let letters = letters_along(duration, letter).into_iter();
        for letter in letters.flat_map(|(letter, count)| (0..count).map(move |_| letter)) {
            (at, steps) =
                (self.transitions.step(at, &self.steps[letter.index() as usize]), steps + 1);
            if at == NO_STATE {
                return (Crossing::Fails, steps);
            } else if Some(at) == self.transitions.accepting() {
                return (Crossing::Finishes(steps), steps);
            }
        }
        (Crossing::Arrives(at), steps)
    }
}

impl Automaton for (Minimal<'_>, &Meter) {
    type State = u32;

    fn cross(&mut self, at: u32, duration: u32, letter: Letter) -> Decided<Crossing<u32>> {
        let (crossing, steps) = self.0.follow(at, duration, letter);
        self.1.spend(steps as usize).map(|()| crossing)
    }
}
