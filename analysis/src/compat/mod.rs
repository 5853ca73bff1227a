//! What earlier releases promised, under the names that they used.

mod follower;
pub(crate) mod ide;
mod model;
mod traces;

pub use crate::spec::{LiveStep as Progress, ObservedNames as Sightings};
pub use follower::Follower;
