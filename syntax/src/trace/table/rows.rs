//! The rows of a table with their places, less those that are empty or comments.

use csv::{Reader, ReaderBuilder, StringRecord};
use rowan::TextRange;

use super::cells::{is_rule, tidy};
use crate::data::{Span, is_blank};

pub(super) struct Rows<'a> {
    source: Span<'a>,
    delimiter: u8,
    reader: Reader<&'a [u8]>,
    record: StringRecord,
}

pub(super) struct Row<'r> {
    pub(super) line: Span<'r>,
    pub(super) delimiter: u8,
    record: &'r StringRecord,
    /// 1 if the row opens with a bar, as in Markdown.
    first: usize,
}

impl<'a> Rows<'a> {
    pub(super) fn new(source: Span<'a>, delimiter: u8) -> Self {
        let mut builder = ReaderBuilder::new();
        builder.delimiter(delimiter).has_headers(false).flexible(true);
        let reader = builder.from_reader(source.text.as_bytes());
        Self { source, delimiter, reader, record: StringRecord::new() }
    }

    /// `is_fenced` says that the rows open with a bar.
    pub(super) fn next(&mut self, is_fenced: bool) -> Option<Row<'_>> {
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
            let is_decoration =
                self.delimiter == b'|' && (is_rule(line.text) || line.text.starts_with("```"));
            if is_comment || is_decoration || self.record.as_slice().chars().all(is_blank) {
                continue;
            }
            // A run of spaces is one delimiter.
            if self.delimiter == b' ' && self.record.iter().any(|cell| tidy(cell).is_empty()) {
                self.record = self.record.iter().filter(|cell| !tidy(cell).is_empty()).collect();
            }
            let first = usize::from(is_fenced && line.text.starts_with('|'));
            return Some(Row { line, delimiter: self.delimiter, record: &self.record, first });
        }
    }
}

impl<'r> Row<'r> {
    pub(super) fn len(&self) -> usize {
        self.record.len() - self.first
    }

    /// Trimmed of blanks and stray quotes. Past the end of the row it is empty.
    #[inline]
    pub(super) fn cell(&self, column: usize) -> &'r str {
        self.record.get(self.first + column).map_or("", tidy)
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
        for _ in 0..self.first + column {
            rest = rest.split_at(rest.text.find(delimiter).map_or(rest.text.len(), |at| at + 1)).1;
        }
        rest.split_where(|c| c == delimiter).0.trim().range()
    }
}
