//! Errors that name what was written: other logics' syntax and common typos.

use rowan::{TextRange, TextSize};

use crate::mission::grammar::comparisons;
use crate::mission::grammar::formulas::{at_formula, starts_formula};
use crate::mission::grammar::numbers::is_amount;
use crate::mission::misreadings::has_time;
use crate::mission::parser::item_boundaries::ITEM_KEYWORDS;
use crate::mission::parser::{Lookahead, Parser, describe};
use crate::mission::tree::SyntaxKind::*;
use crate::mission::{SyntaxError, TextEdit, Time, quote};

const EVENTUALLY: &str = "write `[f]^[a, b]` for \"f within a window\"";
const ALWAYS: &str =
    "write `H^d p` for \"p for d more steps\", or `f while p` for \"p until f is done\"";
const NEVER: &str = "write `f while !p` for \"never p until f is done\", and add `during [a, b]` for just those steps";
const NEXT: &str = "write `true * f` for \"f from the next step\"";
const UNTIL: &str = "write `[g]^[a, b] while p` for \"p until g is done\"";
const TIMES: &str = "write `f while p during [a, b]` for \"p from a to b\", or `[f]^[a, b]` for \"f between a and b\"";

fn temporal_advice(operator: &str) -> Option<&'static str> {
    match operator.trim_end_matches('_') {
        "F" | "eventually" | "Eventually" | "<>" | "◇" | "◊" | "⋄" | "♢" => {
            Some(EVENTUALLY)
        }
        "G" | "always" | "Always" | "globally" | "□" | "◻" => Some(ALWAYS),
        "X" | "next" | "○" | "◯" => Some(NEXT),
        "U" | "until" | "Until" | "R" | "W" => Some(UNTIL),
        _ => None,
    }
}

fn temporal_operator(token: Lookahead) -> Option<SyntaxError> {
    let advice = temporal_advice(token.text)?;
    let message = format!("`{}` is an operator of LTL or STL, not of TWTL; {advice}", token.text);
    Some(SyntaxError::new(token.range, message))
}

fn respelling(token: Lookahead, operator: &str) -> SyntaxError {
    let message = format!("`{}` is not a TWTL operator; write `{operator}`", token.text);
    SyntaxError::new(token.range, message).with_replacement(operator)
}

/// Explains a token that is wrong wherever it stands.
pub(crate) fn foreign_token(token: Lookahead) -> Option<SyntaxError> {
    let error = |message: &str| SyntaxError::new(token.range, message);
    if token.kind != Unknown {
        return None;
    }
    Some(match token.text {
        "<=>" | "<->" | "⇔" | "↔" => error(&format!(
            "`{}` (equivalence) is not a TWTL operator; write `(f => g) & (g => f)`",
            token.text
        )),
        "→" | "⟹" | "==>" | "-->" => respelling(token, "=>"),
        "⋅" | "∙" | "•" | "∗" | "×" => respelling(token, "*"),
        "/*" => error("`/* … */` is not a comment here; comments start with `//` or `#`"),
        text if text.starts_with(['\'', '‘']) && text.chars().count() > 1 => {
            let inner = text.trim_matches(['\'', '‘', '’']);
            if has_time(inner) {
                let edit = TextEdit::replace(token.range, inner);
                error("a formula goes without quotes").with_fix("Remove the quotes", [edit])
            } else {
                error("names go in double quotes, not single ones").with_replacement(&quote(inner))
            }
        }
        _ => return temporal_operator(token),
    })
}

pub(crate) fn is_infinity(text: &str) -> bool {
    matches!(text, "inf" | "Inf" | "infinity" | "∞")
}

/// Explains the dot that is the `n`th token back, if it joins parts of what looks like one name.
pub(crate) fn dotted_name(p: &Parser, n: usize) -> Option<SyntaxError> {
    let joins = |left: Lookahead, right: Lookahead| {
        let is_part = |it: Lookahead| it.text == "." || matches!(it.kind, Ident | Number | Decimal);
        is_part(left) && is_part(right) && left.range.end() == right.range.start()
    };
    let first = (n..).find(|&n| !joins(p.back(n + 1), p.back(n)))?;
    let last = (0..).find(|&n| !joins(p.nth(n), p.nth(n + 1)))?;
    let range = p.back(first).range.cover(p.nth(last).range);
    let is_name = p.back(n).text == "."
        && p.back(first).kind == Ident
        && p.nth(last).text != "."
        && joins(p.previous(), p.current())
        && p.nth(last + 1).kind != Caret;
    let name = p.source(range);
    let message = format!("a `.` means `*`, so the name {} needs quotes", describe(name));
    is_name.then(|| SyntaxError::new(range, message).with_replacement(&quote(name)))
}

pub(crate) fn instead_of_number(token: Lookahead) -> Option<SyntaxError> {
    let message = match token.text {
        text if is_infinity(text) => "every TWTL formula has a finite deadline",
        _ if token.kind == Decimal => "time is counted in whole steps from 0",
        _ => return None,
    };
    let message = format!("expected a whole number, found {}; {message}", describe(token.text));
    Some(SyntaxError::new(token.range, message))
}

pub(crate) fn instead_of_formula(p: &Parser) -> Option<SyntaxError> {
    let (previous, token) = (p.previous(), p.current());
    match token.kind {
        Number | Decimal if previous.text == "." => dotted_name(p, 1).or(comparisons::reversed(p)),
        Number | Decimal if p.nth(1).kind == Relation => comparisons::reversed(p),
        Number if !precedes_operand(p) => {
            let found = describe(token.text);
            let message = format!("expected a name, found {found}; a numeric name needs quotes");
            Some(SyntaxError::new(token.range, message).with_replacement(&quote(token.text)))
        }
        Caret if p.nth(1).kind == Number => {
            let error = p.expectation("a formula");
            Some(error.with_insertion(token.range.start(), "H"))
        }
        RBracket if previous.kind == LBracket && p.nth(1).kind != Caret => {
            let message = format!("`[]` is an operator of LTL, not of TWTL; {ALWAYS}");
            Some(SyntaxError::new(previous.range.cover(token.range), message))
        }
        _ => None,
    }
}

/// Whether an operand follows the current token on its line.
fn precedes_operand(p: &Parser) -> bool {
    let next = p.nth(1);
    matches!(next.kind, Ident | Quoted | Bang | LParen)
        && !next.starts_line
        && !["while", "within", "during"].contains(&next.text)
}

/// Whether `^[` or `^{[` comes next.
pub(crate) fn at_interval(p: &Parser) -> bool {
    let bracket = if p.nth(1).kind == LBrace { 2 } else { 1 };
    p.at(Caret) && p.nth(bracket).kind == LBracket
}

/// Explains the text that follows a complete formula.
pub(crate) fn after_formula(p: &Parser) -> Option<SyntaxError> {
    let (previous, token) = (p.previous(), p.current());
    let error = |message: &str| SyntaxError::new(token.range, message);
    if let Some(operator) = spelled_out_operator(token) {
        return Some(respelling(token, operator));
    }
    if let Some(error) = spelled_out_clause(p).or_else(|| comparisons::after_formula(p)) {
        return Some(error);
    }
    if previous.kind == Ident
        && !token.starts_line
        && let Some(error) = prefix_operator(p)
    {
        return Some(error);
    }
    match token.kind {
        RParen | RBracket => {
            let opener = if token.kind == RParen { '(' } else { '[' };
            Some(error(&format!("this `{}` has no `{opener}` to close", token.text)).with_removal())
        }
        Caret if at_interval(p) => {
            Some(error("a window needs square brackets around its task: `[f]^[a, b]`"))
        }
        Unknown if token.text == ";" && p.nth(1).kind == End => {
            Some(error("expected the end of the item, found `;`").with_removal())
        }
        Ident if ITEM_KEYWORDS.contains(&token.text) && matches!(p.nth(1).kind, Ident | Quoted) => {
            let gap = TextRange::new(previous.range.end(), token.range.start());
            let error = error(&format!("expected a new line before `{}`", token.text));
            Some(error.with_fix("Start a new line", [TextEdit::replace(gap, "\n")]))
        }
        Ident if temporal_advice(token.text) == Some(UNTIL) && p.nth(1).kind != End => {
            temporal_operator(token)
        }
        Number if follows_proposition(p) && !token.starts_line && !precedes_operand(p) => {
            let range = previous.range.cover(token.range);
            let (name, number) = (quote(p.source(range)), token.text);
            let message = format!(
                "a name with a space needs quotes, as in `{name}`; a deadline is written `[f]^[0, {number}]`"
            );
            Some(SyntaxError::new(range, message).with_replacement(&name))
        }
        Ident if follows_proposition(p) && !token.starts_line && !precedes_operand(p) => {
            // It has no fix, since an operator may as well be missing.
            let (found, name) = (describe(token.text), p.source(previous.range.cover(token.range)));
            Some(error(&format!(
                "expected an operator, found {found}; a name with a space needs quotes, as in `{}`",
                quote(name)
            )))
        }
        _ if token.text.starts_with('-') && follows_proposition(p) => hyphenated_name(p),
        _ if at_formula(p) && token.starts_line => {
            let mut error = p.expectation("an operator or a new item");
            error.message += "; join the two formulas with `*`, `&` or `|`, or make each a `spec`";
            Some(error)
        }
        _ => None,
    }
}

/// Such as `ward-A`, at its first hyphen.
fn hyphenated_name(p: &Parser) -> Option<SyntaxError> {
    let is_part = |it: &Lookahead| it.text.chars().all(|c| c.is_alphanumeric() || "-_".contains(c));
    let mut range = p.previous().range;
    for next in (0..).map(|n| p.nth(n)).take_while(|it| it.kind != End && is_part(it)) {
        if next.range.start() != range.end() {
            break;
        }
        range = range.cover(next.range);
    }
    let name = Some(p.source(range)).filter(|it| it.contains('-') && !it.ends_with('-'))?;
    let message = format!("a name with a `-` needs quotes, as in `{}`", quote(name));
    Some(SyntaxError::new(range, message).with_replacement(&quote(name)))
}

/// Whether the last token is a name, and no unit or named number.
fn follows_proposition(p: &Parser) -> bool {
    let before = p.back(2);
    let is_unit = matches!(before.kind, Number | Decimal) && p.back(3).kind != Caret;
    p.previous().kind == Ident && !is_unit && before.kind != Relation && before.text != "within"
}

fn spelled_out_operator(token: Lookahead) -> Option<&'static str> {
    match token.text.to_lowercase().as_str() {
        "and" => Some("&"),
        "or" => Some("|"),
        "then" => Some("*"),
        "implies" => Some("=>"),
        "while" | "whilst" if token.text != "while" => Some("while"),
        "within" if token.text != "within" => Some("within"),
        _ => None,
    }
}

/// Rewrites `from 40 s to 80 s` or `between 4 and 8` at the cursor, if it follows `while !Name`.
fn as_during(p: &Parser) -> Option<TextEdit> {
    let time = |at: usize| {
        let unit = Time::units().find(|&unit| unit == p.nth(at + 1).text);
        let last = p.nth(at + usize::from(unit.is_some()));
        is_amount(p.nth(at).kind).then(|| (p.nth(at).range.cover(last.range), unit))
    };
    let (from, own_unit) =
        time(1).filter(|_| p.back(3).text == "while" && p.back(2).kind == Bang)?;
    let joint = 2 + usize::from(own_unit.is_some());
    let (to, unit) = time(joint + 1).filter(|_| matches!(p.nth(joint).text, "to" | "and"))?;
    // In `from 40 to 80 s` the unit is that of both.
    let shared = unit.filter(|_| own_unit.is_none()).map_or(String::new(), |it| format!(" {it}"));
    let text = format!("during [{}{shared}, {}]", p.source(from), p.source(to));
    let whole = p.current().range.cover(to);
    let has_comment = p.source(whole).contains(['#', '/']);
    (!has_comment).then(|| TextEdit::replace(whole, text))
}

/// English for a clause, at the cursor or just before it: `f & never p`, `f always p`, `f by 20`.
fn spelled_out_clause(p: &Parser) -> Option<SyntaxError> {
    let (previous, token, next) = (p.previous(), p.current(), p.nth(1));
    if at_formula(p) && !token.starts_line {
        let joint = p.back(2);
        // After a `&` or a `while`, the tasks that it is about are known.
        let start = (joint.kind == Amp || joint.text == "while").then(|| joint.range.start());
        if let Some(error) = invariant(previous, token, start) {
            return Some(error);
        }
    }
    let error = |advice: &str| {
        SyntaxError::new(token.range, format!("`{}` is not a TWTL operator; {advice}", token.text))
    };
    match token.text.to_lowercase().as_str() {
        _ if next.starts_line => None,
        "by" | "before" | "in" if is_amount(next.kind) => Some(respelling(token, "within")),
        "until" | "between" | "from" | "after"
            if is_amount(next.kind) || next.kind == LBracket && token.text != "until" =>
        {
            Some(match as_during(p) {
                Some(edit) => error(TIMES).with_fix("Write `during`", [edit]),
                None => error(TIMES),
            })
        }
        "during" => {
            let message =
                "`during` follows the condition of a `while`, as in `f while !Door during [4, 8]`";
            let error = SyntaxError::new(token.range, message);
            let length = if p.back(2).kind == Bang { 3 } else { 2 };
            let (joint, condition) = (p.back(length), p.back(length - 1).range);
            if joint.kind != Amp {
                return Some(error);
            }
            let gap = TextRange::new(joint.range.start(), condition.start());
            Some(error.with_fix("Write `while`", [TextEdit::replace(gap, "while ")]))
        }
        _ if starts_formula(next) => invariant(token, next, Some(token.range.start())),
        _ => None,
    }
}

/// Explains `word` if it is `never` or `always`. The fix replaces the text from `start` up to the
/// `condition`.
fn invariant(
    word: Lookahead,
    condition: Lookahead,
    start: Option<TextSize>,
) -> Option<SyntaxError> {
    let (advice, clause) = match word.text.to_lowercase().as_str() {
        "never" | "avoid" | "avoiding" => (NEVER, "while !"),
        "always" => (ALWAYS, "while "),
        _ => return None,
    };
    let origin = if advice == ALWAYS {
        "an operator of LTL or STL, not of TWTL"
    } else {
        "not a TWTL operator"
    };
    let error = SyntaxError::new(word.range, format!("`{}` is {origin}; {advice}", word.text));
    let Some(start) = start.filter(|_| condition.kind != LBracket) else { return Some(error) };
    let edit = TextEdit::replace(TextRange::new(start, condition.range.start()), clause);
    Some(error.with_fix(format!("Write `{}…`", clause), [edit]))
}

/// The name just read was meant as an operator: `F(A)`, `not A`, `H2 A`, `h^2 A`.
fn prefix_operator(p: &Parser) -> Option<SyntaxError> {
    let name = p.previous();
    let hold = |spelling: &str| {
        let message = "a hold is written with a capital `H` and a `^`, as in `H^2 A`";
        Some(SyntaxError::new(name.range, message).with_replacement(spelling))
    };
    let digits = name.text.strip_prefix('H').map(|rest| rest.trim_start_matches('_'));
    let digits = digits.filter(|rest| rest.bytes().all(|byte| byte.is_ascii_digit()));
    match (name.text, digits) {
        ("h", _) if p.at(Caret) => hold("H"),
        (_, Some("")) if p.at(Number) => hold("H^"),
        (_, Some(digits)) if !digits.is_empty() && at_formula(p) => hold(&format!("H^{digits}")),
        _ if !at_formula(p) && !p.at(LBrace) => None,
        ("not" | "Not" | "NOT", _) => Some(respelling(name, "!")),
        _ => temporal_operator(name).or_else(|| {
            let call = describe(&format!("{}(…)", name.text));
            let message =
                format!("{call} is not TWTL, which has no functions; is an operator missing?");
            p.at(LParen).then(|| SyntaxError::new(name.range, message))
        }),
    }
}

pub(crate) fn misspelt_keyword(word: &str) -> Option<&'static str> {
    let word = word.to_lowercase();
    ITEM_KEYWORDS.into_iter().find(|keyword| strsim::osa_distance(&word, keyword) <= 1)
}
