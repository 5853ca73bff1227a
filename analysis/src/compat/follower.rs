//! A monitor that keeps track of windows, as a type of its own.

use twtl_syntax::word::Value;

use crate::budget::{Budget, Undecided};
use crate::spec::{Evaluation, LiveStep, Monitor, Robustness, Spec};
use crate::words::Tracking;

#[doc(hidden)]
pub struct Follower(Monitor);

#[doc(hidden)]
impl Spec {
    pub fn follower(&self, budget: &Budget) -> Result<Follower, Undecided> {
        self.monitor_for(Tracking::Windows, budget).map(Follower)
    }
}

impl Follower {
    pub fn is_over(&self) -> bool {
        self.0.is_over()
    }

    pub fn push(
        &mut self,
        names: &[String],
        values: &[(&str, Value)],
    ) -> Result<LiveStep<'_>, Undecided> {
        self.0.step(names, values)
    }

    pub fn evaluation(&mut self) -> Result<Evaluation, Undecided> {
        self.0.evaluation()
    }

    pub fn robustness(&self) -> Robustness {
        self.0.robustness()
    }
}
