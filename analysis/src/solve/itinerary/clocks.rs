//! What the tasks done so far leave open about time.
//!
//! A task may be put off, so that the window after it starts later. An order therefore fixes no
//! times, only least distances between them. A table keeps the distances that can still matter:
//! - a row for each start that a deadline counts from, as a late finish pushes that start;
//! - a column for the last finish, and one for each start that an opening counts from, as these
//!   hold back what follows.
//!
//! Step 0 is the start of the first stage. If one table is nowhere above another, every way to go
//! on from the other is open to it too, and ends no later.

use super::legs::Leg;
use super::tasks::{Set, Tasks, members};
use crate::formula::Lateness;

/// Nothing ties the two times together.
const FREE: i64 = i64::MIN / 4;

/// Which rows and columns the tables have when certain tasks are done. Both are sets of stages.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    rows: Set,
    columns: Set,
}

impl Layout {
    /// `waiting` has the tasks that may keep the robot waiting.
    pub(super) fn new(mission: &Tasks, waiting: Set, done: Set) -> Self {
        let running = mission.running_stages(done);
        let waited_for =
            members(running).filter(|&stage| mission.stages[stage].tasks & waiting & !done != 0);
        let columns: Set = waited_for.map(|stage| 1 << stage).sum();
        Self { rows: running | 1, columns: columns | Set::from(mission.has_expiring_guard()) }
    }

    pub(super) fn size(self) -> usize {
        self.rows.count_ones() as usize * self.width()
    }

    fn width(self) -> usize {
        1 + self.columns.count_ones() as usize
    }

    /// The least steps from the start of `stage` to the last finish.
    pub(super) fn elapsed(self, table: &[i64], stage: usize) -> i64 {
        table[rank(self.rows, stage) * self.width()]
    }

    fn between(self, table: &[i64], from: usize, to: usize) -> i64 {
        table[rank(self.rows, from) * self.width() + 1 + rank(self.columns, to)]
    }

    /// Appends to `next`, which has the layout `after`, the table once `leg` has finished `task`.
    /// Says whether that can be at most `limit` late.
    pub(super) fn advance(
        self,
        table: &[i64],
        mission: &Tasks,
        (task, leg): (usize, &Leg),
        limit: Lateness,
        after: Self,
        next: &mut Vec<i64>,
    ) -> bool {
        let task = &mission.tasks[task];
        let finish = |from| {
            let mut steps = self.elapsed(table, from) + leg.steps;
            if task.may_keep_waiting() {
                steps = steps.max(self.between(table, from, task.stage) + task.shortest());
            }
            if self.columns & 1 == 1 {
                steps = steps.max(self.between(table, from, 0) + leg.not_before);
            }
            steps
        };
        let due = task.due(limit);
        if finish(task.stage) > due {
            return false;
        }
        for from in members(after.rows) {
            // A new stage starts on the step after the finish.
            let is_old = self.rows >> from & 1 == 1;
            let finish = if is_old { finish(from) } else { -1 };
            next.push(finish);
            next.extend(members(after.columns).map(|to| {
                if self.columns >> to & 1 == 0 {
                    return finish + 1;
                }
                // The deadline drags the task's start along behind its finish.
                let dragged = finish - due + self.between(table, task.stage, to);
                dragged.max(if is_old { self.between(table, from, to) } else { FREE })
            }));
        }
        true
    }
}

/// The position of `index` among the members of `set`.
fn rank(set: Set, index: usize) -> usize {
    (set & ((1 << index) - 1)).count_ones() as usize
}
