//! The grammar of the numbers and texts that signals have and are compared with.

use std::borrow::Cow;

use crate::mission::parser::{Parser, describe};
use crate::mission::tree::SyntaxKind::{self, *};
use crate::mission::{SyntaxError, names};
use crate::word::Value;

/// A number or a text as it is read from one token.
pub(crate) enum Literal<'a> {
    Number(f64),
    Text(Cow<'a, str>),
}

impl<'a> Literal<'a> {
    pub(crate) fn of(kind: SyntaxKind, text: &'a str) -> Option<Self> {
        match kind {
            Number | Decimal => text.parse().ok().map(Self::Number),
            Quoted | Unterminated => Some(Self::Text(names::value(kind, text))),
            _ => None,
        }
    }

    pub(crate) fn value(&self) -> Value<'_> {
        match self {
            Self::Number(number) => Value::Number(*number),
            Self::Text(text) => Value::Text(text),
        }
    }
}

/// Consumes the literal at the cursor, or reports that `what` is missing.
pub(crate) fn literal<'a>(p: &mut Parser<'a>, what: &str) -> Option<Literal<'a>> {
    let found = Literal::of(p.kind(), p.current().text);
    match (&found, misspelt_number(p)) {
        (_, Some((tokens, error))) => {
            p.report(error);
            (0..tokens).for_each(|_| p.bump());
        }
        (Some(_), None) => p.bump(),
        (None, None) => p.expected(what),
    }
    found
}

/// `.5`, `+5`, `- 5`, `−5` and `5.`, with how many tokens they take.
fn misspelt_number(p: &Parser) -> Option<(usize, SyntaxError)> {
    let [first, second, third] = [0, 1, 2].map(|n| p.nth(n));
    let is_digits = matches!(second.kind, Number | Decimal) && !second.starts_line;
    let (tokens, spelling) = match first.text {
        "." if is_digits => (2, format!("0.{}", second.text)),
        "+" if is_digits => (2, second.text.into()),
        "-" | "−" | "–" if is_digits => (2, format!("-{}", second.text)),
        "-" if second.text == "." && third.kind == Number => (3, format!("-0.{}", third.text)),
        digits
            if first.kind == Number
                && second.text == "."
                && matches!(third.kind, End | Comma | RBrace | RParen | RBracket | Amp | Pipe) =>
        {
            (2, digits.into())
        }
        _ => return None,
    };
    let range = first.range.cover(p.nth(tokens - 1).range);
    let message = format!("write the number {} as `{spelling}`", describe(p.source(range)));
    Some((tokens, SyntaxError::new(range, message).with_replacement(&spelling)))
}
