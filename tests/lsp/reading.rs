//! The features that only look: hints, lenses, hover, navigation and structure.

use base64::Engine;
use insta::assert_snapshot;
use serde_json::{Value, json};

use crate::editor::*;

const TEXT: &str = "// Load,\n// then park.\nmodel \"site.ts\" from base\nlet load = [H^1 A]^[0, 4]\n\
    spec job =\n    load\n    * [B]^[0, 2]\nassert calm = H^1 !B\naccept job: {}^2 {A}^2 {B}\n";

fn with_hints(editor: &mut Editor) -> String {
    editor.ask("codeLens", MISSION);
    let mut text = editor.text(MISSION);
    for hint in list(&editor.ask("inlayHint", MISSION)).iter().rev() {
        text.insert_str(offset(&text, &hint["position"]), &format!("«{}»", string(&hint["label"])));
    }
    text.lines().filter(|line| line.contains('«')).collect::<Vec<_>>().join("\n")
}

fn lens_titles(editor: &mut Editor) -> String {
    lines(&editor.ask("codeLens", MISSION), |lens| {
        let (line, command) = (&lens["range"]["start"]["line"], &lens["command"]);
        format!(
            "{line} {} {} {}",
            command["title"], command["command"], command["arguments"][0]["spec"]
        )
    })
}

fn hover(editor: &mut Editor, name: &str, marked: &str) -> String {
    let hover = editor.ask_at("hover", name, marked);
    format!("«{}»\n{}", editor.excerpt(name, &hover["range"]), string(&hover["contents"]["value"]))
}

fn places(editor: &mut Editor, feature: &str, name: &str, marked: &str) -> String {
    let locations = editor.ask_at(feature, name, marked);
    lines(&locations, |location| editor.place(location)).replace('\n', ", ")
}

#[test]
fn the_server_says_what_it_offers() {
    insta::assert_json_snapshot!(Editor::new().offered);
}

#[test]
fn inlay_hints_of_each_kind_can_be_turned_off() {
    let mut editor = Editor::editing(TEXT);
    assert_snapshot!(with_hints(&mut editor), @"
    let load = [H^1 A]^[0, 4]«bound 4»
        load«steps 1–4»
        * [B]^[0, 2]«steps 2–7»«bound 7»
    assert calm = H^1 !B«bound 1»
    accept job: {}^2 {A}^2 {B}«→ 1 step of slack»
    ");
    for (kind, sign) in [("bounds", "«bound"), ("steps", "«steps"), ("examples", "slack»")] {
        assert!(with_hints(&mut editor).contains(sign), "{kind}");
        let settings = json!({ "twtl": { "inlayHints": { kind: false } } });
        editor.notify("workspace/didChangeConfiguration", json!({ "settings": settings }));
        assert!(!with_hints(&mut editor).contains(sign), "{kind}");
    }
}

#[test]
fn lenses_carry_the_current_result() {
    let mut editor = Editor::editing(TEXT);
    assert_snapshot!(lens_titles(&mut editor), @r#"
    4 "Synthesize (plan: 1 step of slack)" "twtl.synthesize" "job"
    4 "Verify" "twtl.verify" "job"
    4 "Learn" "twtl.learn" "job"
    4 "Automaton" "twtl.showAutomaton" "job"
    4 "Examples (1 passing)" "twtl.stepExample" "job"
    7 "Verify (holds)" "twtl.verify" "calm"
    7 "Synthesize" "twtl.synthesize" "calm"
    7 "Automaton" "twtl.showAutomaton" "calm"
    "#);
    editor.replace(MISSION, "[0, 4]", "[0, 1]");
    assert!(lens_titles(&mut editor).contains("2 steps late"));
    editor.notify(
        "workspace/didChangeConfiguration",
        json!({ "settings": { "codeLens.enable": false } }),
    );
    assert_eq!(lens_titles(&mut editor), "");
}

#[test]
fn a_client_that_can_refresh_gets_lenses_during_a_search_and_is_told_when_it_ends() {
    let refreshing = json!({ "workspace": { "codeLens": { "refreshSupport": true } } });
    let mut editor = Editor::tireless(json!({ "capabilities": refreshing }));
    editor.open(MISSION, &format!("model \"site.ts\"\nspec s = {}", endless()));
    assert!(lens_titles(&mut editor).contains("checking…"));
    editor.replace(MISSION, &endless(), "[A]^[0, 2]");
    editor.receive("workspace/codeLens/refresh");
    assert!(lens_titles(&mut editor).contains("plan:"));
}

#[test]
fn hover_on_formulas_and_names() {
    let mut editor = Editor::editing(&format!("{TEXT}spec broken = load * (A"));
    let marks = ["$H^1 A", "[H^1 $A]", "accept $job", "from $base", "{$B}", "= $load * (A"];
    assert_snapshot!(marks.map(|marked| hover(&mut editor, MISSION, marked)).join("\n\n"), @"
        «H^1 A»
        hold `A` for 2 steps

        - Bounds: finishes at step 1 at the earliest, decided by step 1
        - Shortest word: `{A}^2`
        - DFA: 3 states, 2 edges
        - Relaxed DFA: 3 states, 2 edges

        «A»
        Proposition `A` labels 1 state: `dock`

        «job»
        hold `A` for 2 steps within 4 steps, then reach `B` within 2 steps

        - Bounds: finishes at step 2 at the earliest, decided by step 7
        - Shortest word: `{A}^2 {B}`
        - DFA: 11 states, 17 edges
        - Relaxed DFA: 4 states, 6 edges

        «base»
        **Initial state base**

        - No labels
        - To: dock (2 steps)
        - No edge leads here

        «B»
        **Proposition B**

        - Holds in: yard

        «load»
        hold `A` for 2 steps within 4 steps

        - Bounds: finishes at step 1 at the earliest, decided by step 4
        - Shortest word: `{A}^2`
        - DFA: 8 states, 12 edges
        - Relaxed DFA: 3 states, 4 edges
        ");
    assert_eq!(editor.ask_at("hover", MISSION, "// $Load"), Value::Null);
}

#[test]
fn hover_fits_what_the_client_can_show() {
    let hover_with = |extra: Value| {
        let mut editor = Editor::with(extra);
        editor.open(MISSION, TEXT);
        hover(&mut editor, MISSION, "$H^1 A")
    };
    let by_capability =
        json!({ "capabilities": { "experimental": { "twtl": { "images": true } } } });
    for extra in [by_capability, json!({ "clientInfo": { "name": "Visual Studio Code" } })] {
        let markdown = hover_with(extra);
        let encoded =
            markdown.split_once("(data:image/svg+xml;base64,").unwrap().1.trim_end_matches(')');
        assert!(base64::prelude::BASE64_STANDARD.decode(encoded).unwrap().starts_with(b"<svg"));
    }
    let plain = json!({ "capabilities": { "textDocument": { "hover": { "contentFormat": ["plaintext"] } } } });
    assert!(!hover_with(plain).contains(['*', '\\']));
}

#[test]
fn definitions_and_references_reach_into_the_model() {
    let mut editor = Editor::editing(TEXT);
    let mut ask = |feature, marked| places(&mut editor, feature, MISSION, marked);
    assert_eq!(ask("definition", "    $load"), "m.twtl:4 «load»");
    assert_eq!(ask("definition", "from $base"), "site.ts:4 «base»");
    assert_eq!(ask("definition", "\"$site"), "site.ts:1 «»");
    assert_snapshot!(ask("definition", "H^1 $A"), @"site.ts:5 «'A'»");
    assert_snapshot!(ask("references", "[$B]"), @"m.twtl:7 «B», m.twtl:8 «B», m.twtl:9 «B», site.ts:6 «'B'»");

    let highlights = editor.ask_at("documentHighlight", MISSION, "accept $job");
    assert_eq!(
        lines(&highlights, |it| format!("{} {}", it["range"]["start"]["line"], it["kind"])),
        "4 3\n8 2"
    );
}

#[test]
fn paths_are_links() {
    let mut editor = Editor::new();
    editor.open("deep/m.twtl", "model \"../site.ts\"\ntraces s \"my runs#1.txt\"");
    let links = editor.ask("documentLink", "deep/m.twtl");
    assert_eq!(editor.excerpt("deep/m.twtl", &links[0]["range"]), "../site.ts");
    assert_eq!(
        [&links[0]["target"], &links[1]["target"]],
        [&editor.uri("site.ts"), &editor.uri("deep/my runs#1.txt")]
    );
}

#[test]
fn the_outline_is_nested_or_flat_as_the_client_asks() {
    let mut editor = Editor::editing(TEXT);
    let symbols = editor.ask("documentSymbol", MISSION);
    assert_snapshot!(lines(&symbols, |it| format!("{} {} {}", it["detail"], it["name"], it["kind"])), @r#"
    "model" "site.ts" 1
    "let" "load" 13
    "spec" "job" 12
    "assert" "calm" 7
    "#);

    let mut editor = Editor::with(json!({ "capabilities": { "textDocument": null } }));
    editor.open(MISSION, "let a = A");
    let symbols = editor.ask("documentSymbol", MISSION);
    assert_eq!(editor.place(&symbols[0]["location"]), "m.twtl:1 «let a = A»");
}

#[test]
fn workspace_symbols_come_from_buffers_and_from_disk() {
    let mut editor = Editor::new();
    editor.save(MISSION, "let stale_load = A");
    editor.save("fleet/other.twtl", "spec unload = B\nspec park = A");
    editor.save("ignored/old.twtl", "let load = A");
    editor.save(".gitignore", "ignored/");
    editor.open(MISSION, "let load = A");
    let symbols = editor.request("workspace/symbol", json!({ "query": "LD" }));
    assert_snapshot!(lines(&symbols, |symbol| editor.place(&symbol["location"])), @"
    m.twtl:1 «let load = A»
    fleet/other.twtl:1 «spec unload = B»
    ");
}

#[test]
fn folding_and_selection_follow_the_tree() {
    let mut editor = Editor::editing(TEXT);
    let folds = editor.ask("foldingRange", MISSION);
    assert_eq!(
        folds,
        json!([{ "startLine": 0, "endLine": 1, "kind": "comment" }, { "startLine": 4, "endLine": 6 }])
    );

    let mut params = editor.at(MISSION, "H^1 $A");
    params["positions"] = json!([params["position"]]);
    let selections = editor.request("textDocument/selectionRange", params);
    let widening = std::iter::successors(selections.get(0), |selection| selection.get("parent"));
    let texts: Vec<_> = widening.map(|it| editor.excerpt(MISSION, &it["range"])).collect();
    assert_eq!(texts, ["A", "H^1 A", "[H^1 A]^[0, 4]", "let load = [H^1 A]^[0, 4]", TEXT]);
}

#[test]
fn semantic_tokens_tell_definitions_from_propositions() {
    let mut editor =
        Editor::editing("model \"😀\" from x // c\nlet a = H^1 \"a\"\nspec s = a·model *");
    let tokens = editor.ask("semanticTokens/full", MISSION);
    let legend = &editor.offered["semanticTokensProvider"]["legend"]["tokenTypes"];
    let numbers: Vec<_> = list(&tokens["data"]).iter().map(|it| it.as_u64().unwrap()).collect();
    let (mut line, mut column, mut shown) = (0, 0, String::new());
    for token in numbers.chunks(5) {
        (line, column) = (line + token[0], token[1] + if token[0] == 0 { column } else { 0 });
        let text = editor.excerpt(MISSION, &range([line, column, line, column + token[2]]));
        let (gap, mark) =
            (if token[0] > 0 { "\n" } else { " " }, if token[4] == 1 { "!" } else { "" });
        shown += &format!("{gap}{text}:{}{mark}", string(&legend[token[3] as usize]));
    }
    assert_snapshot!(shown.trim(), @r#"
    model:keyword "😀":string from:keyword x:enumMember // c:comment
    let:keyword a:function! H:keyword 1:number "a":variable
    spec:keyword s:function! a:function ·:operator model:variable *:operator
    "#);
    let some = editor.ask_at("semanticTokens/range", MISSION, "$let a$");
    assert_eq!(list(&some["data"]).len(), 10);
}

#[test]
fn model_files_have_hover_definition_references_and_an_outline() {
    let mut editor = Editor::new();
    editor.open("site.ts", SITE);
    assert_snapshot!(hover(&mut editor, "site.ts", "base $dock"), @"
    «dock»
    **State dock**

    - Labels: A
    - To: dock (1 step), yard (1 step)
    - From: base (2 steps), dock (1 step)
    ");
    assert_eq!(places(&mut editor, "definition", "site.ts", "dock $yard"), "site.ts:6 «yard»");
    assert_eq!(list(&editor.ask_at("references", "site.ts", "dock $yard")).len(), 4);
    let symbols = editor.ask("documentSymbol", "site.ts");
    assert_snapshot!(lines(&symbols, |it| format!("{} {}", it["name"], it["detail"])), @r#"
    "base" ""
    "dock" "A"
    "yard" "B"
    "#);
}

#[test]
fn initialization_options_hold_where_the_configuration_is_silent() {
    let mut editor =
        Editor::with(json!({ "initializationOptions": { "inlayHints": { "bounds": false } } }));
    editor.open(MISSION, "A * B");
    for (section, expected) in [
        (json!({ "inlayHints": { "steps": false } }), ""),
        (json!({ "inlayHints": { "steps": false, "bounds": null } }), "A * B«bound 1»"),
    ] {
        editor
            .notify("workspace/didChangeConfiguration", json!({ "settings": { "twtl": section } }));
        assert_eq!(with_hints(&mut editor), expected);
    }
}
