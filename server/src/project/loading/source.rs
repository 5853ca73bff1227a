//! A text or a table with a name. What it parses to, and where its lines start, is worked out on first use.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use twtl_analysis::{Mission, Model, TraceFile};
use twtl_syntax::model::ModelFile;
use twtl_syntax::trace::Table;

use super::files::KeptFiles;
use super::linked::LinkedFile;
use crate::files;
use crate::project::{Files, Unreadable};

/// One version of a mission, a model or a trace file.
pub struct Source {
    pub(crate) name: String,
    pub(crate) text: String,
    /// Empty for a text that is no file.
    path: PathBuf,
    pub(crate) kind: Kind,
    mission: OnceLock<Arc<Mission>>,
    pub(super) model: OnceLock<Arc<Model>>,
    /// Set with `model`.
    pub(super) linked: OnceLock<Vec<LinkedFile>>,
    traces: OnceLock<Arc<TraceFile>>,
    line_starts: OnceLock<Vec<usize>>,
    /// The characters before each block, so that a column costs little even on a very long line.
    block_starts: OnceLock<Vec<usize>>,
}

/// What the text of a [`Source`] is.
pub(crate) enum Kind {
    /// All of a file.
    Whole,
    /// One formula, which stands for a mission.
    Formula,
    /// The start of a long log, whose rest is read through these files.
    Head(KeptFiles),
    /// One line of a stream or of a long log, with so many before it.
    Line(usize),
    /// Empty, since the log is typed values. Its offsets are the numbers of its rows.
    Table,
}

const BLOCK_BYTES: usize = 1024;

/// A place in a text, as people count.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Position {
    /// From 1.
    pub line: usize,
    /// From 1, in characters.
    pub column: usize,
}

impl Source {
    /// A text that is no file. Messages call it `name`, and its paths start in the current folder.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Arc<Self> {
        Arc::new(Self::unparsed(name.into(), text.into()))
    }

    /// The text of the file at `path`, as the caller has read it.
    pub fn of_file(path: &Path, text: impl Into<String>) -> Arc<Self> {
        Self::named(path.to_string_lossy().into(), path.into(), text.into())
    }

    /// The same, which messages call `name`.
    pub(crate) fn named(name: String, path: PathBuf, text: String) -> Arc<Self> {
        Arc::new(Self { path, ..Self::unparsed(name, text) })
    }

    /// A model that was built from values. Its text is empty.
    pub fn of_model(name: impl Into<String>, model: ModelFile) -> Arc<Self> {
        let model = Arc::new(Model::of(model)).into();
        Arc::new(Self { model, ..Self::unparsed(name.into(), String::new()) })
    }

    /// A log of typed values, to be used as a trace file is. Its text is empty, and each of its
    /// rows counts as a line.
    pub fn of_table(name: impl Into<String>, table: impl Table + 'static) -> Arc<Self> {
        Arc::new(Self::with_table(name.into(), table))
    }

    /// The same for a log that lies at `path`.
    pub fn of_table_file(path: &Path, table: impl Table + 'static) -> Arc<Self> {
        let name = path.to_string_lossy().into();
        Arc::new(Self { path: path.into(), ..Self::with_table(name, table) })
    }

    fn with_table(name: String, table: impl Table + 'static) -> Self {
        let traces = Arc::new(TraceFile::of_table(table)).into();
        Self { traces, kind: Kind::Table, ..Self::unparsed(name, String::new()) }
    }

    /// Reads a file in any of the encodings that the manual lists.
    pub fn read(path: impl AsRef<Path>) -> Result<Arc<Self>, Unreadable> {
        let path = path.as_ref();
        match files::read(path) {
            Ok(file) => Ok(Self::of_file(path, file.text)),
            Err(cause) => Err(Unreadable::new(path.to_string_lossy(), cause)),
        }
    }

    pub(crate) fn of_formula(text: &str) -> Arc<Self> {
        Arc::new(Self { kind: Kind::Formula, ..Self::unparsed("<formula>".into(), text.into()) })
    }

    pub(crate) fn of_head(files: Arc<dyn Files>, path: &Path, text: String) -> Arc<Self> {
        let unparsed = Self::unparsed(path.to_string_lossy().into(), text);
        Arc::new(Self { path: path.into(), kind: Kind::Head(AssertUnwindSafe(files)), ..unparsed })
    }

    pub(crate) fn of_line(stream: &str, number: u64, text: String) -> Arc<Self> {
        let kind = Kind::Line(number.saturating_sub(1) as usize);
        Arc::new(Self { kind, ..Self::unparsed(stream.into(), text) })
    }

    pub(crate) fn edited(&self, text: String) -> Arc<Self> {
        let kind = if self.is_formula() { Kind::Formula } else { Kind::Whole };
        Arc::new(Self { path: self.path.clone(), kind, ..Self::unparsed(self.name.clone(), text) })
    }

    fn unparsed(name: String, text: String) -> Self {
        Self {
            name,
            text,
            path: PathBuf::new(),
            kind: Kind::Whole,
            mission: OnceLock::new(),
            model: OnceLock::new(),
            linked: OnceLock::new(),
            traces: OnceLock::new(),
            line_starts: OnceLock::new(),
            block_starts: OnceLock::new(),
        }
    }

    /// What messages call it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Without a byte-order mark.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Where it lies. Empty if it is no file.
    pub fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn is_formula(&self) -> bool {
        matches!(self.kind, Kind::Formula)
    }

    pub(crate) fn mission(&self) -> &Arc<Mission> {
        let parse = if self.is_formula() { Mission::parse_formula } else { Mission::parse };
        self.mission.get_or_init(|| Arc::new(parse(&self.text)))
    }

    pub(crate) fn traces(&self) -> &Arc<TraceFile> {
        self.traces.get_or_init(|| Arc::new(TraceFile::parse(&self.text)))
    }

    fn line_starts(&self) -> &[usize] {
        self.line_starts.get_or_init(|| {
            let bytes = self.text.as_bytes();
            let ends_line = |at: &usize| {
                bytes[at - 1] == b'\n' || (bytes[at - 1] == b'\r' && bytes.get(*at) != Some(&b'\n'))
            };
            [0].into_iter().chain((1..=bytes.len()).filter(ends_line)).collect()
        })
    }

    /// The number of the line that holds `offset`, and that line's bytes without its end.
    pub(crate) fn line_at(&self, offset: usize) -> (usize, std::ops::Range<usize>) {
        let lines_before = match self.kind {
            Kind::Table => return (offset.max(1), 0..0),
            Kind::Line(before) => before,
            Kind::Whole | Kind::Formula | Kind::Head(_) => 0,
        };
        let starts = self.line_starts();
        let line = starts.partition_point(|&start| start <= offset);
        let (start, next) =
            (starts[line - 1], starts.get(line).copied().unwrap_or(self.text.len()));
        let length = self.text[start..next].trim_end_matches(['\r', '\n']).len();
        (lines_before + line, start..start + length)
    }

    fn chars_before(&self, offset: usize) -> usize {
        let count = |bytes: &[u8]| bytes.iter().filter(|&byte| byte & 0xC0 != 0x80).count();
        let bytes = self.text.as_bytes();
        let starts = self.block_starts.get_or_init(|| {
            let mut starts = vec![0];
            bytes
                .chunks(BLOCK_BYTES)
                .for_each(|block| starts.push(starts[starts.len() - 1] + count(block)));
            starts
        });
        let offset = offset.min(bytes.len());
        starts[offset / BLOCK_BYTES] + count(&bytes[offset - offset % BLOCK_BYTES..offset])
    }

    /// The line and column of a byte `offset` in the text.
    pub fn position(&self, offset: impl Into<usize>) -> Position {
        let offset = offset.into();
        let (line, bytes) = self.line_at(offset);
        Position { line, column: 1 + self.chars_before(offset) - self.chars_before(bytes.start) }
    }
}

impl AsRef<Self> for Source {
    fn as_ref(&self) -> &Self {
        self
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Source").field("name", &self.name).finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_characters_on_lines_of_any_length() {
        let source = Source::new("", format!("a\r\nb\r{}\n", "é".repeat(2 * BLOCK_BYTES)));
        let end = source.text.len();
        let places = [0, 3, 4, end - 1, end]
            .map(|offset| source.position(offset))
            .map(|at| (at.line, at.column));
        assert_eq!(places, [(1, 1), (2, 1), (2, 2), (3, 2 * BLOCK_BYTES + 1), (4, 1)]);
    }
}
