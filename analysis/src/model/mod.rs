//! Transition systems, indexed for searching.

mod finer_cells;
mod labels;
mod moves;
mod system;
#[cfg(test)]
mod tests;

use std::borrow::Cow;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use twtl_syntax::model::{self, Grid, ModelFile, ReadLinked, StateId};

use crate::wording::{line_at, name, nearest};
pub(crate) use labels::LabelledBox;
use labels::{AddedLabels, Labels};
pub(crate) use moves::Move;
use moves::Moves;
pub(crate) use system::SystemKey;
pub use system::{System, SystemError};

/// A parsed model, ready to be shared between missions and threads.
#[derive(Debug)]
pub struct Model {
    /// Tells models apart in a cache without comparing them.
    identity: u64,
    file: Arc<ModelFile>,
    pub(crate) first_error_line: usize,
    pub(crate) moves: Arc<Moves>,
    own_labels: Arc<Labels>,
    added_labels: Option<AddedLabels>,
    from_initial: Arc<OnceLock<Arc<Reach>>>,
}

/// What runs can get to.
#[derive(Debug)]
pub(crate) struct Reach {
    pub(crate) states: Vec<bool>,
    pub(crate) dead_ends: Vec<StateId>,
}

impl Model {
    /// Parses and indexes a model. Its problems are in [`Model::diagnostics`].
    pub fn parse(text: &str) -> Self {
        Self::of_text(model::read(text), text)
    }

    /// Like [`Model::parse`], for a model that may name further files, such as a map's image.
    pub fn parse_linked(text: &str, linked: &mut ReadLinked) -> Self {
        Self::of_text(model::read_linked(text, linked), text)
    }

    /// Indexes a model that was built from values.
    pub fn of(file: ModelFile) -> Self {
        Self::of_text(file, "")
    }

    fn of_text(file: ModelFile, text: &str) -> Self {
        static MODELS: AtomicU64 = AtomicU64::new(0);
        let first_error = file.errors().first().filter(|_| !text.is_empty());
        Self {
            identity: MODELS.fetch_add(1, Ordering::Relaxed),
            first_error_line: first_error.map_or(1, |error| line_at(text, error.range.start())),
            moves: Arc::new(Moves::of(&file)),
            own_labels: Arc::new(Labels::of(&file)),
            added_labels: None,
            from_initial: Arc::default(),
            file: Arc::new(file),
        }
    }

    /// All that the file says: positions, numbers, places in the text, problems and their repairs.
    pub fn file(&self) -> &ModelFile {
        &self.file
    }

    /// The cells and walls, if the model is a grid.
    pub fn grid(&self) -> Option<&Grid> {
        self.file.grid()
    }

    /// States are numbered from 0 up to this.
    pub fn state_count(&self) -> usize {
        self.file.state_count()
    }

    /// A state's name, such as `dock` or `(3, 4)`.
    pub fn state_name(&self, state: StateId) -> Cow<'_, str> {
        self.file.state_name(state)
    }

    /// For a message, so that its reader can find the state: in metres, or else by its name.
    pub(crate) fn place_name(&self, state: StateId) -> String {
        match self.file.occupancy() {
            Some(_) => self.file.place_text(state),
            None => name(&self.state_name(state)),
        }
    }

    /// Finds a state, a free cell or a place in metres, or says why there is none.
    pub fn state_named(&self, name: &str) -> Result<StateId, SystemError> {
        let Some(state) = self.file.state_at(name) else {
            let states = self.file.listed_states().iter();
            let nearest = nearest(name, states.map(|state| state.name.as_str())).map(String::from);
            return Err(SystemError::UnknownState { name: name.into(), nearest });
        };
        Ok(state?)
    }

    /// The free cells of the box with these opposite corners, of which there is at least one. In a
    /// model that is no grid, they are the states that are named like the box's cells.
    pub fn cells_between(&self, first: &str, last: &str) -> Result<Vec<StateId>, SystemError> {
        Ok(self.file.states_between(first, last)?)
    }

    fn initial(&self) -> Vec<StateId> {
        self.file.initial().iter().map(|initial| initial.state).collect()
    }

    pub(crate) fn reach_from_initial(&self) -> Arc<Reach> {
        self.from_initial.get_or_init(|| self.reach(self.initial())).clone()
    }

    fn reach(&self, mut found: Vec<StateId>) -> Arc<Reach> {
        let mut states = vec![false; self.state_count()];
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
