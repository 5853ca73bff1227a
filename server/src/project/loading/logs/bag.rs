//! A bag: an MCAP file, or a folder of them. It stays on disk, and is read anew for each spec.

use std::fmt;
use std::io::Read;
use std::panic::AssertUnwindSafe;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use twtl_syntax::trace::bag::{BagReader, Format, parts_in_metadata};
use twtl_syntax::trace::{Recording, Request, Table};

use crate::files::{self, FileError};
use crate::project::loading::files::KeptFiles;
use crate::project::{Disk, Files, Source};

const METADATA: &str = "metadata.yaml";

pub(crate) struct Bag {
    files: KeptFiles,
    path: PathBuf,
    parts: Vec<PathBuf>,
}

impl Bag {
    /// `None` for a file of another kind. A bag's `metadata.yaml` stands for its folder, which not
    /// every file dialog lets the user pick.
    pub(crate) fn find(files: &Arc<dyn Files>, path: &Path) -> Result<Option<Self>, FileError> {
        let folder = path.parent().filter(|_| path.ends_with(METADATA));
        let listed = folder.and_then(|folder| Some((folder, listed_parts(&**files, folder)?)));
        let (path, parts) = match (listed, format(&**files, path)) {
            (Some((folder, parts)), _) if folder != Path::new("") => (folder, parts),
            (Some((_, parts)), _) => (Path::new("."), parts),
            (_, Ok(Some(_))) => (path, vec![path.into()]),
            (_, Ok(None)) => return Ok(None),
            (_, Err(FileError::Folder)) => (path, parts_in(&**files, path)?),
            (_, Err(error)) => return Err(error),
        };
        for part in &parts {
            let in_part = |cause| FileError::System(format!("its part {}: {cause}", name(part)));
            let format = format(&**files, part).map_err(in_part)?;
            if let Some(refusal) = format.and_then(|it| it.refusal(&path.to_string_lossy())) {
                return Err(FileError::System(refusal));
            }
        }
        Ok(Some(Self { files: AssertUnwindSafe(files.clone()), path: path.into(), parts }))
    }

    pub(crate) fn on_disk(path: &Path) -> Result<Option<Self>, FileError> {
        Self::find(&(Disk::new() as Arc<dyn Files>), path)
    }

    pub(crate) fn parts(&self) -> &[PathBuf] {
        &self.parts
    }

    pub(crate) fn into_source(self) -> Arc<Source> {
        Source::of_table_file(&self.path.clone(), self)
    }
}

fn format(files: &dyn Files, path: &Path) -> Result<Option<Format>, FileError> {
    let mut start = Vec::new();
    files.open(path)?.take(Format::SIGNATURE_BYTES as u64).read_to_end(&mut start)?;
    Ok(Format::of(&start))
}

fn listed_parts(files: &dyn Files, folder: &Path) -> Option<Vec<PathBuf>> {
    let metadata = files::read_from(files.open(&folder.join(METADATA)).ok()?, 0).ok()?;
    let names = parts_in_metadata(&metadata.text);
    (!names.is_empty()).then(|| names.iter().map(|name| folder.join(name)).collect())
}

/// A recorder that was not shut down has written no metadata.
fn parts_in(files: &dyn Files, folder: &Path) -> Result<Vec<PathBuf>, FileError> {
    if let Some(parts) = listed_parts(files, folder) {
        return Ok(parts);
    }
    let mut parts = files.list(folder)?;
    parts.retain(|path| {
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        !name.starts_with('.') && [".mcap", ".db3", ".zstd"].iter().any(|it| name.ends_with(it))
    });
    // So that `run_10` follows `run_9`.
    parts.sort_by_key(|path| path.as_os_str().len());
    if parts.is_empty() { Err(FileError::Folder) } else { Ok(parts) }
}

fn name(part: &Path) -> String {
    format!("`{}`", part.file_name().unwrap_or_default().to_string_lossy())
}

impl Table for Bag {
    fn read(&self, request: &Request) -> Recording {
        let mut reader = BagReader::new(request);
        for part in &self.parts {
            let name = if self.parts.len() == 1 { "the bag".into() } else { name(part) };
            let added = match self.files.open(part) {
                Ok(file) => reader.add(&name, file),
                Err(cause) => return Recording::refused(format!("cannot read {name}: {cause}")),
            };
            if let Err(problem) = added {
                return problem.into();
            }
        }
        reader.finish()
    }
}

impl fmt::Debug for Bag {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Bag").field("parts", &self.parts).finish_non_exhaustive()
    }
}
