pub(super) mod warnings;

use insta::assert_snapshot;

use super::*;

/// Everything that was read, with the source text of each problem's range.
pub(super) fn show(text: &str) -> String {
    let model = parse(text);
    let name = |id: StateId| &model.states[id as usize].name;
    let mut lines = Vec::new();
    for (id, state) in model.states.iter().enumerate() {
        assert!(state.declaration.is_none_or(|whole| whole.contains_range(state.range)));
        let labels: Vec<_> =
            state.labels.iter().map(|l| &*model.propositions[l.proposition as usize]).collect();
        let start = if model.initial.iter().any(|i| i.state as usize == id) { "> " } else { "" };
        let position = state.position.map(|p| format!(" at {p:?}")).unwrap_or_default();
        lines.push(format!("{start}{} {{{}}}{position}", state.name, labels.join(", ")));
    }
    lines.extend(
        model.edges.iter().map(|e| format!("{} -{}-> {}", name(e.from), e.duration, name(e.to))),
    );
    let problems = model.errors.iter().chain(&model.warnings);
    lines.extend(problems.map(|p| format!("{:?} <{}> {}", p.kind, &text[p.range], p.message)));
    lines.join("\n")
}

const TEXT: &str = "name Yard\ninit {'dock': 1}\n;\ndock {'prop': set(), 'position': (0, 1.5)}\n\
    bay {'prop': {'Load', 7}}\n;\ndock bay {'duration': 2}\nbay gate {'weight': 3}\nbay bay\n";

const YAML: &str = "!Ts\nname: Yard\ninit: ['dock']\ngraph:\n  nodes:\n    \
    dock: {prop: !!set {}, location: !!python/tuple [0, 1.5]}\n    bay:\n      \
    prop: !!set {'Load': null, 7: null}\n  edges:\n  - [dock, bay, {duration: 2, weight: 9}]\n  \
    - [bay, gate, 0, {\"weight\":3}]\n  - [bay, bay]\n";

#[test]
fn both_forms_give_the_same_model() {
    assert_snapshot!(show(TEXT), @r"
    > dock {} at [0.0, 1.5]
    bay {Load, 7}
    gate {}
    dock -2-> bay
    bay -3-> gate
    bay -1-> bay
    ");
    assert_eq!(show(YAML), show(TEXT));
}

#[test]
fn pasted_and_windows_text_reads_the_same_and_keeps_its_places() {
    for clean in [TEXT, YAML] {
        let curly = clean.replace("'Load'", "‘Load’").replace("'dock'", "“dock”");
        let variants = [
            clean.replace('\n', "\r\n"),
            clean.replace('\n', "\r"),
            clean.replace(' ', "\u{a0}"),
            clean.replace('\n', "  # é 'note' [\n\n").replace("Yard  #", "Yard\n#"),
            format!("\u{feff}{curly}"),
        ];
        for text in variants {
            assert_eq!(show(&text), show(clean), "{text:?}");
            let model = parse(&text);
            assert_eq!(&text[model.states[2].range], "gate");
            assert_eq!(&text[model.edges[0].to_range], "bay");
            assert_eq!(&text[model.states[1].labels[1].range], "7");
        }
    }
}

#[test]
fn labels_and_initial_states_take_any_collection() {
    for (prop, init) in
        [("['A']", "['s']"), ("'A'", "s"), ("set([u'A'])", "{'s'}"), ("{'A': 1}", "('s',)")]
    {
        assert_eq!(show(&format!("name n\ninit {init}\n;\ns {{'prop': {prop}}}\n;\n")), "> s {A}");
    }
    assert_eq!(show("name n\n;\n;\n1 2\n"), "1 {}\n2 {}\n1 -1-> 2");
}

#[test]
fn structured_names_anchors_and_merges() {
    let yaml = "!Ts\nslow: &slow {duration: 4}\ninit: !!python/tuple [0, 1]\ngraph:\n  edges:\n  \
        - [&a !!python/tuple [0, 1], &b !Point {coords: [2, 3]}, {<<: *slow}]\n  nodes:\n    \
        *a: {prop: X}\n    *b:\n      prop: [Y]\n";
    assert_snapshot!(show(yaml), @r"
    > (0, 1) {X}
    {coords: (2, 3)} {Y} at [2.0, 3.0]
    (0, 1) -4-> {coords: (2, 3)}
    ");
    assert_eq!(
        show("name n\ninit {'(0,1)': 1}\n;\n;\n(0,1) (0, 1)\n"),
        "> (0, 1) {}\n(0, 1) -1-> (0, 1)"
    );
}

#[test]
fn brackets_may_span_lines_at_any_indentation() {
    let yaml = "!Ts\ninit: [\na\n]\ngraph:\n  edges: [\n  [a, b], # first\n  [b, a]\n]\n";
    assert_eq!(show(yaml), "> a {}\nb {}\na -1-> b\nb -1-> a");
    let json = r#"{"init": "a", "graph": {"edges": [["a", "b"], ["b", "a", {}]]}}"#;
    assert_eq!(show(json), show(yaml));
}

#[test]
fn direction_and_parallel_edges() {
    let edges = |flags: &str| {
        let edges = "[[a, b, {weight: 2}], [b, a, {weight: 3}], [a, b, {weight: 2}], [a, a]]";
        let model = parse(&format!("!Ts\n{flags}\ngraph: {{edges: {edges}}}"));
        let list: Vec<_> =
            model.edges.iter().map(|e| format!("{}{}:{}", e.from, e.to, e.duration)).collect();
        (list.join(" "), model.distinct_edge_count())
    };
    assert_eq!(edges(""), ("01:2 10:3 01:2 00:1".into(), 3));
    assert_eq!(edges("multi: false"), ("01:2 10:3 00:1".into(), 3));
    assert_eq!(edges("multi: no\ndirected: False"), ("01:2 10:2 00:1".into(), 3));
    assert_eq!(edges("directed: false").1, 5);
}

#[test]
fn durations() {
    let values = ["0", "2.0", "0", "-1", "1.5", "4000000000", "'x'", "nan", "1, 'prob': 0.5"];
    let edges = values.map(|value| format!("a a {{'duration': {value}}}\n")).concat();
    assert_snapshot!(show(&format!("name n\n;\n;\n{edges}")), @"
    a {}
    a -1-> a
    a -2-> a
    a -1-> a
    a -1-> a
    Invalid <-1> the duration `-1` is negative
    Invalid <1.5> the duration `1.5` is not a whole number of steps; scale the model to a finer step
    Limit <4000000000> the duration `4000000000` is above the limit of 1,000,000,000 steps
    Invalid <'x'> expected a duration, a whole number of steps, found `x`
    Invalid <nan> expected a duration, a whole number of steps, found `nan`
    Warning <0> a duration of 0 counts as 1 step (here and at 1 other edge)
    Warning <a> the chances of the edges without a `control` in the state `a` add up to 0.5, and not to 1
    ");
}

#[test]
fn a_half_typed_text_model_keeps_its_states() {
    let text = "name n\ninit {'z': 1}\n;\na {'prop': {'A'\nb {'prop' 3}\nc {'prop': open('f')}\n\
        d {'prop': 'X'}\nd {'prop': 'D'}\nd a {'duration': 1}\na\na b 3\nb c\n";
    assert_snapshot!(show(text), @r"
    a {}
    b {}
    c {}
    d {D}
    b -1-> c
    Invalid <'z'> unknown initial state `z`: no state or edge has this name
    Invalid <{> this `{` has no closing `}`
    Invalid <3> expected `,` or `}`, found `3`
    Invalid <open> `open` is a call; only plain values are read, and nothing is run
    Invalid <a> expected a `;` line before the edges
    Invalid <a> an edge needs a second state after this one
    Invalid <3> expected attributes such as `{'duration': 2}`, found `3`
    Warning <d> this state is declared again; its later attributes count
    ");
    assert_eq!(parse(text).propositions, ["D"]);
}

#[test]
fn a_half_typed_yaml_model_keeps_its_states() {
    let text = "!Ts\ngraph:\n  nodes:\n    a: {prop: [A]\n    b:\n      prop: B\n     c: {}\n    \
        d: {}\n  edges:\n  - [a, d]\n";
    assert_snapshot!(show(text), @r"
    b {B}
    d {}
    a {}
    a -1-> d
    Invalid <{> invalid YAML: this `{` is never closed
    Invalid <c:> invalid YAML: the indentation here does not match the lines above
    ");
}

#[test]
fn yaml_that_would_be_misread_is_refused() {
    let text = "!Ts\nmulti: maybe\nnodes: {a: {}}\ngraph:\n  edges:\n  - [a, b, {duration:2}]\n  \
        - [a, b, 2]\n  - [a, {weight: 2}]\n  - a b\n";
    assert_snapshot!(show(text), @r"
    a {}
    b {}
    Invalid <maybe> expected `true` or `false`, found `maybe`
    Invalid <nodes> `nodes:` must be indented under `graph:`
    Invalid <duration:2> `duration:2` is one word in YAML; write `duration: …`
    Invalid <2> expected attributes such as `{'duration': 2}`, found `2`
    Invalid <a> an edge needs a second state after this one
    Invalid <a b> an edge is `[from, to]` or `[from, to, {duration: 2}]`
    ");
}

#[test]
fn a_repeated_section_is_not_dropped_in_silence() {
    let shown = show("!Ts\ngraph:\n  edges: [[a, a]]\n  edges: [[b, b]]\n");
    assert_eq!(
        shown,
        "b {}\nb -1-> b\nWarning <edges> `edges:` is given again; only the last one counts"
    );
}

#[test]
fn other_kinds_of_file_are_named() {
    let files = [
        "",
        "!Markov\ngraph: {}",
        "!Fsa\ngraph: [",
        "export const name = 1;",
        "spec s = A",
        "!Ts\n",
    ];
    assert_snapshot!(files.map(show).join("\n"), @r"
    Invalid <> the model file is empty
    Invalid <!Markov> this model has no states
    Invalid <!Fsa> this is a finite automaton (`!Fsa`), not a transition system (`!Ts`)
    Invalid <export const name = 1;> this is a TypeScript file, not a transition system
    Invalid <spec s = A> this is not a transition system: a model starts with `name …` or, in YAML, `!Ts` or `!Grid`
    Invalid <!Ts> a YAML model needs a `graph:` with `nodes:` and `edges:` under it
    ");
}

#[test]
fn sniffing_claims_only_models() {
    for model in [TEXT, YAML, "name Half", "# c\n---\n!Ts", "init: [a]\ngraph:\n  edges: []"] {
        assert_eq!(sniff(model), Content::Model, "{model}");
    }
    let scripts = [
        "import x from 'y'\n;\n",
        "init({ graph: { nodes: [] } });",
        "name = 'x'\nconsole.log(name)",
        "const g = {\ngraph: {\n  nodes: [],\n}}",
        "!function () {}();",
    ];
    for script in scripts {
        assert_eq!(sniff(script), Content::TypeScript, "{script}");
    }
    for other in ["", "// nothing", "name: ci\non: push", "let a = H^1 A"] {
        assert_eq!(sniff(other), Content::Other, "{other}");
    }
}

#[test]
fn limits_are_told_from_faults() {
    let doubling: String =
        (0..60).map(|i| format!("k{}: &a{} [*a{i}, *a{i}]\n", i + 1, i + 1)).collect();
    let chain: String = (0..500).map(|i| format!("k{}: &a{} [*a{i}]\n", i + 1, i + 1)).collect();
    let files = [
        format!("name n\n;\na {{'prop': {}", "[".repeat(200_000)),
        format!("name n\n;\na {{'prop': {}", "set(".repeat(200_000)),
        format!("!Ts\ngraph: {}", "[".repeat(200_000)),
        format!("!Ts\ngraph:\n- [{}]", ",".repeat(MAX_VALUES_IN_BRACKETS)),
        format!("!Ts\ngraph:\n{}a", "- ".repeat(200_000)),
        format!("!Ts\nk0: &a0 x\n{doubling}graph: {{nodes: {{*a60: {{}}}}}}"),
        format!("!Ts\nk0: &a0 x\n{chain}graph: {{nodes: {{*a500: {{}}}}}}"),
    ];
    for file in files {
        let kinds: Vec<_> = parse(&file).errors.iter().map(|error| error.kind).collect();
        assert_eq!(kinds, [crate::ProblemKind::Limit], "{}", &file[..30]);
    }
}
