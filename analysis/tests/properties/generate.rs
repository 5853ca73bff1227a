//! Random formulas and words.

use fastrand::Rng;

use crate::oracle::Formula::{self, *};
use crate::oracle::{CONDITIONS, LETTERS, Letter};

fn hold(rng: &mut Rng) -> Formula {
    let conditions = if rng.u8(..4) == 0 { CONDITIONS.len() } else { 4 };
    Hold([0, 0, 0, 1, 1, 2][rng.usize(..6)], rng.usize(..conditions))
}

fn window(rng: &mut Rng, body: Formula) -> Formula {
    let opens = [0, 0, 0, 1, 2][rng.usize(..5)];
    let deadline =
        if rng.u8(..12) == 0 { rng.usize(..4) } else { opens + body.bounds()[0] + rng.usize(..4) };
    Window(Box::new(body), opens, deadline)
}

fn tree(rng: &mut Rng, depth: usize) -> Formula {
    let part = |rng: &mut Rng| {
        let depth = depth - 1 - rng.usize(..depth) / 2;
        Box::new(tree(rng, depth))
    };
    match if depth == 0 { rng.u8(..3) } else { rng.u8(2..24) } {
        0 => hold(rng),
        1 | 2 => {
            let body = hold(rng);
            window(rng, body)
        }
        3..=5 => {
            let body = *part(rng);
            window(rng, body)
        }
        6..=8 => Then(part(rng), part(rng)),
        9..=11 => Or(part(rng), part(rng)),
        12 | 13 => And(part(rng), part(rng)),
        14 => Not(part(rng)),
        15 => Implies(part(rng), part(rng)),
        16..=18 => {
            let body = part(rng);
            let deadline = (body.bounds()[0] + rng.usize(..5)).saturating_sub(rng.usize(..9) / 8);
            Within(body, deadline)
        }
        19..=21 => {
            let from = rng.usize(..4);
            During(part(rng), rng.usize(..CONDITIONS.len()), from, from + rng.usize(..3))
        }
        _ => While(part(rng), rng.usize(..CONDITIONS.len())),
    }
}

/// One in three has a choice left of a `*`, where satisfaction is not monotone.
pub(crate) fn formula(rng: &mut Rng) -> Formula {
    let mut part = |depth| Box::new(tree(rng, depth));
    let choice_first = Then(Box::new(Or(part(0), part(1))), part(0));
    let nested = Then(Box::new(Window(part(1), 0, 3)), part(0));
    let depth = rng.usize(1..4);
    match rng.u8(..6) {
        0 => choice_first,
        1 => nested,
        _ => tree(rng, depth),
    }
}

/// A window whose attempts each start by waiting for a task, and perhaps a task after it.
pub(crate) fn waiting_attempts(rng: &mut Rng) -> Formula {
    let depth = rng.usize(..3);
    let first = tree(rng, depth);
    let body = Then(Box::new(window(rng, first)), Box::new(tree(rng, 1)));
    let attempts = window(rng, body);
    if rng.bool() { attempts } else { Then(Box::new(attempts), Box::new(tree(rng, 0))) }
}

/// A formula that is decided within `bound` steps, so that all words can be tried.
pub(crate) fn short_formula(rng: &mut Rng, bound: usize) -> Formula {
    std::iter::repeat_with(|| formula(rng)).find(|formula| formula.bounds()[2] < bound).unwrap()
}

/// Letters tend to repeat, or few holds would finish.
pub(crate) fn word(rng: &mut Rng, longest: usize) -> Vec<Letter> {
    let mut letter = rng.u8(..LETTERS);
    let next = |_| {
        letter = if rng.bool() { letter } else { rng.u8(..LETTERS) };
        letter
    };
    let mut word: Vec<_> = (0..longest).map(next).collect();
    word.truncate(rng.usize(..=2 * longest));
    word
}
