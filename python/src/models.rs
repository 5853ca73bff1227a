//! Models, whose states Python knows by name.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

use pyo3::exceptions::PyKeyError;
use pyo3::prelude::*;
use twtl_lsp::analysis::Model;
use twtl_lsp::project::{self, Disk, Error, Source};
use twtl_lsp::syntax::model::{ActionOutcome, StateId};

use crate::exceptions::{refused, warn};
use crate::graphs::Graph;
use crate::projects::{Text, source_of, text_of};
use crate::worker_stack::{Deep, interruptibly};

/// The end, chance and duration of one outcome of an action.
type Outcome = (String, f64, u32);

#[pyclass(frozen, module = "twtl._native")]
pub(crate) struct LabelledModel(pub(crate) Deep<project::LabelledModel>);

pub(crate) fn state_named(model: &Model, name: &str) -> PyResult<StateId> {
    model.state_named(name).map_err(|cause| PyKeyError::new_err(cause.to_string()))
}

pub(crate) fn names(model: &Model, states: impl IntoIterator<Item = StateId>) -> Vec<String> {
    states.into_iter().map(|state| model.state_name(state).into()).collect()
}

impl LabelledModel {
    fn of(
        py: Python,
        source: impl FnOnce() -> Result<Arc<Source>, Error> + Send + 'static,
        start: Option<String>,
        waiting: bool,
    ) -> PyResult<Self> {
        let labelled = interruptibly(py, None, move |_| {
            let mut project = project::Project::new(Source::new("", ""), Disk::new());
            project =
                start.into_iter().fold(project.with_model(source()?), |it, at| it.with_start(at));
            if waiting { project.with_waiting() } else { project }.labelled_model()
        })?;
        Ok(Self(labelled.map_err(|error| refused(py, error))?.into()))
    }
}

#[pymethods]
impl LabelledModel {
    #[staticmethod]
    fn open(py: Python, path: PathBuf, start: Option<String>, waiting: bool) -> PyResult<Self> {
        Self::of(py, || Ok(Source::read(path)?), start, waiting)
    }

    #[staticmethod]
    fn parse(py: Python, file: Text, start: Option<String>, waiting: bool) -> PyResult<Self> {
        Self::of(py, || Ok(source_of(file)), start, waiting)
    }

    #[staticmethod]
    fn of_graph(py: Python, graph: Graph, waiting: bool) -> PyResult<Self> {
        Self::of(py, || Ok(Source::of_model("<graph>", graph.build())), None, waiting)
    }

    fn warn(&self, py: Python) -> PyResult<()> {
        warn(py, self.0.warnings())
    }

    fn name(&self) -> &str {
        self.0.source().name()
    }

    fn file(&self) -> Text {
        text_of(self.0.source())
    }

    fn state_count(&self) -> usize {
        self.0.model().state_count()
    }

    fn states(&self) -> Vec<String> {
        names(self.0.model(), 0..self.state_count() as StateId)
    }

    fn initial(&self) -> Vec<String> {
        names(self.0.model(), self.0.initial())
    }

    fn propositions(&self) -> Vec<String> {
        self.0.model().propositions().to_vec()
    }

    fn labels(&self, state: &str) -> PyResult<Vec<&str>> {
        let model = self.0.model();
        Ok(model.labels(state_named(model, state)?).collect())
    }

    fn has_chances(&self) -> bool {
        self.0.model().file().has_chances()
    }

    fn start_chances(&self) -> Option<Vec<f64>> {
        self.0.start_chances().map(Vec::from)
    }

    fn actions(&self, state: &str) -> PyResult<Vec<(String, Vec<Outcome>)>> {
        let model = self.0.model();
        let outcome = |it: &ActionOutcome| (model.state_name(it.to).into(), it.chance, it.duration);
        let actions = self.0.actions(state_named(model, state)?);
        Ok(actions
            .iter()
            .map(|it| (it.name.to_string(), it.outcomes.iter().map(outcome).collect()))
            .collect())
    }

    /// The coordinates and the numeric attributes of a state.
    fn numbers(&self, state: &str) -> PyResult<(Vec<f64>, HashMap<&str, f64>)> {
        let (file, state) = (self.0.model().file(), state_named(self.0.model(), state)?);
        let position =
            file.position(state).into_iter().flat_map(|at| [at.x, at.y].into_iter().chain(at.z));
        let numbers =
            file.number_names().filter_map(|name| Some((name, file.number(state, name)?)));
        Ok((position.collect(), numbers.collect()))
    }

    /// The start and end of each edge, as indices into `states`, with its duration and cost.
    fn edges(&self) -> Vec<(StateId, StateId, u32, f64)> {
        let mut edges = Vec::new();
        self.0
            .model()
            .file()
            .for_each_edge(|from, to, duration, cost| edges.push((from, to, duration, cost)));
        edges
    }

    fn moves(&self, state: &str) -> PyResult<Vec<(String, u32)>> {
        let model = self.0.model();
        let moves = self.0.moves(state_named(model, state)?).into_iter();
        Ok(moves.map(|(to, duration)| (model.state_name(to).into(), duration)).collect())
    }
}
