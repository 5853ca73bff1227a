//! The time of each message and the values that are read of it, kept until all can be sorted.

use indexmap::IndexSet;
use rowan::TextRange;
use rustc_hash::FxBuildHasher;

use super::{MAX_KEPT_BYTES, cite_whole, invalid};
use crate::problem::Problem;
use crate::trace::column::TIME;
use crate::trace::location::{AXES, STATE, frame_headings};
use crate::trace::{Cell, Column, Recording, Request, TableBuilder};

/// Of the columns that are only listed, for a description or as the nearest to a wrong name.
const MOST_LISTED: usize = 20_000;
const LONGEST_LISTED: usize = 500;
/// What keeping a text or a topic costs beside its letters.
const TEXT_OVERHEAD: usize = 64;
/// Earlier times are those of a simulation, which counts from its start.
const YEAR_2000: i64 = 946_684_800_000_000_000;

type Texts = IndexSet<String, FxBuildHasher>;

pub(super) struct Rows {
    /// The first is the time.
    headings: Texts,
    wanted: Texts,
    wants_all: bool,
    topics: Texts,
    rows: Vec<StoredRow>,
    values: Vec<StoredCell>,
    texts: Texts,
    bytes: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct StoredRow {
    time: i64,
    /// Its part of the values. The limit on memory keeps these small.
    start: u32,
    end: u32,
}

/// A cell in a column.
#[derive(Clone, Copy)]
enum StoredCell {
    Bool(u32, bool),
    Integer(u32, i64),
    Number(u32, f64),
    Text(u32, usize),
}

impl Rows {
    pub(super) fn new(request: &Request) -> Self {
        let x = request.place_columns().find(|column| column.name() == AXES[0]);
        let frames = x.and_then(Column::heading).into_iter().flat_map(frame_headings);
        Self {
            headings: Texts::from_iter([TIME.into()]),
            wanted: request.headings().map(String::from).chain(frames).collect(),
            wants_all: request.describes(),
            topics: Texts::default(),
            rows: Vec::new(),
            values: Vec::new(),
            texts: Texts::default(),
            bytes: 0,
        }
    }

    /// The headings that the spec may read.
    pub(super) fn wanted(&self) -> impl Iterator<Item = &str> {
        self.wanted.iter().map(String::as_str)
    }

    pub(super) fn wants_all(&self) -> bool {
        self.wants_all
    }

    /// Returns whether it is read.
    pub(super) fn add_topic(&mut self, topic: &str) -> Result<bool, Problem> {
        self.reserve(topic.len() + TEXT_OVERHEAD)?;
        self.topics.insert(topic.into());
        Ok(self.wants_all || self.wanted().any(|heading| is_in(topic, heading)))
    }

    /// Makes a column known, if there is room.
    pub(super) fn list(&mut self, heading: &str) -> bool {
        self.bytes += TEXT_OVERHEAD;
        let has_room = self.headings.len() < MOST_LISTED
            && heading.len() <= LONGEST_LISTED
            && self.bytes <= MAX_KEPT_BYTES;
        has_room.then(|| self.column(heading)).is_some()
    }

    pub(super) fn column(&mut self, heading: &str) -> usize {
        let known = self.headings.get_index_of(heading);
        known.unwrap_or_else(|| self.headings.insert_full(heading.into()).0)
    }

    pub(super) fn reserve(&mut self, bytes: usize) -> Result<(), Problem> {
        self.bytes += bytes;
        if self.bytes <= MAX_KEPT_BYTES {
            return Ok(());
        }
        let message = "the times and values that are read of this bag take more than the limit of \
            1 GB; judge its parts one by one, or keep fewer topics with `mcap filter`";
        Err(Problem::limit(TextRange::default(), message))
    }

    /// Starts the row of a message that was logged at this time.
    #[inline]
    pub(super) fn start(&mut self, nanoseconds: u64) -> Result<(), Problem> {
        let damaged = |_| invalid("the bag is damaged: a message was logged after the year 2262");
        let (time, start) = (nanoseconds.try_into().map_err(damaged)?, self.values.len() as u32);
        self.rows.push(StoredRow { time, start, end: start });
        self.reserve(size_of::<StoredRow>())
    }

    /// Adds a cell to the latest row.
    #[inline]
    pub(super) fn put(&mut self, column: usize, cell: Cell) {
        let (Some(row), column) = (self.rows.last_mut(), column as u32) else { return };
        self.values.push(match cell {
            Cell::Bool(truth) => StoredCell::Bool(column, truth),
            Cell::Integer(number) => StoredCell::Integer(column, number),
            Cell::Number(number) => StoredCell::Number(column, number),
            Cell::Text(text) => {
                let index = self.texts.get_index_of(text).unwrap_or_else(|| {
                    self.bytes += text.len() + TEXT_OVERHEAD;
                    self.texts.insert_full(text.into()).0
                });
                StoredCell::Text(column, index)
            }
            Cell::Empty | Cell::Date(_) | Cell::Duration(_) => return,
        });
        row.end += 1;
        self.bytes += size_of::<StoredCell>();
    }

    /// The same for a column that may be new, or unread.
    pub(super) fn put_under(&mut self, heading: &str, cell: Cell) {
        let is_listed = self.headings.contains(heading) || self.list(heading);
        if self.wanted.contains(heading) || self.wants_all && is_listed {
            let column = self.column(heading);
            self.put(column, cell);
        }
    }

    pub(super) fn last_time(&self) -> Option<String> {
        self.rows.last().map(|row| time_cell(row.time, row.time).to_string())
    }

    /// What keeps these from being the table that `request` means.
    pub(super) fn refusal(&self, request: &Request) -> Option<Problem> {
        if self.rows.is_empty() {
            return Some(invalid("the bag has no messages"));
        }
        // A declaration that does not name a field of the bag is meant for another log.
        let is_field = |heading: &str| self.topics.iter().any(|topic| is_in(topic, heading));
        if let Some(time) = request.declared(TIME).filter(|it| it.heading().is_some_and(is_field)) {
            let cause = "the time of a bag is when each message was logged";
            return Some(invalid(format!("{cause}, so it cannot be read with `{time}`")));
        }
        let has = |name: &str| {
            let heading = request.declared(name).and_then(Column::heading);
            heading.is_some_and(|heading| self.headings.contains(heading))
        };
        let has_place = has(STATE) || has(AXES[0]) && has(AXES[1]);
        let declared = request.used_columns().chain(request.place_columns().filter(|_| !has_place));
        let declared: Vec<_> = declared.filter(|column| column.name() != TIME).collect();
        if let Some(column) = declared.iter().find(|column| column.heading().is_none()) {
            let cause = "the columns of a bag have names and no numbers";
            return Some(invalid(format!(
                "{cause}, so {} needs the name of a field",
                cite_whole(column.name())
            )));
        }
        let undeclared = request.names().filter(|name| request.declared(name).is_none());
        let fields = undeclared.map(String::as_str).filter(|name| name.contains(['/', '.']));
        let mut headings = declared.into_iter().filter_map(Column::heading).chain(fields);
        headings.find(|heading| !self.headings.contains(*heading)).map(|it| self.lacks(it))
    }

    fn lacks(&self, heading: &str) -> Problem {
        const MOST_TOPICS: usize = 8;
        let given: String = heading.chars().take(LONGEST_LISTED).collect();
        let distance = |other: &&String| strsim::osa_distance(&given, other);
        let topic = self.topics.iter().find(|topic| is_in(topic, heading));
        let columns = self.headings.iter().skip(1);
        let nearest = columns.filter(|it| topic.is_none_or(|topic| is_in(topic, it)));
        let nearest = nearest.min_by_key(distance);
        let hint = match nearest.filter(|it| topic.is_some() || 2 * distance(it) <= it.len()) {
            Some(nearest) => format!("the nearest is {}", cite_whole(nearest)),
            None if topic.is_some() => "that topic has no message with a value".into(),
            None => {
                let topics = self.topics.iter().take(MOST_TOPICS).map(|it| cite_whole(it));
                let more = (self.topics.len() > MOST_TOPICS).then(|| "…".into());
                format!("its topics are {}", topics.chain(more).collect::<Vec<_>>().join(", "))
            }
        };
        invalid(format!("the bag has no column {}; {hint}", cite_whole(heading)))
    }

    /// Messages with one time stay in the order of the file.
    pub(super) fn into_recording(mut self, request: &Request) -> Recording {
        self.rows.sort_unstable();
        let first = self.rows.first().map_or(0, |row| row.time);
        let mut cells = vec![Cell::Empty; self.headings.len()];
        // Each row must name its run, but a robot says only when the next one starts.
        let trace = request.declared("trace").and_then(Column::heading);
        let trace = trace.and_then(|heading| self.headings.get_index_of(heading));
        let mut table = TableBuilder::new(Vec::from_iter(self.headings), &|_, _| None, request);
        for row in &self.rows {
            let values = self.values[row.start as usize..row.end as usize].iter();
            let values = values.map(|value| value.cell(&self.texts));
            cells[0] = time_cell(row.time, first);
            values.clone().for_each(|(column, cell)| cells[column] = cell);
            let is_in_run = trace.is_none_or(|column| cells[column] != Cell::Empty);
            if is_in_run && !table.push_message(|column| cells[column]) {
                break;
            }
            values.filter(|it| Some(it.0) != trace).for_each(|it| cells[it.0] = Cell::Empty);
        }
        table.finish()
    }
}

impl StoredCell {
    #[inline]
    fn cell(self, texts: &Texts) -> (usize, Cell<'_>) {
        match self {
            Self::Bool(column, truth) => (column as usize, Cell::Bool(truth)),
            Self::Integer(column, number) => (column as usize, Cell::Integer(number)),
            Self::Number(column, number) => (column as usize, Cell::Number(number)),
            Self::Text(column, index) => (column as usize, Cell::Text(&texts[index])),
        }
    }
}

fn time_cell(time: i64, first: i64) -> Cell<'static> {
    if first < YEAR_2000 { Cell::Duration(time) } else { Cell::Date(time) }
}

fn is_in(topic: &str, heading: &str) -> bool {
    heading.strip_prefix(topic).is_some_and(|rest| rest.is_empty() || rest.starts_with(['.', '[']))
}
