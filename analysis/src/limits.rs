//! Sizes past which an analysis refuses, so that no input exhausts the stack or the memory.

/// Operators and names in one formula, with its definitions written out.
pub const MAX_FORMULA_SIZE: u64 = 1_000_000;

/// Nesting of one formula, with its definitions written out.
pub const MAX_FORMULA_DEPTH: u32 = 2_000;

/// Distinct propositions in one mission file.
pub const MAX_PROPOSITIONS: usize = 50_000;

/// States that the `label` items of one mission name, counting repeats.
pub const MAX_LABELLED: usize = 20_000_000;

/// Distinct comparisons in one mission file.
pub const MAX_COMPARISONS: usize = 10_000;

/// Steps in a word, a plan or a counterexample.
pub const MAX_STEPS: u64 = 25_000_000;

/// Attempts that one window has under way at once.
pub const MAX_ATTEMPTS: u32 = 20_000;
