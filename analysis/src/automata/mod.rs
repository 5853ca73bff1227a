//! Automata as residual terms: a state is what remains to be done, and reading a step rewrites it.

mod alphabet;
mod dfa;
mod diagram;
mod difference;
mod obligations;
mod satisfiability;
mod terms;

pub(crate) use alphabet::{Alphabet, Letter};
pub(crate) use dfa::Dfa;
pub(crate) use dfa::hoa::hoa;
pub use dfa::listing::{AutomatonEdge, AutomatonSize, AutomatonState};
pub(crate) use dfa::transitions::{NO_STATE, Transitions};
pub(crate) use diagram::Diagram;
pub(crate) use diagram::flat::FlatDiagram;
pub(crate) use difference::{LanguageDifference, WitnessKind};
pub(crate) use obligations::{Counter, CounterRole, Obligation};
pub(crate) use terms::compile::Deadlines;
pub(crate) use terms::{Term, Terms};
