//! The earliest run that fails a term, or that finishes it, by a plain search in order of time.
//!
//! Of two visits to one state whose terms differ only in clocks, just the one nearer to the goal is
//! kept. That is what makes the cost independent of deadlines.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use twtl_syntax::model::StateId;

use super::Path;
use super::product::{Graph, Product};
use crate::automata::{Deadlines, Term, Terms};
use crate::budget::Decided;
use crate::model::Move;

const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Goal {
    /// A run that finishes, and not late.
    Finish,
    /// A run that fails, finishes late, or stops in a dead end first.
    Failure,
}

#[derive(Clone, Copy)]
struct Visit {
    /// Steps read so far.
    length: u64,
    /// The steps still missing to `state`, if the term ended in transit.
    short_by: u32,
    state: StateId,
    term: Term,
    parent: u32,
    /// The next visit to the same state with a term of the same shape.
    rival: u32,
    superseded: bool,
}

struct Search {
    goal: Goal,
    visits: Vec<Visit>,
    rivals: FxHashMap<(StateId, u32), u32>,
    /// The last visit to each state, which turns most offers down without a look-up.
    latest: Vec<u32>,
    queue: BinaryHeap<Reverse<(u64, u32)>>,
    now: u64,
}

impl Product<'_> {
    pub(super) fn earliest(
        &mut self,
        graph: &Graph,
        deadlines: Deadlines,
        goal: Goal,
    ) -> Decided<Option<Path>> {
        let start = self.start(deadlines)?;
        self.terms.meter.spend(graph.letters.len() / 64)?;
        let mut search = Search {
            goal,
            visits: Vec::new(),
            rivals: FxHashMap::default(),
            latest: vec![NONE; graph.letters.len()],
            queue: BinaryHeap::new(),
            now: 0,
        };
        let path = search.run(self, graph, start)?;
        self.terms.meter.release(search.visits.len());
        Ok(path)
    }
}

impl Search {
    fn run(&mut self, product: &mut Product, graph: &Graph, start: Term) -> Decided<Option<Path>> {
        let mut expand = |search: &mut Self, parent, term, edge: Move| {
            let (steps, term) = product.follow(graph, term, edge)?;
            let (length, short_by, state) =
                (search.now + steps, edge.duration - steps as u32, edge.to);
            let visit =
                Visit { length, short_by, state, term, parent, rival: NONE, superseded: false };
            search.offer(&product.terms, visit)
        };
        graph.entries().try_for_each(|edge| expand(self, NONE, start, edge))?;
        while let Some(Reverse((now, index))) = self.queue.pop() {
            let visit = self.visits[index as usize];
            self.now = now;
            if visit.term.has_ended()
                || self.goal == Goal::Failure && graph.is_dead_end(visit.state)
            {
                return Ok(Some(self.path_to(visit)));
            }
            if !visit.superseded {
                graph
                    .moves(visit.state)
                    .try_for_each(|edge| expand(self, index, visit.term, edge))?;
            }
        }
        Ok(None)
    }

    #[inline]
    fn offer(&mut self, terms: &Terms, mut visit: Visit) -> Decided<()> {
        let useless = match self.goal {
            Goal::Finish => terms.is_doomed(visit.term) || terms.is_surely_late(visit.term),
            Goal::Failure => visit.term == Term::DONE,
        };
        if useless {
            return Ok(());
        }
        let goal = self.goal;
        // A term with more time finishes, in time, on every run on which the covered one does. So it
        // is the better start for a finish; and turned round, every run that makes it fail or late
        // does so to the covered one, which is thus the better start for a failure.
        let as_good =
            |x, y| if goal != Goal::Failure { terms.covers(x, y) } else { terms.covers(y, x) };
        let beats = |rival: &Visit| rival.length <= visit.length && as_good(rival.term, visit.term);
        if self.visits.get(self.latest[visit.state as usize] as usize).is_some_and(beats) {
            return Ok(());
        }
        let first = self.rivals.entry((visit.state, terms.shape(visit.term))).or_insert(NONE);
        let (mut previous, mut index) = (NONE, *first);
        while index != NONE {
            terms.meter.tick()?;
            let rival = self.visits[index as usize];
            if beats(&rival) {
                return Ok(());
            }
            // A rival that is already in the past has done its work, and would only lengthen the list.
            if (rival.length >= visit.length || rival.length <= self.now)
                && as_good(visit.term, rival.term)
            {
                self.visits[index as usize].superseded = rival.length >= visit.length;
                *self
                    .visits
                    .get_mut(previous as usize)
                    .map_or(&mut *first, |before| &mut before.rival) = rival.rival;
            } else {
                previous = index;
            }
            index = rival.rival;
        }
        let index = self.visits.len() as u32;
        visit.rival = std::mem::replace(first, index);
        terms.meter.store();
        self.latest[visit.state as usize] = index;
        self.visits.push(visit);
        self.queue.push(Reverse((visit.length, index)));
        Ok(())
    }

    fn path_to(&self, last: Visit) -> Path {
        let chain =
            std::iter::successors(Some(&last), |visit| self.visits.get(visit.parent as usize));
        let mut stops: Vec<_> = chain
            .map(|visit| (visit.length - 1 + u64::from(visit.short_by), visit.state))
            .collect();
        stops.reverse();
        Path { stops, last_step: last.length - 1, loop_start: None }
    }
}
