//! Recorded words, read for the spec that they are put to.

use std::sync::Arc;

use twtl_analysis::{Code, Sample, Spec, TraceFile};
use twtl_syntax::trace::{self, Trace};
use twtl_syntax::word::Word;

use super::error::refuse;
use super::{Error, Finding, Source};

/// Words without errors, which say something about all that their spec reads. Cheap to clone.
#[derive(Clone, Debug)]
pub(super) enum Log {
    One(Arc<Word>),
    File(Arc<Source>, Arc<TraceFile>),
}

impl Log {
    /// Text such as `{} {A}^3`.
    pub(super) fn of_word(source: &Arc<Source>) -> Result<Self, Error> {
        let invalid = |problem| vec![Finding::of_problem(source, Code::SyntaxError, &problem)];
        let word = trace::parse_line(&source.text).map_err(invalid).map_err(Error::Invalid)?;
        Ok(Self::One(Arc::new(word)))
    }

    /// A trace file. One for learning must label each of its words.
    pub(super) fn of_file(
        source: &Arc<Source>,
        spec: &Spec,
        is_for_learning: bool,
    ) -> Result<Self, Error> {
        let file = source.traces();
        let problems = if is_for_learning { file.problems() } else { &file.syntax().errors };
        refuse(source, Code::TraceError, problems)?;
        refuse(source, Code::TraceError, file.missing_columns(spec).as_slice())?;
        Ok(Self::File(source.clone(), file.clone()))
    }

    pub(super) fn traces(&self) -> &[Trace] {
        match self {
            Self::One(_) => &[],
            Self::File(_, file) => &file.syntax().words,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.traces().len().max(1)
    }

    pub(super) fn word(&self, index: usize) -> &Word {
        match self {
            Self::One(word) => word,
            Self::File(..) => &self.traces()[index].word,
        }
    }

    pub(super) fn samples(&self) -> impl Iterator<Item = Sample<'_>> {
        let traces = self.traces().iter();
        traces.filter_map(|trace| Some(Sample { word: &trace.word, positive: trace.label? }))
    }

    /// The word's own name or else its line, and its label.
    pub(super) fn name_of(&self, index: usize) -> String {
        let Self::File(source, _) = self else { return String::new() };
        let trace = &self.traces()[index];
        let line = || format!("line {}", source.line_at(trace.range.start().into()).0);
        let label = |positive| if positive { ", positive" } else { ", negative" };
        trace.name.clone().unwrap_or_else(line) + trace.label.map_or("", label)
    }
}
