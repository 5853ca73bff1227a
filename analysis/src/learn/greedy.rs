//! The paper's method: each deadline on its own, as if the others were always met.

use super::problem::Problem;

pub(super) fn choose(problem: &Problem) -> Vec<u64> {
    (0..problem.least.len()).map(|unknown| best_alone(problem, unknown)).collect()
}

/// Of the tight deadlines of positive words, the least that puts the fewest words on the wrong side.
fn best_alone(problem: &Problem, unknown: usize) -> u64 {
    let mut tight: Vec<_> = problem
        .examples
        .iter()
        .filter_map(|example| Some((example.tight.as_ref()?[unknown], example.positive)))
        .collect();
    tight.sort_unstable();
    let mut wrong = tight.iter().filter(|&&(_, positive)| positive).count();
    let candidates = tight.chunk_by(|a, b| a.0 == b.0).filter_map(|alike| {
        let positives = alike.iter().filter(|&&(_, positive)| positive).count();
        wrong = wrong - positives + (alike.len() - positives);
        (positives > 0).then_some((wrong, alike[0].0))
    });
    candidates.min().map_or(problem.least[unknown], |(_, deadline)| deadline)
}
