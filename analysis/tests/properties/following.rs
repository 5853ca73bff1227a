use twtl_analysis::{Budget, Verdict};

use crate::{for_seeds, generate, oracle, spec};

fn names(letter: oracle::Letter) -> Vec<String> {
    oracle::word(&[letter]).steps().next().unwrap().to_vec()
}

#[test]
fn a_followed_run_ends_only_when_it_has_finished_or_cannot() {
    for_seeds(500, |rng| {
        let formula = generate::short_formula(rng, 7);
        let (spec, budget) = (spec(&formula), Budget::default());
        for word in (0..6).map(|_| generate::word(rng, 14)) {
            let mut follower = spec.follower(&budget).unwrap();
            let mut length = 0;
            while length < word.len() && !follower.is_over() {
                let verdict = follower.push(&names(word[length]), &[]).unwrap().verdict;
                length += 1;
                let whole = spec.evaluate(&oracle::word(&word[..length]), &budget).unwrap();
                let live = follower.evaluation().unwrap();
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
                    assert!(follower.is_over(), "{context}");
                }
            }
            if follower.is_over() && !follower.evaluation().unwrap().relaxable {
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
        let mut follower = spec.follower(&budget).unwrap();
        for (step, &letter) in word.iter().enumerate() {
            let progress = follower.push(&names(letter), &[]).unwrap();
            if progress.verdict != Verdict::Pending {
                break;
            }
            let prefix = oracle::word(&word[..=step]);
            let whole = spec.evaluate(&prefix, &budget).unwrap();
            // A replay shows a word that finishes late with its relaxed deadlines.
            if whole.relaxable {
                break;
            }
            let reports = whole.windows;
            let is_outermost =
                |at: usize| reports[at - 1].relaxable && reports[at - 1].within.is_none();
            let mut expected = Vec::new();
            let (replay, step) = (spec.replay(&prefix, &budget).unwrap(), step as u64);
            let visited = replay.visit(step..step + 1, &budget, |moment| {
                let windows = moment.windows.iter().filter(|it| is_outermost(it.window));
                expected.extend(windows.map(|it| (it.window, it.start, it.left)));
                std::ops::ControlFlow::Continue(())
            });
            visited.unwrap();
            let found: Vec<_> =
                progress.windows.iter().map(|it| (it.window, it.start, it.left)).collect();
            assert_eq!(found, expected, "{formula} on {prefix}");
        }
    });
}
