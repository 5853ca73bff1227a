//! Signs that a log of positions leaves out a part of the robot's way.

use rowan::TextRange;

use crate::model::Cell;
use crate::problem::{Problem, cite};
use crate::trace::collector::{Cause, Collector};
use crate::trace::{Location, Places};

/// A jump is this many times as fast as any move before it, of which there must be enough to tell.
const JUMP_FACTOR: u64 = 5;
const FEWEST_MOVES: u32 = 10;
/// No more points than this are tried on the way between two rows.
const MOST_PROBES: u32 = 64;

/// The changes of cell of one run.
#[derive(Default)]
pub(super) struct Moves {
    count: u32,
    /// In cells.
    longest: u32,
    /// That for which the latest position was read.
    step: u64,
}

/// From the position in one row to that in the row at `row`, which is read for `step`.
pub(super) struct Move<'a> {
    pub(super) places: &'a dyn Places,
    pub(super) ends: [Location; 2],
    pub(super) row: TextRange,
    pub(super) step: u64,
}

impl Moves {
    /// `labels` are those that the spec takes from the model, each with its index.
    pub(super) fn add<'a>(
        &mut self,
        next: &Move,
        labels: impl Iterator<Item = (usize, &'a str)>,
        found: &mut Collector,
    ) {
        let elapsed = next.step.saturating_sub(std::mem::replace(&mut self.step, next.step));
        // The move may have begun right after the step of the row before.
        let next = &Move { step: next.step - elapsed.saturating_sub(1), ..*next };
        let Some(cells @ 1..) = next.cells() else { return };
        let usual = u64::from(self.longest).saturating_mul(elapsed.max(1));
        if self.count >= FEWEST_MOVES && u64::from(cells) > JUMP_FACTOR.saturating_mul(usual) {
            next.warn(Cause::Jump, found, || {
                "that is far faster than ever before, so check that the position is right".into()
            });
        }
        (self.count, self.longest) = (self.count.saturating_add(1), self.longest.max(cells));
        for (index, label) in labels.filter(|(_, label)| cells > 1 && next.crosses(label, cells)) {
            next.warn(Cause::Crossing(index), found, || {
                let label = cite(label);
                format!("the straight way crosses {label}, but no row lies there, so the verdict may miss it")
            });
        }
    }
}

impl Move<'_> {
    /// Along its longer side, if it stays on one level of the map.
    fn cells(&self) -> Option<u32> {
        let [Some(from), Some(to)] = self.ends.map(|it| it.cell) else { return None };
        (from.level == to.level)
            .then(|| from.column.abs_diff(to.column).max(from.row.abs_diff(to.row)))
    }

    /// Whether `label` holds on the straight way, and at neither end.
    fn crosses(&self, label: &str, cells: u32) -> bool {
        let (Some(grid), [Some(from), Some(to)]) =
            (self.places.file().grid(), self.ends.map(|it| it.cell))
        else {
            return false;
        };
        let parts = cells.min(MOST_PROBES);
        let probe = |part: u32| {
            let between = |from: u32, to: u32| {
                let share = f64::from(part) / f64::from(parts);
                (f64::from(from) + share * (f64::from(to) - f64::from(from))).round() as u32
            };
            let cell =
                Cell::new(between(from.column, to.column), between(from.row, to.row), from.level);
            Location { state: grid.state(cell), cell: Some(cell), position: None }
        };
        let holds = |location: Location| self.places.holds(label, &location);
        // A robot that must have gone round an obstacle did not take the straight way.
        !self.ends.into_iter().any(holds)
            && (1..parts).map(probe).any(holds)
            && (1..parts).map(probe).all(|it| it.state.is_some())
    }

    fn warn(&self, cause: Cause, found: &mut Collector, doubt: impl FnOnce() -> String) {
        found.warn_before_step(self.step, cause, || {
            let [[x0, y0], [x1, y1]] = self.ends.map(|it| it.position.unwrap_or_default());
            let message = format!(
                "here the robot moves from ({x0}, {y0}) to ({x1}, {y1}) at once; {}",
                doubt()
            );
            Problem::warning(self.row, message)
        });
    }
}
