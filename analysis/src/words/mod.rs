//! Judging words: recorded ones directly, live ones as they arrive.

mod attempt_cache;
mod attribution;
mod evaluator;
mod monitor;
mod part_status;
mod relaxation;
mod robustness;
mod steps;
mod verdict;
mod window_history;

pub(crate) use attribution::Span;
pub(crate) use evaluator::{Evaluator, Outcome, UNBOUNDED};
pub use monitor::Tracking;
pub(crate) use monitor::{Monitor, WindowProgress};
pub use part_status::Mark;
pub(crate) use part_status::{PartStatus, PartTracker};
pub(crate) use relaxation::Finish;
pub(crate) use robustness::{Shift, Shifts, robustness};
pub(crate) use steps::Steps;
pub use verdict::Verdict;
pub(crate) use verdict::{Blame, Judgement, evaluate};
