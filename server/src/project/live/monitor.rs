//! A monitor that its user feeds step by step, with the warnings of a live stream.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use twtl_analysis::{Code, Monitor, ObservedNames, Undecided, Verdict};
use twtl_syntax::trace::NearMisses;
use twtl_syntax::word::Word;

use super::step_reader::MOST_NAMES;
use crate::project::asking::warnings;
use crate::project::{
    Answer, Content, Error, Finding, Judgement, Reading, StepReader, WithWarnings,
};

/// Judges a run while it happens. A clone goes on from the same step by itself.
///
/// Its methods need [a large stack](crate::project::on_large_stack) for the deepest formulas.
#[derive(Clone)]
pub struct LiveMonitor {
    step_reader: Arc<StepReader>,
    fresh: Arc<Monitor>,
    /// A step that gave up was read only in part, so nothing can follow it.
    monitor: Result<Monitor, Undecided>,
    /// Of all runs so far: a name that one of them had is no typo in the next.
    seen: ObservedNames,
    names: FxHashSet<String>,
}

impl LiveMonitor {
    pub(crate) fn new(step_reader: StepReader, monitor: Monitor) -> Self {
        Self {
            step_reader: Arc::new(step_reader),
            fresh: Arc::new(monitor.clone()),
            monitor: Ok(monitor),
            seen: ObservedNames::default(),
            names: FxHashSet::default(),
        }
    }

    /// Goes back to before step 0.
    pub fn reset(&mut self) {
        self.monitor = Ok(Monitor::clone(&self.fresh));
    }

    /// The verdict on the steps read so far.
    pub fn verdict(&self) -> Result<Verdict, Undecided> {
        self.monitor.as_ref().map(Monitor::verdict).map_err(|cause| *cause)
    }

    /// Reads one step, unless the verdict is certain already. After an error nothing has changed.
    pub fn step(&mut self, readings: &[(&str, Reading)]) -> Result<WithWarnings<Verdict>, Error> {
        let mut word = Word::new();
        self.step_reader.record(&mut word, readings)?;
        let mut warnings = self.step_reader.vet(readings);
        if let Ok(monitor) = &mut self.monitor
            && !monitor.is_decided()
        {
            self.seen.see(&word);
            for name in word.sets().flatten() {
                let has_room = self.names.len() < MOST_NAMES;
                if has_room && !self.names.contains(name) {
                    self.names.insert(name.clone());
                }
            }
            match monitor.push_word(&word) {
                Err(cause) => self.monitor = Err(cause),
                Ok(()) if monitor.is_decided() => warnings.extend(self.near_misses()),
                Ok(()) if monitor.is_unsure() => warnings.extend(self.unsure()),
                Ok(()) => {}
            }
        }
        Ok(WithWarnings { warnings, found: self.verdict() })
    }

    /// What [`Question::Evaluate`](crate::project::Question::Evaluate) says of a stream that ends here.
    pub fn answer(&mut self) -> WithWarnings<Answer> {
        let monitor = self.monitor.as_mut().map_err(|cause| *cause);
        let found = monitor.and_then(|monitor| {
            let (evaluation, robustness) = (monitor.evaluation()?, monitor.robustness());
            let judgement = Judgement { evaluation, robustness, word: None };
            Ok(Answer::new(
                &self.step_reader.spec,
                &Default::default(),
                Ok(Content::Judgement(judgement)),
            ))
        });
        WithWarnings { warnings: self.near_misses(), found }
    }

    /// What a later step could still have cleared. The certain typos came with their steps.
    fn near_misses(&self) -> Vec<Finding> {
        let StepReader { spec, origin, requests: [request, _], .. } = &*self.step_reader;
        let mut found = warnings::mismatches(&self.seen, spec, origin);
        if self.names.len() < MOST_NAMES {
            let mut names = Word::new();
            names.push(&self.names, 1);
            let misses = NearMisses::new(request).observe(&names).into_iter();
            let open = misses.filter(|miss| !miss.is_certain()).map(|miss| miss.to_string());
            found.extend(open.map(|text| self.step_reader.finding(Code::LikelyMisread, text)));
        }
        self.step_reader.unsaid(found)
    }

    fn unsure(&self) -> Vec<Finding> {
        let message = "looking ahead ran out of budget, so a run that nothing can save may be \
                       called pending until it fails";
        let finding = self.step_reader.finding(Code::Undecided, message.into());
        let remedy = crate::project::Remedy::for_undecided(Undecided::OutOfBudget);
        self.step_reader.unsaid(vec![Finding { remedy, ..finding }])
    }
}
