//! Runs the checks on a small mission and prints what they find.

use std::fmt::Write;
use std::sync::Arc;

use twtl_syntax::mission::TextEdit;

use crate::{Budget, Cache, Inputs, Mission, Model, Origin, TraceFile, Unreadable};

/// A corridor `home - a - b` where only `a` and `b` let a run stay, and a room that none reaches.
const CORRIDOR: &str = "name corridor\ninit {'home': 1}\n;\nhome {'prop': {'Home'}}\na {'prop': {'A'}}\n\
    b {'prop': {'B'}}\nvault {'prop': {'Vault'}}\n;\nhome a {'duration': 2}\na a {}\na home {'duration': 2}\n\
    a b {'duration': 3}\nb b {}\nb a {'duration': 3}\nvault home {}\n";

const FILES: [(&str, &str); 9] = [
    ("wet.ts", "!Grid\nslip: {stay: 0.5}\ninit: S\nmap: |\n  SA.B\n"),
    ("leaky.ts", "!Ts\ninit: a\ngraph:\n  nodes: {a: {prop: A}}\n  edges: [[a, a, {prob: 0.5}]]"),
    ("m.ts", CORRIDOR),
    (
        "line.ts",
        "name line\ninit {'s': 1}\n;\na {'prop': {'A'}}\n;\ns a {'duration': 3}\ns s2 {'duration': 0}\ns2 a {}\n",
    ),
    ("startless.ts", "name startless\ninit {}\n;\nhome {'prop': {'A'}}\n;\nhome home {}\n"),
    (
        "broken.ts",
        "name broken\ninit {'s': 1}\n;\n;\ns s {'duration': -1}\ns t {'duration': 1.5}\n",
    ),
    ("runs.txt", "+ {A}\n- {}\n{A} {A}\n"),
    ("runs.csv", "A,label\n1,1\n"),
    ("broken.txt", "+ {A}\n- {A\n"),
];

pub(crate) fn inputs(mission: &Mission) -> Inputs {
    let read = |path: &str| {
        let file = FILES.iter().find(|file| file.0 == path);
        file.map(|file| file.1)
            .ok_or(Unreadable { cause: "no such file".into(), past_limit: false })
    };
    Inputs {
        model: mission
            .model()
            .map(|model| read(&model.path).map(|text| Arc::new(Model::parse(text)))),
        traces: mission
            .traces()
            .iter()
            .map(|traces| read(&traces.path).map(|text| Arc::new(TraceFile::parse(text))))
            .collect(),
    }
}

pub(crate) fn check(text: &str) -> String {
    check_within(text, Budget::DEFAULT_MAX_STATES)
}

pub(super) fn check_within(text: &str, max_states: u64) -> String {
    let mission = Mission::parse(text);
    let report =
        mission.check(&inputs(&mission), &Cache::default(), &Budget::new(max_states)).unwrap();
    let mut shown = String::new();
    for diagnostic in &report.diagnostics {
        let place = |origin, range| {
            if origin == Origin::Mission {
                format!("«{}»", &text[range])
            } else {
                format!("{origin:?} {range:?}")
            }
        };
        let (severity, code) = (diagnostic.severity.as_str(), diagnostic.code);
        writeln!(
            shown,
            "{severity}[{code}] {}: {}",
            place(diagnostic.origin, diagnostic.range),
            diagnostic.message
        )
        .unwrap();
        for note in &diagnostic.notes {
            writeln!(shown, "  note {}: {}", place(note.origin, note.range), note.message).unwrap();
        }
        if let Some(fix) = &diagnostic.fix {
            let fixed = TextEdit::apply(&fix.edits, text);
            let changed: Vec<_> =
                fixed.lines().filter(|line| !text.lines().any(|old| old == *line)).collect();
            let kind = if fix.keeps_meaning { "fix" } else { "suggestion" };
            writeln!(
                shown,
                "  {kind} «{}»: {}",
                fix.label,
                if changed.is_empty() { format!("{fixed:?}") } else { changed.join(" / ") }
            )
            .unwrap();
        }
    }
    report
        .results
        .iter()
        .chain(&report.probabilities)
        .for_each(|result| writeln!(shown, "{} -> {}", result.spec, result.summary).unwrap());
    report.example_hints.iter().for_each(|hint| writeln!(shown, "example {}", hint.label).unwrap());
    shown
}
