//! The semantics, written straight from its table with no thought for speed.

use std::fmt;

use twtl_syntax::word::Word;

pub(crate) const NAMES: [&str; 2] = ["A", "B"];

/// A set of [`NAMES`], as bits.
pub(crate) type Letter = u8;
pub(crate) const LETTERS: Letter = 4;

pub(crate) const INFINITY: usize = 1_000_000;

/// Conditions, each with the letters that satisfy it, as bits.
pub(crate) const CONDITIONS: [(&str, u8); 9] = [
    ("A", 0b1010),
    ("B", 0b1100),
    ("!A", 0b0101),
    ("!B", 0b0011),
    ("(A & B)", 0b1000),
    ("(A | B)", 0b1110),
    ("(A => B)", 0b1101),
    ("true", 0b1111),
    ("false", 0),
];

#[derive(Clone, Debug)]
pub(crate) enum Formula {
    Hold(usize, usize),
    Not(Box<Formula>),
    And(Box<Formula>, Box<Formula>),
    Or(Box<Formula>, Box<Formula>),
    Implies(Box<Formula>, Box<Formula>),
    Then(Box<Formula>, Box<Formula>),
    Window(Box<Formula>, usize, usize),
    While(Box<Formula>, usize),
    /// The task, the condition, and the first and last step on which that counts.
    During(Box<Formula>, usize, usize, usize),
    Within(Box<Formula>, usize),
}

pub(crate) type Tau = Vec<Option<i64>>;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Outcome {
    Finishes(usize, Tau),
    Fails(usize),
    Open,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Relaxed {
    pub(crate) relaxation: Option<i64>,
    pub(crate) end: usize,
    pub(crate) tau: Tau,
}

use Formula::*;
use Outcome::*;

fn lateness(tau: &Tau) -> Option<i64> {
    tau.iter().copied().max().flatten()
}

impl Formula {
    pub(crate) fn windows(&self) -> usize {
        match self {
            Hold(..) => 0,
            Not(f) | While(f, _) | During(f, ..) => f.windows(),
            And(f, g) | Or(f, g) | Implies(f, g) | Then(f, g) => f.windows() + g.windows(),
            Window(f, ..) | Within(f, _) => f.windows() + 1,
        }
    }

    /// `[done, fail, bound]`.
    pub(crate) fn bounds(&self) -> [usize; 3] {
        let both = |f: &Self, g: &Self| (f.bounds(), g.bounds());
        match self {
            Hold(d, _) => [*d, 0, *d],
            Not(f) => [f.bounds()[1], f.bounds()[0], f.bounds()[2]],
            While(f, _) => [f.bounds()[0], 0, f.bounds()[2]],
            During(f, _, a, _) => {
                let [done, fail, bound] = f.bounds();
                [done, fail.min(*a), bound]
            }
            Within(f, b) => {
                let [done, fail, bound] = f.bounds();
                [done, fail.min(*b), bound.min(*b)]
            }
            Implies(f, g) => Or(Box::new(Not(f.clone())), g.clone()).bounds(),
            Window(f, a, b) => [a + f.bounds()[0], *b, *b],
            And(f, g) | Or(f, g) | Then(f, g) => match (self, both(f, g)) {
                (And(..), (f, g)) => [f[0].max(g[0]), f[1].min(g[1]), f[2].max(g[2])],
                (Or(..), (f, g)) => [f[0].min(g[0]), f[1].max(g[1]), f[2].max(g[2])],
                (_, (f, g)) => [f[0] + 1 + g[0], f[1].min(f[0] + 1 + g[1]), f[2] + 1 + g[2]],
            },
        }
    }

    /// Changes each relaxable deadline, in source order. `change` also gets the least feasible one.
    pub(crate) fn with_deadlines(&self, change: &mut impl FnMut(usize, usize) -> usize) -> Self {
        let mut changed = |f: &Self| Box::new(f.with_deadlines(change));
        match self {
            Hold(..) | Not(_) => self.clone(),
            And(f, g) => And(changed(f), changed(g)),
            Or(f, g) => Or(changed(f), changed(g)),
            Then(f, g) => Then(changed(f), changed(g)),
            Implies(f, g) => Implies(f.clone(), changed(g)),
            While(f, condition) => While(changed(f), *condition),
            During(f, condition, a, b) => During(changed(f), *condition, *a, *b),
            Within(f, b) => Within(changed(f), change(*b, self.bounds()[0])),
            Window(f, a, b) => Window(changed(f), *a, change(*b, self.bounds()[0])),
        }
    }

    /// The outcome of φ(k), started at step `t`.
    pub(crate) fn run(&self, word: &[Letter], t: usize, k: usize) -> Outcome {
        let unused = |f: &Self| vec![None; f.windows()];
        match self {
            Hold(d, condition) => {
                let broken = (t..=t + d).find(|&i| {
                    word.get(i).is_none_or(|letter| CONDITIONS[*condition].1 >> letter & 1 == 0)
                });
                broken.map_or(
                    Finishes(t + d, vec![]),
                    |i| if i < word.len() { Fails(i) } else { Open },
                )
            }
            Not(f) => match f.run(word, t, 0) {
                Finishes(end, _) => Fails(end),
                Fails(end) => Finishes(end, unused(f)),
                Open => Open,
            },
            And(f, g) => match (f.run(word, t, k), g.run(word, t, k)) {
                (Finishes(x, left), Finishes(y, right)) => {
                    Finishes(x.max(y), [left, right].concat())
                }
                (Fails(x), Fails(y)) => Fails(x.min(y)),
                (Fails(x), _) | (_, Fails(x)) => Fails(x),
                _ => Open,
            },
            Or(f, g) => match (f.run(word, t, k), g.run(word, t, k)) {
                (Finishes(x, left), Finishes(y, right))
                    if (y, lateness(&right)) < (x, lateness(&left)) =>
                {
                    Finishes(y, [unused(f), right].concat())
                }
                (Finishes(x, left), _) => Finishes(x, [left, unused(g)].concat()),
                (_, Finishes(y, right)) => Finishes(y, [unused(f), right].concat()),
                (Fails(x), Fails(y)) => Fails(x.max(y)),
                _ => Open,
            },
            Implies(f, g) => Or(Box::new(Not(f.clone())), g.clone()).run(word, t, k),
            While(f, condition) => {
                match (f.run(word, t, k), Hold(INFINITY, *condition).run(word, t, k)) {
                    (Finishes(end, tau), Fails(broken)) if end < broken => Finishes(end, tau),
                    (Fails(end), Fails(broken)) => Fails(end.min(broken)),
                    (_, Fails(broken)) => Fails(broken),
                    (outcome, _) => outcome,
                }
            }
            During(f, condition, a, b) => {
                let outcome = f.run(word, t, k);
                let last = if let Finishes(end, _) | Fails(end) = outcome { end } else { INFINITY };
                let lacks = |&i: &usize| {
                    word.get(i).is_some_and(|letter| CONDITIONS[*condition].1 >> letter & 1 == 0)
                };
                (t + a..=last.min(t + b)).find(lacks).map_or(outcome, Fails)
            }
            Within(f, b) => match (f.run(word, t, k), t + b + k) {
                (Finishes(end, tau), closes) if end <= closes => {
                    Finishes(end, [tau, vec![Some(end as i64 - (t + b) as i64)]].concat())
                }
                (Fails(end), closes) if end <= closes => Fails(end),
                (_, closes) if closes < word.len() => Fails(closes),
                _ => Open,
            },
            Then(f, g) => match f.run(word, t, k) {
                Finishes(x, left) => match g.run(word, x + 1, k) {
                    Finishes(y, right) => Finishes(y, [left, right].concat()),
                    other => other,
                },
                other => other,
            },
            Window(f, a, b) => {
                let closes = t + b + k;
                let finishes =
                    (t + a..word.len().min(closes + 1)).rev().filter_map(|start| {
                        match f.run(word, start, k) {
                            Finishes(end, tau) if end <= closes => Some((end, tau)),
                            _ => None,
                        }
                    });
                match finishes.min_by_key(|(end, tau)| (*end, lateness(tau))) {
                    Some((end, tau)) => {
                        Finishes(end, [tau, vec![Some(end as i64 - (t + b) as i64)]].concat())
                    }
                    None if closes < word.len() => Fails(closes),
                    None => Open,
                }
            }
        }
    }

    pub(crate) fn finish(&self, word: &[Letter], k: usize) -> Option<usize> {
        if let Finishes(end, _) = self.run(word, 0, k) { Some(end) } else { None }
    }

    pub(crate) fn relaxed(&self, word: &[Letter]) -> Option<Relaxed> {
        (0..=word.len()).find_map(|k| {
            let Finishes(end, tau) = self.run(word, 0, k) else { return None };
            Some(Relaxed {
                relaxation: if k > 0 { Some(k as i64) } else { lateness(&tau) },
                end,
                tau,
            })
        })
    }

    /// Whether some continuation of `word` satisfies it.
    pub(crate) fn can_be_saved(&self, word: &[Letter]) -> bool {
        match self.run(word, 0, 0) {
            Open => (0..LETTERS).any(|letter| self.can_be_saved(&[word, &[letter]].concat())),
            outcome => matches!(outcome, Finishes(..)),
        }
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Hold(0, condition) if condition % 2 == 0 => write!(out, "{}", CONDITIONS[*condition].0),
            Hold(d, condition) => write!(out, "H^{d} {}", CONDITIONS[*condition].0),
            Not(f) => write!(out, "!({f})"),
            And(f, g) => write!(out, "({f} & {g})"),
            Or(f, g) => write!(out, "({f} | {g})"),
            Implies(f, g) => write!(out, "({f} => {g})"),
            While(f, condition) => write!(out, "({f} while {})", CONDITIONS[*condition].0),
            During(f, condition, a, b) => {
                write!(out, "({f} while {} during [{a}, {b}])", CONDITIONS[*condition].0)
            }
            Within(f, b) => write!(out, "({f} within {b})"),
            Then(f, g) => write!(out, "({f} * {g})"),
            Window(f, a, b) => write!(out, "[{f}]^[{a}, {b}]"),
        }
    }
}

pub(crate) fn names(letter: Letter) -> impl Iterator<Item = &'static str> {
    NAMES
        .into_iter()
        .enumerate()
        .filter(move |(bit, _)| letter >> bit & 1 == 1)
        .map(|(_, name)| name)
}

pub(crate) fn word(letters: &[Letter]) -> Word {
    let mut word = Word::new();
    letters.iter().for_each(|&letter| word.push(names(letter), 1));
    word
}

pub(crate) fn letters(word: &Word) -> Vec<Letter> {
    word.steps().map(|set| (0..LETTERS).find(|&letter| names(letter).eq(set)).unwrap()).collect()
}

pub(crate) fn all_words(length: usize) -> impl Iterator<Item = Vec<Letter>> {
    (0..1_usize << (2 * length))
        .map(move |bits| (0..length).map(|step| (bits >> (2 * step) & 3) as Letter).collect())
}
