//! Everything that goes to the client, in the order in which it was handed over.

use std::sync::{Arc, Mutex, mpsc};

use rustc_hash::FxHashMap;
use serde::Serialize;
use serde_json::{Value, json};
use tower_lsp::lsp_types::Url;
use tower_lsp::lsp_types::notification::Notification;

use super::frames;
use crate::lsp::lock;

enum Outgoing {
    Message(Value),
    /// Answered once all that came before it is written.
    Flush(mpsc::Sender<()>),
}

/// Never blocks, so it can be used under a lock and from any thread.
#[derive(Clone)]
pub(in crate::lsp) struct Outbox {
    queue: mpsc::Sender<Outgoing>,
    /// The client's spelling of each open document's URI, where parsing it gives another.
    spellings: Arc<Mutex<FxHashMap<String, String>>>,
}

impl Outbox {
    pub(super) fn to_stdout() -> Self {
        let (queue, messages) = mpsc::channel();
        std::thread::spawn(move || {
            for message in messages {
                match message {
                    // A client that has gone also closes our input, which ends the server.
                    Outgoing::Message(body) => {
                        drop(frames::write(&mut std::io::stdout(), &body.to_string()))
                    }
                    Outgoing::Flush(done) => drop(done.send(())),
                }
            }
        });
        Self { queue, spellings: Arc::default() }
    }

    pub(in crate::lsp) fn notify<N: Notification>(&self, params: N::Params) {
        self.send(json!({ "jsonrpc": "2.0", "method": N::METHOD, "params": params }));
    }

    pub(super) fn send(&self, message: impl Serialize) {
        let mut message = json!(message);
        let spellings = lock(&self.spellings);
        if !spellings.is_empty() {
            respell(&mut message, &spellings);
        }
        let _ = self.queue.send(Outgoing::Message(message));
    }

    pub(super) fn flush(&self, patience: std::time::Duration) {
        let (done, flushed) = mpsc::channel();
        let _ = self.queue.send(Outgoing::Flush(done));
        let _ = flushed.recv_timeout(patience);
    }

    pub(super) fn remember_spelling(&self, spelling: &str) {
        if let Ok(parsed) = Url::parse(spelling)
            && parsed.as_str() != spelling
        {
            lock(&self.spellings).insert(parsed.into(), spelling.into());
        }
    }

    pub(super) fn forget_spelling(&self, spelling: &str) {
        if let Ok(parsed) = Url::parse(spelling) {
            lock(&self.spellings).remove(parsed.as_str());
        }
    }
}

fn respell(value: &mut Value, spellings: &FxHashMap<String, String>) {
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
