//! A live run, step by step.

use std::ops::ControlFlow;
use std::sync::Arc;

use serde::{Deserializer, Serialize};
use twtl_syntax::word::{Stretch, Value, Word};

use super::evaluation::evaluation;
use super::{Countdown, Evaluation, Robustness, Spec};
use crate::budget::{Budget, Undecided};
use crate::words::{self, Tracking, Verdict, WindowProgress};

/// Reads one step at a time and tells as soon as the verdict is certain. A clone goes on from
/// the same step by itself, so one of a new monitor serves to start again.
#[derive(Clone)]
pub struct Monitor {
    spec: Spec,
    engine: words::Monitor,
    /// That of each window, if it keeps track of them.
    labels: Option<Arc<[String]>>,
}

/// How a live run stands once one step has been read.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct LiveStep<'a> {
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
    /// One that stops at the verdict. Each step that it reads has the whole budget.
    pub fn monitor(&self, budget: &Budget) -> Result<Monitor, Undecided> {
        self.monitor_for(Tracking::Verdict, budget)
    }

    /// Like [`Spec::monitor`], for one that may go on past a missed deadline.
    pub fn monitor_for(&self, tracking: Tracking, budget: &Budget) -> Result<Monitor, Undecided> {
        let formula = self.formula();
        let labels = formula.windows().iter().map(|window| self.label(window.node));
        Ok(Monitor {
            spec: self.clone(),
            engine: words::Monitor::new(formula, tracking, budget)?,
            labels: (tracking == Tracking::Windows).then(|| labels.collect()),
        })
    }
}

impl Monitor {
    /// Whether no further step can change the verdict.
    pub fn is_decided(&self) -> bool {
        self.engine.is_decided()
    }

    /// Whether it has found all that it keeps track of, and ignores further steps.
    pub fn is_over(&self) -> bool {
        self.engine.is_over()
    }

    /// How many steps it has read.
    pub fn steps(&self) -> u64 {
        self.engine.length()
    }

    /// The verdict on the steps read so far, at no cost.
    pub fn verdict(&self) -> Verdict {
        self.engine.verdict()
    }

    /// Whether the search for a way to finish ran out of budget. [`Monitor::verdict`] may then be
    /// pending for a word that nothing can save.
    pub fn is_unsure(&self) -> bool {
        self.engine.is_unsure()
    }

    /// Reads `count` steps on which just `names` hold, but none once it is over.
    pub fn push(
        &mut self,
        names: impl IntoIterator<Item = impl AsRef<str>>,
        count: u64,
    ) -> Result<(), Undecided> {
        self.engine.push(names, &[], count)
    }

    /// Like [`Monitor::push`], with the values of signals. One that is left out has none.
    pub fn push_with(
        &mut self,
        names: impl IntoIterator<Item = impl AsRef<str>>,
        values: &[(&str, Value)],
        count: u64,
    ) -> Result<(), Undecided> {
        self.engine.push(names, values, count)
    }

    /// Reads the steps of a word, values included.
    pub fn push_word(&mut self, word: &Word) -> Result<(), Undecided> {
        word.stretches().try_for_each(|it| self.engine.push(it.names, &it.values, it.count))
    }

    /// Like [`Monitor::push_word`]. With [`Tracking::Windows`], `visit` is shown what was read on
    /// each step and how the run then stands, until it breaks off.
    pub fn follow(
        &mut self,
        word: &Word,
        mut visit: impl FnMut(&Stretch, &LiveStep) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>, Undecided> {
        if self.labels.is_none() {
            return self.push_word(word).map(ControlFlow::Continue);
        }
        for read in word.stretches() {
            for _ in 0..read.count {
                if self.is_over() {
                    return Ok(ControlFlow::Continue(()));
                }
                if visit(&read, &self.step(read.names, &read.values)?).is_break() {
                    return Ok(ControlFlow::Break(()));
                }
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    pub(crate) fn step(
        &mut self,
        names: &[String],
        values: &[(&str, Value)],
    ) -> Result<LiveStep<'_>, Undecided> {
        let step = self.steps();
        let WindowProgress { running, finished } = self.engine.step(names, values)?;
        let (windows, labels) = (self.spec.formula().windows(), self.labels.as_deref());
        let countdown = |(index, start): (usize, u64)| Countdown {
            window: index + 1,
            label: labels.map_or("", |labels| &labels[index]),
            start,
            left: (start + windows[index].deadline) as i64 - step as i64,
            part: 0,
        };
        Ok(LiveStep {
            step,
            verdict: self.verdict(),
            windows: running.into_iter().map(countdown).collect(),
            finished: finished.into_iter().map(|index| index + 1).collect(),
        })
    }

    /// All that it remembers of the steps so far, for [`Monitor::restored`] in another process.
    pub fn save(&self) -> impl Serialize + use<> {
        self.engine.save()
    }

    /// A monitor like this one that goes on from `saved`, which is trusted to come unchanged from
    /// the same spec. `None` if it is of another version, or this one has [`Tracking::Windows`].
    pub fn restored<'de>(&self, saved: impl Deserializer<'de>) -> Option<Self> {
        let engine = self.engine.restored(saved)?;
        Some(Self { spec: self.spec.clone(), engine, labels: None })
    }

    /// The robustness of the steps read so far, as a word of their own. For this the monitor keeps
    /// the compared numbers of as many steps as its budget has states.
    pub fn robustness(&self) -> Robustness {
        Robustness::of(&self.spec, self.engine.robustness())
    }

    /// The judgement of the steps read so far.
    pub fn evaluation(&mut self) -> Result<Evaluation, Undecided> {
        Ok(evaluation(&self.spec, self.engine.judgement()?))
    }
}
