//! A small LSP client that drives the built server over its standard input and output.

// The tests and the benchmarks each use a part.
#![allow(dead_code)]

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use serde_json::{Value, json};

/// Turns a hang into a failure. Nothing is expected to take this long.
const PATIENCE: Duration = Duration::from_secs(90);

pub(crate) struct Client {
    server: Child,
    input: Option<ChildStdin>,
    output: Receiver<Value>,
    /// What has arrived and not been asked for yet, oldest first.
    pub(crate) inbox: VecDeque<Value>,
    /// Whether the server's requests get a reply without the caller's doing.
    pub(crate) replies: bool,
    /// The reply to `workspace/configuration`.
    pub(crate) configuration: Value,
    last_id: u64,
}

impl Client {
    pub(crate) fn spawn() -> Self {
        let mut server = Command::new(env!("CARGO_BIN_EXE_twtl-lsp"))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .expect("the server starts");
        let mut stdout = BufReader::new(server.stdout.take().unwrap());
        let (sender, output) = mpsc::channel();
        std::thread::spawn(move || {
            while read_message(&mut stdout).is_some_and(|message| sender.send(message).is_ok()) {}
        });
        let (input, inbox) = (server.stdin.take(), VecDeque::new());
        Self { server, input, output, inbox, replies: true, configuration: Value::Null, last_id: 0 }
    }

    /// Shakes hands, and returns the server's capabilities.
    pub(crate) fn initialize(&mut self, params: Value) -> Value {
        let mut result = self.request("initialize", params);
        self.notify("initialized", json!({}));
        result["capabilities"].take()
    }

    pub(crate) fn process_id(&self) -> u32 {
        self.server.id()
    }

    pub(crate) fn send_bytes(&mut self, bytes: &[u8]) {
        self.input.as_mut().unwrap().write_all(bytes).expect("the server is listening");
    }

    pub(crate) fn send_body(&mut self, body: &str) {
        self.send_bytes(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub(crate) fn notify(&mut self, method: &str, params: Value) {
        self.send_body(
            &json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string(),
        );
    }

    /// Sends a request without waiting, and returns its id.
    pub(crate) fn start(&mut self, method: &str, params: Value) -> u64 {
        self.last_id += 1;
        let request =
            json!({ "jsonrpc": "2.0", "id": self.last_id, "method": method, "params": params });
        self.send_body(&request.to_string());
        self.last_id
    }

    /// The whole response, with its `result` or `error`.
    pub(crate) fn response(&mut self, id: u64) -> Value {
        self.wait_for(|message| message["id"] == id && message.get("method").is_none())
    }

    /// The result of a request that must succeed.
    pub(crate) fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.start(method, params);
        let mut response = self.response(id);
        assert!(response.get("error").is_none(), "{method}: {response}");
        response["result"].take()
    }

    pub(crate) fn reply(&mut self, request: &Value, result: Value) {
        self.send_body(
            &json!({ "jsonrpc": "2.0", "id": request["id"], "result": result }).to_string(),
        );
    }

    /// Takes the oldest message that matches, waiting for one if need be.
    pub(crate) fn wait_for(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        if let Some(index) = self.inbox.iter().position(&is_wanted) {
            return self.inbox.remove(index).unwrap();
        }
        loop {
            let message = self.output.recv_timeout(PATIENCE).unwrap_or_else(|cause| {
                panic!(
                    "{cause}; last received: {:#?}",
                    self.inbox.iter().rev().take(5).collect::<Vec<_>>()
                )
            });
            if self.replies && message.get("id").is_some() {
                match message["method"].as_str() {
                    Some("workspace/configuration") => {
                        self.reply(&message, json!([self.configuration]))
                    }
                    Some("workspace/applyEdit") => self.reply(&message, json!({ "applied": true })),
                    Some(_) => self.reply(&message, Value::Null),
                    None => {}
                }
            }
            if is_wanted(&message) {
                return message;
            }
            self.inbox.push_back(message);
        }
    }

    /// The parameters of the oldest notification or request of this method.
    pub(crate) fn receive(&mut self, method: &str) -> Value {
        self.wait_for(|message| message["method"] == method)["params"].take()
    }

    pub(crate) fn open(&mut self, uri: &str, language: &str, text: &str) {
        let document = json!({ "uri": uri, "languageId": language, "version": 0, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    pub(crate) fn change(&mut self, uri: &str, version: u64, changes: Value) {
        let document = json!({ "uri": uri, "version": version });
        self.notify(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": changes }),
        );
    }

    pub(crate) fn close(&mut self, uri: &str) {
        self.notify("textDocument/didClose", json!({ "textDocument": { "uri": uri } }));
    }

    pub(crate) fn close_input(&mut self) {
        self.input = None;
    }

    /// Waits for the server to end by itself.
    pub(crate) fn exit_code(&mut self) -> Option<i32> {
        loop {
            match self.output.recv_timeout(PATIENCE) {
                Ok(message) => self.inbox.push_back(message),
                Err(mpsc::RecvTimeoutError::Timeout) => panic!("the server is still running"),
                Err(mpsc::RecvTimeoutError::Disconnected) => {
                    return self.server.wait().unwrap().code();
                }
            }
        }
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}

fn read_message(output: &mut impl BufRead) -> Option<Value> {
    let mut header = String::new();
    while !header.ends_with("\r\n\r\n") {
        output.read_line(&mut header).ok().filter(|&length| length > 0)?;
    }
    let length = header.strip_prefix("Content-Length: ").expect("only frames on standard output");
    let mut body = vec![0; length.trim().parse().expect("a length")];
    Read::read_exact(output, &mut body).ok()?;
    Some(serde_json::from_slice(&body).expect("a JSON body"))
}
