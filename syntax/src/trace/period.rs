//! The period at which a log is sampled, and the unit of the log's own times.

use std::fmt;
use std::str::FromStr;

use crate::mission::{Quantity, Time};

/// How far apart the samples of a log are: a time such as `0.5 s`, or a number in the log's own unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Period(Quantity);

/// Why text is no [`Period`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PeriodError(String);

impl Period {
    /// Unless it is zero or less.
    pub fn new(length: Quantity) -> Option<Self> {
        (length.amount().scaled() > 0).then_some(Self(length))
    }

    /// Unless it is zero or less.
    pub fn of_time(time: Time) -> Option<Self> {
        Self::new(time.quantity())
    }

    /// Its number and its unit.
    pub fn quantity(self) -> Quantity {
        self.0
    }

    /// Its length in ticks of a log's unit, as a fraction. That of an unknown unit takes no time.
    pub(super) fn ticks(self, unit: Option<Unit>) -> Option<(i128, i128)> {
        let Some(time) = self.0.time() else { return Some((self.0.amount().scaled(), 1)) };
        let (ticks, unit) = (time.quantity().amount().scaled(), unit?.0);
        let (up, down) = reduced(Unit::MILLISECOND.0, unit);
        Some(reduced(ticks.saturating_mul(up), down))
    }
}

fn reduced(numerator: i128, denominator: i128) -> (i128, i128) {
    let (mut divisor, mut rest) = (numerator, denominator);
    while rest != 0 {
        (divisor, rest) = (rest, divisor % rest);
    }
    (numerator / divisor, denominator / divisor)
}

impl FromStr for Period {
    type Err = PeriodError;

    fn from_str(text: &str) -> Result<Self, PeriodError> {
        let length = text.parse::<Quantity>().map_err(|cause| PeriodError(cause.to_string()))?;
        Self::new(length).ok_or_else(|| PeriodError("a step must be longer than zero".into()))
    }
}

impl fmt::Display for Period {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.time().map_or(self.0.to_string(), |time| time.to_string()).fmt(f)
    }
}

impl fmt::Display for PeriodError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for PeriodError {}

/// A unit of time, by its length in nanoseconds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Unit(i128);

impl Unit {
    pub(super) const NANOSECOND: Self = Self(1);
    const MILLISECOND: Self = Self(1_000_000);
    pub(super) const SECOND: Self = Self(1_000_000_000);

    /// `name` is in lower case.
    pub(super) fn named(name: &str) -> Option<Self> {
        let singular = name.strip_suffix('s').filter(|it| it.chars().count() > 1).unwrap_or(name);
        Some(match singular {
            "ns" | "nsec" | "nano" | "nanosec" | "nanosecond" => Self::NANOSECOND,
            "us" | "µs" | "μs" | "usec" | "µsec" | "μsec" | "micro" | "microsecond" => {
                Self(1_000)
            }
            "ms" | "msec" | "milli" | "millisec" | "millisecond" => Self::MILLISECOND,
            "s" | "sec" | "second" | "utc" | "unix" | "epoch" => Self::SECOND,
            "min" | "minute" => Self(60 * Self::SECOND.0),
            "h" | "hr" | "hour" => Self(3_600 * Self::SECOND.0),
            "d" | "day" => Self(86_400 * Self::SECOND.0),
            _ => return None,
        })
    }

    pub(super) fn seconds(self) -> f64 {
        self.0 as f64 / Self::SECOND.0 as f64
    }
}
