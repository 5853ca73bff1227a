//! Quick fixes for what a model misspells, in the model and from its mission.

use serde_json::{Value, json};

use crate::editor::*;

const TYPOS: &str =
    "name n\ninit a\n;\nb {'prop': 'A'}\n;\na b {'Duration': 9}\nb b {'Duration': 1}\n";

fn quick_fix(editor: &mut Editor, file: &str, marked: &str) -> Value {
    let at = editor.at(file, marked);
    let params = json!({
        "textDocument": at["textDocument"],
        "range": { "start": at["position"], "end": at["position"] },
        "context": { "diagnostics": [], "only": ["quickfix"] },
    });
    editor.request("textDocument/codeAction", params)[0].take()
}

#[test]
fn one_fix_mends_every_place_of_a_typo() {
    for (file, marked, title) in [
        ("typos.ts", "'Dur$ation': 1", "Change to `duration`"),
        ("user.twtl", "ty$pos", "Change to `duration` in the model"),
    ] {
        let mut editor = Editor::new();
        editor.save("typos.ts", TYPOS);
        editor.open("typos.ts", TYPOS);
        editor.open("user.twtl", "model \"typos.ts\"\nspec s = [A]^[0, 20]\n");
        editor.wait_for_codes("user.twtl", &["model-warning"]);
        let action = quick_fix(&mut editor, file, marked);
        assert_eq!(action["title"], title);
        assert_eq!(editor.apply("typos.ts", &action["edit"]), TYPOS.replace("Dur", "dur"));
        editor.wait_for_codes("user.twtl", &[]);
    }
}
