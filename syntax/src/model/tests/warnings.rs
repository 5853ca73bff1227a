//! Files that could be misread: what is said of them, and what their repairs make of them.

use insta::assert_snapshot;

use super::show;
use crate::mission::TextEdit;
use crate::model::*;

/// Each problem, and the lines that its repair changes. A repair must end its problem.
pub(crate) fn warnings(text: &str) -> String {
    let file = read(text);
    let mut lines = Vec::new();
    for problem in file.errors().iter().chain(file.warnings()) {
        lines.push(format!("<{}> {}", &text[problem.range], problem.message));
        let Some(repair) = file.repair(problem) else { continue };
        let mended = TextEdit::apply(&repair.edits, text);
        let after = read(&mended);
        let count = |file: &ModelFile| file.errors().len() + file.warnings().len();
        assert!(count(&after) < count(&file) && !after.is_broken(), "{mended}");
        let changed = mended.lines().filter(|line| !text.lines().any(|old| old == *line));
        lines.extend(changed.map(|line| format!("  -> {}", line.trim())));
    }
    lines.join("\n")
}

fn state(attributes: &str) -> String {
    format!("!Ts\ngraph:\n  nodes:\n    a: {attributes}\n")
}

fn edges(attributes: &[&str]) -> String {
    let lines: String = attributes.iter().map(|it| format!("  - [a, b, {it}]\n")).collect();
    format!("!Ts\ngraph:\n  edges:\n{lines}")
}

fn costs(text: &str) -> Vec<(u32, f64)> {
    let mut found = Vec::new();
    read(text).for_each_edge(|_, _, duration, cost| found.push((duration, cost)));
    found
}

#[test]
fn keys_that_were_meant_to_count() {
    let files = [
        "name n\n;\n;\na b {'Duration': 9}\nb a {'Duration': 9}\n".into(),
        "name n\ninitial a\ndirected false\n;\n;\na a\n".into(),
        edges(&[
            "{wieght: 2}",
            "{duration: 1, duraton: 2}",
            "{prop: A}",
            "{attr_dict: {weight: 2}}",
        ]),
        edges(&["{travel_time: 9}", "{length: 2.5}", "{time: 9 s}", "{cost: 1, cost: 2}"]),
        state("{props: A, Position: [0, 1]}"),
        state("{labels: [A]}"),
        state("{label: A}"),
        state("{prob: [A]}"),
        "!Ts\nDirected: false\ngraph:\n  multi: no\n  Nodes: {}\n  edges: [[a, a]]\n".into(),
        "!Ts\nslow: &slow {Duration: 4}\ngraph:\n  edges: [[a, b, {<<: *slow}], [b, a, *slow]]"
            .into(),
    ];
    assert_snapshot!(files.map(|file| warnings(&file)).join("\n"), @r"
    <'Duration'> the key `Duration` is ignored (here and at 1 other edge); did you mean `duration`?
      -> a b {'duration': 9}
      -> b a {'duration': 9}
    <initial> the key `initial` is ignored; did you mean `init`?
      -> init a
    <directed> `directed` is ignored: edges of the text form go one way
    <wieght> the key `wieght` is ignored; did you mean `weight`?
      -> - [a, b, {weight: 2}]
    <duraton> the key `duraton` is ignored; did you mean `duration`?
    <prop> `prop` is ignored here: only states have propositions
    <attr_dict> `weight` is ignored inside `attr_dict`; move it out of there
    <travel_time> `travel_time` is ignored, and without a `duration` this edge takes 1 step
      -> - [a, b, {duration: 9}]
    <length> `length` is ignored, and without a `duration` this edge takes 1 step
    <time> `time` is ignored, and without a `duration` this edge takes 1 step
    <cost> `cost:` is given again; only the last one counts
    <props> the key `props` is ignored; did you mean `prop`?
      -> a: {prop: A, Position: [0, 1]}
    <Position> the key `Position` is ignored; did you mean `position`?
      -> a: {props: A, position: [0, 1]}
    <labels> the key `labels` is ignored; did you mean `prop`?
      -> a: {prop: [A]}
    <label> the key `label` is ignored; did you mean `prop`?
      -> a: {prop: A}
    <prob> the key `prob` is ignored; did you mean `prop`?
      -> a: {prop: [A]}
    <Directed> the key `Directed` is ignored; did you mean `directed`?
      -> directed: false
    <multi> `multi` is ignored here: it belongs beside `graph`, not inside it
    <Nodes> the key `Nodes` is ignored; did you mean `nodes`?
      -> nodes: {}
    <Duration> the key `Duration` is ignored (here and at 1 other edge); did you mean `duration`?
      -> slow: &slow {duration: 4}
    ");
}

#[test]
fn commas_and_values_that_are_lost() {
    let files = [
        state("{prop: Smoke, Fire, Gas}"),
        state("{position: (1, 2)}"),
        state("{Smoke}"),
        state("\n      prop: Smoke, Fire"),
        state("\n      prop: set(['A'])"),
        state("\n      prop:\n      Smoke:"),
        state("{prop: [A, 'B; C']}"),
        state("{prop: {A: true, B: no}}"),
        state("{prop: {A: 0}}"),
        edges(&["{duration: 2,5}", "{cost: 2,5}"]),
        "name n\ninit {'a': 0, 'b': 1}\n;\na {'prop': 'A,B'}\n;\na b\n".into(),
    ];
    assert_snapshot!(files.map(|file| warnings(&file)).join("\n"), @r#"
    <Fire> the comma ends the value, so `prop` is `Smoke` and `Fire` is ignored as a key without a value
      -> a: {prop: [Smoke, Fire, Gas]}
    <2)> the comma ends the value, so `position` is `(1` and `2)` is ignored as a key without a value
      -> a: {position: [1, 2]}
    <Smoke> the key `Smoke` has no value, and is ignored
      -> a: {prop: [Smoke]}
    <Smoke, Fire> `Smoke, Fire` is read as one label; several go in a list, as in `[A, B]`
      -> prop: [Smoke, Fire]
    <set(['A'])> `set(['A'])` is read as one label; several go in a list, as in `[A, B]`
      -> prop: ["A"]
    <Smoke> the key `Smoke` has no value, and is ignored
    <'B; C'> `B; C` is read as one label; several go in a list, as in `[A, B]`
      -> a: {prop: [A, "B", "C"]}
    <B> `B` counts as a label although it is mapped to `no`; only the keys are read
      -> a: {prop: {A: true}}
    <A> `A` counts as a label although it is mapped to `0`; only the keys are read
      -> a: {prop: []}
    <5> the comma ends the value, so `duration` is `2` and `5` is ignored as a key without a value
    <5> the comma ends the value, so `cost` is `2` and `5` is ignored as a key without a value
      -> - [a, b, {cost: 2.5}]
    <'a'> `a` counts as an initial state although it is mapped to `0`; only the keys are read
      -> init {'b': 1}
    <'A,B'> `A,B` is read as one label; several go in a list, as in `[A, B]`
      -> a {'prop': ["A", "B"]}
    "#);
}

#[test]
fn misspelt_states() {
    let text = "name n\ninit Dock\n;\ndock\nkitchen\nr1\n;\ndock kitchn\nkitchn r2\nr2 R1\n";
    assert_snapshot!(warnings(text), @r"
    <Dock> unknown initial state `Dock`: no state or edge has this name; did you mean `dock`?
      -> init dock
    <kitchn> `kitchn` is not declared, so it is a new state without labels (here and at 1 other place); did you mean `kitchen`?
      -> dock kitchen
      -> kitchen r2
    <R1> `R1` is not declared, so it is a new state without labels; did you mean `r1`?
      -> r2 r1
    ");
}

#[test]
fn ordinary_attributes_are_quiet() {
    let files = [
        state("{prop: A, color: null, label: Kitchen, height: 2, prob: 0.5, group: 1, notes: x}"),
        state("{prop: ['room 1', '(0, 1)', 'at(a, b)'], rotation: 9, labels: [x], pos: [1, 2]}"),
        state("\n      prop:\n      color: red"),
        edges(&["{duration: 2, speed: 0.5, height: 3}", "{weight: 1, length: 3, direction: n}"]),
        edges(&["{cost: 2, cost2: x}", "{edge_weight: 1.5}", "{control: go, open: true}"]),
        "!Ts\nnT1me: x\nfinal: []\ngrave: q\ngraph: {nodes: {bayA: , r1: }, edges: [[bayB, r2]]}"
            .into(),
    ];
    for file in files {
        assert_eq!(warnings(&file), "", "{file}");
    }
}

#[test]
fn costs_and_fractional_weights() {
    let given = ["{cost: 0.5, edge_weight: 9}", "{edge_weight: 2, duration: 3}", "{weight: 4}"];
    assert_eq!(costs(&edges(&given)), [(1, 0.5), (3, 2.0), (4, 4.0)]);
    assert_eq!(costs("name n\n;\n;\na a {'duration': 3}\na b"), [(3, 0.0), (1, 1.0)]);
    let weights =
        edges(&["{weight: 2}", "{weight: 1.41}", "{weight: 0, duration: 3}", "{weight: .5}"]);
    assert_eq!(costs(&weights), [(1, 2.0), (1, 1.41), (3, 0.0), (1, 0.5)]);
    let unusable = edges(&["{cost: -1}", "{cost: .inf, duration: 2}", "{edge_weight: 1e300}"]);
    assert_eq!(costs(&unusable), [(1, 1.0), (2, 2.0), (1, 1.0)]);
    assert_snapshot!([warnings(&weights), warnings(&unusable)].join("\n"), @r"
    <1.41> the weight `1.41` is not whole, so all weights are read as costs, not durations; an edge without a `duration` takes 1 step
    <-1> this `cost` is negative, so travel is counted as if it were not given
    <.inf> this `cost` is not a finite number, so travel is counted as if it were not given
    <1e300> this `edge_weight` is above the limit of 1,000,000,000,000, so travel is counted as if it were not given
    ");
}

#[test]
fn repeated_edges_follow_networkx() {
    let single = edges(&["{duration: 5}", "{control: go, cost: 2}"]) + "multi: false";
    assert_eq!(costs(&single), [(5, 2.0)]);
    let keyed =
        edges(&["{duration: 5}", "x, {duration: 7}", "0, {cost: 1}", "x, {duration: 8}", "{}"]);
    assert_eq!(costs(&keyed), [(5, 1.0), (8, 8.0), (1, 1.0)]);
    assert_eq!(read(&keyed).state_places(1).len(), 5);
}

#[test]
fn python_objects_in_yaml() {
    let text = "!Ts\nname: \"\\ud83d\\ude9a\"\ngraph:\n  nodes:\n    \"\\ud83d\\ude9a\":\n      \
        prop: !!python/object/apply:builtins.frozenset\n      - - A\n        - B\n    b:\n      \
        prop: !!python/object/apply:__builtin__.frozenset [[]]\n      \
        position: !!python/object/apply:numpy._core.multiarray._reconstruct\n        args: [x]\n        \
        state: !!python/tuple\n        - 1\n        - [2]\n        - &f !!python/object/apply:numpy.dtype\n          \
        args: [f8, false, true]\n          state: !!python/tuple [3, <, null]\n        - false\n        \
        - !!binary |\n          AAAAAAAA8D8AAAAAAAAEQA==\n  edges:\n  - - b\n    - b\n    \
        - weight: !!python/object/apply:numpy.core.multiarray.scalar\n      - *f\n      \
        - !!binary |\n        AAAAAAAACEA=\n";
    assert_eq!(show(text), "🚚 {A, B}\nb {} at [1.0, 2.5]\nb -3-> b");
    assert_eq!(&text[parse(text).states[0].range], "\"\\ud83d\\ude9a\"");
    assert_eq!(costs("name n\n;\n;\na b {'weight': np.uint8(3)}"), [(3, 3.0)]);
}

#[test]
fn numbers_and_heights_of_states() {
    let file = read("name n\n;\na {'position': (1, 2, 3), 'heat': 20.5}\nb {'x': 4, 'y': 5}\n;\n");
    assert_eq!(file.position(0), Some(Position { x: 1.0, y: 2.0, z: Some(3.0) }));
    assert_eq!(file.position(1), Some(Position { x: 4.0, y: 5.0, z: None }));
    let numbers = |state| ["heat", "x", "z"].map(|name| file.number(state, name));
    assert_eq!(numbers(0), [Some(20.5), Some(1.0), Some(3.0)]);
    assert_eq!(numbers(1), [None, Some(4.0), None]);
}

#[test]
fn node_link_json() {
    let json = r#"{"directed": false, "multigraph": true, "graph": {"init": [[0, 1]]},
        "nodes": [{"id": [0, 1], "pos": [0, 1]}, {"prop": ["Bay"], "id": "bay"}],
        "edges": [{"source": "bay", "target": [0, 1], "key": 0, "weight": 9},
                  {"source": [0, 1], "target": "bay", "key": 0, "duration": 2}]}"#;
    assert_eq!(
        show(json),
        "> (0, 1) {} at [0.0, 1.0]\nbay {Bay}\nbay -2-> (0, 1)\n(0, 1) -2-> bay"
    );
    assert_eq!(show(&json.replace("edges", "links")), show(json));
    assert_eq!(show(&json.replace('"', "'")), show(json));
    let by_index =
        r#"{"nodes": [{"id": "a"}, {"id": "b"}], "links": [{"source": 0, "target": 1}]}"#;
    assert!(warnings(by_index).contains("by their places in the list"));
    assert!(sniff(json) == Content::Model && is_unmistakable(json) && !is_unmistakable(by_index));
}

#[test]
fn other_formats_are_named() {
    for (text, name) in [
        ("<?xml version=\"1.0\"?>\n<graphml><graph/></graphml>", "GraphML"),
        ("<?xml version=\"1.0\"?>\n<TS version=\"2.1\"></TS>", "Qt"),
        ("/* yard */\nstrict digraph G {\n  a -> b [label=f(x)];\n}", "DOT"),
        ("graph\n{\n  a -- b;\n}", "DOT"),
        ("graph [\n  node [ id 0 ]\n]", "GML"),
        ("image: yard.pgm\nresolution: 0.05\n", "ROS"),
        ("name: b\ngraphs: {}\nlevels:\n  L1:\n    vertices: []\n    lanes: []\n", "Open-RMF"),
        ("init: S\nmap: |\n  S.\n", "`!Grid` on its first line"),
        ("import numpy as np\nclass A:\n  pass\nprint(1);", "not a transition system: a model"),
        ("#include <x>\nconst int a = 1;", "not a transition system: a model"),
    ] {
        assert!(warnings(text).contains(name), "{}", warnings(text));
        assert_eq!(sniff(text), Content::Other, "{text}");
    }
}

#[test]
fn only_transition_systems_are_unmistakable() {
    let models = [
        "!Ts\ngraph: [",
        "!Grid",
        "name n\ninit a\n;",
        "init: a\ngraph: {edges: [[a, a]]}",
        "type octile",
    ];
    assert!(models.into_iter().all(is_unmistakable));
    for other in [
        "pose_graph:\n  optimize_every_n_nodes: 90\n",
        "name value\nspeed 3\n",
        "!Markov\nname: door\n",
        r#"{"init": 1, "graph": {"nodes": [{"id": 1}], "edges": []}}"#,
    ] {
        assert!(!is_unmistakable(other), "{other}");
    }
}

#[test]
fn labels_that_differ_only_in_case_or_padding() {
    let labelled = |labels: &str| warnings(&state(&format!("{{prop: {labels}}}")));
    assert_snapshot!(labelled("[Smoke, smoke, 'Smoke ']"), @"
        <smoke> `smoke` is a label of its own beside `Smoke`
          -> a: {prop: [Smoke, Smoke, 'Smoke ']}
        <'Smoke '> `Smoke ` is a label of its own beside `Smoke`
          -> a: {prop: [Smoke, smoke, 'Smoke']}
        ");
    assert_eq!(labelled("[a, A, Dock1, Dock2]"), "");
}
