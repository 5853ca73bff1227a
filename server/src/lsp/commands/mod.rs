//! The commands: what they work on, and how their results reach the user.

pub(super) mod comparing;
pub(super) mod edits;
pub(super) mod judging;
mod pointing;
pub(super) mod previous_deadlines;
pub(super) mod solving;
pub(super) mod stepping;
pub(super) mod task;
pub(super) mod templates;

use std::sync::Arc;

use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::*;
use twtl_analysis::{Definition, Mission};

use crate::files;
use crate::lsp::document::Document;
use crate::lsp::progress::ProgressReports;
use crate::lsp::session::Session;
use crate::lsp::snapshot::Snapshot;
use crate::lsp::{CancelOnDrop, on_worker, refusal};
use crate::render::{Export, Status};
use solving::CommandResult;
use stepping::{KeptResult, example_at};
use task::Task;

pub(in crate::lsp) fn names() -> Vec<String> {
    Task::all().map(|task| task.name().into()).collect()
}

#[derive(Deserialize)]
struct Argument {
    uri: Url,
    spec: Option<String>,
    position: Option<Position>,
    example: Option<usize>,
    with: Option<String>,
    word: Option<String>,
    log: Option<String>,
    place: Option<String>,
    label: Option<String>,
}

#[derive(Deserialize)]
pub(in crate::lsp) struct RenderParams {
    command: String,
    #[serde(flatten)]
    argument: Argument,
}

#[derive(Deserialize)]
pub(in crate::lsp) struct ExportParams {
    format: Export,
    #[serde(flatten)]
    asked: RenderParams,
}

#[derive(Deserialize)]
pub(in crate::lsp) struct StepParams {
    step: u64,
    #[serde(flatten)]
    asked: RenderParams,
}

#[derive(Deserialize)]
pub(in crate::lsp) struct PlaceParams {
    picture: usize,
    from: [f64; 2],
    to: Option<[f64; 2]>,
    #[serde(flatten)]
    asked: RenderParams,
}

/// The parameters are those that `twtl/render` answers with.
enum ResultNotification {}

impl notification::Notification for ResultNotification {
    type Params = Value;
    const METHOD: &'static str = "twtl/result";
}

pub(in crate::lsp) async fn execute(
    session: &Arc<Session>,
    params: ExecuteCommandParams,
) -> Result<Value> {
    let mut task = Task::named(&params.command)?;
    let argument = params.arguments.into_iter().next().unwrap_or_default();
    let mut argument: Argument = serde_json::from_value(argument).map_err(|cause| {
        Error::invalid_params(format!("{} takes one argument {{uri, spec}}: {cause}", task.name()))
    })?;
    if task == Task::CompareWith {
        let before = snapshot(session, &argument).await?;
        let spec = chosen_spec(&before, task, &argument).map_err(refusal)?;
        let spec = solving::subject(&before, spec).to_owned();
        let Some(with) = comparing::pick(&before, &spec).await.map_err(refusal)? else {
            return Ok(Value::Null);
        };
        (task, argument) = (Task::Compare(None), Argument { spec: Some(spec), with, ..argument });
    }
    let snapshot = snapshot(session, &argument).await?;
    let token = params.work_done_progress_params.work_done_token;
    let mut progress =
        ProgressReports::begin(session, token, task.title().into(), &snapshot.budget);
    searching(snapshot, move |snapshot| {
        if task == Task::WritePlace {
            let (place, label) = (argument.place.as_deref(), argument.label.as_deref());
            apply(snapshot, task, &[pointing::insertion(snapshot, place, label).map_err(refusal)?]);
            return Ok(Value::Null);
        }
        let (task, definition) = chosen(snapshot, task, &argument).map_err(refusal)?;
        if task == Task::InsertWord {
            let edit = comparing::insertion(snapshot, definition, argument.word.as_deref());
            apply(snapshot, task, &[edit.map_err(refusal)?]);
            return Ok(Value::Null);
        }
        let outcome = solving::solve(snapshot, task, definition, &mut |it| progress.advance(it));
        if snapshot.budget.is_cancelled() {
            return Err(Error::request_cancelled());
        }
        if let (Err(reason), Task::JudgeLog, true) = (&outcome, task, snapshot.flags.results) {
            // The verdict on the last log must not stay on screen as if it were this one's.
            let refused = refused(snapshot, task, definition, reason.clone());
            snapshot.session.outbox.notify::<ResultNotification>(refused);
        }
        let mut outcome = outcome.map_err(refusal)?;
        let json = std::mem::replace(&mut outcome.json, Ok(Value::Null));
        let edits = std::mem::take(&mut outcome.edits);
        match (task, outcome.status) {
            (Task::InsertPlan, _) => {}
            (Task::GenerateExamples, Status::Yes) if !edits.is_empty() => {}
            (Task::GenerateExamples, status) => {
                let kind =
                    if status == Status::Yes { MessageType::INFO } else { MessageType::WARNING };
                snapshot.session.show(kind, format!("{}: {}.", outcome.title, outcome.summary));
            }
            _ => show(snapshot, task, definition, outcome),
        }
        apply(snapshot, task, &edits);
        json.map_err(refusal)
    })
    .await
}

/// The same work as a command, without its effects.
pub(in crate::lsp) async fn render(session: &Arc<Session>, params: RenderParams) -> Result<Value> {
    let (task, argument) = (Task::named(&params.command)?, params.argument);
    searching(snapshot(session, &argument).await?, move |snapshot| {
        let (task, definition) = chosen(snapshot, task, &argument).map_err(refusal)?;
        Ok(match solving::solve(snapshot, task, definition, &mut drop) {
            Ok(outcome) => result(snapshot, task, definition, outcome),
            Err(reason) => refused(snapshot, task, definition, reason),
        })
    })
    .await
}

/// One step of a command's result.
pub(in crate::lsp) async fn step(session: &Arc<Session>, params: StepParams) -> Result<Value> {
    let (task, argument) = (Task::named(&params.asked.command)?, params.asked.argument);
    searching(snapshot(session, &argument).await?, move |snapshot| {
        let kept = kept_result(snapshot, task, &argument, "There are no steps");
        kept.and_then(|kept| kept.at(params.step, &snapshot.budget)).map_err(refusal)
    })
    .await
}

/// What lies at a point of a map in a command's result, or between two points.
pub(in crate::lsp) async fn place(session: &Arc<Session>, params: PlaceParams) -> Result<Value> {
    let (task, argument) = (Task::named(&params.asked.command)?, params.asked.argument);
    searching(snapshot(session, &argument).await?, move |snapshot| {
        let kept = kept_result(snapshot, task, &argument, "There is no map").map_err(refusal)?;
        Ok(json!(kept.place(params.picture, [params.from, params.to.unwrap_or(params.from)])))
    })
    .await
}

/// The result that was sent last is not searched for again. `lack` starts the error for a result
/// of which nothing is kept.
fn kept_result(
    snapshot: &Snapshot,
    task: Task,
    argument: &Argument,
    lack: &str,
) -> std::result::Result<Arc<KeptResult>, String> {
    let (task, definition) = chosen(snapshot, task, argument)?;
    let kept = snapshot.session.state().kept_result.clone();
    let is_current = |kept: &Arc<KeptResult>| {
        kept.asked == asked(snapshot, task, definition)
            && kept.document.source().text == snapshot.document.source().text
    };
    if let Some(kept) = kept.filter(is_current) {
        return Ok(kept);
    }
    let mut outcome = solving::solve(snapshot, task, definition, &mut drop)?;
    keep(snapshot, task, definition, &mut outcome)
        .ok_or_else(|| format!("{lack}: {}.", outcome.summary))
}

/// A command's answer as the text of a file, which the client writes.
pub(in crate::lsp) async fn export(session: &Arc<Session>, params: ExportParams) -> Result<Value> {
    let (task, argument) = (Task::named(&params.asked.command)?, params.asked.argument);
    searching(snapshot(session, &argument).await?, move |snapshot| {
        let (task, definition) = chosen(snapshot, task, &argument).map_err(refusal)?;
        let text = solving::export(snapshot, task, definition, params.format).map_err(refusal)?;
        Ok(json!({ "text": text }))
    })
    .await
}

async fn snapshot(session: &Arc<Session>, argument: &Argument) -> Result<Snapshot> {
    let mut snapshot = snapshot_of(session, &argument.uri).await?;
    snapshot.log.clone_from(&argument.log);
    Ok(snapshot)
}

/// A results panel can outlive its editor, so a mission that is not open is read from disk.
async fn snapshot_of(session: &Arc<Session>, uri: &Url) -> Result<Snapshot> {
    if let Some(snapshot) = Snapshot::take(session, uri) {
        return Ok(snapshot);
    }
    let path = uri.to_file_path().map_err(|()| refusal(format!("{uri} is not open.")))?;
    let (uri, encoding) = (uri.clone(), session.flags().encoding);
    let read = move || match files::read(&path) {
        Ok(file) => Ok(Document::on_disk(uri, &path, &file.text, encoding)),
        Err(cause) => Err(refusal(format!("Cannot read {}: {cause}.", path.display()))),
    };
    Ok(Snapshot::of(session, Arc::new(on_worker(read).await??)))
}

async fn searching(
    snapshot: Snapshot,
    search: impl FnOnce(&Snapshot) -> Result<Value> + Send + 'static,
) -> Result<Value> {
    let session = snapshot.session.clone();
    let _cancel = CancelOnDrop(snapshot.budget.clone());
    let _permit = session.command_permits.acquire().await;
    on_worker(move || search(&snapshot)).await?
}

/// The task and the definition that an argument means.
fn chosen<'a>(
    snapshot: &'a Snapshot,
    task: Task,
    argument: &Argument,
) -> std::result::Result<(Task, Option<&'a Definition>), String> {
    if let (Task::Compare(_), Some(name), Some(mission)) =
        (task, &argument.with, snapshot.mission())
    {
        let index = mission.specs().position(|spec| spec.name == *name);
        let index = index.ok_or_else(|| no_such_spec(name))?;
        return Ok((Task::Compare(Some(index)), chosen_spec(snapshot, task, argument)?));
    }
    let Task::StepExample(_) = task else {
        return Ok((task, chosen_spec(snapshot, task, argument)?));
    };
    let position = argument.position.filter(|_| argument.example.is_none());
    let pointed = snapshot.mission().zip(position).and_then(|(mission, position)| {
        let (spec, index) = example_at(mission, snapshot.document.lines.offset(position))?;
        let is_meant = argument.spec.as_ref().is_none_or(|named| named == spec);
        Some((index, mission.definition(spec).filter(|_| is_meant)?))
    });
    Ok(match pointed {
        Some((index, definition)) => (Task::StepExample(index), Some(definition)),
        None => {
            let index = argument.example.unwrap_or(0);
            (Task::StepExample(index), chosen_spec(snapshot, task, argument)?)
        }
    })
}

/// Only a map can do without a spec.
fn chosen_spec<'a>(
    snapshot: &'a Snapshot,
    task: Task,
    argument: &Argument,
) -> std::result::Result<Option<&'a Definition>, String> {
    let has_specs = snapshot.mission().is_some_and(|mission| mission.specs().next().is_some());
    if task == Task::ShowMap && !has_specs && argument.spec.is_none() {
        return Ok(None);
    }
    let mission: &Mission = snapshot.mission().ok_or("This is not a mission file.")?;
    if let Some(name) = &argument.spec {
        return mission.definition(name).map(Some).ok_or_else(|| no_such_spec(name));
    }
    let offset = argument.position.map(|position| snapshot.document.lines.offset(position));
    let above =
        offset.and_then(|at| mission.specs().take_while(|it| it.range.start() <= at).last());
    Ok(Some(above.or_else(|| mission.specs().next()).ok_or("This file has no spec yet.")?))
}

fn no_such_spec(name: &str) -> String {
    format!("This file has no spec named {name:?}.")
}

/// The fields that tell a question from others, which a client sends back to ask it again.
fn asked(snapshot: &Snapshot, task: Task, definition: Option<&Definition>) -> Value {
    let mut asked = task.argument(&snapshot.document.uri, definition.map(|it| it.name.as_str()));
    asked["command"] = task.name().into();
    if task == Task::JudgeLog {
        asked["log"] = snapshot.log.clone().into();
    }
    if let Task::Compare(Some(index)) = task {
        asked["with"] = json!(snapshot.document.mission().specs().nth(index).map(|it| &it.name));
    }
    asked
}

/// Keeps the outcome, if it has steps or a map, in place of the last result.
fn keep(
    snapshot: &Snapshot,
    task: Task,
    definition: Option<&Definition>,
    outcome: &mut CommandResult,
) -> Option<Arc<KeptResult>> {
    let kept = outcome.kept.take().map(|answer| {
        let (asked, document) = (asked(snapshot, task, definition), &snapshot.document);
        Arc::new(KeptResult::new(asked, document, answer, &outcome.text, &outcome.pictures))
    });
    if !snapshot.budget.is_cancelled() {
        // The earlier one may be large, so it is dropped after the lock.
        let _earlier = std::mem::replace(&mut snapshot.session.state().kept_result, kept.clone());
    }
    kept
}

/// The result of a question that cannot be asked.
fn refused(
    snapshot: &Snapshot,
    task: Task,
    definition: Option<&Definition>,
    reason: String,
) -> Value {
    let subject = solving::subject(snapshot, definition);
    let outcome = CommandResult::message(task.title(), subject, reason);
    let mut result = result(snapshot, task, definition, outcome);
    result["status"] = json!("error");
    result
}

fn result(
    snapshot: &Snapshot,
    task: Task,
    definition: Option<&Definition>,
    mut outcome: CommandResult,
) -> Value {
    let steps = keep(snapshot, task, definition, &mut outcome).and_then(|it| it.steps());
    if task == Task::JudgeLog {
        outcome.title = judging::titled(snapshot, outcome.title);
    }
    let (lines, tone) = (&snapshot.document.lines, outcome.tone());
    let window = |(label, range)| json!({ "label": label, "range": lines.range(range) });
    let mut result = json!({
        "steps": steps,
        "isMission": snapshot.mission().is_some(),
        "title": outcome.title,
        "summary": outcome.summary,
        "remarks": outcome.remarks,
        "status": outcome.status,
        "tone": tone,
        "text": outcome.text,
        "pictures": outcome.pictures,
        "warnings": outcome.warnings,
        "exports": outcome.exports,
        "words": outcome.words,
        "range": lines.range(definition.map(|it| it.name_range).unwrap_or_default()),
        "windows": outcome.windows.into_iter().map(window).collect::<Vec<_>>(),
    });
    for (field, value) in asked(snapshot, task, definition).as_object().into_iter().flatten() {
        result[field] = value.clone();
    }
    result
}

fn show(snapshot: &Snapshot, task: Task, definition: Option<&Definition>, outcome: CommandResult) {
    let session = &snapshot.session;
    if snapshot.flags.results {
        session.outbox.notify::<ResultNotification>(result(snapshot, task, definition, outcome));
    } else {
        let is_fine = outcome.status == Status::Yes && outcome.warnings.is_empty();
        let kind = if is_fine { MessageType::INFO } else { MessageType::WARNING };
        let warnings = outcome.warnings.iter().map(|warning| format!("\n{warning}\n"));
        let text = outcome.text + &warnings.collect::<String>();
        // Some clients show only a message's first lines, and others only its last.
        let verdict = text.trim_end().split_once('\n').map(|(verdict, _)| format!("\n\n{verdict}"));
        session.show(kind, format!("{}{}", text.trim_end(), verdict.unwrap_or_default()));
    }
}

/// The client edits its buffer; the server never writes a file.
fn apply(snapshot: &Snapshot, task: Task, edits: &[twtl_syntax::mission::TextEdit]) {
    if edits.is_empty() {
        return;
    }
    let (session, document) = (snapshot.session.clone(), &snapshot.document);
    let open = session.state().open.get(&document.uri).map(|file| file.document.clone());
    let decline = move |cause: &str| {
        session.show(
            MessageType::WARNING,
            format!("{}: the file was not changed, because {cause}.", task.title()),
        );
    };
    match open {
        _ if !snapshot.flags.apply_edit => decline("the editor takes no edits from the server"),
        None => decline("it is not open"),
        Some(open) if !Arc::ptr_eq(&open, document) => decline("it was edited meanwhile"),
        Some(_) => {
            let edit = snapshot.workspace_edit(edits);
            let params = ApplyWorkspaceEditParams { label: Some(task.title().into()), edit };
            snapshot.session.ask::<request::ApplyWorkspaceEdit>(params, move |reply| {
                if !reply.is_some_and(|reply| reply.applied) {
                    decline("the editor refused the edit");
                }
            });
        }
    }
}
