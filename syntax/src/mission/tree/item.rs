use rowan::{TextRange, TextSize};

use super::{Assumption, Cell, Column, Expr, Label, NumberDefinition, Step};
use super::{SyntaxKind, SyntaxNode, SyntaxToken, child, choice, is_quoted, nodes, token, value};
use crate::mission::{Chance, names, parse_word};
use crate::word::Word;

nodes! {
    /// A whole mission file.
    File,
    /// `model "path" from STATE with waiting`.
    Model,
    /// `props A, B`.
    Props,
    /// `let`, `spec` or `assert`, or a bare formula.
    Definition,
    /// `accept name: word` or `reject name: word`.
    Example,
    /// `traces name "path"`.
    Traces,
    /// `require name: 95%`.
    Require,
    /// A name outside a formula.
    Name,
    /// A quoted path.
    Path,
}

choice! {
    /// What a file is made of.
    Item {
        Model(Model),
        Props(Props),
        Definition(Definition),
        Number(NumberDefinition),
        Step(Step),
        Label(Label),
        Column(Column),
        Assumption(Assumption),
        Example(Example),
        Traces(Traces),
        Require(Require),
    }
}

/// The name of a bare formula.
pub const MAIN: &str = "main";

/// The keyword of a [`Definition`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum DefinitionKind {
    /// A part to use in other formulas.
    Let,
    /// A mission. A bare formula is a spec too.
    Spec,
    /// A property of every run.
    Assert,
}

macro_rules! item_methods {
    ($($name:ident),*) => {$(
        impl $name {
            /// Whether a syntax or limit error lies in this item.
            pub fn has_errors(&self) -> bool {
                self.syntax().parent().is_some_and(|parent| parent.kind() == SyntaxKind::Broken)
            }

            /// The codes of `// twtl: allow(…)` in the comment lines directly above, with their places.
            pub fn allowed_codes(&self) -> Vec<(String, TextRange)> {
                allowed_codes(self.syntax())
            }
        }
    )*};
}

item_methods!(
    Item,
    Model,
    Props,
    Definition,
    NumberDefinition,
    Step,
    Label,
    Example,
    Traces,
    Require
);

fn allowed_codes(item: &SyntaxNode) -> Vec<(String, TextRange)> {
    let mut codes = Vec::new();
    for comment in comments_above(item).iter().rev() {
        let text = comment.text();
        let list = text
            .trim_start_matches(['/', '#'])
            .trim_start()
            .strip_prefix("twtl:")
            .and_then(|rest| rest.trim_start().strip_prefix("allow"))
            .and_then(|rest| rest.trim_start().strip_prefix('('));
        let Some((rest, (list, _))) = list.and_then(|rest| Some((rest, rest.split_once(')')?)))
        else {
            continue;
        };
        let mut start = comment.text_range().end() - TextSize::of(rest);
        for entry in list.split(',') {
            let indent = TextSize::of(entry) - TextSize::of(entry.trim_start());
            let code = entry.trim();
            if !code.is_empty() {
                codes.push((code.into(), TextRange::at(start + indent, TextSize::of(code))));
            }
            start += TextSize::of(entry) + TextSize::of(',');
        }
    }
    codes
}

/// The comments on lines of their own directly above an item, nearest first.
fn comments_above(item: &SyntaxNode) -> Vec<SyntaxToken> {
    let mut above = std::iter::successors(item.first_token(), |token| token.prev_token())
        .skip(1)
        .filter(|token| token.kind() != SyntaxKind::Whitespace);
    let mut comments = Vec::new();
    above.next();
    while let Some(comment) = above.next().filter(|token| token.kind() == SyntaxKind::Comment)
        && above.next().is_none_or(|token| token.kind() == SyntaxKind::Newline)
    {
        comments.push(comment);
    }
    comments
}

fn child_of_kind(node: &SyntaxNode, kind: SyntaxKind) -> Option<SyntaxNode> {
    node.children().find(|child| child.kind() == kind)
}

impl Item {
    /// Where the item starts if the comment lines directly above it are counted.
    pub fn start_with_comments(&self) -> TextSize {
        let first_comment = comments_above(self.syntax()).pop();
        first_comment.map_or(self.range(), |comment| comment.text_range()).start()
    }
}

impl File {
    /// Broken items too. Text that is no item at all is left out.
    pub fn items(&self) -> impl Iterator<Item = Item> + use<> {
        self.0.children().filter_map(|node| match node.kind() {
            SyntaxKind::Broken => child(&node, Item::cast),
            _ => Item::cast(node),
        })
    }

    pub fn definitions(&self) -> impl Iterator<Item = Definition> + use<> {
        self.items().filter_map(|item| Definition::cast(item.syntax().clone()))
    }

    /// The `let`s of numbers.
    pub fn numbers(&self) -> impl Iterator<Item = NumberDefinition> + use<> {
        self.items().filter_map(|item| NumberDefinition::cast(item.syntax().clone()))
    }

    /// The first `model` item.
    pub fn model(&self) -> Option<Model> {
        self.items().find_map(|item| Model::cast(item.syntax().clone()))
    }
}

impl Model {
    pub fn path(&self) -> Option<Path> {
        child(&self.0, Path::cast)
    }

    /// The state after `from`.
    pub fn from(&self) -> Option<Name> {
        child(&child_of_kind(&self.0, SyntaxKind::From)?, Name::cast)
    }

    /// The cell after `from`.
    pub fn start_cell(&self) -> Option<Cell> {
        child(&child_of_kind(&self.0, SyntaxKind::From)?, Cell::cast)
    }

    /// The name of the state or cell after `from`, and where it is written.
    pub fn start(&self) -> Option<(String, TextRange)> {
        let cell = || self.start_cell().map(|cell| (cell.text(), cell.range()));
        self.from().map(|state| (state.text(), state.range())).or_else(cell)
    }

    pub fn waiting(&self) -> bool {
        child_of_kind(&self.0, SyntaxKind::Waiting).is_some()
    }
}

impl Props {
    pub fn names(&self) -> impl Iterator<Item = Name> + use<> {
        self.0.children().filter_map(Name::cast)
    }
}

impl Definition {
    pub fn kind(&self) -> DefinitionKind {
        match token(&self.0, SyntaxKind::Keyword).as_ref().map(|keyword| keyword.text()) {
            Some("let") => DefinitionKind::Let,
            Some("assert") => DefinitionKind::Assert,
            _ => DefinitionKind::Spec,
        }
    }

    pub fn is_bare(&self) -> bool {
        token(&self.0, SyntaxKind::Keyword).is_none()
    }

    /// The name as written, which a bare formula lacks.
    pub fn name(&self) -> Option<Name> {
        child(&self.0, Name::cast)
    }

    /// The name that other items use: `main` for a bare formula.
    pub fn name_text(&self) -> Option<String> {
        if self.is_bare() { Some(MAIN.into()) } else { self.name().map(|name| name.text()) }
    }

    /// The name's range, or the whole item's if it has no name.
    pub fn name_range(&self) -> TextRange {
        self.name().map_or(self.range(), |name| name.range())
    }

    pub fn expr(&self) -> Option<Expr> {
        child(&self.0, Expr::cast)
    }
}

impl Example {
    /// `accept`, as opposed to `reject`.
    pub fn is_accept(&self) -> bool {
        token(&self.0, SyntaxKind::Keyword).is_some_and(|keyword| keyword.text() == "accept")
    }

    pub fn spec(&self) -> Option<Name> {
        child(&self.0, Name::cast)
    }

    pub fn word(&self) -> Option<Word> {
        parse_word(&child_of_kind(&self.0, SyntaxKind::Word)?.to_string()).ok()
    }

    pub fn word_range(&self) -> Option<TextRange> {
        Some(child_of_kind(&self.0, SyntaxKind::Word)?.text_range())
    }

    /// Where the set of `step` is written, with its repeat count.
    pub fn step_range(&self, step: u64) -> Option<TextRange> {
        let mut steps = 0;
        let set = child_of_kind(&self.0, SyntaxKind::Word)?.children().find(|set| {
            let count = token(set, SyntaxKind::Number);
            steps += count.map_or(1, |count| count.text().parse::<u32>().map_or(0, u64::from));
            steps > step
        });
        Some(set?.text_range())
    }

    /// Every proposition written in the word.
    pub fn propositions(&self) -> impl Iterator<Item = Name> + use<> {
        let word = child_of_kind(&self.0, SyntaxKind::Word);
        let sets = word.into_iter().flat_map(|word| word.children());
        sets.flat_map(|set| set.children()).filter_map(Name::cast)
    }
}

impl Traces {
    pub fn spec(&self) -> Option<Name> {
        child(&self.0, Name::cast)
    }

    pub fn path(&self) -> Option<Path> {
        child(&self.0, Path::cast)
    }
}

impl Require {
    pub fn spec(&self) -> Option<Name> {
        child(&self.0, Name::cast)
    }

    pub fn chance(&self) -> Option<Chance> {
        child_of_kind(&self.0, SyntaxKind::Chance)?.to_string().parse().ok()
    }
}

impl Name {
    /// Without quotes and escapes.
    pub fn text(&self) -> String {
        value(&self.0)
    }

    pub fn is_quoted(&self) -> bool {
        is_quoted(&self.0)
    }
}

impl Path {
    /// Without quotes and escapes.
    pub fn text(&self) -> String {
        value(&self.0)
    }

    /// The range between the quotes.
    pub fn inner_range(&self) -> TextRange {
        let Some(token) = self.0.first_token() else { return self.range() };
        let quote = token.text().chars().next().map_or(TextSize::new(0), TextSize::of);
        let inner = names::between_quotes(token.kind(), token.text());
        TextRange::at(self.range().start() + quote, TextSize::of(inner))
    }
}
