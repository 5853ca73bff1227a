//! Looking through folders and repositories.

use std::path::{Path, PathBuf};

use ignore::{Walk, WalkBuilder};

use super::history::Git;
use super::{identity, resolve};

/// What a search does with files and folders whose names start with a dot.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Hidden {
    Included,
    Skipped,
}

/// What is under `folder`, in order, without what `.gitignore` and `.ignore` files leave out.
pub(crate) fn walk(folder: &Path, hidden: Hidden) -> Walk {
    let mut builder = WalkBuilder::new(folder);
    builder.hidden(hidden == Hidden::Skipped).filter_entry(|entry| entry.file_name() != ".git");
    builder.require_git(false).sort_by_file_name(Ord::cmp).build()
}

pub(super) fn repository_of(folder: &Path) -> Option<&Path> {
    folder.ancestors().find(|ancestor| ancestor.join(".git").exists())
}

pub(crate) fn is_in_repository(folder: &Path) -> bool {
    repository_of(&identity(folder)).is_some()
}

/// The repository that holds a file, or else its folder.
pub(crate) fn project_of(path: &Path) -> PathBuf {
    let folder = identity(&resolve(path, "."));
    repository_of(&folder).unwrap_or(&folder).into()
}

/// The `.twtl` files under `folder` that Git tracks. None where there is no Git or no repository.
pub(crate) fn tracked_missions(folder: &Path) -> Vec<PathBuf> {
    let absolute = identity(folder);
    let Some(root) = repository_of(&absolute) else { return Vec::new() };
    let names = Git::at(root).fields(&["ls-files", "-z", "--", ":(icase)*.twtl"]);
    let below = |name: String| Some(folder.join(root.join(name).strip_prefix(&absolute).ok()?));
    names.into_iter().flatten().filter_map(below).filter(|path| path.is_file()).collect()
}
