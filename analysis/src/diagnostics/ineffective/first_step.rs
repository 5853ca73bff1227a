//! `job & !Wet`: a condition that is checked on the first step only.

use std::cell::LazyCell;

use super::{on_one_line, quoted};
use crate::diagnostics::rewrite::as_clause;
use crate::finding::{Code, Diagnostic, Fix};
use crate::formula::{Operator, Scale};
use crate::mission::{Expr, ExprId, ExprKind, Mission};

/// Larger formulas are not looked into, which keeps the check linear in the text.
const MOST_NODES: u64 = 256;

pub(super) fn check(mission: &Mission, whole: &Expr) -> Vec<Diagnostic> {
    let is_and = |expr: &Expr| expr.operator() == Some(Operator::And);
    // Under a negation it is a trigger: `![speed > 2 & ![Brake]^[0, 3]]^[0, 99]`.
    if !is_and(whole)
        || !whole.summary.has_window
        || whole.context.negated
        || whole.parent.is_some_and(|parent| is_and(&mission.exprs[parent]))
    {
        return Vec::new();
    }
    let goals = LazyCell::new(|| goals(mission, whole));
    let (mut found, mut chains) = (Vec::new(), vec![whole]);
    while let Some(chain) = chains.pop() {
        for (position, &id) in chain.operands().iter().enumerate() {
            let operand = &mission.exprs[id];
            if !is_restriction(mission, id) {
                chains.extend(is_and(operand).then_some(operand));
            } else if !goals.iter().any(|goal| excludes(mission, id, goal)) {
                found.push(warning(mission, chain, position));
            }
        }
    }
    found
}

fn warning(mission: &Mission, chain: &Expr, position: usize) -> Diagnostic {
    let range = mission.exprs[chain.operands()[position]].range;
    let clause = format!("while {}", &mission.text()[range]);
    let shown = on_one_line(&clause);
    let message = format!(
        "{} is checked only on the step where the tasks beside it start; to keep it true until they are done, write `{shown}`",
        quoted(mission, range)
    );
    let fix = as_clause(mission, chain, position, &clause)
        .map(|edits| Fix::suggestion(format!("Write `{shown}`"), edits));
    Diagnostic::new(Code::IneffectiveConstraint, range, message).with_fix(fix)
}

/// A condition that reads as something to keep, as opposed to a place to start in.
fn is_restriction(mission: &Mission, id: ExprId) -> bool {
    let expr = mission.resolved(id);
    let mut parts = expr.operands().iter().map(|&operand| is_restriction(mission, operand));
    match expr.kind {
        _ if expr.summary.temporal || expr.summary.size > MOST_NODES => false,
        ExprKind::Not(_) | ExprKind::Comparison { .. } | ExprKind::Chain(Operator::Implies, _) => {
            true
        }
        ExprKind::Chain(Operator::Or, _) => parts.any(|it| it),
        ExprKind::Chain(Operator::And, _) => parts.all(|it| it),
        _ => false,
    }
}

/// The propositions and comparisons that the windows of `whole` ask for.
fn goals<'a>(mission: &'a Mission, whole: &'a Expr) -> Vec<&'a ExprKind> {
    let mut pending = Vec::from_iter((whole.summary.size <= MOST_NODES).then_some((whole, false)));
    let mut found = Vec::new();
    while let Some((expr, in_window)) = pending.pop() {
        let is_atom = matches!(expr.kind, ExprKind::Proposition(_) | ExprKind::Comparison { .. });
        found.extend((is_atom && in_window).then_some(&expr.kind));
        let in_window = in_window || matches!(expr.kind, ExprKind::Window { .. });
        let wanted = expr.operands().iter().enumerate().filter(|it| !expr.negates(it.0));
        pending.extend(wanted.map(|(_, &operand)| (mission.resolved(operand), in_window)));
    }
    found
}

/// Whether the condition `id` rules `goal` out. Then it can only be about the start, as in
/// `!Door & [Door]^[0, 5]`.
fn excludes(mission: &Mission, id: ExprId, goal: &ExprKind) -> bool {
    let (atom, wanted) = match mission.resolved(id).kind {
        ExprKind::Not(operand) => (mission.resolved(operand), false),
        _ => (mission.resolved(id), true),
    };
    match (&atom.kind, goal) {
        (ExprKind::Proposition(own), ExprKind::Proposition(goal)) => !wanted && own == goal,
        (
            ExprKind::Comparison { comparison: own, .. },
            ExprKind::Comparison { comparison: goal, .. },
        ) if own.signal() == goal.signal() => {
            let scale = Scale::of([own, goal]);
            let mut values = (0..scale.rank_count()).map(|rank| scale.member(rank));
            !values.any(|value| own.holds(value) == wanted && goal.holds(value))
        }
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use crate::diagnostics::fixture::check;

    #[test]
    fn a_negation_or_a_comparison_beside_a_window() {
        insta::assert_snapshot!(check(
            "let job = [G]^[0, 20]\nlet dry = !Wet & !Icy\nspec a = job & !Wet\nspec b = battery > 20 & job within 9\n\
             spec c = A * (Dock & (dry & job))\nspec d = (job & (Wet => speed < 1)) | B"
        ), @"
        warning[ineffective-constraint] «!Wet»: `!Wet` is checked only on the step where the tasks beside it start; to keep it true until they are done, write `while !Wet`
          suggestion «Write `while !Wet`»: spec a = job while !Wet
        warning[ineffective-constraint] «battery > 20»: `battery > 20` is checked only on the step where the tasks beside it start; to keep it true until they are done, write `while battery > 20`
          suggestion «Write `while battery > 20`»: spec b = job while battery > 20 within 9
        warning[ineffective-constraint] «dry»: `dry` is checked only on the step where the tasks beside it start; to keep it true until they are done, write `while dry`
          suggestion «Write `while dry`»: spec c = A * (Dock & (job) while dry)
        warning[ineffective-constraint] «Wet => speed < 1»: `Wet => speed < 1` is checked only on the step where the tasks beside it start; to keep it true until they are done, write `while Wet => speed < 1`
          suggestion «Write `while Wet => speed < 1`»: spec d = (job while Wet => speed < 1) | B
        ");
    }

    #[test]
    fn a_start_and_a_trigger_stay_quiet() {
        for formula in [
            "Dock & [A]^[0, 5]",
            "H^0 !Busy & [A]^[0, 5]",
            "[!Busy & A]^[0, 5]",
            "!Door & [Door]^[0, 5]",
            "x < 1 & [H^1 x > 5]^[0, 5]",
            "[A]^[0, 5] while !Wet & x > 2",
            "![x > 2 & ![Brake]^[0, 3]]^[0, 99]",
        ] {
            assert!(!check(formula).contains("ineffective"), "{formula}");
        }
        assert!(check("x > 1 & [x > 5]^[0, 5]").contains("ineffective"));
    }
}
