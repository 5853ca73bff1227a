//! The grammar of places in a model: states, cells and boxes of cells.

use super::numbers::is_amount;
use super::words::is_name;
use crate::mission::SyntaxError;
use crate::mission::parser::Parser;
use crate::mission::tree::SyntaxKind::*;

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

/// `(column, row)` or `(column, row, level)`. Gives the number of coordinates.
pub(crate) fn cell(p: &mut Parser) -> usize {
    let mut dimensions = 0;
    p.node(Cell, |p| {
        p.bump();
        loop {
            coordinate(p);
            dimensions += 1;
            if dimensions == 1 && p.at(RParen) {
                p.expected("a cell's column and row, as in `(3, 4)`");
                break;
            } else if dimensions == 1 || is_amount(p.kind()) {
                p.expect(Comma, ",");
            } else if !p.eat(Comma) {
                break;
            }
        }
        p.expect(RParen, ")");
    });
    dimensions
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
