//! A live run, step by step.

use serde::Serialize;
use twtl_syntax::word::Value;

use super::evaluation::evaluation;
use super::{Countdown, Evaluation, Robustness, Spec};
use crate::budget::{Budget, Undecided};
use crate::words::{self, Verdict};

/// Like a [`Monitor`](super::Monitor), but it tells how each step stands, and goes on past a missed
/// deadline to find the lateness.
pub struct Follower {
    spec: Spec,
    engine: words::Follower,
    labels: Vec<String>,
    steps: u64,
}

/// How a followed run stands once one step has been read.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// From 0.
    pub step: u64,
    /// On the steps so far, by the written deadlines.
    #[serde(rename = "so_far")]
    pub verdict: Verdict,
    /// The outermost relaxable windows that are running.
    pub windows: Vec<Countdown<'a>>,
    /// Those that finished on this step, by their places in `tau`, from 1.
    pub finished: Vec<usize>,
}

impl Spec {
    /// Follows a run from its first step.
    pub fn follower(&self, budget: &Budget) -> Result<Follower, Undecided> {
        let formula = self.formula();
        let labels = formula.windows().iter().map(|window| self.label(window.node)).collect();
        Ok(Follower {
            spec: self.clone(),
            engine: words::Follower::new(formula, budget)?,
            labels,
            steps: 0,
        })
    }
}

impl Follower {
    /// Whether the spec has finished, if need be late, or cannot.
    pub fn is_over(&self) -> bool {
        self.engine.is_over()
    }

    /// Reads one step, on which just `names` hold, with these values.
    pub fn push(
        &mut self,
        names: &[String],
        values: &[(&str, Value)],
    ) -> Result<Progress<'_>, Undecided> {
        let underway = self.engine.push(names, values)?;
        let (formula, step) = (self.spec.formula(), self.steps);
        self.steps += 1;
        let windows = formula.windows();
        let countdown = |(index, start): (usize, u64)| Countdown {
            window: index + 1,
            label: &self.labels[index],
            start,
            left: (start + windows[index].deadline) as i64 - step as i64,
            part: 0,
        };
        Ok(Progress {
            step,
            verdict: self.engine.monitor.verdict(),
            windows: underway.running.into_iter().map(countdown).collect(),
            finished: underway.finished.into_iter().map(|index| index + 1).collect(),
        })
    }

    /// The judgement of the steps read so far.
    pub fn evaluation(&mut self) -> Result<Evaluation, Undecided> {
        Ok(evaluation(&self.spec, self.engine.monitor.judgement()?))
    }

    /// The robustness of the steps read so far, as [`Monitor::robustness`](super::Monitor::robustness) has it.
    pub fn robustness(&self) -> Robustness {
        Robustness::of(&self.spec, self.engine.monitor.robustness())
    }
}
