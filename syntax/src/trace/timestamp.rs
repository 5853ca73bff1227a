//! The time in a cell, held exactly: a number, a date, a time of day or a duration.

use std::fmt;

use jiff::fmt::temporal::Pieces;
use jiff::{SignedDuration, civil};

use super::Cell;
use crate::decimal::{self, ONE, PLACES, Parsed, with_point};

const NANOSECOND: i128 = ONE / 1_000_000_000;
pub(super) const MINUTE: i128 = 60 * ONE;
pub(super) const HOUR: i128 = 60 * MINUTE;
pub(super) const DAY: i128 = 24 * HOUR;
const EPOCH: civil::DateTime = civil::date(1970, 1, 1).at(0, 0, 0, 0);
/// A float that is printed with more digits than this shows the noise of its bits.
const DIGITS_OF_A_FLOAT: usize = 17;
const LONGEST_TEXT: usize = 80;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Timestamp {
    /// [`ONE`] of them make a second, or for a number one of the log's unit.
    pub(super) ticks: i128,
    pub(super) kind: TimeKind,
}

/// Times of different kinds cannot be compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum TimeKind {
    Number,
    Duration,
    TimeOfDay,
    LocalDate,
    ZonedDate,
}

impl TimeKind {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Number => "a number",
            Self::Duration => "a duration",
            Self::TimeOfDay => "a time of day",
            Self::LocalDate => "a date without a zone",
            Self::ZonedDate => "a date with a zone",
        }
    }
}

impl Timestamp {
    #[inline]
    pub(super) fn of(cell: Cell) -> Option<Self> {
        let (ticks, kind) = match cell {
            Cell::Text(text) => return Self::parse(text),
            Cell::Integer(number) => (i128::from(number) * ONE, TimeKind::Number),
            Cell::Number(number) => (shortest_decimal(number)?, TimeKind::Number),
            Cell::Date(time) => (i128::from(time) * NANOSECOND, TimeKind::LocalDate),
            Cell::Duration(time) => (i128::from(time) * NANOSECOND, TimeKind::Duration),
            Cell::Empty | Cell::Bool(_) => return None,
        };
        Some(Self { ticks, kind })
    }

    /// Of a cell that must be a time.
    #[inline]
    pub(super) fn expect(cell: Cell) -> Result<Self, String> {
        Self::of(cell).ok_or_else(|| match cell {
            Cell::Empty => "this row has no time".into(),
            _ => format!(
                "{} is no time: expected a number, or a date such as `2031-03-01T12:00:00`",
                cell.cited()
            ),
        })
    }

    pub(super) fn parse(text: &str) -> Option<Self> {
        if text.len() > LONGEST_TEXT {
            return None;
        }
        let number = number(text).map(|ticks| Self { ticks, kind: TimeKind::Number });
        number.or_else(|| date(text)).or_else(|| time_of_day(text)).or_else(|| duration(text))
    }

    /// A date without a time of day.
    pub(super) fn is_day(self) -> bool {
        self.kind == TimeKind::LocalDate && self.ticks % DAY == 0
    }
}

/// Digits past the last place round up, so a time just after a sample stays after it.
fn number(text: &str) -> Option<i128> {
    // NumPy writes 0.1 as `1.000000000000000056e-01`.
    if text.len() > DIGITS_OF_A_FLOAT
        && let Some((mantissa, _)) = text.split_once(['e', 'E'])
        && mantissa.bytes().filter(u8::is_ascii_digit).count() > DIGITS_OF_A_FLOAT
    {
        return shortest_decimal(text.replace(',', ".").parse().ok()?);
    }
    match decimal::parse(text)? {
        Parsed::Exact(ticks) | Parsed::RoundedUp(ticks) => Some(ticks),
        Parsed::TooLarge => None,
    }
}

fn shortest_decimal(float: f64) -> Option<i128> {
    // No two decimals of 15 digits have the same float, so one that gives it back is the shortest.
    let millionths = (float * 1e6).round();
    if millionths.abs() < 1e15 && millionths / 1e6 == float {
        return Some(i128::from(millionths as i64) * (ONE / 1_000_000));
    }
    number(&format!("{float:e}"))
}

fn date(text: &str) -> Option<Timestamp> {
    let (text, is_utc) = text.strip_suffix(" UTC").map_or((text, false), |text| (text, true));
    // With the year first, `2031/03/01` leaves no doubt.
    let dashed = (text.find('/') == Some(4)).then(|| text.replacen('/', "-", 2));
    let pieces = Pieces::parse(dashed.as_deref().unwrap_or(text)).ok()?;
    let local = pieces.date().to_datetime(pieces.time().unwrap_or_default());
    let offset = pieces.to_numeric_offset().map(|it| it.seconds()).or(is_utc.then_some(0));
    let ticks =
        local.duration_since(EPOCH).as_nanos() * NANOSECOND - i128::from(offset.unwrap_or(0)) * ONE;
    Some(Timestamp {
        ticks,
        kind: if offset.is_some() { TimeKind::ZonedDate } else { TimeKind::LocalDate },
    })
}

/// `9:30:00.5` or `9:30:00 PM`. The hours of a stopwatch may pass 24.
fn time_of_day(text: &str) -> Option<Timestamp> {
    let (hours, rest) = text.split_once(':')?;
    let hours = count(hours)?;
    let halves = [("AM", 0), ("am", 0), ("PM", 12), ("pm", 12)];
    let half = halves.into_iter().find_map(|(mark, start)| Some((rest.strip_suffix(mark)?, start)));
    let (hours, rest) = match half {
        Some((rest, start)) if (1..=12).contains(&hours) => (hours % 12 + start, rest.trim_end()),
        _ => (hours, rest),
    };
    let rest = minutes_and_seconds(rest).filter(|&rest| rest < HOUR + ONE)?;
    Some(Timestamp { ticks: hours * HOUR + rest, kind: TimeKind::TimeOfDay })
}

/// pandas' `2 days 09:30:00`, or `12:05.3`. Without its fraction that might be hours and minutes.
fn duration(text: &str) -> Option<Timestamp> {
    let ticks = match text.split_once(" day") {
        Some((days, rest)) => {
            let rest = rest.trim_start_matches(['s', ',', ' ', '+']);
            let rest = if rest.is_empty() { 0 } else { time_of_day(rest)?.ticks };
            i128::from(days.parse::<i32>().ok()?) * DAY + rest
        }
        None => minutes_and_seconds(text).filter(|_| text.contains(['.', ',']))?,
    };
    Some(Timestamp { ticks, kind: TimeKind::Duration })
}

fn minutes_and_seconds(text: &str) -> Option<i128> {
    let (minutes, seconds) = text.split_once(':')?;
    let is_plain = matches!(
        seconds.as_bytes(),
        [b'0'..=b'6', b'0'..=b'9'] | [b'0'..=b'6', b'0'..=b'9', b'.' | b',', ..]
    );
    // There are leap seconds.
    let seconds = number(seconds).filter(|&seconds| is_plain && seconds < MINUTE + ONE)?;
    Some(count(minutes)? * MINUTE + seconds)
}

fn count(digits: &str) -> Option<i128> {
    digits.parse::<u32>().ok().map(i128::from)
}

impl fmt::Display for Timestamp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let seconds = self.ticks.div_euclid(ONE) as i64;
        let nanoseconds = (self.ticks.rem_euclid(ONE) / NANOSECOND) as i32;
        let date = || EPOCH.saturating_add(SignedDuration::new(seconds, nanoseconds));
        match self.kind {
            TimeKind::Number => f.write_str(&with_point(self.ticks, PLACES)),
            TimeKind::Duration => write!(f, "{} s", with_point(self.ticks, PLACES)),
            TimeKind::TimeOfDay => date().time().fmt(f),
            TimeKind::LocalDate => date().fmt(f),
            TimeKind::ZonedDate => write!(f, "{}Z", date()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shortcut_for_floats_agrees_with_printing_them() {
        let mut random = fastrand::Rng::with_seed(3);
        for _ in 0..20_000 {
            let digits = random.i64(..) >> random.u32(..64);
            let float: f64 = format!("{digits}e-{}", random.u8(..10)).parse().unwrap();
            assert_eq!(shortest_decimal(float), number(&float.to_string()), "{float}");
        }
        assert_eq!([f64::NAN, f64::INFINITY, 1e300].map(shortest_decimal), [None; 3]);
    }
}
