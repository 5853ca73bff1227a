//! Signs that a log of positions leaves out a part of the robot's way, or has it wrong.

use rowan::TextRange;

use crate::mission::write_name;
use crate::model::{Cell, Grid};
use crate::problem::{Problem, cite};
use crate::trace::collector::{Cause, Collector};
use crate::trace::{Location, Places};

/// A jump is this many times as fast as any move before it, of which there must be enough to tell.
const JUMP_FACTOR: f64 = 5.0;
const FEWEST_CELL_CHANGES: u64 = 10;
/// No more points than this are tried on the way between two rows.
const MOST_PROBES: u32 = 64;

/// A row that gives a position on the map.
#[derive(Clone, Copy)]
pub(super) struct Pose {
    location: Location,
    cell: Cell,
    position: [f64; 2],
    /// In any unit.
    time: f64,
    /// The last step up to its time, and the first from then on.
    steps: [u64; 2],
    row: TextRange,
}

/// What one run's positions have been so far.
#[derive(Default)]
pub(super) struct Moves {
    last: Option<Pose>,
    last_in_free_cell: Option<Pose>,
    /// The last one of an earlier time, since `x` and `y` may come in a row each.
    earlier: Option<Pose>,
    /// The latest times between poses.
    intervals: [f64; 3],
    cell_changes: u64,
    top_speed: f64,
}

impl Pose {
    pub(super) fn new(
        location: Location,
        time: f64,
        steps: [u64; 2],
        row: TextRange,
    ) -> Option<Self> {
        Some(Self {
            location,
            cell: location.cell?,
            position: location.position?,
            time,
            steps,
            row,
        })
    }

    /// Along the longer side, if both are on one level.
    fn cells_from(&self, before: &Self) -> Option<u32> {
        let (from, to) = (before.cell, self.cell);
        (from.level == to.level)
            .then(|| from.column.abs_diff(to.column).max(from.row.abs_diff(to.row)))
    }

    /// The cells on the straight way from `before`, without its ends. `bias` picks one where the way
    /// runs along the border between two.
    fn way_from(&self, before: &Self, grid: &Grid, bias: f64) -> impl Iterator<Item = Location> {
        let (from, to, parts) =
            (before.cell, self.cell, self.cells_from(before).unwrap_or(0).min(MOST_PROBES));
        (1..parts).map(move |part| {
            let between = |from: u32, to: u32| {
                let share = f64::from(part) / f64::from(parts);
                (f64::from(from) + share * (f64::from(to) - f64::from(from)) + bias).round() as u32
            };
            let cell =
                Cell::new(between(from.column, to.column), between(from.row, to.row), from.level);
            Location { state: grid.state(cell), cell: Some(cell), position: None }
        })
    }

    fn warn(
        &self,
        before: &Self,
        cause: Cause,
        found: &mut Collector,
        doubt: impl FnOnce() -> String,
    ) {
        found.warn_before_step(self.steps[1].min(before.steps[0] + 1), cause, || {
            let ([x0, y0], [x1, y1]) = (before.position, self.position);
            let message = format!("the robot moves from ({x0}, {y0}) to ({x1}, {y1}) {}", doubt());
            Problem::warning(self.row, message)
        });
    }
}

impl Moves {
    /// `None` is a position that is missing or off the map. `labels` are those that the spec takes
    /// from the model.
    pub(super) fn add<'a>(
        &mut self,
        pose: Option<Pose>,
        places: &dyn Places,
        labels: impl Iterator<Item = &'a String>,
        found: &mut Collector,
    ) {
        let before = std::mem::replace(&mut self.last, pose);
        let (Some(before), Some(now), Some(grid)) = (before, pose, places.file().grid()) else {
            self.earlier = None;
            self.last_in_free_cell = pose.filter(|it| it.location.state.is_some());
            return;
        };
        self.check_speed(&before, &now, found);
        self.check_walls(&before, &now, grid, found);
        if now.cells_from(&before) <= Some(1) {
            return;
        }
        for (index, label) in labels.enumerate() {
            let holds = |location: Location| places.holds(label, &location);
            // A robot that must have gone round an obstacle did not take the straight way.
            if ![before.location, now.location].into_iter().any(holds)
                && now.way_from(&before, grid, 0.0).any(holds)
                && now.way_from(&before, grid, 0.0).all(|it| it.state.is_some())
                && counts_between(label, [before.steps[0], now.steps[1]], found)
            {
                now.warn(&before, Cause::Crossing(index), found, || {
                    let label = cite(label);
                    format!("at once; the straight way crosses {label}, but no row lies there, so the verdict may miss it")
                });
            }
        }
    }

    fn check_speed(&mut self, before: &Pose, now: &Pose, found: &mut Collector) {
        if now.time > before.time {
            self.earlier = Some(*before);
            self.intervals = [now.time - before.time, self.intervals[0], self.intervals[1]];
        }
        let Some(from) = &self.earlier else { return };
        // Rows that come sooner than those around them show no speed, since loggers write in bursts.
        let [time, last, older] = self.intervals;
        let length = (now.position[0] - from.position[0]).hypot(now.position[1] - from.position[1]);
        let speed = length / time.max(last.min(older));
        if self.cell_changes >= FEWEST_CELL_CHANGES
            && now.cells_from(from) > Some(2)
            && speed > JUMP_FACTOR * self.top_speed
        {
            now.warn(from, Cause::Jump, found, || {
                "at once; that is far faster than ever before, so check that the position is right"
                    .into()
            });
        }
        self.cell_changes += u64::from(now.cell != before.cell);
        self.top_speed = self.top_speed.max(speed);
    }

    /// Cutting a corner is usual, and so is any blocked cell of a ROS map, which may be mere clearance.
    fn check_walls(&mut self, before: &Pose, now: &Pose, grid: &Grid, found: &mut Collector) {
        if now.location.state.is_none() || grid.occupancy().is_some() {
            return;
        }
        let entry =
            self.last_in_free_cell.replace(*now).filter(|_| before.location.state.is_none());
        let is_walled_off = |entry: &Pose| {
            let [one, other] = [-0.01, 0.01].map(|bias| now.way_from(entry, grid, bias));
            one.zip(other).any(|(one, other)| one.state.is_none() && other.state.is_none())
        };
        if let Some(entry) = entry.filter(is_walled_off) {
            now.warn(&entry, Cause::Wall, found, || {
                "through a wall, so check that the log and the map use the same cells".into()
            });
        }
    }
}

fn counts_between(label: &str, steps: [u64; 2], found: &Collector) -> bool {
    let Some(sampling) = found.sampling() else { return true };
    let index = sampling.conditions.labels().iter().position(|it| *it == write_name(label));
    index.is_none_or(|index| sampling.counts_between(index, steps))
}
