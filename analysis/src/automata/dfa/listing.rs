//! An automaton written out as data.

use serde::Serialize;

/// The size of a minimal automaton, without its dead state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct AutomatonSize {
    /// The accepting state is one of them.
    pub states: usize,
    /// One for each ordered pair of connected states.
    pub edges: usize,
}

/// A state of an [`Automaton`](crate::Automaton).
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct AutomatonState {
    /// Its index in [`Automaton::states`](crate::Automaton::states).
    pub id: usize,
    /// Words start here.
    pub initial: bool,
    /// The formula has just finished.
    pub accepting: bool,
    /// In a relaxed automaton, the indices of the windows that may read the next step.
    pub windows: Vec<usize>,
}

/// All the steps that lead from one state to another.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct AutomatonEdge {
    /// The id of the state that it leaves.
    pub from: usize,
    /// The id of the state that it enters.
    pub to: usize,
    /// A Boolean formula in mission syntax.
    pub guard: String,
}
