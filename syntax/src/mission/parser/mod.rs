//! The cursor that the grammar drives: lookahead, tree building and error reporting.

pub(super) mod item_boundaries;
pub(super) mod lexer;

use std::cell::OnceCell;

use rowan::{Checkpoint, GreenNodeBuilder, Language as _, TextRange, TextSize};
use rustc_hash::FxHashSet;

use super::errors::dialects;
use super::tree::{Language, SyntaxKind};
use super::{ErrorKind, MAX_NUMBER, Parse, SyntaxError};
use lexer::{Token, tokenize};

/// A token that is not trivia.
#[derive(Clone, Copy)]
pub(super) struct Lookahead<'a> {
    pub(super) kind: SyntaxKind,
    pub(super) text: &'a str,
    pub(super) range: TextRange,
    pub(super) starts_line: bool,
}

pub(super) struct Parser<'a> {
    text: &'a str,
    /// Each token that is not trivia, and whether it is the first on its line.
    tokens: Vec<(Token, bool)>,
    position: usize,
    /// The tokens from here on read as `End`, which keeps an error inside its item.
    fence: usize,
    /// `None` when only values and errors are wanted.
    builder: Option<GreenNodeBuilder<'static>>,
    /// The tree holds the text up to here.
    built: TextSize,
    errors: Vec<SyntaxError>,
    errors_before_item: usize,
    /// Set when the rest of the item was skipped, so nothing more can be said about it.
    gave_up: bool,
    lets: OnceCell<FxHashSet<&'a str>>,
}

impl<'a> Parser<'a> {
    /// One that only finds values and errors.
    pub(super) fn new(text: &'a str) -> Self {
        let mut tokens = Vec::new();
        let mut starts_line = true;
        for token in tokenize(text) {
            if token.kind.is_trivia() {
                starts_line |= token.kind == SyntaxKind::Newline;
            } else {
                tokens.push((token, std::mem::take(&mut starts_line)));
            }
        }
        Self {
            text,
            fence: tokens.len(),
            tokens,
            position: 0,
            builder: None,
            built: TextSize::new(0),
            errors: Vec::new(),
            errors_before_item: 0,
            gave_up: false,
            lets: OnceCell::new(),
        }
    }

    /// The tree that `grammar` makes of `text`.
    pub(super) fn parse(text: &'a str, grammar: fn(&mut Parser)) -> Parse {
        let mut builder = GreenNodeBuilder::new();
        builder.start_node(Language::kind_to_raw(SyntaxKind::File));
        let mut parser = Self { builder: Some(builder), ..Self::new(text) };
        grammar(&mut parser);
        parser.flush_trivia();
        parser.errors.sort_by_key(|error| error.range.start());
        let mut builder = parser.builder.expect("it was given a builder");
        builder.finish_node();
        Parse { green: builder.finish(), errors: parser.errors }
    }

    pub(super) fn into_first_error(self) -> Option<SyntaxError> {
        self.errors.into_iter().next()
    }

    #[inline(always)]
    fn token(&self, index: usize) -> Lookahead<'a> {
        match self.tokens[..self.fence].get(index) {
            Some(&(Token { kind, range }, starts_line)) => {
                Lookahead { kind, text: &self.text[range], range, starts_line }
            }
            None => {
                let last = self.tokens[..self.fence].last();
                let end = last.map_or(TextSize::new(0), |(token, _)| token.range.end());
                let range = TextRange::empty(end);
                Lookahead { kind: SyntaxKind::End, text: "", range, starts_line: true }
            }
        }
    }

    pub(super) fn nth(&self, n: usize) -> Lookahead<'a> {
        self.token(self.position + n)
    }

    pub(super) fn current(&self) -> Lookahead<'a> {
        self.nth(0)
    }

    pub(super) fn previous(&self) -> Lookahead<'a> {
        self.back(1)
    }

    /// The `n`th token before the current one.
    pub(super) fn back(&self, n: usize) -> Lookahead<'a> {
        self.token(self.position.wrapping_sub(n))
    }

    pub(super) fn kind(&self) -> SyntaxKind {
        self.tokens[..self.fence]
            .get(self.position)
            .map_or(SyntaxKind::End, |(token, _)| token.kind)
    }

    pub(super) fn at(&self, kind: SyntaxKind) -> bool {
        self.kind() == kind
    }

    pub(super) fn source(&self, range: TextRange) -> &'a str {
        &self.text[range]
    }

    /// From the current token to the last of the item, unless none is left.
    pub(super) fn rest(&self) -> Option<TextRange> {
        let rest = &self.tokens[self.position..self.fence];
        Some(rest.first()?.0.range.cover(rest.last()?.0.range))
    }

    /// Whether a `let` anywhere in the file defines `name`.
    pub(super) fn has_let(&self, name: &str) -> bool {
        let lets = self.lets.get_or_init(|| {
            let texts = |pair: &[(Token, bool)]| [0, 1].map(|n| self.source(pair[n].0.range));
            let pairs = self.tokens.windows(2).map(texts);
            pairs.filter(|[keyword, _]| *keyword == "let").map(|[_, name]| name).collect()
        });
        lets.contains(name)
    }

    /// Shows the grammar only the next `count` tokens while `section` runs.
    pub(super) fn fenced(&mut self, count: usize, section: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.fence, self.position + count);
        section(self);
        self.fence = outer;
    }

    /// Parses one item, and marks it in the tree if it has errors.
    pub(super) fn item(&mut self, kind: SyntaxKind, contents: impl FnOnce(&mut Self)) {
        self.errors_before_item = self.errors.len();
        self.gave_up = false;
        let start = self.checkpoint();
        self.node(kind, contents);
        if self.item_has_errors() {
            self.wrap(start, SyntaxKind::Broken);
        }
    }

    pub(super) fn item_has_errors(&self) -> bool {
        self.errors.len() > self.errors_before_item
    }

    /// Makes a node of what `contents` consumes, which must be at least one token.
    pub(super) fn node(&mut self, kind: SyntaxKind, contents: impl FnOnce(&mut Self)) {
        let start = self.checkpoint();
        contents(self);
        self.wrap(start, kind);
    }

    /// Marks the start of the current token, for `wrap`.
    pub(super) fn checkpoint(&mut self) -> Option<Checkpoint> {
        if !self.at(SyntaxKind::End) {
            self.flush_trivia();
        }
        self.builder.as_ref().map(GreenNodeBuilder::checkpoint)
    }

    pub(super) fn wrap(&mut self, start: Option<Checkpoint>, kind: SyntaxKind) {
        if let (Some(builder), Some(start)) = (&mut self.builder, start) {
            builder.start_node_at(start, Language::kind_to_raw(kind));
            builder.finish_node();
        }
    }

    fn flush_trivia(&mut self) {
        let Some(builder) = &mut self.builder else { return };
        let next = self.tokens.get(self.position);
        let end = next.map_or(TextSize::of(self.text), |(token, _)| token.range.start());
        if end == self.built {
            return;
        }
        let trivia = &self.text[TextRange::new(self.built, end)];
        for token in tokenize(trivia) {
            builder.token(Language::kind_to_raw(token.kind), &trivia[token.range]);
        }
        self.built = end;
    }

    pub(super) fn bump(&mut self) {
        self.bump_as(self.kind());
    }

    pub(super) fn bump_as(&mut self, kind: SyntaxKind) {
        let token = self.current();
        if token.kind == SyntaxKind::End {
            return;
        }
        if token.kind == SyntaxKind::Unterminated {
            let error = SyntaxError::new(token.range, "expected a closing `\"` on this line");
            self.report(error.with_insertion(token.range.end(), "\""));
        }
        self.flush_trivia();
        if let Some(builder) = &mut self.builder {
            builder.token(Language::kind_to_raw(kind), token.text);
        }
        self.built = token.range.end();
        self.position += 1;
    }

    pub(super) fn eat(&mut self, kind: SyntaxKind) -> bool {
        let found = self.at(kind);
        if found {
            self.bump();
        }
        found
    }

    /// Consumes `kind`, or reports it missing and offers to insert `spelling`.
    pub(super) fn expect(&mut self, kind: SyntaxKind, spelling: &str) -> bool {
        let found = self.eat(kind);
        if !found {
            let error = self.expectation(&format!("`{}`", spelling.trim()));
            self.report(error.with_insertion(self.previous().range.end(), spelling));
        }
        found
    }

    /// Consumes a number, or reports that `what` is missing.
    pub(super) fn number(&mut self, what: &str) -> Option<u64> {
        let token = self.current();
        if token.kind != SyntaxKind::Number {
            let error = dialects::instead_of_number(token);
            self.report(error.unwrap_or_else(|| self.expectation(what)));
            if matches!(token.kind, SyntaxKind::Unknown | SyntaxKind::Decimal) {
                self.bump();
            }
            return None;
        }
        let value = number_value(token.text);
        if value.is_none() {
            let message = "this number is above the limit of 1,000,000,000";
            self.report(SyntaxError::limit(token.range, message));
        }
        self.bump();
        value
    }

    /// Puts the rest of the item, unparsed, into one flat node.
    pub(super) fn skip_rest(&mut self) {
        self.gave_up = true;
        if !self.at(SyntaxKind::End) {
            self.node(SyntaxKind::Error, |p| {
                while !p.at(SyntaxKind::End) {
                    p.bump();
                }
            });
        }
    }

    pub(super) fn report(&mut self, error: SyntaxError) {
        if !self.gave_up && !self.has_reported(error.kind) {
            self.errors.push(error);
        }
    }

    pub(super) fn has_reported(&self, kind: ErrorKind) -> bool {
        self.errors[self.errors_before_item..].iter().any(|error| error.kind == kind)
    }

    pub(super) fn expected(&mut self, what: &str) {
        self.report(self.expectation(what));
    }

    /// "expected `what`, found …", at the current token or, at the end, the last one.
    pub(super) fn expectation(&self, what: &str) -> SyntaxError {
        let token = self.current();
        if let Some(error) = dialects::foreign_token(token) {
            return error;
        }
        let (range, found) = match token.kind {
            SyntaxKind::End if self.fence < self.tokens.len() => {
                (self.previous().range, "the next item".into())
            }
            SyntaxKind::End => (self.previous().range, "the end of the text".into()),
            _ => (token.range, describe(token.text)),
        };
        SyntaxError::new(range, format!("expected {what}, found {found}"))
    }
}

pub(super) fn number_value(digits: &str) -> Option<u64> {
    digits.parse().ok().filter(|&value| value <= MAX_NUMBER)
}

/// Shows source text in a message: short, and with nothing that a terminal would act on.
pub(super) fn describe(text: &str) -> String {
    const LONGEST: usize = 32;
    let mut shown = String::from('`');
    for c in text.chars().take(LONGEST) {
        match c {
            '"' | '\'' | '\\' => shown.push(c),
            _ => shown.extend(c.escape_debug()),
        }
    }
    shown + if text.chars().nth(LONGEST).is_some() { "…`" } else { "`" }
}
