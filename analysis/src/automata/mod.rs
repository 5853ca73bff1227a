//! Automata as residual terms: a state is what remains to be done, and reading a step rewrites it.

mod alphabet;
mod compile;
mod dfa;
mod diagram;
mod dominance;
mod forever;
mod guard;
mod idle;
mod listing;
mod minimise;
mod step;
mod terms;
mod witness;

pub(crate) use alphabet::{Alphabet, Letter};
pub(crate) use compile::Deadlines;
pub(crate) use dfa::Dfa;
pub use listing::{AutomatonEdge, AutomatonSize, AutomatonState};
pub(crate) use terms::{Term, Terms};
