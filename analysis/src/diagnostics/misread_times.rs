//! `likely-misread` in times: a forgotten unit, and a `during` that covers more than it seems to.

use std::cmp::Reverse;

use twtl_syntax::TextRange;
use twtl_syntax::mission::tree::Chain;
use twtl_syntax::mission::{TextEdit, Time};

use super::{Code, Diagnostic, Fix};
use crate::formula::Operator;
use crate::mission::{Expr, ExprId, ExprKind, Mission, StepCount};
use crate::wording::{on_one_line, steps};

pub(super) fn check(mission: &Mission) -> Vec<Diagnostic> {
    let shared = mission.valid_exprs().filter_map(|(_, expr)| shared_during(mission, expr));
    shared.chain(forgotten_units(mission)).collect()
}

/// `while !Wet & !Gate during [4, 8]` allows the wet floor at all other times.
fn shared_during(mission: &Mission, expr: &Expr) -> Option<Diagnostic> {
    let ExprKind::During { operands: [_, condition], .. } = expr.kind else { return None };
    let condition = &mission.exprs[condition];
    if condition.operator() != Some(Operator::And) || condition.is_parenthesised() {
        return None;
    }
    // In `x > 1 & x < 5` the two are one rule.
    let signal = |id: ExprId| match &mission.exprs[id].kind {
        ExprKind::Comparison { comparison, .. } => Some(comparison.signal()),
        _ => None,
    };
    let are_apart = |pair: &&[ExprId]| signal(pair[0]).is_none_or(|it| signal(pair[1]) != Some(it));
    let pair = condition.operands().windows(2).rfind(are_apart)?;
    let [before, last] = [pair[0], pair[1]].map(|id| mission.exprs[id].outer_range);
    let (range, text) = (condition.range, mission.text());
    let others = on_one_line(&text[TextRange::new(range.start(), before.end())]);
    let message = format!(
        "`during` applies to both sides of this `&`, so `{others}` is demanded only at those times; if you mean that, add parentheses"
    );
    let chain = mission.syntax().tree().syntax().covering_element(range).into_node()?;
    let and = Chain::cast(chain)?.operator_ranges().find(|it| it.start() >= before.end())?;
    let space = |is_needed| if is_needed { " " } else { "" };
    let [left, right] = [before.end() == and.start(), and.end() == last.start()].map(space);
    let own_clause = TextEdit::replace(and, format!("{left}while{right}"));
    let fix = Fix::suggestion(format!("Demand `{others}` all the time"), [own_clause]);
    Some(Diagnostic::new(Code::LikelyMisread, range, message).with_fix(fix))
}

/// Bare numbers in a mission whose times mostly have a unit, where that unit would give other
/// steps. A hold is often counted in steps on purpose, and so is the next step.
fn forgotten_units(mission: &Mission) -> Vec<Diagnostic> {
    let Some(step) = mission.step() else { return Vec::new() };
    let times = mission.valid_exprs().flat_map(|(_, expr)| match expr.kind {
        ExprKind::Window { opens, deadline, .. } => vec![opens, deadline],
        ExprKind::During { from, to, .. } => vec![from, to],
        ExprKind::Within { deadline, .. } => vec![deadline],
        _ => Vec::new(),
    });
    let (timed, bare): (Vec<_>, Vec<_>) =
        times.filter(|it| it.value > 1).partition(|it| it.time.is_some());
    let written: Vec<_> = timed.iter().filter_map(|it| Some(it.time?.to_string())).collect();
    let uses = |unit: &&str| written.iter().filter(|it| it.ends_with(&format!(" {unit}"))).count();
    let Some(unit) = Time::units()
        .min_by_key(|unit| Reverse(uses(unit)))
        .filter(|_| timed.len() >= bare.len().max(2))
    else {
        return Vec::new();
    };
    // With `step 1 s`, a bare 45 among minutes is more likely the 45 s that it is than 45 min.
    let is_unit = Time::units().any(|it| format!("1 {it}").parse::<Time>().ok() == Some(step));
    let warning = |&StepCount { value, range, .. }: &StepCount| {
        let (meant, read) = (format!("{value} {unit}"), step.times(value)?);
        let time = meant.parse::<Time>().ok()?;
        let differs = time < read || time > read && !is_unit;
        time.in_steps(step).filter(|&(_, is_whole)| is_whole && differs)?;
        let message = format!(
            "`{value}` has no unit, unlike the other times here, so it means {}, which is {read}; if you mean that, write it with a unit",
            steps(value)
        );
        let fix = Fix::suggestion(format!("Write `{meant}`"), [TextEdit::replace(range, meant)]);
        Some(Diagnostic::new(Code::LikelyMisread, range, message).with_fix(fix))
    };
    bare.iter().filter(|it| !it.is_named).filter_map(warning).collect()
}

#[cfg(test)]
mod tests {
    use super::{Mission, TextEdit};
    use crate::diagnostics::fixture::check;

    #[test]
    fn a_during_after_two_conditions() {
        insta::assert_snapshot!(check("spec a = [A]^[0, 9] while !Wet&!Gate during [4, 8]"), @"
        warning[likely-misread] «!Wet&!Gate»: `during` applies to both sides of this `&`, so `!Wet` is demanded only at those times; if you mean that, add parentheses
          suggestion «Demand `!Wet` all the time»: spec a = [A]^[0, 9] while !Wet while !Gate during [4, 8]
        ");
        let text = "[A]^[0, 9] while !Wet // a & b\n  & x > 1 & x < 5 during [4, 8]";
        let fix = Mission::parse(text).misreadings(None).into_iter().find_map(|it| it.fix).unwrap();
        assert_eq!(TextEdit::apply(&fix.edits, text), text.replace("  &", "  while"));
        assert!(!check("[A]^[0, 9] while x > 1 & x < 5 during [4, 8]").contains("misread"));
        for condition in ["(!Wet & !Gate)", "!Wet while !Gate", "!(Wet & Gate)", "Dry | Lit"] {
            assert_eq!(check(&format!("[A]^[0, 9] while {condition} during [4, 8]")), "");
        }
    }

    #[test]
    fn a_bare_number_among_times() {
        let job = |step: &str, tail: &str| {
            check(&format!("step {step}\nspec s = [H^2 A]^[0, 20 s] * [B]^[0, 1 min] {tail}"))
        };
        insta::assert_snapshot!(job("2 s", "* [C]^[0, 8 s] within 40"), @"
        warning[likely-misread] «40»: `40` has no unit, unlike the other times here, so it means 40 steps, which is 1 min 20 s; if you mean that, write it with a unit
          suggestion «Write `40 s`»: spec s = [H^2 A]^[0, 20 s] * [B]^[0, 1 min] * [C]^[0, 8 s] within 40 s
        ");
        for (step, tail) in [
            ("1 s", "* [C]^[0, 8 s] within 40"),
            ("1 s", "* [C]^[0, 2 min] * [D]^[0, 45]"),
            ("2 s", "* [C]^[3, 8 s]"),
            ("2 s", "* [C]^[0, 8 s] within N\nlet N = 40"),
            ("2 s", "* [C]^[2, 8] * [D]^[0, 8]"),
        ] {
            assert_eq!(job(step, tail), "", "{tail}");
        }
    }
}
