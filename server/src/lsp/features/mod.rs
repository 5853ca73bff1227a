//! Each feature, as a function from a snapshot to the protocol's answer. They run on workers.

pub(super) mod actions;
pub(super) mod annotations;
pub(super) mod commands;
mod comparing;
pub(super) mod completion;
pub(super) mod diagnostics;
pub(super) mod edits;
pub(super) mod hover;
mod judging;
pub(super) mod learned;
pub(super) mod navigation;
pub(super) mod rename;
pub(super) mod semantic_tokens;
mod solving;
pub(super) mod stepping;
pub(super) mod structure;
pub(super) mod symbols;
mod task;
pub(super) mod templates;
