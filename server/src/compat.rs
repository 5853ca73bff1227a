//! What earlier releases promised, under the names that they used.

use crate::project::{Error, LabelledModel, Project, StepReader};

pub use crate::project::{
    LabelledModel as World, Location as Place, StepReader as Vocabulary, WithWarnings as Outcome,
};

#[doc(hidden)]
impl Project {
    pub fn world(&self) -> Result<LabelledModel, Error> {
        self.labelled_model()
    }

    pub fn with_world(self, model: &LabelledModel) -> Self {
        self.with_labelled_model(model)
    }

    pub fn vocabulary(&self) -> Result<StepReader, Error> {
        self.step_reader()
    }
}
