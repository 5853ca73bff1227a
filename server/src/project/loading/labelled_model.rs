//! A model as one project sees it, to be looked into or handed to another.

use std::borrow::Cow;
use std::sync::Arc;

use twtl_analysis::{Model, SystemError};
use twtl_syntax::model::{Action, StateId};

use crate::project::asking::warnings;
use crate::project::{Error, Finding, Project, Source, on_large_stack};

/// A model without errors, with its mission's labels, its start and whether runs may wait. Unlike
/// a [`System`](twtl_analysis::System) it may have nowhere to start. Cheap to clone.
#[derive(Clone, Debug)]
pub struct LabelledModel {
    pub(crate) source: Arc<Source>,
    model: Arc<Model>,
    start: Option<String>,
    pub(crate) waiting: bool,
}

impl Project {
    /// The model that questions would use.
    pub fn labelled_model(&self) -> Result<LabelledModel, Error> {
        on_large_stack(|| {
            let (source, item) = (self.model_source()?, self.mission.model());
            let model = match self.system() {
                Ok((system, _)) => system.model().clone(),
                Err(Error::NoStart { cause: SystemError::NoInitialState, .. }) => {
                    self.labelled(&source)?
                }
                Err(error) => return Err(error),
            };
            Ok(LabelledModel {
                source,
                model,
                start: self.choices.from.clone().or_else(|| item?.from.clone()),
                waiting: self.choices.waiting || item.is_some_and(|item| item.waiting),
            })
        })
    }

    /// Like [`Project::with_model`], with all that another mission has added to the model.
    pub fn with_labelled_model(mut self, labelled: &LabelledModel) -> Self {
        self.choices.from = labelled.start.clone().or(self.choices.from);
        self.choices.waiting |= labelled.waiting;
        self.choices.model = Some(labelled.source.clone());
        self.choices.labelled = Some(labelled.model.clone());
        self
    }

    /// Each path in the mission that can be read, with its file.
    pub fn referenced_files(&self) -> Vec<(String, Arc<Source>)> {
        // That reads the files which the model names in turn.
        drop(self.model_source());
        let Self { files, source, mission, .. } = self;
        let model = mission.model().map(|item| (&item.path, files.read(source, &item.path)));
        let logs = mission.traces().iter().map(|it| (&it.path, files.read_log(source, &it.path)));
        let all = model.into_iter().chain(logs);
        all.filter_map(|(path, file)| Some((path.clone(), file.ok()?))).collect()
    }
}

impl LabelledModel {
    /// Its file.
    pub fn source(&self) -> &Arc<Source> {
        &self.source
    }

    /// Its states, edges and labels.
    pub fn model(&self) -> &Arc<Model> {
        &self.model
    }

    /// The states that runs start in. There may be none.
    pub fn initial(&self) -> Vec<StateId> {
        match &self.start {
            Some(name) => self.model().state_named(name).into_iter().collect(),
            None => self.model().file().initial().iter().map(|it| it.state).collect(),
        }
    }

    /// The end and the duration of each edge from `state`, waiting included, without repeats.
    pub fn moves(&self, state: StateId) -> Vec<(StateId, u32)> {
        let all = self.model().edges_from(state).chain(self.waiting.then_some((state, 1)));
        all.collect::<indexmap::IndexSet<_>>().into_iter().collect()
    }

    /// What can be done in `state`, waiting included.
    pub fn actions(&self, state: StateId) -> Cow<'_, [Action]> {
        self.model().actions(state, self.waiting)
    }

    /// The chance of each of [`LabelledModel::initial`], if runs start by chance.
    pub fn start_chances(&self) -> Option<&[f64]> {
        self.model().file().start_chances().filter(|_| self.start.is_none())
    }

    /// What its file probably does not mean as it is read.
    pub fn warnings(&self) -> Vec<Finding> {
        warnings::of_model_file(&self.source)
    }
}
