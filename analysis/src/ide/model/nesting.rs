//! Where a place lies in half-typed YAML, JSON or Python: under which keys, and in which entries.
//!
//! The readers give up on such text, and only what stands before the place is needed.

use rustc_hash::FxHashSet;

/// One level on the way from the root to a place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Step<'a> {
    Key(&'a str),
    Item(usize),
}

pub(super) struct Nesting<'a> {
    pub(super) path: Vec<Step<'a>>,
    /// If a key could stand at the place, those that its mapping has so far.
    pub(super) earlier_keys: Option<FxHashSet<&'a str>>,
}

struct Level<'a> {
    /// The column of a block, or `None` between brackets.
    column: Option<usize>,
    is_list: bool,
    index: usize,
    keys: FxHashSet<&'a str>,
    /// The key whose value is being read.
    key: Option<&'a str>,
}

#[derive(Default)]
struct Scanner<'a> {
    levels: Vec<Level<'a>>,
    /// Inside a `|` block, which takes all lines that are indented further than this.
    verbatim: Option<usize>,
}

/// The nesting of a word that starts where `before` ends. `None` in a comment or a `|` block.
pub(super) fn after(before: &str) -> Option<Nesting<'_>> {
    let (earlier, last) = before.split_at(before.rfind(['\r', '\n']).map_or(0, |at| at + 1));
    let mut scanner = Scanner::default();
    for line in earlier.split(['\r', '\n']).filter(|line| !is_empty(line)) {
        scanner.line(line);
    }
    if let Some(column) = scanner.line(last)?.filter(|_| !scanner.is_in_brackets()) {
        let is_entry = scanner.levels.last().is_some_and(|level| level.is_list);
        if !is_entry || !last.trim_start().starts_with('-') {
            scanner.block(column, false).key = None;
        }
    }
    let step = |level: &Level<'_>| level.is_list.then_some(Step::Item(level.index));
    let path = scanner.levels.iter().filter_map(|level| step(level).or(level.key.map(Step::Key)));
    let path = path.collect();
    let innermost = scanner.levels.pop().filter(|level| !level.is_list && level.key.is_none());
    Some(Nesting { path, earlier_keys: innermost.map(|level| level.keys) })
}

fn is_empty(line: &str) -> bool {
    line.trim_start().chars().next().is_none_or(|first| first == '#')
}

impl<'a> Scanner<'a> {
    fn is_in_brackets(&self) -> bool {
        self.levels.last().is_some_and(|level| level.column.is_none())
    }

    fn open(&mut self, column: Option<usize>, is_list: bool) {
        self.levels.push(Level {
            column,
            is_list,
            index: 0,
            keys: FxHashSet::default(),
            key: None,
        });
    }

    /// The block that a key or a dash in this column continues or starts.
    fn block(&mut self, column: usize, is_list: bool) -> &mut Level<'a> {
        // A list may be indented as far as the key that it is under.
        let has_ended = |level: &mut Level| {
            level.column > Some(column)
                || (level.column == Some(column) && level.is_list && !is_list)
        };
        while self.levels.pop_if(has_ended).is_some() {}
        match self.levels.last_mut() {
            Some(level) if (level.column, level.is_list) == (Some(column), is_list) => {
                level.index += 1
            }
            _ => self.open(Some(column), is_list),
        }
        self.levels.last_mut().expect("one was found or opened")
    }

    /// `None` if the line ends in a comment or a `|` block. Otherwise the column of its end, if it
    /// holds nothing but indentation and dashes.
    fn line(&mut self, line: &'a str) -> Option<Option<usize>> {
        let mut rest = line.trim_start();
        let column = |rest: &str| line.len() - rest.len();
        if self.verbatim.is_some_and(|outer| column(rest) > outer) {
            return None;
        }
        self.verbatim = None;
        while let Some(entry) =
            rest.strip_prefix('-').filter(|it| ends_token(it) && !self.is_in_brackets())
        {
            self.block(column(rest), true);
            rest = entry.trim_start();
        }
        let only_indentation = rest.is_empty().then_some(line.len());
        while let Some(first) = rest.chars().next() {
            let mut length = first.len_utf8();
            match first {
                '#' => return None,
                '[' | '(' | '{' => self.open(None, first != '{'),
                ']' | ')' | '}' => drop(self.levels.pop_if(|level| level.column.is_none())),
                ',' => {
                    if let Some(level) = self.levels.last_mut().filter(|it| it.column.is_none()) {
                        (level.index, level.key) = (level.index + 1, None);
                    }
                }
                '|' | '>' if !self.is_in_brackets() => {
                    self.verbatim = self.levels.last().and_then(|level| level.column);
                    return None;
                }
                _ => length = self.scalar(rest, column(rest)),
            }
            rest = rest[length..].trim_start();
        }
        Some(only_indentation)
    }

    /// Notes the scalar at the start of `text` if it is a key, and returns its length.
    fn scalar(&mut self, text: &'a str, column: usize) -> usize {
        let (name, length) = match quoted(text) {
            Some((name, length)) => (name, length.unwrap_or(text.len())),
            None => {
                let is_tag = text.starts_with(['!', '&']);
                let ends = |&(at, c): &(usize, char)| {
                    let after = &text[at + c.len_utf8()..];
                    "[](){},".contains(c)
                        || (c == ':' && ends_token(after))
                        || (c.is_whitespace() && (is_tag || after.starts_with('#')))
                };
                let length = text.char_indices().skip(1).find(ends).map_or(text.len(), |it| it.0);
                (text[..length].trim_end(), length)
            }
        };
        let Some(value) = text[length..].trim_start().strip_prefix(':') else { return length };
        let level = match self.is_in_brackets() {
            true => self.levels.last_mut().expect("a bracket is open"),
            false => self.block(column, false),
        };
        level.keys.insert(name);
        level.key = Some(name);
        text.len() - value.len()
    }
}

fn ends_token(rest: &str) -> bool {
    rest.chars().next().is_none_or(char::is_whitespace)
}

/// What stands between the quotes that `text` starts with, and its length with them if they close.
pub(super) fn quoted(text: &str) -> Option<(&str, Option<usize>)> {
    let quote = text.chars().next().filter(|first| matches!(first, '"' | '\''))?;
    let mut is_escaped = false;
    let closes = |c: char| {
        let closes = c == quote && !is_escaped;
        is_escaped = c == '\\' && !is_escaped;
        closes
    };
    Some(match text[1..].find(closes) {
        Some(end) => (&text[1..=end], Some(end + 2)),
        None => (&text[1..], None),
    })
}
