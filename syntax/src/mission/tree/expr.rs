use rowan::TextRange;

use super::{Comparison, Number, Operator, SyntaxElement, SyntaxKind, SyntaxNode};
use super::{choice, is_quoted, nodes, token, tokens, value};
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
    /// `f while p`, with one or more conditions.
    While,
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
        While(While),
    }
}

/// A number of steps in a formula.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Steps {
    /// Digits.
    Literal(Number),
    /// The name of a number.
    Named(NumberName),
}

impl Steps {
    /// The first among `elements`, unless it is past the limit.
    fn among(mut elements: impl Iterator<Item = SyntaxElement>) -> Option<Self> {
        match elements
            .find(|it| matches!(it.kind(), SyntaxKind::Number | SyntaxKind::NumberName))?
        {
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
            Self::Named(_) => None,
        }
    }
}

impl NumberName {
    /// The name.
    pub fn text(&self) -> String {
        value(&self.0)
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
    pub fn duration(&self) -> Option<Steps> {
        Steps::among(self.0.children_with_tokens())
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
    pub fn lower(&self) -> Option<Steps> {
        Steps::among(self.interval()?.children_with_tokens().take_while(|it| !is_separator(it)))
    }

    /// The `b` of `^[a, b]`: the deadline.
    pub fn upper(&self) -> Option<Steps> {
        Steps::among(self.interval()?.children_with_tokens().skip_while(|it| !is_separator(it)))
    }

    /// Where `^[a, b]` is written.
    pub fn interval_range(&self) -> Option<TextRange> {
        Some(self.interval()?.text_range())
    }

    fn interval(&self) -> Option<SyntaxNode> {
        self.0.last_child().filter(|node| node.kind() == SyntaxKind::Interval)
    }
}

fn is_separator(element: &SyntaxElement) -> bool {
    matches!(element.kind(), SyntaxKind::Comma | SyntaxKind::Colon)
}

impl Paren {
    pub fn inner(&self) -> Option<Expr> {
        first_expr(&self.0)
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

impl While {
    /// What stands before the first `while`.
    pub fn task(&self) -> Option<Expr> {
        first_expr(&self.0)
    }

    /// What stands after each `while`.
    pub fn conditions(&self) -> impl Iterator<Item = Expr> + use<> {
        self.0.children().filter_map(Expr::cast).skip(1)
    }
}

/// Whether `node` lies in the condition of a hold or a `while`, where formulas must be Boolean.
pub fn is_in_condition(node: &SyntaxNode) -> bool {
    node.ancestors().any(|inner| match inner.parent().map(|parent| parent.kind()) {
        Some(SyntaxKind::While) => inner.prev_sibling().is_some(),
        parent => parent == Some(SyntaxKind::Hold),
    })
}
