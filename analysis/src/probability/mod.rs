//! How likely a formula is on a Markov decision process.
//!
//! Every step brings a deadline nearer, so the product of model and automaton has no cycles, and
//! one backward pass over it is exact.
//!
//! A chance is 1 only if every run finishes, and 0 only if none does: see [`clamped`].

mod action_choice;
mod automaton;
mod failure_by_task;
mod mdp;
mod policy;
mod product;
mod relaxation;
mod route;
mod sparse_mdp;
mod upper_bound;
mod vectorised;

use crate::automata::{Deadlines, Terms};
use crate::budget::{Budget, Decided, Meter};
use crate::formula::{Formula, Lateness};
pub(crate) use failure_by_task::Loss;
pub use mdp::{Mdp, Slips};
pub(crate) use policy::PolicyTable;
use product::{Keep, Product};
pub use relaxation::Relaxation;
use sparse_mdp::Process;

/// The chance of a pair that may finish is at least this, so that it never underflows to 0.
const ABOVE_ZERO: f64 = 1e-200;
const BELOW_ONE: f64 = 1.0 - f64::EPSILON / 2.0;

/// Chances that differ by less than this share count as equal, since sums round in any order.
const TOLERANCE: f64 = 1e-12;

/// Which policy is asked about.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Objective {
    /// The one under which the formula is likeliest, for a `spec`.
    #[default]
    Best,
    /// The one under which it is least likely, for an `assert`.
    Worst,
}

impl Objective {
    /// Written as a comparison, which compiles to one vector instruction; `f64::max` does not.
    #[inline]
    pub(crate) fn pick(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Best if a > b => a,
            Self::Worst if a < b => a,
            _ => b,
        }
    }
}

/// The weighted `sum` of some chances, of which `least` is the least, with its rounding undone at
/// both ends. So 0.8 + 0.1 + 0.1 is 1, and 1 − 10⁻²⁰ is not.
#[inline]
fn clamped(sum: f64, least: f64) -> f64 {
    let floor = if sum > 0.0 { ABOVE_ZERO } else { 0.0 };
    let floor = if least >= 1.0 { 1.0 } else { floor };
    Objective::Best.pick(Objective::Worst.pick(sum, BELOW_ONE), floor)
}

/// Whether `chance` is at least `required`, but for rounding. Certainty has to be exact.
pub(crate) fn meets(chance: f64, required: f64) -> bool {
    chance >= if required < 1.0 { required * (1.0 - TOLERANCE) } else { 1.0 }
}

/// One formula on one model, laid out once for all that is asked about them.
pub(crate) struct Solver<'a> {
    formula: &'a Formula,
    process: Process,
    budget: &'a Budget,
}

impl<'a> Solver<'a> {
    pub(crate) fn new(
        formula: &'a Formula,
        mdp: &Mdp,
        objective: Objective,
        budget: &'a Budget,
    ) -> Decided<Self> {
        Ok(Self {
            formula,
            process: Process::new(formula, mdp, objective, &budget.meter())?,
            budget,
        })
    }

    /// That of φ(`relaxation`), on a budget of its own.
    pub(crate) fn chance(&self, relaxation: Lateness) -> Decided<f64> {
        self.chance_of(self.formula, relaxation, &self.budget.meter())
    }

    /// `formula` has the same propositions as the solver's own.
    fn chance_of(&self, formula: &Formula, relaxation: Lateness, meter: &Meter) -> Decided<f64> {
        let process = &self.process;
        let product = self.product(formula, relaxation, &process.start_classes(), meter)?;
        let chances = product.backward(Keep::Entries, meter, |block, ends| {
            process.chances(block.class, ends, meter)
        })?;
        Ok(process.chance_at_start(|state| product.entry(&chances, state)))
    }

    fn product(
        &self,
        formula: &Formula,
        relaxation: Lateness,
        start_classes: &[u32],
        meter: &Meter,
    ) -> Decided<Product<'_>> {
        let mut terms = self.terms(meter);
        let start = terms.compile(formula, formula.root(), Deadlines::Relaxed(relaxation))?;
        Product::starting(&self.process, &mut terms, start, start_classes, meter)
    }

    fn terms(&self, meter: &Meter) -> Terms {
        let mut terms = Terms::new(self.formula, meter.clone());
        terms.alphabet = self.process.alphabet.clone();
        terms
    }
}
