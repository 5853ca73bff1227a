//! Deadlines that separate good words from bad.

mod descent;
mod exact;
mod greedy;
mod problem;

use twtl_syntax::word::Word;

use crate::answers::{Greedy, Learned};
use crate::budget::{Budget, Decided};
use crate::spec::Spec;
use problem::Problem;

/// A word that should, or should not, satisfy a spec.
#[derive(Clone, Copy, Debug)]
pub struct Sample<'a> {
    pub word: &'a Word,
    pub positive: bool,
}

/// Deadlines, one for each of a problem's unknowns, and how many words they get wrong.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Choice {
    misclassified: usize,
    deadlines: Vec<u64>,
}

/// Is told how far the search has come, from 0 to 1.
type Progress<'a> = &'a mut dyn FnMut(f64);

pub(crate) fn learn(
    spec: &Spec,
    samples: &[Sample],
    budget: &Budget,
    progress: Progress,
) -> Decided<Learned> {
    let problem = Problem::new(spec, samples, budget)?;
    let greedy = problem.judge(greedy::choose(&problem))?;
    let (best, optimal) = if problem.is_rigid() {
        exact::search(&problem, greedy.clone(), progress)?
    } else {
        descent::search(&problem, greedy.clone(), progress)?
    };
    // The count that is reported comes from the evaluator, whichever search found the deadlines.
    let best = problem.judge(best.deadlines)?;
    progress(1.0);
    let per_window = problem.per_window(&best.deadlines);
    Ok(Learned {
        spec: spec.name().to_owned(),
        deadlines: problem.of_relaxable_windows(&best.deadlines),
        formula: spec.formula().text_with(&per_window),
        misclassified: best.misclassified,
        optimal,
        greedy: Greedy {
            deadlines: problem.of_relaxable_windows(&greedy.deadlines),
            misclassified: greedy.misclassified,
        },
        words: samples.len(),
        windows: spec.windows(&[]).into_iter().filter(|window| window.relaxable).collect(),
        edits: spec.deadline_edits(&per_window),
    })
}
