//! A model read as a Markov decision process.

use std::borrow::Cow;
use std::sync::Arc;

use twtl_syntax::Problem;
use twtl_syntax::model::{Action, ModelFile, StateId};

use crate::model::{Model, System};

/// How the chances of a model are taken.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Slips {
    /// Each outcome has the chance that the model gives it.
    #[default]
    AsStated,
    /// The intended outcome of an action keeps its chance, and the rest goes to whichever of its
    /// outcomes is worst for the mission.
    WorstCase,
}

/// A model whose chances add up, with how its runs start.
#[derive(Clone, Debug)]
pub struct Mdp {
    pub(crate) system: System,
    pub(crate) slips: Slips,
}

impl Mdp {
    /// The error is the first of the model's sets of chances that does not add up to 1.
    pub fn new(system: &System, slips: Slips) -> Result<Self, Problem> {
        let file = system.model.file();
        let of_start = file.start_chance_error().filter(|_| system.from.is_none());
        match of_start.or(file.action_chance_error()) {
            Some(error) => Err(error.clone()),
            None => Ok(Self { system: system.clone(), slips }),
        }
    }

    /// The model that it runs on.
    pub fn model(&self) -> &Arc<Model> {
        &self.system.model
    }

    /// The chance of each of [`System::initial`], unless the policy picks among them.
    pub(crate) fn start_chances(&self) -> Option<&[f64]> {
        Some(self.model().file())
            .filter(|_| self.system.from.is_none())
            .and_then(ModelFile::start_chances)
    }

    pub(crate) fn actions(&self, state: StateId) -> Cow<'_, [Action]> {
        self.model().actions(state, self.system.waiting)
    }
}

impl Model {
    /// What can be done in `state`, which must be one of its states. `waiting` adds an action that
    /// stays there for one step, unless there is one.
    pub fn actions(&self, state: StateId, waiting: bool) -> Cow<'_, [Action]> {
        let mut actions = self.file().actions(state);
        if let Some(wait) = waiting.then(|| Action::waiting(state, &actions)).flatten() {
            actions.to_mut().push(wait);
        }
        actions
    }
}
