//! Finds a table's delimiter and header, below whatever title a person has put above them, or
//! behind the `#` that NumPy puts before it.

use std::cmp::Reverse;

use super::rows::RowSplitter;
use crate::data::{Span, is_blank, lines};
use crate::trace::table::cell_text::{
    heading, is_clear_truth, is_number, is_rule, is_value, is_value_or_time, tidy, truth,
};
use crate::trace::table::columns::{is_list_heading, is_special_heading};
use crate::trace::table::is_time_heading;
use crate::trace::timestamp::Timestamp;
use crate::trace::{Request, timed};

/// In order of preference.
const DELIMITERS: [u8; 5] = *b",;\t| ";
const LINES_EXAMINED: usize = 100;
/// Above a header that is known by its names.
const PREAMBLE_EXAMINED: usize = 100_000;
/// Comments are not counted among those, since a logger may write pages of settings first.
const COMMENTS_EXAMINED: usize = 10_000;

#[derive(Clone, Copy)]
pub(super) struct Layout<'a> {
    /// Its first line, without any comment mark.
    header: Span<'a>,
    place: HeaderPlace,
    delimiter: u8,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum HeaderPlace {
    Line,
    /// With its own delimiter, which need not be that of the rows.
    Comment(u8),
    /// There is none, and the first row stands in for it.
    Absent,
}

impl<'a> Layout<'a> {
    pub(super) fn find(text: &'a str, request: Option<&Request>) -> Option<Self> {
        let is_skipped = |line: &Span| line.has_no_content() || is_rule(line.text);
        let head: Vec<_> = lines(text).filter(|it| !is_skipped(it)).take(LINES_EXAMINED).collect();
        let above = lines(text).take_while(|line| line.has_no_content()).take(COMMENTS_EXAMINED);
        let comments: Vec<_> = above.filter_map(comment_text).collect();
        let guessed = || {
            // Among equals `max_by_key` keeps the last, so the preferred delimiter goes last.
            let guesses = DELIMITERS.iter().rev().filter_map(|&it| Guess::with(it, &head));
            guesses.max_by_key(|guess| (guess.is_sure, guess.width)).map(|guess| guess.layout)
        };
        (request.and_then(|request| Self::by_names(&head, request)))
            .or_else(|| Self::in_comment(&comments, &head, request))
            .or_else(|| Self::below_preamble(lines(text).filter(|it| !is_skipped(it)), request?))
            .or_else(|| Self::by_numbers(&head, request?.last_numbered()?))
            .or_else(|| guessed().filter(|_| !head.first().copied().is_some_and(timed::is_heading)))
            .or_else(|| Self::above_numbers(&head))
            .or_else(|| {
                let is_described = request?.describes() && is_data_row(*head.first()?);
                Self::by_numbers(&head, 2).filter(|_| is_described)
            })
    }

    fn plain(header: Span<'a>, delimiter: u8) -> Self {
        Self { header, place: HeaderPlace::Line, delimiter }
    }

    /// The line above the data that names most of what the spec reads, with values below the names.
    fn by_names(head: &[Span<'a>], request: &Request) -> Option<Self> {
        let candidate = |delimiter| {
            for pair in head.windows(2).take_while(|pair| !timed::starts(pair[0].text)) {
                let (names, below) = (split(pair[0], delimiter), split(pair[1], delimiter));
                let score = names
                    .iter()
                    .zip(&below)
                    .filter(|(name, cell)| request.expects(heading(name), cell))
                    .count();
                // Text, dates and empty cells may be all that a row of signals has.
                let is_compared = names
                    .iter()
                    .filter_map(|it| request.name_for(heading(it)))
                    .any(|name| request.signals.contains_key(name) || request.is_place(name));
                let has_time =
                    names.len() > 1 && names.iter().any(|it| request.is_time_heading(it));
                if score > 0 && (is_compared || has_time || below.iter().any(|it| is_value(it))) {
                    // In a single column, `1,5` is one number.
                    let is_uneven = is_compared && names.len() != below.len();
                    return Some(((Reverse(score), is_uneven), Self::plain(pair[0], delimiter)));
                }
                if names.iter().any(|cell| is_clear_truth(cell)) {
                    break;
                }
            }
            None
        };
        let best = DELIMITERS.into_iter().filter_map(candidate).min_by_key(|(score, _)| *score);
        best.map(|(_, layout)| layout)
    }

    /// The first line without values that heads the time or something that the spec reads, with a
    /// fitting row below it, or below a row of units.
    fn below_preamble(
        mut lines: impl Iterator<Item = Span<'a>> + Clone,
        request: &Request,
    ) -> Option<Self> {
        // A quick look rules out most lines, so that a long file of another form costs little.
        let may_head = |line: Span| {
            let is_short = line.text.len() < 1 << 16;
            is_short
                && !line.text.starts_with(|c: char| c.is_ascii_digit())
                && !timed::is_heading(line)
        };
        for _ in 0..PREAMBLE_EXAMINED {
            let Some(line) = Some(lines.next()?).filter(|&line| may_head(line)) else { continue };
            let score = |delimiter| {
                let names = split(line, delimiter);
                if names.len() < 2
                    || names.iter().any(|name| {
                        is_list_heading(name)
                            || *name != "T" && *name != "t" && is_value_or_time(name)
                    })
                {
                    return 0;
                }
                let fits = |(name, cell): &(&&str, &str)| {
                    let is_time = request.is_time_heading(name) && Timestamp::parse(cell).is_some();
                    is_time || !cell.is_empty() && request.expects(heading(name), cell)
                };
                let rows = lines.clone().take(2).map(|row| split(row, delimiter));
                let rows = rows.filter(|row| delimiter != b' ' || row.len() == names.len());
                rows.map(|row| names.iter().zip(row).filter(fits).count()).max().unwrap_or(0)
            };
            let best =
                DELIMITERS.into_iter().map(|it| (Reverse(score(it)), it)).min_by_key(|it| it.0);
            if let Some((Reverse(1..), delimiter)) = best {
                return Some(Self::plain(line, delimiter));
            }
        }
        None
    }

    /// For columns that are read by their numbers, up to `last`: the first row of values that has
    /// so many, below its header if it has one.
    fn by_numbers(head: &[Span<'a>], last: usize) -> Option<Self> {
        let candidate = |delimiter| {
            let rows: Vec<_> = head.iter().map(|&line| split(line, delimiter)).collect();
            let texts = |row: &Vec<&str>| row.iter().filter(|it| !is_value_or_time(it)).count();
            let rank = |(at, row): (usize, &Vec<&str>)| {
                (texts(row) == row.len(), row.len() < last, at, texts(row))
            };
            let rank @ (.., at, _) = rows.iter().enumerate().map(rank).min()?;
            let is_header =
                |&above: &usize| [rows[above].len(), texts(&rows[above])] == [rows[at].len(); 2];
            let layout = match at.checked_sub(1).filter(is_header) {
                Some(above) => Self::plain(head[above], delimiter),
                None => Self { header: head[at], place: HeaderPlace::Absent, delimiter },
            };
            Some((rank, layout))
        };
        DELIMITERS.into_iter().filter_map(candidate).min_by_key(|it| it.0).map(|it| it.1)
    }

    pub(super) fn is_headerless(&self) -> bool {
        self.place == HeaderPlace::Absent
    }

    /// A comment is the header if the data starts right away, and has a cell for each of its names.
    fn in_comment(comments: &[Span<'a>], head: &[Span], request: Option<&Request>) -> Option<Self> {
        let mut best = None;
        for delimiter in DELIMITERS.into_iter().rev().filter(|_| !comments.is_empty()) {
            let rows: Vec<_> = head.iter().map(|&line| split(line, delimiter)).collect();
            for &header in comments {
                for own in [b' ', b',', delimiter] {
                    let Some(score) = fit(&split(header, own), &rows, [own, delimiter], request)
                    else {
                        continue;
                    };
                    let rank = (score, rows[0].len(), header.start);
                    if best.is_none_or(|(best, _)| rank >= best) {
                        best = Some((
                            rank,
                            Self { header, place: HeaderPlace::Comment(own), delimiter },
                        ));
                    }
                }
            }
        }
        best.map(|(_, layout)| layout)
    }

    /// Names above numbers, of which none is a truth value.
    fn above_numbers(head: &[Span<'a>]) -> Option<Self> {
        let [header, first, ..] = *head else { return None };
        let fits = |&delimiter: &u8| {
            let (names, cells) = (split(header, delimiter), split(first, delimiter));
            delimiter != b' '
                && names.len() > 1
                && names.len() == cells.len()
                && !names.iter().any(|name| is_number(name) || is_list_heading(name))
                && cells.iter().any(|cell| is_number(cell))
        };
        let delimiter =
            DELIMITERS.into_iter().find(fits).filter(|_| !timed::starts(header.text))?;
        Some(Self::plain(header, delimiter))
    }

    /// Whether the rows open with a bar, as in Markdown.
    fn is_fenced(&self) -> bool {
        self.delimiter == b'|' && self.header.trim().text.starts_with('|')
    }

    /// How to split the header, and the text that starts with it.
    pub(super) fn header(&self, text: &'a str) -> (RowSplitter, Span<'a>) {
        match self.place {
            HeaderPlace::Comment(delimiter) => {
                (RowSplitter::new(delimiter, self.is_fenced()), self.header)
            }
            _ => (self.rows(), Span::whole(text).split_at(self.header.start).1),
        }
    }

    /// The text of the rows, given what is left of that of [`Layout::header`].
    pub(super) fn body(&self, text: &'a str, rest: Span<'a>) -> Span<'a> {
        let first =
            || lines(text).find(|line| !line.has_no_content()).map_or(text.len(), |it| it.start);
        match self.place {
            HeaderPlace::Line => rest,
            HeaderPlace::Comment(_) => Span::whole(text).split_at(first()).1,
            HeaderPlace::Absent => self.header(text).1,
        }
    }

    pub(super) fn rows(&self) -> RowSplitter {
        RowSplitter::new(self.delimiter, self.is_fenced())
    }
}

/// If `names` can head `rows`: how many of them the spec reads. Each has its own delimiter.
fn fit(
    names: &[&str],
    rows: &[Vec<&str>],
    [own, delimiter]: [u8; 2],
    request: Option<&Request>,
) -> Option<usize> {
    let first = rows.first().filter(|first| first.len() == names.len())?;
    let is_read = |name: &str| request.is_some_and(|it| it.name_for(name).is_some());
    let score = names.iter().zip(first).filter(|(name, _)| is_read(name)).count();
    if names.iter().any(|name| is_list_heading(name) || is_number(name) && !is_read(name)) {
        return None;
    }
    let is_even = rows.iter().all(|row| row.len() == names.len());
    if score > 0 {
        // If that fails further down, it is an error in the table and no sign of another form.
        let mut read = names.iter().zip(first).filter(|(name, _)| is_read(name));
        let has_values = read.all(|(name, cell)| request.is_some_and(|it| it.expects(name, cell)));
        // Below `# Dock`, lines of a time alone are steps on which nothing holds.
        let is_timed = names.len() == 1
            && rows.iter().any(|row| row.len() > 1 || row.concat().contains(is_blank));
        // Below `# time,Smoke`, cells such as `on` or `nan` are faults too, and no names.
        let is_plainly_header = is_even
            && (is_time_heading(names[0]) || names.len() > 1 && own == delimiter && own != b' ')
            && !rows.iter().flatten().any(|cell| is_read(cell));
        return (has_values && !is_timed || is_plainly_header).then_some(score);
    }
    // `# robot one` above `0 12` and `1 14` is a remark above a timed word.
    let is_data = |column: usize| match delimiter {
        b' ' => {
            let mut truths = rows.iter().map(|row| truth(row[column]));
            truths.clone().all(|it| it.is_some()) && truths.any(|it| it == Some(false))
        }
        _ => rows.iter().all(|row| is_value(row[column])),
    };
    (is_even && !request.is_some_and(Request::reads_number) && (1..names.len()).any(is_data))
        .then_some(0)
}

/// What follows the mark of a comment, and an introduction such as `columns:`.
fn comment_text(line: Span) -> Option<Span> {
    let text = line.trim().split_where(|c| !matches!(c, '#' | '/')).1.trim();
    let (word, rest) = text.split_where(|c| c == ':');
    let introduces = ["columns", "fields", "header", "format"].iter();
    let is_introduced = introduces.into_iter().any(|it| it.eq_ignore_ascii_case(word.text));
    let text =
        if is_introduced && !rest.text.is_empty() { rest.split_at(1).1.trim() } else { text };
    (!text.text.is_empty()).then_some(text)
}

/// The cells of one line. A quote ends with it, so that a stray one in a title swallows nothing.
fn split(line: Span<'_>, delimiter: u8) -> Vec<&str> {
    let (delimiter, mut is_quoted) = (char::from(delimiter), false);
    let text = if delimiter == '|' { line.trim().text.trim_matches('|') } else { line.text };
    let cells = text.split(|c| {
        is_quoted ^= c == '"';
        c == delimiter && !is_quoted
    });
    cells.map(tidy).filter(|cell| delimiter != ' ' || !cell.is_empty()).collect()
}

/// Whether most cells of the line are numbers or times, so that it is no header and no title.
pub(in crate::trace) fn is_data_row(line: Span) -> bool {
    DELIMITERS.into_iter().map(|delimiter| split(line, delimiter)).any(|cells| {
        2 * cells.iter().filter(|cell| is_value_or_time(cell)).count() > cells.len().max(2)
    })
}

/// The header that a delimiter suggests, going by the shape of the lines alone.
#[derive(Clone, Copy)]
struct Guess<'a> {
    layout: Layout<'a>,
    width: usize,
    /// The header has a `time`, `trace` or `label` column, so it is surely no title.
    is_sure: bool,
}

impl<'a> Guess<'a> {
    /// The header is the last row above the first one with a truth value.
    fn with(delimiter: u8, head: &[Span<'a>]) -> Option<Self> {
        let mut header: Option<Self> = None;
        let mut must_be_sure = false;
        for (index, &line) in head.iter().enumerate() {
            let all: Vec<_> = line.text.split(char::from(delimiter)).map(tidy).collect();
            let cells: Vec<_> = all.iter().copied().filter(|cell| !cell.is_empty()).collect();
            // pandas leaves the heading of its index empty.
            let has_index = b",;\t".contains(&delimiter) && all.len() == 2 && cells.len() == 1;
            let width = cells.len() + usize::from(has_index && all[0].is_empty());
            let is_timed = timed::starts(line.text);
            let is_sure = width > 1 && !is_timed && cells.iter().any(|it| is_special_heading(it));
            // A line with `T` or `F` is a header only if plainer truth values follow it.
            let is_above_truths = || {
                let next = head.get(index + 1).map(|&next| split(next, delimiter));
                next.is_some_and(|next| next.iter().any(|cell| is_clear_truth(cell)))
            };
            let is_data = !is_sure
                && (cells.iter().any(|cell| is_clear_truth(cell))
                    || cells.iter().any(|cell| truth(cell).is_some()) && !is_above_truths());
            match header {
                _ if width == 0 => {}
                _ if is_sure && cells.len() == 2 && is_list_heading(cells[1]) => return None,
                // This is the first step of the timed form, or a title such as `2026 trials`.
                None if is_timed => must_be_sure = true,
                None if must_be_sure && !is_sure => {}
                Some(header) if is_data && (header.width > 1 || width == 1) => {
                    return Some(Self { width: header.width.min(width), ..header });
                }
                Some(header) if header.is_sure && !is_sure => {}
                // Whole numbers may be names, but fractions are readings.
                Some(_) if cells.iter().all(|it| is_number(it)) && line.text.contains('.') => {}
                _ => header = Some(Self { layout: Layout::plain(line, delimiter), width, is_sure }),
            }
        }
        header.filter(|header| header.is_sure)
    }
}
