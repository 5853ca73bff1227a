//! What a policy does from any pair of a model's state and a state of the minimal DFA.
//!
//! The table holds only the pairs that a move can end in. Every action from any other pair ends in
//! one of these, so one step of looking ahead answers for it exactly.

use twtl_syntax::model::{Action, StateId};

use super::action_choice::{PairValue, choose, expected};
use super::automaton::{Crossing, Minimal};
use super::product::{BlockSet, Keep, Product, Value};
use super::sparse_mdp::{Process, outcomes};
use super::{Mdp, Objective};
use crate::automata::{Alphabet, Transitions};
use crate::budget::{Decided, Meter};
use crate::formula::{Formula, Proposition};

/// Each method must be given the `Transitions` that the table was made with.
pub(crate) struct PolicyTable {
    process: Process,
    /// What the DFA reads for each letter.
    steps: Vec<Vec<Proposition>>,
    blocks: BlockSet<u32>,
    values: Vec<Vec<PairValue>>,
}

impl PolicyTable {
    /// `steps_of` gives the model's letters with the values that the mission assumes.
    pub(crate) fn new(
        formula: &Formula,
        transitions: &Transitions,
        mdp: &Mdp,
        objective: Objective,
        steps_of: impl FnOnce(&Alphabet) -> Vec<Vec<Proposition>>,
        meter: &Meter,
    ) -> Decided<Self> {
        let process = Process::new(formula, mdp, objective, meter)?;
        let steps = steps_of(&process.alphabet);
        let dfa = Minimal { transitions, steps: &steps };
        let mut blocks = BlockSet::default();
        for (number, class) in (0..).zip(&process.classes) {
            meter.spend(2 * transitions.len() as usize)?;
            for at in 0..transitions.len() {
                if let (Crossing::Arrives(next), _) = dfa.follow(at, 1, class.letter) {
                    blocks.insert((next, number));
                }
            }
        }
        let product = Product::explore(&process, &mut (dfa, meter), &mut blocks, meter)?;
        let values = product.backward(Keep::All, meter, |block, ends: &[PairValue]| {
            let class = &process.classes[block.class as usize];
            process.decide(class, |slot| ends[slot as usize], meter, |value, _| value)
        })?;
        Ok(Self { process, steps, blocks, values })
    }

    pub(crate) fn objective(&self) -> Objective {
        self.process.objective
    }

    fn cross(
        &self,
        transitions: &Transitions,
        at: u32,
        to: StateId,
        duration: u32,
    ) -> Crossing<u32> {
        let letter = self.process.classes[self.process.places[to as usize].0 as usize].letter;
        Minimal { transitions, steps: &self.steps }.follow(at, duration, letter).0
    }

    fn along(&self, transitions: &Transitions, at: u32, to: StateId, duration: u32) -> PairValue {
        let (class, index) = self.process.places[to as usize];
        match self.cross(transitions, at, to, duration) {
            Crossing::Fails => PairValue::FAILED,
            Crossing::Finishes(steps) => PairValue::finished(steps),
            Crossing::Arrives(next) => {
                self.blocks.get_index_of(&(next, class)).map_or(PairValue::FAILED, |block| {
                    self.values[block][index as usize].after(duration)
                })
            }
        }
    }

    /// The DFA's state after a move to `to` that takes `duration` steps.
    pub(crate) fn advance(
        &self,
        transitions: &Transitions,
        at: u32,
        to: StateId,
        duration: u32,
    ) -> Option<u32> {
        match self.cross(transitions, at, to, duration) {
            Crossing::Fails => None,
            Crossing::Finishes(_) => transitions.accepting(),
            Crossing::Arrives(next) => Some(next),
        }
    }

    /// Of these `durations` of a move to `to`, the one with the best chance, and then the shortest.
    pub(crate) fn best_duration(
        &self,
        transitions: &Transitions,
        at: u32,
        to: StateId,
        durations: &[u32],
    ) -> Option<u32> {
        let values: Vec<_> =
            durations.iter().map(|&it| self.along(transitions, at, to, it)).collect();
        choose(&values, Objective::Best).map(|(index, _)| durations[index])
    }

    pub(crate) fn chance(&self, transitions: &Transitions) -> f64 {
        self.process.chance_at_start(|state| self.along(transitions, 0, state, 1).chance)
    }

    /// The chance after each of `actions`, and the index of the one to take.
    pub(crate) fn action_values(
        &self,
        transitions: &Transitions,
        at: u32,
        actions: &[Action],
    ) -> (Vec<f64>, Option<usize>) {
        let slips = self.process.slips;
        let value_of = |action| {
            let ends = outcomes(action, slips)
                .map(|(chance, it)| (chance, self.along(transitions, at, it.to, it.duration)));
            expected(&ends.collect::<Vec<_>>(), |value| value, slips)
        };
        let values: Vec<_> = actions.iter().map(value_of).collect();
        let chosen = choose(&values, self.process.objective).map(|(index, _)| index);
        (values.iter().map(|it| it.chance).collect(), chosen)
    }
}
