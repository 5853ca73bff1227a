use rowan::{TextRange, TextSize};

use super::{Comparison, Quantity, SyntaxElement, SyntaxKind, SyntaxNode};
use super::{child, choice, is_quoted, nodes, token, tokens, value};
use crate::mission::parser::number_value;

nodes! {
    /// A proposition or, if unquoted and defined in the file, a reference to a definition.
    NameExpr,
    /// `true` or `false`.
    Constant,
    /// `!f`.
    Not,
    /// `H^d p`.
    Hold,
    /// `[f]^[a, b]`.
    Window,
    /// `(f)`.
    Paren,
    /// Two or more operands joined by one operator. `=>` groups to the right.
    Chain,
    /// A task with one or more [`Clause`]s, which apply from left to right.
    Constrained,
    /// `during [a, b]`, after the condition of a `while`.
    During,
    /// `within b`.
    Within,
    /// The name of a number, where a formula counts steps or has a threshold.
    NumberName,
}

choice! {
    /// A formula.
    Expr {
        Name(NameExpr),
        Comparison(Comparison),
        Constant(Constant),
        Not(Not),
        Hold(Hold),
        Window(Window),
        Paren(Paren),
        Chain(Chain),
        Constrained(Constrained),
    }
}

/// What joins a [`Chain`], ordered from the loosest to the tightest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Operator {
    /// `=>`.
    Implies,
    /// `|`.
    Or,
    /// `&`.
    And,
    /// `*`.
    Concat,
}

impl Operator {
    /// The standard spelling.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Implies => "=>",
            Self::Or => "|",
            Self::And => "&",
            Self::Concat => "*",
        }
    }
}

/// A number within the limit, and where it is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Number {
    /// What its digits say.
    pub value: u64,
    /// Of its digits.
    pub range: TextRange,
}

/// What follows the task of a [`Constrained`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Clause {
    /// `while p`, or `while p during [a, b]`.
    While(Expr, Option<During>),
    Within(Within),
}

/// A number of steps in a formula.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Steps {
    /// Digits.
    Literal(Number),
    /// The name of a number.
    Named(NumberName),
    /// A number with a unit.
    Time(Quantity),
}

impl Steps {
    /// The first among `elements`, unless it is past the limit.
    fn among(mut elements: impl Iterator<Item = SyntaxElement>) -> Option<Self> {
        use SyntaxKind as Kind;
        match elements
            .find(|it| matches!(it.kind(), Kind::Number | Kind::NumberName | Kind::Quantity))?
        {
            SyntaxElement::Node(time) if time.kind() == Kind::Quantity => {
                Some(Self::Time(Quantity(time)))
            }
            SyntaxElement::Node(name) => Some(Self::Named(NumberName(name))),
            SyntaxElement::Token(digits) => {
                let value = number_value(digits.text())?;
                Some(Self::Literal(Number { value, range: digits.text_range() }))
            }
        }
    }

    /// The number, if it is written in digits.
    pub fn literal(self) -> Option<Number> {
        match self {
            Self::Literal(number) => Some(number),
            Self::Named(_) | Self::Time(_) => None,
        }
    }

    /// Where it is written.
    pub fn range(&self) -> TextRange {
        match self {
            Self::Literal(number) => number.range,
            Self::Named(name) => name.range(),
            Self::Time(time) => time.range(),
        }
    }
}

impl NumberName {
    /// The name.
    pub fn text(&self) -> String {
        value(&self.0)
    }
}

impl Expr {
    /// The expression inside any parentheses.
    pub fn without_parens(&self) -> Expr {
        let mut expr = self.clone();
        while let Expr::Paren(paren) = &expr
            && let Some(inner) = paren.inner()
        {
            expr = inner;
        }
        expr
    }
}

impl NameExpr {
    /// Without quotes and escapes.
    pub fn text(&self) -> String {
        value(&self.0)
    }

    /// A quoted name is always a proposition.
    pub fn is_quoted(&self) -> bool {
        is_quoted(&self.0)
    }
}

impl Constant {
    pub fn value(&self) -> bool {
        token(&self.0, SyntaxKind::True).is_some()
    }
}

impl Not {
    pub fn operand(&self) -> Option<Expr> {
        child(&self.0, Expr::cast)
    }
}

impl Hold {
    pub fn duration(&self) -> Option<Steps> {
        Steps::among(self.0.children_with_tokens())
    }

    pub fn operand(&self) -> Option<Expr> {
        child(&self.0, Expr::cast)
    }
}

impl Window {
    pub fn body(&self) -> Option<Expr> {
        child(&self.0, Expr::cast)
    }

    /// The `a` of `^[a, b]`.
    pub fn lower(&self) -> Option<Steps> {
        lower_of(&self.interval()?)
    }

    /// The `b` of `^[a, b]`: the deadline.
    pub fn upper(&self) -> Option<Steps> {
        upper_of(&self.interval()?)
    }

    /// Where `^[a, b]` is written.
    pub fn interval_range(&self) -> Option<TextRange> {
        Some(self.interval()?.text_range())
    }

    fn interval(&self) -> Option<SyntaxNode> {
        self.0.last_child().filter(|node| node.kind() == SyntaxKind::Interval)
    }
}

fn lower_of(interval: &SyntaxNode) -> Option<Steps> {
    Steps::among(interval.children_with_tokens().take_while(|it| !is_separator(it)))
}

fn upper_of(interval: &SyntaxNode) -> Option<Steps> {
    Steps::among(interval.children_with_tokens().skip_while(|it| !is_separator(it)))
}

fn is_separator(element: &SyntaxElement) -> bool {
    matches!(element.kind(), SyntaxKind::Comma | SyntaxKind::Colon)
}

impl Paren {
    pub fn inner(&self) -> Option<Expr> {
        child(&self.0, Expr::cast)
    }
}

impl Chain {
    pub fn operator(&self) -> Operator {
        let operator = tokens(&self.0).find_map(|token| token.kind().operator());
        operator.expect("the parser makes a chain only around an operator")
    }

    /// Where each operator is written.
    pub fn operator_ranges(&self) -> impl Iterator<Item = TextRange> + use<> {
        tokens(&self.0).filter(|token| !token.kind().is_trivia()).map(|token| token.text_range())
    }

    pub fn operands(&self) -> impl Iterator<Item = Expr> + use<> {
        self.0.children().filter_map(Expr::cast)
    }
}

impl Constrained {
    /// What stands before the first clause.
    pub fn task(&self) -> Option<Expr> {
        child(&self.0, Expr::cast)
    }

    pub fn clauses(&self) -> impl Iterator<Item = Clause> + use<> {
        self.0.children().skip(1).filter_map(|node| match Expr::cast(node.clone()) {
            Some(condition) => {
                Some(Clause::While(condition, node.next_sibling().and_then(During::cast)))
            }
            None => Within::cast(node).map(Clause::Within),
        })
    }
}

impl Clause {
    /// Where the formula that it completes ends.
    pub fn end(&self) -> TextSize {
        match self {
            Self::While(_, Some(during)) => during.range().end(),
            Self::While(condition, None) => condition.range().end(),
            Self::Within(within) => within.range().end(),
        }
    }
}

impl During {
    /// The `a` of `during [a, b]`.
    pub fn lower(&self) -> Option<Steps> {
        lower_of(&self.0)
    }

    /// The `b` of `during [a, b]`.
    pub fn upper(&self) -> Option<Steps> {
        upper_of(&self.0)
    }
}

impl Within {
    pub fn deadline(&self) -> Option<Steps> {
        Steps::among(self.0.children_with_tokens())
    }
}

/// Whether `node` lies in the condition of a hold or a `while`, where formulas must be Boolean.
pub fn is_in_condition(node: &SyntaxNode) -> bool {
    node.ancestors().any(|inner| match inner.parent().map(|parent| parent.kind()) {
        Some(SyntaxKind::Constrained) => {
            inner.prev_sibling().is_some() && Expr::cast(inner).is_some()
        }
        parent => parent == Some(SyntaxKind::Hold),
    })
}
