//! Show map, in a model and in a mission.

use insta::assert_snapshot;
use serde_json::{Value, json};

use crate::editor::*;

const GRID: &str = "!Grid\ninit: S\nmap: |\n  S.W\n  #.G\n";

fn with_results() -> Editor {
    Editor::with(json!({ "capabilities": { "experimental": { "twtl": { "results": true } } } }))
}

fn map_of(editor: &mut Editor, name: &str) -> Value {
    let params = json!({ "uri": editor.uri(name), "spec": null, "command": "twtl.showMap" });
    editor.request("twtl/render", params)
}

#[test]
fn the_lens_of_a_model_shows_its_map_which_follows_edits() {
    let mut editor = with_results();
    editor.open("floor.ts", GRID);
    let lens = editor.ask("codeLens", "floor.ts")[0]["command"].clone();
    let counts = editor.request("workspace/executeCommand", lens);
    assert_eq!((&counts["states"], &counts["initial"]), (&json!(5), &json!(["(0, 0)"])));
    let shown = editor.receive("twtl/result");
    assert_eq!((string(&shown["title"]), &shown["spec"]), ("Map of floor.ts", &Value::Null));
    assert_eq!(map_of(&mut editor, "floor.ts"), shown);

    editor.replace("floor.ts", "#.G", ".#G");
    let edited = map_of(&mut editor, "floor.ts");
    assert_ne!(edited["pictures"], shown["pictures"]);
    assert_snapshot!(string(&edited["text"]), @"
    floor.ts: 5 states, 13 edges

         0 1 2
       0 S○. W
       1 . # G
         ○ start
    ");
    let params =
        json!({ "uri": editor.uri("floor.ts"), "command": "twtl.showMap", "format": "svg" });
    assert!(string(&editor.request("twtl/export", params)["text"]).starts_with("<svg"));

    editor.replace("floor.ts", ".#G", ".?G");
    let broken = map_of(&mut editor, "floor.ts");
    assert!(
        broken["status"] == "error" && string(&broken["summary"]).contains("line 5"),
        "{broken}"
    );
}

#[test]
fn the_map_of_a_mission_has_its_labels_even_without_a_spec_or_a_start() {
    let mut editor = with_results();
    editor.save("floor.ts", GRID.replace("init: S\n", ""));
    editor.open(MISSION, "model \"floor.ts\"\nlabel Lab = (1, 1)\n");
    assert!(string(&map_of(&mut editor, MISSION)["text"]).contains("# L G"));
    editor.replace(MISSION, "(1, 1)\n", "(1, 1)\nspec job = [G]^[0, 5] while !Lab\n");
    let shown = map_of(&mut editor, MISSION);
    assert_eq!(shown["title"], "Map for job");
    assert!(string(&shown["pictures"][0]["svg"]).contains("Lab (forbidden)"));
}

#[test]
fn a_graph_is_listed_for_a_client_without_pictures() {
    let mut editor = with_results();
    editor.open(
        "m.ts",
        "name m\ninit {'a': 1}\n;\nb {'prop': {'B'}}\n;\na b {'duration': 3}\nb b\nb a\n",
    );
    assert_snapshot!(string(&map_of(&mut editor, "m.ts")["text"]), @"
    m.ts: 2 states, 3 edges

      state  labels  leads to
      b      B       b, a
      a              b in 3
    ");
}
