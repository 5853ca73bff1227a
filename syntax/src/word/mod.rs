//! Words: finite sequences of sets of propositions, one set per step, and the values of signals.

mod series;
mod signals;

use std::collections::BTreeMap;
use std::fmt;

use indexmap::{Equivalent, IndexSet};
use rustc_hash::FxBuildHasher;

pub use crate::mission::parse_word;
use crate::mission::{MAX_NUMBER, write_name};
pub use series::{Series, Value};
pub use signals::Stretch;

/// A run-length encoded word. Each distinct set is stored once, so the cost follows the number of
/// changes, not the number of steps.
///
/// Signals are kept apart, each as a [`Series`]. Sets and runs hold propositions alone;
/// [`Word::stretches`] has both.
#[derive(Clone, Default)]
pub struct Word {
    sets: IndexSet<Vec<String>, FxBuildHasher>,
    runs: Vec<Run>,
    len: u64,
    /// None is empty, or ends without a value.
    signals: BTreeMap<String, Series>,
}

/// `count` consecutive steps with the same set. `count` is never zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Run {
    /// An index into [`Word::sets`].
    pub set: usize,
    /// How many steps it lasts.
    pub count: u64,
}

/// Finds a stored set without allocating its names.
#[derive(Hash)]
struct SetKey<'a>(&'a [&'a str]);

impl Equivalent<Vec<String>> for SetKey<'_> {
    fn equivalent(&self, stored: &Vec<String>) -> bool {
        self.0 == stored.as_slice()
    }
}

impl Word {
    /// The word without steps.
    pub fn new() -> Self {
        Self::default()
    }

    /// Appends `count` steps on which exactly `names` hold. Order and repeats in `names` do not matter.
    pub fn push<S: AsRef<str>>(&mut self, names: impl IntoIterator<Item = S>, count: u64) {
        if count.min(u64::MAX - self.len) > 0 {
            let set = self.intern(names);
            self.push_set(set, count);
        }
    }

    /// The index of a set for [`Word::push_set`], which must follow so that every set is used.
    pub(crate) fn intern<S: AsRef<str>>(&mut self, names: impl IntoIterator<Item = S>) -> usize {
        let given: Vec<S> = names.into_iter().collect();
        let mut names: Vec<&str> = given.iter().map(AsRef::as_ref).collect();
        names.sort_unstable();
        names.dedup();
        match self.sets.get_index_of(&SetKey(&names)) {
            Some(known) => known,
            None => self.sets.insert_full(names.into_iter().map(String::from).collect()).0,
        }
    }

    pub(crate) fn push_set(&mut self, set: usize, count: u64) {
        let count = count.min(u64::MAX - self.len);
        self.len += count;
        match self.runs.last_mut() {
            Some(last) if last.set == set => last.count += count,
            _ => self.runs.push(Run { set, count }),
        }
    }

    /// The number of steps.
    pub fn len(&self) -> u64 {
        self.len
    }

    /// Whether it has no steps.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The distinct sets in order of first appearance, each sorted.
    pub fn sets(&self) -> impl ExactSizeIterator<Item = &[String]> {
        self.sets.iter().map(Vec::as_slice)
    }

    /// Neighbouring runs have different sets.
    pub fn runs(&self) -> &[Run] {
        &self.runs
    }

    /// The runs as (sorted names, count).
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&[String], u64)> {
        self.runs.iter().map(|run| (self.sets[run.set].as_slice(), run.count))
    }

    /// The set of each step in turn.
    pub fn steps(&self) -> impl Iterator<Item = &[String]> {
        self.iter().flat_map(|(set, count)| (0..count).map(move |_| set))
    }
}

impl PartialEq for Word {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter()) && self.signals == other.signals
    }
}

impl Eq for Word {}

impl std::hash::Hash for Word {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.runs.hash(state);
        self.sets().for_each(|set| set.hash(state));
        self.signals.hash(state);
    }
}

/// Mission syntax, which [`parse_word`] reads back.
impl fmt::Display for Word {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut separator = "";
        for Stretch { names, values, count: mut left } in self.stretches() {
            let values = values.iter().map(|(name, value)| format!("{}={value}", write_name(name)));
            let names = names.iter().map(|name| write_name(name));
            let names: Vec<_> = names.chain(values.map(Into::into)).collect();
            while left > 0 {
                let count = left.min(MAX_NUMBER);
                write!(f, "{separator}{{{}}}", names.join(", "))?;
                if count > 1 {
                    write!(f, "^{count}")?;
                }
                separator = " ";
                left -= count;
            }
        }
        Ok(())
    }
}

impl fmt::Debug for Word {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Word({self})")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_neighbours_merge() {
        let word = parse_word("ε, {} {B,A} {A, B, A}^{2} {C}^0 {\"room 1\", 12}").unwrap();
        assert_eq!(word.to_string(), "{}^2 {A, B}^3 {\"12\", \"room 1\"}");
        assert_eq!((word.len(), word.sets().len(), word.steps().count()), (6, 3, 6));
    }

    #[test]
    fn long_runs_are_not_expanded_and_read_back() {
        let word = parse_word("{A}^1000000000 {A}^1000000000").unwrap();
        assert_eq!((word.len(), word.runs().len()), (2_000_000_000, 1));
        assert_eq!(parse_word(&word.to_string()), Ok(word));
    }

    #[test]
    fn errors_have_a_place() {
        let error = |text: &str| {
            let error = parse_word(text).unwrap_err();
            format!("{:?} {}", error.range, error.message)
        };
        assert_eq!(error("{A} B"), "4..5 expected a set such as `{A}`, found `B`");
        assert_eq!(error("{A B}"), "3..4 expected `,` or `}`, found `B`");
        assert_eq!(error("{A}^"), "3..4 expected a number of steps, found the end of the text");
        assert_eq!(
            error("{A}^1000000001"),
            "4..14 this number is above the limit of 1,000,000,000"
        );
    }
}
