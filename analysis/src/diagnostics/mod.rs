//! Everything that can be wrong with a mission. Each rule lives with its fix and its tests.

mod alternatives;
mod answer_warnings;
mod dfw;
mod examples;
mod expiring_holds;
mod files;
#[cfg(test)]
pub(crate) mod fixture;
mod ineffective;
mod misread;
mod misread_times;
mod model_checks;
mod negation;
mod no_plan;
mod precedence;
mod probability;
mod propositions;
mod rewrite;
mod satisfiability;
mod signals;
mod unused;
mod windows;

use rustc_hash::FxHashMap;
use twtl_syntax::TextRange;
use twtl_syntax::mission::DefinitionKind;

use crate::budget::{Budget, Decided, Undecided, unless_cancelled};
use crate::cache::Cache;
use crate::finding::{Code, Diagnostic, Fix, Note, Origin, Severity};
use crate::ide::InlayHint;
use crate::mission::{Definition, Mission};
use crate::model::{Model, System};
use crate::spec::Spec;
pub use files::{Inputs, TraceFile, Unreadable};
pub use probability::Probabilities;

/// All that [`Mission::check`] found.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Report {
    /// In order of file and place. The quick ones are among them.
    pub diagnostics: Vec<Diagnostic>,
    /// For each spec and assert that could be put to the model.
    pub results: Vec<SpecResult>,
    /// How likely each is, such as "51.2%, too low", where that was worked out.
    pub probabilities: Vec<SpecResult>,
    /// [`Probabilities::Quick`] has left some out, and so has not checked their requirements.
    pub lacks_probabilities: bool,
    /// The slack or lateness of each example.
    pub example_hints: Vec<InlayHint>,
    /// The place of each example that was judged, and whether it passes.
    pub example_verdicts: Vec<(twtl_syntax::TextRange, bool)>,
}

/// How a spec or assert fares on the model, in a few words.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SpecResult {
    /// The spec's name.
    pub spec: String,
    /// Such as "plan: 2 steps of slack".
    pub summary: String,
}

/// One run of the checks that need automata or other files.
struct Checker<'a> {
    mission: &'a Mission,
    cache: &'a Cache,
    budget: &'a Budget,
    probabilities: Probabilities,
    system: Option<System>,
    report: Report,
}

impl Mission {
    /// The diagnostics that need neither automata nor other files, in time linear in the text.
    pub fn quick_diagnostics(&self) -> Vec<Diagnostic> {
        let mut found = self.quick_findings();
        // A model can settle a doubt, so it is heard first.
        if self.model().is_none() {
            found.extend(misread::check(self, None));
        }
        self.presented(found)
    }

    /// The signs that the formulas do not say what their author meant: `likely-misread`,
    /// `ineffective-constraint`, and propositions that `props` does not declare. An answer about the
    /// mission should come with them.
    pub fn misreadings(&self, model: Option<&Model>) -> Vec<Diagnostic> {
        let undeclared = propositions::check_declared(self);
        self.presented([misread::check(self, model), ineffective::check(self), undeclared].concat())
    }

    /// Every diagnostic. The only error is [`Undecided::Cancelled`]; an analysis that runs out of
    /// budget is a diagnostic itself.
    pub fn check(
        &self,
        inputs: &Inputs,
        cache: &Cache,
        budget: &Budget,
    ) -> Result<Report, Undecided> {
        self.check_with(inputs, Probabilities::Required, cache, budget)
    }

    /// The same, with a choice of the probabilities to work out.
    pub fn check_with(
        &self,
        inputs: &Inputs,
        probabilities: Probabilities,
        cache: &Cache,
        budget: &Budget,
    ) -> Result<Report, Undecided> {
        let report = Report { diagnostics: self.quick_findings(), ..Report::default() };
        let mut checker =
            Checker { mission: self, cache, budget, probabilities, system: None, report };
        checker.check_model(inputs);
        let model = inputs.model.as_ref().and_then(|model| model.as_deref().ok());
        checker.report.diagnostics.extend(misread::check(self, model));
        if let Some(system) = &checker.system {
            checker.report.diagnostics.extend(ineffective::joint_bans(
                self,
                system.model(),
                &|_| false,
            ));
        }
        checker.check_traces(inputs);
        checker.check_alternatives()?;
        let mut examples: FxHashMap<_, Vec<_>> = FxHashMap::default();
        self.examples()
            .iter()
            .for_each(|example| examples.entry(example.spec.as_str()).or_default().push(example));
        for definition in &self.definitions {
            let examples = examples.remove(definition.name.as_str()).unwrap_or_default();
            if (definition.kind != DefinitionKind::Let || !examples.is_empty())
                && let Some(spec) = self.spec(definition)
            {
                let possible = definition.kind == DefinitionKind::Let
                    || checker.check_spec(definition, &spec)?;
                checker.check_values(&spec, &examples);
                // That no example is accepted is no news if nothing can be.
                for example in examples.into_iter().filter(|example| possible || !example.positive)
                {
                    checker.check_example(&spec, example)?;
                }
            }
        }
        let mut report = checker.report;
        report.diagnostics = self.presented(report.diagnostics);
        report.example_hints.sort_by_key(|hint| hint.offset);
        Ok(report)
    }

    fn quick_findings(&self) -> Vec<Diagnostic> {
        let mut found = self.errors().to_vec();
        found.extend(unused::check(self));
        found.extend(probability::without_model(self));
        found.extend(ineffective::check(self));
        found.extend(propositions::check_declared(self));
        for (id, expr) in self.valid_exprs() {
            found.extend(windows::check(self, expr));
            found.extend(dfw::check(self, id));
            found.extend(precedence::check(self, expr));
            negation::check(self, id, &mut found);
        }
        found
    }

    /// Without those that are allowed, and in order.
    fn presented(&self, mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
        diagnostics.retain(|diagnostic| {
            let start = diagnostic.range.start();
            let ended = self.allowed.partition_point(|allowed| allowed.item.end() < start);
            let mut around =
                self.allowed[ended..].iter().take_while(|allowed| allowed.item.start() <= start);
            diagnostic.severity == Severity::Error
                || diagnostic.origin != Origin::Mission
                || !around.any(|allowed| allowed.code == diagnostic.code.as_str())
        });
        diagnostics.sort_by_key(|diagnostic| {
            (diagnostic.origin, diagnostic.range.start(), diagnostic.severity)
        });
        diagnostics.dedup();
        diagnostics
    }
}

impl Checker<'_> {
    fn add(&mut self, diagnostic: Diagnostic) {
        self.report.diagnostics.push(diagnostic);
    }

    /// Says whether some word may satisfy the spec. Each cause is reported once, so a spec that
    /// cannot be satisfied is not put to the model.
    fn check_spec(&mut self, definition: &Definition, spec: &Spec) -> Decided<bool> {
        if definition
            .root
            .is_some_and(|root| self.mission.exprs[root].summary.has_impossible_window)
        {
            return Ok(false);
        }
        let satisfiable = unless_cancelled(self.check_satisfiability(definition, spec))?;
        if satisfiable == Ok(false) {
            return Ok(false);
        }
        let on_model = unless_cancelled(self.check_on_model(definition, &spec.on_runs()))?;
        let is_assert = definition.kind == DefinitionKind::Assert;
        let (question, cause, unproven) = match (on_model, satisfiable) {
            (Err(cause), _) if is_assert => ("every run satisfies", cause, true),
            (Err(cause), _) => ("some run satisfies", cause, false),
            (Ok(answered), Err(cause)) => {
                ("it is possible both to satisfy and to violate", cause, is_assert && !answered)
            }
            (Ok(_), Ok(_)) => return Ok(true),
        };
        let undecided = undecided(
            definition.name_range,
            &format!("{question} `{}`", crate::wording::name(spec.name())),
            cause,
        );
        self.add(if unproven { undecided.as_error() } else { undecided });
        Ok(true)
    }
}

fn undecided(range: TextRange, question: &str, cause: Undecided) -> Diagnostic {
    let code = if cause == Undecided::OutOfBudget { Code::Undecided } else { Code::LimitExceeded };
    Diagnostic::new(code, range, format!("could not decide whether {question}: {cause}"))
}

#[cfg(test)]
mod tests {
    use super::fixture::{check, check_within};

    #[test]
    fn allow_silences_one_code_in_one_item_but_never_an_error() {
        insta::assert_snapshot!(check(
            "// twtl: allow(not-dfw, infeasible-window)\nspec a = [A | B]^[0, 1] * [H^3 A]^[0, 2]\nspec b = [A | C]^[0, 1]"
        ), @"
        error[infeasible-window] «[H^3 A]^[0, 2]»: this task needs 4 steps, but the window [0, 2] has 3
          suggestion «Widen to [0, 3]»: spec a = [A | B]^[0, 1] * [H^3 A]^[0, 3]
        warning[not-dfw] «A | C»: this `|` stands inside a window, so the formula is not in disjunction-free within (DFW) form; the answers here are exact, but PyTWTL cannot relax it
          fix «Give each alternative its own window»: spec b = [A]^[0, 1] | [C]^[0, 1]
        ");
    }

    #[test]
    fn names_must_be_unique_known_and_not_circular() {
        insta::assert_snapshot!(check(
            "let a = b * A\nlet b = a\nlet c = c\nspec walk = a & c\nspec walk = B\naccept wlak: {A}\nmodel \"m.ts\"\nmodel \"n.ts\""
        ), @r#"
        error[recursive-definition] «b»: `a` is defined in terms of itself, through `b`
          note «a»: and used here
        error[recursive-definition] «c»: `c` is defined in terms of itself; for a proposition of that name, write it in quotes
        error[duplicate-name] «walk»: `walk` is already defined
          note «walk»: first defined here
        error[no-plan] «B»: no run of the model satisfies `walk`, even without its deadlines: `B` needs a window: without one it must hold from its very first step, and the robot cannot be there yet
          suggestion «Put it in the window [0, 5]»: spec walk = [B]^[0, 5]
        error[unknown-name] «wlak»: this file has no spec named `wlak`; did you mean `walk`?
          suggestion «Change to `walk`»: accept walk: {A}
        error[duplicate-name] «model "n.ts"»: a mission has one model, and line 7 names it
        walk -> no plan
        "#);
    }

    #[test]
    fn a_broken_item_leaves_the_others_analysed() {
        insta::assert_snapshot!(check("let part = A\nspec a = [part]^[0, 3\nspec b = [H^5 A]^[0, 3]\nspec c = a * B"), @"
        error[syntax-error] «3»: expected `]`, found the next item
          suggestion «Insert `]`»: spec a = [part]^[0, 3]
        error[infeasible-window] «[H^5 A]^[0, 3]»: this task needs 6 steps, but the window [0, 3] has 4
          suggestion «Widen to [0, 5]»: spec b = [H^5 A]^[0, 5]
        ");
    }

    #[test]
    fn a_hold_takes_only_boolean_definitions() {
        insta::assert_snapshot!(check("let near = A | B\nlet stay = H^1 A\nspec a = [H^2 near]^[0, 4]\nspec b = H^2 stay"), @"error[syntax-error] «stay»: a hold takes a Boolean condition, but this names a formula with a hold, a deadline, `*` or `while`");
    }

    #[test]
    fn so_does_while_and_it_is_no_condition_itself() {
        insta::assert_snapshot!(check("let safe = A while B\nspec a = C while safe\nspec b = H^1 safe"), @"
        error[syntax-error] «safe»: `while` takes a Boolean condition, but this names a formula with a hold, a deadline, `*` or `while`
        error[syntax-error] «safe»: a hold takes a Boolean condition, but this names a formula with a hold, a deadline, `*` or `while`
        ");
    }

    #[test]
    fn while_adds_no_findings_of_its_own() {
        let text =
            "let dry = !Wet\nspec s = [A * B while C | D]^[0, 5] * E while dry & !(F | G) while H";
        assert_eq!(check(text), "");
    }

    #[test]
    fn definitions_that_grow_past_a_limit_are_reported_once() {
        let chain = |count: usize, body: &dyn Fn(usize) -> String| {
            let lets: String =
                (1..=count).map(|level| format!("let a{level} = {}\n", body(level - 1))).collect();
            check(&format!("let a0 = A\n{lets}spec s = a{count}"))
        };
        insta::assert_snapshot!(chain(60, &|last| format!("a{last} * a{last}")), @"error[limit-exceeded] «a19»: with its definitions written out, `a19` has 1048575 operators and names; the limit is 1000000");
        insta::assert_snapshot!(chain(5_000, &|last| format!("a{last}")), @"error[limit-exceeded] «a2000»: with its definitions written out, `a2000` nests 2001 deep; the limit is 2000");
    }

    #[test]
    fn giving_up_is_reported_and_fails_an_assert() {
        let text = "model \"m.ts\"\nspec s = [H^1 A]^[0, 9] * [H^1 B]^[0, 9]\nassert p = [H^1 A]^[0, 9] * [H^1 B]^[0, 9]";
        insta::assert_snapshot!(check_within(text, 12), @"
        warning[undecided] «s»: could not decide whether some run satisfies `s`: the search ran out of budget
        error[undecided] «p»: could not decide whether every run satisfies `p`: the search ran out of budget
        s -> undecided
        p -> undecided
        ");
    }
}
