//! The grammar of comparisons, and the errors for what only looks like one.

use super::numbers::is_amount;
use super::values::{Literal, literal};
use crate::mission::parser::{Lookahead, Parser, describe};
use crate::mission::tree::Comparator;
use crate::mission::tree::SyntaxKind::*;
use crate::mission::{SyntaxError, TextEdit};

const NO_ARITHMETIC: &str =
    "a comparison has one signal on its left and one number on its right; TWTL has no arithmetic";

fn comparator(token: Lookahead) -> Option<Comparator> {
    Comparator::spelled(token.text)
}

/// The comparator that is meant at the `n`th token, if it is misspelt, and how many tokens that takes.
fn typo(p: &Parser, n: usize) -> Option<(Comparator, usize)> {
    let (meant, tokens) = match (p.nth(n).text, p.nth(n + 1).text) {
        ("=", "<") => (Comparator::AtMost, 2),
        ("==", "=") => (Comparator::Equal, 2),
        ("!=" | "~", "=") => (Comparator::Unequal, 2),
        ("=", _) => (Comparator::Equal, 1),
        ("<>", _) => (Comparator::Unequal, 1),
        ("=>", _) => (Comparator::AtLeast, 1),
        _ => return None,
    };
    let value = p.nth(n + tokens);
    let is_value = match meant {
        // `A => "B"` and `A => 20 <= x` are implications.
        Comparator::AtLeast => is_amount(value.kind) && p.nth(n + 2).kind != Relation,
        _ => is_amount(value.kind) || value.kind == Quoted || p.has_let(value.text),
    };
    is_value.then_some((meant, tokens))
}

/// Whether the name at the cursor is compared.
pub(crate) fn at_comparison(p: &Parser) -> bool {
    p.nth(1).kind == Relation || typo(p, 1).is_some()
}

pub(crate) fn comparison(p: &mut Parser) {
    let signal = p.current();
    p.node(Name, Parser::bump);
    let sign = p.current();
    if let Some((meant, tokens)) = typo(p, 0) {
        let range = sign.range.cover(p.nth(tokens - 1).range);
        let (written, meant) = (p.source(range), meant.symbol());
        let message = format!("`{written}` compares nothing in TWTL; write `{meant}`");
        p.report(SyntaxError::new(range, message).with_replacement(meant));
        (1..tokens).for_each(|_| p.bump());
    }
    p.bump();
    let value = p.current();
    let is_ordered = !matches!(comparator(sign), Some(Comparator::Equal | Comparator::Unequal));
    match value.kind {
        Ident if value.text != "while" || p.has_let("while") => p.node(NumberName, Parser::bump),
        True | False => {
            p.report(truth_compared(signal, sign, value));
            p.bump();
        }
        _ => match literal(p, "a number, the name of one, or text in double quotes") {
            Some(Literal::Text(_)) if is_ordered => {
                let message = "text has no order; compare it with `==` or `!=`, or write a number without quotes";
                p.report(SyntaxError::new(sign.range.cover(value.range), message));
            }
            Some(Literal::Number(number)) if number.is_infinite() => {
                p.report(SyntaxError::limit(value.range, "this number is past the limit of 1e308"));
            }
            _ => {}
        },
    }
    if let Some(error) = after_comparison(p) {
        p.report(error);
    }
}

fn truth_compared(signal: Lookahead, sign: Lookahead, truth: Lookahead) -> SyntaxError {
    let name = signal.text;
    let message = format!("a proposition is not compared; write `{name}` or `!{name}`");
    let error = SyntaxError::new(signal.range.cover(truth.range), message);
    match (comparator(sign), truth.kind) {
        (Some(Comparator::Equal), True) | (Some(Comparator::Unequal), False) => {
            error.with_replacement(name)
        }
        (Some(Comparator::Equal | Comparator::Unequal), _) => {
            error.with_replacement(&format!("!{name}"))
        }
        _ => error,
    }
}

fn after_comparison(p: &Parser) -> Option<SyntaxError> {
    let (value, token, next) = (p.previous(), p.current(), p.nth(1));
    let ends_formula = next.kind.operator().is_some()
        || matches!(next.kind, End | RParen | RBracket)
        || next.text == "while";
    let (range, message) = match token.kind {
        Relation => return Some(chained(p, [3, 2, 1, 0].map(|n| p.back(n)), next)),
        _ if token.starts_line => return None,
        Comma if value.kind == Number && next.kind == Number => {
            let error =
                SyntaxError::new(value.range.cover(next.range), "the decimal mark is a point");
            return Some(error.with_replacement(&format!("{}.{}", value.text, next.text)));
        }
        _ if is_arithmetic(token, next) => (token.range, NO_ARITHMETIC),
        Ident | Unknown
            if is_amount(value.kind)
                && token.text != "while"
                && (token.kind == Ident || matches!(token.text, "%" | "°"))
                && (ends_formula || next.text == "/") =>
        {
            (
                token.range,
                "a threshold has no unit; write the bare number, in the unit that the signal uses",
            )
        }
        _ => return None,
    };
    Some(SyntaxError::new(range, message))
}

fn is_arithmetic(token: Lookahead, next: Lookahead) -> bool {
    matches!(token.text, "+" | "-" | "−" | "/")
        || token.kind == Decimal && token.text.starts_with('-')
        || token.text == "*" && is_amount(next.kind)
}

/// `1 < x < 3`.
fn chained(
    p: &Parser,
    [low, first, signal, second]: [Lookahead; 4],
    high: Lookahead,
) -> SyntaxError {
    let is_bound = |it: Lookahead| is_amount(it.kind) || it.kind == Ident && p.has_let(it.text);
    let mut error = SyntaxError::new(
        low.range.cover(if high.kind == End { second.range } else { high.range }),
        "comparisons do not chain; join two with `&`, as in `x > 1 & x < 3`",
    );
    if let Some((first, second)) = comparator(first).zip(comparator(second))
        && matches!(signal.kind, Ident | Quoted)
        && is_bound(low)
        && is_bound(high)
    {
        let (name, first, second) = (signal.text, first.mirrored().symbol(), second.symbol());
        error = error.with_replacement(&format!(
            "({name} {first} {} & {name} {second} {})",
            low.text, high.text
        ));
    }
    error
}

/// Explains the number at the cursor, where a formula should start, if it is compared.
pub(crate) fn reversed(p: &Parser) -> Option<SyntaxError> {
    let [number, sign, signal, second] = [0, 1, 2, 3].map(|n| p.nth(n));
    let mirrored = comparator(sign).filter(|_| is_amount(number.kind))?.mirrored().symbol();
    if !matches!(signal.kind, Ident | Quoted) {
        return Some(SyntaxError::new(number.range.cover(sign.range), NO_ARITHMETIC));
    }
    if second.kind == Relation {
        return Some(chained(p, [number, sign, signal, second], p.nth(4)));
    }
    let turned = format!("{} {mirrored} {}", signal.text, number.text);
    let message = format!("a comparison starts with its signal; write {}", describe(&turned));
    let range = number.range.cover(signal.range);
    Some(
        SyntaxError::new(range, message)
            .with_fix("Turn it round", [TextEdit::replace(range, turned)]),
    )
}

/// Explains what follows a complete formula, if it is the rest of a comparison.
pub(crate) fn after_formula(p: &Parser) -> Option<SyntaxError> {
    let is_compared = || (1..=3).any(|n| p.nth(n).kind == Relation);
    (p.at(Relation) || is_arithmetic(p.current(), p.nth(1)) && is_compared())
        .then(|| SyntaxError::new(p.current().range, NO_ARITHMETIC))
}
