//! What a diagnostic is made of. It stands below `mission`, whose errors are diagnostics too.

use std::fmt;

use twtl_syntax::TextRange;
use twtl_syntax::mission::{TextEdit, quote};

/// The gravest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Severity {
    /// It fails `check`.
    Error,
    /// It is probably not what was meant.
    Warning,
    /// It is worth knowing.
    Info,
    /// A matter of style.
    Hint,
}

macro_rules! codes {
    ($($code:ident $number:literal $text:literal $severity:ident,)*) => {
        /// A kind of diagnostic. Each has an entry in `docs/diagnostics.md`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Code {
            $(#[doc = concat!("`", $text, "`")] $code = $number,)*
        }

        impl Code {
            /// Every code, in the order of the manual.
            pub const ALL: &[Self] = &[$(Self::$code,)*];

            /// Its name, such as `no-plan`.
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

// In the manual's order. A released code keeps its number, so a new one takes the next that is free.
codes! {
    SyntaxError 0 "syntax-error" Error,
    DuplicateName 1 "duplicate-name" Error,
    RecursiveDefinition 2 "recursive-definition" Error,
    UnknownName 3 "unknown-name" Error,
    InvalidNumber 26 "invalid-number" Error,
    LikelyMisread 27 "likely-misread" Warning,
    IneffectiveConstraint 30 "ineffective-constraint" Warning,
    UnusedDefinition 4 "unused-definition" Hint,
    InvalidWindow 5 "invalid-window" Error,
    InfeasibleWindow 6 "infeasible-window" Error,
    ClippedWindow 7 "clipped-window" Warning,
    Unsatisfiable 8 "unsatisfiable" Error,
    AlwaysTrue 9 "always-true" Warning,
    NotDfw 10 "not-dfw" Warning,
    NegatedCompound 11 "negated-compound" Warning,
    AmbiguousConcat 12 "ambiguous-concat" Info,
    ShadowedBranch 13 "shadowed-branch" Warning,
    MixedPrecedence 14 "mixed-precedence" Hint,
    UnknownProposition 15 "unknown-proposition" Warning,
    UnreachableProposition 16 "unreachable-proposition" Warning,
    ModelError 17 "model-error" Error,
    TraceError 18 "trace-error" Error,
    ModelWarning 19 "model-warning" Warning,
    DeadlineMissed 20 "deadline-missed" Warning,
    NoPlan 21 "no-plan" Error,
    ExpiringHold 28 "expiring-hold" Warning,
    AssertFailed 22 "assert-failed" Error,
    ProbabilityTooLow 29 "probability-too-low" Error,
    ExampleFailed 23 "example-failed" Error,
    LimitExceeded 24 "limit-exceeded" Error,
    Undecided 25 "undecided" Warning,
}

/// The file that a range lies in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Origin {
    /// The mission itself.
    Mission,
    /// The mission's model.
    Model,
    /// The file of this entry of [`crate::Mission::traces`].
    Traces(usize),
}

/// Something that is wrong or doubtful, and where.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Its kind.
    pub code: Code,
    /// That of its code, or a graver one.
    pub severity: Severity,
    /// The file that `range` lies in.
    pub origin: Origin,
    /// The text to blame.
    pub range: TextRange,
    /// One line of plain text.
    pub message: String,
    /// Other places that have a part in it.
    pub notes: Vec<Note>,
    /// A way to mend it.
    pub fix: Option<Fix>,
}

/// A related place.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Note {
    /// The file that `range` lies in.
    pub origin: Origin,
    /// The text that it is about.
    pub range: TextRange,
    /// What part that text has.
    pub message: String,
}

/// Edits that mend a diagnostic.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fix {
    /// What it does, as a menu shows it.
    pub label: String,
    /// In the mission; they do not overlap.
    pub edits: Vec<TextEdit>,
    /// Every word keeps its verdict, end and relaxation under every spec, and no comment is lost.
    pub keeps_meaning: bool,
}

impl Severity {
    /// Its name in the output, such as `warning`.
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
        let fix = Fix::change_to(self.range, &replacement);
        self.with_fix(fix)
    }
}

impl Fix {
    /// A fix that only its user can judge.
    pub(crate) fn suggestion(label: impl Into<String>, edits: impl Into<Vec<TextEdit>>) -> Self {
        Self { label: label.into(), edits: edits.into(), keeps_meaning: false }
    }

    pub(crate) fn change_to(range: TextRange, text: &str) -> Self {
        Self::suggestion(format!("Change to `{text}`"), [TextEdit::replace(range, text)])
    }

    pub(crate) fn put_in_quotes(range: TextRange, text: &str) -> Self {
        Self::suggestion("Put it in quotes", [TextEdit::replace(range, quote(text))])
    }
}
