//! A mission file with its names resolved.

mod assumptions;
mod columns;
mod comparisons;
mod expand;
mod expr;
mod labels;
mod lower;
mod numbers;
mod resolve;

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};
use twtl_syntax::TextRange;
use twtl_syntax::mission::tree::{DefinitionKind, SyntaxKind};
use twtl_syntax::mission::{self, Chance, Parse, Time};
use twtl_syntax::word::Word;

use crate::finding::Diagnostic;
use crate::spec::{Spec, Usage};
use crate::wording::Clock;
use assumptions::AssumeItem;
pub(crate) use expr::{Expr, ExprId, ExprKind, StepCount, Summary};
pub(crate) use labels::{Label, Place};
pub(crate) use numbers::NamedNumber;
pub use numbers::{Setting, SettingError};

/// One version of a mission file. Reading it never fails, and it can be shared between threads.
#[derive(Debug)]
pub struct Mission {
    text: String,
    syntax: Parse,
    pub(crate) definitions: Vec<Definition>,
    /// The first definition of each name.
    pub(crate) by_name: FxHashMap<String, usize>,
    /// Of the definitions without syntax errors. Operands stand before their operators.
    pub(crate) exprs: Vec<Expr>,
    /// The first `let` of each name that is a number.
    pub(crate) numbers: IndexMap<String, NamedNumber>,
    /// For each of `definitions`.
    usage: Arc<[Usage]>,
    settings: Vec<Setting>,
    step: Option<Time>,
    has_step_item: bool,
    pub(crate) labels: Vec<Label>,
    /// By signal.
    pub(crate) assumptions: IndexMap<String, AssumeItem>,
    /// The `label` and `assume` items with errors.
    broken_labels: Vec<TextRange>,
    /// By the names that they give.
    pub(crate) column_items: IndexMap<String, columns::ColumnItem>,
    pub(crate) props: Option<FxHashSet<String>>,
    pub(crate) allowed: Vec<Allowed>,
    model: Option<ModelReference>,
    traces: Vec<TracesReference>,
    examples: Vec<Example>,
    errors: Vec<Diagnostic>,
}

/// A `let`, `spec` or `assert`, or a bare formula.
#[derive(Clone, Debug)]
pub struct Definition {
    /// `main` for a bare formula.
    pub name: String,
    /// Its keyword.
    pub kind: DefinitionKind,
    /// The whole item.
    pub range: TextRange,
    /// The whole item too, if it is a bare formula.
    pub name_range: TextRange,
    /// `None` if it has errors, or uses a definition that has.
    pub(crate) root: Option<ExprId>,
    pub(crate) exprs: std::ops::Range<ExprId>,
    pub(crate) used: bool,
    /// The chance that a `require` item asks of it, and that item.
    pub(crate) requirement: Option<(Chance, TextRange)>,
    /// Comment lines stand directly above it.
    pub(crate) commented: bool,
}

/// The `model` item.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ModelReference {
    /// Relative to the mission file.
    pub path: String,
    /// Of the quoted path.
    pub range: TextRange,
    /// The state to start in; a cell is named like `(3, 4)`.
    pub from: Option<String>,
    /// Whether runs may stay in any state.
    pub waiting: bool,
    pub(crate) from_range: TextRange,
}

/// A `traces` item.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TracesReference {
    /// The definition that learns from the file.
    pub spec: String,
    /// Relative to the mission file.
    pub path: String,
    /// Of the quoted path.
    pub range: TextRange,
}

/// An `accept` or `reject` item.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Example {
    /// The definition that it tests.
    pub spec: String,
    /// `accept`, as opposed to `reject`.
    pub positive: bool,
    /// What is to be judged.
    pub word: Word,
    /// Of the word.
    pub range: TextRange,
}

/// A code that is silenced in one item.
#[derive(Debug)]
pub(crate) struct Allowed {
    pub(crate) code: String,
    pub(crate) item: TextRange,
}

impl Mission {
    /// Reads the text of a mission file.
    pub fn parse(text: &str) -> Self {
        lower::lower(text, mission::parse(text), Vec::new())
    }

    /// Reads text that must be exactly one formula, which becomes the spec `main`.
    pub fn parse_formula(text: &str) -> Self {
        lower::lower(text, mission::parse_formula(text), Vec::new())
    }

    /// The text that it was read from.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Its tree and syntax errors.
    pub fn syntax(&self) -> &Parse {
        &self.syntax
    }

    /// The syntax, name and limit errors, which leave parts of the file without a meaning.
    pub fn errors(&self) -> &[Diagnostic] {
        &self.errors
    }

    /// The `model` item, unless it has errors.
    pub fn model(&self) -> Option<&ModelReference> {
        self.model.as_ref()
    }

    /// The `traces` items without errors.
    pub fn traces(&self) -> &[TracesReference] {
        &self.traces
    }

    /// The `accept` and `reject` items without errors.
    pub fn examples(&self) -> &[Example] {
        &self.examples
    }

    /// The `spec`s and `assert`s in file order, broken ones too.
    pub fn specs(&self) -> impl Iterator<Item = &Definition> {
        self.definitions.iter().filter(|definition| definition.kind != DefinitionKind::Let)
    }

    /// The first `let`, `spec` or `assert` of a formula with this name.
    pub fn definition(&self, name: &str) -> Option<&Definition> {
        self.by_name.get(name).map(|&index| &self.definitions[index])
    }

    /// The formula of one of this mission's definitions, unless it has errors or uses one that has.
    pub fn spec(&self, definition: &Definition) -> Option<Spec> {
        let root = definition.root.filter(|&root| root < self.exprs.len())?;
        let assumption = |signal: &str| Some(self.assumptions.get(signal)?.assumption.clone());
        Some(self.expand(&definition.name, root).with_assumptions(assumption))
    }

    pub(crate) fn clock(&self) -> Clock {
        Clock(self.step)
    }

    /// Without `props`, every proposition counts as declared.
    pub(crate) fn declares(&self, proposition: &str) -> bool {
        self.props.as_ref().is_none_or(|props| props.contains(proposition))
    }

    /// The expressions of the definitions that have a meaning.
    pub(crate) fn valid_exprs(&self) -> impl Iterator<Item = (ExprId, &Expr)> {
        let valid = self.definitions.iter().filter(|definition| definition.root.is_some());
        valid.flat_map(|definition| definition.exprs.clone()).map(|id| (id, &self.exprs[id]))
    }

    /// The expression that is written at `range`, without its parentheses.
    pub(crate) fn expr_at(&self, range: TextRange) -> Option<&Expr> {
        let index = self.definitions.partition_point(|it| it.range.end() < range.end());
        self.exprs[self.definitions.get(index)?.exprs.clone()].iter().find(|it| it.range == range)
    }

    /// What `id` stands for, through any number of names.
    pub(crate) fn resolved(&self, mut id: ExprId) -> &Expr {
        while let ExprKind::Reference(definition) = self.exprs[id].kind
            && let Some(root) = self.definitions[definition].root
        {
            id = root;
        }
        &self.exprs[id]
    }

    /// Whether replacing `range` would lose a comment.
    pub(crate) fn has_comment(&self, range: TextRange) -> bool {
        self.text[range].contains(['/', '#']) && {
            let first = self
                .syntax
                .tree()
                .syntax()
                .covering_element(TextRange::at(range.start(), 1.into()));
            std::iter::successors(first.into_token(), |token| token.next_token())
                .take_while(|token| token.text_range().start() < range.end())
                .any(|token| token.kind() == SyntaxKind::Comment)
        }
    }
}
