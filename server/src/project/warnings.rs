//! What would make an answer surprising. All of it comes before the answers, where it can.

use std::collections::BTreeSet;
use std::sync::Arc;

use twtl_analysis::wording::listed;
use twtl_analysis::{Code, Model, Sightings, Spec};
use twtl_syntax::mission::write_name;
use twtl_syntax::trace::Trace;

use super::logs::Log;
use super::{Finding, Place, Project, Remedy, Source};

impl Project {
    pub(super) fn model_warnings(
        &self,
        specs: &[Spec],
        model: &Model,
        source: &Arc<Source>,
    ) -> Vec<Finding> {
        let own = model.file().warnings().iter();
        let mut found: Vec<_> =
            own.map(|it| Finding::of_problem(source, Code::ModelWarning, it)).collect();
        let labels: rustc_hash::FxHashSet<_> = model.propositions().iter().collect();
        let read = specs.iter().flat_map(Spec::propositions);
        let unknown: BTreeSet<_> = read.filter(|name| !labels.contains(name)).collect();
        if !unknown.is_empty() {
            let names = listed(unknown.iter().map(|name| format!("`{}`", write_name(name))), 10);
            let place = Place::new(source, Default::default());
            let message = format!("no state is labelled {names}");
            found.push(Finding::at(place, Code::UnknownProposition, message));
        }
        let seen = Sightings::of_model(model);
        found.extend(specs.iter().flat_map(|spec| mismatches(&seen, spec, source)));
        found
    }
}

/// What `spec` reads in a way in which `source`, where this was `seen`, never gives it.
pub(super) fn mismatches(seen: &Sightings, spec: &Spec, source: &Arc<Source>) -> Vec<Finding> {
    let place = Place::new(source, Default::default());
    let found = seen.mismatches(spec).into_iter();
    found.map(|it| Finding::at(place.clone(), Code::UnknownProposition, it.message)).collect()
}

pub(super) fn values_in(log: &Log, spec: &Spec) -> Vec<Finding> {
    let (Log::One(source, _) | Log::File(source, _)) = log;
    mismatches(&(0..log.len()).map(|index| log.word(index)).collect(), spec, source)
}

/// A file with one step on each line was most likely meant as one word.
pub(super) fn lone_steps(log: &Log) -> Option<Finding> {
    let (Log::File(source, _), traces @ [first, _, ..]) = (log, log.traces()) else { return None };
    let is_lone = |it: &Trace| it.word.len() == 1 && it.label.is_none() && it.name.is_none();
    let message = "each line is judged as a word of its own";
    let finding = Finding::at(Place::new(source, first.range), Code::LikelyMisread, message);
    traces.iter().all(is_lone).then_some(Finding { remedy: Some(Remedy::GiveAsStream), ..finding })
}
