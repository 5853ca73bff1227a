//! The shortest ways to make some visits, by the method of Held and Karp.
//!
//! From one site to the next a tour counts the least distance between any two of their states. So
//! no run is shorter.

use std::rc::Rc;

use twtl_syntax::model::StateId;

use super::queue::MonotoneQueue;
use super::visits::{Site, VisitTable, Visits};
use crate::automata::Letter;
use crate::budget::{Decided, Meter};
use crate::model::Move;
use crate::packed_lists::Lists;
use crate::solve::product::Graph;

/// The distance to what cannot be reached. Longer distances are cut to one less.
pub(super) const NO_WAY: i64 = 1 << 60;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Measure {
    Steps,
    Travel,
}

/// The edges that a run can take, backwards, and the states of each letter.
pub(super) struct ReversedMap {
    moves: Lists<Move>,
    states: Lists<StateId>,
    state_count: usize,
}

/// The best tour that begins at one site.
#[derive(Clone, Copy)]
struct FirstVisit {
    site: Site,
    hold: i64,
    /// Its length from the end of that hold.
    onward: i64,
}

/// The tours of some visits. Where visits are due, the length of a tour is the most by which one of
/// them comes after its step, so that the shortest is the one that can start last.
#[derive(Clone)]
pub(super) struct Tour(Rc<[FirstVisit]>);

pub(super) struct Tours {
    measure: Measure,
    map: Rc<ReversedMap>,
    /// By site and state.
    distances: Vec<Vec<i64>>,
    /// To one site, from each.
    gaps: Vec<Vec<Option<i64>>>,
    known: Vec<Option<Tour>>,
    meter: Meter,
}

impl ReversedMap {
    /// `allows` says, by letter, which steps a run may have.
    pub(super) fn new(graph: &Graph, allows: &[bool]) -> Self {
        let allowed = |letter: Letter| allows[letter.index() as usize];
        let states = (0..).zip(&graph.letters).filter(|(_, letter)| allowed(**letter));
        let mut moves = Vec::new();
        for (from, _) in states.clone() {
            let edges = graph.moves.of(from).iter().filter(|edge| edge.to != from);
            let usable = edges.filter(|edge| edge.duration == 1 || allowed(Letter::EMPTY));
            moves.extend(usable.map(|edge| (edge.to, Move { to: from, ..*edge })));
        }
        let labelled = states.filter(|(_, letter)| **letter != Letter::EMPTY);
        let labelled: Vec<_> = labelled.map(|(state, letter)| (letter.index(), state)).collect();
        let state_count = graph.letters.len();
        let states = Lists::new(allows.len(), &labelled);
        Self { moves: Lists::new(state_count, &moves), states, state_count }
    }

    fn states_of<'a>(&'a self, site: &'a [bool]) -> impl Iterator<Item = StateId> + 'a {
        let letters = (0..).zip(site).filter(|(_, has)| **has);
        letters.flat_map(|(letter, _)| self.states.of(letter).iter().copied())
    }

    /// By Dijkstra's method.
    fn distances_to(&self, site: &[bool], measure: Measure) -> Vec<i64> {
        let (mut distances, mut queue) = (vec![NO_WAY; self.state_count], MonotoneQueue::default());
        for state in self.states_of(site) {
            distances[state as usize] = 0;
            queue.push(0, state);
        }
        while let Some((distance, state)) = queue.pop() {
            if distance > distances[state as usize] {
                continue;
            }
            for edge in self.moves.of(state) {
                let length = match measure {
                    Measure::Steps => edge.duration.into(),
                    Measure::Travel => edge.cost.min(NO_WAY as u64) as i64,
                };
                let through = (distance + length).min(NO_WAY - 1);
                if through < distances[edge.to as usize] {
                    distances[edge.to as usize] = through;
                    queue.push(through, edge.to);
                }
            }
        }
        distances
    }
}

impl Tour {
    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Its length if each site is `distance` away. At a site already, the hold may be nearly over.
    #[inline]
    fn length(&self, at_site: i64, mut distance: impl FnMut(Site) -> i64) -> Option<i64> {
        let lengths = self.0.iter().map(|first| match distance(first.site) {
            0 => at_site + first.onward,
            distance => distance + first.hold + first.onward,
        });
        lengths.min()
    }

    /// Its length if the run may be next to any site.
    pub(super) fn at_best(&self) -> Option<i64> {
        self.length(1, |_| 1)
    }
}

impl Tours {
    pub(super) fn new(map: Rc<ReversedMap>, measure: Measure, meter: Meter) -> Self {
        let (distances, gaps, known) = Default::default();
        Self { measure, map, distances, gaps, known, meter }
    }

    /// The last step of `tour` for a run whose step 0 is in `state`. `None` if it is empty.
    pub(super) fn starting_in(&self, tour: &Tour, state: StateId) -> Option<i64> {
        tour.length(0, |site| self.distances[site][state as usize])
    }

    /// The length of `tour` for a run whose last step was in `state`. `None` if it is empty.
    #[inline]
    pub(super) fn after_state(&self, tour: &Tour, state: StateId) -> Option<i64> {
        let at_site = (self.measure == Measure::Steps).into();
        tour.length(at_site, |site| self.distances[site][state as usize])
    }

    /// The same if it was at `from`, where another visit may have ended on that very step.
    pub(super) fn after_site(
        &mut self,
        table: &VisitTable,
        tour: &Tour,
        from: Site,
    ) -> Option<i64> {
        tour.length(0, |to| {
            self.gaps[to].resize(table.sites.len(), None);
            *self.gaps[to][from].get_or_insert_with(|| {
                let states = self.map.states_of(&table.sites[from]);
                states.map(|state| self.distances[to][state as usize]).min().unwrap_or(NO_WAY)
            })
        })
    }

    pub(super) fn of(&mut self, table: &mut VisitTable, visits: Visits) -> Decided<Tour> {
        let index = visits.0 as usize;
        if let Some(Some(known)) = self.known.get(index) {
            return Ok(known.clone());
        }
        let mut firsts = Vec::new();
        for next in table.next(visits)?.iter() {
            self.measure_to(table, next.site)?;
            let rest = self.of(table, next.rest)?;
            self.meter.spend(6 + rest.0.len() / 8)?;
            let later = self.after_site(table, &rest, next.site).unwrap_or(i64::MIN);
            firsts.push(FirstVisit {
                site: next.site,
                hold: if self.measure == Measure::Steps { next.hold.into() } else { 0 },
                onward: later.max(-next.due.unwrap_or(0)).min(NO_WAY),
            });
        }
        self.known.resize(self.known.len().max(index + 1), None);
        Ok(self.known[index].insert(Tour(firsts.into())).clone())
    }

    fn measure_to(&mut self, table: &VisitTable, site: Site) -> Decided<()> {
        if self.distances.len() <= site {
            self.distances.resize(site + 1, Vec::new());
            self.gaps.resize(site + 1, Vec::new());
        }
        if self.distances[site].is_empty() {
            self.meter.spend(4 * self.map.state_count)?;
            self.distances[site] = self.map.distances_to(&table.sites[site], self.measure);
        }
        Ok(())
    }
}
