//! Named numbers and lengths of time, in exact arithmetic.

use std::fmt;
use std::str::FromStr;

use super::MAX_NUMBER;
use super::parser::describe;

/// With these, the longest time in milliseconds still fits an `i128`.
const WHOLE_DIGITS: usize = 13;
const PLACES: usize = 18;
const ONE: i128 = 10_i128.pow(PLACES as u32);

const SECOND: i128 = 1_000;
const MINUTE: i128 = 60 * SECOND;
const HOUR: i128 = 60 * MINUTE;

/// The units of time, each with its length in milliseconds.
const LENGTHS: [(&str, i128); 4] = [("ms", 1), ("s", SECOND), ("min", MINUTE), ("h", HOUR)];

/// A decimal number, held exactly.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Decimal {
    /// The number times [`ONE`].
    scaled: i128,
}

/// A length of time, held exactly. It reads and prints as `500 ms`, `1.5 s` and the like.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Time {
    milliseconds: Decimal,
}

/// The value of a named number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Quantity {
    amount: Decimal,
    /// An index into [`LENGTHS`].
    unit: Option<usize>,
}

/// Why text is no number or time.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct QuantityError(String);

impl Decimal {
    /// The number, if it is whole and from 0 to [`MAX_NUMBER`].
    pub fn count(self) -> Option<u64> {
        let whole = u64::try_from(self.scaled / ONE).ok()?;
        (self.scaled % ONE == 0 && whole <= MAX_NUMBER).then_some(whole)
    }

    /// The number times 10¹⁸.
    pub(crate) fn scaled(self) -> i128 {
        self.scaled
    }

    /// Whether it is below zero.
    pub fn is_negative(self) -> bool {
        self.scaled < 0
    }

    /// Whether it has no fraction.
    pub fn is_whole(self) -> bool {
        self.scaled % ONE == 0
    }
}

impl FromStr for Decimal {
    type Err = QuantityError;

    fn from_str(text: &str) -> Result<Self, QuantityError> {
        let unsigned = text.strip_prefix('-').unwrap_or(text);
        let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, "0"));
        let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|c| c.is_ascii_digit());
        let magnitude = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
        if ![whole, fraction, magnitude].into_iter().all(is_digits) {
            return Err(QuantityError(format!("expected a number, found {}", describe(text))));
        }
        let shift = exponent.parse().unwrap_or(i16::MAX);
        let zeros = "0".repeat(shift.unsigned_abs().into());
        let digits = [&zeros, whole, fraction, &zeros].concat();
        let (whole, fraction) =
            digits.split_at((zeros.len() + whole.len()).saturating_add_signed(shift.into()));
        let (whole, fraction) = (whole.trim_start_matches('0'), fraction.trim_end_matches('0'));
        if whole.len() > WHOLE_DIGITS || fraction.len() > PLACES {
            return Err(QuantityError(format!(
                "this number is past the limit of {WHOLE_DIGITS} digits before the point and {PLACES} after it"
            )));
        }
        let digits = format!("{whole}{fraction:0<PLACES$}");
        let scaled = digits.bytes().fold(0, |sum, digit| 10 * sum + i128::from(digit - b'0'));
        Ok(Self { scaled: if unsigned.len() < text.len() { -scaled } else { scaled } })
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&with_point(self.scaled, PLACES))
    }
}

/// `digits` with the last `places` of them after a point, and no zeros at the end of those.
fn with_point(digits: i128, places: usize) -> String {
    let padded = format!("{:0>width$}", digits.unsigned_abs(), width = places + 1);
    let (whole, fraction) = padded.split_at(padded.len() - places);
    let text = format!("{}{whole}.{fraction}", if digits < 0 { "-" } else { "" });
    text.trim_end_matches('0').trim_end_matches('.').into()
}

impl Time {
    /// The units that a time may be written in.
    pub fn units() -> impl Iterator<Item = &'static str> {
        LENGTHS.into_iter().map(|(unit, _)| unit)
    }

    /// The length of `count` of these, unless it is longer than millions of years.
    pub fn times(self, count: u64) -> Option<Self> {
        let scaled = self.milliseconds.scaled.checked_mul(count.into())?;
        Some(Self { milliseconds: Decimal { scaled } })
    }

    /// How many whole `step`s fit in it, and whether nothing is left over. `None` if `step` is zero.
    pub fn in_steps(self, step: Self) -> Option<(i128, bool)> {
        let (time, step) = (self.milliseconds.scaled, step.milliseconds.scaled);
        Some((time.checked_div_euclid(step)?, time.checked_rem_euclid(step)? == 0))
    }

    /// Whether it is longer than no time.
    pub fn is_positive(self) -> bool {
        self.milliseconds.scaled > 0
    }

    /// As a number of milliseconds.
    pub(crate) fn quantity(self) -> Quantity {
        Quantity { amount: self.milliseconds, unit: Some(0) }
    }

    /// The exact number of seconds, in decimal digits.
    pub fn seconds(self) -> String {
        with_point(self.milliseconds.scaled, PLACES + 3)
    }
}

impl FromStr for Time {
    type Err = QuantityError;

    fn from_str(text: &str) -> Result<Self, QuantityError> {
        text.parse::<Quantity>()?.time().ok_or_else(|| unknown_unit("nothing"))
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let scaled = self.milliseconds.scaled;
        if scaled != 0 && scaled < SECOND * ONE {
            return write!(f, "{} ms", self.milliseconds);
        }
        let (hours, minutes) = (scaled / (HOUR * ONE), scaled % (HOUR * ONE) / (MINUTE * ONE));
        let rest = Self { milliseconds: Decimal { scaled: scaled % (MINUTE * ONE) } };
        let parts = [
            (hours > 0).then(|| format!("{hours} h")),
            (minutes > 0).then(|| format!("{minutes} min")),
            (rest.is_positive() || scaled == 0).then(|| format!("{} s", rest.seconds())),
        ];
        f.write_str(&parts.into_iter().flatten().collect::<Vec<_>>().join(" "))
    }
}

impl Quantity {
    pub(super) fn new(amount: &str, unit: Option<&str>) -> Result<Self, QuantityError> {
        let amount = amount.parse()?;
        let index = |unit| {
            let known = Time::units().position(|known| known == unit);
            known.ok_or_else(|| unknown_unit(&describe(unit)))
        };
        Ok(Self { amount, unit: unit.map(index).transpose()? })
    }

    /// The number, whatever its unit.
    pub fn amount(self) -> Decimal {
        self.amount
    }

    /// Its length, if it has a unit.
    pub fn time(self) -> Option<Time> {
        let scaled = self.amount.scaled * LENGTHS[self.unit?].1;
        Some(Time { milliseconds: Decimal { scaled } })
    }

    /// `time` in the same unit or, if that takes more than three decimal places, in the next
    /// smaller one that does not.
    pub fn with_time(self, time: Time) -> Self {
        let scaled = time.milliseconds.scaled;
        let fits = |&unit: &usize| scaled % (LENGTHS[unit].1 * ONE / 1_000) == 0;
        let unit = (0..=self.unit.unwrap_or(0)).rfind(fits).unwrap_or(0);
        Self { amount: Decimal { scaled: scaled / LENGTHS[unit].1 }, unit: Some(unit) }
    }
}

impl FromStr for Quantity {
    type Err = QuantityError;

    fn from_str(text: &str) -> Result<Self, QuantityError> {
        let text = text.trim();
        let unit = text.trim_end_matches(char::is_alphabetic).len();
        match Some(unit).filter(|&unit| 0 < unit && unit < text.len()) {
            Some(unit) => Self::new(text[..unit].trim_end(), Some(&text[unit..])),
            None => Self::new(text, None),
        }
    }
}

impl fmt::Display for Quantity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.amount)?;
        self.unit.iter().try_for_each(|&unit| write!(f, " {}", LENGTHS[unit].0))
    }
}

pub(super) const A_UNIT: &str = "a unit of time (`ms`, `s`, `min` or `h`)";

fn unknown_unit(found: &str) -> QuantityError {
    QuantityError(format!("expected {A_UNIT}, found {found}"))
}

impl fmt::Display for QuantityError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for QuantityError {}

#[cfg(test)]
mod tests {
    use super::*;

    fn time(text: &str) -> Time {
        text.parse().unwrap()
    }

    #[test]
    fn division_is_exact_where_floats_are_not() {
        assert_eq!(time("0.3 s").in_steps(time("0.1 s")), Some((3, true)));
        assert_eq!(time("1.1h").in_steps(time("0.1 min")), Some((660, true)));
        assert_eq!(time("1.000000000000000001 s").in_steps(time("1 s")), Some((1, false)));
        assert_eq!(time("1 s").in_steps(time("0 s")), None);
    }

    #[test]
    fn times_print_in_the_units_that_people_use() {
        let shown =
            [0, 1, 3, 240, 241, 7_320].map(|n| time("500 ms").times(n).unwrap().to_string());
        assert_eq!(shown, ["0 s", "500 ms", "1.5 s", "2 min", "2 min 0.5 s", "1 h 1 min"]);
        assert_eq!([time("0.25 ms").seconds(), time("1 h").seconds()], ["0.00025", "3600"]);
        assert_eq!(time("9999999999999 h").times(u64::MAX), None);
    }

    #[test]
    fn numbers_may_have_a_sign_and_a_fraction_but_counts_may_not() {
        let count = |text: &str| text.parse::<Decimal>().unwrap().count();
        assert_eq!(["007", "7.0", "-0"].map(count), [Some(7), Some(7), Some(0)]);
        assert_eq!(["-7", "0.5", "-0.5", "1000000001"].map(count), [None; 4]);
        assert_eq!("-01.50min".parse::<Quantity>().unwrap().to_string(), "-1.5 min");
        assert_eq!("25e-4s".parse::<Quantity>().unwrap().to_string(), "0.0025 s");
        assert_eq!(count("1.5E+3"), Some(1_500));
        for text in
            ["", "-", "1.", ".5", "1e", "1e13", "1e-99999", "s", "1 sec", "1 2", "12345678901234"]
        {
            assert!(text.parse::<Quantity>().is_err(), "{text}");
        }
    }
}
