//! The grammar of places in a model: states, cells and boxes of cells.

use super::numbers::is_amount;
use super::words::is_name;
use crate::mission::parser::Parser;
use crate::mission::tree::SyntaxKind::*;
use crate::mission::{SyntaxError, TextEdit};

/// What follows the `=` of a `label`.
pub(crate) fn places(p: &mut Parser) {
    if !at_place(p) {
        return p.expected("a state's name, or a cell such as `(3, 4)`");
    }
    while at_place(p) {
        if p.at(LParen) {
            cell_or_area(p);
        } else {
            p.node(Name, Parser::bump);
        }
        if p.current().text == "to" && !p.current().starts_line {
            let message = "`to` joins two cells, as in `(1, 1) to (3, 2)`; list states with `,`";
            return p.report(SyntaxError::new(p.current().range, message));
        }
        if at_place(p) && !p.current().starts_line {
            p.expect(Comma, ",");
        } else if !p.eat(Comma) {
            break;
        }
    }
}

fn at_place(p: &Parser) -> bool {
    p.at(LParen) || is_name(p.kind())
}

fn cell_or_area(p: &mut Parser) {
    let (start, first) = (p.checkpoint(), p.current().range);
    let dimensions = cell(p);
    // On a later line, `to` could also begin a bare formula.
    if p.current().text != "to" || (p.current().starts_line && p.nth(1).kind != LParen) {
        return;
    }
    p.bump_as(Keyword);
    if !p.at(LParen) {
        p.expected("the opposite corner, such as `(3, 4)`");
    } else if cell(p) != dimensions {
        let message = "the two corners of a box need as many coordinates as each other";
        p.report(SyntaxError::new(first.cover(p.previous().range), message));
    }
    p.wrap(start, Area);
}

/// `(column, row)`, `(column, row, level)` or `(x m, y m)`. Gives the number of coordinates.
pub(crate) fn cell(p: &mut Parser) -> usize {
    let (mut dimensions, start) = (0, p.current().range);
    let is_in_metres = is_in_metres(p);
    let mut without_unit = Vec::new();
    p.node(Cell, |p| {
        p.bump();
        loop {
            if is_in_metres {
                without_unit.extend(metres(p))
            } else {
                coordinate(p)
            }
            dimensions += 1;
            if dimensions == 1 && p.at(RParen) {
                p.expected(match is_in_metres {
                    true => "a place's x and y, as in `(2.1 m, 7.6 m)`",
                    false => "a cell's column and row, as in `(3, 4)`",
                });
                break;
            } else if dimensions == 1 || is_amount(p.kind()) {
                p.expect(Comma, ",");
            } else if !p.eat(Comma) {
                break;
            }
        }
        p.expect(RParen, ")");
    });
    let range = start.cover(p.previous().range);
    if is_in_metres && dimensions > 2 {
        p.report(SyntaxError::new(range, "a place in metres has only an x and a y"));
    } else if !without_unit.is_empty() {
        let message = "a place in metres has `m` after each number, as in `(2.1 m, 7.6 m)`; \
                       a cell has whole numbers, as in `(3, 4)`";
        p.report(SyntaxError::new(range, message).with_fix("Write it in metres", without_unit));
    }
    dimensions
}

/// Whether the brackets at the cursor start with a unit or a fraction.
fn is_in_metres(p: &Parser) -> bool {
    let has_unit = |at| p.nth(at + 1).kind == Ident && !p.nth(at + 1).starts_line;
    let is_length =
        |at| is_amount(p.nth(at).kind) && (has_unit(at) || p.nth(at).text.contains('.'));
    is_length(1) || p.nth(2).kind == Comma && is_length(3)
}

/// Gives the edit that adds the unit, if it is missing.
fn metres(p: &mut Parser) -> Option<TextEdit> {
    if !is_amount(p.kind()) || !p.current().text.parse().is_ok_and(f64::is_finite) {
        p.expected("a number of metres, as in `(2.1 m, 7.6 m)`");
        return None;
    }
    p.bump();
    if !p.at(Ident) || p.current().starts_line {
        return Some(TextEdit::insert(p.previous().range.end(), " m"));
    }
    if p.current().text != "m" {
        p.expected("`m`, since places are in metres");
    }
    p.bump_as(Unit);
    None
}

/// The states of a graph may be named by tuples of negative numbers too.
fn coordinate(p: &mut Parser) {
    if !is_amount(p.kind()) || p.current().text.parse::<i32>().is_err() {
        p.expected("a cell's whole coordinate, as in `(3, 4)`");
    }
    if is_amount(p.kind()) {
        p.bump();
    }
}
