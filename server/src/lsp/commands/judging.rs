//! Judge a log: the file that the user picked, and what is shown of its runs.

use std::path::Path;
use std::sync::Arc;

use tower_lsp::lsp_types::Url;
use twtl_analysis::wording::counted;

use crate::lsp::advice::refusal;
use crate::lsp::referenced_files::Buffers;
use crate::lsp::snapshot::Snapshot;
use crate::project::{Answer, Content, FileError, Files, Judgement, Source};
use crate::render::{self, Status};

const MOST_LISTED: usize = 50;

/// The path of the log, which the client gave as a URI or as a path.
fn reference(snapshot: &Snapshot) -> Option<String> {
    let given = snapshot.log.as_deref()?;
    let path = Url::parse(given).ok().and_then(|uri| uri.to_file_path().ok());
    Some(path.map_or(given.into(), |path| path.to_string_lossy().into_owned()))
}

/// `title`, with the name of the log.
pub(super) fn titled(snapshot: &Snapshot, title: String) -> String {
    let reference = reference(snapshot);
    let Some(name) = reference.as_deref().and_then(|it| Path::new(it).file_name()) else {
        return title;
    };
    format!("{title} on {}", render::printable(&name.to_string_lossy()))
}

/// From its buffer if it is open. One too large for that is read from disk in pieces.
pub(super) fn log(snapshot: &Snapshot, files: &Buffers) -> Result<Arc<Source>, String> {
    let reference = reference(snapshot).ok_or("This needs a `log`: a file's URI or path.")?;
    let read = match (
        files.read_log(snapshot.document.source(), &reference),
        snapshot.document.resolve(&reference),
    ) {
        (Err(error), Some(path)) if error.cause == FileError::TooLarge => Source::read_log(path),
        (read, _) => read,
    };
    read.map_err(|error| refusal(&error.into(), ""))
}

/// Of several runs, the one to draw goes last: the first that is not satisfied, if there is one.
/// Returns a line on all of them, and one for each of the first few.
pub(super) fn put_worst_last(answers: &mut [Answer]) -> Vec<String> {
    if answers.len() < 2 {
        return Vec::new();
    }
    let (mut lines, mut failed) = (Vec::new(), Vec::new());
    for (index, report) in answers.iter().map(render::report).enumerate() {
        failed.extend((report.status != Status::Yes).then_some(index));
        lines.extend(report.text.lines().next().filter(|_| index < MOST_LISTED).map(String::from));
    }
    let (shown, count) = (failed.first().copied().unwrap_or(0), answers.len());
    answers.swap(shown, count - 1);
    let (runs, good) = (counted(count, "run"), count - failed.len());
    lines.insert(
        0,
        format!("Satisfied: {good} of {runs}. The timeline is that of word {}.", shown + 1),
    );
    // Of many runs, only the last one's report says how the log was read.
    if let Content::Judgement(Judgement { log: Some(log), .. }) = &answers[count - 1].content {
        let reading = render::printable(&log.to_string()).into_owned();
        if !render::report(&answers[count - 1]).remarks.contains(&reading) {
            lines.insert(0, reading);
        }
    }
    lines.extend((count > MOST_LISTED).then(|| format!("And {} more.", count - MOST_LISTED)));
    lines
}
