//! The analyses, called in this process. Each run parses its formula anew and shares nothing.

use std::ops::ControlFlow;
use std::sync::Arc;

use twtl_analysis::{Budget, Mission, Model, Sample, Spec, System};
use twtl_syntax::mission::parse_word;

use crate::inputs::{grid, labelled_words, long_word, mission, tasks};
use crate::timing::{median, row, times};

pub(crate) fn spec(formula: &str) -> Spec {
    let mission = Mission::parse_formula(formula);
    mission.spec(mission.specs().next().unwrap()).unwrap()
}

pub(crate) fn automata() {
    let build = |formula: String, relaxed, states| {
        median(|| {
            assert_eq!(
                spec(&formula).automaton_size(relaxed, &Budget::default()).unwrap().states,
                states
            )
        })
    };
    let (few, many) = (build(tasks(16, 20, "*"), true, 49), build(tasks(160, 20, "*"), true, 481));
    row("relaxed DFA, 16 tasks in sequence", few, "target 1 ms");
    row("relaxed DFA, 160 tasks in sequence", many, times(many, few) + ", target 15");
    row(
        "DFA, 4 tasks in sequence, deadline 1000",
        build(tasks(4, 1000, "*"), false, 11_977),
        "target 15 ms",
    );
    row(
        "DFA, 4 tasks in conjunction, deadline 20",
        build(tasks(4, 20, "&"), false, 4_179),
        "target 10 ms",
    );
}

pub(crate) fn synthesis() {
    let map = grid(30);
    let plan = |deadline: usize| {
        let formula = mission(deadline);
        median(|| {
            let system = System::new(Arc::new(Model::parse(&map)), None, false).unwrap();
            let plan = spec(&formula).synthesize(&system, &Budget::default()).unwrap();
            assert_eq!(plan.relaxation, Some(31 - deadline as i64));
        })
    };
    let (tight, distant) = (plan(35), plan(1_000_000));
    row("synthesis, grid 30, parsing included", tight, "target 10 ms");
    row("the same with deadlines of 1,000,000", distant, times(distant, tight) + ", target 3");
}

pub(crate) fn traces() {
    let relax = |formula: &str, steps| {
        let word = parse_word(&long_word(steps)).unwrap();
        median(|| {
            assert!(
                spec(formula).evaluate(&word, &Budget::default()).unwrap().relaxation
                    > Some(steps as i64 / 4)
            )
        })
    };
    let nested = "[[H^2 A]^[0, 6] * [H^1 B]^[0, 3]]^[0, 12] * [H^1 D]^[0, 6]";
    let in_sequence = "[H^2 A]^[0, 6] * [H^1 B]^[0, 3] * [H^1 D]^[0, 6]";
    let nested_last = "[H^2 A]^[0, 6] * [[H^1 B]^[0, 3] * [H^1 D]^[0, 6]]^[0, 12]";
    for (name, formula) in [
        ("three tasks", in_sequence),
        ("the paper's mission", &mission(6)),
        ("nested windows", nested_last),
        ("nested before a `*`", nested),
    ] {
        let (short, long) = (relax(formula, 100_000), relax(formula, 1_000_000));
        row(&format!("relaxation, 100,000 steps, {name}"), short, "target 8 ms");
        row("the same with 1,000,000 steps", long, times(long, short));
    }
    monitoring();
    stepping();
}

fn stepping() {
    let (spec, budget) = (spec("[[H^2 A]^[0, 6] * [H^1 D]^[0, 6]]^[0, 12]"), Budget::default());
    let visit = |length, first| {
        let replay = spec.replay(&parse_word(&long_word(length)).unwrap(), &budget).unwrap();
        median(|| replay.visit(first..u64::MAX, &budget, |_| ControlFlow::Continue(())).unwrap())
    };
    let (short, long) = (visit(10_000, 0), visit(100_000, 0));
    row("the marks of each of 10,000 steps, nested windows", short, "");
    row("the same with 100,000 steps", long, times(long, short));
    row("the marks of the last few of 1,000,000 steps alone", visit(1_000_000, 999_980), "");
}

fn monitoring() {
    let watch = |hold: u64| {
        median(|| {
            let formula = format!("[H^{hold} A * B]^[0, {}]", 5 * hold);
            let mut monitor = spec(&formula).monitor(&Budget::default()).unwrap();
            monitor.push(["A"], 4 * hold).unwrap();
            assert!(!monitor.is_decided());
        })
    };
    let (short, long) = (watch(1_000), watch(4_000));
    row("monitoring `[H^n A * B]^[0, 5n]` for 4n steps, n = 1,000", short, "");
    row("the same with n = 4,000", long, times(long, short));
}

pub(crate) fn learning() {
    for (name, noise) in [("a fifth of the labels random", 0.2), ("all labels random", 1.0)] {
        let words: Vec<_> = labelled_words(1000, noise)
            .into_iter()
            .map(|(text, positive)| (parse_word(&text).unwrap(), positive))
            .collect();
        let samples: Vec<_> =
            words.iter().map(|(word, positive)| Sample { word, positive: *positive }).collect();
        let time = median(|| {
            assert!(
                spec(&tasks(4, 20, "*"))
                    .learn(&samples, &Budget::default(), &mut |_| {})
                    .unwrap()
                    .optimal
            )
        });
        row(&format!("exact learning, 4 windows, 1,000 words, {name}"), time, "target 1 s");
    }
}
