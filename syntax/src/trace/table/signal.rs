//! The cells of a column that the spec compares.

use super::Row;
use super::cell_text::{is_no_number, truth};
use crate::problem::{Problem, cite};
use crate::trace::Cell;
use crate::trace::collector::{Cause, Collector};
use crate::trace::request::Operands;
use crate::trace::sampler::Reading;

#[derive(Default)]
pub(super) struct Signal {
    pub(super) column: usize,
    pub(super) name: String,
    operands: Operands,
    /// It is written whether or not it has changed, as numbers are taken to be.
    pub(super) repeats: bool,
    has_points: bool,
    has_commas: bool,
    /// One of its commas cannot stand between thousands.
    has_sure_commas: bool,
}

impl Signal {
    pub(super) fn new(column: usize, name: &str, operands: &Operands) -> Self {
        let (name, repeats) = (name.into(), operands.has_numbers);
        Self { column, name, operands: operands.clone(), repeats, ..Self::default() }
    }

    /// Puts the value of its `cell` in `reading`.
    #[inline]
    pub(super) fn read(
        &mut self,
        cell: Cell,
        row: &impl Row,
        reading: &mut Reading,
        found: &mut Collector,
    ) {
        let number = match cell {
            _ if !self.operands.has_numbers => None,
            Cell::Text(text) => self.number(text, row, found),
            _ => cell.number(),
        };
        if let Some(number) = number.filter(|number| !number.is_nan()) {
            *reading = Reading::Number(number);
            return;
        }
        let (text, has_texts) = (cell.text(), !self.operands.texts.is_empty());
        if cell.is_empty() || text.eq_ignore_ascii_case("nan") || !has_texts && is_no_number(&text)
        {
            self.lack(cell, row, found);
            *reading = Reading::None;
        } else if !has_texts {
            self.refuse(row, found, "but the spec compares it with a number");
        } else if matches!(reading, Reading::Text(last) if *last == text) {
            self.repeats = true;
        } else {
            self.check_case(&text, row, found);
            *reading = Reading::Text(text.into());
        }
    }

    fn lack(&self, cell: Cell, row: &impl Row, found: &mut Collector) {
        found.warn_once(Cause::Column(self.column), || {
            let name = cite(&self.name);
            let what = if cell.is_empty() { "nothing".into() } else { cell.cited() };
            let message = format!(
                "{name} has {what} here, which is no value, so every comparison of it is false"
            );
            Problem::warning(row.place(self.column), message)
        });
    }

    fn check_case(&self, text: &str, row: &impl Row, found: &mut Collector) {
        fn lower(text: &str) -> impl Iterator<Item = char> {
            text.chars().flat_map(char::to_lowercase)
        }
        let texts = &self.operands.texts;
        let alike = texts.iter().find(|it| lower(it).eq(lower(text)));
        let Some(compared) = alike.filter(|_| !texts.contains(text)) else { return };
        found.warn_once(Cause::Case(self.column), || {
            let (name, text, compared) = (cite(&self.name), cite(text), cite(compared));
            let message = format!(
                "{name} has {text} here, which is not the {compared} of the spec, since their case differs"
            );
            Problem::warning(row.place(self.column), message)
        });
    }

    fn refuse(&self, row: &impl Row, found: &mut Collector, why: &str) {
        let cell = || row.cell(self.column).cited();
        row.refuse(self.column, found, || {
            format!("column {} has {}, {why}", cite(&self.name), cell())
        });
    }

    fn number(&mut self, cell: &str, row: &impl Row, found: &mut Collector) -> Option<f64> {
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

    fn unusual_number(&mut self, cell: &str, row: &impl Row, found: &mut Collector) -> Option<f64> {
        let Ok(number) = cell.replacen(',', ".", 1).replacen('−', "-", 1).parse() else {
            let is_word = self.operands.texts.is_empty() && cell.len() > 1;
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
            && !row.has_decimal_commas();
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
