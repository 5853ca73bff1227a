//! Reading and rewriting the user's files, and finding those that a mission refers to.

mod history;
mod interrupts;
mod paths;
mod rewriting;
mod search;
#[cfg(test)]
mod tests;

use std::fmt;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::RwLock;

use twtl_syntax::encoding::{self, Encoding, EncodingError};

pub(crate) use history::Revision;
pub(crate) use paths::{identity, resolve, simplified};
pub(crate) use rewriting::rewrite;
pub(crate) use search::{Hidden, is_in_repository, project_of, tracked_missions, walk};

pub(crate) const MAX_FILE_BYTES: u64 = 64 << 20;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct TextFile {
    /// Without a byte-order mark, with the line ends as saved.
    pub(crate) text: String,
    pub(crate) encoding: Encoding,
}

/// Why a file cannot be read or written. It displays as a cause, to follow "cannot read `path`: ".
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileError {
    /// There is no such file.
    Missing,
    /// It is a folder.
    Folder,
    /// A device, pipe or socket, which could block or never end.
    Special,
    /// It is past the limit on the size of files.
    TooLarge,
    /// It may not be written.
    ReadOnly,
    /// Another program changed it since it was read.
    Changed,
    /// It is not text, or the new text does not fit its encoding.
    Encoding(EncodingError),
    /// Any other cause, in words.
    System(String),
}

impl FileError {
    pub(crate) fn is_limit(&self) -> bool {
        *self == Self::TooLarge
    }
}

/// Held exclusively while a file is written in place, so that no thread reads half of it by another name.
static IN_PLACE: RwLock<()> = RwLock::new(());

pub(crate) fn read(path: &Path) -> Result<TextFile, FileError> {
    let _whole = IN_PLACE.read();
    read_unguarded(path)
}

fn read_unguarded(path: &Path) -> Result<TextFile, FileError> {
    let file = open(path)?;
    match file.metadata()?.len() {
        length if length > MAX_FILE_BYTES => Err(FileError::TooLarge),
        length => read_from(file, length as usize),
    }
}

/// Opens a regular file of any size.
pub(crate) fn open(path: &Path) -> Result<File, FileError> {
    // Ask before opening: opening a pipe blocks until someone writes to it.
    match fs::metadata(path)? {
        metadata if metadata.is_dir() => Err(FileError::Folder),
        metadata if !metadata.is_file() => Err(FileError::Special),
        _ => Ok(File::open(path)?),
    }
}

pub(crate) fn list(folder: &Path) -> Result<Vec<PathBuf>, FileError> {
    let entries = fs::read_dir(folder)?.map(|entry| Ok(entry?.path()));
    let mut paths = entries.collect::<io::Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

pub(crate) fn read_from(source: impl Read, expected_bytes: usize) -> Result<TextFile, FileError> {
    let (text, encoding) = encoding::decode(read_bytes(source, expected_bytes)?)?;
    Ok(TextFile { text, encoding })
}

/// All of `source`, if it is within the limit on the size of files.
pub(crate) fn read_bytes(source: impl Read, expected_bytes: usize) -> Result<Vec<u8>, FileError> {
    let mut bytes = Vec::with_capacity(expected_bytes + 1);
    if source.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)? as u64 > MAX_FILE_BYTES {
        return Err(FileError::TooLarge);
    }
    Ok(bytes)
}

impl From<io::Error> for FileError {
    fn from(error: io::Error) -> Self {
        if error.kind() == io::ErrorKind::NotFound {
            return Self::Missing;
        }
        let message = error.to_string().to_lowercase();
        Self::System(message.split(" (os error").next().unwrap_or(&message).into())
    }
}

impl From<EncodingError> for FileError {
    fn from(error: EncodingError) -> Self {
        Self::Encoding(error)
    }
}

impl fmt::Display for FileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Missing => f.write_str("there is no such file"),
            Self::Folder => f.write_str("it is a folder, not a file"),
            Self::Special => f.write_str("it is a device, pipe or socket, not a regular file"),
            Self::TooLarge => {
                write!(f, "it is larger than the limit of {} MB", MAX_FILE_BYTES >> 20)
            }
            Self::ReadOnly => f.write_str("it is read-only"),
            Self::Changed => f.write_str("it was changed by another program meanwhile"),
            Self::Encoding(error) => error.fmt(f),
            Self::System(message) => f.write_str(message),
        }
    }
}
