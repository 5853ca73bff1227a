//! How near a word is to the other verdict.

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};
use twtl_syntax::word::Word;

use super::Spec;
use crate::budget::{Budget, Undecided};
use crate::formula::Comparison;
use crate::words::{self, Shift, Shifts};

/// How far the recorded numbers must move, freely on each step, to change whether a word satisfies
/// the formula as written. `None` stands where no move can.
///
/// It serialises to `robustness` and `margins`. One that was not worked out is null, and then
/// `robustness_undecided` has the cause.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Robustness {
    /// With all signals moved at once.
    pub together: Result<Option<Margin>, Undecided>,
    /// With each compared signal moved alone, sorted by name.
    pub margins: Result<Vec<(String, Option<Margin>)>, Undecided>,
}

/// An amount by which numbers could be off, and the reading that would have to move furthest.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Margin {
    /// An infimum. It is positive if the word satisfies the formula and negative if not, or else 0.
    pub amount: f64,
    /// The signal of that reading.
    pub signal: String,
    /// Its step.
    pub step: u64,
    /// Its value.
    pub value: f64,
}

impl Default for Robustness {
    /// That of a formula without comparisons.
    fn default() -> Self {
        Self { together: Ok(None), margins: Ok(Vec::new()) }
    }
}

impl Robustness {
    /// Why a part of it is missing.
    pub fn undecided(&self) -> Option<Undecided> {
        self.margins.as_ref().err().copied()
    }

    pub(super) fn of(spec: &Spec, shifts: Shifts) -> Self {
        let atoms = &spec.formula.atoms;
        let margin = |shift: Option<Shift>| {
            let Shift { amount, slot, step, number } = shift?;
            Some(Margin { amount, signal: atoms.name(slot).into(), step, value: number })
        };
        let margins = shifts.alone.map(|alone| {
            let names = spec.signals().map(String::from);
            let mut margins: Vec<_> = names.zip(alone.into_iter().map(margin)).collect();
            margins.sort_by(|a, b| a.0.cmp(&b.0));
            margins
        });
        Self { together: shifts.together.map(margin), margins }
    }
}

impl Spec {
    /// The signals that it compares, in order of first appearance.
    pub fn signals(&self) -> impl Iterator<Item = &str> {
        self.formula.atoms.signals().map(|(_, name, _)| name)
    }

    /// Its distinct comparisons, in order of first appearance, with named numbers written out.
    pub fn comparisons(&self) -> &[Comparison] {
        &self.formula.atoms.comparisons
    }

    /// The robustness and the margins of a word, which share one budget. A word of more than 100,000
    /// steps gets a sixteenth of it.
    pub fn robustness(&self, word: &Word, budget: &Budget) -> Robustness {
        Robustness::of(self, words::robustness(&self.formula, word, budget))
    }
}

impl Serialize for Robustness {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let amount = |margin: &Option<Margin>| margin.as_ref().map(|margin| margin.amount);
        let margins = self.margins.as_ref().ok().map(|margins| {
            let amounts = margins.iter().map(|(signal, margin)| (signal, amount(margin)));
            amounts.collect::<std::collections::BTreeMap<_, _>>()
        });
        let mut row = serializer.serialize_map(None)?;
        row.serialize_entry("robustness", &self.together.as_ref().ok().and_then(amount))?;
        row.serialize_entry("margins", &margins)?;
        if let Some(cause) = self.undecided() {
            row.serialize_entry("robustness_undecided", &cause.to_string())?;
        }
        row.end()
    }
}
