//! A* over the states of the roadmap, and the locations and zones of the formula.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use twtl_syntax::model::StateId;

use super::automaton::{LocationId, TIME};
use super::roadmap::{Edge, EdgeKind};
use super::route::{Route, Traversal};
use super::successors::{Position, Step, Successor};
use super::tours::Measure;
use super::zone::{Zone, includes};
use super::{Aim, Planner};
use crate::budget::Decided;

const NONE: u32 = u32::MAX;
const DOMINATED: u32 = u32::MAX - 1;

/// So many states with consecutive numbers share one look-up.
const PAGE: u32 = 16;

/// What an aim lessens first: lateness, travel or nothing.
type Cost = i128;

/// The runs that take the same edges and transitions, and differ only in where they wait.
#[derive(Clone, Copy)]
struct Label {
    cost: Cost,
    state: StateId,
    /// How soon its runs can have got to that state.
    arrival: i64,
    location: LocationId,
    /// Where its zone starts in [`Search::zones`].
    zone: usize,
    /// The next label of the same state and location.
    rival: u32,
    /// An index into [`Search::trail`].
    last: u32,
}

/// A step of a run, and the one before.
#[derive(Clone, Copy)]
struct Link {
    step: Step,
    /// For the last step on an edge, the place of that edge among those of its state.
    edge: u32,
    parent: u32,
}

/// The least comes first. The last two fields only let the search head for the end among equals.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Priority {
    cost: Cost,
    length: i64,
    visits_left: u32,
    length_without_waits: i64,
}

pub(super) struct Search<'s, 'a> {
    planner: &'s mut Planner<'a>,
    aim: Aim,
    labels: Vec<Label>,
    zones: Vec<i64>,
    trail: Vec<Link>,
    /// The head of each list of rivals, in pages that are made when they are first needed.
    heads: Vec<u32>,
    pages: FxHashMap<(LocationId, u32), u32>,
    /// Of equals, the newest is taken first.
    queue: BTreeMap<Priority, Vec<u32>>,
    /// No label that is yet to come costs less.
    least_cost: Cost,
    successors: Vec<Successor>,
    /// What is booked on the meter, in stored states.
    stored: usize,
}

impl<'s, 'a> Search<'s, 'a> {
    pub(super) fn new(planner: &'s mut Planner<'a>, aim: Aim) -> Self {
        Self {
            least_cost: if aim == Aim::LeastLate { planner.least_lateness.into() } else { 0 },
            planner,
            aim,
            labels: Vec::new(),
            zones: Vec::new(),
            trail: Vec::new(),
            heads: Vec::new(),
            pages: FxHashMap::default(),
            queue: BTreeMap::new(),
            successors: Vec::new(),
            stored: 0,
        }
    }

    pub(super) fn run(mut self, start: LocationId) -> Decided<Option<Route>> {
        let last = self.finishing_label(start)?;
        self.planner.product.terms.meter.discard(self.stored);
        last.map(|last| self.route(start, last)).transpose()
    }

    fn entries(&self) -> Vec<Edge> {
        let entry = |&to| Edge { to, kind: EdgeKind::Direct, duration: 1, cost: 0 };
        self.planner.graph.initial.iter().map(entry).collect()
    }

    fn finishing_label(&mut self, start: LocationId) -> Decided<Option<Label>> {
        let Some(zone) = self.planner.automaton.admit(start, Zone::start(), self.aim) else {
            return Ok(None);
        };
        let (mut edges, cost) = (self.entries(), self.least_cost);
        let before = Label {
            cost,
            state: NONE,
            arrival: 0,
            location: start,
            zone: 0,
            rival: NONE,
            last: NONE,
        };
        self.expand(before, &zone, &edges)?;
        while let Some((priority, mut label)) = self.pop() {
            if self.aim == Aim::LeastLate {
                (label.cost, self.least_cost) = (priority.cost, priority.cost);
                self.planner.least_lateness = priority.cost as i64;
            }
            if self.planner.automaton.term(label.location).has_ended() {
                return Ok(Some(label));
            }
            self.planner.roadmap.edges(label.state, self.aim.measure(), &mut edges)?;
            self.expand(label, &self.zone(label), &edges)?;
        }
        Ok(None)
    }

    fn pop(&mut self) -> Option<(Priority, Label)> {
        loop {
            let mut first = self.queue.first_entry()?;
            let (priority, index) = (*first.key(), first.get_mut().pop()?);
            if first.get().is_empty() {
                first.remove();
            }
            if self.labels[index as usize].rival != DOMINATED {
                return Some((priority, self.labels[index as usize]));
            }
        }
    }

    fn zone(&self, label: Label) -> Zone {
        let clocks = self.planner.automaton.clocks(label.location).len();
        Zone::from_bounds(clocks, &self.zones[label.zone..])
    }

    /// Waiting that adds to the travel that is being lessened is a move like any other.
    #[inline]
    fn position(&self, state: StateId) -> Position {
        let letter = self.planner.graph.letters[state as usize];
        match self.planner.waiting_costs[state as usize] {
            Some(cost) if cost == 0 || self.aim.measure() == Measure::Steps => {
                Position::Staying(letter)
            }
            _ => Position::Passing(letter),
        }
    }

    fn read(&mut self, from: (LocationId, Zone), position: Position) -> Decided<()> {
        let Planner { automaton, product, .. } = self.planner;
        self.successors.clear();
        automaton.successors(&mut product.terms, from, position, self.aim, &mut self.successors)
    }

    fn expand(&mut self, from: Label, zone: &Zone, edges: &[Edge]) -> Decided<()> {
        let edges = (0..).zip(edges.iter().copied());
        // Neighbouring states mostly have the same letter, and so the same successors.
        let mut last_read = None;
        for (index, edge) in edges.clone().filter(|(_, edge)| !edge.has_transit()) {
            let position = self.position(edge.to);
            if last_read.replace(position) != Some(position) {
                self.read((from.location, zone.clone()), position)?;
            }
            self.offer_successors(from, index, edge)?;
        }
        let long = edges.filter(|(_, edge)| edge.has_transit());
        let longest = long.clone().max_by_key(|(_, edge)| edge.transit().1.unwrap_or(i64::MAX));
        let Some((_, longest)) = longest else { return Ok(()) };
        for (from, zone) in self.transits(from, zone, longest)? {
            let has_ended = self.planner.automaton.term(from.location).has_ended();
            for (index, edge) in long.clone() {
                self.planner.product.terms.meter.tick()?;
                if has_ended {
                    self.end_in_transit(from, &zone, index, edge)?;
                } else if let Some(zone) = edge.arriving(&zone) {
                    self.read((from.location, zone), self.position(edge.to))?;
                    self.offer_successors(from, index, edge)?;
                }
            }
        }
        Ok(())
    }

    /// All that one or more steps in transit on the `longest` edge can lead to. That serves for
    /// every edge, since the last clock of each zone counts those steps.
    fn transits(&mut self, from: Label, zone: &Zone, longest: Edge) -> Decided<Vec<(Label, Zone)>> {
        let mut found = vec![(from, zone.with_new_clock())];
        let mut heads = FxHashMap::<LocationId, u32>::default();
        let mut next = 0;
        while let Some((from, zone)) = found.get(next).cloned() {
            next += 1;
            if self.planner.automaton.term(from.location).has_ended() {
                continue;
            }
            self.read((from.location, zone), Position::InTransit)?;
            while let Some(Successor { step, location, zone, lateness }) = self.successors.pop() {
                let Some(zone) = longest.under_way(zone) else { continue };
                let cost = self.cost_after(from, lateness, 0);
                let head = heads.entry(location).or_insert(NONE);
                let at = |index: u32| found.get(index as usize);
                let mut rivals = std::iter::successors(at(*head), |(rival, _)| at(rival.rival));
                self.planner.product.terms.meter.spend(rivals.clone().count())?;
                if !rivals.any(|it| it.0.cost <= cost && includes(it.1.bounds(), zone.bounds())) {
                    let rival = std::mem::replace(head, found.len() as u32);
                    let last = self.link(Link { step, edge: NONE, parent: from.last });
                    found.push((Label { cost, location, rival, last, ..from }, zone));
                    self.store(1);
                }
            }
        }
        found.remove(0);
        Ok(found)
    }

    /// Parking stands for every leg here, and is no dearer.
    fn end_in_transit(&mut self, from: Label, zone: &Zone, index: u32, edge: Edge) -> Decided<()> {
        let Some(zone) = edge.under_way(zone.clone()) else { return Ok(()) };
        if let EdgeKind::Leg(_) = edge.kind {
            return Ok(());
        }
        let cost = self.cost_after(from, i64::MIN, edge.cost);
        let link = Link { edge: index, ..self.trail[from.last as usize] };
        self.offer(Label { cost, state: edge.to, ..from }, &zone.select(1, Some), link)
    }

    #[inline]
    fn cost_after(&self, from: Label, lateness: i64, travel: u64) -> Cost {
        match self.aim {
            Aim::Any | Aim::Earliest { .. } => 0,
            Aim::LeastLate => from.cost.max(lateness.into()),
            Aim::Cheapest { .. } => from.cost + Cost::from(travel),
        }
    }

    #[inline]
    fn offer_successors(&mut self, from: Label, index: u32, edge: Edge) -> Decided<()> {
        let successors = std::mem::take(&mut self.successors);
        for &Successor { step, location, ref zone, lateness } in &successors {
            let cost = self.cost_after(from, lateness, edge.cost);
            let link = Link { step, edge: index, parent: from.last };
            let stays = edge.to == from.state && !edge.has_transit();
            let arrival = if stays { from.arrival } else { zone.least(TIME) };
            self.offer(Label { cost, state: edge.to, arrival, location, ..from }, zone, link)?;
        }
        self.successors = successors;
        Ok(())
    }

    /// Adds `label` unless a rival includes its zone at no more cost, and drops the rivals that it
    /// dominates so.
    #[inline]
    fn offer(&mut self, mut label: Label, zone: &Zone, link: Link) -> Decided<()> {
        let page = (label.location, label.state / PAGE);
        let slot = |page: &u32| (page + label.state % PAGE) as usize;
        let head = self.pages.get(&page).map(slot);
        let (mut previous, mut index) = (NONE, head.map_or(NONE, |head| self.heads[head]));
        while let Some(&rival) = self.labels.get(index as usize) {
            self.planner.product.terms.meter.tick()?;
            let (own, theirs) = (zone.bounds(), &self.zones[rival.zone..]);
            if rival.cost <= label.cost && includes(theirs, own) {
                // Of equals, keep the one that moves first and waits afterwards.
                if label.arrival < rival.arrival
                    && rival.cost == label.cost
                    && includes(own, theirs)
                {
                    let last = self.link(link);
                    self.labels[index as usize] = Label { arrival: label.arrival, last, ..rival };
                }
                return Ok(());
            }
            if label.cost <= rival.cost.max(self.least_cost) && includes(own, theirs) {
                self.labels[index as usize].rival = DOMINATED;
                match self.labels.get_mut(previous as usize) {
                    Some(before) => before.rival = rival.rival,
                    None => head.into_iter().for_each(|head| self.heads[head] = rival.rival),
                }
            } else {
                previous = index;
            }
            index = rival.rival;
        }
        let Some(priority) = self.priority(label, zone)? else { return Ok(()) };
        let head = head.unwrap_or_else(|| {
            let first = self.heads.len() as u32;
            self.heads.extend([NONE; PAGE as usize]);
            self.pages.insert(page, first);
            self.store(1);
            slot(&first)
        });
        let index = self.labels.len() as u32;
        label.rival = std::mem::replace(&mut self.heads[head], index);
        (label.zone, label.last) = (self.zones.len(), self.link(link));
        self.zones.extend(zone.bounds());
        self.labels.push(label);
        self.store(1 + zone.bounds().len() / 9);
        self.queue.entry(priority).or_default().push(index);
        Ok(())
    }

    fn link(&mut self, link: Link) -> u32 {
        self.trail.push(link);
        self.trail.len() as u32 - 1
    }

    fn store(&mut self, states: usize) {
        (0..states).for_each(|_| self.planner.product.terms.meter.store());
        self.stored += states;
    }

    /// `None` if no run of `label` can finish in time.
    #[inline]
    fn priority(&mut self, label: Label, zone: &Zone) -> Decided<Option<Priority>> {
        let Planner { heuristic, automaton, product, .. } = self.planner;
        product.terms.meter.spend(2)?;
        heuristic.prepare(&product.terms, automaton, label.location, self.aim.measure())?;
        let Some(estimate) = heuristic.estimate(label.location, label.state, zone, self.aim) else {
            return Ok(None);
        };
        let length_without_waits = zone.least(TIME) + estimate.steps;
        let length = length_without_waits.max(estimate.length_by_waits);
        let (cost, length) = match self.aim {
            Aim::Any => (0, 0),
            Aim::LeastLate => (label.cost.max(estimate.lateness.into()), length),
            Aim::Earliest { .. } => (0, length),
            Aim::Cheapest { end, .. } if length.unsigned_abs() > end + 1 => return Ok(None),
            // Runs that wait afterwards must get their turn before those that wait first.
            Aim::Cheapest { .. } => {
                (label.cost + Cost::from(estimate.travel), length_without_waits)
            }
        };
        Ok(Some(Priority { cost, length, visits_left: estimate.visits, length_without_waits }))
    }

    fn route(&mut self, start: LocationId, last: Label) -> Decided<Route> {
        let at = |index: u32| self.trail.get(index as usize).copied();
        let mut links: Vec<_> = std::iter::successors(at(last.last), |it| at(it.parent)).collect();
        links.reverse();
        let (mut edges, mut traversals) = (self.entries(), Vec::<Traversal>::new());
        for links in links.split_inclusive(|link| link.edge != NONE) {
            if let Some(before) = traversals.last() {
                self.planner.roadmap.edges(before.edge.to, self.aim.measure(), &mut edges)?;
            }
            let edge = edges[links[links.len() - 1].edge as usize];
            traversals
                .push(Traversal { edge, steps: links.iter().map(|link| link.step).collect() });
        }
        let least_end = (self.zone(last).least(TIME) - 1).max(0) as u64;
        Ok(Route { start, aim: self.aim, traversals, least_end })
    }
}
