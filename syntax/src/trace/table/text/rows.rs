//! Splits text into rows with their places, less those that are empty or comments.

use std::ops::Range;

use csv_core::{ReadFieldResult, Reader, ReaderBuilder};
use rowan::TextRange;

use super::Input;
use crate::data::{Span, is_blank, lines};
use crate::trace::Cell;
use crate::trace::table::Row;
use crate::trace::table::cell_text::{is_rule, tidy};

/// It keeps no text, so that can come piece by piece.
#[derive(Default)]
pub(super) struct RowSplitter {
    delimiter: u8,
    /// The rows open with a bar, as in Markdown.
    is_fenced: bool,
    cells: Vec<Range<usize>>,
    /// Made for the first row with quotes. Others need only be cut at the delimiter.
    unquoter: Option<Box<Reader>>,
    unquoted: String,
    is_badly_quoted: bool,
    /// The first row of empty cells since the last other one.
    empty_row: Option<TextRange>,
}

pub(super) struct CsvRow<'r> {
    line: Span<'r>,
    pub(super) delimiter: u8,
    /// What the ranges of `cells` are in.
    text: &'r str,
    cells: &'r [Range<usize>],
    /// Then `text` is made of the finished cells.
    pub(super) has_quotes: bool,
    /// A quote is never closed, or text follows the closing one.
    pub(super) is_badly_quoted: bool,
    pub(super) empty_row_above: Option<TextRange>,
    /// 1 if the row opens with a bar.
    first: usize,
}

impl RowSplitter {
    pub(super) fn new(delimiter: u8, is_fenced: bool) -> Self {
        Self { delimiter, is_fenced, ..Self::default() }
    }

    /// Takes a row off `rest`, which ends with a line. If the input continues, one whose quote is
    /// still open stays there.
    pub(super) fn next<'r, 'a: 'r>(
        &'r mut self,
        rest: &mut Span<'a>,
        input: Input,
    ) -> Option<CsvRow<'r>> {
        let (line, plain) = loop {
            let bytes = Some(rest.text.as_bytes()).filter(|bytes| !bytes.is_empty())?;
            let end = memchr::memchr3(b'\n', b'\r', b'"', bytes).unwrap_or(bytes.len());
            // A quote in a comment opens no cell.
            let is_remark = || rest.at_comment() && is_spaced_comment(rest.text);
            let end = match bytes.get(end) {
                Some(b'"') if is_remark() => {
                    memchr::memchr2(b'\n', b'\r', bytes).unwrap_or(bytes.len())
                }
                _ => end,
            };
            let plain = (bytes.get(end) != Some(&b'"')).then(|| &rest.text[..end]);
            let length = match plain {
                Some(plain) => {
                    self.cut(plain);
                    bytes.len().min(end + 1)
                }
                None => self.unquote(rest.text, input)?,
            };
            let line;
            (line, *rest) = rest.split_at(length);
            let (line, text) = (line.trim(), plain.unwrap_or(&self.unquoted));
            // `#N/A,1,0` is a row that a spreadsheet has spoilt, and `#1` may name a trace.
            let is_comment =
                line.at_comment() && (is_spaced_comment(line.text) || self.cells.len() == 1);
            let is_decoration =
                self.delimiter == b'|' && is_rule(line.text) || line.text.starts_with("```");
            let is_empty = self.cells.iter().all(|cell| text[cell.clone()].chars().all(is_blank));
            if is_empty && (plain.is_none() || self.cells.len() > 1 && self.delimiter != b' ') {
                self.empty_row.get_or_insert(line.range());
            }
            if !(is_comment || is_decoration || is_empty) {
                break (line, plain);
            }
        };
        let text = plain.unwrap_or(&self.unquoted);
        // A run of spaces is one delimiter.
        if self.delimiter == b' ' {
            self.cells.retain(|cell| !tidy(&text[cell.clone()]).is_empty());
        }
        Some(CsvRow {
            line,
            delimiter: self.delimiter,
            text,
            cells: &self.cells,
            has_quotes: plain.is_none(),
            is_badly_quoted: self.is_badly_quoted,
            empty_row_above: self.empty_row.take(),
            first: usize::from(self.is_fenced && line.text.starts_with('|')),
        })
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

    /// Reads the first row of `text`, and returns its length.
    fn unquote(&mut self, text: &str, input: Input) -> Option<usize> {
        let new = || Box::new(ReaderBuilder::new().delimiter(self.delimiter).build());
        let reader = self.unquoter.get_or_insert_with(new);
        reader.reset();
        self.unquoted.clear();
        self.cells.clear();
        self.is_badly_quoted = false;
        let (mut start, mut used, mut field, mut output) = (0, 0, Vec::new(), [0; 512]);
        loop {
            if used == text.len() && input == Input::Continues {
                return None;
            }
            let (result, read, written) = reader.read_field(&text.as_bytes()[used..], &mut output);
            used += read;
            field.extend_from_slice(&output[..written]);
            let is_last = match result {
                ReadFieldResult::Field { record_end } => record_end,
                ReadFieldResult::End => true,
                ReadFieldResult::InputEmpty | ReadFieldResult::OutputFull => continue,
            };
            // Only ASCII was taken out, so it is still text.
            let (cell, raw) = (std::str::from_utf8(&field).ok()?, &text[start..used]);
            let is_quoted = raw.trim_start_matches('\u{feff}').starts_with('"');
            let raw = raw.trim_end_matches(|c| is_blank(c) || c == char::from(self.delimiter));
            self.is_badly_quoted |=
                is_quoted && (!raw.ends_with('"') || raw.matches('"').count() % 2 == 1);
            // Quotes inside quotes are part of the text.
            let cell = if is_quoted { cell.trim_matches(is_blank) } else { tidy(cell) };
            self.cells.push(self.unquoted.len()..self.unquoted.len() + cell.len());
            self.unquoted.push_str(cell);
            if is_last {
                return Some(used);
            }
            field.clear();
            start = used;
        }
    }
}

fn is_spaced_comment(line: &str) -> bool {
    line.trim_start_matches(['#', '/']).starts_with(is_blank)
}

impl<'r> CsvRow<'r> {
    pub(super) fn len(&self) -> usize {
        self.cells.len() - self.first
    }

    /// Trimmed of blanks and stray quotes. Past the end of the row it is empty.
    #[inline]
    pub(super) fn text(&self, column: usize) -> &'r str {
        let text = self.cells.get(self.first + column).map_or("", |cell| &self.text[cell.clone()]);
        if self.has_quotes { text } else { tidy(text) }
    }

    pub(super) fn first_line(&self) -> TextRange {
        self.line.split_at(lines(self.line.text).next().map_or(0, |it| it.text.len())).0.range()
    }

    /// Of each cell, or of none where quotes or spaces make that uncertain.
    pub(super) fn places(&self) -> Vec<TextRange> {
        let (delimiter, mut start) = (char::from(self.delimiter), self.line.start);
        let places = self.line.text.split(delimiter).map(|text| {
            let cell = Span { text, start };
            start += text.len() + 1;
            cell.trim().range()
        });
        let places: Vec<_> = places.skip(self.first).collect();
        if delimiter.is_whitespace() || places.len() != self.len() { Vec::new() } else { places }
    }
}

impl Row for CsvRow<'_> {
    #[inline]
    fn cell(&self, column: usize) -> Cell<'_> {
        Cell::of_text(self.text(column))
    }

    #[inline]
    fn range(&self) -> TextRange {
        self.line.range()
    }

    fn place(&self, column: usize) -> TextRange {
        self.places().get(column).copied().unwrap_or(self.range())
    }

    fn has_decimal_commas(&self) -> bool {
        self.delimiter == b';'
    }
}
