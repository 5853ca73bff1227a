//! What each name in a mission file stands for.

use rustc_hash::FxHashSet;
use twtl_syntax::mission::tree::{self, SyntaxKind, SyntaxNode};
use twtl_syntax::{TextRange, TextSize};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum SymbolKind {
    /// Of a formula or a number, which share their names.
    Definition,
    /// Or a signal: `props` declares both, so they share their names.
    Proposition,
    State,
}

/// One place where a name is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mention {
    /// Of the name, with its quotes.
    pub range: TextRange,
    /// The name of a definition, an entry of `props`, the proposition of a `label`, or a state's own line in a model.
    pub is_declaration: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Occurrence {
    pub(super) kind: SymbolKind,
    pub(super) name: String,
    pub(super) mention: Mention,
    /// Unquoted in a formula, where a definition of the same name would take its place.
    pub(super) is_capturable: bool,
    /// It is compared, or given a value.
    pub(super) is_signal: bool,
}

/// Every name of a file, in source order.
pub(super) struct Symbols {
    pub(super) occurrences: Vec<Occurrence>,
}

impl Symbols {
    pub(super) fn of(file: &tree::File) -> Self {
        let formulas = file.definitions().filter_map(|definition| definition.name());
        let numbers = file.numbers().filter_map(|number| number.name());
        let defined: FxHashSet<String> = formulas.chain(numbers).map(|name| name.text()).collect();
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
    if let Some(expr) = tree::NameExpr::cast(node.clone()) {
        let (name, is_capturable) = (expr.text(), !expr.is_quoted());
        let is_reference = is_capturable && defined.contains(&name);
        let kind = if is_reference { SymbolKind::Definition } else { SymbolKind::Proposition };
        let mention = Mention { range, is_declaration: false };
        return Some(Occurrence { kind, name, mention, is_capturable, is_signal: false });
    }
    let used = |kind, name| {
        let mention = Mention { range, is_declaration: false };
        Some(Occurrence { kind, name, mention, is_capturable: false, is_signal: false })
    };
    if let Some(number) = tree::NumberName::cast(node.clone()) {
        return used(SymbolKind::Definition, number.text());
    }
    if let Some(cell) = tree::Cell::cast(node.clone()) {
        return used(SymbolKind::State, cell.text());
    }
    let name = tree::Name::cast(node)?;
    let parent = name.syntax().parent()?;
    let is_placed = || tree::Label::cast(parent.clone())?.proposition().filter(|it| *it == name);
    let (kind, is_declaration) = match parent.kind() {
        SyntaxKind::Definition | SyntaxKind::NumberDefinition => (SymbolKind::Definition, true),
        SyntaxKind::Example | SyntaxKind::Traces | SyntaxKind::Require => {
            (SymbolKind::Definition, false)
        }
        SyntaxKind::Label if is_placed().is_some() => (SymbolKind::Proposition, true),
        SyntaxKind::Assumption | SyntaxKind::Column => (SymbolKind::Proposition, true),
        SyntaxKind::From | SyntaxKind::Label => (SymbolKind::State, false),
        parent => (SymbolKind::Proposition, parent == SyntaxKind::Props),
    };
    let mention = Mention { range, is_declaration };
    let is_signal = matches!(
        parent.kind(),
        SyntaxKind::Comparison | SyntaxKind::Reading | SyntaxKind::Assumption
    );
    let is_capturable = parent.kind() == SyntaxKind::Comparison && !name.is_quoted();
    Some(Occurrence { kind, name: name.text(), mention, is_capturable, is_signal })
}
