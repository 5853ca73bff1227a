//! The examples that a mission lacks.

use serde::Serialize;
use twtl_analysis::{Examples, NewExample, Sample};
use twtl_syntax::mission::TextEdit;
use twtl_syntax::mission::tree::Item;

use super::question::Asking;
use crate::project::{Content, Error};

/// New examples for one spec.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Generated {
    /// What they are, and what could not be found.
    #[serde(flatten)]
    pub found: Examples,
    /// Writes them into the mission, if there are any.
    #[serde(skip)]
    pub edit: Option<TextEdit>,
}

impl Asking<'_> {
    pub(crate) fn generate_examples(&mut self) -> Result<(), Error> {
        let (specs, mission) = (self.specs()?, &self.project.mission);
        self.project.refuse_broken(|item| matches!(item, Item::Example(_)))?;
        self.warn(self.project.spec_warnings(&specs, &|_| true));
        // Examples need no model, so one that cannot be read is only no help.
        let model = self.project.model_source().and_then(|it| self.project.labelled(&it)).ok();
        for spec in &specs {
            let own = mission.examples().iter().filter(|example| example.spec == spec.name());
            let known: Vec<_> =
                own.map(|it| Sample { word: &it.word, positive: it.positive }).collect();
            let generated = spec.examples_on(model.as_deref(), &known, self.budget).map(|found| {
                let edit =
                    NewExample::edit_adding(&found.examples, &mission.syntax().tree(), spec.name());
                Content::Examples(Generated { found, edit })
            });
            self.answer(spec, generated);
        }
        Ok(())
    }
}
