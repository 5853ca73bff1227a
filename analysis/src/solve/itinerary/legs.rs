//! The ways from a state to the finish of a task, each searched once.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use twtl_syntax::model::StateId;

use super::map_search::{Barriers, MapSearch, Prefer};
use super::tasks::{Set, Tasks};
use crate::budget::{Decided, Meter};
use crate::solve::Travel;
use crate::solve::product::Graph;

/// The steps to a task that cannot be reached.
pub(super) const NO_WAY: i64 = 1 << 56;

/// A way to a site, and the hold there.
pub(super) struct Leg {
    /// The steps since leaving, and the states. The first is where it leaves from.
    pub(super) stops: Vec<(u64, StateId)>,
    /// With the waiting that completes the hold.
    pub(super) steps: i64,
    /// The step before which it cannot finish, because it has to outwait a hold.
    pub(super) not_before: i64,
    pub(super) travel: Travel,
}

/// The legs to one task that no other beats.
type Front = Rc<[Rc<Leg>]>;

/// What one search of the map found for all the tasks.
struct Reached {
    /// By task.
    legs: Vec<Front>,
    /// By task: the fewest steps to any of its sites.
    nearest: Vec<i64>,
}

pub(super) struct Legs<'a> {
    mission: &'a Tasks,
    graph: &'a Graph<'a>,
    prefer: Prefer,
    /// By guards, and then by sources.
    known: FxHashMap<Set, FxHashMap<Vec<StateId>, Rc<Reached>>>,
    pub(super) meter: Meter,
}

impl Leg {
    pub(super) fn end(&self) -> StateId {
        self.stops[self.stops.len() - 1].1
    }
}

impl<'a> Legs<'a> {
    pub(super) fn new(mission: &'a Tasks, graph: &'a Graph, prefer: Prefer, meter: Meter) -> Self {
        Self { mission, graph, prefer, known: FxHashMap::default(), meter }
    }

    pub(super) fn graph(&self) -> &'a Graph<'a> {
        self.graph
    }

    pub(super) fn to(&mut self, from: StateId, guards: Set, task: usize) -> Decided<Front> {
        Ok(self.search(&[from], guards)?.legs[task].clone())
    }

    /// By task, the fewest steps from being in one of `sources` to finishing it.
    pub(super) fn fewest_steps(&mut self, sources: &[StateId]) -> Decided<Vec<i64>> {
        let reached = self.search(sources, self.mission.lasting_guards())?;
        let steps = reached.nearest.iter().zip(&self.mission.tasks);
        Ok(steps
            .map(|(&steps, task)| if steps == 0 { 0 } else { NO_WAY.min(steps + task.hold as i64) })
            .collect())
    }

    fn search(&mut self, sources: &[StateId], guards: Set) -> Decided<Rc<Reached>> {
        if let Some(reached) = self.known.get(&guards).and_then(|known| known.get(sources)) {
            return Ok(reached.clone());
        }
        let (tasks, barriers) = (&self.mission.tasks, Barriers::new(self.mission, guards));
        let mut search = MapSearch::new(self.graph, sources, barriers, self.prefer, &self.meter);
        let mut missing: FxHashSet<_> = tasks.iter().flat_map(|task| &task.sites).collect();
        let mut nearest = vec![NO_WAY; tasks.len()];
        search.run(|state, steps| {
            if missing.remove(&state) {
                let here = nearest.iter_mut().zip(tasks).filter(|(_, task)| task.has_site(state));
                here.for_each(|(nearest, _)| *nearest = (steps as i64).min(*nearest));
            }
            missing.is_empty()
        })?;
        let legs = tasks.iter().map(|task| {
            let to = |&site: &StateId| match self.graph.cheapest(site, site, 1) {
                None if task.hold > 0 => Vec::new(),
                stay => search.legs_to(site, task.hold, stay.unwrap_or_default()),
            };
            task.sites.iter().flat_map(to).collect()
        });
        let reached = Rc::new(Reached { legs: legs.collect(), nearest });
        self.known.entry(guards).or_default().insert(sources.to_vec(), reached.clone());
        Ok(reached)
    }
}
