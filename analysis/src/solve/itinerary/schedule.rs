//! When each task of an order finishes, and the run that does so.

use super::ANY_LATENESS;
use super::map_search::Barriers;
use super::order::Order;
use super::tasks::{Set, Tasks};
use crate::formula::Lateness;
use crate::limits::MAX_STEPS;
use crate::solve::product::Graph;
use crate::solve::{Path, Travel};

/// The steps on which a task starts and finishes.
#[derive(Clone, Copy)]
struct TaskTimes {
    start: i64,
    finish: i64,
}

impl Order {
    pub(super) fn travel(&self) -> Travel {
        self.0.iter().map(|(_, leg)| leg.travel).sum()
    }

    /// The earliest finish of the last task. The order must meet `limit`.
    pub(super) fn end(&self, mission: &Tasks, limit: Lateness) -> i64 {
        self.times(mission, limit)
            .and_then(|times| times.last().copied())
            .map_or(i64::MAX, |time| time.finish)
    }

    pub(super) fn least_limit(&self, mission: &Tasks) -> Lateness {
        let (mut least, mut enough) = (mission.least_lateness(), ANY_LATENESS);
        while least < enough {
            let middle = least + (enough - least) / 2;
            match self.times(mission, middle) {
                Some(_) => enough = middle,
                None => least = middle + 1,
            }
        }
        enough
    }

    /// The earliest times at which no task is more than `limit` late. A late task puts off the one
    /// that starts it; if that is still needed after a round for each task, it goes in a circle.
    fn times(&self, mission: &Tasks, limit: Lateness) -> Option<Vec<TaskTimes>> {
        let starters: Vec<_> = (self.0.iter())
            .map(|&(task, _)| {
                let after = mission.stages[mission.tasks[task].stage].after;
                self.0.iter().rposition(|&(earlier, _)| after >> earlier & 1 == 1)
            })
            .collect();
        let mut times = vec![TaskTimes { start: 0, finish: 0 }; self.0.len()];
        for _ in 0..=self.0.len() {
            let (mut now, mut settled) = (0, true);
            for (position, ((task, leg), starter)) in self.0.iter().zip(&starters).enumerate() {
                let task = &mission.tasks[*task];
                let start = starter.map_or(0, |starter| times[starter].finish + 1);
                now = (now + leg.steps)
                    .max(leg.not_before)
                    .max(start + task.shortest())
                    .max(times[position].finish);
                times[position] = TaskTimes { start, finish: now };
                if now - start > task.due(limit) {
                    times[(*starter)?].finish = now - task.due(limit) - 1;
                    settled = false;
                }
            }
            if settled {
                return Some(times);
            }
        }
        None
    }

    /// The run that keeps the schedule, moving first and waiting afterwards. `None` if it would
    /// have to wait in a state that does not let it.
    pub(super) fn to_path(&self, mission: &Tasks, graph: &Graph, limit: Lateness) -> Option<Path> {
        let times = self.times(mission, limit)?;
        let last_step = mission.end(times.last()?.finish) as u64;
        if last_step >= MAX_STEPS {
            return None;
        }
        let mut path =
            Path { stops: vec![(0, self.0[0].1.stops[0].1)], last_step, loop_start: None };
        let mut done =
            self.0.iter().fold(Set::MAX, |left, (task, _)| left & !(1 << task)) & mission.all();
        for ((index, leg), time) in self.0.iter().zip(times) {
            let (task, barriers) =
                (&mission.tasks[*index], Barriers::new(mission, mission.guards_after(done)));
            // A task that is put off must be waited for outside, or it would finish early.
            let is_put_off = time.finish > time.start + task.shortest();
            let entry = leg.stops.iter().rposition(|&(_, state)| !task.has_site(state));
            for (position, pair) in leg.stops.windows(2).enumerate() {
                let (duration, (offset, state)) = (pair[1].0 - pair[0].0, pair[1]);
                let mut step = barriers.arrival(
                    path.last_stop().0,
                    duration,
                    graph.letters[state as usize],
                )?;
                if is_put_off && entry == Some(position) {
                    step = step.max((time.finish - leg.steps) as u64 + offset);
                }
                path.wait_until(step - duration, graph)?;
                path.stops.push((step, state));
            }
            path.wait_until(time.finish as u64, graph)?;
            done |= 1 << index;
        }
        path.wait_until(last_step, graph)?;
        (path.last_stop().0 == last_step).then_some(path)
    }
}
