//! The YAML form, which JSON is a case of.

pub(super) mod document;
mod lenient;
mod python;

use super::builder::Builder;
use super::edge_weights::AttributesId;
use super::findings::Findings;
use super::{ModelFile, node_link, unknown_keys, unsupported};
use crate::data::{Shape, Value, first_line};
use crate::problem::Problem;

/// LOMAP's other kinds of document.
const OTHER_KINDS: [(&str, &str); 4] = [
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
        && (matches!(class, "Ts" | "Markov") || OTHER_KINDS.iter().any(|(name, _)| *name == class))
}

pub(super) fn read(text: &str) -> ModelFile {
    let document = document::read(text);
    let start = first_line(text);
    let class = document.tag.as_deref().map(class_of);
    if let Some((name, kind)) = OTHER_KINDS.iter().find(|(name, _)| Some(*name) == class) {
        let message = format!("this is {kind} (`!{name}`), not a transition system (`!Ts`)");
        return ModelFile::refused(Problem::invalid(start, message));
    }
    let mut builder = Builder::new(text);
    if let Some(root) = document.root.map(|root| document.tree.value(root)) {
        let graph = root.get("graph");
        if node_link::fits(root) {
            node_link::read(&mut builder, root);
        } else if let Some(message) = unsupported::mapping(root) {
            return ModelFile::refused(Problem::invalid(start, message));
        } else if let Some(graph) = graph {
            read_model(&mut builder, root, graph);
            match (root.get("init"), class) {
                (Some(init), Some("Markov")) => builder.start_by_chance(init),
                (Some(init), _) => builder.start_in(init),
                (None, _) => {}
            }
        } else {
            let message = "a YAML model needs a `graph:` with `nodes:` and `edges:` under it";
            builder.findings.error(Problem::invalid(start, message));
        }
    }
    builder.findings.replace_errors(document.errors);
    builder.finish(start)
}

fn read_model(builder: &mut Builder, root: Value, graph: Value) {
    builder.name = root.get("name").and_then(Value::text).map(String::from);
    if graph.shape() != Shape::Map {
        builder.findings.error(graph.expected("`nodes:` and `edges:` under `graph:`"));
    }
    // One indentation mistake would otherwise give a model without its labels or edges.
    for (key, _) in root.entries() {
        if let Some(name @ ("nodes" | "edges")) = key.text()
            && graph.get(name).is_none()
        {
            let message = format!("`{name}:` must be indented under `graph:`");
            builder.findings.error(Problem::invalid(key.range(), message));
        }
    }
    for (map, keys) in [(root, &unknown_keys::MODEL), (graph, &unknown_keys::GRAPH)] {
        let result = unknown_keys::check(&mut builder.findings, map, keys);
        builder.findings.report(result.map(drop));
    }
    if let Some(nodes) = graph.get("nodes") {
        read_states(builder, nodes);
    }
    match graph.get("edges") {
        Some(edges) if matches!(edges.shape(), Shape::List | Shape::Null) => {
            for edge in edges.members() {
                let result = read_edge(builder, edge);
                builder.findings.report(result);
            }
        }
        Some(other) => builder.findings.error(other.expected("a list of edges")),
        None => {}
    }
    builder.edges.directed = flag(&mut builder.findings, root, "directed").unwrap_or(true);
    builder.edges.multi = flag(&mut builder.findings, root, "multi").unwrap_or(true);
}

pub(super) fn flag(findings: &mut Findings, root: Value, key: &str) -> Option<bool> {
    let value = root.get(key)?;
    if value.truth().is_none() {
        findings.error(value.expected("`true` or `false`"));
    }
    value.truth()
}

fn read_states(builder: &mut Builder, nodes: Value) {
    match nodes.shape() {
        Shape::Null => {}
        Shape::Scalar => builder.findings.error(nodes.expected("states and their attributes")),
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
        let result = builder.describe_state(id, attributes, &unknown_keys::STATE);
        builder.findings.report(result);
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
    let key = if parts.len() == 2 { parts.next() } else { None };
    let terms = parts.next().map_or(Ok(AttributesId::default()), |attributes| {
        builder.edges.read_terms(attributes, &unknown_keys::EDGE, &mut builder.findings)
    });
    builder.edge((&from.name(), from.range()), (&to.name(), to.range()), key, terms)
}
