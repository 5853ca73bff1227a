//! `shadowed-branch` and `ambiguous-concat`: the alternatives of a `|` against each other.

use twtl_syntax::mission::TextEdit;
use twtl_syntax::word::Word;

use super::rewrite::with_its_operator;
use super::{Checker, Code, Diagnostic, Fix, undecided};
use crate::automata::{Deadlines, Term, Terms};
use crate::budget::{Budget, Decided, unless_cancelled};
use crate::cache::Weigh;
use crate::formula::{Formula, Operator};
use crate::mission::{Expr, ExprId};
use crate::wording::short_word;

/// The positions of the alternatives that can finish, but never first or level.
struct Shadowed(Vec<usize>);

/// A word on which two alternatives finish: the position and the step of each, the earlier first.
struct Ambiguity(Option<(Word, [(usize, u64); 2])>);

impl Weigh for Shadowed {
    fn bytes(&self) -> usize {
        size_of_val(&self.0[..])
    }
}

impl Weigh for Ambiguity {
    fn bytes(&self) -> usize {
        self.0.as_ref().map_or(0, |(word, _)| word.bytes())
    }
}

impl Checker<'_> {
    pub(super) fn check_alternatives(&mut self) -> Decided<()> {
        for (id, expr) in self.mission.valid_exprs() {
            let bounds = expr.summary.bounds;
            // Alternatives that can only finish on one and the same step have no order.
            let ordered = expr.operator() == Some(Operator::Or) && bounds.done < bounds.bound;
            if ordered && let Err(cause) = unless_cancelled(self.check_choice(id, expr))? {
                self.add(undecided(
                    expr.range,
                    "which of these alternatives finishes first decides when the next task starts",
                    cause,
                ));
            }
        }
        Ok(())
    }

    fn check_choice(&mut self, id: ExprId, choice: &Expr) -> Decided<()> {
        let spec = self.mission.expand("", id);
        let formula = spec.formula();
        let shadowed =
            self.cache.get(formula, None, self.budget, || shadowed(formula, self.budget))?;
        shadowed.0.iter().for_each(|&position| self.add(self.shadowed_branch(choice, position)));
        if !choice.context.starts_next {
            return Ok(());
        }
        if let Some((word, [first, second])) =
            &self.cache.get(formula, None, self.budget, || ambiguity(formula, self.budget))?.0
        {
            let label = |position| formula.label(formula.operands(formula.root())[position]);
            let message = format!(
                "on `{}`, `{}` finishes at step {} and `{}` at step {}; what follows the `*` starts after the first",
                short_word(word),
                label(first.0),
                first.1,
                label(second.0),
                second.1
            );
            self.add(Diagnostic::new(Code::AmbiguousConcat, choice.range, message));
        }
        Ok(())
    }

    fn shadowed_branch(&self, choice: &Expr, position: usize) -> Diagnostic {
        let alternative = self.mission.exprs[choice.operands()[position]].outer_range;
        let with_operator = with_its_operator(self.mission, choice, position);
        // It may still count with relaxed deadlines or other numbers, or by failing last under a `!`.
        let keeps_meaning = !(choice.summary.has_window
            || choice.summary.has_named_number
            || choice.context.negated);
        let edits = [TextEdit::replace(with_operator, "")];
        let remove = Fix { keeps_meaning, ..Fix::suggestion("Remove this alternative", edits) };
        let message = "this alternative never counts: on every word that finishes it, another one finishes earlier";
        Diagnostic::new(Code::ShadowedBranch, alternative, message)
            .with_fix((!self.mission.has_comment(with_operator)).then_some(remove))
    }
}

fn compile(formula: &Formula, budget: &Budget) -> Decided<(Terms, Vec<Term>)> {
    let mut terms = Terms::new(formula, budget.meter());
    let operands = formula.operands(formula.root()).iter();
    let alternatives = operands
        .map(|&operand| terms.compile(formula, operand, Deadlines::WRITTEN))
        .collect::<Decided<_>>()?;
    Ok((terms, alternatives))
}

fn shadowed(formula: &Formula, budget: &Budget) -> Decided<Shadowed> {
    let (mut terms, alternatives) = compile(formula, budget)?;
    let any = terms.any(&alternatives);
    let earliest = formula.facts(formula.root()).bounds.done;
    let mut positions = Vec::new();
    for (position, &alternative) in alternatives.iter().enumerate() {
        let counts = terms.no_later_than(alternative, any);
        let may_be_beaten = terms.soonest_finish(alternative)?.is_some_and(|step| step > earliest);
        if may_be_beaten && !terms.can_finish(counts)? {
            positions.push(position);
        }
    }
    Ok(Shadowed(positions))
}

fn ambiguity(formula: &Formula, budget: &Budget) -> Decided<Ambiguity> {
    let (mut terms, alternatives) = compile(formula, budget)?;
    for (first, &early) in alternatives.iter().enumerate() {
        for (second, &late) in
            alternatives.iter().enumerate().filter(|&(second, _)| second != first)
        {
            terms.meter.tick()?;
            let overtaking = terms.strictly_before(early, late);
            let both = terms.all(&[overtaking, late]);
            if let Some(letters) = terms.shortest_word(both)? {
                let finishes = [
                    (first, terms.read_word(early, &letters)?.1 - 1),
                    (second, terms.read_word(late, &letters)?.1 - 1),
                ];
                return Ok(Ambiguity(Some((terms.alphabet.spell(formula, &letters), finishes))));
            }
        }
    }
    Ok(Ambiguity(None))
}

#[cfg(test)]
mod tests {
    use crate::diagnostics::fixture::check;

    #[test]
    fn an_ambiguous_start_shows_its_word() {
        insta::assert_snapshot!(check("let meet = [H^1 B]^[0, 3] | [H^1 C]^[1, 4]\nspec s = meet * D"), @"info[ambiguous-concat] «[H^1 B]^[0, 3] | [H^1 C]^[1, 4]»: on `{B, C}^3`, `[H^1 B]^[0, 3]` finishes at step 1 and `[H^1 C]^[1, 4]` at step 2; what follows the `*` starts after the first");
    }

    #[test]
    fn level_exclusive_or_final_alternatives_are_not_ambiguous() {
        assert_eq!(
            check(
                "spec a = (H^1 A | H^1 B) * C\nspec b = (H^1 A | H^2 !A) * C\nspec c = C * (H^1 A | H^2 B)"
            ),
            ""
        );
    }

    #[test]
    fn a_shadowed_alternative_is_removed_only_where_nothing_changes() {
        insta::assert_snapshot!(check("spec a = H^2 A | H^1 A\nspec b = [H^1 A]^[0, 5] | [H^2 A]^[0, 4]"), @"
        warning[shadowed-branch] «H^2 A»: this alternative never counts: on every word that finishes it, another one finishes earlier
          fix «Remove this alternative»: spec a = H^1 A
        warning[shadowed-branch] «[H^2 A]^[0, 4]»: this alternative never counts: on every word that finishes it, another one finishes earlier
          suggestion «Remove this alternative»: spec b = [H^1 A]^[0, 5]
        ");
    }

    #[test]
    fn many_alternatives_with_distant_deadlines_need_no_search() {
        let windows: Vec<_> =
            (0..40).map(|index| format!("[H^{index} p{index}]^[0, 1000000]")).collect();
        assert_eq!(check(&windows.join(" | ")), "");
    }
}
