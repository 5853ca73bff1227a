//! `invalid-window`, `infeasible-window` and `clipped-window`: a window against its task.

use twtl_syntax::mission::{MAX_NUMBER, TextEdit};

use super::{Code, Diagnostic, Fix};
use crate::mission::{Expr, ExprKind, Mission};
use crate::wording::steps;

pub(super) fn check(mission: &Mission, window: &Expr) -> Option<Diagnostic> {
    let ExprKind::Window { body, opens, deadline } = window.kind else { return None };
    let (a, b) = (opens.value, deadline.value);
    let Some(width) = b.checked_sub(a) else {
        let message = format!("the window [{a}, {b}] closes before it opens");
        let [first, second] = [opens, deadline].map(|steps| &mission.text()[steps.range]);
        let swap =
            [TextEdit::replace(opens.range, second), TextEdit::replace(deadline.range, first)];
        let invalid =
            Diagnostic::new(Code::InvalidWindow, opens.range.cover(deadline.range), message);
        return Some(
            invalid.with_fix(Fix::suggestion(format!("Swap to [{second}, {first}]"), swap)),
        );
    };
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
            "this task may take {}, but {has}, so its slower ways to finish are cut off",
            steps(task.bound + 1)
        );
        (Code::ClippedWindow, task.bound, message)
    };
    if let Some(lacking) = mission.step().and_then(|step| step.times(needed - width)) {
        message += &format!("; it is {lacking} too short");
    }
    let widened = a + needed;
    let widen = Fix::suggestion(
        format!("Widen to [{a}, {widened}]"),
        [TextEdit::replace(deadline.range, widened.to_string())],
    );
    Some(
        Diagnostic::new(code, window.range, message)
            .with_fix((widened <= MAX_NUMBER).then_some(widen)),
    )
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
        insta::assert_snapshot!(check("[[H^1 A]^[0, 9] * B]^[0, 5]"), @"
        warning[clipped-window] «[[H^1 A]^[0, 9] * B]^[0, 5]»: this task may take 11 steps, but the window [0, 5] has 6, so its slower ways to finish are cut off
          suggestion «Widen to [0, 10]»: [[H^1 A]^[0, 9] * B]^[0, 10]
        ");
    }

    #[test]
    fn an_exact_fit_is_fine() {
        assert_eq!(check("[H^2 A]^[3, 5] * [[A]^[0, 2]]^[1, 3]"), "");
    }

    #[test]
    fn a_fix_writes_at_the_use_of_a_named_number() {
        insta::assert_snapshot!(check("step 500 ms\nlet T = 1 s\nspec a = [H^5 A]^[0, T]\nspec b = [A]^[T, 1]"), @"
        error[infeasible-window] «[H^5 A]^[0, T]»: this task needs 6 steps, but the window [0, 2] has 3; it is 1.5 s too short
          suggestion «Widen to [0, 5]»: spec a = [H^5 A]^[0, 5]
        error[invalid-window] «T, 1»: the window [2, 1] closes before it opens
          suggestion «Swap to [1, T]»: spec b = [A]^[1, T]
        ");
    }
}
