//! The grammar of named numbers, of times, of chances and of `step`.

use crate::mission::parser::{Parser, describe};
use crate::mission::quantity::{A_UNIT, Decimal as Amount, Time};
use crate::mission::tree::SyntaxKind::{self, *};
use crate::mission::{self, ChanceError, SyntaxError, TextEdit};
use crate::time_unit::TimeUnit;

pub(crate) fn is_amount(kind: SyntaxKind) -> bool {
    matches!(kind, Number | Decimal)
}

/// Whether the `let` at the cursor names a number. `let a = 12 * B` is a formula that lacks quotes.
pub(crate) fn at_number_definition(p: &Parser) -> bool {
    let continues_as_formula = p.nth(4).kind == Relation
        || p.nth(4).kind.operator().is_some() && !is_amount(p.nth(5).kind);
    p.current().text == "let"
        && matches!(p.nth(2).kind, Equals | Colon)
        && is_amount(p.nth(3).kind)
        && !continues_as_formula
}

/// A number with an optional unit on its line. Gives its length if it is a time.
pub(crate) fn quantity(p: &mut Parser) -> Option<Time> {
    let amount = p.current();
    let unit = Some(p.nth(1)).filter(|unit| unit.kind == Ident && !unit.starts_line);
    amount_and_unit(p);
    let next = p.current();
    if !next.starts_line && is_amount(p.nth(1).kind) && matches!(next.kind, Star | Unknown | Comma)
    {
        let message = "expected one number, such as `90` or `1.5 min`; TWTL has no arithmetic, \
                       and its decimal mark is a point";
        p.report(SyntaxError::new(amount.range.cover(p.nth(1).range), message));
    }
    crate::mission::Quantity::new(amount.text, Some(unit?.text)).ok()?.time()
}

fn amount_and_unit(p: &mut Parser) {
    let amount = p.current();
    if let Err(error) = amount.text.parse::<Amount>() {
        p.report(SyntaxError::limit(amount.range, error.to_string()));
    }
    p.node(Quantity, |p| {
        p.bump();
        if p.at(Ident) && !p.current().starts_line {
            unit(p);
        }
    });
}

fn unit(p: &mut Parser) {
    let written = p.current().text;
    if !Time::units().any(|unit| unit == written) {
        let error = p.expectation(A_UNIT);
        p.report(match unit_meant_by(written) {
            Some(unit) => error.with_replacement(unit),
            None => error,
        });
    }
    p.bump_as(Unit);
}

fn unit_meant_by(word: &str) -> Option<&'static str> {
    let minutes = word.eq_ignore_ascii_case("m").then_some(TimeUnit::Minute);
    minutes.or_else(|| TimeUnit::named(word)).map(TimeUnit::symbol)
}

/// `95%` or `0.95`.
pub(crate) fn chance(p: &mut Parser) {
    if !is_amount(p.kind()) {
        return p.expected("a chance such as `95%` or `0.95`");
    }
    let tokens = 1 + usize::from(p.nth(1).text == "%" && !p.nth(1).starts_line);
    let range = p.current().range.cover(p.nth(tokens - 1).range);
    if let Err(cause) = p.source(range).parse::<mission::Chance>() {
        let error = SyntaxError::new(range, cause.to_string());
        p.report(match cause {
            ChanceError::LacksPercentSign => error.with_insertion(range.end(), "%"),
            _ => error,
        });
    }
    p.node(Chance, |p| {
        p.bump();
        if tokens > 1 {
            p.bump_as(Unit);
        }
    });
}

/// What follows the keyword `step`.
pub(crate) fn step_length(p: &mut Parser) {
    if matches!(p.kind(), Equals | Colon) {
        let message =
            format!("`step` takes no {}, as in `step 500 ms`", describe(p.current().text));
        p.report(SyntaxError::new(p.current().range, message).with_removal());
        p.bump();
    }
    if !is_amount(p.kind()) {
        return p.expected("the length of a step, as in `step 500 ms`");
    }
    let amount = p.current().range;
    match quantity(p) {
        Some(length) if length.is_positive() => {}
        Some(_) => p.report(SyntaxError::new(amount, "a step must be longer than no time")),
        None if p.item_has_errors() => {}
        None => {
            let error = SyntaxError::new(amount, format!("expected {A_UNIT} after this number"));
            p.report(error.with_insertion(amount.end(), " s"));
        }
    }
}

/// Whether a number and something like a unit of time come next.
pub(crate) fn at_time(p: &Parser) -> bool {
    is_amount(p.kind()) && !p.nth(1).starts_line && unit_meant_by(p.nth(1).text).is_some()
}

/// A time in a formula. The cursor is [`at_time`].
pub(crate) fn time(p: &mut Parser) {
    let first = p.current().range;
    amount_and_unit(p);
    if at_time(p) && !p.current().starts_line {
        let message = "a time has one unit, as in `90 s` or `1.5 min`";
        p.report(SyntaxError::new(first.cover(p.nth(1).range), message));
    }
}

/// For the time at the cursor, after `H^`.
pub(crate) fn time_without_braces(p: &Parser) -> SyntaxError {
    let range = p.current().range.cover(p.nth(1).range);
    let message = format!("the time of a hold goes in braces, as in `H^{{{}}}`", p.source(range));
    let edits = [TextEdit::insert(range.start(), "{"), TextEdit::insert(range.end(), "}")];
    SyntaxError::new(range, message).with_fix("Add braces", edits)
}
