//! Questions about a model that write it out, or that take no budget.

use crate::budget::Budget;
use crate::model::{Model, System};
use crate::reachability::{Ban, Reachable};
use crate::spec::Spec;

#[doc(hidden)]
impl Model {
    pub fn syntax(&self) -> &twtl_syntax::model::Model {
        self.file().model()
    }
}

#[doc(hidden)]
impl Spec {
    pub fn bans(&self, model: &Model) -> Vec<Ban> {
        self.forbidden_states(model, &Budget::default())
    }

    pub fn reachable(&self, system: &System) -> Reachable {
        self.reachable_states(system, &Budget::default())
    }
}
