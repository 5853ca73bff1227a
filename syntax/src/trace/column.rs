//! What the user says about a column of a log: the name that formulas use, or that it is the time.

use std::fmt;
use std::str::FromStr;

use crate::mission::{quote, write_name};
use crate::problem::cite;
use crate::time_unit::{ANY_UNIT, TimeUnit};

/// Gives a column of a log a name. It reads from `battery=volt`, `z=4` or `time=timestamp in us`,
/// and displays as the item of a mission.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Column {
    pub(super) name: String,
    pub(super) place: ColumnPlace,
    pub(super) unit: Option<TimeUnit>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum ColumnPlace {
    Heading(String),
    /// From 1.
    Number(usize),
}

/// Why text is no [`Column`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ColumnError(String);

/// The name that makes a column the clock.
pub(super) const TIME: &str = "time";

impl Column {
    /// `source` is a heading or a number, and for `time` perhaps `in` and a unit. A heading needs
    /// double quotes only if it would read as one of those.
    pub fn new(name: &str, source: &str) -> Result<Self, ColumnError> {
        let source = source.trim();
        let with_unit = source.rsplit_once(" in ").filter(|(heading, unit)| {
            !unit.contains('"') && (name == TIME || heading.trim_end().ends_with('"'))
        });
        let (source, unit) =
            with_unit.map_or((source, None), |it| (it.0.trim(), Some(it.1.trim())));
        let place = match source.parse() {
            Ok(number) => ColumnPlace::Number(number),
            Err(_) => ColumnPlace::Heading(unquoted(source)),
        };
        Self::at(name, place, unit)
    }

    pub(crate) fn at(
        name: &str,
        place: ColumnPlace,
        unit: Option<&str>,
    ) -> Result<Self, ColumnError> {
        let known = unit.and_then(TimeUnit::named);
        let fault = match unit {
            _ if name.is_empty() => "a column needs a name, as in `battery=volt`".into(),
            _ if place == ColumnPlace::Number(0) => "columns are counted from 1".into(),
            Some(_) if name != TIME => "only the column `time` takes a unit".into(),
            Some(unit) if known.is_none() => format!("expected {ANY_UNIT}, found {}", cite(unit)),
            _ => return Ok(Self { name: name.into(), place, unit: known }),
        };
        Err(ColumnError(fault))
    }

    /// The items that a message about a log advises.
    pub fn advised_in(message: &str) -> impl Iterator<Item = Self> {
        let items = message.split(" `column ").skip(1);
        items.filter_map(|item| item.split_once('`')?.0.parse().ok())
    }

    /// What formulas call it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its heading, unless it is given by its number.
    pub fn heading(&self) -> Option<&str> {
        if let ColumnPlace::Heading(heading) = &self.place { Some(heading) } else { None }
    }

    /// Its number from 1, unless it is given by its heading.
    pub fn number(&self) -> Option<usize> {
        if let ColumnPlace::Number(number) = self.place { Some(number) } else { None }
    }

    /// The name of its unit of time in the singular, if one is given.
    pub fn unit(&self) -> Option<&'static str> {
        self.unit.map(TimeUnit::name)
    }

    /// Whether it is a table's `time`, `trace` or `label`, which no formula needs to read.
    pub fn has_role(&self) -> bool {
        matches!(&*self.name, TIME | "trace" | "label")
    }

    /// The shortest text that [`Column::new`] reads back.
    pub fn source(&self) -> String {
        let bare = self.heading().map(|heading| format!("{heading}{}", self.unit_clause()));
        let bare = bare.filter(|bare| Self::new(&self.name, bare).as_ref() == Ok(self));
        bare.unwrap_or_else(|| format!("{}{}", self.place, self.unit_clause()))
    }

    fn unit_clause(&self) -> String {
        self.unit.map(|unit| format!(" in {}", unit.symbol())).unwrap_or_default()
    }
}

fn unquoted(text: &str) -> String {
    let inside = text.strip_prefix('"').and_then(|text| text.strip_suffix('"'));
    inside.map_or(text.into(), |text| text.replace("\\\"", "\"").replace("\\\\", "\\"))
}

impl FromStr for Column {
    type Err = ColumnError;

    fn from_str(text: &str) -> Result<Self, ColumnError> {
        let expected = "expected a name and a heading, as in `battery=volt` or `time=stamp in ms`";
        let parts = text.split_once('=').filter(|(_, source)| !source.trim().is_empty());
        let (name, source) = parts.ok_or_else(|| ColumnError(expected.into()))?;
        Self::new(&unquoted(name.trim()), source)
    }
}

impl fmt::Display for Column {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "column {} = {}{}", write_name(&self.name), self.place, self.unit_clause())
    }
}

impl fmt::Display for ColumnPlace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Heading(heading) => f.write_str(&quote(heading)),
            Self::Number(number) => number.fmt(f),
        }
    }
}

impl fmt::Display for ColumnError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for ColumnError {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_column_reads_from_an_argument_and_from_its_own_advice() {
        for (argument, item) in [
            ("time=timestamp in us", r#"column time = "timestamp" in us"#),
            ("time=\"Time in ms\"", r#"column time = "Time in ms""#),
            ("time=1 in ms", "column time = 1 in ms"),
            ("v=speed in m/s", r#"column v = "speed in m/s""#),
            ("z=\"4\"", r#"column z = "4""#),
        ] {
            let column: Column = argument.parse().unwrap();
            assert_eq!(column.to_string(), item);
            assert_eq!(format!("{}={}", column.name(), column.source()), argument);
            assert_eq!(
                Column::advised_in(&format!("as in `{item}` (and more)")).next(),
                Some(column)
            );
        }
        for wrong in ["time", "=x", "z=", "z=0", "time=t in ticks", "v=\"x\" in ms"] {
            assert!(wrong.parse::<Column>().is_err(), "{wrong}");
        }
    }
}
