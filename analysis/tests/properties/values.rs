//! Formulas with comparisons, and their meaning on the values themselves.

use std::fmt;

use fastrand::Rng;
use twtl_syntax::word::{Value, Word};

pub(crate) const SIGNALS: [&str; 2] = ["x", "y"];
pub(crate) const THRESHOLDS: [f64; 3] = [-1.0, 0.0, 1.5];
const SIGNS: [&str; 6] = ["<", "<=", ">", ">=", "==", "!="];

pub(crate) type Reading = Option<Value<'static>>;

/// Whether `A` holds, and the values of [`SIGNALS`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Step(pub(crate) bool, pub(crate) [Reading; 2]);

#[derive(Clone, Debug)]
pub(crate) enum Formula {
    A,
    Compare(usize, &'static str, Value<'static>),
    Hold(usize, Box<Formula>),
    Not(Box<Formula>),
    And(Box<Formula>, Box<Formula>),
    Or(Box<Formula>, Box<Formula>),
    Then(Box<Formula>, Box<Formula>),
    While(Box<Formula>, Box<Formula>),
    During(Box<Formula>, Box<Formula>, usize, usize),
    Window(Box<Formula>, usize, usize),
    Within(Box<Formula>, usize),
}

use Formula::*;

/// The step on which it finishes or fails, unless the word ends first.
type Ending = Option<Result<usize, usize>>;

impl Formula {
    pub(crate) fn holds(&self, step: Step) -> bool {
        self.run(&[step], 0) == Some(Ok(0))
    }

    pub(crate) fn run(&self, word: &[Step], t: usize) -> Ending {
        let step = *word.get(t)?;
        let truth = |holds| Some(if holds { Ok(t) } else { Err(t) });
        let dual = |ending: Ending| ending.map(|it| it.map_or_else(Ok, Err));
        let both = |f: Ending, g: Ending| match (f, g) {
            (Some(Ok(f)), Some(Ok(g))) => Some(Ok(f.max(g))),
            _ => [f, g].into_iter().filter_map(|it| it?.err()).min().map(Err),
        };
        match self {
            A => truth(step.0),
            Compare(signal, sign, operand) => truth(step.1[*signal].is_some_and(|value| {
                match (value.number(), operand.number(), *sign) {
                    (Some(v), Some(c), "<") => v < c,
                    (Some(v), Some(c), "<=") => v <= c,
                    (Some(v), Some(c), ">") => v > c,
                    (Some(v), Some(c), ">=") => v >= c,
                    (None, Some(_), _) => false,
                    _ => (value == *operand) == (*sign == "=="),
                }
            })),
            Hold(d, p) => match (t..=t + d).find(|&i| word.get(i).is_none_or(|&it| !p.holds(it))) {
                Some(i) => (i < word.len()).then_some(Err(i)),
                None => Some(Ok(t + d)),
            },
            Not(f) => dual(f.run(word, t)),
            And(f, g) => both(f.run(word, t), g.run(word, t)),
            Or(f, g) => dual(both(dual(f.run(word, t)), dual(g.run(word, t)))),
            Then(f, g) => f.run(word, t)?.map_or_else(|at| Some(Err(at)), |at| g.run(word, at + 1)),
            While(f, p) => {
                let ending = f.run(word, t);
                let last = ending.map_or(word.len() - 1, |(Ok(at) | Err(at))| at);
                (t..=last).find(|&i| !p.holds(word[i])).map(Err).or(ending)
            }
            During(f, p, a, b) => {
                let ending = f.run(word, t);
                let last = ending.map_or(word.len() - 1, |(Ok(at) | Err(at))| at);
                (t + a..=last.min(t + b)).find(|&i| !p.holds(word[i])).map(Err).or(ending)
            }
            Within(f, b) => {
                let ending = f.run(word, t).filter(|(Ok(at) | Err(at))| *at <= t + b);
                ending.or((t + b < word.len()).then_some(Err(t + b)))
            }
            Window(f, a, b) => {
                let finishes = (t + a..=t + b).filter_map(|start| f.run(word, start)?.ok());
                let first = finishes.min().filter(|&at| at <= t + b);
                first.map(Ok).or((t + b < word.len()).then_some(Err(t + b)))
            }
        }
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            A => write!(out, "A"),
            Compare(signal, sign, operand) => write!(out, "{} {sign} {operand}", SIGNALS[*signal]),
            Hold(d, p) => write!(out, "(H^{d} {p})"),
            Not(f) => write!(out, "!{f}"),
            And(f, g) => write!(out, "({f} & {g})"),
            Or(f, g) => write!(out, "({f} | {g})"),
            Then(f, g) => write!(out, "({f} * {g})"),
            While(f, p) => write!(out, "({f} while {p})"),
            During(f, p, a, b) => write!(out, "({f} while {p} during [{a}, {b}])"),
            Within(f, b) => write!(out, "({f} within {b})"),
            Window(f, a, b) => write!(out, "[{f}]^[{a}, {b}]"),
        }
    }
}

pub(crate) fn condition(rng: &mut Rng, depth: usize) -> Formula {
    let part = |rng: &mut Rng| Box::new(condition(rng, depth - 1));
    let signal = rng.usize(..3) / 2;
    match rng.u8(..if depth == 0 { 8 } else { 14 }) {
        0 => A,
        1 => Compare(signal, SIGNS[rng.usize(4..6)], Value::Text(["a", "b"][rng.usize(..2)])),
        2..8 => Compare(signal, SIGNS[rng.usize(..6)], Value::Number(THRESHOLDS[rng.usize(..3)])),
        8 | 9 => Not(part(rng)),
        10 | 11 => And(part(rng), part(rng)),
        _ => Or(part(rng), part(rng)),
    }
}

/// Holds and windows around holds, in sequences and under `while`s.
pub(crate) fn sequence(rng: &mut Rng, depth: usize, longest: usize) -> Formula {
    let (steps, opens) = (rng.usize(..=longest / 2), rng.usize(..4).saturating_sub(1));
    let hold = Hold(steps, Box::new(condition(rng, 1)));
    let part = |rng: &mut Rng| Box::new(sequence(rng, depth - 1, longest));
    match rng.u8(..if depth == 0 { 4 } else { 12 }) {
        0 => hold,
        1..4 => Window(
            Box::new(hold),
            opens,
            opens + (steps + rng.usize(..=longest)).saturating_sub(rng.usize(..9) / 8),
        ),
        4..10 => Then(part(rng), part(rng)),
        _ => While(part(rng), Box::new(condition(rng, 1))),
    }
}

pub(crate) fn formula(rng: &mut Rng, depth: usize) -> Formula {
    let part = |rng: &mut Rng| Box::new(formula(rng, depth - 1));
    match rng.u8(..if depth == 0 { 1 } else { 14 }) {
        0 | 1 => sequence(rng, 0, 2),
        2 => Not(part(rng)),
        3 | 4 => And(part(rng), part(rng)),
        5 | 6 => Or(part(rng), part(rng)),
        7 | 8 => Then(part(rng), part(rng)),
        9 => While(part(rng), Box::new(condition(rng, 1))),
        10 | 11 => During(part(rng), Box::new(condition(rng, 1)), rng.usize(..2), rng.usize(1..4)),
        12 => Within(part(rng), rng.usize(1..6)),
        _ => Window(part(rng), rng.usize(..2), rng.usize(2..6)),
    }
}

/// A value on, between and beyond the thresholds, each text and another, and none.
pub(crate) fn readings() -> Vec<Reading> {
    let numbers = [-2.0, -1.0, -0.5, 0.0, 1.0, 1.5, 2.0].map(Value::Number);
    numbers.into_iter().chain(["a", "b", "c"].map(Value::Text)).map(Some).chain([None]).collect()
}

pub(crate) fn all_steps() -> Vec<Step> {
    let with = |a, x| readings().into_iter().map(move |y| Step(a, [x, y]));
    readings().into_iter().flat_map(|x| with(false, x).chain(with(true, x))).collect()
}

/// Mostly numbers, in quarters.
pub(crate) fn steps(rng: &mut Rng, length: usize) -> Vec<Step> {
    let reading = |rng: &mut Rng| match rng.u8(..16) {
        0 => readings()[rng.usize(7..11)],
        _ => Some(Value::Number(f64::from(rng.i8(-10..12)) / 4.0)),
    };
    let mut last = Step(true, [None; 2]);
    let next = |index| {
        if index == 0 || rng.u8(..4) > 0 {
            last = Step(rng.u8(..3) > 0, [reading(rng), reading(rng)]);
        }
        last
    };
    (0..length).map(next).collect()
}

pub(crate) fn word(steps: &[Step]) -> Word {
    let mut word = Word::new();
    for Step(a, values) in steps {
        let values = SIGNALS.iter().zip(values).filter_map(|(name, value)| Some((name, (*value)?)));
        word.push_with(a.then_some("A"), values, 1);
    }
    word
}
