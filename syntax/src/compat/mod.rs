//! What earlier releases promised, in the shapes that they had. No other code here reads it.

pub(crate) mod mission;
pub(crate) mod model;
