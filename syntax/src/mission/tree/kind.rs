//! The kinds of tokens and nodes, and how rowan stores them.

use super::Operator;

macro_rules! syntax_kinds {
    ($($(#[$doc:meta])* $kind:ident,)*) => {
        /// The kind of a token or node.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[repr(u16)]
        pub enum SyntaxKind {
            $($(#[$doc])* $kind,)*
        }

        const ALL_KINDS: &[SyntaxKind] = &[$(SyntaxKind::$kind,)*];
    };
}

syntax_kinds! {
    // Tokens.
    Whitespace,
    /// One line end: LF, CRLF or CR.
    Newline,
    Comment,
    Ident,
    /// An identifier in a place where it is a keyword.
    Keyword,
    /// The `H` of a hold.
    HoldKeyword,
    /// `ε` in a word.
    Epsilon,
    Quoted,
    /// An opening quote and the rest of its line.
    Unterminated,
    Number,
    /// A number with a sign, a fraction or an exponent.
    Decimal,
    /// A unit of time.
    Unit,
    True,
    False,
    Bang,
    Star,
    Amp,
    Pipe,
    Arrow,
    Caret,
    Comma,
    Colon,
    Equals,
    /// The sign of a comparison.
    Relation,
    LParen,
    RParen,
    LBracket,
    RBracket,
    LBrace,
    RBrace,
    /// Text that is no part of the language.
    Unknown,
    /// The parser's view of the end of an item; never in a tree.
    End,

    // Nodes. None but `File` is ever empty, or starts or ends with trivia.
    File,
    /// Wraps an item that has errors.
    Broken,
    /// Text that the parser skipped. Formulas in it are still parsed.
    Error,
    Model,
    From,
    Waiting,
    Props,
    Definition,
    NumberDefinition,
    Step,
    Quantity,
    Label,
    Column,
    Assumption,
    Cell,
    Area,
    Example,
    Traces,
    Require,
    /// `95%` or `0.95`.
    Chance,
    Path,
    Name,
    Word,
    Set,
    /// `speed=0.4` in a set.
    Reading,
    NameExpr,
    Comparison,
    Constant,
    Not,
    Hold,
    Window,
    /// The `^[a, b]` of a window.
    Interval,
    Paren,
    Chain,
    /// A task with its `while` and `within` clauses.
    Constrained,
    /// `during [a, b]`.
    During,
    /// `within b`.
    Within,
    /// The name of a number, in a formula.
    NumberName,
}

impl SyntaxKind {
    /// Spaces, line ends and comments.
    pub fn is_trivia(self) -> bool {
        matches!(self, Self::Whitespace | Self::Newline | Self::Comment)
    }

    /// As opposed to a node.
    pub fn is_token(self) -> bool {
        self < Self::File
    }

    /// The operator of a chain that this token spells.
    pub fn operator(self) -> Option<Operator> {
        match self {
            Self::Arrow => Some(Operator::Implies),
            Self::Pipe => Some(Operator::Or),
            Self::Amp => Some(Operator::And),
            Self::Star => Some(Operator::Concat),
            _ => None,
        }
    }
}

/// Tells rowan that the kinds of a tree are [`SyntaxKind`]s.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Language {}

impl rowan::Language for Language {
    type Kind = SyntaxKind;

    fn kind_from_raw(raw: rowan::SyntaxKind) -> SyntaxKind {
        ALL_KINDS[usize::from(raw.0)]
    }

    fn kind_to_raw(kind: SyntaxKind) -> rowan::SyntaxKind {
        rowan::SyntaxKind(kind as u16)
    }
}

/// A node of the tree.
pub type SyntaxNode = rowan::SyntaxNode<Language>;
/// A leaf of the tree.
pub type SyntaxToken = rowan::SyntaxToken<Language>;
/// A node or a token.
pub type SyntaxElement = rowan::SyntaxElement<Language>;
