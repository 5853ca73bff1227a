//! A spec's automaton for programs that step it themselves, alone or beside a model.

use std::fmt;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use twtl_syntax::model::StateId;
use twtl_syntax::word::Value;

use super::{Automaton, Spec};
use crate::automata::{self, Alphabet, Deadlines, Dfa, NO_STATE, Transitions};
use crate::budget::{Budget, Undecided};
use crate::formula::{Proposition, Slot, ranked, slot_of};
use crate::model::Model;
use crate::solve::{Distances, letters_of};

/// Which of a spec's two automata is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DfaKind {
    /// That of the formula as it is written.
    Written,
    /// That of the formula without its relaxable deadlines.
    Relaxed,
}

/// From the flag `relaxed` of a question or an argument.
impl From<bool> for DfaKind {
    fn from(relaxed: bool) -> Self {
        if relaxed { Self::Relaxed } else { Self::Written }
    }
}

/// The minimal DFA, with its states numbered as in [`Spec::automaton`]. Cheap to clone.
///
/// What follows a finish is ignored, so every step leaves the accepting state as it is.
///
/// ```
/// use twtl_analysis::{Budget, DfaKind, Mission};
///
/// let mission = Mission::parse("[A]^[0, 1]");
/// let spec = mission.spec(mission.specs().next().unwrap()).unwrap();
/// let machine = spec.machine(DfaKind::Written, &Budget::default())?;
/// assert_eq!(machine.step(0, ["A"], &[]), machine.accepting());
/// assert_eq!(machine.step(0, ["B"], &[]), Some(1));
/// assert_eq!(machine.step(1, ["B"], &[]), None);
/// # Ok::<(), twtl_analysis::Undecided>(())
/// ```
#[derive(Clone)]
pub struct Machine(Arc<Parts>);

struct Parts {
    spec: Spec,
    transitions: Transitions,
    labels: FxHashMap<String, Proposition>,
    signals: FxHashMap<String, Slot>,
}

/// A [`Machine`] beside a model, with the fewest steps to acceptance from every pair of states.
///
/// In a pair, the automaton has just read the label of the model's state. A state that the model
/// or the automaton lacks has no way to acceptance.
pub struct Product {
    machine: Machine,
    model: Arc<Model>,
    distances: Distances,
}

impl Spec {
    /// [`Spec::automaton`] without the cost of writing its guards, ready to be stepped.
    pub fn machine(&self, kind: impl Into<DfaKind>, budget: &Budget) -> Result<Machine, Undecided> {
        Ok(Machine::of(self, &self.dfa(kind.into(), budget)?, budget))
    }

    pub(super) fn dfa(&self, kind: DfaKind, budget: &Budget) -> Result<Dfa, Undecided> {
        let relaxed = kind == DfaKind::Relaxed;
        let deadlines = if relaxed { Deadlines::RemovedAndTagged } else { Deadlines::WRITTEN };
        Dfa::build(&self.formula, deadlines, budget)
    }
}

impl Automaton {
    /// In the Hanoi Omega-Automata format: the Büchi automaton of the endless words that begin with
    /// an accepted one. Each proposition and each comparison is an atomic proposition.
    pub fn hoa(&self) -> String {
        self.machine.hoa()
    }
}

fn live(state: u32) -> Option<u32> {
    (state != NO_STATE).then_some(state)
}

impl Machine {
    pub(super) fn of(spec: &Spec, dfa: &Dfa, budget: &Budget) -> Self {
        let atoms = &spec.formula.atoms;
        Self(Arc::new(Parts {
            spec: spec.clone(),
            transitions: dfa.transitions(budget.meter()),
            labels: atoms.labels().map(|(name, label)| (name.into(), label)).collect(),
            signals: atoms.signals().map(|(slot, name, _)| (name.into(), slot)).collect(),
        }))
    }

    pub(super) fn transitions(&self) -> &Transitions {
        &self.0.transitions
    }

    /// States are numbered from 0 up to this. There are none if no word is accepted.
    pub fn state_count(&self) -> u32 {
        self.0.transitions.len()
    }

    /// The state before step 0.
    pub fn initial(&self) -> Option<u32> {
        (self.state_count() > 0).then_some(0)
    }

    /// The one state in which the formula has finished.
    pub fn accepting(&self) -> Option<u32> {
        self.0.transitions.accepting()
    }

    /// The state after a step on which just `names` hold, with these values of signals. `None` once
    /// no word can be accepted. Of two values for one signal, the first counts.
    pub fn step(
        &self,
        state: u32,
        names: impl IntoIterator<Item = impl AsRef<str>>,
        values: &[(&str, Value)],
    ) -> Option<u32> {
        let Parts { spec, transitions, labels, signals } = &*self.0;
        let held = names.into_iter().filter_map(|name| labels.get(name.as_ref()).copied());
        let ranks = values.iter().filter_map(|&(name, value)| {
            let slot = *signals.get(name)?;
            Some(ranked(slot, spec.formula.atoms.scale(slot)?.rank(Some(value))))
        });
        let mut set: Vec<_> = held.chain(ranks).collect();
        set.sort_by_key(|&member| slot_of(member));
        live(transitions.step(state, &set))
    }

    /// See [`Automaton::hoa`].
    pub fn hoa(&self) -> String {
        let Parts { spec, transitions, .. } = &*self.0;
        automata::hoa(spec.name(), &spec.formula.atoms, transitions)
    }

    /// Its product with a model that has no errors. `waiting` lets runs stay in any state.
    pub fn product(
        &self,
        model: &Arc<Model>,
        waiting: bool,
        budget: &Budget,
    ) -> Result<Product, Undecided> {
        let Parts { spec, transitions, .. } = &*self.0;
        let mut alphabet = Alphabet::new(&spec.formula);
        let letters = letters_of(&spec.formula, model, &mut alphabet);
        let letters = letters.into_iter().map(|letter| letter.index()).collect();
        let sets = spec.assumed_steps(alphabet.sets());
        let distances = Distances::new(
            transitions,
            (model, waiting),
            letters,
            sets.iter().map(Vec::as_slice),
            &budget.meter(),
        )?;
        Ok(Product { machine: self.clone(), model: model.clone(), distances })
    }
}

impl fmt::Debug for Machine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Machine").field("states", &self.state_count()).finish_non_exhaustive()
    }
}

impl Product {
    /// The automaton, whose states are the second halves of the pairs.
    pub fn machine(&self) -> &Machine {
        &self.machine
    }

    /// The model, whose states are the first halves.
    pub fn model(&self) -> &Arc<Model> {
        &self.model
    }

    fn known(&self, state: StateId) -> Option<StateId> {
        ((state as usize) < self.model.state_count()).then_some(state)
    }

    /// The automaton's state on step 0 of a run that begins in `state`.
    pub fn start(&self, state: StateId) -> Option<u32> {
        live(self.distances.enter(0, self.known(state)?))
    }

    /// The automaton's state on arriving in `next`, with the steps in transit read. Of several
    /// edges, the one that accepts soonest is taken. Without any, the robot has slipped there in
    /// one step.
    pub fn step(&self, state: StateId, at: u32, next: StateId) -> Option<u32> {
        live(self.distances.advance(self.known(state)?, at, self.known(next)?))
    }

    /// The fewest further steps after which the automaton accepts, which may be in transit.
    pub fn steps_to_go(&self, state: StateId, at: u32) -> Option<u64> {
        self.distances.steps_to_go(self.known(state)?, at)
    }

    /// The pairs that runs from `starts` reach, nearest first. No run goes on after it is accepted.
    pub fn pairs(&self, starts: &[StateId]) -> Vec<(StateId, u32)> {
        self.distances.pairs(starts.iter().filter_map(|&state| Some((state, self.start(state)?))))
    }

    /// The ends of the edges from `state` along which it can still accept, each once.
    pub fn safe_moves(&self, state: StateId, at: u32) -> Vec<StateId> {
        self.known(state).map_or_else(Vec::new, |state| self.distances.safe_moves(state, at))
    }
}
