//! Each feature, as a function from a snapshot to the protocol's answer. They run on workers.

pub(super) mod actions;
pub(super) mod annotations;
pub(super) mod completion;
pub(super) mod diagnostics;
pub(super) mod hover;
pub(super) mod navigation;
pub(super) mod rename;
pub(super) mod semantic_tokens;
pub(super) mod structure;
pub(super) mod symbols;
