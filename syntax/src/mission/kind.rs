//! The kinds of tokens and nodes, and how rowan stores them.

macro_rules! syntax_kinds {
    ($($(#[$doc:meta])* $kind:ident,)*) => {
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
    Example,
    Traces,
    Path,
    Name,
    Word,
    Set,
    NameExpr,
    Constant,
    Not,
    Hold,
    Window,
    /// The `^[a, b]` of a window.
    Interval,
    Paren,
    Chain,
}

impl SyntaxKind {
    pub fn is_trivia(self) -> bool {
        matches!(self, Self::Whitespace | Self::Newline | Self::Comment)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum MissionLanguage {}

impl rowan::Language for MissionLanguage {
    type Kind = SyntaxKind;

    fn kind_from_raw(raw: rowan::SyntaxKind) -> SyntaxKind {
        ALL_KINDS[usize::from(raw.0)]
    }

    fn kind_to_raw(kind: SyntaxKind) -> rowan::SyntaxKind {
        rowan::SyntaxKind(kind as u16)
    }
}

pub type SyntaxNode = rowan::SyntaxNode<MissionLanguage>;
pub type SyntaxToken = rowan::SyntaxToken<MissionLanguage>;
pub type SyntaxElement = rowan::SyntaxElement<MissionLanguage>;
