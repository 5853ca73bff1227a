//! What networkx's `node_link_data` gives: a list of `nodes`, and one of `edges` or `links`.

use super::builder::Builder;
use super::unknown_keys;
use super::yaml::flag;
use crate::data::{Shape, Value};
use crate::problem::Problem;

pub(super) fn fits(root: Value) -> bool {
    let graph = root.get("graph");
    let is_nested = graph.is_some_and(|graph| graph.get("nodes").or(graph.get("edges")).is_some());
    let first = |list: Option<Value>, key| {
        list.and_then(|list| list.members().next()?.get(key).map(drop)).is_some()
    };
    !is_nested
        && root.get("adjacency").is_none()
        && (first(root.get("nodes"), "id") || first(links(root), "source"))
}

fn links(root: Value) -> Option<Value> {
    root.get("edges").or_else(|| root.get("links"))
}

pub(super) fn read(builder: &mut Builder, root: Value) {
    let graph = root.get("graph");
    let attribute = |key| root.get(key).or_else(|| graph?.get(key));
    builder.name = attribute("name").and_then(Value::text).map(String::from);
    for (map, keys) in
        [(Some(root), &unknown_keys::NODE_LINK), (graph, &unknown_keys::NODE_LINK_GRAPH)]
    {
        let result = map.map(|map| unknown_keys::check(&mut builder.findings, map, keys));
        builder.findings.report(result.transpose().map(drop));
    }
    if let (Some(_), Some(second)) = (root.get("edges"), root.get("links")) {
        let message = "there are both `edges` and `links`; give all edges in one of them";
        builder.findings.error(Problem::invalid(second.range(), message));
    }
    // The defaults are those of networkx.
    builder.edges.directed = flag(&mut builder.findings, root, "directed").unwrap_or(false);
    builder.edges.multi = flag(&mut builder.findings, root, "multigraph").unwrap_or(true);
    let nodes = members(builder, root.get("nodes"), "a list of nodes");
    for &node in &nodes {
        let result = read_node(builder, node);
        builder.findings.report(result);
    }
    let links = members(builder, links(root), "a list of edges");
    let result = check_not_by_index(builder, nodes.len(), &links);
    builder.findings.report(result);
    for link in links {
        let result = read_link(builder, link);
        builder.findings.report(result);
    }
    if let Some(init) = attribute("init") {
        builder.start_in(init);
    }
}

fn members<'v>(builder: &mut Builder, list: Option<Value<'v>>, what: &str) -> Vec<Value<'v>> {
    match list {
        Some(list) if list.shape() == Shape::List => return list.members().collect(),
        Some(other) => builder.findings.error(other.expected(what)),
        None => {}
    }
    Vec::new()
}

fn read_node(builder: &mut Builder, node: Value) -> Result<(), Problem> {
    let missing = || Problem::invalid(node.range(), "a node needs an `id`");
    let name = node.get("id").ok_or_else(missing)?;
    let id = builder.declare((&name.name(), name.range()), node.range());
    builder.describe_state(id, node, &unknown_keys::NODE)
}

fn read_link(builder: &mut Builder, link: Value) -> Result<(), Problem> {
    let (Some(from), Some(to)) = (link.get("source"), link.get("target")) else {
        return Err(Problem::invalid(link.range(), "an edge needs a `source` and a `target`"));
    };
    let terms = builder.edges.read_terms(link, &unknown_keys::LINK, &mut builder.findings);
    builder.edge((&from.name(), from.range()), (&to.name(), to.range()), link.get("key"), terms)
}

/// networkx 1 and D3 name the ends of an edge by their places in the list. Read as names, those
/// would be new states.
fn check_not_by_index(builder: &Builder, nodes: usize, links: &[Value]) -> Result<(), Problem> {
    let ends = || links.iter().flat_map(|link| [link.get("source"), link.get("target")]).flatten();
    let is_index = |end: Value| end.name().parse().is_ok_and(|index: usize| index < nodes);
    match ends().find(|end| !builder.has_state(&end.name())) {
        Some(end) if ends().all(is_index) => Err(Problem::invalid(
            end.range(),
            "these edges seem to name nodes by their places in the list; name them by their `id`",
        )),
        _ => Ok(()),
    }
}
