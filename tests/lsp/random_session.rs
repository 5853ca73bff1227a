//! A long seeded session of edits, requests, cancellations, opens and closes.

use std::collections::HashMap;

use fastrand::Rng;
use serde_json::{Value, json};

use crate::editor::*;

const STEPS: usize = 10_000;
const MISSIONS: [&str; 3] = [MISSION, "second.twtl", "third.twtl"];
const MODEL: &str = "site.ts";
const MAX_STATES: u64 = 2_000;

const START: &str = "model \"site.ts\"\nlet load = [H^1 A]^[0, 4]\nspec job = load * ([B]^[0, 2] | H^1 A)\n\
    assert calm = H^2 !B\naccept job: {}^2 {A}^2 {B}\n";

#[rustfmt::skip]
const FRAGMENTS: &[&str] = &[
    "", "", "", "A", "B", "load", "1", "7", " ", "\n", "\r\n", "\r", " * ", " | ", " & ", "!",
    "(", ")", "[", "]^[0, 3]", "H^2 ", "\"", "{A}", "// ", "😀", "·", "\u{2028}", "\nspec job = ",
    "\nlet x = A | B\n", "\nspec more = [B]^[0, 1]\n", "\nreject job: {A}\n", "\nprops A\n",
    " with waiting",
];

#[rustfmt::skip]
const FEATURES: &[&str] = &[
    "hover", "completion", "definition", "references", "documentHighlight", "prepareRename",
    "rename", "documentSymbol", "documentLink", "foldingRange", "selectionRange",
    "semanticTokens/full", "semanticTokens/range", "formatting", "inlayHint", "codeLens",
    "codeAction",
];

const COMMANDS: &[&str] =
    &["twtl.synthesize", "twtl.verify", "twtl.learn", "twtl.showAutomaton", "twtl.insertPlan"];

struct Session {
    editor: Editor,
    rng: Rng,
    pending: Vec<u64>,
    /// The latest publication for each URI.
    shown: HashMap<String, Value>,
}

impl Session {
    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.rng.usize(..choices.len())]
    }

    /// A place that the protocol can name: not inside a character or a CRLF.
    fn place(&mut self, text: &str, within: std::ops::RangeInclusive<usize>) -> usize {
        let is_place = |&at: &usize| {
            text.is_char_boundary(at)
                && !(text[..at].ends_with('\r') && text[at..].starts_with('\n'))
        };
        (self.rng.usize(within).min(text.len())..).find(is_place).unwrap()
    }

    fn step(&mut self) {
        let name = if self.rng.usize(..8) == 0 { MODEL } else { self.pick(&MISSIONS) };
        if !self.editor.is_open(name) {
            return self.editor.open(name, if name == MODEL { SITE } else { START });
        }
        let text = self.editor.text(name);
        let start = self.place(&text, 0..=text.len());
        let end = self.place(&text, start..=start + 3);
        match self.rng.usize(..100) {
            0..4 => self.editor.close(name),
            4..50 => {
                let fragment = self.pick(FRAGMENTS);
                self.editor.splice(name, start..end, fragment);
            }
            50..85 => {
                let (start, end) = (position(&text, start), position(&text, end));
                let mut params = self.editor.at(name, "$");
                params["position"] = start.clone();
                params["positions"] = json!([start, end]);
                params["range"] = json!({ "start": start, "end": end });
                params["newName"] = json!(self.pick(FRAGMENTS));
                params["options"] = json!({ "tabSize": 4, "insertSpaces": true });
                let method = format!("textDocument/{}", self.pick(FEATURES));
                self.pending.push(self.editor.start(&method, params));
            }
            85..92 => {
                let arguments =
                    json!([{ "uri": self.editor.uri(name), "position": position(&text, start) }]);
                let params = json!({ "command": self.pick(COMMANDS), "arguments": arguments });
                self.pending.push(self.editor.start("workspace/executeCommand", params));
            }
            _ => self
                .editor
                .notify("$/cancelRequest", json!({ "id": self.pending.last().unwrap_or(&0) })),
        }
    }

    /// Every request is answered, at worst with a refusal or as cancelled.
    fn catch_up(&mut self) {
        for id in std::mem::take(&mut self.pending) {
            let response = self.editor.response(id);
            let code = response["error"]["code"].as_i64();
            assert!(matches!(code, None | Some(-32800 | -32803)), "{response}");
        }
        for mut message in std::mem::take(&mut self.editor.inbox) {
            if message["method"] == PUBLISH {
                self.shown
                    .insert(string(&message["params"]["uri"]).into(), message["params"].take());
            }
        }
    }

    /// What is shown for each mission is what `check` finds in the same text.
    fn compare_with_check(&mut self) {
        let open: Vec<_> = MISSIONS.into_iter().filter(|name| self.editor.is_open(name)).collect();
        open.iter().for_each(|name| drop(self.editor.ask("codeLens", name)));
        self.editor.request("workspace/symbol", json!({ "query": "" }));
        self.catch_up();
        self.editor.save(&format!("copy/{MODEL}"), self.editor.text(MODEL));
        for name in MISSIONS {
            let Some(shown) = self.shown.get(&self.editor.uri(name)) else { continue };
            if !open.contains(&name) {
                assert_eq!(shown["diagnostics"], json!([]), "{name} is closed");
                continue;
            }
            let text = self.editor.text(name);
            assert_eq!(shown["version"], self.editor.version(name));
            assert_eq!(in_editor(shown, &text), in_terminal(&self.editor, name, &text), "{text:?}");
        }
    }
}

fn in_editor(published: &Value, text: &str) -> Vec<String> {
    let place = |position: &Value| {
        let before = &text[..offset(text, position)];
        let column = before.chars().rev().take_while(|c| !matches!(c, '\r' | '\n')).count();
        format!("{}:{}", position["line"].as_u64().unwrap() + 1, column + 1)
    };
    let describe = |it: &Value| {
        format!(
            "{}-{} {} {}",
            place(&it["range"]["start"]),
            place(&it["range"]["end"]),
            it["code"],
            it["message"]
        )
    };
    let mut found: Vec<_> = list(&published["diagnostics"]).iter().map(describe).collect();
    found.sort();
    found
}

fn in_terminal(editor: &Editor, name: &str, text: &str) -> Vec<String> {
    editor.save(&format!("copy/{name}"), text);
    let mut check = std::process::Command::new(env!("CARGO_BIN_EXE_twtl-lsp"));
    check.args(["check", name, "--format", "json", "--max-states", &MAX_STATES.to_string()]);
    let output = check.current_dir(editor.path("copy")).output().unwrap();
    let rows = serde_json::Deserializer::from_slice(&output.stdout).into_iter::<Value>();
    let describe = |it: Value| {
        let [line, column, end_line, end_column] =
            ["line", "column", "end_line", "end_column"].map(|key| &it[key]);
        format!("{line}:{column}-{end_line}:{end_column} {} {}", it["code"], it["message"])
            .replace("`--max-states`", "the setting `twtl.maxStates`")
    };
    let mut found: Vec<_> =
        rows.map(Result::unwrap).filter(|it| it["file"] == name).map(describe).collect();
    found.sort();
    found
}

/// `None` where there is no `/proc`.
fn resident_megabytes(editor: &Editor) -> Option<u64> {
    let status = std::fs::read_to_string(format!("/proc/{}/status", editor.process_id())).ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:"))?;
    Some(line.split_whitespace().next()?.parse::<u64>().ok()? / 1024)
}

#[test]
fn the_server_stays_in_step_and_does_not_keep_growing() {
    let editor = Editor::with(json!({
        "initializationOptions": { "maxStates": MAX_STATES },
        "capabilities": { "window": { "workDoneProgress": true } },
    }));
    let mut session =
        Session { editor, rng: Rng::with_seed(5), pending: Vec::new(), shown: HashMap::new() };
    let mut memory = Vec::new();
    for step in 1..=STEPS {
        session.step();
        if step % 20 == 0 {
            session.catch_up();
        }
        if step % 250 == 0 {
            session.compare_with_check();
            memory.extend(resident_megabytes(&session.editor));
        }
    }
    if let Some(last) = memory.last() {
        assert!(*last <= memory[memory.len() / 4] + 16, "resident megabytes: {memory:?}");
    }
    session.editor.request("shutdown", Value::Null);
    session.editor.notify("exit", Value::Null);
    assert_eq!(session.editor.exit_code(), Some(0));
}
