//! The time in a cell, held exactly: a number, an ISO date or a time of day.

use jiff::civil;
use jiff::fmt::temporal::Pieces;

const PLACES: i64 = 18;
/// The ticks in one of a log's units. An `i128` of them still holds nanoseconds since 1970.
pub(super) const ONE: i128 = 10_i128.pow(PLACES as u32);
const NANOSECOND: i128 = ONE / 1_000_000_000;
/// A float that is printed with more digits than this shows the noise of its bits.
const DIGITS_OF_A_FLOAT: usize = 17;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Timestamp {
    /// Of a second, unless it is a number.
    pub(super) ticks: i128,
    pub(super) kind: Kind,
}

/// Times of different kinds cannot be compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Number,
    TimeOfDay,
    LocalDate,
    ZonedDate,
}

impl Kind {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Number => "a number",
            Self::TimeOfDay => "a time of day",
            Self::LocalDate => "a date without a zone",
            Self::ZonedDate => "a date with a zone",
        }
    }
}

impl Timestamp {
    pub(super) fn parse(text: &str) -> Option<Self> {
        let number = number(text).map(|ticks| Self { ticks, kind: Kind::Number });
        number.or_else(|| date(text)).or_else(|| time_of_day(text))
    }
}

fn number(text: &str) -> Option<i128> {
    let Some(at) = text.bytes().position(|byte| byte | 32 == b'e') else { return scaled(text, 0) };
    let mantissa = &text[..at];
    // NumPy writes 0.1 as `1.000000000000000056e-01`.
    if mantissa.bytes().filter(u8::is_ascii_digit).count() > DIGITS_OF_A_FLOAT {
        return number(&format!("{:e}", text.replace(',', ".").parse::<f64>().ok()?));
    }
    scaled(mantissa, text[at + 1..].parse::<i16>().ok()?.into())
}

/// Digits past the last place round up, so a time just after a sample stays after it.
fn scaled(text: &str, exponent: i64) -> Option<i128> {
    let digits = text.strip_prefix(['-', '+']).unwrap_or(text).as_bytes();
    let point = digits.iter().position(|byte| matches!(byte, b'.' | b','));
    let (whole, fraction) =
        point.map_or((digits, &[][..]), |at| (&digits[..at], &digits[at + 1..]));
    if whole.is_empty() && fraction.is_empty() {
        return None;
    }
    let mut places = whole.len() as i64 + exponent + PLACES;
    let (mut ticks, mut is_cut) = (0_i128, false);
    for digit in whole.iter().chain(fraction) {
        let digit = digit.checked_sub(b'0').filter(|&digit| digit < 10)?;
        if places <= 0 {
            is_cut |= digit > 0;
        } else if ticks < i128::MAX / 10 {
            (ticks, places) = (10 * ticks + i128::from(digit), places - 1);
        } else {
            return None;
        }
    }
    let ticks = ticks.checked_mul(10_i128.checked_pow(places.max(0).try_into().ok()?)?)?;
    if text.starts_with('-') { Some(-ticks) } else { ticks.checked_add(is_cut.into()) }
}

fn date(text: &str) -> Option<Timestamp> {
    let (text, is_utc) = text.strip_suffix(" UTC").map_or((text, false), |text| (text, true));
    // With the year first, `2031/03/01` leaves no doubt.
    let dashed = (text.find('/') == Some(4)).then(|| text.replacen('/', "-", 2));
    let pieces = Pieces::parse(dashed.as_deref().unwrap_or(text)).ok()?;
    let local = pieces.date().to_datetime(pieces.time().unwrap_or_default());
    let offset = pieces.to_numeric_offset().map(|it| it.seconds()).or(is_utc.then_some(0));
    let ticks = local.duration_since(civil::DateTime::ZERO).as_nanos() * NANOSECOND
        - i128::from(offset.unwrap_or(0)) * ONE;
    Some(Timestamp {
        ticks,
        kind: if offset.is_some() { Kind::ZonedDate } else { Kind::LocalDate },
    })
}

/// `12:05` is refused: it may be minutes and seconds.
fn time_of_day(text: &str) -> Option<Timestamp> {
    let is_plain = text.bytes().all(|byte| matches!(byte, b'0'..=b':' | b'.' | b','));
    if !is_plain || text.matches(':').count() != 2 {
        return None;
    }
    let zero = if text.find(':') == Some(1) { "0" } else { "" };
    let time: civil::Time = [zero, text].concat().parse().ok()?;
    let ticks = time.duration_since(civil::Time::MIN).as_nanos() * NANOSECOND;
    Some(Timestamp { ticks, kind: Kind::TimeOfDay })
}
