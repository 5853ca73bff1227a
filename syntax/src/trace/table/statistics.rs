//! What each column of a table holds, for a user who has yet to write a spec.

use super::Row;
use super::cell_text::{is_no_number, number};
use super::columns::{ColumnRoles, Header, RowMode};
use crate::trace::time_sequence::Gaps;
use crate::trace::timestamp::Timestamp;
use crate::trace::{Cell, ColumnKind, ColumnSummary};

const MOST_EXAMPLES: usize = 6;

/// Empty unless the table is only described.
#[derive(Default)]
pub(super) struct Statistics(Vec<ColumnStatistics>);

#[derive(Clone, Default)]
struct ColumnStatistics {
    kind: ColumnKind,
    values: u64,
    /// A truth value in it is written as a float, such as `0.0`.
    has_floats: bool,
    range: Option<(f64, f64)>,
    times: Option<(Timestamp, Timestamp)>,
    texts: Vec<String>,
    /// The run and the time of its last value.
    seen: Option<(usize, i128)>,
    gaps: Gaps,
}

impl Statistics {
    pub(super) fn new(columns: &ColumnRoles) -> Self {
        let width =
            if columns.mode == RowMode::Described { columns.header.headings.len() } else { 0 };
        Self(vec![ColumnStatistics::default(); width])
    }

    pub(super) fn add(&mut self, row: &impl Row, run: usize, time: Option<Timestamp>) {
        for (column, stats) in self.0.iter_mut().enumerate() {
            let Some(kind) = stats.add(row.cell(column)) else { continue };
            (stats.kind, stats.values) = (stats.kind.max(kind), stats.values + 1);
            let Some(now) = time else { continue };
            if let Some((_, last)) = stats.seen.replace((run, now.ticks)).filter(|it| it.0 == run) {
                stats.gaps.add(now.ticks.saturating_sub(last));
            }
        }
    }

    /// `unit` is that of the clock, in seconds.
    pub(super) fn finish(&self, header: &Header, unit: Option<f64>) -> Vec<ColumnSummary> {
        let summary = |(stats, heading): (&ColumnStatistics, &String)| ColumnSummary {
            heading: heading.clone(),
            kind: stats.final_kind(),
            values: stats.values,
            range: stats.range,
            examples: match stats.times.filter(|_| stats.kind == ColumnKind::Time) {
                Some((first, last)) => vec![first.to_string(), last.to_string()],
                None => stats.texts.clone(),
            },
            period: unit.and_then(|unit| stats.gaps.rounded(unit)),
        };
        let mut columns: Vec<_> = self.0.iter().zip(&header.headings).map(summary).collect();
        // Rows may end in their delimiter.
        while columns.pop_if(|it| it.values == 0 && it.heading.is_empty()).is_some() {}
        columns
    }
}

impl ColumnStatistics {
    /// NumPy writes truth values as floats, but a float that never changes is likelier a number.
    fn final_kind(&self) -> ColumnKind {
        let is_constant = self.range.is_some_and(|(least, most)| least == most);
        if self.has_floats && is_constant { self.kind.max(ColumnKind::Number) } else { self.kind }
    }

    /// Returns the kind of the cell, if it has a value.
    fn add(&mut self, cell: Cell) -> Option<ColumnKind> {
        let truth = cell.truth();
        self.has_floats |= match cell {
            Cell::Text(text) => truth.is_some() && text.contains(['.', ',']),
            _ => truth.is_some() && matches!(cell, Cell::Number(_)),
        };
        let number = match cell {
            Cell::Empty => return None,
            Cell::Text(text) if is_no_number(text) => return None,
            Cell::Text(text) => {
                number(text).or(truth.map(|it| u8::from(it).into())).or_else(|| text.parse().ok())
            }
            Cell::Date(_) | Cell::Duration(_) => None,
            _ => cell.number(),
        };
        if let Some(number) = number {
            let (least, most) = self.range.unwrap_or((number, number));
            self.range = Some((least.min(number), most.max(number))).filter(|it| !it.0.is_nan());
            let kind = if truth.is_some() { ColumnKind::Truth } else { ColumnKind::Number };
            return (!number.is_nan()).then_some(kind);
        }
        if let Some(time) = Timestamp::of(cell) {
            self.times.get_or_insert((time, time)).1 = time;
            return Some(ColumnKind::Time);
        }
        let text = cell.text();
        if self.texts.len() < MOST_EXAMPLES && !self.texts.iter().any(|known| *known == text) {
            self.texts.push(text.into());
        }
        Some(ColumnKind::Text)
    }
}
