//! Automata as residual terms: a state is what remains to be done, and reading a step rewrites it.

mod alphabet;
mod compile;
mod decision;
mod dfa;
mod diagram;
mod dominance;
mod forever;
mod gap;
mod guard;
mod idle;
mod leeway;
mod listing;
mod literals;
mod minimise;
mod step;
mod terms;
mod witness;

pub(crate) use alphabet::{Alphabet, Letter};
pub(crate) use compile::Deadlines;
pub(crate) use decision::Decision;
pub(crate) use dfa::Dfa;
pub(crate) use gap::{Gap, Gaps};
pub use listing::{AutomatonEdge, AutomatonSize, AutomatonState};
pub(crate) use terms::{Term, Terms};
