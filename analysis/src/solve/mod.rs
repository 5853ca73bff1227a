//! Searches in the product of a model and a formula.

mod distances;
mod expiring_holds;
mod infeasibility;
mod itinerary;
mod path;
mod plan;
mod product;
mod search;
mod synthesis;
mod travel;
mod unfinished;
mod verification;

pub(crate) use distances::Distances;
pub(crate) use expiring_holds::ExpiringHold;
pub(crate) use infeasibility::{Cause, Infeasibility};
pub(crate) use path::Path;
pub(crate) use plan::{Found, Plan, plan};
pub(crate) use product::letters_of;
pub(crate) use verification::{Refuted, Verified, verify};

use crate::budget::{Decided, unless_cancelled};

/// A sum of the costs of moves, wide enough for the longest run of the dearest edges.
pub(crate) type Travel = u128;

/// The result of a search that the answer can do without, unless it gave up.
fn within_budget<T>(result: Decided<T>) -> Decided<Option<T>> {
    Ok(unless_cancelled(result)?.ok())
}
