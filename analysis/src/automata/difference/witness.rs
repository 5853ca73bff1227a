//! From the moves of a witness to a word that is easy to read.

use twtl_syntax::word::Word;

use super::moves::PairMove;
use super::{LanguageDifference, Letter, Term};
use crate::budget::Decided;
use crate::formula::{Proposition, Scale, rank_in, ranked, slot_of};

/// A word of more runs is left as it was found, since each try reads the rest of it.
const MOST_TIDIED: usize = 64;

/// How many ranks of a signal are tried for a value to stand in place of none.
const MOST_FILLERS: u32 = 64;

type Letters = Vec<(Letter, u64)>;

impl LanguageDifference {
    pub(super) fn letters(&mut self, moves: &[PairMove]) -> Decided<Letters> {
        let mut letters = Vec::new();
        for &step in moves {
            match step {
                PairMove::Repeat(letter, count) => letters.push((letter, count)),
                PairMove::Finish(task) => {
                    letters.extend(self.terms.shortest_word(task)?.into_iter().flatten());
                }
            }
        }
        Ok(letters)
    }

    /// Leaves out each name without which the word still finishes `pair[0]` and dooms `pair[1]`.
    pub(super) fn tidy(&mut self, mut pair: [Term; 2], letters: &mut Letters) -> Decided<()> {
        if letters.len() > MOST_TIDIED {
            return Ok(());
        }
        for at in 0..letters.len() {
            for member in self.terms.alphabet.set(letters[at].0).to_vec() {
                let (kept, mut fewer) =
                    (letters[at].0, self.terms.alphabet.set(letters[at].0).to_vec());
                fewer.retain(|&other| other != member);
                letters[at].0 = self.terms.alphabet.letter(fewer);
                if !self.is_witness(pair, &letters[at..])? {
                    letters[at].0 = kept;
                }
            }
            pair =
                [self.after(pair[0], &letters[at..=at])?, self.after(pair[1], &letters[at..=at])?];
        }
        Ok(())
    }

    fn is_witness(&mut self, [x, y]: [Term; 2], letters: &[(Letter, u64)]) -> Decided<bool> {
        if !self.after(x, letters)?.has_finished() {
            return Ok(false);
        }
        self.after(y, letters).map(|rest| self.terms.is_doomed(rest))
    }

    fn after(&mut self, term: Term, letters: &[(Letter, u64)]) -> Decided<Term> {
        Ok(self.terms.read_word(term, letters)?.0)
    }

    pub(super) fn spell(&mut self, mut letters: Letters) -> Word {
        let fillers = self.fillers();
        for (letter, _) in letters.iter_mut().filter(|_| !fillers.is_empty()) {
            let set = self.terms.alphabet.set(*letter);
            let missing = fillers.iter().filter(|&&it| rank_in(set, slot_of(it)) == 0);
            *letter = self.terms.alphabet.letter(set.iter().chain(missing).copied().collect());
        }
        self.terms.alphabet.spell(&self.formula, &letters)
    }

    /// For each signal that has one, a rank on which all its comparisons are false, as they are
    /// without a value. Logs have values, so a word reads better with it.
    fn fillers(&self) -> Vec<Proposition> {
        let atoms = &self.formula.atoms;
        let filler = |(slot, name, scale): (_, &str, &Scale)| {
            let own: Vec<_> = atoms.comparisons.iter().filter(|it| it.signal() == name).collect();
            let mut ranks = 1..scale.rank_count().min(MOST_FILLERS);
            let rank = ranks.find(|&rank| !own.iter().any(|it| it.holds(scale.member(rank))))?;
            Some(ranked(slot, rank))
        };
        atoms.signals().filter_map(filler).collect()
    }
}
