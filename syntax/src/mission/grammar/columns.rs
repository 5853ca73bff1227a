//! The grammar of what follows the `=` of a `column`.

use super::items::missing_quotes;
use crate::mission::parser::{Lookahead, Parser};
use crate::mission::tree::SyntaxKind::*;
use crate::mission::{SyntaxError, names};
use crate::time_unit::{ANY_UNIT, TimeUnit};
use crate::trace::{self, ColumnPlace};

const A_SOURCE: &str = "a heading in double quotes, or the number of a column";

pub(super) fn column_source(p: &mut Parser, name: Lookahead) {
    let first = p.current();
    let is_on_line = |token: Lookahead| !token.starts_line && token.kind != End;
    if p.at(Quoted) || p.at(Unterminated) || p.at(Number) && first.text.parse::<usize>().is_ok() {
        p.bump();
    } else if is_on_line(first) {
        let count = (1..).find(|&n| !is_on_line(p.nth(n)) || p.nth(n).text == "in").unwrap_or(1);
        let range = first.range.cover(p.nth(count - 1).range);
        p.report(missing_quotes(p, range, A_SOURCE));
        return p.skip_rest();
    } else {
        return p.expected(A_SOURCE);
    }
    let mut unit = None;
    if p.current().text == "in" && is_on_line(p.current()) {
        p.bump_as(Keyword);
        let written = p.current().text;
        if !p.at(Ident) || TimeUnit::named(written).is_none() {
            return p.expected(ANY_UNIT);
        }
        p.bump_as(Unit);
        unit = Some(written);
    }
    let place = first.text.parse().map_or(ColumnPlace::Heading(String::new()), ColumnPlace::Number);
    if let Err(error) = trace::Column::at(&names::value(name.kind, name.text), place, unit) {
        p.report(SyntaxError::new(first.range.cover(p.previous().range), error.to_string()));
    }
}
