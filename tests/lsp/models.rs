//! Editing models: completion, rename across files, and new files.

use insta::assert_snapshot;
use serde_json::{Value, json};

use crate::editor::*;

const ON_SITE: &str = "model \"site.ts\" from dock\nspec s = [A]^[0, 2] * [B]^[0, 2]\n";

/// The workspace edit, or the reason for refusing it.
fn rename(editor: &mut Editor, file: &str, marked: &str, new_name: &str) -> Value {
    let mut params = editor.at(file, marked);
    params["newName"] = json!(new_name);
    let id = editor.start("textDocument/rename", params);
    let mut response = editor.response(id);
    response.get("result").cloned().unwrap_or_else(|| response["error"]["message"].take())
}

fn renamed_files(editor: &Editor, edit: &Value) -> Vec<String> {
    let uris = edit["changes"].as_object().unwrap_or_else(|| panic!("{edit}")).keys();
    let mut names: Vec<_> = uris.map(|uri| uri.replace(&editor.root(), "")).collect();
    names.sort();
    names
}

/// Creates a file as the editors do, and opens it.
fn create(editor: &mut Editor, name: &str, kind: &str) -> String {
    let params = json!({ "uri": editor.uri(name), "kind": kind });
    let new = editor.request("twtl/template", params);
    editor.save(name, string(&new["text"]));
    editor.open(name, string(&new["text"]));
    editor.text(name)
}

#[test]
fn a_model_completes_the_labels_that_its_missions_need() {
    let mut editor = Editor::editing(&ON_SITE.replace("[B]", "[Bay]"));
    editor.open("site.ts", &SITE.replace("set()", "{''}"));
    let items = editor.ask_at("completion", "site.ts", "{'$'}")["items"].take();
    let describe = |item: &Value| {
        let replaced = editor.excerpt("site.ts", &item["textEdit"]["range"]);
        format!("«{replaced}» {} {}", string(&item["textEdit"]["newText"]), item["detail"])
    };
    assert_snapshot!(lines(&items, describe), @r#"
    «''» 'Bay' "a mission needs it"
    «''» 'A' null
    «''» 'B' null
    "#);
}

#[test]
fn a_label_is_renamed_in_the_model_and_in_open_and_saved_missions() {
    let mut editor = Editor::editing(ON_SITE);
    editor.save(".jobs/saved.twtl", ON_SITE.replace("site", "../site"));
    editor.save("other/unrelated.twtl", ON_SITE);
    assert_eq!(editor.ask_at("prepareRename", MISSION, "[$A")["placeholder"], "A");
    let edit = rename(&mut editor, MISSION, "[$A", "Load");
    assert_eq!(renamed_files(&editor, &edit), [".jobs/saved.twtl", MISSION, "site.ts"]);
    editor.open("site.ts", SITE);
    assert_eq!(editor.apply("site.ts", &edit), SITE.replace("'A'", "'Load'"));
    assert_eq!(editor.apply(MISSION, &edit), ON_SITE.replace("[A]", "[Load]"));
    assert_eq!(editor.settled_marks(MISSION), [""; 0]);
}

#[test]
fn a_state_is_renamed_from_the_model_although_the_editor_named_no_folder() {
    let mut editor = Editor::with(json!({ "rootUri": null }));
    editor.save(MISSION, ON_SITE);
    editor.open("site.ts", SITE);
    let edit = rename(&mut editor, "site.ts", "base $dock", "pier 1");
    editor.open(MISSION, ON_SITE);
    assert_eq!(editor.apply("site.ts", &edit), SITE.replace("dock", "'pier 1'"));
    assert_eq!(editor.apply(MISSION, &edit), ON_SITE.replace("dock", "\"pier 1\""));
    assert_eq!(editor.settled_marks(MISSION), [""; 0]);
}

#[test]
fn one_mission_that_would_change_stops_the_whole_rename() {
    let mut editor = Editor::editing(ON_SITE);
    editor.save("logged.twtl", format!("{ON_SITE}let Load = B\ntraces s \"runs.txt\"\n"));
    editor.save("runs.txt", "+ {A} {B}\n");
    let reasons = ["B", "Load", "Pick"]
        .map(|new| string(&rename(&mut editor, MISSION, "[$A", new)).to_owned());
    assert_snapshot!(reasons.join("\n"), @r#"
    `B` is already a label of the model; the two would become one.
    In logged.twtl: `Load` is a definition, and would take the proposition's place.
    In logged.twtl: The traces in "runs.txt" say `A`, and would be judged differently.
    "#);
}

#[test]
fn a_closed_file_that_the_editor_would_garble_stops_the_rename() {
    let mut editor = Editor::editing(ON_SITE);
    editor.save("old.twtl", [b"// K\xfcche\n", ON_SITE.as_bytes()].concat());
    assert!(
        string(&rename(&mut editor, MISSION, "[$A", "Load"))
            .starts_with("old.twtl is not in UTF-8")
    );
    editor.open("old.twtl", &format!("// Küche\n{ON_SITE}"));
    let edit = rename(&mut editor, MISSION, "[$A", "Load");
    assert_eq!(renamed_files(&editor, &edit), [MISSION, "old.twtl", "site.ts"]);
}

#[test]
fn a_map_is_watched_and_its_cells_have_the_labels_of_open_missions() {
    let watching = json!({ "didChangeWatchedFiles": { "dynamicRegistration": true } });
    let mut editor = Editor::with(json!({ "capabilities": { "workspace": watching } }));
    assert!(editor.receive("client/registerCapability").to_string().contains("json,map,"));
    let arena = "type octile\nheight 1\nwidth 3\nmap\n...\n";
    editor.save("arena.map", arena);
    editor.open(
        MISSION,
        "model \"arena.map\" from (0, 0)\nlabel Goal = (2, 0)\nspec s = [Goal]^[0, 5]\n",
    );
    assert_eq!(editor.settled_marks(MISSION), [""; 0]);
    editor.save("arena.map", arena.replace("...", ".@."));
    while !codes(&editor.next_published(MISSION)).contains(&"no-plan") {}

    editor.open("arena.map", arena);
    assert_eq!(editor.ask_at("completion", MISSION, "Goal = $")["items"][2]["label"], "(2, 0)");
    assert_snapshot!(string(&editor.ask_at("hover", "arena.map", "..$.")["contents"]["value"]), @r"
    **Cell (2, 0)**

    - Labels in m\.twtl: Goal
    - To: (1, 0)
    ");
}

#[test]
fn a_letter_of_a_grid_is_renamed_from_a_mission_that_adds_to_it() {
    let mission =
        "model \"floor.ts\"\nprops A\nlabel A = (1, 0)\nspec s = [A]^[0, 1]\naccept s: {A}\n";
    let mut editor = Editor::editing(mission);
    editor.open("floor.ts", "!Grid\r\ninit: S\r\nmap: |\r\n  S.A\r\n");
    let edit = rename(&mut editor, MISSION, "label $A", "Bay");
    assert_eq!(editor.apply(MISSION, &edit), mission.replace('A', "Bay"));
    assert_eq!(
        editor.apply("floor.ts", &edit),
        "!Grid\r\ninit: S\r\nlegend:\r\n  A: Bay\r\nmap: |\r\n  S.A\r\n"
    );
    assert_eq!(editor.settled_marks(MISSION), [""; 0]);
}

#[test]
fn a_label_of_the_mission_is_not_merged_into_one_of_the_model() {
    let mut editor =
        Editor::editing(&format!("{ON_SITE}label Far = yard\nspec t = [Far]^[0, 9]\n"));
    editor.replace(MISSION, "[A]^[0, 2] * ", "");
    assert!(string(&rename(&mut editor, MISSION, "[$Far", "A")).contains("already a label"));
    let edit = rename(&mut editor, MISSION, "[$Far", "Away");
    assert_eq!(renamed_files(&editor, &edit), [MISSION]);
}

#[test]
fn a_client_that_asks_hears_which_files_are_models() {
    let mut editor =
        Editor::with(json!({ "capabilities": { "experimental": { "twtl": { "models": true } } } }));
    editor.save("app.ts", "export const site = 1;\n");
    editor.open(MISSION, &ON_SITE.replace("site", "app"));
    editor.settled(MISSION);
    editor.replace(MISSION, "app", "site");
    assert_eq!(editor.receive("twtl/model")["uri"], editor.uri("site.ts"));
}

#[test]
fn new_files_have_no_diagnostics_and_a_timely_plan() {
    let mut editor = Editor::new();
    assert!(create(&mut editor, "alone/m.twtl", "mission").contains("accept"));
    assert_eq!(editor.settled_marks("alone/m.twtl"), [""; 0]);
    for kind in ["grid", "graph"] {
        let (model, mission) = (format!("{kind}/new.ts"), format!("{kind}/new.twtl"));
        create(&mut editor, &model, kind);
        assert!(create(&mut editor, &mission, "mission").starts_with("model \"new.ts\"\n"));
        for file in [&model, &mission] {
            assert_eq!(editor.settled_marks(file), [""; 0], "{file}");
        }
        assert!(editor.ask("codeLens", &mission).to_string().contains("slack"));
    }
}
