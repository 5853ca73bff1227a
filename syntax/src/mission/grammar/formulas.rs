//! The grammar of formulas.

use rowan::{TextRange, TextSize};

use super::words::{STEPS, exponent};
use super::{comparisons, numbers};
use crate::mission::errors::{dialects, latex};
use crate::mission::parser::{Lookahead, Parser};
use crate::mission::tree::SyntaxKind::{self, *};
use crate::mission::{ErrorKind, MAX_NESTING, SyntaxError, TextEdit};

/// Loosest first.
const OPERATORS: [SyntaxKind; 4] = [Arrow, Pipe, Amp, Star];

/// What surrounds the formula being parsed.
#[derive(Clone, Copy, Default)]
struct Context {
    depth: usize,
    in_parens: bool,
    in_window: bool,
    /// What it is the condition of. It must then be Boolean.
    condition: Option<Condition>,
}

#[derive(Clone, Copy)]
enum Condition {
    OfHold,
    /// Where the task starts, unless brackets have opened since the `while`.
    OfWhile(Option<TextSize>),
}

impl Context {
    fn in_brackets(self) -> Self {
        match self.condition {
            Some(Condition::OfWhile(_)) => {
                Self { condition: Some(Condition::OfWhile(None)), ..self }
            }
            Some(Condition::OfHold) | None => self,
        }
    }
}

/// Parses a formula that must reach to the end of the item.
pub(crate) fn whole_formula(p: &mut Parser) {
    if let Some(error) = latex::pasted(p) {
        p.report(error);
    }
    formula(p, Context::default(), "an operator or a new item");
}

pub(crate) fn at_formula(p: &Parser) -> bool {
    starts_formula(p.current())
}

pub(crate) fn starts_formula(token: Lookahead) -> bool {
    matches!(token.kind, Ident | Quoted | Unterminated | True | False | Bang | LParen | LBracket)
}

fn at_closer(p: &Parser, context: Context) -> bool {
    p.at(End) || (context.in_parens && p.at(RParen)) || (context.in_window && p.at(RBracket))
}

/// Parses up to a bracket that closes something. Parts after an error are parsed too, so that
/// their names stay known to the editor.
fn formula(p: &mut Parser, context: Context, follower: &str) {
    constrained(p, context);
    if at_closer(p, context) {
        return;
    }
    if !p.has_reported(ErrorKind::Syntax) {
        p.report(dialects::after_formula(p).unwrap_or_else(|| p.expectation(follower)));
    }
    p.node(Error, |p| {
        while !at_closer(p, context) {
            if at_formula(p) { constrained(p, context) } else { p.bump() }
        }
    });
}

/// A task and its clauses. Their first words are keywords only after a formula, where no name can
/// stand.
fn constrained(p: &mut Parser, context: Context) {
    let (start, first) = (p.checkpoint(), p.current().range.start());
    chain(p, context, 0);
    if !starts_clause(p.current()) {
        return;
    }
    while starts_clause(p.current()) {
        let keyword = p.current().text;
        refuse_in_condition(p, context, &format!("a `{keyword}`"));
        if keyword == "while" {
            let condition = Some(Condition::OfWhile(Some(first)));
            while_clause(p, Context { condition, ..context });
        } else {
            p.node(Within, |p| {
                p.bump_as(Keyword);
                steps_or_time(p, "a deadline, as in `within 20`");
            });
        }
        refuse_operator_after_clause(p, keyword, first);
    }
    p.wrap(start, Constrained);
}

fn starts_clause(token: Lookahead) -> bool {
    matches!(token.text, "while" | "within")
}

fn while_clause(p: &mut Parser, context: Context) {
    p.bump_as(Keyword);
    if at_formula(p) {
        chain(p, context, 0);
    } else {
        missing_operand(p, "a condition, as in `while !Wet`");
    }
    if p.current().text == "during" {
        p.node(During, during);
    }
}

fn during(p: &mut Parser) {
    p.bump_as(Keyword);
    if !p.eat(LBracket) {
        return p.expected("the first and the last step, as in `during [4, 8]`");
    }
    steps_or_time(p, "the first step on which the condition must hold");
    if !p.eat(Colon) {
        p.expect(Comma, ",");
    }
    steps_or_time(p, "the last step on which the condition must hold");
    p.expect(RBracket, "]");
}

/// `f within 5 * g`, where the task of the clause starts at `task`.
fn refuse_operator_after_clause(p: &mut Parser, keyword: &str, task: TextSize) {
    if p.kind().operator().is_none() || p.has_reported(ErrorKind::Syntax) {
        return;
    }
    let message = format!(
        "`{keyword}` applies to all that stands before it, so the formula can go on with `{}` only after a closing parenthesis",
        p.current().text
    );
    let edits = [TextEdit::insert(task, "("), TextEdit::insert(p.previous().range.end(), ")")];
    let error = SyntaxError::new(p.current().range, message);
    p.report(error.with_fix(format!("End the `{keyword}` here"), edits));
}

fn chain(p: &mut Parser, context: Context, level: usize) {
    let Some(&operator) = OPERATORS.get(level) else { return operand(p, context) };
    let start = p.checkpoint();
    chain(p, context, level + 1);
    if !p.at(operator) {
        return;
    }
    while p.at(operator) {
        if operator == Star {
            refuse_in_condition(p, context, "a sequence");
        }
        p.bump();
        if at_formula(p) {
            chain(p, context, level + 1);
        } else {
            missing_operand(p, "a formula");
        }
    }
    p.wrap(start, Chain);
}

fn operand(p: &mut Parser, context: Context) {
    let is_hold = p.current().text == "H" && p.nth(1).kind == Caret;
    let nests =
        matches!(p.kind(), Bang | LParen | LBracket) || (is_hold && context.condition.is_some());
    let context = Context { depth: context.depth + usize::from(nests), ..context };
    if context.depth > MAX_NESTING {
        let message = format!("this formula nests deeper than the limit of {MAX_NESTING} levels");
        p.report(SyntaxError::limit(p.current().range, message));
        return p.skip_rest();
    }
    match p.kind() {
        Ident if is_hold => p.node(Hold, |p| hold(p, context)),
        Ident | Quoted if comparisons::at_comparison(p) => {
            p.node(Comparison, comparisons::comparison)
        }
        Ident | Quoted | Unterminated => p.node(NameExpr, Parser::bump),
        True | False => p.node(Constant, Parser::bump),
        Bang => p.node(Not, |p| {
            p.bump();
            operand(p, context);
        }),
        LParen => p.node(Paren, |p| paren(p, context)),
        LBracket => p.node(Window, |p| window(p, context)),
        _ => missing_operand(p, "a formula"),
    }
}

fn missing_operand(p: &mut Parser, what: &str) {
    if !p.has_reported(ErrorKind::Syntax) {
        p.report(dialects::instead_of_formula(p).unwrap_or_else(|| p.expectation(what)));
    }
}

/// Reports what starts at the cursor, which takes time, if only a Boolean formula may stand here.
fn refuse_in_condition(p: &mut Parser, context: Context, found: &str) {
    let Some(condition) = context.condition.filter(|_| !p.has_reported(ErrorKind::Syntax)) else {
        return;
    };
    let (place, operator) = match condition {
        Condition::OfHold => ("in this hold", "H^d"),
        Condition::OfWhile(_) => ("after `while`", "while"),
    };
    let mut error = SyntaxError::new(
        p.current().range,
        format!("expected a Boolean condition {place}, found {found}; "),
    );
    let operator_before = [0, 1].into_iter().find(|&n| p.back(n).kind.operator().is_some());
    if let (Condition::OfWhile(Some(start)), Some(n)) = (condition, operator_before) {
        error.message += "the condition runs to the end of the formula, unless parentheses end it: `(f while p) * g`";
        let edits =
            [TextEdit::insert(start, "("), TextEdit::insert(p.back(n + 1).range.end(), ")")];
        error = error.with_fix("End the `while` here", edits);
    } else {
        error.message += &format!(
            "`{operator}` takes only names, comparisons, `true`, `false`, `!`, `&`, `|` and `=>`"
        );
    }
    p.report(dialects::dotted_name(p, 0).unwrap_or(error));
}

fn hold(p: &mut Parser, context: Context) {
    let in_hold = matches!(context.condition, Some(Condition::OfHold));
    refuse_in_condition(p, context, if in_hold { "another hold" } else { "a hold" });
    p.bump_as(HoldKeyword);
    p.bump();
    // In `H^ A` it is the number that is missing.
    if p.at(Ident)
        && !starts_formula(p.nth(1))
        && p.previous().range.end() < p.current().range.start()
    {
        p.expected(STEPS);
    } else if p.at(LBrace) {
        exponent(p, |p| steps_or_time(p, STEPS));
    } else if numbers::at_time(p) && is_held(p.nth(2)) {
        p.report(numbers::time_without_braces(p));
        steps_or_time(p, STEPS);
    } else {
        steps(p, STEPS);
    }
    if at_formula(p) {
        operand(p, Context { condition: Some(Condition::OfHold), ..context });
    } else {
        missing_operand(p, "a proposition to hold");
    }
}

/// Whether `token` makes the name before it a unit: `H^4 s Dock`, but not `H^4 s within 9`.
fn is_held(token: Lookahead) -> bool {
    starts_formula(token) && !token.starts_line && !starts_clause(token)
}

fn paren(p: &mut Parser, context: Context) {
    let open = p.current().range;
    p.bump();
    formula(p, Context { in_parens: true, ..context.in_brackets() }, "an operator or `)`");
    let close = p.current().range;
    if !p.eat(RParen) {
        return unclosed(p, open, ")");
    }
    if dialects::at_interval(p) {
        let message =
            "a window needs square brackets around its task: `[f]^[a, b]`, not `(f)^[a, b]`";
        let error = SyntaxError::new(p.current().range, message);
        let edits = [TextEdit::replace(open, "["), TextEdit::replace(close, "]")];
        let is_whole_task = context.condition.is_none();
        p.report(if is_whole_task { error.with_fix("Use square brackets", edits) } else { error });
    }
}

fn unclosed(p: &mut Parser, open: TextRange, closer: &str) {
    let what = format!("`{closer}` to close this `{}`", p.source(open));
    let error = SyntaxError { range: open, ..p.expectation(&what) };
    p.report(error.with_insertion(p.previous().range.end(), closer));
}

fn window(p: &mut Parser, context: Context) {
    refuse_in_condition(p, context, "a window");
    let open = p.current().range;
    p.bump();
    formula(p, Context { in_window: true, ..context.in_brackets() }, "an operator or `]`");
    if !p.eat(RBracket) {
        return unclosed(p, open, "]");
    }
    if p.at(Caret) || (p.at(LBracket) && p.nth(1).kind == Number) {
        p.node(Interval, interval);
    } else {
        p.expected("the window's bounds, as in `^[0, 5]`");
    }
}

fn interval(p: &mut Parser) {
    p.expect(Caret, "^");
    let is_braced = p.eat(LBrace);
    if !p.eat(LBracket) {
        return p.expected("the window's bounds, as in `[0, 5]`");
    }
    let first = p.current();
    steps_or_time(p, "the step at which the window opens");
    if matches!(first.kind, Number | Ident) && p.at(RBracket) {
        let message = "`^[b]` with one number is from another dialect; a window has two: `^[a, b]`";
        let error = SyntaxError::new(first.range, message);
        p.report(error.with_fix("Open it at 0", [TextEdit::insert(first.range.start(), "0, ")]));
    }
    if !p.eat(Colon) {
        p.expect(Comma, ",");
    }
    steps_or_time(p, "a deadline");
    p.expect(RBracket, "]");
    if is_braced {
        p.expect(RBrace, "}");
    }
}

fn steps_or_time(p: &mut Parser, what: &str) {
    if numbers::at_time(p) { numbers::time(p) } else { steps(p, what) }
}

/// Digits, or the name of a number.
fn steps(p: &mut Parser, what: &str) {
    let name = p.current().text;
    if p.at(Ident) && (!dialects::is_infinity(name) || p.has_let(name)) {
        p.node(NumberName, Parser::bump);
    } else {
        p.number(what);
    }
}
