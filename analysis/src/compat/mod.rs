//! What earlier releases promised, under the names that they used.

pub(crate) mod ide;
mod model;

pub use crate::spec::ObservedNames as Sightings;
