//! A word as one formula sees it.

use twtl_syntax::word::{Series, Word};

use crate::automata::{Alphabet, Letter};
use crate::budget::{Decided, Undecided};
use crate::formula::{Formula, ranked};
use crate::limits::MAX_STEPS;

pub(crate) struct Steps {
    pub(crate) letters: Vec<Letter>,
    pub(crate) alphabet: Alphabet,
}

impl Steps {
    pub(crate) fn of(word: &Word, formula: &Formula) -> Decided<Self> {
        Self::of_first(word.len(), word, formula)
    }

    /// `length` is no more than that of the word.
    pub(super) fn of_first(length: u64, word: &Word, formula: &Formula) -> Decided<Self> {
        if length > MAX_STEPS {
            return Err(Undecided::TooManySteps);
        }
        let mut alphabet = Alphabet::new(formula);
        let known: Vec<_> =
            word.sets().map(|set| alphabet.letter_with(formula, set, |_| None)).collect();
        let mut letters = Vec::with_capacity(length as usize);
        for run in word.runs() {
            let count = run.count.min(length - letters.len() as u64);
            letters.extend(std::iter::repeat_n(known[run.set], count as usize));
        }
        let mut steps = Self { letters, alphabet };
        steps.add_signals(word, formula);
        Ok(steps)
    }

    /// Only a step on which some rank changes costs a look-up of its letter.
    fn add_signals(&mut self, word: &Word, formula: &Formula) {
        let recorded = formula.atoms.signals().filter_map(|(slot, name, scale)| {
            let runs = word.signal(name).map(Series::runs)?;
            Some((slot, runs.map(|(value, count)| (scale.rank(value), count)), (0, 0)))
        });
        let mut signals: Vec<_> = recorded.collect();
        if signals.is_empty() {
            return;
        }
        let (mut set, mut last) = (Vec::new(), (Letter::EMPTY, Letter::EMPTY));
        for letter in &mut self.letters {
            let mut has_changed = *letter != last.0;
            for (_, runs, (rank, left)) in &mut signals {
                if *left == 0 {
                    let before = *rank;
                    (*rank, *left) = runs.next().unwrap_or((0, u64::MAX));
                    has_changed |= *rank != before;
                }
                *left -= 1;
            }
            if has_changed {
                self.alphabet.set(*letter).clone_into(&mut set);
                let valued = signals.iter().filter(|(.., (rank, _))| *rank > 0);
                set.extend(valued.map(|&(slot, _, (rank, _))| ranked(slot, rank)));
                set.sort_unstable();
                last = (*letter, self.alphabet.sorted_letter(&set));
            }
            *letter = last.1;
        }
    }
}
