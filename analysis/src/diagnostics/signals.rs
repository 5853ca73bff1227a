//! `unknown-proposition` for a signal that a model or an example does not give as it is read,
//! and `likely-misread` for one that has two spellings.

use rustc_hash::{FxHashMap, FxHashSet};
use twtl_syntax::TextRange;
use twtl_syntax::word::Value;

use super::propositions::add_below_model;
use super::{Checker, Code, Diagnostic, Fix};
use crate::formula::{Assumption, Scale};
use crate::mission::{Example, ExprId, ExprKind, Mission};
use crate::model::Model;
use crate::spec::{ObservedNames, Spec};
use crate::wording::name;

/// A fix takes a pass over the file, so only this many signals get one, from as many comparisons.
const MOST_FIXES: usize = 32;

/// Each name that is compared, and where.
pub(super) fn uses(mission: &Mission) -> impl Iterator<Item = (&str, TextRange)> {
    mission.exprs.iter().filter_map(|expr| match &expr.kind {
        ExprKind::Comparison { comparison, signal, .. } => Some((comparison.signal(), *signal)),
        _ => None,
    })
}

/// Signals that differ only in case from an earlier one. `v` and `V` may well be two quantities,
/// and so are names that an example gives values.
pub(super) fn other_cases(mission: &Mission) -> Vec<Diagnostic> {
    let is_given = |signal| mission.examples().iter().any(|it| it.word.signal(signal).is_some());
    let mut first = FxHashMap::default();
    let long = uses(mission).filter(|(signal, _)| signal.chars().count() > 1);
    let found = long.filter_map(|(signal, range)| {
        let (other, place) = *first.entry(signal.to_lowercase()).or_insert((signal, range));
        if other == signal || is_given(signal) {
            return None;
        }
        let (signal, other) = (name(signal), name(other));
        let message = format!(
            "`{signal}` is read as a signal of its own, though it differs only in case from `{other}`"
        );
        let fix = Fix::change_to(range, &other);
        let warning = Diagnostic::new(Code::LikelyMisread, range, message).with_fix(fix);
        Some(warning.with_note(place, "the other spelling"))
    });
    found.collect()
}

/// Adds an `assume` item, with the plainest value that keeps most comparisons of `signal` as the
/// formulas want them.
fn assume(mission: &Mission, signal: &str) -> Option<Fix> {
    let compared = mission.valid_exprs().filter_map(|(id, expr)| match &expr.kind {
        ExprKind::Comparison { comparison, .. } if comparison.signal() == signal => {
            Some((comparison, is_wanted(mission, id)))
        }
        _ => None,
    });
    let compared: Vec<_> = compared.take(MOST_FIXES).collect();
    let scale = Scale::of(compared.iter().map(|&(comparison, _)| comparison));
    let broken = |value: &Value| {
        compared.iter().filter(|(it, wanted)| it.holds(Some(*value)) != *wanted).count()
    };
    let value =
        (1..scale.rank_count()).filter_map(|rank| scale.example(rank)).min_by_key(broken)?;
    add_below_model(mission, &format!("assume {}", Assumption::new(signal, value)))
}

/// Whether an even number of negations stands above `id` in its definition.
fn is_wanted(mission: &Mission, id: ExprId) -> bool {
    let path = std::iter::successors(Some(id), |&id| mission.exprs[id].parent);
    let negated = path.filter(|&id| {
        let parent = mission.exprs[id].parent.map(|parent| &mission.exprs[parent]);
        parent.is_some_and(|it| it.negates(it.position_of(id)))
    });
    negated.count() % 2 == 0
}

impl Checker<'_> {
    pub(super) fn check_signals(&mut self, model: &Model) {
        let mission = self.mission;
        let (mut seen, mut fixes) = (None, FxHashMap::default());
        for (id, expr) in mission.valid_exprs() {
            let ExprKind::Comparison { comparison, signal, .. } = &expr.kind else { continue };
            if mission.assumptions.contains_key(comparison.signal()) {
                continue;
            }
            let seen = seen.get_or_insert_with(|| ObservedNames::of_model(model));
            let found = seen.mismatches(&mission.expand("", id)).into_iter();
            for mismatch in found.filter(|_| mission.declares(comparison.signal())) {
                let fix = mismatch.nearest.map(|it| Fix::change_to(*signal, &name(&it)));
                let assumed = || {
                    let worthwhile = mismatch.is_absent && fixes.len() < MOST_FIXES;
                    let fix = || assume(mission, comparison.signal());
                    fixes
                        .entry(comparison.signal())
                        .or_insert_with(|| worthwhile.then(fix)?)
                        .clone()
                };
                let fix = fix.or_else(assumed);
                self.add(
                    Diagnostic::new(Code::UnknownProposition, *signal, mismatch.message)
                        .with_fix(fix),
                );
            }
        }
    }

    /// One example may well leave a signal out, as long as another gives it.
    pub(super) fn check_values(&mut self, spec: &Spec, examples: &[&Example]) {
        let all: ObservedNames = examples.iter().map(|example| &example.word).collect();
        let mut unseen: FxHashSet<_> =
            all.mismatches(spec).into_iter().filter(|it| it.is_absent).map(|it| it.name).collect();
        for example in examples {
            for mismatch in ObservedNames::from_iter([&example.word]).mismatches(spec) {
                if !mismatch.is_absent || unseen.remove(&mismatch.name) {
                    self.add(Diagnostic::new(
                        Code::UnknownProposition,
                        example.range,
                        mismatch.message,
                    ));
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::diagnostics::fixture::check;

    #[test]
    fn examples_must_give_what_is_compared() {
        insta::assert_snapshot!(check(
            "spec s = speed > 1 | mode == \"park\" | Dock | depth < 3\n\
             reject s: {sped=2}\nreject s: {speed}\nreject s: {speed=\"fast\", mode=3}\n\
             reject s: {mode=\"Park\", Dock=1}\naccept s: {Dock}"
        ), @r#"
        warning[unknown-proposition] «{sped=2}»: `speed` has no value on any step, so every comparison of it is false; did you mean `sped`?
        warning[unknown-proposition] «{sped=2}»: `depth` has no value on any step, so every comparison of it is false
        warning[unknown-proposition] «{speed}»: `speed` is given as a proposition, without a value, so every comparison of it is false
        warning[unknown-proposition] «{speed="fast", mode=3}»: `speed` has only text, such as "fast", so `speed > 1` is never true
        warning[unknown-proposition] «{speed="fast", mode=3}»: `mode` has only numbers, so it never equals the text "park"
        warning[unknown-proposition] «{mode="Park", Dock=1}»: `mode` is never "park", but it is "Park"; text is compared exactly
        warning[unknown-proposition] «{mode="Park", Dock=1}»: `Dock` has values, so as a proposition it is never true; compare it, as in `Dock > 0`
        example → fails at step 0
        example → fails at step 0
        example → fails at step 0
        example → fails at step 0
        example → ends at step 0
        "#);
    }

    #[test]
    fn two_spellings_of_a_signal() {
        insta::assert_snapshot!(check("spec s = speed > 1 & Speed < 3 & v > 1 & V > 1"), @"
        warning[likely-misread] «Speed»: `Speed` is read as a signal of its own, though it differs only in case from `speed`
          note «speed»: the other spelling
          suggestion «Change to `speed`»: spec s = speed > 1 & speed < 3 & v > 1 & V > 1
        ");
    }

    #[test]
    fn so_must_the_model_and_props() {
        insta::assert_snapshot!(check("model \"m.ts\"\nspec s = !(Home > 1) & !(load > 1)"), @"
        warning[unknown-proposition] «Home»: `Home` is a label of the model, without a value, so every comparison of it is false
        warning[unknown-proposition] «load»: `load` has no value in any state of the model, so every comparison of it is false; an `assume` item can give it one for planning
          suggestion «Add `assume load = 1`»: assume load = 1
        s -> plan: ends at step 0
        ");
        insta::assert_snapshot!(check("props A, speed\nspec s = A & sped > 1 & speed < 2"), @"
        error[unknown-proposition] «sped»: `sped` is not declared in `props`; did you mean `speed`?
          suggestion «Change to `speed`»: spec s = A & speed > 1 & speed < 2
        ");
    }

    #[test]
    fn comparisons_of_one_signal_depend_on_each_other() {
        insta::assert_snapshot!(check(
            "spec a = [H^1 (x > 5 & x < 3)]^[0, 4]\nspec b = H^2 x >= 0.1 & [x < 1e-1]^[0, 2]\n\
             spec c = m == \"a\" & m == \"b\"\nspec d = x > 1 | x <= 1\nspec e = x > 1 => x > 0\n\
             spec f = !(x > 1 & H^1 y != 2)"
        ), @r#"
        error[unsatisfiable] «x > 5 & x < 3»: no word satisfies `a`: `x > 5` and `x < 3` contradict each other
        error[unsatisfiable] «H^2 x >= 0.1 & [x < 1e-1]^[0, 2]»: no word satisfies `b`: `H^2 x >= 0.1` and `[x < 0.1]^[0, 2]` contradict each other
        error[unsatisfiable] «m == "a" & m == "b"»: no word satisfies `c`: `m == "a"` and `m == "b"` contradict each other
        warning[always-true] «e»: every word that is long enough satisfies `e`, so it demands nothing
        warning[negated-compound] «!(x > 1 & H^1 y != 2)»: this `!` negates a compound formula: it counts as done on the step where it fails; PyTWTL negates only propositions
          suggestion «Push the negation inward (changes the relaxation: a deadline becomes relaxable)»: spec f = !(x > 1) | [!(y != 2)]^[0, 1]
        "#);
    }

    #[test]
    fn a_threshold_is_a_number_without_a_unit() {
        insta::assert_snapshot!(check(
            "step 1 s\nlet Low = -0.5\nlet T = 2 s\nspec a = x < y\nspec b = m == park\n\
             spec c = Low < x\nspec d = x > T\nspec e = x > low\nspec x = x > Low\naccept x: {x=-0.25}"
        ), @r#"
        error[unknown-name] «y»: no number is named `y`, and a signal cannot be compared with another; write digits, or define it with `let`
          suggestion «Add `let y = 10`»: let y = 10
        error[unknown-name] «park»: no number is named `park`, and a signal cannot be compared with another; write digits, or define it with `let`, or put text in quotes
          suggestion «Put it in quotes»: spec b = m == "park"
        error[invalid-number] «Low»: `Low` is a number, and a comparison starts with its signal; for a signal of that name, write it in quotes
          note «Low»: defined here
          suggestion «Turn it round»: spec c = x > Low
        error[invalid-number] «T»: `T` is 2 s, but a threshold has no unit; write the bare number, in the unit that the signal uses
        error[unknown-name] «low»: no number is named `low`; did you mean `Low`?
          suggestion «Change to `Low`»: spec e = x > Low
        example → ends at step 0 (0 s)
        "#);
    }
}
