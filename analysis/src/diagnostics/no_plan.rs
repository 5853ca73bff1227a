//! `no-plan`: the part of a spec that cannot be done on its model.

use twtl_syntax::TextRange;
use twtl_syntax::mission::{MAX_NUMBER, TextEdit};

use super::{Code, Diagnostic, Fix};
use crate::mission::{Definition, Expr, ExprKind, Mission, StepCount};
use crate::model::System;
use crate::solve::{Cause, Infeasibility};
use crate::spec::{self, Spec};
use crate::wording::name;

pub(super) fn check(
    mission: &Mission,
    (definition, spec): (&Definition, &Spec),
    system: &System,
    infeasibility: &Infeasibility,
    waiting_would_help: bool,
) -> Diagnostic {
    let proven = match spec.is_monotone() {
        true => "even without its deadlines",
        false => "as written or without its deadlines",
    };
    let must_wait = waiting_would_help || matches!(infeasibility.cause, Cause::CannotStay);
    let message = format!(
        "no run of the model satisfies `{}`, {proven}: {}{}",
        name(spec.name()),
        spec::reason(spec, system, infeasibility),
        if waiting_would_help { "; there is a plan `with waiting`" } else { "" }
    );
    let places: Vec<_> = infeasibility.parts.iter().map(|&part| spec.place_of(part)).collect();
    let range = match infeasibility.cause {
        Cause::WrongOneFinishesFirst | Cause::Unknown => definition.name_range,
        _ if places.len() == 1 => places[0].in_spec,
        _ => places.iter().fold(places[0].in_spec, |range, place| {
            range.cover(mission.expr_at(place.in_spec).map_or(place.in_spec, |it| it.outer_range))
        }),
    };
    let fix = match infeasibility.cause {
        Cause::NeedsWindow { steps } if steps <= MAX_NUMBER => {
            let time = mission.clock().time(steps).map(|time| format!("{} s", time.seconds()));
            // The author's own deadline is better than one that only the best plan would meet.
            let own = deadline_around(mission, range).filter(|it| it.value >= steps);
            let own = own.map(|deadline| mission.text()[deadline.range].to_owned());
            let steps = own.or(time).unwrap_or_else(|| steps.to_string());
            // At the use, since others may need the definition as it is.
            let edits = [
                TextEdit::insert(range.start(), "["),
                TextEdit::insert(range.end(), format!("]^[0, {steps}]")),
            ];
            let is_whole =
                places[0].written == range || mission.stands_for(range, places[0].written);
            is_whole.then(|| Fix::suggestion(format!("Put it in the window [0, {steps}]"), edits))
        }
        _ => mission.model().filter(|_| must_wait).map(|model| {
            Fix::suggestion(
                "Add `with waiting`",
                [TextEdit::insert(model.from_range.end(), " with waiting")],
            )
        }),
    };
    let noted = places.iter().filter(|place| places.len() > 1 || place.written != place.in_spec);
    let note = if places.len() > 1 { "one of the tasks" } else { "written here" };
    let diagnostic = Diagnostic::new(Code::NoPlan, range, message).with_fix(fix);
    noted.take(8).fold(diagnostic, |diagnostic, place| diagnostic.with_note(place.written, note))
}

impl Mission {
    /// Whether the name at `name` stands for the formula at `written`, and no more.
    fn stands_for(&self, name: TextRange, written: TextRange) -> bool {
        self.valid_exprs()
            .any(|(id, expr)| expr.range == name && self.resolved(id).range == written)
    }
}

/// That of the nearest `within` around the expression at `range`.
fn deadline_around(mission: &Mission, range: TextRange) -> Option<StepCount> {
    let parent = |expr: &&Expr| Some(&mission.exprs[expr.parent?]);
    std::iter::successors(mission.expr_at(range), parent).find_map(|expr| match expr.kind {
        ExprKind::Within { deadline, .. } => Some(deadline),
        _ => None,
    })
}

#[cfg(test)]
mod tests {
    use crate::diagnostics::fixture::check;

    fn on_corridor(spec: &str) -> String {
        check(&format!(
            "// twtl: allow(model-warning)\nmodel \"m.ts\"\n// twtl: allow(unreachable-proposition)\n{spec}"
        ))
    }

    #[test]
    fn the_first_task_that_cannot_be_done_is_blamed() {
        insta::assert_snapshot!(on_corridor("spec s = [A]^[0, 9] * [A & B]^[0, 9] * [Vault]^[0, 9]"), @"
        error[no-plan] «[A & B]^[0, 9]»: no run of the model satisfies `s`, even without its deadlines: no state has labels that meet `A & B` (to visit these in any order, give each its own window)
        s -> no plan
        ");
        insta::assert_snapshot!(on_corridor("spec s = [B]^[0, 9] * [Vault]^[0, 9] * [A]^[0, 9]"), @"
        error[no-plan] «[Vault]^[0, 9]»: no run of the model satisfies `s`, even without its deadlines: `Vault` cannot be reached from `b`, where the task before it ends
        s -> no plan
        ");
        insta::assert_snapshot!(on_corridor("spec s = [Vault]^[0, 9] | [A & B]^[0, 9]"), @"
        error[no-plan] «[Vault]^[0, 9] | [A & B]^[0, 9]»: no run of the model satisfies `s`, even without its deadlines: no alternative can be done: `Vault` cannot be reached from `home`, where runs start, and no state has labels that meet `A & B` (to visit these in any order, give each its own window)
        s -> no plan
        ");
    }

    #[test]
    fn waiting_or_a_window_is_offered_where_it_helps() {
        insta::assert_snapshot!(on_corridor("spec s = [A]^[0, 9] * [H^1 Home]^[0, 9]"), @r#"
        error[no-plan] «[H^1 Home]^[0, 9]»: no run of the model satisfies `s`, even without its deadlines: the robot cannot stay long enough for `[H^1 Home]^[0, 9]`: it would have to wait in a state that has no self-loop; there is a plan `with waiting`
          suggestion «Add `with waiting`»: model "m.ts" with waiting
        s -> no plan
        "#);
        insta::assert_snapshot!(on_corridor("spec s = [A]^[0, 9] * H^1 B * [A]^[0, 9]"), @"
        error[no-plan] «H^1 B»: no run of the model satisfies `s`, even without its deadlines: `H^1 B` needs a window: without one it must hold from its very first step, and the robot cannot be there yet
          suggestion «Put it in the window [0, 3]»: spec s = [A]^[0, 9] * [H^1 B]^[0, 3] * [A]^[0, 9]
        s -> no plan
        ");
        assert!(
            on_corridor("step 2 s\nspec s = [A]^[0, 18 s] * H^1 B").contains("[H^1 B]^[0, 6 s]")
        );
        insta::assert_snapshot!(on_corridor("spec s = [A]^[0, 9] * load\nlet load = H^1 B"), @"
        error[no-plan] «load»: no run of the model satisfies `s`, even without its deadlines: `load` needs a window: without one it must hold from its very first step, and the robot cannot be there yet
          note «H^1 B»: written here
          suggestion «Put it in the window [0, 3]»: spec s = [A]^[0, 9] * [load]^[0, 3]
        s -> no plan
        ");
        insta::assert_snapshot!(check("model \"m.ts\" from a with waiting\nspec stay = [H^1 Home]^[0, 9]"), @"stay -> plan: 6 steps of slack");
    }

    #[test]
    fn the_while_that_is_in_the_way_is_named() {
        insta::assert_snapshot!(on_corridor("spec s = Home * [B]^[0, 9] while !A while !Vault"), @"
        error[no-plan] «[B]^[0, 9]»: no run of the model satisfies `s`, even without its deadlines: every route that does `[B]^[0, 9]` breaks `while !A`
        s -> no plan
        ");
    }

    #[test]
    fn only_the_conjuncts_that_conflict_are_blamed() {
        insta::assert_snapshot!(on_corridor("spec s = [B]^[0, 9] & (H^4 true * A) & (H^3 true * Home) & [A]^[0, 9]"), @"
        error[no-plan] «(H^4 true * A) & (H^3 true * Home)»: no run of the model satisfies `s`, even without its deadlines: no run does all of `H^4 true * A`, `H^3 true * Home`, but leaving out any one of them would give a plan
          note «H^4 true * A»: one of the tasks
          note «H^3 true * Home»: one of the tasks
        s -> no plan
        ");
    }
}
