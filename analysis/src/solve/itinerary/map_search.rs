//! One search of the map, in order of time, that keeps the ways to each state that no other beats.

use std::collections::BTreeMap;
use std::rc::Rc;

use twtl_syntax::model::StateId;

use super::legs::Leg;
use super::tasks::{Set, Tasks, members};
use crate::automata::Letter;
use crate::budget::{Decided, Meter};
use crate::solve::Travel;
use crate::solve::product::Graph;

const NONE: u32 = u32::MAX;
const NEVER: u64 = u64::MAX;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Prefer {
    /// Travel only breaks ties.
    Speed,
    /// A slower way is kept if it is cheaper.
    SpeedOrTravel,
}

/// By letter, the first step on which some guards allow it.
pub(super) struct Barriers(Vec<u64>);

/// A way to a state. It never waits, since waiting can be added anywhere afterwards.
#[derive(Clone, Copy)]
struct Way {
    steps: u64,
    /// The first step on which it can be here, if it leaves on step 0 and waits at barriers.
    not_before: u64,
    travel: Travel,
    state: StateId,
    /// Labelled states on the way. Among equal ways, the one with fewest is least likely to finish
    /// some other task by accident.
    passed: u32,
    parent: u32,
    /// The next way to the same state.
    rival: u32,
    beaten: bool,
}

pub(super) struct MapSearch<'a> {
    graph: &'a Graph<'a>,
    barriers: Barriers,
    prefer: Prefer,
    ways: Vec<Way>,
    /// By state, the head of its list of rivals.
    first: Vec<u32>,
    /// The ways to go on from: those of the next step, and the later ones by their step.
    next: Vec<u32>,
    later: BTreeMap<u64, Vec<u32>>,
    now: u64,
    meter: &'a Meter,
}

impl Barriers {
    pub(super) fn new(mission: &Tasks, guards: Set) -> Self {
        let mut opens = Vec::new();
        for guard in members(guards).map(|index| &mission.guards[index]) {
            opens.resize(guard.allows.len(), 0);
            for (opens, _) in opens.iter_mut().zip(&guard.allows).filter(|(_, allowed)| !**allowed)
            {
                *opens = guard.until.map_or(NEVER, |last| last + 1).max(*opens);
            }
        }
        Self(opens)
    }

    #[inline]
    pub(super) fn opens(&self, letter: Letter) -> u64 {
        self.0.get(letter.index() as usize).copied().unwrap_or(0)
    }

    /// The first step on which an edge that is free to be taken after step `ready` can arrive.
    #[inline]
    pub(super) fn arrival(&self, ready: u64, duration: u64, letter: Letter) -> Option<u64> {
        let leaves = if duration > 1 {
            ready.max(self.opens(Letter::EMPTY).saturating_sub(1))
        } else {
            ready
        };
        Some(leaves.saturating_add(duration).max(self.opens(letter))).filter(|&step| step != NEVER)
    }

    fn expire(&self) -> bool {
        self.0.iter().any(|&opens| opens != 0 && opens != NEVER)
    }
}

impl<'a> MapSearch<'a> {
    pub(super) fn new(
        graph: &'a Graph,
        sources: &[StateId],
        barriers: Barriers,
        prefer: Prefer,
        meter: &'a Meter,
    ) -> Self {
        let mut search = Self {
            graph,
            barriers,
            prefer,
            ways: Vec::new(),
            first: vec![NONE; graph.letters.len()],
            next: Vec::new(),
            later: BTreeMap::new(),
            now: 0,
            meter,
        };
        for &state in sources {
            let (steps, not_before, travel, passed) = (0, 0, 0, 0);
            search.offer(Way {
                steps,
                not_before,
                travel,
                state,
                passed,
                parent: NONE,
                rival: NONE,
                beaten: false,
            });
        }
        search
    }

    /// `reached` is told each labelled state with its steps, in order, and says when it has seen
    /// all that it wants. That ends the search, unless a later way could still be better.
    pub(super) fn run(&mut self, mut reached: impl FnMut(StateId, u64) -> bool) -> Decided<()> {
        let first_is_best = self.prefer == Prefer::Speed && !self.barriers.expire();
        self.meter.spend(self.first.len() / 64)?;
        while let Some(indices) = self.advance() {
            let mut enough = false;
            for index in indices {
                let way = self.ways[index as usize];
                if way.beaten {
                    continue;
                }
                enough |= self.graph.letters[way.state as usize] != Letter::EMPTY
                    && reached(way.state, way.steps);
                self.go_on(index, way)?;
            }
            if enough && first_is_best {
                break;
            }
        }
        self.meter.discard(self.ways.len());
        Ok(())
    }

    /// Moves on to the next step that has ways, and gives them.
    fn advance(&mut self) -> Option<Vec<u32>> {
        if !self.next.is_empty() {
            self.later.entry(self.now + 1).or_default().append(&mut self.next);
        }
        let indices;
        (self.now, indices) = self.later.pop_first()?;
        Some(indices)
    }

    #[inline]
    fn go_on(&mut self, parent: u32, from: Way) -> Decided<()> {
        let edges = self.graph.moves.of(from.state);
        for edge in edges.iter().filter(|edge| edge.to != from.state || edge.duration > 1) {
            let (letter, duration) =
                (self.graph.letters[edge.to as usize], u64::from(edge.duration));
            let Some(not_before) = self.barriers.arrival(from.not_before, duration, letter) else {
                continue;
            };
            self.offer(Way {
                steps: from.steps + duration,
                not_before,
                travel: from.travel + Travel::from(edge.cost),
                state: edge.to,
                passed: from.passed + u32::from(letter != Letter::EMPTY),
                parent,
                rival: NONE,
                beaten: false,
            });
        }
        self.meter.spend(1 + edges.len() / 8)
    }

    #[inline]
    fn beats(&self, way: &Way, other: &Way) -> bool {
        way.steps <= other.steps
            && way.not_before <= other.not_before
            && (self.prefer == Prefer::Speed && way.steps < other.steps
                || (way.travel, way.passed) <= (other.travel, other.passed))
    }

    #[inline]
    fn offer(&mut self, mut way: Way) {
        let (mut previous, mut index) = (NONE, self.first[way.state as usize]);
        while let Some(rival) = self.ways.get(index as usize) {
            let following = rival.rival;
            if self.beats(rival, &way) {
                return;
            }
            if rival.steps > self.now && self.beats(&way, rival) {
                self.ways[index as usize].beaten = true;
                match self.ways.get_mut(previous as usize) {
                    Some(before) => before.rival = following,
                    None => self.first[way.state as usize] = following,
                }
            } else {
                previous = index;
            }
            index = following;
        }
        let index = self.ways.len() as u32;
        way.rival = std::mem::replace(&mut self.first[way.state as usize], index);
        self.meter.store();
        self.ways.push(way);
        match way.steps == self.now + 1 {
            true => self.next.push(index),
            false => self.later.entry(way.steps).or_default().push(index),
        }
    }

    /// A leg for each way to `site`, with the `hold` there. Each step of that adds `stay` to the travel.
    pub(super) fn legs_to(&self, site: StateId, hold: u64, stay: Travel) -> Vec<Rc<Leg>> {
        let at = |index: u32| self.ways.get(index as usize);
        let ways = std::iter::successors(at(self.first[site as usize]), |way| at(way.rival));
        let legs = ways.map(|way| {
            let back = std::iter::successors(Some(way), |way| at(way.parent));
            let mut stops: Vec<_> = back.map(|way| (way.steps, way.state)).collect();
            stops.reverse();
            (0..=stops.len() / 8).for_each(|_| self.meter.store());
            // Where it is already there, it may have been holding all along.
            let waits = if way.steps == 0 { 0 } else { hold };
            Rc::new(Leg {
                stops,
                steps: (way.steps + waits) as i64,
                not_before: (way.not_before + waits) as i64,
                travel: way.travel + stay * Travel::from(waits),
            })
        });
        legs.collect()
    }
}
