//! From a command's arguments to its specs, its model and its trace files.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use twtl_analysis::{Code, Mission, Model, Spec, System, TraceFile};
use twtl_syntax::mission::write_name;
use twtl_syntax::{Problem, ProblemKind, TextRange};

use super::args::Subject;
use super::console::warn;
use super::findings::Finding;
use super::library::Entry;
use super::source::Source;
use super::{Failure, walk};
use crate::files::{self, FileError};
use crate::render::listed;

pub(super) struct Loaded {
    pub(super) mission: Mission,
    pub(super) specs: Vec<Spec>,
    source: Arc<Source>,
    /// What the mission's references are relative to.
    path: PathBuf,
    /// The one that `--model` names.
    given_model: Option<ModelFile>,
}

#[derive(Clone)]
pub(super) struct ModelFile {
    pub(super) source: Arc<Source>,
    pub(super) model: Arc<Model>,
}

pub(super) struct Recorded {
    pub(super) source: Arc<Source>,
    pub(super) file: Arc<TraceFile>,
}

impl Subject {
    pub(super) fn load(&self) -> Result<Loaded, Failure> {
        let (source, mission) = match (&self.file, &self.formula) {
            (_, Some(formula)) => {
                (Source::new("<formula>", formula), Mission::parse_formula(formula))
            }
            (Some(path), None) => {
                let text = walk::read(path).map_err(|error| unreadable(path, &error))?.text;
                let mission = Mission::parse(&text);
                if !mission.errors().is_empty()
                    && twtl_syntax::model::sniff(&text) == twtl_syntax::model::Content::Model
                {
                    return Err(format!(
                        "`{}` is a model, not a mission; give it with `--model`",
                        walk::name(path)
                    )
                    .into());
                }
                (Source::new(walk::name(path), text), mission)
            }
            (None, None) => return Err("give a mission file, or a formula with `-e`".into()),
        };
        refuse(Finding::all_in(&source, mission.errors().to_vec()))?;
        let names =
            || listed(mission.specs().map(|spec| format!("`{}`", write_name(&spec.name))), 10);
        let definitions: Vec<_> =
            match &self.spec {
                Some(name) => vec![mission.definition(name).ok_or_else(|| {
                    format!("there is no spec `{name}`; the specs are: {}", names())
                })?],
                None => mission.specs().collect(),
            };
        let specs: Vec<_> =
            definitions.into_iter().filter_map(|definition| mission.spec(definition)).collect();
        if specs.is_empty() {
            return Err(format!("`{}` has no `spec`, `assert` or formula", source.name).into());
        }
        let given_model = self.model.as_deref().map(ModelFile::named).transpose()?;
        Ok(Loaded {
            mission,
            specs,
            source,
            path: self.file.clone().unwrap_or_default(),
            given_model,
        })
    }
}

impl Loaded {
    /// The model with its starting states. Warns of what would make an answer surprising.
    pub(super) fn system(&self, subject: &Subject) -> Result<System, Failure> {
        let reference = self.mission.model();
        let ModelFile { source, model } = match (&self.given_model, reference) {
            (Some(given), _) => given.clone(),
            (None, Some(reference)) => {
                let entry = self.open(&reference.path, reference.range, Code::ModelError)?;
                ModelFile::read(&entry)?
            }
            (None, None) => return Err(
                "this needs a model: give `--model PATH`, or add `model \"PATH\"` to the mission"
                    .into(),
            ),
        };
        let from =
            subject.from.as_deref().or(reference.and_then(|reference| reference.from.as_deref()));
        let waiting = subject.waiting || reference.is_some_and(|reference| reference.waiting);
        let system = System::new(model.clone(), from, waiting)
            .map_err(|error| format!("{}: {error}", source.name))?;
        for warning in &model.syntax().warnings {
            warn(format_args!(
                "{}:{}: {warning}",
                source.name,
                source.position(warning.range.start()).line
            ));
        }
        let labels: rustc_hash::FxHashSet<_> = model.syntax().propositions.iter().collect();
        let read = self.specs.iter().flat_map(Spec::propositions);
        let unknown: std::collections::BTreeSet<_> =
            read.filter(|name| !labels.contains(name)).collect();
        if !unknown.is_empty() {
            let names = listed(unknown.iter().map(|name| format!("`{}`", write_name(name))), 10);
            warn(format_args!("no state of {} is labelled {names}", source.name));
        }
        Ok(system)
    }

    /// The files of the `traces` items for `spec`.
    pub(super) fn traces_of(&self, spec: &Spec) -> Result<Vec<Recorded>, Failure> {
        let references =
            self.mission.traces().iter().filter(|reference| reference.spec == spec.name());
        references
            .map(|reference| {
                Recorded::read(&self.open(&reference.path, reference.range, Code::TraceError)?)
            })
            .collect()
    }

    /// A file that cannot be read is blamed on its reference.
    fn open(&self, reference: &str, range: TextRange, code: Code) -> Result<Entry, Failure> {
        let entry = Entry::new(&files::resolve(&self.path, reference));
        let Err(error) = entry.source() else { return Ok(entry) };
        let kind = if error.is_limit() { ProblemKind::Limit } else { ProblemKind::Invalid };
        let problem = Problem { kind, range, message: walk::cannot("read", &entry.path, &error) };
        Err(Failure::Findings(vec![Finding::of_problem(&self.source, code, &problem)]))
    }
}

impl ModelFile {
    pub(super) fn named(path: &Path) -> Result<Self, Failure> {
        Self::read(&Entry::new(path))
    }

    fn read(entry: &Entry) -> Result<Self, Failure> {
        let failure = |error| unreadable(&entry.path, &error);
        let (source, model) = (entry.source().map_err(failure)?, entry.model().map_err(failure)?);
        refuse_problems(&source, Code::ModelError, &model.syntax().errors)?;
        Ok(Self { source, model })
    }
}

impl Recorded {
    pub(super) fn named(path: &Path) -> Result<Self, Failure> {
        if !walk::is_standard_input(path) {
            return Self::read(&Entry::new(path));
        }
        let text = walk::read(path).map_err(|error| unreadable(path, &error))?.text;
        Self::checked(Arc::new(TraceFile::parse(&text)), Source::new(walk::name(path), text))
    }

    fn read(entry: &Entry) -> Result<Self, Failure> {
        let failure = |error| unreadable(&entry.path, &error);
        Self::checked(entry.traces().map_err(failure)?, entry.source().map_err(failure)?)
    }

    fn checked(file: Arc<TraceFile>, source: Arc<Source>) -> Result<Self, Failure> {
        refuse_problems(&source, Code::TraceError, &file.syntax().errors)?;
        Ok(Self { source, file })
    }

    /// Refuses a table that says nothing about a proposition of `spec`.
    pub(super) fn must_cover(&self, spec: &Spec) -> Result<(), Failure> {
        refuse_problems(&self.source, Code::TraceError, self.file.missing_columns(spec).as_slice())
    }

    pub(super) fn must_be_labelled(&self) -> Result<(), Failure> {
        refuse_problems(&self.source, Code::TraceError, self.file.problems())
    }
}

fn unreadable(path: &Path, error: &FileError) -> Failure {
    let limit = if error.is_limit() { " (limit-exceeded)" } else { "" };
    (walk::cannot("read", path, error) + limit).into()
}

fn refuse(findings: Vec<Finding>) -> Result<(), Failure> {
    if findings.is_empty() { Ok(()) } else { Err(Failure::Findings(findings)) }
}

pub(super) fn refuse_problems(
    source: &Arc<Source>,
    code: Code,
    problems: &[Problem],
) -> Result<(), Failure> {
    refuse(problems.iter().map(|problem| Finding::of_problem(source, code, problem)).collect())
}
