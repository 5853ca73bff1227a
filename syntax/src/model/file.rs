//! All that a model file says, whichever form it has.

use std::borrow::Cow;

use indexmap::IndexMap;
use rowan::{TextRange, TextSize};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::chances::Chances;
use super::{Edge, Grid, Initial, LegendEntry, Model, PropositionId, State, StateId};
use crate::problem::{Problem, Repair};

/// A model as it was read. A grid stays a grid: no question here writes out its cells and moves.
#[derive(Debug, Default)]
pub struct ModelFile {
    /// For a grid it has no states and no edges.
    pub(crate) model: Model,
    pub(super) is_broken: bool,
    pub(super) repairs: Vec<(Problem, Repair)>,
    /// Labels that sound like walls, each at the place of its warning.
    pub(super) wall_labels: Vec<(TextRange, String)>,
    pub(super) details: Details,
    pub(super) grid: Option<Grid>,
    pub(crate) written_out: crate::compat::model::WrittenOut,
}

/// What a [`Model`] has no room for.
#[derive(Debug, Default)]
pub(super) struct Details {
    pub(super) state_ids: FxHashMap<Box<str>, StateId>,
    /// For each edge.
    pub(super) costs: Vec<f64>,
    pub(super) chances: Chances,
    pub(super) heights: FxHashMap<StateId, f64>,
    /// The numeric attributes of states, by name.
    pub(super) numbers: IndexMap<Box<str>, FxHashMap<StateId, f64>, FxBuildHasher>,
    /// Mentions that repeat another, and so left no trace in the model.
    pub(super) repeated_states: Vec<(StateId, TextRange)>,
    pub(super) repeated_labels: Vec<(Box<str>, TextRange)>,
}

/// Where a state is. On a drawn grid these are its column, row and level, and on an occupancy
/// map metres.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Position {
    /// The first coordinate.
    pub x: f64,
    /// The second coordinate.
    pub y: f64,
    /// The third coordinate, if there is one.
    pub z: Option<f64>,
}

impl ModelFile {
    pub(super) fn refused(problem: Problem) -> Self {
        let model = Model { errors: vec![problem], ..Model::default() };
        Self { model, is_broken: true, ..Self::default() }
    }

    /// The states that the file names one by one. A grid has none of these.
    pub fn listed_states(&self) -> &[State] {
        &self.model.states
    }

    /// The directed edges that the file names one by one. A grid has none of these.
    pub fn listed_edges(&self) -> &[Edge] {
        &self.model.edges
    }

    /// A model whose states and edges are already written out. Every cost is the default.
    pub(crate) fn of_listed(model: Model) -> Self {
        let cost = |edge: &Edge| if edge.from == edge.to { 0.0 } else { edge.duration.into() };
        let names = model.states.iter().map(|state| state.name.as_str().into());
        let details = Details {
            state_ids: names.zip(0..).collect(),
            costs: model.edges.iter().map(cost).collect(),
            ..Details::default()
        };
        Self { model, details, ..Self::default() }
    }

    /// The cells and walls, if the model is a grid.
    pub fn grid(&self) -> Option<&Grid> {
        self.grid.as_ref()
    }

    /// What a drawing's legend says, in file order. Other models have none.
    pub fn legend(&self) -> &[LegendEntry] {
        self.grid().map_or(&[], Grid::legend)
    }

    /// The symbol that a state is drawn with, if it is drawn.
    pub fn symbol(&self, state: StateId) -> Option<char> {
        self.grid().and_then(|grid| grid.symbol(grid.cell(state)))
    }

    /// The state whose symbol is at `offset`, if there is a drawing.
    pub fn state_drawn_at(&self, offset: TextSize) -> Option<StateId> {
        self.grid().and_then(|grid| grid.state(grid.cell_at(offset)?))
    }

    /// What the file calls the model.
    pub fn name(&self) -> Option<&str> {
        self.model.name.as_deref()
    }

    /// In file order.
    pub fn errors(&self) -> &[Problem] {
        &self.model.errors
    }

    /// Whether some error is not about `init`, so that naming another start does not help.
    pub fn is_broken(&self) -> bool {
        self.is_broken
    }

    /// In file order. One stands for all the places that have the same cause.
    pub fn warnings(&self) -> &[Problem] {
        &self.model.warnings
    }

    /// The label that the warning at `range` takes for a wall. A mission that reads it needs no such warning.
    pub fn wall_label(&self, range: TextRange) -> Option<&str> {
        self.wall_labels.iter().find(|(at, _)| *at == range).map(|(_, label)| &**label)
    }

    /// How to mend one of the errors or warnings, where that is plain.
    pub fn repair(&self, problem: &Problem) -> Option<&Repair> {
        self.repairs.iter().find(|(mended, _)| mended == problem).map(|(_, repair)| repair)
    }

    /// Every label of some state, in order of first appearance.
    pub fn propositions(&self) -> &[String] {
        &self.model.propositions
    }

    /// Without repeats. May be empty.
    pub fn initial(&self) -> &[Initial] {
        &self.model.initial
    }

    /// States are numbered from 0 up to this.
    pub fn state_count(&self) -> usize {
        self.grid().map_or(self.model.states.len(), Grid::state_count)
    }

    /// The number of distinct (from, to, duration).
    pub fn edge_count(&self) -> usize {
        self.grid().map_or_else(|| self.model.distinct_edge_count(), Grid::move_count)
    }

    /// Calls `visit` with the start, end, duration and cost of each edge, in the order of
    /// [`Model::edges`].
    pub fn for_each_edge(&self, mut visit: impl FnMut(StateId, StateId, u32, f64)) {
        for (edge, &cost) in self.model.edges.iter().zip(&self.details.costs) {
            visit(edge.from, edge.to, edge.duration, cost);
        }
        let Some(grid) = self.grid() else { return };
        for from in 0..grid.state_count() as StateId {
            grid.moves(from).for_each(|(to, length)| visit(from, to, 1, length));
        }
    }

    /// A state's name, such as `dock` or `(3, 4)`.
    pub fn state_name(&self, state: StateId) -> Cow<'_, str> {
        match self.grid() {
            Some(grid) => grid.cell(state).to_string().into(),
            None => self.model.states[state as usize].name.as_str().into(),
        }
    }

    /// Finds a state by its name. `(0,1)` also finds `(0, 1)`.
    pub fn state_named(&self, name: &str) -> Option<StateId> {
        if let Some(grid) = self.grid() {
            return grid.state(grid.cell_named(name)?.ok()?);
        }
        let exact = self.details.state_ids.get(name).copied();
        exact.or_else(|| name.starts_with('(').then(|| self.model.state_named(name))?)
    }

    /// Where a state is declared or drawn, or else first mentioned.
    pub fn state_range(&self, state: StateId) -> TextRange {
        match self.grid() {
            Some(grid) => grid.state_range(state),
            None => self.model.states[state as usize].range,
        }
    }

    /// The propositions that hold in a state, in rising order.
    pub fn labels(&self, state: StateId) -> impl Iterator<Item = PropositionId> {
        let labels = match self.grid() {
            Some(grid) => grid.labels(state),
            None => &self.model.states[state as usize].labels,
        };
        labels.iter().map(|label| label.proposition)
    }

    /// Where a state is, if the file says so.
    pub fn position(&self, state: StateId) -> Option<Position> {
        if let Some(grid) = self.grid() {
            return Some(grid.position(grid.cell(state)));
        }
        let [x, y] = self.model.states[state as usize].position?;
        Some(Position { x, y, z: self.details.heights.get(&state).copied() })
    }

    /// The names of the numeric attributes that some state has.
    pub fn number_names(&self) -> impl Iterator<Item = &str> {
        self.details.numbers.keys().map(|name| &**name)
    }

    /// A numeric attribute of a state, or else the `x`, `y` or `z` of its position.
    pub fn number(&self, state: StateId, name: &str) -> Option<f64> {
        let attribute = self.details.numbers.get(name).and_then(|values| values.get(&state));
        attribute.copied().or_else(|| match name {
            "x" => Some(self.position(state)?.x),
            "y" => Some(self.position(state)?.y),
            "z" => self.position(state)?.z,
            _ => None,
        })
    }

    /// Every place that names a state, in file order and with any quotes. A cell has its symbol.
    pub fn state_places(&self, state: StateId) -> Vec<TextRange> {
        let ends = self.model.edges.iter();
        let ends = ends.flat_map(|edge| [(edge.from, edge.from_range), (edge.to, edge.to_range)]);
        let initial = self.initial().iter().map(|initial| (initial.state, initial.range));
        let all = ends.chain(initial).chain(self.details.repeated_states.iter().copied());
        let uses = all.filter(|&(id, _)| id == state).map(|(_, range)| range);
        in_order(uses.chain([self.state_range(state)]).collect())
    }

    /// Every place that names a label, in file order and with any quotes. In a grid these are in
    /// the legend, or are the letters that stand for themselves.
    pub fn label_places(&self, name: &str) -> Vec<TextRange> {
        if let Some(grid) = self.grid() {
            return in_order(grid.label_places(name));
        }
        let id = self.propositions().iter().position(|known| known == name);
        let labels = self.model.states.iter().flat_map(|state| &state.labels);
        let labels = labels.filter(|label| Some(label.proposition as usize) == id);
        let repeats = self.details.repeated_labels.iter().filter(|(label, _)| **label == *name);
        in_order(labels.map(|label| label.range).chain(repeats.map(|&(_, at)| at)).collect())
    }
}

fn in_order(mut places: Vec<TextRange>) -> Vec<TextRange> {
    places.sort_by_key(|place| place.start());
    places.dedup();
    places
}
