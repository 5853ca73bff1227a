//! How a log was read, so that its user can tell whether that is how it was meant.

use std::fmt;

/// The clock and the size of a log. It displays as part of a sentence, such as "17 rows over 7 s; …".
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct LogSummary {
    /// The heading of the time, or two that are added. Without one, each row is a step.
    pub time: Option<String>,
    /// The symbol of the time's unit, which for dates is `s`. There is none if it only counts.
    pub unit: Option<&'static str>,
    /// Nothing in the log or the mission says that this is the unit.
    pub assumed: bool,
    /// How many rows were read.
    pub rows: u64,
    /// From the first row to the last, summed over the runs.
    pub seconds: Option<f64>,
    pub(super) text: String,
}

/// What one column of a log holds.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ColumnSummary {
    /// As the log has it, or like `column 4` if it has no header.
    pub heading: String,
    /// The widest kind among its values.
    pub kind: ColumnKind,
    /// How many rows have a value.
    pub values: u64,
    /// The least and the greatest of its numbers.
    pub range: Option<(f64, f64)>,
    /// The first and the last of its times, or its first few distinct texts.
    pub examples: Vec<String>,
    /// The usual seconds between two values, if the log has times.
    pub period: Option<f64>,
}

/// The kinds of values. A column of several is of the last.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum ColumnKind {
    /// No row has a value.
    #[default]
    Empty,
    /// True or false, so that it can be a proposition.
    Truth,
    /// Numbers.
    Number,
    /// Dates, times of day or durations.
    Time,
    /// Anything else.
    Text,
}

// Their numbers are never NaN.
impl Eq for LogSummary {}
impl Eq for ColumnSummary {}

impl fmt::Display for LogSummary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl fmt::Display for ColumnKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Empty => "empty",
            Self::Truth => "truth",
            Self::Number => "number",
            Self::Time => "time",
            Self::Text => "text",
        })
    }
}
