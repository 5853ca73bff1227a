//! The chance from each state, and the likeliest run under the policy.

use twtl_syntax::model::StateId;

use super::action_choice::{PairValue, choose, distribute};
use super::product::{Keep, Link, Value, charge_memory};
use super::{Objective, Solver};
use crate::budget::Decided;
use crate::solve::Path;

const IMPOSSIBLE: f32 = f32::NEG_INFINITY;

/// Stands for the slot that a route takes from a dead end.
const NO_SLOT: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct RouteValue {
    value: PairValue,
    /// The logarithm of the chance of the likeliest run that is asked for, if there is one.
    log_chance: f32,
}

impl RouteValue {
    /// No run finishes where the chance is 0, and none fails where it is 1.
    fn likeliest(self, objective: Objective) -> f32 {
        let hopeless = if objective == Objective::Best { 0.0 } else { 1.0 };
        if self.value.chance == hopeless { IMPOSSIBLE } else { self.log_chance }
    }
}

impl Value for RouteValue {
    const FAILED: Self = Self { value: PairValue::FAILED, log_chance: 0.0 };

    fn finished(steps: u32) -> Self {
        Self { value: PairValue::finished(steps), log_chance: 0.0 }
    }

    fn after(self, steps: u32) -> Self {
        Self { value: self.value.after(steps), ..self }
    }
}

impl Solver<'_> {
    /// The chance of a run that begins in each state. And the likeliest run that finishes under the
    /// best policy, or that fails under the worst, if there is one.
    pub(crate) fn chances_and_route(&self) -> Decided<(Vec<f64>, Option<Path>)> {
        let (process, meter) = (&self.process, &self.budget.meter());
        let classes: Vec<_> = (0..process.classes.len() as u32).collect();
        let product = self.product(self.formula, 0, &classes, meter)?;
        let objective = process.objective;
        let mut next_slots = vec![Vec::new(); product.blocks.len()];
        let values = product.backward(Keep::Entries, meter, |block, ends: &[RouteValue]| {
            let class = &process.classes[block.class as usize];
            charge_memory::<u32>(class.states.len(), meter)?;
            let next_slots = &mut next_slots[block.number as usize];
            next_slots.reserve_exact(class.states.len());
            let value_of = |slot: u32| ends[slot as usize].value;
            process.decide(class, value_of, meter, |value, outcomes| {
                let mut best = (if outcomes.is_empty() { 0.0 } else { IMPOSSIBLE }, NO_SLOT);
                distribute(outcomes, value_of, process.slips, |chance, slot| {
                    let rest = ends[slot as usize].likeliest(objective);
                    // No logarithm of a chance is positive, so most need not be taken.
                    if rest > best.0 && rest + chance.ln() as f32 > best.0 {
                        best = (rest + chance.ln() as f32, slot);
                    }
                });
                next_slots.push(best.1);
                RouteValue { value, log_chance: best.0 }
            })
        })?;
        let from = |state| product.entry(&values, state);
        let states = 0..process.places.len() as StateId;
        let chances = states.map(|state| from(state).value.chance).collect();
        let Some(start) = self.likeliest_start(from) else { return Ok((chances, None)) };

        let (class, mut index) = process.places[start as usize];
        let mut link = product.entries[class as usize];
        let mut path = Path { stops: vec![(0, start)], last_step: 0, loop_start: None };
        while let Link::Arrives(block) = link {
            let slot = next_slots[block as usize][index as usize];
            let block = product.blocks[block as usize];
            let class = &process.classes[block.class as usize];
            let Some((exit, end)) = class.end_of(slot) else { break };
            (link, index) = (product.links(block)[exit], end);
            let exit = &class.exits[exit];
            let state = process.classes[exit.class as usize].states[end as usize];
            path.stops.push((path.last_step + u64::from(exit.duration), state));
            path.last_step +=
                u64::from(if let Link::Finishes(steps) = link { steps } else { exit.duration });
        }
        path.check_length()?;
        Ok((chances, Some(path)))
    }

    fn likeliest_start(&self, from: impl Fn(StateId) -> RouteValue) -> Option<StateId> {
        let likeliest = |state| from(state).likeliest(self.process.objective);
        let starts = &self.process.starts;
        let index = match &self.process.start_chances {
            Some(chances) => {
                let whole = |index: usize| chances[index].ln() as f32 + likeliest(starts[index]);
                let possible = (0..starts.len()).filter(|&index| whole(index) > IMPOSSIBLE);
                possible.min_by(|&a, &b| whole(b).total_cmp(&whole(a)))?
            }
            None => {
                let values: Vec<_> = starts.iter().map(|&state| from(state).value).collect();
                choose(&values, self.process.objective)?.0
            }
        };
        Some(starts[index]).filter(|&state| likeliest(state) > IMPOSSIBLE)
    }
}
