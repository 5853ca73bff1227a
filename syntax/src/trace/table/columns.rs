//! What each column of a table is for.

use rowan::TextRange;
use rustc_hash::FxHashSet;

use super::cells::{heading, is_number, truth};
use super::layout::Layout;
use super::rows::Row;
use crate::data::with_plain_spaces;
use crate::problem::{Problem, cite};
use crate::spelling::{is_alike, near_pairs};
use crate::trace::Request;
use crate::trace::clock::Clock;

/// The first of these that a table has gives its times.
const TIME_HEADINGS: [&str; 4] = ["time", "step", "t", "timestamp"];
const REMARK_HEADINGS: [&str; 6] = ["note", "notes", "comment", "comments", "remark", "remarks"];
/// Headings of a column that lists names, as in `time props` above `0 A B`.
const LIST_HEADINGS: [&str; 4] = ["prop", "props", "propositions", "labels"];

/// In lower case and without a unit, as in `Time (s)`. A `time_step` is a `step`.
fn plain(heading: &str) -> String {
    let plain = heading.split(['(', '[']).next().unwrap_or(heading).trim_end().to_lowercase();
    match &*plain.replace(['_', '-', ' '], "") {
        "timestep" => "step".into(),
        "timestamp" => "timestamp".into(),
        _ => plain,
    }
}

pub(in crate::trace) fn is_time_heading(heading: &str) -> bool {
    TIME_HEADINGS.contains(&&*plain(heading))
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
    /// The time is pandas' number of the row, which runs on from one trace to the next.
    pub(super) is_indexed: bool,
    pub(super) trace: Option<usize>,
    pub(super) label: Option<usize>,
    pub(super) propositions: Vec<usize>,
    /// Columns named like one of `propositions` but for case and separators, each with its index there.
    pub(super) lookalikes: Vec<(usize, usize, TextRange)>,
    /// Without a spec, something in a column without a name may be a proposition that is lost.
    pub(super) must_be_empty: Vec<usize>,
    /// How many cells a row has before any notes.
    pub(super) needed: usize,
}

impl Columns {
    pub(super) fn new(
        header: &Row,
        body: Body,
        request: Option<&Request>,
    ) -> Result<Self, Problem> {
        let headings =
            (0..header.len()).map(|at| with_plain_spaces(heading(header.cell(at))).into());
        let mut columns =
            Self { headings: headings.collect(), range: header.line.range(), ..Self::default() };
        let is_read = |name: &str| request.is_some_and(|request| request.reads(name));
        let (mut times, mut others) = (Vec::new(), Vec::new());
        let mut seen = FxHashSet::default();
        for (at, name) in columns.headings.iter().enumerate() {
            let role = if is_read(name) { String::new() } else { plain(name) };
            let is_remark = REMARK_HEADINGS.contains(&&*role);
            match &*role {
                _ if is_read(name) => columns.propositions.push(at),
                "time" => times.push((0, at)),
                "trace" => columns.trace = Some(at),
                "label" => columns.label = Some(at),
                _ if is_remark => {}
                _ if at == 0 && (name.is_empty() || role == "unnamed: 0") => {
                    times.extend(body.is_index(at).then_some((TIME_HEADINGS.len(), at)));
                }
                _ if name.is_empty() => {
                    columns.must_be_empty.extend(request.is_none().then_some(at))
                }
                _ => match TIME_HEADINGS.iter().position(|&time| time == role) {
                    Some(rank) if !body.is_flag(at) => times.push((rank, at)),
                    _ if request.is_none() => columns.propositions.push(at),
                    _ => others.push(at),
                },
            }
            if !is_remark && !name.is_empty() {
                columns.needed = at + 1;
            }
            let is_proposition = columns.propositions.last() == Some(&at);
            let counts = is_proposition || matches!(&*role, "time" | "trace" | "label");
            if counts
                && !seen.insert((is_proposition, if is_proposition { name.clone() } else { role }))
            {
                let message = format!("there are two columns called {}", cite(name));
                return Err(Problem::invalid(header.place(at), message));
            }
        }
        let time = times.into_iter().min();
        columns.time = time.map(|(_, at)| at);
        columns.is_indexed = time.is_some_and(|(rank, _)| rank == TIME_HEADINGS.len());
        others.retain(|&at| !request.is_some_and(|request| request.knows(&columns.headings[at])));
        columns.find_lookalikes(header, &others);
        Ok(columns)
    }

    fn find_lookalikes(&mut self, header: &Row, others: &[usize]) {
        let names = |at: &[usize]| at.iter().map(|&at| &*self.headings[at]).collect::<Vec<_>>();
        let (unread, read) = (names(others), names(&self.propositions));
        let pairs = near_pairs(&unread, &read).into_iter();
        let pairs = pairs.filter(|&(other, meant)| is_alike(unread[other], read[meant]));
        self.lookalikes = (pairs.take(crate::MAX_ERRORS))
            .map(|(other, meant)| (others[other], meant, header.place(others[other])))
            .collect();
    }

    /// The headings that a spec could read as they stand.
    pub(super) fn names(&self) -> Vec<String> {
        let headings = self.headings.iter().enumerate().filter(|&(at, name)| {
            self.propositions.binary_search(&at).is_ok()
                || !name.is_empty() && !is_special_heading(name) && Some(at) != self.time
        });
        headings.map(|(_, name)| name.clone()).collect()
    }
}

/// The rows below a header, for the columns whose heading does not settle what they are.
#[derive(Clone, Copy)]
pub(super) struct Body<'a> {
    pub(super) text: &'a str,
    pub(super) layout: &'a Layout<'a>,
}

impl Body<'_> {
    /// Shows `visit` the cells of a column until it answers.
    fn search(self, column: usize, mut visit: impl FnMut(&str) -> Option<bool>) -> Option<bool> {
        let (mut rows, is_fenced) = (self.layout.rows(self.text), self.layout.is_fenced());
        if self.layout.header_in_comment().is_none() {
            rows.next(is_fenced);
        }
        loop {
            if let Some(answer) = visit(rows.next(is_fenced)?.cell(column)) {
                return Some(answer);
            }
        }
    }

    /// A first column without a name may also be empty, or name the rows.
    fn is_index(self, column: usize) -> bool {
        let is_time =
            |cell: &str| is_number(cell) || cell.starts_with(|c: char| c.is_ascii_digit());
        self.search(column, |cell| Some(is_time(cell))) == Some(true)
    }

    /// A column called `t` may be a proposition that another spec reads. That shows in truth values
    /// that are words, or that are too far from counting to be a clock with one slip.
    fn is_flag(self, column: usize) -> bool {
        let (mut clock, mut slips, mut has_words) = (Clock::default(), 0, false);
        let other = self.search(column, |cell| {
            has_words |= !is_number(cell);
            slips += usize::from(slips < 2 && clock.tick(cell).is_err());
            truth(cell).is_none().then_some(false)
        });
        other.unwrap_or(has_words || slips > 1)
    }
}
