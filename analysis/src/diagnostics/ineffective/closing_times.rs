//! `job & [!Corridor]^[Close, Open]`: a closing time that one step outside satisfies.

use std::cell::LazyCell;

use twtl_syntax::TextRange;
use twtl_syntax::word::Word;

use super::{on_one_line, quoted};
use crate::diagnostics::rewrite::{FormulaText, as_clause};
use crate::finding::{Code, Diagnostic, Fix};
use crate::formula::{Formula, Node, NodeId, Operator};
use crate::mission::{Expr, ExprId, ExprKind, Mission};
use crate::spec::{Spec, WindowReport};
use crate::wording::{counted, name};
use crate::words::Steps;

/// A window around a negation, or around a hold of one, beside other tasks.
pub(super) struct Candidate {
    conjunction: NodeId,
    position: usize,
    /// Its place in [`Formula::windows`].
    window: usize,
    held_steps: u64,
    condition: NodeId,
}

pub(super) fn candidates(formula: &Formula) -> impl Iterator<Item = Candidate> {
    let joins_tasks = |&id: &NodeId| {
        let mut tasks = formula.operands(id).iter().filter(|&&it| !formula.facts(it).boolean);
        matches!(formula.node(id), Node::Chain(Operator::And, _)) && tasks.nth(1).is_some()
    };
    (0..formula.size()).filter(joins_tasks).flat_map(move |conjunction| {
        formula.operands(conjunction).iter().enumerate().filter_map(move |(position, &id)| {
            let &Node::Window(window) = formula.node(id) else { return None };
            let (steps, condition) = formula.as_hold(formula.windows()[window].body)?;
            let held_steps = steps + 1;
            is_negation(formula, condition).then_some(Candidate {
                conjunction,
                position,
                window,
                held_steps,
                condition,
            })
        })
    })
}

fn is_negation(formula: &Formula, id: NodeId) -> bool {
    match formula.node(id) {
        Node::Not(_) => true,
        Node::Chain(Operator::And, operands) => operands.iter().all(|&it| is_negation(formula, it)),
        _ => false,
    }
}

/// A plan or a recorded run that finishes the spec.
pub(super) struct FinishedRun<'a> {
    /// Such as "the best plan".
    pub(super) subject: &'static str,
    pub(super) word: &'a Word,
    pub(super) windows: &'a [WindowReport],
    pub(super) end: u64,
}

/// The candidates whose place the run enters and is in while their window is open. A robot that
/// is there from the start was more likely told to leave.
pub(super) fn entered<'a>(
    mission: &'a Mission,
    spec: &'a Spec,
    run: FinishedRun<'a>,
) -> impl Iterator<Item = Diagnostic> + 'a {
    let formula = spec.formula();
    let steps = LazyCell::new(move || Steps::of(run.word, formula).ok());
    candidates(formula).filter_map(move |candidate| {
        let window = run.windows.get(candidate.window)?;
        let (start, Steps { letters, alphabet }) = (window.start?, steps.as_ref()?);
        let truths = alphabet.truths(formula, candidate.condition);
        let is_outside = |step: u64| truths[letters[step as usize].index() as usize];
        let (opens, due) = (start + window.opens, start + window.deadline);
        let since_outside = (start..=due.min(run.end)).skip_while(|&step| !is_outside(step));
        let breach = since_outside.filter(|&step| step >= opens).find(|&step| !is_outside(step))?;

        let range = spec.place_of(formula.windows()[candidate.window].node).in_spec;
        let offer = mission.expr_at(spec.range_of(candidate.conjunction))
            .and_then(|chain| Some((clause(mission, chain.operands()[candidate.position])?, chain)));
        let (clause, chain) = offer?;
        let message = format!(
            "{} asks for only {} with `{}`, and {} for `{}` breaks that condition at {}; to keep it for all of {}, write `{}`",
            quoted(mission, window.range),
            counted(candidate.held_steps, "step"),
            formula.label(candidate.condition),
            run.subject,
            name(spec.name()),
            spec.clock().step(breach),
            spec.clock().between(opens, due),
            on_one_line(&clause),
        );
        let fix = as_during(mission, chain, candidate.position);
        Some(Diagnostic::new(Code::IneffectiveConstraint, range, message).with_fix(fix))
    })
}

/// `while !p during [a, b]`, if `id` is `[!p]^[a, b]`, `[H^d !p]^[a, b]` or `![p]^[a, b]`.
fn clause(mission: &Mission, id: ExprId) -> Option<String> {
    let negated = if let ExprKind::Not(it) = mission.resolved(id).kind { Some(it) } else { None };
    let ExprKind::Window { body, opens, deadline } = mission.resolved(negated.unwrap_or(id)).kind
    else {
        return None;
    };
    let condition = match mission.resolved(body).kind {
        ExprKind::Hold { steps, condition } if negated.is_none() || steps.is_always_zero() => {
            condition
        }
        _ => body,
    };
    let (kept, written) = (mission.resolved(condition), FormulaText::written(mission, condition));
    let is_not = |expr: &Expr| matches!(expr.kind, ExprKind::Not(_));
    let is_ban = is_not(kept)
        || kept.operator() == Some(Operator::And)
            && kept.operands().iter().all(|&it| is_not(mission.resolved(it)));
    let condition = match negated {
        _ if kept.summary.temporal => return None,
        Some(_) if matches!(kept.kind, ExprKind::Comparison { .. }) => {
            format!("!({})", written.text)
        }
        Some(_) => format!("!{}", written.beside(None)),
        None if is_ban => written.beside(None),
        None => return None,
    };
    let [from, to] = [opens, deadline].map(|steps| &mission.text()[steps.range]);
    Some(format!("while {condition} during [{from}, {to}]"))
}

/// Moves the operand at `position` of `chain` into a `during` clause, if it reads as a closing time.
pub(in crate::diagnostics) fn as_during(
    mission: &Mission,
    chain: &Expr,
    position: usize,
) -> Option<Fix> {
    let is_task =
        |(other, &id): (usize, &ExprId)| other != position && mission.exprs[id].summary.temporal;
    if chain.operator() != Some(Operator::And)
        || chain.context.negated
        || !chain.operands().iter().enumerate().any(is_task)
    {
        return None;
    }
    let clause = clause(mission, chain.operands()[position])?;
    let edits = as_clause(mission, chain, position, &clause)?;
    Some(Fix::suggestion(format!("Write `{}`", on_one_line(&clause)), edits))
}

impl Mission {
    /// Rewrites the closing time at `selection`, such as `& ![Door]^[4, 8]`, with `during`. The
    /// mission then ends with its tasks, and no longer waits for the door to open.
    pub fn rewrite_closing_time(&self, selection: TextRange) -> Option<Fix> {
        let mut around =
            self.valid_exprs().filter(|(_, expr)| expr.outer_range.contains_range(selection));
        around.find_map(|(id, expr)| {
            let chain = &self.exprs[expr.parent?];
            as_during(self, chain, chain.position_of(id))
        })
    }
}

#[cfg(test)]
mod tests {
    use twtl_syntax::TextRange;
    use twtl_syntax::mission::TextEdit;

    use crate::Mission;
    use crate::diagnostics::fixture::check;

    #[test]
    fn a_plan_that_enters_while_the_window_is_open() {
        let found = check(
            "model \"m.ts\"\nstep 1 s\nlet Open = 8 s\nlet closed = [H^1 !A]^[0, 4]\n\
             spec a = [B]^[0, 20] & [!A]^[1 s, Open]\nspec b = closed & [B]^[0, 20]",
        );
        for expected in [
            "«[!A]^[1 s, Open]»: `[!A]^[1 s, Open]` asks for only 1 step with `!A`",
            "breaks that condition at step 2 (2 s)",
            ": spec a = [B]^[0, 20] while !A during [1 s, Open]\n",
            "«closed»: `[H^1 !A]^[0, 4]` asks for only 2 steps",
            ": spec b = [B]^[0, 20] while !A during [0, 4]\n",
        ] {
            assert!(found.contains(expected), "{found}");
        }
    }

    #[test]
    fn waiting_leaving_and_keeping_out_stay_quiet() {
        for formula in [
            "[!Home]^[0, 5] * [B]^[0, 9]",
            "[!Home]^[0, 5] & [B]^[0, 9]",
            "[A]^[0, 9] & [!B]^[2, 8]",
            "[B]^[0, 9] & [!A]^[3, 8]",
        ] {
            let found = check(&format!("model \"m.ts\"\nspec s = {formula}"));
            assert!(found.starts_with("s -> plan"), "{formula}: {found}");
        }
    }

    #[test]
    fn the_spellings_that_wait_for_the_opening_are_offered_during() {
        let rewritten = |text: &str| {
            let at = TextRange::empty((text.find('W').unwrap() as u32).into());
            Some(TextEdit::apply(&Mission::parse(text).rewrite_closing_time(at)?.edits, text))
        };
        let task = "[G]^[0, 9]";
        for (closing_time, condition) in [
            ("![W]^[2, 8]", "!W"),
            ("![W | V]^[2, 8]", "!(W | V)"),
            ("![W > 1]^[2, 8]", "!(W > 1)"),
            ("[H^6 !W]^[2, 8]", "!W"),
        ] {
            let expected = format!("{task} while {condition} during [2, 8]");
            assert_eq!(rewritten(&format!("{task} & {closing_time}")).unwrap(), expected);
            assert_eq!(
                rewritten(&format!("{closing_time} & {task} | B")).unwrap(),
                format!("({expected}) | B")
            );
        }
        for other in ["& [W]^[2, 8]", "& ![H^2 W]^[2, 8]", "* ![W]^[2, 8]"] {
            assert_eq!(rewritten(&format!("{task} {other}")), None, "{other}");
        }
    }
}
