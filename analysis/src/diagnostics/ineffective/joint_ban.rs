//! `job while !Wet | !Stairs`: a ban on being in two places at once, which no run can break.

use rustc_hash::FxHashSet;
use twtl_syntax::mission::{DefinitionKind, TextEdit};

use super::quoted;
use crate::finding::{Code, Diagnostic, Fix};
use crate::formula::Operator;
use crate::mission::{Expr, ExprId, ExprKind, Mission};
use crate::model::Model;
use crate::wording::on_one_line;

/// What `is_real` vouches for comes from a log, where any labels may meet.
pub(in crate::diagnostics) fn check(
    mission: &Mission,
    model: &Model,
    is_real: &dyn Fn(&str) -> bool,
) -> Vec<Diagnostic> {
    // An `assert` may well be there to show that two labels exclude each other.
    let unused_by = |kind| {
        let users = mission.definitions.iter().filter(move |it| it.kind == kind);
        mission
            .definitions_aside(users.map(|it| it.name.as_str()))
            .map(|it| it.range)
            .collect::<FxHashSet<_>>()
    };
    let [not_asserted, not_demanded] =
        [DefinitionKind::Assert, DefinitionKind::Spec].map(unused_by);
    let demands = mission
        .definitions
        .iter()
        .filter(|it| not_asserted.contains(&it.range) || !not_demanded.contains(&it.range));
    let exprs =
        demands.filter(|it| it.root.is_some()).flat_map(|it| &mission.exprs[it.exprs.clone()]);
    let conditions = exprs.filter_map(|expr| match expr.kind {
        ExprKind::While([_, condition]) | ExprKind::During { operands: [_, condition], .. } => {
            Some(mission.resolved(condition))
        }
        _ => None,
    });
    conditions.filter_map(|condition| warning(mission, model, condition, is_real)).collect()
}

fn warning(
    mission: &Mission,
    model: &Model,
    condition: &Expr,
    is_real: &dyn Fn(&str) -> bool,
) -> Option<Diagnostic> {
    let places = banned_together(mission, condition)?;
    let states = places.iter().map(|&id| match &mission.resolved(id).kind {
        ExprKind::Proposition(label) if !is_real(label) => {
            Some(model.states_labelled(label)).filter(|it| !it.is_empty())
        }
        _ => None,
    });
    let states: Vec<_> = states.collect::<Option<_>>()?;
    if states[0].iter().any(|state| states[1..].iter().all(|it| it.binary_search(state).is_ok())) {
        return None;
    }
    let names: Vec<_> = places.iter().map(|&id| &mission.text()[mission.exprs[id].range]).collect();
    let ban = format!("!({})", names.join(" | "));
    let message = format!(
        "{} forbids only being in these places at once, which is possible nowhere in the model; to keep out of each, write `{}`",
        quoted(mission, condition.range),
        on_one_line(&ban)
    );
    let label = format!("Write `{}`", on_one_line(&ban));
    let fix = Fix::suggestion(label, [TextEdit::replace(condition.range, ban)]);
    Some(Diagnostic::new(Code::IneffectiveConstraint, condition.range, message).with_fix(fix))
}

/// The `a` and `b` of `!a | !b` or `!(a & b)`.
fn banned_together(mission: &Mission, condition: &Expr) -> Option<Vec<ExprId>> {
    let negated = |expr: &Expr| if let ExprKind::Not(it) = expr.kind { Some(it) } else { None };
    if condition.operator() == Some(Operator::Or) {
        return condition.operands().iter().map(|&it| negated(mission.resolved(it))).collect();
    }
    let inner = mission.resolved(negated(condition)?);
    (inner.operator() == Some(Operator::And)).then(|| inner.operands().to_vec())
}

#[cfg(test)]
mod tests {
    use crate::diagnostics::fixture::check;

    #[test]
    fn two_places_that_never_meet() {
        for ban in ["!A | !B", "!(A & B)"] {
            let found = check(&format!(
                "model \"m.ts\"\nspec s = [Home]^[0, 9] while {ban} during [2, 5]\nassert t = s within 9"
            ));
            assert!(found.contains(&format!("warning[ineffective-constraint] «{ban}»")), "{found}");
            assert!(found.contains("while !(A | B) during [2, 5]\n"), "{found}");
        }
    }

    #[test]
    fn a_ban_that_can_be_broken_and_an_assert_stay_quiet() {
        for item in [
            "spec s = [Home]^[0, 9] while !(A | B)",
            "spec s = [Home]^[0, 9] while !A | !A",
            "spec s = [Home]^[0, 9] while !A | !Elsewhere",
            "spec s = [Home]^[0, 9] while !(A & speed > 1)",
            "let apart = H^3 true while !(A & B)\nassert s = apart",
        ] {
            assert!(!check(&format!("model \"m.ts\"\n{item}")).contains("ineffective"), "{item}");
        }
    }
}
