//! The sets of propositions that a word or a model really has.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use twtl_syntax::word::Word;

use crate::formula::{Formula, Proposition};

/// One step's propositions, less those that the formula does not read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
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
            by_name: formula.propositions.iter().cloned().zip(0..).collect(),
            sets: [Vec::new()].into_iter().collect(),
        }
    }

    pub(crate) fn letter(&mut self, mut set: Vec<Proposition>) -> Letter {
        set.sort_unstable();
        set.dedup();
        Letter(self.sets.insert_full(set).0 as u32)
    }

    pub(crate) fn letter_named(
        &mut self,
        names: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Letter {
        let set =
            names.into_iter().filter_map(|name| self.by_name.get(name.as_ref()).copied()).collect();
        self.letter(set)
    }

    /// The word of `letters`, each with its repeats, in the names of `formula`.
    pub(crate) fn spell(&self, formula: &Formula, letters: &[(Letter, u64)]) -> Word {
        let mut word = Word::new();
        for &(letter, count) in letters {
            word.push(
                self.set(letter).iter().map(|&index| &formula.propositions[index as usize]),
                count,
            );
        }
        word
    }

    /// In the order of [`Letter::index`].
    pub(crate) fn sets(&self) -> impl Iterator<Item = &[Proposition]> {
        self.sets.iter().map(Vec::as_slice)
    }

    pub(crate) fn set(&self, letter: Letter) -> &[Proposition] {
        &self.sets[letter.0 as usize]
    }
}
