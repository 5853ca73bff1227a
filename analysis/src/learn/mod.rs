//! Deadlines that separate good words from bad.

mod descent;
mod exact;
mod greedy;
mod problem;

use twtl_syntax::word::Word;

use crate::budget::{Budget, Decided};
use crate::formula::Formula;
use problem::Problem;

/// A word that should, or should not, satisfy a spec.
#[derive(Clone, Copy, Debug)]
pub struct Sample<'a> {
    /// What was recorded.
    pub word: &'a Word,
    /// Whether it should.
    pub positive: bool,
}

/// Is told how far the search has come, from 0 to 1.
type OnProgress<'a> = &'a mut dyn FnMut(f64);

/// Deadlines, and how many words they get wrong. A search has one for each of its unknowns.
#[derive(Clone, PartialEq)]
pub(crate) struct Fit {
    pub(crate) deadlines: Vec<u64>,
    pub(crate) misclassified: usize,
}

/// With a deadline for each window of the formula.
pub(crate) struct Fits {
    pub(crate) best: Fit,
    /// It is proven that no deadlines misclassify fewer words.
    pub(crate) optimal: bool,
    pub(crate) greedy: Fit,
}

/// Windows that have the same number in `groups` get the same deadline. All the words share the
/// one budget.
pub(crate) fn learn(
    formula: &Formula,
    groups: &[usize],
    samples: &[Sample],
    budget: &Budget,
    progress: OnProgress,
) -> Decided<Fits> {
    let problem = Problem::new(formula, groups, samples, budget)?;
    let greedy = problem.judge(greedy::choose(&problem))?;
    let (best, optimal) = if problem.is_rigid() {
        let (best, optimal) = exact::search(&problem, greedy.clone(), progress)?;
        // The count that is reported comes from the evaluator, even if the search spent everything.
        problem.meter.refill();
        (problem.judge(best.deadlines)?, optimal)
    } else {
        descent::search(&problem, greedy.clone(), progress)?
    };
    progress(1.0);
    let fit = |fit: Fit| Fit { deadlines: problem.per_window(&fit.deadlines), ..fit };
    Ok(Fits { best: fit(best), optimal, greedy: fit(greedy) })
}
