//! Trees to answers: automata, solvers, diagnostics and editor queries. No I/O, no LSP types.

pub mod ide;
