//! Where the library's work runs: never on Python's own stack, which may be small.

use std::cell::RefCell;
use std::ops::{Deref, DerefMut};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use corosensei::stack::DefaultStack;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use twtl_lsp::analysis::Budget;
use twtl_lsp::project::on_large_stack;

/// As much as [`on_large_stack`] has. Only the pages that are used take memory.
const STACK_BYTES: usize = 64 << 20;
const BETWEEN_SIGNAL_CHECKS: Duration = Duration::from_millis(20);

/// Runs `work` on another thread, without the GIL. If a signal handler raises, as that of Ctrl-C
/// does, the budget is cancelled and the thread is left to end by itself.
pub(crate) fn interruptibly<T: Send + 'static>(
    py: Python,
    max_states: Option<u64>,
    work: impl FnOnce(&Budget) -> T + Send + 'static,
) -> PyResult<T> {
    let budget = max_states.map_or_else(Budget::default, Budget::new);
    let ((sender, mut receiver), shared) = (mpsc::channel(), budget.clone());
    thread::Builder::new()
        .spawn(move || on_large_stack(move || drop(sender.send(work(&shared)))))?;
    loop {
        let waiting = &mut receiver;
        match py.detach(move || waiting.recv_timeout(BETWEEN_SIGNAL_CHECKS)) {
            Ok(done) => return Ok(done),
            Err(RecvTimeoutError::Timeout) => {
                py.check_signals().inspect_err(|_| budget.cancel())?
            }
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err("twtl has a bug; standard error has more"));
            }
        }
    }
}

/// For work that is too short to be worth a thread. It must not call Python.
pub(crate) fn on_side_stack<T>(work: impl FnOnce() -> T) -> T {
    thread_local! {
        static SPARE: RefCell<Option<DefaultStack>> = const { RefCell::new(None) };
    }
    let spare = SPARE.try_with(RefCell::take).ok().flatten();
    // Where no memory can be had, the caller's stack does for all but the deepest formulas.
    let Some(mut stack) = spare.or_else(|| DefaultStack::new(STACK_BYTES).ok()) else {
        return work();
    };
    let done = corosensei::on_stack(&mut stack, work);
    let _ = SPARE.try_with(|spare| spare.replace(Some(stack)));
    done
}

/// A value that may hold a syntax tree, which is dropped by recursion.
pub(crate) struct Deep<T>(Option<T>);

impl<T> From<T> for Deep<T> {
    fn from(value: T) -> Self {
        Self(Some(value))
    }
}

impl<T> Deref for Deep<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.0.as_ref().expect("it is taken only to be dropped")
    }
}

impl<T> DerefMut for Deep<T> {
    fn deref_mut(&mut self) -> &mut T {
        self.0.as_mut().expect("it is taken only to be dropped")
    }
}

impl<T> Drop for Deep<T> {
    fn drop(&mut self) {
        on_side_stack(|| self.0 = None);
    }
}
