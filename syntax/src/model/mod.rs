//! Transition systems: LOMAP's text and YAML forms, node-link JSON, grids and ROS maps.
//!
//! Parsing never fails: it gives what could be read, for an outline, with what is wrong. Only a
//! model without errors says what its author meant. [`read`] gives all that a file says, and
//! [`parse`] its states and edges alone.

mod builder;
mod chances;
mod detect;
mod edge_weights;
mod file;
mod findings;
mod graph_builder;
mod grid;
mod name_lists;
mod node_link;
mod places;
#[cfg(test)]
mod tests;
mod text;
mod unknown_keys;
mod unsupported;
mod yaml;

use rowan::TextRange;

pub use crate::data::{MAX_NESTING, MAX_VALUES};
use crate::problem::Problem;
pub use chances::{Action, ActionOutcome};
use detect::Guess;
pub use detect::{Content, is_unmistakable, may_link_files, sniff};
pub use file::{ModelFile, Position};
pub use graph_builder::{Attribute, Direction, GraphBuilder};
pub use grid::{
    Cell, Grid, LegendEntry, MAX_CELLS, MAX_MOVES, MAX_PIXELS, Occupancy, PlaceError, Point, Slip,
    repetitive_rows,
};

/// The longest duration of an edge.
pub const MAX_DURATION: u32 = 1_000_000_000;
/// The greatest cost of an edge.
pub const MAX_COST: f64 = 1e12;
/// About how many values one pair of brackets may hold in YAML.
pub const MAX_VALUES_IN_BRACKETS: usize = 5_000_000;
/// How many states a model may have, and how many propositions.
pub const MAX_STATES: usize = 2_000_000;
/// About how many characters YAML aliases may add to a model when they are written out.
pub const MAX_ALIAS_EXPANSION: u64 = 50_000_000;

/// An index into [`Model::states`].
pub type StateId = u32;
/// An index into [`Model::propositions`].
pub type PropositionId = u32;

/// The states and edges of a model, written out one by one.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Model {
    /// What the file calls it.
    pub name: Option<String>,
    /// The declared states in file order, then those that only edges mention.
    pub states: Vec<State>,
    /// Every label of some state, in order of first appearance.
    pub propositions: Vec<String>,
    /// Directed, in file order. Parallel edges may repeat a duration.
    pub edges: Vec<Edge>,
    /// Without repeats. May be empty.
    pub initial: Vec<Initial>,
    /// In file order.
    pub errors: Vec<Problem>,
    /// One for each kind, at its first occurrence.
    pub warnings: Vec<Problem>,
}

/// A place where a run can be.
#[derive(Clone, Debug, PartialEq)]
pub struct State {
    /// As results spell it.
    pub name: String,
    /// The name where it is declared, or else where it is first mentioned.
    pub range: TextRange,
    /// The whole declaration, which contains `range`. `None` if only edges mention the state.
    pub declaration: Option<TextRange>,
    /// Sorted by proposition, without repeats.
    pub labels: Vec<Label>,
    /// The first two coordinates, both finite.
    pub position: Option<[f64; 2]>,
}

/// A proposition that holds in a state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Label {
    /// Which one.
    pub proposition: PropositionId,
    /// Where it is written.
    pub range: TextRange,
}

/// A way from one state to another, or to itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge {
    /// The state that it leaves.
    pub from: StateId,
    /// The state that it reaches.
    pub to: StateId,
    /// From 1 to [`MAX_DURATION`].
    pub duration: u32,
    /// Where `from` is written.
    pub from_range: TextRange,
    /// Where `to` is written.
    pub to_range: TextRange,
}

/// A state that runs may start in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Initial {
    /// Which one.
    pub state: StateId,
    /// Where `init` names it.
    pub range: TextRange,
}

impl Model {
    /// Finds a state in linear time. `(0,1)` also finds `(0, 1)`.
    pub fn state_named(&self, name: &str) -> Option<StateId> {
        let unspaced = |name: &str| name.replace(' ', "");
        let exact = self.states.iter().position(|state| state.name == name);
        let index = exact.or_else(|| {
            let wanted = name.starts_with('(').then(|| unspaced(name))?;
            self.states.iter().position(|state| unspaced(&state.name) == wanted)
        });
        index.map(|index| index as StateId)
    }

    /// The number of distinct (from, to, duration).
    pub fn distinct_edge_count(&self) -> usize {
        let mut edges: Vec<_> = self.edges.iter().map(|e| (e.from, e.to, e.duration)).collect();
        edges.sort_unstable();
        edges.dedup();
        edges.len()
    }
}

/// Reads a model in whichever form it has, and writes its states and edges out.
pub fn parse(text: &str) -> Model {
    read(text).into_written_out()
}

/// Gives the bytes of a file that a model names, by a path that starts in the model's folder. An
/// error is a clause such as "there is no such file".
pub type ReadLinked<'a> = dyn FnMut(&str) -> Result<Vec<u8>, String> + 'a;

/// Reads a model in whichever form it has. One that names further files needs [`read_linked`].
pub fn read(text: &str) -> ModelFile {
    read_linked(text, &mut |_| Err("the model was given as a text, without its files".into()))
}

/// Reads a model in whichever form it has, with the files that it names.
pub fn read_linked(text: &str, linked: &mut ReadLinked) -> ModelFile {
    let message = match detect::guess(text) {
        _ if text.ends_with('\0') => "the file ends in NUL bytes, as after a loss of power".into(),
        Guess::Text { .. } => return text::read(text),
        Guess::Yaml { .. } => return yaml::read(text),
        Guess::Grid => return grid::drawn::read(text, linked),
        Guess::Occupancy { .. } => return grid::occupancy::read(text, linked),
        Guess::MovingAi => return grid::moving_ai::read(text),
        Guess::Foreign(message) => message,
        Guess::TypeScript => "this is a TypeScript file, not a transition system".into(),
        Guess::Empty | Guess::Unknown if unsupported::bare_drawing(text).is_some() => {
            return grid::drawn::refuse_bare_drawing(text);
        }
        Guess::Empty => "the model file is empty".into(),
        Guess::Unknown => {
            "this is not a transition system: a model starts with `name …` or, in YAML, `!Ts` or `!Grid`"
                .into()
        }
    };
    ModelFile::refused(Problem::invalid(crate::data::first_line(text), message))
}
