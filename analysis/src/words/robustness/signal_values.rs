//! The numbers of a word, and what it costs to move them.

use twtl_syntax::word::{Value, Word};

use crate::budget::{Decided, Meter};
use crate::formula::{Cut, Formula, Slot};
use crate::words::Steps;

/// Moving one recorded number by some amount. Moves are ordered by amount, and then by place so
/// that none tie: the greatest move of a best perturbation is then one that it really needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct NumberMove(u128);

impl NumberMove {
    /// Nothing has to move.
    pub(super) const NONE: Self = Self(0);
    pub(super) const IMPOSSIBLE: Self = Self(u128::MAX);

    /// To a border, which is as near as its other side gets. No move makes infinity finite.
    #[inline]
    pub(super) fn across(cut: Cut, number: f64, step: usize, slot: Slot) -> Self {
        if !number.is_finite() {
            return Self::IMPOSSIBLE;
        }
        // The bits of numbers from 0 up are in their order.
        let amount = (number - cut.threshold()).abs().min(f64::MAX).to_bits();
        Self(u128::from(amount) << 64 | (step as u128 + 1) << 32 | u128::from(slot))
    }

    pub(super) fn place(self) -> (usize, Slot) {
        ((self.0 >> 32) as u32 as usize - 1, self.0 as Slot)
    }
}

/// The steps of a word that a formula with its written deadlines can read.
pub(crate) struct SignalValues {
    pub(crate) steps: Steps,
    /// For each signal that is compared with numbers, in order: one a step, NaN where it has none.
    pub(crate) numbers: Vec<(Slot, Vec<f64>)>,
}

impl SignalValues {
    pub(super) fn of(word: &Word, formula: &Formula, meter: &Meter) -> Decided<Self> {
        let length = word.len().min(formula.facts(formula.root()).bounds.bound.saturating_add(1));
        let (mut numbers, mut meter) =
            (Vec::new(), meter.with_allowance(super::FREE_TICKS * length));
        for (slot, name, _) in formula.atoms.signals().filter(|it| !it.2.cuts.is_empty()) {
            let Some(series) = word.signal(name) else { continue };
            meter.spend(length as usize)?;
            let mut column = Vec::with_capacity(length as usize);
            for (value, count) in series.runs() {
                let room = length - column.len() as u64;
                if room == 0 {
                    break;
                }
                let number = value.and_then(Value::number).unwrap_or(f64::NAN);
                column.extend(std::iter::repeat_n(number, count.min(room) as usize));
            }
            column.resize(length as usize, f64::NAN);
            numbers.push((slot, column));
        }
        Ok(Self { steps: Steps::of_first(length, word, formula)?, numbers })
    }

    pub(super) fn len(&self) -> usize {
        self.steps.letters.len()
    }

    pub(super) fn column(&self, slot: Slot) -> Option<&[f64]> {
        let index = self.numbers.binary_search_by_key(&slot, |column| column.0).ok()?;
        Some(&self.numbers[index].1)
    }
}
