//! A DataFrame as a table of the library. Columns are fetched from Python a piece at a time, and
//! only those that the library asks for.

use std::cell::OnceCell;
use std::fmt;
use std::ops::Range;
use std::panic::AssertUnwindSafe;
use std::sync::{Arc, Weak};

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use twtl_lsp::project::{Reading, Source};
use twtl_lsp::syntax::trace::{self, Cell, Column, Recording, Request, TableBuilder};
use twtl_lsp::syntax::word::Value;
use twtl_lsp::syntax::{Problem, ProblemKind};

use crate::readings::reading;

const PIECE_ROWS: usize = 1 << 17;
/// The library looks no further for a clock under an unknown heading.
const HEAD_ROWS: usize = 1_000;

/// A log of values.
#[pyclass(frozen, module = "twtl._native")]
pub(crate) struct Table {
    pub(crate) source: Arc<Source>,
    /// Answers keep the source, but must not keep the DataFrame behind it.
    _columns: Option<Arc<Py<PyAny>>>,
}

/// What a missing value means in a sampled table.
#[derive(Clone, Copy, PartialEq)]
enum Nan {
    /// As [`Nan::Hold`], with a warning.
    Unstated,
    Hold,
    Missing,
}

struct Frame {
    /// A `twtl._frames.Columns`.
    columns: AssertUnwindSafe<Weak<Py<PyAny>>>,
    headings: Vec<String>,
    rows: usize,
    /// An index of times, which is the clock unless the user names another.
    clock: Option<usize>,
    nan: Nan,
    /// The warning if it has no clock.
    if_unsampled: Option<String>,
}

/// Some rows of one column.
#[derive(Default)]
struct Piece {
    cells: Vec<Stored>,
    texts: Vec<String>,
}

#[derive(Clone, Copy)]
enum Stored {
    Plain(Cell<'static>),
    /// An index into [`Piece::texts`].
    Text(usize),
}

impl Table {
    pub(crate) fn of(source: Arc<Source>) -> Self {
        Self { source, _columns: None }
    }
}

#[pymethods]
impl Table {
    #[new]
    fn new(
        columns: Bound<PyAny>,
        nan: Option<&str>,
        if_unsampled: Option<String>,
    ) -> PyResult<Self> {
        let nan = match nan {
            None => Nan::Unstated,
            Some("hold") => Nan::Hold,
            Some("missing") => Nan::Missing,
            Some(_) => return Err(PyValueError::new_err("`nan` is \"hold\" or \"missing\"")),
        };
        let kept = Arc::new(columns.clone().unbind());
        let frame = Frame {
            columns: AssertUnwindSafe(Arc::downgrade(&kept)),
            headings: columns.getattr("headings")?.extract()?,
            rows: columns.getattr("rows")?.extract()?,
            clock: columns.getattr("clock")?.extract()?,
            nan,
            if_unsampled,
        };
        Ok(Self { source: Source::of_table("<DataFrame>", frame), _columns: Some(kept) })
    }
}

fn decoded<const N: usize>(bytes: &[u8], cell: impl Fn([u8; N]) -> Stored) -> Vec<Stored> {
    bytes.as_chunks().0.iter().map(|&item| cell(item)).collect()
}

impl Piece {
    /// From what `Columns.piece` returns.
    fn of(given: &Bound<PyAny>) -> PyResult<Self> {
        let (kind, bytes, values): (String, Bound<PyAny>, Vec<Bound<PyAny>>) = given.extract()?;
        let (bytes, mut piece): (&[u8], _) = (bytes.extract()?, Self::default());
        let values = values.iter().map(|value| piece.store(value)).collect::<PyResult<Vec<_>>>()?;
        let time = |cell: fn(i64) -> Cell<'static>| {
            decoded(bytes, |it| match i64::from_ne_bytes(it) {
                i64::MIN => Stored::Plain(Cell::Empty),
                nanoseconds => Stored::Plain(cell(nanoseconds)),
            })
        };
        piece.cells = match &*kind {
            "bool" => decoded(bytes, |[it]| Stored::Plain(Cell::Bool(it != 0))),
            "int64" => decoded(bytes, |it| Stored::Plain(Cell::Integer(i64::from_ne_bytes(it)))),
            "float64" => decoded(bytes, |it| Stored::of(Cell::Number(f64::from_ne_bytes(it)))),
            "float32" => decoded(bytes, |it| Stored::of(Cell::of_f32(f32::from_ne_bytes(it)))),
            "date" => time(Cell::Date),
            "duration" => time(Cell::Duration),
            _ => decoded(bytes, |it| {
                let code = usize::try_from(i64::from_ne_bytes(it)).ok();
                code.and_then(|it| values.get(it).copied()).unwrap_or(Stored::Plain(Cell::Empty))
            }),
        };
        Ok(piece)
    }

    fn store(&mut self, value: &Bound<PyAny>) -> PyResult<Stored> {
        Ok(Stored::of(match reading(value)? {
            Reading::Truth(truth) => Cell::Bool(truth),
            // A time in nanoseconds has more digits than a float.
            Reading::Value(Value::Number(it)) => {
                value.extract().map_or(Cell::Number(it), Cell::Integer)
            }
            Reading::Missing => Cell::Empty,
            _ => {
                self.texts.push(value.str()?.to_string_lossy().into());
                return Ok(Stored::Text(self.texts.len() - 1));
            }
        }))
    }

    #[inline]
    fn cell(&self, row: usize) -> Option<Cell<'_>> {
        Some(match *self.cells.get(row)? {
            Stored::Plain(cell) => cell,
            Stored::Text(index) => Cell::Text(&self.texts[index]),
        })
    }
}

impl Stored {
    /// pandas has NaN for an empty cell.
    fn of(cell: Cell<'static>) -> Self {
        Self::Plain(if matches!(cell, Cell::Number(it) if it.is_nan()) {
            Cell::Empty
        } else {
            cell
        })
    }

    fn is_empty(&self) -> bool {
        matches!(self, Self::Plain(Cell::Empty))
    }
}

impl Frame {
    fn fetch(&self, column: usize, rows: Range<usize>) -> Result<Piece, String> {
        let fetched = Python::try_attach(|py| {
            let columns = self.columns.upgrade()?;
            let given = columns.bind(py).call_method1("piece", (column, rows.start, rows.end));
            Some(given.and_then(|it| Piece::of(&it)).map_err(|cause| cause.to_string()))
        });
        let fetched = fetched.flatten().unwrap_or_else(|| Err("the call has ended".into()));
        fetched.map_err(|cause| format!("`{}` cannot be read: {cause}", self.headings[column]))
    }

    fn builder<'r>(&self, request: &'r Request) -> TableBuilder<'r> {
        let heads: Vec<_> = self.headings.iter().map(|_| OnceCell::new()).collect();
        // A column that cannot be fetched is no clock, and is an error only if it is needed.
        let first_rows = |column| self.fetch(column, 0..HEAD_ROWS).unwrap_or_default();
        let head = |row, column: usize| heads[column].get_or_init(|| first_rows(column)).cell(row);
        TableBuilder::new(self.headings.clone(), &head, request)
    }

    fn try_read(&self, request: &Request) -> Result<Recording, String> {
        let mut builder = self.builder(request);
        let columns = 0..self.headings.len();
        let is_held = |&column: &usize| builder.is_sampled() && builder.reads(column);
        // Those whose missing values need attention, each with whether it has had a value.
        let mut held: Vec<_> = columns.clone().filter(is_held).map(|it| (it, false)).collect();
        let mut warnings = Vec::new();
        for start in (0..self.rows).step_by(PIECE_ROWS) {
            let rows = start..self.rows.min(start + PIECE_ROWS);
            let piece = |column| match builder.needs(column) {
                true => self.fetch(column, rows.clone()),
                false => Ok(Piece::default()),
            };
            let mut pieces = columns.clone().map(piece).collect::<Result<Vec<_>, _>>()?;
            held.retain_mut(|(column, has_begun)| {
                let is_told = self.interpret_missing(&mut pieces[*column], has_begun);
                warnings.extend(is_told.then(|| self.nan_warning(*column)));
                !is_told
            });
            let cell = |row, column: usize| pieces[column].cell(row).unwrap_or(Cell::Empty);
            if !(0..rows.len()).all(|row| builder.push(|column| cell(row, column))) {
                break;
            }
        }
        let mut recording = builder.finish();
        if recording.summary.as_ref().is_some_and(|summary| summary.time.is_none()) {
            warnings.extend(self.if_unsampled.clone());
        }
        let (kind, range) = (ProblemKind::Warning, Default::default());
        recording.warnings.extend(warnings.into_iter().map(|message| Problem {
            kind,
            range,
            message,
        }));
        Ok(recording)
    }

    /// Gives the missing values that follow a value their meaning. Returns whether to warn of them.
    fn interpret_missing(&self, piece: &mut Piece, has_begun: &mut bool) -> bool {
        for cell in &mut piece.cells {
            match (cell.is_empty(), self.nan) {
                (false, _) => *has_begun = true,
                (true, Nan::Unstated) if *has_begun => return true,
                (true, Nan::Missing) => *cell = Stored::Plain(Cell::Number(f64::NAN)),
                (true, _) => {}
            }
        }
        false
    }

    fn nan_warning(&self, column: usize) -> String {
        format!(
            "where `{}` has NaN it keeps its last value, like an empty cell in a file; pass \
             `nan=\"hold\"` if that is right, or `nan=\"missing\"` if it has no value there",
            self.headings[column]
        )
    }
}

impl trace::Table for Frame {
    fn read(&self, request: &Request) -> Recording {
        let clock = self.clock.filter(|_| request.declared("time").is_none());
        let clock = clock.and_then(|column| Column::new("time", &(column + 1).to_string()).ok());
        self.try_read(&request.clone().declaring(clock)).unwrap_or_else(Recording::refused)
    }
}

impl fmt::Debug for Frame {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Frame").field("headings", &self.headings).finish_non_exhaustive()
    }
}
