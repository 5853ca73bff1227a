//! The item that names a column of a log.

use rowan::TextRange;

use super::{Name, SyntaxKind, SyntaxNode, child, nodes, text_of, token};
use crate::trace::{self, ColumnPlace};

nodes! {
    /// `column battery = "volt"`, `column z = 4` or `column time = "stamp" in us`.
    Column,
}

impl Column {
    /// What formulas call it.
    pub fn name(&self) -> Option<Name> {
        child(&self.0, Name::cast)
    }

    /// `None` if a part is missing or wrong.
    pub fn value(&self) -> Option<trace::Column> {
        let place = match token(&self.0, SyntaxKind::Quoted) {
            Some(heading) => ColumnPlace::Heading(text_of(&heading)?),
            None => ColumnPlace::Number(token(&self.0, SyntaxKind::Number)?.text().parse().ok()?),
        };
        let unit = token(&self.0, SyntaxKind::Unit);
        trace::Column::at(&self.name()?.text(), place, unit.as_ref().map(|unit| unit.text())).ok()
    }
}
