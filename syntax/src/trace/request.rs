//! What a spec needs of a trace file.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::sync::Arc;

use super::{Period, Readings, table};
use crate::word::Value;

/// What a spec needs of a trace file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Request {
    pub(super) reads: BTreeSet<String>,
    pub(super) signals: BTreeMap<String, Kinds>,
    known: BTreeSet<String>,
    pub(super) sampling: Option<Sampling>,
}

/// What a signal is compared with.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Kinds {
    pub(super) numbers: bool,
    pub(super) text: bool,
}

/// The conditions of a spec, so that a reader can tell when sampling hides a change of one.
pub trait Conditions: fmt::Debug + Send + Sync {
    /// The text of each. Equal texts mean equal conditions.
    fn labels(&self) -> &[String];

    /// Whether it is made of others, which then come before it.
    fn is_compound(&self, index: usize) -> bool;

    /// Whether the condition with this index is true.
    fn holds(&self, index: usize, readings: &Readings) -> bool;
}

#[derive(Clone, Debug)]
pub(super) struct Sampling {
    pub(super) period: Period,
    pub(super) conditions: Arc<dyn Conditions>,
}

impl PartialEq for Sampling {
    fn eq(&self, other: &Self) -> bool {
        self.period == other.period && self.conditions.labels() == other.conditions.labels()
    }
}

impl Eq for Sampling {}

impl Request {
    /// For a spec that reads these propositions.
    pub fn new(propositions: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { reads: propositions.into_iter().map(Into::into).collect(), ..Self::default() }
    }

    /// The spec also compares each of these signals with a number, or with a text.
    pub fn comparing<'a>(mut self, pairs: impl IntoIterator<Item = (&'a str, Value<'a>)>) -> Self {
        for (signal, operand) in pairs {
            let kinds = self.signals.entry(signal.into()).or_default();
            kinds.numbers |= operand.number().is_some();
            kinds.text |= operand.text().is_some();
        }
        self
    }

    /// These names mean something of their own, so they are no typos for the spec's.
    pub fn knowing(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.known.extend(names.into_iter().map(Into::into));
        self
    }

    /// A log with times is to be sampled at this period.
    pub fn sampling(mut self, period: Period, conditions: Arc<dyn Conditions>) -> Self {
        self.sampling = Some(Sampling { period, conditions });
        self
    }

    /// The propositions, then the signals.
    pub(super) fn names(&self) -> impl Iterator<Item = &String> {
        self.reads.iter().chain(self.signals.keys())
    }

    pub(super) fn reads(&self, name: &str) -> bool {
        self.reads.contains(name) || self.signals.contains_key(name)
    }

    /// Whether `cell` could stand below this heading, which the spec reads.
    pub(super) fn expects(&self, name: &str, cell: &str) -> bool {
        let fits = |kinds: &Kinds| kinds.text || table::is_no_number(cell);
        table::is_value(cell) || cell.is_empty() || self.signals.get(name).is_some_and(fits)
    }

    pub(super) fn knows(&self, name: &str) -> bool {
        self.reads(name) || self.known.contains(name)
    }

    pub(super) fn reads_number(&self) -> bool {
        self.reads.iter().any(|name| table::is_number(name))
    }
}
