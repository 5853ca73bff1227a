//! Which action a policy takes: the best, and of those the one that finishes soonest on average.

use super::product::Value;
use super::sparse_mdp::{Class, Process};
use super::{Objective, Slips, TOLERANCE, clamped};
use crate::budget::{Decided, Meter};

const OUTCOMES_PER_TICK: usize = 4;

/// The chance of finishing from a pair, and how long that takes.
#[derive(Clone, Copy, Debug)]
pub(super) struct PairValue {
    pub(super) chance: f64,
    /// The mean of the runs that finish. It only breaks ties, so it can be coarse.
    pub(super) steps: f32,
}

impl Value for PairValue {
    const FAILED: Self = Self { chance: 0.0, steps: 0.0 };

    fn finished(steps: u32) -> Self {
        Self { chance: 1.0, steps: steps as f32 }
    }

    fn after(self, steps: u32) -> Self {
        Self { steps: self.steps + steps as f32, ..self }
    }
}

/// Calls `visit` with each outcome of an action that can happen, and the chance that it then has.
/// The first of `outcomes` is the intended one.
#[inline]
pub(super) fn distribute<T: Copy>(
    outcomes: &[(f64, T)],
    value: impl Fn(T) -> PairValue,
    slips: Slips,
    mut visit: impl FnMut(f64, T),
) {
    let (Slips::WorstCase, Some(&(kept, intended))) = (slips, outcomes.first()) else {
        return outcomes.iter().for_each(|&(chance, end)| visit(chance, end));
    };
    let rank = |end| (value(end).chance, -value(end).steps);
    let others = outcomes[1..].iter().map(|outcome| outcome.1);
    let worst =
        others.fold(intended, |worst, end| if rank(end) < rank(worst) { end } else { worst });
    visit(kept, intended);
    visit(1.0 - kept, worst);
}

/// That of an action, from those of its outcomes.
#[inline]
pub(super) fn expected<T: Copy>(
    outcomes: &[(f64, T)],
    value: impl Fn(T) -> PairValue,
    slips: Slips,
) -> PairValue {
    let (mut sum, mut least, mut steps) = (0.0, 1.0, 0.0);
    distribute(outcomes, &value, slips, |chance, end| {
        let ahead = value(end);
        sum += chance * ahead.chance;
        least = Objective::Worst.pick(ahead.chance, least);
        steps += chance * ahead.chance * f64::from(ahead.steps);
    });
    PairValue {
        chance: clamped(sum, least),
        steps: if sum > 0.0 { (steps / sum) as f32 } else { 0.0 },
    }
}

/// The index of the action to take, and the value of the pair. `None` in a dead end.
#[inline]
pub(super) fn choose(actions: &[PairValue], objective: Objective) -> Option<(usize, PairValue)> {
    let chance = actions.iter().map(|it| it.chance).reduce(|a, b| objective.pick(a, b))?;
    // Nothing is as good as certainty.
    let tolerance = if chance < 1.0 { TOLERANCE * chance } else { 0.0 };
    let equals =
        actions.iter().enumerate().filter(|(_, it)| (it.chance - chance).abs() <= tolerance);
    let (index, soonest) = equals.min_by(|a, b| a.1.steps.total_cmp(&b.1.steps))?;
    Some((index, PairValue { chance, ..*soonest }))
}

impl Process {
    /// Makes a value for each state of `class` from its value and the outcomes of the action
    /// that it takes, of which a dead end has none. `ends` gives the value of a slot.
    pub(super) fn decide<V>(
        &self,
        class: &Class,
        ends: impl Fn(u32) -> PairValue,
        meter: &Meter,
        mut make: impl FnMut(PairValue, &[(f64, u32)]) -> V,
    ) -> Decided<Vec<V>> {
        meter.spend(1 + (class.states.len() + class.outcome_count()) / OUTCOMES_PER_TICK)?;
        let mut values = Vec::new();
        let made = (0..class.states.len()).map(|index| {
            values.clear();
            values.extend(class.actions(index).map(|it| expected(it, &ends, self.slips)));
            match choose(&values, self.objective) {
                Some((action, best)) => make(best, class.actions(index).nth(action).unwrap_or(&[])),
                None => make(PairValue::FAILED, &[]),
            }
        });
        Ok(made.collect())
    }
}
