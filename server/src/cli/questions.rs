//! From a command to its project and its question.

use twtl_analysis::{Budget, Detail, ProbabilityOptions, Slips};

use super::answers::{Answers, Output};
use super::args::{Asked, Eval, WordFormat};
use super::console::Console;
use super::{Exit, Failure, inputs};
use crate::project::{Bag, Question, Words};

pub(super) fn run(asked: Asked, budget: &Budget, console: &mut Console) -> Result<Exit, Failure> {
    let shows_steps = match &asked {
        Asked::Eval(eval) => eval.steps,
        Asked::Synth(on) | Asked::Verify(on) => on.steps,
        _ => false,
    };
    let (project, question, output): (_, _, Output) = match asked {
        Asked::Info { trace: Some(_), format: WordFormat::Svg, .. } => {
            return Err("--trace needs --format human or --format json here".into());
        }
        Asked::Info { subject, trace: Some(path), format } => {
            (subject.project_or_empty()?, Question::LogInfo(inputs::log(&path)?), format.into())
        }
        Asked::Info { subject, trace: None, format } => {
            let (project, question) = if subject.is_only_a_model() {
                (subject.project_or_empty()?, Question::ModelInfo)
            } else {
                (subject.project()?, Question::Info)
            };
            let question = if format == WordFormat::Svg { Question::Map } else { question };
            (project, question, format.into())
        }
        Asked::Automaton { subject, relaxed, format } => {
            (subject.project()?, Question::Automaton { relaxed }, format.into())
        }
        Asked::Eval(eval) => {
            let words = words(&eval)?;
            let project = eval.subject.project()?;
            let is_drawn = eval.format == WordFormat::Svg;
            let project = if is_drawn { project.with_plans_beside_logs() } else { project };
            (project, Question::Evaluate(words), eval.format.into())
        }
        Asked::Synth(on) => (on.subject.project()?, Question::Synthesize, on.format.into()),
        Asked::Verify(on) => (on.subject.project()?, Question::Verify, on.format.into()),
        Asked::Probability(asked) => {
            let slips = if asked.worst_case { Slips::WorstCase } else { Slips::AsStated };
            let detail =
                if asked.format == WordFormat::Json { Detail::Figures } else { Detail::Explained };
            let options = ProbabilityOptions::new(asked.require, slips, detail);
            (asked.subject.project()?, Question::Probability(options), asked.format.into())
        }
        Asked::Learn { subject, trace, format } => {
            let project = subject.project()?;
            let files = trace.iter().map(|path| inputs::log(path)).collect::<Result<_, _>>()?;
            (project, Question::Learn(files), format.into())
        }
    };
    if shows_steps && !matches!(output, Output::Human | Output::Json) {
        return Err("--steps needs --format human or --format json".into());
    }
    let mut answers = Answers::new(output, shows_steps.then(|| budget.clone()), console);
    project.ask_with(question, budget, &mut answers)?;
    Ok(answers.finish())
}

fn words(eval: &Eval) -> Result<Words, Failure> {
    let Some(path) = &eval.trace else {
        return Ok(Words::Text(eval.word.clone().unwrap_or_default()));
    };
    let is_standard_input = inputs::is_standard_input(path);
    if is_standard_input && eval.subject.file.as_deref().is_some_and(inputs::is_standard_input) {
        return Err("standard input cannot hold both the mission and the trace".into());
    }
    if is_standard_input && eval.steps {
        return Err("--steps needs a word or a trace file, not a stream".into());
    }
    if eval.follow && eval.format == WordFormat::Svg {
        return Err("--follow needs --format human or --format json".into());
    }
    if eval.steps || !eval.follow && !inputs::is_live(path) {
        return Ok(Words::File(inputs::log(path)?));
    }
    if !inputs::is_live(path) && Bag::on_disk(path).is_ok_and(|bag| bag.is_some()) {
        return Err("--follow takes only text; to see each step of a bag, use --steps".into());
    }
    let name = if is_standard_input { "standard input".into() } else { inputs::name(path) };
    let input = inputs::stream(path)?;
    Ok(if eval.follow { Words::Followed(name, input) } else { Words::Stream(name, input) })
}
