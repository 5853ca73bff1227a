//! The run of least relaxation, and among those the one that ends first, for any formula.

use super::zones::{Aim, NO_LIMIT, Planner, Route};
use super::{Path, least_passing, within_budget};
use crate::automata::Deadlines;
use crate::budget::Decided;
use crate::formula::{Lateness, NO_WINDOW};
use crate::words::Finish;

/// The earliest path that a search finds under `limit`, with what its word really does.
struct CandidateRun {
    limit: Lateness,
    path: Path,
    finish: Option<Finish>,
}

pub(super) struct Optimiser<'s, 'a> {
    planner: &'s mut Planner<'a>,
    /// The best run that the evaluator has confirmed.
    incumbent: Option<(Path, Finish)>,
    /// The best route with free choices, and the least limit that it meets.
    free: Option<(Route, Lateness)>,
    /// Free choices promised more than any run keeps.
    pub(super) counts_every_clock: bool,
}

impl<'s, 'a> Optimiser<'s, 'a> {
    pub(super) fn new(planner: &'s mut Planner<'a>) -> Self {
        Self { planner, incumbent: None, free: None, counts_every_clock: false }
    }

    pub(super) fn best(&mut self) -> Decided<Option<(Path, Finish)>> {
        let found = self.optimum()?;
        debug_assert!(
            found.as_ref().is_none_or(CandidateRun::is_real),
            "the evaluator disowns the plan"
        );
        Ok(found.and_then(|found| Some((found.path, found.finish?))))
    }

    /// The best run that is known after [`Optimiser::best`] has given up, which may be along
    /// `guess`. If there is none, a greedy search looks for one. That has a budget of its own.
    pub(super) fn best_known(mut self, guess: Option<Path>) -> Decided<Option<(Path, Finish)>> {
        self.planner.product.terms.meter.refill();
        within_budget(self.evaluate_known(guess))?;
        Ok(self.incumbent)
    }

    fn evaluate_known(&mut self, guess: Option<Path>) -> Decided<()> {
        if let Some(path) = guess {
            self.evaluate(path, NO_LIMIT)?;
        }
        if self.free.is_none()
            && self.incumbent.is_none()
            && let Some(route) = self.planner.free_route(Aim::Any)?
        {
            self.adopt(route)?;
        }
        if let Some((route, limit)) = self.free.take() {
            self.follow(&route, limit)?;
        }
        if self.incumbent.is_none()
            && let Some(route) = self.planner.real_route(Deadlines::Removed, Aim::Any)?
        {
            self.follow(&route, NO_LIMIT)?;
        }
        Ok(())
    }

    fn optimum(&mut self) -> Decided<Option<CandidateRun>> {
        // Every real finish is also a free one, so without a free one there is no plan.
        let Some(bound) = self.lower_bound()? else { return Ok(None) };
        let (least, is_real) = (bound.limit, bound.is_real());
        let formula = self.planner.product.formula;
        // A real run that meets the bound is optimal, provided that there is a plan at all: that
        // some run satisfies φ or φ(∞). This one satisfies φ if it is not late, and φ(∞) if more
        // time cannot hurt.
        if is_real && (least <= 0 || formula.facts(formula.root()).monotone) {
            return Ok(Some(bound));
        }
        self.counts_every_clock = true;
        if least <= 0 {
            // No run is below the bound, so the earliest that meets it is optimal.
            if let Some(found) = self.probe(least)? {
                return Ok(Some(found));
            }
            // Runs that satisfy φ beat all others. A limit only marks their finishes as late and
            // moves none, so it can be bisected even if φ is not monotone.
            if least < 0
                && let Some(found) = self.probe(0)?
            {
                return self.tighten(found).map(Some);
            }
        }
        // No run satisfies φ: the bound is above 0, or the search just failed. By definition there
        // is then no plan unless one satisfies φ(∞).
        if self.planner.real_route(Deadlines::Removed, Aim::Any)?.is_none() {
            return Ok(None);
        }
        // That there is a plan was all that the real run at the bound still lacked.
        if is_real {
            return Ok(Some(bound));
        }
        // Each `k` in turn, as φ need not be monotone: the first that a run satisfies is that run's
        // least too. It ends, since a finish without deadlines meets large ones.
        loop {
            if let Some(found) = self.probe(self.planner.least_lateness)? {
                return Ok(Some(found));
            }
        }
    }

    /// The optimum if alternatives and attempts could be picked freely. No real run does better.
    fn lower_bound(&mut self) -> Decided<Option<CandidateRun>> {
        let Some(first) = self.planner.free_route(Aim::LeastLate)? else { return Ok(None) };
        // A route is the earliest only of the runs that are at most as late as its search allowed.
        let mut allowed = self.planner.least_lateness;
        let mut limit = self.adopt(first)?;
        // That route is often the best already, and one search just below it shows that.
        let mut stride = 1;
        while self.planner.least_lateness < limit {
            let tried = (limit - stride).max(self.planner.least_lateness.midpoint(limit - 1));
            match self.planner.free_route(Aim::Earliest { limit: tried })? {
                Some(route) => {
                    (limit, allowed) = (self.adopt(route)?, tried);
                    stride = NO_LIMIT.min(2 * stride);
                }
                None => self.planner.least_lateness = tried + 1,
            }
        }
        let is_earliest = |(route, limit): &mut (Route, Lateness)| {
            *limit <= allowed && self.planner.end(route, *limit) == Some(route.least_end)
        };
        let route = match self.free.take_if(is_earliest) {
            Some((route, _)) => Some(route),
            None => self.planner.free_route(Aim::Earliest { limit })?,
        };
        route.map(|route| self.follow(&route, limit)).transpose()
    }

    /// Keeps `route` as the best free one, and gives the least limit that it meets.
    fn adopt(&mut self, route: Route) -> Decided<Lateness> {
        let limit = least_passing(self.planner.least_lateness, |limit| {
            self.planner.product.terms.meter.spend(route.len())?;
            Ok(self.planner.end(&route, limit).is_none().then_some(limit + 1))
        })?;
        self.free = Some((route, limit));
        Ok(limit)
    }

    /// Lowers the limit of `best`, which is 0 or less, as far as a search still finds a path.
    fn tighten(&mut self, mut best: CandidateRun) -> Decided<CandidateRun> {
        best.adopt_relaxation();
        // The fastest path is often the best already, and one search shows that.
        let mut limit = best.limit.saturating_sub(1);
        while self.planner.least_lateness < best.limit {
            if let Some(found) = self.probe(limit)? {
                best = found;
                best.adopt_relaxation();
            }
            let least = self.planner.least_lateness;
            limit = least + (best.limit - least) / 2;
        }
        Ok(best)
    }

    /// The earliest real run that is at most `limit` late. Above 0, no lower limit may be met.
    fn probe(&mut self, limit: Lateness) -> Decided<Option<CandidateRun>> {
        let route = self.planner.real_route(Deadlines::at_most(limit), Aim::Earliest { limit })?;
        if route.is_none() {
            let formula = self.planner.product.formula;
            let windows = formula.windows().iter().map(|it| formula.least_window_lateness(it));
            let next = if limit == NO_WINDOW { windows.min().unwrap_or(0) } else { limit + 1 };
            self.planner.least_lateness = self.planner.least_lateness.max(next);
        }
        route.map(|route| self.follow(&route, limit)).transpose()
    }

    fn follow(&mut self, route: &Route, limit: Lateness) -> Decided<CandidateRun> {
        let path = self.planner.path(route, limit)?;
        self.evaluate(path, limit)
    }

    fn evaluate(&mut self, path: Path, limit: Lateness) -> Decided<CandidateRun> {
        let finish = self.planner.product.finish_of(self.planner.graph, &path)?;
        let rank = |finish: &Finish| (finish.relaxation, finish.end);
        if let Some(finish) = &finish
            && self.incumbent.as_ref().is_none_or(|(_, best)| rank(finish) < rank(best))
        {
            let begun = path.stops.partition_point(|&(step, _)| step < finish.end);
            let stops = path.stops[..=begun].to_vec();
            self.incumbent = Some((Path { stops, last_step: finish.end, ..path }, finish.clone()));
        }
        Ok(CandidateRun { limit, finish, path })
    }
}

impl CandidateRun {
    fn real_relaxation(&self) -> Option<Lateness> {
        self.finish
            .as_ref()
            .filter(|finish| finish.end == self.path.last_step)
            .map(|finish| finish.relaxation)
    }

    /// A path that meets a lower limit too is the earliest under that one as well.
    fn adopt_relaxation(&mut self) {
        self.limit =
            self.real_relaxation().map_or(self.limit, |relaxation| relaxation.min(self.limit));
    }

    fn is_real(&self) -> bool {
        self.real_relaxation() == Some(self.limit)
    }
}
