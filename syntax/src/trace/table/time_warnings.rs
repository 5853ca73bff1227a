//! Signs that the times of a log are not read as they were meant.

use std::ops::Range;

use rowan::TextRange;

use super::columns::RowMode;
use super::time_column::{Rank, Unit, mentions_time};
use super::{Builder, HEAD_ROWS, Row};
use crate::decimal::ONE;
use crate::problem::{Problem, cite};
use crate::time_unit::TimeUnit;
use crate::trace::collector::{Cause, Collector};
use crate::trace::sampler::Readings;
use crate::trace::time_sequence::{Gaps, THIS_CENTURY};
use crate::trace::timestamp::{TimeKind, Timestamp};
use crate::trace::{Column, Request};

/// Whole numbers that usually lie this many steps apart are likely in a shorter unit than assumed.
const STEPS_APART: i128 = 10;
/// A silence is longer than this many usual gaps, and than two steps.
const USUAL_GAPS: i128 = 5;
/// The years 2000 to 2099, as spreadsheets count days.
const SPREADSHEET_DAYS: Range<i128> = 36_526..73_051;

/// How often a column of a sampled log has a value.
#[derive(Clone, Default)]
pub(super) struct UpdateRate {
    gaps: Gaps,
    /// The longest gap, and the row that ends it.
    longest: (i128, TextRange),
    last_row: TextRange,
    /// It has had the same value twice in a row, which a log of events does not.
    pub(super) repeats: bool,
}

impl UpdateRate {
    /// The column has a value in `row`. `seen` is when it last had one in this run.
    #[inline]
    pub(super) fn add(&mut self, seen: &mut Option<i128>, time: Option<Timestamp>, row: TextRange) {
        let Some(now) = time.map(|time| time.ticks) else { return };
        let gap = now.saturating_sub(seen.replace(now).unwrap_or(now));
        self.gaps.add(gap);
        self.last_row = row;
        if gap > self.longest.0 {
            self.longest = (gap, row);
        }
    }
}

/// An unread column that has not fallen yet, in a table that was to be sampled but has no clock.
pub(super) struct RisingColumn {
    column: usize,
    last: Option<Timestamp>,
    gaps: u32,
    rises: u32,
    rises_by_one: u32,
}

impl RisingColumn {
    /// Returns whether it might still be the time.
    fn add(&mut self, row: &impl Row) -> bool {
        let cell = row.cell(self.column);
        let Some(now) = Timestamp::of(cell) else { return cell.is_empty() };
        let Some(last) = self.last.replace(now) else { return true };
        let gap = now.ticks.saturating_sub(last.ticks);
        self.gaps += 1;
        self.rises += u32::from(gap > 0);
        self.rises_by_one += u32::from(gap == ONE);
        gap >= 0
    }
}

impl Builder {
    /// Watches the columns that may hold a time, or a part of it, and are not read as that.
    /// `previous` is the run of the row before.
    #[inline]
    pub(super) fn look_for_other_times(
        &mut self,
        row: &impl Row,
        previous: usize,
        time: Option<Timestamp>,
        found: &mut Collector,
    ) {
        if self.rows == 0 {
            self.choose_other_times(row, time, found);
        }
        if self.rows < HEAD_ROWS as u64 {
            if previous != self.current {
                self.rising.iter_mut().for_each(|rising| rising.last = None);
            }
            self.rising.retain_mut(|rising| rising.add(row));
        }
        let Some((column, date)) = &mut self.unread_date else { return };
        let cell = row.cell(*column).text();
        if *date != cell && !cell.is_empty() {
            *date = cell.into();
            if previous == self.current {
                let message = format!(
                    "{} changes here, but such a date is not read, so days may be lost; write dates as `2031-03-01`",
                    cite(&self.columns.header.headings[*column])
                );
                found.warn_once(Cause::Date, || Problem::warning(row.place(*column), message));
            }
        }
    }

    fn choose_other_times(&mut self, row: &impl Row, time: Option<Timestamp>, found: &Collector) {
        let unread = self.columns.unread.iter().copied();
        let needs_time = found.sampling().is_some() || self.columns.mode == RowMode::Described;
        let counts = self.columns.time.is_none_or(|time| time.rank.counts());
        if needs_time && counts && self.columns.mode != RowMode::Sampled {
            let rising =
                |column| RisingColumn { column, last: None, gaps: 0, rises: 0, rises_by_one: 0 };
            self.rising = unread.map(rising).collect();
        } else if time.is_some_and(|time| time.kind == TimeKind::TimeOfDay) {
            // Such as `01/03/2031`, which may be in January or in March.
            let is_date = |text: &str| {
                let parts: Vec<_> = text.split(['/', '.', '-']).map(str::len).collect();
                matches!(parts[..], [1..=2, 1..=3, 2 | 4] | [4, 1..=2, 1..=2])
                    && text.starts_with(|c: char| c.is_ascii_digit())
            };
            let mut texts = unread.map(|at| (at, row.cell(at).text().into_owned()));
            self.unread_date = texts.find(|(_, text)| is_date(text));
        }
    }

    /// Samples start once every column has had a value. This is called after each row up to then,
    /// with the readings and the times of the values before it.
    pub(super) fn check_start(
        &mut self,
        (mut before, seen): (Readings, Vec<Option<i128>>),
        time: Timestamp,
        place: TextRange,
        found: &mut Collector,
    ) {
        let Some(sampling) = found.sampling() else { return };
        let (conditions, period) =
            (&sampling.conditions, found.request.and_then(|it| self.period(it)));
        let run = &mut self.runs[self.current];
        // A column's first value is no change.
        let propositions = before.held.len();
        for index in (0..seen.len()).filter(|&index| seen[index].is_none()) {
            match index.checked_sub(propositions) {
                None => before.held[index] = run.readings.held[index],
                Some(signal) => before.values[signal] = run.readings.values[signal].clone(),
            }
        }
        let changes =
            |&at: &usize| conditions.holds(at, &before) != conditions.holds(at, &run.readings);
        let skipped = run.times.first.map_or(0, |first| time.ticks.saturating_sub(first.ticks));
        if skipped > 0 && run.early_change.is_none() {
            run.early_change = (0..conditions.labels().len()).find(changes);
        }
        // Topics start at any time within their period, which is often the step. So less than about
        // a step only counts where the table is not sparse: its second row has all the values.
        let is_dense = self.rows == 2 && run.seen.iter().all(|&it| it == Some(time.ticks));
        let least = period.map(|it| if is_dense { it / 2 + 1 } else { it - it / 10 });
        let effect = match run.early_change {
            _ if run.awaited().is_some() => return,
            Some(index) => format!("`{}` changes in that time", conditions.labels()[index]),
            None if least.is_some_and(|least| skipped >= least) => {
                "deadlines count from here".into()
            }
            None => return,
        };
        let late = seen
            .iter()
            .position(Option::is_none)
            .and_then(|at| self.columns.source_names().nth(at));
        let Some(late) = late else { return };
        let message = format!(
            "{} has its first value here, so the first {} of the log are skipped, and {effect}; \
            to judge them too, record it from the start",
            cite(late),
            self.length(skipped)
        );
        found.warn_once(Cause::LateStart, || Problem::warning(place, message));
    }

    /// What only all rows together show.
    pub(in crate::trace) fn time_warnings(&self, request: &Request) -> Vec<Problem> {
        let clock = self.unit_warning(request).or_else(|| self.missed_clock_warning());
        let clock = clock.or_else(|| self.spreadsheet_warning(request));
        clock.into_iter().chain(self.silences(request)).collect()
    }

    /// In ticks, rounded up.
    fn period(&self, request: &Request) -> Option<i128> {
        let (length, scale) =
            request.sampling.as_ref()?.period.ticks(self.columns.time?.unit.known())?;
        Some((length - 1) / scale + 1)
    }

    pub(super) fn unit_warning(&self, request: &Request) -> Option<Problem> {
        let (time, header) = (self.columns.time?, &self.columns.header);
        let period = request.sampling.as_ref()?.period;
        let Unit::Assumed(assumed) = time.unit else { return None };
        let usual = self.gaps.usual()?;
        let is_far = |unit| {
            let ticks = period.ticks(Some(unit));
            ticks.is_some_and(|(length, scale)| {
                usual.saturating_mul(scale) >= length.saturating_mul(STEPS_APART)
            })
        };
        let are_whole = self.gaps.are_whole() && self.runs.first()?.times.first?.ticks % ONE == 0;
        if period.quantity().time().is_none()
            || time.rank.counts()
            || !are_whole
            || !is_far(assumed)
        {
            return None;
        }
        let shorter = || TimeUnit::all().rev().filter(|&unit| unit < assumed);
        let likely = shorter().find(|&unit| !is_far(unit)).or(shorter().next_back())?;
        let item = Column { unit: Some(likely), ..header.as_time(time.column) };
        let message = format!(
            "{} is assumed to be in {}s, which puts the rows about {} apart; declare its unit, \
            whichever it is, as in `{item}`",
            cite(&header.headings[time.column]),
            assumed.name(),
            self.length(usual),
        );
        Some(Problem::warning(header.range, message))
    }

    /// A spreadsheet may save dates as days, or round long numbers until they are all the same.
    /// Either way the log seems to be over at once.
    fn spreadsheet_warning(&self, request: &Request) -> Option<Problem> {
        let (time, header) = (self.columns.time?, &self.columns.header);
        let [run] = &self.runs[..] else { return None };
        let (first, last) = run.times.first.zip(run.times.last)?;
        if self.columns.mode != RowMode::Sampled || self.rows < 3 || first.kind != TimeKind::Number
        {
            return None;
        }
        request.sampling.as_ref()?.period.quantity().time()?;
        let (start, span) = (first.ticks / ONE, last.ticks.saturating_sub(first.ticks));
        let heading = cite(&header.headings[time.column]);
        let message = if span == 0 && start >= THIS_CENTURY.start {
            format!(
                "{heading} is the same in all {} rows, so only their last values are judged; if a \
                spreadsheet has rounded the times, use the original log",
                self.rows
            )
        } else if time.unit == Unit::Assumed(TimeUnit::Second)
            && SPREADSHEET_DAYS.contains(&start)
            && (self.gaps.usual()? < ONE / 1_000 || span < self.period(request)?)
        {
            let item = Column { unit: Some(TimeUnit::Day), ..header.as_time(time.column) };
            format!(
                "{heading} is assumed to be in seconds, but it looks like a spreadsheet's dates, \
                which count days; declare its unit, whichever it is, as in `{item}`"
            )
        } else {
            return None;
        };
        Some(Problem::warning(header.range, message))
    }

    /// A step was given, but the rows are taken for steps although they seem to have times.
    fn missed_clock_warning(&self) -> Option<Problem> {
        let header = &self.columns.header;
        let has_steps = self.columns.time.is_some_and(|time| time.rank == Rank::Step);
        let is_named = |it: &RisingColumn| {
            mentions_time(&header.headings[it.column])
                || it.last.is_some_and(|it| it.kind != TimeKind::Number)
        };
        let keeps_rising = |it: &RisingColumn| {
            it.rises >= 2 && 2 * it.rises > it.gaps && it.rises_by_one < it.gaps && !has_steps
        };
        let likely =
            self.rising.iter().filter(|it| it.rises > 0 && is_named(it) || keeps_rising(it));
        let column = likely.min_by_key(|it| !is_named(it))?.column;
        let message = format!(
            "each row is taken for one step, since no column is known as the time; {} keeps \
            rising, and if it is the time, declare `{}`",
            cite(&header.headings[column]),
            header.as_time(column)
        );
        Some(Problem::warning(header.range, message))
    }

    /// Sampling holds a value for as long as no other comes, also if the sensor has failed.
    fn silences(&self, request: &Request) -> impl Iterator<Item = Problem> {
        let period = self.period(request);
        let columns = self.rates.iter().zip(self.columns.source_names()).enumerate();
        let mut rows = Vec::new();
        let silences = columns.filter_map(move |(index, (rate, name))| {
            let at_end = self
                .runs
                .iter()
                .filter_map(|run| Some(run.times.last?.ticks.saturating_sub(run.seen[index]?)));
            let (gap, place, side) = match at_end.max().filter(|&gap| gap > rate.longest.0) {
                Some(gap) => (gap, rate.last_row, "at the end of its run"),
                None => (rate.longest.0, rate.longest.1, "before this row"),
            };
            let usual = rate.gaps.usual().filter(|_| rate.repeats && rate.gaps.are_steady())?;
            // Where the whole log pauses, one column speaks for all.
            if gap <= usual.saturating_mul(USUAL_GAPS).max(period?.saturating_mul(2))
                || rows.contains(&place)
            {
                return None;
            }
            rows.push(place);
            let message = format!(
                "{} has a value about every {}, but none for {} {side}; the verdict takes it to \
                have stayed the same",
                cite(name),
                self.length(usual),
                self.length(gap)
            );
            Some(Problem::warning(place, message))
        });
        silences.take(crate::MAX_ERRORS)
    }
}
