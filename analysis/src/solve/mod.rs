//! Searches in the product of a model and a formula.

mod path;
mod product;
mod search;
mod synthesis;
mod unfinished;
mod verification;

pub(crate) use path::Path;
pub(crate) use synthesis::{Plan, plan};
pub(crate) use verification::{Refuted, Verified, verify};
