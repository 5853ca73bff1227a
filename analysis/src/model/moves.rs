//! The edges that leave each state, with their costs.

use std::ops::Deref;

use twtl_syntax::model::{ModelFile, StateId};

use super::Model;
use crate::limits::MAX_STEPS;
use crate::packed_lists::Lists;

/// An edge, seen from the state that it leaves.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Move {
    pub(crate) to: StateId,
    pub(crate) duration: u32,
    /// In the units of [`Model::travel`]. They are whole, so that equal routes tie exactly whatever
    /// the order of their edges.
    pub(crate) cost: u64,
}

#[derive(Debug)]
pub(crate) struct Moves {
    lists: Lists<Move>,
    /// How many units make a cost of 1.
    scale: f64,
}

impl Moves {
    pub(super) fn of(file: &ModelFile) -> Self {
        let states = file.state_count();
        if let Some(grid) = file.grid() {
            let scale = scale_for(2.0 * grid.cell_size());
            let step = move |(to, length)| Move { to, duration: 1, cost: units(length, scale) };
            let lists = (0..states as StateId).map(|from| grid.moves(from).map(step));
            return Self { lists: Lists::in_order(lists, grid.move_count()), scale };
        }
        let mut greatest = 1.0_f64;
        file.for_each_edge(|_, _, _, cost| greatest = greatest.max(cost));
        let scale = scale_for(greatest);
        let mut moves = Vec::with_capacity(file.listed_edges().len());
        file.for_each_edge(|from, to, duration, cost| {
            moves.push((from, Move { to, duration, cost: units(cost, scale) }));
        });
        Self { lists: Lists::new(states, &moves), scale }
    }
}

/// A power of ten, so that decimal costs are exact: the finest with which the longest run cannot
/// overflow, but no coarser than millionths.
fn scale_for(greatest_cost: f64) -> f64 {
    let fits = |scale: &f64| greatest_cost * scale * (MAX_STEPS as f64) < u64::MAX as f64;
    [1e11, 1e10, 1e9, 1e8, 1e7].into_iter().find(fits).unwrap_or(1e6)
}

fn units(cost: f64, scale: f64) -> u64 {
    (cost * scale + 0.5) as u64
}

impl Deref for Moves {
    type Target = Lists<Move>;

    fn deref(&self) -> &Lists<Move> {
        &self.lists
    }
}

impl Model {
    /// The end and the duration of each edge that leaves `state`, which must be one of its states.
    pub fn edges_from(&self, state: StateId) -> impl Iterator<Item = (StateId, u32)> {
        self.moves.of(state).iter().map(|edge| (edge.to, edge.duration))
    }

    /// What a sum of [`Move::cost`]s comes to, in the file's own terms.
    pub(crate) fn travel(&self, units: impl Into<u128>) -> f64 {
        units.into() as f64 / self.moves.scale
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_routes_tie_and_long_ones_stay_accurate() {
        let edges = "a b {'cost': 0.1}\na c {'edge_weight': 0.2}\na d {'cost': 0.3}\na a\na e {'duration': 4}";
        let model = Model::parse(&format!("name n\n;\n;\n{edges}"));
        let costs: Vec<_> = model.moves.of(0).iter().map(|edge| edge.cost).collect();
        assert_eq!(costs[0] + costs[1], costs[2]);
        assert_eq!((model.travel(costs[3]), model.travel(costs[4])), (0.0, 4.0));

        let grid = Model::parse("!Grid\ndiagonal: true\nmap: |\n  ..\n  ..\n");
        let diagonal = grid.moves.of(0).iter().find(|edge| edge.to == 3).unwrap().cost;
        let exact = std::f64::consts::SQRT_2 * MAX_STEPS as f64;
        assert!((grid.travel(diagonal * MAX_STEPS) - exact).abs() < 0.001);
    }
}
