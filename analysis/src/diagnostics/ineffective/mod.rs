//! `ineffective-constraint`: text that demands less than it seems to.

mod closing_times;
mod deadlines;
mod first_step;

use twtl_syntax::TextRange;

use super::Diagnostic;
use crate::mission::Mission;
use crate::spec::{Spec, Synthesis};
use crate::wording::on_one_line;
pub(super) use closing_times::as_during;
pub(super) use deadlines::as_within;

/// The traps that the text alone shows.
pub(super) fn check(mission: &Mission) -> Vec<Diagnostic> {
    let mut found = Vec::new();
    for (_, expr) in mission.valid_exprs() {
        found.extend(first_step::check(mission, expr));
        found.extend(deadlines::restarted(mission, expr));
        found.extend(deadlines::nothing_to_wait_for(mission, expr));
    }
    found
}

/// Whether [`Mission::plan_warnings`] could find any.
pub(super) fn needs_plan(spec: &Spec) -> bool {
    let formula = spec.formula();
    let is_nested = formula.windows().iter().any(|it| formula.facts(it.body).relaxable);
    is_nested || closing_times::candidates(formula).next().is_some()
}

impl Mission {
    /// The `ineffective-constraint`s that only the best plan for `spec` shows: it meets a part of
    /// the formula in a way that was hardly meant. They should come with that plan.
    pub fn plan_warnings(&self, spec: &Spec, plan: &Synthesis) -> Vec<Diagnostic> {
        // Each takes a pass over the plan or a definition, and a few make the point.
        const MOST: usize = 16;
        let entered = closing_times::entered(self, spec, plan);
        self.presented(entered.chain(deadlines::overrun(self, spec, plan)).take(MOST).collect())
    }
}

/// The source text at `range`, on one short line and in backticks.
fn quoted(mission: &Mission, range: TextRange) -> String {
    format!("`{}`", on_one_line(&mission.text()[range]))
}
