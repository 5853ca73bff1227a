//! Drives tower-lsp's service over standard input and output.
//!
//! This takes the place of `tower_lsp::Server`, which reorders edits, stops at the first
//! malformed frame, dies of a panic, runs four handlers at most and outlives `exit`.

mod frames;
mod incoming;
mod outbox;
mod parent;

use std::panic::AssertUnwindSafe;
use std::process::ExitCode;
use std::time::Duration;

use futures::{FutureExt, SinkExt, StreamExt};
use tokio::sync::mpsc;
use tokio::task::JoinSet;
use tower_lsp::jsonrpc::{Error, Request, Response};
use tower_lsp::{ClientSocket, LanguageServer, LspService};
use tower_service::Service;

use incoming::Incoming;
pub(super) use outbox::Outbox;

/// How long answers under way, and then the output, may hold up the exit.
const LAST_WORDS: Duration = Duration::from_millis(300);

/// Serves until `exit`, or the end of the input or of the editor's process. It is a success only
/// after a `shutdown`.
pub(super) async fn serve<S: LanguageServer>(
    build: impl FnOnce(Outbox) -> (LspService<S>, ClientSocket),
) -> ExitCode {
    let outbox = Outbox::to_stdout();
    let (mut service, socket) = build(outbox.clone());
    let (questions, mut replies) = socket.split();
    let sender = outbox.clone();
    tokio::spawn(questions.for_each(move |question| {
        sender.send(question);
        std::future::ready(())
    }));

    let mut input = read_stdin();
    let mut requests = JoinSet::new();
    let mut status = ExitCode::FAILURE;
    while let Some(message) = input.recv().await {
        while requests.try_join_next().is_some() {}
        match message {
            Incoming::Malformed(response) => outbox.send(response),
            Incoming::Reply(reply) => drop(replies.send(reply).await),
            Incoming::Call(call) if call.method() == "exit" => break,
            Incoming::Call(call) => {
                if call.method() == "shutdown" {
                    status = ExitCode::SUCCESS;
                }
                // Running a handler up to its first wait, here and now, keeps the client's order:
                // edits never wait, and a request picks its snapshot before it does.
                let mut answer = Box::pin(dispatch(&mut service, call, outbox.clone()));
                if futures::poll!(&mut answer).is_pending() {
                    requests.spawn(answer);
                }
            }
        }
    }
    let _ = tokio::time::timeout(LAST_WORDS, requests.join_all()).await;
    outbox.flush(LAST_WORDS);
    status
}

fn read_stdin() -> mpsc::UnboundedReceiver<Incoming> {
    let (sender, receiver) = mpsc::unbounded_channel();
    std::thread::spawn(move || {
        let mut input = std::io::stdin().lock();
        while let Ok(Some(body)) = frames::read(&mut input) {
            let message = incoming::decode(&body);
            if let Some(editor) = editor_process(&message) {
                // Weak, so that the end of the input still closes the channel.
                let sender = sender.downgrade();
                let exit = Incoming::Call(Request::build("exit").finish());
                parent::watch(editor, move || {
                    if let Some(sender) = sender.upgrade() {
                        let _ = sender.send(exit);
                    }
                });
            }
            if sender.send(message).is_err() {
                break;
            }
        }
    });
    receiver
}

fn editor_process(message: &Incoming) -> Option<u32> {
    let Incoming::Call(call) = message else { return None };
    let params = call.params().filter(|_| call.method() == "initialize")?;
    params["processId"].as_u64()?.try_into().ok()
}

/// Every request gets exactly one response, whatever becomes of its handler.
fn dispatch<S: LanguageServer>(
    service: &mut LspService<S>,
    call: Request,
    outbox: Outbox,
) -> impl Future<Output = ()> + use<S> {
    let id = call.id().cloned();
    let uri = |method: &str| {
        let params = call.params().filter(|_| call.method() == method)?;
        Some(params["textDocument"]["uri"].as_str()?.to_owned())
    };
    let closed = uri("textDocument/didClose");
    if let Some(opened) = uri("textDocument/didOpen") {
        outbox.remember_spelling(opened);
    }
    let handler = AssertUnwindSafe(service.call(call)).catch_unwind();
    async move {
        let outcome = handler.await;
        if let Some(closed) = closed {
            outbox.forget_spelling(&closed);
        }
        let Some(id) = id else { return };
        outbox.send(match outcome {
            Ok(Ok(Some(response))) => response,
            Ok(Ok(None)) => Response::from_error(id, Error::method_not_found()),
            Ok(Err(_)) | Err(_) => Response::from_error(id, super::internal_error()),
        });
    }
}
