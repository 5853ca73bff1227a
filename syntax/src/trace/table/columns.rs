//! What each column of a table is for.

use rowan::TextRange;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Head;
use super::model_labels::{Locator, is_saved_plan};
use super::signal::Signal;
use super::time_column::{Rank, TimeColumn, has_numbers, is_index_heading, seconds_below};
use crate::problem::{Problem, cite};
use crate::spelling::{is_alike, is_near, near_pairs};
use crate::trace::column::{ColumnPlace, TIME};
use crate::trace::{Column, Request};

const REMARK_HEADINGS: [&str; 6] = ["note", "notes", "comment", "comments", "remark", "remarks"];
/// Headings of a column that lists names, as in `time props` above `0 A B`.
const LIST_HEADINGS: [&str; 4] = ["prop", "props", "propositions", "labels"];

/// In lower case and without a unit, as in `Time (s)`.
fn plain(heading: &str) -> String {
    heading.split(['(', '[']).next().unwrap_or(heading).trim_end().to_lowercase()
}

pub(in crate::trace) fn is_list_heading(heading: &str) -> bool {
    LIST_HEADINGS.contains(&&*heading.to_lowercase())
}

pub(super) fn is_remark_heading(heading: &str) -> bool {
    REMARK_HEADINGS.contains(&&*plain(heading))
}

/// Whether it is one that no title is likely to have as a whole cell.
pub(super) fn is_special_heading(heading: &str) -> bool {
    matches!(&*plain(heading), TIME | "trace" | "label") || is_remark_heading(heading)
}

/// Whether a table that lacks the declared heading is read by this one, which is the name itself.
fn stands_in(heading: &str, column: &Column, request: &Request) -> bool {
    heading == column.name || !request.reads(&column.name) && plain(heading) == column.name
}

/// What stands above the rows.
#[derive(Default)]
pub(in crate::trace) struct Header {
    pub(super) headings: Vec<String>,
    pub(super) range: TextRange,
    /// Of each heading, where it has a place of its own.
    pub(super) places: Vec<TextRange>,
    /// The row of units, if there is one.
    pub(super) units: Vec<String>,
    /// The file has none, and the headings are made up.
    pub(super) is_numbered: bool,
    /// The column of each heading, or as the error its second one.
    by_heading: FxHashMap<String, Result<usize, usize>>,
}

impl Header {
    pub(in crate::trace) fn new(headings: Vec<String>, range: TextRange) -> Self {
        let mut by_heading = FxHashMap::<_, Result<_, _>>::default();
        for (at, heading) in headings.iter().cloned().enumerate() {
            by_heading.entry(heading).and_modify(|it| *it = it.and(Err(at))).or_insert(Ok(at));
        }
        Self { headings, range, by_heading, ..Self::default() }
    }

    fn headed(&self, heading: &str) -> Result<Option<usize>, Problem> {
        self.by_heading.get(heading).copied().transpose().map_err(|at| self.twice(at))
    }

    /// The column that `name` stands for: the declared one, or else the one that it heads.
    pub(super) fn find(&self, name: &str, request: &Request) -> Result<Option<usize>, Problem> {
        let declared = request.declared(name).map_or(Ok(None), |it| self.declared(it, request))?;
        declared.map_or_else(|| self.headed(name), |at| Ok(Some(at)))
    }

    fn declared(&self, column: &Column, request: &Request) -> Result<Option<usize>, Problem> {
        Ok(match &column.place {
            ColumnPlace::Heading(heading) => {
                let nested = || seconds_below(heading, self).filter(|_| column.name == TIME);
                self.headed(heading)?.or_else(nested)
            }
            // A header that has the name knows better than a number.
            ColumnPlace::Number(_) if self.by_heading.contains_key(&column.name) => None,
            ColumnPlace::Number(_) if is_saved_plan(self, request) => None,
            ColumnPlace::Number(number) => (*number <= self.headings.len()).then(|| number - 1),
        })
    }

    /// Whether another column would stand in for a declared one whose heading is likely a typo, so
    /// that the wrong values would be read, or the right ones in the wrong unit.
    fn is_mistyped(&self, column: &Column, request: &Request, head: Head) -> bool {
        let is_absent = self.declared(column, request) == Ok(None);
        let Some(written) = column.heading().filter(|_| is_absent) else { return false };
        let is_misread = |(at, heading): (usize, &String)| {
            let unit = TimeColumn::declared(at, None, heading).unit.known();
            let loses_unit = column.unit.is_some() && column.unit != unit && has_numbers(head, at);
            loses_unit || !stands_in(heading, column, request)
        };
        let mut near = self.headings.iter().enumerate().filter(|it| is_near(it.1, written));
        self.headings.iter().any(|it| stands_in(it, column, request)) && near.any(is_misread)
    }

    fn place(&self, column: usize) -> TextRange {
        self.places.get(column).copied().unwrap_or(self.range)
    }

    /// The item that would make this column the time.
    pub(super) fn as_time(&self, column: usize) -> Column {
        let heading = Some(&self.headings[column]).filter(|it| !self.is_numbered && !it.is_empty());
        let place = heading.cloned().map_or(ColumnPlace::Number(column + 1), ColumnPlace::Heading);
        Column { name: TIME.into(), place, unit: None }
    }

    fn twice(&self, column: usize) -> Problem {
        let message = format!("there are two columns called {}", cite(&self.headings[column]));
        Problem::invalid(self.place(column), message)
    }

    /// The error for a declared column that is not there.
    pub(super) fn lacks(&self, column: &Column) -> Problem {
        let names: Vec<_> = self.headings.iter().map(String::as_str).collect();
        let missing = column.heading().map_or_else(|| column.place.to_string(), cite);
        let hint = match column.heading() {
            Some(heading) => {
                let near = near_pairs(&names, &[heading]).into_iter();
                near.map(|(at, _)| names[at]).find(|&it| it != heading).map(cite)
            }
            None => Some(format!("only {}", names.len())),
        };
        let hint = hint.map(|hint| format!("; it has {hint}")).unwrap_or_default();
        let name = cite(&column.name);
        let message =
            format!("the table has no column {missing}, which is declared as {name}{hint}");
        Problem::invalid(self.range, message)
    }
}

/// What a row is.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum RowMode {
    /// One step, so that its time rises by one.
    #[default]
    Step,
    /// A change at any time, from which samples are taken.
    Sampled,
    /// The same, but the log is only described.
    Described,
}

/// The columns that are looked at, by their places. All others may hold anything.
#[derive(Default)]
pub(in crate::trace) struct ColumnRoles {
    pub(super) header: Header,
    pub(super) time: Option<TimeColumn>,
    pub(super) mode: RowMode,
    pub(super) trace: Option<usize>,
    pub(super) label: Option<usize>,
    /// For a spec, these and the signals are in the order of their names.
    pub(super) propositions: Vec<(String, usize)>,
    pub(super) signals: Vec<Signal>,
    /// Those without a role, whose names the mission does not know.
    pub(super) unread: Vec<usize>,
    /// Columns named like one of `propositions` but for case and separators, each with its index there.
    pub(super) lookalikes: Vec<(usize, usize, TextRange)>,
    /// Without a spec, something in a column without a name may be a proposition that is lost.
    pub(super) must_be_empty: Vec<usize>,
    pub(super) locator: Option<Locator>,
    pub(super) advice_on_places: Option<String>,
}

impl ColumnRoles {
    /// `head` settles what the headings do not.
    pub(in crate::trace) fn new(
        header: Header,
        head: Head,
        request: Option<&Request>,
    ) -> Result<Self, Problem> {
        let mut columns = Self { header, ..Self::default() };
        if let Some(request) = request {
            columns.find_named(request, head)?;
            columns.find_places(request, head)?;
        }
        let (header, declared) = (&columns.header, (columns.time, columns.trace, columns.label));
        let read: FxHashSet<_> = columns.sources().collect();
        let propositions: FxHashSet<_> = columns.propositions.iter().map(|it| it.1).collect();
        let period = request.and_then(|it| it.sampling.as_ref()).map(|it| it.period);
        let describes = request.is_some_and(Request::describes);
        let needs_time = period.is_some() || describes;
        let (mut times, mut roles) = (Vec::from_iter(declared.0), FxHashSet::default());
        for (at, heading) in header.headings.iter().enumerate() {
            let is_declared =
                [declared.0.map(|it| it.column), declared.1, declared.2].contains(&Some(at));
            if is_declared || propositions.contains(&at) {
                continue;
            }
            let time = TimeColumn::by_heading(at, header, head).and_then(|time| match time.rank {
                // A spec may compare the time, which is then a signal as well.
                Rank::T | Rank::Likely | Rank::Index if read.contains(&at) => None,
                Rank::Likely if !needs_time => {
                    is_index_heading(heading).then_some(TimeColumn { rank: Rank::Index, ..time })
                }
                _ => Some(time),
            });
            times.extend(time);
            let role = plain(heading);
            match &*role {
                _ if read.contains(&at) => {}
                TIME if declared.0.is_some() => {}
                TIME | "trace" | "label" if !roles.insert(role.clone()) => {
                    return Err(header.twice(at));
                }
                "trace" => columns.trace = declared.1.or(Some(at)),
                "label" => columns.label = declared.2.or(Some(at)),
                _ if time.is_some() || is_remark_heading(heading) => {}
                _ if at == 0 && is_index_heading(&role) => {}
                _ if heading.is_empty() => {
                    columns.must_be_empty.extend(request.is_none().then_some(at))
                }
                _ if request.is_some_and(|request| request.knows(heading)) => {}
                _ if request.is_some() => columns.unread.push(at),
                _ if !roles.insert(heading.clone()) => return Err(header.twice(at)),
                _ => columns.propositions.push((heading.clone(), at)),
            }
        }
        // Steps that are counted need no sampling, unless the period is itself a count.
        let is_timed = period.map_or(describes, |period| period.quantity().time().is_some());
        if needs_time && times.iter().all(|it| is_timed && it.rank.counts()) {
            times.extend(TimeColumn::by_cells(&columns.unread, header, head));
        }
        let time = times.into_iter().min_by_key(|it| (is_timed && it.rank.counts(), it.rank));
        columns.time = time.map(|time| time.completed(header, head));
        columns.mode = match time {
            _ if describes => RowMode::Described,
            Some(time) if period.is_some() && !(is_timed && time.rank.counts()) => RowMode::Sampled,
            _ => RowMode::Step,
        };
        // Their `time` must not be sampled, or a state would last through the steps in transit.
        if columns.has_waypoints() {
            (columns.trace, columns.time) = (Some(0), TimeColumn::by_heading(1, header, head));
            columns.mode = RowMode::Step;
        }
        columns.find_lookalikes();
        Ok(columns)
    }

    /// The columns that the spec reads, and those that are declared to have a role.
    fn find_named(&mut self, request: &Request, head: Head) -> Result<(), Problem> {
        let header = &self.header;
        // A mission declares the columns of its robot's logs, which a plan does not have.
        let is_plan = is_saved_plan(header, request);
        let mut found = FxHashMap::default();
        for column in request.used_columns() {
            match header.declared(column, request)? {
                Some(at) => drop(found.insert(column.name(), at)),
                None if is_plan
                    || header.headings.iter().any(|it| stands_in(it, column, request)) => {}
                None => return Err(header.lacks(column)),
            }
        }
        let mut declared = request.used_columns().chain(request.place_columns());
        if let Some(column) = declared.find(|it| !is_plan && header.is_mistyped(it, request, head))
        {
            return Err(header.lacks(column));
        }

        for name in &request.reads {
            self.propositions.extend(header.find(name, request)?.map(|at| (name.clone(), at)));
        }
        for (name, operands) in &request.signals {
            self.signals
                .extend(header.find(name, request)?.map(|at| Signal::new(at, name, operands)));
        }
        let role = |name| found.get(name).copied().filter(|_| !request.reads.contains(name));
        // `column time = 1 in ms` also holds where the first column is headed `time`.
        let time = request.declared(TIME).and_then(|column| {
            let is_there = |&at: &usize| column.place == ColumnPlace::Number(at + 1);
            let at = role(TIME).or(header.headed(TIME).ok().flatten().filter(is_there))?;
            Some(TimeColumn::declared(at, column.unit, &header.headings[at]))
        });
        (self.time, self.trace, self.label) = (time, role("trace"), role("label"));
        Ok(())
    }

    fn find_lookalikes(&mut self) {
        let unread: Vec<_> = self.unread.iter().map(|&at| &*self.header.headings[at]).collect();
        let read: Vec<_> = self.propositions.iter().map(|(name, _)| &**name).collect();
        let pairs = near_pairs(&unread, &read).into_iter();
        let pairs = pairs.filter(|&(other, meant)| is_alike(unread[other], read[meant]));
        self.lookalikes = (pairs.take(crate::MAX_ERRORS))
            .map(|(other, meant)| {
                (self.unread[other], meant, self.header.place(self.unread[other]))
            })
            .collect();
    }

    /// The columns of the propositions, then those of the signals.
    pub(super) fn read(&self) -> impl Iterator<Item = usize> {
        self.propositions.iter().map(|it| it.1).chain(self.signals.iter().map(|it| it.column))
    }

    /// Their names, in the same order.
    pub(super) fn read_names(&self) -> impl Iterator<Item = &String> {
        self.propositions.iter().map(|it| &it.0).chain(self.signals.iter().map(|it| &it.name))
    }

    /// The headings that a spec could read as they stand, and the names that this one has found.
    pub(super) fn names(&self) -> Vec<String> {
        let read: FxHashSet<_> = self.read_names().collect();
        let headings = self.header.headings.iter().enumerate().filter(|&(at, name)| {
            let is_time = self.time.is_some_and(|time| time.column == at);
            read.contains(name) || !(name.is_empty() || is_special_heading(name) || is_time)
        });
        let names = headings.map(|(_, name)| name).chain(self.read_names());
        let mut seen = FxHashSet::default();
        names.filter(|&name| seen.insert(name)).cloned().collect()
    }
}
