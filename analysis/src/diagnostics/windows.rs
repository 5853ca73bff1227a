//! `invalid-window`, `infeasible-window` and `clipped-window`: a window against its task.

use twtl_syntax::mission::{MAX_NUMBER, TextEdit};

use super::ineffective::as_within;
use super::{Code, Diagnostic, Fix};
use crate::mission::{Expr, ExprId, ExprKind, Mission, StepCount};
use crate::wording::steps;

pub(super) fn check(mission: &Mission, expr: &Expr) -> Option<Diagnostic> {
    reversed(mission, expr).or_else(|| match expr.kind {
        ExprKind::Window { body, opens, deadline } => {
            window(mission, expr, body, [opens, deadline])
        }
        ExprKind::Within { body, deadline } => within(mission, expr, body, deadline),
        _ => None,
    })
}

/// Every `invalid-window`. An answer would not show one: a `during` that closes first forbids nothing.
pub(super) fn invalid(mission: &Mission) -> impl Iterator<Item = Diagnostic> {
    mission.valid_exprs().filter_map(move |(_, expr)| reversed(mission, expr))
}

fn reversed(mission: &Mission, expr: &Expr) -> Option<Diagnostic> {
    let (opens, closes) = match expr.kind {
        ExprKind::Window { opens, deadline, .. } => (opens, deadline),
        ExprKind::During { from, to, .. } => (from, to),
        _ => return None,
    };
    if opens.value <= closes.value {
        return None;
    }
    let message = format!("the window [{}, {}] closes before it opens", opens.value, closes.value);
    let [first, second] = [opens, closes].map(|steps| &mission.text()[steps.range]);
    let swap = [TextEdit::replace(opens.range, second), TextEdit::replace(closes.range, first)];
    let invalid = Diagnostic::new(Code::InvalidWindow, opens.range.cover(closes.range), message);
    Some(invalid.with_fix(Fix::suggestion(format!("Swap to [{second}, {first}]"), swap)))
}

/// To cut off the slower ways is what a `within` is for, so it only has to leave one.
fn within(mission: &Mission, expr: &Expr, body: ExprId, deadline: StepCount) -> Option<Diagnostic> {
    let (needed, clock) = (mission.exprs[body].summary.bounds.done, mission.clock());
    if needed <= deadline.value {
        return None;
    }
    let message = format!(
        "this task cannot finish sooner than {} after it starts, but `within` allows {}",
        clock.steps(needed),
        clock.steps(deadline.value)
    );
    let site = mission.site_of(deadline);
    let widen = Fix::suggestion(
        format!("Widen to `within {}`", site.spelling(needed)),
        [site.edit(needed)],
    );
    let infeasible = Diagnostic::new(Code::InfeasibleWindow, expr.range, message);
    Some(infeasible.with_fix((needed <= MAX_NUMBER).then_some(widen)))
}

fn window(
    mission: &Mission,
    window: &Expr,
    body: ExprId,
    [opens, deadline]: [StepCount; 2],
) -> Option<Diagnostic> {
    let (a, b) = (opens.value, deadline.value);
    let width = b - a;
    let task = mission.exprs[body].summary.bounds;
    if task.bound.max(task.done) <= width {
        return None;
    }
    let has = format!("the window [{a}, {b}] has {}", width + 1);
    let (code, needed, mut message) = if task.done > width {
        let at_least = if task.bound > task.done { "at least " } else { "" };
        (
            Code::InfeasibleWindow,
            task.done,
            format!("this task needs {at_least}{}, but {has}", steps(task.done + 1)),
        )
    } else {
        let message = format!(
            "this task may take {}, but {has}, so a run that needs all of the task's time will miss the window",
            steps(task.bound + 1)
        );
        (Code::ClippedWindow, task.bound, message)
    };
    if let Some(lacking) = mission.step().and_then(|step| step.times(needed - width)) {
        message += &format!("; it is {lacking} too short");
    }
    let (widened, site) = (a + needed, mission.site_of(deadline));
    let label =
        format!("Widen to [{}, {}]", mission.site_of(opens).spelling(a), site.spelling(widened));
    let widen = Fix::suggestion(label, [site.edit(widened)]);
    // Around tasks with deadlines of their own, the window was meant to cut them short.
    let within = (code == Code::ClippedWindow).then(|| as_within(mission, window)).flatten();
    let fix = within.or((widened <= MAX_NUMBER).then_some(widen));
    Some(Diagnostic::new(code, window.range, message).with_fix(fix))
}

#[cfg(test)]
mod tests {
    use crate::diagnostics::fixture::check;

    #[test]
    fn a_window_that_closes_first() {
        insta::assert_snapshot!(check("[A]^[5, 2]"), @"
        error[invalid-window] «5, 2»: the window [5, 2] closes before it opens
          suggestion «Swap to [2, 5]»: [A]^[2, 5]
        ");
    }

    #[test]
    fn a_task_that_cannot_fit_is_the_only_cause_reported() {
        insta::assert_snapshot!(check("model \"m.ts\"\nlet two = H^1 A * H^1 B\nspec s = [two]^[1, 3]\naccept s: {A}"), @"
        error[infeasible-window] «[two]^[1, 3]»: this task needs 4 steps, but the window [1, 3] has 3
          suggestion «Widen to [1, 4]»: spec s = [two]^[1, 4]
        ");
    }

    #[test]
    fn a_task_that_only_fits_when_it_is_fast() {
        insta::assert_snapshot!(check("[B * [H^1 A]^[0, 9]]^[0, 5]"), @"
        warning[clipped-window] «[B * [H^1 A]^[0, 9]]^[0, 5]»: this task may take 11 steps, but the window [0, 5] has 6, so a run that needs all of the task's time will miss the window
          suggestion «Widen to [0, 10]»: [B * [H^1 A]^[0, 9]]^[0, 10]
        ");
    }

    #[test]
    fn within_may_cut_off_slow_ways_but_not_all() {
        assert_eq!(check("[A]^[0, 9] * [B]^[0, 9] within 1"), "");
        insta::assert_snapshot!(check("step 30 s\nlet T = 1 min\nspec a = H^3 A within T\nspec b = A while B during [3, 2]"), @"
        error[infeasible-window] «H^3 A within T»: this task cannot finish sooner than 3 steps (1 min 30 s) after it starts, but `within` allows 2 steps (1 min)
          suggestion «Widen to `within 1.5 min`»: let T = 1.5 min
        error[invalid-window] «3, 2»: the window [3, 2] closes before it opens
          suggestion «Swap to [2, 3]»: spec b = A while B during [2, 3]
        ");
    }

    #[test]
    fn an_exact_fit_is_fine() {
        assert_eq!(check("[H^2 A]^[3, 5] * [B * [A]^[0, 1]]^[1, 3]"), "");
    }

    #[test]
    fn a_fix_writes_at_the_use_of_a_number_that_has_several() {
        insta::assert_snapshot!(check("step 500 ms\nlet T = 1 s\nspec a = [H^5 A]^[0, T]\nspec b = [A]^[T, 1]"), @"
        error[infeasible-window] «[H^5 A]^[0, T]»: this task needs 6 steps, but the window [0, 2] has 3; it is 1.5 s too short
          suggestion «Widen to [0, 2.5 s]»: spec a = [H^5 A]^[0, 2.5 s]
        error[invalid-window] «T, 1»: the window [2, 1] closes before it opens
          suggestion «Swap to [1, T]»: spec b = [A]^[1, T]
        ");
    }
}
