//! Ways in which language servers, and tower-lsp's in particular, are known to go wrong.

use serde_json::{Value, json};

use crate::client::Client;
use crate::editor::*;

fn symbol_names(client: &mut Client, uri: &str) -> String {
    let symbols =
        client.request("textDocument/documentSymbol", json!({ "textDocument": { "uri": uri } }));
    lines(&symbols, |symbol| string(&symbol["name"]).into()).replace('\n', " ")
}

fn names(editor: &mut Editor) -> String {
    let uri = editor.uri(MISSION);
    symbol_names(editor, &uri)
}

fn change(editor: &mut Editor, changes: Value) {
    let uri = editor.uri(MISSION);
    editor.change(&uri, 1, changes);
}

#[test]
fn edits_and_requests_keep_their_order() {
    let mut editor = Editor::editing("let x = A");
    let mut name = String::from("x");
    let mut asked = Vec::new();
    for step in 0..500 {
        editor.splice(MISSION, 4 + name.len()..4 + name.len(), &(step % 10).to_string());
        name += &(step % 10).to_string();
        let params = editor.at(MISSION, "$let");
        asked.push((editor.start("textDocument/documentSymbol", params), name.clone()));
    }
    for (id, name) in asked {
        assert_eq!(editor.response(id)["result"][0]["name"], name);
    }
}

#[test]
fn exit_ends_the_process_and_is_a_success_only_after_shutdown() {
    for (shuts_down, closes_input, code) in [(true, false, 0), (false, false, 1), (false, true, 1)]
    {
        let mut editor = Editor::tireless(json!({}));
        editor.open(MISSION, &endless());
        editor.start_command("twtl.showAutomaton", "main");
        if shuts_down {
            editor.request("shutdown", Value::Null);
        }
        if closes_input {
            editor.close_input()
        } else {
            editor.notify("exit", Value::Null)
        }
        assert_eq!(editor.exit_code(), Some(code));
    }
}

#[test]
#[cfg(debug_assertions)]
fn a_panic_in_a_handler_fails_only_its_request() {
    let mut editor = Editor::editing("let a = A");
    for on_worker in [true, false] {
        let id = editor.start("twtl/debug/panic", json!({ "onWorker": on_worker }));
        assert_eq!(editor.response(id)["error"]["code"], -32603);
        assert_eq!(names(&mut editor), "a");
    }
}

#[test]
fn a_reply_may_come_after_its_command_was_cancelled() {
    let mut editor =
        Editor::tireless(json!({ "capabilities": { "window": { "workDoneProgress": true } } }));
    editor.replies = false;
    editor.open(MISSION, &endless());
    let id = editor.start_command("twtl.showAutomaton", "main");
    let question = editor.wait_for(|message| message["method"] == "window/workDoneProgress/create");
    editor.notify("$/cancelRequest", json!({ "id": id }));
    assert_eq!(editor.response(id)["error"]["code"], -32800);
    editor.reply(&question, Value::Null);
    editor.reply(&question, Value::Null);
    assert_eq!(names(&mut editor), "main");
}

#[test]
fn shutdown_takes_null_or_empty_params() {
    for params in ["", r#","params":null"#, r#","params":{}"#] {
        let mut editor = Editor::new();
        editor.send_body(&format!(r#"{{"jsonrpc":"2.0","id":99,"method":"shutdown"{params}}}"#));
        assert_eq!(editor.response(99), json!({ "jsonrpc": "2.0", "result": null, "id": 99 }));
        let late = editor.start("workspace/symbol", json!({ "query": "" }));
        assert_eq!(editor.response(late)["error"]["code"], -32600);
    }
}

#[test]
fn waiting_handlers_block_no_others() {
    let mut editor = Editor::tireless(json!({}));
    editor.open(MISSION, &format!("spec hard = {}\nspec s = H^1 A", endless()));
    let searches = [(); 8].map(|()| editor.start_command("twtl.showAutomaton", "hard"));
    assert!(editor.ask_at("hover", MISSION, "$H^1 A").is_object());
    assert!(editor.ask_at("completion", MISSION, "H^1 A$").is_object());
    editor.replace(MISSION, "H^1 A", "H^1");
    editor.wait_for_codes(MISSION, &["syntax-error"]);
    for id in searches {
        editor.notify("$/cancelRequest", json!({ "id": id }));
        assert_eq!(editor.response(id)["error"]["code"], -32800);
    }
}

#[test]
fn invalid_json_and_lone_surrogates_do_not_end_the_server() {
    let mut editor = Editor::editing("let a = A");
    for (body, code) in
        [("{\"id\": 1,", -32700), ("", -32700), ("[]", -32600), ("{\"method\": 3}", -32600)]
    {
        editor.send_body(body);
        assert_eq!(editor.wait_for(|it| it.get("id") == Some(&Value::Null))["error"]["code"], code);
    }
    editor.send_bytes(b"stray output\r\n\r\nContent-Length: many\r\n\r\n{}");
    for (method, code) in
        [("twtl/unknown", -32601), ("$/unknown", -32601), ("textDocument/hover", -32602)]
    {
        let id = editor.start(method, json!({}));
        assert_eq!(editor.response(id)["error"]["code"], code, "{method}");
    }

    let document = json!({ "uri": editor.uri(MISSION), "version": 1 });
    let params =
        json!({ "textDocument": document, "contentChanges": [{ "text": "props \"HALF\", b" }] });
    let message = json!({ "jsonrpc": "2.0", "method": "textDocument/didChange", "params": params });
    editor.send_body(&message.to_string().replace("HALF", r"\ud83d\ud83d\ude00\ude00\\ud83d"));
    change(&mut editor, json!([{ "range": range([0, 20, 0, 21]), "text": "c" }]));
    assert_eq!(names(&mut editor), "\u{fffd}😀\u{fffd}\\ud83d c");
}

#[test]
fn only_lf_crlf_and_cr_break_lines() {
    let mut editor = Editor::editing("// \u{c} \u{2028} \u{2029} \u{85} \u{b}\nspec a = A )");
    assert_eq!(editor.settled(MISSION)["diagnostics"][0]["range"], range([1, 11, 1, 12]));
    editor.replace(MISSION, "a = A )", "b = A");
    assert_eq!(names(&mut editor), "b");
}

#[test]
fn positions_are_in_the_negotiated_encoding() {
    let text = "\u{feff}spec a = \"😀\"·Ä )\r\nspec b = B\rspec c = C )";
    for (offered, chosen, column) in [
        (Value::Null, "utf-16", 17),
        (json!(["utf-8", "utf-16"]), "utf-8", 23),
        (json!(["utf-7", "utf-32"]), "utf-32", 16),
    ] {
        let mut editor = Editor::with(
            json!({ "capabilities": { "general": { "positionEncodings": offered } } }),
        );
        assert_eq!(editor.offered["positionEncoding"], chosen);
        editor.open(MISSION, text);
        let (first, second) = (range([0, column, 0, column + 1]), range([2, 11, 2, 12]));
        let found = editor.settled(MISSION)["diagnostics"].take();
        assert_eq!([&found[0]["range"], &found[1]["range"]], [&first, &second], "{chosen}");
        change(
            &mut editor,
            json!([{ "range": first, "text": "" }, { "range": second, "text": "" }]),
        );
        assert_eq!(codes(&editor.settled(MISSION)), [""; 0], "{chosen}");
    }
}

#[test]
fn ranges_past_the_end_are_clamped() {
    let mut editor = Editor::editing("let a = A\r\nlet b = B");
    for (range, text, expected) in [
        (range([0, 4, 0, 900]), "c = C", "c b"),
        (range([7, 7, 9, 9]), "\nlet d = D", "c b d"),
        (range([2, 0, 1, 0]), "", "c d"),
        (range([0, 0, (1 << 53) - 1, (1 << 53) - 1]), "", ""),
        (range([0, 0, 3, 0]), "props \"😀\"", "😀"),
        (range([0, 8, 0, 8]), "x", "x😀"),
    ] {
        change(&mut editor, json!([{ "range": range, "text": text }]));
        assert_eq!(names(&mut editor), expected);
    }
    let far =
        json!({ "textDocument": { "uri": editor.uri(MISSION) }, "position": range([9; 4])["end"] });
    assert_eq!(editor.request("textDocument/hover", far), Value::Null);
}

#[test]
fn closing_clears_diagnostics_and_no_late_result_returns_or_goes_back_a_version() {
    let mut editor = Editor::new();
    for round in 0..20 {
        editor.open(MISSION, "model \"site.ts\"\nspec s = [H^1 A]^[0, 1] * [B]^[0, 9]\nlet x = (");
        (0..round * 3).for_each(|_| editor.replace(MISSION, "\nlet", " \nlet"));
        editor.close(MISSION);
        // Another file's full check gives a late result time to arrive.
        editor.open("other.twtl", &format!("model \"site.ts\"\nspec s = [H^1 A]^[0, {round}]"));
        editor.settled("other.twtl");
        let mut published = editor.take_published(MISSION);
        assert_eq!(published.pop(), Some(json!({ "uri": editor.uri(MISSION), "diagnostics": [] })));
        assert!(published.iter().map(|it| it["version"].as_u64().unwrap()).is_sorted());
    }
}

#[test]
fn uris_keep_the_clients_spelling() {
    let mut editor = Editor::new();
    editor.save("c:/é m/site.ts", SITE);
    for folder in ["c%3A/%c3%a9%20m/", "c:/é m/"] {
        let folder = editor.root() + folder;
        let uri = format!("{folder}m.twtl");
        Client::open(&mut editor, &uri, "twtl", "model \"site.ts\"\nlet a = A\nspec s = a )");
        editor.wait_for(|it| it["params"]["uri"] == uri && it["params"]["version"] == 0);

        let at = |line, character| json!({ "textDocument": { "uri": uri }, "position": { "line": line, "character": character }, "newName": "b" });
        assert_eq!(editor.request("textDocument/definition", at(2, 9))[0]["uri"], uri);
        assert!(editor.request("textDocument/rename", at(2, 9))["changes"][&uri].is_array());
        if folder.contains("%3A") {
            assert_eq!(
                editor.request("textDocument/definition", at(1, 8))[0]["uri"],
                folder + "site.ts"
            );
        }
        Client::close(&mut editor, &uri);
        editor.wait_for(|it| it["params"] == json!({ "uri": uri, "diagnostics": [] }));
    }
}

#[test]
fn an_untitled_buffer_has_no_folder() {
    let mut editor = Editor::new();
    let uri = "untitled:Untitled-1";
    Client::open(&mut editor, uri, "twtl", "model \"site.ts\"\nspec s = [A]^[0, 1]");
    let has_code = |code: &'static str| {
        move |it: &Value| {
            it["params"]["uri"] == uri && it["params"]["diagnostics"][0]["code"] == code
        }
    };
    let published = editor.wait_for(has_code("model-error"));
    assert!(string(&published["params"]["diagnostics"][0]["message"]).contains("save it"));
    assert_eq!(
        editor.request("textDocument/documentLink", json!({ "textDocument": { "uri": uri } })),
        json!([])
    );

    let absolute = json!(editor.path("site.ts")).to_string();
    editor.change(uri, 1, json!([{ "range": range([0, 6, 0, 15]), "text": absolute }]));
    editor.wait_for(has_code("deadline-missed"));
}

#[test]
fn formatting_spares_broken_items_comments_and_parentheses() {
    let mut editor = Editor::editing("spec a=(A|// either\nB)*C\nspec  b = [ A  AND\n\t B\n");
    let edits = editor.ask("formatting", MISSION);
    assert_eq!(
        editor.apply(MISSION, &edits),
        "spec a =\n    (\n        A // either\n        | B\n    )\n    * C\nspec  b = [ A  AND\n\t B\n"
    );
}

#[test]
fn a_symbols_name_lies_inside_its_range_and_is_never_blank() {
    let mut editor =
        Editor::editing("model \"\"\nprops \" \"\n  A *\nlet\n  a\n  = (\nassert b\nlet = C");
    editor.open("y.ts", "!Ts\nx: &s only\ngraph:\n  nodes:\n    ? [1, 2]\n    : {}\n    '': {}\n  edges:\n  - [*s, z]\n");
    for name in [MISSION, "y.ts"] {
        let (symbols, text) = (editor.ask("documentSymbol", name), editor.text(name));
        assert!(list(&symbols).len() >= 3, "{symbols}");
        for symbol in list(&symbols) {
            let (outer, inner) = (&symbol["range"], &symbol["selectionRange"]);
            let ends = [&outer["start"], &inner["start"], &inner["end"], &outer["end"]];
            assert!(ends.map(|end| offset(&text, end)).is_sorted(), "{symbol}");
            assert_ne!(string(&symbol["name"]).trim(), "");
        }
    }
}

#[test]
fn files_are_followed_on_disk_without_a_watching_client() {
    let mut editor = Editor::editing("model \"later.ts\"\nspec s = [H^1 A]^[0, 3]");
    editor.wait_for_codes(MISSION, &["model-error"]);
    editor.save("later.ts", SITE);
    editor.wait_for_codes(MISSION, &[]);
    editor.save("later.ts", SITE.replace("2}", "9}"));
    editor.wait_for_codes(MISSION, &["deadline-missed"]);
}

#[test]
fn edits_create_no_files_and_use_document_changes_only_where_offered() {
    let resources = json!({ "resourceOperations": ["create", "rename", "delete"] });
    for (offered, field) in
        [(resources, "changes"), (json!({ "documentChanges": true }), "documentChanges")]
    {
        let mut editor =
            Editor::with(json!({ "capabilities": { "workspace": { "workspaceEdit": offered } } }));
        let text = "model \"site.ts\"\nspec s = [A]^[0, 3]";
        editor.save(MISSION, text);
        editor.open(MISSION, text);
        editor.start_command("twtl.insertPlan", "s");
        let edit = editor.receive("workspace/applyEdit")["edit"].take();
        assert_eq!(edit.as_object().unwrap().keys().collect::<Vec<_>>(), [field]);
        assert!(field == "changes" || edit[field][0]["textDocument"]["version"] == 0);
        assert!(editor.apply(MISSION, &edit).contains("\naccept s:"));
        assert_eq!(std::fs::read_to_string(editor.path(MISSION)).unwrap(), text);
    }
}

#[test]
fn a_ts_file_is_claimed_only_by_content_or_by_reference() {
    let mut editor = Editor::new();
    let code = "import { x } from './x';\nlet y = x * (2\n";
    for language in ["typescript", "twtl-model", "twtl"] {
        let name = format!("{language}.ts");
        let uri = editor.uri(&name);
        Client::open(&mut editor, &uri, language, code);
        for feature in ["codeLens", "formatting", "documentSymbol", "semanticTokens/full"] {
            assert_eq!(editor.ask(feature, &name), Value::Null, "{feature} in {language}");
        }
        assert_eq!(editor.take_published(&name), [Value::Null; 0]);
    }

    editor.open("bare.ts", ";\nbase {'prop': {'A'}}\n;\nbase base {}\n");
    assert_eq!(editor.ask("documentSymbol", "bare.ts"), Value::Null);
    editor.open(MISSION, "model \"bare.ts\" from base\nspec s = A");
    assert_eq!(editor.settled_marks(MISSION), [""; 0]);
    assert_eq!(editor.ask("documentSymbol", "bare.ts")[0]["name"], "base");

    editor.open("site.ts", &SITE.replace("2}", "-2}"));
    editor.wait_for_codes("site.ts", &["model-error"]);
    editor.splice("site.ts", 0..SITE.len() + 1, code);
    editor.wait_for_codes("site.ts", &[]);
}

#[test]
fn user_text_stays_text_in_hovers_and_pictures() {
    let name = "<b>*x*](y)`&";
    let mut editor = Editor::with(
        json!({ "capabilities": { "experimental": { "twtl": { "results": true } } } }),
    );
    editor.open("site.ts", &SITE.replace("'A'", &format!("'{name}'")));
    editor.open(MISSION, &format!("model \"site.ts\"\nspec s = [\"{name}\"]^[0, 3]"));
    for (file, marked) in [(MISSION, "spec $s"), ("site.ts", "base $dock"), ("site.ts", "$<b>")] {
        let hover = editor.ask_at("hover", file, marked);
        let markdown = string(&hover["contents"]["value"]);
        let prose = markdown.split("``").step_by(2).collect::<String>();
        assert!(markdown.replace('\\', "").contains(name) && !prose.contains("<b>"), "{markdown}");
    }
    for command in ["twtl.synthesize", "twtl.showAutomaton"] {
        editor.start_command(command, "s");
        let pictures = editor.receive("twtl/result")["pictures"].to_string();
        assert!(pictures.contains("&lt;b") && !pictures.contains("<b>"), "{pictures}");
    }
}
