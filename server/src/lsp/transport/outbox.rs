//! Everything that goes to the client, in the order in which it was handed over.

use std::sync::mpsc;

use rustc_hash::FxHashMap;
use serde::Serialize;
use serde_json::Value;
use tower_lsp::lsp_types::Url;
use tower_lsp::lsp_types::notification::Notification;

use super::frames;

/// The client's spelling of each open document's URI, where parsing it gives another.
type Spellings = FxHashMap<String, String>;

/// Runs on the writer's thread, so that no sender pays for serialising.
type Job = Box<dyn FnOnce(&mut Spellings) + Send>;

/// Never blocks, so it can be used under a lock and from any thread.
#[derive(Clone)]
pub(in crate::lsp) struct Outbox {
    jobs: mpsc::Sender<Job>,
}

#[derive(Serialize)]
struct Envelope<P> {
    jsonrpc: &'static str,
    method: &'static str,
    params: P,
}

impl Outbox {
    pub(super) fn to_stdout() -> Self {
        let (jobs, queue) = mpsc::channel::<Job>();
        std::thread::spawn(move || {
            let mut spellings = Spellings::default();
            queue.into_iter().for_each(|job| job(&mut spellings));
        });
        Self { jobs }
    }

    fn run(&self, job: impl FnOnce(&mut Spellings) + Send + 'static) {
        let _ = self.jobs.send(Box::new(job));
    }

    pub(in crate::lsp) fn notify<N: Notification<Params: Send + 'static>>(
        &self,
        params: N::Params,
    ) {
        self.send(Envelope { jsonrpc: "2.0", method: N::METHOD, params });
    }

    pub(super) fn send(&self, message: impl Serialize + Send + 'static) {
        self.run(move |spellings| {
            let body = if spellings.is_empty() {
                serde_json::to_string(&message)
            } else {
                serde_json::to_value(message).map(|mut message| {
                    respell(&mut message, spellings);
                    message.to_string()
                })
            };
            // A client that has gone also closes our input, which ends the server.
            let _ = body.map(|body| frames::write(&mut std::io::stdout(), &body));
        });
    }

    /// Waits until all that was handed over is written.
    pub(super) fn flush(&self, patience: std::time::Duration) {
        let (done, flushed) = mpsc::channel();
        self.run(move |_| done.send(()).unwrap_or(()));
        let _ = flushed.recv_timeout(patience);
    }

    pub(super) fn remember_spelling(&self, spelling: String) {
        if let Some(parsed) = Url::parse(&spelling).ok().filter(|it| it.as_str() != spelling) {
            self.run(|spellings| drop(spellings.insert(parsed.into(), spelling)));
        }
    }

    pub(super) fn forget_spelling(&self, spelling: &str) {
        if let Ok(parsed) = Url::parse(spelling) {
            self.run(move |spellings| drop(spellings.remove(parsed.as_str())));
        }
    }
}

fn respell(value: &mut Value, spellings: &Spellings) {
    let spelling = |uri: &String| spellings.get(uri).unwrap_or(uri).clone();
    match value {
        Value::Array(elements) => elements.iter_mut().for_each(|it| respell(it, spellings)),
        Value::Object(fields) => {
            for (key, field) in fields {
                match (key.as_str(), field) {
                    ("uri" | "target", Value::String(uri)) => *uri = spelling(uri),
                    ("changes", Value::Object(edits)) => {
                        let by_uri = std::mem::take(edits).into_iter();
                        *edits = by_uri.map(|(uri, edits)| (spelling(&uri), edits)).collect();
                    }
                    (_, field) => respell(field, spellings),
                }
            }
        }
        _ => {}
    }
}
