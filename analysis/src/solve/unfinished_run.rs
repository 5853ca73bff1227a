//! A run that never finishes a term: it fails, stops in a dead end or loops.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use twtl_syntax::model::StateId;

use super::Path;
use super::product::{Graph, Product};
use super::search::Goal;
use super::zones::{Aim, Planner};
use crate::automata::{Deadlines, Term, Terms};
use crate::budget::Decided;
use crate::model::Move;
use crate::packed_lists::Lists;

/// A state of the product, and the step on which the run is in it.
#[derive(Clone, Copy)]
struct Stop {
    step: u64,
    state: StateId,
    term: Term,
}

/// Marks a product state from which every run finishes.
const SAFE: u64 = u64::MAX;

impl Product<'_> {
    /// Depth first, but it looks at all of a state's edges before it follows one, so that a near
    /// loop or failure is not passed over.
    pub(super) fn unfinished(&mut self, graph: &Graph, start: Term) -> Decided<Option<Path>> {
        let mut on_path_at: FxHashMap<(StateId, Term), u64> = FxHashMap::default();
        let mut path: Vec<Stop> = Vec::new();
        // Each with the length of the path that leads to it.
        let mut pending: Vec<(usize, Stop)> = Vec::new();
        let mut edges: Vec<Move> = graph.entries().collect();
        loop {
            let (length, term) = path.last().map_or((0, start), |stop| (stop.step + 1, stop.term));
            let first_new = pending.len();
            for edge in edges.drain(..) {
                let (steps, term) = self.follow(graph, term, edge)?;
                let stop =
                    Stop { step: length + u64::from(edge.duration) - 1, state: edge.to, term };
                let ending = match on_path_at.get(&(stop.state, term)) {
                    _ if term.has_finished() => continue,
                    Some(&SAFE) => continue,
                    Some(&step) => Some((stop.step - 1, Some(step))),
                    None => (term == Term::FAILED || graph.is_dead_end(stop.state))
                        .then_some((length + steps - 1, None)),
                };
                if let Some((last_step, loop_start)) = ending {
                    let stops =
                        path.iter().chain([&stop]).map(|stop| (stop.step, stop.state)).collect();
                    return Ok(Some(Path { stops, last_step, loop_start }));
                }
                self.terms.meter.spend(2)?;
                pending.push((path.len(), stop));
            }
            pending[first_new..].reverse();
            loop {
                let Some((depth, stop)) = pending.pop() else {
                    self.terms.meter.release(on_path_at.len());
                    return Ok(None);
                };
                on_path_at.extend(path.drain(depth..).map(|left| ((left.state, left.term), SAFE)));
                if let Entry::Vacant(unseen) = on_path_at.entry((stop.state, stop.term)) {
                    self.terms.meter.store();
                    unseen.insert(stop.step);
                    path.push(stop);
                    edges.extend(graph.moves(stop.state));
                    break;
                }
            }
        }
    }

    /// Whether the endless run `lasso` satisfies the formula as written.
    pub(super) fn loop_satisfies(&mut self, graph: &Graph, lasso: &Path) -> Decided<bool> {
        let stops = &lasso.stops;
        let back_to = stops.iter().position(|stop| Some(stop.0) == lasso.loop_start).unwrap_or(0);
        let moves = (1..stops.len()).map(|next| {
            let to = if next + 1 == stops.len() { back_to } else { next } as StateId;
            let duration = (stops[next].0 - stops[next - 1].0) as u32;
            (next as StateId - 1, Move { to, duration, cost: 0 })
        });
        let moves = Lists::new(stops.len(), &moves.collect::<Vec<_>>());
        let letters = stops.iter().map(|&(_, state)| graph.letters[state as usize]).collect();
        let only_run = Graph { moves: &moves, letters, initial: vec![0], waiting: false };
        let mut terms = Terms::new(self.formula, self.terms.meter.clone());
        terms.alphabet = self.terms.alphabet.clone();
        let mut planner = Planner::new(Product::with_terms(self.formula, terms), &only_run)?;
        // The first search has no relaxable deadlines, and nearly always settles it.
        Ok(planner.free_route(Aim::Any)?.is_some()
            && self.earliest(&only_run, Deadlines::WRITTEN, Goal::Finish)?.is_some())
    }
}
