//! The tree as release 0.1.0 showed it: a frozen view of [`tree`].
//!
//! These enums are exhaustive, so they cannot take the syntax that came later. The view never shows
//! such syntax as something else: its nodes are `Error` and its tokens `Unknown`, items of a later
//! kind are left out, and an item that uses later syntax reads as one with errors.

pub mod ast;
#[cfg(test)]
mod tests;

use crate::mission::{Parse, tree};

#[doc(hidden)]
impl Parse {
    /// The root, with the kinds of [`SyntaxKind`].
    pub fn syntax(&self) -> SyntaxNode {
        reread(self.tree().syntax())
    }

    /// The root, as [`ast`] shows it.
    pub fn file(&self) -> ast::File {
        ast::File(self.syntax())
    }
}

/// The words that could start an item in release 0.1.0. `step` and `label` now can too.
pub const KEYWORDS: [&str; 8] =
    ["model", "props", "let", "spec", "assert", "accept", "reject", "traces"];

macro_rules! released_kinds {
    ($($(#[$doc:meta])* $kind:ident,)*) => {
        /// The kind of a token or node.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[repr(u16)]
        pub enum SyntaxKind {
            $($(#[$doc])* $kind,)*
        }

        impl SyntaxKind {
            fn of(kind: tree::SyntaxKind) -> Option<Self> {
                match kind {
                    $(tree::SyntaxKind::$kind => Some(Self::$kind),)*
                    _ => None,
                }
            }

            fn in_tree(self) -> tree::SyntaxKind {
                match self {
                    $(Self::$kind => tree::SyntaxKind::$kind,)*
                }
            }
        }
    };
}

released_kinds! {
    /// Spaces within a line.
    Whitespace,
    /// One line end: LF, CRLF or CR.
    Newline,
    /// From `//` or `#` to the end of the line.
    Comment,
    /// An identifier.
    Ident,
    /// An identifier in a place where it is a keyword.
    Keyword,
    /// The `H` of a hold.
    HoldKeyword,
    /// `ε` in a word.
    Epsilon,
    /// Text in double quotes.
    Quoted,
    /// An opening quote and the rest of its line.
    Unterminated,
    /// Digits.
    Number,
    /// `true`.
    True,
    /// `false`.
    False,
    /// `!`.
    Bang,
    /// `*`.
    Star,
    /// `&`.
    Amp,
    /// `|`.
    Pipe,
    /// `=>`.
    Arrow,
    /// `^`.
    Caret,
    /// `,`.
    Comma,
    /// `:`.
    Colon,
    /// `=`.
    Equals,
    /// `(`.
    LParen,
    /// `)`.
    RParen,
    /// `[`.
    LBracket,
    /// `]`.
    RBracket,
    /// `{`.
    LBrace,
    /// `}`.
    RBrace,
    /// Text that is no part of the language, or a token that this enum has no kind for.
    Unknown,
    /// The parser's view of the end of an item; never in a tree.
    End,
    /// The root. No other node is ever empty, or starts or ends with trivia.
    File,
    /// Wraps an item that has errors.
    Broken,
    /// Text that the parser skipped, or a node that this enum has no kind for.
    Error,
    /// A `model` item.
    Model,
    /// `from STATE`.
    From,
    /// `with waiting`.
    Waiting,
    /// A `props` item.
    Props,
    /// A `let`, `spec` or `assert` of a formula, or a bare formula.
    Definition,
    /// An `accept` or `reject` item.
    Example,
    /// A `traces` item.
    Traces,
    /// A quoted path.
    Path,
    /// A name outside a formula.
    Name,
    /// The sets of an example.
    Word,
    /// One set of a word, with its repeat count.
    Set,
    /// A name in a formula.
    NameExpr,
    /// `true` or `false` in a formula.
    Constant,
    /// `!f`.
    Not,
    /// `H^d p`.
    Hold,
    /// `[f]^[a, b]`.
    Window,
    /// The `^[a, b]` of a window.
    Interval,
    /// `(f)`.
    Paren,
    /// Two or more operands joined by one operator.
    Chain,
}

impl SyntaxKind {
    /// Spaces, line ends and comments.
    pub fn is_trivia(self) -> bool {
        self.in_tree().is_trivia()
    }
}

/// Tells rowan that the kinds of a tree are [`SyntaxKind`]s.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum MissionLanguage {}

impl rowan::Language for MissionLanguage {
    type Kind = SyntaxKind;

    fn kind_from_raw(raw: rowan::SyntaxKind) -> SyntaxKind {
        let kind = tree::Language::kind_from_raw(raw);
        let stand_in = if kind.is_token() { SyntaxKind::Unknown } else { SyntaxKind::Error };
        SyntaxKind::of(kind).unwrap_or(stand_in)
    }

    fn kind_to_raw(kind: SyntaxKind) -> rowan::SyntaxKind {
        tree::Language::kind_to_raw(kind.in_tree())
    }
}

/// A node of the tree.
pub type SyntaxNode = rowan::SyntaxNode<MissionLanguage>;
/// A leaf of the tree.
pub type SyntaxToken = rowan::SyntaxToken<MissionLanguage>;
/// A node or a token.
pub type SyntaxElement = rowan::SyntaxElement<MissionLanguage>;

/// The same node, seen through another set of kinds.
fn reread<A: rowan::Language, B: rowan::Language>(
    node: &rowan::SyntaxNode<A>,
) -> rowan::SyntaxNode<B> {
    rowan::cursor::SyntaxNode::from(node.clone()).into()
}

fn uses_later_syntax(node: &tree::SyntaxNode) -> bool {
    node.descendants().any(|node| SyntaxKind::of(node.kind()).is_none())
}
