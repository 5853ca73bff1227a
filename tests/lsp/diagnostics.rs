//! Diagnostics: what is published, for which file, and when.

use insta::assert_snapshot;
use serde_json::json;

use crate::editor::*;

const TIMELY: &str = "model \"site.ts\"\nspec s = [H^1 A]^[0, 3]\n";

#[test]
fn each_has_a_code_a_severity_and_its_related_places() {
    let mut editor = Editor::editing(
        "model \"site.ts\"\nlet spare = A\nspec a = [H^3 A]^[0, 2]\nspec a = (B\nspec late = [B]^[0, 1]",
    );
    let published = editor.settled(MISSION);
    assert_snapshot!(lines(&published["diagnostics"], |it| {
        let related = it["relatedInformation"].get(0).map(|note| editor.place(&note["location"]));
        let text = editor.excerpt(MISSION, &it["range"]);
        format!("{} {} «{text}» tags {} related {related:?}", it["severity"], it["code"], it["tags"])
    }), @r#"
    4 "unused-definition" «spare» tags [1] related None
    1 "infeasible-window" «[H^3 A]^[0, 2]» tags null related None
    1 "duplicate-name" «a» tags null related Some("m.twtl:3 «a»")
    1 "syntax-error" «(» tags null related None
    2 "deadline-missed" «[B]^[0, 1]» tags null related None
    "#);
}

#[test]
fn syntax_errors_do_not_wait_for_a_search() {
    let mut editor = Editor::tireless(json!({}));
    editor.open(MISSION, &format!("spec hard = {}\nspec s = A *", endless()));
    assert_eq!(codes(&editor.next_published(MISSION)), ["syntax-error"]);
    editor.replace(MISSION, "A *", "[A]^[2, 1]");
    assert_eq!(codes(&editor.next_published(MISSION)), ["invalid-window"]);

    // The edit cancels the search, or this result would never come.
    editor.replace(MISSION, &endless(), "A & !A");
    assert_eq!(codes(&editor.settled(MISSION)), ["unsatisfiable", "invalid-window"]);
}

#[test]
fn slow_diagnostics_move_with_the_text_while_they_are_recomputed() {
    let mut editor = Editor::tireless(json!({}));
    editor.open(MISSION, "spec a = A & !A\nspec b = B & !B\n");
    assert_eq!(codes(&editor.settled(MISSION)), ["unsatisfiable"; 2]);
    editor.splice(MISSION, 0..0, &format!("spec hard = {}\n", endless()));
    let published = editor.next_published(MISSION);
    assert_eq!(
        editor.marks(MISSION, &published),
        ["unsatisfiable «A & !A»", "unsatisfiable «B & !B»"]
    );
    editor.replace(MISSION, "A & !A", "A");
    let published = editor.next_published(MISSION);
    assert_eq!(editor.marks(MISSION, &published), ["unsatisfiable «B & !B»"]);
}

#[test]
fn a_model_buffer_counts_while_it_is_open() {
    let mut editor = Editor::editing(TIMELY);
    assert_eq!(editor.settled_marks(MISSION), [""; 0]);
    editor.open("site.ts", SITE);
    editor.replace("site.ts", "2}", "9}");
    editor.wait_for_codes(MISSION, &["deadline-missed"]);
    editor.close("site.ts");
    editor.wait_for_codes(MISSION, &[]);
}

#[test]
fn a_client_that_watches_files_is_asked_to() {
    let watching =
        json!({ "workspace": { "didChangeWatchedFiles": { "dynamicRegistration": true } } });
    let mut editor = Editor::with(json!({ "capabilities": watching }));
    let registered = editor.receive("client/registerCapability");
    assert_eq!(registered["registrations"][0]["method"], "workspace/didChangeWatchedFiles");
    editor.open(MISSION, TIMELY);
    editor.settled(MISSION);
    std::fs::remove_file(editor.path("site.ts")).unwrap();
    let changes = json!([{ "uri": editor.uri("site.ts"), "type": 3 }]);
    editor.notify("workspace/didChangeWatchedFiles", json!({ "changes": changes }));
    editor.wait_for_codes(MISSION, &["model-error"]);
}

#[test]
fn a_broken_model_is_marked_at_the_reference_and_at_its_own_line() {
    let mut editor = Editor::new();
    editor.save("site.ts", SITE.replace("2}", "-2}"));
    editor.open(MISSION, TIMELY);
    editor.open("other.twtl", TIMELY);
    assert_eq!(editor.settled_marks(MISSION), ["model-error «\"site.ts\"»"]);
    editor.settled("other.twtl");
    let in_model = editor.take_published("site.ts").pop().unwrap();
    assert_eq!(editor.marks("site.ts", &in_model), ["model-error «-2»"]);

    editor.close(MISSION);
    assert_eq!(codes(&editor.next_published("site.ts")), ["model-error"]);
    editor.close("other.twtl");
    assert_eq!(codes(&editor.next_published("site.ts")), [""; 0]);
}

#[test]
fn an_open_model_is_checked_without_any_mission() {
    let mut editor = Editor::new();
    editor.open("map.yaml", "\u{feff}!Ts\ninit: [nowhere]\ngraph:\n  edges:\n  - [a, a]\n");
    assert_eq!(editor.settled_marks("map.yaml"), ["model-error «nowhere»"]);
    editor.replace("map.yaml", "nowhere", "a");
    assert_eq!(editor.settled_marks("map.yaml"), [""; 0]);
}

#[test]
fn examples_and_trace_files_are_checked() {
    let mut editor = Editor::new();
    editor.save("runs.txt", "+ {A}\n- {B\n");
    editor.open(MISSION, "spec s = [A]^[0, 1]\naccept s: {}^2 {A}\ntraces s \"runs.txt\"");
    assert_eq!(codes(&editor.settled(MISSION)), ["example-failed", "trace-error"]);
    assert_eq!(codes(&editor.next_published("runs.txt")), ["trace-error"]);

    editor.open("runs.txt", "+ {A}\n- {B}\n");
    editor.wait_for_codes(MISSION, &["example-failed"]);
    editor.replace("runs.txt", "+ {A}", "+ {A");
    editor.wait_for_codes("runs.txt", &["trace-error"]);
}

#[test]
fn a_model_in_another_encoding_is_read() {
    let mut editor = Editor::new();
    let units = std::iter::once(0xfeff).chain(SITE.encode_utf16());
    editor.save("site.ts", units.flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    editor.open(MISSION, TIMELY);
    assert_eq!(editor.settled_marks(MISSION), [""; 0]);
}

#[test]
fn the_budget_follows_the_settings() {
    let mut editor =
        Editor::with(json!({ "capabilities": { "workspace": { "configuration": true } } }));
    editor.receive("workspace/configuration");
    editor.open(MISSION, "model \"site.ts\"\nspec s = [H^1 A]^[0, 9] * [H^1 B]^[0, 9]");
    assert_eq!(editor.settled_marks(MISSION), [""; 0]);

    editor.configuration = json!({ "maxStates": 1 });
    editor.notify("workspace/didChangeConfiguration", json!({ "settings": null }));
    editor.wait_for_codes(MISSION, &["undecided"]);

    editor.notify(
        "workspace/didChangeConfiguration",
        json!({ "settings": { "twtl": { "maxStates": "many" } } }),
    );
    assert_snapshot!(string(&editor.receive("window/showMessage")["message"]), @r#"The setting twtl.maxStates must be a positive number or null, not "many"."#);
    editor.wait_for_codes(MISSION, &[]);
}

#[test]
fn formulas_at_and_past_the_nesting_limit_leave_every_feature_working() {
    let deepest = format!("{}A{}", "a => b | c & d * (".repeat(256), ")".repeat(256));
    for (formula, is_past) in [(deepest, false), ("(".repeat(200_000), true)] {
        let mut editor = Editor::with(json!({ "initializationOptions": { "maxStates": 1000 } }));
        editor.open(MISSION, &format!("spec s = {formula}"));
        assert_eq!(codes(&editor.settled(MISSION)) == ["limit-exceeded"], is_past);
        for feature in ["formatting", "foldingRange", "semanticTokens/full", "inlayHint"] {
            assert!(!editor.ask(feature, MISSION).is_null(), "{feature}");
        }
        assert_eq!(editor.ask_at("hover", MISSION, "spec $s").is_null(), is_past);
    }
}

#[test]
fn a_buffer_past_the_size_limit_is_refused_like_a_file() {
    let mut editor = Editor::editing(&" ".repeat((64 << 20) + 1));
    assert_eq!(codes(&editor.settled(MISSION)), ["limit-exceeded"]);
    assert!(editor.ask("formatting", MISSION).is_null());
}
