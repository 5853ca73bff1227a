//! Signs that a log of positions leaves out a part of the robot's way, or has it wrong.

use rowan::TextRange;

use crate::mission::write_name;
use crate::model::{Cell, Grid};
use crate::problem::{Problem, cite};
use crate::trace::collector::{Cause, Collector};
use crate::trace::{Location, Places};

/// A jump is this many times as fast as any move before it, of which there must be enough to tell.
const JUMP_FACTOR: f64 = 5.0;
const FEWEST_MOVES: u64 = 10;
/// No more points than this are tried on the way between two rows.
const MOST_PROBES: u32 = 64;

/// A row that gives a position on the map.
#[derive(Clone, Copy)]
pub(super) struct Pose {
    location: Location,
    cell: Cell,
    position: [f64; 2],
    /// In any unit, or 0 if the log has no clock.
    time: f64,
    /// The step that it is read for.
    step: u64,
    row: TextRange,
}

/// What one run's positions have been so far.
#[derive(Default)]
pub(super) struct Moves {
    last: Option<Pose>,
    last_in_free_cell: Option<Pose>,
    /// Of the changes of position: how many, the time between their rows in all, and the longest.
    count: u64,
    time: f64,
    longest: f64,
}

impl Pose {
    pub(super) fn new(location: Location, time: f64, step: u64, row: TextRange) -> Option<Self> {
        Some(Self { location, cell: location.cell?, position: location.position?, time, step, row })
    }

    /// Along the longer side, if both are on one level.
    fn cells_from(&self, before: &Self) -> Option<u32> {
        let (from, to) = (before.cell, self.cell);
        (from.level == to.level)
            .then(|| from.column.abs_diff(to.column).max(from.row.abs_diff(to.row)))
    }

    /// The cells on the straight way from `before`, without its ends.
    fn way_from(&self, before: &Self, grid: &Grid) -> impl Iterator<Item = Location> {
        let (from, to, parts) =
            (before.cell, self.cell, self.cells_from(before).unwrap_or(0).min(MOST_PROBES));
        (1..parts).map(move |part| {
            let between = |from: u32, to: u32| {
                let share = f64::from(part) / f64::from(parts);
                (f64::from(from) + share * (f64::from(to) - f64::from(from))).round() as u32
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
        // The move may have begun right after the step of the earlier row.
        found.warn_before_step(self.step.min(before.step + 1), cause, || {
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
                && now.way_from(&before, grid).any(holds)
                && now.way_from(&before, grid).all(|it| it.state.is_some())
                && counts_between(label, [before.step.saturating_sub(1), now.step], found)
            {
                now.warn(&before, Cause::Crossing(index), found, || {
                    let label = cite(label);
                    format!("at once; the straight way crosses {label}, but no row lies there, so the verdict may miss it")
                });
            }
        }
    }

    /// Rows that come sooner than usual allow no less, since a logger may write them in bursts.
    fn check_speed(&mut self, before: &Pose, now: &Pose, found: &mut Collector) {
        let length =
            (now.position[0] - before.position[0]).hypot(now.position[1] - before.position[1]);
        if length == 0.0 {
            return;
        }
        let time = now.time - before.time;
        let usual_times = if self.time > 0.0 { time * self.count as f64 / self.time } else { 1.0 };
        if self.count >= FEWEST_MOVES
            && now.cells_from(before) > Some(2)
            && length > JUMP_FACTOR * self.longest * usual_times.max(1.0)
        {
            now.warn(before, Cause::Jump, found, || {
                "at once; that is far faster than ever before, so check that the position is right"
                    .into()
            });
        }
        (self.count, self.time) = (self.count + 1, self.time + time);
        self.longest = self.longest.max(length);
    }

    /// Cutting a corner is usual, and so is any blocked cell of a ROS map, which may be mere clearance.
    fn check_walls(&mut self, before: &Pose, now: &Pose, grid: &Grid, found: &mut Collector) {
        if now.location.state.is_none() || grid.occupancy().is_some() {
            return;
        }
        let entry =
            self.last_in_free_cell.replace(*now).filter(|_| before.location.state.is_none());
        if let Some(entry) =
            entry.filter(|entry| now.way_from(entry, grid).any(|it| it.state.is_none()))
        {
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
