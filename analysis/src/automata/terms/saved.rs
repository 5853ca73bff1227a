//! The terms that stepping has added to those of a compiled formula, as data.

use serde::{Deserialize, Serialize};

use super::{Kind, Terms};
use crate::formula::Proposition;

/// Compiling gives the same terms and diagrams in every process, so they are only counted.
#[derive(Serialize, Deserialize)]
pub(crate) struct SavedTerms {
    compiled: usize,
    added: Vec<Kind>,
    letters: Vec<Vec<Proposition>>,
}

impl Terms {
    /// For terms that were just [compacted](Terms::compact) onto `base`.
    pub(crate) fn save(&self, base: &Self) -> SavedTerms {
        SavedTerms {
            compiled: base.len(),
            added: self.entries[base.len()..].iter().map(|entry| entry.kind).collect(),
            letters: self.alphabet.sets().map(Vec::from).collect(),
        }
    }

    /// The terms that were saved, under the same numbers. `None` if their base was not this one.
    pub(crate) fn with_saved(&self, saved: SavedTerms) -> Option<Self> {
        let mut terms = (saved.compiled == self.len()).then(|| self.clone())?;
        saved.added.into_iter().for_each(|kind| _ = terms.intern(kind));
        saved.letters.into_iter().for_each(|set| _ = terms.alphabet.letter(set));
        Some(terms)
    }
}
