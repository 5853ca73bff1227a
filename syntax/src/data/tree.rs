//! Nested values in flat storage, so that reading a large file allocates almost nothing per value.

use std::borrow::Cow;

use rowan::TextRange;

use super::{MAX_NESTING, MAX_VALUES, with_plain_spaces};
use crate::problem::{Problem, cite};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    /// Keeps its spelling, because `null` and `None` are also usable as names.
    Null,
    Scalar,
    /// A list, tuple or set.
    List,
    /// Its children are keys and values in turn.
    Map,
}

/// A value whose text or children are in a [`Tree`]. Copying one shares them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    pub(crate) shape: Shape,
    pub(crate) range: TextRange,
    start: u32,
    end: u32,
}

#[derive(Default)]
pub(crate) struct Tree {
    text: String,
    children: Vec<Node>,
    /// The children of the collections that are still open.
    pending: Vec<Node>,
}

impl Tree {
    pub(crate) fn clear(&mut self) {
        self.text.clear();
        self.children.clear();
        self.pending.clear();
    }

    pub(crate) fn leaf(&mut self, shape: Shape, text: &str, range: TextRange) -> Node {
        let start = self.text.len() as u32;
        self.text.push_str(&with_plain_spaces(text));
        Node { shape, range, start, end: self.text.len() as u32 }
    }

    /// Starts a collection inside `depth` others. The result is for [`Tree::close`].
    pub(crate) fn open(&self, depth: usize, range: TextRange) -> Result<usize, Problem> {
        check_depth(depth + 1, range).map(|()| self.pending.len())
    }

    pub(crate) fn add(&mut self, child: Node) {
        self.pending.push(child);
    }

    pub(crate) fn check_size(&self, range: TextRange) -> Result<(), Problem> {
        if self.children.len() + self.pending.len() <= MAX_VALUES {
            return Ok(());
        }
        Err(Problem::limit(range, "the file has more values than the limit of 20,000,000"))
    }

    pub(crate) fn close(&mut self, opened: usize, shape: Shape, range: TextRange) -> Node {
        let start = self.children.len() as u32;
        self.children.extend(self.pending.drain(opened..));
        Node { shape, range, start, end: self.children.len() as u32 }
    }

    pub(crate) fn value(&self, node: Node) -> Value<'_> {
        Value { tree: self, node }
    }
}

impl Node {
    /// Checks that a value of this `height` may be repeated inside `depth` collections.
    pub(crate) fn repeat(
        self,
        height: usize,
        depth: usize,
        at: TextRange,
    ) -> Result<Self, Problem> {
        check_depth(depth + height, at).map(|()| Self { range: at, ..self })
    }
}

fn check_depth(depth: usize, range: TextRange) -> Result<(), Problem> {
    if depth <= MAX_NESTING { Ok(()) } else { Err(too_deep(range)) }
}

pub(crate) fn too_deep(range: TextRange) -> Problem {
    Problem::limit(range, format!("values nest deeper than the limit of {MAX_NESTING} levels"))
}

#[derive(Clone, Copy)]
pub(crate) struct Value<'t> {
    tree: &'t Tree,
    node: Node,
}

impl<'t> Value<'t> {
    pub(crate) fn shape(self) -> Shape {
        self.node.shape
    }

    pub(crate) fn range(self) -> TextRange {
        self.node.range
    }

    pub(crate) fn node(self) -> Node {
        self.node
    }

    /// The text of a scalar or null.
    pub(crate) fn text(self) -> Option<&'t str> {
        matches!(self.shape(), Shape::Scalar | Shape::Null)
            .then(|| &self.tree.text[self.node.start as usize..self.node.end as usize])
    }

    fn children(self) -> &'t [Node] {
        match self.shape() {
            Shape::Null | Shape::Scalar => &[],
            _ => &self.tree.children[self.node.start as usize..self.node.end as usize],
        }
    }

    /// The elements of a list, or the keys of a mapping.
    pub(crate) fn members(self) -> impl ExactSizeIterator<Item = Value<'t>> + Clone {
        let step = if self.shape() == Shape::Map { 2 } else { 1 };
        self.children().iter().step_by(step).map(move |&node| self.tree.value(node))
    }

    pub(crate) fn entries(self) -> impl DoubleEndedIterator<Item = (Value<'t>, Value<'t>)> {
        let children = if self.shape() == Shape::Map { self.children() } else { &[] };
        children
            .chunks_exact(2)
            .map(move |pair| (self.tree.value(pair[0]), self.tree.value(pair[1])))
    }

    /// The value of the last entry with this key, also looking through YAML's `<<` merges.
    pub(crate) fn get(self, key: &str) -> Option<Value<'t>> {
        let own = |key| self.entries().rev().find(|(k, _)| k.text() == Some(key)).map(|(_, v)| v);
        own(key).or_else(|| match own("<<")? {
            merged if merged.shape() == Shape::List => {
                merged.members().find_map(|map| map.get(key))
            }
            merged => merged.get(key),
        })
    }

    /// The mappings that `<<` merges into this one.
    pub(crate) fn merged(self) -> Vec<Value<'t>> {
        let merges = self.entries().filter(|(key, _)| key.text() == Some("<<"));
        let maps = |(_, merged): (_, Value<'t>)| match merged.shape() {
            Shape::List => merged.members().collect(),
            _ => vec![merged],
        };
        merges.flat_map(maps).collect()
    }

    /// Whether one is a YAML alias of the other, or they are one value.
    pub(crate) fn is_same(self, other: Self) -> bool {
        (self.node.start, self.node.end) == (other.node.start, other.node.end)
    }

    /// Nothing at all is written here, not even `null`.
    pub(crate) fn is_absent(self) -> bool {
        self.shape() == Shape::Null && self.text() == Some("")
    }

    /// A number as Python, JSON or YAML write it; not `inf` or `nan`.
    pub(crate) fn number(self) -> Option<f64> {
        let text = self.text().filter(|text| text.contains(|c: char| c.is_ascii_digit()))?;
        // Python 2 prints large integers with an `L`, and both languages allow `1_000`.
        text.parse().ok().or_else(|| text.trim_end_matches('L').replace('_', "").parse().ok())
    }

    /// A Boolean as Python, JSON or YAML write it, or the number 0 or 1.
    pub(crate) fn truth(self) -> Option<bool> {
        match self.text()?.to_ascii_lowercase().as_str() {
            "true" | "yes" | "on" | "np.true_" => Some(true),
            "false" | "no" | "off" | "np.false_" => Some(false),
            _ => self.number().filter(|&x| x == 0.0 || x == 1.0).map(|x| x == 1.0),
        }
    }

    /// The value as a name. A structured one is spelt `(0, 1)` or `{x: 0, y: 1}`.
    pub(crate) fn name(self) -> Cow<'t, str> {
        if let Some(text) = self.text() {
            return text.into();
        }
        if self.shape() == Shape::List {
            let members: Vec<_> = self.members().map(Value::name).collect();
            return format!("({})", members.join(", ")).into();
        }
        let mut entries: Vec<_> = self
            .entries()
            .map(|(key, value)| format!("{}: {}", key.name(), value.name()))
            .collect();
        entries.sort();
        format!("{{{}}}", entries.join(", ")).into()
    }

    /// For "expected …, found …".
    pub(crate) fn describe(self) -> String {
        match (self.text(), self.shape()) {
            (Some(""), _) => "nothing".into(),
            (Some(text), _) => cite(text),
            (None, Shape::Map) => "a mapping".into(),
            (None, _) => "a list".into(),
        }
    }

    pub(crate) fn expected(self, what: &str) -> Problem {
        Problem::invalid(self.range(), format!("expected {what}, found {}", self.describe()))
    }
}
