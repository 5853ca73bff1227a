//! Trees to answers: automata, solvers, diagnostics and editor queries. No I/O, no LSP types.
//!
//! Read a [`Mission`], then [`Mission::check`] it or take a [`Spec`] from it and ask that. Formulas
//! near the [`limits`] need a stack of 64 MB.
//!
//! The modules are layers that only look down; `tests/layers.rs` has their order.

mod automata;
mod budget;
mod cache;
mod compat;
mod diagnostics;
mod finding;
mod formula;
pub mod ide;
mod learn;
pub mod limits;
mod mission;
mod model;
mod packed_lists;
mod probability;
mod reachability;
mod solve;
mod spec;
pub mod wording;
mod words;

pub use automata::{AutomatonEdge, AutomatonSize, AutomatonState};
pub use budget::{Budget, Undecided};
pub use cache::Cache;
#[doc(hidden)]
pub use compat::{Follower, Progress, Sightings};
pub use diagnostics::{Inputs, Probabilities, Report, SpecResult, TraceFile, Unreadable};
pub use finding::{Code, Diagnostic, Fix, Note, Origin, Severity};
pub use formula::{Assumption, Comparison};
pub use ide::{HintKind, Hover, InlayHint};
pub use learn::Sample;
pub use mission::{
    Definition, Example, Mission, ModelReference, Setting, SettingError, TracesReference,
};
pub use model::{Model, System, SystemError};
pub use probability::{Mdp, Relaxation, Slips};
pub use reachability::{Ban, Reachable};
pub use spec::{
    Automaton, ClosingTime, Countdown, Counterexample, Detail, DfaKind, Difference, Evaluation,
    Examples, Greedy, Info, Learned, LikeliestRun, LiveStep, Machine, Margin, Mismatch, Moment,
    Monitor, NewExample, ObservedNames, Part, Policy, Probability, ProbabilityOptions, Product,
    Relation, Replay, Robustness, Run, Shared, Spec, Stop, Synthesis, TaskChance, Tau, Unproven,
    Verification, Violation, WindowReport, Witness,
};
pub use words::{Mark, Tracking, Verdict};
