//! The units of time, for missions and for the clocks of logs.

/// A unit of time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum TimeUnit {
    Nanosecond,
    Microsecond,
    Millisecond,
    Second,
    Minute,
    Hour,
    Day,
}

/// What a message expects in place of an unknown unit.
pub(crate) const ANY_UNIT: &str = "a unit of time (`ns`, `us`, `ms`, `s`, `min`, `h` or `d`)";

const SECOND: i128 = 1_000_000_000;

/// Each with its nanoseconds, and its spellings: the symbol, the name, and then any others.
const UNITS: [(TimeUnit, i128, &[&str]); 7] = [
    (TimeUnit::Nanosecond, 1, &["ns", "nanosecond", "nsec", "nano", "nanosec"]),
    (TimeUnit::Microsecond, 1_000, &["us", "microsecond", "usec", "micro", "microsec"]),
    (TimeUnit::Millisecond, 1_000_000, &["ms", "millisecond", "msec", "milli", "millisec"]),
    (TimeUnit::Second, SECOND, &["s", "second", "sec"]),
    (TimeUnit::Minute, 60 * SECOND, &["min", "minute"]),
    (TimeUnit::Hour, 3_600 * SECOND, &["h", "hour", "hr"]),
    (TimeUnit::Day, 86_400 * SECOND, &["d", "day"]),
];

impl TimeUnit {
    /// From the shortest to the longest.
    pub(crate) fn all() -> impl DoubleEndedIterator<Item = Self> {
        UNITS.into_iter().map(|(unit, ..)| unit)
    }

    /// As a mission must write it.
    pub(crate) fn of_symbol(symbol: &str) -> Option<Self> {
        Self::all().find(|unit| unit.symbol() == symbol)
    }

    /// In any spelling and case, singular or plural.
    pub(crate) fn named(word: &str) -> Option<Self> {
        let word = word.to_lowercase().replace(['µ', 'μ'], "u");
        let singular = word.strip_suffix('s').filter(|it| it.len() > 1).unwrap_or(&word);
        UNITS.into_iter().find(|(.., spellings)| spellings.contains(&singular)).map(|it| it.0)
    }

    pub(crate) fn symbol(self) -> &'static str {
        UNITS[self as usize].2[0]
    }

    /// In the singular.
    pub(crate) fn name(self) -> &'static str {
        UNITS[self as usize].2[1]
    }

    pub(crate) fn nanoseconds(self) -> i128 {
        UNITS[self as usize].1
    }

    /// Its length in `other`, as a fraction of which one part is 1.
    pub(crate) fn ratio(self, other: Self) -> (i128, i128) {
        let shorter = self.min(other).nanoseconds();
        (self.nanoseconds() / shorter, other.nanoseconds() / shorter)
    }
}
