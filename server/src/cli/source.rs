//! A text with a name, in which offsets can be turned into lines and columns.

use std::path::Path;
use std::sync::{Arc, OnceLock};

pub(super) struct Source {
    pub(super) name: String,
    pub(super) text: String,
    line_starts: OnceLock<Vec<usize>>,
    /// The characters before each block, so that a column costs little even on a very long line.
    block_starts: OnceLock<Vec<usize>>,
}

const BLOCK_BYTES: usize = 1024;

/// From 1, in characters.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Position {
    pub(super) line: usize,
    pub(super) column: usize,
}

impl Source {
    pub(super) fn new(name: impl Into<String>, text: impl Into<String>) -> Arc<Self> {
        Arc::new(Self {
            name: name.into(),
            text: text.into(),
            line_starts: OnceLock::new(),
            block_starts: OnceLock::new(),
        })
    }

    pub(super) fn of_file(path: &Path, text: impl Into<String>) -> Arc<Self> {
        Self::new(path.to_string_lossy(), text)
    }

    fn line_starts(&self) -> &[usize] {
        self.line_starts.get_or_init(|| {
            let bytes = self.text.as_bytes();
            let ends_line = |at: &usize| {
                bytes[at - 1] == b'\n' || (bytes[at - 1] == b'\r' && bytes.get(*at) != Some(&b'\n'))
            };
            [0].into_iter().chain((1..=bytes.len()).filter(ends_line)).collect()
        })
    }

    /// The number of the line that holds `offset`, and that line's bytes without its end.
    pub(super) fn line_at(&self, offset: usize) -> (usize, std::ops::Range<usize>) {
        let starts = self.line_starts();
        let line = starts.partition_point(|&start| start <= offset);
        let (start, next) =
            (starts[line - 1], starts.get(line).copied().unwrap_or(self.text.len()));
        (line, start..start + self.text[start..next].trim_end_matches(['\r', '\n']).len())
    }

    fn chars_before(&self, offset: usize) -> usize {
        let count = |bytes: &[u8]| bytes.iter().filter(|&byte| byte & 0xC0 != 0x80).count();
        let bytes = self.text.as_bytes();
        let starts = self.block_starts.get_or_init(|| {
            let mut starts = vec![0];
            bytes
                .chunks(BLOCK_BYTES)
                .for_each(|block| starts.push(starts[starts.len() - 1] + count(block)));
            starts
        });
        let offset = offset.min(bytes.len());
        starts[offset / BLOCK_BYTES] + count(&bytes[offset - offset % BLOCK_BYTES..offset])
    }

    pub(super) fn position(&self, offset: impl Into<usize>) -> Position {
        let offset = offset.into();
        let (line, bytes) = self.line_at(offset);
        Position { line, column: 1 + self.chars_before(offset) - self.chars_before(bytes.start) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_characters_on_lines_of_any_length() {
        let source = Source::new("", format!("a\r\nb\r{}\n", "é".repeat(2 * BLOCK_BYTES)));
        let end = source.text.len();
        let places = [0, 3, 4, end - 1, end]
            .map(|offset| source.position(offset))
            .map(|at| (at.line, at.column));
        assert_eq!(places, [(1, 1), (2, 1), (2, 2), (3, 2 * BLOCK_BYTES + 1), (4, 1)]);
    }
}
