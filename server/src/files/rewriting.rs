//! Gives a file a new text, and keeps all else about it.

use std::fs::{self, File, Metadata};
use std::io::{self, Seek, Write};
use std::path::Path;

use tempfile::NamedTempFile;
use twtl_syntax::encoding;

use super::interrupts::Uninterrupted;
use super::{FileError, IN_PLACE, TextFile, read, read_unguarded};

/// Replaces `original` with `text` wholly, or not at all. The encoding, the permissions and the
/// links to the file, symbolic or hard, stay as they are.
pub(crate) fn rewrite(path: &Path, original: &TextFile, text: &str) -> Result<(), FileError> {
    let bytes = encoding::encode(text, original.encoding)?;
    let target = fs::canonicalize(path)?;
    let metadata = fs::metadata(&target)?;
    if metadata.permissions().readonly() {
        return Err(FileError::ReadOnly);
    }
    // Declared before the draft, so that the draft is gone before a waiting Ctrl-C takes effect.
    let _uninterrupted = Uninterrupted::begin();
    let draft = draft(&target, &bytes, &metadata)?;
    if has_other_names(&target)? {
        let _alone = IN_PLACE.write();
        return match read_unguarded(&target)? {
            now if now == *original => overwrite(&target, &bytes, draft),
            // It has just been rewritten under another of its names.
            now if now.text == text => Ok(()),
            _ => Err(FileError::Changed),
        };
    }
    if read(&target)? != *original {
        return Err(FileError::Changed);
    }
    draft.persist(&target).map_err(|failure| failure.error)?;
    Ok(())
}

/// A complete copy of the new file, on disk beside the old one.
fn draft(target: &Path, bytes: &[u8], like: &Metadata) -> Result<NamedTempFile, FileError> {
    let folder = target.parent().ok_or(FileError::Folder)?;
    let mut draft = tempfile::Builder::new().prefix(".twtl-").tempfile_in(folder)?;
    draft.as_file_mut().write_all(bytes)?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only root may give a file away; anyone else can at most keep its group.
        let _ = fchown(draft.as_file(), Some(like.uid()), Some(like.gid()))
            .or_else(|_| fchown(draft.as_file(), None, Some(like.gid())));
    }
    draft.as_file().set_permissions(like.permissions())?;
    draft.as_file().sync_all()?;
    Ok(draft)
}

#[cfg(not(windows))]
fn has_other_names(path: &Path) -> io::Result<bool> {
    Ok(std::os::unix::fs::MetadataExt::nlink(&fs::metadata(path)?) > 1)
}

#[cfg(windows)]
fn has_other_names(path: &Path) -> io::Result<bool> {
    Ok(winapi_util::file::information(&File::open(path)?)?.number_of_links() > 1)
}

/// Renaming the draft would part a file from its hard links, so this writes into the file itself.
/// Until that is done the draft is a spare copy, which outlives a crash.
fn overwrite(target: &Path, bytes: &[u8], draft: NamedTempFile) -> Result<(), FileError> {
    let earlier = fs::read(target)?;
    let mut file = File::options().write(true).open(target)?;
    let mut put = |bytes: &[u8]| {
        file.rewind()?;
        file.write_all(bytes)?;
        file.set_len(bytes.len() as u64)?;
        file.sync_all()
    };
    let Err(cause) = put(bytes).map_err(FileError::from) else { return Ok(()) };
    if put(&earlier).is_ok() {
        return Err(cause);
    }
    let (_, copy) = draft.keep().map_err(|failure| failure.error)?;
    Err(FileError::System(format!("{cause}; its whole text is in `{}`", copy.display())))
}
