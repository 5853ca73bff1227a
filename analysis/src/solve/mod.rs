//! Searches in the product of a model and a formula.

mod costliest_part;
mod distances;
mod expiring_holds;
mod infeasibility;
mod itinerary;
mod path;
mod plan;
mod product;
mod search;
mod synthesis;
#[cfg(test)]
mod tests;
mod unfinished_run;
mod verification;
mod zones;

pub(crate) use costliest_part::CostliestPart;
pub(crate) use distances::Distances;
pub(crate) use expiring_holds::ExpiringHold;
pub(crate) use infeasibility::{Cause, Infeasibility};
pub(crate) use path::Path;
pub(crate) use plan::{Found, Optimality, Plan, plan, plan_or_unproven};
pub(crate) use product::letters_of;
pub(crate) use verification::{Refuted, Verified, verify};

use crate::budget::{Decided, unless_cancelled};
use crate::formula::Lateness;

/// A sum of the costs of moves, wide enough for the longest run of the dearest edges.
pub(crate) type Travel = u128;

/// The result of a search that the answer can do without, unless it gave up.
fn within_budget<T>(result: Decided<T>) -> Decided<Option<T>> {
    Ok(unless_cancelled(result)?.ok())
}

/// The least number from `least` on that passes a monotone test. A test that fails gives a greater
/// number below which all fail. The cost follows the distance to the answer, not its size.
fn least_passing(
    mut least: Lateness,
    mut test: impl FnMut(Lateness) -> Decided<Option<Lateness>>,
) -> Decided<Lateness> {
    let mut stride = 0;
    let mut passing = loop {
        match test(least + stride)? {
            None => break least + stride,
            Some(next) => (least, stride) = (next, 2 * stride + 1),
        }
    };
    while least < passing {
        let middle = least + (passing - least) / 2;
        match test(middle)? {
            None => passing = middle,
            Some(next) => least = next,
        }
    }
    Ok(passing)
}
