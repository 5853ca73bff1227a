//! Recorded words, read for the spec that they are put to.

mod bag;
mod large_file;
#[cfg(test)]
mod tests;

use std::path::Path;
use std::sync::Arc;

use twtl_analysis::{Code, Mission, Sample, Spec};
use twtl_syntax::Problem;
use twtl_syntax::trace::{self, Columns, NearMisses, Recording, Request, Trace, Track};
use twtl_syntax::word::Word;

pub(crate) use bag::Bag;
pub(crate) use large_file::findings;

use super::source::Kind;
use crate::project::{
    Disk, Error, Files, Finding, LogReading, Project, Remedy, Source, Unreadable,
};

impl Source {
    /// Like [`Source::read`], for a trace file that a question is given. A long CSV or JSON Lines
    /// log stays on disk, so it may be far larger, and only the columns that a spec reads take
    /// memory. [`Source::text`] then has just its first lines. So does a bag, which has no text.
    pub fn read_log(path: impl AsRef<Path>) -> Result<Arc<Self>, Unreadable> {
        Self::read_log_with(&(Disk::new() as Arc<dyn Files>), path.as_ref())
    }

    /// The same, with [`Files::open`] in place of the disk.
    pub fn read_log_with(files: &Arc<dyn Files>, path: &Path) -> Result<Arc<Self>, Unreadable> {
        let open = |bag: Option<Bag>| {
            bag.map_or_else(|| large_file::open(files, path), |it| Ok(it.into_source()))
        };
        Bag::find(files, path)
            .and_then(open)
            .map_err(|cause| Unreadable::new(path.to_string_lossy(), cause))
    }
}

/// What `request` finds in a trace file, and the source that its places are in.
pub(crate) fn read(
    source: &Arc<Source>,
    request: Request,
) -> Result<(Arc<Source>, Arc<Recording>), Unreadable> {
    let Kind::Head(files) = &source.kind else {
        return Ok((source.clone(), source.traces().recording(request)));
    };
    let unreadable = |cause| Unreadable::new(source.name(), cause);
    match large_file::read(&*files.0, source.path(), &request).map_err(unreadable)? {
        Some(recording) => Ok((source.clone(), Arc::new(recording))),
        None => read(&large_file::whole(&*files.0, source.path()).map_err(unreadable)?, request),
    }
}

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

    /// A trace file or a typed table, unless `errors` finds what keeps it from its use.
    pub(crate) fn of_file(
        source: &Arc<Source>,
        project: &Project,
        spec: &Spec,
        errors: fn(&Recording, &Spec) -> Vec<Problem>,
    ) -> Result<Self, Error> {
        let model = project.model_for_logs();
        let request =
            project.mission.trace_request_on(spec, model.as_ref().ok().and_then(Option::as_ref));
        let (source, recording) = read(source, request)?;
        // The log may have counted on the model for its labels.
        let lacks =
            |it: &Columns| spec.propositions().iter().any(|name| !it.propositions.contains(name));
        if model.is_err() && recording.traces.columns.as_ref().is_some_and(lacks) {
            model?;
        }
        let faults = errors(&recording, spec);
        let mut found = findings(&source, Code::TraceError, &faults);
        for (finding, fault) in found.iter_mut().zip(&faults) {
            finding.remedy =
                (recording.needs_step == Some(fault.range)).then_some(Remedy::GiveStep);
        }
        if faults.is_empty() {
            Ok(Self::File(source, recording))
        } else {
            Err(Error::Invalid(found))
        }
    }

    /// Signs that `spec` does not read the words as their author meant them.
    pub(crate) fn warnings(&self, mission: &Mission, spec: &Spec) -> Vec<Finding> {
        self.warnings_up_to(u64::MAX, mission, spec)
    }

    /// The same, if the first word is decided on step `last`.
    pub(crate) fn warnings_up_to(&self, last: u64, mission: &Mission, spec: &Spec) -> Vec<Finding> {
        let (source, warnings) = match self {
            Self::File(source, recording) => (source, recording.warnings_up_to(last)),
            Self::One(source, word) => {
                let misses = NearMisses::new(&mission.trace_request(spec)).observe(word);
                (source, misses.iter().map(|miss| miss.warning_in(&source.text)).collect())
            }
        };
        findings(source, Code::LikelyMisread, &warnings)
    }

    /// How it was read, if it is a table.
    pub(crate) fn reading(&self) -> Option<LogReading> {
        let Self::File(source, recording) = self else { return None };
        LogReading::new(&source.name, recording.summary.clone())
    }

    pub(crate) fn traces(&self) -> &[Trace] {
        match self {
            Self::One(..) => &[],
            Self::File(_, file) => &file.traces.words,
        }
    }

    /// Where the robot was in a word, if its labels came from the model.
    pub(crate) fn track(&self, index: usize) -> Option<&Track> {
        let Self::File(_, file) = self else { return None };
        file.tracks.get(index)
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

    /// Every proposition that it says something about without the model's help, with repeats.
    pub(crate) fn names(&self) -> impl Iterator<Item = &String> {
        let (columns, from_model) = match self {
            Self::One(..) => (None, &[][..]),
            Self::File(_, file) => (file.traces.columns.as_ref(), &file.labels_from_places[..]),
        };
        let in_words = (0..self.len()).flat_map(|index| self.word(index).sets().flatten());
        let all = columns.into_iter().flat_map(|columns| &columns.propositions).chain(in_words);
        all.filter(|name| from_model.binary_search(name).is_err())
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
