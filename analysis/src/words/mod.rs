//! Judging words: recorded ones directly, live ones as they arrive.

mod attempt_cache;
mod attribution;
mod evaluator;
mod marks;
mod monitor;
mod relaxation;
mod robustness;
mod steps;
mod verdict;
mod window_history;

pub(crate) use attribution::Span;
pub(crate) use evaluator::{Evaluator, Outcome, UNBOUNDED};
pub use marks::Mark;
pub(crate) use marks::{Marker, Standing};
pub use monitor::Tracking;
pub(crate) use monitor::{Monitor, WindowProgress};
pub(crate) use relaxation::Finish;
pub(crate) use robustness::{Shift, Shifts, robustness};
pub(crate) use steps::Steps;
pub use verdict::Verdict;
pub(crate) use verdict::{Blame, Judgement, evaluate};
