//! The same occupancy map with smaller cells, which may open a way that large ones close.

use std::sync::Arc;

use twtl_syntax::model::{Grid, Point, StateId};

use super::{LabelledBox, Model, System};

/// A hint is not worth a longer wait than a search of this many cells.
const MOST_STATES: usize = 500_000;

impl System {
    /// With ever smaller cells, the same starts and the same labels, each with the size of its
    /// cells in metres. There are none unless the model is an occupancy map.
    pub(crate) fn with_finer_cells(&self) -> impl Iterator<Item = (f64, Self)> {
        let finer = self.model.file().with_finer_cells();
        finer.take_while(|file| file.state_count() <= MOST_STATES).filter_map(|file| {
            let (coarse, model) = (self.model.grid()?, Model::of(file));
            let fine = model.grid()?;
            let label = |it: &LabelledBox| Some((it.label.clone(), states_in(it, coarse, fine)?));
            let labels = self.model.boxes().iter().map(label).collect::<Option<_>>()?;
            let start = coarse.position(coarse.cell(*self.initial().first()?));
            let from = Some(fine.state(fine.cell_at_position(start.x, start.y, None)?)?);
            let model = Arc::new(model.with_labels(labels));
            Some((fine.cell_size(), Self { model, from, waiting: self.waiting }))
        })
    }
}

/// A corner that was given in metres stays where it is, and one given as a cell keeps all of it.
fn states_in(placed: &LabelledBox, coarse: &Grid, fine: &Grid) -> Option<Vec<StateId>> {
    let map = coarse.occupancy()?;
    let half = 0.499 * map.cell_size();
    let points = placed.points.iter().zip(placed.cells).flat_map(|(point, cell)| {
        let Point { x, y, .. } = map.centre(cell);
        point.map_or([[x - half, y - half], [x + half, y + half]], |it| [[it.x, it.y]; 2])
    });
    let corner = |pick: fn(f64, f64) -> f64| {
        let [x, y] = points.clone().reduce(|a, b| [pick(a[0], b[0]), pick(a[1], b[1])])?;
        fine.cell_at_position(x, y, None)
    };
    fine.states_between(corner(f64::min)?, corner(f64::max)?).filter(|states| !states.is_empty())
}
