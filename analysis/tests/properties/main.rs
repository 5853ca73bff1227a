//! Seeded comparisons of every engine with a slow evaluator that shares no code with them.
//!
//! `TWTL_ROUNDS=50` runs fifty times as many cases.

mod automata;
mod comparing;
mod comparisons;
mod diagnostics;
mod following;
mod generate;
mod learning;
mod marks;
mod oracle;
mod probability;
mod robustness;
mod runs;
mod solvers;
mod stepping;
mod test_generation;
mod values;
mod words;

use fastrand::Rng;
use twtl_analysis::{Mission, Spec};

fn for_seeds(count: u64, mut case: impl FnMut(&mut Rng)) {
    let rounds = std::env::var("TWTL_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap());
    (0..count * rounds).for_each(|seed| case(&mut Rng::with_seed(seed)));
}

fn spec(text: impl ToString) -> Spec {
    let mission = Mission::parse(&text.to_string());
    assert_eq!(mission.errors(), [], "{}", mission.text());
    mission.spec(mission.specs().next().unwrap()).unwrap()
}
