//! Recorded words, read for the spec that they are put to.

mod long;

use std::sync::Arc;

use twtl_analysis::{Code, Mission, Sample, Spec, TraceFile};
use twtl_syntax::trace::{self, NearMisses, Recording, Trace};
use twtl_syntax::word::Word;

use crate::project::{Error, Finding, Remedy, Source};

/// Words without errors, which say something about all that their spec reads. Cheap to clone.
#[derive(Clone, Debug)]
pub(crate) enum Log {
    One(Arc<Source>, Arc<Word>),
    File(Arc<Source>, Arc<Recording>),
}

impl Log {
    /// Text such as `{} {A}^3`.
    pub(crate) fn of_word(source: &Arc<Source>) -> Result<Self, Error> {
        let invalid = |problem| vec![Finding::of_problem(source, Code::SyntaxError, &problem)];
        let word = trace::parse_line(&source.text).map_err(invalid).map_err(Error::Invalid)?;
        Ok(Self::One(source.clone(), Arc::new(word)))
    }

    /// A trace file. One for learning must label each of its words.
    pub(crate) fn of_file(
        source: &Arc<Source>,
        mission: &Mission,
        spec: &Spec,
        is_for_learning: bool,
    ) -> Result<Self, Error> {
        let request = mission.trace_request(spec);
        let recording = match source.is_head().then(|| long::read(source, &request)).transpose()? {
            Some(Some(recording)) => Arc::new(recording),
            Some(None) => {
                return Self::of_file(
                    &Source::read(source.path())?,
                    mission,
                    spec,
                    is_for_learning,
                );
            }
            None => source.traces().recording(request),
        };
        let faults = TraceFile::faults(&recording, spec, is_for_learning);
        let mut findings = long::findings(source, Code::TraceError, &faults);
        for (finding, fault) in findings.iter_mut().zip(&faults) {
            finding.remedy =
                (recording.needs_step == Some(fault.range)).then_some(Remedy::GiveStep);
        }
        if faults.is_empty() {
            Ok(Self::File(source.clone(), recording))
        } else {
            Err(Error::Invalid(findings))
        }
    }

    /// Signs that `spec` does not read the words as their author meant them.
    pub(crate) fn warnings(&self, mission: &Mission, spec: &Spec) -> Vec<Finding> {
        let (source, warnings) = match self {
            Self::File(source, recording) => (source, recording.warnings.clone()),
            Self::One(source, word) => {
                let misses = NearMisses::new(&mission.trace_request(spec)).observe(word);
                (source, misses.iter().map(|miss| miss.warning_in(&source.text)).collect())
            }
        };
        long::findings(source, Code::LikelyMisread, &warnings)
    }

    pub(crate) fn traces(&self) -> &[Trace] {
        match self {
            Self::One(..) => &[],
            Self::File(_, file) => &file.traces.words,
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.traces().len().max(1)
    }

    pub(crate) fn word(&self, index: usize) -> &Word {
        match self {
            Self::One(_, word) => word,
            Self::File(..) => &self.traces()[index].word,
        }
    }

    /// Every proposition that it says something about, with repeats.
    pub(crate) fn names(&self) -> impl Iterator<Item = &String> {
        let columns = match self {
            Self::One(..) => None,
            Self::File(_, file) => file.traces.columns.as_ref(),
        };
        let in_words = (0..self.len()).flat_map(|index| self.word(index).sets().flatten());
        columns.into_iter().flat_map(|columns| &columns.propositions).chain(in_words)
    }

    pub(crate) fn samples(&self) -> impl Iterator<Item = Sample<'_>> {
        let traces = self.traces().iter();
        traces.filter_map(|trace| Some(Sample { word: &trace.word, positive: trace.label? }))
    }

    /// The word's own name or else its line, and its label.
    pub(crate) fn name_of(&self, index: usize) -> String {
        let Self::File(source, _) = self else { return String::new() };
        let trace = &self.traces()[index];
        let line = || format!("line {}", source.line_at(trace.range.start().into()).0);
        let label = |positive| if positive { ", positive" } else { ", negative" };
        trace.name.clone().unwrap_or_else(line) + trace.label.map_or("", label)
    }
}
