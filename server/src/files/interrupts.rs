//! Makes Ctrl-C wait for the files that are being written, so that it leaves no draft behind.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};

#[derive(Default)]
struct SignalState {
    writers: Mutex<usize>,
    /// While it is set, a signal ends the process at once, as if there were no handler.
    is_idle: Arc<AtomicBool>,
    /// The signal that came, or 0.
    pending: Arc<AtomicUsize>,
}

static STATE: LazyLock<SignalState> = LazyLock::new(|| {
    let state = SignalState { is_idle: Arc::new(true.into()), ..SignalState::default() };
    for signal in [SIGINT, SIGTERM] {
        // A handler sets `pending` and then reads `is_idle`; a writer does the reverse. So one of
        // them always sees the other. If there can be no handler, a draft is the worst that is left.
        let _ = flag::register_usize(signal, state.pending.clone(), signal as usize)
            .and_then(|_| flag::register_conditional_default(signal, state.is_idle.clone()));
    }
    state
});

/// A signal to stop takes effect when the last of these is dropped.
pub(super) struct Uninterrupted(());

impl Uninterrupted {
    /// Does not return once a signal has come.
    pub(super) fn begin() -> Self {
        let mut writers = STATE.writers();
        STATE.is_idle.store(false, SeqCst);
        if STATE.pending.load(SeqCst) == 0 {
            *writers += 1;
            return Self(());
        }
        STATE.handle_signal_if_idle(*writers);
        drop(writers);
        // The last of the other writers ends the process.
        loop {
            std::thread::park();
        }
    }
}

impl Drop for Uninterrupted {
    fn drop(&mut self) {
        let mut writers = STATE.writers();
        *writers -= 1;
        STATE.handle_signal_if_idle(*writers);
    }
}

impl SignalState {
    fn writers(&self) -> MutexGuard<'_, usize> {
        self.writers.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn handle_signal_if_idle(&self, writers: usize) {
        if writers > 0 {
            return;
        }
        self.is_idle.store(true, SeqCst);
        if let signal @ 1.. = self.pending.load(SeqCst) as i32 {
            let _ = low_level::emulate_default_handler(signal);
            low_level::exit(128 + signal);
        }
    }
}
