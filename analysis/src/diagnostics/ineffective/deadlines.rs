//! `[fetch * give]^[0, Limit]` and `Goal within 20`: deadlines that do not count as they seem to.

use twtl_syntax::TextRange;
use twtl_syntax::mission::TextEdit;

use super::{on_one_line, quoted};
use crate::diagnostics::rewrite::FormulaText;
use crate::finding::{Code, Diagnostic, Fix};
use crate::formula::Operator;
use crate::mission::{Expr, ExprId, ExprKind, Mission};
use crate::spec::{Spec, Synthesis};
use crate::wording::name;

/// How much of a task is searched for the windows that it starts with.
const MOST_NODES: usize = 64;

/// A window that starts on the first step of each attempt of the window around it.
struct LeadingWindow<'a> {
    window: &'a Expr,
    /// The window, or the name that stands for it in the outer one.
    place: TextRange,
    /// Other windows start with it, so their deadlines still tie them to each other.
    is_in_conjunction: bool,
}

/// Those of `outer`, if it is a window.
fn leaders<'a>(mission: &'a Mission, outer: &Expr) -> Vec<LeadingWindow<'a>> {
    let ExprKind::Window { body, .. } = outer.kind else { return Vec::new() };
    let mut search = Search { mission, found: Vec::new(), nodes_left: MOST_NODES };
    search.visit(body, None);
    search.found
}

struct Search<'a> {
    mission: &'a Mission,
    found: Vec<LeadingWindow<'a>>,
    nodes_left: usize,
}

impl Search<'_> {
    /// `via` is the outermost name through which `id` was reached.
    fn visit(&mut self, id: ExprId, via: Option<TextRange>) {
        let (written, expr) = (&self.mission.exprs[id], self.mission.resolved(id));
        let Some(nodes_left) = self.nodes_left.checked_sub(1) else { return };
        self.nodes_left = nodes_left;
        let via = via.or(matches!(written.kind, ExprKind::Reference(_)).then_some(written.range));
        match &expr.kind {
            ExprKind::Window { .. } => {
                let place = via.unwrap_or(expr.range);
                self.found.push(LeadingWindow { window: expr, place, is_in_conjunction: false });
            }
            ExprKind::Chain(Operator::Or, operands) => {
                operands.iter().take(MOST_NODES).for_each(|&operand| self.visit(operand, via));
            }
            ExprKind::Chain(Operator::And, operands) => {
                let first = self.found.len();
                for &operand in operands {
                    let known = self.found.len();
                    self.visit(operand, via);
                    // An operand that does not wait fixes the start: `Alarm & [Stop]^[0, 3]`.
                    if self.found.len() == known {
                        return self.found.truncate(first);
                    }
                }
                self.found[first..].iter_mut().for_each(|it| it.is_in_conjunction = true);
            }
            ExprKind::Chain(Operator::Then, _) | ExprKind::While(_) | ExprKind::Within { .. } => {
                self.visit(expr.operands()[0], via);
            }
            _ => {}
        }
    }
}

/// Writes `outer` as a `within`, if it is a window whose task starts with other windows.
pub(in crate::diagnostics) fn as_within(mission: &Mission, outer: &Expr) -> Option<Fix> {
    let ExprKind::Window { body, opens, deadline } = outer.kind else { return None };
    if !opens.is_always_zero() || outer.context.negated || leaders(mission, outer).is_empty() {
        return None;
    }
    let deadline = &mission.text()[deadline.range];
    let edit = FormulaText::written(mission, body).within(deadline).replacing(mission, outer)?;
    Some(Fix::suggestion(format!("Write `within {deadline}`"), [edit]))
}

fn warning(mission: &Mission, outer: &Expr, place: TextRange, finding: &str) -> Diagnostic {
    let ExprKind::Window { deadline, .. } = outer.kind else { unreachable!("it has leaders") };
    let message = format!(
        "{finding}, since the window around it starts its task again on every step; for one deadline over tasks that keep their own, write `within {}`",
        on_one_line(&mission.text()[deadline.range])
    );
    Diagnostic::new(Code::IneffectiveConstraint, place, message)
        .with_note(outer.range, "the window around it")
        .with_fix(as_within(mission, outer))
}

/// The leaders of `outer` whose deadline cannot matter: however late their task is done, the
/// attempt that starts just before it is in time.
pub(super) fn restarted(mission: &Mission, outer: &Expr) -> Vec<Diagnostic> {
    let always_fits = |leader: &LeadingWindow| match leader.window.kind {
        ExprKind::Window { body, opens, deadline } => {
            mission.exprs[body].summary.bounds.bound.saturating_add(opens.value) <= deadline.value
        }
        _ => false,
    };
    let mut idle = leaders(mission, outer);
    idle.retain(|leader| !leader.is_in_conjunction && always_fits(leader));
    idle.dedup_by_key(|leader| leader.place);
    let warnings = idle.iter().map(|leader| {
        let finding =
            format!("the deadline of {} cannot matter", quoted(mission, leader.window.range));
        warning(mission, outer, leader.place, &finding)
    });
    warnings.collect()
}

/// `[[A]^[0, 3] & [B]^[0, 3]]^[0, 30]` may mean "A and B, close together". So it gets a warning
/// only if the plan would miss a deadline that counted from the start.
pub(super) fn overrun<'a>(
    mission: &'a Mission,
    spec: &'a Spec,
    plan: &'a Synthesis,
) -> impl Iterator<Item = Diagnostic> + 'a {
    let overruns = plan.windows.iter().filter_map(|inner| {
        let outer = &plan.windows[inner.within?];
        let (due, finish) = (outer.start? + outer.opens + inner.deadline, inner.finish?);
        (finish > due && inner.lateness()? <= 0).then_some((inner, outer, due, finish))
    });
    overruns.take(MOST_NODES).filter_map(|(inner, outer, due, finish)| {
        let outer = mission.expr_at(outer.range)?;
        let mut leaders = leaders(mission, outer).into_iter();
        let leader = leaders.find(|it| it.is_in_conjunction && it.window.range == inner.range)?;
        let finding = format!(
            "the best plan for `{}` finishes {} at {}, although that window seems to end at {}",
            name(spec.name()),
            quoted(mission, inner.range),
            spec.clock().step(finish),
            spec.clock().step(due),
        );
        Some(warning(mission, outer, leader.place, &finding))
    })
}

/// `Goal within 20`, whose task must start at once and takes a fixed time.
pub(super) fn nothing_to_wait_for(mission: &Mission, expr: &Expr) -> Option<Diagnostic> {
    let ExprKind::Within { body, deadline } = expr.kind else { return None };
    let task = &mission.exprs[body];
    if task.summary.has_window || task.summary.bounds.bound > deadline.value {
        return None;
    }
    let (text, mut goals) = (mission.text(), Vec::new());
    collect_goals(mission, body, &mut goals);
    let in_window = |goal: &Expr| format!("[{}]^[0, {}]", &text[goal.range], &text[deadline.range]);
    let first = goals.first()?;
    let message = format!(
        "`within` does not wait for its task to start, so {} must hold from the very first step; to leave time to get there, write `{}`",
        quoted(mission, first.range),
        on_one_line(&in_window(first)),
    );
    let mut edits: Vec<_> =
        goals.iter().map(|goal| TextEdit::replace(goal.outer_range, in_window(goal))).collect();
    // One task in a window needs no second deadline.
    let clause = TextRange::new(task.outer_range.end(), expr.range.end());
    edits.extend((goals.len() == 1).then(|| TextEdit::replace(clause, "")));
    let label = if goals.len() == 1 { "Make it a window" } else { "Put each task in a window" };
    let fix = (!mission.has_comment(expr.range)).then(|| Fix::suggestion(label, edits));
    Some(Diagnostic::new(Code::IneffectiveConstraint, expr.range, message).with_fix(fix))
}

/// The holds, conditions and names that a task without windows is put together from.
fn collect_goals<'a>(mission: &'a Mission, id: ExprId, goals: &mut Vec<&'a Expr>) {
    let expr = &mission.exprs[id];
    match (expr.constrained_task(), expr.operator()) {
        (Some(task), _) => collect_goals(mission, task, goals),
        (_, Some(Operator::Then | Operator::And | Operator::Or)) if expr.summary.temporal => {
            expr.operands().iter().for_each(|&operand| collect_goals(mission, operand, goals));
        }
        _ => goals.push(expr),
    }
}

#[cfg(test)]
mod tests {
    use crate::diagnostics::fixture::check;

    #[test]
    fn a_window_that_leads_the_task_of_another() {
        insta::assert_snapshot!(check(
            "step 10 s\nlet Limit = 2 min\nlet fetch = [H^1 A]^[0, 3]\nspec a = [fetch * [B]^[0, 20]]^[0, Limit]\n\
             spec b = C * [[A]^[0, 3] while !W]^[0, 9]\nspec c = [[A]^[0, 3] * B]^[2, 9]"
        ), @"
        warning[clipped-window] «[fetch * [B]^[0, 20]]^[0, Limit]»: this task may take 25 steps, but the window [0, 12] has 13, so a run that needs all of the task's time will miss the window; it is 2 min too short
          suggestion «Write `within Limit`»: spec a = fetch * [B]^[0, 20] within Limit
        warning[ineffective-constraint] «fetch»: the deadline of `[H^1 A]^[0, 3]` cannot matter, since the window around it starts its task again on every step; for one deadline over tasks that keep their own, write `within Limit`
          note «[fetch * [B]^[0, 20]]^[0, Limit]»: the window around it
          suggestion «Write `within Limit`»: spec a = fetch * [B]^[0, 20] within Limit
        warning[ineffective-constraint] «[A]^[0, 3]»: the deadline of `[A]^[0, 3]` cannot matter, since the window around it starts its task again on every step; for one deadline over tasks that keep their own, write `within 9`
          note «[[A]^[0, 3] while !W]^[0, 9]»: the window around it
          suggestion «Write `within 9`»: spec b = C * ([A]^[0, 3] while !W within 9)
        warning[ineffective-constraint] «[A]^[0, 3]»: the deadline of `[A]^[0, 3]` cannot matter, since the window around it starts its task again on every step; for one deadline over tasks that keep their own, write `within 9`
          note «[[A]^[0, 3] * B]^[2, 9]»: the window around it
        ");
    }

    #[test]
    fn a_deadline_that_counts_from_an_event_or_cuts_its_task_short_stays_quiet() {
        for formula in [
            "[A * [B]^[0, 3]]^[0, 9]",
            "[Alarm & [Stop]^[0, 3]]^[0, 9]",
            "[[A]^[0, 3] & [B]^[0, 3]]^[0, 9]",
            "[[A * [B]^[0, 9]]^[0, 3]]^[0, 30]",
            "[A * [B]^[0, 9] within 5]^[0, 30]",
            "[A]^[0, 3] * [B]^[0, 9] within 8",
        ] {
            assert!(!check(formula).contains("ineffective"), "{formula}");
        }
    }

    #[test]
    fn windows_that_start_together_are_judged_by_the_plan() {
        let job =
            |due| check(&format!("model \"m.ts\"\nspec s = [[A]^[0, 3] & [B]^[0, {due}]]^[0, 30]"));
        assert!(job(3).contains(
            "finishes `[B]^[0, 3]` at step 5, although that window seems to end at step 3"
        ));
        assert!(job(3).contains(": spec s = [A]^[0, 3] & [B]^[0, 3] within 30\n"));
        assert!(!job(5).contains("ineffective"));
    }

    #[test]
    fn within_waits_for_nothing() {
        insta::assert_snapshot!(check(
            "spec a = Goal within 20\nspec b = H^2 Goal while !Wet within 20\nspec c = A * (B & C) within 9"
        ), @"
        warning[ineffective-constraint] «Goal within 20»: `within` does not wait for its task to start, so `Goal` must hold from the very first step; to leave time to get there, write `[Goal]^[0, 20]`
          suggestion «Make it a window»: spec a = [Goal]^[0, 20]
        warning[ineffective-constraint] «H^2 Goal while !Wet within 20»: `within` does not wait for its task to start, so `H^2 Goal` must hold from the very first step; to leave time to get there, write `[H^2 Goal]^[0, 20]`
          suggestion «Make it a window»: spec b = [H^2 Goal]^[0, 20] while !Wet
        warning[ineffective-constraint] «A * (B & C) within 9»: `within` does not wait for its task to start, so `A` must hold from the very first step; to leave time to get there, write `[A]^[0, 9]`
          suggestion «Put each task in a window»: spec c = [A]^[0, 9] * [B & C]^[0, 9] within 9
        ");
    }
}
