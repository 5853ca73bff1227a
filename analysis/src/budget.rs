//! How much work an analysis may do, and how it says that it gave up.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicI64, Ordering};

/// A cheap operation, such as following an edge, costs this fraction of a stored state.
const TICKS_PER_STATE: u64 = 32;

/// The work allowed to each analysis, and a flag that stops it. Clones share the flag.
#[derive(Clone, Debug)]
pub struct Budget {
    max_states: u64,
    cancelled: Arc<AtomicBool>,
}

impl Budget {
    /// The budget when the user sets none.
    pub const DEFAULT_MAX_STATES: u64 = 4_000_000;

    /// A budget of `max_states` stored states, with a flag of its own.
    pub fn new(max_states: u64) -> Self {
        Self { max_states, cancelled: Arc::default() }
    }

    /// Makes every analysis that runs on this budget return [`Undecided::Cancelled`] soon.
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    /// Whether [`Budget::cancel`] was called.
    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed)
    }

    pub(crate) fn max_states(&self) -> u64 {
        self.max_states
    }

    pub(crate) fn capped(&self, max_states: u64) -> Self {
        Self { max_states: self.max_states.min(max_states), ..self.clone() }
    }

    pub(crate) fn meter(&self) -> Meter {
        let meter =
            Meter(Arc::new(MeterState { budget: self.clone(), ticks_left: Ticks::default() }));
        meter.refill();
        meter
    }
}

impl Default for Budget {
    fn default() -> Self {
        Self::new(Self::DEFAULT_MAX_STATES)
    }
}

/// Why an analysis has no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Undecided {
    /// It used up its [`Budget`].
    OutOfBudget,
    /// [`Budget::cancel`] was called.
    Cancelled,
    /// A word or run has more steps than [`crate::limits::MAX_STEPS`].
    TooManySteps,
    /// A window has more attempts under way than [`crate::limits::MAX_ATTEMPTS`].
    TooManyAttempts,
    /// The evaluator did not confirm a word that a search found, which is a fault of this program.
    Unconfirmed,
}

impl fmt::Display for Undecided {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        use crate::limits::{MAX_ATTEMPTS, MAX_STEPS};
        match self {
            Self::OutOfBudget => f.write_str("the search ran out of budget"),
            Self::Cancelled => f.write_str("the search was cancelled"),
            Self::Unconfirmed => {
                f.write_str("the evaluator disagrees with the search; please report this as a bug")
            }
            Self::TooManySteps => {
                write!(f, "the word or run is longer than the limit of {MAX_STEPS} steps")
            }
            Self::TooManyAttempts => {
                write!(f, "a window has more than {MAX_ATTEMPTS} overlapping attempts")
            }
        }
    }
}

impl std::error::Error for Undecided {}

pub(crate) type Decided<T> = Result<T, Undecided>;

/// Passes on a cancellation, and keeps any other way of giving up as a value.
pub(crate) fn unless_cancelled<T>(result: Decided<T>) -> Decided<Decided<T>> {
    match result {
        Err(Undecided::Cancelled) => Err(Undecided::Cancelled),
        other => Ok(other),
    }
}

/// The running total of one analysis. Clones draw on the same account.
#[derive(Clone)]
pub(crate) struct Meter(Arc<MeterState>);

struct MeterState {
    budget: Budget,
    ticks_left: Ticks,
}

/// Atomic only so that a monitor may move between threads. One thread at a time draws on an
/// account, so a plain load and store will do.
#[derive(Default)]
struct Ticks(AtomicI64);

impl Ticks {
    #[inline]
    fn get(&self) -> i64 {
        self.0.load(Ordering::Relaxed)
    }

    #[inline]
    fn set(&self, ticks: i64) {
        self.0.store(ticks, Ordering::Relaxed);
    }
}

impl Meter {
    /// Books one stored state. The next [`Meter::tick`] notices an overdraft.
    pub(crate) fn store(&self) {
        self.0.ticks_left.set(self.0.ticks_left.get() - TICKS_PER_STATE as i64);
    }

    /// Credits the memory of states that were dropped. The work of making them stays booked.
    pub(crate) fn release(&self, states: usize) {
        let ticks = states as i64 * (TICKS_PER_STATE as i64 * 3 / 4);
        self.0.ticks_left.set(self.0.ticks_left.get().saturating_add(ticks));
    }

    /// [`Meter::release`] for states that took only a few operations each to make.
    pub(crate) fn discard(&self, states: usize) {
        self.release(states + states / 5);
    }

    #[inline]
    pub(crate) fn tick(&self) -> Decided<()> {
        self.spend(1)
    }

    #[inline]
    pub(crate) fn spend(&self, ticks: usize) -> Decided<()> {
        let left = self.0.ticks_left.get() - ticks as i64;
        self.0.ticks_left.set(left);
        if self.0.budget.is_cancelled() {
            Err(Undecided::Cancelled)
        } else if left < 0 {
            Err(Undecided::OutOfBudget)
        } else {
            Ok(())
        }
    }

    pub(crate) fn refill(&self) {
        let ticks = self.0.budget.max_states.saturating_mul(TICKS_PER_STATE);
        self.0.ticks_left.set(i64::try_from(ticks).unwrap_or(i64::MAX));
    }

    /// The same account, but the first `ticks` are free: for work that is linear in the input.
    pub(crate) fn with_allowance(&self, ticks: u64) -> Allowance {
        Allowance { meter: self.clone(), free: ticks }
    }
}

/// A [`Meter`] with some free work of its own.
pub(crate) struct Allowance {
    meter: Meter,
    free: u64,
}

impl Allowance {
    #[inline]
    pub(crate) fn spend(&mut self, ticks: usize) -> Decided<()> {
        match self.free.checked_sub(ticks as u64) {
            Some(_) if self.meter.0.budget.is_cancelled() => Err(Undecided::Cancelled),
            Some(left) => {
                self.free = left;
                Ok(())
            }
            None => self.meter.spend(ticks - std::mem::take(&mut self.free) as usize),
        }
    }
}
