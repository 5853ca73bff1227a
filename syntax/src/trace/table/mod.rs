//! Logs with a column for each proposition or signal, and optionally `time`, `trace` and `label`.
//!
//! `layout` finds the header, `columns` gives each heading its role, and `rows` or `objects` split
//! the text. A [`Table`] takes one row at a time and looks only at the cells that matter.

mod cells;
mod columns;
mod layout;
mod log;
mod objects;
mod output;
mod rows;
mod run;
mod signal;
mod time_headings;

use rowan::TextRange;
use rustc_hash::FxHashMap;

pub(super) use cells::{is_no_number, is_number, is_value, truth};
use columns::Columns;
pub(super) use columns::{is_list_heading, is_time_heading};
pub(super) use log::Log;
use rows::Row;
use run::Run;
use time_headings::{Rank, hints_at_time};

use super::clock::Clock;
use super::collector::{Cause, Collector, check_room};
use super::label;
use super::period::Unit;
use super::sampler::{Reading, Sampler};
use super::timestamp::{Kind, Timestamp};
use crate::problem::{Problem, cite};

/// The most steps that the analysis takes in a word.
const MOST_SAMPLES: u64 = 25_000_000;

pub(super) struct Table {
    columns: Columns,
    runs: Vec<Run>,
    by_name: FxHashMap<String, usize>,
    /// Follows pandas' index through all rows.
    index: Clock,
    /// For each of the columns' lookalikes, whether it has been true.
    lookalike_held: Vec<bool>,
    expansion: usize,
}

impl Table {
    fn new(columns: Columns) -> Self {
        Self {
            lookalike_held: vec![false; columns.lookalikes.len()],
            columns,
            runs: Vec::new(),
            by_name: FxHashMap::default(),
            index: Clock::default(),
            expansion: 0,
        }
    }

    /// An `Err` is a limit.
    fn add(&mut self, row: &Row, found: &mut Collector) -> Result<(), Problem> {
        if self.runs.is_empty() {
            self.doubt_timing(found);
        }
        let name = self.columns.trace.map(|column| (column, row.cell(column)));
        if let Some((column, "")) = name {
            let heading = cite(&self.columns.headings[column]);
            let message = format!("the {heading} cell is empty; name the trace in every row");
            found.fault(Cause::Column(column), || Problem::invalid(row.place(column), message));
            return Ok(());
        }
        let (run, place) = (self.run(name.map(|(_, name)| name), row), row.line.range());
        check_room(run, place)?;
        // The clock moves even for a faulty row, or the next row would be blamed for a gap.
        let tick = self.tick(run, row);
        if let Some(problem) = self.length_fault(row) {
            found.fault(Cause::RowLength, || problem);
            return Ok(());
        }
        let time = tick.unwrap_or_else(|(column, message)| {
            found.fault(Cause::Time, || Problem::invalid(row.place(column), message));
            None
        });
        self.read_label(run, row, found);
        if !self.columns.is_sampled {
            self.read_values(run, row, found);
            return self.runs[run].push(1, &self.columns, &mut self.expansion, place);
        }
        if let Some((sampler, time)) = self.runs[run].sampler.as_mut().zip(time) {
            let count = sampler.advance(time.ticks, found);
            self.push_samples(run, count, place)?;
        }
        self.read_values(run, row, found);
        let Run { sampler, awaited, readings, .. } = &mut self.runs[run];
        if let Some(time) = time.filter(|_| sampler.is_none() && awaited.is_empty()) {
            *sampler = start(time, &self.columns, found);
        }
        sampler.iter_mut().for_each(|sampler| sampler.observe(readings, place, found));
        Ok(())
    }

    /// A row could not be read, so the next is not to be blamed for a gap.
    fn skip_row(&mut self) {
        self.runs.last_mut().into_iter().for_each(|run| run.clock = Clock::default());
    }

    fn push_samples(&mut self, run: usize, count: u64, place: TextRange) -> Result<(), Problem> {
        if self.runs[run].trace.word.len().saturating_add(count) > MOST_SAMPLES {
            let message = "the samples up to here are more than the limit of 25,000,000 steps; \
                take a longer step, or if the times are not seconds, say so as in `time_us`";
            return Err(Problem::limit(place, message));
        }
        self.runs[run].push(count, &self.columns, &mut self.expansion, place)
    }

    /// A step was given, but the rows are taken for steps although they seem to have times.
    fn doubt_timing(&self, found: &mut Collector) {
        let Some(request) = found.request.filter(|it| it.sampling.is_some()) else { return };
        let Columns { headings, is_sampled, time, range, .. } = &self.columns;
        let mut others = headings.iter().enumerate().filter(|&(at, _)| Some(at) != *time);
        let likely = others.find(|(_, name)| hints_at_time(name) && !request.knows(name));
        if let Some((_, name)) = likely.filter(|_| !is_sampled) {
            let message = format!(
                "each row is taken for one step, since no column is known as the time; if {} is, call it `time`",
                cite(name)
            );
            found.warn_once(Cause::Time, || Problem::warning(*range, message));
        }
    }

    /// The rows of several traces may be interleaved.
    fn run(&mut self, name: Option<&str>, row: &Row) -> usize {
        if self.runs.last().is_some_and(|last| last.trace.name.as_deref() == name) {
            return self.runs.len() - 1;
        }
        *self.by_name.entry(name.unwrap_or_default().into()).or_insert_with(|| {
            self.runs.push(Run::new(name, row.line.range(), &self.columns));
            self.runs.len() - 1
        })
    }

    fn tick(&mut self, run: usize, row: &Row) -> Result<Option<Timestamp>, (usize, String)> {
        let Some(column) = self.columns.time else { return Ok(None) };
        let (clock, cell) = (&mut self.runs[run].clock, row.cell(column));
        let own = if self.columns.is_sampled { clock.advance(cell) } else { clock.tick(cell) };
        let is_indexed = self.columns.rank == Some(Rank::Index);
        if is_indexed && self.index.tick(cell).is_ok() && self.runs.len() > 1 && own.is_err() {
            return Ok(None);
        }
        let heading = &self.columns.headings[column];
        own.map(Some).map_err(|mut message| {
            if is_indexed {
                message += " (the first column is the time)";
            } else if !heading.to_lowercase().contains("time") {
                message += &format!(" (column {} is the time)", cite(heading));
            }
            (column, message)
        })
    }

    fn length_fault(&self, row: &Row) -> Option<Problem> {
        let width = self.columns.headings.len();
        if let Some(extra) = (width..row.len()).find(|&column| !row.cell(column).is_empty()) {
            let message = format!("this row has more cells than the header's {width}");
            return Some(Problem::invalid(row.place(extra), message));
        }
        // Between spaces an empty cell cannot be seen, and the later ones would shift.
        (row.delimiter == b' ' && row.len() < self.columns.needed).then(|| {
            let message = format!("this row has fewer cells than the header's {width}");
            Problem::invalid(row.line.range(), message)
        })
    }

    fn read_label(&mut self, run: usize, row: &Row, found: &mut Collector) {
        let Some(column) = self.columns.label.filter(|&at| !row.cell(at).is_empty()) else {
            return;
        };
        let (cell, trace) = (row.cell(column), &mut self.runs[run].trace);
        let Some(label) = truth(cell).or_else(|| label(cell)) else {
            let message =
                || format!("expected the label `positive` or `negative`, found {}", cite(cell));
            return found.fault(Cause::Label, || Problem::invalid(row.place(column), message()));
        };
        if *trace.label.get_or_insert(label) == label {
            return;
        }
        // This spoils a verdict as well as learning, since it shows that runs were joined.
        let message = match trace.name {
            Some(_) => "this label differs from that of the trace's earlier rows",
            None => "the label changes here; several words need a `trace` column",
        };
        found.fault(Cause::Column(column), || Problem::invalid(row.place(column), message));
    }

    /// Where rows are sampled, an empty cell leaves its column as it was.
    fn read_values(&mut self, run: usize, row: &Row, found: &mut Collector) {
        let Columns { propositions, signals, headings, is_sampled, .. } = &mut self.columns;
        let Run { readings, awaited, .. } = &mut self.runs[run];
        for (&column, held) in propositions.iter().zip(&mut readings.held) {
            let cell = row.cell(column);
            match truth(cell) {
                Some(truth) => *held = truth,
                None if cell.is_empty() && *is_sampled => continue,
                None => found.fault(Cause::Column(column), || {
                    Problem::invalid(row.place(column), complaint(&headings[column], row, column))
                }),
            }
            awaited.retain(|&other| other != column);
        }
        for (signal, reading) in signals.iter_mut().zip(&mut readings.values) {
            if !row.cell(signal.column).is_empty() {
                signal.read(row, reading, found);
            } else if !*is_sampled {
                signal.lack("nothing", row, reading, found);
            }
            if *reading != Reading::None {
                awaited.retain(|&other| other != signal.column);
            }
        }
        for &column in self.columns.must_be_empty.iter().filter(|&&at| !row.cell(at).is_empty()) {
            let message = || format!("{} is in a column without a name", cite(row.cell(column)));
            found.fault(Cause::Column(column), || Problem::invalid(row.place(column), message()));
        }
        for (held, &(column, ..)) in self.lookalike_held.iter_mut().zip(&self.columns.lookalikes) {
            *held |= truth(row.cell(column)) == Some(true);
        }
    }
}

/// The sampler of a run whose first sample is at `origin`.
fn start(origin: Timestamp, columns: &Columns, found: &mut Collector) -> Option<Sampler> {
    let unit = if origin.kind == Kind::Number { columns.unit } else { Some(Unit::SECOND) };
    let Some(period) = found.sampling()?.period.ticks(unit) else {
        let message = format!(
            "the unit of {} is not known; write `ns`, `us`, `ms`, `s`, `min` or `h`, or give a step without a unit",
            cite(&columns.headings[columns.time?])
        );
        found.fault(Cause::Syntax(String::new()), || Problem::invalid(columns.range, message));
        return None;
    };
    Some(Sampler::new(period, origin.ticks))
}

fn complaint(heading: &str, row: &Row, column: usize) -> String {
    let (name, cell) = (cite(heading), row.cell(column));
    let wrong = || {
        format!("column {name} has {}, but a proposition is 0 or 1, or true or false", cite(cell))
    };
    match cell {
        "" if row.is_object() => {
            format!("this object has no value for {name}; write true or false")
        }
        "" => format!("the {name} cell is empty; write 0 or 1"),
        _ if is_number(cell) => {
            let example = cite(&format!("{} > 0", crate::mission::write_name(heading)));
            format!("{}; compare a number, as in {example}", wrong())
        }
        _ => wrong(),
    }
}
