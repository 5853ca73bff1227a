//! The period at which a log is sampled.

use std::fmt;
use std::str::FromStr;

use crate::mission::{Quantity, Time};
use crate::time_unit::TimeUnit;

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
    pub(super) fn ticks(self, unit: Option<TimeUnit>) -> Option<(i128, i128)> {
        let Some(time) = self.0.time() else { return Some((self.0.amount().scaled(), 1)) };
        let (up, down) = TimeUnit::Millisecond.ratio(unit?);
        Some((time.quantity().amount().scaled().saturating_mul(up), down))
    }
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
