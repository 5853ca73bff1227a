//! The actions of a model as arrays. States that look alike to the formula form a class.

use twtl_syntax::model::{Action, ActionOutcome, StateId};

use super::vectorised::PackedActions;
use super::{Mdp, Objective, Slips, clamped};
use crate::automata::{Alphabet, Letter};
use crate::budget::{Decided, Meter};
use crate::formula::Formula;
use crate::solve::letters_of;

/// For making an outcome, and for its memory.
const TICKS_PER_OUTCOME: usize = 4;

/// No outcome is less likely than this, so that no product of chances underflows.
const LEAST_CHANCE: f64 = 1e-100;

pub(super) struct Process {
    pub(super) alphabet: Alphabet,
    pub(super) classes: Vec<Class>,
    /// For each state, its class and its index there.
    pub(super) places: Vec<(u32, u32)>,
    pub(super) starts: Vec<StateId>,
    /// For each of `starts`, unless the policy picks one.
    pub(super) start_chances: Option<Vec<f64>>,
    pub(super) objective: Objective,
    pub(super) slips: Slips,
}

/// The states that have one letter, and what can be done in them.
pub(super) struct Class {
    pub(super) letter: Letter,
    pub(super) states: Vec<StateId>,
    /// Where its actions can end. Counted through all exits, each end has a *slot*.
    pub(super) exits: Vec<Exit>,
    /// Where the actions of each state begin in `action_starts`, and those of the last one end.
    state_starts: Vec<u32>,
    /// The same for the outcomes of each action in `outcomes`.
    action_starts: Vec<u32>,
    /// A chance and a slot. The intended outcome of an action is its first.
    outcomes: Vec<(f64, u32)>,
    packed: PackedActions,
}

/// The states of one class that another reaches in the same number of steps. The automaton reads
/// the same on the way to each.
pub(super) struct Exit {
    pub(super) class: u32,
    pub(super) duration: u32,
    /// Indexes into that class.
    pub(super) ends: Vec<u32>,
}

/// The outcomes of `action` that count, with the intended one first.
pub(super) fn outcomes(
    action: &Action,
    slips: Slips,
) -> impl Iterator<Item = (f64, &ActionOutcome)> + Clone {
    let all = action.outcomes.iter().enumerate();
    all.filter_map(move |(index, outcome)| match outcome.chance {
        0.0 => (index == 0 && slips == Slips::WorstCase).then_some((0.0, outcome)),
        chance => Some((chance.max(LEAST_CHANCE), outcome)),
    })
}

impl Process {
    pub(super) fn new(
        formula: &Formula,
        mdp: &Mdp,
        objective: Objective,
        meter: &Meter,
    ) -> Decided<Self> {
        let mut alphabet = Alphabet::new(formula);
        let letters = letters_of(formula, mdp.model(), &mut alphabet);
        let mut class_of_letter = vec![None; alphabet.sets().count()];
        let mut members: Vec<(Letter, Vec<StateId>)> = Vec::new();
        let mut places = Vec::with_capacity(letters.len());
        for (state, letter) in (0..).zip(letters) {
            let class = *class_of_letter[letter.index() as usize].get_or_insert_with(|| {
                members.push((letter, Vec::new()));
                members.len() - 1
            });
            places.push((class as u32, members[class].1.len() as u32));
            members[class].1.push(state);
        }
        let classes = members
            .into_iter()
            .map(|(letter, states)| Class::new(letter, states, mdp, &places, meter))
            .collect::<Decided<_>>()?;
        Ok(Self {
            alphabet,
            classes,
            places,
            starts: mdp.system.initial(),
            start_chances: mdp.start_chances().map(Vec::from),
            objective,
            slips: mdp.slips,
        })
    }

    pub(super) fn start_classes(&self) -> Vec<u32> {
        self.starts.iter().map(|&state| self.places[state as usize].0).collect()
    }

    /// The chance of the whole, given that of a run which begins in a state.
    pub(super) fn chance_at_start(&self, from: impl Fn(StateId) -> f64) -> f64 {
        let chances = self.starts.iter().map(|&state| from(state));
        let Some(weights) = &self.start_chances else {
            return chances.reduce(|a, b| self.objective.pick(a, b)).unwrap_or(0.0);
        };
        let possible = weights.iter().zip(chances).filter(|(weight, _)| **weight > 0.0);
        let (sum, least) = possible.fold((0.0, 1.0_f64), |(sum, least), (weight, chance)| {
            (sum + weight.max(LEAST_CHANCE) * chance, least.min(chance))
        });
        clamped(sum, least)
    }

    /// The chance from each state of a class, given that from each of its slots.
    pub(super) fn chances(&self, class: u32, ends: &[f64], meter: &Meter) -> Decided<Vec<f64>> {
        self.classes[class as usize].packed.chances(ends, self.objective, self.slips, meter)
    }
}

impl Class {
    fn new(
        letter: Letter,
        states: Vec<StateId>,
        mdp: &Mdp,
        places: &[(u32, u32)],
        meter: &Meter,
    ) -> Decided<Self> {
        let (mut state_starts, mut action_starts) = (vec![0], vec![0]);
        let (mut weighted, mut ends) = (Vec::new(), Vec::new());
        for &state in &states {
            let before = weighted.len();
            for action in mdp.actions(state).iter() {
                for (chance, outcome) in outcomes(action, mdp.slips) {
                    let (class, index) = places[outcome.to as usize];
                    ends.push(((class, outcome.duration), index, weighted.len() as u32));
                    weighted.push((chance, 0));
                }
                action_starts.push(weighted.len() as u32);
            }
            state_starts.push(action_starts.len() as u32 - 1);
            meter.spend(TICKS_PER_OUTCOME * (weighted.len() - before))?;
        }
        ends.sort_unstable_by_key(|&(exit, index, _)| (exit, index));
        let (mut exits, mut slot) = (Vec::new(), 0);
        for through_exit in ends.chunk_by(|a, b| a.0 == b.0) {
            let (class, duration) = through_exit[0].0;
            let mut ends = Vec::new();
            for same in through_exit.chunk_by(|a, b| a.1 == b.1) {
                ends.push(same[0].1);
                same.iter().for_each(|&(.., outcome)| weighted[outcome as usize].1 = slot);
                slot += 1;
            }
            exits.push(Exit { class, duration, ends });
        }
        let packed = PackedActions::default();
        let class =
            Self { letter, states, exits, state_starts, action_starts, outcomes: weighted, packed };
        Ok(Self { packed: PackedActions::of(&class), ..class })
    }

    /// The outcomes of each action of its `index`th state.
    #[inline]
    pub(super) fn actions(&self, index: usize) -> impl Iterator<Item = &[(f64, u32)]> + Clone {
        let [first, last] = [index, index + 1].map(|at| self.state_starts[at] as usize);
        let spans = self.action_starts[first..=last].windows(2);
        spans.map(|span| &self.outcomes[span[0] as usize..span[1] as usize])
    }

    pub(super) fn outcome_count(&self) -> usize {
        self.outcomes.len()
    }

    /// The number of the exit that has `slot`, and the index of its state in that exit's class.
    pub(super) fn end_of(&self, slot: u32) -> Option<(usize, u32)> {
        let mut rest = slot as usize;
        self.exits.iter().enumerate().find_map(|(number, exit)| {
            let end = exit.ends.get(rest).map(|&index| (number, index));
            rest = rest.saturating_sub(exit.ends.len());
            end
        })
    }
}
