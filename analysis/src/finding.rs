//! What a diagnostic is made of. It stands below `mission`, whose errors are diagnostics too.

use std::fmt;

use twtl_syntax::TextRange;
use twtl_syntax::mission::TextEdit;

/// The gravest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Severity {
    Error,
    Warning,
    Info,
    Hint,
}

macro_rules! codes {
    ($($code:ident $text:literal $severity:ident,)*) => {
        /// A kind of diagnostic. Each has an entry in `docs/diagnostics.md`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Code {
            $($code,)*
        }

        impl Code {
            pub const ALL: &[Self] = &[$(Self::$code,)*];

            pub fn as_str(self) -> &'static str {
                match self {
                    $(Self::$code => $text,)*
                }
            }

            /// The usual severity; a [`Diagnostic`] may have a graver one.
            pub fn severity(self) -> Severity {
                match self {
                    $(Self::$code => Severity::$severity,)*
                }
            }
        }
    };
}

codes! {
    SyntaxError "syntax-error" Error,
    DuplicateName "duplicate-name" Error,
    RecursiveDefinition "recursive-definition" Error,
    UnknownName "unknown-name" Error,
    InvalidNumber "invalid-number" Error,
    LikelyMisread "likely-misread" Warning,
    UnusedDefinition "unused-definition" Hint,
    InvalidWindow "invalid-window" Error,
    InfeasibleWindow "infeasible-window" Error,
    ClippedWindow "clipped-window" Warning,
    Unsatisfiable "unsatisfiable" Error,
    AlwaysTrue "always-true" Warning,
    NotDfw "not-dfw" Warning,
    NegatedCompound "negated-compound" Warning,
    AmbiguousConcat "ambiguous-concat" Info,
    ShadowedBranch "shadowed-branch" Warning,
    MixedPrecedence "mixed-precedence" Hint,
    UnknownProposition "unknown-proposition" Warning,
    UnreachableProposition "unreachable-proposition" Warning,
    ModelError "model-error" Error,
    TraceError "trace-error" Error,
    ModelWarning "model-warning" Warning,
    DeadlineMissed "deadline-missed" Warning,
    NoPlan "no-plan" Error,
    AssertFailed "assert-failed" Error,
    ExampleFailed "example-failed" Error,
    LimitExceeded "limit-exceeded" Error,
    Undecided "undecided" Warning,
}

/// The file that a range lies in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Origin {
    Mission,
    Model,
    /// The file of this entry of [`crate::Mission::traces`].
    Traces(usize),
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    pub code: Code,
    pub severity: Severity,
    pub origin: Origin,
    pub range: TextRange,
    /// One line of plain text.
    pub message: String,
    pub notes: Vec<Note>,
    pub fix: Option<Fix>,
}

/// A related place.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Note {
    pub origin: Origin,
    pub range: TextRange,
    pub message: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fix {
    pub label: String,
    /// In the mission; they do not overlap.
    pub edits: Vec<TextEdit>,
    /// Every word keeps its verdict, end and relaxation under every spec, and no comment is lost.
    pub keeps_meaning: bool,
}

impl Severity {
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Info => "info",
            Self::Hint => "hint",
        }
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

impl Diagnostic {
    /// A diagnostic in the mission, with the usual severity of its code.
    pub fn new(code: Code, range: TextRange, message: impl Into<String>) -> Self {
        Self {
            code,
            severity: code.severity(),
            origin: Origin::Mission,
            range,
            message: message.into(),
            notes: Vec::new(),
            fix: None,
        }
    }

    pub(crate) fn as_error(&self) -> Self {
        Self { severity: Severity::Error, ..self.clone() }
    }

    pub(crate) fn with_fix(self, fix: impl Into<Option<Fix>>) -> Self {
        Self { fix: fix.into(), ..self }
    }

    pub(crate) fn with_note(mut self, range: TextRange, message: impl Into<String>) -> Self {
        self.notes.push(Note { origin: Origin::Mission, range, message: message.into() });
        self
    }

    /// Offers `replacement` for the text that it points at.
    pub(crate) fn with_suggestion(mut self, replacement: Option<String>) -> Self {
        let Some(replacement) = replacement else { return self };
        self.message += &format!("; did you mean `{replacement}`?");
        let fix = Fix::suggestion(
            format!("Change to `{replacement}`"),
            [TextEdit::replace(self.range, replacement)],
        );
        self.with_fix(fix)
    }
}

impl Fix {
    pub(crate) fn new(
        label: impl Into<String>,
        edits: impl Into<Vec<TextEdit>>,
        keeps_meaning: bool,
    ) -> Self {
        Self { label: label.into(), edits: edits.into(), keeps_meaning }
    }

    /// A fix that only its user can judge.
    pub(crate) fn suggestion(label: impl Into<String>, edits: impl Into<Vec<TextEdit>>) -> Self {
        Self::new(label, edits, false)
    }
}
