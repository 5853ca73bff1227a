//! The text form: a header, states and edges, separated by `;` lines and read a line at a time.

use std::borrow::Cow;

use rowan::TextRange;
use rustc_hash::FxHashMap;

use super::builder::Builder;
use super::edge_weights::AttributesId;
use super::{ModelFile, unknown_keys};
use crate::data::{Span, Tree, content_lines, is_blank, literal, range};
use crate::problem::{Problem, cite};

const MOST_REMEMBERED: usize = 256;

pub(super) fn is_separator(line: Span) -> bool {
    line.text.starts_with(';') && line.split_at(1).1.has_no_content()
}

pub(super) fn read(text: &str) -> ModelFile {
    let mut reader = Reader {
        builder: Builder::new(text),
        tree: Tree::default(),
        init: None,
        terms: FxHashMap::default(),
        missed_separator: false,
    };
    let mut separators = 0;
    let mut last = range(0, 0);
    for line in content_lines(text) {
        last = line.range();
        if is_separator(line) {
            separators += 1;
            continue;
        }
        reader.tree.clear();
        let result = match separators {
            0 => reader.header(line),
            1 => reader.state(line),
            2 => reader.edge(line),
            _ => Err(Problem::invalid(last, "a model has three sections, and this is a fourth")),
        };
        reader.builder.findings.report(result);
        if reader.missed_separator {
            (separators, reader.missed_separator) = (separators + 1, false);
        }
    }
    let Reader { mut builder, mut tree, init, .. } = reader;
    if let Some(init) = init {
        match literal::read_all(init, &mut tree) {
            Ok(node) => builder.start_in(tree.value(node)),
            Err(problem) => builder.findings.start_error(problem),
        }
    }
    builder.finish(last)
}

struct Reader<'a> {
    builder: Builder<'a>,
    /// Holds the values of one line.
    tree: Tree,
    init: Option<Span<'a>>,
    /// A large model repeats a few spellings of attributes, which need to be read only once.
    terms: FxHashMap<&'a str, AttributesId>,
    /// The last line belonged to the next section.
    missed_separator: bool,
}

impl<'a> Reader<'a> {
    fn header(&mut self, line: Span<'a>) -> Result<(), Problem> {
        let (key, rest) = line.split_where(|c| is_blank(c) || c == '{');
        match key.text {
            "name" => self.builder.name = Some(rest.trim().text.into()),
            "init" if self.init.is_some() => {
                let message = "a second `init` line; list all the initial states in one";
                self.builder.findings.start_error(Problem::invalid(key.range(), message));
            }
            "init" => self.init = Some(rest).filter(|rest| !rest.has_no_content()),
            "name:" | "init:" => {
                let message = "the text form has no `:` after `name` and `init`";
                return Err(Problem::invalid(key.range(), message));
            }
            _ if rest.text.contains("prop") => {
                self.missed_separator = true;
                self.state(line)?;
                return Err(Problem::invalid(key.range(), "expected a `;` line before the states"));
            }
            other if other.eq_ignore_ascii_case("init") => {
                let problem = Problem::invalid(key.range(), "write `init` in lower case");
                let repair = self.builder.findings.respell(key.range(), other, "init");
                self.builder.findings.offer(&problem, repair);
                self.builder.findings.start_error(problem);
            }
            // Other keys, such as `final`, are ignored as they are in YAML.
            _ => unknown_keys::check_header(&mut self.builder.findings, key, rest.trim().text),
        }
        Ok(())
    }

    fn state(&mut self, line: Span<'a>) -> Result<(), Problem> {
        let (name, name_range, rest) = self.name(line)?;
        if !rest.has_no_content() && !rest.text.starts_with('{') {
            self.builder.mention((&name, name_range));
            self.missed_separator =
                ["duration", "weight"].iter().any(|key| rest.text.contains(key));
            let found = rest.split_where(is_blank).0;
            let message = if self.missed_separator {
                "expected a `;` line before the edges".into()
            } else {
                let found = cite(found.text);
                format!(
                    "expected attributes such as `{{'prop': {{'A'}}}}`, found {found}; edges come after a second `;` line"
                )
            };
            return Err(Problem::invalid(found.range(), message));
        }
        let id = self.builder.declare((&name, name_range), line.range());
        if rest.has_no_content() {
            return Ok(());
        }
        let attributes = literal::read_all(rest, &mut self.tree)?;
        self.builder.describe_state(id, self.tree.value(attributes), &unknown_keys::STATE)
    }

    fn edge(&mut self, line: Span<'a>) -> Result<(), Problem> {
        let (from, from_range, rest) = self.name(line)?;
        if rest.has_no_content() || rest.text.starts_with('{') {
            return Err(Problem::invalid(
                from_range,
                "an edge needs a second state after this one",
            ));
        }
        let (to, to_range, rest) = self.name(rest)?;
        let terms =
            if rest.has_no_content() { Ok(AttributesId::default()) } else { self.terms(rest) };
        self.builder.edge((&from, from_range), (&to, to_range), None, terms)
    }

    fn terms(&mut self, attributes: Span<'a>) -> Result<AttributesId, Problem> {
        if let Some(&known) = self.terms.get(attributes.text) {
            return Ok(known);
        }
        let node = literal::read_all(attributes, &mut self.tree)?;
        let Builder { edges, findings, .. } = &mut self.builder;
        let warnings = findings.warning_count();
        let terms = edges.read_terms(self.tree.value(node), &unknown_keys::EDGE, findings)?;
        // Whatever may be reported needs its own place each time.
        let is_plain = findings.warning_count() == warnings && edges.are_plain(terms);
        if is_plain && self.terms.len() < MOST_REMEMBERED {
            self.terms.insert(attributes.text, terms);
        }
        Ok(terms)
    }

    /// A bare word, a quoted name or a tuple, and the text after it.
    fn name(&mut self, text: Span<'a>) -> Result<(Cow<'a, str>, TextRange, Span<'a>), Problem> {
        if text.text.starts_with(|c| c == '(' || literal::closing_quotes(c).is_some()) {
            let (node, rest) = literal::read(text, &mut self.tree)?;
            let name = self.tree.value(node).name().into_owned();
            return Ok((name.into(), range(text.start, rest.start), rest.trim_start()));
        }
        let (word, rest) = text.split_where(|c| is_blank(c) || c == '{');
        if word.text.is_empty() {
            return Err(Problem::invalid(text.range(), "expected the name of a state before this"));
        }
        Ok((word.text.into(), word.range(), rest.trim_start()))
    }
}
