//! YAML events to values, without recursion and without writing aliases out.

use rowan::{TextRange, TextSize};
use rustc_hash::FxHashMap;
use saphyr_parser::{Event, Parser, ScalarStyle, ScanError, Tag};

use super::lenient::Strict;
use super::python::Object;
use crate::data::{Node, Shape, Span, Tree, content_lines, lines, literal, range, too_deep};
use crate::model::MAX_ALIAS_EXPANSION;
use crate::problem::{Problem, ProblemKind};

/// After a syntax error the text is read again without that line, up to this much text in all.
const RECOVERY_BYTES: usize = 2 << 20;
const RECOVERY_ATTEMPTS: usize = 8;

#[derive(Default)]
pub(in crate::model) struct Document {
    pub(in crate::model) tree: Tree,
    pub(in crate::model) root: Option<Node>,
    pub(in crate::model) tag: Option<String>,
    pub(in crate::model) errors: Vec<Problem>,
}

pub(in crate::model) fn read(text: &str) -> Document {
    json(text).unwrap_or_else(|| yaml(text))
}

/// The reader of literals is many times faster, and agrees with YAML on
/// JSON. What it cannot read is left to YAML, for its recovery from errors.
fn json(text: &str) -> Option<Document> {
    let inside = text[content_lines(text).next()?.start..].strip_prefix('{')?;
    let has_other_escapes = text.contains("\\b") || text.contains("\\f");
    if !inside.trim_start().starts_with('"') || has_other_escapes {
        return None;
    }
    let mut tree = Tree::default();
    let root = literal::read_json(Span::whole(text), &mut tree).ok()?;
    Some(Document { tree, root: Some(root), ..Document::default() })
}

fn yaml(text: &str) -> Document {
    let mut errors: Vec<Problem> = Vec::new();
    let mut skipped: Vec<TextSize> = Vec::new();
    let mut previous_line_failed_at = None;
    loop {
        let mut loader = Loader { text, ..Loader::default() };
        let Err(problem) = loader.load(&Strict::new(text, &skipped)) else {
            return Document { errors, ..loader.document };
        };
        let mut lines = lines(text).map(|line| line.range()).enumerate();
        let line = lines.find(|(_, line)| line.end() >= problem.range.start());
        let retry = line.filter(|(_, line)| {
            problem.kind == ProblemKind::Invalid
                && !skipped.contains(&line.start())
                && skipped.len() < RECOVERY_ATTEMPTS.min(RECOVERY_BYTES / text.len().max(1))
        });
        // An error right below a skipped line is most likely caused by skipping it.
        if line.is_none_or(|(number, _)| previous_line_failed_at != Some(number.wrapping_sub(1))) {
            errors.push(problem);
        }
        let Some((number, line)) = retry else {
            while let Some(open) = loader.open.last() {
                loader.close(open.range);
            }
            return Document { errors, ..loader.document };
        };
        previous_line_failed_at = Some(number);
        skipped.push(line.start());
    }
}

/// How much a value holds when its aliases are written out.
#[derive(Clone, Copy)]
struct Extent {
    size: u64,
    height: usize,
}

/// What a value is taken to cost beside its text.
const VALUE_SIZE: u64 = 4;

struct Open {
    opened: usize,
    shape: Shape,
    /// From the start to the end of the last child.
    range: TextRange,
    anchor: usize,
    extent: Extent,
    /// It started with `[` or `{`.
    is_flow: bool,
    object: Option<Object>,
}

#[derive(Default)]
struct Loader<'a> {
    text: &'a str,
    document: Document,
    open: Vec<Open>,
    anchors: FxHashMap<usize, (Node, Extent)>,
    expansion: u64,
}

impl Loader<'_> {
    fn load(&mut self, strict: &Strict) -> Result<(), Problem> {
        if let Some(bracket) = strict.overfull {
            let message = "these brackets hold more values than the limit of 5,000,000; list the edges with `-`, or use the text form";
            return Err(Problem::limit(bracket, message));
        }
        for event in Parser::new_from_str(&strict.text) {
            let (event, span) = event.map_err(|error| self.explain(&error, strict))?;
            let range = strict.range(span);
            self.document.tree.check_size(range)?;
            match event {
                Event::Scalar(text, style, anchor, tag) => {
                    let is_null = style == ScalarStyle::Plain
                        && matches!(&*text, "" | "~" | "null" | "Null" | "NULL");
                    let is_none = tag.as_ref().is_some_and(|tag| tag.suffix == "python/none");
                    let shape = if is_null || is_none { Shape::Null } else { Shape::Scalar };
                    let node = self.document.tree.leaf(shape, &text, range);
                    let extent = Extent { size: VALUE_SIZE + text.len() as u64, height: 0 };
                    // An empty document after the first, as a last `---` makes, is no second model.
                    if !is_null || self.document.root.is_none() {
                        self.note_root(tag.as_deref(), range)?;
                    }
                    self.add(node, extent, anchor);
                }
                Event::SequenceStart(anchor, tag) => {
                    self.start(Shape::List, anchor, tag.as_deref(), range)?;
                }
                Event::MappingStart(anchor, tag) => {
                    self.start(Shape::Map, anchor, tag.as_deref(), range)?;
                }
                Event::SequenceEnd | Event::MappingEnd => self.close(range),
                Event::Alias(anchor) => self.alias(anchor, range)?,
                _ => {}
            }
        }
        Ok(())
    }

    fn note_root(&mut self, tag: Option<&Tag>, range: TextRange) -> Result<(), Problem> {
        if !self.open.is_empty() {
            return Ok(());
        }
        if self.document.root.is_some() {
            return Err(Problem::invalid(range, "a second YAML document; a file holds one model"));
        }
        self.document.tag = tag.map(ToString::to_string);
        Ok(())
    }

    fn start(
        &mut self,
        shape: Shape,
        anchor: usize,
        tag: Option<&Tag>,
        range: TextRange,
    ) -> Result<(), Problem> {
        self.note_root(tag, range)?;
        let opened = self.document.tree.open(self.open.len(), range)?;
        let is_flow = self.text[range].ends_with(['[', '{']);
        let extent = Extent { size: VALUE_SIZE, height: 1 };
        let object = tag.and_then(|tag| Object::tagged(&tag.suffix));
        self.open.push(Open { opened, shape, range, anchor, extent, is_flow, object });
        Ok(())
    }

    fn close(&mut self, end: TextRange) {
        let Some(open) = self.open.pop() else { return };
        // A block ends where the next thing starts, which may be many lines further down.
        let range = if open.is_flow { open.range.cover(end) } else { open.range };
        let node = self.document.tree.close(open.opened, open.shape, range);
        let plain = open.object.and_then(|object| object.unwrap(node, &mut self.document.tree));
        self.add(plain.unwrap_or(node), open.extent, open.anchor);
    }

    fn alias(&mut self, anchor: usize, range: TextRange) -> Result<(), Problem> {
        let Some(&(node, extent)) = self.anchors.get(&anchor) else {
            return Err(Problem::invalid(range, "this alias refers to a value that contains it"));
        };
        self.expansion += extent.size;
        if self.expansion > MAX_ALIAS_EXPANSION {
            let message = "YAML aliases expand this model past the limit of 50,000,000 characters";
            return Err(Problem::limit(range, message));
        }
        self.add(node.repeat(extent.height, self.open.len(), range)?, extent, 0);
        Ok(())
    }

    fn add(&mut self, node: Node, extent: Extent, anchor: usize) {
        if anchor != 0 {
            self.anchors.insert(anchor, (node, extent));
        }
        let Some(parent) = self.open.last_mut() else {
            self.document.root.get_or_insert(node);
            return;
        };
        parent.extent.size += extent.size;
        parent.extent.height = parent.extent.height.max(extent.height + 1);
        if !node.range.is_empty() {
            parent.range = parent.range.cover(node.range);
        }
        self.document.tree.add(node);
    }

    fn explain(&self, error: &ScanError, strict: &Strict) -> Problem {
        let at = usize::from(strict.offset(error.marker().index()));
        let rest = &self.text[at..];
        let place = range(at, at + rest.find(char::is_whitespace).unwrap_or(rest.len()));
        let cause = error.info();
        if cause.contains("recursion limit") {
            return too_deep(range(at, at));
        }
        // A missing closer is only noticed on a later line.
        if let Some(&bracket) = strict.unclosed.iter().rfind(|open| open.start() < place.start()) {
            let message = format!("invalid YAML: this `{}` is never closed", &self.text[bracket]);
            return Problem::invalid(bracket, message);
        }
        let message = if cause.contains("tab") {
            "invalid YAML: indent with spaces, not tabs".into()
        } else if cause.contains("while parsing a block") || cause.contains("indentation") {
            "invalid YAML: the indentation here does not match the lines above".into()
        } else {
            format!("invalid YAML: {cause}")
        };
        Problem::invalid(place, message)
    }
}
