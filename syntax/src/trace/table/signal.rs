//! The cells of a column that the spec compares.

use super::cells::{is_no_number, truth};
use super::rows::Row;
use crate::problem::{Problem, cite};
use crate::trace::collector::{Cause, Collector};
use crate::trace::request::Kinds;
use crate::trace::sampler::Reading;

pub(super) struct Signal {
    pub(super) column: usize,
    pub(super) name: String,
    kinds: Kinds,
    has_points: bool,
    has_commas: bool,
    /// One of its commas cannot stand between thousands.
    has_sure_commas: bool,
}

impl Signal {
    pub(super) fn new(column: usize, name: &str, kinds: Kinds) -> Self {
        let name = name.into();
        Self { column, name, kinds, has_points: false, has_commas: false, has_sure_commas: false }
    }

    /// Puts the value of its cell, which is not empty, in `reading`.
    pub(super) fn read(&mut self, row: &Row, reading: &mut Reading, found: &mut Collector) {
        let cell = row.cell(self.column);
        let number = self.kinds.numbers.then(|| self.number(cell, row, found)).flatten();
        match number {
            Some(number) if !number.is_nan() => *reading = Reading::Number(number),
            _ if cell.eq_ignore_ascii_case("nan") || !self.kinds.text && is_no_number(cell) => {
                self.lack(&cite(cell), row, reading, found);
            }
            _ if !self.kinds.text => {
                self.refuse(row, found, "but the spec compares it with a number");
            }
            _ if matches!(reading, Reading::Text(text) if text == cell) => {}
            _ => *reading = Reading::Text(cell.into()),
        }
    }

    /// There is no value, as the row shows by having `what`.
    pub(super) fn lack(&self, what: &str, row: &Row, reading: &mut Reading, found: &mut Collector) {
        *reading = Reading::None;
        found.warn_once(Cause::Column(self.column), || {
            let name = cite(&self.name);
            let message = format!(
                "{name} has {what} here, which is no value, so every comparison of it is false"
            );
            Problem::warning(row.place(self.column), message)
        });
    }

    fn refuse(&self, row: &Row, found: &mut Collector, why: &str) {
        found.fault(Cause::Column(self.column), || {
            let (name, cell) = (cite(&self.name), cite(row.cell(self.column)));
            Problem::invalid(row.place(self.column), format!("column {name} has {cell}, {why}"))
        });
    }

    fn number(&mut self, cell: &str, row: &Row, found: &mut Collector) -> Option<f64> {
        let number = match cell.parse() {
            Ok(number) => {
                self.has_points = self.has_points || cell.contains('.');
                number
            }
            Err(_) => self.unusual_number(cell, row, found)?,
        };
        // Then one of the two stands between thousands.
        if self.has_points && self.has_commas {
            self.refuse(row, found, "but it mixes decimal points and commas; use one of them");
            (self.has_points, self.has_commas) = (false, false);
        }
        Some(number)
    }

    fn unusual_number(&mut self, cell: &str, row: &Row, found: &mut Collector) -> Option<f64> {
        let Ok(number) = cell.replacen(',', ".", 1).replacen('−', "-", 1).parse() else {
            let is_word = !self.kinds.text && cell.len() > 1;
            return truth(cell).filter(|_| is_word).map(|truth| u8::from(truth).into());
        };
        let Some((whole, fraction)) = cell.trim_start_matches(['-', '+', '−']).split_once(',')
        else {
            return Some(number);
        };
        self.has_commas = true;
        let may_group = (1..=3).contains(&whole.len())
            && !whole.starts_with('0')
            && fraction.len() == 3
            && row.delimiter != b';';
        if !may_group && !std::mem::replace(&mut self.has_sure_commas, true) {
            found.withdraw(Cause::Comma(self.column));
        } else if !self.has_sure_commas {
            found.warn_once(Cause::Comma(self.column), || {
                let (name, cell) = (cite(&self.name), cite(cell));
                let message = format!(
                    "in column {name}, {cell} is read as {number}; if the comma stands between thousands, remove it"
                );
                Problem::warning(row.place(self.column), message)
            });
        }
        Some(number)
    }
}
