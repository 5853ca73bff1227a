//! Trees to answers: automata, solvers, diagnostics and editor queries. No I/O, no LSP types.
//!
//! Read a [`Mission`], then [`Mission::check`] it or take a [`Spec`] from it and ask that. Formulas
//! near the [`limits`] need a stack of 64 MB.

mod answers;
mod automata;
mod budget;
mod cache;
mod diagnostics;
mod formula;
mod hints;
mod hover;
pub mod ide;
mod learn;
pub mod limits;
mod lists;
mod mission;
mod model;
mod solve;
mod spec;
mod wording;
mod words;

pub use answers::{
    Automaton, AutomatonEdge, AutomatonSize, AutomatonState, Counterexample, Evaluation, Greedy,
    Info, Learned, Run, Stop, Synthesis, Tau, Verdict, Verification, Violation, WindowReport,
};
pub use budget::{Budget, Undecided};
pub use cache::Cache;
pub use diagnostics::{
    Code, Diagnostic, Fix, Inputs, Note, Origin, Report, Severity, SpecResult, TraceFile,
    Unreadable,
};
pub use hints::{HintKind, InlayHint};
pub use hover::Hover;
pub use learn::Sample;
pub use mission::{Definition, Example, Mission, ModelReference, TracesReference};
pub use model::{Model, System, SystemError};
pub use spec::Spec;
pub use words::Monitor;
