//! What each name in a mission file stands for.

use rustc_hash::FxHashSet;
use twtl_syntax::mission::{SyntaxKind, SyntaxNode, ast};
use twtl_syntax::{TextRange, TextSize};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum SymbolKind {
    Definition,
    Proposition,
    State,
}

/// One place where a name is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mention {
    pub range: TextRange,
    /// The name of a definition, an entry of `props`, or a state's own line in a model.
    pub is_declaration: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Occurrence {
    pub(super) kind: SymbolKind,
    pub(super) name: String,
    pub(super) mention: Mention,
    /// Unquoted in a formula, where a definition of the same name would take its place.
    pub(super) is_capturable: bool,
}

/// Every name of a file, in source order.
pub(super) struct Symbols {
    pub(super) occurrences: Vec<Occurrence>,
}

impl Symbols {
    pub(super) fn of(file: &ast::File) -> Self {
        let defined: FxHashSet<String> =
            file.definitions().filter_map(|definition| Some(definition.name()?.text())).collect();
        let nodes = file.syntax().descendants();
        Self { occurrences: nodes.filter_map(|node| classify(node, &defined)).collect() }
    }

    pub(super) fn at(&self, offset: TextSize) -> Option<&Occurrence> {
        self.occurrences.iter().rfind(|found| found.mention.range.contains_inclusive(offset))
    }

    pub(super) fn named<'a>(
        &'a self,
        kind: SymbolKind,
        name: &'a str,
    ) -> impl Iterator<Item = &'a Occurrence> {
        self.occurrences.iter().filter(move |found| found.kind == kind && found.name == name)
    }

    /// Every mention of the same thing, `occurrence` included.
    pub(super) fn mentions(&self, occurrence: &Occurrence) -> Vec<Mention> {
        self.named(occurrence.kind, &occurrence.name).map(|found| found.mention).collect()
    }
}

fn classify(node: SyntaxNode, defined: &FxHashSet<String>) -> Option<Occurrence> {
    let range = node.text_range();
    if let Some(expr) = ast::NameExpr::cast(node.clone()) {
        let (name, is_capturable) = (expr.text(), !expr.is_quoted());
        let is_reference = is_capturable && defined.contains(&name);
        let kind = if is_reference { SymbolKind::Definition } else { SymbolKind::Proposition };
        let mention = Mention { range, is_declaration: false };
        return Some(Occurrence { kind, name, mention, is_capturable });
    }
    let name = ast::Name::cast(node)?;
    let (kind, is_declaration) = match name.syntax().parent()?.kind() {
        SyntaxKind::Definition => (SymbolKind::Definition, true),
        SyntaxKind::Example | SyntaxKind::Traces => (SymbolKind::Definition, false),
        SyntaxKind::From => (SymbolKind::State, false),
        parent => (SymbolKind::Proposition, parent == SyntaxKind::Props),
    };
    let mention = Mention { range, is_declaration };
    Some(Occurrence { kind, name: name.text(), mention, is_capturable: false })
}
