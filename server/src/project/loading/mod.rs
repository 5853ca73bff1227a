//! What a question works on: the chosen specs, the model and the words to learn from.

pub(super) mod files;
pub(super) mod labelled_model;
pub(super) mod linked;
pub(super) mod logs;
pub(super) mod referenced;
pub(super) mod source;

use std::sync::Arc;

use twtl_analysis::{
    Code, Definition, Mdp, Model, Sample, Slips, Spec, System, SystemError, TraceFile,
};
use twtl_syntax::TextRange;
use twtl_syntax::mission::tree::Item;
use twtl_syntax::model::{Content, sniff};

use super::error::refuse;
use super::{Error, Finding, Location, Project, Source, Unreadable};
use logs::Log;

/// The labelled words for one spec.
pub(super) struct TrainingSet<'a> {
    pub(super) spec: &'a Spec,
    pub(super) examples: Vec<Sample<'a>>,
    pub(super) logs: Vec<Log>,
}

impl TrainingSet<'_> {
    pub(super) fn samples(&self) -> Vec<Sample<'_>> {
        let examples =
            self.examples.iter().map(|it| Sample { word: it.word, positive: it.positive });
        examples.chain(self.logs.iter().flat_map(Log::samples)).collect()
    }
}

impl Project {
    /// The chosen spec, or else every `spec` and `assert`. There is at least one.
    pub fn specs(&self) -> Result<Vec<Spec>, Error> {
        super::on_large_stack(|| {
            self.refuse_errors()?;
            let mission = &self.mission;
            if let Some(set) =
                self.choices.numbers.iter().find(|it| !mission.takes_number(it.name()))
            {
                return Err(Error::UnknownNumber(set.name().into()));
            }
            let unknown = |name: &String| Error::UnknownSpec {
                name: name.clone(),
                known: mission.specs().map(|spec| spec.name.clone()).collect(),
            };
            let definitions: Vec<_> = match &self.choices.spec {
                Some(name) => vec![mission.definition(name).ok_or_else(|| unknown(name))?],
                None => mission.specs().collect(),
            };
            if definitions.is_empty() {
                return Err(Error::NoSpecs(self.source.name.clone()));
            }
            let spec = |definition: &Definition| {
                mission.spec(definition).ok_or_else(|| Error::BrokenSpec(definition.name.clone()))
            };
            definitions.into_iter().map(spec).collect()
        })
    }

    pub(super) fn refuse_errors(&self) -> Result<(), Error> {
        let errors = self.mission.errors();
        if errors.is_empty() || self.choices.is_half_written {
            Ok(())
        } else if !self.source.is_formula() && sniff(&self.source.text) == Content::Model {
            Err(Error::NotAMission(self.source.name.clone()))
        } else {
            Err(Error::Invalid(Finding::all_in(&self.source, errors.to_vec())))
        }
    }

    /// In a half-written mission, leaving a broken item out would answer about another mission
    /// than the text shows.
    pub(super) fn refuse_broken(&self, is_needed: impl Fn(&Item) -> bool) -> Result<(), Error> {
        let broken =
            self.mission.syntax().tree().items().find(|it| is_needed(it) && it.has_errors());
        broken.map_or(Ok(()), |item| {
            Err(Error::BrokenItem(Location::new(&self.source, item.range())))
        })
    }

    /// The given model, or else the mission's. It may have errors.
    pub(super) fn model_source(&self) -> Result<Arc<Source>, Error> {
        let source = match (&self.choices.model, self.mission.model()) {
            (Some(given), _) => Ok(given.clone()),
            (None, Some(item)) => self
                .files
                .read(&self.source, &item.path)
                .map_err(|it| self.blame(it, item.range, Code::ModelError)),
            (None, None) => {
                self.refuse_broken(|item| matches!(item, Item::Model(_)))?;
                Err(Error::NoModel)
            }
        };
        source.inspect(|source| source.link(&*self.files))
    }

    /// The model with the mission's labels and the states that its runs start in, and its file.
    pub(super) fn system(&self) -> Result<(System, Arc<Source>), Error> {
        let (source, item) = (self.model_source()?, self.mission.model());
        let from = self.choices.from.as_deref().or(item.and_then(|item| item.from.as_deref()));
        let waiting = self.choices.waiting || item.is_some_and(|item| item.waiting);
        match System::new(self.labelled(&source)?, from, waiting) {
            Ok(system) => Ok((system, source)),
            Err(cause) => {
                if cause == SystemError::BrokenModel {
                    refuse(&source, Code::ModelError, source.model().file().errors())?;
                }
                Err(Error::NoStart { model: source.name.clone(), cause })
            }
        }
    }

    /// The same as a decision process, for which its chances have to add up.
    pub(super) fn mdp(&self, slips: Slips) -> Result<(Mdp, Arc<Source>), Error> {
        let (system, source) = self.system()?;
        let invalid =
            |it| Error::Invalid(vec![Finding::of_problem(&source, Code::ModelError, &it)]);
        Ok((Mdp::new(&system, slips).map_err(invalid)?, source))
    }

    /// The model in `source`, which is the one that questions use, with the mission's labels.
    pub(super) fn labelled(&self, source: &Source) -> Result<Arc<Model>, Error> {
        let misplaced = |errors| Error::Invalid(Finding::all_in(&self.source, errors));
        let model = self.choices.labelled.as_ref().unwrap_or(source.model());
        self.mission.labelled(model).map_err(misplaced)
    }

    /// The labelled model, if there is one, for logs that say only where the robot was.
    pub(super) fn model_for_logs(&self) -> Result<Option<Arc<Model>>, Error> {
        let source = match self.model_source() {
            Err(Error::NoModel) => return Ok(None),
            source => source?,
        };
        refuse(&source, Code::ModelError, source.model().file().errors())?;
        self.labelled(&source).map(Some)
    }

    /// A model that was given is checked even if the question does not need it.
    pub(super) fn refuse_broken_model(&self) -> Result<(), Error> {
        match self.choices.model.is_some().then(|| self.system()) {
            Some(Err(error @ Error::Invalid(_))) => Err(error),
            _ => Ok(()),
        }
    }

    /// For each spec that has any words: those of `given`, or else its examples and `traces`.
    pub(super) fn training_sets<'a>(
        &'a self,
        specs: &'a [Spec],
        given: &[Arc<Source>],
    ) -> Result<Vec<TrainingSet<'a>>, Error> {
        if given.is_empty() {
            self.refuse_broken(|item| matches!(item, Item::Example(_) | Item::Traces(_)))?;
        }
        let mut training_sets = Vec::new();
        for spec in specs {
            let is_wanted = |name: &str| given.is_empty() && name == spec.name();
            let mut files = given.to_vec();
            for item in self.mission.traces().iter().filter(|item| is_wanted(&item.spec)) {
                let log = self.files.read_log(&self.source, &item.path);
                files.push(log.map_err(|it| self.blame(it, item.range, Code::TraceError))?);
            }
            let logs =
                files.iter().map(|file| Log::of_file(file, self, spec, TraceFile::learning_errors));
            let logs: Vec<_> = logs.collect::<Result<_, _>>()?;
            let examples: Vec<_> = (self.mission.examples().iter())
                .filter(|example| is_wanted(&example.spec))
                .map(|example| Sample { word: &example.word, positive: example.positive })
                .collect();
            if !examples.is_empty() || !logs.is_empty() {
                training_sets.push(TrainingSet { spec, examples, logs });
            }
        }
        if training_sets.is_empty() { Err(Error::NothingToLearn) } else { Ok(training_sets) }
    }

    /// A file that cannot be read is blamed on its reference.
    fn blame(&self, file: Unreadable, range: TextRange, code: Code) -> Error {
        Unreadable { reference: Some((Location::new(&self.source, range), code)), ..file }.into()
    }
}
