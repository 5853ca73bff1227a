//! The rows of a CSV file, less those that only repeat its header, and what is amiss with their shape.

use rustc_hash::FxHashSet;

use super::layout::Layout;
use super::rows::{CsvRow, RowSplitter};
use super::{FirstRows, Input};
use crate::data::{Span, lines, with_plain_spaces};
use crate::problem::Problem;
use crate::time_unit::TimeUnit;
use crate::trace::Request;
use crate::trace::collector::{Cause, Collector};
use crate::trace::table::cell_text::{heading, is_no_number, is_value_or_time};
use crate::trace::table::columns::is_remark_heading;
use crate::trace::table::{Builder, ColumnRoles, Header, Row};

pub(super) struct Csv {
    rows: RowSplitter,
    shape: RowShape,
}

/// What a row is expected to look like.
#[derive(Default)]
struct RowShape {
    headings: FxHashSet<String>,
    /// How many cells a row has before any notes.
    needed: usize,
    /// The columns of the time and of what the spec reads.
    used: Vec<usize>,
    /// The most cells of a row so far.
    widest: usize,
}

impl Csv {
    /// With the header, the first rows, and the text of all rows.
    pub(super) fn open<'a>(
        text: &'a str,
        layout: Layout<'a>,
        request: Option<&Request>,
    ) -> Option<(Self, Header, FirstRows, Span<'a>)> {
        let (mut splitter, mut rest) = layout.header(text);
        let row = splitter.next(&mut rest, Input::Ended)?;
        let (width, is_numbered) = (row.len(), layout.is_headerless());
        let name = |at| match is_numbered {
            true => format!("column {}", at + 1),
            false => with_plain_spaces(heading(row.text(at))).into(),
        };
        let mut header = Header::new((0..width).map(name).collect(), row.range());
        (header.places, header.is_numbered) = (row.places(), is_numbered);
        let mut body = layout.body(text, rest);
        let (mut rows, mut rest, mut first) = (layout.rows(), body, FirstRows::default());
        let mut second = None;
        while let Some(row) = rows.next(&mut rest, Input::Ended) {
            second.get_or_insert(rest);
            if !repeats(&row, &header.headings) && !first.add(&row, width) {
                break;
            }
        }
        if let Some(second) = second.filter(|_| has_units(&header, &first.0, request)) {
            (header.units, body) = (first.0.remove(0), second);
            first.0.retain(|row| *row != header.units);
        }
        Some((Self { rows: layout.rows(), shape: RowShape::default() }, header, first, body))
    }

    pub(super) fn expect(&mut self, columns: &ColumnRoles) {
        let headings = &columns.header.headings;
        let last = headings.iter().rposition(|it| !it.is_empty() && !is_remark_heading(it));
        self.shape = RowShape {
            headings: headings.iter().filter(|it| !it.is_empty()).cloned().collect(),
            needed: last.map_or(0, |at| at + 1),
            used: columns.time.iter().map(|it| it.column).chain(columns.sources()).collect(),
            widest: 0,
        };
    }

    pub(super) fn read<'a>(
        &mut self,
        mut text: Span<'a>,
        input: Input,
        builder: &mut Builder,
        found: &mut Collector,
    ) -> Span<'a> {
        while !found.should_stop()
            && let Some(row) = self.rows.next(&mut text, input)
        {
            let header = &builder.columns.header;
            let is_all_text = !self.shape.has_value(&row);
            if is_all_text && (repeats(&row, &header.headings) || repeats(&row, &header.units)) {
                continue;
            }
            if is_all_text && self.shape.is_other_header(&row, header) {
                let message = "the header changes here; give each table a file of its own";
                // The rows below would only bring errors that follow from this one.
                found.error(Cause::Header, || Problem::invalid(row.range(), message));
                found.give_up();
                break;
            }
            check_quotes(&row, header.headings.len(), found);
            if !self.shape.check_length(&row, header.headings.len(), found) {
                builder.skip_row();
                continue;
            }
            let is_untimed = builder.columns.time.is_none();
            if let Some(empty) =
                row.empty_row_above.filter(|_| is_untimed && builder.continues_run(&row))
            {
                let message = "this row has only empty cells and is skipped, so the rows below it \
                    come one step earlier; if it is a step, add a `step` column";
                found.warn_once(Cause::EmptyRow, || Problem::warning(empty, message));
            }
            builder.add(&row, found);
        }
        text
    }
}

impl RowShape {
    /// Whether a number shows at a glance that this is no header. Headings may be numbers too.
    #[inline]
    fn has_value(&self, row: &CsvRow) -> bool {
        let is_value = |&at: &usize| row.text(at).starts_with(|c: char| c.is_ascii_digit());
        self.used.first().is_some_and(is_value)
    }

    fn is_other_header(&self, row: &CsvRow, header: &Header) -> bool {
        let cells = || (0..row.len()).map(|at| row.text(at));
        let is_own = |&at: &usize| !row.text(at).is_empty() && row.text(at) == header.headings[at];
        !cells().any(is_value_or_time)
            && (row.len() > 1 && self.used.iter().any(is_own)
                || cells().filter(|&it| self.headings.contains(it)).collect::<FxHashSet<_>>().len()
                    > 1)
    }

    /// Returns whether the row can be read.
    #[inline]
    fn check_length(&mut self, row: &CsvRow, width: usize, found: &mut Collector) -> bool {
        if let Some(extra) = (width..row.len()).find(|&column| !row.text(column).is_empty()) {
            let message = format!("this row has more cells than the header's {width}");
            found.error(Cause::RowLength, || Problem::invalid(row.place(extra), message));
            return false;
        }
        self.widest = self.widest.max(row.len());
        if row.len() >= self.needed {
            return true;
        }
        let message = || format!("this row has fewer cells than the header's {width}");
        // Between spaces an empty cell cannot be seen, and the later ones would shift.
        if row.delimiter == b' ' {
            found.error(Cause::RowLength, || Problem::invalid(row.range(), message()));
            return false;
        }
        // Some programs leave out the last columns in every row.
        if row.len() < self.widest || self.used.iter().any(|&at| at + 1 >= row.len()) {
            let message = || message() + ", so it may have been cut short";
            found.warn_once(Cause::RowLength, || Problem::warning(row.range(), message()));
        }
        true
    }
}

/// Whether the row has just these cells, as where a logger was started again.
fn repeats(row: &CsvRow, cells: &[String]) -> bool {
    let is_same = |(at, cell): (usize, &String)| heading(row.text(at)) == cell;
    cells.iter().any(|cell| !is_value_or_time(cell))
        && cells.iter().enumerate().all(is_same)
        && (cells.len()..row.len()).all(|at| row.text(at).is_empty())
}

/// Whether the first row has units, such as `ms` and `m/s`, where the others have numbers.
fn has_units(header: &Header, rows: &[Vec<String>], request: Option<&Request>) -> bool {
    let Some(first) = rows.first().filter(|_| !header.is_numbered) else { return false };
    let is_time = |name: &str| request.unwrap_or(&Request::default()).is_time_heading(name);
    // A stream may not have a second row yet.
    let has_numbers = |&at: &usize| match (rows.get(1), &*header.headings[at]) {
        (Some(second), _) => is_value_or_time(&second[at]),
        (None, name) => {
            is_time(name)
                || request.is_some_and(|it| it.name_for(name).is_some() && !it.expects(name, "?"))
        }
    };
    let above_numbers = (0..first.len()).filter(has_numbers).map(|at| (at, &*first[at]));
    let units: Vec<_> =
        above_numbers.filter(|it| !it.1.is_empty() && !is_no_number(it.1)).collect();
    let is_unit = |unit: &str| {
        let is_short = unit.chars().count() <= 3 && units.len() > 1;
        is_short || TimeUnit::named(unit).is_some() || unit.contains(['/', '%', '°', '^', '(', '['])
    };
    // `T` and `F` are units too, and `1` is that of a ratio.
    let is_clock = |&(at, unit): &(usize, &str)| {
        is_time(&header.headings[at]) && TimeUnit::named(unit).is_some()
    };
    units.iter().any(is_clock)
        || !first.iter().any(|cell| is_value_or_time(cell))
            && units.iter().any(|(_, unit)| is_unit(unit) && !unit.starts_with('#'))
}

/// A quote that was not meant to open a cell takes in all rows up to the next one.
#[inline]
fn check_quotes(row: &CsvRow, width: usize, found: &mut Collector) {
    let is_stray = |&at: &usize| {
        let cell = row.text(at);
        let Some(next) = lines(cell).nth(1) else { return false };
        let starts_alike = match is_value_or_time(row.text(0)) {
            true => next.text.split(char::from(row.delimiter)).next().is_some_and(is_value_or_time),
            false => width > 1,
        };
        row.is_badly_quoted
            || starts_alike && cell.matches(char::from(row.delimiter)).count() + 1 >= width
    };
    let Some(column) = (0..row.len()).take_while(|_| row.has_quotes).find(is_stray) else { return };
    found.warn_once(Cause::Quote, || {
        let count = lines(row.text(column)).count() - 1;
        let message = format!(
            "a quote on this line takes the next {} into one cell; if that is a mistake, close or remove the quote",
            if count == 1 { "line".into() } else { format!("{count} lines") }
        );
        Problem::warning(row.first_line(), message)
    });
}
