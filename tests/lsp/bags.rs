//! A bag in an editor, where it is never a buffer.

use std::fs;

use serde_json::json;

use crate::editor::*;

fn example(name: &str) -> Vec<u8> {
    fs::read(format!("{}/examples/stockroom/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

#[test]
fn a_bag_is_judged_on_the_map_and_again_when_a_part_changes() {
    let capabilities = json!({ "experimental": { "twtl": { "results": true } } });
    let mut editor = Editor::with(json!({ "capabilities": capabilities }));
    for name in ["floor.ts", "map.yaml", "map.pgm", "run/run.mcap"] {
        editor.save(name, example(name));
    }
    editor.open(MISSION, &String::from_utf8(example("mission.twtl")).unwrap());
    let uri = editor.uri(MISSION);
    let asked = json!({ "uri": uri, "spec": "job", "command": "twtl.judgeLog", "log": "run" });
    let shown = editor.request("twtl/render", asked.clone());
    assert_eq!((&shown["status"], &shown["warnings"]), (&json!("yes"), &json!([])), "{shown}");
    assert!(string(&shown["pictures"][1]["svg"]).contains("planned route"));

    editor.save("run/run.mcap", &example("run/run.mcap")[..100]);
    assert_eq!(editor.request("twtl/render", asked)["status"], "error");
}

#[test]
fn a_traces_item_may_name_a_bag() {
    let mut editor = Editor::new();
    editor.save("run/run.mcap", example("run/run.mcap"));
    editor.open(MISSION, "step 1 s\nspec s = \"/battery_state.volts\" > 0\ntraces s \"run\"\n");
    let published = editor.settled(MISSION).to_string();
    assert!(published.contains("the nearest is `/battery_state.voltage`"), "{published}");
}
