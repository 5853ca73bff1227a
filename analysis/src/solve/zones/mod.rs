//! The search for a run that finishes a formula, for any formula and any model.
//!
//! A search by terms would visit a state again for each value of each clock. This one reads the
//! terms as a timed automaton (`automaton`), and keeps all the values that waiting can give the
//! clocks as one zone (`zone`, `successors`). It crosses open floor in one move (`roadmap`). It is
//! A* (`search`), led by the shortest tour of the sites that are left, and it drops a run as soon
//! as no tour meets its deadlines (`heuristic`). Zones and legs lose no run, and the heuristic is a
//! lower bound, so the result is exact.

mod automaton;
mod heuristic;
mod queue;
mod roadmap;
mod route;
mod search;
mod successors;
mod tours;
mod visits;
mod zone;

use super::product::{Graph, Product};
use crate::automata::{Deadlines, Term};
use crate::budget::Decided;
use crate::formula::Lateness;
use automaton::{ANY_RELAXATION, Automaton};
use heuristic::Heuristic;
use roadmap::Roadmap;
pub(super) use route::Route;
use search::Search;
use tours::Measure;

/// A limit on lateness that every run meets.
pub(super) const NO_LIMIT: Lateness = 1 << 58;

/// Which of the runs that finish is wanted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Aim {
    /// Whichever is found soonest.
    Any,
    /// The earliest of the least late, if each window could have the waits placed to suit it alone.
    /// That gives [`Planner::least_lateness`], and most often a run that meets it.
    LeastLate,
    /// Of those that are at most `limit` late.
    Earliest { limit: Lateness },
    /// One of least travel among those that also finish by step `end`.
    Cheapest { limit: Lateness, end: u64 },
}

/// Keeps what one search has learned of the formula and the map for the next.
pub(super) struct Planner<'a> {
    pub(super) product: Product<'a>,
    pub(super) graph: &'a Graph<'a>,
    /// No run is less late than this.
    pub(super) least_lateness: Lateness,
    /// The mission with free choices, and any relaxation.
    free: Term,
    automaton: Automaton,
    heuristic: Heuristic,
    roadmap: Roadmap<'a>,
    /// By state, the travel of staying there for a step. `None` if a run cannot.
    waiting_costs: Vec<Option<u64>>,
}

impl Aim {
    #[inline]
    fn limit(self) -> Option<Lateness> {
        match self {
            Self::Any | Self::LeastLate => None,
            Self::Earliest { limit } | Self::Cheapest { limit, .. } => Some(limit),
        }
    }

    #[inline]
    fn measure(self) -> Measure {
        if let Self::Cheapest { .. } = self { Measure::Travel } else { Measure::Steps }
    }
}

impl<'a> Planner<'a> {
    pub(super) fn new(mut product: Product<'a>, graph: &'a Graph<'a>) -> Decided<Self> {
        let free = product.start(Deadlines::Free(Some(ANY_RELAXATION)))?;
        let (formula, terms) = (product.formula, &product.terms);
        let conditions = formula.outer_conditions();
        let allows = |set| conditions.iter().all(|&condition| formula.holds(condition, set));
        let allows: Vec<_> = terms.alphabet.sets().map(allows).collect();
        let heuristic = Heuristic::new(terms, free, graph, &allows);
        let roadmap = Roadmap::new(graph, &allows, heuristic.stages(), terms.meter.clone());
        let staying = |state| graph.cheapest(state, state, 1).map(|cost| cost as u64);
        Ok(Self {
            least_lateness: formula.least_lateness(formula.root()),
            waiting_costs: (0..graph.letters.len() as u32).map(staying).collect(),
            automaton: Automaton::default(),
            product,
            graph,
            free,
            heuristic,
            roadmap,
        })
    }

    /// A route on which the search picks alternatives and attempts freely. Every real finish is
    /// among these, so they give lower bounds.
    pub(super) fn free_route(&mut self, aim: Aim) -> Decided<Option<Route>> {
        if aim == Aim::LeastLate {
            let terms = &self.product.terms;
            let by_map = self.heuristic.least_lateness(terms, self.free, &self.graph.initial)?;
            self.least_lateness = self.least_lateness.max(by_map);
        }
        self.route_from(self.free, aim)
    }

    /// A route that finishes the formula under `deadlines`, and not late. Those stand for the limit
    /// of `aim`.
    pub(super) fn real_route(&mut self, deadlines: Deadlines, aim: Aim) -> Decided<Option<Route>> {
        let term = self.product.start(deadlines)?;
        self.route_from(term, aim)
    }

    fn route_from(&mut self, term: Term, aim: Aim) -> Decided<Option<Route>> {
        if self.product.terms.is_doomed(term) {
            return Ok(None);
        }
        let start = self.automaton.start(&mut self.product.terms, term)?;
        Search::new(self, aim).run(start)
    }
}
