//! `example-failed`, and the slack or lateness of each example.

use super::{Checker, Code, Diagnostic, undecided};
use crate::budget::{Decided, unless_cancelled};
use crate::ide::{HintKind, InlayHint};
use crate::mission::Example;
use crate::spec::{Evaluation, Spec};
use crate::wording::{Clock, name, steps};
use crate::words::Verdict;

impl Checker<'_> {
    pub(super) fn check_example(&mut self, spec: &Spec, example: &Example) -> Decided<()> {
        match unless_cancelled(spec.evaluate(&example.word, self.budget))? {
            Ok(evaluation) => {
                self.report.diagnostics.extend(failure(example, &evaluation, spec.clock()));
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
    fn a_word_past_the_limit_is_refused() {
        insta::assert_snapshot!(check("spec s = A\naccept s: {A}^1000000000"), @"error[limit-exceeded] «{A}^1000000000»: could not decide whether this word satisfies `s`: the word or run is longer than the limit of 25000000 steps");
    }
}
