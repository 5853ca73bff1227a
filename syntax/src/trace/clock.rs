//! The times of a word's steps.

use super::period::Unit;
use super::timestamp::{Kind, ONE, Timestamp};
use crate::problem::cite;

/// The usual distance between rows is judged by this many.
const GAPS_KEPT: usize = 1_001;

/// Checks the times of one word, from wherever they start.
#[derive(Clone, Default)]
pub(super) struct Clock {
    last: Option<Timestamp>,
    /// The last time as it was written.
    text: String,
    /// How often time rose by one at first, and how it rose from the first time that it did not.
    steady: usize,
    gaps: Vec<i128>,
    has_gone_back: bool,
}

impl Clock {
    /// Takes a time that is no earlier than the last.
    pub(super) fn advance(&mut self, text: &str) -> Result<Timestamp, String> {
        self.read(text, |_, _| None)
    }

    /// Takes a time that is one more than the last.
    pub(super) fn tick(&mut self, text: &str) -> Result<Timestamp, String> {
        let last = self.last;
        let now = self.read(text, |gap, previous| match gap {
            ONE => None,
            0 => Some(format!("time {text} is given twice")),
            _ if gap % ONE == 0 => Some(format!(
                "a gap in time: {text} follows {previous}, but every step needs its line"
            )),
            _ => Some(format!("time {text} follows {previous}, but steps rise by one")),
        });
        self.steady += usize::from(now.is_ok() && last.is_some() && self.gaps.is_empty());
        let is_kept = (now.is_err() || !self.gaps.is_empty()) && self.gaps.len() < GAPS_KEPT;
        if is_kept && let Some((last, now)) = last.zip(self.last).filter(|(a, b)| a.kind == b.kind)
        {
            self.gaps.push(now.ticks.saturating_sub(last.ticks));
        }
        now
    }

    fn read(
        &mut self,
        text: &str,
        fault: impl FnOnce(i128, &str) -> Option<String>,
    ) -> Result<Timestamp, String> {
        const LONGEST: usize = 80;
        let time = Timestamp::parse(text).filter(|_| text.len() <= LONGEST);
        let last = std::mem::replace(&mut self.last, time);
        let now = time.ok_or_else(|| match text {
            "" => "this row has no time".into(),
            _ => format!(
                "{} is no time: expected a number, or a date such as `2031-03-01T12:00:00`",
                cite(text)
            ),
        })?;
        let previous = &self.text;
        let fault = last.and_then(|last| {
            if last.kind != now.kind {
                let (kind, earlier) = (now.kind.name(), last.kind.name());
                return Some(format!("the time {text} is {kind}, but {previous} is {earlier}"));
            }
            if now.ticks >= last.ticks {
                return fault(now.ticks.saturating_sub(last.ticks), previous);
            }
            self.has_gone_back = true;
            Some(format!(
                "time goes back from {previous} to {text}; several words need a CSV with a `trace` column"
            ))
        });
        text.clone_into(&mut self.text);
        fault.map_or(Ok(now), Err)
    }

    /// The median distance between rows, if they are not steps but could be sampled: `0.5 s`.
    pub(super) fn period_seen(&self, unit: Option<Unit>) -> Option<String> {
        let mut gaps: Vec<_> = self.gaps.iter().copied().filter(|&gap| gap > 0).collect();
        if gaps.is_empty() || self.has_gone_back {
            return None;
        }
        gaps.extend(std::iter::repeat_n(ONE, self.steady.min(GAPS_KEPT)));
        gaps.sort_unstable();
        let median = gaps[(gaps.len() - 1) / 2];
        let unit = if self.last?.kind == Kind::Number { unit } else { Some(Unit::SECOND) };
        let length = median as f64 / ONE as f64 * unit.map_or(1.0, Unit::seconds);
        // Times that jitter are meant to be a round distance apart.
        let places = if gaps[0] == gaps[gaps.len() - 1] { 5 } else { 1 };
        let length: f64 = format!("{length:.places$e}").parse().ok()?;
        Some(format!("{length}{}", if unit.is_some() { " s" } else { "" }))
    }
}
