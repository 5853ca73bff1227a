//! From a command to its question, and from the answer to what an editor shows and edits.

use std::fmt;
use std::sync::Arc;

use serde::Serialize;
use serde_json::{Value, json};
use tower_lsp::lsp_types::Location;
use twtl_analysis::{Definition, Detail, ProbabilityOptions, Slips, Synthesis, ide};
use twtl_syntax::TextRange;
use twtl_syntax::mission::TextEdit;

use super::comparing::{self, FoundWord};
use super::judging;
use super::stepping::examples_of;
use super::task::Task;
use crate::lsp::advice::{advised, refusal};
use crate::lsp::referenced_files::Buffers;
use crate::lsp::snapshot::Snapshot;
use crate::project::{Answer, Content, Finding, Listener, Project, Question, Reply, Source, Words};
use crate::render::{self, Export, Picture, Playback, Status, printable};

/// Steps of a run, or edges of an automaton. More would stall the editor that has to parse them.
const LONGEST_JSON: u64 = 1_000_000;

pub(super) struct CommandResult {
    /// What the command line prints, or why it is not sent.
    pub(super) json: Result<Value, String>,
    pub(super) title: String,
    pub(super) summary: String,
    pub(super) remarks: Vec<String>,
    pub(super) status: Status,
    /// Whether `status` tells that something passed or failed, and not only that it was found.
    is_verdict: bool,
    pub(super) text: String,
    pub(super) pictures: Vec<Picture>,
    pub(super) windows: Vec<(String, TextRange)>,
    pub(super) warnings: Vec<Warning>,
    pub(super) exports: &'static [Export],
    pub(super) words: Vec<FoundWord>,
    /// The answer, if it has steps to go through or a map to point at.
    pub(super) kept: Option<Answer>,
    /// To be applied to the mission.
    pub(super) edits: Vec<TextEdit>,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Caveat {
    /// It passes, but something may have been misread.
    Doubtful,
    /// It judges nothing, as a map does, or a probability that nothing is required of.
    Neutral,
}

/// What the command line prints on standard error.
#[derive(Serialize)]
pub(super) struct Warning {
    code: &'static str,
    message: String,
    /// Such as `site.ts:4:2`.
    place: String,
    location: Option<Location>,
}

fn sendable(answer: &Answer) -> Result<&Answer, String> {
    let length = match &answer.content {
        Content::Verification(it) => it.counterexample.as_ref().map_or(0, |it| it.run.steps),
        Content::Automaton(automaton) => automaton.edges.len() as u64,
        _ => answer.plan().and_then(|plan| plan.run.as_ref()).map_or(0, |run| run.steps),
    };
    let too_long = "The answer is too large to send to an editor; the command line prints it.";
    if length <= LONGEST_JSON { Ok(answer) } else { Err(too_long.into()) }
}

impl CommandResult {
    fn new(answer: &Answer) -> Self {
        let report = render::report(answer);
        Self {
            json: sendable(answer).map(|answer| json!(answer)),
            pictures: report.panel_pictures(),
            remarks: report.remarks.iter().cloned().chain(report.why_not_drawn()).collect(),
            windows: report.windows.iter().map(|it| (it.label.clone(), it.range)).collect(),
            title: report.title,
            summary: report.summary,
            exports: Export::all_for(answer),
            words: comparing::words(answer),
            status: report.status,
            is_verdict: match &answer.content {
                Content::Probability(found) => found.requirement.is_some(),
                Content::Judgement(_)
                | Content::Plan(_)
                | Content::Verification(_)
                | Content::Change(_) => true,
                _ => false,
            },
            text: report.text,
            warnings: Vec::new(),
            kept: None,
            edits: Vec::new(),
        }
    }

    pub(super) fn message(title: &str, subject: &str, summary: String) -> Self {
        Self {
            json: Ok(Value::Null),
            title: format!("{title}: {subject}"),
            text: format!("{subject}: {summary}\n"),
            summary,
            remarks: Vec::new(),
            exports: &[],
            words: Vec::new(),
            status: Status::Undecided,
            is_verdict: false,
            pictures: Vec::new(),
            windows: Vec::new(),
            warnings: Vec::new(),
            kept: None,
            edits: Vec::new(),
        }
    }

    /// Why a `yes` must not look like a pass, if it must not.
    pub(super) fn tone(&self) -> Option<Caveat> {
        match self.status {
            Status::Yes if !self.is_verdict => Some(Caveat::Neutral),
            Status::Yes if !self.warnings.is_empty() => Some(Caveat::Doubtful),
            _ => None,
        }
    }
}

impl Warning {
    fn new(found: &Finding, files: &Buffers) -> Self {
        let document = files.document_of(&found.place.source);
        Self {
            code: found.code.as_str(),
            message: printable(&advised(&found.message, found.remedy)).into(),
            place: printable(&found.place.to_string()).into(),
            location: document.map(|document| document.location(found.place.range)),
        }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "warning: {}: {}", self.place, self.message)
    }
}

/// Collects a reply, and passes on the progress.
struct Collector<'a>(Reply, &'a mut (dyn FnMut(f64) + Send));

impl Listener for Collector<'_> {
    fn warning(&mut self, warning: Finding) {
        self.0.warning(warning);
    }

    fn answer(&mut self, answer: Answer) {
        self.0.answer(answer);
    }

    fn progress(&mut self, _: &str, share: f64) {
        self.1(share);
    }
}

/// A question that has been put.
struct Asked {
    files: Arc<Buffers>,
    project: Project,
    warnings: Vec<Finding>,
    answer: Answer,
    /// About the other runs of a log.
    overview: Vec<String>,
}

/// The name of the spec, or else of the file.
pub(super) fn subject<'a>(snapshot: &'a Snapshot, definition: Option<&'a Definition>) -> &'a str {
    definition.map_or(snapshot.document.source().name(), |definition| &definition.name)
}

/// The error is why the question cannot be asked, for the user.
fn ask(
    snapshot: &Snapshot,
    task: Task,
    definition: Option<&Definition>,
    progress: &mut (dyn FnMut(f64) + Send),
) -> Result<Asked, String> {
    let files = Buffers::new(&snapshot.session, &snapshot.document);
    let source = snapshot.document.source().clone();
    let mut project = match snapshot.mission() {
        Some(_) => Project::new(source, files.clone()).half_written().with_plans_beside_logs(),
        None => Project::new(Source::new("", ""), files.clone()).with_model(source).half_written(),
    };
    if let Some(definition) = definition {
        project = project.with_spec(&definition.name);
    }
    let question = match task {
        Task::Synthesize | Task::InsertPlan => Question::Synthesize,
        Task::Verify => Question::Verify,
        Task::Probability => {
            Question::Probability(ProbabilityOptions::new(None, Slips::AsStated, Detail::Explained))
        }
        Task::Learn => Question::Learn(Vec::new()),
        Task::ShowAutomaton => Question::Automaton { relaxed: false },
        Task::ShowMap => Question::Map,
        Task::Compare(index) => {
            let first = comparing::first(snapshot, &project, index)?;
            Question::Compare(std::mem::replace(&mut project, first).into())
        }
        Task::JudgeLog => Question::Evaluate(Words::File(judging::log(snapshot, &files)?)),
        Task::GenerateExamples => Question::Examples,
        Task::CompareWith | Task::InsertWord | Task::WritePlace => {
            return Err("This command has no result.".into());
        }
        Task::StepExample(index) => {
            let name = subject(snapshot, definition);
            let example = examples_of(project.mission(), name).nth(index);
            let missing = || format!("`{name}` has no example {}.", index.saturating_add(1));
            Question::Evaluate(Words::Text(example.ok_or_else(missing)?.word.to_string()))
        }
    };
    let mut collector = Collector(Reply::default(), progress);
    let asked = project.ask_with(question, &snapshot.budget, &mut collector);
    asked.map_err(|error| refusal(&error, subject(snapshot, definition)))?;
    let Reply { warnings, mut answers } = collector.0;
    let overview =
        if task == Task::JudgeLog { judging::put_worst_last(&mut answers) } else { Vec::new() };
    let answer = answers.pop().ok_or("There is no answer.")?;
    Ok(Asked { files, project, warnings, overview, answer })
}

/// The answer as the text of a file.
pub(super) fn export(
    snapshot: &Snapshot,
    task: Task,
    definition: Option<&Definition>,
    format: Export,
) -> Result<String, String> {
    let answer = ask(snapshot, task, definition, &mut drop)?.answer;
    format.text(sendable(&answer)?).ok_or_else(|| {
        format!("There is nothing to save in this form: {}.", render::report(&answer).summary)
    })
}

pub(super) fn solve(
    snapshot: &Snapshot,
    task: Task,
    definition: Option<&Definition>,
    progress: &mut (dyn FnMut(f64) + Send),
) -> Result<CommandResult, String> {
    let mut asked = ask(snapshot, task, definition, progress)?;
    if let Content::Learned(learned) = &mut asked.answer.content
        && let Some(file) = snapshot.session.state().open.get_mut(&snapshot.document.uri)
    {
        file.replaced.recall(learned);
    }
    let Asked { files, project, warnings, answer, overview } = &asked;
    let mut outcome = CommandResult::new(answer);
    match &answer.content {
        Content::Undecided(_) if answer.unproven().is_some() && task != Task::InsertPlan => {
            outcome.summary = advised(outcome.summary, answer.remedy());
        }
        Content::Undecided(_) => {
            let summary = advised(outcome.summary, answer.remedy());
            let message = CommandResult::message(task.title(), &answer.subject, summary);
            outcome = CommandResult { json: outcome.json, ..message };
        }
        Content::Change(_) | Content::Probability(_) => {
            outcome.summary = advised(outcome.summary, answer.remedy())
        }
        Content::Examples(generated) => {
            outcome.summary = advised(outcome.summary, answer.remedy());
            outcome.edits.extend(generated.edit.clone());
        }
        Content::Judgement(_) if answer.remedy().is_some() => {
            let remark = advised("A larger budget may give the margins", answer.remedy()) + ".";
            outcome.text += &format!("\n  {remark}\n");
            outcome.remarks.push(remark);
        }
        Content::Learned(learned) => outcome.edits = learned.edits.clone(),
        Content::Plan(plan) if task == Task::InsertPlan => {
            outcome.edits = vec![insertion(snapshot, plan, &outcome)?];
        }
        _ => {}
    }
    if task == Task::ShowAutomaton {
        let relaxed = project.ask(Question::Automaton { relaxed: true }, &snapshot.budget);
        if let Some(relaxed) = relaxed.ok().and_then(|mut reply| reply.answers.pop()) {
            outcome = with_relaxed(outcome, answer, &relaxed);
        }
    }
    if !overview.is_empty() {
        outcome.text += &format!("\n  {}\n", overview.join("\n  "));
        outcome.remarks.extend_from_slice(overview);
    }
    outcome.warnings = warnings.iter().map(|found| Warning::new(found, files)).collect();
    let has_map = outcome.pictures.iter().any(Picture::is_map);
    outcome.kept = Some(asked.answer).filter(|answer| has_map || Playback::of(answer).is_some());
    Ok(outcome)
}

fn insertion(
    snapshot: &Snapshot,
    plan: &Synthesis,
    outcome: &CommandResult,
) -> Result<TextEdit, String> {
    let Some(word) = plan.word.as_ref().filter(|_| outcome.status == Status::Yes) else {
        let (spec, summary) = (&plan.spec, &outcome.summary);
        return Err(format!("`{spec}` has no plan that it would accept: {summary}."));
    };
    let edit = ide::mission::add_example(&snapshot.document.file(), &plan.spec, word);
    edit.ok_or_else(|| "The plan is among the examples already.".into())
}

/// The DFA, followed by the relaxed one where that is smaller: long deadlines make the first
/// hard to read, or put it out of reach.
fn with_relaxed(mut first: CommandResult, exact: &Answer, relaxed: &Answer) -> CommandResult {
    match (&exact.content, &relaxed.content) {
        (Content::Automaton(a), Content::Automaton(b)) if b.states.len() < a.states.len() => {
            let second = CommandResult::new(relaxed);
            first.text += &format!("\n{}", second.text);
            first.pictures.extend(second.pictures);
            first
        }
        (Content::Undecided(none), Content::Automaton(_)) => {
            let (second, cause) =
                (CommandResult::new(relaxed), advised(none.cause, exact.remedy()));
            let remark = format!("The DFA was not built, because {cause}.");
            let text = format!("{remark}\n\n{}", second.text);
            CommandResult {
                json: first.json,
                status: Status::Undecided,
                text,
                remarks: [remark].into_iter().chain(second.remarks).collect(),
                exports: &[],
                ..second
            }
        }
        _ => first,
    }
}
