//! `probability-too-low`: a spec against its `require` item.

use twtl_syntax::TextRange;

use super::{Checker, Code, Diagnostic, Fix, Note, Origin, SpecResult, undecided};
use crate::budget::{Decided, unless_cancelled};
use crate::mission::{Definition, Mission};
use crate::model::System;
use crate::probability::{Mdp, Slips};
use crate::spec::{Figures, Probability, Spec};
use crate::wording::name;

/// The budget of [`Probabilities::Quick`], which is spent in a few milliseconds.
const QUICK_STATES: u64 = 10_000;

/// The probabilities that a check works out. They take much longer than plans do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Probabilities {
    /// Those that a `require` item is about.
    Required,
    /// Those too of the other specs, on a model that has chances.
    All,
    /// Of all these, only those that are cached or take a moment. The report says if any is missing.
    Quick,
}

/// A requirement that nothing checks must not look as if it were met.
pub(super) fn without_model(mission: &Mission) -> impl Iterator<Item = Diagnostic> {
    let has_model = mission.syntax().tree().model().is_some();
    let requirements = mission.specs().filter_map(|definition| definition.requirement);
    let message = "this requirement is not checked, because the mission has no `model`";
    requirements
        .filter(move |_| !has_model)
        .map(move |(_, item)| Diagnostic::new(Code::ModelWarning, item, message))
}

impl Checker<'_> {
    /// The only error is a cancellation.
    pub(super) fn check_probability(
        &mut self,
        definition: &Definition,
        spec: &Spec,
        system: &System,
    ) -> Decided<()> {
        let item = definition.requirement.map(|(_, item)| item);
        let is_shown =
            self.probabilities != Probabilities::Required && system.model().file().has_chances();
        if item.is_none() && !is_shown {
            return Ok(());
        }
        let mdp = match Mdp::new(system, Slips::AsStated) {
            Ok(mdp) => mdp,
            Err(fault) => {
                let message = format!("this requirement cannot be checked: {}", fault.message);
                let notes = vec![Note {
                    origin: Origin::Model,
                    range: fault.range,
                    message: fault.message,
                }];
                let error = item.map(|item| Diagnostic {
                    notes,
                    ..Diagnostic::new(Code::ModelError, item, message)
                });
                self.report.diagnostics.extend(error);
                return Ok(());
            }
        };
        let result = |summary| SpecResult { spec: spec.name().into(), summary };
        let required = definition.requirement.map_or(0, |(chance, _)| chance.get().to_bits());
        let (formula, variant) = (spec.formula(), [spec.objective() as u64, required]);
        let figures = match self.cache.known(formula, Some(system), variant, self.budget) {
            Some(known) => known,
            None if self.probabilities == Probabilities::Quick => {
                let found = spec.required_figures(&mdp, &self.budget.capped(QUICK_STATES));
                let Some(whole) = unless_cancelled(found)?.ok().filter(Figures::is_whole) else {
                    self.report.lacks_probabilities = true;
                    self.report.probabilities.push(result("checking…".into()));
                    return Ok(());
                };
                self.cache.get_variant(formula, Some(system), variant, self.budget, || Ok(whole))
            }
            None => self.cache.get_variant(formula, Some(system), variant, self.budget, || {
                spec.required_figures(&mdp, self.budget)
            }),
        };
        let summary = match unless_cancelled(figures)? {
            Ok(figures) => {
                let found = spec.probability_report(&figures, &mdp);
                let missed = item.filter(|_| found.misses_requirement());
                self.report.diagnostics.extend(missed.map(|item| too_low(item, spec, &found)));
                found.percent(found.probability) + if missed.is_some() { ", too low" } else { "" }
            }
            Err(cause) => {
                let question = format!("`{}` is likely enough", name(spec.name()));
                self.report
                    .diagnostics
                    .extend(item.map(|item| undecided(item, &question, cause).as_error()));
                "undecided".into()
            }
        };
        self.report.probabilities.push(result(summary));
        Ok(())
    }
}

fn too_low(item: TextRange, spec: &Spec, found: &Probability) -> Diagnostic {
    let (subject, verdict) = (name(spec.name()), spec.describe_probability(found));
    let mut error = Diagnostic::new(
        Code::ProbabilityTooLow,
        item,
        format!("the chance of `{subject}` is {verdict}"),
    );
    if let Some(task) = found.riskiest_task() {
        error.message += &format!("; the riskiest task is `{}`", task.label);
        let note = format!("{} of all runs are lost here", found.percent(task.lost));
        error = error.with_note(task.range, note);
    }
    let edits = spec.edits_for_requirement(found);
    error.with_fix(found.relaxation().filter(|_| !edits.is_empty()).map(|steps| {
        let title = format!("Make every deadline {} later", spec.clock().steps(steps));
        Fix::suggestion(spec.title_of_edits(&title, &edits), edits)
    }))
}

#[cfg(test)]
mod tests {
    use super::Probabilities;
    use crate::diagnostics::fixture::{check, check_within, inputs};
    use crate::{Budget, Cache, Mission};

    const JOB: &str = "model \"wet.ts\"\nspec job = [A]^[0, 4] * [B]^[0, 2]\n";

    fn assert_says(mission: &str, parts: &[&str]) {
        let shown = check(mission);
        assert!(parts.iter().all(|part| shown.contains(part)), "{shown}");
    }

    #[test]
    fn a_missed_requirement_names_the_riskiest_task_and_the_deadlines_that_would_do() {
        let message = "error[probability-too-low] «require job: 80%»: the chance of `job` is 46.9% \
            under the best policy, but 80% is required; with every deadline 3 steps later it is \
            88.4%; the riskiest task is `[B]^[0, 2]`";
        let fix = "«Make every deadline 3 steps later»: spec job = [A]^[0, 7] * [B]^[0, 5]";
        assert_says(&format!("{JOB}require job: 80%"), &[message, fix, "job -> 46.9%, too low"]);
        assert_says(&format!("{JOB}require job: 100%"), &["no deadline is enough;"]);
    }

    #[test]
    fn each_spec_is_held_to_its_own_requirement_and_policy() {
        let text = "model \"wet.ts\"\nlet go = [A]^[0, 2]\nspec a = go\nspec b = go\n\
            assert c = go\nassert d = H^3 !B\n\
            require a: 0.75\nrequire b: 0.76\nrequire c: 0.75\nrequire d: 80%";
        assert_says(text, &["a -> 75%\nb -> 75%, too low\nc -> 0%, too low\nd -> 87.5%\n"]);
        assert!(!check(text).contains("assert-failed"));
    }

    #[test]
    fn a_requirement_that_is_not_checked_says_so() {
        assert_says(
            "let a = A\nspec s = a\nrequire s: 5%\nrequire s: 6%\nrequire a: 7%\nrequire t: 1",
            &[
                "warning[model-warning] «require s: 5%»",
                "error[duplicate-name] «require s: 6%»",
                "error[unknown-name] «require a: 7%»",
                "error[unknown-name] «t»",
            ],
        );
        let leaky = "model \"leaky.ts\"\nspec s = A\nrequire s: 5%";
        assert_says(leaky, &["error[model-error] «require s: 5%»", "add up to 0.5"]);
        let gave_up = check_within(&format!("{JOB}require job: 5%"), 8);
        assert!(gave_up.contains("error[undecided] «require job: 5%»"), "{gave_up}");
    }

    #[test]
    fn an_editor_can_have_the_plans_first() {
        let (mission, cache) = (Mission::parse(&JOB.replace("4]", "9000]")), Cache::default());
        let inputs = inputs(&mission);
        let stages = [
            Probabilities::Required,
            Probabilities::Quick,
            Probabilities::All,
            Probabilities::Quick,
        ];
        let reports = stages.map(|stage| {
            let report = mission.check_with(&inputs, stage, &cache, &Budget::default()).unwrap();
            (report.results.len(), report.probabilities.len(), report.lacks_probabilities)
        });
        assert_eq!(reports, [(1, 0, false), (1, 1, true), (1, 1, false), (1, 1, false)]);
    }
}
