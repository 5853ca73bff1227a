//! The front door: a mission with its files, and the one dispatch from a [`Question`] to its
//! [`Answer`]s.
//!
//! Nothing here prints, and no message names a flag or a setting. Where the user can do something
//! about an outcome, it carries a [`Remedy`], which each adapter puts in its own words.

mod asking;
mod error;
mod finding;
mod live;
mod loading;
pub(crate) mod templates;
#[cfg(test)]
mod tests;

use std::path::Path;
use std::sync::Arc;

use twtl_analysis::{Budget, Cache, Mission, Model, Setting, Undecided};

#[doc(hidden)]
pub use crate::compat::{Outcome, Place, Vocabulary, World};
pub use crate::files::FileError;
pub use asking::answer::{Answer, Content, Judgement, ModelInfo, NoAnswer};
pub use asking::comparing::Change;
pub use asking::examples::Generated;
pub use asking::log_info::{ColumnInfo, LogInfo, LogReading};
pub use asking::question::{Listener, Question, Reply, Words};
pub use asking::stack::on_large_stack;
pub(crate) use asking::stack::{STACK_BYTES, note_large_stack};
pub use error::{Error, Remedy, Unreadable};
pub use finding::{Finding, Location};
pub use live::evaluator::WordEvaluator;
pub use live::monitor::LiveMonitor;
pub use live::step_reader::{Reading, StepReader};
pub use live::{LiveAutomaton, WithWarnings};
pub(crate) use loading::files::Entry;
pub use loading::files::{Bytes, Disk, Files};
pub use loading::labelled_model::LabelledModel;
pub use loading::linked::LinkedFile;
pub(crate) use loading::logs::Bag;
pub(crate) use loading::referenced::Referenced;
pub use loading::source::{Position, Source};

/// A mission, the means to read its files, and what its user has put in place of its own items.
/// Cheap to clone. Making one never fails: what is wrong comes out when it is asked or checked.
#[derive(Clone)]
pub struct Project {
    source: Arc<Source>,
    mission: Arc<Mission>,
    files: Arc<dyn Files>,
    choices: Choices,
}

#[derive(Clone, Default)]
struct Choices {
    numbers: Vec<Setting>,
    spec: Option<String>,
    model: Option<Arc<Source>>,
    /// That model, with the labels of the mission that it comes from.
    labelled: Option<Arc<Model>>,
    from: Option<String>,
    waiting: bool,
    is_half_written: bool,
    shows_plans: bool,
}

impl Project {
    /// The mission in `source`, whose `model` and `traces` items are read through `files`.
    pub fn new(source: Arc<Source>, files: Arc<dyn Files>) -> Self {
        let mission = on_large_stack(|| source.mission().clone());
        Self { source, mission, files, choices: Choices::default() }
    }

    /// The mission file at `path`, with its files on disk.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Ok(Self::new(Source::read(path)?, Disk::new()))
    }

    /// Text that must be exactly one formula, which becomes the spec `main`.
    pub fn of_formula(formula: &str) -> Self {
        Self::new(Source::of_formula(formula), Disk::new())
    }

    /// These named numbers have other values. A question refuses a name that the mission lacks.
    pub fn with_numbers(mut self, numbers: &[Setting]) -> Self {
        if !numbers.is_empty() {
            self.mission = on_large_stack(|| Arc::new(self.mission.with_settings(numbers)));
            self.choices.numbers.extend_from_slice(numbers);
        }
        self
    }

    /// Questions are about this definition only, and not about every `spec` and `assert`.
    pub fn with_spec(mut self, name: impl Into<String>) -> Self {
        self.choices.spec = Some(name.into());
        self
    }

    /// Questions use this model in place of the mission's.
    pub fn with_model(mut self, model: Arc<Source>) -> Self {
        (self.choices.model, self.choices.labelled) = (Some(model), None);
        self
    }

    /// In questions, runs start in this state in place of the initial ones.
    pub fn with_start(mut self, state: impl Into<String>) -> Self {
        self.choices.from = Some(state.into());
        self
    }

    /// In questions, a run may wait in any state.
    pub fn with_waiting(mut self) -> Self {
        self.choices.waiting = true;
        self
    }

    /// The verdict on a log of places also searches for the plan, which its map then shows.
    pub fn with_plans_beside_logs(mut self) -> Self {
        self.choices.shows_plans = true;
        self
    }

    /// For a text that is being edited: only an error in an item that a question needs stops it.
    pub fn half_written(mut self) -> Self {
        self.choices.is_half_written = true;
        self
    }

    /// The same project with another text for its mission.
    pub fn edited(&self, text: impl Into<String>) -> Self {
        let parsed = Self::new(self.source.edited(text.into()), self.files.clone());
        Self { choices: self.choices.clone(), ..parsed.with_numbers(&self.choices.numbers) }
    }

    /// The mission's text and name.
    pub fn source(&self) -> &Arc<Source> {
        &self.source
    }

    /// The mission's items.
    pub fn mission(&self) -> &Mission {
        &self.mission
    }

    /// Every diagnostic of the mission, and of the files that it refers to. The only
    /// error is [`Undecided::Cancelled`].
    pub fn check(&self, cache: &Cache, budget: &Budget) -> Result<Vec<Finding>, Undecided> {
        on_large_stack(|| {
            let read = |path: &str| self.files.read(&self.source, path).map_err(|it| it.cause);
            let read_log =
                |path: &str| self.files.read_log(&self.source, path).map_err(|it| it.cause);
            let files = Referenced::load(&self.mission, read, read_log);
            files.model.iter().flatten().for_each(|model| model.link(&*self.files));
            let report = self.mission.check(&files.inputs(), cache, budget)?;
            let source_of = |origin| match origin {
                twtl_analysis::Origin::Mission => Some(self.source.clone()),
                _ => files.of(origin).cloned(),
            };
            let diagnostics = report.diagnostics.into_iter();
            Ok(diagnostics.filter_map(|found| Finding::new(found, source_of)).collect())
        })
    }
}
