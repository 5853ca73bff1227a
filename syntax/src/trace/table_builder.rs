//! Tables that are values and not text, such as a DataFrame or a recording of messages.
//!
//! The place of a problem in one is the empty range at the number of its row, from 1. At 0 it is
//! about the whole table.

use std::fmt;
use std::panic::RefUnwindSafe;

use rowan::TextRange;

use super::collector::Collector;
use super::table::{Builder, ColumnRoles, Header, Row};
use super::{Cell, Recording, Request};
use crate::data::range;
use crate::problem::Problem;

/// A log that is no text. It feeds a [`TableBuilder`] anew for each spec.
pub trait Table: fmt::Debug + Send + Sync + RefUnwindSafe {
    /// The words as `request` sees them.
    fn read(&self, request: &Request) -> Recording;
}

/// Takes rows one at a time, and keeps only the changes of the columns that a spec reads.
pub struct TableBuilder<'r> {
    /// `None` if the headings are at fault.
    builder: Option<Builder>,
    found: Collector<'r>,
    rows: u32,
}

struct TypedRow<'a, F: Fn(usize) -> Cell<'a>> {
    cell: F,
    place: TextRange,
}

impl<'a, F: Fn(usize) -> Cell<'a>> Row for TypedRow<'a, F> {
    #[inline]
    fn cell(&self, column: usize) -> Cell<'_> {
        (self.cell)(column)
    }

    fn range(&self) -> TextRange {
        self.place
    }
}

#[inline]
fn without_empty_text(cell: Cell) -> Cell {
    if let Cell::Text(text) = cell { Cell::of_text(text) } else { cell }
}

impl<'r> TableBuilder<'r> {
    /// `head(row, column)` shows the first rows, and gives `None` past them. It is asked only
    /// where the headings leave open which column is the time.
    pub fn new<'a>(
        headings: Vec<String>,
        head: &dyn Fn(usize, usize) -> Option<Cell<'a>>,
        request: &'r Request,
    ) -> Self {
        let mut found = Collector::new(Some(request));
        let head = |row, column| head(row, column).map(without_empty_text);
        let columns =
            ColumnRoles::new(Header::new(headings, TextRange::default()), &head, Some(request));
        let builder = columns.map(Builder::new).map_err(|problem| found.report(Err(problem))).ok();
        Self { builder, found, rows: 0 }
    }

    /// Whether this column is looked at. The others may be left empty.
    pub fn needs(&self, column: usize) -> bool {
        self.builder.as_ref().is_some_and(|builder| builder.needs(column))
    }

    /// Whether this column is a proposition or a signal of the spec.
    pub fn reads(&self, column: usize) -> bool {
        self.builder.as_ref().is_some_and(|builder| builder.reads(column))
    }

    /// Whether the rows have times and are sampled, so that an empty cell keeps the last value.
    pub fn is_sampled(&self) -> bool {
        self.builder.as_ref().is_some_and(Builder::is_sampled)
    }

    /// Takes a row, of which `cell` gives any column. Returns whether more could tell anything new.
    pub fn push<'a>(&mut self, cell: impl Fn(usize) -> Cell<'a>) -> bool {
        self.push_message(|column| without_empty_text(cell(column)))
    }

    /// The same, but an empty text is a value, since it was sent as one.
    pub(super) fn push_message<'a>(&mut self, cell: impl Fn(usize) -> Cell<'a>) -> bool {
        self.rows = self.rows.saturating_add(1);
        let row = TypedRow { cell, place: self.place() };
        let Some(builder) = self.builder.as_mut().filter(|_| !self.found.should_stop()) else {
            return false;
        };
        builder.add(&row, &mut self.found);
        true
    }

    /// Adds a warning at the latest row.
    pub fn warn(&mut self, message: impl Into<String>) {
        self.found.warn(Problem::warning(self.place(), message));
    }

    /// Adds an error at the latest row.
    pub fn refuse(&mut self, message: impl Into<String>) {
        self.found.report(Err(Problem::invalid(self.place(), message)));
    }

    /// After the last row.
    pub fn finish(mut self) -> Recording {
        self.builder.into_iter().for_each(|builder| builder.finish(&mut self.found));
        self.found.finish(0)
    }

    fn place(&self) -> TextRange {
        range(self.rows as usize, self.rows as usize)
    }
}

/// Reads a table of whole columns. `cell(row, column)` is asked only for columns that matter.
pub fn read_columns<'a>(
    headings: Vec<String>,
    rows: usize,
    cell: impl Fn(usize, usize) -> Cell<'a>,
    request: &Request,
) -> Recording {
    let head = |row, column| (row < rows).then(|| cell(row, column));
    let mut builder = TableBuilder::new(headings, &head, request);
    (0..rows).all(|row| builder.push(|column| cell(row, column)));
    builder.finish()
}

impl Recording {
    /// That of a [`Table`] that cannot be read at all.
    pub fn refused(message: impl Into<String>) -> Self {
        Problem::invalid(TextRange::default(), message).into()
    }
}

impl From<Problem> for Recording {
    fn from(error: Problem) -> Self {
        let mut recording = Self::default();
        recording.traces.errors.push(error);
        recording
    }
}
