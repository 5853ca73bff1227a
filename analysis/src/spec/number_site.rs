//! Where a number of a formula is changed, and how its new value is written.

use twtl_syntax::TextRange;
use twtl_syntax::mission::{Quantity, TextEdit, Time};

#[derive(Clone, Copy, Debug)]
pub(crate) struct NumberSite {
    /// In the formula.
    pub(crate) used: TextRange,
    /// The same, or the value of a `let` that has no other use.
    pub(crate) edited: TextRange,
    /// The time that it is now, and the length of a step.
    pub(crate) time: Option<(Quantity, Time)>,
}

impl NumberSite {
    /// A time stays a time, in its own unit if that is exact.
    pub(crate) fn spelling(&self, steps: u64) -> String {
        let time = self.time.and_then(|(old, step)| Some(old.with_time(step.times(steps)?)));
        time.map_or_else(|| steps.to_string(), |time| time.to_string())
    }

    pub(crate) fn edit(&self, steps: u64) -> TextEdit {
        TextEdit::replace(self.edited, self.spelling(steps))
    }
}
