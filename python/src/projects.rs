//! A project, and the questions that Python puts to it.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use twtl_lsp::analysis::{Cache, Detail, ProbabilityOptions, Setting};
use twtl_lsp::project::{
    self, Error, FileError, Files, Question, Reply, Source, Unreadable, Words,
};
use twtl_lsp::syntax::mission::Chance;
use twtl_lsp::syntax::trace::{Column, Period};

use crate::answers::Answer;
use crate::exceptions::{diagnostics, gave_up, refused, warn};
use crate::models::LabelledModel;
use crate::policies::slips;
use crate::tables::Table;
use crate::worker_stack::{Deep, interruptibly};

/// The name and the text of a file, and for a model the bytes of the files that it names.
pub(crate) type Text = (String, String, HashMap<String, Vec<u8>>);

/// Named numbers as `NAME=VALUE`, and the period at which logs are sampled.
type Settings = (Vec<String>, Option<String>);

/// A trace file on disk or in memory, or values in its place.
#[derive(FromPyObject)]
enum Log {
    Table(Py<Table>),
    Text(String, String),
    Path(PathBuf),
}

/// The files of a mission as they were when it was loaded, by their paths in it.
struct LoadedFiles(HashMap<String, Arc<Source>>);

#[pyclass(frozen, module = "twtl._native")]
pub(crate) struct Project(Deep<project::Project>);

impl Log {
    fn source(self) -> Result<Arc<Source>, Unreadable> {
        match self {
            Self::Table(table) => Ok(table.get().source.clone()),
            Self::Text(name, text) => Ok(Source::new(name, text)),
            Self::Path(path) => Source::read_log(path),
        }
    }
}

impl Files for LoadedFiles {
    fn read(&self, _: &Source, reference: &str) -> Result<Arc<Source>, Unreadable> {
        self.0.get(reference).cloned().ok_or_else(|| Unreadable::new(reference, FileError::Missing))
    }
}

pub(crate) fn text_of(source: &Source) -> Text {
    let linked = source.linked_files().iter();
    let linked =
        linked.filter_map(|it| Some((it.reference.clone(), it.bytes.as_ref().ok()?.to_vec())));
    (source.name().into(), source.text().into(), linked.collect())
}

pub(crate) fn source_of((name, text, linked): Text) -> Arc<Source> {
    if linked.is_empty() {
        return Source::new(name, text);
    }
    Source::with_linked_files(name, text, |reference| linked.get(reference).cloned())
}

fn probability_options(
    require: Option<String>,
    worst_case: bool,
    detail: Detail,
) -> PyResult<ProbabilityOptions> {
    let required = require.map(|text| text.parse::<Chance>()).transpose();
    let required = required.map_err(|cause| PyValueError::new_err(format!("require: {cause}")))?;
    Ok(ProbabilityOptions::new(required, slips(worst_case), detail))
}

impl Project {
    /// A clone for another thread, where it is dropped on a large stack.
    pub(crate) fn share(&self) -> project::Project {
        project::Project::clone(&self.0)
    }

    /// It reads the mission's files at once, so that a later change of folder does no harm.
    fn load(
        py: Python,
        (numbers, step): Settings,
        open: impl FnOnce() -> Result<project::Project, Error> + Send + 'static,
    ) -> PyResult<Self> {
        let parse = |it: &String| {
            it.parse::<Setting>().map_err(|cause| PyValueError::new_err(format!("{it}: {cause}")))
        };
        let mut numbers: Vec<_> = numbers.iter().map(parse).collect::<PyResult<_>>()?;
        let period = step.map(|step| step.parse::<Period>()).transpose();
        let period = period.map_err(|cause| PyValueError::new_err(format!("step: {cause}")))?;
        numbers.extend(period.map(Setting::step));
        let loaded = interruptibly(py, None, move |_| {
            open().map(|it| it.with_numbers(&numbers)).inspect(|it| drop(it.referenced_files()))
        })?;
        Ok(Self(loaded.map_err(|error| refused(py, error))?.into()))
    }

    fn reply(
        &self,
        py: Python,
        max_states: Option<u64>,
        question: impl FnOnce() -> Result<Question, Error> + Send + 'static,
    ) -> PyResult<Reply> {
        let project = self.share();
        let reply = interruptibly(py, max_states, move |budget| project.ask(question()?, budget))?;
        reply.map_err(|error| refused(py, error))
    }

    /// The answers, after their warnings.
    fn ask(
        &self,
        py: Python,
        max_states: Option<u64>,
        question: impl FnOnce() -> Result<Question, Error> + Send + 'static,
    ) -> PyResult<Vec<Answer>> {
        let Reply { warnings, answers, .. } = self.reply(py, max_states, question)?;
        warn(py, warnings)?;
        Answer::all(py, answers)
    }
}

#[pymethods]
impl Project {
    #[staticmethod]
    fn of_formula(py: Python, formula: String, settings: Settings) -> PyResult<Self> {
        Self::load(py, settings, move || Ok(project::Project::of_formula(&formula)))
    }

    #[staticmethod]
    fn open(py: Python, path: PathBuf, settings: Settings) -> PyResult<Self> {
        Self::load(py, settings, || project::Project::open(path))
    }

    /// The opposite of `texts`.
    #[staticmethod]
    fn restore(
        py: Python,
        mission: Text,
        files: HashMap<String, Text>,
        settings: Settings,
    ) -> PyResult<Self> {
        Self::load(py, settings, || {
            let files = files.into_iter().map(|(path, file)| (path, source_of(file)));
            let files = Arc::new(LoadedFiles(files.collect()));
            Ok(project::Project::new(source_of(mission), files))
        })
    }

    /// The mission's file, and those that it refers to.
    fn texts(&self) -> (Text, HashMap<String, Text>) {
        let (mission, files) = (self.0.source(), self.0.referenced_files().into_iter());
        let mission = (mission.name().into(), mission.text().into(), HashMap::new());
        (mission, files.map(|(path, file)| (path, text_of(&file))).collect())
    }

    /// Raises if the mission has errors.
    fn spec_names(&self, py: Python) -> PyResult<Vec<String>> {
        let project = self.share();
        let names = interruptibly(py, None, move |_| match project.specs() {
            Ok(specs) => Ok(specs.iter().map(|spec| spec.name().into()).collect()),
            Err(Error::NoSpecs(_)) => Ok(Vec::new()),
            Err(error) => Err(error),
        })?;
        names.map_err(|error| refused(py, error))
    }

    fn with_spec(&self, name: String) -> Self {
        Self(self.share().with_spec(name).into())
    }

    /// Each is a name, and a heading as `--column` takes it.
    fn with_columns(&self, columns: Vec<(String, String)>) -> PyResult<Self> {
        let column = |(name, source): &(String, String)| {
            let wrong = |cause| PyValueError::new_err(format!("columns[{name:?}]: {cause}"));
            Column::new(name, source).map(Setting::column).map_err(wrong)
        };
        let columns: Vec<_> = columns.iter().map(column).collect::<PyResult<_>>()?;
        Ok(Self(self.share().with_numbers(&columns).into()))
    }

    fn with_labelled_model(&self, labelled: &LabelledModel) -> Self {
        Self(self.share().with_labelled_model(&labelled.0).into())
    }

    fn labelled_model(&self, py: Python) -> PyResult<Option<LabelledModel>> {
        let project = self.share();
        match interruptibly(py, None, move |_| project.labelled_model())? {
            Ok(labelled) => Ok(Some(LabelledModel(labelled.into()))),
            Err(Error::NoModel) => Ok(None),
            Err(error) => Err(refused(py, error)),
        }
    }

    /// The chosen spec's formula with its definitions written out, and how long its steps are.
    fn formula(&self, py: Python) -> PyResult<(String, Option<String>)> {
        let project = self.share();
        let found = interruptibly(py, None, move |_| {
            let spec = project.specs()?.swap_remove(0);
            Ok((spec.formula_text(), spec.step().map(|step| step.to_string())))
        })?;
        found.map_err(|error| refused(py, error))
    }

    fn check(&self, py: Python, max_states: Option<u64>) -> PyResult<String> {
        let project = self.share();
        let found = interruptibly(py, max_states, move |budget| {
            project.check(&Cache::default(), budget).map(|found| diagnostics(&found))
        })?;
        found.map_err(|cause| gave_up(py, cause))
    }

    fn info(&self, py: Python, max_states: Option<u64>) -> PyResult<Vec<Answer>> {
        self.ask(py, max_states, || Ok(Question::Info))
    }

    /// For a picture or a listing of what was built before, so its warnings have been given.
    fn listing(&self, py: Python, relaxed: bool, max_states: Option<u64>) -> PyResult<Vec<Answer>> {
        let reply = self.reply(py, max_states, move || Ok(Question::Automaton { relaxed }))?;
        Answer::all(py, reply.answers)
    }

    fn evaluate_word(
        &self,
        py: Python,
        word: String,
        max_states: Option<u64>,
    ) -> PyResult<Vec<Answer>> {
        self.ask(py, max_states, || Ok(Question::Evaluate(Words::Text(word))))
    }

    fn evaluate_log(&self, py: Python, log: Log, max_states: Option<u64>) -> PyResult<Vec<Answer>> {
        self.ask(py, max_states, || Ok(Question::Evaluate(Words::File(log.source()?))))
    }

    fn synthesize(&self, py: Python, max_states: Option<u64>) -> PyResult<Vec<Answer>> {
        self.ask(py, max_states, || Ok(Question::Synthesize))
    }

    fn verify(&self, py: Python, max_states: Option<u64>) -> PyResult<Vec<Answer>> {
        self.ask(py, max_states, || Ok(Question::Verify))
    }

    fn probability(
        &self,
        py: Python,
        require: Option<String>,
        worst_case: bool,
        max_states: Option<u64>,
    ) -> PyResult<Vec<Answer>> {
        let options = probability_options(require, worst_case, Detail::Figures)?;
        self.ask(py, max_states, move || Ok(Question::Probability(options)))
    }

    /// For the report and the pictures of a `probability`, so its warnings have been given.
    fn explain_probability(
        &self,
        py: Python,
        require: Option<String>,
        worst_case: bool,
        max_states: Option<u64>,
    ) -> PyResult<Vec<Answer>> {
        let options = probability_options(require, worst_case, Detail::Explained)?;
        let reply = self.reply(py, max_states, move || Ok(Question::Probability(options)))?;
        Answer::all(py, reply.answers)
    }

    fn compare(&self, py: Python, second: &Self, max_states: Option<u64>) -> PyResult<Vec<Answer>> {
        let second = Box::new(second.share());
        self.ask(py, max_states, || Ok(Question::Compare(second)))
    }

    fn learn(&self, py: Python, logs: Vec<Log>, max_states: Option<u64>) -> PyResult<Vec<Answer>> {
        self.ask(py, max_states, || {
            Ok(Question::Learn(logs.into_iter().map(Log::source).collect::<Result<_, _>>()?))
        })
    }
}
