//! Automata, monitors and products. Python calls these in its innermost loops.

use std::sync::{Mutex, PoisonError};

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use twtl_lsp::analysis::{self, Verdict};
use twtl_lsp::project::{LiveAutomaton, LiveMonitor};
use twtl_lsp::syntax::model::StateId;

use crate::answers::Answer;
use crate::exceptions::{gave_up, refused, settled, warn};
use crate::models::{names, state_named};
use crate::projects::Project;
use crate::readings::with_readings;
use crate::worker_stack::{Deep, interruptibly, on_side_stack};

/// Python's `None` stays `None`; any other number than a state's is a mistake.
pub(crate) fn known(machine: &analysis::Machine, q: Option<i64>) -> PyResult<Option<u32>> {
    let count = machine.state_count();
    let check = |q: i64| {
        let unknown = || format!("the automaton has no state {q}; its states are range({count})");
        u32::try_from(q).ok().filter(|&q| q < count).ok_or_else(|| PyValueError::new_err(unknown()))
    };
    q.map(check).transpose()
}

/// The base of `twtl.Automaton`, so that `step` costs no call in Python.
#[pyclass(frozen, subclass, module = "twtl._native")]
pub(crate) struct Machine(Deep<LiveAutomaton>);

#[pymethods]
impl Machine {
    #[new]
    fn new(
        py: Python,
        project: &Project,
        relaxed: bool,
        max_states: Option<u64>,
        quiet: bool,
    ) -> PyResult<Self> {
        let project = project.share();
        let built = interruptibly(py, max_states, move |budget| {
            let mut outcome = project.automaton(relaxed, budget)?;
            outcome.warnings.retain(|_| !quiet);
            Ok(outcome)
        })?;
        Ok(Self(settled(py, built)?.into()))
    }

    /// The state after reading one step in state `q`, or `None` once no word can be accepted.
    ///
    /// A step is a set of the true propositions, or a dict of truths and the values of signals.
    /// The accepting state stays as it is, and so does `None`.
    fn step(&self, py: Python, q: Option<i64>, labels: &Bound<PyAny>) -> PyResult<Option<u32>> {
        let Some(state) = known(self.0.machine(), q)? else { return Ok(None) };
        let stepped = with_readings(labels, |readings| self.0.step(state, readings))?;
        let (next, warnings) = stepped.map_err(|error| refused(py, error))?;
        warn(py, warnings)?;
        Ok(next)
    }

    /// The number of states, the initial one and the accepting one.
    fn _shape(&self) -> (u32, Option<u32>, Option<u32>) {
        let machine = self.0.machine();
        (machine.state_count(), machine.initial(), machine.accepting())
    }

    /// The automaton of the endless words that satisfy the spec, as text for Spot and its relatives.
    fn to_hoa(&self, py: Python) -> PyResult<String> {
        let machine = self.0.machine().clone();
        interruptibly(py, None, move |_| machine.hoa())
    }
}

#[pyclass(frozen, module = "twtl._native")]
pub(crate) struct Monitor(Mutex<Deep<LiveMonitor>>);

fn word_for(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Satisfied => "satisfied",
        Verdict::Violated => "violated",
        Verdict::Pending => "pending",
    }
}

impl Monitor {
    /// The lock is taken without the GIL, so neither waits for the other.
    fn with<T: Send>(&self, py: Python, work: impl FnOnce(&mut LiveMonitor) -> T + Send) -> T {
        py.detach(|| {
            on_side_stack(|| work(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner)))
        })
    }
}

#[pymethods]
impl Monitor {
    #[new]
    fn new(py: Python, project: &Project, max_states: Option<u64>) -> PyResult<Self> {
        let project = project.share();
        let built = interruptibly(py, max_states, move |budget| project.monitor(budget))?;
        Ok(Self(Mutex::new(settled(py, built)?.into())))
    }

    /// One that goes on from what `save` gave. The warnings about its spec were given before.
    #[staticmethod]
    fn restore(
        py: Python,
        project: &Project,
        max_states: Option<u64>,
        saved: String,
    ) -> PyResult<Self> {
        let project = project.share();
        let built = interruptibly(py, max_states, move |budget| project.monitor(budget))?;
        let found = built.map_err(|error| refused(py, error))?.found;
        let monitor = Self(Mutex::new(found.map_err(|cause| gave_up(py, cause))?.into()));
        let restored = monitor.with(py, |it| it.restore(&saved));
        let stale = || PyValueError::new_err("this monitor was pickled by another version of twtl");
        restored.map(|()| monitor).ok_or_else(stale)
    }

    fn save(&self, py: Python) -> PyResult<String> {
        self.with(py, |it| it.save()).map_err(|cause| gave_up(py, cause))
    }

    /// How many steps it has read, unless it has given up.
    fn steps(&self, py: Python) -> Option<u64> {
        self.with(py, |it| it.steps())
    }

    fn step(&self, py: Python, labels: &Bound<PyAny>) -> PyResult<&'static str> {
        let stepped = with_readings(labels, |readings| self.with(py, |it| it.step(readings)))?;
        settled(py, stepped).map(word_for)
    }

    fn verdict(&self, py: Python) -> PyResult<&'static str> {
        self.with(py, |it| it.verdict()).map(word_for).map_err(|cause| gave_up(py, cause))
    }

    fn answer(&self, py: Python) -> PyResult<Answer> {
        Answer::of(py, settled(py, Ok(self.with(py, LiveMonitor::answer)))?)
    }

    fn copy(&self, py: Python) -> Self {
        Self(Mutex::new(self.with(py, |it| it.clone()).into()))
    }

    fn reset(&self, py: Python) {
        self.with(py, LiveMonitor::reset);
    }
}

#[pyclass(frozen, module = "twtl._native")]
pub(crate) struct Product(Deep<analysis::Product>);

impl Product {
    fn pair(&self, state: &str, q: Option<i64>) -> PyResult<Option<(StateId, u32)>> {
        let state = state_named(self.0.model(), state)?;
        Ok(known(self.0.machine(), q)?.map(|at| (state, at)))
    }
}

#[pymethods]
impl Product {
    #[new]
    fn new(
        py: Python,
        project: &Project,
        machine: &Machine,
        max_states: Option<u64>,
        quiet: bool,
    ) -> PyResult<Self> {
        let (project, machine) = (project.share(), machine.0.machine().clone());
        let built = interruptibly(py, max_states, move |budget| {
            let mut outcome = project.product(&machine, budget)?;
            outcome.warnings.retain(|_| !quiet);
            Ok(outcome)
        })?;
        Ok(Self(settled(py, built)?.into()))
    }

    fn start(&self, state: &str) -> PyResult<Option<u32>> {
        Ok(self.0.start(state_named(self.0.model(), state)?))
    }

    fn step(&self, state: &str, q: Option<i64>, to: &str) -> PyResult<Option<u32>> {
        let to = state_named(self.0.model(), to)?;
        Ok(self.pair(state, q)?.and_then(|(state, at)| self.0.step(state, at, to)))
    }

    fn steps_to_go(&self, state: &str, q: Option<i64>) -> PyResult<Option<u64>> {
        Ok(self.pair(state, q)?.and_then(|(state, at)| self.0.steps_to_go(state, at)))
    }

    fn pairs(&self, py: Python, starts: Vec<String>) -> PyResult<Vec<(String, u32)>> {
        let model = self.0.model();
        let starts: Vec<_> =
            starts.iter().map(|name| state_named(model, name)).collect::<PyResult<_>>()?;
        let pairs = py.detach(|| self.0.pairs(&starts));
        Ok(pairs.into_iter().map(|(state, at)| (model.state_name(state).into(), at)).collect())
    }

    fn safe_moves(&self, state: &str, q: Option<i64>) -> PyResult<Vec<String>> {
        let moves = self.pair(state, q)?.map(|(state, at)| self.0.safe_moves(state, at));
        Ok(names(self.0.model(), moves.unwrap_or_default()))
    }
}
