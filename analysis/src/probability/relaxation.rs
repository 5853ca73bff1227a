//! The chance as the deadlines move.

use twtl_syntax::mission::MAX_NUMBER;

use super::{Solver, meets};
use crate::budget::{Decided, Undecided, unless_cancelled};
use crate::formula::Lateness;

/// The curve has about this many points on each side of the written deadlines.
const CURVE_POINTS: u64 = 6;

/// How much later the deadlines must be for a required chance.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Relaxation {
    /// The least that meets the requirement. It is 0 if the formula as written does.
    Enough {
        /// Added to every relaxable deadline.
        steps: u64,
        /// The chance that they give.
        chance: f64,
    },
    /// It is proven that no deadline is enough.
    Never {
        /// No deadline gives more. It is not worked out if certainty is required.
        at_most: Option<f64>,
    },
    /// None was found, and none was ruled out.
    Unknown(Undecided),
}

impl Solver<'_> {
    /// `written` is the chance of the formula as it stands. The only error is a cancellation.
    pub(crate) fn relaxation(&self, written: f64, required: f64) -> Decided<Relaxation> {
        let facts = self.formula.facts(self.formula.root());
        if meets(written, required) {
            return Ok(Relaxation::Enough { steps: 0, chance: written });
        } else if !facts.relaxable {
            return Ok(Relaxation::Never { at_most: Some(written) });
        } else if let Ok(Some(never)) = unless_cancelled(self.rule_out(required))? {
            return Ok(never);
        }
        let found = if facts.monotone { self.bisect(required) } else { self.scan(required) };
        Ok(match unless_cancelled(found)? {
            Ok((steps, chance)) => Relaxation::Enough { steps: steps.unsigned_abs(), chance },
            Err(cause) => Relaxation::Unknown(cause),
        })
    }

    /// If later deadlines spoil no word, they lower the chance of no policy.
    fn bisect(&self, required: f64) -> Decided<(Lateness, f64)> {
        let (mut too_few, mut enough) = (Lateness::default(), (1, self.chance(1)?));
        while !meets(enough.1, required) {
            too_few = enough.0;
            if too_few.unsigned_abs() > MAX_NUMBER {
                return Err(Undecided::TooManySteps);
            }
            enough = (2 * too_few, self.chance(2 * too_few)?);
        }
        while enough.0 - too_few > 1 {
            let middle = (too_few + enough.0) / 2;
            match self.chance(middle)? {
                chance if meets(chance, required) => enough = (middle, chance),
                _ => too_few = middle,
            }
        }
        Ok(enough)
    }

    /// Tries each relaxation in turn, until their one budget is spent.
    fn scan(&self, required: f64) -> Decided<(Lateness, f64)> {
        let (meter, mut steps) = (self.budget.meter(), 0);
        loop {
            steps += 1;
            meter.store();
            let chance = self.chance_of(self.formula, steps, &meter)?;
            if meets(chance, required) {
                return Ok((steps, chance));
            }
        }
    }

    /// The chance under some relaxations around 0, in rising order, as many as one budget allows.
    /// They include `known`, and reach past it.
    pub(crate) fn curve(&self, known: &[(Lateness, f64)]) -> Decided<Vec<(Lateness, f64)>> {
        let windows = self.formula.windows().iter().filter(|window| window.relaxable);
        let Some(shortest) = windows.map(|window| window.deadline).min() else {
            return Ok(Vec::new());
        };
        let needed = known.iter().map(|point| point.0.unsigned_abs()).max().unwrap_or(0);
        let stride = (shortest / 3).max(needed + needed / 2).div_ceil(CURVE_POINTS).max(1);
        let distances = (1..=CURVE_POINTS).map(|point| (point * stride) as Lateness);
        let wanted = distances.flat_map(|it| [it, -it]).filter(|&it| it >= -(shortest as Lateness));
        let (mut curve, meter) = (known.to_vec(), self.budget.meter());
        for steps in wanted.filter(|&steps| known.iter().all(|point| point.0 != steps)) {
            match unless_cancelled(self.chance_of(self.formula, steps, &meter))? {
                Ok(chance) => curve.push((steps, chance)),
                Err(_) => break,
            }
        }
        curve.sort_by_key(|point| point.0);
        curve.dedup_by_key(|point| point.0);
        Ok(curve)
    }
}
