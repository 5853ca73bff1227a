//! What the model and trace readers share: lines, and nested values with their places.

pub(crate) mod literal;
mod tree;

use std::borrow::Cow;

use rowan::{TextRange, TextSize};

pub(crate) use tree::{Node, Shape, Tree, Value, too_deep};

/// How deep lists, sets and mappings may nest in a model or trace file.
pub const MAX_NESTING: usize = 64;

/// How many values a YAML model, a trace literal or one line of a text model may hold.
pub const MAX_VALUES: usize = 20_000_000;

pub(crate) fn range(start: usize, end: usize) -> TextRange {
    TextRange::new(TextSize::new(start as u32), TextSize::new(end as u32))
}

/// White space, including the invisible kinds that come with pasted text.
#[inline]
pub(crate) fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{2060}')
}

/// They look like spaces, and word processors put them in place of spaces.
pub(crate) const NO_BREAK_SPACES: [char; 3] = ['\u{a0}', '\u{2007}', '\u{202f}'];

/// Pasted names have no-break spaces, which missions also read as plain ones.
pub(crate) fn with_plain_spaces(name: &str) -> Cow<'_, str> {
    if name.is_ascii() { name.into() } else { name.replace(NO_BREAK_SPACES, " ").into() }
}

/// A piece of a file that knows where it starts.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Span<'a> {
    pub(crate) text: &'a str,
    pub(crate) start: usize,
}

impl<'a> Span<'a> {
    pub(crate) fn whole(text: &'a str) -> Self {
        Self { text, start: 0 }
    }

    pub(crate) fn range(self) -> TextRange {
        range(self.start, self.start + self.text.len())
    }

    #[inline]
    pub(crate) fn split_at(self, at: usize) -> (Self, Self) {
        let (before, after) = self.text.split_at(at);
        (Self { text: before, start: self.start }, Self { text: after, start: self.start + at })
    }

    /// Splits before the first character that `ends` accepts, or at the end.
    #[inline]
    pub(crate) fn split_where(self, ends: impl Fn(char) -> bool) -> (Self, Self) {
        // Nearly all text is ASCII, which needs no decoding.
        let stops = |byte: u8| !byte.is_ascii() || ends(byte.into());
        let mut at = self.text.bytes().position(stops).unwrap_or(self.text.len());
        if self.text.as_bytes().get(at).is_some_and(|byte| !byte.is_ascii()) {
            at = self.text[at..].find(ends).map_or(self.text.len(), |rest| at + rest);
        }
        self.split_at(at)
    }

    #[inline]
    pub(crate) fn trim_start(self) -> Self {
        self.split_where(|c| !is_blank(c)).1
    }

    pub(crate) fn trim(self) -> Self {
        let span = self.trim_start();
        Self { text: span.text.trim_end_matches(is_blank), ..span }
    }

    #[inline]
    pub(crate) fn at_comment(self) -> bool {
        self.text.starts_with('#') || self.text.starts_with("//")
    }

    /// Nothing but blanks and a comment is left on this line.
    pub(crate) fn has_no_content(self) -> bool {
        let rest = self.trim_start();
        rest.text.is_empty() || rest.at_comment()
    }
}

/// Every line without its end, which is LF, CR LF or CR.
pub(crate) fn lines(text: &str) -> impl Iterator<Item = Span<'_>> + Clone {
    let mut rest = Span::whole(text);
    std::iter::from_fn(move || {
        if rest.text.is_empty() {
            return None;
        }
        let end = memchr::memchr2(b'\n', b'\r', rest.text.as_bytes());
        let (line, after) = rest.split_at(end.unwrap_or(rest.text.len()));
        let line_end = if after.text.starts_with("\r\n") { 2 } else { after.text.len().min(1) };
        rest = after.split_at(line_end).1;
        Some(line)
    })
}

/// The lines that are neither blank nor comments, trimmed.
pub(crate) fn content_lines(text: &str) -> impl Iterator<Item = Span<'_>> + Clone {
    lines(text).map(Span::trim).filter(|line| !line.text.is_empty() && !line.at_comment())
}

/// The place to blame for what is wrong with a file as a whole.
pub(crate) fn first_line(text: &str) -> TextRange {
    content_lines(text).next().map_or(range(0, 0), Span::range)
}
