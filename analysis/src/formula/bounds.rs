//! Time bounds, by structure alone.

/// The earliest steps at which a formula can finish and fail, and the step by which it has done one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Bounds {
    pub(crate) done: u64,
    pub(crate) fail: u64,
    pub(crate) bound: u64,
}

/// The step at which something that takes `second` ends, if it starts right after step `first`.
pub(crate) fn after(first: u64, second: u64) -> u64 {
    first.saturating_add(1).saturating_add(second)
}

impl Bounds {
    pub(crate) fn hold(steps: u64) -> Self {
        Self { done: steps, fail: 0, bound: steps }
    }

    pub(crate) fn negated(self) -> Self {
        Self { done: self.fail, fail: self.done, bound: self.bound }
    }

    pub(crate) fn and(self, other: Self) -> Self {
        Self {
            done: self.done.max(other.done),
            fail: self.fail.min(other.fail),
            bound: self.bound.max(other.bound),
        }
    }

    pub(crate) fn or(self, other: Self) -> Self {
        self.negated().and(other.negated()).negated()
    }

    pub(crate) fn then(self, next: Self) -> Self {
        Self {
            done: after(self.done, next.done),
            fail: self.fail.min(after(self.done, next.fail)),
            bound: after(self.bound, next.bound),
        }
    }

    /// Under a `while`, whose condition can first break on step `from`.
    pub(crate) fn guarded(self, from: u64) -> Self {
        Self { fail: self.fail.min(from), ..self }
    }

    pub(crate) fn in_window(self, opens: u64, deadline: u64) -> Self {
        Self { done: opens.saturating_add(self.done), fail: deadline, bound: deadline }
    }

    pub(crate) fn within(self, deadline: u64) -> Self {
        Self { done: self.done, fail: self.fail.min(deadline), bound: self.bound.min(deadline) }
    }
}
