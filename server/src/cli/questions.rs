//! From a command to its project and its question.

use std::io::{self, BufReader};

use twtl_analysis::Budget;

use super::answers::{Answers, Output};
use super::args::{Asked, Eval, WordFormat};
use super::console::Console;
use super::{Exit, Failure, walk};
use crate::project::{Disk, Project, Question, Source, Words};

pub(super) fn run(asked: Asked, budget: &Budget, console: &mut Console) -> Result<Exit, Failure> {
    let shows_steps = match &asked {
        Asked::Eval(eval) => eval.steps,
        Asked::Synth(on) | Asked::Verify(on) => on.steps,
        _ => false,
    };
    let (project, question, output): (_, _, Output) = match asked {
        Asked::Info { subject, format } => {
            let (project, question) = if subject.is_only_a_model() {
                let empty = Project::new(Source::new("", ""), Disk::new());
                (subject.chosen_in(empty)?, Question::ModelInfo)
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
            (eval.subject.project()?, Question::Evaluate(words), eval.format.into())
        }
        Asked::Synth(on) => (on.subject.project()?, Question::Synthesize, on.format.into()),
        Asked::Verify(on) => (on.subject.project()?, Question::Verify, on.format.into()),
        Asked::Learn { subject, trace, format } => {
            let project = subject.project()?;
            let files = trace.iter().map(|path| walk::source(path)).collect::<Result<_, _>>()?;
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
    match &eval.trace {
        None => Ok(Words::Text(eval.word.clone().unwrap_or_default())),
        Some(path) if !walk::is_standard_input(path) => Ok(Words::File(walk::source(path)?)),
        Some(_) if eval.subject.file.as_deref().is_some_and(walk::is_standard_input) => {
            Err("standard input cannot hold both the mission and the trace".into())
        }
        Some(_) if eval.steps => Err("--steps needs a word or a trace file, not a stream".into()),
        Some(_) => {
            Ok(Words::Stream("standard input".into(), Box::new(BufReader::new(io::stdin()))))
        }
    }
}
