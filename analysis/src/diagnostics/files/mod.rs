//! `model-error`, `model-warning` and `trace-error`: the files that a mission refers to.

mod model_places;
mod sampled_conditions;
mod traces;

use std::sync::Arc;

use twtl_syntax::{Problem, ProblemKind, TextRange};

use super::{Checker, Code, Diagnostic, Note, Origin, Severity};
use crate::finding::Fix;
use crate::mission::{ExprKind, Mission};
use crate::model::{Model, Reach, System, SystemError};
use crate::wording::{counted, listed, name};
pub use traces::TraceFile;

/// The files that a mission refers to, as its caller read them.
#[derive(Clone, Debug, Default)]
pub struct Inputs {
    /// For [`crate::Mission::model`].
    pub model: Option<Result<Arc<Model>, Unreadable>>,
    /// For each of [`crate::Mission::traces`].
    pub traces: Vec<Result<Arc<TraceFile>, Unreadable>>,
}

/// Why a file could not be read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unreadable {
    /// A clause such as "it is a folder".
    pub cause: String,
    /// It is larger than the limit.
    pub past_limit: bool,
}

fn in_file(origin: Origin, problem: &Problem) -> Diagnostic {
    let code = match (problem.kind, origin) {
        (ProblemKind::Limit, _) => Code::LimitExceeded,
        (ProblemKind::Warning, Origin::Traces(_)) => Code::LikelyMisread,
        (ProblemKind::Warning, _) => Code::ModelWarning,
        (ProblemKind::Invalid, Origin::Traces(_)) => Code::TraceError,
        (ProblemKind::Invalid, _) => Code::ModelError,
    };
    Diagnostic { origin, ..Diagnostic::new(code, problem.range, problem.message.clone()) }
}

/// The echo, at the path in the mission, of a diagnostic in that file.
fn at_reference(range: TextRange, found: &Diagnostic, message: String) -> Diagnostic {
    let note = Note { origin: found.origin, range: found.range, message: found.message.clone() };
    Diagnostic { notes: vec![note], ..Diagnostic::new(found.code, range, message) }
}

fn unreadable(code: Code, path: &str, range: TextRange, why: &Unreadable) -> Diagnostic {
    Diagnostic::new(
        if why.past_limit { Code::LimitExceeded } else { code },
        range,
        format!("cannot read {path:?}: {}", why.cause),
    )
}

impl Model {
    /// Its errors or else its warnings. Their ranges, and those of their fixes, are in its own text.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let file = self.file();
        let mut found = match file.errors() {
            [] => self.warnings(Some(&self.reach_from_initial())),
            _ => self.errors(),
        };
        let problems = if file.errors().is_empty() { file.warnings() } else { file.errors() };
        for (diagnostic, problem) in found.iter_mut().zip(problems) {
            let repair = file.repair(problem);
            diagnostic.fix = repair.map(|it| Fix::suggestion(&it.label, it.edits.clone()));
        }
        found
    }

    fn errors(&self) -> Vec<Diagnostic> {
        self.file().errors().iter().map(|problem| in_file(Origin::Model, problem)).collect()
    }

    /// Dead ends are looked for in `reach`.
    fn warnings(&self, reach: Option<&Reach>) -> Vec<Diagnostic> {
        let warnings = self.file().warnings().iter();
        let mut found: Vec<_> = warnings.map(|problem| in_file(Origin::Model, problem)).collect();
        if let Some(dead_ends @ [first, ..]) = reach.map(|reach| reach.dead_ends.as_slice()) {
            let states = listed(
                dead_ends.iter().map(|&state| format!("`{}`", name(&self.state_name(state)))),
                3,
            );
            let message = format!("no edge leaves {states}, so a run that gets there ends");
            let range = self.file().state_range(*first);
            found.push(in_file(
                Origin::Model,
                &Problem { kind: ProblemKind::Warning, range, message },
            ));
        }
        found
    }
}

impl Mission {
    /// Whether the model's warning at `range` is about a label that sounds like a wall, and this
    /// mission reads that label, as in `while !Obstacle`. Its author then knows that it is none.
    pub fn reads_wall_label(&self, model: &Model, range: TextRange) -> bool {
        model.file().wall_label(range).is_some_and(|label| {
            let mut kinds = self.valid_exprs().map(|(_, expr)| &expr.kind);
            kinds.any(|kind| matches!(kind, ExprKind::Proposition(name) if name == label))
        })
    }
}

impl Checker<'_> {
    pub(super) fn check_model(&mut self, inputs: &Inputs) {
        let Some(reference) = self.mission.model() else { return };
        let model = match &inputs.model {
            Some(Ok(model)) => model,
            Some(Err(why)) => {
                return self.add(unreadable(
                    Code::ModelError,
                    &reference.path,
                    reference.range,
                    why,
                ));
            }
            None => {
                return self.add(Diagnostic::new(
                    Code::ModelError,
                    reference.range,
                    "the model was not read",
                ));
            }
        };
        let labelled = self.mission.labelled(model);
        let model = labelled.as_ref().unwrap_or(model);
        match System::new(model.clone(), reference.from.as_deref(), reference.waiting) {
            Ok(system) => self.system = Some(system),
            Err(SystemError::BrokenModel) => {
                return self.add_errors(
                    &reference.path,
                    reference.range,
                    model.first_error_line,
                    model.errors(),
                );
            }
            Err(error) => self.add(error.at(reference.from_range)),
        }
        let reach = self.system.as_ref().map(System::reach);
        let mut warnings = model.warnings(reach.as_deref().filter(|_| !reference.waiting));
        warnings.retain(|warning| !self.mission.reads_wall_label(model, warning.range));
        for warning in warnings {
            self.add(at_reference(
                reference.range,
                &warning,
                format!("in the model, {}", warning.message),
            ));
        }
        match &labelled {
            Ok(model) => self.check_labels(model, reach.as_deref()),
            // With a label left out, a verdict would be about another map.
            Err(errors) => {
                self.system = None;
                self.report.diagnostics.extend_from_slice(errors);
            }
        }
    }

    fn add_errors(
        &mut self,
        path: &str,
        range: TextRange,
        first_line: usize,
        errors: Vec<Diagnostic>,
    ) {
        let Some(first) = errors.iter().find(|found| found.severity == Severity::Error) else {
            return;
        };
        let more = if errors.len() > 1 {
            format!(" (and {})", counted(errors.len() - 1, "more error"))
        } else {
            String::new()
        };
        self.add(at_reference(
            range,
            first,
            format!("{path:?}, line {first_line}: {}{more}", first.message),
        ));
        self.report.diagnostics.extend(errors);
    }
}

#[cfg(test)]
mod tests {
    use crate::diagnostics::fixture::check;

    #[test]
    fn errors_stand_at_the_reference_and_in_the_file() {
        insta::assert_snapshot!(check("model \"broken.ts\"\nspec s = A"), @r#"
        error[model-error] «"broken.ts"»: "broken.ts", line 5: the duration `-1` is negative (and 1 more error)
          note Model 47..49: the duration `-1` is negative
        error[model-error] Model 47..49: the duration `-1` is negative
        error[model-error] Model 68..71: the duration `1.5` is not a whole number of steps; scale the model to a finer step
        "#);
        insta::assert_snapshot!(check("model \"absent.ts\"\nspec s = A"), @r#"error[model-error] «"absent.ts"»: cannot read "absent.ts": no such file"#);
    }

    #[test]
    fn a_run_needs_a_start() {
        insta::assert_snapshot!(check("model \"startless.ts\"\nspec s = A") + &check("model \"startless.ts\" from hom\nspec s = A"), @r#"
        error[model-error] «"startless.ts"»: the model has no initial state; name one with `from STATE` after the model's path
        error[model-error] «hom»: the model has no state `hom`; did you mean `home`?
          suggestion «Change to `home`»: model "startless.ts" from home
        "#);
    }

    #[test]
    fn dead_ends_matter_unless_runs_may_wait() {
        insta::assert_snapshot!(check("model \"line.ts\"\nassert p = [H^1 A]^[0, 9]"), @r#"
        warning[model-warning] «"line.ts"»: in the model, a duration of 0 counts as 1 step
          note Model 84..85: a duration of 0 counts as 1 step
        warning[model-warning] «"line.ts"»: in the model, no edge leaves `a`, so a run that gets there ends
          note Model 26..27: no edge leaves `a`, so a run that gets there ends
        error[assert-failed] «p»: `p` fails on the run s → s2 → a: it stops unfinished at step 2 in `a`, which has no edges
        p -> fails
        "#);
        insta::assert_snapshot!(check("// twtl: allow(model-warning)\nmodel \"line.ts\" with waiting\nspec s = [H^1 A]^[0, 9]"), @"s -> plan: 6 steps of slack");
    }

    #[test]
    fn learning_data_must_be_readable_labelled_and_complete() {
        insta::assert_snapshot!(check(
            "spec s = A * B\ntraces s \"absent.txt\"\ntraces s \"broken.txt\"\ntraces s \"runs.txt\"\ntraces s \"runs.csv\""
        ), @r#"
        error[trace-error] «"absent.txt"»: cannot read "absent.txt": no such file
        error[trace-error] «"broken.txt"»: "broken.txt", line 2: expected `}`, found the end of the text
          note Traces(1) 9..10: expected `}`, found the end of the text
        error[trace-error] «"runs.txt"»: "runs.txt", line 3: this word has no label to learn from; start it with `+` or `-`, or add a `label` column
          note Traces(2) 11..18: this word has no label to learn from; start it with `+` or `-`, or add a `label` column
        error[trace-error] «"runs.csv"»: the table has no column for `B`, which `s` reads
          note Traces(3) 0..7: the table has no column for `B`, which `s` reads
        error[trace-error] Traces(1) 9..10: expected `}`, found the end of the text
        error[trace-error] Traces(2) 11..18: this word has no label to learn from; start it with `+` or `-`, or add a `label` column
        "#);
    }
}
