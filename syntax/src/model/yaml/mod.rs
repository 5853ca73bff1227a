//! The YAML form.

mod document;
mod lenient;

use rustc_hash::FxHashSet;

use super::builder::Builder;
use super::{Edge, Model};
use crate::data::{Shape, Value, content_lines, range};
use crate::problem::Problem;

/// LOMAP's other kinds of document.
const OTHER_KINDS: [(&str, &str); 5] = [
    ("Markov", "a Markov model"),
    ("Fsa", "a finite automaton"),
    ("Buchi", "a Büchi automaton"),
    ("Rabin", "a Rabin automaton"),
    ("Automaton", "an automaton"),
];

/// The last part of `!Ts` or `!!python/object:lomap.classes.ts.Ts`.
fn class_of(tag: &str) -> &str {
    tag.rsplit(['!', '.', ':']).next().unwrap_or(tag)
}

pub(super) fn is_lomap_tag(tag: &str) -> bool {
    let class = class_of(tag);
    (tag.strip_prefix('!') == Some(class) || tag.starts_with("!!python/"))
        && (class == "Ts" || OTHER_KINDS.iter().any(|(name, _)| *name == class))
}

pub(super) fn parse(text: &str) -> Model {
    let document = document::read(text);
    let start = content_lines(text).next().map_or(range(0, 0), |line| line.range());
    let class = document.tag.as_deref().map(class_of);
    if let Some((name, kind)) = OTHER_KINDS.iter().find(|(name, _)| Some(*name) == class) {
        let message = format!("this is {kind} (`!{name}`), not a transition system (`!Ts`)");
        return Model::refused(Problem::invalid(start, message));
    }
    let mut builder = Builder::default();
    if let Some(root) = document.root {
        let root = document.tree.value(root);
        match root.get("graph") {
            Some(graph) => read_model(&mut builder, root, graph),
            None => {
                let message = "a YAML model needs a `graph:` with `nodes:` and `edges:` under it";
                builder.report(Err(Problem::invalid(start, message)));
            }
        }
    }
    // What was read around a syntax error serves the outline, but its faults may be echoes.
    if !document.errors.is_empty() {
        builder.model.errors = document.errors;
    }
    builder.finish(start)
}

fn read_model(builder: &mut Builder, root: Value, graph: Value) {
    builder.model.name = root.get("name").and_then(Value::text).map(String::from);
    if graph.shape() != Shape::Map {
        builder.report(Err(graph.expected("`nodes:` and `edges:` under `graph:`")));
    }
    // One indentation slip would otherwise give a model without its labels or edges.
    for (key, _) in root.entries() {
        if let Some(name @ ("nodes" | "edges")) = key.text()
            && graph.get(name).is_none()
        {
            let message = format!("`{name}:` must be indented under `graph:`");
            builder.report(Err(Problem::invalid(key.range(), message)));
        }
    }
    for (map, name) in [(root, "init"), (root, "graph"), (graph, "nodes"), (graph, "edges")] {
        if let Some((key, _)) = map.entries().filter(|(key, _)| key.text() == Some(name)).nth(1) {
            let message = format!("`{name}:` is given again; only the last one counts");
            builder.model.warnings.push(Problem::warning(key.range(), message));
        }
    }
    if let Some(nodes) = graph.get("nodes") {
        read_states(builder, nodes);
    }
    match graph.get("edges") {
        Some(edges) if matches!(edges.shape(), Shape::List | Shape::Null) => {
            for edge in edges.members() {
                let result = read_edge(builder, edge);
                builder.report(result);
            }
        }
        Some(other) => builder.report(Err(other.expected("a list of edges"))),
        None => {}
    }
    let (directed, multi) = (flag(builder, root, "directed"), flag(builder, root, "multi"));
    if !multi {
        keep_last_of_parallel(&mut builder.model.edges, directed);
    }
    if !directed {
        add_reverses(&mut builder.model.edges);
    }
    if let Some(init) = root.get("init") {
        builder.start_in(init);
    }
}

fn flag(builder: &mut Builder, root: Value, key: &str) -> bool {
    let Some(value) = root.get(key) else { return true };
    match value.text().unwrap_or_default().to_ascii_lowercase().as_str() {
        "true" | "yes" | "on" | "1" => true,
        "false" | "no" | "off" | "0" => false,
        _ => {
            builder.report(Err(value.expected("`true` or `false`")));
            true
        }
    }
}

fn read_states(builder: &mut Builder, nodes: Value) {
    match nodes.shape() {
        Shape::Null => {}
        Shape::Scalar => builder.report(Err(nodes.expected("states and their attributes"))),
        Shape::Map => {
            nodes.entries().for_each(|(name, value)| read_state(builder, name, Some(value)))
        }
        Shape::List => {
            for node in nodes.members() {
                let mut members = node.members();
                match (node.shape(), members.next(), members.next(), members.next()) {
                    (Shape::Map, ..) => read_states(builder, node),
                    (_, Some(name), Some(value), None) if value.shape() == Shape::Map => {
                        read_state(builder, name, Some(value));
                    }
                    _ => read_state(builder, node, None),
                }
            }
        }
    }
}

fn read_state(builder: &mut Builder, name: Value, attributes: Option<Value>) {
    let declaration = attributes.unwrap_or(name).range();
    let id = builder.declare((&name.name(), name.range()), declaration);
    if name.get("coords").is_some() {
        builder.place_state(id, name);
    }
    if let Some(attributes) = attributes {
        let result = builder.describe_state(id, attributes);
        builder.report(result);
    }
}

fn read_edge(builder: &mut Builder, edge: Value) -> Result<(), Problem> {
    let is_named = |state: &Value| state.text() != Some("");
    let mut parts = edge.members();
    let fits = edge.shape() == Shape::List && parts.len() <= 4;
    let (true, Some(from), Some(to)) =
        (fits, parts.next().filter(is_named), parts.next().filter(is_named))
    else {
        let message = "an edge is `[from, to]` or `[from, to, {duration: 2}]`";
        return Err(Problem::invalid(edge.range(), message));
    };
    if to.get("duration").or_else(|| to.get("weight")).is_some() {
        return Err(Problem::invalid(from.range(), "an edge needs a second state after this one"));
    }
    let duration = parts.last().map_or(Ok(1), |attributes| builder.duration(attributes));
    builder.edge((&from.name(), from.range()), (&to.name(), to.range()), duration)
}

fn keep_last_of_parallel(edges: &mut Vec<Edge>, directed: bool) {
    let mut seen = FxHashSet::default();
    edges.reverse();
    edges.retain(|&Edge { from, to, .. }| {
        seen.insert(if directed || from <= to { (from, to) } else { (to, from) })
    });
    edges.reverse();
}

fn add_reverses(edges: &mut Vec<Edge>) {
    let both_ways = |edge: Edge| {
        let Edge { from, to, duration, from_range, to_range } = edge;
        let reverse =
            Edge { from: to, to: from, duration, from_range: to_range, to_range: from_range };
        [Some(edge), (from != to).then_some(reverse)]
    };
    *edges = edges.drain(..).flat_map(both_ways).flatten().collect();
}
