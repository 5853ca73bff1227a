//! What would make an answer surprising. All of it comes before the answers, where it can.

use std::cell::LazyCell;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use twtl_analysis::{Code, Model, ObservedNames, Spec};
use twtl_syntax::trace::Trace;
use twtl_syntax::word::Word;

use crate::project::loading::logs::Log;
use crate::project::{Answer, Content, Error, Finding, Location, Project, Remedy, Source};

impl Project {
    /// For a question about the model's runs: the warnings about its file, then about the specs.
    pub(crate) fn model_warnings(
        &self,
        specs: &[Spec],
        model: &Model,
        source: &Arc<Source>,
    ) -> Vec<Finding> {
        let item = self.mission.model().filter(|_| self.choices.model.is_none());
        let is_allowed = item.is_some_and(|it| self.mission.allows(Code::ModelWarning, it.range));
        let mut found = if is_allowed { Vec::new() } else { of_model_file(source) };
        found.retain(|warning| !self.mission.reads_wall_label(model, warning.place.range));
        let caveats = self.mission.caveats(specs, Some(model), &|_| false);
        found.extend(Finding::all_in(&self.source, caveats));
        let seen = ObservedNames::of_model(model);
        found.extend(specs.iter().flat_map(|spec| mismatches(&seen, spec, source)));
        found
    }

    /// A map that is being drawn can be shown before its start is right. Any other `error` stays one.
    pub(super) fn start_warnings(
        &self,
        error: Error,
        model: &Arc<Source>,
    ) -> Result<Vec<Finding>, Error> {
        let is_about_init = |found: &Finding| {
            Arc::ptr_eq(&found.place.source, model) && !model.model().file().is_broken()
        };
        match (error, self.mission.model()) {
            (Error::Invalid(found), _) if found.iter().all(is_about_init) => Ok(found),
            (Error::NoStart { cause, .. }, Some(item)) => {
                let place = Location::new(&self.source, item.range);
                let message = format!("there is no start: {cause}");
                Ok(vec![Finding::at(place, Code::ModelWarning, message)])
            }
            (error, _) => Err(error),
        }
    }

    /// For a question that needs no model. If there is one, it is read only to settle a doubt, or
    /// to look for a proposition that `is_real` does not vouch for.
    pub(crate) fn spec_warnings(
        &self,
        specs: &[Spec],
        is_real: &dyn Fn(&str) -> bool,
    ) -> Vec<Finding> {
        let mut caveats = self.mission.caveats(specs, None, is_real);
        let has_model = self.choices.model.is_some() || self.mission.model().is_some();
        let has_unknown_name =
            || specs.iter().flat_map(Spec::propositions).any(|name| !is_real(name));
        if has_model
            && (!caveats.is_empty() || has_unknown_name())
            && let Ok((system, _)) = self.system()
        {
            caveats = self.mission.caveats(specs, Some(system.model()), is_real);
        }
        Finding::all_in(&self.source, caveats)
    }

    /// For a question about words. What they name is real, whether or not the model knows it.
    pub(crate) fn spec_warnings_given<'a>(
        &self,
        specs: &[Spec],
        logs: impl Iterator<Item = &'a Log>,
        examples: impl Iterator<Item = &'a Word>,
    ) -> Vec<Finding> {
        let names = LazyCell::new(|| {
            let in_examples = examples.flat_map(|word| word.sets().flatten());
            logs.flat_map(Log::names)
                .chain(in_examples)
                .map(String::as_str)
                .collect::<FxHashSet<_>>()
        });
        self.spec_warnings(specs, &|name| names.contains(name))
    }

    /// What is doubtful about the answer itself.
    pub(crate) fn answer_warnings(&self, answer: &Answer) -> Vec<Finding> {
        let Content::Plan(plan) = &answer.content else { return Vec::new() };
        let shown = plan.warnings.iter().filter(|it| !self.mission.allows(it.code, it.range));
        let traps = answer.spec.iter().flat_map(|spec| self.mission.plan_warnings(spec, plan));
        Finding::all_in(&self.source, shown.cloned().chain(traps).collect())
    }
}

pub(crate) fn of_model_file(source: &Arc<Source>) -> Vec<Finding> {
    let warnings = source.model().file().warnings().iter();
    warnings.map(|warning| Finding::of_problem(source, Code::ModelWarning, warning)).collect()
}

/// What `spec` reads in a way in which `source`, where this was `seen`, never gives it.
pub(crate) fn mismatches(seen: &ObservedNames, spec: &Spec, source: &Arc<Source>) -> Vec<Finding> {
    let place = Location::new(source, Default::default());
    let found = seen.mismatches(spec).into_iter();
    found.map(|it| Finding::at(place.clone(), Code::UnknownProposition, it.message)).collect()
}

pub(crate) fn values_in(log: &Log, spec: &Spec) -> Vec<Finding> {
    let (Log::One(source, _) | Log::File(source, _)) = log;
    let mut seen: ObservedNames = (0..log.len()).map(|index| log.word(index)).collect();
    if log.reading().is_some() {
        seen.mark_as_table();
    }
    mismatches(&seen, spec, source)
}

/// A file with one step on each line was most likely meant as one word.
pub(crate) fn lone_steps(log: &Log) -> Option<Finding> {
    let (Log::File(source, _), traces @ [first, _, ..]) = (log, log.traces()) else { return None };
    let is_lone = |it: &Trace| it.word.len() == 1 && it.label.is_none() && it.name.is_none();
    let message = "each line is judged as a word of its own";
    let finding = Finding::at(Location::new(source, first.range), Code::LikelyMisread, message);
    traces.iter().all(is_lone).then_some(Finding { remedy: Some(Remedy::GiveAsStream), ..finding })
}
