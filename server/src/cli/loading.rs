//! From a command's arguments to its project.

use twtl_analysis::Setting;

use super::args::Subject;
use super::{Failure, inputs};
use crate::project::{self, Disk, Project, Source};

impl Subject {
    pub(super) fn is_only_a_model(&self) -> bool {
        self.file.is_none()
            && self.formula.is_none()
            && self.model.is_some()
            && self.numbers.set.is_empty()
    }

    pub(super) fn project(&self) -> Result<Project, Failure> {
        let project = match (&self.file, &self.formula) {
            (_, Some(formula)) => Project::of_formula(formula),
            (Some(path), None) => Project::new(inputs::source(path)?, Disk::new()),
            (None, None) => return Err("give a mission file, or a formula with `-e`".into()),
        };
        let columns = self.column.iter().cloned().map(Setting::column);
        let others = columns.chain(self.step.map(Setting::step));
        let settings: Vec<_> = self.numbers.set.iter().cloned().chain(others).collect();
        self.chosen_in(project.with_numbers(&settings))
    }

    /// For a question that needs no spec.
    pub(super) fn project_or_empty(&self) -> Result<Project, Failure> {
        if self.file.is_some() || self.formula.is_some() {
            return self.project();
        }
        let columns: Vec<_> = self.column.iter().cloned().map(Setting::column).collect();
        self.chosen_in(Project::new(Source::new("", ""), Disk::new()).with_numbers(&columns))
    }

    /// Makes the choices of the flags.
    fn chosen_in(&self, mut project: Project) -> Result<Project, Failure> {
        if let Some(name) = &self.spec {
            project = project.with_spec(name);
        }
        if let Some(path) = &self.model {
            project = project.with_model(Source::read(path).map_err(project::Error::from)?);
        }
        if let Some(state) = &self.from {
            project = project.with_start(state);
        }
        Ok(if self.waiting { project.with_waiting() } else { project })
    }
}
