//! The missions that the user works on: those that are open, and those in the workspace's folders.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;
use tower_lsp::lsp_types::Url;
use twtl_analysis::Budget;

use super::document::Document;
use super::session::Session;
use crate::files;

/// The open missions, then the saved ones under `folders` that no `.gitignore` leaves out.
fn missions_in<'a>(
    session: &'a Session,
    folders: Vec<PathBuf>,
    hidden: files::Hidden,
    budget: &'a Budget,
) -> impl Iterator<Item = Arc<Document>> + 'a {
    let open = session.open_missions();
    let mut seen: FxHashSet<PathBuf> = open.iter().filter_map(|it| it.identity.clone()).collect();
    let saved = (folders.into_iter())
        .flat_map(move |folder| files::walk(&folder, hidden))
        .take_while(|_| !budget.is_cancelled())
        .filter_map(|entry| Some(entry.ok()?.into_path()))
        .filter(|path| path.extension().is_some_and(|it| it.eq_ignore_ascii_case("twtl")))
        .filter_map(move |path| {
            let identity = Some(files::identity(&path)).filter(|it| seen.insert(it.clone()))?;
            let (uri, text) = (Url::from_file_path(&path).ok()?, files::read(&path).ok()?.text);
            Some(Arc::new(Document::on_disk(uri, &identity, &text, session.flags().encoding)))
        });
    open.into_iter().chain(saved)
}

fn folders(session: &Session) -> Vec<PathBuf> {
    session.state().folders.iter().filter_map(|folder| folder.to_file_path().ok()).collect()
}

pub(super) fn missions<'a>(
    session: &'a Session,
    budget: &'a Budget,
) -> impl Iterator<Item = Arc<Document>> + 'a {
    missions_in(session, folders(session), files::Hidden::Skipped, budget)
}

/// The missions whose model is `model`. The projects of the model and of `asker` are searched
/// too, since an editor may have named no folder, or only a part of the project.
pub(super) fn users_of(
    session: &Session,
    model: &Document,
    asker: &Document,
    budget: &Budget,
) -> Vec<Arc<Document>> {
    let mut roots = folders(session);
    for file in [model, asker].into_iter().filter_map(|it| it.identity.as_deref()) {
        let project = files::project_of(file);
        if !roots.iter().any(|root| project.starts_with(files::identity(root))) {
            roots.push(project);
        }
    }
    missions_in(session, roots, files::Hidden::Included, budget)
        .filter(|mission| uses(mission, model))
        .collect()
}

pub(super) fn open_users_of(session: &Session, model: &Document) -> Vec<Arc<Document>> {
    session.open_missions().into_iter().filter(|mission| uses(mission, model)).collect()
}

/// Also while the rest of its `model` item is half typed.
fn uses(mission: &Document, model: &Document) -> bool {
    let path = || mission.resolve(&mission.file().model()?.path()?.text());
    let is_it = |identity: &Path| path().is_some_and(|path| files::identity(&path) == identity);
    model.identity.as_deref().is_some_and(is_it)
}
