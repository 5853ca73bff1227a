//! Branch and bound, for formulas under which each word's tight deadlines are fixed.
//!
//! A region is a box of deadline vectors. Words that all of it classifies alike are counted and
//! dropped, so small regions are cheap.

use super::problem::{Problem, proven};
use super::{Fit, OnProgress};
use crate::budget::{Decided, Meter};

/// Regions smaller than this share of the whole do not report progress.
const PROGRESS_STEP: f64 = 1.0 / 4096.0;

struct Region<'a> {
    low: Vec<u64>,
    high: Vec<u64>,
    /// Words that every vector in the region gets wrong.
    wrong: usize,
    /// The tight deadlines of words that `high` accepts and `low` does not.
    positives: Vec<&'a [u64]>,
    negatives: Vec<&'a [u64]>,
    /// Where it lies in the progress of the search: start and width.
    share: (f64, f64),
}

fn meets(tight: &[u64], deadlines: &[u64]) -> bool {
    tight.iter().zip(deadlines).all(|(tight, deadline)| tight <= deadline)
}

pub(super) fn search(
    problem: &Problem,
    mut best: Fit,
    progress: OnProgress,
) -> Decided<(Fit, bool)> {
    let tight = |positive| {
        let examples = problem.examples.iter().filter(move |example| example.positive == positive);
        examples.filter_map(|example| example.tight.as_deref()).collect()
    };
    let whole = Region {
        low: problem.least.clone(),
        high: vec![u64::MAX; problem.least.len()],
        wrong: problem
            .examples
            .iter()
            .filter(|example| example.positive && example.tight.is_none())
            .count(),
        positives: tight(true),
        negatives: tight(false),
        share: (0.0, 1.0),
    };
    let optimal = proven(explore(whole, &mut best, &problem.meter, progress))?;
    Ok((best, optimal))
}

fn explore(whole: Region, best: &mut Fit, meter: &Meter, progress: OnProgress) -> Decided<()> {
    let mut pending = vec![whole];
    while let Some(mut region) = pending.pop() {
        meter
            .spend(4 + (region.positives.len() + region.negatives.len()) * region.low.len() / 16)?;
        if region.share.1 >= PROGRESS_STEP {
            progress(region.share.0);
        }
        region.settle();
        for (misclassified, corner) in
            [(region.positives.len(), &region.low), (region.negatives.len(), &region.high)]
        {
            if (region.wrong + misclassified, corner) < (best.misclassified, &best.deadlines) {
                *best =
                    Fit { misclassified: region.wrong + misclassified, deadlines: corner.clone() };
            }
        }
        if !region.positives.is_empty() && !region.negatives.is_empty() && region.may_beat(best) {
            pending.extend(region.halves());
        }
    }
    Ok(())
}

impl Region<'_> {
    /// Drops the words that are decided. No deadline need exceed what some positive word needs.
    fn settle(&mut self) {
        let undecided = self.positives.len();
        self.positives.retain(|tight| meets(tight, &self.high));
        self.wrong += undecided - self.positives.len();
        self.positives.retain(|tight| !meets(tight, &self.low));
        for (unknown, high) in self.high.iter_mut().enumerate() {
            *high =
                self.positives.iter().map(|tight| tight[unknown]).fold(self.low[unknown], u64::max);
        }
        self.negatives.retain(|tight| meets(tight, &self.high));
        let undecided = self.negatives.len();
        self.negatives.retain(|tight| !meets(tight, &self.low));
        self.wrong += undecided - self.negatives.len();
    }

    /// A positive word that cannot be accepted without some negative one costs an error either way.
    /// Disjoint pairs of that kind add up to a lower bound.
    fn may_beat(&self, best: &Fit) -> bool {
        let allowed = (best.misclassified + usize::from(self.low < best.deadlines))
            .saturating_sub(self.wrong);
        if allowed > self.positives.len().min(self.negatives.len()) {
            return true;
        }
        let mut unpaired = self.negatives.clone();
        let mut corner = self.low.clone();
        let mut pairs = 0;
        for (tried, positive) in self.positives.iter().enumerate() {
            if pairs >= allowed
                || pairs + self.positives.len() - tried < allowed
                || tried * unpaired.len() > 1 << 16
            {
                break;
            }
            for ((corner, &low), &tight) in corner.iter_mut().zip(&self.low).zip(*positive) {
                *corner = low.max(tight);
            }
            if let Some(partner) = unpaired.iter().position(|negative| meets(negative, &corner)) {
                unpaired.swap_remove(partner);
                pairs += 1;
            }
        }
        pairs < allowed
    }

    /// Cuts along the unknown that leaves the most positive words undecided, at their median.
    fn halves(self) -> [Self; 2] {
        let beyond = |unknown: usize| {
            let low = self.low[unknown];
            self.positives.iter().map(move |tight| tight[unknown]).filter(move |&tight| tight > low)
        };
        let unknown =
            (0..self.low.len()).max_by_key(|&unknown| beyond(unknown).count()).unwrap_or(0);
        let mut values: Vec<_> = beyond(unknown).collect();
        let middle = values.len() / 2;
        let cut = *values.select_nth_unstable(middle).1;
        let (start, half) = (self.share.0, self.share.1 / 2.0);
        let mut upper = Self {
            low: self.low.clone(),
            high: self.high.clone(),
            positives: self.positives.clone(),
            negatives: self.negatives.clone(),
            share: (start, half),
            ..self
        };
        let mut lower = Self { share: (start + half, half), ..self };
        upper.low[unknown] = cut;
        lower.high[unknown] = cut - 1;
        [lower, upper]
    }
}
