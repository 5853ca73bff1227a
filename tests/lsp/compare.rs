//! Compare with…, and the examples that it and its neighbour write.

use std::process::Command;

use serde_json::{Value, json};

use crate::editor::*;

const TEXT: &str = "spec fetch = [A]^[0, 3]\nspec quick = [A]^[0, 1]\n";

fn editing(is_committed: bool) -> Editor {
    let mut editor = Editor::with(
        json!({ "capabilities": { "experimental": { "twtl": { "results": true } } } }),
    );
    editor.save(MISSION, TEXT);
    for line in ["init -q", "add .", "commit -qm First"].into_iter().filter(|_| is_committed) {
        let mut git = Command::new("git");
        git.args(["-c", "user.name=Test", "-c", "user.email=test@example.com"]);
        git.args(["-c", "commit.gpgsign=false"]).args(line.split(' '));
        assert!(git.current_dir(editor.path("")).status().unwrap().success());
    }
    editor.open(MISSION, TEXT);
    editor
}

/// The titles that are offered, and the command's result after picking the one at `index`.
fn pick(editor: &mut Editor, index: usize) -> (String, Value) {
    editor.replies = false;
    let id = editor.start_command("twtl.compareWith", "fetch");
    let request = editor.wait_for(|message| message["method"] == "window/showMessageRequest");
    let actions = &request["params"]["actions"];
    editor.reply(&request, actions[index].clone());
    editor.replies = true;
    (
        lines(actions, |action| string(&action["title"]).into()),
        editor.response(id)["result"].clone(),
    )
}

fn applied(editor: &mut Editor) -> String {
    let edit = editor.receive("workspace/applyEdit")["edit"].clone();
    editor.apply(MISSION, &edit)
}

#[test]
fn the_buffer_is_compared_with_the_last_commit_and_its_word_becomes_an_example() {
    let mut editor = editing(true);
    editor.replace(MISSION, "0, 3", "0, 4");
    let (offered, answer) = pick(&mut editor, 0);
    assert_eq!((offered.trim(), string(&answer["relation"])), ("The last commit\nquick", "weaker"));
    let shown = editor.receive("twtl/result");
    assert_eq!(shown["words"], json!([{ "word": "{}^4 {A}", "title": "accept fetch: {}^4 {A}" }]));
    assert_eq!(list(&shown["pictures"]).len(), 2);

    let argument = json!({ "uri": editor.uri(MISSION), "spec": "fetch", "word": "{}^4 {A}" });
    let insert = json!({ "command": "twtl.insertWord", "arguments": [argument] });
    editor.request("workspace/executeCommand", insert.clone());
    assert!(applied(&mut editor).contains("[0, 4]\naccept fetch: {}^4 {A}\nspec quick"));
    let again = editor.start("workspace/executeCommand", insert);
    assert_eq!(
        editor.response(again)["error"]["message"],
        "This word is among the examples already."
    );

    editor.replace(MISSION, "0, 4", "0, 3");
    assert_eq!(editor.request("twtl/render", shown)["status"], "yes");
}

#[test]
fn another_spec_is_followed_by_its_name() {
    let mut editor = editing(false);
    assert_eq!(
        pick(&mut editor, 1),
        (lines(&json!(["quick"]), |it| string(it).into()), Value::Null)
    );
    assert_eq!(pick(&mut editor, 0).1["against"], "quick");
    let shown = editor.receive("twtl/result");
    editor.replace(MISSION, "spec quick = [A]^[0, 1]", "spec first = B\nspec quick = [A]^[0, 9]");
    let later = editor.request("twtl/render", shown);
    assert_eq!(later["summary"], "stronger: `fetch` accepts fewer words than `quick`");
    assert!(string(&later["words"][0]["title"]).starts_with("reject fetch: "));
}

#[test]
fn with_nothing_to_compare_with_it_says_so() {
    let mut editor = Editor::editing("spec fetch = A\n");
    for (command, cause) in
        [("twtl.compareWith", "no other spec"), ("twtl.compare", "Git repository")]
    {
        let id = editor.start_command(command, "fetch");
        assert!(string(&editor.response(id)["error"]["message"]).contains(cause));
    }
}

#[test]
fn generating_examples_twice_adds_them_once() {
    let mut editor = editing(false);
    editor.start_command("twtl.generateExamples", "quick");
    let text = applied(&mut editor);
    assert!(text.contains("// `[A]^[0, 1]` is one step late\nreject quick: {}^2 {A}\n"), "{text}");
    editor.start_command("twtl.generateExamples", "quick");
    let message = editor.receive("window/showMessage");
    assert_eq!(message["message"], "Examples for quick: its examples pin it down already.");
}

#[test]
fn an_untrusted_workspace_has_no_last_commit() {
    let capabilities = json!({ "experimental": { "twtl": { "untrusted": true } } });
    let mut editor = Editor::with(json!({ "capabilities": capabilities }));
    editor.save(".git", "");
    editor.save(MISSION, "spec fetch = A\n");
    editor.open(MISSION, "spec fetch = A\n");
    for command in ["twtl.compareWith", "twtl.compare"] {
        let id = editor.start_command(command, "fetch");
        assert!(string(&editor.response(id)["error"]["message"]).contains("not trusted"));
    }
}
