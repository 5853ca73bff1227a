use fastrand::Rng;
use twtl_analysis::{Budget, Evaluation, Verdict};

use crate::oracle::{self, Formula, Letter, Relaxed};
use crate::{for_seeds, generate, spec};

fn relaxed(evaluation: &Evaluation) -> Option<Relaxed> {
    assert_eq!(evaluation.relaxable, evaluation.end.is_some());
    Some(Relaxed {
        relaxation: evaluation.relaxation,
        end: evaluation.end? as usize,
        tau: evaluation.tau.clone()?,
    })
}

fn verdict(formula: &Formula, word: &[Letter]) -> Verdict {
    match formula.finish(word, 0) {
        Some(_) => Verdict::Satisfied,
        None if formula.can_be_saved(word) => Verdict::Pending,
        None => Verdict::Violated,
    }
}

#[test]
fn relaxation_and_tau_agree_with_the_oracle() {
    compare_with_the_oracle(600, generate::formula);
}

#[test]
fn the_attempts_that_are_skipped_never_count() {
    compare_with_the_oracle(200, generate::waiting_attempts);
}

fn compare_with_the_oracle(seeds: u64, formula: fn(&mut Rng) -> Formula) {
    for_seeds(seeds, |rng| {
        let formula = formula(rng);
        let spec = spec(&formula);
        for word in (0..12).map(|_| generate::word(rng, 16)) {
            let evaluation = spec.evaluate(&oracle::word(&word), &Budget::default()).unwrap();
            assert_eq!(relaxed(&evaluation), formula.relaxed(&word), "{formula} on {word:?}");
            assert_eq!(
                evaluation.verdict == Verdict::Satisfied,
                formula.finish(&word, 0).is_some()
            );
        }
    });
}

#[test]
fn a_monitor_answers_on_the_first_step_that_settles_the_verdict() {
    for_seeds(400, |rng| {
        let formula = generate::short_formula(rng, 7);
        let (spec, budget) = (spec(&formula), Budget::default());
        for word in (0..4).map(|_| generate::word(rng, 8)) {
            let mut monitor = spec.monitor(&budget).unwrap();
            for length in 0..=word.len() {
                let prefix = &word[..length];
                let expected = (verdict(&formula, prefix), formula.relaxed(prefix));
                for evaluation in [
                    monitor.evaluation().unwrap(),
                    spec.evaluate(&oracle::word(prefix), &budget).unwrap(),
                ] {
                    assert_eq!(
                        (evaluation.verdict, relaxed(&evaluation)),
                        expected,
                        "{formula} on {prefix:?}"
                    );
                    let step = evaluation.violation.map(|violation| violation.step as usize);
                    assert_eq!(
                        step,
                        (expected.0 == Verdict::Violated).then_some(length.saturating_sub(1)),
                        "{formula} on {prefix:?}"
                    );
                }
                assert_eq!(
                    monitor.is_decided(),
                    expected.0 != Verdict::Pending,
                    "{formula} on {prefix:?}"
                );
                if monitor.is_decided() || length == word.len() {
                    break;
                }
                monitor.push(oracle::names(word[length]), 1).unwrap();
            }
        }
    });
}

#[test]
fn lateness_is_not_found_by_trying_every_relaxation() {
    let spec = spec("[[H^1 A]^[0, 2] * [B]^[0, 2]]^[0, 6] * [A & B]^[0, 1]");
    let letters = [vec![0; 9_000], vec![1, 1], vec![0; 9_000], vec![2, 3]].concat();
    let evaluation = spec.evaluate(&oracle::word(&letters), &Budget::new(1)).unwrap();
    assert_eq!((evaluation.relaxation, evaluation.end), (Some(17_996), Some(18_003)));
}

#[test]
fn a_long_stream_needs_no_more_budget_than_a_short_one() {
    let budget = Budget::new(500);
    for formula in [
        "([H^1 A]^[0, 900000] | [B * B]^[0, 9]) * [B]^[0, 3]",
        "[[H^1 A]^[0, 2] * [B]^[0, 3]]^[0, 900000]",
    ] {
        let (spec, mut letters) = (spec(formula), [1, 0].repeat(15_000));
        assert_eq!(
            spec.evaluate(&oracle::word(&letters), &budget).unwrap().verdict,
            Verdict::Pending
        );
        letters.extend([1, 1, 0, 2]);
        let mut monitor = spec.monitor(&budget).unwrap();
        letters.iter().for_each(|&letter| monitor.push(oracle::names(letter), 1).unwrap());
        let live = monitor.evaluation().unwrap();
        assert_eq!((live.verdict, live.end), (Verdict::Satisfied, Some(30_003)));
        assert_eq!(
            relaxed(&live),
            relaxed(&spec.evaluate(&oracle::word(&letters), &budget).unwrap())
        );
    }
}
