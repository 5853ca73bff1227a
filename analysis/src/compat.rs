//! What earlier releases promised, under the names that they used.

pub use crate::ide::Target as Place;
pub use crate::spec::ObservedNames as Sightings;
