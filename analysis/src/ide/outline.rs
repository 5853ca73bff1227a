//! The named things of a file, for the outline and for symbol search.

use twtl_syntax::TextRange;
use twtl_syntax::mission::ast::{self, DefinitionKind, Item};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EntryKind {
    Model,
    Proposition,
    Definition(DefinitionKind),
    State,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    pub kind: EntryKind,
    /// Never blank.
    pub name: String,
    pub detail: String,
    pub range: TextRange,
    /// Always inside `range`.
    pub name_range: TextRange,
}

impl Entry {
    /// VS Code rejects a whole outline over one blank name, or one name outside its range.
    pub(super) fn new(
        kind: EntryKind,
        name: &str,
        detail: String,
        range: TextRange,
        name_range: TextRange,
    ) -> Self {
        let is_blank = name.chars().all(|c| c.is_whitespace() || c == '\u{feff}');
        let name = if is_blank { format!("{name:?}") } else { name.into() };
        Self { kind, name, detail, range: range.cover(name_range), name_range }
    }
}

pub fn outline(file: &ast::File) -> Vec<Entry> {
    let mut entries = Vec::new();
    for item in file.items() {
        match &item {
            Item::Model(model) => entries.extend(model.path().map(|path| {
                Entry::new(
                    EntryKind::Model,
                    &path.text(),
                    "model".into(),
                    item.range(),
                    path.range(),
                )
            })),
            Item::Props(props) => entries.extend(props.names().map(|name| {
                let (kind, range) = (EntryKind::Proposition, name.range());
                Entry::new(kind, &name.text(), "proposition".into(), range, range)
            })),
            Item::Definition(definition) => entries.extend(definition.name_text().map(|name| {
                let (kind, detail) = (definition.kind(), keyword(definition.kind()).into());
                let name_range = definition.name_range();
                Entry::new(EntryKind::Definition(kind), &name, detail, item.range(), name_range)
            })),
            Item::Example(_) | Item::Traces(_) => {}
        }
    }
    entries
}

pub(super) fn keyword(kind: DefinitionKind) -> &'static str {
    match kind {
        DefinitionKind::Let => "let",
        DefinitionKind::Spec => "spec",
        DefinitionKind::Assert => "assert",
    }
}

/// Whether the letters of `query` appear in `name` in order, in either case.
pub fn matches_query(name: &str, query: &str) -> bool {
    let mut letters = name.chars().flat_map(char::to_lowercase);
    query.chars().flat_map(char::to_lowercase).all(|wanted| letters.any(|letter| letter == wanted))
}

#[cfg(test)]
mod tests {
    use super::super::fixture::Fixture;
    use super::*;

    #[test]
    fn half_typed_items_are_listed_if_they_have_a_name() {
        let fixture = Fixture::new("model \"\"\nprops A\nlet = A\nspec s = [\nassert\n  t = A");
        let entries = outline(&fixture.file);
        let lines: Vec<_> = entries.iter().map(|it| format!("{} {}", it.detail, it.name)).collect();
        assert_eq!(lines, ["model \"\"", "proposition A", "spec s", "assert t"]);
    }

    #[test]
    fn queries_match_loosely() {
        assert!(matches_query("hand_over", "HOv") && matches_query("a", ""));
        assert!(!matches_query("hand_over", "oh"));
    }
}
