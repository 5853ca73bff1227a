//! Which missions and models `check` looks at, given the paths on its command line.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashSet;
use twtl_syntax::model::{Content, is_unmistakable, sniff};

use super::console::remark;
use super::inputs::{self, has_extension, is_standard_input};
use crate::files::{self, FileError, TextFile};
use crate::project::{Disk, Entry, Project, Source};
use crate::render::printable;

pub(super) struct Selection {
    pub(super) missions: Vec<MissionFile>,
    pub(super) models: Vec<Arc<Entry>>,
    /// Missions that are there but are not text that can be read.
    pub(super) unreadable: Vec<(PathBuf, FileError)>,
    /// Messages about paths that could not be looked at.
    pub(super) failures: Vec<String>,
    disk: Arc<Disk>,
}

pub(super) struct MissionFile {
    pub(super) path: PathBuf,
    pub(super) file: TextFile,
    pub(super) project: Project,
    /// Its model and its trace files.
    pub(super) references: Vec<Arc<Entry>>,
}

impl Selection {
    pub(super) fn of(paths: &[PathBuf], skip_unrelated: bool) -> Self {
        let found = inputs::expand(paths);
        let mut selection = Self {
            missions: Vec::new(),
            models: Vec::new(),
            unreadable: Vec::new(),
            failures: found.failures,
            disk: Disk::new(),
        };
        let is_mission = |path: &PathBuf| has_extension(path, "twtl") || is_standard_input(path);
        let (missions, others): (Vec<_>, Vec<_>) = found.paths.into_iter().partition(is_mission);
        // These come first so that they keep the user's spelling.
        let others: Vec<_> = others.into_iter().map(|path| selection.disk.entry(path)).collect();
        selection.add_missions(missions);
        if others.is_empty() {
            return selection;
        }
        let referred = selection.add_missions_that_use(&others);
        let linked = selection.missions.iter().flat_map(|mission| selection.linked_by(mission));
        let linked: FxHashSet<_> = linked.collect();
        let mut formula_files = Vec::new();
        for entry in others {
            let source = entry.source();
            let is_script =
                ["ts", "tsx", "mts", "cts"].iter().any(|script| has_extension(&entry.path, script));
            let is_used = referred.contains(&Arc::as_ptr(&entry));
            let is_certain = || source.as_ref().is_ok_and(|source| is_unmistakable(&source.text));
            match source.as_ref().map(|source| sniff(&source.text)) {
                // By itself, a mask or a map that needs larger cells is no model.
                _ if linked.contains(&Arc::as_ptr(&entry)) && !is_used => {}
                Ok(Content::Model) if is_used || !skip_unrelated || is_certain() => {
                    selection.models.push(entry)
                }
                _ if skip_unrelated || is_used => {}
                Ok(Content::TypeScript) if is_script => {}
                Ok(_) | Err(FileError::Encoding(_) | FileError::TooLarge) if is_script => {
                    remark(printable(&format!(
                        "skipped `{}`: it does not start like a model",
                        entry.path.display()
                    )));
                }
                _ if source
                    .as_ref()
                    .is_ok_and(|source| source.traces().syntax().errors.is_empty()) => {}
                // As a model, it is told what it is. As a mission, each line would be an error.
                _ if source.as_ref().is_ok_and(is_foreign) => selection.models.push(entry),
                _ => formula_files.push(entry.path.clone()),
            }
        }
        selection.add_missions(formula_files);
        selection
    }

    fn add_missions(&mut self, paths: Vec<PathBuf>) {
        for (path, parsed) in parse_all(paths, &self.disk) {
            match parsed {
                Ok((file, project)) => {
                    let linked = self.link(path, file, project);
                    self.missions.push(linked);
                }
                Err(error @ (FileError::Encoding(_) | FileError::TooLarge)) => {
                    self.unreadable.push((path, error))
                }
                Err(error) => self.failures.push(inputs::cannot("read", &path, &error)),
            }
        }
    }

    fn link(&self, path: PathBuf, file: TextFile, project: Project) -> MissionFile {
        let model = project.mission().model().map(|model| &model.path);
        let traces = project.mission().traces().iter().map(|traces| &traces.path);
        let entry = |reference: &String| self.disk.entry(files::resolve(&path, reference));
        let references = model.into_iter().chain(traces).map(entry).collect();
        MissionFile { path, file, project, references }
    }

    /// The files that a mission's model names in turn.
    fn linked_by(&self, mission: &MissionFile) -> Vec<*const Entry> {
        let model = mission.project.mission().model().and(mission.references.first());
        let Some(Ok(model)) = model.map(|entry| entry.source()) else { return Vec::new() };
        let paths = model.linked_files().iter().map(|file| file.path.clone());
        paths.map(|path| Arc::as_ptr(&self.disk.entry(path))).collect()
    }

    /// Searches the current folder and the project of each file. Returns the files that are used.
    fn add_missions_that_use(&mut self, wanted: &[Arc<Entry>]) -> FxHashSet<*const Entry> {
        let here = files::identity(Path::new("."));
        let mut roots: Vec<_> = wanted
            .iter()
            .map(|entry| files::project_of(&entry.path))
            .filter(|root| !root.starts_with(&here))
            .collect();
        roots.sort_unstable();
        roots.dedup();
        roots.insert(0, ".".into());
        let known: FxHashSet<_> =
            self.missions.iter().map(|mission| files::identity(&mission.path)).collect();
        let mut candidates = inputs::committable_missions(&roots);
        candidates.retain(|path| !known.contains(&files::identity(path)));

        let wanted: FxHashSet<_> = wanted.iter().map(Arc::as_ptr).collect();
        for (path, parsed) in parse_all(candidates, &self.disk) {
            let Ok((file, project)) = parsed else { continue };
            let linked = self.link(path, file, project);
            let is_wanted = |entry| wanted.contains(&entry);
            if linked.references().any(is_wanted)
                || self.linked_by(&linked).into_iter().any(is_wanted)
            {
                self.missions.push(linked);
            }
        }
        self.missions.iter().flat_map(MissionFile::references).collect()
    }
}

impl MissionFile {
    fn references(&self) -> impl Iterator<Item = *const Entry> {
        self.references.iter().map(Arc::as_ptr)
    }
}

/// Whether it is some other program's data, and no formula.
fn is_foreign(source: &Arc<Source>) -> bool {
    let is_data = ["yaml", "yml", "json", "xml"].iter().any(|it| has_extension(source.path(), it));
    let project = || Project::new(source.clone(), Disk::new());
    is_data && !project().mission().syntax().errors().is_empty()
}

type Parsed = Result<(TextFile, Project), FileError>;

fn parse_all(paths: Vec<PathBuf>, disk: &Arc<Disk>) -> Vec<(PathBuf, Parsed)> {
    let parse = |path: PathBuf| {
        let parsed = inputs::read(&path).map(|file| {
            let project = Project::new(inputs::source_of(&path, file.text.clone()), disk.clone());
            (file, project)
        });
        (path, parsed)
    };
    paths.into_par_iter().map(parse).collect()
}
