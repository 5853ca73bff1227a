//! From learned deadlines to an answer about a spec.

use super::{Greedy, Learned, Spec};
use crate::learn::{Fit, Fits};

/// The uses of a `let` are written once, so they form a group that gets one deadline.
pub(super) fn groups(spec: &Spec) -> Vec<usize> {
    spec.places.deadlines.iter().map(|site| site.used.start().into()).collect()
}

pub(super) fn learned(spec: &Spec, fits: &Fits, words: usize) -> Learned {
    let of_relaxable_windows = |fit: &Fit| {
        let all = fit.deadlines.iter().zip(spec.formula.windows());
        all.filter_map(|(&deadline, window)| window.relaxable.then_some(deadline)).collect()
    };
    let edits = spec.deadline_edits(&fits.best.deadlines);
    Learned {
        spec: spec.name().to_owned(),
        deadlines: of_relaxable_windows(&fits.best),
        formula: spec.formula.text_with(&fits.best.deadlines),
        misclassified: fits.best.misclassified,
        optimal: fits.optimal,
        greedy: Greedy {
            deadlines: of_relaxable_windows(&fits.greedy),
            misclassified: fits.greedy.misclassified,
        },
        words,
        windows: spec.windows(&[]).into_iter().filter(|window| window.relaxable).collect(),
        shared: spec.shared_by(&edits),
        edits,
    }
}
