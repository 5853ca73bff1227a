//! What earlier releases promised, under the names that they used.

pub(crate) mod ide;
mod model;
mod traces;

pub use crate::spec::ObservedNames as Sightings;
