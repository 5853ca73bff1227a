//! Named numbers and lengths of time, in exact arithmetic.

use std::fmt;
use std::str::FromStr;

use super::MAX_NUMBER;
use super::parser::describe;
use crate::decimal::{self, ONE, PLACES, Parsed, with_point};
use crate::time_unit::TimeUnit;

/// With these, the longest time in hours still fits an `i128` as milliseconds.
const WHOLE_DIGITS: u32 = 13;

const SECOND: i128 = 1_000;
const MINUTE: i128 = 60 * SECOND;
const HOUR: i128 = 60 * MINUTE;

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
    unit: Option<TimeUnit>,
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
        const LIMIT: i128 = 10_i128.pow(WHOLE_DIGITS) * ONE;
        // A comma might stand between thousands.
        match decimal::parse(text).filter(|_| !text.contains(',')) {
            Some(Parsed::Exact(scaled)) if scaled.abs() < LIMIT => Ok(Self { scaled }),
            Some(_) => Err(QuantityError(format!(
                "this number is past the limit of {WHOLE_DIGITS} digits before the point and {PLACES} after it"
            ))),
            None => Err(QuantityError(format!("expected a number, found {}", describe(text)))),
        }
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&with_point(self.scaled, PLACES))
    }
}

impl Time {
    /// The units that a time may be written in.
    pub fn units() -> impl Iterator<Item = &'static str> {
        TimeUnit::all().map(TimeUnit::symbol)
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
        Quantity { amount: self.milliseconds, unit: Some(TimeUnit::Millisecond) }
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
        let known = |unit| TimeUnit::of_symbol(unit).ok_or_else(|| unknown_unit(&describe(unit)));
        let quantity = Self { amount, unit: unit.map(known).transpose()? };
        if unit.is_some() && quantity.time().is_none() {
            return Err(QuantityError("this time is too long or has too many places".into()));
        }
        Ok(quantity)
    }

    /// The number, whatever its unit.
    pub fn amount(self) -> Decimal {
        self.amount
    }

    /// Its length, if it has a unit.
    pub fn time(self) -> Option<Time> {
        let (up, down) = self.unit?.ratio(TimeUnit::Millisecond);
        let scaled = self.amount.scaled.checked_mul(up).filter(|it| it % down == 0)? / down;
        Some(Time { milliseconds: Decimal { scaled } })
    }

    /// `time` in the same unit or, if that takes more than three decimal places, in the next
    /// smaller one that does not.
    pub fn with_time(self, time: Time) -> Self {
        let scaled = time.milliseconds.scaled;
        let amount = |unit: TimeUnit| {
            let (up, down) = TimeUnit::Millisecond.ratio(unit);
            let amount = scaled.checked_mul(up).filter(|it| it % (down * ONE / 1_000) == 0)? / down;
            Some(Self { amount: Decimal { scaled: amount }, unit: Some(unit) })
        };
        let mut shorter = TimeUnit::all().rev().filter(|&unit| Some(unit) <= self.unit);
        shorter.find_map(amount).unwrap_or(Time { milliseconds: Decimal { scaled } }.quantity())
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
        self.unit.iter().try_for_each(|&unit| write!(f, " {}", unit.symbol()))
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
        assert_eq!(time(".5 s").in_steps(time("500 us")), Some((1_000, true)));
        assert_eq!(time("1 d").in_steps(time("1 ns")), Some((86_400_000_000_000, true)));
        assert!(["9999999999999 d", "1e-18 ns"].iter().all(|it| it.parse::<Time>().is_err()));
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
            ["", "-", ".", "1,000", "1e", "1e13", "1e-99999", "s", "1 sec", "1 2", "12345678901234"]
        {
            assert!(text.parse::<Quantity>().is_err(), "{text}");
        }
    }
}
