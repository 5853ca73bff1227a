//! The named things of a file, for the outline and for symbol search.

use twtl_syntax::TextRange;
use twtl_syntax::mission::tree;
use twtl_syntax::mission::tree::{DefinitionKind, Item};

/// What an [`Entry`] names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EntryKind {
    /// The file of a `model` item.
    Model,
    /// An entry of `props`, or a label.
    Proposition,
    /// A formula, or the `let` of a number.
    Definition(DefinitionKind),
    /// A state of a model.
    State,
}

/// One line of an outline.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    /// What it names.
    pub kind: EntryKind,
    /// Never blank.
    pub name: String,
    /// To be shown beside the name.
    pub detail: String,
    /// All of its text.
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

/// In source order.
pub fn outline(file: &tree::File) -> Vec<Entry> {
    let mut entries = Vec::new();
    for item in file.items() {
        let proposition = |name: Option<tree::Name>, detail: &str| {
            let kind = EntryKind::Proposition;
            name.map(|it| Entry::new(kind, &it.text(), detail.into(), item.range(), it.range()))
        };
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
            Item::Number(number) => entries.extend(number.name().map(|name| {
                let value = number.quantity().and_then(|quantity| quantity.value());
                let detail = value.map_or("let".into(), |value| value.to_string());
                let kind = EntryKind::Definition(DefinitionKind::Let);
                Entry::new(kind, &name.text(), detail, item.range(), name.range())
            })),
            Item::Label(label) => entries.extend(proposition(label.proposition(), "label")),
            Item::Assumption(it) => entries.extend(proposition(it.signal(), "assume")),
            Item::Column(column) => entries.extend(proposition(column.name(), "column")),
            Item::Step(_) | Item::Example(_) | Item::Traces(_) | Item::Require(_) => {}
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
        let fixture = Fixture::new(
            "model \"\"\nprops A\nlet = A\nspec s = [\nassert\n  t = A\nlet T = 2 s\nlabel L =",
        );
        let entries = outline(&fixture.file);
        let lines: Vec<_> = entries.iter().map(|it| format!("{} {}", it.detail, it.name)).collect();
        assert_eq!(
            lines,
            ["model \"\"", "proposition A", "spec s", "assert t", "2 s T", "label L"]
        );
    }

    #[test]
    fn queries_match_loosely() {
        assert!(matches_query("hand_over", "HOv") && matches_query("a", ""));
        assert!(!matches_query("hand_over", "oh"));
    }
}
