//! `ineffective-constraint`: text that demands less than it seems to.

mod closing_times;
mod deadlines;
mod first_step;
mod joint_ban;

use twtl_syntax::TextRange;
use twtl_syntax::word::Word;

use super::Diagnostic;
use crate::mission::Mission;
use crate::spec::{Evaluation, Spec, Synthesis};
use crate::wording::on_one_line;
use crate::words::Verdict;
use closing_times::FinishedRun;
pub(super) use closing_times::as_during;
pub(super) use deadlines::as_within;
pub(super) use joint_ban::check as joint_bans;

/// Each takes a pass over the run or a definition, and a few make the point.
const MOST_ON_A_RUN: usize = 16;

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
        let run = plan.word.as_ref().zip(plan.end).map(|(word, end)| FinishedRun {
            subject: "the best plan",
            word,
            windows: &plan.windows,
            end,
        });
        let entered = run.into_iter().flat_map(|run| closing_times::entered(self, spec, run));
        self.presented(
            entered.chain(deadlines::overrun(self, spec, plan)).take(MOST_ON_A_RUN).collect(),
        )
    }

    /// The same for a recorded `word` that satisfies `spec`, though it enters a closed place.
    pub fn run_warnings(&self, spec: &Spec, word: &Word, judged: &Evaluation) -> Vec<Diagnostic> {
        let Some(end) = judged.end.filter(|_| judged.verdict == Verdict::Satisfied) else {
            return Vec::new();
        };
        let run = FinishedRun { subject: "this log", word, windows: &judged.windows, end };
        self.presented(closing_times::entered(self, spec, run).take(MOST_ON_A_RUN).collect())
    }
}

/// The source text at `range`, on one short line and in backticks.
fn quoted(mission: &Mission, range: TextRange) -> String {
    format!("`{}`", on_one_line(&mission.text()[range]))
}
