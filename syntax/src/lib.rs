//! Text to trees: missions, models and traces, and the formatter.

mod compat;
mod data;
mod decimal;
pub mod encoding;
pub mod format;
pub mod mission;
pub mod model;
mod problem;
pub mod spelling;
mod time_unit;
pub mod trace;
pub mod word;

pub use problem::{MAX_ERRORS, Problem, ProblemKind, Repair};
pub use rowan::{TextRange, TextSize};
