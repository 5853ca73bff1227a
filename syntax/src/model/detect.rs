//! Tells models from TypeScript, which shares their extension, and the forms from each other.

use super::yaml::document;
use super::{grid, node_link, unsupported};
use crate::data::{Shape, Span, Value, content_lines, is_blank};

/// What a file holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    /// A model, though perhaps a broken one.
    Model,
    /// A program that shares the extension `.ts`.
    TypeScript,
    /// Anything else.
    Other,
}

/// What a file holds. It is only called a model if it could not be anything else.
pub fn sniff(text: &str) -> Content {
    match guess(text) {
        Guess::Text { sure: true } | Guess::Yaml { sure: true } => Content::Model,
        Guess::Grid | Guess::MovingAi | Guess::Occupancy { sure: true } => Content::Model,
        Guess::TypeScript => Content::TypeScript,
        _ => Content::Other,
    }
}

/// Whether a file is a transition system beyond doubt, so that its errors are worth reporting even
/// if no mission refers to it. Other graphs, ROS maps and LOMAP's other kinds of document are not.
pub fn is_unmistakable(text: &str) -> bool {
    match guess(text) {
        Guess::Grid | Guess::MovingAi => true,
        Guess::Text { sure: true } => {
            let separators = content_lines(text).filter(|&line| super::text::is_separator(line));
            let has_init = content_lines(text).take(4).any(|line| line.text.starts_with("init"));
            let has_attribute = ["prop", "duration", "weight"].iter().any(|key| has_key(text, key));
            separators.take(2).count() + usize::from(has_init) + usize::from(has_attribute) >= 2
        }
        Guess::Yaml { sure: true } => {
            let tag = opening(text).map_or("", |(_, start)| first_word(start));
            if super::yaml::is_lomap_tag(tag) {
                return tag.ends_with("Ts");
            }
            let document = document::read(text);
            document.root.is_some_and(|root| has_own_keys(document.tree.value(root)))
        }
        _ => false,
    }
}

/// Whether reading this model may ask for further files.
pub fn may_link_files(text: &str) -> bool {
    // The text form links nothing, and is the one whose files are large.
    let is_text_form = opening(text).is_some_and(|(first, _)| is_header_line(first));
    !is_text_form && (has_key(text, "occupancy") || has_key(text, "image"))
}

/// Nodes and edges are common, but not with `prop`, or with `init` and edges as lists.
fn has_own_keys(root: Value) -> bool {
    let holder = if node_link::fits(root) { Some(root) } else { root.get("graph") };
    let (nodes, edges) =
        (holder.and_then(|it| it.get("nodes")), holder.and_then(|it| it.get("edges")));
    let has_prop = |nodes: Value| {
        let mut states = nodes.members().chain(nodes.entries().map(|(_, state)| state));
        states.any(|state| state.get("prop").is_some())
    };
    let first_edge = edges.and_then(|edges| edges.members().next());
    nodes.is_some_and(has_prop)
        || root.get("init").is_some() && first_edge.is_some_and(|edge| edge.shape() == Shape::List)
}

/// An unsure form is the one whose errors help most when the file is known to be meant as a model.
pub(super) enum Guess {
    Text {
        sure: bool,
    },
    Yaml {
        sure: bool,
    },
    Grid,
    MovingAi,
    /// The YAML file of a ROS map.
    Occupancy {
        sure: bool,
    },
    /// Another program's format, and the message that names it.
    Foreign(String),
    TypeScript,
    Empty,
    Unknown,
}

const LINES_EXAMINED: usize = 200;

pub(super) fn guess(text: &str) -> Guess {
    let head = || content_lines(text).take(LINES_EXAMINED);
    let Some((first, start)) = opening(text) else {
        return if head().next().is_none() { Guess::Empty } else { Guess::Unknown };
    };
    let has = |key| has_key(text, key);
    let has_graph = || has("graph") && (has("nodes") || has("edges"));
    let has_links = || has("nodes") && has("source") && (has("links") || has("edges"));
    let has_separator = || head().any(super::text::is_separator);
    let is_mapping = starts_with_key(start) || start.starts_with('{');

    if is_header_line(first) {
        Guess::Text { sure: true }
    } else if first_word(start).eq_ignore_ascii_case("!Grid") && !has_graph() {
        Guess::Grid
    } else if grid::moving_ai::starts(text) {
        Guess::MovingAi
    } else if super::yaml::is_lomap_tag(first_word(start)) {
        Guess::Yaml { sure: true }
    } else if start.starts_with("name:") && head().take(4).any(super::text::is_separator) {
        Guess::Text { sure: false }
    } else if is_mapping && (has_graph() || has_links()) {
        Guess::Yaml { sure: true }
    } else if is_mapping && has("image") && (has("resolution") || has("occupied_thresh")) {
        Guess::Occupancy { sure: has("origin") && has("occupied_thresh") }
    } else if let Some(message) = unsupported::text(text, start) {
        Guess::Foreign(message)
    } else if unsupported::is_typescript(text, head()) {
        Guess::TypeScript
    } else if has_separator() {
        Guess::Text { sure: false }
    } else if is_mapping || start.starts_with('!') {
        Guess::Yaml { sure: false }
    } else {
        Guess::Unknown
    }
}

/// The first line after YAML's directives, and its text after any `---`.
fn opening(text: &str) -> Option<(Span<'_>, &str)> {
    let mut head = content_lines(text).take(LINES_EXAMINED);
    let first = head.find(|line| !line.text.starts_with('%') && line.text != "---")?;
    Some((first, first.text.trim_start_matches("---").trim_start_matches(is_blank)))
}

fn first_word(line: &str) -> &str {
    line.split(is_blank).next().unwrap_or(line)
}

/// Whether `key` stands somewhere as a whole word before a colon.
fn has_key(text: &str, key: &str) -> bool {
    text.match_indices(key).any(|(at, _)| {
        let after = text[at + key.len()..].trim_start_matches(['"', '\'', ' ']);
        after.starts_with(':') && !text[..at].ends_with(|c: char| c.is_alphanumeric() || c == '_')
    })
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
