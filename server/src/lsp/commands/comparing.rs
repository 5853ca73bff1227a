//! Compare with…: what there is to compare with, and the words that come of it.

use serde::Serialize;
use tower_lsp::lsp_types::*;
use twtl_analysis::wording::shortened;
use twtl_analysis::{Definition, NewExample, Verdict};
use twtl_syntax::mission::TextEdit;

use crate::files::Revision;
use crate::lsp::advice::refusal;
use crate::lsp::snapshot::Snapshot;
use crate::project::{Answer, Content, Disk, Project, Question, Source, Words};

const LAST_COMMIT: &str = "The last commit";
const LONGEST_TITLE: usize = 60;

/// A word of a comparison, which `twtl.insertWord` makes an example.
#[derive(Serialize)]
pub(super) struct FoundWord {
    word: String,
    /// The line that it would become, cut short if it is long.
    title: String,
}

/// Asks the user what `spec` is to be compared with: another spec, or `Some(None)` for the last
/// commit. `None` if nothing is picked.
pub(super) async fn pick(
    snapshot: &Snapshot,
    spec: &str,
) -> Result<Option<Option<String>>, String> {
    let history = repository(snapshot);
    let specs = snapshot.document.mission().specs().map(|other| other.name.as_str());
    let titles =
        history.is_ok().then_some(LAST_COMMIT).into_iter().chain(specs.filter(|it| *it != spec));
    let item =
        |title: &str| MessageActionItem { title: title.into(), properties: Default::default() };
    let actions: Vec<_> = titles.map(item).collect();
    if let (Err(cause), []) = (history, &actions[..]) {
        return Err(format!(
            "There is nothing to compare with: this file has no other spec, and {cause}."
        ));
    }
    let (message, actions) = (format!("Compare {spec} with"), Some(actions));
    let params = ShowMessageRequestParams { typ: MessageType::INFO, message, actions };
    let (sender, reply) = tokio::sync::oneshot::channel();
    snapshot
        .session
        .ask::<request::ShowMessageRequest>(params, |it| drop(sender.send(it.flatten())));
    let picked = reply.await.ok().flatten();
    Ok(picked.map(|item| Some(item.title).filter(|title| title != LAST_COMMIT)))
}

fn repository(snapshot: &Snapshot) -> Result<(std::path::PathBuf, std::path::PathBuf), String> {
    let path = snapshot.document.uri.to_file_path().map_err(|()| "it is not saved yet")?;
    if snapshot.flags.untrusted {
        return Err("Git is not run in a workspace that is not trusted".into());
    }
    Ok((Revision::repository(&path)?, path))
}

/// The first of a comparison: `project` with its spec at `index`, or else as it was last committed.
pub(super) fn first(
    snapshot: &Snapshot,
    project: &Project,
    index: Option<usize>,
) -> Result<Project, String> {
    if let Some(other) = index.and_then(|index| project.mission().specs().nth(index)) {
        return Ok(project.clone().with_spec(&other.name));
    }
    let committed =
        repository(snapshot).and_then(|(root, path)| Revision::open(root, "HEAD")?.read(&path));
    let (name, text) = committed
        .map_err(|cause| format!("There is no last commit to compare with: {cause}."))?
        .map(|(name, file)| (name, file.text))
        .unwrap_or_default();
    Ok(Project::new(Source::new(name, text), Disk::new()).half_written())
}

/// In the order in which the result shows them.
pub(super) fn words(answer: &Answer) -> Vec<FoundWord> {
    let Content::Change(change) = &answer.content else { return Vec::new() };
    let Some(found) = change.found() else { return Vec::new() };
    let word = |(witness, accept): (&Option<twtl_analysis::Witness>, bool)| {
        let example = NewExample::new(accept, witness.as_ref()?.word.clone());
        let title = shortened(&example.text(&answer.subject).replace('\n', " "), LONGEST_TITLE);
        Some(FoundWord { word: example.word.to_string(), title })
    };
    [(&found.only_second, true), (&found.only_first, false)].into_iter().filter_map(word).collect()
}

/// Writes `word` as an example of `definition`, with the verdict that it has now.
pub(super) fn insertion(
    snapshot: &Snapshot,
    definition: Option<&Definition>,
    word: Option<&str>,
) -> Result<TextEdit, String> {
    let (definition, word) = definition.zip(word).ok_or("This needs a spec and a `word`.")?;
    let project = Project::new(snapshot.document.source().clone(), Disk::new());
    let question = Question::Evaluate(Words::Text(word.into()));
    let reply = project.half_written().with_spec(&definition.name).ask(question, &snapshot.budget);
    let answer = reply.map_err(|error| refusal(&error, &definition.name))?.answers.pop();
    let example = answer.and_then(|answer| {
        let Content::Judgement(judged) = answer.content else { return None };
        let is_accepted = judged.evaluation.verdict == Verdict::Satisfied;
        Some(NewExample::new(is_accepted, judged.word()?.clone()))
    });
    let example = example.ok_or("The verdict on this word is undecided.")?;
    NewExample::edit_adding(&[example], &snapshot.document.file(), &definition.name)
        .ok_or_else(|| "This word is among the examples already.".into())
}
