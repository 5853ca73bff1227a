//! Which column of a table is its clock, and in what unit.

use super::cell_text::is_no_number;
use super::columns::Header;
use super::{Head, Row};
use crate::decimal::ONE;
use crate::time_unit::TimeUnit;
use crate::trace::Cell;
use crate::trace::time_sequence::{THIS_CENTURY, TimeSequence};
use crate::trace::timestamp::{TimeKind, Timestamp};

#[derive(Clone, Copy, Debug)]
pub(super) struct TimeColumn {
    pub(super) column: usize,
    pub(super) rank: Rank,
    pub(super) unit: Unit,
    pub(super) addend: Option<Addend>,
}

/// Of several columns that could be the clock, the least is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rank {
    Declared,
    Time,
    /// It counts steps, so there is nothing to sample.
    Step,
    T,
    Timestamp,
    /// As ROS and PlotJuggler write it, or with its unit as a suffix.
    Marked,
    /// This and the next are only taken for the time where one is needed.
    Likely,
    /// Its cells are times, whatever its heading.
    Dates,
    /// pandas' number of the row, which runs on from one trace to the next.
    Index,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Unit {
    Stated(TimeUnit),
    Assumed(TimeUnit),
    /// The heading gives one that is no unit of time, such as `ticks`.
    Unknown,
}

/// A second column that is added to the time.
#[derive(Clone, Copy, Debug)]
pub(super) enum Addend {
    /// The part of a second.
    Fraction(usize, TimeUnit),
    Date(usize),
}

const SECONDS: Unit = Unit::Assumed(TimeUnit::Second);

impl Rank {
    pub(super) fn counts(self) -> bool {
        matches!(self, Self::Step | Self::Index)
    }
}

impl Unit {
    pub(super) fn known(self) -> Option<TimeUnit> {
        if let Self::Stated(unit) | Self::Assumed(unit) = self { Some(unit) } else { None }
    }

    /// What stands in brackets after a heading, or in a row of units.
    fn named(name: &str) -> Self {
        match &*name.trim_matches(['(', ')', '[', ']', ' ']).to_lowercase() {
            "utc" | "unix" | "epoch" => SECONDS,
            name => TimeUnit::named(name).map_or(Self::Unknown, Self::Stated),
        }
    }
}

impl Addend {
    pub(super) fn column(self) -> usize {
        let (Self::Fraction(column, _) | Self::Date(column)) = self;
        column
    }
}

impl TimeColumn {
    fn new(column: usize, rank: Rank, unit: Unit) -> Self {
        Self { column, rank, unit, addend: None }
    }

    /// The column that the user says is the time, perhaps in a unit.
    pub(super) fn declared(column: usize, unit: Option<TimeUnit>, heading: &str) -> Self {
        let own = by_heading(heading).map(|it| it.1).or_else(|| suffix(heading).map(|it| it.1));
        let in_brackets = || Some(Unit::named(&heading[heading.find(['(', '['])?..]));
        let own = own.or_else(in_brackets).unwrap_or(SECONDS);
        Self::new(column, Rank::Declared, unit.map_or(own, Unit::Stated))
    }

    /// What the heading suggests, if the first cells bear it out.
    pub(super) fn by_heading(column: usize, header: &Header, head: Head) -> Option<Self> {
        let heading = &header.headings[column];
        let first = || cells(head, column).next();
        // A first column without a name may also be empty, or name the rows.
        if column == 0 && is_index_heading(heading) {
            let is_count = match first()? {
                Cell::Text(text) => text
                    .starts_with(|c: char| c.is_ascii_digit() || c == '-')
                    .then(|| text.bytes().all(|c| c.is_ascii_digit()))?,
                cell => Timestamp::of(cell).map(|_| matches!(cell, Cell::Integer(_)))?,
            };
            let rank = if is_count { Rank::Index } else { Rank::Likely };
            return Some(Self::new(column, rank, SECONDS));
        }
        let (rank, unit) = by_heading(heading)?;
        let is_time = match rank {
            Rank::Time => true,
            Rank::Likely => first().and_then(Timestamp::of).is_some(),
            // `T` is as often a temperature.
            Rank::T if heading.starts_with('T') => starts_or_counts(cells(head, column)),
            _ => !is_flag(cells(head, column)),
        };
        is_time.then_some(Self::new(column, rank, unit))
    }

    /// Among these columns: a pair of seconds and their parts, or else the only one of dates or
    /// times of day. One that stays the same, or a duration that falls, is about something else.
    pub(super) fn by_cells(columns: &[usize], header: &Header, head: Head) -> Option<Self> {
        let times = |column| cells(head, column).filter_map(Timestamp::of);
        let is_constant = |column| {
            let first = times(column).next();
            times(column).nth(1).is_some() && times(column).all(|it| Some(it) == first)
        };
        let is_pair = |&&at: &&usize| {
            let fraction = fraction(at, header, head);
            fraction.is_some_and(|it| !(is_constant(at) && is_constant(it.column())))
        };
        let pairs = columns.iter().filter(is_pair);
        if let Some(&at) = pairs.min_by_key(|&&at| !header.headings[at].contains("stamp")) {
            return Some(Self::new(at, Rank::Likely, SECONDS));
        }
        let is_clock = |&at: &usize| match first_time(head, at).map(|it| it.kind) {
            None | Some(TimeKind::Number) => false,
            Some(TimeKind::Duration) if !times(at).map(|it| it.ticks).is_sorted() => false,
            _ => !is_constant(at) && (!has_days(head, at) || times(at).nth(1).is_some()),
        };
        let (days, others): (Vec<_>, Vec<_>) =
            columns.iter().copied().filter(is_clock).partition(|&at| has_days(head, at));
        let column = sole(if others.is_empty() { days } else { others }, header)?;
        Some(Self::new(column, Rank::Dates, SECONDS))
    }

    /// Takes in the row of units, and the column that has the rest of the time.
    pub(super) fn completed(mut self, header: &Header, head: Head) -> Self {
        let below = header.units.get(self.column).map(|unit| Unit::named(unit));
        if let (Unit::Assumed(_), Some(unit @ Unit::Stated(_))) = (self.unit, below) {
            self.unit = unit;
        }
        self.addend = match first_time(head, self.column).map(|it| it.kind) {
            Some(TimeKind::Number) => fraction(self.column, header, head),
            Some(TimeKind::TimeOfDay) => {
                let days = (0..header.headings.len()).filter(|&at| has_days(head, at));
                sole(days.collect(), header).map(Addend::Date)
            }
            _ => None,
        };
        if matches!(self.addend, Some(Addend::Fraction(..))) {
            self.unit = Unit::Stated(TimeUnit::Second);
        }
        self
    }

    /// Settles the unit by the first time of the table.
    pub(super) fn start_at(&mut self, first: Timestamp) {
        let fits = |unit: &TimeUnit| {
            let per_second = TimeUnit::Second.ratio(*unit).0;
            *unit < TimeUnit::Second && THIS_CENTURY.contains(&(first.ticks / ONE / per_second))
        };
        if first.kind != TimeKind::Number {
            self.unit = Unit::Stated(TimeUnit::Second);
        } else if self.unit == SECONDS {
            self.unit = TimeUnit::all().find(fits).map_or(SECONDS, Unit::Assumed);
        }
    }

    #[inline]
    pub(super) fn time(&self, row: &impl Row) -> Result<Timestamp, String> {
        let own = Timestamp::expect(row.cell(self.column))?;
        let Some(addend) = self.addend else { return Ok(own) };
        let cell = row.cell(addend.column());
        let other = Timestamp::expect(cell)?;
        let (ticks, kind) = match addend {
            Addend::Fraction(_, unit) => {
                let error = || format!("{} {}s are no part of a second", cell.cited(), unit.name());
                (part_of_second(other, unit).ok_or_else(error)?, own.kind)
            }
            Addend::Date(_) if other.is_day() && own.kind == TimeKind::TimeOfDay => {
                (other.ticks, other.kind)
            }
            Addend::Date(_) => {
                let (date, own) = (cell.cited(), row.cell(self.column).cited());
                return Err(format!("expected a date and a time of day, found {date} and {own}"));
            }
        };
        Ok(Timestamp { ticks: own.ticks.saturating_add(ticks), kind })
    }
}

pub(in crate::trace) fn is_time_heading(heading: &str) -> bool {
    by_heading(heading).is_some_and(|(rank, _)| rank < Rank::Likely)
}

pub(super) fn is_index_heading(heading: &str) -> bool {
    heading.is_empty() || heading.eq_ignore_ascii_case("unnamed: 0")
}

/// A word for time, and perhaps a unit: `Time (ms)`, `time_ms`, `Time / s` or ArduPilot's `TimeUS`.
fn by_heading(heading: &str) -> Option<(Rank, Unit)> {
    let heading = heading.to_lowercase();
    let (name, unit) = heading.split_at(heading.find(['(', '[']).unwrap_or(heading.len()));
    if let Some((rank, usual)) = by_word(name.trim_end()) {
        let rank = if unit.get(1..5) == Some("step") { Rank::Step } else { rank };
        return Some((rank, if unit.is_empty() { usual } else { Unit::named(unit) }));
    }
    let joined = || Some(("time", Unit::named(name.strip_prefix("time")?)));
    let (name, unit) = suffix(name).or_else(joined).filter(|it| it.1 != Unit::Unknown)?;
    let name = name.trim_end_matches(['_', '-', '.', '/', ' ']);
    match by_word(name.strip_suffix(" in").unwrap_or(name))?.0 {
        Rank::Step => None,
        // `t_min` is likelier a temperature.
        Rank::T => Some((Rank::Likely, unit)),
        rank => Some((rank.max(Rank::Marked), unit)),
    }
}

fn by_word(name: &str) -> Option<(Rank, Unit)> {
    let rank = match &*name.replace(['_', '-', ' '], "") {
        "%time" => return Some((Rank::Marked, Unit::Stated(TimeUnit::Nanosecond))),
        "field.header.stamp" => return Some((Rank::Likely, Unit::Stated(TimeUnit::Nanosecond))),
        "seconds" => return Some((Rank::Likely, Unit::Stated(TimeUnit::Second))),
        "time" if name == "time" => Rank::Time,
        "time" => Rank::Marked,
        "step" | "timestep" => Rank::Step,
        "t" if name == "t" => Rank::T,
        "timestamp" => Rank::Timestamp,
        "stamp" | "datetime" | "elapsed" | "elapsedtime" | "simtime" | "@timestamp" | "ts"
        | "header.stamp" => Rank::Likely,
        _ => return None,
    };
    Some((rank, SECONDS))
}

/// If the last word of a heading is a unit of time: what stands before it, and that unit.
fn suffix(heading: &str) -> Option<(&str, Unit)> {
    let start = heading.rfind(['_', ' ', '-', '/', '.']).map_or(0, |at| at + 1);
    let unit = Some(Unit::named(&heading[start..])).filter(|&unit| unit != Unit::Unknown)?;
    Some((&heading[..start], unit))
}

/// Whether a column that rises is meant as a time, to judge by its heading.
pub(super) fn mentions_time(heading: &str) -> bool {
    let lower = heading.to_lowercase();
    ["time", "stamp", "clock"].iter().any(|word| lower.contains(word))
        || heading == "T"
        || heading.len() > 1 && TimeUnit::named(heading).is_some()
}

/// The column of whole seconds that `header.stamp` stands for.
pub(super) fn seconds_below(parent: &str, header: &Header) -> Option<usize> {
    header.headings.iter().position(|heading| {
        let Some((prefix, unit)) = suffix(heading) else { return false };
        unit == Unit::Stated(TimeUnit::Second)
            && prefix.strip_suffix(['.', '_', '/']) == Some(parent)
    })
}

/// `stamp.nanosec` beside `stamp.sec`, unless the two are the same time in different units.
fn fraction(column: usize, header: &Header, head: Head) -> Option<Addend> {
    let is_seconds = |(_, unit): &(&str, Unit)| *unit == Unit::Stated(TimeUnit::Second);
    let (prefix, _) = suffix(&header.headings[column]).filter(is_seconds)?;
    let times = |column| cells(head, column).map(Timestamp::of);
    header.headings.iter().enumerate().find_map(|(at, heading)| {
        let unit =
            TimeUnit::named(heading.strip_prefix(prefix)?).filter(|&it| it < TimeUnit::Second)?;
        let is_part =
            |time: Option<Timestamp>| time.and_then(|it| part_of_second(it, unit)).is_some();
        let is_whole = |time: Option<Timestamp>| time.is_some_and(|it| it.ticks % ONE == 0);
        (times(at).all(is_part) && times(column).all(is_whole))
            .then_some(Addend::Fraction(at, unit))
    })
}

fn part_of_second(number: Timestamp, unit: TimeUnit) -> Option<i128> {
    let ticks = number.ticks / TimeUnit::Second.ratio(unit).0;
    (number.kind == TimeKind::Number && (0..ONE).contains(&ticks)).then_some(ticks)
}

/// The first cells of a column, less those without a value.
fn cells<'a>(head: Head<'a>, column: usize) -> impl Iterator<Item = Cell<'a>> {
    let cells = (0..super::HEAD_ROWS).map_while(move |row| head(row, column));
    cells.filter(|cell| !cell.is_empty() && !matches!(cell, Cell::Text(it) if is_no_number(it)))
}

fn first_time(head: Head, column: usize) -> Option<Timestamp> {
    Timestamp::of(cells(head, column).next()?)
}

/// Whether its times need a unit, as dates do not.
pub(super) fn has_numbers(head: Head, column: usize) -> bool {
    first_time(head, column).is_some_and(|it| it.kind == TimeKind::Number)
}

/// Whether it holds dates without times of day.
fn has_days(head: Head, column: usize) -> bool {
    first_time(head, column).is_some()
        && cells(head, column).all(|cell| Timestamp::of(cell).is_some_and(Timestamp::is_day))
}

/// The only one of these columns, or else the one called `date`.
fn sole(columns: Vec<usize>, header: &Header) -> Option<usize> {
    let is_sole = columns.len() == 1;
    columns.into_iter().find(|&at| is_sole || header.headings[at].eq_ignore_ascii_case("date"))
}

/// Whether every time is later than the last, and they count or start at zero or are dates.
fn starts_or_counts<'a>(cells: impl Iterator<Item = Cell<'a>>) -> bool {
    let Some(times) = cells.map(Timestamp::of).collect::<Option<Vec<_>>>() else { return false };
    let gaps = || times.windows(2).map(|pair| pair[1].ticks.saturating_sub(pair[0].ticks));
    times.first().is_some_and(|first| {
        let counts = first.ticks % ONE == 0 && gaps().all(|gap| gap == ONE);
        counts || (first.ticks == 0 || first.kind != TimeKind::Number) && gaps().all(|gap| gap > 0)
    })
}

/// A column called `t` may be a proposition that another spec reads. That shows in truth values
/// that are words, or that are too far from counting to be a clock with one typo.
fn is_flag<'a>(cells: impl Iterator<Item = Cell<'a>>) -> bool {
    let (mut clock, mut typos) = (TimeSequence::default(), 0);
    for cell in cells {
        match (cell.truth(), Timestamp::of(cell)) {
            (None, _) => return false,
            (_, Some(time)) => typos += usize::from(clock.tick(time).is_err()),
            (_, None) => typos += 2,
        }
    }
    typos > 1
}
