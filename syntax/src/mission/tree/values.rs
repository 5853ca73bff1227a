//! The plain values that the accessors of the tree return.

use rowan::TextRange;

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
