//! A table in either of its spellings, CSV and JSON Lines, read from text that may come in pieces.

use super::Table;
use super::cells::{heading, truth};
use super::columns::Columns;
use super::layout::Layout;
use super::objects::{self, Objects};
use super::rows::{Row, Rows};
use crate::data::{Span, content_lines, with_plain_spaces};
use crate::problem::Problem;
use crate::trace::collector::{Cause, Collector};
use crate::trace::{Request, literal, words};

pub(in crate::trace) struct Log {
    spelling: Spelling,
    pub(in crate::trace) table: Table,
}

enum Spelling {
    Delimited(Rows),
    Objects(Box<Objects>),
}

/// A log, and the text below its header.
type Opened<'a> = Result<(Log, Span<'a>), Problem>;

impl Log {
    /// `None` if the first lines of the file, `head`, are of another form.
    pub(in crate::trace) fn open<'a>(
        head: &'a str,
        request: Option<&Request>,
    ) -> Option<Opened<'a>> {
        if objects::starts(head) {
            return Some(Objects::open(head, request).map(|(objects, columns)| {
                let spelling = Spelling::Objects(Box::new(objects));
                (Self { spelling, table: Table::new(columns) }, Span::whole(head))
            }));
        }
        let first = content_lines(head).next()?;
        if literal::starts(&head[first.start..]) || words::starts(first) {
            return None;
        }
        let layout = Layout::find(head, request)?;
        let (mut splitter, mut body) = layout.header(head);
        let header = splitter.next(&mut body, false)?;
        let body = layout.body(head, body);
        let cells = |column: usize, visit: &mut dyn FnMut(&str) -> bool| {
            let (mut rows, mut rest) = (layout.rows(), body);
            while rows.next(&mut rest, false).is_some_and(|row| visit(row.cell(column))) {}
        };
        let headings = (0..header.len())
            .map(|at| with_plain_spaces(heading(header.cell(at))).into())
            .collect();
        let columns =
            Columns::new(headings, header.line.range(), &|at| header.place(at), &cells, request);
        let spelling = Spelling::Delimited(layout.rows());
        Some(columns.map(|columns| (Self { spelling, table: Table::new(columns) }, body)))
    }

    /// Reads whole lines. If `has_more`, it returns those of a row whose quote is still open.
    pub(in crate::trace) fn read<'a>(
        &mut self,
        mut text: Span<'a>,
        has_more: bool,
        found: &mut Collector,
    ) -> Span<'a> {
        match &mut self.spelling {
            Spelling::Delimited(rows) => {
                while let Some(row) = rows.next(&mut text, has_more) {
                    let result = self.table.add(&row, found);
                    found.report(result);
                    if found.is_hopeless() {
                        break;
                    }
                }
            }
            Spelling::Objects(objects) => {
                for line in content_lines(text.text) {
                    let line = Span { start: text.start + line.start, ..line };
                    match objects.row(line) {
                        Ok(row) => {
                            let result = self.table.add(&row, found);
                            found.report(result);
                        }
                        Err(problem) => {
                            found.report(Err(problem));
                            self.table.skip_row();
                        }
                    }
                    if found.is_hopeless() {
                        break;
                    }
                }
                text = text.split_at(text.text.len()).1;
            }
        }
        text
    }

    /// Each column that could be read, with whether `body` has other values in it than truths.
    pub(in crate::trace) fn survey(mut self, mut body: Span) -> Vec<(String, bool)> {
        let Columns { propositions, headings, .. } = &self.table.columns;
        let mut columns: Vec<_> =
            propositions.iter().map(|&at| (headings[at].clone(), false)).collect();
        let mut look = |row: Row| {
            for (&at, (_, has_values)) in propositions.iter().zip(&mut columns) {
                *has_values |= !row.cell(at).is_empty() && truth(row.cell(at)).is_none();
            }
        };
        match &mut self.spelling {
            Spelling::Delimited(rows) => {
                while let Some(row) = rows.next(&mut body, false) {
                    look(row);
                }
            }
            Spelling::Objects(objects) => {
                content_lines(body.text)
                    .for_each(|line| objects.row(line).into_iter().for_each(&mut look));
            }
        }
        columns
    }

    pub(in crate::trace) fn finish(self, found: &mut Collector) {
        self.table.finish(found);
        let Spelling::Objects(objects) = self.spelling else { return };
        let Some(mut columns) = found.recording.traces.columns.take() else { return };
        // That a column is missing is one error, which the caller words.
        for (column, key) in objects.absent() {
            found.forgive(Cause::Column(column));
            columns.propositions.retain(|name| name != key);
        }
        columns.propositions.extend(objects.later_keys().cloned());
        found.recording.traces.columns = Some(columns);
    }
}
