//! Finds a table's delimiter and header, below whatever title a person has put above them.

use super::rows::{Rows, tidy};
use super::{Role, truth};
use crate::data::{Span, lines};
use crate::trace::timed;

/// In order of preference.
const DELIMITERS: [u8; 5] = *b",;\t| ";
const LINES_EXAMINED: usize = 100;
/// Headings of a column that lists names, as in `time props` above `0 A B`.
const LIST_HEADINGS: [&str; 4] = ["prop", "props", "propositions", "labels"];

#[derive(Clone, Copy)]
pub(in crate::trace) struct Layout {
    delimiter: u8,
    /// Where the header row starts.
    start: usize,
    width: usize,
    /// The header has a `time`, `trace` or `label` column, so it is surely no title.
    is_sure: bool,
}

impl Layout {
    pub(in crate::trace) fn find(text: &str) -> Option<Self> {
        // Among equals `max_by_key` keeps the last, so the preferred delimiter goes last.
        let layouts = DELIMITERS.iter().rev().filter_map(|&delimiter| Self::with(delimiter, text));
        layouts.max_by_key(|layout| (layout.is_sure, layout.width))
    }

    /// The header is the last row above the first one with a truth value.
    fn with(delimiter: u8, text: &str) -> Option<Self> {
        let mut header: Option<Self> = None;
        let mut must_be_sure = false;
        // Quotes are not followed here, so that a stray one in a title swallows nothing.
        for line in lines(text).filter(|line| !line.is_spent()).take(LINES_EXAMINED) {
            let cells = line.text.split(char::from(delimiter)).map(tidy);
            let cells: Vec<&str> = cells.filter(|cell| !cell.is_empty()).collect();
            let width = cells.len();
            let is_timed = timed::starts(line.text);
            let is_sure = width > 1
                && !is_timed
                && cells.iter().any(|cell| Role::of(cell) != Role::Proposition);
            let is_data = !is_sure && cells.iter().any(|cell| truth(cell).is_some());
            match header {
                _ if width == 0 => {}
                _ if is_sure
                    && width == 2
                    && LIST_HEADINGS.contains(&&*cells[1].to_lowercase()) =>
                {
                    return None;
                }
                // This is the first step of the timed form, or a title such as `2026 trials`.
                None if is_timed => must_be_sure = true,
                None if must_be_sure && !is_sure => {}
                Some(header) if is_data && (header.width > 1 || width == 1) => {
                    return Some(Self { width: header.width.min(width), ..header });
                }
                Some(header) if header.is_sure && !is_sure => {}
                _ => header = Some(Self { delimiter, start: line.start, width, is_sure }),
            }
        }
        header.filter(|header| header.is_sure)
    }

    pub(super) fn rows<'a>(&self, text: &'a str) -> Rows<'a> {
        Rows::new(Span::whole(text).split_at(self.start).1, self.delimiter)
    }
}
