//! The grammar of `assume`.

use super::values::literal;
use super::words::is_name;
use crate::mission::SyntaxError;
use crate::mission::errors::dialects;
use crate::mission::parser::Parser;
use crate::mission::tree::SyntaxKind::*;

const ONE_VALUE: &str = "`assume` gives a signal one value, as in `assume battery = 100`";

/// What follows the keyword.
pub(crate) fn assumption(p: &mut Parser) {
    if !is_name(p.kind()) {
        return p.expected("a signal, as in `assume battery = 100`");
    }
    p.node(Name, Parser::bump);
    if p.at(Relation) || p.at(Colon) {
        let error = SyntaxError::new(p.current().range, ONE_VALUE);
        let means_equal = matches!(p.current().text, "==" | ":");
        p.report(if means_equal { error.with_replacement("=") } else { error });
        p.bump();
    } else if !p.eat(Equals) {
        let error = SyntaxError::new(p.previous().range, ONE_VALUE);
        return p.report(dialects::dotted_name(p, 0).unwrap_or(error));
    }
    match p.kind() {
        Ident => p.node(NumberName, Parser::bump),
        True | False => {
            let message = format!("{ONE_VALUE}; a proposition is placed with `label`");
            p.report(SyntaxError::new(p.current().range, message));
        }
        _ => drop(literal(p, "a number, or text in double quotes")),
    }
}
