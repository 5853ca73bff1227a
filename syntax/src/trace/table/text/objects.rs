//! JSON with an object for each row, on a line of its own or in one array. Keys are headings, and
//! nested ones are joined as in `pose.x` and `ranges[0]`.

use std::fmt::Write;
use std::ops::Range;

use indexmap::{IndexMap, IndexSet};
use rowan::TextRange;
use rustc_hash::FxBuildHasher;

use super::{FirstRows, Input};
use crate::data::{Shape, Span, Tree, Value, content_lines, first_line, is_blank, literal};
use crate::problem::{Problem, cite};
use crate::trace::collector::{Cause, Collector};
use crate::trace::table::{Builder, ColumnRoles, Header, Row, is_list_heading};
use crate::trace::{Cell, Column, Request};

/// Later keys serve only for advice, and a stream may bring new ones for ever.
const MOST_KEYS: usize = 10_000;
/// A list this long is an image or a scan, whose members nobody reads by name without saying so.
const LONGEST_LIST: usize = 16;

/// Whether the first line with a key is a whole object, and not one that holds labelled words.
pub(super) fn starts(text: &str) -> bool {
    if is_array(text) {
        return true;
    }
    let mut lines = content_lines(text).skip_while(|line| line.text == "{}");
    let mut tree = Tree::default();
    let first = lines.next().filter(|line| crate::trace::literal::starts(line.text));
    let Some(Ok(root)) = first.map(|line| literal::read_all(line, &mut tree)) else { return false };
    let (root, is_alone) = (tree.value(root), lines.next().is_none());
    let holds_words = |(key, value): (Value, Value)| {
        value.shape() == Shape::List
            && (crate::trace::literal::label_of(key).is_some()
                || is_alone && value.members().any(|member| member.shape() == Shape::List))
    };
    root.entries().next().is_some() && !root.entries().any(holds_words)
}

/// `None` if nothing else is left.
fn skip_blanks_and_comments(mut text: Span) -> Option<Span> {
    loop {
        text = text.trim_start();
        if !text.at_comment() {
            return Some(text).filter(|it| !it.text.is_empty());
        }
        text = text.split_where(|c| matches!(c, '\n' | '\r')).1;
    }
}

/// `[`, and then `{` and a key.
fn is_array(text: &str) -> bool {
    let rest = text[usize::from(first_line(text).start())..].strip_prefix('[');
    let rest = rest.map(|rest| rest.trim_start_matches(is_blank));
    rest.is_some_and(|rest| rest.starts_with('{') && crate::trace::literal::starts(rest))
}

#[derive(Default)]
pub(super) struct Objects {
    is_array: bool,
    /// The array's `[` has been passed, and its `]` has not.
    is_open: bool,
    /// The headings of the columns, then other keys, each with whether an object has had it.
    keys: IndexMap<String, bool, FxBuildHasher>,
    width: usize,
    /// The propositions that a list such as `"labels": ["Dock"]` makes true or false, by column.
    listed: Vec<usize>,
    /// The long lists of which the spec reads a member.
    lists: IndexSet<String, FxBuildHasher>,
    has_lists: bool,
    text: String,
    cells: Vec<Range<usize>>,
    places: Vec<TextRange>,
}

/// The values of an object, as if they stood below its keys.
struct ObjectRow<'r> {
    objects: &'r Objects,
    range: TextRange,
}

impl Row for ObjectRow<'_> {
    #[inline]
    fn cell(&self, column: usize) -> Cell<'_> {
        let Objects { text, cells, .. } = self.objects;
        Cell::of_text(
            cells.get(column).map_or("", |cell| text[cell.clone()].trim_matches(is_blank)),
        )
    }

    fn range(&self) -> TextRange {
        self.range
    }

    fn place(&self, column: usize) -> TextRange {
        self.objects.places.get(column).copied().unwrap_or(self.range)
    }
}

impl Objects {
    /// The columns are the keys of the first objects, and whatever else the spec reads.
    pub(super) fn open(head: &str, request: Option<&Request>) -> (Self, Header, FirstRows) {
        const OBJECTS_EXAMINED: usize = 100;
        let mut objects = Self { is_array: is_array(head), ..Self::default() };
        objects.lists = (request.into_iter().flat_map(Request::headings))
            .flat_map(|name| name.match_indices('[').map(|(at, _)| name[..at].into()))
            .collect();
        // A faulty object is reported when it is read as a row.
        let mut left =
            if request.is_some_and(Request::describes) { usize::MAX } else { OBJECTS_EXAMINED };
        objects.visit(Span::whole(head), Input::Ended, |_| {
            left -= 1;
            left > 0
        });
        let is_place = |it: &Request, key| it.name_for(key).is_some_and(|name| it.is_place(name));
        let has_places = |it: &&Request| objects.keys.keys().any(|key| is_place(it, key));
        let locating = request.filter(|_| !objects.has_lists).filter(has_places);
        let is_key = |name: &&String| {
            locating.is_none_or(|it| !it.is_label(name) || it.declared(name).is_some())
        };
        for name in request.into_iter().flat_map(Request::names).filter(is_key) {
            let declared = request.and_then(|it| it.declared(name)).and_then(Column::heading);
            let key = declared.filter(|_| !objects.keys.contains_key(name)).unwrap_or(name);
            objects.keys.entry(key.into()).or_default();
        }
        let (width, mut rows) = (objects.keys.len(), FirstRows::default());
        objects.width = width;
        objects.visit(Span::whole(head), Input::Ended, |row| {
            row.is_ok_and(|row| rows.add(&row, width))
        });
        objects.is_open = false;
        let header = Header::new(objects.keys.keys().cloned().collect(), first_line(head));
        (objects, header, rows)
    }

    pub(super) fn expect(&mut self, columns: &ColumnRoles) {
        let propositions = columns.propositions.iter().map(|it| it.1);
        self.listed = propositions.filter(|&at| at < self.width).collect();
    }

    pub(super) fn read<'a>(
        &mut self,
        text: Span<'a>,
        input: Input,
        builder: &mut Builder,
        found: &mut Collector,
    ) -> Span<'a> {
        let rest = self.visit(text, input, |row| {
            match row {
                Ok(row) => builder.add(&row, found),
                Err(problem) => {
                    found.report(Err(problem));
                    builder.skip_row();
                }
            }
            !found.should_stop()
        });
        if input == Input::Ended && self.is_open {
            let message = "the array has no closing `]`, so the log may have been cut short";
            found.warn_once(Cause::RowLength, || Problem::warning(rest.range(), message));
        }
        rest
    }

    pub(super) fn finish(self, builder: Builder, found: &mut Collector) {
        let is_absent = |at: usize| !(self.keys[at] || self.has_lists && self.listed.contains(&at));
        let read = builder.columns.read().zip(builder.columns.read_names().cloned());
        let absent: Vec<_> = read.filter(|&(at, _)| at < self.width && is_absent(at)).collect();
        builder.finish(found);
        let Some(mut columns) = found.recording.traces.columns.take() else { return };
        // That a column is missing is one error, which the caller words.
        for (column, name) in absent {
            found.drop_problems(Cause::Column(column));
            let key = self.keys.get_index(column).map(|it| it.0);
            columns.propositions.retain(|other| *other != name && Some(other) != key);
        }
        // Keys that came too late to be columns may still be what was meant.
        columns.propositions.extend(self.keys.into_keys().skip(self.width));
        found.recording.traces.columns = Some(columns);
    }

    /// Shows `visit` each object for as long as it returns true. Returns what has to wait for more.
    fn visit<'a>(
        &mut self,
        mut text: Span<'a>,
        input: Input,
        mut visit: impl FnMut(Result<ObjectRow, Problem>) -> bool,
    ) -> Span<'a> {
        let (mut tree, end) = (Tree::default(), text.split_at(text.text.len()).1);
        if !self.is_array {
            content_lines(text.text).all(|line| {
                let line = Span { start: text.start + line.start, ..line };
                tree.clear();
                let root = literal::read_all(line, &mut tree);
                visit(root.and_then(|root| self.row(tree.value(root), line)))
            });
            return end;
        }
        while let Some(line) = skip_blanks_and_comments(text) {
            text = line;
            if text.text.starts_with(['[', ',', ']']) {
                self.is_open = !text.text.starts_with(']');
                text = text.split_at(1).1;
                continue;
            }
            tree.clear();
            let (root, rest) = match literal::read(text, &mut tree) {
                Ok(read) => read,
                // An object that is cut off cannot be told from a faulty one yet.
                Err(_) if input == Input::Continues => return text,
                Err(problem) => {
                    visit(Err(problem));
                    break;
                }
            };
            if !visit(self.row(tree.value(root), text.split_at(rest.start - text.start).0)) {
                break;
            }
            text = rest;
        }
        end
    }

    fn row(&mut self, root: Value, line: Span) -> Result<ObjectRow<'_>, Problem> {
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
        Ok(ObjectRow { objects: self, range: line.range() })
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
