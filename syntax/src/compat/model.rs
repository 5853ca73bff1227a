//! A model with an entry for each state and edge, which for a large grid is costly.

use std::sync::OnceLock;

use crate::model::{Edge, Model, ModelFile, StateId};

/// What has been written out of a grid.
#[derive(Debug, Default)]
pub(crate) struct WrittenOut {
    all: OnceLock<Model>,
    landmarks: OnceLock<Model>,
}

#[doc(hidden)]
impl ModelFile {
    pub fn model(&self) -> &Model {
        match self.grid() {
            Some(_) => self.written_out.all.get_or_init(|| self.with_cells(self.model.clone())),
            None => &self.model,
        }
    }

    /// Of a large grid just the labelled cells, numbered afresh and without edges.
    pub fn landmarks(&self) -> &Model {
        let Some(grid) = self.grid().filter(|_| self.state_count() > 20_000) else {
            return self.model();
        };
        let states = 0..self.state_count() as StateId;
        let labelled = states.filter(|&state| self.labels(state).next().is_some());
        self.written_out.landmarks.get_or_init(|| Model {
            states: labelled.map(|state| grid.written_state(state)).collect(),
            propositions: self.propositions().to_vec(),
            ..Model::default()
        })
    }

    pub fn from_written_out(model: &Model) -> Self {
        Self::of_listed(model.clone())
    }

    pub(crate) fn into_written_out(mut self) -> Model {
        let model = std::mem::take(&mut self.model);
        self.with_cells(model)
    }

    fn with_cells(&self, mut model: Model) -> Model {
        let Some(grid) = self.grid() else { return model };
        for from in 0..grid.state_count() as StateId {
            let from_range = self.state_range(from);
            model.states.push(grid.written_state(from));
            model.edges.extend(grid.moves(from).map(|(to, _)| Edge {
                from,
                to,
                duration: 1,
                from_range,
                to_range: self.state_range(to),
            }));
        }
        model
    }
}
