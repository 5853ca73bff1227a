//! `info`, `automaton`, `synth` and `verify`: one answer for each spec.

use serde::Serialize;
use serde_json::json;
use twtl_analysis::{Budget, Spec, System, Undecided};
use twtl_syntax::model::Model;

use super::answers::Answers;
use super::args::{Format, GraphFormat, Question, RunFormat, Subject};
use super::console::Console;
use super::subject::ModelFile;
use super::{Exit, Failure};
use crate::render::{self, Report};

pub(super) fn info(
    subject: &Subject,
    format: Format,
    budget: &Budget,
    console: &mut Console,
) -> Result<Exit, Failure> {
    let mut answers = Answers::new(format, console);
    if let (None, None, Some(path)) = (&subject.file, &subject.formula, &subject.model) {
        let file = ModelFile::named(path)?;
        let model = file.model.syntax();
        let initial: Vec<_> = model
            .initial
            .iter()
            .map(|initial| &model.states[initial.state as usize].name)
            .collect();
        let mut propositions: Vec<_> = model.propositions.iter().collect();
        propositions.sort_unstable();
        let (states, edges) = (model.states.len(), model.distinct_edge_count());
        let data = json!({ "states": states, "edges": edges, "initial": initial, "propositions": propositions });
        answers.add(
            &data,
            &render::model_info(&file.source.name, [states, edges], &initial, &propositions),
        );
        return Ok(answers.finish());
    }
    for spec in &subject.load()?.specs {
        let info = spec.info(budget);
        answers.add(&info, &render::info(&info));
    }
    Ok(answers.finish())
}

pub(super) fn automaton(
    subject: &Subject,
    relaxed: bool,
    format: GraphFormat,
    budget: &Budget,
    console: &mut Console,
) -> Result<Exit, Failure> {
    let run_format = match format {
        GraphFormat::Json => RunFormat::Json,
        GraphFormat::Svg => RunFormat::Svg,
        GraphFormat::Dot | GraphFormat::Human => RunFormat::Human,
    };
    let mut answers = Answers::new(run_format, console);
    for spec in &subject.load()?.specs {
        match spec.automaton(relaxed, budget) {
            Ok(automaton) if format == GraphFormat::Dot => {
                answers.console.print(render::dot(&automaton))
            }
            Ok(automaton) => answers.add(&automaton, &render::automaton(&automaton)),
            Err(cause) => answers.give_up(spec.name(), &["states", "edges"], cause),
        }
    }
    Ok(answers.finish())
}

pub(super) fn synthesize(
    question: &Question,
    budget: &Budget,
    console: &mut Console,
) -> Result<Exit, Failure> {
    let fields = ["found", "relaxation", "tau", "end", "run", "word"];
    solve(question, console, |spec, system| spec.synthesize(system, budget), render::plan, &fields)
}

pub(super) fn verify(
    question: &Question,
    budget: &Budget,
    console: &mut Console,
) -> Result<Exit, Failure> {
    let fields = ["holds", "relaxable", "relaxation", "counterexample"];
    solve(
        question,
        console,
        |spec, system| spec.verify(system, budget),
        render::verification,
        &fields,
    )
}

fn solve<T: Serialize>(
    question: &Question,
    console: &mut Console,
    solver: impl Fn(&Spec, &System) -> Result<T, Undecided>,
    report: for<'a> fn(&'a T, &'a Model) -> Report<'a>,
    fields: &[&str],
) -> Result<Exit, Failure> {
    let loaded = question.subject.load()?;
    let system = loaded.system(&question.subject)?;
    let mut answers = Answers::new(question.format, console);
    for spec in &loaded.specs {
        match solver(spec, &system) {
            Ok(answer) => answers.add(&answer, &report(&answer, system.model().syntax())),
            Err(cause) => answers.give_up(spec.name(), fields, cause),
        }
        answers.console.flush();
    }
    Ok(answers.finish())
}
