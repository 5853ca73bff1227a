//! `expiring-hold`: a hold that was meant to last as long as the tasks beside it.

use super::Fix;
use super::rewrite::as_clause;
use crate::mission::{ExprKind, Mission};
use crate::solve::ExpiringHold;
use crate::spec::Spec;

/// Takes the hold out of its `&`, and puts the whole conjunction under its condition.
pub(super) fn rewrite(mission: &Mission, spec: &Spec, expiring: &ExpiringHold) -> Option<Fix> {
    let parent = mission.expr_at(spec.range_of(expiring.parent))?;
    let position =
        spec.formula().operands(expiring.parent).iter().position(|&it| it == expiring.hold)?;
    let ExprKind::Hold { condition, .. } = mission.resolved(parent.operands()[position]).kind
    else {
        return None;
    };
    let condition = mission.exprs[condition].range;
    if !spec.range_of(expiring.conjunction).contains_range(parent.range) {
        return None;
    }
    let edits =
        as_clause(mission, parent, position, &format!("while {}", &mission.text()[condition]));
    let label = format!(
        "Write `while {}`",
        spec.formula().label(spec.formula().operands(expiring.hold)[0])
    );
    Some(Fix::suggestion(label, edits?))
}

#[cfg(test)]
mod tests {
    use crate::diagnostics::fixture::check;

    fn waiting(specs: &str) -> String {
        check(&format!("model \"m.ts\" with waiting\n{specs}"))
    }

    #[test]
    fn a_plan_that_waits_out_a_hold_is_told_to_use_while() {
        insta::assert_snapshot!(waiting("spec s = [B]^[0, 20] & H^6 !A"), @"
        warning[expiring-hold] «H^6 !A»: `H^6 !A` ends at step 6, and the best plan for `s` then enters `a` at step 7; to keep out until the other tasks are done, write `while !A`
          suggestion «Write `while !A`»: spec s = [B]^[0, 20] while !A
        s -> plan: 10 steps of slack
        ");
        insta::assert_snapshot!(waiting("let safe = H^3 !A\nspec s = Home * ((safe & [B]^[0, 20]) & [B]^[9, 20])"), @"
        warning[expiring-hold] «safe»: `safe` ends at step 4, and the best plan for `s` then enters `a` at step 5; to keep out until the other tasks are done, write `while !A`
          suggestion «Write `while !A`»: spec s = Home * (([B]^[0, 20]) & [B]^[9, 20] while !A)
        s -> plan: 11 steps of slack
        ");
        insta::assert_snapshot!(waiting("// twtl: allow(mixed-precedence)\nspec s = H^2 !A & [B]^[0, 20] | false"), @"
        warning[expiring-hold] «H^2 !A»: `H^2 !A` ends at step 2, and the best plan for `s` then enters `a` at step 3; to keep out until the other tasks are done, write `while !A`
          suggestion «Write `while !A`»: spec s = ([B]^[0, 20] while !A) | false
        s -> plan: 14 steps of slack
        ");
    }

    #[test]
    fn no_fix_moves_a_deadline_past_the_hold() {
        let found = waiting("spec s = [B]^[0, 6] & H^6 !A");
        assert!(
            found.contains("deadline-missed") && !found.contains("Apply the plan's"),
            "{found}"
        );
    }

    #[test]
    fn a_hold_that_is_enough_or_means_not_yet_is_left_alone() {
        insta::assert_snapshot!(waiting(
            "spec enough = [A]^[0, 5] & H^3 !B\nspec not_yet = [A]^[0, 9] & H^5 !A\n\
            spec over = ([Home]^[0, 2] & H^2 !A) * [B]^[0, 9]\nspec no_task = H^1 !A & H^9 !B"
        ), @"
        enough -> plan: 3 steps of slack
        not_yet -> plan: 3 steps of slack
        over -> plan: 2 steps of slack
        no_task -> plan: ends at step 9
        ");
    }
}
