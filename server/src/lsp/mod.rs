//! The language server. No other module knows tower-lsp or the protocol's types.
//!
//! One thread applies edits and hands out immutable snapshots; all computing happens on workers.

mod backend;
mod capabilities;
mod checking;
mod disk;
mod document;
mod features;
mod inputs;
mod positions;
mod progress;
mod publishing;
mod session;
mod settings;
mod snapshot;
mod transport;

use std::process::ExitCode;
use std::sync::{Mutex, MutexGuard, PoisonError};

use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use twtl_analysis::Budget;

/// Formulas near the nesting limit need this much.
const STACK_BYTES: usize = 64 << 20;
const REQUEST_FAILED: i64 = -32803;

/// Serves one client on standard input and output.
pub(crate) fn run() -> ExitCode {
    let serve = || {
        let mut builder = tokio::runtime::Builder::new_current_thread();
        let runtime = builder.enable_time().thread_stack_size(STACK_BYTES).build()?;
        let status = runtime.block_on(transport::serve(backend::service));
        // Dropping it would wait for searches. `shutdown_background` would detach workers just as
        // they end and unmap their large stacks, which can crash glibc's `pthread_detach`.
        std::mem::forget(runtime);
        Ok(status)
    };
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(serve);
    let status = thread.and_then(|thread| thread.join().unwrap_or(Ok(ExitCode::FAILURE)));
    status.unwrap_or_else(|error: std::io::Error| {
        eprintln!("error: cannot start the language server: {error}");
        ExitCode::FAILURE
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
