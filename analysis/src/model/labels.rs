//! Where each proposition holds: the model's own labels, and those that a mission adds.

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use rustc_hash::FxHashMap;
use twtl_syntax::model::{Cell, ModelFile, Point, PropositionId, StateId};

use super::Model;
use crate::packed_lists::Lists;

#[derive(Debug)]
pub(super) struct Labels {
    ids: FxHashMap<String, PropositionId>,
    states: Lists<StateId>,
}

#[derive(Clone, Debug)]
pub(super) struct AddedLabels {
    /// The model's own, then the new ones.
    propositions: Vec<String>,
    /// For each label that was added to: all its states, in rising order.
    states: BTreeMap<String, Vec<StateId>>,
    boxes: Vec<LabelledBox>,
}

/// Where a mission has placed a label on a grid. It may be one cell, or have blocked cells.
#[derive(Clone, Debug)]
pub(crate) struct LabelledBox {
    pub(crate) label: String,
    /// Opposite corners.
    pub(crate) cells: [Cell; 2],
    /// The same corners, if they were given in metres.
    pub(crate) points: [Option<Point>; 2],
}

impl Labels {
    pub(super) fn of(file: &ModelFile) -> Self {
        let states = 0..file.state_count() as StateId;
        let pairs: Vec<_> =
            states.flat_map(|state| file.labels(state).map(move |label| (label, state))).collect();
        Self {
            ids: file.propositions().iter().cloned().zip(0..).collect(),
            states: Lists::new(file.propositions().len(), &pairs),
        }
    }

    fn states(&self, proposition: &str) -> &[StateId] {
        self.ids.get(proposition).map_or(&[], |&id| self.states.of(id))
    }
}

impl Model {
    /// This model with more labels, each on these of its states. Its states and moves are shared,
    /// and a [`Cache`](crate::Cache) knows the result again when the same labels are added anew.
    pub fn with_labels(&self, labels: Vec<(String, Vec<StateId>)>) -> Self {
        let mut added = self.added_labels.clone().unwrap_or_else(|| AddedLabels {
            propositions: self.file.propositions().to_vec(),
            states: BTreeMap::new(),
            boxes: Vec::new(),
        });
        for (name, mut states) in labels {
            states.retain(|&state| (state as usize) < self.state_count());
            if states.is_empty() {
                continue;
            }
            let all = added.states.entry(name).or_insert_with_key(|name| {
                let own = self.own_labels.states(name);
                added.propositions.extend(own.is_empty().then(|| name.clone()));
                own.to_vec()
            });
            all.extend(states);
        }
        for states in added.states.values_mut() {
            states.sort_unstable();
            states.dedup();
        }
        let mut hasher = DefaultHasher::new();
        (self.identity, &added.states).hash(&mut hasher);
        Self {
            identity: hasher.finish(),
            file: self.file.clone(),
            first_error_line: self.first_error_line,
            moves: self.moves.clone(),
            own_labels: self.own_labels.clone(),
            added_labels: Some(added),
            from_initial: self.from_initial.clone(),
        }
    }

    /// Notes where the added labels were placed.
    pub(crate) fn with_boxes(mut self, boxes: Vec<LabelledBox>) -> Self {
        if let Some(added) = &mut self.added_labels {
            // Boxes with the same states can still differ in their blocked cells and their metres.
            let mut hasher = DefaultHasher::new();
            self.identity.hash(&mut hasher);
            for LabelledBox { label, cells, points } in &boxes {
                let points = points.map(|point| point.map(|it| [it.x, it.y].map(f64::to_bits)));
                (label, cells, points).hash(&mut hasher);
            }
            self.identity = hasher.finish();
            added.boxes.extend(boxes);
        }
        self
    }

    pub(super) fn boxes(&self) -> &[LabelledBox] {
        self.added_labels.as_ref().map_or(&[], |added| &added.boxes)
    }

    /// Whether a proposition holds for a real robot in this cell of a grid. Such a robot passes
    /// closer to walls than a plan does, so the label of a box also holds in its blocked cells.
    pub(crate) fn holds_in_cell(&self, proposition: &str, cell: Cell) -> bool {
        match self.grid().and_then(|grid| grid.state(cell)) {
            Some(state) => self.states_labelled(proposition).binary_search(&state).is_ok(),
            None => (self.boxes().iter())
                .any(|it| it.label == proposition && cell.is_between(it.cells[0], it.cells[1])),
        }
    }

    /// Equal for two models with the same file and labels.
    pub(crate) fn identity(&self) -> u64 {
        self.identity
    }

    /// Every label of some state.
    pub fn propositions(&self) -> &[String] {
        self.added_labels.as_ref().map_or(self.file.propositions(), |added| &added.propositions)
    }

    /// The states in which a proposition holds, in rising order.
    pub fn states_labelled(&self, proposition: &str) -> &[StateId] {
        let added = self.added_labels.as_ref().and_then(|added| added.states.get(proposition));
        added.map_or_else(|| self.own_labels.states(proposition), Vec::as_slice)
    }

    /// The propositions that hold in a state.
    pub fn labels(&self, state: StateId) -> impl Iterator<Item = &str> {
        let own = self.file.labels(state).map(|id| self.file.propositions()[id as usize].as_str());
        let has = move |states: &[StateId]| states.binary_search(&state).is_ok();
        let added = self.added_labels.iter().flat_map(|added| &added.states);
        let added = added.filter(move |(name, all)| has(all) && !has(self.own_labels.states(name)));
        own.chain(added.map(|(name, _)| name.as_str()))
    }
}
