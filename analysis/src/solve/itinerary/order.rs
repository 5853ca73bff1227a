//! The best order of the tasks: all orders of one length, then of the next.
//!
//! Of two that have done the same tasks and stand at the same site, one is dropped if the other's
//! clocks, and its travel where that counts, are no worse.

use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use twtl_syntax::model::StateId;

use super::GUESS_WIDTH;
use super::bounds::TourBounds;
use super::clocks::Layout;
use super::legs::{Leg, Legs, NO_WAY};
use super::map_search::{Barriers, Prefer};
use super::tasks::{Set, Task, Tasks, members};
use crate::budget::{Decided, Meter};
use crate::formula::Lateness;
use crate::solve::Travel;
use crate::solve::product::Graph;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Aim {
    /// Keeps only the most promising orders, so finding none proves nothing.
    Guess,
    Earliest,
    Cheapest,
}

/// Each task that is done, with the leg that leads to its finish.
#[derive(Clone)]
pub(super) struct Order(pub(super) Vec<(usize, Rc<Leg>)>);

/// The start of an order.
#[derive(Clone, Copy)]
struct Prefix {
    /// Its last entry in [`Search::trail`].
    last: Option<u32>,
    /// Where its table of clocks starts in [`Layer::tables`].
    table: usize,
    travel: Travel,
    /// No order that starts so finishes its last task sooner.
    end: i64,
}

/// What depends only on the tasks that are done.
struct TasksDone {
    layout: Layout,
    /// The tasks that can be done next.
    running: Set,
    tour: i64,
    last_start: i64,
    /// Each with the site where it stands.
    prefixes: Vec<(StateId, Prefix)>,
}

/// The prefixes of one length, by the tasks that they have done.
#[derive(Default)]
struct Layer {
    progress: IndexMap<Set, TasksDone, FxBuildHasher>,
    tables: Vec<i64>,
}

pub(super) struct Orders<'a> {
    pub(super) mission: &'a Tasks,
    legs: Legs<'a>,
    bounds: TourBounds,
    /// Each search asks for a better one than the last.
    pub(super) last_found: Option<Order>,
}

struct Search<'s, 'a> {
    mission: &'a Tasks,
    legs: &'s mut Legs<'a>,
    bounds: &'s mut TourBounds,
    meter: Meter,
    limit: Lateness,
    aim: Aim,
    all: Set,
    waiting: Set,
    /// The entry before, a task and its leg.
    trail: Vec<(Option<u32>, usize, Rc<Leg>)>,
}

impl<'a> Orders<'a> {
    pub(super) fn new(mission: &'a Tasks, graph: &'a Graph, meter: &Meter) -> Decided<Self> {
        let mut legs = Legs::new(mission, graph, Prefer::Speed, meter.clone());
        Ok(Self { mission, bounds: TourBounds::new(mission, &mut legs)?, legs, last_found: None })
    }

    /// From here on `meter` pays, and searches can aim at [`Aim::Cheapest`].
    pub(super) fn for_least_travel(&mut self, meter: &Meter) {
        // If the robot is never kept waiting, a slower leg ends the mission later.
        if self.mission.has_expiring_guard() || self.mission.tasks_that(Task::may_keep_waiting) != 0
        {
            self.legs =
                Legs::new(self.mission, self.legs.graph(), Prefer::SpeedOrTravel, meter.clone());
        }
        self.legs.meter = meter.clone();
    }

    /// Among the orders that are at most `limit` late and done by step `end`.
    pub(super) fn search(&mut self, limit: Lateness, end: i64, aim: Aim) -> Decided<Option<Order>> {
        let mission = self.mission;
        self.bounds.aim_at(mission, limit, end);
        let mut search = Search {
            mission,
            meter: self.legs.meter.clone(),
            legs: &mut self.legs,
            bounds: &mut self.bounds,
            limit,
            aim,
            all: mission.all(),
            waiting: mission.tasks_that(Task::may_keep_waiting),
            trail: Vec::new(),
        };
        let order = search.run(end)?;
        search.meter.discard(search.trail.len());
        self.last_found = order.clone().or(self.last_found.take());
        Ok(order)
    }
}

impl Search<'_, '_> {
    fn run(&mut self, end: i64) -> Decided<Option<Order>> {
        let mut layer = self.first_layer()?;
        let mut complete = Vec::new();
        while !layer.progress.is_empty() {
            if let Some(progress) = layer.progress.swap_remove(&self.all) {
                complete.extend(progress.prefixes.iter().map(|&(_, prefix)| prefix));
            }
            if self.aim == Aim::Guess {
                layer.keep_most_promising();
            }
            let mut next = Layer::default();
            for (&done, progress) in &layer.progress {
                for task in members(progress.running) {
                    self.extend(done, progress, &layer.tables, task, &mut next)?;
                }
            }
            layer = next;
        }
        let best =
            complete.iter().filter(|prefix| prefix.end <= end).min_by_key(|prefix| {
                match self.aim {
                    Aim::Guess | Aim::Earliest => (0, prefix.end),
                    Aim::Cheapest => (prefix.travel, prefix.end),
                }
            });
        Ok(best.map(|best| self.order_of(best)))
    }

    fn first_layer(&mut self) -> Decided<Layer> {
        let (mut layer, graph) = (Layer::default(), self.legs.graph());
        for &skipped in &self.mission.selections {
            if members(self.all & !skipped).any(|task| self.bounds.from_start[task] == NO_WAY) {
                continue;
            }
            let barriers = Barriers::new(self.mission, self.mission.guards_after(skipped));
            let allowed = graph
                .initial
                .iter()
                .filter(|&&state| barriers.opens(graph.letters[state as usize]) == 0);
            let mut progress = self.progress(skipped)?;
            let start = Prefix { last: None, table: layer.tables.len(), travel: 0, end: 0 };
            layer.tables.resize(start.table + progress.layout.size(), 0);
            progress.prefixes.extend(allowed.map(|&state| (state, start)));
            layer.progress.insert(skipped, progress);
        }
        Ok(layer)
    }

    fn progress(&mut self, done: Set) -> Decided<TasksDone> {
        self.meter.spend(16)?;
        let (mission, left) = (self.mission, self.all & !done);
        let stages = members(mission.running_stages(done));
        Ok(TasksDone {
            layout: Layout::new(mission, self.waiting, done),
            running: stages.fold(0, |all, stage| all | mission.stages[stage].tasks) & left,
            tour: self.bounds.tour(left, &self.meter)?,
            last_start: self.bounds.last_start(left, &self.meter)?,
            prefixes: Vec::new(),
        })
    }

    /// Offers `next` each prefix of `from`, followed by `task`.
    fn extend(
        &mut self,
        done: Set,
        from: &TasksDone,
        tables: &[i64],
        task: usize,
        next: &mut Layer,
    ) -> Decided<()> {
        let (mission, guards, done) =
            (self.mission, self.mission.guards_after(done), done | 1 << task);
        let gaps = members(self.all & !done).map(|other| self.bounds.after(task)[other]);
        let nearest = gaps.clone().min().unwrap_or(0);
        if from.prefixes.is_empty() || gaps.max() == Some(NO_WAY) {
            return Ok(());
        }
        let to = match next.progress.entry(done) {
            indexmap::map::Entry::Occupied(known) => known.into_mut(),
            indexmap::map::Entry::Vacant(unseen) => unseen.insert(self.progress(done)?),
        };
        for (site, prefix) in &from.prefixes {
            for leg in self.legs.to(*site, guards, task)?.iter() {
                self.meter.spend(2 + to.layout.size())?;
                let start = next.tables.len();
                let table = &tables[prefix.table..];
                if !from.layout.advance(
                    table,
                    mission,
                    (task, leg),
                    self.limit,
                    to.layout,
                    &mut next.tables,
                ) {
                    continue;
                }
                let table = &next.tables[start..];
                let next_finish = to.layout.elapsed(table, 0) + nearest;
                let can_make_it = |other: usize| {
                    let elapsed = to.layout.elapsed(table, mission.tasks[other].stage);
                    elapsed + self.bounds.after(task)[other] <= mission.tasks[other].due(self.limit)
                };
                let extended = Prefix {
                    last: Some(self.trail.len() as u32),
                    table: start,
                    travel: prefix.travel + leg.travel,
                    end: next_finish + to.tour,
                };
                if next_finish <= to.last_start
                    && members(to.running).all(can_make_it)
                    && self.admit(to, &next.tables, leg.end(), extended)?
                {
                    self.meter.store();
                    self.trail.push((prefix.last, task, leg.clone()));
                } else {
                    next.tables.truncate(start);
                }
            }
        }
        Ok(())
    }

    /// Adds `prefix` unless one at its site beats it, and drops those that it beats.
    fn admit(
        &self,
        progress: &mut TasksDone,
        tables: &[i64],
        site: StateId,
        prefix: Prefix,
    ) -> Decided<bool> {
        let size = progress.layout.size();
        let beats = |one: &Prefix, other: &Prefix| {
            (self.aim != Aim::Cheapest || one.travel <= other.travel)
                && tables[one.table..][..size]
                    .iter()
                    .zip(&tables[other.table..])
                    .all(|(own, other)| own <= other)
        };
        self.meter.spend(progress.prefixes.len() / 4)?;
        if progress.prefixes.iter().any(|(at, rival)| *at == site && beats(rival, &prefix)) {
            return Ok(false);
        }
        progress.prefixes.retain(|(at, rival)| *at != site || !beats(&prefix, rival));
        progress.prefixes.push((site, prefix));
        Ok(true)
    }

    fn order_of(&self, prefix: &Prefix) -> Order {
        let entry = |index: Option<u32>| index.map(|index| &self.trail[index as usize]);
        let back = std::iter::successors(entry(prefix.last), |(before, ..)| entry(*before));
        let mut order: Vec<_> = back.map(|(_, task, leg)| (*task, leg.clone())).collect();
        order.reverse();
        Order(order)
    }
}

impl Layer {
    fn keep_most_promising(&mut self) {
        let prefixes = self.progress.values().flat_map(|progress| &progress.prefixes);
        let mut ranks: Vec<_> = prefixes.map(|(_, prefix)| (prefix.end, prefix.table)).collect();
        if ranks.len() > GUESS_WIDTH {
            let cut = *ranks.select_nth_unstable(GUESS_WIDTH).1;
            for progress in self.progress.values_mut() {
                progress.prefixes.retain(|(_, prefix)| {
                    (prefix.end, prefix.table) < cut || prefix.last.is_none()
                });
            }
        }
    }
}
