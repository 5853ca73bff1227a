//! The language server. No other module knows tower-lsp or the protocol's types.
//!
//! One thread applies edits and hands out immutable snapshots; all computing happens on workers.

mod advice;
mod backend;
mod capabilities;
mod checking;
pub(super) mod commands;
mod disk;
mod document;
mod features;
mod linked;
mod positions;
mod progress;
mod publishing;
mod referenced_files;
mod session;
mod settings;
mod snapshot;
mod transport;
mod workspace;

use std::sync::{Mutex, MutexGuard, PoisonError};

use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use twtl_analysis::Budget;

use crate::project::{STACK_BYTES, note_large_stack};

const REQUEST_FAILED: i64 = -32803;

/// Serves one client on standard input and output, and returns the exit status.
pub(crate) fn run() -> u8 {
    let serve = || {
        let mut builder = tokio::runtime::Builder::new_current_thread();
        let runtime = builder
            .enable_time()
            .thread_stack_size(STACK_BYTES)
            .on_thread_start(note_large_stack)
            .build()?;
        let status = runtime.block_on(transport::serve(backend::service));
        // Dropping it would wait for searches. `shutdown_background` would detach workers just as
        // they end and unmap their large stacks, which can crash glibc's `pthread_detach`.
        std::mem::forget(runtime);
        Ok(u8::from(status != std::process::ExitCode::SUCCESS))
    };
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(serve);
    let status = thread.and_then(|thread| thread.join().unwrap_or(Ok(1)));
    status.unwrap_or_else(|error: std::io::Error| {
        eprintln!("error: cannot start the language server: {error}");
        1
    })
}

/// One handler's panic must not lock the others out.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs `work` on a worker thread. A panic becomes an error.
async fn on_worker<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Result<T> {
    tokio::task::spawn_blocking(work).await.map_err(|_| internal_error())
}

/// Stops a request's work when the client cancels it, which drops its handler.
struct CancelOnDrop(Budget);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

/// An error whose message is meant for the user.
fn refusal(message: impl Into<String>) -> Error {
    Error {
        code: ErrorCode::ServerError(REQUEST_FAILED),
        message: message.into().into(),
        data: None,
    }
}

fn internal_error() -> Error {
    let message = "twtl-lsp hit an internal error; its log has the details".into();
    Error { message, ..Error::internal_error() }
}
