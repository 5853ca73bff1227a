//! `deadline-missed` and `assert-failed`: a spec on its model.

use twtl_syntax::mission::DefinitionKind;

use super::{Checker, Code, Diagnostic, Fix, SpecResult, expiring_holds, ineffective, no_plan};
use crate::budget::Decided;
use crate::formula::NO_WINDOW;
use crate::mission::{Definition, Mission};
use crate::model::{Model, System};
use crate::solve::{self, Plan, Verified};
use crate::spec::{self, Run, Spec, Synthesis};
use crate::wording::{listed, name};

impl Checker<'_> {
    /// Says whether there was a model to ask.
    pub(super) fn check_on_model(&mut self, definition: &Definition, spec: &Spec) -> Decided<bool> {
        // An undeclared proposition is an error already, and the likely cause of whatever follows.
        let Some(system) = self
            .system
            .clone()
            .filter(|_| spec.propositions().iter().all(|used| self.mission.declares(used)))
            .filter(|_| spec.signals().all(|used| self.mission.declares(used)))
        else {
            return Ok(false);
        };
        self.check_probability(definition, spec, &system)?;
        let summary = match definition.kind {
            // Its requirement says how many runs may fail.
            DefinitionKind::Assert if definition.requirement.is_some() => return Ok(true),
            DefinitionKind::Assert => self.check_assert(definition, spec, &system),
            _ => self.check_plan(definition, spec, &system),
        };
        let shown = summary.clone().unwrap_or_else(|_| "undecided".to_owned());
        self.report.results.push(SpecResult { spec: spec.name().to_owned(), summary: shown });
        summary.map(|_| true)
    }

    fn check_plan(
        &mut self,
        definition: &Definition,
        spec: &Spec,
        system: &System,
    ) -> Decided<String> {
        let plan = self.cache.get(spec.formula(), Some(system), self.budget, || {
            solve::plan(spec.formula(), system, self.budget)
        })?;
        let found = match &*plan {
            Plan::Found(found) => found,
            Plan::None { infeasibility, waiting_would_help, finer_cell } => {
                let subject = (definition, spec);
                let mut error = no_plan::check(
                    self.mission,
                    subject,
                    system,
                    infeasibility,
                    *waiting_would_help,
                );
                error.message += &spec::finer_cell_clause(*finer_cell);
                self.add(error);
                return Ok("no plan".to_owned());
            }
        };
        for expiring in &found.expiring_holds {
            let warning = spec::expiring_hold(spec, system, found, expiring);
            self.add(warning.with_fix(expiring_holds::rewrite(self.mission, spec, expiring)));
        }
        let finish = &found.finish;
        if finish.relaxation > 0 || ineffective::needs_plan(spec) {
            let synthesis = spec::synthesis_report(spec, system, &plan, self.budget)?;
            self.report.diagnostics.extend(self.mission.plan_warnings(spec, &synthesis));
            if finish.relaxation > 0 {
                let missed = deadlines_missed(self.mission, definition, spec, synthesis);
                self.report.diagnostics.extend(missed);
            }
        }
        Ok(match finish.relaxation {
            NO_WINDOW => format!("plan: ends at {}", spec.clock().step(finish.end)),
            relaxation => format!("plan: {}", spec.clock().slack(relaxation)),
        })
    }

    fn check_assert(
        &mut self,
        definition: &Definition,
        spec: &Spec,
        system: &System,
    ) -> Decided<String> {
        let verified = self.cache.get(spec.formula(), Some(system), self.budget, || {
            solve::verify(spec.formula(), system, self.budget)
        })?;
        let verification = spec::verification_report(spec, system, &verified, self.budget)?;
        let Some(counterexample) = verification.counterexample else {
            return Ok(match *verified {
                Verified::Holds(lateness) if lateness != NO_WINDOW => {
                    format!("holds: {}", spec.clock().slack(lateness))
                }
                _ => "holds".to_owned(),
            });
        };
        let remedy = match verification.relaxation {
            Some(k) => format!(
                "; it holds if every deadline is {} later",
                spec.clock().steps(k.unsigned_abs())
            ),
            None => String::new(),
        };
        let (run, reason) = (route(&counterexample.run, system.model()), &counterexample.reason);
        let message = format!("`{}` fails on the run {run}: {reason}{remedy}", name(spec.name()));
        let fix = verification.relaxation.filter(|_| !verification.edits.is_empty());
        let title =
            |k| spec.title_of_edits(&format!("Relax every deadline by {k}"), &verification.edits);
        let fix = fix.map(|k| Fix::suggestion(title(k), &verification.edits[..]));
        self.add(Diagnostic::new(Code::AssertFailed, definition.name_range, message).with_fix(fix));
        Ok(verification
            .relaxation
            .map_or("fails".to_owned(), |k| format!("fails: {}", spec.clock().slack(k))))
    }
}

/// One for each late window. The fix is about them all, so only the latest carries it.
fn deadlines_missed(
    mission: &Mission,
    definition: &Definition,
    spec: &Spec,
    plan: Synthesis,
) -> Vec<Diagnostic> {
    let late = spec.clock().slack(plan.relaxation.unwrap_or_default());
    let verdict = format!("the best plan for `{}` is {late}", name(spec.name()));
    let mut windows: Vec<_> = plan.windows.iter().zip(spec.formula().windows()).collect();
    windows.sort_by_key(|(report, _)| std::cmp::Reverse(report.lateness()));
    let missed = windows.into_iter().filter_map(|(report, window)| {
        let (label, due, end) = (&report.label, report.start? + report.deadline, report.finish?);
        let [due_at, end_at] = [due, end].map(|step| spec.clock().step(step));
        let message = format!("{verdict}: `{label}` is due at {due_at} and finishes at {end_at}");
        let range = spec.place_of(window.node).in_spec;
        (end > due).then(|| Diagnostic::new(Code::DeadlineMissed, range, message))
    });
    let mut missed: Vec<_> = missed.collect();
    if missed.is_empty() {
        missed.push(Diagnostic::new(Code::DeadlineMissed, definition.name_range, verdict));
    }
    let moves = plan.edits.iter().map(|it| format!("{} → {}", &mission.text()[it.range], it.text));
    let title = format!("Apply the plan's deadlines: {}", listed(moves, 3));
    let title = spec.title_of_edits(&title, &plan.edits);
    missed[0].fix = (!plan.edits.is_empty()).then(|| Fix::suggestion(title, plan.edits));
    missed
}

/// The states of a run, with repeats counted and the middle left out if it is long.
fn route(run: &Run, model: &Model) -> String {
    const ENDS: usize = 4;
    let stays = run.stops.chunk_by(|a, b| a.state == b.state);
    let mut parts: Vec<_> = stays
        .map(|stay| {
            model.place_name(stay[0].state)
                + &if stay.len() > 1 { format!(" ×{}", stay.len()) } else { String::new() }
        })
        .collect();
    if run.stops.last().is_some_and(|stop| stop.step + 1 < run.steps) {
        parts.push("(in transit)".to_owned());
    }
    if parts.len() > 2 * ENDS + 1 {
        parts.splice(ENDS..parts.len() - ENDS, ["…".to_owned()]);
    }
    parts.join(" → ")
}

#[cfg(test)]
mod tests {
    use crate::diagnostics::fixture::check;

    #[test]
    fn a_late_plan_points_at_each_late_window() {
        insta::assert_snapshot!(check(
            "model \"m.ts\"\nlet fetch = [H^1 B]^[0, 1]\nspec late = [H^1 A]^[0, 2] * fetch\nspec fine = [H^1 A]^[0, 5]"
        ), @"
        warning[deadline-missed] «[H^1 A]^[0, 2]»: the best plan for `late` is 2 steps late: `[H^1 A]^[0, 2]` is due at step 2 and finishes at step 3
        warning[deadline-missed] «fetch»: the best plan for `late` is 2 steps late: `fetch` is due at step 5 and finishes at step 7
          suggestion «Apply the plan's deadlines: 1 → 3, 2 → 3»: let fetch = [H^1 B]^[0, 3] / spec late = [H^1 A]^[0, 3] * fetch
        late -> plan: 2 steps late
        fine -> plan: 2 steps of slack
        ");
    }

    #[test]
    fn its_fix_moves_only_what_is_late_and_keeps_the_unit() {
        let found = check(
            "model \"m.ts\"\nstep 30 s\nlet Limit = 2 min\nspec s = [A]^[0, 5 min] * [B]^[0, 5 min] within Limit",
        );
        assert!(found.contains("deadlines: 2 min → 2.5 min»: let Limit = 2.5 min\n"), "{found}");
    }

    #[test]
    fn an_assert_fails_with_its_counterexample() {
        insta::assert_snapshot!(check(
            "model \"m.ts\"\nassert late = [A]^[0, 1]\nassert never = [B]^[0, 9]\nassert safe = H^5 !B\nassert fine = H^4 !B"
        ), @"
        error[assert-failed] «late»: `late` fails on the run home → a: `[A]^[0, 1]` starts at step 0 and has not finished by step 1; it holds if every deadline is 1 step later
          suggestion «Relax every deadline by 1»: assert late = [A]^[0, 2]
        error[assert-failed] «never»: `never` fails on the run home → a: it repeats itself from step 2 for ever and never finishes
        error[assert-failed] «safe»: `safe` fails on the run home → a → b: `H^5 !B` breaks at step 5, after 5 of its 6 steps
        late -> fails: 1 step late
        never -> fails
        safe -> fails
        fine -> holds
        ");
    }
}
