//! The grammar of items.

use rowan::TextRange;

use super::assumptions::assumption;
use super::columns::column_source;
use super::formulas::{at_formula, whole_formula};
use super::words::{A_SET, at_set, is_name, sets};
use super::{numbers, places};
use crate::mission::errors::dialects;
use crate::mission::parser::item_boundaries::{
    at_lone_keyword, resembles_item, starts_any_item, starts_item,
};
use crate::mission::parser::{Lookahead, Parser, describe};
use crate::mission::tree::SyntaxKind::{self, *};
use crate::mission::{SyntaxError, TextEdit, quote};

const AN_ITEM: &str = "an item (`model`, `step`, `label`, `column`, `assume`, `props`, `let`, `spec`, `assert`, `require`, `accept`, `reject` or `traces`)";

/// A file holds either specs or one bare formula.
#[derive(Default)]
struct Missions {
    has_spec: bool,
    has_bare_formula: bool,
}

impl Missions {
    fn has_any(&self) -> bool {
        self.has_spec || self.has_bare_formula
    }
}

pub(crate) fn file(p: &mut Parser) {
    let mut missions = Missions {
        has_spec: (0..)
            .take_while(|&n| p.nth(n).kind != End)
            .any(|n| p.nth(n).text == "spec" && starts_item(p, n)),
        has_bare_formula: false,
    };
    let mut follows_formula = false;
    while !p.at(End) {
        let length = (1..).find(|&n| p.nth(n).kind == End || starts_any_item(p, n)).unwrap_or(1);
        // Where a bare formula may stand, a line that reads `model` is that formula.
        let may_be_formula = !follows_formula && !missions.has_any();
        let is_keyword = starts_item(p, 0) || (at_lone_keyword(p, 0) && !may_be_formula);
        let is_stray = resembles_item(p, 0);
        p.fenced(length, |p| {
            let is_definition = matches!(p.current().text, "let" | "spec" | "assert");
            follows_formula = !is_keyword || (is_definition && !numbers::at_number_definition(p));
            if is_keyword {
                keyword_item(p);
            } else if is_stray {
                p.item(Error, stray_item);
            }
            if !p.at(End) {
                bare_formula(p, &mut missions);
            }
        });
    }
}

pub(crate) fn only_formula(p: &mut Parser) {
    if p.at(End) {
        p.expected("a formula");
    } else {
        p.item(Definition, whole_formula);
    }
}

fn keyword_item(p: &mut Parser) {
    let (kind, contents): (SyntaxKind, fn(&mut Parser)) = match p.current().text {
        "model" => (Model, model),
        "props" => (Props, props),
        "accept" | "reject" => (Example, example),
        "traces" => (Traces, traces),
        "require" => (Require, require),
        "step" => (Step, step),
        "label" => (Label, label),
        "column" => (Column, column),
        "assume" => (Assumption, assume),
        _ if numbers::at_number_definition(p) => (NumberDefinition, number_definition),
        _ => (Definition, definition),
    };
    p.item(kind, |p| {
        p.bump_as(Keyword);
        contents(p);
    });
}

fn stray_item(p: &mut Parser) {
    let first = p.current();
    let error = if p.nth(1).kind == Equals {
        let message = format!("expected `spec`, `let` or `assert` before {}", describe(first.text));
        let keyword = if numbers::is_amount(p.nth(2).kind) { "let " } else { "spec " };
        SyntaxError::new(first.range, message).with_insertion(first.range.start(), keyword)
    } else {
        let error = p.expectation(AN_ITEM);
        match dialects::misspelt_keyword(first.text) {
            Some(keyword) => error.with_replacement(keyword),
            None => error,
        }
    };
    p.report(error);
    while !p.at(Colon) && !p.eat(Equals) {
        p.bump();
    }
    if p.at(Colon) { p.skip_rest() } else { whole_formula(p) }
}

fn bare_formula(p: &mut Parser, missions: &mut Missions) {
    let is_extra = missions.has_any();
    missions.has_bare_formula = true;
    p.item(if is_extra { Error } else { Definition }, |p| {
        let first = p.current().range;
        if is_extra && at_formula(p) {
            let message = "expected `spec name =` before this formula; \
                           a formula may go without a name only as the file's one mission";
            let error = SyntaxError::new(first, message);
            let named = error.clone().with_insertion(first.start(), "spec main = ");
            p.report(if missions.has_spec { named } else { error });
        } else if is_extra {
            p.expected(AN_ITEM);
        }
        whole_formula(p);
    });
}

/// Ends an item that has no formula. A bare formula may follow it on a new line.
fn end_of_item(p: &mut Parser, follower: &str) {
    let formula_follows = p.current().starts_line && at_formula(p) && !p.item_has_errors();
    if !p.at(End) && !formula_follows {
        p.report(dialects::dotted_name(p, 0).unwrap_or_else(|| p.expectation(follower)));
        p.skip_rest();
    }
}

/// The tokens from the current one to the end of its line, or to a `with` or `from`.
fn rest_of_value(p: &Parser) -> Option<(usize, TextRange)> {
    let ends = |token: Lookahead| token.starts_line || matches!(token.text, "with" | "from");
    let count = (0..).find(|&n| ends(p.nth(n)))?;
    Some((count, p.current().range.cover(p.nth(count.checked_sub(1)?).range)))
}

/// Reports a value that lacks its quotes, and skips it.
fn unquoted(p: &mut Parser, what: &str) {
    let Some((count, range)) = rest_of_value(p) else { return p.expected(what) };
    p.report(missing_quotes(p, range, what));
    p.node(Error, |p| (0..count).for_each(|_| p.bump()));
}

pub(super) fn missing_quotes(p: &Parser, range: TextRange, what: &str) -> SyntaxError {
    let text = p.source(range);
    let error = SyntaxError::new(range, format!("expected {what}, found {}", describe(text)));
    let quoted = quote(text.trim_matches(['\'', '‘', '’']));
    error.with_fix("Put it in double quotes", [TextEdit::replace(range, quoted)])
}

fn path(p: &mut Parser) {
    if p.at(Quoted) || p.at(Unterminated) {
        p.node(Path, Parser::bump);
    } else {
        unquoted(p, "a path in double quotes");
    }
}

fn model(p: &mut Parser) {
    path(p);
    let (mut has_start, mut has_waiting) = (false, false);
    loop {
        // On a later line these words could also begin a bare formula.
        let fits = !p.current().starts_line || is_name(p.nth(1).kind);
        match p.current().text {
            "from" if fits && !has_start => {
                has_start = true;
                p.node(From, start_state);
            }
            "with" if fits && !has_waiting => {
                has_waiting = true;
                p.node(Waiting, waiting);
            }
            _ => return end_of_item(p, "`from STATE`, `with waiting` or a new item"),
        }
    }
}

fn start_state(p: &mut Parser) {
    p.bump_as(Keyword);
    if p.at(LParen) && numbers::is_amount(p.nth(1).kind) {
        places::cell(p);
        return;
    }
    // A word after the name is more likely a misspelt `with` than part of the name.
    let is_whole = p.nth(1).kind == Ident || rest_of_value(p).is_none_or(|(count, _)| count == 1);
    if is_name(p.kind()) && is_whole {
        p.node(Name, Parser::bump);
    } else {
        unquoted(p, "a state's name");
    }
}

fn waiting(p: &mut Parser) {
    p.bump_as(Keyword);
    if p.current().text == "waiting" {
        p.bump_as(Keyword);
    } else {
        p.expected("`waiting`");
    }
}

fn props(p: &mut Parser) {
    if !is_name(p.kind()) {
        p.expected("a proposition");
    }
    while is_name(p.kind()) {
        p.node(Name, Parser::bump);
        if is_name(p.kind()) && !p.current().starts_line {
            p.expect(Comma, ",");
        } else if !p.eat(Comma) {
            break;
        }
    }
    end_of_item(p, "`,` or a new item");
}

fn definition_name(p: &mut Parser) {
    if p.at(Ident) {
        return p.node(Name, Parser::bump);
    }
    p.expected(if p.at(Quoted) { "a name without quotes" } else { "a name" });
    if is_name(p.kind()) {
        p.node(Error, Parser::bump);
    }
}

/// Consumes `wanted`, or the token that people write in its place.
fn separator(p: &mut Parser, wanted: SyntaxKind, spelling: &str) {
    if p.at(wanted) || !matches!(p.current().text, ":" | "=" | "==") {
        p.expect(wanted, spelling);
        return;
    }
    let mut error = p.expectation(&format!("`{}`", spelling.trim()));
    if p.nth(1).kind == Equals {
        error.range = error.range.cover(p.nth(1).range);
        p.bump();
    }
    p.report(error.with_replacement(spelling.trim()));
    p.bump();
}

fn definition(p: &mut Parser) {
    definition_name(p);
    separator(p, Equals, " =");
    whole_formula(p);
}

fn number_definition(p: &mut Parser) {
    definition_name(p);
    separator(p, Equals, " =");
    if numbers::is_amount(p.kind()) {
        numbers::quantity(p);
    }
    end_of_item(p, "a unit of time or a new item");
}

fn step(p: &mut Parser) {
    numbers::step_length(p);
    end_of_item(p, "a new item");
}

fn label(p: &mut Parser) {
    if is_name(p.kind()) {
        p.node(Name, Parser::bump);
    } else {
        p.expected("a proposition");
    }
    separator(p, Equals, " =");
    places::places(p);
    end_of_item(p, "`,` or a new item");
}

fn assume(p: &mut Parser) {
    assumption(p);
    end_of_item(p, "a new item");
}

fn column(p: &mut Parser) {
    if is_name(p.kind()) {
        p.node(Name, Parser::bump);
    } else {
        p.expected("a name, as in `column battery = \"volt\"`");
    }
    let name = p.previous();
    separator(p, Equals, " =");
    column_source(p, name);
    end_of_item(p, "a new item");
}

fn example(p: &mut Parser) {
    definition_name(p);
    separator(p, Colon, ":");
    if at_set(p) {
        p.node(Word, |p| drop(sets(p)));
    } else {
        p.expected(A_SET);
    }
    end_of_item(p, A_SET);
}

fn traces(p: &mut Parser) {
    definition_name(p);
    path(p);
    end_of_item(p, "a new item");
}

fn require(p: &mut Parser) {
    definition_name(p);
    separator(p, Colon, ":");
    numbers::chance(p);
    end_of_item(p, "a new item");
}
