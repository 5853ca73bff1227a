//! A client with a folder of files, and helpers that make answers readable.

use std::collections::HashMap;
use std::ops::{Deref, DerefMut};
use std::path::PathBuf;

use serde_json::{Value, json};
use tempfile::TempDir;
use tower_lsp::lsp_types::Url;

use crate::client::Client;

pub(crate) const PUBLISH: &str = "textDocument/publishDiagnostics";
pub(crate) const MISSION: &str = "m.twtl";

/// From `base`, A is two steps away and B one more. `base` has no loop.
pub(crate) const SITE: &str = "name Site\ninit {'base': 1}\n;\nbase {'prop': set()}\n\
    dock {'prop': {'A'}}\nyard {'prop': {'B'}}\n;\nbase dock {'duration': 2}\n\
    dock dock {'duration': 1}\ndock yard {'duration': 1}\nyard yard {'duration': 1}\n";

/// A formula on which no search ends: 40 tasks that exclude each other, in 39 steps.
pub(crate) fn endless() -> String {
    let task = |own: usize| {
        let bit = |bit: usize| format!("{}p{bit}", if own >> bit & 1 == 1 { "" } else { "!" });
        format!("[{}]^[0, 38]", (0..6).map(bit).collect::<Vec<_>>().join(" & "))
    };
    (0..40).map(task).collect::<Vec<_>>().join(" & ")
}

pub(crate) struct Editor {
    client: Client,
    folder: TempDir,
    /// The version and text of each open file.
    buffers: HashMap<String, (u64, String)>,
    pub(crate) offered: Value,
}

impl Deref for Editor {
    type Target = Client;

    fn deref(&self) -> &Client {
        &self.client
    }
}

impl DerefMut for Editor {
    fn deref_mut(&mut self) -> &mut Client {
        &mut self.client
    }
}

fn merge(base: &mut Value, extra: Value) {
    match extra {
        Value::Object(fields) if base.is_object() => {
            fields.into_iter().for_each(|(key, value)| merge(&mut base[key], value));
        }
        value => *base = value,
    }
}

impl Editor {
    /// `extra` is merged into the parameters of `initialize`. The folder holds `site.ts`.
    pub(crate) fn with(extra: Value) -> Self {
        let (client, folder) = (Client::spawn(), TempDir::new().unwrap());
        let mut editor = Self { client, folder, buffers: HashMap::new(), offered: Value::Null };
        editor.save("site.ts", SITE);
        let mut params = json!({
            "rootUri": editor.root(),
            "capabilities": {
                "workspace": { "applyEdit": true },
                "textDocument": {
                    "completion": { "completionItem": { "snippetSupport": true } },
                    "codeAction": { "codeActionLiteralSupport": { "codeActionKind": { "valueSet": [] } } },
                    "rename": { "prepareSupport": true },
                    "documentSymbol": { "hierarchicalDocumentSymbolSupport": true },
                },
            },
        });
        merge(&mut params, extra);
        editor.offered = editor.initialize(params);
        editor
    }

    pub(crate) fn new() -> Self {
        Self::with(json!({}))
    }

    /// Its searches never run out of budget.
    pub(crate) fn tireless(mut extra: Value) -> Self {
        merge(&mut extra, json!({ "initializationOptions": { "maxStates": 1e15 } }));
        Self::with(extra)
    }

    pub(crate) fn editing(text: &str) -> Self {
        let mut editor = Self::new();
        editor.open(MISSION, text);
        editor
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub(crate) fn uri(&self, name: &str) -> String {
        Url::from_file_path(self.path(name)).unwrap().into()
    }

    /// The folder's URI, with a trailing slash.
    pub(crate) fn root(&self) -> String {
        Url::from_directory_path(self.folder.path()).unwrap().into()
    }

    pub(crate) fn save(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
    }

    pub(crate) fn open(&mut self, name: &str, text: &str) {
        let language = if name.ends_with(".twtl") { "twtl" } else { "plaintext" };
        self.client.open(&self.uri(name), language, text);
        self.buffers.insert(name.into(), (0, text.into()));
    }

    pub(crate) fn close(&mut self, name: &str) {
        self.client.close(&self.uri(name));
        self.buffers.remove(name);
    }

    pub(crate) fn is_open(&self, name: &str) -> bool {
        self.buffers.contains_key(name)
    }

    pub(crate) fn version(&self, name: &str) -> u64 {
        self.buffers[name].0
    }

    /// Of the buffer, or else of the file.
    pub(crate) fn text(&self, name: &str) -> String {
        let saved = || std::fs::read_to_string(self.path(name)).unwrap();
        self.buffers.get(name).map_or_else(saved, |(_, text)| text.clone())
    }

    /// Sends an incremental edit.
    pub(crate) fn splice(&mut self, name: &str, bytes: std::ops::Range<usize>, new: &str) {
        let uri = self.uri(name);
        let (version, text) = self.buffers.get_mut(name).unwrap();
        let range =
            json!({ "start": position(text, bytes.start), "end": position(text, bytes.end) });
        text.replace_range(bytes, new);
        *version += 1;
        self.client.change(&uri, *version, json!([{ "range": range, "text": new }]));
    }

    pub(crate) fn replace(&mut self, name: &str, old: &str, new: &str) {
        let start = self.text(name).find(old).expect("the text to replace");
        self.splice(name, start..start + old.len(), new);
    }

    /// Applies a list of text edits, or a workspace edit, and returns the new text.
    pub(crate) fn apply(&mut self, name: &str, edit: &Value) -> String {
        let edits = [edit, &edit["changes"][self.uri(name)], &edit["documentChanges"][0]["edits"]];
        let edits = edits.into_iter().find_map(Value::as_array).expect("edits");
        let text = self.text(name);
        for edit in edits.iter().rev() {
            self.splice(name, bytes(&text, &edit["range"]), edit["newText"].as_str().unwrap());
        }
        self.text(name)
    }

    /// Parameters for a request at the `$` of `marked`, which is part of the text.
    pub(crate) fn at(&self, name: &str, marked: &str) -> Value {
        let text = self.text(name);
        let offset = text.find(&marked.replace('$', "")).expect("the marked text");
        let at = position(&text, offset + marked.find('$').unwrap());
        let to = position(
            &text,
            offset + marked.replacen('$', "", 1).find('$').or(marked.find('$')).unwrap(),
        );
        json!({
            "textDocument": { "uri": self.uri(name) },
            "position": at,
            "range": { "start": at, "end": to },
            "context": { "includeDeclaration": true, "diagnostics": [], "triggerKind": 1 },
        })
    }

    pub(crate) fn ask_at(&mut self, feature: &str, name: &str, marked: &str) -> Value {
        let params = self.at(name, marked);
        self.request(&format!("textDocument/{feature}"), params)
    }

    /// A request about the whole file.
    pub(crate) fn ask(&mut self, feature: &str, name: &str) -> Value {
        let params = json!({
            "textDocument": { "uri": self.uri(name) },
            "range": range([0, 0, 1_000_000, 0]),
            "options": { "tabSize": 4, "insertSpaces": true },
        });
        self.request(&format!("textDocument/{feature}"), params)
    }

    /// Starts a command on a spec of the mission.
    pub(crate) fn start_command(&mut self, command: &str, spec: &str) -> u64 {
        let argument = json!({ "uri": self.uri(MISSION), "spec": spec });
        self.start(
            "workspace/executeCommand",
            json!({ "command": command, "arguments": [argument] }),
        )
    }

    /// The next diagnostics published for the file.
    pub(crate) fn next_published(&mut self, name: &str) -> Value {
        let uri = self.uri(name);
        self.wait_for(|it| it["method"] == PUBLISH && it["params"]["uri"] == uri)["params"].take()
    }

    /// What has been published for the file and not been looked at, oldest first.
    pub(crate) fn take_published(&mut self, name: &str) -> Vec<Value> {
        let uri = self.uri(name);
        let is_wanted = |it: &Value| it["method"] == PUBLISH && it["params"]["uri"] == uri;
        let (wanted, rest) =
            std::mem::take(&mut self.inbox).into_iter().partition::<Vec<_>, _>(is_wanted);
        self.inbox = rest.into();
        wanted.into_iter().map(|mut message| message["params"].take()).collect()
    }

    /// The file's full diagnostics. A client that cannot refresh lenses gets them only after these.
    pub(crate) fn settled(&mut self, name: &str) -> Value {
        self.ask("codeLens", name);
        self.take_published(name).pop().expect("new diagnostics")
    }

    /// Each diagnostic as its code and the text that it marks.
    pub(crate) fn marks(&self, name: &str, published: &Value) -> Vec<String> {
        let mark =
            |it: &Value| format!("{} «{}»", string(&it["code"]), self.excerpt(name, &it["range"]));
        list(&published["diagnostics"]).iter().map(mark).collect()
    }

    pub(crate) fn settled_marks(&mut self, name: &str) -> Vec<String> {
        let published = self.settled(name);
        self.marks(name, &published)
    }

    /// Waits until the file is published with exactly these codes.
    pub(crate) fn wait_for_codes(&mut self, name: &str, wanted: &[&str]) {
        while codes(&self.next_published(name)) != wanted {}
    }

    pub(crate) fn excerpt(&self, name: &str, range: &Value) -> String {
        let text = self.text(name);
        text[bytes(&text, range)].into()
    }

    /// A location as `file:line «text»`.
    pub(crate) fn place(&self, location: &Value) -> String {
        let name =
            string(&location["uri"]).strip_prefix(&self.root()).expect("a file in the folder");
        let line = location["range"]["start"]["line"].as_u64().unwrap() + 1;
        format!("{name}:{line} «{}»", self.excerpt(name, &location["range"]))
    }
}

pub(crate) fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap_or_else(|| panic!("not a list: {value}"))
}

pub(crate) fn string(value: &Value) -> &str {
    value.as_str().unwrap_or_else(|| panic!("not a string: {value}"))
}

/// One line for each element.
pub(crate) fn lines(value: &Value, describe: impl Fn(&Value) -> String) -> String {
    list(value).iter().map(describe).collect::<Vec<_>>().join("\n")
}

pub(crate) fn codes(published: &Value) -> Vec<&str> {
    list(&published["diagnostics"]).iter().map(|found| string(&found["code"])).collect()
}

pub(crate) fn range([line, character, end_line, end_character]: [u64; 4]) -> Value {
    json!({
        "start": { "line": line, "character": character },
        "end": { "line": end_line, "character": end_character },
    })
}

fn line_starts(text: &str) -> Vec<usize> {
    let ends = text.match_indices(['\r', '\n']).filter(|&(at, _)| !text[at..].starts_with("\r\n"));
    std::iter::once(0).chain(ends.map(|(at, _)| at + 1)).collect()
}

/// In UTF-16, worked out apart from the server's own conversion.
pub(crate) fn position(text: &str, offset: usize) -> Value {
    let starts = line_starts(text);
    let line = starts.partition_point(|&start| start <= offset) - 1;
    json!({ "line": line, "character": text[starts[line]..offset].encode_utf16().count() })
}

/// Panics unless `position` is exactly a place in `text`.
pub(crate) fn offset(text: &str, position: &Value) -> usize {
    let start = line_starts(text)[position["line"].as_u64().unwrap() as usize];
    let (mut offset, mut units) = (start, 0);
    while position["character"] != units {
        let c = text[offset..].chars().next().filter(|c| !matches!(c, '\r' | '\n'));
        let c = c.unwrap_or_else(|| panic!("{position} is not a place in {text:?}"));
        (offset, units) = (offset + c.len_utf8(), units + c.len_utf16());
    }
    offset
}

fn bytes(text: &str, range: &Value) -> std::ops::Range<usize> {
    offset(text, &range["start"])..offset(text, &range["end"])
}
