//! Between byte offsets and the protocol's lines and columns.

use ropey::Rope;
use tower_lsp::lsp_types::{Position, PositionEncodingKind, Range};
use twtl_syntax::{TextRange, TextSize};

/// The unit in which the client counts columns.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Encoding {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

impl Encoding {
    /// The client's favourite among those it offers.
    pub(super) fn choose(offered: &[PositionEncodingKind]) -> Self {
        let known =
            |kind| [Self::Utf8, Self::Utf16, Self::Utf32].into_iter().find(|it| it.kind() == kind);
        offered.iter().cloned().find_map(known).unwrap_or_default()
    }

    pub(super) fn kind(self) -> PositionEncodingKind {
        match self {
            Self::Utf8 => PositionEncodingKind::UTF8,
            Self::Utf16 => PositionEncodingKind::UTF16,
            Self::Utf32 => PositionEncodingKind::UTF32,
        }
    }
}

/// What one edit did, in bytes.
#[derive(Clone, Copy)]
pub(super) struct Change {
    removed: TextRange,
    inserted: TextSize,
}

impl Change {
    /// Where `range` is afterwards, unless the edit took one of its ends.
    pub(super) fn moved(self, range: TextRange) -> Option<TextRange> {
        let shifted = |offset: TextSize| offset - self.removed.len() + self.inserted;
        if range.end() <= self.removed.start() {
            Some(range)
        } else if self.removed.end() <= range.start() {
            Some(TextRange::at(shifted(range.start()), range.len()))
        } else {
            let is_inside =
                range.start() < self.removed.start() && self.removed.end() < range.end();
            is_inside.then(|| TextRange::new(range.start(), shifted(range.end())))
        }
    }
}

/// A text that knows its positions. Clones share their storage.
#[derive(Clone)]
pub(super) struct Lines {
    rope: Rope,
    encoding: Encoding,
}

impl Lines {
    pub(super) fn new(text: &str, encoding: Encoding) -> Self {
        Self { rope: Rope::from_str(text), encoding }
    }

    pub(super) fn len_bytes(&self) -> usize {
        self.rope.len_bytes()
    }

    pub(super) fn text(&self) -> String {
        String::from(&self.rope)
    }

    /// Replaces `range`, or everything.
    pub(super) fn edit(&mut self, range: Option<Range>, text: &str) -> Change {
        let Some(range) = range else {
            let (removed, inserted) = changed_lines(&self.text(), text);
            self.rope = Rope::from_str(text);
            return Change { removed, inserted: inserted.len() };
        };
        let removed = self.text_range(range);
        let [start, end] =
            [removed.start(), removed.end()].map(|it| self.rope.byte_to_char(it.into()));
        self.rope.remove(start..end);
        self.rope.insert(start, text);
        Change { removed, inserted: TextSize::of(text) }
    }

    fn units_before(&self, char_index: usize) -> usize {
        match self.encoding {
            Encoding::Utf8 => self.rope.char_to_byte(char_index),
            Encoding::Utf16 => self.rope.char_to_utf16_cu(char_index),
            Encoding::Utf32 => char_index,
        }
    }

    /// A position past the end of its line or of the text means that end; one inside a
    /// character means its start.
    fn char_at(&self, position: Position) -> usize {
        let Some(line) = self.rope.get_line(position.line as usize) else {
            return self.rope.len_chars();
        };
        let backwards = line.chars_at(line.len_chars()).reversed();
        let line_end = backwards.take_while(|c| matches!(c, '\r' | '\n')).count();
        let start = self.rope.line_to_char(position.line as usize);
        let end = start + line.len_chars() - line_end;
        let wanted = self.units_before(start).saturating_add(position.character as usize);
        let units = wanted.min(self.units_before(end));
        match self.encoding {
            Encoding::Utf8 => self.rope.byte_to_char(units),
            Encoding::Utf16 => self.rope.utf16_cu_to_char(units),
            Encoding::Utf32 => units,
        }
    }

    pub(super) fn offset(&self, position: Position) -> TextSize {
        TextSize::new(self.rope.char_to_byte(self.char_at(position)) as u32)
    }

    pub(super) fn text_range(&self, range: Range) -> TextRange {
        TextRange::empty(self.offset(range.start)).cover_offset(self.offset(range.end))
    }

    pub(super) fn position(&self, offset: TextSize) -> Position {
        let byte = usize::from(offset).min(self.rope.len_bytes());
        // In ASCII text every unit is a byte, which spares three look-ups.
        if self.rope.len_chars() == self.rope.len_bytes() {
            let line = self.rope.byte_to_line(byte);
            return Position::new(line as u32, (byte - self.rope.line_to_byte(line)) as u32);
        }
        let char_index = self.rope.byte_to_char(byte);
        let line = self.rope.char_to_line(char_index);
        let column =
            self.units_before(char_index) - self.units_before(self.rope.line_to_char(line));
        Position::new(line as u32, column as u32)
    }

    pub(super) fn range(&self, range: TextRange) -> Range {
        Range::new(self.position(range.start()), self.position(range.end()))
    }

    /// The line end that new lines should have.
    pub(super) fn line_end(&self) -> &'static str {
        let first = self.rope.line(0);
        let mut backwards = first.chars_at(first.len_chars()).reversed();
        match (backwards.next(), backwards.next()) {
            (Some('\n'), Some('\r')) => "\r\n",
            (Some('\r'), _) => "\r",
            _ => "\n",
        }
    }
}

/// The one replacement that turns `old` into `new`: its range in each, without the lines that
/// they share at either end.
pub(super) fn changed_lines(old: &str, new: &str) -> (TextRange, TextRange) {
    let shared = |(old, new): (&str, &str)| (old == new).then_some(old.len());
    let lines = |text| str::split_inclusive(text, '\n');
    let start: usize = lines(old).zip(lines(new)).map_while(shared).sum();
    let tail: usize =
        lines(&old[start..]).rev().zip(lines(&new[start..]).rev()).map_while(shared).sum();
    let range =
        |text: &str| TextRange::new((start as u32).into(), ((text.len() - tail) as u32).into());
    (range(old), range(new))
}
