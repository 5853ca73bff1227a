//! Rewrites what PyYAML accepts, or a word processor makes of it, as strict YAML 1.2.
//!
//! The rewrite keeps one character for each character, but for the spaces that it inserts and the
//! surrogate pairs that it joins, so places can be mapped back.

use rowan::{TextRange, TextSize};

use crate::data::{Span, is_blank, lines, literal, range};
use crate::model::MAX_VALUES_IN_BRACKETS;

#[derive(Default)]
pub(super) struct Strict {
    pub(super) text: String,
    chars: usize,
    /// (character of `text`, byte of the original) wherever their difference changes.
    marks: Vec<(u32, u32)>,
    /// The `[` and `{` of the original that nothing closes.
    pub(super) unclosed: Vec<TextRange>,
    /// For each line break after an open bracket: its byte in `text`, and how many were open.
    breaks_in_brackets: Vec<(usize, usize)>,
    /// About how many values the outermost open bracket holds so far.
    values_in_brackets: usize,
    /// The first bracket that holds too many. The YAML scanner would keep them all in memory.
    pub(super) overfull: Option<TextRange>,
}

impl Strict {
    /// Lines that start at one of the `skipped` offsets are left blank.
    pub(super) fn new(original: &str, skipped: &[TextSize]) -> Self {
        let mut strict = Self::default();
        strict.text.reserve(original.len() + 1);
        for line in lines(original) {
            strict.mark(line.start);
            if !skipped.contains(&line.range().start()) {
                strict.line(line);
            }
            strict.mark(line.start + line.text.len());
            if !strict.unclosed.is_empty() {
                strict.breaks_in_brackets.push((strict.text.len(), strict.unclosed.len()));
            }
            strict.push('\n');
        }
        strict.mark(original.len());
        strict
    }

    /// The byte of the original for a character of the rewritten text.
    pub(super) fn offset(&self, index: usize) -> TextSize {
        let index = index.min(self.chars) as u32;
        let marks = &self.marks[..self.marks.partition_point(|&(char, _)| char <= index)];
        marks.last().map_or(index, |&(char, byte)| byte + (index - char)).into()
    }

    pub(super) fn range(&self, span: saphyr_parser::Span) -> TextRange {
        let start = self.offset(span.start.index());
        TextRange::new(start, self.offset(span.end.index()).max(start))
    }

    fn mark(&mut self, byte: usize) {
        if usize::from(self.offset_of_end()) != byte {
            self.marks.push((self.chars as u32, byte as u32));
        }
    }

    fn offset_of_end(&self) -> TextSize {
        let (char, byte) = self.marks.last().copied().unwrap_or_default();
        (byte + (self.chars as u32 - char)).into()
    }

    fn push(&mut self, c: char) {
        self.text.push(c);
        self.chars += 1;
    }

    fn count_value(&mut self) {
        self.values_in_brackets += usize::from(!self.unclosed.is_empty());
        if self.values_in_brackets > MAX_VALUES_IN_BRACKETS {
            self.overfull = self.overfull.or(self.unclosed.first().copied());
        }
    }

    /// Joins the lines between the brackets, where PyYAML does not mind the indentation.
    fn close_bracket(&mut self) {
        let depth = self.unclosed.len();
        while let Some((at, _)) = self.breaks_in_brackets.pop_if(|(_, open)| *open == depth) {
            self.text.replace_range(at..=at, " ");
        }
        self.unclosed.pop();
        if self.unclosed.is_empty() {
            self.values_in_brackets = 0;
        }
    }

    fn line(&mut self, line: Span) {
        let mut quote: Option<(char, &[char])> = None;
        let (mut escaped, mut in_alias, mut in_comment) = (false, false, false);
        let mut previous = ' ';
        let mut chars = line.text.char_indices();
        while let Some((at, original)) = chars.next() {
            let after = &line.text[at + original.len_utf8()..];
            // JSON's surrogate pairs are not YAML.
            if original == '\\'
                && !escaped
                && matches!(quote, Some(('"', _)))
                && let Some((c, length @ 11)) = literal::unescape(after)
            {
                self.push(c);
                chars.nth(length - 1);
                self.mark(line.start + at + 1 + length);
                continue;
            }
            let starts_token = matches!(previous, ' ' | '\t' | '[' | '{' | ',' | ':');
            let mut c = if !original.is_ascii() && is_blank(original) { ' ' } else { original };
            if in_comment {
                c = ' ';
            } else if let Some((straight, closers)) = quote {
                if !escaped && closers.contains(&c) {
                    (c, quote) = (straight, None);
                }
                escaped = !escaped && c == '\\' && straight == '"';
            } else if let Some(closers) = literal::closing_quotes(c).filter(|_| starts_token) {
                c = if closers.contains(&'"') { '"' } else { '\'' };
                quote = Some((c, closers));
            } else if c == '#' && matches!(previous, ' ' | '\t') {
                (c, in_comment) = (' ', true);
            } else if matches!(c, '[' | '{') {
                self.unclosed.push(range(line.start + at, line.start + at + 1));
            } else if matches!(c, ']' | '}') {
                self.close_bracket();
            } else if in_alias && c == ':' {
                // YAML 1.2 would take the colon of `*id001:` as part of the alias.
                self.push(' ');
                self.mark(line.start + at);
            }
            in_alias = quote.is_none()
                && ((c == '*' && starts_token)
                    || (in_alias && (c.is_alphanumeric() || c == '_' || c == '-')));
            if quote.is_none() && matches!(c, ',' | ':' | '[' | '{') {
                self.count_value();
            }
            // A byte-order mark takes no column, and YAML reads a NUL as the end of the text.
            if original != '\u{feff}' {
                self.push(if c == '\0' { '\u{fffd}' } else { c });
            }
            if !original.is_ascii() {
                self.mark(line.start + line.text.len() - after.len());
            }
            previous = c;
        }
    }
}
