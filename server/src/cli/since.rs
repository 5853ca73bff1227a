//! What `compare --since` compares: each mission, and its specs as they were at a Git revision.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Failure, inputs};
use crate::files::{self, Revision};
use crate::project::{Disk, Project, Source};

/// The old and the new side of a comparison.
pub(super) struct Pair {
    pub(super) projects: [Project; 2],
    /// `None` for all of them.
    pub(super) spec: Option<String>,
}

/// One revision, in each repository that the paths are in.
pub(super) struct History<'a> {
    name: &'a str,
    revisions: FxHashMap<PathBuf, Arc<Revision>>,
}

/// A mission then and now. The version that a file lacks is an empty mission.
#[derive(Clone)]
struct Versions {
    identity: PathBuf,
    old: Project,
    new: Project,
}

/// For each name, the missions that had a spec of that name and have none now.
type RemovedSpecs = BTreeMap<String, Vec<Versions>>;

impl<'a> History<'a> {
    pub(super) fn new(name: &'a str) -> Self {
        Self { name, revisions: FxHashMap::default() }
    }

    /// The missions under `folder` that Git knows: also those that are ignored, or gone.
    pub(super) fn missions(&mut self, folder: &Path) -> Result<Vec<PathBuf>, String> {
        let revision = self.of(folder)?;
        let mut missions = revision.files(folder);
        missions.retain(|path| inputs::has_extension(path, "twtl"));
        for submodule in revision.submodules(folder) {
            missions.extend(self.missions(&submodule)?);
        }
        Ok(missions)
    }

    /// For each of `paths`, what to compare. A spec that one file has lost and another has gained
    /// is one spec, however little Git finds the files alike.
    pub(super) fn pairs(
        &mut self,
        paths: &[PathBuf],
    ) -> Result<Vec<Result<Vec<Pair>, Failure>>, String> {
        let mut missions = Vec::new();
        for path in paths {
            missions.push(Versions::read(&*self.of(path)?, path));
        }
        let added = |versions: &'_ Versions| only_in(&versions.new, &versions.old);
        let gained: FxHashSet<_> = missions.iter().flatten().flat_map(added).collect();
        let mut removals = if gained.is_empty() { RemovedSpecs::new() } else { self.removals()? };
        removals.retain(|name, _| gained.contains(name));
        let mut found = FxHashSet::default();
        for versions in missions.iter().flatten() {
            for name in added(versions) {
                let origins = versions.origins(&name, &removals).into_iter();
                found.extend(origins.map(|origin| (&origin.identity, name.clone())));
            }
        }
        Ok(missions.into_iter().map(|it| Ok(it?.pairs(&removals, &found))).collect())
    }

    /// In the whole of each repository, since a hook is not told of the files that are gone.
    fn removals(&mut self) -> Result<RemovedSpecs, String> {
        let mut paths = Vec::new();
        for root in self.revisions.keys().cloned().collect::<Vec<_>>() {
            paths.extend(self.missions(&root)?);
        }
        paths.sort_unstable();
        paths.dedup();
        let revisions = paths.iter().map(|path| self.of(path)).collect::<Result<Vec<_>, _>>()?;
        let read =
            |(revision, path): (&Arc<Revision>, &PathBuf)| Versions::read(revision, path).ok();
        let mut removals = RemovedSpecs::new();
        for versions in revisions.par_iter().zip(&paths).filter_map(read).collect::<Vec<_>>() {
            for name in only_in(&versions.old, &versions.new) {
                removals.entry(name).or_default().push(versions.clone());
            }
        }
        Ok(removals)
    }

    /// Seen from outside it, a submodule is at the commit that the revision pinned.
    fn of(&mut self, path: &Path) -> Result<Arc<Revision>, String> {
        let root = Revision::repository(path)?;
        if let Some(known) = self.revisions.get(&root) {
            return Ok(known.clone());
        }
        let here = Revision::repository(Path::new(".")).ok();
        let is_below = |parent: &&Path| here.as_ref().is_some_and(|here| parent.starts_with(here));
        let outer = root.parent().filter(is_below).and_then(|parent| self.of(parent).ok());
        let pinned = outer.and_then(|outer| outer.submodule(&root));
        let revision = Arc::new(pinned.unwrap_or_else(|| Revision::open(root.clone(), self.name))?);
        self.revisions.insert(root, revision.clone());
        Ok(revision)
    }
}

impl Versions {
    fn read(revision: &Revision, path: &Path) -> Result<Self, Failure> {
        let (old, empty) = (revision.read(path)?, || Source::new(inputs::name(path), ""));
        let new = match revision.read_left_out(path)? {
            Some(file) => Source::of_file(path, file.text),
            None if old.is_some() && !path.exists() => empty(),
            None => inputs::source(path)?,
        };
        let old = old.map_or_else(empty, |(name, file)| Source::new(name, file.text));
        // Nobody can mend an error in history, so it must not stop the commit that does away with it.
        let old = Project::new(old, Disk::new()).half_written();
        Ok(Self { identity: files::identity(path), old, new: Project::new(new, Disk::new()) })
    }

    /// Where its added spec `name` may come from: a file of the same name, or else any that lost one.
    fn origins<'a>(&self, name: &str, removals: &'a RemovedSpecs) -> Vec<&'a Self> {
        let all = removals.get(name).into_iter().flatten();
        let is_namesake = |other: &&Self| other.identity.file_name() == self.identity.file_name();
        let namesakes: Vec<_> = all.clone().filter(is_namesake).collect();
        if namesakes.is_empty() { all.collect() } else { namesakes }
    }

    /// `found` holds the lost specs that are compared where they are now.
    fn pairs(self, removals: &RemovedSpecs, found: &FxHashSet<(&PathBuf, String)>) -> Vec<Pair> {
        let (added, mut removed) = (only_in(&self.new, &self.old), only_in(&self.old, &self.new));
        let count = removed.len();
        removed.retain(|name| !found.contains(&(&self.identity, name.clone())));
        if removed.len() == count && added.iter().all(|name| !removals.contains_key(name)) {
            return vec![Pair { projects: [self.old, self.new], spec: None }];
        }
        let pair = |old: &Project, name: &String| Pair {
            projects: [old.clone(), self.new.clone()],
            spec: Some(name.clone()),
        };
        let mut pairs = Vec::new();
        for name in self.new.mission().specs().map(|spec| &spec.name).chain(&removed) {
            match &self.origins(name, removals)[..] {
                origins @ [_, ..] if added.contains(name) => {
                    pairs.extend(origins.iter().map(|origin| pair(&origin.old, name)));
                }
                _ => pairs.push(pair(&self.old, name)),
            }
        }
        pairs
    }
}

/// The names of the specs that `one` has and `other` lacks.
fn only_in(one: &Project, other: &Project) -> Vec<String> {
    let others: FxHashSet<_> = other.mission().specs().map(|spec| &spec.name).collect();
    let names = one.mission().specs().map(|spec| &spec.name);
    names.filter(|name| !others.contains(name)).cloned().collect()
}
