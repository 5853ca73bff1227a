//! A required chance, as in `95%` or `0.95`.

use std::fmt;
use std::str::FromStr;

/// A chance above 0 and up to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Chance(f64);

/// Why a text or a number is no [`Chance`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ChanceError {
    /// It is no number.
    Malformed,
    /// It would be one with a `%` after it.
    LacksPercentSign,
    /// It is 0 or less, or above 100%.
    OutOfRange,
}

impl Chance {
    /// From a number such as 0.95.
    pub fn new(chance: f64) -> Result<Self, ChanceError> {
        match chance {
            _ if chance > 0.0 && chance <= 1.0 => Ok(Self(chance)),
            _ if chance > 1.0 && chance <= 100.0 => Err(ChanceError::LacksPercentSign),
            _ => Err(ChanceError::OutOfRange),
        }
    }

    /// As a number up to 1.
    pub fn get(self) -> f64 {
        self.0
    }
}

/// Reads `0.95` and `95%` as the very same number.
pub(crate) fn fraction(text: &str) -> Option<f64> {
    let Some(percent) = text.trim().strip_suffix('%') else { return text.trim().parse().ok() };
    let percent = percent.trim_end().parse::<f64>().ok()?;
    format!("{percent}e-2").parse().ok()
}

impl FromStr for Chance {
    type Err = ChanceError;

    fn from_str(text: &str) -> Result<Self, ChanceError> {
        match Self::new(fraction(text).ok_or(ChanceError::Malformed)?) {
            Err(_) if text.contains('%') => Err(ChanceError::OutOfRange),
            result => result,
        }
    }
}

impl fmt::Display for ChanceError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Malformed => "a chance is written like `95%` or `0.95`",
            Self::LacksPercentSign => "a chance is at most 1; a percentage needs its `%`",
            Self::OutOfRange => "a required chance must be above 0 and at most 100%",
        })
    }
}

impl std::error::Error for ChanceError {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_chance_is_a_fraction_or_a_percentage() {
        let read = |text: &str| text.parse().map(Chance::get);
        assert_eq!(["57.3%", "57.3 %", "0.573"].map(read), [Ok(0.573); 3]);
        assert_eq!(["100%", "1"].map(read), [Ok(1.0); 2]);
        assert_eq!(read("95"), Err(ChanceError::LacksPercentSign));
        assert_eq!(["0", "-5%", "150%", "nan"].map(read), [Err(ChanceError::OutOfRange); 4]);
        assert_eq!(["", "%", "high"].map(read), [Err(ChanceError::Malformed); 3]);
    }

    #[test]
    fn require_is_an_item_and_still_a_name() {
        let errors = |text: &str| -> Vec<_> {
            crate::mission::parse(text).errors().iter().map(|it| it.message.clone()).collect()
        };
        for text in [
            "spec s = A\nrequire s: 95 %\nrequire t : 0.5",
            "require",
            "require while A",
            "spec require = A *\nrequire\naccept\nrequire: {A}\nrequire require: 1",
        ] {
            assert_eq!(errors(text), [""; 0], "{text}");
        }
        assert_eq!(errors("require s: 95"), [ChanceError::LacksPercentSign.to_string()]);
        assert_eq!(errors("require s = 5%"), ["expected `:`, found `=`"]);
        assert_eq!(errors("require s: 0%"), [ChanceError::OutOfRange.to_string()]);
    }
}
