//! From points of a map's picture back to its cells and states.

use twtl_analysis::Model;
use twtl_syntax::model::{Cell, Grid, StateId};
use twtl_syntax::trace::Location;

use super::layout::Panel;
use crate::render::svg::canvas::{Point, at};

/// A point this far from a state, or nearer, means that state.
const REACH: f64 = 14.0;

/// What a [`super::layout::Layout`] leaves with its picture.
#[derive(Debug)]
pub(in crate::render::svg) struct HitTest {
    pub(super) panels: Vec<Panel>,
    /// Of each panel.
    pub(super) size: Point,
    /// The level of each state of a graph, and its place in that panel.
    pub(super) points: Vec<(u32, Point)>,
}

/// What lies at a point of a map, or between two.
#[derive(Debug, PartialEq)]
pub(crate) enum Selection {
    /// The first and the last cell of a box. They may be blocked.
    Cells([Cell; 2]),
    /// Never empty.
    States(Vec<StateId>),
}

impl HitTest {
    /// Where a recorded position is drawn.
    pub(in crate::render::svg) fn point(&self, grid: &Grid, location: Location) -> Option<Point> {
        super::track::point(&self.panels, self.size, grid, location)
    }

    /// The selection, and the left, top, width and height of its outline. It stays on the level
    /// where `from` is.
    pub(in crate::render::svg) fn select(
        &self,
        model: &Model,
        from: Point,
        to: Point,
    ) -> Option<(Selection, [f64; 4])> {
        let within = |panel: &Panel, point: Point| point.moved(-panel.corner.x, -panel.corner.y);
        let panel = self.panels.iter().find(|panel| {
            let Point { x, y } = within(panel, from);
            (0.0..self.size.x).contains(&x) && (0.0..self.size.y).contains(&y)
        })?;
        let corners = bounds([within(panel, from), within(panel, to)].into_iter())?;
        let (selection, [first, last]) = match model.grid() {
            Some(grid) => self.cells(grid, panel.level, corners),
            None => self.states(panel.level, corners)?,
        };
        let Point { x, y } = panel.corner.moved(first.x, first.y);
        Some((selection, [x, y, last.x - first.x, last.y - first.y]))
    }

    /// The left, top, width and height of where a state is drawn.
    pub(in crate::render::svg) fn outline(
        &self,
        model: &Model,
        state: StateId,
    ) -> Option<[f64; 4]> {
        let (level, corner, size) = match model.grid() {
            Some(grid) => {
                let (cell, pitch) = (grid.cell(state), self.pitch(grid));
                let corner = at(f64::from(cell.column) * pitch.x, f64::from(cell.row) * pitch.y);
                (cell.level.unwrap_or(0), corner, pitch)
            }
            None => {
                let (level, centre) = *self.points.get(state as usize)?;
                (level, centre.moved(-REACH, -REACH), at(2.0 * REACH, 2.0 * REACH))
            }
        };
        let panel = self.panels.iter().find(|panel| panel.level == level)?;
        Some([panel.corner.x + corner.x, panel.corner.y + corner.y, size.x, size.y])
    }

    fn pitch(&self, grid: &Grid) -> Point {
        at(self.size.x / f64::from(grid.width()), self.size.y / f64::from(grid.height()))
    }

    fn cells(&self, grid: &Grid, level: u32, corners: [Point; 2]) -> (Selection, [Point; 2]) {
        let pitch = self.pitch(grid);
        let [first, last] = corners.map(|Point { x, y }| {
            let column = ((x / pitch.x) as u32).min(grid.width() - 1);
            let row = ((y / pitch.y) as u32).min(grid.height() - 1);
            Cell::new(column, row, grid.levels().and(Some(level)))
        });
        let corner =
            |cell: Cell| at(f64::from(cell.column) * pitch.x, f64::from(cell.row) * pitch.y);
        (Selection::Cells([first, last]), [corner(first), corner(last).moved(pitch.x, pitch.y)])
    }

    /// Those in the box, or else the one that is nearest to it.
    fn states(&self, level: u32, [first, last]: [Point; 2]) -> Option<(Selection, [Point; 2])> {
        let distance = |it: Point| {
            it.distance(at(it.x.max(first.x).min(last.x), it.y.max(first.y).min(last.y)))
        };
        let on_level = (0..).zip(&self.points).filter(|(_, it)| it.0 == level);
        let near = on_level.map(|(state, it)| (state, distance(it.1))).filter(|it| it.1 <= REACH);
        let near: Vec<(StateId, f64)> = near.collect();
        let nearest = near.iter().min_by(|a, b| a.1.total_cmp(&b.1))?;
        let states: Vec<_> = match nearest.1 > 0.0 {
            true => vec![nearest.0],
            false => near.iter().filter(|it| it.1 == 0.0).map(|it| it.0).collect(),
        };
        let [first, last] = bounds(states.iter().map(|&state| self.points[state as usize].1))?;
        Some((Selection::States(states), [first.moved(-REACH, -REACH), last.moved(REACH, REACH)]))
    }
}

/// The upper left and the lower right corner of the box around `points`.
fn bounds(points: impl Iterator<Item = Point>) -> Option<[Point; 2]> {
    points.map(|it| [it, it]).reduce(|[first, last], [it, _]| {
        [at(first.x.min(it.x), first.y.min(it.y)), at(last.x.max(it.x), last.y.max(it.y))]
    })
}
