//! Learning where a deadline can change which alternative or attempt counts.
//!
//! Every vector is judged by the evaluator. One deadline at a time is improved first; then, if the
//! budget reaches, all vectors that can differ are tried, which proves the result.

use std::collections::BTreeSet;

use super::problem::{Problem, proven};
use super::{Fit, OnProgress};
use crate::budget::Decided;
use crate::words::{Evaluator, UNBOUNDED};

struct Descent<'a> {
    problem: &'a Problem<'a>,
    evaluators: Vec<Evaluator<'a>>,
    best: Fit,
}

pub(super) fn search(problem: &Problem, start: Fit, progress: OnProgress) -> Decided<(Fit, bool)> {
    let mut descent = Descent { problem, evaluators: problem.evaluators(), best: start };
    let exhausted = proven(descent.improve().and_then(|()| descent.try_all(progress)))?;
    let optimal = exhausted || descent.best.misclassified == 0;
    Ok((descent.best, optimal))
}

impl Descent<'_> {
    fn improve(&mut self) -> Decided<()> {
        loop {
            let before = self.best.clone();
            for unknown in 0..self.problem.least.len() {
                let mut deadlines = self.best.deadlines.clone();
                deadlines[unknown] = UNBOUNDED;
                for value in self.durations(&deadlines)?.swap_remove(unknown) {
                    deadlines[unknown] = value;
                    self.attempt(&deadlines)?;
                }
            }
            if self.best == before {
                return Ok(());
            }
        }
    }

    /// Raising a deadline changes nothing until it reaches a duration that some window had under the
    /// old one. So the least vector of any behaviour is made of observed durations, and the grid of
    /// those is complete once trying all of it shows no new ones.
    fn try_all(&mut self, progress: OnProgress) -> Decided<()> {
        let mut grid = self.durations(&self.best.deadlines.clone())?;
        loop {
            let axes: Vec<Vec<u64>> =
                grid.iter().map(|values| values.iter().copied().collect()).collect();
            let size = axes.iter().fold(1, |size: usize, axis| size.saturating_mul(axis.len()));
            self.problem
                .meter
                .spend(size.saturating_mul(self.evaluators.len()).min(i32::MAX as usize))?;
            for number in 0..size {
                progress(number as f64 / size as f64);
                let digits = axes.iter().scan(number, |rest, axis| {
                    Some(axis[std::mem::replace(rest, *rest / axis.len()) % axis.len()])
                });
                let deadlines: Vec<_> = digits.collect();
                let misclassified = self.observe(&deadlines, &mut grid)?;
                self.consider(misclassified, &deadlines);
            }
            if grid.iter().zip(&axes).all(|(values, axis)| values.len() == axis.len()) {
                return Ok(());
            }
        }
    }

    /// The values at which each unknown can matter, when the others are near `deadlines`.
    fn durations(&mut self, deadlines: &[u64]) -> Decided<Vec<BTreeSet<u64>>> {
        let mut values: Vec<_> =
            self.problem.least.iter().map(|&least| BTreeSet::from([least])).collect();
        self.observe(deadlines, &mut values)?;
        Ok(values)
    }

    /// Counts the misclassified words, and adds the durations of their windows to `values`.
    fn observe(&mut self, deadlines: &[u64], values: &mut [BTreeSet<u64>]) -> Decided<usize> {
        let mut misclassified = 0;
        for (evaluator, example) in self.evaluators.iter_mut().zip(&self.problem.examples) {
            evaluator.durations.get_or_insert_default().clear();
            misclassified +=
                usize::from(self.problem.accepts(evaluator, deadlines)? != example.positive);
            let durations = evaluator.durations.as_deref().unwrap_or_default();
            self.problem.meter.spend(4 + 4 * durations.len())?;
            for &(window, duration) in durations {
                if let Some(unknown) = self.problem.unknown_of(window) {
                    values[unknown].insert(duration);
                }
            }
        }
        Ok(misclassified)
    }

    fn attempt(&mut self, deadlines: &[u64]) -> Decided<()> {
        let misclassified = self.observe(deadlines, &mut vec![BTreeSet::new(); deadlines.len()])?;
        self.consider(misclassified, deadlines);
        Ok(())
    }

    fn consider(&mut self, misclassified: usize, deadlines: &[u64]) {
        if (misclassified, deadlines) < (self.best.misclassified, &self.best.deadlines) {
            self.best = Fit { misclassified, deadlines: deadlines.to_vec() };
        }
    }
}
