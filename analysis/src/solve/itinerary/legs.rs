//! The ways from a state to the finish of a task, each searched once.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use twtl_syntax::model::StateId;

use super::map_search::{Barriers, MapSearch, Prefer, Region};
use super::tasks::{Set, Task, Tasks, members};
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

/// What one wave found for all the tasks.
struct Survey {
    /// By task; only for those with one site.
    legs: Vec<Front>,
    /// By task: the fewest steps to any of its sites.
    nearest: Vec<i64>,
}

pub(super) struct Legs<'a> {
    errands: &'a Tasks,
    graph: &'a Graph<'a>,
    prefer: Prefer,
    surveys: FxHashMap<(Vec<StateId>, Set), Rc<Survey>>,
    known: FxHashMap<(StateId, Set, usize), Front>,
    pub(super) meter: Meter,
}

impl Leg {
    pub(super) fn end(&self) -> StateId {
        self.stops[self.stops.len() - 1].1
    }
}

impl<'a> Legs<'a> {
    pub(super) fn new(errands: &'a Tasks, graph: &'a Graph, prefer: Prefer, meter: Meter) -> Self {
        Self {
            errands,
            graph,
            prefer,
            surveys: FxHashMap::default(),
            known: FxHashMap::default(),
            meter,
        }
    }

    pub(super) fn graph(&self) -> &'a Graph<'a> {
        self.graph
    }

    pub(super) fn to(&mut self, from: StateId, guards: Set, task: usize) -> Decided<Front> {
        if let Some(legs) = self.known.get(&(from, guards, task)) {
            return Ok(legs.clone());
        }
        let legs = match &self.errands.tasks[task] {
            region if region.sites.len() > 1 => self.search_region(from, guards, region)?,
            _ => self.survey(&[from], guards)?.legs[task].clone(),
        };
        self.known.insert((from, guards, task), legs.clone());
        Ok(legs)
    }

    /// By task, the fewest steps from being in one of `sources` to finishing it.
    pub(super) fn fewest_steps(&mut self, sources: &[StateId]) -> Decided<Vec<i64>> {
        let survey = self.survey(sources, self.errands.lasting_guards())?;
        let steps = survey.nearest.iter().zip(&self.errands.tasks);
        Ok(steps
            .map(|(&steps, task)| if steps == 0 { 0 } else { NO_WAY.min(steps + task.hold as i64) })
            .collect())
    }

    fn survey(&mut self, sources: &[StateId], guards: Set) -> Decided<Rc<Survey>> {
        let key = (sources.to_vec(), guards);
        if let Some(survey) = self.surveys.get(&key) {
            return Ok(survey.clone());
        }
        let tasks = &self.errands.tasks;
        let mut wave = self.wave(sources, guards, None);
        let mut missing = self.errands.tasks_that(|task| !task.sites.is_empty());
        let mut nearest = vec![NO_WAY; tasks.len()];
        wave.spread(|state, steps| {
            for task in members(missing).filter(|&task| tasks[task].has_site(state)) {
                nearest[task] = steps as i64;
                missing &= !(1 << task);
            }
            missing == 0
        })?;
        let legs = tasks.iter().map(|task| match task.sites[..] {
            // Where it is already there, it may have been holding all along.
            [site] => match self.graph.cheapest(site, site, 1) {
                None if task.hold > 0 => Vec::new(),
                stay => wave.legs_to(site, stay.unwrap_or_default(), |steps, _| {
                    if steps == 0 { 0 } else { task.hold }
                }),
            },
            _ => Vec::new(),
        });
        let survey = Rc::new(Survey { legs: legs.map(Rc::from).collect(), nearest });
        self.surveys.insert(key, survey.clone());
        Ok(survey)
    }

    fn search_region(&mut self, from: StateId, guards: Set, task: &Task) -> Decided<Front> {
        // Where a late finish would shift steps from the next window into this one, the robot is
        // held to the real rule: the task ends as soon as the hold is complete.
        let ends_at_once = task.has_next && task.opens == 0 && !task.has_site(from);
        let mut wave = self.wave(&[from], guards, Some(Region { task, ends_at_once }));
        wave.spread(|_, _| false)?;
        let legs = task
            .sites
            .iter()
            .flat_map(|&site| wave.legs_to(site, 0, |_, held| task.hold + 1 - held));
        Ok(legs.collect())
    }

    fn wave<'w>(
        &'w self,
        sources: &[StateId],
        guards: Set,
        region: Option<Region<'w>>,
    ) -> MapSearch<'w> {
        let barriers = Barriers::new(self.errands, guards);
        MapSearch::new(self.graph, sources, barriers, region, self.prefer, &self.meter)
    }
}
