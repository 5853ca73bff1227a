//! From what a user calls a place, a cell or a point in metres, to the grid and back.

use std::fmt;

use super::occupancy::Pixel;
use super::{Cell, Grid, Occupancy};
use crate::model::{Position, StateId};

/// A place on an occupancy map, in metres. It reads and prints as `(2.1 m, 7.6 m)`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Point {
    /// To the right.
    pub x: f64,
    /// Upwards in the image.
    pub y: f64,
}

impl Point {
    /// The point with these coordinates.
    pub fn new(x: f64, y: f64) -> Self {
        Self { x, y }
    }

    /// Reads `(2.1 m, 7.6 m)`. The brackets and spaces may be left out.
    pub fn named(name: &str) -> Option<Self> {
        let inside = name.trim().trim_start_matches(['(', '[']).trim_end_matches([')', ']']);
        let metres = |text: &str| {
            let number = text.trim().strip_suffix('m')?.trim_end().parse::<f64>().ok();
            number.filter(|number| number.is_finite())
        };
        let (x, y) = inside.split_once(',')?;
        Some(Self::new(metres(x)?, metres(y)?))
    }
}

impl fmt::Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "({} m, {} m)", self.x, self.y)
    }
}

/// Why the robot cannot be at a place.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PlaceError {
    /// A sentence without its full stop.
    pub reason: String,
    /// On an occupancy map, the nearest free place as a mission writes it.
    pub nearest: Option<String>,
}

impl From<String> for PlaceError {
    fn from(reason: String) -> Self {
        Self { reason, nearest: None }
    }
}

impl PlaceError {
    /// For a place in metres on a model that has none.
    pub(in crate::model) fn without_metres(point: Point) -> Self {
        Self::from(format!(
            "`{point}` is in metres, which only a ROS occupancy map has; \
             on this model, name a state or a cell such as `(3, 4)`"
        ))
    }
}

impl fmt::Display for PlaceError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.reason)?;
        self.nearest.iter().try_for_each(|it| write!(f, "; the nearest free place is `{it}`"))
    }
}

impl std::error::Error for PlaceError {}

impl Grid {
    /// The cell, free or wall, that `(3, 4)` or `(2.1 m, 7.6 m)` stands for. `None` if `name` has
    /// neither form.
    pub fn cell_named(&self, name: &str) -> Option<Result<Cell, PlaceError>> {
        let Some(point) = Point::named(name) else {
            let cell = Cell::named(name)?;
            return Some(match self.free_state(cell) {
                Err(reason) if !self.contains(cell) => Err(reason.into()),
                _ => Ok(cell),
            });
        };
        let Some(map) = &self.occupancy else {
            return Some(Err(PlaceError::without_metres(point)));
        };
        Some(map.cell_containing(point).ok_or_else(|| {
            let [low, high] = map.corners();
            format!("`{point}` is outside the map, which runs from `{low}` to `{high}`").into()
        }))
    }

    /// Like [`Grid::cell_named`], for a cell that must be free.
    pub fn state_named(&self, name: &str) -> Option<Result<StateId, PlaceError>> {
        let state = |cell| {
            self.free_state(cell).map_err(|reason| match (&self.occupancy, Point::named(name)) {
                (Some(map), Some(point)) => PlaceError {
                    reason: format!("`{point}` {}", obstruction(map, point)),
                    nearest: self.nearest_free(map, point).map(|cell| self.place_text(cell)),
                },
                (Some(map), None) => PlaceError {
                    reason: format!(
                        "the cell `{cell}`, at `{}`, is blocked; without `m`, numbers count cells",
                        self.place_text(cell)
                    ),
                    nearest: self.nearest_free(map, map.centre(cell)).map(|it| it.to_string()),
                },
                (None, _) => reason.into(),
            })
        };
        Some(self.cell_named(name)?.and_then(state))
    }

    fn nearest_free(&self, map: &Occupancy, point: Point) -> Option<Cell> {
        let with_distance = |state| {
            let cell = self.cell(state);
            let centre = map.centre(cell);
            ((centre.x - point.x).powi(2) + (centre.y - point.y).powi(2), cell)
        };
        self.all_states().map(with_distance).min_by(|a, b| a.0.total_cmp(&b.0)).map(|it| it.1)
    }

    /// What a mission writes for a cell: `(3, 4)`, or on an occupancy map a point near its middle
    /// with few digits.
    pub fn place_text(&self, cell: Cell) -> String {
        let Some(map) = &self.occupancy else { return cell.to_string() };
        let short = |exact: f64| {
            let rounded = (1..=6).map(|digits| 10_f64.powi(digits));
            let mut rounded = rounded.map(|scale| (exact * scale).round() / scale + 0.0);
            rounded.find(|it| (it - exact).abs() < 0.3 * map.cell_size()).unwrap_or(exact)
        };
        let Point { x, y } = map.centre(cell);
        Point::new(short(x), short(y)).to_string()
    }

    /// The signals `x`, `y` and `z` in a cell: its column, row and level, or on an occupancy map
    /// its middle in metres.
    pub fn position(&self, cell: Cell) -> Position {
        match self.occupancy.as_ref().map(|map| map.centre(cell)) {
            Some(Point { x, y }) => Position { x, y, z: None },
            None => {
                Position { x: cell.column.into(), y: cell.row.into(), z: cell.level.map(f64::from) }
            }
        }
    }

    /// The cell, free or wall, at these values of the signals: the nearest of a drawn grid, or the
    /// one of an occupancy map that contains them. `z` counts only if there are levels, and may
    /// be missing if there is only one.
    pub fn cell_at_position(&self, x: f64, y: f64, z: Option<f64>) -> Option<Cell> {
        if let Some(map) = &self.occupancy {
            return map.cell_containing(Point::new(x, y));
        }
        let nearest = |at: f64| (at >= -0.5).then_some((at + 0.5) as u32);
        let level = match self.levels {
            Some(levels) => Some(nearest(z.or((levels == 1).then_some(0.0))?)?),
            None => None,
        };
        Some(Cell::new(nearest(x)?, nearest(y)?, level)).filter(|&cell| self.contains(cell))
    }
}

/// What is wrong at a point whose cell is blocked, as the rest of a sentence.
fn obstruction(map: &Occupancy, point: Point) -> String {
    let (pixels, side) = (&map.pixels, map.cell_size());
    let radius = format!("the robot's radius ({} m) of a wall or another obstacle", pixels.radius);
    match pixels.containing(point).map(|pixel| pixels.at(pixel)) {
        Some(Pixel::Occupied) => "is in a wall".into(),
        Some(Pixel::Unknown) => "is in space that the map does not know to be free".into(),
        Some(Pixel::KeptOut) => "is in a keepout zone".into(),
        Some(Pixel::NearObstacle) => format!("is within {radius}"),
        _ if pixels.radius > 0.0 => {
            format!("is in a cell of {side} m that is partly within {radius}")
        }
        _ => format!("is in a cell of {side} m that is partly blocked"),
    }
}
