//! `twtl/step`, and stepping through an example.

use insta::assert_snapshot;
use serde_json::{Value, json};

use crate::editor::*;

fn editing(text: &str) -> Editor {
    let capabilities = json!({ "experimental": { "twtl": { "results": true } } });
    let mut editor = Editor::with(json!({ "capabilities": capabilities }));
    editor.open(MISSION, text);
    editor
}

fn params(editor: &Editor, command: &str, step: u64) -> Value {
    json!({ "uri": editor.uri(MISSION), "spec": "job", "command": command, "step": step })
}

fn step(editor: &mut Editor, command: &str, step: u64) -> Value {
    let params = params(editor, command, step);
    editor.request("twtl/step", params)
}

/// The lines of the mission that have marks, each mark as its first letters and its text.
fn marked(editor: &mut Editor, at: u64) -> String {
    let (shown, mut text) = (step(editor, "twtl.stepExample", at), editor.text(MISSION));
    let mut insertions = Vec::new();
    for mark in list(&shown["marks"]) {
        let [start, end] = ["start", "end"].map(|side| offset(&text, &mark["range"][side]));
        insertions
            .extend([(start, format!("{}‹", &string(&mark["mark"])[..3])), (end, "›".into())]);
    }
    for window in list(&shown["windows"]) {
        insertions.push((offset(&text, &window["position"]), format!("«{}»", window["left"])));
    }
    insertions.sort_by_key(|insertion| insertion.0);
    insertions.iter().rev().for_each(|(offset, inserted)| text.insert_str(*offset, inserted));
    text.lines().filter(|line| line.contains('‹')).map(|line| format!("{line}\n")).collect()
}

#[test]
fn a_let_that_is_used_twice_shows_one_use_and_each_name_its_own() {
    let mut editor = editing(
        "let visit = [A * B]^[0, 5]\nlet twice = visit * visit\nspec job = twice\naccept job: {A} {B} {A} {B}\n",
    );
    assert_snapshot!(marked(&mut editor, 1), @"
    let visit = fin‹[›fin‹A› fin‹*› fin‹B›fin‹]^[0, 5]›
    let twice = fin‹visit› run‹*› wai‹visit›
    spec job = run‹twice›
    ");
    assert_snapshot!(marked(&mut editor, 2), @"
    let visit = run‹[›fin‹A› run‹*› wai‹B›run‹]^[0, 5]›«5»
    let twice = fin‹visit› run‹*› run‹visit›
    spec job = run‹twice›
    ");
}

#[test]
fn comments_stay_unmarked_and_a_premise_shows_its_own_outcome() {
    let mut editor = editing(
        "spec job = (H^1 \"#😀\" => B) // so\r\n  # and\r\n  * ![C]^[0, 1]\r\nreject job: {} {C}\r\n",
    );
    assert_snapshot!(marked(&mut editor, 1), @r##"
    spec job = fai‹(›fai‹H^1 "#😀"› fin‹=>› fai‹B›fai‹)› // so
      fai‹*› fai‹!›fin‹[›fin‹C›fin‹]^[0, 1]›
    "##);
}

#[test]
fn the_robot_is_on_the_map_and_the_cursor_on_the_timeline() {
    let mut editor = editing("model \"floor.ts\"\nspec job = [A]^[0, 9]\n");
    editor.save(
        "floor.ts",
        "!Grid\ninit: S\nlevels:\n  - |\n    S..\n    ##.\n  - |\n    ###\n    A..\n",
    );
    let asked = params(&editor, "twtl.synthesize", 0);
    let result = editor.request("twtl/render", asked);
    assert_eq!(result["steps"], 7);
    let steps: Vec<_> = (0..7).map(|at| step(&mut editor, "twtl.synthesize", at)).collect();
    let under_robot = |shown: &Value| {
        let [line, column] = ["line", "column"].map(|it| shown["cell"][it].as_u64().unwrap());
        string(&result["text"]).lines().nth(line as usize)?.chars().nth(column as usize)
    };
    assert_eq!(steps.iter().filter_map(under_robot).collect::<String>(), "S→↓▲←←A");
    let x = |at: usize, picture: usize, shape| steps[at]["pictures"][picture][shape][0].as_f64();
    assert!(x(0, 0, "cursor").is_some() && x(0, 0, "cursor") < x(1, 0, "cursor"));
    assert!(x(0, 1, "robot").is_some() && x(0, 1, "robot") < x(1, 1, "robot"));
    assert_eq!((x(0, 0, "robot"), x(0, 1, "cursor")), (None, None));
}

#[test]
fn a_step_is_never_of_an_earlier_text() {
    let mut editor = editing("spec job = [A]^[0, 5]\naccept job: {} {A}\n");
    assert_eq!(step(&mut editor, "twtl.stepExample", 0)["windows"][0]["text"], "5 steps left");
    editor.replace(MISSION, "5", "7");
    assert_eq!(step(&mut editor, "twtl.stepExample", 0)["windows"][0]["text"], "7 steps left");
    let mut refusal = |command, step| {
        let asked = params(&editor, command, step);
        let id = editor.start("twtl/step", asked);
        string(&editor.response(id)["error"]["message"]).to_owned()
    };
    assert_eq!(refusal("twtl.stepExample", 2), "There is no step 2: the last is 1.");
    assert!(refusal("twtl.stepExample", u64::MAX).starts_with("There is no step 1844"));
    assert!(refusal("twtl.showAutomaton", 0).starts_with("There are no steps"));
}

#[test]
fn the_example_at_the_cursor_is_shown_and_a_long_one_is_no_larger() {
    let mut editor = editing(
        "spec other = B\nspec job = [A]^[0, 2000000]\naccept job: {A}\naccept job: {}^1000000 {A}\n",
    );
    let argument = json!({ "uri": editor.uri(MISSION), "position": { "line": 3, "character": 0 } });
    let command = json!({ "command": "twtl.stepExample", "arguments": [argument] });
    assert_eq!(editor.request("workspace/executeCommand", command)["end"], 1_000_000);
    let mut result = editor.receive("twtl/result");
    assert_eq!(
        json!([result["spec"], result["example"], result["steps"]]),
        json!(["job", 1, 1_000_001])
    );
    assert!(result.to_string().len() < 20_000);
    result["step"] = json!(999_999);
    assert_eq!(editor.request("twtl/step", result)["windows"][0]["left"], 1_000_001);
}

#[test]
fn a_log_has_a_cursor_on_the_steps_that_are_drawn() {
    let mut editor = editing("spec job = [speed < 1]^[0, 5]\n");
    editor.save("run.csv", format!("speed\n2\n{}", "0.5\n".repeat(5_000)));
    let mut at = |step| {
        let mut asked = params(&editor, "twtl.judgeLog", step);
        asked["log"] = editor.uri("run.csv").into();
        editor.request("twtl/step", asked)
    };
    let (early, late) = (at(1), at(5_000));
    assert_eq!(early["heading"], "step 1: {speed=0.5}");
    assert!(early["pictures"][0]["cursor"].is_array() && late["pictures"][0]["cursor"].is_null());
}

#[test]
fn closed_cells_are_marked_while_they_are_closed() {
    let mut editor = editing("model \"floor.ts\"\nspec job = [A]^[0, 9] while !W during [1, 2]\n");
    editor.save("floor.ts", "!Grid\ninit: S\nmap: |\n  S.WWA\n");
    let asked = params(&editor, "twtl.synthesize", 0);
    let result = editor.request("twtl/render", asked);
    assert!(string(&result["text"]).contains("  !W        1   2\n"), "{}", result["text"]);
    assert!(string(&result["pictures"][0]["svg"]).contains("while !W: during steps 1–2"));
    let counts = [0, 1, 2, 3].map(|at| {
        let shown = step(&mut editor, "twtl.synthesize", at);
        (list(&shown["closed"]).len(), list(&shown["pictures"][1]["closed"]).len())
    });
    assert_eq!(counts, [(0, 0), (2, 1), (2, 1), (0, 0)]);
}
