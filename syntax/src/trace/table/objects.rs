//! JSON Lines: an object for each row. Keys are headings, and nested ones are joined as in
//! `pose.x` and `ranges[0]`.

use std::fmt::Write;
use std::ops::Range;

use indexmap::{IndexMap, IndexSet};
use rowan::TextRange;
use rustc_hash::FxBuildHasher;

use super::columns::{Columns, is_list_heading};
use super::rows::Row;
use crate::data::{Shape, Span, Tree, Value, content_lines, literal};
use crate::problem::{Problem, cite};
use crate::trace::{Request, label};

/// Later keys serve only for advice, and a stream may bring new ones for ever.
const MOST_KEYS: usize = 10_000;
/// A list this long is an image or a scan, whose members nobody reads by name without saying so.
const LONGEST_LIST: usize = 16;

/// Whether the first line with a key is a whole object, and not one that holds labelled words.
pub(super) fn starts(text: &str) -> bool {
    let mut lines = content_lines(text).skip_while(|line| line.text == "{}");
    let mut tree = Tree::default();
    let first = lines.next().filter(|line| crate::trace::literal::starts(line.text));
    let Some(Ok(root)) = first.map(|line| literal::read_all(line, &mut tree)) else { return false };
    let (root, is_alone) = (tree.value(root), lines.next().is_none());
    let holds_words = |(key, value): (Value, Value)| {
        let is_label = |key: &str| label(key.trim_end_matches('s')).or(label(key)).is_some();
        value.shape() == Shape::List
            && (key.text().is_some_and(is_label)
                || is_alone && value.members().any(|member| member.shape() == Shape::List))
    };
    root.entries().next().is_some() && !root.entries().any(holds_words)
}

#[derive(Default)]
pub(super) struct Objects {
    /// The headings of the columns, then other keys, each with whether an object has had it.
    keys: IndexMap<String, bool, FxBuildHasher>,
    width: usize,
    /// The columns that a list such as `"labels": ["Dock"]` makes true or false.
    listed: Vec<usize>,
    /// The long lists of which the spec reads a member.
    lists: IndexSet<String, FxBuildHasher>,
    has_lists: bool,
    tree: Tree,
    text: String,
    cells: Vec<Range<usize>>,
    places: Vec<TextRange>,
}

impl Objects {
    /// The columns are the keys of the first objects, and whatever else the spec reads.
    pub(super) fn open(head: &str, request: Option<&Request>) -> Result<(Self, Columns), Problem> {
        const LINES_EXAMINED: usize = 100;
        let mut objects = Self::default();
        let read = || request.into_iter().flat_map(Request::names);
        objects.lists = read()
            .flat_map(|name| name.match_indices('[').map(|(at, _)| name[..at].into()))
            .collect();
        let lines = || content_lines(head).take(LINES_EXAMINED);
        // A faulty line is reported when it is read as a row.
        lines().for_each(|line| drop(objects.row(line)));
        for name in read() {
            objects.keys.entry(name.clone()).or_default();
        }
        objects.width = objects.keys.len();
        let headings: Vec<_> = objects.keys.keys().cloned().collect();
        let place = crate::data::first_line(head);
        let cells = |column: usize, visit: &mut dyn FnMut(&str) -> bool| {
            let mut reader = Self { width: 1, ..Self::default() };
            reader.keys.insert(headings[column].clone(), false);
            content_lines(head).all(|line| reader.row(line).is_ok_and(|row| visit(row.cell(0))));
        };
        let columns = Columns::new(headings.clone(), place, &|_| place, &cells, request)?;
        objects.listed = columns.propositions.clone();
        Ok((objects, columns))
    }

    /// The columns that no object has had, nor any list could have.
    pub(super) fn absent(&self) -> impl Iterator<Item = (usize, &String)> {
        let is_listed = |column| self.has_lists && self.listed.contains(&column);
        let keys = self.keys.iter().enumerate();
        keys.filter_map(move |(at, (key, is_seen))| {
            (!is_seen && !is_listed(at)).then_some((at, key))
        })
    }

    /// The keys that came too late to be columns.
    pub(super) fn later_keys(&self) -> impl Iterator<Item = &String> {
        self.keys.keys().skip(self.width)
    }

    pub(super) fn row<'r>(&'r mut self, line: Span<'r>) -> Result<Row<'r>, Problem> {
        let mut tree = std::mem::take(&mut self.tree);
        tree.clear();
        let root = literal::read_all(line, &mut tree)?;
        let root = tree.value(root);
        if root.shape() != Shape::Map && line.text != "{}" {
            return Err(root.expected("an object such as `{\"Dock\": true}`"));
        }
        // The first two bytes are the cells of listed propositions.
        self.text.clear();
        self.text.push_str("01");
        self.cells.clear();
        self.cells.resize(self.width, 0..0);
        self.places.clear();
        self.places.resize(self.width, line.range());
        self.take_entries(root, &mut String::new())?;
        self.tree = tree;
        Ok(Row::of_object(line, &self.text, &self.cells, &self.places))
    }

    fn take_entries(&mut self, object: Value, path: &mut String) -> Result<(), Problem> {
        let length = path.len();
        for (key, value) in object.entries() {
            path.extend([if length > 0 { "." } else { "" }, &key.name()]);
            self.take(value, path)?;
            path.truncate(length);
        }
        Ok(())
    }

    fn take(&mut self, value: Value, path: &mut String) -> Result<(), Problem> {
        match value.shape() {
            Shape::Null => self.put(path, "", value.range()),
            Shape::Scalar => self.put(path, value.text().unwrap_or_default(), value.range()),
            Shape::Map => self.take_entries(value, path),
            _ if is_list_heading(path) => {
                self.has_lists = true;
                for &column in &self.listed {
                    let Some((name, _)) = self.keys.get_index(column) else { continue };
                    let is_listed = value.members().any(|member| member.text() == Some(name));
                    if is_listed || self.cells[column].is_empty() {
                        self.cells[column] = if is_listed { 1..2 } else { 0..1 };
                    }
                }
                Ok(())
            }
            _ if value.members().len() > LONGEST_LIST && !self.lists.contains(path) => Ok(()),
            _ => value.members().enumerate().try_for_each(|(index, member)| {
                let length = path.len();
                let _ = write!(path, "[{index}]");
                self.take(member, path)?;
                path.truncate(length);
                Ok(())
            }),
        }
    }

    fn put(&mut self, key: &str, text: &str, place: TextRange) -> Result<(), Problem> {
        let Some((column, _, is_seen)) = self.keys.get_full_mut(key) else {
            if self.keys.len() < MOST_KEYS {
                self.keys.insert(key.into(), true);
            }
            return Ok(());
        };
        *is_seen = true;
        let Some(cell) = self.cells.get_mut(column) else { return Ok(()) };
        if cell.start >= 2 {
            return Err(Problem::invalid(place, format!("this object has {} twice", cite(key))));
        }
        *cell = self.text.len()..self.text.len() + text.len();
        self.text.push_str(text);
        self.places[column] = place;
        Ok(())
    }
}
