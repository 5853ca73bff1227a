//! From what the searches found, which knows no source text, to answers about a spec.

use serde::Serialize;
use twtl_syntax::mission::TextEdit;
use twtl_syntax::word::Word;

use super::answers::{reported, tau};
use super::{
    Counterexample, Evaluation, Run, Spec, Stop, Synthesis, Verification, plan_explanations,
};
use crate::budget::{Budget, Decided, Undecided, unless_cancelled};
use crate::model::{Model, System};
use crate::solve::{self, CostliestPart, Optimality, Path, Plan, Refuted, Verified};
use crate::wording::{counted, name};
use crate::words::{Evaluator, Finish, Outcome, Steps};

/// The result of a search for the best plan that ran out of budget.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Unproven {
    /// The best run that was found. The evaluator has checked it, but there may be a better one.
    pub best_found: Option<Synthesis>,
    /// It is proven that no run has less relaxation. `None` if no deadline has to take part.
    pub relaxation_bound: Option<i64>,
    /// A clause that names the part of the mission that made the search expensive.
    pub expensive: String,
}

impl Spec {
    /// Like [`Spec::synthesize`], but if the budget runs out it gives what is known by then.
    pub fn synthesize_or_approximate(
        &self,
        system: &System,
        budget: &Budget,
    ) -> Result<Result<Synthesis, Unproven>, Undecided> {
        let spec = self.on_runs();
        let report = |plan: &Plan| synthesis_report(&spec, system, plan, budget);
        let unproven = match solve::plan_or_unproven(spec.formula(), system, budget)? {
            Ok(plan) => return report(&plan).map(Ok),
            Err(unproven) => *unproven,
        };
        // A better run may need no change to the mission.
        let without_fixes = |plan| Synthesis { edits: Vec::new(), warnings: Vec::new(), ..plan };
        let best = unproven.best.map(|best| report(&Plan::Found(best))).transpose()?;
        Ok(Err(Unproven {
            best_found: best.map(without_fixes),
            relaxation_bound: reported(unproven.least_relaxation),
            expensive: spec.explain_costliest(system, unproven.costliest),
        }))
    }

    fn explain_costliest(&self, system: &System, costliest: CostliestPart) -> String {
        match costliest {
            CostliestPart::Orders(part, tasks) => format!(
                "the {tasks} tasks of `{}` can be done in any order, and each one doubles the work",
                self.label(part)
            ),
            CostliestPart::FirstFinish(part) => format!(
                "it matters which alternative or attempt of `{}` finishes first, so every timing has to be tried",
                self.label(part)
            ),
            CostliestPart::Attempts(part) => format!(
                "the task of `{}` is long, and the search has to try each step on which it could begin",
                self.label(part)
            ),
            CostliestPart::Model => format!(
                "no part of the mission stands out, but the model has {}, and the search may go through them once for each task",
                counted(system.model().state_count(), "state")
            ),
        }
    }
}

pub(crate) fn synthesis_report(
    spec: &Spec,
    system: &System,
    plan: &Plan,
    budget: &Budget,
) -> Decided<Synthesis> {
    let (best, reason) = match plan {
        Plan::Found(best) => (Some(best), None),
        Plan::None { infeasibility, finer_cell, .. } => {
            let reason = plan_explanations::reason(spec, system, infeasibility);
            (None, Some(reason + &plan_explanations::finer_cell_clause(*finer_cell)))
        }
    };
    let found = best.map(|best| (&best.path, &best.finish));
    let expiring_holds =
        best.iter().flat_map(|best| best.expiring_holds.iter().map(move |it| (best, it)));
    let windows = spec.windows(found.map_or(&[], |(_, finish)| &finish.spans));
    let word = found.map(|(path, _)| path.word(system.model(), spec.formula()));
    let edits = match (found, &word) {
        // Later deadlines would only make it look fine to wait a hold out.
        _ if best.is_some_and(|best| !best.expiring_holds.is_empty()) => Vec::new(),
        (Some((_, finish)), Some(word)) if finish.relaxation > 0 => {
            edits_for_plan(spec, finish, word, budget)?
        }
        _ => Vec::new(),
    };
    Ok(Synthesis {
        spec: spec.name().to_owned(),
        found: found.is_some(),
        relaxation: found.and_then(|(_, finish)| reported(finish.relaxation)),
        tau: found.map(|_| tau(&windows)),
        end: found.map(|(_, finish)| finish.end),
        run: found.map(|(path, _)| run(path, system.model())),
        word,
        windows,
        travel: best.map(|best| (system.model().travel(best.travel) * 1e6).round() / 1e6),
        travel_optimal: best.map(|best| best.travel_optimality == Optimality::Proven),
        reason,
        warnings: expiring_holds
            .map(|(best, it)| plan_explanations::expiring_hold(spec, system, best, it))
            .collect(),
        waiting_would_help: matches!(plan, Plan::None { waiting_would_help: true, .. }),
        edits,
    })
}

/// Moves just the deadlines that the plan misses, and others only if another alternative would
/// decide otherwise.
fn edits_for_plan(
    spec: &Spec,
    finish: &Finish,
    word: &Word,
    budget: &Budget,
) -> Decided<Vec<TextEdit>> {
    let formula = spec.formula();
    let needed = formula.windows().iter().zip(&finish.spans).map(|(window, span)| {
        span.and_then(|span| Some(span.finish? - span.start))
            .map_or(window.deadline, |taken| taken.max(window.deadline))
    });
    let (needed, steps): (Vec<_>, _) = (needed.collect(), Steps::of(word, formula)?);
    let meter = budget.meter();
    let edits_if_enough = |wanted: &[u64]| -> Decided<_> {
        let Some(deadlines) = spec.shared_deadlines(wanted) else { return Ok(None) };
        let outcome =
            Evaluator::new(formula, &steps, &meter).with_deadlines(|window| deadlines[window])?;
        Ok(matches!(outcome, Outcome::Finished { .. }).then(|| spec.deadline_edits(&deadlines)))
    };
    if let Some(edits) = edits_if_enough(&needed)? {
        return Ok(edits);
    }
    // From φ(k), which is enough, take back each extension that the plan can do without.
    let k = finish.relaxation.unsigned_abs();
    let mut wanted: Vec<_> = formula.windows().iter().map(|window| window.relaxed_by(k)).collect();
    let mut edits = edits_relaxing_all(spec, k);
    for (window, &least) in needed.iter().enumerate() {
        let relaxed = std::mem::replace(&mut wanted[window], least);
        match unless_cancelled(edits_if_enough(&wanted))? {
            Ok(Some(fewer)) => edits = fewer,
            Ok(None) => wanted[window] = relaxed,
            Err(_) => break,
        }
    }
    Ok(edits)
}

pub(super) fn edits_relaxing_all(spec: &Spec, k: u64) -> Vec<TextEdit> {
    let relaxed: Vec<_> =
        spec.formula().windows().iter().map(|window| window.relaxed_by(k)).collect();
    spec.shared_deadlines(&relaxed)
        .map(|deadlines| spec.deadline_edits(&deadlines))
        .unwrap_or_default()
}

pub(crate) fn verification_report(
    spec: &Spec,
    system: &System,
    verified: &Verified,
    budget: &Budget,
) -> Decided<Verification> {
    let (relaxation, counterexample) = match verified {
        Verified::Holds(lateness) => (reported(*lateness), None),
        Verified::Fails(refuted) => {
            (refuted.relaxation, Some(counterexample(spec, system.model(), refuted, budget)?))
        }
    };
    Ok(Verification {
        spec: spec.name().to_owned(),
        holds: counterexample.is_none(),
        relaxable: counterexample.is_none() || relaxation.is_some(),
        relaxation,
        counterexample,
        edits: relaxation
            .filter(|&k| k > 0)
            .map(|k| edits_relaxing_all(spec, k.unsigned_abs()))
            .unwrap_or_default(),
    })
}

fn counterexample(
    spec: &Spec,
    model: &Model,
    refuted: &Refuted,
    budget: &Budget,
) -> Decided<Counterexample> {
    let Refuted { path, dead_end, .. } = refuted;
    let (run, word) = (run(path, model), path.word(model, spec.formula()));
    let evaluation = spec.evaluate(&word, budget)?;
    Ok(Counterexample {
        reason: reason(path, &run, &evaluation),
        run,
        word,
        loop_start: path.loop_start,
        dead_end: *dead_end,
        evaluation,
    })
}

fn reason(path: &Path, run: &Run, evaluation: &Evaluation) -> String {
    match (path.loop_start, &evaluation.violation, run.stops.last()) {
        (Some(step), ..) => {
            format!("it repeats itself from step {step} for ever and never finishes")
        }
        (None, Some(violation), _) => violation.reason.clone(),
        (None, None, last) => {
            let state = last.map(|stop| name(&stop.name)).unwrap_or_default();
            format!(
                "it stops unfinished at step {} in `{state}`, which has no edges",
                path.last_step
            )
        }
    }
}

pub(super) fn run(path: &Path, model: &Model) -> Run {
    let stop = |(step, state)| Stop { step, state, name: model.state_name(state).into_owned() };
    let stops: Vec<_> = path.visits().map(stop).collect();
    let is_in_transit =
        path.loop_start.is_none() && stops.last().is_some_and(|it| it.step < path.last_step);
    let destination = path.stops.get(stops.len()).copied().filter(|_| is_in_transit).map(stop);
    Run { stops, steps: path.last_step + 1, destination }
}
