//! From rows at any times to steps one period apart. Each column has its latest value at or before
//! the sample.

use rowan::TextRange;

use super::collector::{Cause, Collector};
use super::request::Sampling;
use crate::problem::Problem;
use crate::word::Value;

/// A time that misses a sample by less than this part of a step was likely summed up in floats.
const ROUNDING_PARTS: i128 = 1_000_000_000;

/// What the columns of a [`Request`](super::Request) hold at one time. Propositions and signals
/// are each numbered in the order of their names.
#[derive(Clone, Debug, Default)]
pub struct Readings {
    pub(super) held: Vec<bool>,
    pub(super) values: Vec<Reading>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Reading {
    None,
    Number(f64),
    Text(String),
}

impl Readings {
    /// Whether a proposition is true.
    pub fn holds(&self, proposition: usize) -> bool {
        self.held.get(proposition) == Some(&true)
    }

    /// The value of a signal.
    pub fn value(&self, signal: usize) -> Option<Value<'_>> {
        match self.values.get(signal)? {
            Reading::None => None,
            Reading::Number(number) => Some(Value::Number(*number)),
            Reading::Text(text) => Some(Value::Text(text)),
        }
    }
}

/// Counts the samples of one run, and notes what changes between them.
pub(super) struct Sampler {
    /// The period is `length / scale` ticks, so all times here are ticks times `scale`.
    length: i128,
    scale: i128,
    origin: i128,
    /// From the origin to the latest row, and to the next sample.
    now: i128,
    next: i128,
    taken: u64,
    is_finished: bool,
    changes: Vec<ConditionChanges>,
}

#[derive(Clone, Default)]
struct ConditionChanges {
    is_true: bool,
    /// Since the last sample.
    count: u32,
    first: TextRange,
    /// The times of the first and the last of those.
    span: [i128; 2],
    /// When the latest change began that the samples show.
    sampled: Option<i128>,
    /// When the changes before the last sample began, if their warning may yet prove to be flicker.
    hidden: Option<i128>,
}

impl Sampler {
    /// With its first sample at `origin`.
    pub(super) fn new((length, scale): (i128, i128), origin: i128) -> Self {
        Self {
            length,
            scale,
            origin,
            now: 0,
            next: 0,
            taken: 0,
            is_finished: false,
            changes: Vec::new(),
        }
    }

    /// Goes on to a row at this time, and takes the samples that lie before it.
    pub(super) fn advance(&mut self, ticks: i128, found: &mut Collector) -> u64 {
        self.now = ticks.saturating_sub(self.origin).saturating_mul(self.scale);
        self.take_through(self.now.saturating_sub(1), found)
    }

    /// Takes the sample that falls on the last row, if one does.
    pub(super) fn finish(&mut self, found: &mut Collector) -> u64 {
        self.is_finished = true;
        self.take_through(self.now, found)
    }

    /// Whether the latest row lies on the next sample.
    pub(super) fn is_on_sample(&self) -> bool {
        self.now == self.next
    }

    /// Once it has finished, a condition that the last rows change though no sample follows.
    pub(super) fn unsampled_change(&self) -> Option<usize> {
        self.changes.iter().position(|seen| self.is_finished && seen.count % 2 == 1)
    }

    fn take_through(&mut self, end: i128, found: &mut Collector) -> u64 {
        let count = match end.saturating_sub(self.next) {
            ..0 => return 0,
            beyond if beyond < self.length => 1,
            beyond => (beyond / self.length).saturating_add(1),
        };
        self.warn_of_hidden_changes(found);
        self.next = self.next.saturating_add(count.saturating_mul(self.length));
        let count = u64::try_from(count).unwrap_or(u64::MAX);
        self.taken = self.taken.saturating_add(count);
        count
    }

    /// Takes note of the readings after the row at `place`.
    pub(super) fn observe(&mut self, readings: &Readings, place: TextRange, found: &mut Collector) {
        let Some(Sampling { conditions, .. }) = found.sampling() else { return };
        self.changes.resize(conditions.labels().len(), ConditionChanges::default());
        let mut changed = None;
        for (index, seen) in self.changes.iter_mut().enumerate() {
            let is_true = conditions.holds(index, readings);
            // Rows at the time of the first sample come after no sample.
            if std::mem::replace(&mut seen.is_true, is_true) != is_true && self.taken > 0 {
                if seen.count == 0 {
                    (seen.first, seen.span[0]) = (place, self.now);
                }
                seen.span[1] = self.now;
                seen.count = seen.count.saturating_add(1);
                changed.get_or_insert(index);
            }
        }
        let since_sample = self.now.saturating_sub(self.next - self.length);
        if let Some(index) = changed.filter(|_| since_sample < self.length / ROUNDING_PARTS) {
            found.warn_once(Cause::Time, || {
                let (label, step) = (&conditions.labels()[index], self.taken);
                let message = format!(
                    "this row is a hair after the sample of step {}, so the change of `{label}` \
                    counts from step {step}; if that is a rounding error, write the times with fewer digits",
                    step - 1
                );
                Problem::warning(place, message)
            });
        }
    }

    /// A noisy value flickers as it crosses a border. So changes that lie within a third of a step, and
    /// add up to one that the samples show, count as that one.
    fn warn_of_hidden_changes(&mut self, found: &mut Collector) {
        let Some(sampling @ Sampling { conditions, .. }) = found.sampling() else { return };
        // Single conditions come first, and explain those that are made of them.
        let mut is_reported = false;
        for (index, seen) in self.changes.iter_mut().enumerate() {
            let (count, [first, last]) = (std::mem::take(&mut seen.count), seen.span);
            let are_near = |from: i128, to: i128| to.saturating_sub(from) < self.length / 3;
            let is_near = |began| are_near(began, last);
            let (is_sampled, hidden) = (count % 2 == 1, seen.hidden.take());
            if is_sampled {
                seen.sampled = Some(first);
                if hidden.is_some_and(is_near) {
                    found.retract(Cause::HiddenChange(index));
                }
            }
            if count < 2
                || !sampling.counts_between(index, [self.taken - 1, self.taken])
                || seen.sampled.is_some_and(is_near)
                || is_reported && conditions.is_compound(index)
            {
                continue;
            }
            seen.hidden = Some(first).filter(|_| !is_sampled && are_near(first, self.now));
            is_reported |= seen.hidden.is_none();
            found.warn_before_step(self.taken, Cause::HiddenChange(index), || {
                let (label, step) = (&conditions.labels()[index], self.taken);
                let message = format!(
                    "`{label}` changes and changes back between the samples of steps {} and \
                    {step}, so the verdict may miss a broken rule or a finished task; judge the log with a shorter step",
                    step - 1
                );
                Problem::warning(seen.first, message)
            });
        }
    }
}
