//! A proposition that a word never names is false throughout, which a typo makes true of any.

use std::borrow::Cow;
use std::fmt;

use indexmap::IndexSet;
use rowan::TextRange;
use rustc_hash::FxBuildHasher;

use super::{Request, Trace};
use crate::data::{content_lines, range};
use crate::problem::{MAX_ERRORS, Problem, cite};
use crate::spelling::{is_alike, near_pairs};
use crate::word::Word;

/// A proposition of the spec that never occurs, and the near spelling that does.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct NearMiss {
    /// As the spec has it.
    pub wanted: String,
    /// As the word has it.
    pub found: String,
}

impl NearMiss {
    /// The warning, at the first place in `text` that has the near spelling.
    pub fn warning_in(&self, text: &str) -> Problem {
        self.warning_from(text, range(0, text.len()))
    }

    fn warning_from(&self, text: &str, word: TextRange) -> Problem {
        Problem::warning(find_name(text, word, &self.found).unwrap_or(word), self.to_string())
    }

    /// They differ only in case and separators, so they are hardly two propositions.
    pub fn is_certain(&self) -> bool {
        is_alike(&self.wanted, &self.found)
    }
}

impl fmt::Display for NearMiss {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (wanted, found) = (cite(&self.wanted), cite(&self.found));
        write!(f, "the spec reads {wanted}, which never occurs here, but {found} does")
    }
}

/// Finds the near misses of words that come piece by piece.
#[derive(Clone, Debug)]
pub struct NearMisses<'r> {
    request: Cow<'r, Request>,
    /// The spec's own names, and the others that have occurred.
    seen: IndexSet<String, FxBuildHasher>,
    bytes: usize,
}

impl<'r> NearMisses<'r> {
    /// An endless stream of new names must not fill the memory.
    const MOST_BYTES: usize = 16 << 20;

    /// Before any step.
    pub fn new(request: &'r Request) -> Self {
        Self { request: Cow::Borrowed(request), seen: IndexSet::default(), bytes: 0 }
    }

    /// The same, with a copy of its request.
    pub fn into_owned(self) -> NearMisses<'static> {
        let Self { request, seen, bytes } = self;
        NearMisses { request: Cow::Owned(request.into_owned()), seen, bytes }
    }

    /// Takes more steps, and returns the misses that they bring. Later steps may clear one.
    pub fn observe(&mut self, word: &Word) -> Vec<NearMiss> {
        let before = self.seen.len();
        self.note(word);
        self.misses_from(before)
    }

    /// The misses in all steps so far.
    pub fn misses(&self) -> Vec<NearMiss> {
        self.misses_from(0)
    }

    fn note(&mut self, word: &Word) {
        for name in word.sets().flatten() {
            let has_room = || self.bytes < Self::MOST_BYTES || self.request.reads(name);
            if !self.seen.contains(name) && has_room() {
                self.bytes += name.len() + size_of::<String>();
                self.seen.insert(name.clone());
            }
        }
    }

    fn misses_from(&self, first: usize) -> Vec<NearMiss> {
        if first == self.seen.len() {
            return Vec::new();
        }
        let absent = self.request.reads.iter().filter(|&name| !self.seen.contains(name));
        self.pairs(first, absent)
    }

    fn pairs<'a>(&self, first: usize, wanted: impl Iterator<Item = &'a String>) -> Vec<NearMiss> {
        let unknown = self.seen[first..].iter().filter(|name| !self.request.knows(name));
        let unknown: Vec<_> = unknown.map(String::as_str).collect();
        let wanted: Vec<_> = wanted.map(String::as_str).collect();
        let miss = |(found, meant): (usize, usize)| NearMiss {
            wanted: wanted[meant].into(),
            found: unknown[found].into(),
        };
        near_pairs(&unknown, &wanted).into_iter().take(MAX_ERRORS).map(miss).collect()
    }
}

/// Where some words have `Pick` and others `Pack`, both are real. But a word with `fire` and no
/// `Fire` is misread whatever the others have.
pub(super) fn in_file(text: &str, words: &[Trace], request: &Request) -> Vec<Problem> {
    let mut all = NearMisses::new(request);
    words.iter().for_each(|trace| all.note(&trace.word));
    let mut misses = all.misses();
    let present = request.reads.iter().filter(|&name| all.seen.contains(name));
    misses.extend(all.pairs(0, present).into_iter().filter(NearMiss::is_certain));
    let warning = |miss: NearMiss| {
        let has = |trace: &Trace, name| trace.word.sets().any(|set| set.contains(name));
        let trace = words.iter().find(|it| has(it, &miss.found) && !has(it, &miss.wanted))?;
        Some(miss.warning_from(text, trace.range))
    };
    misses.into_iter().filter_map(warning).collect()
}

/// The first place where `name` stands by itself, from the start of `word` on.
fn find_name(text: &str, word: TextRange, name: &str) -> Option<TextRange> {
    let offset = usize::from(word.start());
    content_lines(&text[offset..]).find_map(|line| {
        let is_part = |c: char| c.is_alphanumeric() || c == '_';
        let (at, _) = line.text.match_indices(name).find(|&(at, _)| {
            !line.text[..at].ends_with(is_part)
                && !line.text[at + name.len()..].starts_with(is_part)
        })?;
        let start = offset + line.start + at;
        Some(range(start, start + name.len()))
    })
}
