//! Which missions and models `check` looks at, given the paths on its command line.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashSet;
use twtl_analysis::Mission;
use twtl_syntax::model::{Content, sniff};

use super::console::remark;
use super::library::{Entry, Library};
use super::walk::{self, has_extension, is_standard_input};
use crate::files::{self, FileError, TextFile};
use crate::render::printable;

#[derive(Default)]
pub(super) struct Selection {
    pub(super) missions: Vec<MissionFile>,
    pub(super) models: Vec<Arc<Entry>>,
    /// Missions that are there but are not text that can be read.
    pub(super) unreadable: Vec<(PathBuf, FileError)>,
    /// Messages about paths that could not be looked at.
    pub(super) failures: Vec<String>,
    library: Library,
}

pub(super) struct MissionFile {
    pub(super) path: PathBuf,
    pub(super) file: TextFile,
    pub(super) mission: Mission,
    pub(super) model: Option<Arc<Entry>>,
    pub(super) traces: Vec<Arc<Entry>>,
}

impl Selection {
    pub(super) fn of(paths: &[PathBuf], skip_unrelated: bool) -> Self {
        let found = walk::expand(paths);
        let mut selection = Self { failures: found.failures, ..Self::default() };
        let is_mission = |path: &PathBuf| has_extension(path, "twtl") || is_standard_input(path);
        let (missions, others): (Vec<_>, Vec<_>) = found.paths.into_iter().partition(is_mission);
        // These come first so that they keep the user's spelling.
        let others: Vec<_> = others.into_iter().map(|path| selection.library.entry(path)).collect();
        selection.add_missions(missions);
        if others.is_empty() {
            return selection;
        }
        let referred = selection.add_missions_that_use(&others);
        let mut formula_files = Vec::new();
        for entry in others {
            let source = entry.source();
            let is_script =
                ["ts", "tsx", "mts", "cts"].iter().any(|script| has_extension(&entry.path, script));
            match source.as_ref().map(|source| sniff(&source.text)) {
                Ok(Content::Model) => selection.models.push(entry),
                _ if skip_unrelated || referred.contains(&Arc::as_ptr(&entry)) => {}
                Ok(Content::TypeScript) if is_script => {}
                Ok(_) | Err(FileError::Encoding(_) | FileError::TooLarge) if is_script => {
                    remark(printable(&format!(
                        "skipped `{}`: it does not start like a model",
                        entry.path.display()
                    )));
                }
                _ if entry.traces().is_ok_and(|traces| traces.syntax().errors.is_empty()) => {}
                _ => formula_files.push(entry.path.clone()),
            }
        }
        selection.add_missions(formula_files);
        selection
    }

    fn add_missions(&mut self, paths: Vec<PathBuf>) {
        for (path, parsed) in parse_all(paths) {
            match parsed {
                Ok((file, mission)) => {
                    let linked = self.link(path, file, mission);
                    self.missions.push(linked);
                }
                Err(error @ (FileError::Encoding(_) | FileError::TooLarge)) => {
                    self.unreadable.push((path, error))
                }
                Err(error) => self.failures.push(walk::cannot("read", &path, &error)),
            }
        }
    }

    fn link(&mut self, path: PathBuf, file: TextFile, mission: Mission) -> MissionFile {
        let mut entry = |reference: &str| self.library.entry(files::resolve(&path, reference));
        let model = mission.model().map(|model| entry(&model.path));
        let traces = mission.traces().iter().map(|traces| entry(&traces.path)).collect();
        MissionFile { path, file, mission, model, traces }
    }

    /// Searches the current folder and the project of each file. Returns the files that are used.
    fn add_missions_that_use(&mut self, wanted: &[Arc<Entry>]) -> FxHashSet<*const Entry> {
        let here = files::identity(Path::new("."));
        let mut roots: Vec<_> = wanted
            .iter()
            .map(|entry| project_of(&entry.path))
            .filter(|root| !root.starts_with(&here))
            .collect();
        roots.sort_unstable();
        roots.dedup();
        roots.insert(0, ".".into());
        let known: FxHashSet<_> =
            self.missions.iter().map(|mission| files::identity(&mission.path)).collect();
        let mut candidates = walk::expand(&roots).paths;
        candidates.retain(|path| !known.contains(&files::identity(path)));

        let wanted: FxHashSet<_> = wanted.iter().map(Arc::as_ptr).collect();
        for (path, parsed) in parse_all(candidates) {
            let Ok((file, mission)) = parsed else { continue };
            let linked = self.link(path, file, mission);
            if linked.references().any(|entry| wanted.contains(&entry)) {
                self.missions.push(linked);
            }
        }
        self.missions.iter().flat_map(MissionFile::references).collect()
    }
}

impl MissionFile {
    fn references(&self) -> impl Iterator<Item = *const Entry> {
        self.model.iter().chain(&self.traces).map(Arc::as_ptr)
    }
}

type Parsed = Result<(TextFile, Mission), FileError>;

fn parse_all(paths: Vec<PathBuf>) -> Vec<(PathBuf, Parsed)> {
    let parse = |path: PathBuf| {
        let parsed = walk::read(&path).map(|file| {
            let mission = Mission::parse(&file.text);
            (file, mission)
        });
        (path, parsed)
    };
    paths.into_par_iter().map(parse).collect()
}

/// The repository that holds a file, or else its folder.
fn project_of(path: &Path) -> PathBuf {
    let folder = files::identity(&files::resolve(path, "."));
    folder.ancestors().find(|ancestor| ancestor.join(".git").exists()).unwrap_or(&folder).into()
}
