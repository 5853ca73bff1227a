//! Transition systems, indexed for searching.

use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;
use twtl_syntax::model::{self, StateId};

use crate::lists::Lists;
use crate::wording::{line_at, name, nearest};

/// An edge, seen from the state that it leaves.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Move {
    pub(crate) to: StateId,
    pub(crate) duration: u32,
}

/// A parsed model, ready to be shared between missions and threads.
#[derive(Debug)]
pub struct Model {
    /// Tells models apart in a cache without comparing them.
    identity: u64,
    syntax: model::Model,
    pub(crate) first_error_line: usize,
    pub(crate) moves: Lists<Move>,
    labelled: Lists<StateId>,
    proposition_ids: FxHashMap<String, u32>,
    from_initial: OnceLock<Arc<Reach>>,
}

/// What runs can get to.
#[derive(Debug)]
pub(crate) struct Reach {
    pub(crate) states: Vec<bool>,
    pub(crate) dead_ends: Vec<StateId>,
}

impl Model {
    /// Parses and indexes a model. Its problems are in [`Model::syntax`].
    pub fn parse(text: &str) -> Self {
        static MODELS: AtomicU64 = AtomicU64::new(0);
        let syntax = model::parse(text);
        let moves: Vec<_> = syntax
            .edges
            .iter()
            .map(|edge| (edge.from, Move { to: edge.to, duration: edge.duration }))
            .collect();
        let labels: Vec<_> = (syntax.states.iter().zip(0..))
            .flat_map(|(state, id)| state.labels.iter().map(move |label| (label.proposition, id)))
            .collect();
        Self {
            identity: MODELS.fetch_add(1, Ordering::Relaxed),
            first_error_line: syntax
                .errors
                .first()
                .map_or(0, |error| line_at(text, error.range.start())),
            moves: Lists::new(syntax.states.len(), &moves),
            labelled: Lists::new(syntax.propositions.len(), &labels),
            proposition_ids: syntax.propositions.iter().cloned().zip(0..).collect(),
            from_initial: OnceLock::new(),
            syntax,
        }
    }

    /// The states, edges and problems as they stand in the file.
    pub fn syntax(&self) -> &model::Model {
        &self.syntax
    }

    pub(crate) fn states_labelled(&self, proposition: &str) -> &[StateId] {
        self.proposition_ids.get(proposition).map_or(&[], |&id| self.labelled.of(id))
    }

    pub(crate) fn state_name(&self, state: StateId) -> &str {
        &self.syntax.states[state as usize].name
    }

    pub(crate) fn labels(&self, state: StateId) -> impl Iterator<Item = &str> {
        let labels = &self.syntax.states[state as usize].labels;
        labels.iter().map(|label| self.syntax.propositions[label.proposition as usize].as_str())
    }

    fn initial(&self) -> Vec<StateId> {
        self.syntax.initial.iter().map(|initial| initial.state).collect()
    }

    pub(crate) fn reach_from_initial(&self) -> Arc<Reach> {
        self.from_initial.get_or_init(|| self.reach(self.initial())).clone()
    }

    fn reach(&self, mut found: Vec<StateId>) -> Arc<Reach> {
        let mut states = vec![false; self.syntax.states.len()];
        found.iter().for_each(|&state| states[state as usize] = true);
        let mut next = 0;
        while let Some(&state) = found.get(next) {
            for edge in self.moves.of(state) {
                if !std::mem::replace(&mut states[edge.to as usize], true) {
                    found.push(edge.to);
                }
            }
            next += 1;
        }
        found.retain(|&state| self.moves.of(state).is_empty());
        Arc::new(Reach { states, dead_ends: found })
    }
}

/// A model without errors, with the states that runs start in and whether they may wait.
#[derive(Clone, Debug)]
pub struct System {
    pub(crate) model: Arc<Model>,
    from: Option<StateId>,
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
    /// The state given to start from is not in the model.
    UnknownState { name: String, nearest: Option<String> },
}

impl System {
    /// `from` replaces the model's initial states; `waiting` lets runs stay in any state.
    pub fn new(model: Arc<Model>, from: Option<&str>, waiting: bool) -> Result<Self, SystemError> {
        let syntax = model.syntax();
        if !syntax.errors.is_empty() {
            return Err(SystemError::BrokenModel);
        }
        let from = match from {
            None if syntax.initial.is_empty() => return Err(SystemError::NoInitialState),
            None => None,
            Some(name) => Some(syntax.state_named(name).ok_or_else(|| {
                SystemError::UnknownState {
                    name: name.to_owned(),
                    nearest: nearest(name, syntax.states.iter().map(|state| state.name.as_str()))
                        .map(str::to_owned),
                }
            })?),
        };
        Ok(Self { model, from, waiting })
    }

    /// The model that it runs on.
    pub fn model(&self) -> &Arc<Model> {
        &self.model
    }

    pub(crate) fn initial(&self) -> Vec<StateId> {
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
