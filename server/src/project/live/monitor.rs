//! A monitor that a program feeds step by step.

use std::ops::ControlFlow;
use std::sync::Arc;

use twtl_analysis::{Code, Monitor, Undecided, Verdict};
use twtl_syntax::word::{Word, parse_word};

use super::run::MonitoredRun;
use crate::project::{Answer, Error, Reading, StepReader, WithWarnings};

/// Judges a run while it happens. A clone goes on from the same step by itself.
///
/// Its methods need [a large stack](crate::project::on_large_stack) for the deepest formulas.
#[derive(Clone)]
pub struct LiveMonitor {
    step_reader: Arc<StepReader>,
    fresh: Arc<Monitor>,
    /// It has the names of all runs so far: one that an earlier run had is no typo in the next.
    /// Boxed, since callers with a small stack move the monitor by value.
    run: Box<MonitoredRun>,
    /// Once it is certain, it stands even if the search for the lateness gives up.
    verdict: Result<Verdict, Undecided>,
}

impl LiveMonitor {
    pub(crate) fn new(step_reader: StepReader, monitor: Monitor) -> Self {
        let StepReader { spec, origin, requests: [request, _], .. } = &step_reader;
        Self {
            run: Box::new(MonitoredRun::new(spec, request, origin.clone(), Ok(monitor.clone()))),
            step_reader: Arc::new(step_reader),
            verdict: Ok(monitor.verdict()),
            fresh: Arc::new(monitor),
        }
    }

    /// Goes back to before step 0.
    pub fn reset(&mut self) {
        self.run.monitor = Ok(Monitor::clone(&self.fresh));
        self.verdict = Ok(self.fresh.verdict());
    }

    /// The verdict on the steps read so far.
    pub fn verdict(&self) -> Result<Verdict, Undecided> {
        self.verdict
    }

    /// Reads one step, unless the spec is satisfied already. After an error nothing has changed.
    pub fn step(&mut self, readings: &[(&str, Reading)]) -> Result<WithWarnings<Verdict>, Error> {
        let mut word = Word::new();
        self.step_reader.record(&mut word, readings)?;
        let mut warnings = self.step_reader.certain_typos(readings);
        if !self.run.is_over() {
            self.observe(&word);
            let _ = self.run.read(&word, |_, _| ControlFlow::Continue(()));
        }
        if self.verdict == Ok(Verdict::Pending) {
            self.verdict = self.run.monitor.as_ref().map(Monitor::verdict).map_err(|cause| *cause);
            warnings.extend(self.step_reader.not_yet_reported(match self.verdict {
                Ok(Verdict::Satisfied | Verdict::Violated) => self.run.last_warnings(),
                _ => self.run.uncertainty().into_iter().collect(),
            }));
        }
        Ok(WithWarnings { warnings, found: self.verdict })
    }

    /// The step reader tells of the typos that are certain, in the words of a single step.
    fn observe(&mut self, steps: &Word) {
        let reader = &self.step_reader;
        self.run.observe(steps, |miss| reader.finding(Code::LikelyMisread, miss.to_string()));
    }

    /// How many steps it has read, unless it has given up.
    pub fn steps(&self) -> Option<u64> {
        self.run.monitor.as_ref().ok().map(Monitor::steps)
    }

    /// All that it remembers, unless it has given up. That includes the names that it was shown,
    /// so that it does not warn later that they never came.
    pub fn save(&self) -> Result<String, Undecided> {
        let monitor = self.run.monitor.as_ref().map_err(|cause| *cause)?.save();
        let monitor = serde_json::to_string(&monitor).unwrap_or_default();
        Ok(format!("{monitor}\n{}", self.run.seen.to_word()))
    }

    /// Goes on from where a monitor of the same spec was saved, if [`Monitor::restored`] can.
    pub fn restore(&mut self, saved: &str) -> Option<()> {
        let (monitor, names) = saved.split_once('\n')?;
        let monitor = self.fresh.restored(&mut serde_json::Deserializer::from_str(monitor))?;
        (self.verdict, self.run.monitor) = (Ok(monitor.verdict()), Ok(monitor));
        self.observe(&parse_word(names).unwrap_or_default());
        Some(())
    }

    /// The judgement of the steps read so far, with those after a missed deadline.
    pub fn answer(&mut self) -> WithWarnings<Answer> {
        let judged = self.run.judgement();
        let found = judged.map(|it| Answer::new(&self.run.spec, &Default::default(), Ok(it)));
        WithWarnings {
            warnings: self.step_reader.not_yet_reported(self.run.last_warnings()),
            found,
        }
    }
}
