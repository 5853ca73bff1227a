//! One version of one file, open or on disk. What it parses to is worked out on first use.

use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, OnceLock};

use tower_lsp::lsp_types::{Location, TextDocumentItem, Url};
use twtl_analysis::{Diagnostic, Mission, Model};
use twtl_syntax::TextRange;
use twtl_syntax::mission::tree;
use twtl_syntax::model::{Content, sniff};

use super::positions::{Encoding, Lines};
use crate::files;
use crate::project::Source;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Role {
    Mission,
    Model,
}

pub(super) struct Document {
    pub(super) uri: Url,
    /// The same for every spelling of one file. `None` for a buffer that has no file.
    pub(super) identity: Option<PathBuf>,
    /// `None` if it was read from disk.
    pub(super) version: Option<i32>,
    pub(super) lines: Lines,
    language: String,
    parsed: Parsed,
}

#[derive(Default)]
struct Parsed {
    source: OnceLock<Arc<Source>>,
    role: OnceLock<Option<Role>>,
    quick_diagnostics: OnceLock<Vec<Diagnostic>>,
}

fn file_path(uri: &Url) -> Option<PathBuf> {
    (uri.scheme() == "file").then(|| uri.to_file_path().ok())?
}

fn file_name(uri: &Url) -> String {
    let last = uri.path().rsplit('/').next().unwrap_or_default();
    percent_encoding::percent_decode_str(last).decode_utf8_lossy().into()
}

fn source_at(uri: &Url, text: String) -> Arc<Source> {
    Source::named(file_name(uri), file_path(uri).unwrap_or_default(), text)
}

impl AsRef<Source> for Document {
    fn as_ref(&self) -> &Source {
        self.source()
    }
}

impl Document {
    pub(super) fn opened(item: TextDocumentItem, encoding: Encoding) -> Self {
        let lines = Lines::new(&item.text, encoding);
        let source = source_at(&item.uri, item.text);
        Self {
            identity: file_path(&item.uri).map(|path| files::identity(&path)),
            uri: item.uri,
            version: Some(item.version),
            lines,
            language: item.language_id,
            parsed: Parsed { source: source.into(), ..Parsed::default() },
        }
    }

    pub(super) fn on_disk(uri: Url, identity: &Path, text: &str, encoding: Encoding) -> Self {
        Self {
            uri,
            identity: Some(identity.into()),
            version: None,
            lines: Lines::new(text, encoding),
            language: String::new(),
            parsed: Parsed::default(),
        }
    }

    pub(super) fn of_bag(uri: Url, identity: &Path, bag: Arc<Source>, encoding: Encoding) -> Self {
        let parsed = Parsed { source: bag.into(), ..Parsed::default() };
        Self { parsed, ..Self::on_disk(uri, identity, "", encoding) }
    }

    pub(super) fn edited(&self, version: i32, lines: Lines) -> Self {
        Self {
            uri: self.uri.clone(),
            identity: self.identity.clone(),
            version: Some(version),
            lines,
            language: self.language.clone(),
            parsed: Parsed::default(),
        }
    }

    pub(super) fn source(&self) -> &Arc<Source> {
        self.parsed.source.get_or_init(|| source_at(&self.uri, self.lines.text()))
    }

    pub(super) fn text(&self) -> &str {
        self.source().text()
    }

    pub(super) fn is_same_file(&self, other: &Self) -> bool {
        self.uri == other.uri || (self.identity.is_some() && self.identity == other.identity)
    }

    /// Buffers have the same limit as files, and past it are not parsed at all.
    pub(super) fn is_too_large(&self) -> bool {
        self.lines.len_bytes() as u64 > files::MAX_FILE_BYTES
    }

    /// Such as an old revision in a diff. The files that it names are not those of today.
    pub(super) fn is_virtual(&self) -> bool {
        !matches!(self.uri.scheme(), "file" | "untitled")
    }

    pub(super) fn has_our_language(&self) -> bool {
        self.language.starts_with("twtl")
    }

    /// What the file is by its own evidence. `.ts` is TypeScript's extension, so that alone is
    /// none, and neither is an editor's word that it is ours when the text is TypeScript.
    pub(super) fn role(&self) -> Option<Role> {
        *self.parsed.role.get_or_init(|| {
            if self.is_too_large() {
                return None;
            }
            let extension = Path::new(self.uri.path()).extension().unwrap_or_default();
            if extension.eq_ignore_ascii_case("twtl") {
                return Some(Role::Mission);
            }
            match (sniff(self.text()), self.language.as_str()) {
                (Content::Model, _) | (Content::Other, "twtl-model") => Some(Role::Model),
                (_, "twtl") if extension != "ts" => Some(Role::Mission),
                _ => None,
            }
        })
    }

    pub(super) fn mission(&self) -> &Mission {
        self.source().mission()
    }

    pub(super) fn file(&self) -> tree::File {
        self.mission().syntax().tree()
    }

    pub(super) fn quick_diagnostics(&self) -> &[Diagnostic] {
        self.parsed.quick_diagnostics.get_or_init(|| self.mission().quick_diagnostics())
    }

    pub(super) fn model(&self) -> &Arc<Model> {
        self.source().model()
    }

    /// Its source, if that has read further files as a model.
    pub(super) fn linked_source(&self) -> Option<&Arc<Source>> {
        self.parsed.source.get().filter(|source| !source.linked_so_far().is_empty())
    }

    pub(super) fn location(&self, range: TextRange) -> Location {
        Location::new(self.uri.clone(), self.lines.range(range))
    }

    /// The file that a path in this document names. A buffer with no folder has only absolute ones.
    pub(super) fn resolve(&self, reference: &str) -> Option<PathBuf> {
        match file_path(&self.uri) {
            Some(path) => Some(files::resolve(&path, reference)),
            None => Path::new(reference).is_absolute().then(|| reference.into()),
        }
    }

    /// A URI for `path` that keeps this one's spelling of the folders that they share.
    pub(super) fn uri_of(&self, path: &Path) -> Option<Url> {
        let own = file_path(&self.uri);
        let folder = own.as_deref().and_then(Path::parent);
        let Some(relative) = folder.and_then(|folder| path.strip_prefix(folder).ok()) else {
            return Url::from_file_path(path).ok();
        };
        let mut uri = self.uri.clone();
        let mut segments = uri.path_segments_mut().ok()?;
        segments.pop();
        for component in relative.components() {
            match component {
                Component::ParentDir => segments.pop(),
                _ => segments.push(component.as_os_str().to_str()?),
            };
        }
        drop(segments);
        // `..` after a symbolic link leads elsewhere than its spelling suggests.
        let identity = files::identity(path);
        let is_same = file_path(&uri).is_some_and(|spelled| files::identity(&spelled) == identity);
        if is_same || !path.exists() { Some(uri) } else { Url::from_file_path(identity).ok() }
    }
}
