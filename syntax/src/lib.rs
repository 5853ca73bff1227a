//! Text to trees: missions, models and traces, and the formatter.

pub mod format;
pub mod mission;
pub mod word;

pub use rowan::{TextRange, TextSize};
