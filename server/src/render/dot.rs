//! Automata for Graphviz.

use std::fmt::Write;

use twtl_analysis::Automaton;

use super::printable;

/// Graphviz gives `\` and `&` a meaning even inside quotes.
fn escape(text: &str) -> String {
    let escaped = printable(text).replace('\\', "\\\\").replace('"', "\\\"");
    if escaped.contains(';') { escaped.replace('&', "&amp;") } else { escaped }
}

/// The automaton as a Graphviz graph.
pub fn dot(automaton: &Automaton) -> String {
    let mut dot = format!(
        "digraph \"{}\" {{\n  rankdir=LR;\n  node [shape=circle];\n",
        escape(&automaton.spec)
    );
    if automaton.states.is_empty() {
        dot += "  label=\"No word satisfies the formula.\";\n";
    }
    for state in &automaton.states {
        let id = state.id;
        if state.initial {
            let _ = writeln!(dot, "  start [shape=point];\n  start -> {id};");
        }
        let windows: String = state
            .windows
            .iter()
            .map(|&index| format!("\\n{}", escape(&automaton.windows[index])))
            .collect();
        if state.accepting {
            let _ = writeln!(dot, "  {id} [shape=doublecircle];");
        } else if !windows.is_empty() {
            let _ = writeln!(dot, "  {id} [shape=box, style=rounded, label=\"{id}{windows}\"];");
        }
    }
    for edge in &automaton.edges {
        let _ =
            writeln!(dot, "  {} -> {} [label=\"{}\"];", edge.from, edge.to, escape(&edge.guard));
    }
    dot + "}\n"
}
