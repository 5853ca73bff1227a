//! The unknowns of a learning problem, and what each word demands of them.

use rustc_hash::FxHashMap;

use super::{Choice, Sample};
use crate::budget::{Budget, Decided, Meter, Undecided};
use crate::formula::Formula;
use crate::limits::MAX_STEPS;
use crate::spec::Spec;
use crate::words::{Evaluator, Outcome, Steps, UNBOUNDED};

pub(super) struct Example {
    pub(super) positive: bool,
    pub(super) steps: Steps,
    /// The deadlines that its finish without deadlines just meets, if it has such a finish.
    pub(super) tight: Option<Vec<u64>>,
}

pub(super) struct Problem<'a> {
    formula: &'a Formula,
    /// The unknown of each window. All uses of a `let` share theirs, since it is written once; if
    /// one of the uses is not relaxable, there is none.
    unknown_of: Vec<Option<usize>>,
    /// The least feasible value of each unknown.
    pub(super) least: Vec<u64>,
    pub(super) examples: Vec<Example>,
    pub(super) meter: Meter,
}

impl<'a> Problem<'a> {
    pub(super) fn new(spec: &'a Spec, samples: &[Sample], budget: &Budget) -> Decided<Self> {
        if samples.iter().fold(0, |steps: u64, sample| steps.saturating_add(sample.word.len()))
            > 4 * MAX_STEPS
        {
            return Err(Undecided::TooManySteps);
        }
        let formula = spec.formula();
        let windows = formula.windows();
        let place = |node| spec.range_of(node);
        let mut by_place: FxHashMap<_, _> = windows
            .iter()
            .filter(|window| !window.relaxable)
            .map(|window| (place(window.node), None))
            .collect();
        let mut least = Vec::new();
        let unknown_of = windows.iter().map(|window| {
            *by_place.entry(place(window.node)).or_insert_with(|| {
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
            problem.examples.push(Example { positive: sample.positive, steps, tight });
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

    pub(super) fn judge(&self, deadlines: Vec<u64>) -> Decided<Choice> {
        let mut misclassified = 0;
        for example in &self.examples {
            let mut evaluator = Evaluator::new(self.formula, &example.steps, &self.meter);
            misclassified +=
                usize::from(self.accepts(&mut evaluator, &deadlines)? != example.positive);
        }
        Ok(Choice { misclassified, deadlines })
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

    pub(super) fn of_relaxable_windows(&self, deadlines: &[u64]) -> Vec<u64> {
        let all = self.per_window(deadlines).into_iter().zip(self.formula.windows());
        all.filter_map(|(deadline, window)| window.relaxable.then_some(deadline)).collect()
    }
}

/// Running out of budget ends a search with the best so far, unproven. Cancelling ends it with none.
pub(super) fn proven(result: Decided<()>) -> Decided<bool> {
    match result {
        Err(Undecided::OutOfBudget) => Ok(false),
        other => other.map(|()| true),
    }
}
