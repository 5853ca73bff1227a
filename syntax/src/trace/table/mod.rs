//! CSV with a column for each proposition, and optionally `time`, `trace` and `label`.
//!
//! `layout` finds the header, `columns` gives each heading its role, `rows` splits the text, and a
//! [`Table`] takes one row at a time and looks only at the cells that matter.

mod cells;
mod columns;
mod layout;
mod rows;

use rustc_hash::FxHashMap;

pub(super) use cells::{is_number, is_value, truth};
use columns::{Body, Columns};
pub(super) use columns::{is_list_heading, is_time_heading};
pub(super) use layout::Layout;
use rows::Row;

use super::clock::Clock;
use super::collector::{Cause, Collector, check_room};
use super::{MAX_TABLE_EXPANSION, NearMiss, Trace, label};
use crate::problem::{Problem, cite};
use crate::spelling::near_pairs;
use crate::word::Word;

/// What storing a name costs beside its text.
const NAME_OVERHEAD: usize = 48;

pub(super) fn read(text: &str, layout: &Layout, found: &mut Collector) {
    let (mut rows, mut comment) = (layout.rows(text), layout.header_in_comment());
    let is_fenced = layout.is_fenced();
    let Some(header) = comment.as_mut().unwrap_or(&mut rows).next(is_fenced) else { return };
    let columns = match Columns::new(&header, Body { text, layout }, found.request) {
        Ok(columns) => columns,
        Err(problem) => return found.report(Err(problem)),
    };
    let mut table = Table::new(columns);
    while let Some(row) = rows.next(is_fenced).filter(|_| !found.is_hopeless()) {
        let result = table.add(&row, found);
        found.report(result);
    }
    table.finish(found);
}

struct Table {
    columns: Columns,
    runs: Vec<Run>,
    by_name: FxHashMap<String, usize>,
    /// Follows pandas' index through all rows.
    index: Clock,
    /// The truth values of the current row.
    values: Vec<bool>,
    /// For each of the columns' lookalikes, whether it has been true.
    lookalike_held: Vec<bool>,
    expansion: usize,
}

struct Run {
    trace: Trace,
    clock: Clock,
    sets: FxHashMap<Vec<bool>, usize>,
}

impl Table {
    fn new(columns: Columns) -> Self {
        Self {
            lookalike_held: vec![false; columns.lookalikes.len()],
            columns,
            runs: Vec::new(),
            by_name: FxHashMap::default(),
            index: Clock::default(),
            values: Vec::new(),
            expansion: 0,
        }
    }

    /// An `Err` is a limit.
    fn add(&mut self, row: &Row, found: &mut Collector) -> Result<(), Problem> {
        let name = self.columns.trace.map(|column| (column, row.cell(column)));
        if let Some((column, "")) = name {
            let heading = cite(&self.columns.headings[column]);
            let message = format!("the {heading} cell is empty; name the trace in every row");
            found.fault(Cause::Column(column), || Problem::invalid(row.place(column), message));
            return Ok(());
        }
        let run = self.run(name.map(|(_, name)| name), row);
        check_room(run, row.line.range())?;
        // The clock moves even for a faulty row, or the next row would be blamed for a gap.
        let tick = self.tick(run, row);
        if let Some(problem) = self.length_fault(row) {
            found.fault(Cause::RowLength, || problem);
            return Ok(());
        }
        if let Err((column, message)) = tick {
            found.fault(Cause::Time, || Problem::invalid(row.place(column), message));
        }
        self.read_label(run, row, found);
        self.read_values(row, found);
        self.push_values(run, row)
    }

    /// The rows of several traces may be interleaved.
    fn run(&mut self, name: Option<&str>, row: &Row) -> usize {
        if self.runs.last().is_some_and(|last| last.trace.name.as_deref() == name) {
            return self.runs.len() - 1;
        }
        *self.by_name.entry(name.unwrap_or_default().into()).or_insert_with(|| {
            let name = name.map(String::from);
            let trace = Trace { word: Word::new(), label: None, name, range: row.line.range() };
            self.runs.push(Run { trace, clock: Clock::default(), sets: FxHashMap::default() });
            self.runs.len() - 1
        })
    }

    fn tick(&mut self, run: usize, row: &Row) -> Result<(), (usize, String)> {
        let Some(column) = self.columns.time else { return Ok(()) };
        let own = self.runs[run].clock.tick(row.cell(column));
        if self.columns.is_indexed
            && self.index.tick(row.cell(column)).is_ok()
            && self.runs.len() > 1
        {
            return Ok(());
        }
        let heading = &self.columns.headings[column];
        own.map_err(|mut message| {
            if self.columns.is_indexed {
                message += " (the first column is the time)";
            } else if !heading.to_lowercase().starts_with("time") {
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

    fn read_values(&mut self, row: &Row, found: &mut Collector) {
        self.values.clear();
        for &column in &self.columns.propositions {
            let value = truth(row.cell(column));
            if value.is_none() {
                let message = || complaint(&self.columns.headings[column], row.cell(column));
                found.fault(Cause::Column(column), || {
                    Problem::invalid(row.place(column), message())
                });
            }
            self.values.push(value == Some(true));
        }
        for &column in self.columns.must_be_empty.iter().filter(|&&at| !row.cell(at).is_empty()) {
            let message = || format!("{} is in a column without a name", cite(row.cell(column)));
            found.fault(Cause::Column(column), || Problem::invalid(row.place(column), message()));
        }
        for (held, &(column, ..)) in self.lookalike_held.iter_mut().zip(&self.columns.lookalikes) {
            *held |= truth(row.cell(column)) == Some(true);
        }
    }

    fn push_values(&mut self, run: usize, row: &Row) -> Result<(), Problem> {
        let Run { trace, sets, .. } = &mut self.runs[run];
        let set = match sets.get(&self.values) {
            Some(&set) => set,
            None => {
                let held =
                    self.columns.propositions.iter().zip(&self.values).filter(|(_, it)| **it);
                let names = held.map(|(&column, _)| &self.columns.headings[column]);
                self.expansion +=
                    names.clone().map(|name| name.len() + NAME_OVERHEAD).sum::<usize>();
                if self.expansion > MAX_TABLE_EXPANSION {
                    let message = "the distinct rows of this table expand past the limit of 500 MB";
                    return Err(Problem::limit(row.line.range(), message));
                }
                *sets.entry(self.values.clone()).or_insert(trace.word.intern(names))
            }
        };
        trace.word.push_set(set, 1);
        Ok(())
    }

    fn finish(self, found: &mut Collector) {
        self.check_run_names(found);
        let Columns { headings, propositions, lookalikes, range, .. } = &self.columns;
        for (&(column, meant, place), &held) in lookalikes.iter().zip(&self.lookalike_held) {
            let mut rows = self.runs.iter().flat_map(|run| run.sets.keys());
            if held && !rows.any(|values| values[meant]) {
                let wanted = headings[propositions[meant]].clone();
                let miss = NearMiss { wanted, found: headings[column].clone() };
                found.warn(Problem::warning(place, miss.to_string()));
            }
        }
        let traces = &mut found.recording.traces;
        traces.columns = Some(super::Columns { propositions: self.columns.names(), range: *range });
        traces.words = self.runs.into_iter().map(|run| run.trace).collect();
    }

    /// A slip in the `trace` column cuts a run in two.
    fn check_run_names(&self, found: &mut Collector) {
        if found.request.is_none() {
            return;
        }
        let names: Vec<_> = self.runs.iter().filter_map(|run| run.trace.name.as_deref()).collect();
        let pairs = near_pairs(&names, &names).into_iter().filter(|(run, other)| run > other);
        for (count, (run, earlier)) in pairs.enumerate() {
            let (earlier, name) = (cite(names[earlier]), cite(names[run]));
            let message = format!(
                "{earlier} and {name} are read as two runs; spell them alike if they are one"
            );
            if count == 0 {
                found.explain(Cause::Time, &message);
            }
            found.warn(Problem::warning(self.runs[run].trace.range, message));
        }
    }
}

fn complaint(heading: &str, cell: &str) -> String {
    let (heading, found) = (cite(heading), cite(cell));
    match cell {
        "" => format!("the {heading} cell is empty; write 0 or 1"),
        _ => format!("column {heading} has {found}, but a proposition is 0 or 1, or true or false"),
    }
}
