//! Where each state is drawn: a panel for each level, side by side.

use indexmap::IndexSet;
use twtl_syntax::model::{Grid, StateId};

use super::axes;
use super::captions::Captions;
use super::hit_test::HitTest;
use super::positions::Positions;
use crate::render::map::Scene;
use crate::render::svg::canvas::{Align, Canvas, Ink, LINE_HEIGHT, MARGIN, Point, at, text_width};

/// For all panels together.
const ROOM: Point = Point { x: 620.0, y: 520.0 };
const LARGEST_CELL: f64 = 34.0;
const LARGEST_SPACING: f64 = 150.0;
pub(super) const MOST_LEVELS: usize = 24;
const TITLE_HEIGHT: f64 = 20.0;
/// No panel of a grid is thinner, however long it is.
const THINNEST: f64 = 8.0;

pub(super) struct Layout<'a> {
    pub(super) panels: Vec<Panel>,
    /// Of each panel.
    pub(super) size: Point,
    /// About how far apart neighbours are.
    pub(super) pitch: f64,
    /// Of the sign for a state.
    pub(super) radius: f64,
    /// Around a panel, for its numbers or for names: left and above, then right and below.
    rim: [Point; 2],
    places: Coordinates<'a>,
}

#[derive(Debug)]
pub(super) struct Panel {
    pub(super) corner: Point,
    pub(super) level: u32,
    title: Option<String>,
}

enum Coordinates<'a> {
    Cells(&'a Grid),
    /// The level of each state, and its place in that panel.
    Points(Vec<(u32, Point)>),
}

/// The number of panels in a row that lets them be largest, and their scale then.
fn arrangement(count: usize, extent: Point, spare: Point, largest: f64) -> (usize, f64) {
    let scale = |abreast: usize| {
        let rows = count.div_ceil(abreast) as f64;
        let room = at(ROOM.x / abreast as f64 - spare.x, ROOM.y / rows - spare.y);
        (room.x.max(1.0) / extent.x).min(room.y.max(1.0) / extent.y).min(largest)
    };
    // Side by side is worth a smaller scale, and one row is worth any that is good to read.
    if scale(count) >= 0.45 * largest {
        return (count, scale(count));
    }
    let worth = |abreast: usize| scale(abreast) * (abreast as f64).powf(0.4);
    let best = (1..=count).max_by(|&a, &b| worth(a).total_cmp(&worth(b))).unwrap_or(1);
    (best, scale(best))
}

impl<'a> Layout<'a> {
    /// With notes on what it could not show.
    pub(super) fn of(scene: &Scene<'a>, top: f64) -> (Self, Vec<String>) {
        match scene.model.grid() {
            Some(grid) => Self::of_grid(scene, grid, top),
            None => Self::of_graph(scene, top),
        }
    }

    fn of_grid(scene: &Scene, grid: &'a Grid, top: f64) -> (Self, Vec<String>) {
        let count = grid.levels().unwrap_or(1);
        // Of too many levels, those that the robot is on are drawn first, and then the lowest.
        let visited = scene.route.iter().flat_map(|route| &route.states).chain(&scene.starts);
        let mut levels: IndexSet<_> = visited.filter_map(|&state| grid.cell(state).level).collect();
        levels.extend((0..count).take(MOST_LEVELS));
        levels.truncate(MOST_LEVELS);
        levels.sort_unstable();
        let note = format!("{} of its {count} levels are drawn.", levels.len());
        let notes = (levels.len() < count as usize).then_some(note);

        let extent = at(grid.width().max(1).into(), grid.height().max(1).into());
        let rim = [at(axes::width(grid) + 6.0, 16.0), at(10.0, 6.0)];
        let spare = if count > 1 { at(rim[0].x + 10.0, TITLE_HEIGHT + 22.0) } else { at(0.0, 0.0) };
        let (abreast, pitch) = arrangement(levels.len(), extent, spare, LARGEST_CELL);
        // Whole pixels keep walls sharp.
        let pitch =
            if pitch >= 3.0 || pitch % 1.0 < 0.1 && pitch > 1.0 { pitch.floor() } else { pitch };
        let size = at((extent.x * pitch).max(THINNEST), (extent.y * pitch).max(THINNEST));
        let radius = (pitch * 0.3).min(9.0);
        let places = Coordinates::Cells(grid);
        let mut layout = Self { panels: Vec::new(), size, pitch, radius, rim, places };
        let title = |level| (level, grid.levels().map(|_| format!("level {level}")));
        layout.lay_panels(levels.into_iter().map(title), abreast, top);
        (layout, notes.into_iter().collect())
    }

    fn of_graph(scene: &Scene, top: f64) -> (Self, Vec<String>) {
        let Positions { points, heights, extent, spacing, notes } = Positions::of(scene.model);
        let count = heights.len().max(1);
        let pad = if count > 1 && points.len() > 60 { at(12.0, 12.0) } else { at(48.0, 34.0) };
        let spare = at(2.0 * pad.x, 2.0 * pad.y + if count > 1 { TITLE_HEIGHT } else { 0.0 });
        let (abreast, scale) = arrangement(count, extent, spare, LARGEST_SPACING / spacing);
        let size = at(extent.x * scale + 2.0 * pad.x, extent.y * scale + 2.0 * pad.y);
        let placed = |(level, it): (u32, Point)| (level, pad.moved(it.x * scale, it.y * scale));
        let (pitch, places) =
            (spacing * scale, Coordinates::Points(points.into_iter().map(placed).collect()));
        let (radius, rim) = ((pitch * 0.2).clamp(1.5, 9.0), [at(0.0, 0.0), at(10.0, 8.0)]);
        let mut layout = Self { panels: Vec::new(), size, pitch, radius, rim, places };
        let title = |level: usize| (level as u32, heights.get(level).map(|z| format!("z = {z}")));
        layout.lay_panels((0..count).map(title), abreast, top);
        (layout, notes)
    }

    fn lay_panels(
        &mut self,
        levels: impl Iterator<Item = (u32, Option<String>)>,
        abreast: usize,
        top: f64,
    ) {
        let levels: Vec<_> = levels.collect();
        let titles = || levels.iter().filter_map(|level| level.1.as_deref());
        let [before, after] = self.rim;
        let above = before.y + if titles().count() > 0 { TITLE_HEIGHT } else { 0.0 };
        let width = titles().map(text_width).fold(self.size.x, f64::max);
        let stride = at(before.x + width + after.x, above + self.size.y + after.y);
        for (index, (level, title)) in levels.into_iter().enumerate() {
            let (column, row) = ((index % abreast) as f64, (index / abreast) as f64);
            let x = MARGIN + before.x + column * stride.x;
            let corner = at(x.round(), (top + above + row * stride.y).round());
            self.panels.push(Panel { corner, level, title });
        }
    }

    pub(super) fn title_panels(&self, canvas: &mut Canvas, captions: &mut Captions) {
        for Panel { corner, title, .. } in &self.panels {
            canvas.reach(corner.moved(self.size.x, self.size.y));
            let Some(title) = title else { continue };
            let anchor = corner.moved(0.0, -self.rim[0].y - TITLE_HEIGHT / 2.0);
            canvas.text(anchor, Align::Start, Ink::Text, title);
            let half = at(text_width(title) / 2.0, LINE_HEIGHT / 2.0);
            captions.keep_area_clear(anchor.moved(half.x, 0.0), half);
        }
    }

    /// The corners of the area that the panels take.
    pub(super) fn bounds(&self) -> [Point; 2] {
        let corners = || self.panels.iter().map(|panel| panel.corner);
        let last = corners().fold(at(0.0, 0.0), |a, b| at(a.x.max(b.x), a.y.max(b.y)));
        [corners().next().unwrap_or_default(), last.moved(self.size.x, self.size.y)]
    }

    pub(super) fn level(&self, state: StateId) -> u32 {
        match &self.places {
            Coordinates::Cells(grid) => grid.cell(state).level.unwrap_or(0),
            Coordinates::Points(points) => points[state as usize].0,
        }
    }

    pub(super) fn into_hit_test(self) -> HitTest {
        let points = match self.places {
            Coordinates::Cells(_) => Vec::new(),
            Coordinates::Points(points) => points,
        };
        HitTest { panels: self.panels, size: self.size, points }
    }

    /// The centre of a state, unless its level is left out.
    pub(super) fn place(&self, state: StateId) -> Option<Point> {
        let level = self.level(state);
        let corner = self.panels.iter().find(|panel| panel.level == level)?.corner;
        let Point { x, y } = match &self.places {
            Coordinates::Cells(grid) => {
                let cell = grid.cell(state);
                let share = |index: u32, count: u32| (f64::from(index) + 0.5) / f64::from(count);
                let shares = at(share(cell.column, grid.width()), share(cell.row, grid.height()));
                at(shares.x * self.size.x, shares.y * self.size.y)
            }
            Coordinates::Points(points) => points[state as usize].1,
        };
        Some(corner.moved(x, y))
    }
}
