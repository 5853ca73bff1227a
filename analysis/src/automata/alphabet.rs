//! The steps that a word or a model really has.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use serde::{Deserialize, Serialize};
use twtl_syntax::word::{Value, Word};

use crate::formula::{Formula, NodeId, Proposition, rank_of, ranked, slot_of};

/// One step as a formula sees it: the propositions that it reads, and the ranks of its signals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Letter(u32);

impl Letter {
    pub(crate) const EMPTY: Self = Self(0);

    pub(crate) fn index(self) -> u32 {
        self.0
    }
}

#[derive(Clone)]
pub(crate) struct Alphabet {
    by_name: FxHashMap<String, Proposition>,
    sets: IndexSet<Vec<Proposition>, FxBuildHasher>,
}

impl Alphabet {
    pub(crate) fn new(formula: &Formula) -> Self {
        Self {
            by_name: formula.atoms.labels().map(|(name, label)| (name.into(), label)).collect(),
            sets: [Vec::new()].into_iter().collect(),
        }
    }

    pub(crate) fn letter(&mut self, mut set: Vec<Proposition>) -> Letter {
        set.sort_unstable();
        set.dedup();
        Letter(self.sets.insert_full(set).0 as u32)
    }

    pub(crate) fn sorted_letter(&mut self, set: &[Proposition]) -> Letter {
        let known = self.sets.get_index_of(set);
        Letter(known.unwrap_or_else(|| self.sets.insert_full(set.to_vec()).0) as u32)
    }

    /// The step on which just `names` hold, and each signal has its `value`.
    pub(crate) fn letter_with<'a>(
        &mut self,
        formula: &Formula,
        names: impl IntoIterator<Item = impl AsRef<str>>,
        value: impl Fn(&str) -> Option<Value<'a>>,
    ) -> Letter {
        let labels = names.into_iter().filter_map(|name| self.by_name.get(name.as_ref()).copied());
        let set = labels.chain(ranks(formula, value)).collect();
        self.letter(set)
    }

    /// Adds to `letter` the `value` of each signal.
    pub(crate) fn with_values<'a>(
        &mut self,
        formula: &Formula,
        letter: Letter,
        value: impl Fn(&str) -> Option<Value<'a>>,
    ) -> Letter {
        self.letter(self.set(letter).iter().copied().chain(ranks(formula, value)).collect())
    }

    /// The word of `letters`, each with its repeats, in the names of `formula` and with
    /// plain values for its signals.
    pub(crate) fn spell(&self, formula: &Formula, letters: &[(Letter, u64)]) -> Word {
        let mut word = Word::new();
        for &(letter, count) in letters {
            let (atoms, set) = (&formula.atoms, self.set(letter).iter());
            let slots =
                set.map(|&it| (atoms.name(slot_of(it)), atoms.scale(slot_of(it)), rank_of(it)));
            let names = slots.clone().filter(|(_, scale, _)| scale.is_none()).map(|it| it.0);
            let values =
                slots.filter_map(|(name, scale, rank)| Some((name, scale?.example(rank)?)));
            word.push_with(names, values, count);
        }
        word
    }

    /// In the order of [`Letter::index`].
    pub(crate) fn sets(&self) -> impl Iterator<Item = &[Proposition]> {
        self.sets.iter().map(Vec::as_slice)
    }

    /// Whether the Boolean node `id` is true on each of [`Alphabet::sets`].
    pub(crate) fn truths(&self, formula: &Formula, id: NodeId) -> Vec<bool> {
        self.sets().map(|set| formula.holds(id, set)).collect()
    }

    pub(crate) fn set(&self, letter: Letter) -> &[Proposition] {
        &self.sets[letter.0 as usize]
    }
}

fn ranks<'a>(
    formula: &Formula,
    value: impl Fn(&str) -> Option<Value<'a>>,
) -> impl Iterator<Item = Proposition> {
    let all = formula
        .atoms
        .signals()
        .map(move |(slot, name, scale)| ranked(slot, scale.rank(value(name))));
    all.filter(|&member| rank_of(member) > 0)
}
