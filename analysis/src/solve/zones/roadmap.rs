//! The map with its open floor contracted, so that a search goes from one labelled state to the next.
//!
//! A formula cannot tell apart the states that have none of its labels. If a run may also wait in
//! them at no cost, a way through them matters only by its steps and its travel, and it can be made
//! to take any more steps. So such ways are replaced by legs, which loses no word and no travel.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use twtl_syntax::model::StateId;

use super::queue::MonotoneQueue;
use super::tours::Measure;
use super::zone::Zone;
use crate::automata::Letter;
use crate::budget::{Decided, Meter};
use crate::solve::product::Graph;

/// Finding the legs from one state costs about this fraction of searching one stage on the whole map.
const PORTALS_PER_STAGE: u64 = 8;

/// Finding all legs may visit so many states.
const MAX_VISITS: u64 = 1 << 24;

#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// The mission fails there.
    Forbidden,
    Kept,
    Contracted,
}

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub(super) to: StateId,
    pub(super) kind: EdgeKind,
    pub(super) duration: i64,
    pub(super) cost: u64,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum EdgeKind {
    /// One of the model.
    Direct,
    /// It takes at least its duration. The number is that of its last [`Arrival`].
    Leg(u32),
    /// Into the contracted states, to stay there until the mission ends.
    Parking,
}

/// A way from the source of a search to a state.
#[derive(Clone, Copy)]
struct Arrival {
    state: StateId,
    parent: u32,
    steps: i64,
    cost: u64,
}

/// The states of a leg, each with the steps since leaving.
type Stops = Rc<[(u64, StateId)]>;

pub(super) struct Roadmap<'a> {
    graph: &'a Graph<'a>,
    roles: Vec<Role>,
    /// Travel is in proportion to steps, so the fastest legs are the cheapest.
    is_uniform: bool,
    legs: FxHashMap<(StateId, Measure), Vec<Edge>>,
    stops: FxHashMap<(StateId, Measure, u32), Stops>,
    meter: Meter,
}

impl Edge {
    pub(super) fn has_transit(&self) -> bool {
        self.duration > 1 || self.kind != EdgeKind::Direct
    }

    /// The least and the most steps in transit.
    pub(super) fn transit(&self) -> (i64, Option<i64>) {
        (self.duration - 1, (self.kind == EdgeKind::Direct).then_some(self.duration - 1))
    }

    /// The part of `zone`, whose last clock counts the steps in transit, that is still on the edge.
    pub(super) fn under_way(&self, zone: Zone) -> Option<Zone> {
        let clock = zone.clocks() - 1;
        match self.transit().1 {
            Some(most) => zone.at_most(clock, most),
            None => Some(zone),
        }
    }

    /// The part that can arrive on the next step.
    pub(super) fn arriving(&self, zone: &Zone) -> Option<Zone> {
        let (clock, least) = (zone.clocks() - 1, self.transit().0);
        let is_possible = self.kind != EdgeKind::Parking && zone.greatest(clock) >= least;
        self.under_way(is_possible.then(|| zone.clone())?)?.at_least(clock, least)
    }
}

impl<'a> Roadmap<'a> {
    /// `allows` says, by letter, which steps a run may have. The map is left as it is if it has too
    /// many portals, the states that legs leave from, for a mission of so many `stages`.
    pub(super) fn new(graph: &'a Graph, allows: &[bool], stages: u64, meter: Meter) -> Self {
        let role = |(state, letter): (StateId, &Letter)| match allows[letter.index() as usize] {
            false => Role::Forbidden,
            true if *letter == Letter::EMPTY && graph.cheapest(state, state, 1) == Some(0) => {
                Role::Contracted
            }
            true => Role::Kept,
        };
        let mut roles: Vec<_> = (0..).zip(&graph.letters).map(role).collect();
        for &state in &graph.initial {
            keep(&mut roles[state as usize]);
        }
        let states = roles.len() as u64;
        let (mut portals, mut edges, mut dearest) = (0_u64, 0, 0);
        let (mut sample, mut is_uniform) = (None, true);
        for (from, &role) in (0..).zip(&roles) {
            let moves = graph.moves.of(from).iter().filter(|edge| edge.to != from);
            let mut ends = moves.clone().map(|edge| roles[edge.to as usize]);
            portals += u64::from(role == Role::Kept && ends.any(|end| end == Role::Contracted));
            for edge in moves {
                let (cost, duration) = (u128::from(edge.cost), u128::from(edge.duration));
                let (sample_cost, sample_duration) = *sample.get_or_insert((cost, duration));
                is_uniform &= cost * sample_duration == sample_cost * duration;
                (edges, dearest) = (edges + 1, edge.cost.max(dearest));
            }
        }
        let pays = portals <= stages.saturating_mul(PORTALS_PER_STAGE)
            && portals * portals <= 2 * edges
            && portals * states <= MAX_VISITS;
        if !pays || dearest.checked_mul(states + 1).is_none() {
            roles.iter_mut().for_each(keep);
        }
        let (legs, stops) = Default::default();
        Self { graph, roles, is_uniform, legs, stops, meter }
    }

    fn simplest(&self, measure: Measure) -> Measure {
        if self.is_uniform { Measure::Steps } else { measure }
    }

    /// Replaces `edges` by those that leave `from`. Slower legs are among them if travel counts.
    #[inline]
    pub(super) fn edges(
        &mut self,
        from: StateId,
        measure: Measure,
        edges: &mut Vec<Edge>,
    ) -> Decided<()> {
        edges.clear();
        let mut parking: Option<Edge> = None;
        for edge in self.graph.moves(from) {
            let (to, duration, cost) = (edge.to, edge.duration.into(), edge.cost);
            match self.roles[to as usize] {
                Role::Forbidden if duration == 1 => {}
                // The mission may end on the way to a state that it must not enter.
                Role::Kept | Role::Forbidden => {
                    edges.push(Edge { to, kind: EdgeKind::Direct, duration, cost })
                }
                Role::Contracted if parking.is_none_or(|other| cost < other.cost) => {
                    parking = Some(Edge { to, kind: EdgeKind::Parking, duration, cost });
                }
                Role::Contracted => {}
            }
        }
        let Some(parking) = parking else { return Ok(()) };
        let key = (from, self.simplest(measure));
        if !self.legs.contains_key(&key) {
            let (_, legs) = self.search(key, u32::MAX)?;
            self.meter.spend(8 * legs.len())?;
            self.legs.insert(key, legs);
        }
        edges.push(parking);
        edges.extend(&self.legs[&key]);
        Ok(())
    }

    /// The states that `edge` leads through if the run does not wait, its end included.
    pub(super) fn stops(&mut self, from: StateId, measure: Measure, edge: Edge) -> Decided<Stops> {
        let EdgeKind::Leg(last) = edge.kind else {
            return Ok([(edge.duration as u64, edge.to)].into());
        };
        let measure = self.simplest(measure);
        if let Some(stops) = self.stops.get(&(from, measure, last)) {
            return Ok(stops.clone());
        }
        // Searching again is cheaper than keeping every search.
        let (arrivals, _) = self.search((from, measure), last)?;
        let back = std::iter::successors(arrivals.get(last as usize), |arrival| {
            (arrival.parent != 0).then(|| &arrivals[arrival.parent as usize])
        });
        let mut stops: Vec<_> = back.map(|it| (it.steps as u64, it.state)).collect();
        stops.reverse();
        Ok(self.stops.entry((from, measure, last)).or_insert(stops.into()).clone())
    }

    /// The legs from a state that no other beats, by Dijkstra's method in order of steps. It stops
    /// once it has the arrival numbered `last`.
    fn search(
        &self,
        (from, measure): (StateId, Measure),
        last: u32,
    ) -> Decided<(Vec<Arrival>, Vec<Edge>)> {
        let beats = |one: (i64, u64), other: (i64, u64)| match measure {
            Measure::Steps => one <= other,
            Measure::Travel => one.0 <= other.0 && one.1 <= other.1,
        };
        // By state: the last arrival that was queued, and the least cost of those that were taken.
        let mut latest = vec![(i64::MAX, u64::MAX); self.roles.len()];
        let mut settled = vec![u64::MAX; if measure == Measure::Travel { latest.len() } else { 0 }];
        let mut arrivals = Vec::with_capacity(latest.len());
        arrivals.push(Arrival { state: from, parent: 0, steps: 0, cost: 0 });
        let (mut queue, mut legs) = (MonotoneQueue::default(), Vec::new());
        queue.push(0, 0);
        self.meter.spend(latest.len() / 16)?;
        while let Some((_, parent)) = queue.pop().filter(|_| arrivals.len() <= last as usize) {
            let Arrival { state, steps, cost, .. } = arrivals[parent as usize];
            if parent != 0 {
                let rival = latest[state as usize];
                if rival != (steps, cost) && beats(rival, (steps, cost)) {
                    continue;
                }
                match settled.get_mut(state as usize) {
                    Some(least) if *least <= cost => continue,
                    Some(least) => *least = cost,
                    None => {}
                }
                if self.roles[state as usize] == Role::Kept {
                    legs.push(Edge {
                        to: state,
                        kind: EdgeKind::Leg(parent),
                        duration: steps,
                        cost,
                    });
                    continue;
                }
            }
            self.meter.spend(if arrivals.len() > latest.len() { 8 } else { 1 })?;
            for edge in self.graph.moves.of(state) {
                let (steps, cost) = (steps + i64::from(edge.duration), cost + edge.cost);
                if !beats(latest[edge.to as usize], (steps, cost))
                    && match self.roles[edge.to as usize] {
                        Role::Contracted => true,
                        Role::Kept => parent != 0,
                        Role::Forbidden => false,
                    }
                {
                    latest[edge.to as usize] = (steps, cost);
                    queue.push(steps, arrivals.len() as u32);
                    arrivals.push(Arrival { state: edge.to, parent, steps, cost });
                }
            }
        }
        Ok((arrivals, legs))
    }
}

fn keep(role: &mut Role) {
    if *role == Role::Contracted {
        *role = Role::Kept;
    }
}
