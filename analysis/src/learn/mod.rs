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

/// Deadlines, one for each of a problem's unknowns, and how many words they get wrong.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Choice {
    misclassified: usize,
    deadlines: Vec<u64>,
}

/// Is told how far the search has come, from 0 to 1.
type OnProgress<'a> = &'a mut dyn FnMut(f64);

/// Deadlines, one for each window of the formula, and how many words they get wrong.
pub(crate) struct Fit {
    pub(crate) deadlines: Vec<u64>,
    pub(crate) misclassified: usize,
}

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
    let fit = |choice: Choice| Fit {
        deadlines: problem.per_window(&choice.deadlines),
        misclassified: choice.misclassified,
    };
    Ok(Fits { best: fit(best), optimal, greedy: fit(greedy) })
}
