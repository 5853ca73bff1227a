//! Commands: their answers, how these are shown, their edits, progress and cancelling.

use insta::assert_snapshot;
use serde_json::{Value, json};

use crate::editor::*;

const TEXT: &str =
    "model \"site.ts\"\nspec job = [H^1 A]^[0, 4] * [B]^[0, 2]\nassert soon = [B]^[0, 5]\n";
const EXAMPLES: &str = "accept job: {A}^2 {} {B}\nreject job: {} {A}^2 {B}\n";
const CANCELLED: i64 = -32800;

fn run(editor: &mut Editor, command: &str, spec: &str) -> Value {
    let id = editor.start_command(command, spec);
    let mut response = editor.response(id);
    response.get("result").cloned().unwrap_or_else(|| response["error"]["message"].take())
}

fn with_results() -> Editor {
    Editor::with(json!({ "capabilities": { "experimental": { "twtl": { "results": true } } } }))
}

#[test]
fn each_returns_the_json_of_the_command_line() {
    let text = format!("{TEXT}{EXAMPLES}");
    let mut editor = Editor::editing(&text);
    editor.save(MISSION, &text);
    for (command, subcommand, spec) in [
        ("twtl.synthesize", "synth", "job"),
        ("twtl.verify", "verify", "soon"),
        ("twtl.showAutomaton", "automaton", "job"),
        ("twtl.learn", "learn", "job"),
    ] {
        let mut program = std::process::Command::new(env!("CARGO_BIN_EXE_twtl-lsp"));
        program
            .arg(subcommand)
            .arg(editor.path(MISSION))
            .args(["--spec", spec, "--format", "json"]);
        let printed: Value = serde_json::from_slice(&program.output().unwrap().stdout).unwrap();
        assert_eq!(run(&mut editor, command, spec), printed);
    }
}

#[test]
fn a_plain_client_is_shown_the_result_as_text() {
    let mut editor = Editor::editing(TEXT);
    assert_snapshot!(run(&mut editor, "twtl.synthesize", "job"), @r#"{"spec":"job","found":true,"relaxation":-1,"tau":[-1,-2],"end":4,"run":["base",null,"dock","dock","yard"],"word":"{}^2 {A}^2 {B}","travel":3.0,"travel_optimal":true,"reason":null}"#);
    let shown = editor.receive("window/showMessage");
    assert_snapshot!(string(&shown["message"]), @"
        job: the best plan finishes at step 4 with 1 step of slack

          step  state         labels
             0  base          {}
             1  (in transit)
           2-3  dock          {A}     window 1 finishes at 3
             4  yard          {B}     window 2 finishes

             window          start  deadline  finish
          1  [H^1 A]^[0, 4]      0         4       3  1 step of slack
          2  [B]^[0, 2]          4         6       4  2 steps of slack

          relaxation -1, tau (-1, -2)

          Travel: 3, the least among equally good plans.

        job: the best plan finishes at step 4 with 1 step of slack
        ");
    run(&mut editor, "twtl.verify", "soon");
    let shown = editor.receive("window/showMessage");
    assert!(shown["type"] == 2 && string(&shown["message"]).contains("Counterexample"), "{shown}");
}

#[test]
fn a_results_client_gets_pictures_and_places_and_can_ask_again() {
    let mut editor = with_results();
    editor.open(MISSION, TEXT);
    run(&mut editor, "twtl.synthesize", "job");
    let result = editor.receive("twtl/result");
    assert_eq!(
        (&result["status"], editor.excerpt(MISSION, &result["range"])),
        (&json!("yes"), "job".into())
    );
    assert!(string(&result["pictures"][0]["svg"]).contains("data-window=\"1\""));
    assert_eq!(editor.excerpt(MISSION, &result["windows"][1]["range"]), "[B]^[0, 2]");
    assert!(string(&result["text"]).contains(string(&result["windows"][1]["label"])));

    let again = json!({ "uri": result["uri"], "spec": "job", "command": "twtl.synthesize" });
    assert_eq!(editor.request("twtl/render", again.clone()), result);
    editor.replace(MISSION, "[0, 4]", "[0, 1]");
    assert_eq!(editor.request("twtl/render", again.clone())["status"], "no");
    editor.replace(MISSION, "[0, 1]", "[0,");
    assert_eq!(editor.request("twtl/render", again)["status"], "error");
    assert!(editor.inbox.iter().all(|message| message["method"] == PUBLISH));
}

#[test]
fn a_result_is_exported_as_the_command_line_prints_it() {
    let mut editor = with_results();
    editor.open(MISSION, TEXT);
    editor.save(MISSION, TEXT);
    for (command, subcommand, spec, formats) in [
        ("twtl.synthesize", "synth", "job", &["csv", "json", "svg"][..]),
        ("twtl.verify", "verify", "soon", &["csv", "json", "svg"]),
        ("twtl.showAutomaton", "automaton", "job", &["json", "svg", "dot", "hoa"]),
    ] {
        let mut params = json!({ "uri": editor.uri(MISSION), "spec": spec, "command": command });
        assert_eq!(editor.request("twtl/render", params.clone())["exports"], json!(formats));
        for format in formats {
            let mut program = std::process::Command::new(env!("CARGO_BIN_EXE_twtl-lsp"));
            program.arg(subcommand).arg(editor.path(MISSION));
            let printed = program.args(["--spec", spec, "--format", format]).output().unwrap();
            params["format"] = json!(format);
            let exported = editor.request("twtl/export", params.clone());
            assert_eq!(string(&exported["text"]).as_bytes(), printed.stdout, "{command} {format}");
        }
    }
    editor.replace(MISSION, "[B]^[0, 2]", "(A & B)");
    let params =
        json!({ "uri": editor.uri(MISSION), "command": "twtl.synthesize", "format": "csv" });
    let id = editor.start("twtl/export", params);
    assert!(string(&editor.response(id)["error"]["message"]).contains("no plan"));
}

#[test]
fn a_result_comes_with_its_warnings_its_travel_or_its_cause() {
    let mut editor = with_results();
    let specs = "spec held = [B]^[0, 9] & H^1 !A\nspec typo = [Bb]^[0, 9]\n";
    editor.open(MISSION, &format!("model \"site.ts\" with waiting\n{specs}"));
    for (spec, code, marked, remark) in [
        ("held", "expiring-hold", "H^1 !A", "Travel: 3, the least"),
        ("typo", "unknown-proposition", "Bb", "Cause: "),
    ] {
        run(&mut editor, "twtl.synthesize", spec);
        let result = editor.receive("twtl/result");
        let [warning] = list(&result["warnings"]) else { panic!("{result}") };
        assert_eq!(warning["code"], code);
        assert_eq!(editor.excerpt(MISSION, &warning["location"]["range"]), marked);
        assert!(string(&result["remarks"][0]).starts_with(remark), "{}", result["remarks"]);
    }
}

#[test]
fn without_a_spec_the_cursor_chooses() {
    let mut editor = Editor::editing(TEXT);
    for (position, spec) in [(Value::Null, "job"), (json!({ "line": 2, "character": 9 }), "soon")] {
        let arguments = json!([{ "uri": editor.uri(MISSION), "position": position }]);
        let params = json!({ "command": "twtl.verify", "arguments": arguments });
        assert_eq!(editor.request("workspace/executeCommand", params)["spec"], spec);
    }
}

#[test]
fn learning_rewrites_the_deadlines_from_examples_and_traces() {
    let mut editor = Editor::editing(&format!("{TEXT}{EXAMPLES}traces job \"runs.txt\"\n"));
    editor.save("runs.txt", "+ {A}^2 {}^3 {B}\n");
    assert_eq!(run(&mut editor, "twtl.learn", "job")["deadlines"], json!([1, 3]));
    let edit = editor.receive("workspace/applyEdit");
    assert!(
        editor.apply(MISSION, &edit["edit"]).contains("spec job = [H^1 A]^[0, 1] * [B]^[0, 3]\n")
    );
}

#[test]
fn learning_says_what_else_it_changes_and_keeps_showing_the_old_deadline() {
    let mut editor = Editor::editing(
        "let go = [A]^[0, 9]\nspec job = go * B\nspec other = go\naccept job: {}^2 {A} {B}\n",
    );
    let shared = json!({ "definitions": ["go"], "specs": ["other"] });
    assert_eq!(run(&mut editor, "twtl.learn", "job")["shared"], shared);
    let again = json!({ "uri": editor.uri(MISSION), "spec": "job", "command": "twtl.learn" });
    let before = editor.request("twtl/render", again.clone())["text"].take();
    assert_snapshot!(string(&before), @"
    job: deadlines (2), 0 of 1 word misclassified, optimal; they also change `other`

      window         before  learned  greedy
      go                  9        2       2
      misclassified                0       0

      [A]^[0, 2] * B

      They go into `go`, on which other specs depend too: `other`.
    ");
    let edit = editor.receive("workspace/applyEdit");
    assert!(editor.apply(MISSION, &edit["edit"]).starts_with("let go = [A]^[0, 2]\n"));
    assert_eq!(editor.request("twtl/render", again.clone())["text"], before);
    editor.replace(MISSION, "go * B", "go * (B | C)");
    assert!(!string(&editor.request("twtl/render", again)["text"]).contains(" 9 "));
}

#[test]
fn an_inserted_plan_is_an_example_that_passes() {
    let mut editor = Editor::editing(TEXT);
    run(&mut editor, "twtl.insertPlan", "job");
    let edit = editor.receive("workspace/applyEdit");
    assert_eq!(
        editor.apply(MISSION, &edit["edit"]).lines().nth(2),
        Some("accept job: {}^2 {A}^2 {B}")
    );
    assert_eq!(codes(&editor.settled(MISSION)), ["assert-failed"]);
    assert_eq!(
        run(&mut editor, "twtl.insertPlan", "job"),
        "The plan is among the examples already."
    );
}

#[test]
fn an_edit_that_the_editor_refuses_is_reported() {
    let mut editor = Editor::editing(TEXT);
    editor.replies = false;
    run(&mut editor, "twtl.insertPlan", "job");
    let request = editor.wait_for(|message| message["method"] == "workspace/applyEdit");
    editor.reply(&request, json!({ "applied": false }));
    assert!(string(&editor.receive("window/showMessage")["message"]).contains("was not changed"));
}

#[test]
fn a_question_that_cannot_be_asked_says_why() {
    let mut editor = Editor::editing("");
    editor.save("broken.ts", SITE.replace("2}", "-2}"));
    let refusals = [
        ("twtl.synthesize", "spec s = A"),
        ("twtl.synthesize", "spec t = A"),
        ("twtl.showAutomaton", "spec s = A *"),
        ("twtl.verify", "model \"absent.ts\"\nspec s = A"),
        ("twtl.verify", "model \"broken.ts\"\nspec s = A"),
        ("twtl.verify", "model \"site.ts\" from dok\nspec s = A"),
        ("twtl.insertPlan", "model \"site.ts\"\nspec s = [A]^[0, 1]"),
        ("twtl.learn", "spec s = [A]^[0, 1]"),
        ("twtl.learn", "spec s = [A]^[0, 1]\naccept s: {A}\nreject s: {"),
        ("twtl.dance", "spec s = A"),
    ];
    let refusals = refusals.map(|(command, text)| {
        editor.open(MISSION, text);
        string(&run(&mut editor, command, "s")).to_owned()
    });
    assert_snapshot!(refusals.join("\n"), @r#"
    This needs a model. Add a line such as `model "site.ts"`.
    This file has no spec named "s".
    `s` has errors, or uses a definition that has.
    Cannot read "absent.ts": there is no such file.
    "broken.ts", line 8: the duration `-2` is negative.
    Cannot use "site.ts": the model has no state `dok`; did you mean `dock`?
    `s` has no plan that it would accept: the best plan finishes at step 2, 1 step late.
    There is nothing to learn from. Add `accept s: …`, `reject s: …` or `traces s "path"`.
    Line 3 has an error; mend it first.
    there is no command "twtl.dance"
    "#);
}

#[test]
fn running_out_of_budget_is_not_shown_as_an_answer() {
    let mut editor = with_results();
    editor.notify("workspace/didChangeConfiguration", json!({ "settings": { "maxStates": 1 } }));
    editor.open(MISSION, TEXT);
    let answer = run(&mut editor, "twtl.verify", "job");
    assert!(answer["holds"].is_null() && answer["undecided"].is_string(), "{answer}");
    assert_eq!(editor.receive("twtl/result")["status"], "undecided");
}

#[test]
fn progress_is_reported_and_can_be_cancelled() {
    let mut editor =
        Editor::tireless(json!({ "capabilities": { "window": { "workDoneProgress": true } } }));
    editor.open(MISSION, &endless());
    let id = editor.start_command("twtl.showAutomaton", "main");
    let token = editor.receive("window/workDoneProgress/create")["token"].take();
    let begin = json!({ "kind": "begin", "title": "Show automaton", "cancellable": true });
    assert_eq!(editor.receive("$/progress"), json!({ "token": token, "value": begin }));
    editor.notify("window/workDoneProgress/cancel", json!({ "token": token }));
    assert_eq!(editor.response(id)["error"]["code"], CANCELLED);
    assert_eq!(editor.receive("$/progress")["value"]["kind"], "end");
}

#[test]
fn cancelling_the_request_stops_the_search() {
    let mut editor = Editor::tireless(json!({}));
    editor.open(MISSION, &endless());
    let arguments = json!([{ "uri": editor.uri(MISSION) }]);
    let params =
        json!({ "command": "twtl.showAutomaton", "arguments": arguments, "workDoneToken": 7 });
    let id = editor.start("workspace/executeCommand", params);
    assert_eq!(editor.receive("$/progress")["token"], 7);
    editor.notify("$/cancelRequest", json!({ "id": id }));
    assert_eq!(editor.response(id)["error"]["code"], CANCELLED);
    // Only the worker ends the progress, when it has stopped.
    assert_eq!(editor.receive("$/progress")["value"]["kind"], "end");
}

#[test]
fn a_log_is_judged_and_judged_again_after_an_edit() {
    let mut editor = Editor::with(
        json!({ "capabilities": { "experimental": { "twtl": { "results": true } } } }),
    );
    editor.save("log.csv", "trace,time,speed\na,0,0.1\na,2,0.1\nb,0,0.9\nb,1,NaN\nb,2,0.4\n");
    editor.open("m.twtl", "step 1 s\nspec slow = [speed < 0.5]^[0, 1]\n");
    let mut argument = json!({ "uri": editor.uri("m.twtl"), "log": editor.uri("log.csv") });
    let command = json!({ "command": "twtl.judgeLog", "arguments": [argument] });
    assert_eq!(editor.request("workspace/executeCommand", command)["robustness"], -0.4);
    let shown = editor.receive("twtl/result");
    assert_eq!((&shown["status"], &shown["log"]), (&json!("no"), &argument["log"]));
    assert!(string(&shown["text"]).contains("Satisfied: 1 of 2 runs"), "{shown}");
    assert!(string(&shown["pictures"][0]["svg"]).contains("speed &lt; 0.5"));
    assert_eq!(shown["warnings"][0]["location"]["range"]["start"]["line"], 4);

    editor.replace("m.twtl", "[0, 1]", "[0, 2]");
    (argument["command"], argument["log"]) = (json!("twtl.judgeLog"), json!("log.csv"));
    let shown = editor.request("twtl/render", argument.clone());
    assert_eq!((&shown["status"], &shown["tone"]), (&json!("yes"), &json!("doubtful")));
    argument["log"] = json!("lost.csv");
    assert!(string(&editor.request("twtl/render", argument)["summary"]).contains("no such file"));
}

#[test]
fn completion_offers_the_columns_of_traces_files() {
    let mut editor = Editor::new();
    editor.save("log.csv", "time,label,Dock,field.data\n0,+,1,0.5\n");
    editor.open("m.twtl", "traces s \"log.csv\"\nspec s = [Do]^[0, 1]\n");
    let found = editor.ask_at("completion", "m.twtl", "[Do$]");
    let columns = list(&found["items"]).iter();
    let columns =
        columns.filter(|item| item["detail"].as_str().is_some_and(|it| it.ends_with("log.csv")));
    let columns: Vec<_> =
        columns.map(|item| [string(&item["label"]), string(&item["detail"])]).collect();
    assert_eq!(columns, [["Dock", "column in log.csv"], ["\"field.data\"", "signal in log.csv"]]);
}
