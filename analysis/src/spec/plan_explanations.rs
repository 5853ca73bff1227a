//! Why there is no plan, or what is doubtful about one, in the model's terms.

use super::Spec;
use crate::finding::{Code, Diagnostic};
use crate::formula::{Node, NodeId, Operator};
use crate::model::System;
use crate::solve::{Cause, ExpiringHold, Found, Infeasibility};
use crate::wording::{listed, name};

/// A clause that names the part and the cause.
pub(crate) fn reason(spec: &Spec, system: &System, infeasibility: &Infeasibility) -> String {
    let formula = spec.formula();
    let quoted =
        |parts: &[NodeId]| listed(parts.iter().map(|&part| format!("`{}`", spec.label(part))), 4);
    let state = |state| format!("`{}`", system.model().place_name(state));
    let task = quoted(&infeasibility.parts);
    let task = if infeasibility.parts.len() > 1 { format!("all of {task}") } else { task };
    match &infeasibility.cause {
        Cause::NoState(condition) => match formula.node(*condition) {
            Node::Proposition(_) => format!("no state is labelled {}", quoted(&[*condition])),
            Node::Chain(Operator::And, operands)
                if operands.iter().all(|&it| matches!(formula.node(it), Node::Proposition(_))) =>
            {
                format!(
                    "no state has labels that meet {} (to visit these in any order, give each its own window)",
                    quoted(&[*condition])
                )
            }
            _ => format!("no state has labels that meet {}", quoted(&[*condition])),
        },
        Cause::Unreachable { condition, after } => {
            let from = match (after, &system.initial()[..]) {
                (Some(after), _) => format!("{}, where the task before it ends", state(*after)),
                (None, &[only]) => format!("{}, where runs start", state(only)),
                (None, _) => "any initial state".to_owned(),
            };
            format!("{} cannot be reached from {from}", quoted(&[*condition]))
        }
        Cause::Breaks(conditions) => {
            let one_of = if conditions.len() > 1 { "one of " } else { "" };
            let clauses = conditions.iter().map(|&it| format!("`{}`", spec.clause_of(it)));
            format!("every route that does {task} breaks {one_of}{}", listed(clauses, 4))
        }
        Cause::CannotStay => format!(
            "the robot cannot stay long enough for {task}: it would have to wait in a state that has no self-loop"
        ),
        Cause::NeedsWindow { .. } => format!(
            "{task} needs a window: without one it must hold from its very first step, and the robot cannot be there yet"
        ),
        Cause::Alternatives(each) => {
            let reasons: Vec<_> = each.iter().map(|one| reason(spec, system, one)).collect();
            format!("no alternative can be done: {}", reasons.join(", and "))
        }
        Cause::Impossible if infeasibility.parts.len() > 1 => {
            format!("no run does {task}, but leaving out any one of them would give a plan")
        }
        Cause::Impossible => format!("no run gets through {task}"),
        Cause::WrongOneFinishesFirst => {
            "the next task starts as soon as any alternative or attempt finishes, and it can never be done from there"
                .to_owned()
        }
        Cause::Unknown => "the search for the cause ran out of budget".to_owned(),
    }
}

/// To follow the [`reason`], if there is a plan with cells of this `size`.
pub(crate) fn finer_cell_clause(size: Option<f64>) -> String {
    let clause =
        |size| format!("; the way is open with smaller cells, `cell: {size}` in the model");
    size.map(clause).unwrap_or_default()
}

/// `expiring-hold`, without a fix.
pub(crate) fn expiring_hold(
    spec: &Spec,
    system: &System,
    plan: &Found,
    expiring: &ExpiringHold,
) -> Diagnostic {
    let (formula, clock) = (spec.formula(), spec.clock());
    let entered = plan.path.visits().find(|&(step, _)| step == expiring.entry);
    let state = entered.map(|(_, state)| system.model().place_name(state)).unwrap_or_default();
    let message = format!(
        "`{}` ends at {}, and the best plan for `{}` then enters `{state}` at {}; to keep out until the other tasks are done, write `while {}`",
        spec.label(expiring.hold),
        clock.step(expiring.last_step),
        name(spec.name()),
        clock.step(expiring.entry),
        spec.label(formula.operands(expiring.hold)[0]),
    );
    Diagnostic::new(Code::ExpiringHold, spec.place_of(expiring.hold).in_spec, message)
}
