//! Proves that no deadline is enough, by a bound on the chance without deadlines.
//!
//! That product has cycles, so its values are raised from 0 by repeated sweeps. They are lower
//! bounds, but once a sweep raises none by more than δ, `n` further steps can add at most `n` δ.
//! No deadline can be written above [`MAX_NUMBER`], which bounds `n`.

use twtl_syntax::mission::MAX_NUMBER;

use super::automaton::Subsets;
use super::product::{Product, charge_memory};
use super::{Relaxation, Solver, meets};
use crate::automata::Deadlines;
use crate::budget::{Decided, Meter};

/// A sweep that raises no value by more than this has converged.
const CONVERGED: f64 = 1e-13;

/// What the rounding of one step may hide.
const ROUNDING: f64 = 1e-15;

impl Solver<'_> {
    /// [`Relaxation::Never`], if it is proven that no φ(k) has the `required` chance.
    pub(super) fn rule_out(&self, required: f64) -> Decided<Option<Relaxation>> {
        let (process, formula, meter) = (&self.process, self.formula, &self.budget.meter());
        let product = self.product_without_deadlines(meter)?;
        let sizes = product.blocks.iter().map(|it| process.classes[it.class as usize].states.len());
        charge_memory::<f64>(sizes.clone().sum(), meter)?;
        let mut chances: Vec<_> = sizes.map(|size| vec![0.0; size]).collect();
        let longest_run = formula.facts(formula.root()).bounds.bound as f64
            + formula.windows().len() as f64 * MAX_NUMBER as f64;
        let (order, mut ends) = (product.order(), Vec::new());
        loop {
            let (mut rise, mut more_are_certain) = (0.0_f64, false);
            for &block in &order {
                product.gather(block, &chances, &mut ends);
                let raised = process.chances(block.class, &ends, meter)?;
                for (old, &new) in chances[block.number as usize].iter_mut().zip(&raised) {
                    rise = rise.max(new - *old);
                    more_are_certain |= new == 1.0 && *old < 1.0;
                    *old = new;
                }
            }
            let chance = process.chance_at_start(|state| product.entry(&chances, state));
            if meets(chance, required) {
                return Ok(None);
            }
            // Whether a pair is certain depends only on which others are.
            if required == 1.0 && !more_are_certain {
                return Ok(Some(Relaxation::Never { at_most: None }));
            }
            let bound = chance + longest_run * (rise + ROUNDING);
            if rise <= CONVERGED && !meets(bound, required) {
                return Ok(Some(Relaxation::Never { at_most: Some(chance) }));
            }
            if rise <= ROUNDING && required < 1.0 {
                return Ok(None);
            }
        }
    }

    /// Its automaton finishes on every word that satisfies some φ(k).
    fn product_without_deadlines(&self, meter: &Meter) -> Decided<Product<'_>> {
        let (process, formula, mut terms) = (&self.process, self.formula, self.terms(meter));
        let classes = process.start_classes();
        if formula.facts(formula.root()).monotone {
            let start = terms.compile(formula, formula.root(), Deadlines::Removed)?;
            return Product::starting(process, &mut terms, start, &classes, meter);
        }
        // A deadline can decide which alternative hands over, so any of them may.
        let start = terms.compile(formula, formula.root(), Deadlines::Free(None))?;
        Product::starting(process, &mut Subsets::new(terms, start), 0, &classes, meter)
    }
}
