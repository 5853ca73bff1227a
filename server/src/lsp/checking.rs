//! Keeps each open file's diagnostics up to date, in two lanes: the quick checks never wait for
//! a search, and a newer revision cancels the search of an older one. Slow probabilities come last,
//! in a second full result.

use std::sync::{Arc, Weak};
use std::time::Duration;

use tokio::sync::watch::{self, Receiver, Sender};
use tower_lsp::lsp_types::Url;
use twtl_analysis::{Code, Diagnostic, Origin, Probabilities, Report};
use twtl_syntax::TextRange;

use super::document::{Document, Role};
use super::publishing::{Findings, Publication};
use super::referenced_files::{self, ReferencedFiles};
use super::session::{Revision, Session};
use super::{linked, on_worker};
use crate::files::FileError;

/// Most full checks take less than this, which spares the client a partial list.
const HEAD_START: Duration = Duration::from_millis(2);
/// Not every client watches files, and none watches those outside its workspace.
const POLL_EVERY: Duration = Duration::from_millis(400);

/// The full result for one revision.
pub(super) struct Checked {
    pub(super) document: Arc<Document>,
    pub(super) files: ReferencedFiles,
    pub(super) report: Report,
}

pub(super) fn start(
    session: &Arc<Session>,
    revisions: Receiver<Revision>,
    results: Receiver<Option<Arc<Checked>>>,
) {
    let (last_checked, quick_checks) = watch::channel(Weak::new());
    tokio::spawn(quick_lane(session.clone(), revisions.clone(), results, last_checked));
    tokio::spawn(full_lane(session.clone(), revisions, quick_checks));
}

async fn quick_lane(
    session: Arc<Session>,
    mut revisions: Receiver<Revision>,
    mut results: Receiver<Option<Arc<Checked>>>,
    last_checked: Sender<Weak<Document>>,
) {
    loop {
        let revision = revisions.borrow_and_update().clone();
        let document = revision.document.clone();
        let text = Arc::downgrade(&document);
        let is_new_text = !last_checked.borrow().ptr_eq(&text);
        let check = move || {
            let is_mission = document.role() == Some(Role::Mission);
            is_mission.then(|| Publication::quick(&document))
        };
        let quick = if is_new_text { on_worker(check).await.ok().flatten() } else { None };
        last_checked.send_replace(text);
        if let Some(quick) = quick {
            let due = revision.began + HEAD_START;
            // A timer that is overdue would still wait for the next millisecond.
            if tokio::time::Instant::now() < due {
                let _ = tokio::time::timeout_at(due, results.wait_for(Option::is_some)).await;
            }
            session.publish_quick(quick);
        }
        if revisions.changed().await.is_err() {
            return;
        }
    }
}

async fn full_lane(
    session: Arc<Session>,
    mut revisions: Receiver<Revision>,
    mut quick_checks: Receiver<Weak<Document>>,
) {
    loop {
        // Both lanes need the parse. Waiting for it on a worker would take a core from the quick one.
        let is_current =
            |text: &Weak<_>| text.ptr_eq(&Arc::downgrade(&revisions.borrow().document));
        if quick_checks.wait_for(is_current).await.is_err() {
            return;
        }
        let permit = session.check_permits.acquire().await;
        let revision = revisions.borrow_and_update().clone();
        let run = |check: fn(&Session, &Revision) -> Option<Checked>| {
            let (session, revision) = (session.clone(), revision.clone());
            on_worker(move || {
                let checked = check(&session, &revision)?;
                let (findings, lacks) =
                    (Findings::of(&checked), checked.report.lacks_probabilities);
                session.publish_full(&revision, checked, findings);
                Some(lacks)
            })
        };
        let mut outcome =
            run(|session, revision| check(session, revision, Probabilities::Quick)).await;
        drop(permit);
        if matches!(outcome, Ok(Some(true))) {
            outcome = run(|session, revision| check(session, revision, Probabilities::All)).await;
        }
        if outcome.is_err() {
            let _ = run(|_, revision| Some(failed(revision))).await;
        }
        if revisions.changed().await.is_err() {
            return;
        }
    }
}

/// `None` if the revision went out of date.
fn check(session: &Session, revision: &Revision, probabilities: Probabilities) -> Option<Checked> {
    let document = revision.document.clone();
    let (mut files, mut report) = (ReferencedFiles::default(), Report::default());
    session.state().current(revision)?;
    match document.role() {
        Some(Role::Mission) => {
            files = referenced_files::load_all(session, &document);
            session.announce_model(&files);
            let used = (document.clone(), files.clone());
            // Freeing the earlier tree is slow, so it waits until the lock and the check are done.
            let _earlier = session.state().current(revision)?.inputs.replace(used);
            report = document
                .mission()
                .check_with(&files.inputs(), probabilities, &session.cache, &revision.budget)
                .ok()?;
            if document.is_virtual() {
                // Its user can do nothing about files that it has no folder to look for in.
                let is_about_file = |code| matches!(code, Code::ModelError | Code::TraceError);
                report
                    .diagnostics
                    .retain(|it| it.origin != Origin::Mission || !is_about_file(it.code));
            }
        }
        role => {
            session.state().current(revision)?.inputs = None;
            if role == Some(Role::Model) {
                linked::read(session, document.source());
                report.diagnostics = document.model().diagnostics();
            } else if document.is_too_large() && document.has_our_language() {
                let message = format!("this file is not checked: {}", FileError::TooLarge);
                report.diagnostics.push(Diagnostic::new(
                    Code::LimitExceeded,
                    TextRange::default(),
                    message,
                ));
            }
        }
    }
    Some(Checked { document, files, report })
}

/// A check that panicked must not look like a clean file.
fn failed(revision: &Revision) -> Checked {
    let mut report = Report::default();
    let message = format!("this file could not be checked: {}", super::internal_error().message);
    report.diagnostics.push(Diagnostic::new(Code::Undecided, TextRange::default(), message));
    Checked { document: revision.document.clone(), files: ReferencedFiles::default(), report }
}

pub(super) async fn watch_referenced_files(session: Arc<Session>) {
    loop {
        let _ = tokio::time::timeout(POLL_EVERY, session.files_changed.notified()).await;
        notice_changed_files(&session, None).await;
        session.disk.forget_unused();
    }
}

/// Checks each open file again, or of missions only the one at `uri`, if a file that it refers to
/// has changed.
async fn notice_changed_files(session: &Arc<Session>, uri: Option<&Url>) {
    let missions: Vec<_> = (session.state().open.iter())
        .filter(|(open, _)| uri.is_none_or(|uri| uri == *open))
        .filter_map(|(_, file)| file.inputs.clone())
        .filter(|(_, files)| files.model.is_some() || !files.traces.is_empty())
        .collect();
    let mut models: Vec<_> = session.state().open.values().map(|it| it.document.clone()).collect();
    models.retain(|document| document.linked_source().is_some());
    if missions.is_empty() && models.is_empty() {
        return;
    }
    let session = session.clone();
    let look = move || {
        models.into_iter().for_each(|model| drop(linked::renewed(&session, model)));
        for (document, used) in missions {
            let now = referenced_files::load_all(&session, &document);
            let mut state = session.state();
            let settings = state.settings;
            if !now.is_same_as(&used)
                && let Some(file) = state.open.get_mut(&document.uri)
                && let Some((_, latest)) = &mut file.inputs
                && latest.is_same_as(&used)
            {
                *latest = now;
                file.check_again(&settings);
            }
        }
    };
    let _ = on_worker(look).await;
}

/// The full result for `document`, if it comes within `patience` and before the next edit.
/// Otherwise the client is told to ask again when there is a result.
pub(super) async fn result(
    session: &Arc<Session>,
    document: &Arc<Document>,
    patience: Duration,
) -> Option<Arc<Checked>> {
    let is_outdated = || {
        let state = session.state();
        state.open.get(&document.uri).is_none_or(|file| !Arc::ptr_eq(&file.document, document))
    };
    let wait = async {
        notice_changed_files(session, Some(&document.uri)).await;
        let mut results = session.state().open.get(&document.uri)?.checked.subscribe();
        while results.borrow_and_update().is_none() && !is_outdated() {
            results.changed().await.ok()?;
        }
        Some(())
    };
    let _ = tokio::time::timeout(patience, wait).await;
    let mut state = session.state();
    let file = state.open.get_mut(&document.uri)?;
    let checked = file.checked.borrow().clone();
    if checked.is_none() {
        file.shown.annotations = None;
    }
    checked.filter(|checked| Arc::ptr_eq(&checked.document, document))
}
