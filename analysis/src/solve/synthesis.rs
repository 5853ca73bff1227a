//! The run of least relaxation, and among those the one that ends first, for any formula.

use super::Path;
use super::product::{Graph, Product};
use super::search::Goal;
use crate::automata::Deadlines;
use crate::budget::Decided;
use crate::formula::{Lateness, NO_WINDOW};
use crate::words::Finish;

/// The earliest path that a search finds under `limit`, with what its word really does.
struct Found {
    limit: Lateness,
    path: Path,
    finish: Option<Finish>,
}

pub(super) fn best(product: &mut Product, graph: &Graph) -> Decided<Option<(Path, Finish)>> {
    let found = Synthesis { product, graph }.best()?;
    debug_assert!(found.as_ref().is_none_or(Found::is_real), "the evaluator disowns the plan");
    Ok(found.and_then(|found| Some((found.path, found.finish?))))
}

struct Synthesis<'s, 'a> {
    product: &'s mut Product<'a>,
    graph: &'s Graph<'s>,
}

impl Synthesis<'_, '_> {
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
            // No run is below the bound, so the earliest that meets it is optimal.
            if let Some(found) = self.probe(Deadlines::at_most(least), least)? {
                return Ok(Some(found));
            }
            // Runs that satisfy φ beat all others. A limit only marks their finishes as late and
            // moves none, so it can be bisected even if φ is not monotone.
            if let Some(found) = self.probe(Deadlines::at_most(0), 0)? {
                return self.tighten(found, least, Deadlines::at_most).map(Some);
            }
        }
        // No run satisfies φ: the bound is above 0, or the search just failed. By definition there
        // is then no plan unless one satisfies φ(∞).
        if self.product.earliest(self.graph, Deadlines::Removed, Goal::Finish)?.is_none() {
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
        let Some(path) = self.product.earliest(self.graph, deadlines, Goal::Finish)? else {
            return Ok(None);
        };
        Ok(Some(Found { limit, finish: self.product.finish_of(self.graph, &path)?, path }))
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
