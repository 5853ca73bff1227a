//! `example-failed`, near misses in examples, and the slack or lateness of each.

use twtl_syntax::mission::TextEdit;
use twtl_syntax::mission::tree::SyntaxKind;
use twtl_syntax::trace::{NearMiss, NearMisses, Request};

use super::{Checker, Code, Diagnostic, undecided};
use crate::budget::{Decided, unless_cancelled};
use crate::finding::Fix;
use crate::ide::{HintKind, InlayHint};
use crate::mission::{Example, Mission};
use crate::spec::{Evaluation, Spec};
use crate::wording::{Clock, name, steps};
use crate::words::Verdict;

impl Checker<'_> {
    pub(super) fn check_example(&mut self, spec: &Spec, example: &Example) -> Decided<()> {
        self.report.diagnostics.extend(self.mission.near_misses(spec, example));
        match unless_cancelled(spec.evaluate(&example.word, self.budget))? {
            Ok(evaluation) => {
                let failure = failure(example, &evaluation, spec.clock());
                self.report.example_verdicts.push((example.range, failure.is_none()));
                self.report.diagnostics.extend(failure);
                self.report.example_hints.push(hint(example, &evaluation, spec.clock()));
            }
            Err(cause) => self.add(undecided(
                example.range,
                &format!("this word satisfies `{}`", name(spec.name())),
                cause,
            )),
        }
        Ok(())
    }
}

impl Mission {
    /// `likely-misread` for each name in the examples of `spec` that is near one which it reads.
    pub fn misread_examples(&self, spec: &Spec) -> Vec<Diagnostic> {
        let examples = self.examples().iter().filter(|example| example.spec == spec.name());
        self.presented(examples.flat_map(|example| self.near_misses(spec, example)).collect())
    }

    fn near_misses(&self, spec: &Spec, example: &Example) -> Vec<Diagnostic> {
        let misses = |request| NearMisses::new(&request).observe(&example.word);
        // Gathering the names of the whole mission is worthwhile only if there is a doubt.
        if misses(Request::new(spec.propositions())).is_empty() {
            return Vec::new();
        }
        misses(self.trace_request(spec)).iter().map(|miss| self.near_miss(example, miss)).collect()
    }

    fn near_miss(&self, example: &Example, miss: &NearMiss) -> Diagnostic {
        let root = self.syntax().tree().syntax().clone();
        let first = root.token_at_offset(example.range.start()).right_biased();
        let tokens = std::iter::successors(first, |token| token.next_token())
            .take_while(|token| token.text_range().start() < example.range.end());
        let names = tokens.filter(|token| match token.kind() {
            SyntaxKind::Quoted => token.text().trim_matches(['"', '“', '”']) == miss.found,
            _ => token.text() == miss.found,
        });
        let wanted = name(&miss.wanted);
        let edits: Vec<_> = names.map(|it| TextEdit::replace(it.text_range(), &wanted)).collect();
        let range = edits.first().map_or(example.range, |edit| edit.range);
        let fix =
            (!edits.is_empty()).then(|| Fix::suggestion(format!("Change to `{wanted}`"), edits));
        Diagnostic::new(Code::LikelyMisread, range, miss.to_string()).with_fix(fix)
    }
}

fn failure(example: &Example, evaluation: &Evaluation, clock: Clock) -> Option<Diagnostic> {
    if (evaluation.verdict == Verdict::Satisfied) == example.positive {
        return None;
    }
    let spec = name(&example.spec);
    let message = match (&evaluation.violation, evaluation.end.filter(|_| !example.positive)) {
        (Some(violation), _) => {
            format!("`{spec}` should accept this word, but {}", violation.reason)
        }
        (None, Some(end)) => {
            format!("`{spec}` should reject this word, but it is satisfied at {}", clock.step(end))
        }
        (None, None) => format!(
            "`{spec}` should accept this word, but it is still unfinished after its {}",
            steps(evaluation.steps)
        ),
    };
    let failure = Diagnostic::new(Code::ExampleFailed, example.range, message);
    Some(evaluation.violation.iter().fold(failure, |failure, violation| {
        failure.with_note(violation.range, "the part that fails")
    }))
}

fn hint(example: &Example, evaluation: &Evaluation, clock: Clock) -> InlayHint {
    let label = match (evaluation.relaxation, evaluation.end, &evaluation.violation) {
        (Some(relaxation), ..) => clock.slack(relaxation),
        (None, Some(end), _) => format!("ends at {}", clock.step(end)),
        (None, None, Some(violation)) => format!("fails at {}", clock.step(violation.step)),
        (None, None, None) => "unfinished".to_owned(),
    };
    // Without the arrow, the number would run into a repeat count before it.
    InlayHint {
        offset: example.range.end(), kind: HintKind::Example, label: format!("→ {label}")
    }
}

#[cfg(test)]
mod tests {
    use crate::diagnostics::fixture::check;

    #[test]
    fn passing_examples_get_hints() {
        insta::assert_snapshot!(check("spec s = [H^1 A]^[0, 2] * B\naccept s: {A}^2 {B}\nreject s: {}^2 {A}^2 {B}\nreject s: {A}^3\nreject s: {A}"), @"
        example → 1 step of slack
        example → 1 step late
        example → fails at step 2
        example → unfinished
        ");
    }

    #[test]
    fn failing_examples_name_the_step() {
        insta::assert_snapshot!(check(
            "spec s = [H^1 A]^[0, 3] * H^2 B\naccept s: {}^4\naccept s: {A}^2 {B} {}\naccept s: {}^3\naccept s: {A}\nreject s: {A}^2 {B}^9"
        ), @"
        error[example-failed] «{}^4»: `s` should accept this word, but `[H^1 A]^[0, 3]` starts at step 0 and has not finished by step 3
          note «[H^1 A]^[0, 3]»: the part that fails
        error[example-failed] «{A}^2 {B} {}»: `s` should accept this word, but `H^2 B` breaks at step 3, after 1 of its 3 steps
          note «H^2 B»: the part that fails
        error[example-failed] «{}^3»: `s` should accept this word, but after step 2, no continuation can finish `[H^1 A]^[0, 3]`
          note «[H^1 A]^[0, 3]»: the part that fails
        error[example-failed] «{A}»: `s` should accept this word, but it is still unfinished after its 1 step
        error[example-failed] «{A}^2 {B}^9»: `s` should reject this word, but it is satisfied at step 4
        example → fails at step 3
        example → fails at step 3
        example → fails at step 2
        example → unfinished
        example → 2 steps of slack
        ");
    }

    #[test]
    fn a_near_spelling_would_pass_for_the_wrong_reason() {
        insta::assert_snapshot!(check("spec s = H^2 !Fire\naccept s: {Dock, fire} {} {\"fire\"}\naccept s: {Dock}^3"), @r"
        warning[likely-misread] «fire»: the spec reads `Fire`, which never occurs here, but `fire` does
          suggestion «Change to `Fire`»: accept s: {Dock, Fire} {} {Fire}
        example → ends at step 2
        example → ends at step 2
        ");
        assert!(
            !check("spec s = H^1 !Pick\nspec t = Pack\naccept s: {Pack}^2").contains("warning")
        );
    }

    #[test]
    fn a_word_past_the_limit_is_refused() {
        insta::assert_snapshot!(check("spec s = A\naccept s: {A}^1000000000"), @"error[limit-exceeded] «{A}^1000000000»: could not decide whether this word satisfies `s`: the word or run is longer than the limit of 25000000 steps");
    }
}
