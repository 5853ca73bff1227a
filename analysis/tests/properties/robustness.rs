//! Robustness against trying the values themselves, and its linear method against its general one.

use twtl_analysis::Budget;
use twtl_syntax::word::{Value, parse_word};

use crate::values::{self, Formula, SIGNALS, Step, THRESHOLDS};
use crate::{for_seeds, spec};

/// Numbers and thresholds are quarters, so a nudge past one gets to no other.
const NUDGE: f64 = 1.0 / 64.0;

/// Each value worth trying, and how far off it is at the least.
fn tries(reading: values::Reading, may_move: bool) -> Vec<(values::Reading, f64)> {
    let Some(number) = reading.and_then(Value::number).filter(|_| may_move) else {
        return vec![(reading, 0.0)];
    };
    let near = |at: f64| {
        [-NUDGE, 0.0, NUDGE].map(|by| (Some(Value::Number(at + by)), (at - number).abs()))
    };
    THRESHOLDS.into_iter().flat_map(near).chain([(reading, 0.0)]).collect()
}

/// Lowers `best` to the cheapest perturbation that starts with `moved` and has the `wanted` verdict.
fn search(
    formula: &Formula,
    choices: &[Vec<(Step, f64)>],
    wanted: bool,
    moved: &mut Vec<Step>,
    cost: f64,
    best: &mut f64,
) {
    let ending = formula.run(moved, 0);
    if ending.is_some() || moved.len() == choices.len() {
        if matches!(ending, Some(Ok(_))) == wanted {
            *best = cost;
        }
        return;
    }
    for &(step, own) in &choices[moved.len()] {
        if cost.max(own) < *best {
            moved.push(step);
            search(formula, choices, wanted, moved, cost.max(own), best);
            moved.pop();
        }
    }
}

fn conditions<'a>(formula: &'a Formula, found: &mut Vec<&'a Formula>) {
    use Formula::*;
    match formula {
        A | Compare(..) => found.push(formula),
        Hold(_, f) | Not(f) | Window(f, ..) => conditions(f, found),
        And(f, g) | Or(f, g) | Then(f, g) | While(f, g) => {
            [f, g].iter().for_each(|it| conditions(it, found))
        }
    }
}

fn by_trying(formula: &Formula, steps: &[Step], only: Option<&str>) -> Option<f64> {
    let mut read = Vec::new();
    conditions(formula, &mut read);
    let choices = |&Step(a, values): &Step| {
        let [xs, ys] =
            [0, 1].map(|it| tries(values[it], only.is_none_or(|only| only == SIGNALS[it])));
        let pairs = xs.iter().flat_map(|x| ys.iter().map(|y| (Step(a, [x.0, y.0]), x.1.max(y.1))));
        let mut all: Vec<_> = pairs.collect();
        all.sort_by(|a, b| a.1.total_cmp(&b.1));
        // Of steps that make the same comparisons true, the cheapest will do.
        let mut seen = std::collections::HashSet::new();
        all.retain(|(step, _)| {
            seen.insert(read.iter().map(|it| it.holds(*step)).collect::<Vec<_>>())
        });
        all
    };
    let choices: Vec<_> = steps.iter().map(choices).collect();
    let (is_satisfied, mut best) = (matches!(formula.run(steps, 0), Some(Ok(_))), f64::INFINITY);
    search(formula, &choices, !is_satisfied, &mut Vec::new(), 0.0, &mut best);
    best.is_finite().then_some(if is_satisfied { best } else { -best })
}

#[test]
fn robustness_and_margins_are_the_least_moves_that_change_the_verdict() {
    let mut finite = 0;
    for_seeds(900, |rng| {
        let formula = if rng.bool() { values::formula(rng, 2) } else { values::relay(rng, 1, 2) };
        let length = rng.usize(..6).max(rng.usize(..6));
        let steps = values::steps(rng, length);
        let word = values::word(&steps);
        let found = spec(&formula).robustness(&word, &Budget::default());
        let together = found.together.unwrap().map(|it| it.amount);
        assert_eq!(together, by_trying(&formula, &steps, None), "{formula} on {word}");
        finite += usize::from(together.is_some());
        for (signal, margin) in found.margins.unwrap() {
            let tried = by_trying(&formula, &steps, Some(&signal));
            assert_eq!(margin.map(|it| it.amount), tried, "{signal} in {formula} on {word}");
        }
    });
    assert!(finite > 200, "{finite}");
}

/// Two negations under a `while` change no verdict, and leave only the sweep.
#[test]
fn long_sequences_agree_with_the_sweep() {
    let mut finite = 0;
    for_seeds(600, |rng| {
        let formula =
            if rng.u8(..3) > 0 { values::relay(rng, 2, 7) } else { values::formula(rng, 2) };
        let length = rng.usize(10..45);
        let word = values::word(&values::steps(rng, length));
        let texts = [formula.to_string(), format!("!!{formula} while true")];
        let [fast, swept] = texts.map(|text| spec(text).robustness(&word, &Budget::default()));
        assert_eq!(fast.together, swept.together, "{formula} on {word}");
        assert_eq!(fast.margins, swept.margins, "{formula} on {word}");
        finite += usize::from(fast.together.unwrap().is_some());
    });
    assert!(finite > 200, "{finite}");
}

/// A conjunct that finishes with it changes no finish of an alternative, and hides from the sweep that the alternatives share their clock.
#[test]
fn a_choice_with_one_deadline_is_pruned_soundly() {
    let mut finite = 0;
    for_seeds(300, |rng| {
        let deadline = rng.usize(1..6);
        let [a, b, c, d] =
            [(); 4].map(|()| format!("H^{} {}", rng.usize(..2), values::condition(rng, 0)));
        let other = deadline + rng.usize(..4) / 3;
        let text = |hide| {
            format!(
                "[{a}]^[0, 6] * (([{b}]^[0, {deadline}]{hide}) | [{c}]^[0, {other}]) * [{d}]^[0, 1]"
            )
        };
        let hidden = format!(" & (H^{deadline} true | [{b}]^[0, {deadline}])");
        let word = values::word(&values::steps(rng, 16));
        let [pruned, plain] =
            [text(""), text(&hidden)].map(|it| spec(it).robustness(&word, &Budget::default()));
        assert_eq!(
            (&pruned.together, &pruned.margins),
            (&plain.together, &plain.margins),
            "{} on {word}",
            text("")
        );
        finite += usize::from(pruned.together.unwrap().is_some());
    });
    assert!(finite > 100, "{finite}");
}

#[test]
fn a_spent_budget_is_no_figure() {
    let word = parse_word(&"{x=1} {x=2} ".repeat(500)).unwrap();
    let found = spec("[H^1 x > 3 * x < 0]^[0, 999]").robustness(&word, &Budget::new(100));
    assert!(found.together.is_err() && found.undecided().is_some());
}
