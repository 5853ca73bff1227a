//! A word as one formula sees it.

use twtl_syntax::word::Word;

use crate::automata::{Alphabet, Letter};
use crate::budget::{Decided, Undecided};
use crate::formula::Formula;
use crate::limits::MAX_STEPS;

pub(crate) struct Steps {
    pub(crate) letters: Vec<Letter>,
    pub(crate) alphabet: Alphabet,
}

impl Steps {
    pub(crate) fn of(word: &Word, formula: &Formula) -> Decided<Self> {
        if word.len() > MAX_STEPS {
            return Err(Undecided::TooManySteps);
        }
        let mut alphabet = Alphabet::new(formula);
        let known: Vec<_> = word.sets().map(|set| alphabet.letter_named(set)).collect();
        let mut letters = Vec::with_capacity(word.len() as usize);
        for run in word.runs() {
            letters.extend(std::iter::repeat_n(known[run.set], run.count as usize));
        }
        Ok(Self { letters, alphabet })
    }
}
