//! Transition systems, in LOMAP's text and YAML forms.
//!
//! Parsing never fails: it gives what could be read, for an outline, with what is wrong. Only a
//! model without errors says what its author meant.

mod builder;
mod sniff;
#[cfg(test)]
mod tests;
mod text;
mod yaml;

use rowan::TextRange;

pub use crate::data::{MAX_NESTING, MAX_VALUES};
use crate::data::{content_lines, range};
use crate::problem::Problem;
pub use sniff::{Content, sniff};

/// The longest duration of an edge.
pub const MAX_DURATION: u32 = 1_000_000_000;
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

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Model {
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

#[derive(Clone, Debug, PartialEq)]
pub struct State {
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Label {
    pub proposition: PropositionId,
    pub range: TextRange,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge {
    pub from: StateId,
    pub to: StateId,
    /// From 1 to [`MAX_DURATION`].
    pub duration: u32,
    pub from_range: TextRange,
    pub to_range: TextRange,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Initial {
    pub state: StateId,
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

    fn refused(problem: Problem) -> Self {
        Self { errors: vec![problem], ..Self::default() }
    }
}

/// Reads a model in whichever form it has.
pub fn parse(text: &str) -> Model {
    let first_line = content_lines(text).next().map(|line| line.range());
    let message = match sniff::guess(text) {
        sniff::Guess::Text { .. } => return text::parse(text),
        sniff::Guess::Yaml { .. } => return yaml::parse(text),
        sniff::Guess::TypeScript => "this is a TypeScript file, not a transition system",
        sniff::Guess::Unknown if first_line.is_none() => "the model file is empty",
        sniff::Guess::Unknown => {
            "this is not a transition system: a model starts with `name …` or, in YAML, `!Ts`"
        }
    };
    Model::refused(Problem::invalid(first_line.unwrap_or(range(0, 0)), message))
}
