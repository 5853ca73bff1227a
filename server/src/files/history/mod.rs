//! Files as they were at a Git revision.

mod git;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::search::repository_of;
use super::{TextFile, identity, read_from};
pub(super) use git::Git;

const SUBMODULE_MODE: &str = "160000";

/// Ids of Git objects, by their path from the root.
type Ids = BTreeMap<PathBuf, String>;

/// One revision of one repository. Its errors are whole messages.
pub(crate) struct Revision {
    name: String,
    git: Git,
    /// Its regular files.
    blobs: Ids,
    /// The commit of each submodule that the index has. `None` if the revision lacks it.
    submodules: BTreeMap<PathBuf, Option<String>>,
    /// The regular files of the index.
    tracked: BTreeSet<PathBuf>,
    /// Those of them that a sparse checkout leaves out.
    left_out: Ids,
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
        let git = Git::at(&root);
        let id = git.line(&["rev-parse", "--verify", "--quiet", "--end-of-options", name])?;
        if id.is_none() && (name != "HEAD" || git.line(&["symbolic-ref", "-q", name])?.is_none()) {
            return Err(format!("Git knows no revision `{name}`"));
        }
        Self::of_commit(git, name, id.as_deref())
    }

    /// The repository at `root` as this revision pinned it, if it is a submodule.
    pub(crate) fn submodule(&self, root: &Path) -> Option<Result<Self, String>> {
        let commit = self.submodules.get(&self.inner(root))?;
        Some(Self::of_commit(Git::at(root), &self.name, commit.as_deref()))
    }

    fn of_commit(git: Git, name: &str, id: Option<&str>) -> Result<Self, String> {
        let (mut blobs, mut commits, mut moved) = (Ids::new(), Ids::new(), BTreeMap::new());
        if let Some(id) = id {
            for entry in git.fields(&["ls-tree", "-r", "-z", "--full-tree", id])? {
                let (ids, id, path) = match words_and_path(&entry) {
                    Some((["100644" | "100755", _, id], path)) => (&mut blobs, id, path),
                    Some(([SUBMODULE_MODE, _, id], path)) => (&mut commits, id, path),
                    _ => continue,
                };
                ids.insert(path, id.into());
            }
            // The index, since reading the working tree would run the repository's filters.
            let options = ["--cached", "-M", "--diff-filter=R", "--name-status", "-z"];
            let arguments = [&["diff-index"], &options[..], &[id, "--", ":(icase)*.twtl"]].concat();
            for change in git.fields(&arguments)?.chunks_exact(3) {
                moved.insert(change[2].clone().into(), change[1].clone().into());
            }
        }
        let (mut submodules, mut tracked, mut left_out) =
            (BTreeMap::new(), BTreeSet::new(), Ids::new());
        for entry in git.fields(&["ls-files", "--stage", "-t", "-z"])? {
            let Some(([tag, mode, id, _], path)) = words_and_path(&entry) else { continue };
            if mode == SUBMODULE_MODE {
                submodules.insert(path.clone(), commits.remove(&path));
            } else if mode.starts_with("100") {
                if tag == "S" && !git.root().join(&path).exists() {
                    left_out.insert(path.clone(), id.into());
                }
                tracked.insert(path);
            }
        }
        Ok(Self { name: name.into(), git, blobs, submodules, tracked, left_out, moved })
    }

    /// A name such as `HEAD:missions/a.twtl` and the text, unless the file was not there.
    pub(crate) fn read(&self, path: &Path) -> Result<Option<(String, TextFile)>, String> {
        let now = self.inner(path);
        let then = self.moved.get(&now).unwrap_or(&now);
        let Some(id) = self.blobs.get(then) else { return Ok(None) };
        let name = format!("{}:{}", self.name, then.display());
        self.blob(id, &name).map(|file| Some((name, file)))
    }

    /// The present text of a file that a sparse checkout leaves out.
    pub(crate) fn read_left_out(&self, path: &Path) -> Result<Option<TextFile>, String> {
        let id = self.left_out.get(&self.inner(path));
        id.map(|id| self.blob(id, &path.to_string_lossy())).transpose()
    }

    fn blob(&self, id: &str, name: &str) -> Result<TextFile, String> {
        let bytes = self.git.output(&["cat-file", "blob", id])?;
        read_from(&bytes[..], bytes.len()).map_err(|cause| format!("cannot read `{name}`: {cause}"))
    }

    /// The files under `folder` that Git tracks or tracked, a moved one by its new path. One that
    /// a sparse checkout leaves out counts only if it has changed.
    pub(crate) fn files(&self, folder: &Path) -> Vec<PathBuf> {
        let moved_away: BTreeSet<_> = self.moved.values().collect();
        let kept = self.blobs.keys().filter(|then| !moved_away.contains(then));
        let mut all: BTreeSet<_> = kept.chain(&self.tracked).collect();
        all.retain(|path| {
            self.left_out.get(*path).is_none_or(|id| self.blobs.get(*path) != Some(id))
        });
        self.under(folder, all)
    }

    /// The submodules under `folder` that are checked out.
    pub(crate) fn submodules(&self, folder: &Path) -> Vec<PathBuf> {
        let mut roots = self.under(folder, self.submodules.keys());
        roots.retain(|root| root.join(".git").exists());
        roots
    }

    fn under<'a>(&self, folder: &Path, all: impl IntoIterator<Item = &'a PathBuf>) -> Vec<PathBuf> {
        let inner = self.inner(folder);
        all.into_iter().filter_map(|it| Some(folder.join(it.strip_prefix(&inner).ok()?))).collect()
    }

    fn inner(&self, path: &Path) -> PathBuf {
        let path = identity(path);
        path.strip_prefix(self.git.root()).unwrap_or(&path).into()
    }
}

/// An entry of `ls-tree` or `ls-files`.
fn words_and_path<const N: usize>(entry: &str) -> Option<([&str; N], PathBuf)> {
    let (words, path) = entry.split_once('\t')?;
    Some((words.split(' ').collect::<Vec<_>>().try_into().ok()?, path.into()))
}
