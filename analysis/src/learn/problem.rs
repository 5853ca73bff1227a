//! The unknowns of a learning problem, and what each word demands of them.

use rustc_hash::FxHashMap;

use super::{Fit, Sample};
use crate::budget::{Budget, Decided, Meter, Undecided};
use crate::formula::Formula;
use crate::limits::MAX_STEPS;
use crate::words::{Evaluator, Outcome, Steps, UNBOUNDED};

pub(super) struct LabelledWord {
    pub(super) positive: bool,
    pub(super) steps: Steps,
    /// The deadlines that its finish without deadlines just meets, if it has such a finish.
    pub(super) tight: Option<Vec<u64>>,
}

pub(super) struct Problem<'a> {
    formula: &'a Formula,
    /// The unknown of each window. A group of windows shares one, and has none if one of them is
    /// not relaxable.
    unknown_of: Vec<Option<usize>>,
    /// The least feasible value of each unknown.
    pub(super) least: Vec<u64>,
    pub(super) examples: Vec<LabelledWord>,
    pub(super) meter: Meter,
}

impl<'a> Problem<'a> {
    pub(super) fn new(
        formula: &'a Formula,
        groups: &[usize],
        samples: &[Sample],
        budget: &Budget,
    ) -> Decided<Self> {
        if samples.iter().fold(0, |steps: u64, sample| steps.saturating_add(sample.word.len()))
            > 4 * MAX_STEPS
        {
            return Err(Undecided::TooManySteps);
        }
        let windows = || formula.windows().iter().zip(groups);
        let mut by_group: FxHashMap<_, _> = windows()
            .filter(|(window, _)| !window.relaxable)
            .map(|(_, group)| (group, None))
            .collect();
        let mut least = Vec::new();
        let unknown_of = windows().map(|(window, group)| {
            *by_group.entry(group).or_insert_with(|| {
                least.push(formula.facts(window.node).bounds.done);
                Some(least.len() - 1)
            })
        });
        let mut problem = Self {
            formula,
            unknown_of: unknown_of.collect(),
            least,
            examples: Vec::new(),
            meter: budget.meter(),
        };
        for sample in samples {
            let steps = Steps::of(sample.word, formula)?;
            let tight = problem.tight_deadlines(&steps)?;
            problem.examples.push(LabelledWord { positive: sample.positive, steps, tight });
        }
        Ok(problem)
    }

    fn tight_deadlines(&self, steps: &Steps) -> Decided<Option<Vec<u64>>> {
        let mut evaluator = Evaluator::new(self.formula, steps, &self.meter);
        if !self.accepts(&mut evaluator, &vec![UNBOUNDED; self.least.len()])? {
            return Ok(None);
        }
        let mut tight = self.least.clone();
        for (span, unknown) in evaluator.spans()?.into_iter().zip(&self.unknown_of) {
            if let (Some(span), Some(unknown)) = (span, *unknown) {
                tight[unknown] = tight[unknown].max(span.finish.unwrap_or(span.start) - span.start);
            }
        }
        Ok(Some(tight))
    }

    /// Whether a word satisfies the formula exactly when its tight deadlines are met.
    pub(super) fn is_rigid(&self) -> bool {
        self.formula.facts(self.formula.root()).rigid
    }

    pub(super) fn evaluators(&self) -> Vec<Evaluator<'_>> {
        self.examples
            .iter()
            .map(|example| Evaluator::new(self.formula, &example.steps, &self.meter))
            .collect()
    }

    pub(super) fn accepts(&self, evaluator: &mut Evaluator, deadlines: &[u64]) -> Decided<bool> {
        let outcome = evaluator.with_deadlines(|window| self.deadline(window, deadlines))?;
        Ok(matches!(outcome, Outcome::Finished { .. }))
    }

    pub(super) fn judge(&self, deadlines: Vec<u64>) -> Decided<Fit> {
        let mut misclassified = 0;
        for example in &self.examples {
            let mut evaluator = Evaluator::new(self.formula, &example.steps, &self.meter);
            misclassified +=
                usize::from(self.accepts(&mut evaluator, &deadlines)? != example.positive);
        }
        Ok(Fit { misclassified, deadlines })
    }

    pub(super) fn unknown_of(&self, window: usize) -> Option<usize> {
        self.unknown_of[window]
    }

    fn deadline(&self, window: usize, deadlines: &[u64]) -> u64 {
        self.unknown_of[window]
            .map_or(self.formula.windows()[window].deadline, |unknown| deadlines[unknown])
    }

    pub(super) fn per_window(&self, deadlines: &[u64]) -> Vec<u64> {
        (0..self.unknown_of.len()).map(|window| self.deadline(window, deadlines)).collect()
    }
}

/// Running out of budget ends a search with the best so far, unproven. Cancelling ends it with none.
pub(super) fn proven(result: Decided<()>) -> Decided<bool> {
    match result {
        Err(Undecided::OutOfBudget) => Ok(false),
        other => other.map(|()| true),
    }
}
