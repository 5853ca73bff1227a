//! The rows of a table with their places, less those that are empty or comments.

use csv::{Reader, ReaderBuilder, StringRecord};
use rowan::TextRange;

use crate::data::{Span, is_blank};

pub(super) struct Rows<'a> {
    source: Span<'a>,
    delimiter: u8,
    reader: Reader<&'a [u8]>,
    record: StringRecord,
}

pub(super) struct Row<'r> {
    pub(super) line: Span<'r>,
    delimiter: u8,
    record: &'r StringRecord,
}

impl<'a> Rows<'a> {
    pub(super) fn new(source: Span<'a>, delimiter: u8) -> Self {
        let mut builder = ReaderBuilder::new();
        builder.delimiter(delimiter).has_headers(false).flexible(true);
        let reader = builder.from_reader(source.text.as_bytes());
        Self { source, delimiter, reader, record: StringRecord::new() }
    }

    pub(super) fn next(&mut self) -> Option<Row<'_>> {
        loop {
            let start = self.reader.position().byte() as usize;
            // Text in memory, split at ASCII delimiters, cannot fail to be read.
            self.reader.read_record(&mut self.record).ok().filter(|&more| more)?;
            let text = self.source.text.get(start..self.reader.position().byte() as usize)?;
            let line = Span { text, start: self.source.start + start }.trim();
            // `#N/A,1,0` is a row that a spreadsheet has spoilt, and `#1` may name a trace.
            let text = line.text.trim_start_matches(['#', '/']);
            let is_comment =
                line.at_comment() && (text.starts_with(is_blank) || self.record.len() == 1);
            if !is_comment && !self.record.as_slice().chars().all(is_blank) {
                return Some(Row { line, delimiter: self.delimiter, record: &self.record });
            }
        }
    }
}

impl<'r> Row<'r> {
    /// Trimmed of blanks and stray quotes. A run of spaces is one delimiter.
    pub(super) fn cells(&self) -> impl Iterator<Item = &'r str> + use<'r> {
        let keeps_empty = self.delimiter != b' ';
        self.record.iter().map(tidy).filter(move |cell| keeps_empty || !cell.is_empty())
    }

    /// The place of a cell, or of the row where quotes or spaces make that uncertain.
    pub(super) fn place(&self, column: usize) -> TextRange {
        let mut rest = self.line;
        let delimiter = char::from(self.delimiter);
        if delimiter.is_whitespace()
            || rest.text.matches(delimiter).count() + 1 != self.record.len()
        {
            return self.line.range();
        }
        for _ in 0..column {
            rest = rest.split_at(rest.text.find(delimiter).map_or(rest.text.len(), |at| at + 1)).1;
        }
        rest.split_where(|c| c == delimiter).0.trim().range()
    }
}

#[inline]
pub(super) fn tidy(cell: &str) -> &str {
    match cell.as_bytes() {
        [b'0' | b'1'] => cell,
        _ => cell.trim_matches(|c| is_blank(c) || matches!(c, '"' | '\'' | '“' | '”' | '‘' | '’')),
    }
}
