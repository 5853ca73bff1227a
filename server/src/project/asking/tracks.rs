//! What the map of a recorded run shows beside that run.

use std::sync::Arc;

use twtl_analysis::{Spec, Synthesis};

use super::question::Asking;
use crate::project::Answer;
use crate::project::loading::logs::Log;

impl Asking<'_> {
    /// Puts an answer about a word of `log` on the model, if its labels came from there. The
    /// searches are done once, for all its words.
    pub(super) fn on_map(&self, spec: &Spec, log: &Log) -> impl Fn(Answer) -> Answer + use<> {
        let model = log.track(0).and_then(|_| self.project.model_for_logs().ok()?);
        let bans = model.as_ref().map(|model| spec.forbidden_states(model, self.budget));
        let bans: Arc<[_]> = bans.unwrap_or_default().into();
        let wants_plan = model.is_some() && self.project.choices.shows_plans;
        let plan = wants_plan.then(|| self.plan(spec)).flatten();
        move |answer| Answer {
            model: model.clone(),
            bans: bans.clone(),
            plan: plan.clone(),
            ..answer
        }
    }

    /// A verdict stands without it, so no cause of having none is reported.
    fn plan(&self, spec: &Spec) -> Option<Arc<Synthesis>> {
        let (system, _) = self.project.system().ok()?;
        spec.synthesize(&system, self.budget).ok().filter(|plan| plan.found).map(Arc::new)
    }
}
