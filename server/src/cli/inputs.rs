//! The paths on a command line: files, folders to search, and `-` for standard input.

use std::cell::LazyCell;
use std::ffi::OsString;
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::files::{self, FileError, Hidden, TextFile};
use crate::project::{self, Source, Unreadable};

pub(super) fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// `./-x.twtl` for an argument `-x.twtl` that names a file, since a hook passes names as they are.
pub(super) fn unlike_an_option(argument: OsString) -> OsString {
    let path = Path::new(&argument);
    let is_file = || path.extension().is_some() && path.is_file();
    if argument.as_encoded_bytes().starts_with(b"-") && is_file() {
        return Path::new(".").join(path).into();
    }
    argument
}

pub(super) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

#[derive(Default)]
pub(super) struct Expansion {
    pub(super) paths: Vec<PathBuf>,
    /// Messages about what could not be searched.
    pub(super) failures: Vec<String>,
}

/// The named files, and the `.twtl` files in the named folders that are not ignored. A hidden one
/// counts only if Git tracks it. Each file comes once, under its first spelling.
pub(super) fn expand(paths: &[PathBuf]) -> Expansion {
    let mut found = Expansion::default();
    for path in paths {
        if is_standard_input(path) || !path.is_dir() {
            found.paths.push(path.clone());
            continue;
        }
        let tracked = LazyCell::new(|| FxHashSet::from_iter(files::tracked_missions(path)));
        let is_hidden = |file: &Path| {
            let inner = file.strip_prefix(path).unwrap_or(file);
            inner.iter().any(|part| part.as_encoded_bytes().starts_with(b"."))
        };
        let hidden = if files::is_in_repository(path) { Hidden::Included } else { Hidden::Skipped };
        for entry in files::walk(path, hidden) {
            match entry.map(ignore::DirEntry::into_path) {
                Ok(file) if is_mission(&file) && (!is_hidden(&file) || tracked.contains(&file)) => {
                    found.paths.push(file);
                }
                Err(ignore::Error::WithPath { path, .. }) if is_hidden(&path) => {}
                Err(error) => found.failures.push(error.to_string()),
                Ok(_) => {}
            }
        }
    }
    Expansion { paths: distinct(found.paths, paths), ..found }
}

/// Every mission under `folders` that a commit could hold: also hidden ones, and ignored ones that
/// Git tracks all the same.
pub(super) fn committable_missions(folders: &[PathBuf]) -> Vec<PathBuf> {
    let under = |folder: &PathBuf| {
        let walked =
            files::walk(folder, Hidden::Included).filter_map(|entry| Some(entry.ok()?.into_path()));
        walked.chain(files::tracked_missions(folder))
    };
    distinct(folders.iter().flat_map(under).filter(|path| is_mission(path)).collect(), &[])
}

fn is_mission(path: &Path) -> bool {
    has_extension(path, "twtl") && !path.is_dir()
}

/// Without repeats, and without the `./` of a search unless the path was `named` so.
pub(super) fn distinct(mut paths: Vec<PathBuf>, named: &[PathBuf]) -> Vec<PathBuf> {
    let (mut seen, named) = (FxHashSet::default(), FxHashSet::from_iter(named));
    // A link in another folder is another mission, because its references resolve elsewhere.
    let key = |path: &Path| (files::identity(&files::resolve(path, ".")), files::identity(path));
    paths.retain(|path| seen.insert(key(path)));
    let tidy = |path: PathBuf| match path.strip_prefix(".") {
        Ok(inner) if !named.contains(&path) => inner.into(),
        _ => path,
    };
    paths.into_iter().map(tidy).collect()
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

/// A trace file. A pipe is read to its end.
pub(super) fn log(path: &Path) -> Result<Arc<Source>, project::Error> {
    if !is_live(path) {
        return Ok(Source::read_log(path)?);
    }
    let file = files::read_from(stream(path)?, 0);
    Ok(Source::new(name(path), file.map_err(|cause| Unreadable::new(name(path), cause))?.text))
}

/// Whether it is standard input or a named pipe, whose text comes over time.
pub(super) fn is_live(path: &Path) -> bool {
    #[cfg(unix)]
    let is_pipe = {
        use std::os::unix::fs::FileTypeExt;
        path.metadata().is_ok_and(|metadata| metadata.file_type().is_fifo())
    };
    #[cfg(not(unix))]
    let is_pipe = path.to_string_lossy().starts_with(r"\\.\pipe\");
    is_standard_input(path) || is_pipe
}

/// Opens standard input, a pipe or a file, to be read as it comes.
pub(super) fn stream(path: &Path) -> Result<Box<dyn BufRead + Send>, project::Error> {
    if is_standard_input(path) {
        return Ok(Box::new(BufReader::new(std::io::stdin())));
    }
    let file = File::open(path).map_err(|cause| Unreadable::new(name(path), cause.into()))?;
    Ok(Box::new(BufReader::new(file)))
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
