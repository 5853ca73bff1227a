//! The grammar of words.

use std::borrow::Cow;

use super::names;
use super::parser::Parser;
use super::tree::SyntaxKind::{self, *};
use crate::word::Word;

pub(super) const A_SET: &str = "a set such as `{A}`";

pub(super) const STEPS: &str = "a number of steps";

pub(super) fn at_set(p: &Parser) -> bool {
    p.at(LBrace) || matches!(p.current().text, "ε" | "ϵ")
}

/// Outside formulas nothing else could be meant, so numbers and constants are names too.
pub(super) fn is_name(kind: SyntaxKind) -> bool {
    matches!(kind, Ident | Quoted | Unterminated | Number | True | False)
}

pub(super) fn only_word(p: &mut Parser) -> Word {
    let word = sets(p);
    if !p.at(End) {
        p.expected(A_SET);
    }
    word
}

pub(super) fn sets(p: &mut Parser) -> Word {
    let mut word = Word::new();
    let mut names = Vec::new();
    while at_set(p) {
        let start = p.checkpoint();
        if p.eat(LBrace) {
            members(p, &mut names);
        } else {
            p.bump_as(Epsilon);
        }
        let count = if p.eat(Caret) { exponent(p, |p| p.number(STEPS)) } else { Some(1) };
        p.wrap(start, Set);
        word.push(names.drain(..), count.unwrap_or(0));
        p.eat(Comma);
    }
    word
}

/// What `number` reads after a `^`, with or without braces around it.
pub(super) fn exponent<T>(p: &mut Parser, number: impl FnOnce(&mut Parser) -> T) -> T {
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

fn members<'a>(p: &mut Parser<'a>, names: &mut Vec<Cow<'a, str>>) {
    while is_name(p.kind()) {
        names.push(names::value(p.kind(), p.current().text));
        p.node(Name, Parser::bump);
        if is_name(p.kind()) {
            let error = p.expectation("`,` or `}`");
            p.report(error.with_insertion(p.previous().range.end(), ","));
        }
        p.eat(Comma);
    }
    if !matches!(p.kind(), RBrace | LBrace | End) {
        p.expected("a proposition or `}`");
    }
    p.expect(RBrace, "}");
}
