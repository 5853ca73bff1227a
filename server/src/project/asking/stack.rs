//! The large stack that formulas near the limit of nesting need.

use std::cell::Cell;
use std::sync::Mutex;
use std::{panic, thread};

pub(crate) const STACK_BYTES: usize = 64 << 20;

thread_local! {
    static IS_LARGE: Cell<bool> = const { Cell::new(false) };
}

/// For a pool whose threads are made with [`STACK_BYTES`], to call as each of them starts.
pub(crate) fn note_large_stack() {
    IS_LARGE.set(true);
}

/// Runs `work` where no formula within the limits can overflow the stack, and waits for it.
///
/// A [`Project`](crate::project::Project) does this itself. Code that calls [`crate::analysis`] directly
/// needs it, and many small questions inside one call share one thread.
pub fn on_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    if IS_LARGE.get() {
        return work();
    }
    let work = Mutex::new(Some(work));
    let run = || {
        let work = work.lock().ok().and_then(|mut work| work.take());
        work.expect("the work is taken once")()
    };
    thread::scope(|scope| {
        let worker = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, || {
            note_large_stack();
            run()
        });
        match worker {
            Ok(worker) => worker.join().unwrap_or_else(|cause| panic::resume_unwind(cause)),
            // Where no thread can be had, the caller's stack does for all but the deepest formulas.
            Err(_) => run(),
        }
    })
}
