//! Whether every run satisfies a formula, and the least relaxation under which it would.

use super::product::{Graph, Product};
use super::search::Goal;
use super::{Path, least_passing};
use crate::automata::Deadlines;
use crate::budget::{Budget, Decided};
use crate::cache::Weigh;
use crate::formula::{Formula, Lateness, NO_WINDOW};
use crate::model::{Move, System};

#[derive(Clone, Debug)]
pub(crate) enum Verified {
    /// With the lateness of the latest run.
    Holds(Lateness),
    Fails(Refuted),
}

#[derive(Clone, Debug)]
pub(crate) struct Refuted {
    pub(crate) path: Path,
    pub(crate) dead_end: bool,
    /// The least under which every run satisfies the formula.
    pub(crate) relaxation: Option<Lateness>,
}

impl Weigh for Verified {
    fn bytes(&self) -> usize {
        match self {
            Self::Holds(_) => 0,
            Self::Fails(refuted) => refuted.path.bytes(),
        }
    }
}

pub(crate) fn verify(formula: &Formula, system: &System, budget: &Budget) -> Decided<Verified> {
    let (product, graph) = Product::new(formula, system, budget.meter());
    let mut verifier =
        Verifier { product, graph, monotone: formula.facts(formula.root()).monotone };
    let Some((path, relaxation)) = verifier.counterexample()? else {
        return verifier.greatest_lateness().map(Verified::Holds);
    };
    path.check_length()?;
    let dead_end = path
        .stops
        .last()
        .is_some_and(|&(step, state)| step == path.last_step && verifier.graph.is_dead_end(state));
    Ok(Verified::Fails(Refuted { path, dead_end, relaxation }))
}

struct Verifier<'a> {
    product: Product<'a>,
    graph: Graph<'a>,
    monotone: bool,
}

impl Verifier<'_> {
    fn failing_run(&mut self, deadlines: Deadlines) -> Decided<Option<Path>> {
        self.product.earliest(&self.graph, deadlines, Goal::Failure)
    }

    fn counterexample(&mut self) -> Decided<Option<(Path, Option<Lateness>)>> {
        let unbounded = self.product.start(Deadlines::Removed)?;
        if let Some(path) = self.product.unfinished(&self.graph, unbounded)? {
            return Ok(self.unrelaxable_counterexample(path)?.map(|path| (path, None)));
        }
        let Some(first) = self.failing_run(Deadlines::WRITTEN)? else { return Ok(None) };
        let (worst, relaxation) = self.least_relaxation(first.clone())?;
        // The whole of the latest run shows best how late it is.
        let shown = self.completed(if self.monotone { worst } else { first.clone() })?;
        Ok(Some((if shown.check_length().is_ok() { shown } else { first }, Some(relaxation))))
    }

    /// `path` never finishes the formula without deadlines. It may still satisfy the written one.
    fn unrelaxable_counterexample(&mut self, path: Path) -> Decided<Option<Path>> {
        if self.monotone && path.loop_start.is_none() {
            return Ok(self.failing_run(Deadlines::Removed)?.or(Some(path)));
        }
        if self.monotone
            || path.loop_start.is_some() && !self.product.loop_satisfies(&self.graph, &path)?
        {
            return Ok(Some(path));
        }
        let both =
            [self.product.start(Deadlines::WRITTEN)?, self.product.start(Deadlines::Removed)?];
        let either = self.product.terms.any(&both);
        match self.product.unfinished(&self.graph, either)? {
            Some(path) => Ok(Some(path)),
            None => self.failing_run(Deadlines::WRITTEN),
        }
    }

    /// Also returns the last failing run that it met. Every run is known to finish without deadlines.
    fn least_relaxation(&mut self, mut failing: Path) -> Decided<(Path, Lateness)> {
        let least = self.needed_by(&failing, 0)?;
        let mut probe = |this: &mut Self, k| {
            let Some(path) = this.failing_run(Deadlines::Relaxed(k))? else { return Ok(None) };
            failing = path;
            this.needed_by(&failing, k).map(Some)
        };
        let k = if self.monotone {
            least_passing(least, |k| probe(self, k))?
        } else {
            let mut k = least;
            while let Some(next) = probe(self, k)? {
                k = next;
            }
            k
        };
        Ok((failing, k))
    }

    /// A lower bound on the next relaxation that could save `path`, which fails under `k`.
    fn needed_by(&mut self, path: &Path, k: Lateness) -> Decided<Lateness> {
        let whole = self.completed(path.clone())?;
        if whole.check_length().is_err() {
            return Ok(k + 1);
        }
        let next = self.product.evaluate(&self.graph, &whole, |evaluator| {
            evaluator.first_not_failing(k.unsigned_abs() + 1)
        })?;
        Ok(next.map_or(k + 1, |next| next as Lateness))
    }

    /// `path`, continued along any edges until it has finished the formula without deadlines.
    fn completed(&mut self, mut path: Path) -> Decided<Path> {
        let (mut term, mut length) = (self.product.start(Deadlines::Removed)?, 0);
        let mut next_stop = 0;
        while !term.has_ended() {
            let edge = match path.stops.get(next_stop) {
                Some(&(step, to)) => Move { to, duration: (step + 1 - length) as u32, cost: 0 },
                None => {
                    let Some(edge) = self.graph.moves(path.stops[next_stop - 1].1).next() else {
                        break;
                    };
                    path.stops.push((length + u64::from(edge.duration) - 1, edge.to));
                    edge
                }
            };
            let steps;
            (steps, term) = self.product.follow(&self.graph, term, edge)?;
            length += steps;
            next_stop += 1;
        }
        path.last_step = path.last_step.max(length - 1);
        Ok(path)
    }

    /// Every run is known to satisfy the formula.
    fn greatest_lateness(&mut self) -> Decided<Lateness> {
        let mut later_than = |limit: Lateness| {
            let Some(path) = self.failing_run(Deadlines::LateBeyond(limit))? else {
                return Ok(None);
            };
            Ok(Some(
                self.product
                    .finish_of(&self.graph, &path)?
                    .map_or(limit + 1, |finish| finish.relaxation),
            ))
        };
        match later_than(NO_WINDOW)? {
            None => Ok(NO_WINDOW),
            Some(least) => least_passing(least, later_than),
        }
    }
}
