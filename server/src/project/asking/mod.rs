//! From a question to its answers, and the warnings that come before them.

pub(super) mod answer;
pub(super) mod comparing;
pub(super) mod examples;
pub(super) mod log_info;
pub(super) mod question;
pub(super) mod stack;
mod tracks;
pub(super) mod warnings;
