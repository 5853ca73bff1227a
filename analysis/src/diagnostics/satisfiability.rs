//! `unsatisfiable` and `always-true`.

use super::{Checker, Code, Diagnostic};
use crate::automata::{Deadlines, Term, Terms};
use crate::budget::{Budget, Decided, unless_cancelled};
use crate::cache::Weigh;
use crate::formula::{Formula, Node, NodeId, Operator};
use crate::mission::Definition;
use crate::spec::Spec;
use crate::wording::{listed, name};

enum Satisfiability {
    Contingent,
    AlwaysTrue,
    /// One part that cannot finish, or several conjuncts that cannot all.
    Conflict(Vec<NodeId>),
}

impl Weigh for Satisfiability {
    fn bytes(&self) -> usize {
        if let Self::Conflict(parts) = self { size_of_val(&parts[..]) } else { 0 }
    }
}

impl Checker<'_> {
    /// Says whether some word satisfies the spec.
    pub(super) fn check_satisfiability(
        &mut self,
        definition: &Definition,
        spec: &Spec,
    ) -> Decided<bool> {
        let formula = spec.formula();
        let found = self.cache.get(formula, None, self.budget, || decide(formula, self.budget))?;
        match &*found {
            Satisfiability::Contingent => {}
            Satisfiability::AlwaysTrue => {
                let message = format!(
                    "every word that is long enough satisfies `{}`, so it demands nothing",
                    name(spec.name())
                );
                self.add(Diagnostic::new(Code::AlwaysTrue, definition.name_range, message));
            }
            Satisfiability::Conflict(parts) => self.add(conflict(spec, parts)),
        }
        Ok(!matches!(*found, Satisfiability::Conflict(_)))
    }
}

fn conflict(spec: &Spec, parts: &[NodeId]) -> Diagnostic {
    let formula = spec.formula();
    let labels = || parts.iter().map(|&part| format!("`{}`", spec.label(part)));
    let cause = match (parts, formula.node(parts[0])) {
        ([_, _], _) => {
            format!("{} contradict each other", labels().collect::<Vec<_>>().join(" and "))
        }
        ([_, _, ..], _) => format!("{} cannot all be met", listed(labels(), 4)),
        (_, Node::While([task, condition])) => format!(
            "`{}` cannot be done with `{}` true throughout",
            spec.label(*task),
            spec.label(*condition)
        ),
        (_, Node::During { operands: [task, condition], .. }) => {
            format!("`{}` cannot be done `{}`", spec.label(*task), spec.clause_of(*condition))
        }
        (_, Node::Window(_) | Node::Within(_)) => {
            format!("the task of {} cannot finish by its deadline", listed(labels(), 1))
        }
        _ => format!("{} can never be met", listed(labels(), 1)),
    };
    let places: Vec<_> = parts.iter().map(|&part| spec.place_of(part)).collect();
    let range = places.iter().fold(places[0].in_spec, |range, place| range.cover(place.in_spec));
    let diagnostic = Diagnostic::new(
        Code::Unsatisfiable,
        range,
        format!("no word satisfies `{}`: {cause}", name(spec.name())),
    );
    let elsewhere = places.iter().filter(|place| place.written != place.in_spec).take(4);
    elsewhere
        .fold(diagnostic, |diagnostic, place| diagnostic.with_note(place.written, "written here"))
}

fn decide(formula: &Formula, budget: &Budget) -> Decided<Satisfiability> {
    let mut terms = Terms::new(formula, budget.meter());
    let whole = terms.compile(formula, formula.root(), Deadlines::WRITTEN)?;
    if terms.can_finish(whole)? {
        let failure = terms.negation(whole);
        return Ok(if terms.can_finish(failure)? {
            Satisfiability::Contingent
        } else {
            Satisfiability::AlwaysTrue
        });
    }
    // The verdict stands even if narrowing it down runs out of budget.
    let mut blamed = vec![formula.root()];
    while let Ok(Some(smaller)) = unless_cancelled(narrow(formula, &mut terms, &blamed))? {
        blamed = smaller;
    }
    Ok(Satisfiability::Conflict(blamed))
}

/// Smaller parts that cannot be met either.
fn narrow(formula: &Formula, terms: &mut Terms, blamed: &[NodeId]) -> Decided<Option<Vec<NodeId>>> {
    let &[id] = blamed else { return Ok(None) };
    if matches!(formula.node(id), Node::Not(_) | Node::Chain(Operator::Or | Operator::Implies, _)) {
        return Ok(None);
    }
    // A task may be done before the condition of a `during` counts.
    let spared = usize::from(matches!(formula.node(id), Node::During { .. }));
    let mut parts: Vec<(NodeId, Term)> = Vec::new();
    for &operand in &formula.operands(id)[..formula.operands(id).len() - spared] {
        let term = terms.compile(formula, operand, Deadlines::WRITTEN)?;
        if !terms.can_finish(term)? {
            return Ok(Some(vec![operand]));
        }
        parts.push((operand, term));
    }
    if !matches!(formula.node(id), Node::Chain(Operator::And, _)) {
        return Ok(None);
    }
    for spared in (0..parts.len()).rev() {
        let others: Vec<_> = parts
            .iter()
            .enumerate()
            .filter(|&(index, _)| index != spared)
            .map(|(_, part)| part.1)
            .collect();
        terms.meter.spend(others.len())?;
        let others = terms.all(&others);
        if !terms.can_finish(others)? {
            parts.remove(spared);
        }
    }
    Ok(Some(parts.into_iter().map(|(operand, _)| operand).collect()))
}

#[cfg(test)]
mod tests {
    use crate::diagnostics::fixture::check;

    #[test]
    fn the_smallest_conflict_is_blamed() {
        insta::assert_snapshot!(check(
            "let away = H^1 !A\nspec a = B * (H^4 C & H^2 A & away) * D\nspec b = [H^1 (A & !A)]^[0, 3]\n\
            spec c = [H^2 A]^[0, 3] & [H^2 !A]^[0, 3]"
        ), @"
        error[unsatisfiable] «H^2 A & away»: no word satisfies `a`: `H^2 A` and `away` contradict each other
          note «H^1 !A»: written here
        error[unsatisfiable] «A & !A»: no word satisfies `b`: `A` and `!A` contradict each other
        error[unsatisfiable] «[H^2 A]^[0, 3] & [H^2 !A]^[0, 3]»: no word satisfies `c`: `[H^2 A]^[0, 3]` and `[H^2 !A]^[0, 3]` contradict each other
        ");
    }

    #[test]
    fn a_tautology_demands_nothing() {
        insta::assert_snapshot!(check("spec s = [A]^[0, 3] | H^3 !A"), @"warning[always-true] «s»: every word that is long enough satisfies `s`, so it demands nothing");
    }

    #[test]
    fn size_is_no_obstacle_where_the_parts_agree() {
        let windows: Vec<_> = (0..30).map(|index| format!("[H^2 p{index}]^[0, 1000000]")).collect();
        assert_eq!(check(&format!("H^1000000000 !O & {}", windows.join(" & "))), "");
        assert_eq!(check("H^1000000 !O & ([A]^[0, 1000000] * [!A]^[0, 1000000])"), "");
    }

    #[test]
    fn a_condition_can_rule_its_task_out() {
        insta::assert_snapshot!(check("spec a = B * ([A]^[0, 3] while !A)\nspec b = A while B & !B"), @"
        error[unsatisfiable] «[A]^[0, 3] while !A»: no word satisfies `a`: `[A]^[0, 3]` cannot be done with `!A` true throughout
        error[unsatisfiable] «B & !B»: no word satisfies `b`: `B` and `!B` contradict each other
        ");
    }
}
