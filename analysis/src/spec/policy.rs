//! The best policy for a spec, or the worst for an assert, for programs that act on it.

use std::borrow::Cow;

use twtl_syntax::model::{Action, StateId};

use super::{DfaKind, Machine, Spec};
use crate::automata::Alphabet;
use crate::budget::{Budget, Undecided};
use crate::probability::{Mdp, PolicyTable, meets};

/// The chance, and the action to take, from every pair of a model's state and a [`Machine`]'s.
///
/// In a pair, the automaton has just read the label of the model's state, which must be one that
/// the model has.
pub struct Policy {
    machine: Machine,
    mdp: Mdp,
    table: PolicyTable,
}

impl Spec {
    /// Among equally good actions it takes the one that finishes soonest on average.
    pub fn policy(&self, mdp: &Mdp, budget: &Budget) -> Result<Policy, Undecided> {
        let (machine, meter) = (self.machine(DfaKind::Written, budget)?, budget.meter());
        let (transitions, assumed) =
            (machine.transitions(), |alphabet: &Alphabet| self.assumed_steps(alphabet.sets()));
        let table =
            PolicyTable::new(&self.formula, transitions, mdp, self.objective(), assumed, &meter)?;
        Ok(Policy { machine, mdp: mdp.clone(), table })
    }
}

impl Policy {
    /// The automaton, whose states are the second halves of the pairs.
    pub fn machine(&self) -> &Machine {
        &self.machine
    }

    /// The model, whose states are the first halves.
    pub fn mdp(&self) -> &Mdp {
        &self.mdp
    }

    /// That of the whole mission.
    pub fn probability(&self) -> f64 {
        self.table.chance(self.machine.transitions())
    }

    /// The automaton's state on step 0 of a run that begins in `state`.
    pub fn start(&self, state: StateId) -> Option<u32> {
        self.arrive(0, state, 1)
    }

    /// The automaton's state on arriving in `next` after `duration` steps, which is at least 1.
    pub fn arrive(&self, at: u32, next: StateId, duration: u32) -> Option<u32> {
        self.table.advance(self.machine.transitions(), at, next, duration.max(1))
    }

    /// [`Policy::arrive`] with the duration of an edge from `state`: one of the policy's own action
    /// if it has any, and of several the best. Without an edge the move took one step.
    pub fn step(&self, state: StateId, at: u32, next: StateId) -> Option<u32> {
        let durations_in = |actions: &[Action]| -> Vec<u32> {
            let outcomes = actions.iter().flat_map(|action| &action.outcomes);
            outcomes.filter(|it| it.to == next).map(|it| it.duration).collect()
        };
        let actions = self.actions(state);
        let mut durations = durations_in(&actions);
        if durations.iter().any(|&duration| duration != durations[0]) {
            let own = self.action(state, at).map(|index| durations_in(&actions[index..=index]));
            durations = own.filter(|own| !own.is_empty()).unwrap_or(durations);
        }
        let duration = self.table.best_duration(self.machine.transitions(), at, next, &durations);
        self.arrive(at, next, duration.unwrap_or(1))
    }

    /// What can be done in `state`.
    pub fn actions(&self, state: StateId) -> Cow<'_, [Action]> {
        self.mdp.actions(state)
    }

    /// The chance of finishing from a pair.
    pub fn value(&self, state: StateId, at: u32) -> f64 {
        if Some(at) == self.machine.accepting() {
            return 1.0;
        }
        let objective = self.table.objective();
        let values = self.action_values(state, at).into_iter();
        values.reduce(|a, b| objective.pick(a, b)).unwrap_or(0.0)
    }

    /// For each of [`Policy::actions`], the chance if it is taken now and the policy afterwards.
    pub fn action_values(&self, state: StateId, at: u32) -> Vec<f64> {
        self.table.action_values(self.machine.transitions(), at, &self.actions(state)).0
    }

    /// The index of the action to take. `None` in a dead end, and once the formula has finished.
    pub fn action(&self, state: StateId, at: u32) -> Option<usize> {
        let chosen =
            self.table.action_values(self.machine.transitions(), at, &self.actions(state)).1;
        chosen.filter(|_| Some(at) != self.machine.accepting())
    }

    /// The indexes of the actions whose value is `at_least`, but for rounding.
    pub fn safe_actions(&self, state: StateId, at: u32, at_least: f64) -> Vec<usize> {
        let values = self.action_values(state, at).into_iter().enumerate();
        values.filter(|it| meets(it.1, at_least)).map(|it| it.0).collect()
    }
}
