//! Logs with a column for each proposition or signal, and optionally `time`, `trace` and `label`.
//!
//! `columns` gives each heading its role. A [`Builder`] then takes one [`Row`] at a time and looks
//! only at the cells that matter. The rows of CSV and JSON come from `text`.

mod cell_text;
mod columns;
mod model_labels;
mod output;
mod position_warnings;
mod run_state;
mod signal;
mod statistics;
mod text;
mod time_column;
mod time_warnings;

use rowan::TextRange;
use rustc_hash::FxHashMap;

pub(super) use cell_text::{is_clear_truth, is_no_number, is_number, is_value, truth};
use columns::RowMode;
pub(super) use columns::{ColumnRoles, Header, is_list_heading};
use position_warnings::Pose;
use run_state::RunState;
use statistics::Statistics;
pub(super) use text::{Input, Log, is_data_row};
pub(super) use time_column::is_time_heading;
use time_column::{Rank, TimeColumn};
use time_warnings::{RisingColumn, UpdateRate};

use super::collector::{Cause, Collector, check_room};
use super::sampler::{Reading, Sampler};
use super::time_sequence::{Gaps, TimeSequence};
use super::timestamp::Timestamp;
use super::{Cell, label};
use crate::problem::{Problem, cite};

/// The most steps that the analysis takes in a word.
const MOST_SAMPLES: u64 = 25_000_000;
/// The most in all words of a table together. A few rows could otherwise ask for hours of work.
const MOST_SAMPLES_IN_ALL: u64 = 100_000_000;
/// How many rows may be looked at to find the clock.
const HEAD_ROWS: usize = 1_000;

/// The cell in a row and a column, or `None` past the rows that are known before the table is read.
type Head<'a> = &'a dyn Fn(usize, usize) -> Option<Cell<'a>>;

pub(super) trait Row {
    /// Past the end of the row it is empty.
    fn cell(&self, column: usize) -> Cell<'_>;

    fn range(&self) -> TextRange;

    /// That of a cell, if it has its own.
    fn place(&self, _column: usize) -> TextRange {
        self.range()
    }

    /// Reports a cell that cannot be read. Only the first of a column is shown.
    fn refuse(&self, column: usize, found: &mut Collector, message: impl FnOnce() -> String) {
        found.error(Cause::Column(column), || Problem::invalid(self.place(column), message()));
    }

    /// Between semicolons, a comma is surely a decimal mark.
    fn has_decimal_commas(&self) -> bool {
        false
    }
}

/// Turns rows into words.
#[derive(Default)]
pub(super) struct Builder {
    columns: ColumnRoles,
    runs: Vec<RunState>,
    by_name: FxHashMap<String, usize>,
    /// The run of the latest row.
    current: usize,
    rows: u64,
    /// Follows pandas' index through all rows.
    index: TimeSequence,
    /// Between the rows.
    gaps: Gaps,
    /// Of each column that is read.
    rates: Vec<UpdateRate>,
    /// Unread columns that might be the time.
    rising: Vec<RisingColumn>,
    /// Beside times of day, a date that cannot be read, as the first row has it.
    unread_date: Option<(usize, String)>,
    /// For each of the columns' lookalikes, whether it has been true.
    lookalike_held: Vec<bool>,
    statistics: Statistics,
    expansion: usize,
    samples: u64,
}

impl Builder {
    pub(super) fn new(columns: ColumnRoles) -> Self {
        Self {
            lookalike_held: vec![false; columns.lookalikes.len()],
            rates: vec![UpdateRate::default(); columns.read().count()],
            statistics: Statistics::new(&columns),
            columns,
            ..Self::default()
        }
    }

    /// Whether this column may be looked at.
    pub(super) fn needs(&self, column: usize) -> bool {
        let ColumnRoles { time, mode, trace, label, lookalikes, .. } = &self.columns;
        let addend = time.and_then(|it| it.addend).map(|it| it.column());
        *mode == RowMode::Described
            || [time.map(|it| it.column), addend, *trace, *label].contains(&Some(column))
            || self.columns.sources().chain(lookalikes.iter().map(|it| it.0)).any(|it| it == column)
    }

    pub(super) fn reads(&self, column: usize) -> bool {
        self.columns.sources().any(|read| read == column)
    }

    pub(super) fn is_sampled(&self) -> bool {
        self.columns.mode == RowMode::Sampled
    }

    pub(super) fn add(&mut self, row: &impl Row, found: &mut Collector) {
        let result = self.try_add(row, found);
        found.report(result);
    }

    /// An `Err` is a limit.
    fn try_add(&mut self, row: &impl Row, found: &mut Collector) -> Result<(), Problem> {
        if let Some(column) = self.columns.trace.filter(|&at| row.cell(at).is_empty()) {
            let heading = cite(&self.columns.header.headings[column]);
            let message = format!("the {heading} cell is empty; name the trace in every row");
            row.refuse(column, found, || message);
            return Ok(());
        }
        let previous = self.current;
        let (run, place) = (self.run(row), row.range());
        check_room(run, place)?;
        if self.columns.has_waypoints() {
            self.add_transit(row, found)?;
        }
        let time = self.columns.time.and_then(|column| {
            let result = self.time(column, row);
            let fault =
                |it| found.error(Cause::Time, || Problem::invalid(row.place(column.column), it));
            result.map_err(fault).ok().flatten()
        });
        self.look_for_other_times(row, previous, time, found);
        self.rows += 1;
        self.read_label(row, found);
        match (self.columns.mode, time) {
            (RowMode::Described, _) => self.statistics.add(row, run, time),
            (RowMode::Step, _) => {
                self.read_values(row, None, found);
                self.runs[run].push(1, &self.columns, &mut self.expansion, place)?;
            }
            (RowMode::Sampled, Some(time)) => self.sample(row, time, found)?,
            (RowMode::Sampled, None) => self.read_values(row, None, found),
        }
        Ok(())
    }

    /// Takes the samples that lie before this row, and then reads it.
    fn sample(
        &mut self,
        row: &impl Row,
        time: Timestamp,
        found: &mut Collector,
    ) -> Result<(), Problem> {
        let run = self.current;
        if let Some(sampler) = &mut self.runs[run].sampler {
            let count = sampler.advance(time.ticks, found);
            self.push_samples(run, count, row.range(), found)?;
            self.read_values(row, Some(time), found);
        } else {
            let before = (self.runs[run].readings.clone(), self.runs[run].seen.clone());
            self.read_values(row, Some(time), found);
            self.check_start(before, time, row.range(), found);
            if self.runs[run].awaited().is_none() {
                self.runs[run].sampler = self.sampler(time, found);
                self.runs[run].origin = Some(time);
            }
        }
        let RunState { sampler, readings, .. } = &mut self.runs[run];
        sampler.iter_mut().for_each(|sampler| sampler.observe(readings, row.range(), found));
        Ok(())
    }

    /// That of a run whose first sample is at `origin`.
    fn sampler(&self, origin: Timestamp, found: &mut Collector) -> Option<Sampler> {
        let (time, header) = (self.columns.time?, &self.columns.header);
        let Some(period) = found.sampling()?.period.ticks(time.unit.known()) else {
            let message = format!(
                "the unit of {} is not known; give a step without a unit, or declare one as in `{} in ms`",
                cite(&header.headings[time.column]),
                header.as_time(time.column)
            );
            found.error(Cause::Header, || Problem::invalid(header.range, message));
            return None;
        };
        Some(Sampler::new(period, origin.ticks))
    }

    /// A row could not be read, so the next is not to be blamed for a gap.
    fn skip_row(&mut self) {
        self.runs.get_mut(self.current).into_iter().for_each(|run| run.times.skip());
    }

    fn push_samples(
        &mut self,
        run: usize,
        count: u64,
        place: TextRange,
        found: &Collector,
    ) -> Result<(), Problem> {
        self.samples = self.samples.saturating_add(count);
        let limit = if self.runs[run].trace.word.len().saturating_add(count) > MOST_SAMPLES {
            "25,000,000 steps"
        } else if self.samples > MOST_SAMPLES_IN_ALL {
            "100,000,000 steps for all runs together"
        } else {
            return self.runs[run].push(count, &self.columns, &mut self.expansion, place);
        };
        let unit = found.request.and_then(|request| self.unit_warning(request));
        let advice = unit.map_or("take a longer step".into(), |warning| warning.message);
        let message =
            format!("the samples up to here are more than the limit of {limit}; {advice}");
        Err(Problem::limit(place, message))
    }

    /// Makes the run of this row the current one. The rows of several may be interleaved.
    #[inline]
    fn run(&mut self, row: &impl Row) -> usize {
        if !self.continues_run(row) {
            let name = self.columns.trace.map(|column| row.cell(column).text());
            let key = name.as_deref().unwrap_or_default().into();
            self.current = *self.by_name.entry(key).or_insert_with(|| {
                self.runs.push(RunState::new(name.as_deref(), row.range(), &self.columns));
                self.runs.len() - 1
            });
        }
        self.current
    }

    /// Whether this row belongs to the same run as the one before it.
    #[inline]
    fn continues_run(&self, row: &impl Row) -> bool {
        let name = self.columns.trace.map(|column| row.cell(column).text());
        self.runs.get(self.current).is_some_and(|run| run.trace.name.as_deref() == name.as_deref())
    }

    #[inline]
    fn time(
        &mut self,
        mut column: TimeColumn,
        row: &impl Row,
    ) -> Result<Option<Timestamp>, String> {
        let has_runs = self.runs.len() > 1;
        let clock = &mut self.runs[self.current].times;
        let (written, last) = (column.time(row).inspect_err(|_| clock.skip()), clock.last);
        let mut is_running_index = false;
        let own = written.and_then(|now| {
            if self.rows == 0 {
                column.start_at(now);
                self.columns.time = Some(column);
            }
            is_running_index =
                column.rank == Rank::Index && self.index.tick(now).is_ok() && has_runs;
            if self.columns.mode == RowMode::Step { clock.tick(now) } else { clock.advance(now) }
        });
        if let Some((last, now)) = last.zip(clock.last) {
            self.gaps.add(now.ticks.saturating_sub(last.ticks));
        }
        let heading = &self.columns.header.headings[column.column];
        match own {
            Ok(now) => Ok(Some(now)),
            Err(_) if is_running_index => Ok(None),
            Err(fault) if column.rank == Rank::Index => {
                Err(fault + " (the first column is the time)")
            }
            Err(fault) if heading.to_lowercase().contains("time") => Err(fault),
            Err(fault) => Err(format!("{fault} (column {} is the time)", cite(heading))),
        }
    }

    fn read_label(&mut self, row: &impl Row, found: &mut Collector) {
        let Some(column) = self.columns.label.filter(|&at| !row.cell(at).is_empty()) else {
            return;
        };
        let (cell, trace) = (row.cell(column), &mut self.runs[self.current].trace);
        let Some(label) = cell.truth().or_else(|| label(&cell.text())) else {
            let message =
                || format!("expected the label `positive` or `negative`, found {}", cell.cited());
            return found.error(Cause::Label, || Problem::invalid(row.place(column), message()));
        };
        if *trace.label.get_or_insert(label) == label {
            return;
        }
        // This spoils a verdict as well as learning, since it shows that runs were joined.
        let message = match trace.name {
            Some(_) => "this label differs from that of the trace's earlier rows",
            None => "the label changes here; several words need a `trace` column",
        };
        row.refuse(column, found, || message.into());
    }

    /// Where rows are sampled, an empty cell leaves its column as it was.
    fn read_values(&mut self, row: &impl Row, time: Option<Timestamp>, found: &mut Collector) {
        let RunState { readings, seen, tracker, moves, steps, sampler, .. } =
            &mut self.runs[self.current];
        let reader = self.columns.locator.as_ref();
        let reader = reader.filter(|it| it.read(row, self.columns.mode, tracker, found));
        if let Some(locator) = reader {
            let is_between_steps = sampler.as_ref().is_some_and(|it| !it.is_on_sample());
            let around = [steps.saturating_sub(is_between_steps.into()), *steps];
            let time = time.map_or(*steps as f64, |it| it.ticks as f64);
            let pose = Pose::new(tracker.location, time, around, row.range());
            moves.add(pose, &*locator.places, self.columns.located_labels(), found);
        }
        let has_place = reader.is_some();
        let ColumnRoles { propositions, signals, mode, locator, header, .. } = &mut self.columns;
        let locator_of = |column| locator.as_ref().filter(|_| column >= header.headings.len());
        let mut rates = self.rates.iter_mut().zip(seen);
        let all = propositions.iter().zip(&mut readings.held);
        for (((name, column), held), (rate, seen)) in all.zip(&mut rates) {
            if let Some(locator) = locator_of(*column) {
                if has_place {
                    (*held, rate.repeats) = (locator.holds(name, tracker), tracker.repeats);
                    rate.add(seen, time, row.range());
                }
                continue;
            }
            let cell = row.cell(*column);
            match cell.truth() {
                Some(truth) => {
                    rate.repeats |= std::mem::replace(held, truth) == truth && seen.is_some()
                }
                None if cell.is_empty() && *mode == RowMode::Sampled => continue,
                None => row.refuse(*column, found, || invalid_truth_message(name, cell)),
            }
            rate.add(seen, time, row.range());
        }
        for ((signal, reading), (rate, seen)) in
            signals.iter_mut().zip(&mut readings.values).zip(rates)
        {
            if let Some(locator) = locator_of(signal.column) {
                *reading = locator.reading(&signal.name, tracker.location.state);
                continue;
            }
            let cell = row.cell(signal.column);
            if cell.is_empty() && *mode == RowMode::Sampled {
                continue;
            }
            signal.read(cell, row, reading, found);
            rate.repeats |= signal.repeats;
            if seen.is_some() || *reading != Reading::None {
                rate.add(seen, time, row.range());
            }
        }
        for &column in self.columns.must_be_empty.iter().filter(|&&at| !row.cell(at).is_empty()) {
            let message = || format!("{} is in a column without a name", row.cell(column).cited());
            row.refuse(column, found, message);
        }
        for (held, &(column, ..)) in self.lookalike_held.iter_mut().zip(&self.columns.lookalikes) {
            *held |= row.cell(column).truth() == Some(true);
        }
    }
}

fn invalid_truth_message(proposition: &str, cell: Cell) -> String {
    let name = cite(proposition);
    if cell.is_empty() {
        return format!("{name} has no value here; write 0 or 1, or true or false");
    }
    let wrong = format!(
        "column {name} has {}, but a proposition is 0 or 1, or true or false",
        cell.cited()
    );
    if !is_number(&cell.text()) {
        return wrong;
    }
    let example = cite(&format!("{} > 0", crate::mission::write_name(proposition)));
    format!("{wrong}; compare a number, as in {example}")
}
