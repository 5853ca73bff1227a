//! What is said about a name that a `column` item gives.

use twtl_syntax::{TextRange, TextSize};

use crate::mission::Mission;
use crate::wording::{Phrase, name};

impl Mission {
    pub(super) fn about_column_item(&self, offset: TextSize) -> Option<(TextRange, Phrase)> {
        let item = self.column_items.values().find(|item| item.range.contains(offset))?;
        Some((item.range, self.about_column(item.column.name())?))
    }

    pub(super) fn about_column(&self, given: &str) -> Option<Phrase> {
        let column = &self.column_items.get(given)?.column;
        let subject = match given {
            "time" => Phrase::of("In a log, the time"),
            _ => Phrase::of("In a log, ").code(name(given)),
        };
        let phrase = match column.heading() {
            Some(heading) => subject.text(" is the column ").code(heading),
            None => subject.text(format!(" is column {}", column.number()?)),
        };
        Some(phrase.text(column.unit().map(|unit| format!(", in {unit}s")).unwrap_or_default()))
    }
}
