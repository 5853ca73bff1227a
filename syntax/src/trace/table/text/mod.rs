//! A table as text, which may come in pieces.
//!
//! For CSV, `layout` finds the header, `rows` splits the text, and `csv` checks the shape of each
//! row. `objects` reads JSON.

mod csv;
mod layout;
mod objects;
mod rows;

use csv::Csv;
use layout::Layout;
pub(in crate::trace) use layout::is_data_row;
use objects::Objects;

use super::{Builder, ColumnRoles, HEAD_ROWS, Header, Row};
use crate::data::{Span, content_lines};
use crate::problem::Problem;
use crate::trace::collector::Collector;
use crate::trace::{Cell, Request, literal, words};

pub(in crate::trace) struct Log {
    format: Format,
    pub(in crate::trace) builder: Builder,
}

enum Format {
    Csv(Box<Csv>),
    Json(Box<Objects>),
}

/// Whether more text may follow a piece.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::trace) enum Input {
    Continues,
    Ended,
}

impl Log {
    /// A log, and the text below its header. `None` if the first lines of the file, `head`, are of
    /// another form.
    pub(in crate::trace) fn open<'a>(
        head: &'a str,
        request: Option<&Request>,
    ) -> Option<Result<(Self, Span<'a>), Problem>> {
        let first = content_lines(head).next()?;
        let (mut format, header, rows, body) = if objects::starts(head) {
            let (objects, header, rows) = Objects::open(head, request);
            (Format::Json(objects.into()), header, rows, Span::whole(head))
        } else if literal::starts(&head[first.start..]) || words::starts(first) {
            return None;
        } else {
            let (csv, header, rows, body) = Csv::open(head, Layout::find(head, request)?, request)?;
            (Format::Csv(csv.into()), header, rows, body)
        };
        Some(rows.columns(header, request).map(|columns| {
            match &mut format {
                Format::Csv(csv) => csv.expect(&columns),
                Format::Json(objects) => objects.expect(&columns),
            }
            (Self { format, builder: Builder::new(columns) }, body)
        }))
    }

    /// Reads whole lines. If the input continues, it returns those of a row that is not complete.
    pub(in crate::trace) fn read<'a>(
        &mut self,
        text: Span<'a>,
        input: Input,
        found: &mut Collector,
    ) -> Span<'a> {
        match &mut self.format {
            Format::Csv(csv) => csv.read(text, input, &mut self.builder, found),
            Format::Json(objects) => objects.read(text, input, &mut self.builder, found),
        }
    }

    pub(in crate::trace) fn finish(self, found: &mut Collector) {
        match self.format {
            Format::Csv(_) => self.builder.finish(found),
            Format::Json(objects) => objects.finish(self.builder, found),
        }
    }
}

/// The first rows of a table, which show what its columns are.
#[derive(Default)]
struct FirstRows(Vec<Vec<String>>);

impl FirstRows {
    const MOST_CELLS: usize = 50_000;

    /// Returns whether it has room for another.
    fn add(&mut self, row: &impl Row, width: usize) -> bool {
        self.0.push((0..width).map(|column| row.cell(column).text().into()).collect());
        self.0.len() < (Self::MOST_CELLS / width.max(1)).clamp(3, HEAD_ROWS)
    }

    fn columns(&self, header: Header, request: Option<&Request>) -> Result<ColumnRoles, Problem> {
        let cell = |row: usize, column: usize| Some(Cell::of_text(&self.0.get(row)?[column]));
        ColumnRoles::new(header, &cell, request)
    }
}
