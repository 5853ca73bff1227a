//! What earlier releases promised, in the shapes that they had. Nothing else here uses it.

pub(crate) mod mission;
pub(crate) mod model;
