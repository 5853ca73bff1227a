use rowan::TextRange;

use super::{choice, is_quoted, nodes, token, tokens, value};
use crate::mission::parser::number_value;
use crate::mission::{SyntaxKind, SyntaxNode, SyntaxToken};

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
}

choice! {
    Expr {
        Name(NameExpr),
        Constant(Constant),
        Not(Not),
        Hold(Hold),
        Window(Window),
        Paren(Paren),
        Chain(Chain),
    }
}

/// Ordered from the loosest to the tightest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Operator {
    Implies,
    Or,
    And,
    Concat,
}

/// A number within the limit, and where it is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Number {
    pub value: u64,
    pub range: TextRange,
}

impl Number {
    fn cast(token: SyntaxToken) -> Option<Self> {
        Some(Self { value: number_value(token.text())?, range: token.text_range() })
    }
}

impl Operator {
    pub fn from_kind(kind: SyntaxKind) -> Option<Self> {
        match kind {
            SyntaxKind::Arrow => Some(Self::Implies),
            SyntaxKind::Pipe => Some(Self::Or),
            SyntaxKind::Amp => Some(Self::And),
            SyntaxKind::Star => Some(Self::Concat),
            _ => None,
        }
    }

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

fn first_expr(node: &SyntaxNode) -> Option<Expr> {
    node.children().find_map(Expr::cast)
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
        first_expr(&self.0)
    }
}

impl Hold {
    pub fn duration(&self) -> Option<Number> {
        token(&self.0, SyntaxKind::Number).and_then(Number::cast)
    }

    pub fn operand(&self) -> Option<Expr> {
        first_expr(&self.0)
    }
}

impl Window {
    pub fn body(&self) -> Option<Expr> {
        first_expr(&self.0)
    }

    /// The `a` of `^[a, b]`.
    pub fn lower(&self) -> Option<Number> {
        first_number(tokens(&self.interval()?).take_while(|token| !is_separator(token)))
    }

    /// The `b` of `^[a, b]`: the deadline.
    pub fn upper(&self) -> Option<Number> {
        first_number(tokens(&self.interval()?).skip_while(|token| !is_separator(token)))
    }

    /// Where `^[a, b]` is written.
    pub fn interval_range(&self) -> Option<TextRange> {
        Some(self.interval()?.text_range())
    }

    fn interval(&self) -> Option<SyntaxNode> {
        self.0.last_child().filter(|node| node.kind() == SyntaxKind::Interval)
    }
}

fn is_separator(token: &SyntaxToken) -> bool {
    matches!(token.kind(), SyntaxKind::Comma | SyntaxKind::Colon)
}

fn first_number(mut tokens: impl Iterator<Item = SyntaxToken>) -> Option<Number> {
    tokens.find(|token| token.kind() == SyntaxKind::Number).and_then(Number::cast)
}

impl Paren {
    pub fn inner(&self) -> Option<Expr> {
        first_expr(&self.0)
    }
}

impl Chain {
    pub fn operator(&self) -> Operator {
        let operator = tokens(&self.0).find_map(|token| Operator::from_kind(token.kind()));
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
