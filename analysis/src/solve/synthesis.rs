//! The run of least relaxation, and among those the one that ends first.

use super::Path;
use super::product::{Graph, Product};
use super::search::Goal;
use crate::automata::Deadlines;
use crate::budget::{Budget, Decided, unless_cancelled};
use crate::cache::Weigh;
use crate::formula::{Formula, Lateness, NO_WINDOW};
use crate::model::System;
use crate::words::Finish;

#[derive(Clone, Debug)]
pub(crate) enum Plan {
    Found(Path, Finish),
    /// None as the system is, but one if runs may wait.
    NeedsWaiting,
    None,
}

/// The earliest path that a search finds under `limit`, with what its word really does.
struct Found {
    limit: Lateness,
    path: Path,
    finish: Option<Finish>,
}

impl Weigh for Plan {
    fn bytes(&self) -> usize {
        match self {
            Self::Found(path, finish) => path.bytes() + size_of_val(&finish.spans[..]),
            Self::NeedsWaiting | Self::None => 0,
        }
    }
}

pub(crate) fn plan(formula: &Formula, system: &System, budget: &Budget) -> Decided<Plan> {
    let best = |system| {
        let (product, graph) = Product::new(formula, system, budget);
        Synthesis { product, graph }.best()
    };
    let found = best(system)?;
    debug_assert!(found.as_ref().is_none_or(Found::is_real), "the evaluator disowns the plan");
    if let Some(Found { path, finish: Some(finish), .. }) = found {
        return Ok(Plan::Found(path, finish));
    }
    // Only a hint: that there is no plan stands even if this search gives up.
    let waiting = system.with_waiting();
    let helps = !system.waiting && matches!(unless_cancelled(best(&waiting))?, Ok(Some(_)));
    Ok(if helps { Plan::NeedsWaiting } else { Plan::None })
}

struct Synthesis<'a> {
    product: Product<'a>,
    graph: Graph<'a>,
}

impl Synthesis<'_> {
    fn best(&mut self) -> Decided<Option<Found>> {
        // Every real finish is also a free one, so without a free one there is no plan.
        let Some(bound) = self.lower_bound()? else { return Ok(None) };
        let (least, is_real) = (bound.limit, bound.is_real());
        let formula = self.product.formula;
        // A real run that meets the bound is optimal, provided that there is a plan at all: that
        // some run satisfies φ or φ(∞). This one satisfies φ if it is not late, and φ(∞) if more
        // time cannot hurt.
        if is_real && (least <= 0 || formula.facts(formula.root()).monotone) {
            return Ok(Some(bound));
        }
        // Picking alternatives freely promised more than the run keeps, so count every clock.
        if least <= 0 {
            let exactly =
                |limit| if limit == 0 { Deadlines::WRITTEN } else { Deadlines::LateBeyond(limit) };
            // No run is below the bound, so the earliest that meets it is optimal.
            if let Some(found) = self.probe(exactly(least), least)? {
                return Ok(Some(found));
            }
            // Runs that satisfy φ beat all others. A limit only marks their finishes as late and
            // moves none, so it can be bisected even if φ is not monotone.
            if let Some(found) = self.probe(exactly(0), 0)? {
                return self.tighten(found, least, exactly).map(Some);
            }
        }
        // No run satisfies φ: the bound is above 0, or the search just failed. By definition there
        // is then no plan unless one satisfies φ(∞).
        if self.product.earliest(&self.graph, Deadlines::Removed, Goal::Finish)?.is_none() {
            return Ok(None);
        }
        // That there is a plan was all that the real run at the bound still lacked.
        if is_real {
            return Ok(Some(bound));
        }
        // Each `k` in turn, as φ need not be monotone: the first that a run satisfies is that run's
        // least too. It ends, since a finish without deadlines meets large ones.
        let mut k = least.max(1);
        loop {
            if let Some(found) = self.probe(Deadlines::Relaxed(k), k)? {
                return Ok(Some(found));
            }
            k += 1;
        }
    }

    /// The optimum if alternatives and attempts could be picked freely. No real run does better.
    fn lower_bound(&mut self) -> Decided<Option<Found>> {
        let Some(mut fastest) = self.probe(Deadlines::Free(None), 0)? else { return Ok(None) };
        // No window can be later than the whole run is long.
        fastest.limit = fastest.path.last_step as Lateness;
        let formula = self.product.formula;
        self.tighten(fastest, formula.least_lateness(formula.root()), |limit| {
            Deadlines::Free(Some(limit))
        })
        .map(Some)
    }

    /// Lowers the limit of `best` as far as a search still finds a path, which is not below `least`.
    fn tighten(
        &mut self,
        mut best: Found,
        mut least: Lateness,
        deadlines: impl Fn(Lateness) -> Deadlines,
    ) -> Decided<Found> {
        best.adopt_relaxation();
        if least == NO_WINDOW && best.limit != NO_WINDOW {
            if let Some(found) = self.probe(deadlines(NO_WINDOW), NO_WINDOW)? {
                return Ok(found);
            }
            let formula = self.product.formula;
            least = formula
                .windows()
                .iter()
                .map(|window| formula.least_window_lateness(window))
                .min()
                .unwrap_or(0);
        }
        // The fastest path is often the best already, and one search shows that.
        let mut limit = best.limit.saturating_sub(1);
        while least < best.limit {
            match self.probe(deadlines(limit), limit)? {
                Some(found) => {
                    best = found;
                    best.adopt_relaxation();
                }
                None => least = limit + 1,
            }
            limit = least + (best.limit - least) / 2;
        }
        Ok(best)
    }

    fn probe(&mut self, deadlines: Deadlines, limit: Lateness) -> Decided<Option<Found>> {
        let Some(path) = self.product.earliest(&self.graph, deadlines, Goal::Finish)? else {
            return Ok(None);
        };
        Ok(Some(Found { limit, finish: self.product.finish_of(&self.graph, &path)?, path }))
    }
}

impl Found {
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
