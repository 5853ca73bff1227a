//! A log too long to keep. Its [`Source`] has only its first lines; the rest is read in
//! pieces, for each spec and once more to place what was found in it.

use std::io::{Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::Arc;

use twtl_analysis::Code;
use twtl_syntax::encoding::StreamDecoder;
use twtl_syntax::trace::{LogReader, Recording, Request};
use twtl_syntax::{Problem, TextRange, TextSize};

use crate::files::{self, FileError, MAX_FILE_BYTES};
use crate::project::loading::source::Kind;
use crate::project::{Files, Finding, Source};

/// A file up to this size is read whole.
const SHORT_BYTES: u64 = 2 << 20;
const PIECE_BYTES: usize = 256 << 10;

/// The file at `path`, of which only the first lines are kept if it is long.
pub(super) fn open(files: &Arc<dyn Files>, path: &Path) -> Result<Arc<Source>, FileError> {
    let mut head = String::new();
    let keep = |piece: &str| {
        head.push_str(piece);
        false
    };
    let is_long = files.open(path)?.seek(SeekFrom::End(0))? > SHORT_BYTES;
    if is_long && scan(&**files, path, keep) == Ok(true) {
        Ok(Source::of_head(files.clone(), path, head))
    } else {
        whole(&**files, path)
    }
}

pub(super) fn whole(files: &dyn Files, path: &Path) -> Result<Arc<Source>, FileError> {
    let mut file = files.open(path)?;
    let length = file.seek(SeekFrom::End(0))?;
    if length > MAX_FILE_BYTES {
        return Err(FileError::TooLarge);
    }
    file.rewind()?;
    Ok(Source::of_file(path, files::read_from(file, length as usize)?.text))
}

/// Shows `visit` whole lines of the file for as long as it returns true. `Ok(false)` if it is not
/// in UTF-8 or marked UTF-16.
fn scan(
    files: &dyn Files,
    path: &Path,
    mut visit: impl FnMut(&str) -> bool,
) -> Result<bool, FileError> {
    let (mut file, mut decoder) = (files.open(path)?, StreamDecoder::default());
    let (mut bytes, mut text) = (vec![0; PIECE_BYTES], String::new());
    loop {
        let (length, known) = (file.read(&mut bytes)?, text.len());
        decoder.push(&bytes[..length], &mut text);
        let new = &text[known..];
        // Zeros at the very end are no sign of a binary file, but of a loss of power.
        let written = new.trim_end_matches('\0');
        let is_binary =
            written.contains('\0') || !written.is_empty() && text[..known].ends_with('\0');
        if is_binary || !new.is_ascii() && new.contains(char::REPLACEMENT_CHARACTER) {
            return Ok(false);
        }
        // A CR at the end may be half of a CR LF.
        let last = new.strip_suffix('\r').unwrap_or(new).rfind(['\n', '\r']);
        let end = if length == 0 { text.len() } else { last.map_or(0, |at| known + at + 1) };
        if end > 0 && !visit(&text[..end]) || length == 0 {
            return Ok(true);
        }
        text.drain(..end);
        if text.len() as u64 > MAX_FILE_BYTES {
            return Err(FileError::TooLarge);
        }
    }
}

/// `None` if the file must be read whole, for its form or its encoding.
pub(super) fn read(
    files: &dyn Files,
    path: &Path,
    request: &Request,
) -> Result<Option<Recording>, FileError> {
    let mut reader: Option<LogReader> = None;
    let is_text = scan(files, path, |piece| match &mut reader {
        Some(reader) => reader.push(piece),
        None => {
            reader = LogReader::open(piece, request);
            reader.is_some()
        }
    })?;
    Ok(reader.filter(|_| is_text).map(LogReader::finish))
}

/// Problems as findings. One of a long log gets its line as a source of its own.
pub(crate) fn findings(source: &Arc<Source>, code: Code, problems: &[Problem]) -> Vec<Finding> {
    let Kind::Head(files) = &source.kind else {
        return problems.iter().map(|it| Finding::of_problem(source, code, it)).collect();
    };
    // What a change of the file has put out of reach is still reported, at its start.
    let unplaced = |it: &Problem| Problem { range: TextRange::default(), ..it.clone() };
    let mut found: Vec<_> =
        problems.iter().map(|it| Finding::of_problem(source, code, &unplaced(it))).collect();
    let Some(last) = problems.iter().map(|it| usize::from(it.range.start())).max() else {
        return found;
    };
    let line_end = if source.text.contains('\n') { '\n' } else { '\r' };
    let count = |text: &str| text.bytes().filter(|&byte| byte == line_end as u8).count() as u64;
    let (mut offset, mut lines) = (0, 0);
    let _ = scan(&*files.0, source.path(), |piece| {
        for (problem, finding) in problems.iter().zip(&mut found) {
            let at = usize::from(problem.range.start()).wrapping_sub(offset);
            let Some(before) = piece.get(..at) else { continue };
            let start = before.rfind(line_end).map_or(0, |end| end + 1);
            let text = piece[start..].split(['\n', '\r']).next().unwrap_or_default();
            let line = Source::of_line(source.name(), lines + count(before) + 1, text.into());
            let range = TextRange::at(TextSize::new((at - start) as u32), problem.range.len());
            let range = range.intersect(TextRange::up_to(TextSize::of(text))).unwrap_or_default();
            *finding = Finding::of_problem(&line, code, &Problem { range, ..problem.clone() });
        }
        (offset, lines) = (offset + piece.len(), lines + count(piece));
        offset <= last
    });
    found
}
