//! The lens, the command and the fix for probabilities.

use serde_json::{Value, json};

use crate::editor::*;

const FLOOR: &str = "!Grid\nslip: {stay: 0.5}\ninit: S\nmap: |\n  SA.B\n";

fn editing(mut editor: Editor, mission: &str) -> Editor {
    editor.save("floor.ts", FLOOR);
    editor.open(MISSION, &format!("model \"floor.ts\"\n{mission}"));
    editor
}

fn lens(editor: &mut Editor) -> Value {
    let lenses = editor.ask("codeLens", MISSION);
    let lens = list(&lenses).iter().find(|it| it["command"]["command"] == "twtl.probability");
    lens.map_or(Value::Null, |lens| lens["command"].clone())
}

#[test]
fn the_lens_has_the_figure_and_shows_the_pictures() {
    let results = json!({ "capabilities": { "experimental": { "twtl": { "results": true } } } });
    let mut editor = editing(Editor::with(results), "spec job = [A]^[0, 2]\n");
    let command = lens(&mut editor);
    assert_eq!(command["title"], "Probability (75%)");
    assert_eq!(editor.request("workspace/executeCommand", command)["probability"], 0.75);
    let shown = editor.receive("twtl/result");
    let titles: Vec<_> = list(&shown["pictures"]).iter().map(|it| string(&it["title"])).collect();
    assert_eq!(titles, ["Chance from each place", "Chance against deadlines", "Likeliest run"]);
    assert_eq!((&shown["status"], &shown["tone"]), (&json!("yes"), &json!("neutral")));
    editor.replace(MISSION, "2]\n", "2]\nrequire job: 70%\n");
    let required = editor.request("twtl/render", shown);
    assert_eq!((&required["status"], &required["tone"]), (&json!("yes"), &Value::Null));
    editor.replace(MISSION, "require job: 70%\n", "");

    editor.open("floor.ts", &FLOOR.replace("slip: {stay: 0.5}\n", ""));
    assert_eq!(lens(&mut editor), Value::Null);
}

#[test]
fn a_probability_that_takes_long_is_reported_after_all_else() {
    let mut editor =
        editing(Editor::new(), "spec job = [A]^[0, 1] * [B]^[0, 9000]\nrequire job: 60%\n");
    editor.wait_for_codes(MISSION, &["probability-too-low"]);
    assert_eq!(lens(&mut editor)["title"], "Probability (50%, too low)");
}

#[test]
fn typing_does_not_wait_for_a_probability() {
    let mission = "spec late = [B]^[0, 1]\nspec job = [A]^[0, 900000000]\nrequire job: 60%\n";
    let mut editor = editing(Editor::tireless(json!({})), mission);
    editor.wait_for_codes(MISSION, &["deadline-missed"]);
    let lenses = editor.ask("codeLens", MISSION);
    assert!(list(&lenses).iter().any(|it| it["command"]["title"] == "Probability (checking…)"));
    editor.replace(MISSION, "900000000", "1");
    editor.wait_for_codes(MISSION, &["deadline-missed", "probability-too-low"]);
}
