//! How long the tasks that are left must still take.

use rustc_hash::FxHashMap;

use super::legs::{Legs, NO_WAY};
use super::tasks::{Set, Tasks, members};
use crate::budget::{Decided, Meter};
use crate::formula::Lateness;

pub(super) struct TourBounds {
    /// The fewest steps from the finish of one task to that of another, whatever lies between.
    gaps: Vec<Vec<i64>>,
    /// The same from step 0.
    pub(super) from_start: Vec<i64>,
    tours: FxHashMap<Set, i64>,
    /// By task, the last step on which it can finish in the current search.
    latest: Vec<i64>,
    last_starts: FxHashMap<Set, i64>,
}

impl TourBounds {
    pub(super) fn new(mission: &Tasks, legs: &mut Legs) -> Decided<Self> {
        let mut gaps = Vec::new();
        for (index, task) in mission.tasks.iter().enumerate() {
            let before = mission.stages[task.stage].after;
            let mut row = match before | 1 << index == mission.all() {
                true => vec![NO_WAY; mission.tasks.len()],
                false => legs.fewest_steps(&task.sites)?,
            };
            members(before).for_each(|earlier| row[earlier] = NO_WAY);
            gaps.push(row);
        }
        Ok(Self {
            gaps,
            from_start: legs.fewest_steps(&legs.graph().initial)?,
            tours: FxHashMap::default(),
            latest: Vec::new(),
            last_starts: FxHashMap::default(),
        })
    }

    /// Starts a search for orders that are at most `limit` late and end by step `end`.
    pub(super) fn aim_at(&mut self, mission: &Tasks, limit: Lateness, end: i64) {
        self.last_starts.clear();
        self.latest.clear();
        for task in &mission.tasks {
            let before = members(mission.stages[task.stage].after);
            let start = before.map(|earlier| self.latest[earlier] + 1).max().unwrap_or(0);
            self.latest.push(end.min(NO_WAY / 2).min(start + task.due(limit)));
        }
    }

    pub(super) fn after(&self, task: usize) -> &[i64] {
        &self.gaps[task]
    }

    /// The fewest steps from the first finish among `tasks` to the last. Any order of them is a
    /// spanning tree, so the lightest tree is a bound.
    pub(super) fn tour(&mut self, tasks: Set, meter: &Meter) -> Decided<i64> {
        if let Some(&steps) = self.tours.get(&tasks) {
            return Ok(steps);
        }
        let mut outside: Vec<_> = members(tasks).map(|task| (NO_WAY, task)).collect();
        meter.store();
        meter.spend(outside.len() * outside.len() / 8)?;
        let (mut steps, mut joined) = (0, outside.pop().map_or(0, |(_, task)| task));
        while !outside.is_empty() {
            for (link, task) in &mut outside {
                *link = self.gaps[joined][*task].min(self.gaps[*task][joined]).min(*link);
            }
            let nearest = (0..outside.len()).min_by_key(|&index| outside[index]).unwrap_or(0);
            let link;
            (link, joined) = outside.swap_remove(nearest);
            steps = NO_WAY.min(steps + link);
        }
        self.tours.insert(tasks, steps);
        Ok(steps)
    }

    /// The last step on which the first of `tasks` can finish. For each of them, all that are due
    /// no later have to be toured by then.
    pub(super) fn last_start(&mut self, tasks: Set, meter: &Meter) -> Decided<i64> {
        let Some(last) = members(tasks).max_by_key(|&task| self.latest[task]) else {
            return Ok(i64::MAX);
        };
        if let Some(&step) = self.last_starts.get(&tasks) {
            return Ok(step);
        }
        let step = (self.latest[last] - self.tour(tasks, meter)?)
            .min(self.last_start(tasks & !(1 << last), meter)?);
        self.last_starts.insert(tasks, step);
        Ok(step)
    }
}
