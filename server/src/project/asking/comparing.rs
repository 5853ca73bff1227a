//! Pairs the specs of two missions, and compares each pair.

use std::sync::Arc;

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};
use twtl_analysis::{Code, Definition, Difference, Relation, Spec, Undecided};
use twtl_syntax::mission::tree::DefinitionKind;

use super::question::Asking;
use crate::project::{Content, Error, Finding, Location, Project};

/// How a spec of the second mission stands to its counterpart in the first.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Change {
    /// Of the first mission, unless the spec was added.
    pub first: Option<Spec>,
    /// Of the second mission, unless the spec was removed.
    pub second: Option<Spec>,
    /// The name of the second mission's file, unless it is a formula.
    pub file: Option<String>,
    /// What was found, if both have the spec.
    pub difference: Option<Result<Difference, Undecided>>,
}

impl Change {
    /// The error is why it is not known.
    pub fn relation(&self) -> Result<Relation, Undecided> {
        match &self.difference {
            Some(found) => found.as_ref().map(|found| found.relation).map_err(|cause| *cause),
            None if self.first.is_none() => Ok(Relation::Added),
            None => Ok(Relation::Removed),
        }
    }

    /// The difference, if there is one to know and it is known.
    pub fn found(&self) -> Option<&Difference> {
        self.difference.as_ref()?.as_ref().ok()
    }

    pub(crate) fn undecided(&self) -> Option<Undecided> {
        self.relation().err().or_else(|| self.found()?.same_finish.err())
    }
}

impl Serialize for Change {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (mut row, found) = (serializer.serialize_map(None)?, self.found());
        let same_finish = match self.difference {
            Some(_) => found.and_then(|found| found.same_finish.ok()),
            None => Some(false),
        };
        row.serialize_entry("spec", &self.second.as_ref().or(self.first.as_ref()).map(Spec::name))?;
        row.serialize_entry("against", &self.first.as_ref().map(Spec::name))?;
        row.serialize_entry("file", &self.file)?;
        row.serialize_entry("relation", self.relation().map_or("undecided", Relation::as_str))?;
        row.serialize_entry("same_finish", &same_finish)?;
        row.serialize_entry("only_first", &found.and_then(|it| it.only_first.as_ref()))?;
        row.serialize_entry("only_second", &found.and_then(|it| it.only_second.as_ref()))?;
        if let Some(cause) = self.undecided() {
            row.serialize_entry("undecided", &cause.to_string())?;
        }
        row.end()
    }
}

type Pairing<'a> = [Option<&'a Definition>; 2];

impl Asking<'_> {
    pub(crate) fn compare(&mut self, second: &Project) -> Result<(), Error> {
        let first = self.project;
        first.refuse_errors()?;
        second.refuse_errors()?;
        let mut numbers = first.choices.numbers.iter().chain(&second.choices.numbers);
        let is_known = |name| first.mission.takes_number(name) || second.mission.takes_number(name);
        if let Some(set) = numbers.find(|set| !is_known(set.name())) {
            return Err(Error::UnknownNumber(set.name().into()));
        }
        let mut pairs = Vec::new();
        for [old, new] in pairings(first, second)? {
            let broken = |it: &Definition| Error::BrokenSpec(it.name.clone());
            let after =
                new.map(|it| second.mission.spec(it).ok_or_else(|| broken(it))).transpose()?;
            let before = old.and_then(|it| first.mission.spec(it));
            if let (Some(old), None) = (old, &before) {
                if new.is_some_and(|new| new.name != old.name) {
                    return Err(broken(old));
                }
                let message = format!("{}, so it has no meaning to compare with", broken(old));
                let place = Location::new(&first.source, old.name_range);
                self.warn([Finding::at(place, Code::LikelyMisread, message)]);
            }
            if let (Some(before), Some((after, new))) = (&before, after.as_ref().zip(new)) {
                self.warn(other_step(before, after, Location::new(&second.source, new.name_range)));
            }
            pairs.push((before, after));
        }
        let after: Vec<_> = pairs.iter().filter_map(|(_, after)| after.clone()).collect();
        self.warn(second.spec_warnings(&after, &|_| true));
        // A doubt about an earlier version is nothing that anyone can mend.
        if first.source.is_formula() || Arc::ptr_eq(&first.source, &second.source) {
            let before: Vec<_> = pairs.iter().filter_map(|(before, _)| before.clone()).collect();
            self.warn(first.spec_warnings(&before, &|_| true));
        }
        let file = (!second.source.is_formula()).then(|| second.source.name.clone());
        for (first, second) in pairs {
            let Some(subject) = second.clone().or_else(|| first.clone()) else { continue };
            let both = first.as_ref().zip(second.as_ref());
            let difference = both.map(|(first, second)| first.compare(second, self.budget));
            let change = Change { first, second, file: file.clone(), difference };
            self.answer(&subject, Ok(Content::Change(change.into())));
        }
        Ok(())
    }
}

/// In the order of the second mission, and then those that only the first has.
fn pairings<'a>(first: &'a Project, second: &'a Project) -> Result<Vec<Pairing<'a>>, Error> {
    let chosen = |project: &'a Project| {
        project.choices.spec.as_deref().or(project.source.is_formula().then_some("main"))
    };
    let unknown = |project: &Project, name: &str| Error::UnknownSpec {
        name: name.into(),
        known: project.mission.specs().map(|spec| spec.name.clone()).collect(),
    };
    let needed = |project: &'a Project, name| {
        project.mission.definition(name).map(Some).ok_or_else(|| unknown(project, name))
    };
    match (chosen(first), chosen(second)) {
        (Some(old), Some(new)) if old != new => {
            Ok(vec![[needed(first, old)?, needed(second, new)?]])
        }
        (Some(name), _) | (_, Some(name)) => {
            match [first, second].map(|it| it.mission.definition(name)) {
                [None, None] => Err(unknown(second, name)),
                pairing => Ok(vec![pairing]),
            }
        }
        (None, None) => {
            let spec_of = |project: &'a Project, other: &Definition| {
                project.mission.definition(&other.name).filter(|it| it.kind != DefinitionKind::Let)
            };
            let present = second.mission.specs().map(|new| [spec_of(first, new), Some(new)]);
            let removed = first.mission.specs().filter(|old| spec_of(second, old).is_none());
            let all: Vec<_> = present.chain(removed.map(|old| [Some(old), None])).collect();
            if all.is_empty() { Err(Error::NoSpecs(second.source.name.clone())) } else { Ok(all) }
        }
    }
}

/// Words count steps, so "equivalent" says nothing about time if the steps differ.
fn other_step(first: &Spec, second: &Spec, place: Location) -> Option<Finding> {
    let (old, new) = first.step().zip(second.step())?;
    let message =
        format!("a step was {old} and is now {new}; specs are compared in steps, not in time");
    (old != new).then(|| Finding::at(place, Code::LikelyMisread, message))
}
