//! The ground of a grid: walls, labelled cells and closed moves.

use std::fmt::Write;

use rustc_hash::FxHashSet;
use twtl_analysis::Ban;
use twtl_analysis::wording::shortened;
use twtl_syntax::model::{Cell, Grid, StateId};

use super::captions::Placement;
use super::legend::Mark;
use super::{MapCanvas, colours, raster};
use crate::render::svg::Viewer;
use crate::render::svg::canvas::{Align, Ink, Point, arrowhead, at};

/// More cells than this are drawn as an image, whose size does not follow theirs.
const MOST_CELLS: usize = 12_000;
const LEAST_PITCH: f64 = 3.0;
/// For a viewer that zooms, an image has a pixel for each cell, or else this many times its size.
const FINEST_IMAGE: f64 = 4.0;
pub(super) const PITCH_FOR_LINES: f64 = 9.0;
const PITCH_FOR_SYMBOLS: f64 = 14.0;
const MOST_SYMBOLS: usize = 400;
const MOST_CLOSED_MOVES: usize = 1_500;
/// A cell with more labels shows the first ones, as stripes.
const MOST_STRIPES: usize = 3;

#[derive(Clone, Copy, PartialEq)]
enum Slant {
    Rising,
    Falling,
}

/// One level, with cells of a whole number of pixels.
struct Floor<'a> {
    grid: &'a Grid,
    level: Option<u32>,
    corner: Point,
    pitch: f64,
}

impl Floor<'_> {
    fn state(&self, column: u32, row: u32) -> Option<StateId> {
        self.grid.state(Cell::new(column, row, self.level))
    }

    /// The path of the chosen cells, with one rectangle for each run of them in a row.
    fn area(&self, is_chosen: impl Fn(Option<StateId>) -> bool) -> String {
        let mut data = String::new();
        for row in 0..self.grid.height() {
            let cells: Vec<_> =
                (0..self.grid.width()).map(|at| is_chosen(self.state(at, row))).collect();
            let (mut x, y) = (self.corner.x, self.corner.y + f64::from(row) * self.pitch);
            for run in cells.chunk_by(|a, b| a == b) {
                let width = run.len() as f64 * self.pitch;
                if run[0] {
                    let _ = write!(data, "M{x} {y}h{width}v{}h-{width}z", self.pitch);
                }
                x += width;
            }
        }
        data
    }

    /// Slanting lines over the chosen cells, each as long as it can be.
    fn hatching(&self, slant: Slant, is_chosen: impl Fn(StateId) -> bool) -> String {
        let is_rising = slant == Slant::Rising;
        let parts = (self.pitch / 10.0).round().max(1.0) as u32;
        let (width, height) = (self.grid.width() * parts, self.grid.height() * parts);
        let side = self.pitch / f64::from(parts);
        let (rise, step) = if is_rising { (-side, -1) } else { (side, 1) };
        // Small cells get a line on every other diagonal, or it would fill them.
        let every = if side < 6.0 { 2 } else { 1 };
        let is_in = |x: u32, y: u32| self.state(x / parts, y / parts).is_some_and(&is_chosen);
        let mut data = String::new();
        for (x, y) in (0..height).flat_map(|y| (0..width).map(move |x| (x, y))) {
            let goes_on = x > 0 && is_in(x - 1, y.wrapping_add_signed(-step));
            if goes_on || (x + y) % every != 0 || !is_in(x, y) {
                continue;
            }
            let is_on = |&n: &u32| is_in(x + n, y.wrapping_add_signed(step * n as i32));
            let length = (0..).take_while(is_on).count() as f64;
            let top = f64::from(y + u32::from(is_rising)) * side;
            let start = self.corner.moved(f64::from(x) * side, top);
            let _ = write!(data, "M{start}l{}", at(side * length, rise * length));
        }
        data
    }

    fn lines(&self, size: Point) -> String {
        let start = |x: u32, y: u32| {
            self.corner.moved(f64::from(x) * self.pitch, f64::from(y) * self.pitch)
        };
        let columns = (1..self.grid.width()).map(|x| format!("M{}v{}", start(x, 0), size.y));
        let rows = (1..self.grid.height()).map(|y| format!("M{}h{}", start(0, y), size.x));
        columns.chain(rows).collect()
    }
}

impl MapCanvas<'_> {
    pub(super) fn cells(&mut self, grid: &Grid) {
        let (size, pitch) = (self.layout.size, self.layout.pitch);
        let count = grid.width() as usize * grid.height() as usize * self.layout.panels.len();
        let is_stretched = size.x.min(size.y) > pitch * f64::from(grid.width().min(grid.height()));
        for index in 0..self.layout.panels.len() {
            let panel = &self.layout.panels[index];
            let (corner, level) = (panel.corner, grid.levels().and(Some(panel.level)));
            if count > MOST_CELLS || pitch < LEAST_PITCH || is_stretched {
                let zoom = if self.viewer == Viewer::Panel { pitch.recip() } else { 1.0 };
                let zoom = zoom.ceil().clamp(1.0, FINEST_IMAGE);
                let image =
                    raster::of_grid(self.scene, grid, level, at(size.x * zoom, size.y * zoom));
                self.canvas.image(corner, size, &image);
            } else {
                self.floor(&Floor { grid, level, corner, pitch });
            }
            self.canvas.rectangle(corner, size, 0.0, Ink::Wall, 0.0, 1.0);
            self.axes(grid, corner);
        }
        if grid.state_count() < count {
            self.used(Mark::Wall);
        }
        self.closed_moves(grid);
    }

    fn floor(&mut self, floor: &Floor) {
        let (scene, legend) = (self.scene, &self.scene.legend);
        let is_plain = |state| legend.keys_of(state).next().is_none();
        let reached =
            floor.area(|cell| cell.is_some_and(|it| scene.is_reached(it) && is_plain(it)));
        self.canvas.fill(&reached, Ink::Accent, 0.25);
        let is_striped =
            |state| floor.pitch >= PITCH_FOR_LINES && legend.keys_of(state).count() > 1;
        let mut stripes = vec![String::new(); legend.keys.len()];
        let cells =
            (0..floor.grid.height()).flat_map(|y| (0..floor.grid.width()).map(move |x| (x, y)));
        for (x, y) in cells {
            let Some(state) = floor.state(x, y).filter(|&state| is_striped(state)) else {
                continue;
            };
            let keys: Vec<_> = legend.keys_of(state).take(MOST_STRIPES).collect();
            let width = floor.pitch / keys.len() as f64;
            for (index, key) in keys.into_iter().enumerate() {
                let left = f64::from(x) * floor.pitch + index as f64 * width;
                let corner = floor.corner.moved(left, f64::from(y) * floor.pitch);
                let _ =
                    write!(stripes[key.index], "M{corner}h{width:.1}v{}h-{width:.1}z", floor.pitch);
            }
        }
        for (key, stripes) in legend.keys.iter().zip(stripes) {
            let is_first =
                |state| legend.keys_of(state).next().is_some_and(|it| it.index == key.index);
            let whole = floor.area(|cell| cell.is_some_and(|it| is_first(it) && !is_striped(it)));
            self.canvas.fill(&(whole + &stripes), colours::ink(key), colours::opacity(legend, key));
        }
        if floor.pitch >= PITCH_FOR_LINES {
            self.canvas.stroke(&floor.lines(self.layout.size), Ink::Faint, 1.0, 0.8);
        }
        let hatching = floor.hatching(Slant::Rising, |state| scene.ban(state) != Ban::Never)
            + &floor.hatching(Slant::Falling, |state| scene.ban(state) == Ban::Throughout);
        self.canvas.stroke(&hatching, Ink::Bad, 1.0, 0.6);
        // A label keeps its colour, so that it is reachable shows as a frame.
        let framed =
            floor.area(|cell| cell.is_some_and(|it| scene.is_reached(it) && !is_plain(it)));
        self.canvas.stroke(&framed, Ink::Accent, (floor.pitch / 8.0).min(2.0), 0.8);
        // Many small walls would drown the route.
        let opacity = if floor.pitch >= PITCH_FOR_LINES { 1.0 } else { 0.7 };
        self.canvas.fill(&floor.area(|cell| cell.is_none()), Ink::Wall, opacity);
    }

    /// An arrowhead in the way that stays open, or a bar if neither does.
    fn closed_moves(&mut self, grid: &Grid) {
        let pitch = self.layout.pitch;
        let length = (pitch * 0.45).clamp(6.0, 13.0);
        let (mut heads, mut bars, mut drawn) = (String::new(), String::new(), FxHashSet::default());
        for &(from, to) in grid.forbidden() {
            let (Some(start), Some(end)) = (self.layout.place(from), self.layout.place(to)) else {
                continue;
            };
            let is_one_way = grid.moves(to).any(|(back, _)| back == from);
            let rise = f64::from(self.layout.level(from)) - f64::from(self.layout.level(to));
            let (centre, back, mark) = if from == to {
                let centre = start.moved(-pitch * 0.28, pitch * 0.34);
                (centre, centre.moved(0.0, 1.0), Mark::NoStay)
            } else if rise == 0.0 {
                (start.middle(end), end, if is_one_way { Mark::OneWay } else { Mark::Closed })
            } else {
                let centre = end.moved(pitch * 0.28, -pitch * 0.26);
                (
                    centre,
                    centre.moved(0.0, rise),
                    if is_one_way { Mark::Lift } else { Mark::NoLift },
                )
            };
            if !drawn.insert([centre.x, centre.y].map(|it| (it / 3.0) as i32)) {
                continue;
            }
            if drawn.len() > MOST_CLOSED_MOVES {
                self.notes
                    .push(format!("Only the first {MOST_CLOSED_MOVES} closed moves are drawn."));
                break;
            }
            let across = centre.moved(back.y - centre.y, centre.x - back.x);
            let half = if mark == Mark::Closed { (pitch * 0.45).max(3.0) } else { length * 0.3 };
            match mark {
                Mark::OneWay | Mark::Lift => {
                    heads += &arrowhead(centre, centre.towards(back, -length / 2.0), length);
                }
                _ => {
                    bars += &format!(
                        "M{}L{}",
                        centre.towards(across, half),
                        centre.towards(across, -half)
                    )
                }
            }
            self.captions.avoid_line(centre, centre, 20.0);
            self.used(mark);
        }
        self.canvas.stroke(&heads, Ink::Paper, 2.5, 0.9);
        self.canvas.fill(&heads, Ink::Text, 1.0);
        self.canvas.stroke(&bars, Ink::Text, 3.0, 1.0);
    }

    /// The letters of labelled cells, if there is room for them.
    pub(super) fn written_symbols(&self) -> Option<Vec<(StateId, char)>> {
        let scene = self.scene;
        scene.model.grid().filter(|_| self.layout.pitch >= PITCH_FOR_SYMBOLS)?;
        let symbol = |state| Some((state, scene.legend.symbol(scene.model, state)?));
        let symbols: Vec<_> = scene.states().filter_map(symbol).take(MOST_SYMBOLS + 1).collect();
        (symbols.len() <= MOST_SYMBOLS).then_some(symbols)
    }

    /// They go over the route, on discs where it passes.
    pub(super) fn symbols(&mut self) {
        let visited: FxHashSet<_> = self.scene.route.iter().flat_map(|it| &it.states).collect();
        for (state, symbol) in self.written_symbols().unwrap_or_default() {
            let Some(place) = self.layout.place(state) else { continue };
            if visited.contains(&state) {
                let radius = self.layout.radius.max(6.5);
                self.canvas.disc(place, radius, Ink::Paper, 1.0, 0.0);
                self.canvas.disc(place, radius, Ink::Accent, 0.0, 1.8);
            }
            let symbol = if crate::render::is_unprintable(symbol) { '?' } else { symbol };
            self.canvas.text(place, Align::Middle, Ink::Text, &symbol.to_string());
            self.captions.keep_area_clear(place, at(4.0, 7.0));
        }
    }

    /// Where cells are too small for letters, a label that is in few places has its name there.
    pub(super) fn name_labels(&mut self) {
        if self.written_symbols().is_some() {
            return;
        }
        let near = self.layout.size.x.max(self.layout.size.y) / 4.0;
        for key in &self.scene.legend.keys {
            let sample = key.states.iter().step_by(key.states.len() / 200 + 1);
            let mut patches: Vec<Vec<Point>> = Vec::new();
            for place in sample.filter_map(|&state| self.layout.place(state)) {
                match patches.iter_mut().find(|patch| patch[0].distance(place) < near) {
                    Some(patch) => patch.push(place),
                    None => patches.push(vec![place]),
                }
            }
            for patch in patches.iter().filter(|_| patches.len() <= 4) {
                let centre = patch[0].middle(patch[patch.len() - 1]);
                let nearest = patch.iter().min_by_key(|it| it.distance(centre) as u32);
                let anchor = (nearest.copied().unwrap_or(centre), self.layout.radius.max(7.0));
                self.captions.write(
                    &mut self.canvas,
                    anchor,
                    &shortened(key.name, 20),
                    Placement::Anywhere,
                );
            }
        }
    }
}
