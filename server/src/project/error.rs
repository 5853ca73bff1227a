//! Why a question cannot be asked, and what its user can do.

use std::fmt;
use std::sync::Arc;

use twtl_analysis::wording::listed;
use twtl_analysis::{Code, Diagnostic, SystemError, Undecided};
use twtl_syntax::Problem;
use twtl_syntax::mission::write_name;

use super::{FileError, Finding, Location, Source};

/// What keeps a question from being asked. A search that gives up is no error, but an answer.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Error {
    /// A file cannot be read.
    Unreadable(Unreadable),
    /// The mission, or a file that the question needs, has these errors. There is at least one.
    Invalid(Vec<Finding>),
    /// The file of this name was given as a mission, but is a model.
    NotAMission(String),
    /// The mission of this name has nothing to ask about.
    NoSpecs(String),
    /// The chosen spec is not in the mission.
    #[non_exhaustive]
    UnknownSpec {
        /// As it was given.
        name: String,
        /// The specs that there are.
        known: Vec<String>,
    },
    /// A value was given for this name, which is no number of the mission.
    UnknownNumber(String),
    /// In a half-written mission, the spec of this name has errors or uses a definition that has.
    BrokenSpec(String),
    /// In a half-written mission, an item that the question needs has an error.
    BrokenItem(Location),
    /// The question needs a model, and there is none.
    NoModel,
    /// The runs of a model have nowhere to start.
    #[non_exhaustive]
    NoStart {
        /// The model's name.
        model: String,
        /// What is missing.
        cause: SystemError,
    },
    /// No chosen spec has examples or trace files.
    NothingToLearn,
    /// A line of a live stream cannot be read.
    #[non_exhaustive]
    Stream {
        /// The stream's name.
        name: String,
        /// From 1.
        line: u64,
        /// What is wrong with it.
        cause: String,
        /// Its times could be sampled, if a step were given.
        needs_step: bool,
    },
}

/// A file that cannot be read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Unreadable {
    /// The file, as its user would know it.
    pub name: String,
    /// Why not.
    pub cause: FileError,
    /// The path in the mission that names it, and the code for that kind of file.
    pub reference: Option<(Location, Code)>,
}

/// What the user can do, outside the mission's text. Each adapter says how, in its own terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Remedy {
    /// Allow more work.
    LargerBudget,
    /// Give a model.
    GiveModel,
    /// Give this file as the model.
    GiveAsModel,
    /// Name the state to start in.
    GiveStart,
    /// Give labelled words.
    GiveWords,
    /// Give this file as a live stream.
    GiveAsStream,
    /// Give the period at which to sample a log.
    GiveStep,
}

impl Remedy {
    /// What helps a search that gave up.
    pub fn for_undecided(cause: Undecided) -> Option<Self> {
        (cause == Undecided::OutOfBudget).then_some(Self::LargerBudget)
    }

    pub(crate) fn for_diagnostic(diagnostic: &Diagnostic) -> Option<Self> {
        (diagnostic.code == Code::Undecided).then_some(Self::LargerBudget)
    }
}

impl Unreadable {
    /// For an implementation of [`Files`](super::Files).
    pub fn new(name: impl Into<String>, cause: FileError) -> Self {
        Self { name: name.into(), cause, reference: None }
    }
}

impl Error {
    /// What would let the question be asked.
    pub fn remedy(&self) -> Option<Remedy> {
        match self {
            Self::NotAMission(_) => Some(Remedy::GiveAsModel),
            Self::NoModel => Some(Remedy::GiveModel),
            Self::NoStart { cause: SystemError::NoInitialState, .. } => Some(Remedy::GiveStart),
            Self::NothingToLearn => Some(Remedy::GiveWords),
            Self::Stream { needs_step: true, .. } => Some(Remedy::GiveStep),
            _ => None,
        }
    }

    /// The error at its places in the files, if it has any.
    pub fn findings(&self) -> Vec<Finding> {
        match self {
            Self::Invalid(findings) => findings.clone(),
            Self::Unreadable(Unreadable { cause, reference: Some((place, code)), .. }) => {
                let code = if cause.is_limit() { Code::LimitExceeded } else { *code };
                vec![Finding::at(place.clone(), code, self.to_string())]
            }
            _ => Vec::new(),
        }
    }
}

/// An error if there are any `problems`.
pub(super) fn refuse(source: &Arc<Source>, code: Code, problems: &[Problem]) -> Result<(), Error> {
    let findings = problems.iter().map(|problem| Finding::of_problem(source, code, problem));
    if problems.is_empty() { Ok(()) } else { Err(Error::Invalid(findings.collect())) }
}

impl From<Unreadable> for Error {
    fn from(file: Unreadable) -> Self {
        Self::Unreadable(file)
    }
}

impl fmt::Display for Unreadable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "cannot read `{}`: {}", self.name, self.cause)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unreadable(file) => file.fmt(f),
            Self::Invalid(findings) => {
                let lines = findings.iter().map(|it| format!("{}: {}", it.place, it.message));
                f.write_str(&lines.collect::<Vec<_>>().join("\n"))
            }
            Self::NotAMission(name) => write!(f, "`{name}` is a model, not a mission"),
            Self::NoSpecs(name) => write!(f, "`{name}` has no `spec`, `assert` or formula"),
            Self::UnknownSpec { name, known } => {
                let known = listed(known.iter().map(|name| format!("`{}`", write_name(name))), 10);
                write!(f, "there is no spec `{name}`; the specs are: {known}")
            }
            Self::UnknownNumber(name) => {
                write!(f, "there is no number `{name}` to set; `let {name} = …` would name one")
            }
            Self::BrokenSpec(name) => {
                write!(f, "`{name}` has errors, or uses a definition that has")
            }
            Self::BrokenItem(place) => write!(f, "{place}: this item is needed, and has an error"),
            Self::NoModel => f.write_str("this needs a model"),
            Self::NoStart { model, cause } => write!(f, "{model}: {cause}"),
            Self::NothingToLearn => f.write_str("there are no words to learn from"),
            Self::Stream { name, line, cause, .. } => write!(f, "line {line} of {name}: {cause}"),
        }
    }
}

impl std::error::Error for Unreadable {}

impl std::error::Error for Error {}
