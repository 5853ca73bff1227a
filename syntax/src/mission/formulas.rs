//! The grammar of formulas.

use rowan::TextRange;

use super::SyntaxKind::{self, *};
use super::parser::Parser;
use super::{ErrorKind, MAX_NESTING, SyntaxError, TextEdit, dialects};

/// Loosest first.
const OPERATORS: [SyntaxKind; 4] = [Arrow, Pipe, Amp, Star];

/// What surrounds the formula being parsed.
#[derive(Clone, Copy, Default)]
struct Context {
    depth: usize,
    in_parens: bool,
    in_window: bool,
    in_hold: bool,
}

/// Parses a formula that must reach to the end of the item.
pub(super) fn whole_formula(p: &mut Parser) {
    formula(p, Context::default(), "an operator or a new item");
}

pub(super) fn at_formula(p: &Parser) -> bool {
    matches!(p.kind(), Ident | Quoted | Unterminated | True | False | Bang | LParen | LBracket)
}

fn at_closer(p: &Parser, context: Context) -> bool {
    p.at(End) || (context.in_parens && p.at(RParen)) || (context.in_window && p.at(RBracket))
}

/// Parses up to a bracket that closes something. Parts after an error are parsed too, so that
/// their names stay known to the editor.
fn formula(p: &mut Parser, context: Context, follower: &str) {
    chain(p, context, 0);
    if at_closer(p, context) {
        return;
    }
    if !p.has_reported(ErrorKind::Syntax) {
        p.report(dialects::after_formula(p).unwrap_or_else(|| p.expectation(follower)));
    }
    p.node(Error, |p| {
        while !at_closer(p, context) {
            if at_formula(p) { chain(p, context, 0) } else { p.bump() }
        }
    });
}

fn chain(p: &mut Parser, context: Context, level: usize) {
    let Some(&operator) = OPERATORS.get(level) else { return operand(p, context) };
    let start = p.checkpoint();
    chain(p, context, level + 1);
    if !p.at(operator) {
        return;
    }
    while p.at(operator) {
        if operator == Star && context.in_hold {
            not_boolean(p, "a sequence");
        }
        p.bump();
        if at_formula(p) {
            chain(p, context, level + 1);
        } else {
            missing_operand(p);
        }
    }
    p.wrap(start, Chain);
}

fn operand(p: &mut Parser, context: Context) {
    let is_hold = p.current().text == "H" && p.nth(1).kind == Caret;
    let nests = matches!(p.kind(), Bang | LParen | LBracket) || (is_hold && context.in_hold);
    let context = Context { depth: context.depth + usize::from(nests), ..context };
    if context.depth > MAX_NESTING {
        let message = format!("this formula nests deeper than the limit of {MAX_NESTING} levels");
        p.report(SyntaxError::limit(p.current().range, message));
        return p.skip_rest();
    }
    match p.kind() {
        Ident if is_hold => p.node(Hold, |p| hold(p, context)),
        Ident | Quoted | Unterminated => p.node(NameExpr, Parser::bump),
        True | False => p.node(Constant, Parser::bump),
        Bang => p.node(Not, |p| {
            p.bump();
            operand(p, context);
        }),
        LParen => p.node(Paren, |p| paren(p, context)),
        LBracket => p.node(Window, |p| window(p, context)),
        _ => missing_operand(p),
    }
}

fn missing_operand(p: &mut Parser) {
    if !p.has_reported(ErrorKind::Syntax) {
        p.report(dialects::instead_of_formula(p).unwrap_or_else(|| p.expectation("a formula")));
    }
}

fn not_boolean(p: &mut Parser, found: &str) {
    let message = format!(
        "expected a Boolean condition in this hold, found {found}; \
         `H^d` takes only names, `true`, `false`, `!`, `&`, `|` and `=>`"
    );
    p.report(SyntaxError::new(p.current().range, message));
}

fn hold(p: &mut Parser, context: Context) {
    if context.in_hold {
        not_boolean(p, "another hold");
    }
    p.bump_as(HoldKeyword);
    p.bump();
    p.exponent();
    if at_formula(p) {
        operand(p, Context { in_hold: true, ..context });
    } else {
        let error = dialects::instead_of_formula(p);
        p.report(error.unwrap_or_else(|| p.expectation("a proposition to hold")));
    }
}

fn paren(p: &mut Parser, context: Context) {
    let open = p.current().range;
    p.bump();
    formula(p, Context { in_parens: true, ..context }, "an operator or `)`");
    let close = p.current().range;
    if !p.eat(RParen) {
        return unclosed(p, open, ")");
    }
    if dialects::at_interval(p) {
        let message =
            "a window needs square brackets around its task: `[f]^[a, b]`, not `(f)^[a, b]`";
        let error = SyntaxError::new(p.current().range, message);
        let edits = [TextEdit::replace(open, "["), TextEdit::replace(close, "]")];
        let is_whole_task = !context.in_hold;
        p.report(if is_whole_task { error.with_fix("Use square brackets", edits) } else { error });
    }
}

fn unclosed(p: &mut Parser, open: TextRange, closer: &str) {
    let what = format!("`{closer}` to close this `{}`", p.source(open));
    let error = SyntaxError { range: open, ..p.expectation(&what) };
    p.report(error.with_insertion(p.previous().range.end(), closer));
}

fn window(p: &mut Parser, context: Context) {
    if context.in_hold {
        not_boolean(p, "a window");
    }
    let open = p.current().range;
    p.bump();
    formula(p, Context { in_window: true, ..context }, "an operator or `]`");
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
    p.number("the step at which the window opens");
    if first.kind == Number && p.at(RBracket) {
        let message = "`^[b]` with one number is from another dialect; a window has two: `^[a, b]`";
        let error = SyntaxError::new(first.range, message);
        p.report(error.with_fix("Open it at 0", [TextEdit::insert(first.range.start(), "0, ")]));
    }
    if !p.eat(Colon) {
        p.expect(Comma, ",");
    }
    p.number("a deadline");
    p.expect(RBracket, "]");
    if is_braced {
        p.expect(RBrace, "}");
    }
}
