//! `column` items: the names that formulas use for the columns of a log.

use twtl_syntax::TextRange;
use twtl_syntax::mission::tree::{self, Item};
use twtl_syntax::trace::Column;

use super::{Mission, Setting};
use crate::finding::{Code, Diagnostic};
use crate::wording::name;

/// A `column` item without errors.
#[derive(Clone, Debug)]
pub(crate) struct ColumnItem {
    pub(crate) column: Column,
    /// The whole item.
    pub(crate) range: TextRange,
}

impl Mission {
    pub(super) fn add_column(&mut self, item: &Item, written: &tree::Column) {
        let Some(column) = written.value().filter(|_| !item.has_errors()) else { return };
        let range = item.range();
        if let Some(first) = self.column_items.get(column.name()) {
            let message = format!("`{}` has a column already", name(column.name()));
            let error = Diagnostic::new(Code::DuplicateName, range, message);
            self.errors.push(error.with_note(first.range, "first declared here"));
        } else {
            self.column_items.insert(column.name().into(), ColumnItem { column, range });
        }
    }

    /// The `column` items, then the columns that were set. Of two for one name, the later counts.
    pub fn columns(&self) -> impl Iterator<Item = &Column> {
        let set = self.settings.iter().filter_map(Setting::as_column);
        self.column_items.values().map(|item| &item.column).chain(set)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn errors(text: &str) -> String {
        let mission = Mission::parse(text);
        let shown =
            mission.errors().iter().map(|it| format!("«{}»: {}", &text[it.range], it.message));
        shown.collect::<Vec<_>>().join("\n")
    }

    #[test]
    fn columns_are_read_and_formatted() {
        let text = "column  time=“stamp”in us\ncolumn \"a b\"=4 // z\nspec s = H^1\n  column\n";
        let columns: Vec<_> = Mission::parse(text).columns().map(Column::to_string).collect();
        assert_eq!(columns, ["column time = \"stamp\" in us", "column \"a b\" = 4"]);
        let formatted = format!("{} // z\nspec s = H^1 column\n", columns.join("\n"));
        assert_eq!(twtl_syntax::format::format(text), formatted);
    }

    #[test]
    fn column_stays_usable_as_a_name() {
        for text in ["column", "column * A", "column while !B", "let column = A\nspec s = column"] {
            assert_eq!(errors(text), "", "{text}");
        }
    }

    #[test]
    fn a_faulty_column_says_what_is_wrong() {
        for (text, expected) in [
            ("column v = volt", "«volt»: expected a heading in double quotes"),
            ("column time = stamp in us", "«stamp»: expected a heading in double quotes"),
            ("column v = 0", "«0»: columns are counted from 1"),
            ("column v = \"x\" in ms", "«\"x\" in ms»: only the column `time` takes a unit"),
            ("column time = 1 in ticks", "«ticks»: expected a unit of time"),
            ("column v = 1\ncolumn v = 2", "«column v = 2»: `v` has a column already"),
        ] {
            assert!(errors(text).starts_with(expected), "{text}: {}", errors(text));
        }
    }
}
