//! Robustness and margins, called in this process on logs in which every number differs.

use twtl_analysis::{Budget, Verdict};
use twtl_syntax::word::{Series, Value, Word, parse_word};

use crate::engine::spec;
use crate::timing::{median, row};

/// Two noisy waves, a quarter of their `period` apart.
fn log(steps: u64, period: f64) -> Word {
    let (mut word, mut rng) = (Word::new(), fastrand::Rng::with_seed(1));
    word.push([""; 0], steps);
    for (name, phase) in [("x", 0.0), ("y", -0.25)] {
        let mut series = Series::new();
        for step in 0..steps {
            let wave = (std::f64::consts::TAU * (step as f64 / period + phase)).sin();
            series.push(Some(Value::Number(wave + 0.1 * rng.f64())), 1);
        }
        word.set_signal(name, series);
    }
    word
}

fn tasks(hold: u64, height: f64) -> [String; 4] {
    ["x > ", "y > ", "x < -", "y < -"].map(|side| format!("[H^{hold} {side}{height}]^[0, 1000]"))
}

fn measure(workload: &str, formula: &str, word: &Word, verdict: Verdict, remark: &str) {
    let time = median(|| {
        let (spec, budget) = (spec(formula), Budget::default());
        assert_eq!(spec.evaluate(word, &budget).unwrap().verdict, verdict, "{formula}");
        assert_eq!(spec.robustness(word, &budget).undecided(), None, "{formula}");
    });
    row(workload, time, remark);
}

pub(crate) fn robustness() {
    let word = log(4_004, 1_000.0);
    for (verdict, height) in [(Verdict::Satisfied, 0.8), (Verdict::Violated, 1.2)] {
        let all @ [a, b, c, d] = &tasks(10, height);
        for (shape, formula) in [
            ("in sequence", all.join(" * ")),
            ("in conjunction", all.join(" & ")),
            ("with a choice", format!("{a} * ({b} | {c}) * {d}")),
            (
                "in two pairs",
                format!("[x > {height} * y > -2]^[0, 1000] * [x < -{height} * y < 2]^[0, 1000]"),
            ),
            (
                "with two deadlines to choose",
                format!("{a} * ({b} | {}) * {d}", c.replace("1000", "600")),
            ),
        ] {
            let workload = format!("4 tasks {shape}, deadline 1000, {verdict:?}").to_lowercase();
            measure(&workload, &formula, &word, verdict, "target 200 ms");
        }
    }
    for columns in [20, 100, 200] {
        let (mut word, mut rng) = (Word::new(), fastrand::Rng::with_seed(1));
        word.push([""; 0], 5_000);
        for column in 0..columns {
            let mut series = Series::new();
            (0..5_000).for_each(|_| series.push(Some(Value::Number(rng.f64())), 1));
            word.set_signal(&format!("s{column}"), series);
        }
        let all: Vec<_> = (0..columns).map(|column| format!("s{column} < 2")).collect();
        let formula = format!("H^4999 ({})", all.join(" & "));
        let workload = format!("margins of {columns} columns, 5,000 steps");
        measure(&workload, &formula, &word, Verdict::Satisfied, "target: in proportion");
    }
    for steps in [10_000, 100_000] {
        let word = parse_word(&format!("{{}}^{steps} {{A}} {{C}}")).unwrap();
        let workload = format!("a choice left of `*` in a window, {steps} steps late");
        let formula = "[([A]^[0, 2] | [B]^[0, 5]) * C]^[0, 10]";
        measure(&workload, formula, &word, Verdict::Violated, "target: in proportion");
    }
    let word = log(1_000_000, 900_000.0);
    for (shape, formula) in [
        ("one window", "[H^100 x < -0.8]^[0, 999999]"),
        (
            "two tasks and a `while`",
            "[H^9 x > 0.8]^[0, 200000] * [y < -0.8]^[0, 790000] while x < 2",
        ),
    ] {
        measure(&format!("1,000,000 steps, {shape}"), formula, &word, Verdict::Satisfied, "");
    }
}
