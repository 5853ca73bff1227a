//! Looking through folders and repositories.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use ignore::{Walk, WalkBuilder};

use super::{identity, resolve};

/// What is under `folder`, in order, without what `.gitignore` and `.ignore` files leave out.
pub(crate) fn walk(folder: &Path, with_hidden: bool) -> Walk {
    let mut builder = WalkBuilder::new(folder);
    builder.hidden(!with_hidden).filter_entry(|entry| entry.file_name() != ".git");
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
    if !is_in_repository(folder) {
        return Vec::new();
    }
    let mut git = Command::new("git");
    // A repository's own settings could otherwise name a program to run.
    git.args(["-c", "core.fsmonitor=false", "ls-files", "-z", "--", ":(icase)*.twtl"]);
    let output = git.current_dir(folder).stdin(Stdio::null()).output();
    let listed = output.map(|output| output.stdout).unwrap_or_default();
    let names = listed.split(|&byte| byte == 0).filter_map(|name| str::from_utf8(name).ok());
    names.map(|name| folder.join(name)).filter(|path| path.is_file()).collect()
}
