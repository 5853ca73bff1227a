//! The grammar of words.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::values::{Literal, literal};
use crate::mission::parser::{Parser, describe};
use crate::mission::tree::SyntaxKind::{self, *};
use crate::mission::{SyntaxError, TextEdit, names, quote};
use crate::word::Word;

type Readings<'a> = FxHashMap<Cow<'a, str>, Literal<'a>>;

pub(crate) const A_SET: &str = "a set such as `{A}`";

pub(crate) const STEPS: &str = "a number of steps";

pub(crate) fn at_set(p: &Parser) -> bool {
    p.at(LBrace) || matches!(p.current().text, "ε" | "ϵ")
}

/// Outside formulas nothing else could be meant, so numbers and constants are names too.
pub(crate) fn is_name(kind: SyntaxKind) -> bool {
    matches!(kind, Ident | Quoted | Unterminated | Number | True | False)
}

pub(crate) fn only_word(p: &mut Parser) -> Word {
    let word = sets(p);
    if !p.at(End) {
        p.expected(A_SET);
    }
    word
}

pub(crate) fn sets(p: &mut Parser) -> Word {
    let mut word = Word::new();
    let (mut names, mut readings) = (Vec::new(), Readings::default());
    while at_set(p) {
        let start = p.checkpoint();
        if p.eat(LBrace) {
            members(p, &mut names, &mut readings);
        } else {
            p.bump_as(Epsilon);
        }
        let count = if p.eat(Caret) { exponent(p, |p| p.number(STEPS)) } else { Some(1) };
        p.wrap(start, Set);
        let values = readings.iter().map(|(name, literal)| (name, literal.value()));
        word.push_with(names.drain(..), values, count.unwrap_or(0));
        readings.clear();
        p.eat(Comma);
    }
    word
}

/// What `number` reads after a `^`, with or without braces around it.
pub(crate) fn exponent<T>(p: &mut Parser, number: impl FnOnce(&mut Parser) -> T) -> T {
    let is_braced = p.at(LBrace) && p.nth(1).kind != RBrace;
    if is_braced {
        p.bump();
    }
    let value = number(p);
    if is_braced {
        p.expect(RBrace, "}");
    }
    value
}

fn members<'a>(p: &mut Parser<'a>, names: &mut Vec<Cow<'a, str>>, readings: &mut Readings<'a>) {
    while is_name(p.kind()) {
        if matches!(p.nth(1).text, "=" | "==" | ":") {
            p.node(Reading, |p| reading(p, readings));
        } else {
            names.push(names::value(p.kind(), p.current().text));
            p.node(Name, Parser::bump);
        }
        if is_name(p.kind()) {
            let error = p.expectation("`,` or `}`");
            p.report(error.with_insertion(p.previous().range.end(), ","));
        }
        p.eat(Comma);
    }
    if !matches!(p.kind(), RBrace | LBrace | End) {
        let error = crate::mission::errors::dialects::dotted_name(p, 0);
        p.report(error.unwrap_or_else(|| p.expectation("a proposition or `}`")));
    }
    p.expect(RBrace, "}");
}

/// `speed=0.4`.
fn reading<'a>(p: &mut Parser<'a>, readings: &mut Readings<'a>) {
    let signal = p.current();
    let name = names::value(signal.kind, signal.text);
    if readings.contains_key(&name) {
        let message = format!("{} has a value on this step already", describe(&name));
        p.report(SyntaxError::new(signal.range, message));
    }
    p.node(Name, Parser::bump);
    if !p.at(Equals) {
        let message = "a word gives a value with `=`, as in `{speed=0.4}`";
        p.report(SyntaxError::new(p.current().range, message).with_replacement("="));
    }
    p.bump();
    let value = p.current();
    let error = match value.kind {
        Ident => {
            p.expectation("a number, or text in double quotes").with_replacement(&quote(value.text))
        }
        True | False => {
            let message = "a proposition takes no value: it is true where its name stands alone, and false where it is left out";
            let whole = signal.range.cover(value.range);
            let error = SyntaxError::new(whole, message);
            let edit = TextEdit::replace(whole, signal.text);
            if value.kind == True { error.with_fix("Keep the name alone", [edit]) } else { error }
        }
        _ => {
            let found = literal(p, "a number, or text in double quotes");
            return readings.extend(found.map(|found| (name, found)));
        }
    };
    p.report(error);
    p.bump();
}
