//! Takes the blocks of rows out of a grid's text before the rest is read as YAML.
//!
//! That keeps the place of every cell, and no `#` or quote in a map is taken for YAML's own.

use rowan::TextRange;
use rustc_hash::FxHashSet;

use super::builder::Row;
use crate::data::{Span, is_blank, lines};
use crate::problem::Problem;

/// The lines below a `|`.
pub(super) struct Block<'a> {
    /// Where the `|` stands.
    pub(super) at: usize,
    pub(super) rows: Vec<Row<'a>>,
    /// The first row whose indentation differs from the others'.
    pub(super) misaligned: Option<Problem>,
}

/// The blocks, and the text with a word in place of each `|` and spaces in place of its rows.
pub(super) fn extract(text: &str) -> (Vec<Block<'_>>, String) {
    let (mut blocks, mut rest) = (Vec::new(), String::with_capacity(text.len()));
    let mut replace = |part: Span, filler: &str| {
        rest.push_str(&text[rest.len()..part.start]);
        rest.push_str(&filler.repeat(part.text.len()));
    };
    let mut lines = lines(text).peekable();
    while let Some(line) = lines.next() {
        let Some(indicator) = indicator(line) else { continue };
        replace(indicator, "_");
        // The rows of `map:` with the `|` on a line of its own may stand right below that.
        let outer = indentation(line)
            - usize::from(line.trim().start == indicator.start && indentation(line) > 0);
        let mut rows = Vec::new();
        while let Some(row) = lines.next_if(|&row| is_empty(row) || indentation(row) > outer) {
            replace(row, " ");
            rows.push(row);
        }
        blocks.push(Block::new(indicator.start, &rows, lines.peek().copied()));
    }
    rest.push_str(&text[rest.len()..]);
    (blocks, rest)
}

/// The drawn rows that only repeat symbols of earlier rows, each with the line break before it.
/// Without them a large grid is a small one, in which every symbol means the same.
pub fn repetitive_rows(text: &str) -> Vec<TextRange> {
    let mut rows = Vec::new();
    for block in extract(text).0 {
        // Each block counts alone, since one may be a text such as the `name`.
        let (mut seen, mut seen_ascii, mut last_end) = (FxHashSet::default(), [false; 128], None);
        for row in block.rows {
            let is_new = |&symbol: &char| match seen_ascii.get_mut(symbol as usize) {
                Some(is_seen) => !std::mem::replace(is_seen, true),
                None => seen.insert(symbol),
            };
            let (new, end) = (row.symbols.chars().filter(is_new).count(), row.range().end());
            let start = last_end.replace(end).filter(|_| new == 0);
            rows.extend(start.map(|start| TextRange::new(start, end)));
        }
    }
    rows
}

impl<'a> Block<'a> {
    fn new(at: usize, lines: &[Span<'a>], next: Option<Span>) -> Self {
        let first = lines.iter().position(|&line| !is_empty(line)).unwrap_or(0);
        let end = lines.iter().rposition(|&line| !is_empty(line)).map_or(0, |last| last + 1);
        let drawn = &lines[first..end];
        let margin = drawn.first().map_or(0, |&line| indentation(line));
        let row = |line: &Span<'a>| {
            let Span { text, start } = line.trim();
            Row { symbols: text, start, is_verbatim: true }
        };
        let rows: Vec<_> = drawn.iter().map(row).collect();
        let shifted = drawn.iter().find(|&&line| !is_empty(line) && indentation(line) != margin);
        // A last row that starts with a wall and has lost its indentation would pass for a comment.
        let lost = next.filter(|line| {
            let row = line.trim().text;
            end == lines.len()
                && row.starts_with('#')
                && !row.contains(is_blank)
                && rows.last().is_some_and(|last| last.width() == row.chars().count())
        });
        let misaligned = shifted.copied().or(lost).map(|line| misaligned(line.trim().range()));
        Self { at, rows, misaligned }
    }
}

fn misaligned(row: TextRange) -> Problem {
    Problem::invalid(row, "this row is not indented like the first; a blank is no cell")
}

fn is_empty(line: Span) -> bool {
    line.trim_start().text.is_empty()
}

fn indentation(line: Span) -> usize {
    line.text.chars().take_while(|&c| is_blank(c)).filter(|&c| c != '\u{feff}').count()
}

/// The `|` or `>`, with any modifiers, that ends a line and opens a block.
fn indicator(line: Span) -> Option<Span> {
    let comment = line.text.match_indices('#').map(|(at, _)| at);
    let mut comment = comment.filter(|&at| at == 0 || line.text[..at].ends_with(is_blank));
    let content = line.split_at(comment.next().unwrap_or(line.text.len())).0.trim();
    let before = content.text.trim_end_matches(|c: char| matches!(c, '+' | '-' | '1'..='9'));
    let before = before.strip_suffix(['|', '>'])?;
    let mut words = before.split(is_blank).filter(|word| !word.is_empty());
    let follows_key = words
        .rfind(|word| !word.starts_with(['&', '!']))
        .is_none_or(|word| word == "-" || word.ends_with(':'));
    (follows_key && (before.is_empty() || before.ends_with(is_blank)))
        .then(|| content.split_at(before.len()).1)
}
