//! Names the files that people give as models but that are not, and says what to do instead.

use crate::data::{Span, Value, lines};

const VIA_NETWORKX: &str = "read it with networkx, and save `node_link_data(graph)` as JSON";
const AS_GRAPH: &str = "write its places and connections as a `!Ts` model or as node-link JSON";

fn message(what: &str, advice: &str) -> String {
    format!("this is {what}, which is not read as a model; {advice}")
}

/// For formats that are not YAML. `start` is the first line that is no comment.
pub(super) fn text(text: &str, start: &str) -> Option<String> {
    let start = match start.strip_prefix("/*") {
        Some(_) => text.split_once("*/")?.1.trim_start(),
        None => start,
    };
    let mut words = start.split(|c: char| !c.is_alphanumeric());
    let word = words.find(|&word| word != "strict").unwrap_or_default();
    let after = &text[text.find(word)? + word.len()..];
    let opener = after.chars().find(|c| "{[:=(".contains(*c));
    let (what, advice) = match word.to_ascii_lowercase().as_str() {
        _ if start.starts_with('<') && text.contains("<graphml") => ("GraphML", VIA_NETWORKX),
        _ if start.starts_with('<') && text.contains("<gexf") => ("GEXF", VIA_NETWORKX),
        _ if start.starts_with('<') && text.contains("<TS") => {
            return Some("this is a Qt translation file, not a transition system".into());
        }
        _ if start.starts_with('<') => ("XML", AS_GRAPH),
        "digraph" | "graph" if opener == Some('{') => ("a Graphviz DOT graph", VIA_NETWORKX),
        "graph" | "creator" if opener == Some('[') => ("a GML graph", VIA_NETWORKX),
        "p2" | "p5" if start.len() == 2 => {
            ("a PGM image", "name the YAML file that ROS saved beside it")
        }
        "mdp" | "dtmc" | "ctmc" if start == word => ("a PRISM model", AS_GRAPH),
        "module" if start.starts_with("MODULE ") => ("an SMV model", AS_GRAPH),
        _ if start.starts_with("HOA:") => ("an automaton in the HOA format", AS_GRAPH),
        _ if start.to_ascii_lowercase().starts_with("*vertices") => ("a Pajek graph", VIA_NETWORKX),
        _ => return None,
    };
    Some(message(what, advice))
}

/// For YAML and JSON that has none of the layouts that are read.
pub(super) fn mapping(root: Value) -> Option<String> {
    let has = |key| root.get(key).is_some();
    let graph = root.get("graph");
    if graph.is_some_and(|graph| graph.get("nodes").or(graph.get("edges")).is_some()) {
        return None;
    }
    let levels = root.get("levels").into_iter().flat_map(Value::entries);
    let has_vertices = levels.into_iter().any(|(_, level)| level.get("vertices").is_some());
    let (what, advice) = if has_vertices || has("levels") && (has("building_name") || has("lifts"))
    {
        ("an Open-RMF building map or navigation graph", AS_GRAPH)
    } else if has("features") && has("type") {
        ("GeoJSON", AS_GRAPH)
    } else if has("adjacency") && has("nodes") {
        ("networkx's adjacency format", "save `node_link_data(graph)` instead")
    } else if has("elements") {
        ("a Cytoscape graph", VIA_NETWORKX)
    } else if ["map", "levels", "occupancy"].iter().any(|key| root.get(key).is_some_and(is_drawing))
    {
        return Some("this looks like a grid; put `!Grid` on its first line".into());
    } else {
        return None;
    };
    Some(message(what, advice))
}

fn is_drawing(value: Value) -> bool {
    value.entries().next().is_none()
}

/// The rows of a text that is nothing but the drawing of a grid.
pub(super) fn bare_drawing(text: &str) -> Option<Vec<Span<'_>>> {
    let rows: Vec<_> = lines(text).map(Span::trim).filter(|row| !row.text.is_empty()).collect();
    let width = |row: &Span| row.text.chars().count();
    let is_row = |row: &Span| !row.text.contains([' ', '\t', ':', ',', ';', '{', '[', '(']);
    let is_regular = rows.len() > 1 && rows.iter().all(|row| width(row) == width(&rows[0]));
    let count = |symbols: &[char]| text.chars().filter(|c| symbols.contains(c)).count();
    // Words have few of these, and a comment has nothing but `#`.
    let is_mostly_cells = 2 * count(&['.', '#', '@']) >= rows.iter().map(width).sum()
        && rows.iter().any(|row| row.text.contains(|c| c != '#'));
    (rows.iter().all(is_row) && (is_regular || is_mostly_cells)).then_some(rows)
}

/// Whether some line of `head` is one that only TypeScript and JavaScript have.
pub(super) fn is_typescript<'a>(text: &str, mut head: impl Iterator<Item = Span<'a>>) -> bool {
    const OTHER_LANGUAGES: [&str; 8] = [
        "#include",
        "\npackage ",
        "import java",
        "\ndef ",
        "\nfn ",
        "\nfunc ",
        "<?php",
        "using System",
    ];
    let is_other = || {
        OTHER_LANGUAGES
            .iter()
            .any(|mark| text.contains(mark) || text.starts_with(mark.trim_start()))
    };
    text.contains("/// <reference") || head.any(|line| is_script(line.text)) && !is_other()
}

fn is_script(line: &str) -> bool {
    let (word, rest) = line.split_once(' ').unwrap_or((line, ""));
    match word {
        "import" => rest.contains(['\'', '"', '{']),
        // A shell exports `NAME=value`.
        "export" => !rest.split(' ').next().is_some_and(|name| name.contains('=') && name != "="),
        "const" | "var" | "type" => rest.contains('='),
        "let" => line.ends_with(';') || line.contains(": "),
        "function" | "async" | "class" | "interface" | "enum" | "namespace" => rest.contains('{'),
        "declare" => !rest.starts_with('-'),
        _ => {
            line.starts_with("console.")
                || line.starts_with("})")
                || line.ends_with(");")
                    && ["({", "=>", "function"].iter().any(|it| line.contains(it))
        }
    }
}
