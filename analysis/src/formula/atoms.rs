//! What a formula reads on each step: its propositions and its signals.
//!
//! Each has a slot, in order of first appearance, and on each step a rank: that of its [`Scale`]
//! for a signal, and 0 or [`PRESENT`] for a proposition.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};
use twtl_syntax::word::Value;

use super::{Assumption, Comparison, Rank, Scale};

pub(crate) type Slot = u32;

/// A slot above a rank. In a step, which is a sorted set of these, it says that the slot has that
/// rank; a slot that is left out has rank 0. As a test, it asks for that rank or a higher one.
pub(crate) type Proposition = u32;

/// The rank of a true proposition, and the highest of all.
pub(crate) const PRESENT: Rank = 0xffff;

pub(crate) fn ranked(slot: Slot, rank: Rank) -> Proposition {
    slot << 16 | rank
}

pub(crate) fn slot_of(proposition: Proposition) -> Slot {
    proposition >> 16
}

pub(crate) fn rank_of(proposition: Proposition) -> Rank {
    proposition & PRESENT
}

/// The rank of a slot in a step.
#[inline]
pub(crate) fn rank_in(set: &[Proposition], slot: Slot) -> Rank {
    let next = set.get(set.partition_point(|&member| slot_of(member) < slot));
    next.filter(|&&member| slot_of(member) == slot).map_or(0, |&member| rank_of(member))
}

#[inline]
pub(crate) fn passes(set: &[Proposition], test: Proposition) -> bool {
    rank_in(set, slot_of(test)) >= rank_of(test)
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Atom {
    pub(crate) name: String,
    /// `None` for a proposition.
    pub(crate) scale: Option<Scale>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Atoms {
    slots: Vec<Atom>,
    /// The names of those slots that are propositions.
    pub(crate) propositions: Vec<String>,
    pub(crate) comparisons: Vec<Comparison>,
    /// The slot of each comparison's signal.
    compared: Vec<Slot>,
    /// Sorted by signal. These signals have that value on every step, whatever the step says.
    assumed: Vec<Assumption>,
}

impl Atoms {
    pub(crate) fn name(&self, slot: Slot) -> &str {
        &self.slots[slot as usize].name
    }

    pub(crate) fn scale(&self, slot: Slot) -> Option<&Scale> {
        self.slots[slot as usize].scale.as_ref()
    }

    /// Each proposition's name, and what stands for it in a step.
    pub(crate) fn labels(&self) -> impl Iterator<Item = (&str, Proposition)> {
        let labels = self.slots.iter().zip(0..).filter(|(atom, _)| atom.scale.is_none());
        labels.map(|(atom, slot)| (atom.name.as_str(), ranked(slot, PRESENT)))
    }

    pub(crate) fn signals(&self) -> impl Iterator<Item = (Slot, &str, &Scale)> {
        let slots = (0..).zip(&self.slots);
        slots.filter_map(|(slot, atom)| Some((slot, atom.name.as_str(), atom.scale.as_ref()?)))
    }

    /// The signal of a comparison.
    pub(crate) fn compared(&self, comparison: usize) -> (Slot, &Scale) {
        let slot = self.compared[comparison];
        (slot, self.scale(slot).expect("a compared slot has a scale"))
    }

    pub(crate) fn assume(&mut self, assumptions: &[Assumption]) {
        self.assumed = assumptions.to_vec();
        self.assumed.sort_by(|a, b| a.signal().cmp(b.signal()));
    }

    pub(crate) fn assumed(&self, signal: &str) -> Option<Value<'_>> {
        let index = self.assumed.binary_search_by_key(&signal, Assumption::signal).ok()?;
        Some(self.assumed[index].value())
    }

    /// The truth of a comparison whose signal is assumed.
    pub(crate) fn settled(&self, comparison: usize) -> Option<bool> {
        let comparison = &self.comparisons[comparison];
        Some(comparison.holds(Some(self.assumed(comparison.signal())?)))
    }

    pub(super) fn holds(&self, comparison: usize, set: &[Proposition]) -> bool {
        self.settled(comparison).unwrap_or_else(|| {
            let (slot, scale) = self.compared(comparison);
            self.comparisons[comparison].holds(scale.member(rank_in(set, slot)))
        })
    }

    /// About how much memory it takes.
    pub(super) fn bytes(&self) -> usize {
        let names = self.slots.iter().map(|atom| 2 * (size_of::<Atom>() + atom.name.len()));
        let texts = self.comparisons.iter().map(|it| it.operand().text().map_or(0, str::len));
        names.chain(texts.map(|text| 2 * (size_of::<Comparison>() + text))).sum()
    }
}

/// Collects the atoms of a formula while it is written out.
#[derive(Default)]
pub(crate) struct AtomsBuilder<'a> {
    /// Each name, and whether it is a signal's.
    slots: IndexSet<(&'a str, bool), FxBuildHasher>,
    comparisons: IndexMap<&'a Comparison, Slot, FxBuildHasher>,
}

impl<'a> AtomsBuilder<'a> {
    pub(crate) fn proposition(&mut self, name: &'a str) -> Proposition {
        ranked(self.slots.insert_full((name, false)).0 as Slot, PRESENT)
    }

    /// Its index in [`Atoms::comparisons`].
    pub(crate) fn comparison(&mut self, comparison: &'a Comparison) -> usize {
        let slot = self.slots.insert_full((comparison.signal(), true)).0 as Slot;
        self.comparisons.insert_full(comparison, slot).0
    }

    pub(crate) fn finish(self) -> Atoms {
        let mut by_slot: FxHashMap<Slot, Vec<&Comparison>> = FxHashMap::default();
        for (&comparison, &slot) in &self.comparisons {
            by_slot.entry(slot).or_default().push(comparison);
        }
        let atom = |(&(name, _), slot): (&(&str, bool), Slot)| Atom {
            name: name.into(),
            scale: by_slot.remove(&slot).map(Scale::of),
        };
        let propositions = self.slots.iter().filter(|(_, is_signal)| !is_signal);
        Atoms {
            slots: self.slots.iter().zip(0..).map(atom).collect(),
            propositions: propositions.map(|&(name, _)| name.into()).collect(),
            compared: self.comparisons.values().copied().collect(),
            comparisons: self.comparisons.into_keys().cloned().collect(),
            assumed: Vec::new(),
        }
    }
}
