//! A model with the states that its runs start in.

use std::fmt;
use std::sync::Arc;

use twtl_syntax::TextRange;
use twtl_syntax::mission::TextEdit;
use twtl_syntax::model::{PlaceError, StateId};

use super::{Model, Reach};
use crate::finding::{Code, Diagnostic, Fix};
use crate::wording::name;

/// A model without errors, with the states that runs start in and whether they may wait.
#[derive(Clone, Debug)]
pub struct System {
    pub(crate) model: Arc<Model>,
    pub(crate) from: Option<StateId>,
    pub(crate) waiting: bool,
}

/// Why nothing can be solved on a model.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SystemError {
    /// The model has errors.
    BrokenModel,
    /// The model has no initial state, and none was given.
    NoInitialState,
    /// The model has no state of this name.
    UnknownState {
        /// As it was given.
        name: String,
        /// The state that it is likely a typo for.
        nearest: Option<String>,
    },
    /// The cell is a wall or lies outside the grid, or the model is no grid. It holds the reason.
    UnusableCell(String),
    /// The robot cannot be at this place of an occupancy map. It holds the nearest free one.
    BlockedPlace(PlaceError),
}

impl From<PlaceError> for SystemError {
    fn from(error: PlaceError) -> Self {
        match error.nearest {
            Some(_) => Self::BlockedPlace(error),
            None => Self::UnusableCell(error.reason),
        }
    }
}

impl SystemError {
    /// As a diagnostic at the place's name in a mission, with what was likely meant as its fix.
    pub(crate) fn at(&self, range: TextRange) -> Diagnostic {
        let error = |cause: &Self| Diagnostic::new(Code::ModelError, range, cause.to_string());
        match self {
            Self::UnknownState { name: given, nearest } => {
                error(&Self::UnknownState { name: given.clone(), nearest: None })
                    .with_suggestion(nearest.as_deref().map(name))
            }
            Self::BlockedPlace(PlaceError { nearest: Some(nearest), .. }) => {
                let edit = TextEdit::replace(range, nearest);
                error(self).with_fix(Fix::suggestion(format!("Move it to `{nearest}`"), [edit]))
            }
            _ => error(self),
        }
    }
}

impl System {
    /// `from` replaces the model's initial states, and any errors in them; `waiting` lets runs stay in any state.
    pub fn new(model: Arc<Model>, from: Option<&str>, waiting: bool) -> Result<Self, SystemError> {
        let file = model.file();
        if file.is_broken() || from.is_none() && !file.errors().is_empty() {
            return Err(SystemError::BrokenModel);
        }
        if from.is_none() && file.initial().is_empty() {
            return Err(SystemError::NoInitialState);
        }
        let from = from.map(|name| model.state_named(name)).transpose()?;
        Ok(Self { model, from, waiting })
    }

    /// The model that it runs on.
    pub fn model(&self) -> &Arc<Model> {
        &self.model
    }

    /// The states that runs start in.
    pub fn initial(&self) -> Vec<StateId> {
        self.from.map_or_else(|| self.model.initial(), |state| vec![state])
    }

    pub(crate) fn reach(&self) -> Arc<Reach> {
        self.from
            .map_or_else(|| self.model.reach_from_initial(), |state| self.model.reach(vec![state]))
    }

    pub(crate) fn with_waiting(&self) -> Self {
        Self { waiting: true, ..self.clone() }
    }

    pub(crate) fn key(&self) -> SystemKey {
        (self.model.identity, self.from, self.waiting)
    }
}

pub(crate) type SystemKey = (u64, Option<StateId>, bool);

impl fmt::Display for SystemError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::BrokenModel => f.write_str("the model has errors"),
            Self::NoInitialState => f.write_str(
                "the model has no initial state; name one with `from STATE` after the model's path",
            ),
            Self::UnusableCell(reason) => f.write_str(reason),
            Self::BlockedPlace(error) => error.fmt(f),
            Self::UnknownState { name: given, nearest } => {
                write!(f, "the model has no state `{}`", name(given))?;
                nearest
                    .iter()
                    .try_for_each(|nearest| write!(f, "; did you mean `{}`?", name(nearest)))
            }
        }
    }
}

impl std::error::Error for SystemError {}
