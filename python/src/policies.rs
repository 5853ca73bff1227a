//! Policies, and the actions of models. Python knows an action by its name.

use pyo3::prelude::*;
use twtl_lsp::analysis::{self, Slips};
use twtl_lsp::syntax::model::StateId;

use crate::exceptions::settled;
use crate::models::state_named;
use crate::projects::Project;
use crate::stepping::known;
use crate::worker_stack::{Deep, interruptibly};

#[pyclass(frozen, module = "twtl._native")]
pub(crate) struct Policy(Deep<analysis::Policy>);

pub(crate) fn slips(worst_case: bool) -> Slips {
    if worst_case { Slips::WorstCase } else { Slips::AsStated }
}

impl Policy {
    fn state(&self, name: &str) -> PyResult<StateId> {
        state_named(self.0.mdp().model(), name)
    }

    fn pair(&self, state: &str, q: Option<i64>) -> PyResult<Option<(StateId, u32)>> {
        let state = self.state(state)?;
        Ok(known(self.0.machine(), q)?.map(|at| (state, at)))
    }

    fn action_names(
        &self,
        state: StateId,
        indexes: impl IntoIterator<Item = usize>,
    ) -> Vec<String> {
        let actions = self.0.actions(state);
        indexes.into_iter().map(|index| actions[index].name.to_string()).collect()
    }
}

#[pymethods]
impl Policy {
    #[new]
    fn new(
        py: Python,
        project: &Project,
        worst_case: bool,
        max_states: Option<u64>,
        quiet: bool,
    ) -> PyResult<Self> {
        let project = project.share();
        let built = interruptibly(py, max_states, move |budget| {
            let mut outcome = project.policy(slips(worst_case), budget)?;
            outcome.warnings.retain(|_| !quiet);
            Ok(outcome)
        })?;
        Ok(Self(settled(py, built)?.into()))
    }

    fn probability(&self) -> f64 {
        self.0.probability()
    }

    fn start(&self, state: &str) -> PyResult<Option<u32>> {
        Ok(self.0.start(self.state(state)?))
    }

    fn step(
        &self,
        state: &str,
        q: Option<i64>,
        to: &str,
        duration: Option<u32>,
    ) -> PyResult<Option<u32>> {
        let to = self.state(to)?;
        Ok(self.pair(state, q)?.and_then(|(state, at)| match duration {
            Some(duration) => self.0.arrive(at, to, duration),
            None => self.0.step(state, at, to),
        }))
    }

    fn value(&self, state: &str, q: Option<i64>) -> PyResult<f64> {
        Ok(self.pair(state, q)?.map_or(0.0, |(state, at)| self.0.value(state, at)))
    }

    fn action(&self, state: &str, q: Option<i64>) -> PyResult<Option<String>> {
        let pair = self.pair(state, q)?;
        Ok(pair.and_then(|(state, at)| self.action_names(state, self.0.action(state, at)).pop()))
    }

    fn action_values(&self, state: &str, q: Option<i64>) -> PyResult<Vec<(String, f64)>> {
        let values = self.pair(state, q)?.map(|(state, at)| self.0.action_values(state, at));
        let values = values.into_iter().flatten().chain(std::iter::repeat(0.0));
        let actions = self.0.actions(self.state(state)?);
        Ok(actions.iter().map(|action| action.name.to_string()).zip(values).collect())
    }

    fn safe_actions(&self, state: &str, q: Option<i64>, at_least: f64) -> PyResult<Vec<String>> {
        let safe = |(state, at)| self.action_names(state, self.0.safe_actions(state, at, at_least));
        Ok(self.pair(state, q)?.map(safe).unwrap_or_default())
    }
}
