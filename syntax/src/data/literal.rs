//! Python and JSON literals. They are read, never evaluated.

use rowan::TextRange;

use super::{Node, Shape, Span, Tree, is_blank, range};
use crate::problem::{Problem, cite};

/// Calls that Python and NumPy print around plain data.
fn is_wrapper(function: &str) -> bool {
    let function = function.trim_start_matches("np.").trim_start_matches("numpy.");
    let without_size = function.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_');
    matches!(without_size, "int" | "uint" | "float" | "str" | "bool")
        || matches!(function, "set" | "frozenset" | "list" | "tuple" | "dict" | "array")
}

/// Reads one literal from the start of `source` into `tree`, and returns it with what follows.
pub(crate) fn read<'a>(source: Span<'a>, tree: &mut Tree) -> Result<(Node, Span<'a>), Problem> {
    let mut reader = Reader { rest: source, tree, is_json: false };
    let node = reader.value(0)?;
    Ok((node, reader.rest))
}

/// Reads a literal that only blanks and comments may follow.
pub(crate) fn read_all(source: Span, tree: &mut Tree) -> Result<Node, Problem> {
    Reader { rest: source, tree, is_json: false }.all()
}

/// Like [`read_all`], but refuses what YAML would read otherwise: sets, tuples and bare names.
pub(crate) fn read_json(source: Span, tree: &mut Tree) -> Result<Node, Problem> {
    Reader { rest: source, tree, is_json: true }.all()
}

/// The quotes that can close `open`. Word processors pair curly ones freely.
pub(crate) fn closing_quotes(open: char) -> Option<&'static [char]> {
    Some(match open {
        '\'' => &['\''],
        '"' => &['"'],
        '‘' | '’' | '‚' => &['’', '‘', '\''],
        '“' | '”' | '„' => &['”', '“', '"'],
        _ => return None,
    })
}

#[inline]
fn ends_word(c: char) -> bool {
    matches!(c, ',' | ':' | '{' | '}' | '[' | ']' | '(' | ')' | '#')
        || is_blank(c)
        || closing_quotes(c).is_some()
}

struct Reader<'a, 't> {
    rest: Span<'a>,
    tree: &'t mut Tree,
    is_json: bool,
}

impl Reader<'_, '_> {
    fn all(mut self) -> Result<Node, Problem> {
        let node = self.value(0)?;
        match self.peek() {
            None => Ok(node),
            Some(_) => Err(self.expected("nothing more")),
        }
    }

    /// The next character after blanks and comments.
    #[inline]
    fn peek(&mut self) -> Option<char> {
        match *self.rest.text.as_bytes().first()? {
            byte @ b'!'..=b'~' if byte != b'#' && byte != b'/' => Some(byte.into()),
            _ => self.skip_blanks(),
        }
    }

    fn skip_blanks(&mut self) -> Option<char> {
        loop {
            let c = self.rest.text.chars().next()?;
            if is_blank(c) {
                self.advance(c.len_utf8());
            } else if self.rest.at_comment() {
                self.rest = self.rest.split_where(|c| c == '\n' || c == '\r').1;
            } else {
                return Some(c);
            }
        }
    }

    #[inline]
    fn advance(&mut self, bytes: usize) {
        self.rest = self.rest.split_at(bytes).1;
    }

    #[inline]
    fn eat(&mut self, wanted: char) -> bool {
        let found = self.peek() == Some(wanted);
        if found {
            self.advance(1);
        }
        found
    }

    fn since(&self, start: usize) -> TextRange {
        range(start, self.rest.start)
    }

    fn expected(&mut self, what: &str) -> Problem {
        let Some(first) = self.peek() else {
            return Problem::invalid(self.rest.range(), format!("expected {what}, found nothing"));
        };
        let word = self.rest.split_where(ends_word).0.text.len();
        let found = self.rest.split_at(word.max(first.len_utf8())).0;
        Problem::invalid(found.range(), format!("expected {what}, found {}", cite(found.text)))
    }

    fn value(&mut self, depth: usize) -> Result<Node, Problem> {
        match self.peek() {
            Some('{') => self.collection('}', depth),
            Some('[') => self.collection(']', depth),
            Some(c)
                if self.is_json && !matches!(c, '"' | '-' | '0'..='9') && !self.at_constant() =>
            {
                Err(self.expected("a JSON value"))
            }
            Some('(') => self.collection(')', depth),
            Some(c) if closing_quotes(c).is_some() => self.string(self.rest.split_at(0).0),
            Some(c) if !ends_word(c) => self.word(depth),
            _ => Err(self.expected("a value")),
        }
    }

    fn at_constant(&self) -> bool {
        matches!(self.rest.split_where(ends_word).0.text, "true" | "false" | "null")
    }

    fn collection(&mut self, closer: char, depth: usize) -> Result<Node, Problem> {
        let opener = self.rest.split_at(1).0;
        self.advance(1);
        let opened = self.tree.open(depth, opener.range())?;
        let (mut shape, mut count, mut comma) = (Shape::List, 0, false);
        while !self.eat(closer) {
            if self.peek().is_none() {
                let message = format!("this `{}` has no closing `{closer}`", opener.text);
                return Err(Problem::invalid(opener.range(), message));
            }
            if count > 0 && !comma {
                return Err(self.expected(&format!("`,` or `{closer}`")));
            }
            let member = self.value(depth + 1)?;
            self.tree.add(member);
            self.tree.check_size(member.range)?;
            if closer == '}' && count == 0 && (self.is_json || self.peek() == Some(':')) {
                shape = Shape::Map;
            }
            if shape == Shape::Map {
                if !self.eat(':') {
                    return Err(self.expected("`:`"));
                }
                let value = self.value(depth + 1)?;
                self.tree.add(value);
            }
            count += 1;
            comma = self.eat(',');
        }
        if closer == '}' && count == 0 {
            shape = Shape::Map;
        }
        let node = self.tree.close(opened, shape, self.since(opener.start));
        let only_groups = closer == ')' && count == 1 && !comma;
        let inner = self.tree.value(node).members().next().filter(|_| only_groups);
        Ok(inner.map_or(node, |inner| inner.node()))
    }

    /// A number, a bare name, the prefix of a string, or a call such as `set()`.
    fn word(&mut self, depth: usize) -> Result<Node, Problem> {
        let (word, rest) = self.rest.split_where(ends_word);
        self.rest = rest;
        let at_quote = rest.text.starts_with(|c| closing_quotes(c).is_some());
        if at_quote && matches!(word.text, "u" | "b" | "r") {
            return self.string(word);
        }
        if !rest.text.trim_start_matches(' ').starts_with('(') {
            let is_null = matches!(word.text, "None" | "null");
            let shape = if is_null { Shape::Null } else { Shape::Scalar };
            return Ok(self.tree.leaf(shape, word.text, word.range()));
        }
        if !is_wrapper(word.text) {
            let message = format!(
                "{} is a call; only plain values are read, and nothing is run",
                cite(word.text)
            );
            return Err(Problem::invalid(word.range(), message));
        }
        self.peek();
        let mut node = self.collection(')', depth)?;
        node.range = self.since(word.start);
        Ok(node)
    }

    /// `prefix` is what stands before the quote, such as the `r` of a raw string. It may be empty.
    fn string(&mut self, prefix: Span) -> Result<Node, Problem> {
        let (start, raw) = (prefix.start, prefix.text == "r");
        let open = self.rest.text.chars().next().unwrap_or('\'');
        let closers = closing_quotes(open).unwrap_or_default();
        self.advance(open.len_utf8());
        let mut unescaped = String::new();
        loop {
            let (plain, rest) =
                self.rest.split_where(|c| matches!(c, '\\' | '\n' | '\r') || closers.contains(&c));
            self.rest = rest;
            match rest.text.chars().next() {
                Some('\\') => {
                    let escape = unescape(&rest.text[1..]).filter(|_| !raw);
                    let (c, length) = escape.unwrap_or(('\\', 0));
                    unescaped.push_str(plain.text);
                    unescaped.push(c);
                    self.advance(1 + length);
                }
                Some(c) if closers.contains(&c) => {
                    self.advance(c.len_utf8());
                    let range = self.since(start);
                    if unescaped.is_empty() {
                        return Ok(self.tree.leaf(Shape::Scalar, plain.text, range));
                    }
                    return Ok(self.tree.leaf(Shape::Scalar, &(unescaped + plain.text), range));
                }
                _ => return Err(Problem::invalid(self.since(start), "this quote is never closed")),
            }
        }
    }
}

/// The character that an escape stands for, and the escape's length after its backslash.
pub(crate) fn unescape(escape: &str) -> Option<(char, usize)> {
    let hex =
        |start: usize, digits| u32::from_str_radix(escape.get(start..start + digits)?, 16).ok();
    let code = |digits| Some((char::from_u32(hex(1, digits)?)?, 1 + digits));
    match escape.chars().next()? {
        c @ ('\\' | '\'' | '"' | '/') => Some((c, 1)),
        'n' => Some(('\n', 1)),
        'r' => Some(('\r', 1)),
        't' => Some(('\t', 1)),
        'x' => code(2),
        'U' => code(8),
        'u' => code(4).or_else(|| {
            // JSON spells a character outside the basic plane as a surrogate pair.
            escape.get(5..7).filter(|&next| next == "\\u")?;
            let pair = [hex(1, 4)? as u16, hex(7, 4)? as u16];
            Some((char::decode_utf16(pair).next()?.ok()?, 11))
        }),
        _ => None,
    }
}
