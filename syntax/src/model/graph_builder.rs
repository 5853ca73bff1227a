//! A model from a program's own values, which has no text.

use rowan::TextRange;

use super::builder::Builder;
use super::{ModelFile, unknown_keys};
use crate::data::{Node, Shape, Tree, range, with_plain_spaces};
use crate::problem::{Problem, cite};

/// The value of an attribute of a state or an edge. It means what it would in a model file.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Attribute {
    /// No value.
    None,
    /// True or false.
    Bool(bool),
    /// A whole number.
    Integer(i64),
    /// Any other number.
    Number(f64),
    /// A name or other text.
    Text(String),
    /// A list, tuple or set.
    List(Vec<Attribute>),
    /// Keys and their values.
    Map(Vec<(String, Attribute)>),
}

/// Which ways the edges of a graph can be taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// Only from their first state to their second.
    OneWay,
    /// Backwards too.
    BothWays,
}

/// Builds a model from states and edges, with the checks that a model file gets. A problem has an
/// empty range, and its message names the state or edge instead. As in a file, a no-break space in
/// a name is read as a plain one.
pub struct GraphBuilder {
    builder: Builder<'static>,
    /// Holds the attributes of one state or edge.
    tree: Tree,
    /// How many states and edges were given. Each has its number for a range until `finish`.
    given: usize,
}

impl GraphBuilder {
    /// A graph without states.
    pub fn new(name: &str, direction: Direction) -> Self {
        let mut builder = Builder::new("");
        builder.name = Some(name.into());
        builder.edges.directed = direction == Direction::OneWay;
        Self { builder, tree: Tree::default(), given: 0 }
    }

    /// Adds a state, with attributes such as `prop` and `position`.
    pub fn state(&mut self, name: &str, attributes: &[(String, Attribute)]) {
        let place = self.next_place();
        let id = self.builder.declare((&*with_plain_spaces(name), place), place);
        let result = mapping(&mut self.tree, attributes, 0, place).and_then(|node| {
            self.builder.describe_state(id, self.tree.value(node), &unknown_keys::STATE)
        });
        self.builder.findings.report(result);
    }

    /// Adds an edge, with attributes such as `duration` and `cost`.
    pub fn edge(&mut self, from: &str, to: &str, attributes: &[(String, Attribute)]) {
        let place = self.next_place();
        let Builder { edges, findings, .. } = &mut self.builder;
        let terms = mapping(&mut self.tree, attributes, 0, place).and_then(|node| {
            edges.read_terms(self.tree.value(node), &unknown_keys::EDGE, findings)
        });
        // An edge that is in error is added all the same, so that `finish` can name it.
        let terms = terms.unwrap_or_else(|problem| {
            findings.error(problem);
            Default::default()
        });
        let (from, to) = (with_plain_spaces(from), with_plain_spaces(to));
        let result = self.builder.edge((&*from, place), (&*to, place), None, Ok(terms));
        self.builder.findings.report(result);
    }

    /// The model, whose runs start in these states.
    pub fn finish(mut self, initial: &[impl AsRef<str>]) -> ModelFile {
        let place = self.next_place();
        let names = initial.iter().map(|name| Attribute::Text(name.as_ref().into())).collect();
        match node(&mut self.tree, &Attribute::List(names), 0, place) {
            Ok(names) => self.builder.start_in(self.tree.value(names)),
            Err(problem) => self.builder.findings.start_error(problem),
        }
        without_ranges(self.builder.finish(place))
    }

    /// The model, whose runs start in each of these states with its chance.
    pub fn finish_by_chance<'a>(
        mut self,
        initial: impl IntoIterator<Item = (&'a str, f64)>,
    ) -> ModelFile {
        let place = self.next_place();
        let init = self.tree.open(0, place).map(|opened| {
            // A state's chance is found by its place.
            for (at, (name, chance)) in (self.given + 1..).zip(initial) {
                for text in [name, &format!("{chance:?}")] {
                    let leaf = self.tree.leaf(Shape::Scalar, text, range(at, at + 1));
                    self.tree.add(leaf);
                }
            }
            self.tree.close(opened, Shape::Map, place)
        });
        match init {
            Ok(init) => self.builder.start_by_chance(self.tree.value(init)),
            Err(problem) => self.builder.findings.start_error(problem),
        }
        without_ranges(self.builder.finish(place))
    }

    fn next_place(&mut self) -> TextRange {
        self.tree.clear();
        self.given += 1;
        range(self.given, self.given + 1)
    }
}

fn node(tree: &mut Tree, value: &Attribute, depth: usize, at: TextRange) -> Result<Node, Problem> {
    Ok(match value {
        Attribute::None => tree.leaf(Shape::Null, "None", at),
        Attribute::Bool(truth) => tree.leaf(Shape::Scalar, &truth.to_string(), at),
        Attribute::Integer(number) => tree.leaf(Shape::Scalar, &number.to_string(), at),
        Attribute::Number(number) => tree.leaf(Shape::Scalar, &format!("{number:?}"), at),
        Attribute::Text(text) => tree.leaf(Shape::Scalar, text, at),
        Attribute::Map(entries) => mapping(tree, entries, depth, at)?,
        Attribute::List(members) => {
            let opened = tree.open(depth, at)?;
            for member in members {
                let member = node(tree, member, depth + 1, at)?;
                tree.add(member);
            }
            tree.close(opened, Shape::List, at)
        }
    })
}

fn mapping(
    tree: &mut Tree,
    entries: &[(String, Attribute)],
    depth: usize,
    at: TextRange,
) -> Result<Node, Problem> {
    let opened = tree.open(depth, at)?;
    for (key, value) in entries {
        let entry = [tree.leaf(Shape::Scalar, key, at), node(tree, value, depth + 1, at)?];
        entry.into_iter().for_each(|part| tree.add(part));
    }
    Ok(tree.close(opened, Shape::Map, at))
}

/// Puts the place of each problem into its message, and leaves no range that points into a text.
fn without_ranges(mut file: ModelFile) -> ModelFile {
    let (model, nowhere) = (&mut file.model, TextRange::default());
    for problem in model.errors.iter_mut().chain(&mut model.warnings) {
        let name = |state: u32| cite(&model.states[state as usize].name);
        let edge = model.edges.iter().find(|edge| edge.from_range == problem.range);
        let edge =
            edge.map(|edge| format!("the edge from {} to {}", name(edge.from), name(edge.to)));
        let state = || model.states.iter().find(|state| state.range == problem.range);
        if let Some(place) = edge.or_else(|| Some(format!("the state {}", cite(&state()?.name)))) {
            problem.message = format!("at {place}, {}", problem.message);
        }
        problem.range = nowhere;
    }
    for state in &mut model.states {
        (state.range, state.declaration) = (nowhere, state.declaration.and(Some(nowhere)));
        state.labels.iter_mut().for_each(|label| label.range = nowhere);
    }
    model.edges.iter_mut().for_each(|edge| (edge.from_range, edge.to_range) = (nowhere, nowhere));
    model.initial.iter_mut().for_each(|initial| initial.range = nowhere);
    file.details.chances.forget_places();
    file.details.repeated_states.clear();
    file.details.repeated_labels.clear();
    file.repairs.clear();
    file
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::read;

    fn one(key: &str, value: Attribute) -> [(String, Attribute); 1] {
        [(key.into(), value)]
    }

    #[test]
    fn values_mean_what_their_text_does() {
        let mut graph = GraphBuilder::new("n", Direction::BothWays);
        graph.state("a", &one("prop", Attribute::List(vec![Attribute::Text("A".into())])));
        graph.state("b", &one("pos", Attribute::List(vec![Attribute::Number(1.5); 2])));
        graph.edge("a", "b", &one("duration", Attribute::Integer(2)));
        let text = "!Ts\ndirected: false\ninit: [b]\ngraph:\n  nodes: {a: {prop: [A]}, b: {pos: [1.5, 1.5]}}\n  edges: [[a, b, {duration: 2}]]";
        let [built, read] = [graph.finish(&["b"]), read(text)].map(|file| {
            let mut edges = Vec::new();
            file.for_each_edge(|from, to, duration, cost| edges.push((from, to, duration, cost)));
            let labels: Vec<_> = file.labels(0).collect();
            (edges, labels, file.position(1), file.initial()[0].state, file.errors().len())
        });
        assert_eq!(built, read);
        assert_eq!(built.0, [(0, 1, 2, 2.0), (1, 0, 2, 2.0)]);
    }

    #[test]
    fn a_no_break_space_is_a_plain_one_wherever_a_state_is_named() {
        let mut graph = GraphBuilder::new("n", Direction::OneWay);
        graph.state("room\u{a0}1", &[]);
        graph.edge("room\u{202f}1", "room\u{a0}1", &[]);
        let file = graph.finish(&["room\u{a0}1"]);
        assert!(file.errors().is_empty(), "{:?}", file.errors());
        let names: Vec<_> = file.model.states.iter().map(|state| state.name.as_str()).collect();
        assert_eq!(names, ["room 1"]);
    }

    #[test]
    fn a_problem_names_its_state_or_edge() {
        let mut graph = GraphBuilder::new("n", Direction::OneWay);
        graph.state("a", &one("props", Attribute::Text("A".into())));
        graph.state("b", &one("prop", Attribute::Text("A, B".into())));
        graph.state("c", &one("prop", Attribute::Map(one("C", Attribute::Bool(false)).into())));
        graph.edge("a", "b", &one("duration", Attribute::Integer(-1)));
        let file = graph.finish(&["z"]);
        let problems = file.errors().iter().chain(file.warnings());
        assert!(problems.clone().all(|problem| problem.range == TextRange::default()));
        insta::assert_snapshot!(problems.map(|it| format!("{it}\n")).collect::<String>(), @"
        at the edge from `a` to `b`, the duration `-1` is negative
        unknown initial state `z`: no state or edge has this name
        at the state `a`, the key `props` is ignored; did you mean `prop`?
        at the state `b`, `A, B` is read as one label; several go in a list, as in `[A, B]`
        at the state `c`, `C` counts as a label although it is mapped to `false`; only the keys are read
        ");
    }
}
