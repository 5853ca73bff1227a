//! What a mission's `assume` items make of a spec.
//!
//! An assumed signal has one value on every step of a model's runs, so each comparison of it is a
//! constant there. The searches get a formula that says so, and need not know about assumptions.

use std::sync::Arc;

use super::Spec;
use crate::formula::{Assumption, Proposition, ranked, slot_of};

impl Spec {
    /// Those about the signals that it compares. Every answer about a model's runs relies on them.
    pub fn assumptions(&self) -> &[Assumption] {
        &self.assumptions
    }

    pub(crate) fn with_assumptions(self, about: impl Fn(&str) -> Option<Assumption>) -> Self {
        Self { assumptions: self.signals().filter_map(about).collect(), ..self }
    }

    /// The spec to put to the runs of a model. It must not judge any other word.
    pub(crate) fn on_runs(&self) -> Self {
        if self.assumptions().is_empty() {
            return self.clone();
        }
        let mut formula = (*self.formula).clone();
        formula.atoms.assume(self.assumptions());
        Self { formula: Arc::new(formula), ..self.clone() }
    }

    /// Steps of a run with the assumed values in them, for an automaton that was built without.
    pub(super) fn assumed_steps<'a>(
        &self,
        steps: impl Iterator<Item = &'a [Proposition]>,
    ) -> Vec<Vec<Proposition>> {
        let spec = self.on_runs();
        let assumed = spec.formula.atoms.signals().filter_map(|(slot, name, scale)| {
            Some(ranked(slot, scale.rank(Some(spec.formula.atoms.assumed(name)?))))
        });
        let assumed: Vec<_> = assumed.collect();
        let completed = steps.map(|step| {
            let mut members = [&assumed[..], step].concat();
            members.sort_by_key(|&member| slot_of(member));
            members.dedup_by_key(|member| slot_of(*member));
            members
        });
        completed.collect()
    }
}
