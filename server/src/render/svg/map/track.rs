//! What only a recorded run has: positions between the middles of cells, and the plan beside it.

use std::fmt::Write;

use twtl_syntax::model::Grid;
use twtl_syntax::trace::Location;

use super::MapCanvas;
use super::layout::Panel;
use super::legend::Mark;
use super::route::{MOST_CORNERS, simplified};
use crate::render::svg::canvas::{Ink, Point, at};

/// Where a position on `grid` is drawn, among panels of this size.
pub(super) fn point(panels: &[Panel], size: Point, grid: &Grid, place: Location) -> Option<Point> {
    let cell = place.cell?;
    let corner = panels.iter().find(|panel| panel.level == cell.level.unwrap_or(0))?.corner;
    let middle = grid.position(cell);
    let [x, y] = place.position.unwrap_or([middle.x, middle.y]);
    // On an occupancy map `y` counts upwards, and rows downwards.
    let down = if grid.occupancy().is_some() { middle.y - y } else { y - middle.y };
    let share = |index: u32, beyond: f64, count: u32| {
        (f64::from(index) + 0.5 + beyond / grid.cell_size()) / f64::from(count)
    };
    let shares =
        at(share(cell.column, x - middle.x, grid.width()), share(cell.row, down, grid.height()));
    Some(corner.moved(shares.x * size.x, shares.y * size.y))
}

/// Unbroken lines through points that each come with their level. One that is missing is a gap.
fn lines(points: impl Iterator<Item = (u32, Option<Point>)>) -> Vec<Vec<Point>> {
    let points: Vec<_> = points.collect();
    let lines = points.chunk_by(|a, b| a.0 == b.0 && a.1.is_some() && b.1.is_some());
    lines.filter(|it| it.len() > 1).map(|it| it.iter().filter_map(|it| it.1).collect()).collect()
}

impl MapCanvas<'_> {
    /// `None` unless the log has positions.
    pub(super) fn recorded_lines(&self) -> Option<Vec<Vec<Point>>> {
        let (changes, grid) = (self.scene.track?.changes(), self.scene.model.grid()?);
        let placed = |&(_, location): &(u64, Location)| {
            let level = location.cell.and_then(|cell| cell.level).unwrap_or(0);
            (level, point(&self.layout.panels, self.layout.size, grid, location))
        };
        changes.iter().any(|it| it.1.cell.is_some()).then(|| lines(changes.iter().map(placed)))
    }

    pub(super) fn planned_route(&mut self) {
        let states = self.scene.plan.iter().flat_map(|plan| &plan.stops).map(|stop| stop.state);
        let lines = lines(states.map(|state| (self.layout.level(state), self.layout.place(state))));
        let corners = lines.iter().flat_map(|line| simplified(line).into_iter().enumerate());
        let mut data = String::new();
        for (index, point) in corners.take(MOST_CORNERS) {
            let _ = write!(data, "{}{point}", if index == 0 { 'M' } else { 'L' });
        }
        self.canvas.dashes(&data, Ink::Text, 1.8);
        if !data.is_empty() {
            self.used(Mark::Plan);
        }
    }
}
