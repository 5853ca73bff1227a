//! The rows of a table with their places, less those that are empty or comments.

use std::ops::Range;

use csv_core::{ReadRecordResult, Reader, ReaderBuilder};
use rowan::TextRange;

use super::cells::{is_rule, tidy};
use crate::data::{Span, is_blank};

/// Splits text into rows. It keeps no text, so that can come piece by piece.
pub(super) struct Rows {
    delimiter: u8,
    /// The rows open with a bar, as in Markdown.
    is_fenced: bool,
    cells: Vec<Range<usize>>,
    /// Made for the first row with quotes. Others need only be cut at the delimiter.
    unquoter: Option<Box<Reader>>,
    unquoted: String,
}

pub(super) struct Row<'r> {
    pub(super) line: Span<'r>,
    pub(super) delimiter: u8,
    /// What the ranges of `cells` are in.
    text: &'r str,
    cells: &'r [Range<usize>],
    /// 1 if the row opens with a bar.
    first: usize,
    /// Only for an object, which has each cell's place, and no delimiter.
    places: Option<&'r [TextRange]>,
}

impl Rows {
    pub(super) fn new(delimiter: u8, is_fenced: bool) -> Self {
        Self { delimiter, is_fenced, cells: Vec::new(), unquoter: None, unquoted: String::new() }
    }

    /// Takes a row off `rest`, which ends with a line. If `has_more`, one whose quote is still
    /// open stays there.
    pub(super) fn next<'r, 'a: 'r>(
        &'r mut self,
        rest: &mut Span<'a>,
        has_more: bool,
    ) -> Option<Row<'r>> {
        let (line, plain) = loop {
            let bytes = Some(rest.text.as_bytes()).filter(|bytes| !bytes.is_empty())?;
            let end = memchr::memchr3(b'\n', b'\r', b'"', bytes).unwrap_or(bytes.len());
            let plain = (bytes.get(end) != Some(&b'"')).then(|| &rest.text[..end]);
            let length = match plain {
                Some(plain) => {
                    self.cut(plain);
                    bytes.len().min(end + 1)
                }
                None => self.unquote(bytes, has_more)?,
            };
            let line;
            (line, *rest) = rest.split_at(length);
            let (line, text) = (line.trim(), plain.unwrap_or(&self.unquoted));
            // `#N/A,1,0` is a row that a spreadsheet has spoilt, and `#1` may name a trace.
            let is_comment = line.at_comment()
                && (line.text.trim_start_matches(['#', '/']).starts_with(is_blank)
                    || self.cells.len() == 1);
            let is_decoration =
                self.delimiter == b'|' && (is_rule(line.text) || line.text.starts_with("```"));
            let is_empty = self.cells.iter().all(|cell| text[cell.clone()].chars().all(is_blank));
            if !(is_comment || is_decoration || is_empty) {
                break (line, plain);
            }
        };
        let text = plain.unwrap_or(&self.unquoted);
        // A run of spaces is one delimiter.
        if self.delimiter == b' ' {
            self.cells.retain(|cell| !tidy(&text[cell.clone()]).is_empty());
        }
        let first = usize::from(self.is_fenced && line.text.starts_with('|'));
        Some(Row { line, delimiter: self.delimiter, text, cells: &self.cells, first, places: None })
    }

    fn cut(&mut self, line: &str) {
        self.cells.clear();
        let mut start = 0;
        for end in memchr::memchr_iter(self.delimiter, line.as_bytes()) {
            self.cells.push(start..end);
            start = end + 1;
        }
        self.cells.push(start..line.len());
    }

    /// Reads the first row of `bytes`, and returns its length.
    fn unquote(&mut self, bytes: &[u8], has_more: bool) -> Option<usize> {
        let new = || Box::new(ReaderBuilder::new().delimiter(self.delimiter).build());
        let reader = self.unquoter.get_or_insert_with(new);
        reader.reset();
        let mut text = std::mem::take(&mut self.unquoted).into_bytes();
        text.clear();
        self.cells.clear();
        let (mut used, mut output, mut ends) = (0, [0; 512], [0; 32]);
        loop {
            if used == bytes.len() && has_more {
                return None;
            }
            let (result, read, written, ended) =
                reader.read_record(&bytes[used..], &mut output, &mut ends);
            used += read;
            text.extend_from_slice(&output[..written]);
            for &end in &ends[..ended] {
                self.cells.push(self.cells.last().map_or(0, |last| last.end)..end);
            }
            if matches!(result, ReadRecordResult::Record | ReadRecordResult::End) {
                // Only ASCII was taken out, so it is still text.
                self.unquoted = String::from_utf8(text).ok()?;
                return Some(used);
            }
        }
    }
}

impl<'r> Row<'r> {
    /// The values of an object, as if they stood below its keys.
    pub(super) fn of_object(
        line: Span<'r>,
        text: &'r str,
        cells: &'r [Range<usize>],
        places: &'r [TextRange],
    ) -> Self {
        Self { line, delimiter: 0, text, cells, first: 0, places: Some(places) }
    }

    pub(super) fn is_object(&self) -> bool {
        self.places.is_some()
    }

    pub(super) fn len(&self) -> usize {
        self.cells.len() - self.first
    }

    /// Trimmed of blanks and stray quotes. Past the end of the row it is empty.
    #[inline]
    pub(super) fn cell(&self, column: usize) -> &'r str {
        self.cells.get(self.first + column).map_or("", |cell| tidy(&self.text[cell.clone()]))
    }

    /// The place of a cell, or of the row where quotes or spaces make that uncertain.
    pub(super) fn place(&self, column: usize) -> TextRange {
        if let Some(places) = self.places {
            return places.get(column).copied().unwrap_or(self.line.range());
        }
        let mut rest = self.line;
        let delimiter = char::from(self.delimiter);
        if delimiter.is_whitespace() || rest.text.matches(delimiter).count() + 1 != self.cells.len()
        {
            return self.line.range();
        }
        for _ in 0..self.first + column {
            rest = rest.split_at(rest.text.find(delimiter).map_or(rest.text.len(), |at| at + 1)).1;
        }
        rest.split_where(|c| c == delimiter).0.trim().range()
    }
}
