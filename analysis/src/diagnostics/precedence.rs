//! `mixed-precedence`.

use twtl_syntax::mission::TextEdit;

use super::{Code, Diagnostic, Fix};
use crate::mission::{Expr, Mission};

pub(super) fn check(mission: &Mission, expr: &Expr) -> Option<Diagnostic> {
    let inner = expr.operator().filter(|_| !expr.is_parenthesised())?;
    let outer = mission.exprs[expr.parent?].operator()?;
    let message = format!(
        "`{}` binds tighter than `{}` here, but not in every fork of PyTWTL; parentheses leave no doubt",
        inner.symbol(),
        outer.symbol()
    );
    let edits =
        [TextEdit::insert(expr.range.start(), "("), TextEdit::insert(expr.range.end(), ")")];
    let fix = Fix { keeps_meaning: true, ..Fix::suggestion("Add parentheses", edits) };
    Some(Diagnostic::new(Code::MixedPrecedence, expr.range, message).with_fix(fix))
}

#[cfg(test)]
mod tests {
    use crate::diagnostics::fixture::check;

    #[test]
    fn each_tighter_group_is_marked() {
        insta::assert_snapshot!(check("A * B | C * D | (E * F)"), @"
        hint[mixed-precedence] «A * B»: `*` binds tighter than `|` here, but not in every fork of PyTWTL; parentheses leave no doubt
          fix «Add parentheses»: (A * B) | C * D | (E * F)
        hint[mixed-precedence] «C * D»: `*` binds tighter than `|` here, but not in every fork of PyTWTL; parentheses leave no doubt
          fix «Add parentheses»: A * B | (C * D) | (E * F)
        ");
    }
}
