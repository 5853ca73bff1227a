//! One cell of a table, whether it was text in a file or came with a type.

use std::borrow::Cow;
use std::fmt;

use super::timestamp::Timestamp;
use crate::problem::cite;

/// What a table has in one row of one column.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Cell<'a> {
    /// In a sampled log, the column keeps its last value.
    Empty,
    /// True or false, which a signal reads as 1 or 0.
    Bool(bool),
    /// A whole number.
    Integer(i64),
    /// NaN is no value. As a time, it stands for its shortest decimal.
    Number(f64),
    /// It is read as the cell of a CSV file is, so it may spell any of the others.
    Text(&'a str),
    /// Nanoseconds since 1970.
    Date(i64),
    /// Nanoseconds.
    Duration(i64),
}

impl<'a> Cell<'a> {
    /// The number that the shortest decimal of `number` stands for, so that 0.85 stays 0.85.
    pub fn of_f32(number: f32) -> Self {
        Self::Number(number.to_string().parse().unwrap_or(f64::NAN))
    }

    #[inline]
    pub(super) fn of_text(text: &'a str) -> Self {
        if text.is_empty() { Self::Empty } else { Self::Text(text) }
    }

    #[inline]
    pub(super) fn is_empty(self) -> bool {
        matches!(self, Self::Empty)
    }

    #[inline]
    pub(super) fn truth(self) -> Option<bool> {
        match self {
            Self::Bool(truth) => Some(truth),
            Self::Integer(number @ 0..=1) => Some(number == 1),
            Self::Number(number @ (0.0 | 1.0)) => Some(number == 1.0),
            Self::Text(text) => super::table::truth(text),
            _ => None,
        }
    }

    /// Of a cell that is no text. Times count in seconds.
    #[inline]
    pub(super) fn number(self) -> Option<f64> {
        match self {
            Self::Bool(truth) => Some(u8::from(truth).into()),
            Self::Integer(number) => Some(number as f64),
            Self::Number(number) => Some(number),
            Self::Date(time) | Self::Duration(time) => Some(time as f64 / 1e9),
            Self::Empty | Self::Text(_) => None,
        }
    }

    #[inline]
    pub(super) fn text(self) -> Cow<'a, str> {
        if let Self::Text(text) = self { text.into() } else { self.to_string().into() }
    }

    pub(super) fn cited(self) -> String {
        cite(&self.text())
    }
}

impl fmt::Display for Cell<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Empty => Ok(()),
            Self::Bool(truth) => truth.fmt(f),
            Self::Integer(number) => number.fmt(f),
            Self::Number(number) => number.fmt(f),
            Self::Text(text) => f.write_str(text),
            Self::Date(_) | Self::Duration(_) => {
                Timestamp::of(*self).map_or(Ok(()), |it| it.fmt(f))
            }
        }
    }
}
