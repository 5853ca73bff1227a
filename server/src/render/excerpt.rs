//! A finding with the lines that it is about, in the style of rustc.

use annotate_snippets::{AnnotationKind, Element, Group, Level, Origin, Renderer, Snippet};
use twtl_analysis::Severity;

use super::{is_unprintable, printable};
use crate::project::{Finding, Location};

/// The renderer shortens a long line too, but only after measuring all of it.
const CONTEXT_CHARS: usize = 200;
const MOST_MARKED_CHARS: usize = 2_000;

/// A finding with the lines that it is about. Each of `help` is a further line below them.
pub fn excerpt(finding: &Finding, help: &[String], in_colour: bool) -> String {
    let level = match finding.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Info => Level::INFO,
        Severity::Hint => Level::HELP.with_name("hint"),
    };
    let title = level.primary_title(printable(&finding.message)).id(finding.code.as_str());
    let help = help.iter().map(|help| Level::HELP.message(printable(help)));
    let mut groups = vec![Group::with_title(title).elements(quote(&finding.place)).elements(help)];
    for (place, note) in &finding.notes {
        let title = Level::NOTE.secondary_title(printable(note));
        groups.push(Group::with_title(title).elements(quote(place)));
    }
    if in_colour { Renderer::styled() } else { Renderer::plain() }.render(&groups)
}

fn quote(place: &Location) -> Vec<Element<'_>> {
    let source = &place.source;
    let (start, end) = (usize::from(place.range.start()), usize::from(place.range.end()));
    let (line, first) = source.line_at(start);
    let part = |from: usize, to: usize| source.text.get(from..to).unwrap_or_default();
    let (before, marked) =
        (part(first.start, start), part(start, end).trim_end_matches(['\r', '\n']));
    let after = part(start + marked.len(), source.line_at(start + marked.len()).1.end);

    let cut = before.char_indices().nth_back(CONTEXT_CHARS).map(|(cut, _)| cut);
    let mut text = clean(&before[cut.unwrap_or(0)..], usize::MAX);
    let mark = text.len();
    text += &clean(marked, MOST_MARKED_CHARS);
    let annotation = AnnotationKind::Primary.span(mark..text.len());
    if marked.chars().nth(MOST_MARKED_CHARS).is_none() {
        text += &clean(after, CONTEXT_CHARS);
    }
    let name = printable(&source.name);
    let snippet = Snippet::source(text).line_start(line).annotation(annotation);
    match cut {
        _ if source.text.is_empty() && start > 0 => vec![Origin::path(name).line(line).into()],
        _ if source.text.is_empty() => vec![Origin::path(name).into()],
        None => vec![snippet.path(name).into()],
        Some(_) => vec![
            Origin::path(name).line(line).char_column(source.position(start).column).into(),
            snippet.into(),
        ],
    }
}

/// With LF for every line end, and a stand-in for each character that could steer a terminal.
fn clean(text: &str, most: usize) -> String {
    let kept: String = text.chars().take(most).collect();
    let shown = |c: char| match c {
        '\r' | '\n' => '\n',
        _ if c == '\t' || !is_unprintable(c) => c,
        _ => char::REPLACEMENT_CHARACTER,
    };
    let ellipsis = (kept.len() < text.len()).then_some('…');
    kept.replace("\r\n", "\n").chars().map(shown).chain(ellipsis).collect()
}
