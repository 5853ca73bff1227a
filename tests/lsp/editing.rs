//! The features that change text: completion, fixes, refactorings, rename and formatting.

use insta::assert_snapshot;
use serde_json::{Value, json};

use crate::editor::*;

fn completions(editor: &mut Editor, marked: &str) -> String {
    lines(&editor.ask_at("completion", MISSION, marked)["items"], |item| {
        let replaced = editor.excerpt(MISSION, &item["textEdit"]["range"]);
        format!("«{replaced}» {} {}", string(&item["textEdit"]["newText"]), item["detail"])
    })
}

fn actions(editor: &mut Editor, marked: &str) -> Value {
    editor.ask("codeLens", MISSION);
    editor.ask_at("codeAction", MISSION, marked)
}

/// The text after the first action of this kind.
fn act(editor: &mut Editor, marked: &str, kind: &str) -> String {
    let actions = actions(editor, marked);
    let action = list(&actions).iter().find(|action| action["kind"] == kind);
    editor.apply(MISSION, &action.unwrap_or_else(|| panic!("no {kind} in {actions}"))["edit"])
}

#[test]
fn completion_in_a_half_typed_formula() {
    let mut editor = Editor::editing("model \"site.ts\" fro\nlet load = A\nspec s = [H^1 lo");
    assert_snapshot!(completions(&mut editor, "H^1 lo$"), @r#"
    «lo» load "let"
    «lo» A "labels dock"
    «lo» B "labels yard"
    «lo» true null
    «lo» false null
    "#);
    assert!(completions(&mut editor, "[$H^1 lo").contains("«» H^${1:1} ${2:A} "));
}

#[test]
fn a_client_without_snippets_gets_plain_words() {
    let mut editor = Editor::with(json!({ "capabilities": { "textDocument": null } }));
    editor.open(MISSION, "sp");
    let offered = completions(&mut editor, "sp$");
    assert!(offered.starts_with("«sp» spec \"") && !offered.contains('$'), "{offered}");
}

#[test]
fn completion_of_paths() {
    let mut editor = Editor::editing("model \"maps/ya\"\ntraces s \"");
    for name in ["maps/yard.ts", "maps/notes.md", "maps/old/a.ts", "maps/.hidden"] {
        editor.save(name, "");
    }
    assert_snapshot!(completions(&mut editor, "ya$"), @"
    «ya» yard.ts null
    «ya» old/ null
    «ya» notes.md null
    ");
    assert!(completions(&mut editor, "s \"$").contains("«» maps/"));
}

#[test]
fn a_spec_offers_its_fixes_and_commands() {
    let mut editor =
        Editor::editing("model \"site.ts\"\nspec ok = [A]^[0, 2]\nspec late = [A]^[0, 1]");
    let describe =
        |it: &Value| format!("{} {} {}", it["title"], it["kind"], it["command"]["command"]);
    assert_snapshot!(lines(&actions(&mut editor, "spec $ok"), describe), @r#"
        "Synthesize plan" null "twtl.synthesize"
        "Verify against model" null "twtl.verify"
        "Show probability" null "twtl.probability"
        "Show automaton" null "twtl.showAutomaton"
        "Show map" null "twtl.showMap"
        "Insert the plan as an `accept` line" null "twtl.insertPlan"
        "Compare with…" null "twtl.compareWith"
        "Generate examples" null "twtl.generateExamples"
        "#);
    assert_snapshot!(lines(&actions(&mut editor, "[0, $1]"), describe), @r#"
        "Apply the plan's deadlines: 1 → 2" "quickfix" null
        "Synthesize plan" null "twtl.synthesize"
        "Verify against model" null "twtl.verify"
        "Show probability" null "twtl.probability"
        "Show automaton" null "twtl.showAutomaton"
        "Show map" null "twtl.showMap"
        "Compare with…" null "twtl.compareWith"
        "Generate examples" null "twtl.generateExamples"
        "Extract into `let Deadline`" "refactor.extract" null
        "#);

    editor.replace(MISSION, "\nspec late", "\naccept ok: {A}\nspec late");
    assert!(actions(&mut editor, "spec $ok").to_string().contains("twtl.learn"));
    assert!(!actions(&mut editor, "spec $late").to_string().contains("twtl.learn"));

    let mut params = editor.at(MISSION, "[0, $1]");
    params["context"]["only"] = json!(["refactor"]);
    let only = editor.request("textDocument/codeAction", params);
    assert_eq!(lines(&only, |action| string(&action["kind"]).into()), "refactor.extract");
}

#[test]
fn the_first_fix_loosens_no_more_than_the_plan_needs() {
    let mut editor = Editor::editing(
        "model \"site.ts\"\nspec late = [[A]^[0, 30]]^[0, 1]\nspec clipped = [A * [A]^[0, 30]]^[0, 9]\n\
         spec shut = [A]^[0, 9] & [H^2 !A]^[4, 6]",
    );
    let mut edits = |marked| {
        let all = actions(&mut editor, marked);
        let edits = list(&all).iter().filter(|it| it["kind"].is_string());
        edits.map(|it| format!("{}\n", string(&it["title"]))).collect::<String>()
    };
    assert!(edits("[[$A").starts_with("Apply the plan's deadlines: 1 → 2\nWrite `within 1`\n"));
    assert!(edits("[A $*").starts_with("Keep it as it is, and allow `clipped-window`\nWiden"));
    assert!(edits("H^2 $!").contains("Write `while !A during [4, 6]`"));
}

#[test]
fn quick_fixes_mend_what_they_are_offered_for() {
    let mut editor = Editor::editing(
        "model \"site.ts\"\nspec a = [A]^[0, 5] AND [B]^[0, 5]\nspec b = [H^3 Aa]^[0, 2]\n",
    );
    for marked in ["$AND", "$Aa", "$[H^3", "spec $b"] {
        act(&mut editor, marked, "quickfix");
    }
    assert_snapshot!(editor.text(MISSION), @r#"
    model "site.ts"
    spec a = [A]^[0, 5] & [B]^[0, 5]
    spec b = [H^3 A]^[0, 5]
    "#);
    assert_eq!(editor.settled_marks(MISSION), [""; 0]);
}

#[test]
fn extracting_and_inlining_undo_each_other_and_keep_the_line_ends() {
    let text = "// Go.\r\nspec s = A * (B | C)\r\n";
    let mut editor = Editor::editing(text);
    let extracted = act(&mut editor, "$(B | C)$", "refactor.extract");
    assert_eq!(extracted, "let task = B | C\r\n// Go.\r\nspec s = A * task\r\n");
    assert_eq!(act(&mut editor, "* $task", "refactor.inline"), text);
}

#[test]
fn rename_changes_every_use_or_says_why_not() {
    let mut editor = Editor::editing("let a = A\nspec s = a * [a\naccept s: {A}");
    let prepared = editor.ask_at("prepareRename", MISSION, "[$a");
    assert_eq!(prepared, range([1, 14, 1, 15]));

    let mut params = editor.at(MISSION, "[$a");
    params["newName"] = json!("A");
    let id = editor.start("textDocument/rename", params.clone());
    assert_snapshot!(editor.response(id)["error"], @r#"{"code":-32803,"message":"`A` is a proposition here, and its uses would come to mean the definition."}"#);

    params["newName"] = json!("load");
    let edit = editor.request("textDocument/rename", params);
    assert_eq!(editor.apply(MISSION, &edit), "let load = A\nspec s = load * [load\naccept s: {A}");
}

#[test]
fn formatting_touches_only_the_lines_that_change() {
    let mut editor = Editor::editing("let a = A\nspec s=a&&~B\nlet b = B\n");
    let edits = editor.ask("formatting", MISSION);
    assert_eq!(edits, json!([{ "range": range([1, 0, 2, 0]), "newText": "spec s = a & !B\n" }]));
    editor.apply(MISSION, &edits);
    assert_eq!(editor.ask("formatting", MISSION), json!([]));
}
