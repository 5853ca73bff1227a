//! Comparisons in the tree, and the item that gives a signal a value.

use rowan::TextRange;

use super::{Name, NumberName, SyntaxKind, SyntaxNode, child, nodes, text_of, token, tokens};

nodes! {
    /// `speed < 0.5`.
    Comparison,
    /// `assume battery = 100`.
    Assumption,
}

/// How a signal is compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparator {
    /// `<`.
    Less,
    /// `<=`.
    AtMost,
    /// `>`.
    Greater,
    /// `>=`.
    AtLeast,
    /// `==`.
    Equal,
    /// `!=`.
    Unequal,
}

/// What a signal is compared with, or assumed to be.
#[derive(Clone, Debug, PartialEq)]
pub enum Operand {
    /// Digits.
    Number(f64),
    /// The name of a number.
    Named(NumberName),
    /// Without quotes and escapes.
    Text(String),
}

impl Comparator {
    pub(crate) fn spelled(text: &str) -> Option<Self> {
        Some(match text {
            "<" => Self::Less,
            "<=" | "≤" => Self::AtMost,
            ">" => Self::Greater,
            ">=" | "≥" => Self::AtLeast,
            "==" => Self::Equal,
            "!=" | "≠" => Self::Unequal,
            _ => return None,
        })
    }

    /// Its standard spelling.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Less => "<",
            Self::AtMost => "<=",
            Self::Greater => ">",
            Self::AtLeast => ">=",
            Self::Equal => "==",
            Self::Unequal => "!=",
        }
    }

    /// The one that says the same with its two sides swapped.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::AtMost => Self::AtLeast,
            Self::Greater => Self::Less,
            Self::AtLeast => Self::AtMost,
            Self::Equal | Self::Unequal => self,
        }
    }
}

impl Comparison {
    /// The name on its left.
    pub fn signal(&self) -> Option<Name> {
        child(&self.0, Name::cast)
    }

    /// The sign in its middle.
    pub fn comparator(&self) -> Option<Comparator> {
        Comparator::spelled(token(&self.0, SyntaxKind::Relation)?.text())
    }

    /// What stands on its right.
    pub fn operand(&self) -> Option<Operand> {
        operand(&self.0)
    }
}

impl Assumption {
    /// The name before the `=`.
    pub fn signal(&self) -> Option<Name> {
        child(&self.0, Name::cast)
    }

    /// What stands after it.
    pub fn value(&self) -> Option<Operand> {
        operand(&self.0)
    }
}

fn operand(node: &SyntaxNode) -> Option<Operand> {
    let literal = tokens(node).find_map(|token| match token.kind() {
        SyntaxKind::Number | SyntaxKind::Decimal => token.text().parse().ok().map(Operand::Number),
        _ => text_of(&token).map(Operand::Text),
    });
    literal.or_else(|| child(node, NumberName::cast).map(Operand::Named))
}
