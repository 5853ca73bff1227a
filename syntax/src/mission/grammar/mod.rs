//! The grammar of mission files: functions that drive the parser, one file for each kind of text.

mod assumptions;
mod columns;
pub(super) mod comparisons;
pub(super) mod formulas;
pub(super) mod items;
pub(super) mod numbers;
pub(super) mod places;
pub(super) mod values;
pub(super) mod words;
