//! Tells models from TypeScript, which shares their extension, and the two forms from each other.

use crate::data::{Span, content_lines, is_blank};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    /// A model, though perhaps a broken one.
    Model,
    TypeScript,
    Other,
}

/// What a file holds. It is only called a model if it could not be anything else.
pub fn sniff(text: &str) -> Content {
    match guess(text) {
        Guess::Text { sure: true } | Guess::Yaml { sure: true } => Content::Model,
        Guess::TypeScript => Content::TypeScript,
        _ => Content::Other,
    }
}

/// An unsure form is the one whose errors help most when the file is known to be meant as a model.
pub(super) enum Guess {
    Text { sure: bool },
    Yaml { sure: bool },
    TypeScript,
    Unknown,
}

const LINES_EXAMINED: usize = 200;

pub(super) fn guess(text: &str) -> Guess {
    let head = || content_lines(text).take(LINES_EXAMINED);
    let Some(first) = head().find(|line| !line.text.starts_with('%') && line.text != "---") else {
        return Guess::Unknown;
    };
    let start = first.text.trim_start_matches("---").trim_start_matches(is_blank);
    let has_key =
        |key: &str| [":", "\":", "':"].iter().any(|end| text.contains(&[key, end].concat()));
    let has_graph = || has_key("graph") && (has_key("nodes") || has_key("edges"));
    let has_separator = || head().any(super::text::is_separator);
    let is_mapping = starts_with_key(start) || start.starts_with('{');

    if is_header_line(first) {
        Guess::Text { sure: true }
    } else if super::yaml::is_lomap_tag(start.split(is_blank).next().unwrap_or(start)) {
        Guess::Yaml { sure: true }
    } else if start.starts_with("name:") && head().take(4).any(super::text::is_separator) {
        Guess::Text { sure: false }
    } else if is_mapping && has_graph() {
        Guess::Yaml { sure: true }
    } else if text.contains("/// <reference") || head().any(|line| is_typescript(line.text)) {
        Guess::TypeScript
    } else if has_separator() {
        Guess::Text { sure: false }
    } else if is_mapping || start.starts_with('!') {
        Guess::Yaml { sure: false }
    } else {
        Guess::Unknown
    }
}

/// `name Site` or `init {…}`, but not `name = 1` or `init (x);`.
fn is_header_line(line: Span) -> bool {
    let (word, rest) = line.split_where(|c| is_blank(c) || c == '{');
    let rest = rest.trim_start().text;
    let starts_value = |c: char| !c.is_ascii() || c.is_alphanumeric() || "{['\"_".contains(c);
    matches!(word.text, "name" | "init") && rest.starts_with(starts_value) && !rest.ends_with(';')
}

fn starts_with_key(line: &str) -> bool {
    line.split_once(':').is_some_and(|(key, _)| {
        !key.is_empty() && key.chars().all(|c| c.is_alphanumeric() || "_-'\"".contains(c))
    })
}

fn is_typescript(line: &str) -> bool {
    const OPENINGS: [&str; 15] = [
        "import ",
        "export ",
        "const ",
        "var ",
        "function ",
        "async ",
        "class ",
        "interface ",
        "type ",
        "enum ",
        "declare ",
        "namespace ",
        "console.",
        "/*",
        "})",
    ];
    OPENINGS.iter().any(|opening| line.starts_with(opening))
        || line.ends_with(");")
        || (line.starts_with("let ") && (line.ends_with(';') || line.contains(": ")))
}
