//! One spec's monitor, with the warnings about the names that it is shown. A stream and a program
//! both feed their steps to this.

use std::ops::ControlFlow;
use std::sync::Arc;

use twtl_analysis::{Code, LiveStep, Monitor, ObservedNames, Spec, Undecided};
use twtl_syntax::trace::{NearMiss, NearMisses, Request};
use twtl_syntax::word::{Stretch, Word};

use crate::project::asking::warnings;
use crate::project::{Content, Finding, Judgement, Location, Remedy, Source};

#[derive(Clone)]
pub(super) struct MonitoredRun {
    pub(super) spec: Spec,
    /// Where the steps come from, for warnings about all of them.
    origin: Arc<Source>,
    /// A step that gave up was read only in part, so nothing can follow it.
    pub(super) monitor: Result<Monitor, Undecided>,
    pub(super) seen: ObservedNames,
    names: NearMisses<'static>,
    /// Those that a later step may still clear.
    near_misses: Vec<(NearMiss, Finding)>,
}

impl MonitoredRun {
    pub(super) fn new(
        spec: &Spec,
        request: &Request,
        origin: Arc<Source>,
        monitor: Result<Monitor, Undecided>,
    ) -> Self {
        Self {
            spec: spec.clone(),
            origin,
            monitor,
            seen: ObservedNames::default(),
            names: NearMisses::new(request).into_owned(),
            near_misses: Vec::new(),
        }
    }

    pub(super) fn is_over(&self) -> bool {
        self.monitor.as_ref().map_or(true, Monitor::is_over)
    }

    /// Notes the names of these steps. The answer may be hours away, so it returns the typos that
    /// are certain already.
    pub(super) fn observe(
        &mut self,
        steps: &Word,
        warning: impl Fn(&NearMiss) -> Finding,
    ) -> Vec<Finding> {
        self.seen.see(steps);
        let mut certain = Vec::new();
        for miss in self.names.observe(steps) {
            let warning = warning(&miss);
            if miss.is_certain() {
                certain.push(warning);
            } else {
                self.near_misses.push((miss, warning));
            }
        }
        certain
    }

    /// [`Monitor::follow`], which keeps the cause if it gives up.
    pub(super) fn read(
        &mut self,
        steps: &Word,
        visit: impl FnMut(&Stretch, &LiveStep) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let monitor = self.monitor.as_mut().map_err(|cause| *cause);
        monitor.and_then(|monitor| monitor.follow(steps, visit)).unwrap_or_else(|cause| {
            self.monitor = Err(cause);
            ControlFlow::Continue(())
        })
    }

    /// A warning if a pending verdict cannot be trusted at present.
    pub(super) fn uncertainty(&self) -> Option<Finding> {
        let message = "looking ahead ran out of budget, so a run that can no longer succeed may be \
                       called pending until it fails";
        self.monitor.as_ref().is_ok_and(Monitor::is_unsure).then(|| {
            let place = Location::new(&self.origin, Default::default());
            let remedy = Remedy::for_undecided(Undecided::OutOfBudget);
            Finding { remedy, ..Finding::at(place, Code::Undecided, message) }
        })
    }

    /// The warnings that a later step could have cleared, for a run that ends here.
    pub(super) fn last_warnings(&self) -> Vec<Finding> {
        let mut found = warnings::mismatches(&self.seen, &self.spec, &self.origin);
        let misses = self.names.misses();
        let open = self.near_misses.iter().filter(|(miss, _)| misses.contains(miss));
        found.extend(open.map(|(_, warning)| warning.clone()));
        found
    }

    pub(super) fn judgement(&mut self) -> Result<Content, Undecided> {
        let monitor = self.monitor.as_mut().map_err(|cause| *cause)?;
        let (evaluation, robustness) = (monitor.evaluation()?, monitor.robustness());
        Ok(Content::Judgement(Judgement { evaluation, robustness, log: None, word: None }))
    }
}
