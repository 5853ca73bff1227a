//! What a results panel is sent: places on maps, narrow timelines, names and colours.

use serde_json::{Value, json};

use crate::editor::*;

const GRID: &str = "!Grid\ninit: S\nmap: |\n  S.W.\n  #.GK\n";
const JOB: &str = "model \"floor.ts\"\nlet fetch = [K]^[0, 9]\nlet deliver = [H^1 G]^[0, 3]\n\
    spec job = [fetch * deliver]^[0, 30] while !W\n";

fn editing(model: &str, mission: &str) -> Editor {
    let mut editor = Editor::new();
    editor.open("floor.ts", model);
    editor.open(MISSION, mission);
    editor
}

fn render(editor: &mut Editor, name: &str, command: &str) -> Value {
    let params = json!({ "uri": editor.uri(name), "command": command });
    editor.request("twtl/render", params)
}

fn place(editor: &mut Editor, from: [f64; 2], to: [f64; 2]) -> Value {
    let uri = editor.uri(MISSION);
    let params =
        json!({ "uri": uri, "command": "twtl.showMap", "picture": 0, "from": from, "to": to });
    editor.request("twtl/place", params)
}

fn write(editor: &mut Editor, place: &Value, label: Option<&str>) -> String {
    let argument = json!({ "uri": editor.uri(MISSION), "place": place["text"], "label": label });
    let params = json!({ "command": "twtl.writePlace", "arguments": [argument] });
    editor.request("workspace/executeCommand", params);
    let edit = editor.receive("workspace/applyEdit")["edit"].clone();
    editor.apply(MISSION, &edit)
}

#[test]
fn a_point_is_a_cell_and_a_drag_is_a_box() {
    let mut editor = editing(GRID, "model \"floor.ts\"\nspec s = [G & Shelf]^[0, 9]\n");
    assert_eq!(place(&mut editor, [1.0, 1.0], [60.0, 60.0]), Value::Null);
    let all = place(&mut editor, [50.0, 50.0], [9999.0, 9999.0]);
    assert_eq!((string(&all["text"]), &all["states"]), ("(0, 0) to (3, 1)", &json!(7)));
    assert_eq!(all["suggestions"][0], "Shelf");
    let [left, top, width, height] = [0, 1, 2, 3].map(|it| all["area"][it].as_f64().unwrap());
    let at = |column: f64, row: f64| {
        [left + (column + 0.9) * width / 4.0, top + (row + 0.1) * height / 2.0]
    };
    assert_eq!(place(&mut editor, at(0.0, 1.0), at(0.0, 1.0))["states"], 0);

    let goal = place(&mut editor, at(2.0, 1.0), at(2.0, 1.0));
    assert_eq!((&goal["labels"], &goal["single"]), (&json!(["G"]), &json!(true)));
    assert!(write(&mut editor, &goal, None).starts_with("model \"floor.ts\" from (2, 1)\n"));
    let backwards = place(&mut editor, at(2.0, 1.0), at(1.0, 0.0));
    assert_eq!(backwards["single"], false);
    let written = write(&mut editor, &backwards, Some("Shelf"));
    assert!(written.contains("\nlabel Shelf = (1, 0) to (2, 1)\nspec"), "{written}");
}

#[test]
fn a_drag_on_a_graph_lists_its_states() {
    let graph = "name g\ninit {'a': 1}\n;\na {'prop': set(), 'position': (0, 0)}\n\
        far-end {'prop': set(), 'position': (1, 0)}\n;\na far-end {'duration': 1}\n";
    let mut editor = editing(graph, "model \"floor.ts\"\n");
    let both = place(&mut editor, [20.0, 20.0], [999.0, 999.0]);
    assert_eq!(both["text"], "a, \"far-end\"");
    let near = [0, 1].map(|it| both["area"][it].as_f64().unwrap() + 10.0);
    assert_eq!(place(&mut editor, near, near)["text"], "a");
    assert_eq!(place(&mut editor, [20.0, 20.0], [20.0, 20.0]), Value::Null);
}

#[test]
fn a_map_is_shown_before_its_start_is_right() {
    let mut editor = editing(&GRID.replace("S.W", "..W"), "model \"floor.ts\" from (0, 1)\n");
    for (name, cause) in [("floor.ts", "no free cell is drawn as `S`"), (MISSION, "is a wall")] {
        let map = render(&mut editor, name, "twtl.showMap");
        assert_eq!(list(&map["pictures"]).len(), 1, "{map}");
        assert!(string(&map["warnings"][0]["message"]).contains(cause), "{map}");
    }
}

#[test]
fn narrow_timelines_keep_the_missions_names_and_the_slack() {
    let mut editor = editing(GRID, JOB);
    let plan = render(&mut editor, MISSION, "twtl.synthesize");
    let labels = lines(&plan["windows"], |window| string(&window["label"]).into());
    assert_eq!(labels.trim(), "fetch\ndeliver\n[fetch * deliver]^[0, 30]");
    let narrowest = string(&list(&plan["pictures"][0]["narrower"]).last().unwrap()["svg"]);
    let width: f64 = narrowest.split("width=\"").nth(1).unwrap()[..3].parse().unwrap();
    assert!(width <= 341.0 && narrowest.contains(">9 steps of slack</text>"), "{narrowest}");
}

#[test]
fn a_label_has_one_colour_in_every_map() {
    let mut editor = editing(GRID, JOB);
    let colours = |result: Value| {
        let svg = string(&list(&result["pictures"]).last().unwrap()["svg"]);
        [">G<", ">K<", ">W"].map(|name| {
            let entry = svg.split("data-legend").skip(1).find(|it| it.contains(name)).unwrap();
            entry.split("<rect color=\"").nth(1).unwrap()[..7].to_owned()
        })
    };
    let alone = colours(render(&mut editor, "floor.ts", "twtl.showMap"));
    assert_eq!(colours(render(&mut editor, MISSION, "twtl.synthesize")), alone);
    assert!(alone[0] != alone[1] && alone[1] != alone[2]);
}

#[test]
fn a_lens_counts_examples_and_steps_through_the_first_that_fails() {
    let mut editor = Editor::editing("spec s = A\naccept s: {A}\naccept s: {}\nreject s: {}\n");
    editor.settled(MISSION);
    let lenses = editor.ask("codeLens", MISSION);
    let lens = &list(&lenses).last().unwrap()["command"];
    assert_eq!(lens["title"], "Examples (2 passing, 1 failing)");
    assert_eq!(lens["arguments"][0]["example"], 1);
}
