//! `not-dfw`: a `|` inside a window.

use super::rewrite::FormulaText;
use super::{Code, Diagnostic, Fix};
use crate::formula::{Bounds, Operator};
use crate::mission::{Expr, ExprId, ExprKind, Mission, Summary};

/// More windows than this would be harder to read than the warning.
const MOST_ALTERNATIVES: usize = 16;

pub(super) fn check(mission: &Mission, id: ExprId) -> Option<Diagnostic> {
    let window = &mission.exprs[id];
    let ExprKind::Window { body, opens, deadline } = window.kind else { return None };
    if !mission.exprs[body].summary.has_open_choice {
        return None;
    }
    let message = "this `|` stands inside a window, so the formula is not in disjunction-free within (DFW) form; \
        the answers here are exact, but PyTWTL cannot relax it";
    let fix = alternatives(mission, body, 0).and_then(|alternatives| {
        let [a, b] = [opens, deadline].map(|steps| &mission.text()[steps.range]);
        let fit =
            alternatives.iter().all(|(_, bounds)| opens.value + bounds.done <= deadline.value);
        let windows = alternatives
            .into_iter()
            .map(|(piece, _)| FormulaText::atom(format!("[{}]^[{a}, {b}]", piece.text)));
        let edit =
            FormulaText::chain(Operator::Or, windows).replacing(mission, window).filter(|_| fit)?;
        let fix = Fix::suggestion("Give each alternative its own window", [edit]);
        Some(Fix { keeps_meaning: keeps_relaxation(mission, mission.resolved(body)), ..fix })
    });
    Some(Diagnostic::new(Code::NotDfw, choice_in(mission, body).range, message).with_fix(fix))
}

/// The first `|` below `id`, or the name that leads to it.
fn choice_in(mission: &Mission, id: ExprId) -> &Expr {
    let expr = &mission.exprs[id];
    let inner =
        expr.operands().iter().find(|&&operand| mission.exprs[operand].summary.has_open_choice);
    inner
        .filter(|_| expr.operator() != Some(Operator::Or))
        .map_or(expr, |&operand| choice_in(mission, operand))
}

/// Lifting a choice between windows past another operator can change which of them counts.
fn keeps_relaxation(mission: &Mission, body: &Expr) -> bool {
    let is_plain = |&operand: &ExprId| !mission.exprs[operand].summary.has_open_choice;
    !body.summary.has_window
        || body.operator() == Some(Operator::Or) && body.operands().iter().all(is_plain)
}

/// Formulas without `|`, the earliest finish of which is the finish of `id` on every word.
fn alternatives(mission: &Mission, id: ExprId, depth: usize) -> Option<Vec<(FormulaText, Bounds)>> {
    let summary = mission.exprs[id].summary;
    if !summary.has_open_choice {
        return Some(vec![(FormulaText::written(mission, id), summary.bounds)]);
    }
    let expr = mission.resolved(id);
    if let ExprKind::While([task, condition]) = expr.kind
        && depth < MOST_ALTERNATIVES
    {
        let condition = FormulaText::written(mission, condition);
        let tasks = alternatives(mission, task, depth + 1)?;
        let guarded = |(task, bounds): (FormulaText, Bounds)| {
            (task.guarded_by(&condition), bounds.guarded(0))
        };
        return Some(tasks.into_iter().map(guarded).collect());
    }
    let operator = expr
        .operator()
        .filter(|&operator| operator != Operator::Implies && depth < MOST_ALTERNATIVES)?;
    let mut all: Vec<(FormulaText, Bounds)> = Vec::new();
    for (position, &operand) in expr.operands().iter().enumerate() {
        let next = alternatives(mission, operand, depth + 1)?;
        // The first alternative to finish starts what follows, so a later one must not.
        let starts_next = operator == Operator::Then && position + 1 < expr.operands().len();
        let Summary { bounds, has_named_number, .. } = mission.exprs[operand].summary;
        if starts_next && next.len() > 1 && (bounds.done != bounds.bound || has_named_number) {
            return None;
        }
        all = if operator == Operator::Or || position == 0 {
            [all, next].concat()
        } else {
            combinations(operator, &all, &next)
        };
        if all.len() > MOST_ALTERNATIVES || position > 4 * MOST_ALTERNATIVES {
            return None;
        }
    }
    Some(all)
}

fn combinations(
    operator: Operator,
    left: &[(FormulaText, Bounds)],
    right: &[(FormulaText, Bounds)],
) -> Vec<(FormulaText, Bounds)> {
    let pairs = left.iter().flat_map(|first| right.iter().map(move |second| (first, second)));
    pairs
        .map(|(x, y)| {
            (FormulaText::chain(operator, [x.0.clone(), y.0.clone()]), operator.bounds(x.1, y.1))
        })
        .collect()
}

#[cfg(test)]
mod tests {
    use crate::diagnostics::fixture::check;

    #[test]
    fn alternatives_get_their_own_windows() {
        insta::assert_snapshot!(check("spec a = C * [H^2 A | H^5 B]^[0, 9]\nspec b = [C * (A | B) * D]^[1, 9]"), @"
        warning[not-dfw] «H^2 A | H^5 B»: this `|` stands inside a window, so the formula is not in disjunction-free within (DFW) form; the answers here are exact, but PyTWTL cannot relax it
          fix «Give each alternative its own window»: spec a = C * ([H^2 A]^[0, 9] | [H^5 B]^[0, 9])
        warning[not-dfw] «A | B»: this `|` stands inside a window, so the formula is not in disjunction-free within (DFW) form; the answers here are exact, but PyTWTL cannot relax it
          fix «Give each alternative its own window»: spec b = [C * A * D]^[1, 9] | [C * B * D]^[1, 9]
        ");
    }

    #[test]
    fn a_choice_behind_a_name_is_found() {
        insta::assert_snapshot!(check("let either = A | B\nspec a = [either]^[0, 3]\nspec b = [H^1 either * H^1 (C | D)]^[0, 3]"), @"
        warning[not-dfw] «either»: this `|` stands inside a window, so the formula is not in disjunction-free within (DFW) form; the answers here are exact, but PyTWTL cannot relax it
          fix «Give each alternative its own window»: spec a = [A]^[0, 3] | [B]^[0, 3]
        ");
    }

    #[test]
    fn no_rewrite_where_it_would_differ_or_lose_a_comment() {
        insta::assert_snapshot!(check(
            "// twtl: allow(ambiguous-concat)\nspec a = [(A | H^1 B) * C]^[0, 9]\nspec b = [A // here\n | B]^[0, 2]"
        ), @"
        warning[not-dfw] «A | H^1 B»: this `|` stands inside a window, so the formula is not in disjunction-free within (DFW) form; the answers here are exact, but PyTWTL cannot relax it
        warning[not-dfw] «A // here
         | B»: this `|` stands inside a window, so the formula is not in disjunction-free within (DFW) form; the answers here are exact, but PyTWTL cannot relax it
        ");
    }

    #[test]
    fn the_rewrite_keeps_conditions_and_named_numbers() {
        insta::assert_snapshot!(check("let T = 9\nspec a = [C * (A | B while D) while E]^[0, T] while F"), @"
        warning[not-dfw] «A | B»: this `|` stands inside a window, so the formula is not in disjunction-free within (DFW) form; the answers here are exact, but PyTWTL cannot relax it
          fix «Give each alternative its own window»: spec a = [C * (A while D) while E]^[0, T] | [C * (B while D) while E]^[0, T] while F
        ");
    }
}
