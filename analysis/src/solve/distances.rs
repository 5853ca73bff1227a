//! The fewest steps to acceptance from each pair of a model's state and an automaton's.
//!
//! The table holds only the pairs that a move can end in: those whose second half is where the
//! label of the first leads from some state. Every move from any other pair ends in one of these,
//! so its distance is the least over its moves, exactly. That spares most of a large product.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use twtl_syntax::model::StateId;

use crate::automata::{NO_STATE, Transitions};
use crate::budget::{Decided, Meter, Undecided};
use crate::formula::Proposition;
use crate::model::{Model, Move};
use crate::packed_lists::Lists;

const NEVER: u64 = u64::MAX;

/// What an entry of any table here costs: an eighth of a stored state.
const TICKS_PER_ENTRY: usize = 4;

/// What one letter does to each state of the automaton.
struct LetterEffect {
    /// The live states that it leads to, rising.
    image: Vec<u32>,
    /// For each state, the place in `image` of where it leads, or [`NO_STATE`].
    places: Vec<u32>,
}

/// Steps in transit, on which nothing holds.
struct Idling {
    /// Where 1, 2, 4, … of them lead from each state.
    jumps: Vec<Vec<u32>>,
    accepting: u32,
}

/// How the automaton fares along an edge.
enum Crossing {
    Fails,
    /// After this many steps, in transit or before it.
    Accepts(u64),
    /// In the state that has this place in the image of the new label.
    Arrives(u32),
}

/// The edges that have the same labels at both ends, and the same duration, seen from their end.
struct Approach {
    duration: u32,
    /// For each place at the end, the places at the start that lead there.
    origins: Lists<u32>,
    /// The places at the start that accept on the way, each with the steps that this takes.
    finishes: Vec<(u32, u64)>,
}

pub(crate) struct Distances {
    model: Arc<Model>,
    waiting: bool,
    /// For each state of the model, its letter's index in `effects`.
    letters: Vec<u32>,
    effects: Vec<LetterEffect>,
    idling: Idling,
    /// Where each state's entries begin in `steps`.
    offsets: Vec<usize>,
    steps: Vec<u64>,
}

impl LetterEffect {
    fn of(transitions: &Transitions, set: &[Proposition]) -> Self {
        let next: Vec<_> = (0..transitions.len()).map(|at| transitions.step(at, set)).collect();
        let mut image: Vec<_> = next.iter().copied().filter(|&it| it != NO_STATE).collect();
        image.sort_unstable();
        image.dedup();
        let place = |state| image.binary_search(state).map_or(NO_STATE, |place| place as u32);
        Self { places: next.iter().map(place).collect(), image }
    }
}

impl Idling {
    fn new(
        transitions: &Transitions,
        transit: &LetterEffect,
        longest: u32,
        meter: &Meter,
    ) -> Decided<Self> {
        let mut jumps: Vec<Vec<u32>> = Vec::new();
        while longest.checked_shr(jumps.len() as u32).is_some_and(|rest| rest > 0) {
            meter.spend(TICKS_PER_ENTRY * transitions.len() as usize)?;
            jumps.push(match jumps.last() {
                None => transit.places.iter().map(|&place| follow(&transit.image, place)).collect(),
                Some(half) => half.iter().map(|&state| follow(half, state)).collect(),
            });
        }
        Ok(Self { jumps, accepting: transitions.accepting().unwrap_or(u32::MAX) })
    }

    /// The state after `most` steps, or else how many of them make it accept.
    fn after(&self, mut state: u32, most: u32) -> Result<u32, u64> {
        if state == self.accepting {
            return Err(0);
        }
        // The accepting state is never left, so this finds the most steps that stay short of it.
        let mut taken = 0;
        for (level, jump) in self.jumps.iter().enumerate().rev() {
            if most - taken >= 1 << level && follow(jump, state) != self.accepting {
                (state, taken) = (follow(jump, state), taken + (1 << level));
            }
        }
        if taken == most { Ok(state) } else { Err(u64::from(taken) + 1) }
    }
}

fn follow(table: &[u32], state: u32) -> u32 {
    table.get(state as usize).copied().unwrap_or(NO_STATE)
}

impl Distances {
    /// `letters` has, for each state of the model, the index of its step among `sets`, of which the
    /// first is a step in transit.
    pub(crate) fn new<'a>(
        transitions: &Transitions,
        (model, waiting): (&Arc<Model>, bool),
        letters: Vec<u32>,
        sets: impl Iterator<Item = &'a [Proposition]>,
        meter: &Meter,
    ) -> Decided<Self> {
        let effect = |set| {
            meter.spend(2 * TICKS_PER_ENTRY * transitions.len() as usize)?;
            Ok(LetterEffect::of(transitions, set))
        };
        let effects: Vec<_> = sets.map(effect).collect::<Decided<_>>()?;
        let states = 0..model.state_count() as StateId;
        let longest = states.flat_map(|state| model.moves.of(state)).map(|it| it.duration).max();
        let idling = Idling::new(transitions, &effects[0], longest.unwrap_or(1) - 1, meter)?;
        let (mut offsets, mut entries) = (Vec::with_capacity(letters.len()), 0);
        for &letter in &letters {
            offsets.push(entries);
            entries += effects[letter as usize].image.len();
        }
        meter.spend(TICKS_PER_ENTRY * entries)?;
        let mut steps = Vec::new();
        steps.try_reserve_exact(entries).map_err(|_| Undecided::OutOfBudget)?;
        steps.resize(entries, NEVER);
        let mut table =
            Self { model: model.clone(), waiting, letters, effects, idling, offsets, steps };
        table.search(meter)?;
        Ok(table)
    }

    fn effect(&self, state: StateId) -> &LetterEffect {
        &self.effects[self.letters[state as usize] as usize]
    }

    fn moves(&self, state: StateId) -> impl Iterator<Item = Move> {
        let stay = self.waiting.then_some(Move { to: state, duration: 1, cost: 0 });
        self.model.moves.of(state).iter().copied().chain(stay)
    }

    fn cross(&self, at: u32, edge: Move) -> Crossing {
        match self.idling.after(at, edge.duration - 1) {
            Err(steps) => Crossing::Accepts(steps),
            Ok(at) => match follow(&self.effect(edge.to).places, at) {
                NO_STATE => Crossing::Fails,
                place => Crossing::Arrives(place),
            },
        }
    }

    fn approach(&self, from: StateId, edge: Move) -> Approach {
        let (mut arrivals, mut finishes) = (Vec::new(), Vec::new());
        for (place, &at) in (0..).zip(&self.effect(from).image) {
            match self.cross(at, edge) {
                Crossing::Fails => {}
                Crossing::Accepts(0) => {}
                Crossing::Accepts(steps) => finishes.push((place, steps)),
                Crossing::Arrives(end) => arrivals.push((end, place)),
            }
        }
        let origins = Lists::new(self.effect(edge.to).image.len(), &arrivals);
        Approach { duration: edge.duration, origins, finishes }
    }

    /// Dijkstra's search, backwards from acceptance. What a unit edge reaches comes in order by
    /// itself, so only longer edges need the heap.
    fn search(&mut self, meter: &Meter) -> Decided<()> {
        let mut kinds = IndexSet::<_, FxBuildHasher>::default();
        let (mut approaches, mut reversed) = (Vec::new(), Vec::new());
        let (mut steps, mut heap) = (std::mem::take(&mut self.steps), BinaryHeap::new());
        let mut queue = VecDeque::new();
        for from in 0..self.letters.len() as StateId {
            let (image, offset) = (&self.effect(from).image, self.offsets[from as usize]);
            if image.last() == Some(&self.idling.accepting) {
                steps[offset + image.len() - 1] = 0;
                queue.push_back((0, from, image.len() as u32 - 1));
            }
            for edge in self.moves(from) {
                let ends = [from, edge.to].map(|state| self.letters[state as usize]);
                let (kind, is_new) = kinds.insert_full((ends, edge.duration));
                if is_new {
                    meter.spend(
                        TICKS_PER_ENTRY * (image.len() + self.effect(edge.to).image.len()),
                    )?;
                    approaches.push(self.approach(from, edge));
                }
                meter.spend(1 + approaches[kind].finishes.len())?;
                reversed.push((edge.to, (from, kind as u32)));
                for &(place, finish) in &approaches[kind].finishes {
                    if finish < steps[offset + place as usize] {
                        steps[offset + place as usize] = finish;
                        heap.push(Reverse((finish, from, place)));
                    }
                }
            }
        }
        let incoming = Lists::new(self.letters.len(), &reversed);
        loop {
            let is_nearer = |it: &Reverse<_>| queue.front().is_none_or(|front| it.0 < *front);
            let next = match heap.peek().is_some_and(is_nearer) {
                true => heap.pop().map(|nearest| nearest.0),
                false => queue.pop_front(),
            };
            let Some((known, to, end)) = next else { break };
            if known > steps[self.offsets[to as usize] + end as usize] {
                continue;
            }
            let mut work = 1;
            for &(from, kind) in incoming.of(to) {
                let Approach { duration, origins, .. } = &approaches[kind as usize];
                let further = known.saturating_add((*duration).into());
                work += origins.of(end).len().max(1);
                for &place in origins.of(end) {
                    let entry = &mut steps[self.offsets[from as usize] + place as usize];
                    if further < *entry {
                        *entry = further;
                        match duration {
                            1 => queue.push_back((further, from, place)),
                            _ => heap.push(Reverse((further, from, place))),
                        }
                    }
                }
            }
            meter.spend(work)?;
        }
        self.steps = steps;
        Ok(())
    }

    /// The fewest steps to acceptance that begin with `edge`, and the automaton's state at its end.
    fn along(&self, at: u32, edge: Move) -> (u64, u32) {
        match self.cross(at, edge) {
            Crossing::Fails => (NEVER, NO_STATE),
            Crossing::Accepts(steps) => (steps, self.idling.accepting),
            Crossing::Arrives(place) => {
                let rest = self.steps[self.offsets[edge.to as usize] + place as usize];
                (
                    rest.saturating_add(edge.duration.into()),
                    self.effect(edge.to).image[place as usize],
                )
            }
        }
    }

    pub(crate) fn steps_to_go(&self, state: StateId, at: u32) -> Option<u64> {
        if at == self.idling.accepting {
            return Some(0);
        }
        self.moves(state).map(|edge| self.along(at, edge).0).min().filter(|&it| it != NEVER)
    }

    pub(crate) fn safe_moves(&self, state: StateId, at: u32) -> Vec<StateId> {
        let safe = self.moves(state).filter(|&edge| self.along(at, edge).0 != NEVER);
        safe.map(|edge| edge.to).collect::<IndexSet<_, FxBuildHasher>>().into_iter().collect()
    }

    /// `starts` and the pairs that they lead to. Each has an entry in the table, which bounds the work.
    pub(crate) fn pairs(
        &self,
        starts: impl Iterator<Item = (StateId, u32)>,
    ) -> Vec<(StateId, u32)> {
        let (mut found, mut done): (IndexSet<_, FxBuildHasher>, _) = (starts.collect(), 0);
        while let Some(&(state, at)) = found.get_index(done) {
            let edges = self.moves(state).filter(|_| at != self.idling.accepting);
            let ends = edges.map(|edge| (edge.to, self.along(at, edge).1));
            found.extend(ends.filter(|&(_, next)| next != NO_STATE));
            done += 1;
        }
        found.into_iter().collect()
    }

    /// After one step that reads the label of `state`.
    pub(crate) fn enter(&self, at: u32, state: StateId) -> u32 {
        self.along(at, Move { to: state, duration: 1, cost: 0 }).1
    }

    /// After the best edge from `state` to `next`, or else after one step.
    pub(crate) fn advance(&self, state: StateId, at: u32, next: StateId) -> u32 {
        let edges = self.moves(state).filter(|edge| edge.to == next);
        let best = edges.map(|edge| (self.along(at, edge), edge.duration));
        let best = best.min_by_key(|&((steps, _), duration)| (steps, duration));
        best.map_or_else(|| self.enter(at, next), |((_, at), _)| at)
    }
}
