//! Robustness against trying the values themselves, and its linear method against its general one.

use fastrand::Rng;
use twtl_analysis::Budget;
use twtl_syntax::word::{Value, Word, parse_word};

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
        Hold(_, f) | Not(f) | Window(f, ..) | Within(f, _) => conditions(f, found),
        And(f, g) | Or(f, g) | Then(f, g) | While(f, g) | During(f, g, ..) => {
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
        let formula =
            if rng.bool() { values::formula(rng, 2) } else { values::sequence(rng, 1, 2) };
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

/// Two negations under a `while` change no verdict, and leave only the plain automaton: one task
/// with all of its clocks. Returns whether there is a figure.
fn agrees_with_the_automaton(text: &str, word: &Word) -> bool {
    let texts = [text.to_string(), format!("!!({text}) while true")];
    let [fast, plain] = texts.map(|text| spec(text).robustness(word, &Budget::default()));
    assert_eq!(fast.together, plain.together, "{text} on {word}");
    assert_eq!(fast.margins, plain.margins, "{text} on {word}");
    fast.together.unwrap().is_some()
}

/// Now and then a `within` or a `during` around `task`.
fn with_clause(rng: &mut Rng, task: String) -> String {
    let from = rng.usize(..8);
    match rng.u8(..6) {
        0 => format!("({task} within {})", rng.usize(2..30)),
        1 => {
            let (condition, to) = (values::condition(rng, 1), from + rng.usize(..8));
            format!("({task} while {condition} during [{from}, {to}])")
        }
        _ => task,
    }
}

#[test]
fn long_sequences_agree_with_the_automaton() {
    let mut finite = 0;
    for_seeds(600, |rng| {
        let formula =
            if rng.u8(..3) > 0 { values::sequence(rng, 2, 7) } else { values::formula(rng, 2) };
        let mut text = with_clause(rng, formula.to_string());
        if rng.u8(..4) == 0 {
            text = format!("({text} * {})", values::sequence(rng, 0, 7));
            text = with_clause(rng, text);
        }
        let length = rng.usize(10..45);
        let word = values::word(&values::steps(rng, length));
        finite += usize::from(agrees_with_the_automaton(&text, &word));
    });
    assert!(finite > 200, "{finite}");
}

#[test]
fn tasks_with_many_starts_agree_with_the_automaton() {
    let window = |rng: &mut Rng| {
        let [a, b] = [(); 2].map(|()| values::condition(rng, 0));
        let body =
            if rng.u8(..4) == 0 { format!("{a} * {b}") } else { format!("H^{} {a}", rng.u8(..2)) };
        format!("[{body}]^[{}, {}]", rng.u8(..4) / 3, rng.u8(2..6))
    };
    let task = |rng: &mut Rng| {
        let [a, b, c] = [(); 3].map(|()| window(rng));
        let task = match rng.u8(..6) {
            0 => a,
            1 | 2 => format!("({a} | {b})"),
            3 => format!("({a} & ({b} | {c}))"),
            4 => format!("({a} * {b} | {c})"),
            _ => format!("({a} => {b})"),
        };
        with_clause(rng, task)
    };
    let mut finite = 0;
    for_seeds(400, |rng| {
        let mut text = format!("[{}]^[0, 8] * {}", values::condition(rng, 0), task(rng));
        if rng.bool() {
            text = format!("{text} * {}", task(rng));
        }
        let word = values::word(&values::steps(rng, 24));
        finite +=
            usize::from(agrees_with_the_automaton(&with_clause(rng, format!("({text})")), &word));
    });
    assert!(finite > 150, "{finite}");
}

#[test]
fn the_margins_of_many_columns_agree_with_the_automaton() {
    let condition = |rng: &mut Rng| {
        let pairs = (0..3).map(|it| {
            let operator = if rng.bool() { '&' } else { '|' };
            format!("(s{it} > -1.5 {operator} s{} < 1.5)", rng.u8(..6))
        });
        pairs.collect::<Vec<_>>().join(" & ")
    };
    let mut finite = 0;
    for_seeds(100, |rng| {
        let [a, b, guard] = [(); 3].map(|()| condition(rng));
        let text = format!("[H^1 ({a})]^[0, 4] * [{b}]^[0, 2] while ({guard} | s5 < 1)");
        let step = |_| {
            let values = (0..6).map(|it| format!("s{it}={}", f64::from(rng.i8(-20..20)) / 10.0));
            format!("{{{}}}", values.collect::<Vec<_>>().join(", "))
        };
        let word = parse_word(&(0..9).map(step).collect::<String>()).unwrap();
        finite += usize::from(agrees_with_the_automaton(&text, &word));
    });
    assert!(finite > 80, "{finite}");
}

#[test]
fn a_spent_budget_is_no_figure() {
    let word = parse_word(&"{x=1} {x=2} ".repeat(500)).unwrap();
    let found = spec("[H^1 x > 3 * x < 0]^[0, 999]").robustness(&word, &Budget::new(100));
    assert!(found.together.is_err() && found.undecided().is_some());
}

/// Trying each relaxation in turn would take the square of the word's length.
#[test]
fn a_choice_inside_a_window_is_judged_on_a_very_late_word() {
    let word = parse_word("{}^100000 {A} {C}").unwrap();
    let spec = spec("[([A]^[0, 2] | [B]^[0, 5]) * C]^[0, 10]");
    assert_eq!(spec.evaluate(&word, &Budget::new(1000)).unwrap().relaxation, Some(99_991));
}
