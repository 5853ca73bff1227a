//! What each column of a table is for.

use rowan::TextRange;
use rustc_hash::FxHashSet;

use super::cells::{is_number, truth};
use super::signal::Signal;
use super::time_headings::{Rank, Timing};
use crate::problem::{Problem, cite};
use crate::spelling::{is_alike, near_pairs};
use crate::trace::Request;
use crate::trace::clock::Clock;
use crate::trace::period::Unit;
use crate::trace::timestamp::{ONE, Timestamp};

const REMARK_HEADINGS: [&str; 6] = ["note", "notes", "comment", "comments", "remark", "remarks"];
/// Headings of a column that lists names, as in `time props` above `0 A B`.
const LIST_HEADINGS: [&str; 4] = ["prop", "props", "propositions", "labels"];

/// In lower case and without a unit, as in `Time (s)`.
fn plain(heading: &str) -> String {
    heading.split(['(', '[']).next().unwrap_or(heading).trim_end().to_lowercase()
}

pub(in crate::trace) fn is_time_heading(heading: &str) -> bool {
    Timing::of(heading).is_some_and(|timing| timing.rank < Rank::Likely)
}

pub(in crate::trace) fn is_list_heading(heading: &str) -> bool {
    LIST_HEADINGS.contains(&&*heading.to_lowercase())
}

/// Whether it is one that no title is likely to have as a whole cell.
pub(super) fn is_special_heading(heading: &str) -> bool {
    let plain = plain(heading);
    matches!(&*plain, "time" | "trace" | "label") || REMARK_HEADINGS.contains(&&*plain)
}

/// The columns that are looked at, by their places. All others may hold anything.
#[derive(Default)]
pub(super) struct Columns {
    pub(super) headings: Vec<String>,
    pub(super) range: TextRange,
    pub(super) time: Option<usize>,
    pub(super) rank: Option<Rank>,
    /// Of times that are numbers. `None` if the heading gives one that is not known.
    pub(super) unit: Option<Unit>,
    /// The rows are sampled; else each is a step.
    pub(super) is_sampled: bool,
    pub(super) trace: Option<usize>,
    pub(super) label: Option<usize>,
    /// For a spec, these and the signals are in the order of their names.
    pub(super) propositions: Vec<usize>,
    pub(super) signals: Vec<Signal>,
    /// Columns named like one of `propositions` but for case and separators, each with its index there.
    pub(super) lookalikes: Vec<(usize, usize, TextRange)>,
    /// Without a spec, something in a column without a name may be a proposition that is lost.
    pub(super) must_be_empty: Vec<usize>,
    /// How many cells a row has before any notes.
    pub(super) needed: usize,
}

/// Shows a visitor the cells of a column for as long as it returns true.
type Cells<'a> = &'a dyn Fn(usize, &mut dyn FnMut(&str) -> bool);

impl Columns {
    /// `place` gives that of a heading. `cells` settles what a heading does not.
    pub(super) fn new(
        headings: Vec<String>,
        range: TextRange,
        place: &dyn Fn(usize) -> TextRange,
        cells: Cells,
        request: Option<&Request>,
    ) -> Result<Self, Problem> {
        let mut columns = Self { headings, range, ..Self::default() };
        let period = request.and_then(|it| it.sampling.as_ref()).map(|it| it.period);
        let (mut times, mut others) = (Vec::new(), Vec::new());
        let mut seen = FxHashSet::default();
        for (at, name) in columns.headings.iter().enumerate() {
            let is_proposition = request.is_some_and(|request| request.reads.contains(name));
            let kinds = request.and_then(|request| request.signals.get(name));
            let is_read = is_proposition || kinds.is_some();
            let role = if is_read { String::new() } else { plain(name) };
            let is_remark = REMARK_HEADINGS.contains(&&*role);
            // A spec may compare the time, which is then a signal as well.
            let timing = Body(cells).timing(name, at, period.is_some()).filter(|timing| {
                !is_proposition
                    && (!is_read || timing.rank != Rank::T && timing.rank < Rank::Likely)
            });
            times.extend(timing.map(|timing| (timing, at)));
            columns.signals.extend(kinds.map(|&kinds| Signal::new(at, name, kinds)));
            match &*role {
                _ if is_proposition => columns.propositions.push(at),
                _ if is_read || is_remark || timing.is_some() => {}
                "trace" => columns.trace = Some(at),
                "label" => columns.label = Some(at),
                "" | "unnamed: 0" if at == 0 => {}
                _ if name.is_empty() => {
                    columns.must_be_empty.extend(request.is_none().then_some(at))
                }
                _ if request.is_none() => columns.propositions.push(at),
                _ => others.push(at),
            }
            if !is_remark && !name.is_empty() {
                columns.needed = at + 1;
            }
            let is_read = is_read || columns.propositions.last() == Some(&at);
            let counts = is_read || matches!(&*role, "time" | "trace" | "label");
            if counts && !seen.insert((is_read, if is_read { name.clone() } else { role })) {
                let message = format!("there are two columns called {}", cite(name));
                return Err(Problem::invalid(place(at), message));
            }
        }
        // Steps that are counted need no sampling, unless the period is itself a count.
        let is_timed = period.is_some_and(|period| period.quantity().time().is_some());
        let counts = |rank| matches!(rank, Rank::Step | Rank::Index);
        let time =
            times.into_iter().min_by_key(|(it, at)| (is_timed && counts(it.rank), it.rank, *at));
        if let Some((Timing { rank, unit }, at)) = time {
            (columns.time, columns.rank, columns.unit) = (Some(at), Some(rank), unit);
            columns.is_sampled = period.is_some() && !(is_timed && counts(rank));
        }
        if let Some(request) = request {
            columns.propositions.sort_by_key(|&at| &columns.headings[at]);
            columns.signals.sort_by(|a, b| a.name.cmp(&b.name));
            others.retain(|&at| !request.knows(&columns.headings[at]));
        }
        columns.find_lookalikes(place, &others);
        Ok(columns)
    }

    fn find_lookalikes(&mut self, place: &dyn Fn(usize) -> TextRange, others: &[usize]) {
        let names = |at: &[usize]| at.iter().map(|&at| &*self.headings[at]).collect::<Vec<_>>();
        let (unread, read) = (names(others), names(&self.propositions));
        let pairs = near_pairs(&unread, &read).into_iter();
        let pairs = pairs.filter(|&(other, meant)| is_alike(unread[other], read[meant]));
        self.lookalikes = (pairs.take(crate::MAX_ERRORS))
            .map(|(other, meant)| (others[other], meant, place(others[other])))
            .collect();
    }

    /// The headings that a spec could read as they stand.
    pub(super) fn names(&self) -> Vec<String> {
        let signals = self.signals.iter().map(|signal| &signal.column);
        let read: FxHashSet<_> = self.propositions.iter().chain(signals).collect();
        let headings = self.headings.iter().enumerate().filter(|&(at, name)| {
            read.contains(&at)
                || !name.is_empty() && !is_special_heading(name) && Some(at) != self.time
        });
        headings.map(|(_, name)| name.clone()).collect()
    }
}

/// The rows below a header, for the columns whose heading does not settle what they are.
#[derive(Clone, Copy)]
struct Body<'a>(Cells<'a>);

impl Body<'_> {
    /// Shows `visit` the cells of a column until it answers.
    fn search<T>(self, column: usize, mut visit: impl FnMut(&str) -> Option<T>) -> Option<T> {
        let mut answer = None;
        self.0(column, &mut |cell| {
            answer = visit(cell);
            answer.is_none()
        });
        answer
    }

    /// What times this column has, if it has any.
    fn timing(self, heading: &str, column: usize, has_period: bool) -> Option<Timing> {
        let first = || self.search(column, |cell| Some(cell.to_owned())).unwrap_or_default();
        // A first column without a name may also be empty, or name the rows.
        if column == 0 && (heading.is_empty() || plain(heading) == "unnamed: 0") {
            let first = Some(first())
                .filter(|it| is_number(it) || it.starts_with(|c: char| c.is_ascii_digit()))?;
            let counts = !has_period || first.bytes().all(|byte| byte.is_ascii_digit());
            let rank = if counts { Rank::Index } else { Rank::Likely };
            return Some(Timing { rank, unit: Some(Unit::SECOND) });
        }
        let timing = Timing::of(heading)?;
        let is_time = match timing.rank {
            Rank::Time => true,
            // A date alone is the same in every row.
            Rank::Likely if plain(heading) == "date" => has_period && first().contains(':'),
            Rank::Likely => has_period && Timestamp::parse(&first()).is_some(),
            // `T` is as often a temperature.
            Rank::T if heading.starts_with('T') => self.rises(column),
            _ => !self.is_flag(column),
        };
        is_time.then_some(timing)
    }

    /// Whether every time is later than the last, and they count or start at zero or are dates.
    fn rises(self, column: usize) -> bool {
        let (mut first, mut last, mut counts) = (None, None::<Timestamp>, true);
        let fault = self.search(column, |cell| {
            let Some(now) = Timestamp::parse(cell) else { return Some(()) };
            let gap = last.replace(now).map(|last| now.ticks.saturating_sub(last.ticks));
            first.get_or_insert((now.ticks == 0 || !is_number(cell), now.ticks % ONE == 0));
            counts &= gap.is_none_or(|gap| gap == ONE);
            gap.is_some_and(|gap| gap <= 0).then_some(())
        });
        fault.is_none() && first.is_some_and(|(is_start, is_whole)| is_start || is_whole && counts)
    }

    /// A column called `t` may be a proposition that another spec reads. That shows in truth values
    /// that are words, or that are too far from counting to be a clock with one typo.
    fn is_flag(self, column: usize) -> bool {
        let (mut clock, mut typos, mut has_words) = (Clock::default(), 0, false);
        let other = self.search(column, |cell| {
            has_words |= !is_number(cell);
            typos += usize::from(typos < 2 && clock.tick(cell).is_err());
            truth(cell).is_none().then_some(false)
        });
        other.unwrap_or(has_words || typos > 1)
    }
}
