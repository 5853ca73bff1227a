//! Files as they were at a Git revision.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::search::repository_of;
use super::{TextFile, identity, read_from};

/// One revision of one repository. Its errors are whole messages.
pub(crate) struct Revision {
    name: String,
    root: PathBuf,
    /// The id of each regular file, by its path from the root.
    blobs: BTreeMap<PathBuf, String>,
    /// The earlier path of each mission whose move is staged or committed.
    moved: BTreeMap<PathBuf, PathBuf>,
}

impl Revision {
    /// The root of the repository that `path` is or was in.
    pub(crate) fn repository(path: &Path) -> Result<PathBuf, String> {
        let outside = || format!("`{}` is not in a Git repository", path.display());
        repository_of(&identity(path)).map(PathBuf::from).ok_or_else(outside)
    }

    /// Before the first commit, `HEAD` has no files.
    pub(crate) fn open(root: PathBuf, name: &str) -> Result<Self, String> {
        let mut revision =
            Self { name: name.into(), root, blobs: BTreeMap::new(), moved: BTreeMap::new() };
        let id = revision.git(&["rev-parse", "--verify", "--quiet", "--end-of-options", name])?;
        let Some(id) = id.map(|id| String::from_utf8_lossy(&id).trim().to_owned()) else {
            let is_unborn =
                name == "HEAD" && revision.git(&["symbolic-ref", "-q", name])?.is_some();
            return is_unborn.then_some(revision).ok_or(format!("Git knows no revision `{name}`"));
        };
        for entry in fields(&revision.output(&["ls-tree", "-r", "-z", "--full-tree", &id])?) {
            if let Some((kind, path)) = entry.split_once('\t')
                && let ["100644" | "100755", _, blob] = kind.split(' ').collect::<Vec<_>>()[..]
            {
                revision.blobs.insert(path.into(), blob.into());
            }
        }
        // The index, since reading the working tree would run the repository's filters.
        let options = ["--cached", "-M", "--diff-filter=R", "--name-status", "-z"];
        let arguments = [&["diff-index"], &options[..], &[&id, "--", ":(icase)*.twtl"]].concat();
        for change in fields(&revision.output(&arguments)?).chunks_exact(3) {
            revision.moved.insert(change[2].clone().into(), change[1].clone().into());
        }
        Ok(revision)
    }

    /// A name such as `HEAD:missions/a.twtl` and the text, unless the file was not there.
    pub(crate) fn read(&self, path: &Path) -> Result<Option<(String, TextFile)>, String> {
        let now = self.inner(path);
        let then = self.moved.get(&now).unwrap_or(&now);
        let Some(blob) = self.blobs.get(then) else { return Ok(None) };
        let (name, bytes) = (
            format!("{}:{}", self.name, then.display()),
            self.output(&["cat-file", "blob", blob])?,
        );
        match read_from(&bytes[..], bytes.len()) {
            Ok(file) => Ok(Some((name, file))),
            Err(cause) => Err(format!("cannot read `{name}`: {cause}")),
        }
    }

    /// The files under `folder` that are gone now, and were not moved.
    pub(crate) fn deleted(&self, folder: &Path) -> Vec<PathBuf> {
        let inner = self.inner(folder);
        let kept = self.blobs.keys().filter(|then| !self.moved.values().any(|from| from == *then));
        let under = kept.filter_map(|then| Some(folder.join(then.strip_prefix(&inner).ok()?)));
        under.filter(|path| !path.exists()).collect()
    }

    fn inner(&self, path: &Path) -> PathBuf {
        let path = identity(path);
        path.strip_prefix(&self.root).unwrap_or(&path).into()
    }

    fn output(&self, arguments: &[&str]) -> Result<Vec<u8>, String> {
        self.git(arguments)?.ok_or_else(|| format!("`git {}` failed", arguments[0]))
    }

    /// `None` for a quiet "no".
    fn git(&self, arguments: &[&str]) -> Result<Option<Vec<u8>>, String> {
        let mut git = Command::new("git");
        // A repository's own settings could otherwise name a program to run.
        git.args(["-c", "core.fsmonitor=false"]).args(arguments);
        // A hook's variables hold paths from the root.
        let output = git.current_dir(&self.root).stdin(Stdio::null()).output();
        let output = output.map_err(|cause| format!("cannot run `git`: {cause}"))?;
        match String::from_utf8_lossy(&output.stderr).lines().next() {
            _ if output.status.success() => Ok(Some(output.stdout)),
            Some(cause) => Err(format!("cannot read the revision `{}`: {cause}", self.name)),
            None => Ok(None),
        }
    }
}

fn fields(output: &[u8]) -> Vec<String> {
    let fields = output.split(|&byte| byte == 0).filter(|field| !field.is_empty());
    fields.map(|field| String::from_utf8_lossy(field).into()).collect()
}
