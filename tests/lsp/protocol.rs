//! What LSP 3.17 asks of a server towards clients other than our own.

use std::process::{Command, Stdio};

use serde_json::{Value, json};

use crate::client::Client;
use crate::editor::*;

const INFEASIBLE: &str = "spec s = [H^3 A]^[0, 2]\n";

fn has_hints(editor: &mut Editor) -> bool {
    !list(&editor.ask("inlayHint", MISSION)).is_empty()
}

fn configure(editor: &mut Editor, settings: Value) {
    editor.notify("workspace/didChangeConfiguration", json!({ "settings": settings }));
}

#[test]
fn initialize_takes_every_valid_capability_and_ignores_unknown_values() {
    let mut editor = Editor::with(json!({
        "trace": "compact",
        "workspaceFolders": [{ "uri": "", "name": "none" }],
        "capabilities": {
            "general": { "positionEncodings": ["utf-7", "utf-8"] },
            "workspace": {
                "workspaceEdit": { "resourceOperations": ["copy"], "failureHandling": "retry" },
            },
            "textDocument": {
                "semanticTokens": { "requests": { "range": {}, "full": {} } },
                "hover": { "contentFormat": ["asciidoc", "plaintext"] },
                "foldingRange": { "foldingRangeKind": { "valueSet": ["header"] } },
                "publishDiagnostics": { "tagSupport": { "valueSet": [1, 99] } },
            },
        },
    }));
    assert_eq!(editor.offered["positionEncoding"], "utf-8");
    editor.open(MISSION, "H^1 A");
    assert_eq!(editor.ask_at("hover", MISSION, "$H")["contents"]["kind"], "plaintext");
}

#[test]
fn without_action_literals_every_action_is_a_command() {
    let mut editor = Editor::with(json!({ "capabilities": { "textDocument": null } }));
    assert_eq!(editor.offered["codeActionProvider"], true);
    assert_eq!(editor.offered["renameProvider"], true);
    editor.open(MISSION, INFEASIBLE);
    let actions = editor.ask_at("codeAction", MISSION, "[$H");
    for action in list(&actions) {
        assert!(
            list(&editor.offered["executeCommandProvider"]["commands"])
                .contains(&action["command"])
        );
    }
    let widen = &actions[0];
    editor.request("workspace/executeCommand", widen.clone());
    let edit = editor.receive("workspace/applyEdit");
    assert_eq!(editor.apply(MISSION, &edit["edit"]), "spec s = [H^3 A]^[0, 3]\n");

    let stale = editor.start("workspace/executeCommand", widen.clone());
    assert!(string(&editor.response(stale)["error"]["message"]).contains("has changed"));
}

#[test]
#[cfg(unix)]
fn the_server_ends_with_the_editor_although_its_input_stays_open() {
    let mut parent = Command::new("cat").stdin(Stdio::piped()).spawn().unwrap();
    let mut editor = Editor::with(json!({ "processId": parent.id() }));
    editor.open(MISSION, INFEASIBLE);
    editor.wait_for_codes(MISSION, &["infeasible-window"]);
    parent.kill().unwrap();
    assert_eq!(editor.exit_code(), Some(1));
    parent.wait().unwrap();
}

#[test]
fn an_editor_outside_the_container_is_not_taken_for_dead() {
    let mut editor = Editor::with(json!({ "processId": i32::MAX }));
    editor.open(MISSION, INFEASIBLE);
    editor.wait_for_codes(MISSION, &["infeasible-window"]);
    editor.request("shutdown", Value::Null);
}

#[test]
fn pushed_settings_are_forgotten_when_they_are_removed() {
    let mut editor = Editor::editing("A");
    for removed in
        [json!({}), json!([]), json!({ "twtl": null }), json!({ "rust": {} }), json!(null)]
    {
        configure(&mut editor, json!({ "twtl": { "inlayHints": { "bounds": false } } }));
        assert!(!has_hints(&mut editor));
        configure(&mut editor, removed.clone());
        assert!(has_hints(&mut editor), "{removed}");
    }
}

#[test]
fn pulled_settings_are_forgotten_when_they_are_removed() {
    let mut editor =
        Editor::with(json!({ "capabilities": { "workspace": { "configuration": true } } }));
    editor.open(MISSION, "model \"site.ts\"\nspec s = [H^1 A]^[0, 9] * [H^1 B]^[0, 9]");
    // The first pull is answered with nothing, and only after this.
    configure(&mut editor, json!({ "twtl": { "maxStates": 1 } }));
    editor.receive("workspace/configuration");
    assert_eq!(codes(&editor.settled(MISSION)), ["undecided"]);
    configure(&mut editor, Value::Null);
    editor.wait_for_codes(MISSION, &[]);
}

#[test]
fn an_old_version_is_checked_without_its_files() {
    let mut editor = Editor::new();
    let uri = format!("git:{}?%7B%22ref%22%3A%22HEAD%22%7D", editor.path(MISSION).display());
    let text = format!("model \"site.ts\"\n{INFEASIBLE}traces s \"runs.txt\"\n");
    Client::open(&mut editor, &uri, "twtl", &text);
    editor.request("textDocument/codeLens", json!({ "textDocument": { "uri": uri } }));
    let published = editor.inbox.iter().rfind(|message| message["method"] == PUBLISH).unwrap();
    assert_eq!(codes(&published["params"]), ["infeasible-window"]);
}

#[test]
fn a_final_newline_is_added_unless_the_client_sees_to_it() {
    let formatted = |client: &str, options: Value| {
        let mut editor = Editor::with(json!({ "clientInfo": { "name": client } }));
        editor.open(MISSION, "A*B");
        let params = json!({ "textDocument": { "uri": editor.uri(MISSION) }, "options": options });
        let edits = editor.request("textDocument/formatting", params);
        editor.apply(MISSION, &edits)
    };
    let plain = json!({ "tabSize": 4, "insertSpaces": true });
    let without = json!({ "tabSize": 4, "insertSpaces": true, "insertFinalNewline": false });
    assert_eq!(formatted("other", plain.clone()), "A * B\n");
    assert_eq!(formatted("other", without), "A * B");
    assert_eq!(formatted("Neovim", plain), "A * B");
}
