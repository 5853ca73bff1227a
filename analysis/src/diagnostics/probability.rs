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
        .map(move |(_, item)| Diagnostic::new(Code::Undecided, item, message))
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
        error.message += &format!("; most runs are lost in `{}`", task.label);
        let note = format!("{} of all runs are lost here", found.percent(task.lost));
        error = error.with_note(task.range, note);
    }
    let edits = spec.edits_for_requirement(found);
    error.with_fix(found.relaxation().filter(|_| !edits.is_empty()).map(|steps| {
        let title = format!("Make every deadline {} later", spec.clock().steps(steps));
        Fix::suggestion(spec.title_of_edits(&title, &edits), edits)
    }))
}
