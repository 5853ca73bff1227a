//! `negated-compound`: a `!` on, or a `=>` after, more than a proposition.

use super::ineffective::as_during;
use super::rewrite::FormulaText;
use super::{Code, Diagnostic, Fix};
use crate::formula::Operator;
use crate::mission::{Expr, ExprId, ExprKind, Mission};

pub(super) fn check(mission: &Mission, id: ExprId, found: &mut Vec<Diagnostic>) {
    let expr = &mission.exprs[id];
    let negated = expr
        .operands()
        .iter()
        .enumerate()
        .filter(|&(position, _)| expr.negates(position) && !expr.context.in_condition);
    let mut compound = negated
        .map(|(_, &operand)| operand)
        .filter(|&operand| !is_proposition(mission, operand))
        .peekable();
    // One rewrite serves all the premises of a chain.
    let closing_time = || {
        let chain = &mission.exprs[expr.parent?];
        as_during(mission, chain, chain.position_of(id))
    };
    let mut fix = compound.peek().and_then(|_| push_inward(mission, expr).or_else(closing_time));
    for operand in compound {
        let is_premise = expr.operator().is_some();
        let what = if is_premise {
            "`=>` negates this compound formula"
        } else {
            "this `!` negates a compound formula"
        };
        let fixed = if mission.exprs[operand].summary.has_window {
            ", and its deadlines are never relaxed"
        } else {
            ""
        };
        let advice = if keeps_out_for_a_time(mission, expr) {
            "; to keep out until the tasks beside it are done, write `f while !p`, and add `during [a, b]` for just those steps"
        } else {
            ""
        };
        let message = format!(
            "{what}: it counts as done on the step where it fails{fixed}; PyTWTL negates only propositions{advice}"
        );
        let range = if is_premise { mission.exprs[operand].range } else { expr.range };
        found.push(Diagnostic::new(Code::NegatedCompound, range, message).with_fix(fix.take()));
    }
}

/// `f & ![p]^[0, d]`, like the hold that it is equal to, stops protecting `f` after `d` steps.
fn keeps_out_for_a_time(mission: &Mission, expr: &Expr) -> bool {
    let ExprKind::Not(operand) = expr.kind else { return false };
    let ExprKind::Window { body, .. } = mission.resolved(operand).kind else { return false };
    !mission.exprs[body].summary.temporal
        && expr.parent.is_some_and(|it| mission.exprs[it].operator() == Some(Operator::And))
}

fn is_proposition(mission: &Mission, id: ExprId) -> bool {
    match mission.resolved(id).kind {
        ExprKind::Hold { steps, condition } if steps.is_always_zero() => {
            is_proposition(mission, condition)
        }
        ref kind => matches!(
            kind,
            ExprKind::Proposition(_) | ExprKind::Comparison { .. } | ExprKind::Constant(_)
        ),
    }
}

fn push_inward(mission: &Mission, expr: &Expr) -> Option<Fix> {
    let mut rewriter = NegationRewriter { mission, frees_a_deadline: false };
    let piece = match expr.kind {
        ExprKind::Not(operand) => rewriter.negate(operand)?,
        _ => rewriter.chain(expr, Operator::Or, |position| expr.negates(position))?,
    };
    let label = match rewriter.frees_a_deadline {
        true => "Push the negation inward (changes the relaxation: a deadline becomes relaxable)",
        false => "Push the negation inward",
    };
    let fix = Fix::suggestion(label, [piece.replacing(mission, expr)?]);
    Some(Fix { keeps_meaning: !rewriter.frees_a_deadline, ..fix })
}

struct NegationRewriter<'a> {
    mission: &'a Mission,
    /// The result has a relaxable window where the original had none, so it relaxes differently.
    frees_a_deadline: bool,
}

impl NegationRewriter<'_> {
    /// A formula that finishes when `id` fails, and fails when it finishes.
    fn negate(&mut self, id: ExprId) -> Option<FormulaText> {
        let expr = &self.mission.exprs[id];
        match expr.kind {
            ExprKind::Hold { steps, condition } if steps.is_always_zero() => self.negate(condition),
            // Not the opposite comparison: without a value, both are false.
            ExprKind::Comparison { .. } => Some(FormulaText::atom(format!(
                "!({})",
                FormulaText::written(self.mission, id).text
            ))),
            _ if is_proposition(self.mission, id) => {
                Some(FormulaText::atom(format!("!{}", FormulaText::written(self.mission, id).text)))
            }
            ExprKind::Not(operand) => Some(self.kept(operand)),
            ExprKind::Chain(Operator::And, _) => self.chain(expr, Operator::Or, |_| true),
            ExprKind::Chain(Operator::Or | Operator::Implies, _) => {
                self.chain(expr, Operator::And, |position| !expr.negates(position))
            }
            ExprKind::Hold { steps, condition } => {
                self.frees_a_deadline = true;
                let steps = &self.mission.text()[steps.range];
                Some(FormulaText::atom(format!("[{}]^[0, {steps}]", self.negate(condition)?.text)))
            }
            ExprKind::Window { body, opens, deadline } if opens.is_always_zero() => {
                let condition = match self.mission.exprs[body].kind {
                    ExprKind::Hold { steps, condition } if steps.is_always_zero() => condition,
                    _ => body,
                };
                let absent = self
                    .negate(condition)
                    .filter(|_| !self.mission.exprs[condition].summary.temporal)?;
                let literal = is_proposition(self.mission, condition);
                Some(FormulaText::atom(format!(
                    "H^{} {}",
                    match &self.mission.text()[deadline.range] {
                        time if deadline.time.is_some() && !deadline.is_named =>
                            format!("{{{time}}}"),
                        steps => steps.to_owned(),
                    },
                    if literal { absent.text } else { format!("({})", absent.text) }
                )))
            }
            ExprKind::Proposition(_)
            | ExprKind::Constant(_)
            | ExprKind::Reference(_)
            | ExprKind::Chain(Operator::Then, _)
            | ExprKind::Window { .. }
            | ExprKind::While(_)
            | ExprKind::During { .. }
            | ExprKind::Within { .. } => None,
        }
    }

    fn chain(
        &mut self,
        expr: &Expr,
        operator: Operator,
        negates: impl Fn(usize) -> bool,
    ) -> Option<FormulaText> {
        let operands = expr.operands().iter().enumerate();
        let pieces = operands.map(|(position, &operand)| {
            match (negates(position), expr.negates(position)) {
                (true, _) => self.negate(operand),
                (false, true) => Some(self.kept(operand)),
                (false, false) => Some(FormulaText::written(self.mission, operand)),
            }
        });
        Some(FormulaText::chain(operator, pieces.collect::<Option<Vec<_>>>()?))
    }

    /// An operand that comes out from under two negations.
    fn kept(&mut self, id: ExprId) -> FormulaText {
        self.frees_a_deadline |= self.mission.exprs[id].summary.has_window;
        FormulaText::written(self.mission, id)
    }
}

#[cfg(test)]
mod tests {
    use crate::diagnostics::fixture::check;

    #[test]
    fn negations_move_inward() {
        insta::assert_snapshot!(check("spec a = C * !(A | !B)\nspec b = ![A]^[0, 4]\nspec c = (A & B) => [C]^[0, 2]"), @"
        warning[negated-compound] «!(A | !B)»: this `!` negates a compound formula: it counts as done on the step where it fails; PyTWTL negates only propositions
          fix «Push the negation inward»: spec a = C * (!A & B)
        warning[negated-compound] «![A]^[0, 4]»: this `!` negates a compound formula: it counts as done on the step where it fails, and its deadlines are never relaxed; PyTWTL negates only propositions
          fix «Push the negation inward»: spec b = H^4 !A
        warning[negated-compound] «A & B»: `=>` negates this compound formula: it counts as done on the step where it fails; PyTWTL negates only propositions
          fix «Push the negation inward»: spec c = !A | !B | [C]^[0, 2]
        ");
    }

    #[test]
    fn a_rewrite_that_adds_a_relaxable_deadline_is_only_suggested() {
        insta::assert_snapshot!(check("spec a = !(H^2 A)\nspec b = !(A * B)"), @"
        warning[negated-compound] «!(H^2 A)»: this `!` negates a compound formula: it counts as done on the step where it fails; PyTWTL negates only propositions
          suggestion «Push the negation inward (changes the relaxation: a deadline becomes relaxable)»: spec a = [!A]^[0, 2]
        warning[negated-compound] «!(A * B)»: this `!` negates a compound formula: it counts as done on the step where it fails; PyTWTL negates only propositions
        ");
    }

    #[test]
    fn propositions_and_holds_may_be_negated() {
        assert_eq!(
            check("let hot = Fire\nspec s = H^2 !A * !(B) * !hot * H^1 (!(A | B)) * (A => B)"),
            ""
        );
    }

    #[test]
    fn the_rewrite_keeps_conditions_and_named_numbers() {
        insta::assert_snapshot!(check(
            "let T = 0\nspec a = ![A]^[0, T]\nspec b = !(H^T A)\nspec c = !(A while B)\nspec d = !(A | B) while C\nspec e = !!(A while B) * C"
        ), @"
        warning[negated-compound] «![A]^[0, T]»: this `!` negates a compound formula: it counts as done on the step where it fails, and its deadlines are never relaxed; PyTWTL negates only propositions
          fix «Push the negation inward»: spec a = H^T !A
        warning[negated-compound] «!(H^T A)»: this `!` negates a compound formula: it counts as done on the step where it fails; PyTWTL negates only propositions
          suggestion «Push the negation inward (changes the relaxation: a deadline becomes relaxable)»: spec b = [!A]^[0, T]
        warning[negated-compound] «!(A while B)»: this `!` negates a compound formula: it counts as done on the step where it fails; PyTWTL negates only propositions
        warning[negated-compound] «!(A | B)»: this `!` negates a compound formula: it counts as done on the step where it fails; PyTWTL negates only propositions
          fix «Push the negation inward»: spec d = !A & !B while C
        warning[negated-compound] «!!(A while B)»: this `!` negates a compound formula: it counts as done on the step where it fails; PyTWTL negates only propositions
          fix «Push the negation inward»: spec e = (A while B) * C
        warning[negated-compound] «!(A while B)»: this `!` negates a compound formula: it counts as done on the step where it fails; PyTWTL negates only propositions
        ");
    }

    #[test]
    fn a_closing_time_is_offered_during() {
        let found = check("[Goal]^[0, 9] & ![Door]^[2, 4]");
        assert!(found.ends_with(": [Goal]^[0, 9] while !Door during [2, 4]\n"), "{found}");
    }

    #[test]
    fn a_forbidden_window_beside_a_task_points_to_while() {
        insta::assert_snapshot!(check("[Goal]^[0, 9] & ![Danger]^[0, 9]"), @"
        warning[negated-compound] «![Danger]^[0, 9]»: this `!` negates a compound formula: it counts as done on the step where it fails, and its deadlines are never relaxed; PyTWTL negates only propositions; to keep out until the tasks beside it are done, write `f while !p`, and add `during [a, b]` for just those steps
          fix «Push the negation inward»: [Goal]^[0, 9] & H^9 !Danger
        ");
    }
}
