//! The values of one signal, step by step.

use std::fmt;
use std::hash::{Hash, Hasher};

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::mission::quote;

/// What a signal is on one step. A number is the `f64` nearest to its digits, so two decimals of up
/// to 15 significant digits compare as they are written.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value<'a> {
    /// NaN is stored as no value, and `-0` as `0`.
    Number(f64),
    /// It is compared exactly, case and spaces included.
    Text(&'a str),
}

impl<'a> Value<'a> {
    /// The number, if it is one.
    pub fn number(self) -> Option<f64> {
        if let Self::Number(number) = self { Some(number) } else { None }
    }

    /// The text, if it is text.
    pub fn text(self) -> Option<&'a str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }
}

/// Mission syntax, with the fewest digits that read back as the same number.
impl fmt::Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Text(text) => f.write_str(&quote(text)),
            Self::Number(0.0) => f.write_str("0"),
            Self::Number(f64::INFINITY) => f.write_str("1e999"),
            Self::Number(f64::NEG_INFINITY) => f.write_str("-1e999"),
            Self::Number(number) if (1e-6..1e16).contains(&number.abs()) => write!(f, "{number}"),
            Self::Number(number) => write!(f, "{number:e}"),
        }
    }
}

/// A value or none in eight bytes: the bits of a number, or a NaN that holds the index of a text.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Packed(u64);

impl Packed {
    const NONE: Self = Self(u64::MAX);
    const FIRST_TEXT: u64 = 0x7ff8 << 48;
}

/// One signal over the steps of a word, run-length encoded: 16 bytes for each change.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Series {
    /// Each value, after the step that follows its last one.
    runs: Vec<(u64, Packed)>,
    texts: Texts,
}

/// In order of first use, so that equal series have equal indices.
#[derive(Clone, Default)]
struct Texts(IndexSet<Box<str>, FxBuildHasher>);

impl PartialEq for Texts {
    fn eq(&self, other: &Self) -> bool {
        self.0.as_slice() == other.0.as_slice()
    }
}

impl Eq for Texts {}

impl Series {
    /// One without steps.
    pub fn new() -> Self {
        Self::default()
    }

    /// Appends `count` steps with this value, or without one.
    #[inline]
    pub fn push(&mut self, value: Option<Value<'_>>, count: u64) {
        let end = self.len().saturating_add(count);
        if end == self.len() {
            return;
        }
        let packed = match value {
            Some(Value::Number(number)) if !number.is_nan() => Packed((number + 0.0).to_bits()),
            Some(Value::Text(text)) => {
                let known = self.texts.0.get_index_of(text);
                let index = known.unwrap_or_else(|| self.texts.0.insert_full(text.into()).0);
                Packed(Packed::FIRST_TEXT + index as u64)
            }
            Some(Value::Number(_)) | None => Packed::NONE,
        };
        match self.runs.last_mut() {
            Some(last) if last.1 == packed => last.0 = end,
            _ => self.runs.push((end, packed)),
        }
    }

    /// The number of steps.
    #[inline]
    pub fn len(&self) -> u64 {
        self.runs.last().map_or(0, |run| run.0)
    }

    /// Whether it has no steps.
    pub fn is_empty(&self) -> bool {
        self.runs.is_empty()
    }

    /// The value on a step. There is none past the end.
    pub fn at(&self, step: u64) -> Option<Value<'_>> {
        self.run_at(step).0
    }

    /// Each value with its number of steps. Neighbours differ.
    pub fn runs(&self) -> impl ExactSizeIterator<Item = (Option<Value<'_>>, u64)> {
        let mut start = 0;
        let runs = self.runs.iter();
        runs.map(move |&(end, value)| {
            (self.unpack(value), end - std::mem::replace(&mut start, end))
        })
    }

    /// Whether some step has a number.
    pub fn has_numbers(&self) -> bool {
        self.runs.iter().any(|run| !f64::from_bits(run.1.0).is_nan())
    }

    /// The distinct texts, in order of first appearance.
    pub fn texts(&self) -> impl ExactSizeIterator<Item = &str> {
        self.texts.0.iter().map(|text| &**text)
    }

    /// The value on `step`, and the next step on which it may be another.
    pub(super) fn run_at(&self, step: u64) -> (Option<Value<'_>>, u64) {
        let run = self.runs.get(self.runs.partition_point(|run| run.0 <= step));
        run.map_or((None, u64::MAX), |&(end, value)| (self.unpack(value), end))
    }

    /// Ends it with its last value among the first `steps`.
    pub(super) fn trim(&mut self, steps: u64) {
        if self.len() > steps {
            let whole = std::mem::take(self);
            whole.runs().for_each(|(value, count)| self.push(value, count.min(steps - self.len())));
        }
        self.runs.pop_if(|last| last.1 == Packed::NONE);
    }

    #[inline]
    fn unpack(&self, packed: Packed) -> Option<Value<'_>> {
        match f64::from_bits(packed.0) {
            number if !number.is_nan() => Some(Value::Number(number)),
            _ if packed == Packed::NONE => None,
            _ => Some(Value::Text(&self.texts.0[(packed.0 - Packed::FIRST_TEXT) as usize])),
        }
    }
}

impl Hash for Series {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.runs.hash(state);
    }
}

impl fmt::Debug for Series {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.runs()).finish()
    }
}
