use std::ops::ControlFlow;

use twtl_analysis::{Budget, Monitor, Tracking, Verdict};

use crate::{for_seeds, generate, oracle, spec};

/// The verdict after one more step, and the place, start and steps left of each running window.
fn step(monitor: &mut Monitor, letter: oracle::Letter) -> (Verdict, Vec<(usize, u64, i64)>) {
    let mut windows = Vec::new();
    let followed = monitor.follow(&oracle::word(&[letter]), |_, step| {
        windows.extend(step.windows.iter().map(|it| (it.window, it.start, it.left)));
        ControlFlow::Continue(())
    });
    assert!(followed.unwrap().is_continue());
    (monitor.verdict(), windows)
}

#[test]
fn a_monitor_of_lateness_evaluates_every_prefix_as_a_whole_word() {
    for_seeds(300, |rng| {
        let formula = generate::short_formula(rng, 7);
        let (spec, budget, word) = (spec(&formula), Budget::default(), generate::word(rng, 14));
        let mut monitor = spec.monitor_for(Tracking::Lateness, &budget).unwrap();
        for length in 1..=word.len() {
            step(&mut monitor, word[length - 1]);
            let whole = spec.evaluate(&oracle::word(&word[..length]), &budget).unwrap();
            let [live, whole] = [monitor.evaluation().unwrap(), whole]
                .map(|it| (it.verdict, it.relaxation, it.tau, it.end));
            assert_eq!(live, whole, "{formula} on {:?}", &word[..length]);
        }
    });
}

#[test]
fn a_followed_run_ends_only_when_it_has_finished_or_cannot() {
    for_seeds(500, |rng| {
        let formula = generate::short_formula(rng, 7);
        let (spec, budget) = (spec(&formula), Budget::default());
        for word in (0..6).map(|_| generate::word(rng, 14)) {
            let mut monitor = spec.monitor_for(Tracking::Windows, &budget).unwrap();
            let mut length = 0;
            while length < word.len() && !monitor.is_over() {
                let (verdict, _) = step(&mut monitor, word[length]);
                length += 1;
                let whole = spec.evaluate(&oracle::word(&word[..length]), &budget).unwrap();
                let live = monitor.evaluation().unwrap();
                let context = format!("{formula} on {:?}", &word[..length]);
                assert_eq!(
                    (verdict, live.verdict, live.tau, live.end, live.violation.map(|it| it.step)),
                    (
                        whole.verdict,
                        whole.verdict,
                        whole.tau,
                        whole.end,
                        whole.violation.map(|it| it.step)
                    ),
                    "{context}"
                );
                if spec.is_monotone() && whole.relaxable && verdict != Verdict::Pending {
                    assert!(monitor.is_over(), "{context}");
                }
            }
            if monitor.is_over() && !monitor.evaluation().unwrap().relaxable {
                assert_eq!(formula.relaxed(&word), None, "{formula} on {word:?}");
            }
        }
    });
}

#[test]
fn its_windows_are_the_outermost_ones_of_a_replay() {
    for_seeds(500, |rng| {
        let formula = generate::short_formula(rng, 9);
        let (spec, budget) = (spec(&formula), Budget::default());
        let word = generate::word(rng, 10);
        let mut monitor = spec.monitor_for(Tracking::Windows, &budget).unwrap();
        for (index, &letter) in word.iter().enumerate() {
            let (verdict, found) = step(&mut monitor, letter);
            if verdict != Verdict::Pending {
                break;
            }
            let prefix = oracle::word(&word[..=index]);
            let whole = spec.evaluate(&prefix, &budget).unwrap();
            // A replay shows a word that finishes late with its relaxed deadlines.
            if whole.relaxable {
                break;
            }
            let reports = whole.windows;
            let is_outermost =
                |at: usize| reports[at - 1].relaxable && reports[at - 1].within.is_none();
            let mut expected = Vec::new();
            let (replay, step) = (spec.replay(&prefix, &budget).unwrap(), index as u64);
            let visited = replay.visit(step..step + 1, &budget, |moment| {
                let windows = moment.windows.iter().filter(|it| is_outermost(it.window));
                expected.extend(windows.map(|it| (it.window, it.start, it.left)));
                ControlFlow::Continue(())
            });
            visited.unwrap();
            assert_eq!(found, expected, "{formula} on {prefix}");
        }
    });
}
