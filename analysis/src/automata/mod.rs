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
mod hoa;
mod idle;
mod leeway;
mod listing;
mod literals;
mod minimise;
mod step;
mod terms;
mod transitions;
mod witness;

pub(crate) use alphabet::{Alphabet, Letter};
pub(crate) use compile::Deadlines;
pub(crate) use decision::Decision;
pub(crate) use dfa::Dfa;
pub(crate) use gap::{Gap, Gaps};
pub(crate) use hoa::hoa;
pub use listing::{AutomatonEdge, AutomatonSize, AutomatonState};
pub(crate) use terms::{Term, Terms};
pub(crate) use transitions::{NO_STATE, Transitions};
