//! The difference of two languages. A witness is a word that finishes one and not the other.
//!
//! The search is over pairs of terms. It leaves a pair as soon as its structure decides, so the
//! parts that the formulas share cost little however long they last:
//! - There is no witness if `x` implies `y` part by part, as when they are the same. That ends the
//!   search at a shared suffix, but only where both reach it on the same step.
//! - A shared first task finishes on the same step in both, and the rests read nothing before it.
//!   So one word of it stands for all, and if it has none there is no witness.
//! - Once `y` cannot finish, any word that finishes `x` completes the witness. There may be none, so a
//!   shared suffix that nothing satisfies hides every difference before it.

mod inclusion;
mod moves;
mod witness;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};
use twtl_syntax::word::Word;

use super::terms::{Kind, NEVER};
use super::{Deadlines, Letter, Term, Terms};
use crate::budget::{Budget, Decided};
use crate::formula::{Formula, Pair};
use moves::PairMove;

/// How many more pairs are tried for a shorter word once there is one.
const TRIES_FOR_SHORTER: usize = 100;

/// The pairs after which a search stops leaping through holds.
const MOST_LEAPT: usize = 100;

/// The pairs after which a search stops guessing.
const MOST_GUESSED: usize = 100_000;

/// When the second term has to finish, beside the first. The strictest is least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Timing {
    SameStep,
    NoLater,
    Any,
}

/// What a word should show about one formula of a pair.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum WitnessKind {
    /// It satisfies this one and violates the other.
    Only,
    /// It finishes this one on a step by which the other has not finished.
    Sooner,
}

/// One try at finding a witness. Only one that takes every step can show that there is none.
struct Pass {
    takes_every_step: bool,
    /// It drives `y` towards failure, and does not try short words first.
    is_greedy: bool,
    most_pairs: usize,
}

const PASSES: [Pass; 4] = [
    Pass { takes_every_step: false, is_greedy: false, most_pairs: 2_000 },
    Pass { takes_every_step: false, is_greedy: true, most_pairs: 2_000 },
    Pass { takes_every_step: true, is_greedy: false, most_pairs: 2_000 },
    Pass { takes_every_step: true, is_greedy: true, most_pairs: usize::MAX },
];

/// A pair that has been reached.
struct Visit {
    pair: [Term; 2],
    /// The visit before, and the move from there.
    from: Option<(usize, PairMove)>,
    moves: u64,
    steps: u64,
}

/// The two formulas of a pair as terms, and what is known about their parts.
pub(crate) struct LanguageDifference {
    formula: Formula,
    roots: [Term; 2],
    terms: Terms,
    implied: FxHashMap<(Term, Term, Timing), bool>,
}

impl LanguageDifference {
    /// All its searches share the one `budget`.
    pub(crate) fn new(Pair { formula, roots }: Pair, budget: &Budget) -> Decided<Self> {
        let mut terms = Terms::new(&formula, budget.meter());
        let [first, second] = roots.map(|root| terms.compile(&formula, root, Deadlines::WRITTEN));
        Ok(Self { formula, roots: [first?, second?], terms, implied: FxHashMap::default() })
    }

    /// A short word of this `kind` for the formula at `side`, 0 or 1, unless there is none.
    pub(crate) fn find(&mut self, side: usize, kind: WitnessKind) -> Decided<Option<Word>> {
        let start = [self.roots[side], self.roots[1 - side]];
        let timing = if kind == WitnessKind::Only { Timing::Any } else { Timing::NoLater };
        for pass in &PASSES {
            match self.search(start, timing, pass)? {
                (Some(moves), _) => {
                    let mut letters = self.letters(&moves)?;
                    if kind == WitnessKind::Only {
                        self.tidy(start, &mut letters)?;
                    }
                    return Ok(Some(self.spell(letters)));
                }
                (None, true) if pass.takes_every_step => break,
                (None, _) => {}
            }
        }
        Ok(None)
    }

    /// The step on which `word` finishes each of the two, if it does.
    pub(crate) fn finishes(&mut self, word: &Word) -> Decided<[Option<u64>; 2]> {
        Ok(self.read(word)?.map(|(rest, length)| rest.has_finished().then(|| length - 1)))
    }

    /// Whether both finish on the same step of `word`, both fail on it, or neither ends.
    pub(crate) fn end_alike(&mut self, word: &Word) -> Decided<bool> {
        let [x, y] = self.read(word)?;
        Ok(x == y || !x.0.has_ended() && !y.0.has_ended())
    }

    /// What remains of each of the two after `word`, and how many steps it read.
    fn read(&mut self, word: &Word) -> Decided<[(Term, u64); 2]> {
        let (mut terms, mut lengths) = (self.roots, [0; 2]);
        for stretch in word.stretches() {
            let value = |name: &str| stretch.values.iter().find(|it| it.0 == name).map(|it| it.1);
            let letter = self.terms.alphabet.letter_with(&self.formula, stretch.names, value);
            for (term, length) in terms.iter_mut().zip(&mut lengths) {
                let (rest, read) = self.terms.repeat(*term, letter, stretch.count)?;
                (*term, *length) = (rest, *length + read);
            }
        }
        Ok([0, 1].map(|side| (terms[side], lengths[side])))
    }

    /// The moves of a witness if it found one, and whether it went through all that it reached.
    fn search(
        &mut self,
        start: [Term; 2],
        timing: Timing,
        pass: &Pass,
    ) -> Decided<(Option<Vec<PairMove>>, bool)> {
        let mut visits = vec![Visit { pair: start, from: None, moves: 0, steps: 0 }];
        let mut seen = FxHashSet::from_iter([start]);
        let mut queue = BinaryHeap::from([(Reverse([0; 3]), 0)]);
        // The length of the shortest witness so far, its last visit, and what remains to finish there.
        let mut best: Option<(u64, usize, Term)> = None;
        let (mut pairs_left, mut moves) = (pass.most_pairs, Vec::new());
        while pairs_left > 0
            && let Some((_, at)) = queue.pop()
        {
            pairs_left -= 1;
            let Visit { pair: [x, y], steps, .. } = visits[at];
            let least = steps.saturating_add(self.terms.entry(x).earliest.done);
            if best.is_some_and(|(length, ..)| least >= length) {
                continue;
            }
            let [x, y] = self.narrowed(x, y, timing)?;
            if self.is_closed([x, y], timing) {
                continue;
            }
            if self.terms.is_doomed(y) || x.has_finished() && timing == Timing::NoLater {
                let length = self.length_of(x)?.map(|rest| steps.saturating_add(rest));
                if let Some(length) = length.filter(|&it| best.is_none_or(|best| it < best.0)) {
                    best = Some((length, at, x));
                    pairs_left = pairs_left.min(TRIES_FOR_SHORTER);
                }
                continue;
            }
            match (self.terms.kind(x), self.terms.kind(y)) {
                (Kind::Then(task, after_x), Kind::Then(same, after_y)) if task == same => {
                    moves.push((PairMove::Finish(task), [after_x, after_y]));
                }
                _ => {
                    if pass.takes_every_step {
                        self.every_step([x, y], &mut moves)?;
                    }
                    if !pass.takes_every_step && visits.len() < MOST_LEAPT {
                        self.skip_hold([x, y], &mut moves)?;
                    }
                    // A search that has to see every pair gains nothing from more moves.
                    if visits.len() < MOST_GUESSED {
                        self.guesses([x, y], &mut moves)?;
                    }
                }
            }
            for (step, pair) in moves.drain(..) {
                if self.is_closed(pair, timing) || seen.contains(&pair) {
                    continue;
                }
                let length = match step {
                    PairMove::Repeat(_, count) => Some(count),
                    PairMove::Finish(task) => self.length_of(task)?,
                };
                let Some(steps) = length.map(|length| steps.saturating_add(length)) else {
                    continue;
                };
                let visit =
                    Visit { pair, from: Some((at, step)), moves: visits[at].moves + 1, steps };
                self.terms.meter.store();
                seen.insert(pair);
                queue.push((Reverse(self.rank(&visit, pass)), visits.len()));
                visits.push(visit);
            }
            // A shared task is no guess, so a long run of them does not use up a pass.
            if matches!(visits[visits.len() - 1].from, Some((from, PairMove::Finish(_))) if from == at)
            {
                pairs_left += 1;
            }
        }
        let path = best.map(|(_, last, rest)| {
            let back = std::iter::successors(visits[last].from, |&(at, _)| visits[at].from);
            let mut path: Vec<_> = back.map(|(_, step)| step).collect();
            path.reverse();
            path.push(PairMove::Finish(rest));
            path
        });
        Ok((path, queue.is_empty()))
    }

    /// Whether a glance shows that no witness leads through this pair.
    fn is_closed(&self, [x, y]: [Term; 2], timing: Timing) -> bool {
        let cannot_fail = timing == Timing::Any && self.terms.entry(y).earliest.fail == NEVER;
        x == y || self.terms.is_doomed(x) || y.has_finished() || cannot_fail
    }

    /// The least is tried first.
    fn rank(&self, visit: &Visit, pass: &Pass) -> [u64; 3] {
        let [x, y] = visit.pair.map(|term| self.terms.entry(term).earliest);
        match (y.done == NEVER, pass.is_greedy) {
            (true, _) => [0, 0, visit.steps],
            (false, true) => [y.fail, x.done, NEVER - visit.steps],
            (false, false) => [visit.moves, visit.steps, x.done],
        }
    }

    /// Of a shortest word that finishes `term`.
    fn length_of(&mut self, term: Term) -> Decided<Option<u64>> {
        if term.has_finished() {
            return Ok(Some(0));
        }
        Ok(self.terms.soonest_finish(term)?.map(|step| step + 1))
    }
}
