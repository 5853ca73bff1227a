//! The paths on a command line: files, folders to search, and `-` for standard input.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use ignore::WalkBuilder;

use crate::files::{self, FileError, TextFile};
use crate::project::{self, Source, Unreadable};

pub(super) fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}

pub(super) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

#[derive(Default)]
pub(super) struct Found {
    pub(super) paths: Vec<PathBuf>,
    /// Messages about what could not be searched.
    pub(super) failures: Vec<String>,
}

/// The named files, and the `.twtl` files in the named folders that are neither hidden nor
/// ignored. Each file comes once, under its first spelling.
pub(super) fn expand(paths: &[PathBuf]) -> Found {
    let mut found = Found::default();
    for path in paths {
        if is_standard_input(path) || !path.is_dir() {
            found.paths.push(path.clone());
            continue;
        }
        let mut walk = WalkBuilder::new(path);
        for entry in walk.require_git(false).sort_by_file_name(Ord::cmp).build() {
            match entry {
                Ok(entry) if has_extension(entry.path(), "twtl") && !entry.path().is_dir() => {
                    found.paths.push(entry.path().strip_prefix(".").unwrap_or(entry.path()).into());
                }
                Ok(_) => {}
                Err(error) => found.failures.push(error.to_string()),
            }
        }
    }
    let mut seen = rustc_hash::FxHashSet::default();
    // A link in another folder is another mission, because its references resolve elsewhere.
    let key = |path: &Path| (files::identity(&files::resolve(path, ".")), files::identity(path));
    found.paths.retain(|path| seen.insert(key(path)));
    found
}

/// Reads a file, or standard input for `-`.
pub(super) fn read(path: &Path) -> Result<TextFile, FileError> {
    if is_standard_input(path) {
        files::read_from(std::io::stdin().lock(), 0)
    } else {
        files::read(path)
    }
}

/// Like [`read`], for a project.
pub(super) fn source(path: &Path) -> Result<Arc<Source>, project::Error> {
    let file = read(path).map_err(|cause| Unreadable::new(name(path), cause))?;
    Ok(source_of(path, file.text))
}

pub(super) fn source_of(path: &Path, text: String) -> Arc<Source> {
    if is_standard_input(path) {
        Source::new(name(path), text)
    } else {
        Source::of_file(path, text)
    }
}

pub(super) fn name(path: &Path) -> String {
    if is_standard_input(path) { "<stdin>".into() } else { path.to_string_lossy().into() }
}

pub(super) fn cannot(action: &str, path: &Path, error: &FileError) -> String {
    format!("cannot {action} `{}`: {error}", name(path))
}
