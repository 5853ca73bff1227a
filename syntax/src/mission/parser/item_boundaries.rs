//! Where one item ends and the next begins. No keyword is reserved, so this looks ahead.

use super::{Lookahead, Parser};
use crate::mission::grammar::formulas::starts_formula;
use crate::mission::grammar::numbers::is_amount;
use crate::mission::grammar::words::is_name;
use crate::mission::tree::SyntaxKind::*;

/// The words that can start an item.
pub(crate) const ITEM_KEYWORDS: [&str; 13] = [
    "model", "props", "let", "spec", "assert", "accept", "reject", "traces", "step", "label",
    "assume", "require", "column",
];

fn is_keyword_at_line_start(token: Lookahead) -> bool {
    token.starts_line && ITEM_KEYWORDS.contains(&token.text)
}

/// Whether the `n`th token is a keyword followed by what its item needs. No formula has two
/// names in a row but around a `while` or a `within`, so on one line a name after the keyword is proof enough.
pub(crate) fn starts_item(p: &Parser, n: usize) -> bool {
    if !is_keyword_at_line_start(p.nth(n)) || precedes_clause(p, n) {
        return false;
    }
    if is_setting_keyword(p.nth(n)) {
        return starts_setting(p, n);
    }
    let fits_on_line = |next: Lookahead| {
        !next.starts_line
            && (is_name(next.kind) || matches!(next.kind, Equals | Colon | Decimal | Unknown))
    };
    let (next, after) = (p.nth(n + 1), p.nth(n + 2));
    if p.nth(n).text == "model" && next.text == "." && matches!(after.text, "." | "/") {
        return true;
    }
    if !next.starts_line
        || (is_keyword_at_line_start(next)
            && (!is_setting_keyword(next) || starts_setting(p, n + 1))
            && fits_on_line(after)
            && after.kind != Equals
            && after.kind != Colon)
    {
        return fits_on_line(next);
    }
    match p.nth(n).text {
        "model" => next.kind == Quoted,
        "props" => matches!(next.kind, Ident | Quoted),
        "let" | "spec" | "assert" => next.kind == Ident && after.kind == Equals,
        "accept" | "reject" => next.kind == Ident && after.kind == Colon,
        _ => next.kind == Ident && after.kind == Quoted,
    }
}

fn is_setting_keyword(token: Lookahead) -> bool {
    matches!(token.text, "step" | "label" | "column" | "assume" | "require")
}

/// The later keywords start an item only where they cannot be the name that the line above wants.
fn starts_setting(p: &Parser, n: usize) -> bool {
    let (next, after) = (p.nth(n + 1), p.nth(n + 2));
    let above = if n == 0 { p.previous() } else { p.nth(n - 1) };
    let is_wanted_above = match next.kind {
        Equals | Colon => is_keyword_at_line_start(above),
        _ if after.kind == Equals => false,
        Quoted => above.text == "traces",
        _ => above.text == "from" && next.text == "with",
    };
    let fits = match (p.nth(n).text, next.kind) {
        ("step", Equals | Colon) => is_amount(after.kind),
        (_, kind) => is_name(kind) || kind == Decimal,
    };
    fits && !next.starts_line && !is_wanted_above
}

/// `step while !Busy`, as opposed to `let while = A` and `traces while "runs.csv"`.
fn precedes_clause(p: &Parser, n: usize) -> bool {
    let after = p.nth(n + 2);
    let is_clause = match p.nth(n + 1).text {
        "while" => starts_formula(after),
        "within" => after.kind == Ident || is_amount(after.kind),
        "during" => after.kind == LBracket,
        _ => false,
    };
    is_clause
        && (!after.starts_line || is_setting_keyword(p.nth(n)))
        && (p.nth(n).text, after.kind) != ("traces", Quoted)
}

/// A keyword alone on its line: an item that is still being typed, unless a formula wants it.
pub(crate) fn at_lone_keyword(p: &Parser, n: usize) -> bool {
    let next = p.nth(n + 1);
    is_keyword_at_line_start(p.nth(n))
        && next.starts_line
        && !precedes_clause(p, n)
        && !matches!(next.kind, Star | Amp | Pipe | Arrow | RParen | RBracket | RBrace | Comma)
}

/// `name = …`, `spce name = …` and the like: no formula, and no part of the item above.
pub(crate) fn resembles_item(p: &Parser, n: usize) -> bool {
    let (first, second, third) = (p.nth(n), p.nth(n + 1), p.nth(n + 2));
    let is_assignment = second.kind == Equals
        || (second.kind == Ident && !third.starts_line && matches!(third.kind, Equals | Colon));
    first.starts_line && first.kind == Ident && !second.starts_line && is_assignment
}

pub(crate) fn starts_any_item(p: &Parser, n: usize) -> bool {
    if !p.nth(n).starts_line || is_reading(p, n) {
        return false;
    }
    let previous = p.nth(n - 1);
    let wants_name = is_keyword_at_line_start(previous) && starts_item(p, n - 1)
        || matches!(previous.text, "from" | "while" | "within")
        || !(is_name(previous.kind)
            || matches!(previous.kind, RParen | RBracket | RBrace | Decimal));
    let follows_exponent = n >= 2 && is_hold_prefix(p, n);
    starts_item(p, n)
        || (resembles_item(p, n) && !(wants_name && previous.kind == Ident))
        || (at_lone_keyword(p, n) && !wants_name && !follows_exponent)
}

/// `speed=0.4` inside a set that goes on from the line above.
fn is_reading(p: &Parser, n: usize) -> bool {
    matches!(p.nth(n - 1).kind, LBrace | Comma)
        && p.nth(n + 1).kind == Equals
        && matches!(p.nth(n + 3).kind, Comma | RBrace)
}

/// Whether `H^d`, `H^{d}` or `H^{d s}` ends just before the `n`th token.
fn is_hold_prefix(p: &Parser, n: usize) -> bool {
    [3, 5, 6].into_iter().any(|length| {
        n >= length
            && p.nth(n - length).text == "H"
            && p.nth(n - length + 1).kind == Caret
            && (length > 3) == (p.nth(n - length + 2).kind == LBrace)
            && (length == 3 || p.nth(n - 1).kind == RBrace)
    })
}
