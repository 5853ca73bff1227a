//! `trace-error`, and `likely-misread` in trace files.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use indexmap::IndexSet;
use twtl_syntax::trace::{self, Recording, Request, Table, Traces};
use twtl_syntax::{Problem, ProblemKind, TextRange};

use super::model_places::ModelPlaces;
use super::sampled_conditions::SampledConditions;
use super::{Inputs, at_reference, in_file, unreadable};
use crate::diagnostics::{Checker, Code, Diagnostic, Origin};
use crate::learn::Sample;
use crate::mission::Mission;
use crate::model::Model;
use crate::spec::{ObservedNames, Spec};
use crate::wording::{line_at, listed, name, nearest};

/// How many specs' readings of one file are kept, so that a keystroke does not read it again.
const MOST_READINGS: usize = 8;

/// A trace file, ready to be shared between missions and threads. It is read for each spec anew,
/// since that decides what the columns of a table mean.
#[derive(Debug)]
pub struct TraceFile {
    content: Content,
    /// The words without regard to a spec, and what keeps them from being learning data.
    whole: OnceLock<(Traces, Vec<Problem>)>,
    /// The latest last.
    readings: Mutex<Vec<(Request, Arc<Recording>)>>,
}

#[derive(Debug)]
enum Content {
    Text(Box<str>),
    Table(Arc<dyn Table>),
}

impl TraceFile {
    /// Takes the text of a file in any form. Nothing is read before it is asked for.
    pub fn parse(text: &str) -> Self {
        Self::new(Content::Text(text.into()))
    }

    /// A log of typed values. The place of a problem in it is the number of its row.
    pub fn of_table(table: impl Table + 'static) -> Self {
        Self::new(Content::Table(Arc::new(table)))
    }

    fn new(content: Content) -> Self {
        Self { content, whole: OnceLock::new(), readings: Mutex::default() }
    }

    /// What keeps `spec` from judging a file that was read for it.
    pub fn errors(recording: &Recording, spec: &Spec) -> Vec<Problem> {
        let missing =
            missing_columns(&recording.traces, spec, recording.advice_on_places.as_deref());
        missing.into_iter().chain(recording.traces.errors.clone()).collect()
    }

    /// What keeps it from learning, for which each word also needs a label.
    pub fn learning_errors(recording: &Recording, spec: &Spec) -> Vec<Problem> {
        let missing =
            missing_columns(&recording.traces, spec, recording.advice_on_places.as_deref());
        missing.into_iter().chain(errors_with_labels(recording)).collect()
    }

    fn read(&self, request: &Request) -> Recording {
        match &self.content {
            Content::Text(text) => trace::read(text, request),
            Content::Table(table) => table.read(request),
        }
    }

    fn line_of(&self, place: TextRange) -> usize {
        match &self.content {
            Content::Text(text) => line_at(text, place.start()),
            Content::Table(_) => usize::from(place.start()).max(1),
        }
    }

    /// The file as it is read for `request`, errors included.
    pub fn recording(&self, request: Request) -> Arc<Recording> {
        let mut readings = self.readings.lock().unwrap_or_else(PoisonError::into_inner);
        let recording = match readings.iter().position(|(known, _)| *known == request) {
            Some(at) => readings.remove(at).1,
            None => Arc::new(self.read(&request)),
        };
        if readings.len() == MOST_READINGS {
            readings.remove(0);
        }
        readings.push((request, recording.clone()));
        recording
    }

    fn whole(&self) -> &(Traces, Vec<Problem>) {
        self.whole.get_or_init(|| {
            let traces = match &self.content {
                Content::Text(text) => trace::parse(text),
                Content::Table(table) => table.read(&Request::default()).traces,
            };
            let problems = match &traces.errors[..] {
                [] => unlabelled(&traces).into_iter().collect(),
                errors => errors.to_vec(),
            };
            (traces, problems)
        })
    }

    /// The words and errors as they stand in the file, with every column of a table read.
    pub fn syntax(&self) -> &Traces {
        &self.whole().0
    }

    /// The words of [`TraceFile::syntax`] that have a label.
    pub fn samples(&self) -> impl Iterator<Item = Sample<'_>> {
        let words = self.syntax().words.iter();
        words.filter_map(|trace| Some(Sample { word: &trace.word, positive: trace.label? }))
    }

    /// Why those cannot serve as learning data, in ranges of its own text.
    pub fn problems(&self) -> &[Problem] {
        &self.whole().1
    }

    /// For a table: the names that `spec` reads and it has no column for, which are not to be read as false.
    pub fn missing_columns(&self, spec: &Spec) -> Option<Problem> {
        missing_columns(self.syntax(), spec, None)
    }
}

impl Mission {
    /// Like [`Mission::trace_request`], but a log of places may take its labels from `model`, which
    /// is the [labelled](Mission::labelled) one.
    pub fn trace_request_on(&self, spec: &Spec, model: Option<&Arc<Model>>) -> Request {
        let places = model.map(|model| Arc::new(ModelPlaces::new(model, spec)));
        places.into_iter().fold(self.trace_request(spec), |request, it| request.locating(it))
    }

    /// What `spec` needs of recorded words, and which other names the mission means.
    pub fn trace_request(&self, spec: &Spec) -> Request {
        let used = crate::diagnostics::propositions::uses(self).map(|(name, _)| name);
        let request = Request::new(spec.propositions())
            .comparing(spec.comparisons().iter().map(|it| (it.signal(), it.operand())))
            .declaring(self.columns().cloned())
            .knowing(used)
            .knowing(self.props.iter().flatten());
        match self.period() {
            Some(period) => request.sampling(period, Arc::new(SampledConditions::of(spec))),
            None => request,
        }
    }
}

fn errors_with_labels(recording: &Recording) -> Vec<Problem> {
    let mut errors = [&recording.traces.errors[..], &recording.label_errors].concat();
    errors.sort_by_key(|error| error.range.start());
    errors.extend(unlabelled(&recording.traces).filter(|_| errors.is_empty()));
    errors
}

fn unlabelled(traces: &Traces) -> Option<Problem> {
    let word = traces.words.iter().find(|word| word.label.is_none())?;
    let message =
        "this word has no label to learn from; start it with `+` or `-`, or add a `label` column";
    Some(Problem { kind: ProblemKind::Invalid, range: word.range, message: message.into() })
}

/// `advice` is for when no column has a name near to one of them.
fn missing_columns(traces: &Traces, spec: &Spec, advice: Option<&str>) -> Option<Problem> {
    let columns = traces.columns.as_ref()?;
    let read: IndexSet<_> =
        spec.propositions().iter().map(String::as_str).chain(spec.signals()).collect();
    let present: IndexSet<_> = columns.propositions.iter().map(String::as_str).collect();
    let missing: Vec<_> = read.difference(&present).collect();
    let first = missing.first()?;
    // `speed (m/s)` and `/odom/speed` are far from `speed` in spelling.
    let mut unread = present.difference(&read).copied();
    let has_part =
        |column: &&str| column.split([' ', '(', '[', '.', '/']).any(|part| part == **first);
    let near = nearest(first, unread.clone()).or_else(|| unread.find(has_part));
    let hint = near.map(|near| format!("it has `{}`", name(near))).or(advice.map(String::from));
    let hint = hint.map(|hint| format!("; {hint}")).unwrap_or_default();
    let names = listed(missing.iter().map(|proposition| format!("`{}`", name(proposition))), 5);
    let message =
        format!("the table has no column for {names}, which `{}` reads{hint}", name(spec.name()));
    Some(Problem { kind: ProblemKind::Invalid, range: columns.range, message })
}

impl Checker<'_> {
    pub(in crate::diagnostics) fn check_traces(&mut self, inputs: &Inputs) {
        let mission = self.mission;
        let model = inputs.model.iter().flatten().find(|_| !inputs.traces.is_empty());
        let model =
            model.filter(|it| !it.file().is_broken()).and_then(|it| mission.labelled(it).ok());
        for (index, (reference, file)) in mission.traces().iter().zip(&inputs.traces).enumerate() {
            let (path, range) = (&reference.path, reference.range);
            let file = match file {
                Ok(file) => file,
                Err(why) => {
                    self.add(unreadable(Code::TraceError, path, range, why));
                    continue;
                }
            };
            // What a file says depends on the spec, so a broken one is mended first.
            let Some(spec) = mission.definition(&reference.spec).and_then(|it| mission.spec(it))
            else {
                continue;
            };
            let found = |problem: &Problem| in_file(Origin::Traces(index), problem);
            let recording = file.recording(mission.trace_request_on(&spec, model.as_ref()));
            let errors = errors_with_labels(&recording);
            if let Some(first) = errors.first() {
                let line = file.line_of(first.range);
                self.add_errors(path, range, line, errors.iter().map(found).collect());
            } else if let Some(missing) =
                missing_columns(&recording.traces, &spec, recording.advice_on_places.as_deref())
            {
                self.add(at_reference(range, &found(&missing), missing.message));
            } else {
                let mut seen: ObservedNames =
                    recording.traces.words.iter().map(|it| &it.word).collect();
                if recording.summary.is_some() {
                    seen.mark_as_table();
                }
                for mismatch in seen.mismatches(&spec) {
                    let message = format!("in {path:?}, {}", mismatch.message);
                    self.add(Diagnostic::new(Code::UnknownProposition, range, message));
                }
                for warning in &recording.warnings {
                    let line = file.line_of(warning.range);
                    let message = format!("{path:?}, line {line}: {warning}");
                    self.add(at_reference(range, &found(warning), message));
                }
            }
        }
    }
}
