//! The times of a word's steps: whether they rise as they should, and how far apart they lie.

use std::ops::Range;

use super::timestamp::{DAY, HOUR, MINUTE, TimeKind, Timestamp};
use crate::decimal::ONE;

/// The years 2000 to 2099, in seconds since 1970.
pub(super) const THIS_CENTURY: Range<i128> = 946_684_800..4_102_444_800;

/// Checks the times of one word, from wherever they start.
#[derive(Clone, Default)]
pub(super) struct TimeSequence {
    pub(super) first: Option<Timestamp>,
    pub(super) last: Option<Timestamp>,
    /// What is added to times of day, for the midnights so far.
    days: i128,
    longest_gap: i128,
    has_gone_back: bool,
    is_uneven: bool,
}

impl TimeSequence {
    /// Takes a time that is no earlier than the last.
    #[inline]
    pub(super) fn advance(&mut self, mut now: Timestamp) -> Result<Timestamp, String> {
        let first = *self.first.get_or_insert(now);
        if let Some(last) = self.last.filter(|_| now.kind == TimeKind::TimeOfDay) {
            match now.ticks + self.days - last.ticks {
                gap if gap < -DAY / 2 && gap > -DAY => self.days += DAY,
                // This row was written just before the midnight that the last one passed.
                gap if gap > DAY - MINUTE && self.days > 0 => self.days -= DAY,
                _ => {}
            }
            now.ticks += self.days;
        }
        let Some(last) = self.last.replace(now) else { return Ok(now) };
        if last.kind != now.kind {
            let (kind, earlier) = (now.kind.name(), last.kind.name());
            return Err(format!("the time {now} is {kind}, but {last} is {earlier}"));
        }
        if now.ticks < last.ticks {
            self.has_gone_back = true;
            let advice = self.advice(first, last, now);
            return Err(format!("time goes back from {last} to {now}; {advice}"));
        }
        self.longest_gap = self.longest_gap.max(now.ticks.saturating_sub(last.ticks));
        Ok(now)
    }

    /// Takes a time that is one more than the last.
    #[inline]
    pub(super) fn tick(&mut self, now: Timestamp) -> Result<Timestamp, String> {
        let last = self.last;
        let now = self.advance(now)?;
        let Some(last) = last else { return Ok(now) };
        let fault = match now.ticks.saturating_sub(last.ticks) {
            ONE => return Ok(now),
            0 => format!("time {now} is given twice"),
            gap if gap % ONE == 0 => {
                format!("a gap in time: {now} follows {last}, but every step needs its line")
            }
            _ => format!("time {now} follows {last}, but steps rise by one"),
        };
        self.is_uneven = true;
        Err(fault)
    }

    /// A row could not be read, so the next is not to be blamed for a gap.
    pub(super) fn skip(&mut self) {
        self.last = None;
    }

    /// Its times are no steps, but could be sampled.
    pub(super) fn needs_step(&self) -> bool {
        self.is_uneven && !self.has_gone_back
    }

    /// The likeliest reason why time goes back from `last` to `now`.
    fn advice(&self, first: Timestamp, last: Timestamp, now: Timestamp) -> &'static str {
        let back = last.ticks.saturating_sub(now.ticks);
        let span = last.ticks.saturating_sub(first.ticks);
        let is_local = matches!(now.kind, TimeKind::TimeOfDay | TimeKind::LocalDate)
            || now.kind == TimeKind::Number && THIS_CENTURY.contains(&(now.ticks / ONE));
        let gap = self.longest_gap;
        if is_local && gap > 0 && (HOUR - gap.min(HOUR / 2)..=HOUR).contains(&back) {
            "if the clock changed, as it does when summer time ends, write the times in UTC or \
            with their zone"
        } else if span > 0 && back >= span - span / 10 {
            "if another run starts here, add a `trace` column that names the run of each row"
        } else if gap == 0 || back <= gap.saturating_mul(10) {
            "sort the rows by time"
        } else {
            "if the clock was changed here, use a column whose clock never goes back; if logs were \
            joined, sort the rows by time"
        }
    }
}

/// The first distances between times, which show how far apart they usually lie.
#[derive(Clone, Default)]
pub(super) struct Gaps(Vec<i128>);

impl Gaps {
    const KEPT: usize = 1_001;

    #[inline]
    pub(super) fn add(&mut self, gap: i128) {
        if gap > 0 && self.0.len() < Self::KEPT {
            self.0.push(gap);
        }
    }

    /// The median.
    pub(super) fn usual(&self) -> Option<i128> {
        let middle = self.0.len().checked_sub(1)? / 2;
        Some(*self.0.clone().select_nth_unstable(middle).1)
    }

    /// The same as a number to show. Times that jitter are meant to be a round distance apart.
    pub(super) fn rounded(&self, unit: f64) -> Option<f64> {
        let places = if self.0.iter().all(|&gap| gap == self.0[0]) { 5 } else { 1 };
        format!("{:.places$e}", self.usual()? as f64 / ONE as f64 * unit).parse().ok()
    }

    pub(super) fn are_whole(&self) -> bool {
        self.0.iter().all(|gap| gap % ONE == 0)
    }

    /// There are enough to tell, and three in four are within a quarter of the usual one.
    pub(super) fn are_steady(&self) -> bool {
        const FEWEST: usize = 8;
        let Some(usual) = self.usual().filter(|_| self.0.len() >= FEWEST) else { return false };
        let near = self.0.iter().filter(|&gap| (gap - usual).abs() <= usual / 4).count();
        4 * near >= 3 * self.0.len()
    }
}
