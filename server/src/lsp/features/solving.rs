//! The work behind each command.

use std::sync::Arc;

use serde::Serialize;
use serde_json::{Value, json};
use twtl_analysis::{Automaton, Definition, Mission, Run, Sample, Spec, System, Undecided, ide};
use twtl_syntax::mission::TextEdit;
use twtl_syntax::mission::ast::Item;
use twtl_syntax::{Problem, TextRange};

use super::commands::Task;
use crate::lsp::document::Document;
use crate::lsp::inputs;
use crate::lsp::snapshot::Snapshot;
use crate::render::{self, Picture, Report, Status};

/// Steps of a run, or edges of an automaton. More would stall the editor that has to parse them.
const LONGEST_JSON: u64 = 1_000_000;

pub(super) enum Failure {
    Undecided(Undecided),
    /// Why the question cannot be asked, for the user.
    Refused(String),
}

impl From<Undecided> for Failure {
    fn from(cause: Undecided) -> Self {
        Self::Undecided(cause)
    }
}

fn refused<T>(reason: impl Into<String>) -> Result<T, Failure> {
    Err(Failure::Refused(reason.into()))
}

pub(super) struct Outcome {
    /// What the command line prints, or why it is not sent.
    pub(super) json: Result<Value, String>,
    pub(super) title: String,
    pub(super) summary: String,
    pub(super) status: Status,
    pub(super) text: String,
    pub(super) pictures: Vec<Picture>,
    pub(super) windows: Vec<(String, TextRange)>,
    /// To be applied to the mission.
    pub(super) edits: Vec<TextEdit>,
}

impl Outcome {
    fn new(answer: &impl Serialize, length: u64, report: Report) -> Self {
        let too_long =
            || "The answer is too large to return as JSON here; the command line prints it.".into();
        Self {
            json: (length <= LONGEST_JSON).then(|| json!(answer)).ok_or_else(too_long),
            pictures: report.pictures(),
            windows: report.windows.iter().map(|it| (it.label.clone(), it.range)).collect(),
            title: report.title,
            summary: report.summary,
            status: report.status,
            text: report.text,
            edits: Vec::new(),
        }
    }

    pub(super) fn message(title: &str, definition: &Definition, summary: String) -> Self {
        Self {
            json: Ok(Value::Null),
            title: format!("{title}: {}", definition.name),
            text: format!("{}: {summary}\n", definition.name),
            summary,
            status: Status::Undecided,
            pictures: Vec::new(),
            windows: Vec::new(),
            edits: Vec::new(),
        }
    }

    pub(super) fn undecided(title: &str, definition: &Definition, cause: Undecided) -> Self {
        let json = Ok(no_answer(&definition.name, cause));
        Self { json, ..Self::message(title, definition, format!("undecided, because {cause}")) }
    }
}

fn no_answer(spec: &str, cause: Undecided) -> Value {
    json!({ "spec": spec, "undecided": cause.to_string() })
}

pub(super) fn solve(
    snapshot: &Snapshot,
    task: Task,
    definition: &Definition,
    progress: &mut dyn FnMut(f64),
) -> Result<Outcome, Failure> {
    let (mission, budget) = (snapshot.document.mission(), &snapshot.budget);
    let Some(spec) = mission.spec(definition) else {
        return refused(format!(
            "`{}` has errors, or uses a definition that has.",
            definition.name
        ));
    };
    let steps = |run: Option<&Run>| run.map_or(0, |run| run.steps);
    match task {
        Task::Synthesize | Task::InsertPlan => {
            let system = system(snapshot)?;
            let plan = spec.synthesize(&system, budget)?;
            let report = render::plan(&plan, system.model().syntax());
            let mut outcome = Outcome::new(&plan, steps(plan.run.as_ref()), report);
            match plan.word.filter(|_| outcome.status == Status::Yes) {
                _ if task == Task::Synthesize => {}
                Some(word) => match ide::add_example(&snapshot.document.file(), spec.name(), &word)
                {
                    Some(edit) => outcome.edits.push(edit),
                    None => return refused("The plan is among the examples already."),
                },
                None => {
                    return refused(format!(
                        "`{}` has no plan that it would accept: {}.",
                        spec.name(),
                        outcome.summary
                    ));
                }
            }
            Ok(outcome)
        }
        Task::Verify => {
            let system = system(snapshot)?;
            let result = spec.verify(&system, budget)?;
            let length = steps(result.counterexample.as_ref().map(|found| &found.run));
            Ok(Outcome::new(
                &result,
                length,
                render::verification(&result, system.model().syntax()),
            ))
        }
        Task::Learn => learn(snapshot, mission, &spec, progress),
        Task::ShowAutomaton => automata(snapshot, &spec),
    }
}

fn system(snapshot: &Snapshot) -> Result<System, Failure> {
    let Some(reference) = snapshot.document.mission().model() else {
        return refused(match snapshot.document.file().model() {
            Some(_) => "The `model` line has an error.",
            None => "This needs a model. Add a line such as `model \"site.ts\"`.",
        });
    };
    let path = &reference.path;
    let file = load(snapshot, path)?;
    System::new(file.model().clone(), reference.from.as_deref(), reference.waiting).or_else(
        |cause| match file.model().syntax().errors.first() {
            Some(first) => refused(in_file(&file, path, first)),
            None => refused(format!("Cannot use {path:?}: {cause}")),
        },
    )
}

fn load(snapshot: &Snapshot, path: &str) -> Result<Arc<Document>, Failure> {
    let file = inputs::load(&snapshot.session, &snapshot.document, path);
    file.or_else(|cause| refused(format!("Cannot read {path:?}: {cause}.")))
}

fn in_file(file: &Document, path: &str, problem: &Problem) -> String {
    format!("{path:?}, line {}: {problem}.", file.lines.position(problem.range.start()).line + 1)
}

fn learn(
    snapshot: &Snapshot,
    mission: &Mission,
    spec: &Spec,
    progress: &mut dyn FnMut(f64),
) -> Result<Outcome, Failure> {
    // Leaving a broken example out would give deadlines for other data than the file shows.
    let is_data = |item: &Item| matches!(item, Item::Example(_) | Item::Traces(_));
    if let Some(broken) = snapshot.document.file().items().find(|it| is_data(it) && it.has_errors())
    {
        let line = snapshot.document.lines.position(broken.range().start()).line + 1;
        return refused(format!("Line {line} has an error; mend it before learning from it."));
    }
    let mut files = Vec::new();
    for reference in mission.traces().iter().filter(|traces| traces.spec == spec.name()) {
        let path = &reference.path;
        let file = load(snapshot, path)?;
        let traces = file.traces();
        if let Some(problem) =
            traces.problems().first().cloned().or_else(|| traces.missing_columns(spec))
        {
            return refused(in_file(&file, path, &problem));
        }
        files.push(traces.clone());
    }
    let examples = mission.examples().iter().filter(|example| example.spec == spec.name());
    let examples =
        examples.map(|example| Sample { word: &example.word, positive: example.positive });
    let samples: Vec<_> = examples.chain(files.iter().flat_map(|file| file.samples())).collect();
    if samples.is_empty() {
        let name = spec.name();
        return refused(format!(
            "There is nothing to learn from. Add `accept {name}: …`, `reject {name}: …` or `traces {name} \"path\"`."
        ));
    }
    let learned = spec.learn(&samples, &snapshot.budget, progress)?;
    Ok(Outcome {
        edits: learned.edits.clone(),
        ..Outcome::new(&learned, 0, render::learning(&learned))
    })
}

/// The DFA, followed by the relaxed one where that is smaller: long deadlines make the first
/// hard to read, or put it out of reach.
fn automata(snapshot: &Snapshot, spec: &Spec) -> Result<Outcome, Failure> {
    let outcome = |it: &Automaton| Outcome::new(it, it.edges.len() as u64, render::automaton(it));
    let [exact, relaxed] = [false, true].map(|relaxed| spec.automaton(relaxed, &snapshot.budget));
    match (exact, relaxed) {
        (Ok(exact), Ok(relaxed)) if relaxed.states.len() < exact.states.len() => {
            let (mut first, second) = (outcome(&exact), outcome(&relaxed));
            first.text += &format!("\n{}", second.text);
            first.pictures.extend(second.pictures);
            Ok(first)
        }
        (Ok(exact), _) => Ok(outcome(&exact)),
        (Err(cause), Ok(relaxed)) => {
            let json = Ok(no_answer(spec.name(), cause));
            let mut outcome = Outcome { json, status: Status::Undecided, ..outcome(&relaxed) };
            outcome.text = format!("The DFA was not built, because {cause}.\n\n{}", outcome.text);
            Ok(outcome)
        }
        (Err(cause), Err(_)) => Err(cause.into()),
    }
}
