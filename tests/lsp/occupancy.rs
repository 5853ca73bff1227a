//! A model that is made of several files follows each of them.

use crate::editor::*;

const YAML: &str = "image: hall.pgm\nresolution: 1\norigin: [0, 0, 0]\nnegate: 0\n\
                    occupied_thresh: 0.65\nfree_thresh: 0.25\n";
const MODEL: &str = "!Grid\noccupancy: maps/hall.yaml\n";

fn editor() -> Editor {
    let mut editor = Editor::new();
    editor.save("maps/hall.yaml", YAML);
    editor.save("maps/hall.pgm", "P2 3 1 255 254 254 254");
    editor.save("hall.ts", MODEL);
    let text =
        "model \"hall.ts\" from (0.5 m, 0.5 m)\nlabel A = (2.5 m, 0.5 m)\nspec s = [A]^[0, 1]\n";
    editor.open(MISSION, text);
    editor.wait_for_codes(MISSION, &["deadline-missed"]);
    editor
}

#[test]
fn a_mission_follows_the_image_and_the_yaml_of_its_map() {
    let mut editor = editor();
    editor.save("maps/hall.pgm", "P2 3 1 255 254 100 254");
    editor.wait_for_codes(MISSION, &["no-plan", "unreachable-proposition"]);
    editor.save("maps/hall.yaml", YAML.replace("0.25", "0.64"));
    editor.wait_for_codes(MISSION, &["deadline-missed"]);
    editor.open("maps/hall.yaml", &YAML.replace("0.25", "0.64"));
    editor.replace("maps/hall.yaml", "resolution: 1", "resolution: 2");
    editor.wait_for_codes(MISSION, &[]);
}

#[test]
fn an_open_model_follows_its_image() {
    let mut editor = editor();
    editor.open("hall.ts", MODEL);
    editor.wait_for_codes("hall.ts", &[]);
    editor.save("maps/hall.pgm", "P2 3 1 255 254");
    editor.wait_for_codes("hall.ts", &["model-error"]);
    editor.wait_for_codes(MISSION, &["model-error"]);
    editor.save("maps/hall.pgm", "P2 3 1 255 254 254 254");
    editor.wait_for_codes(MISSION, &["deadline-missed"]);
}

#[test]
fn a_place_in_metres_is_described_and_its_label_can_be_renamed() {
    let mut editor = editor();
    let hover = editor.ask_at("hover", MISSION, "(2.$5 m");
    assert!(hover.to_string().contains("Its middle is at"), "{hover}");
    let mut rename = editor.at(MISSION, "[$A");
    rename["newName"] = "Bay".into();
    let edit = editor.request("textDocument/rename", rename);
    assert_eq!(editor.apply(MISSION, &edit).matches("Bay").count(), 2);
}
