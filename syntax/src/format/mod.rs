//! The formatter of mission files: one style, the same meaning, every comment kept.

mod layout;
mod printer;
#[cfg(test)]
mod tests;

use crate::mission::tree::SyntaxKind;
use crate::mission::{Parse, parse};

/// Formats a mission file. Items with errors or with text that is likely misread, the kind of line
/// end and a byte-order mark stay as they are.
pub fn format(text: &str) -> String {
    let original = parse(text);
    let formatted = print_twice(&original, text);
    // A keyword used as a name can start an item once a line break moves next to it.
    if formatted == text || node_kinds(&parse(&formatted)).eq(node_kinds(&original)) {
        formatted
    } else {
        text.into()
    }
}

/// The first pass moves comments to where lines may break; the second closes up what only
/// those comments had kept open.
fn print_twice(original: &Parse, text: &str) -> String {
    let once = print(original, text);
    if once == text { once } else { print(&parse(&once), &once) }
}

fn print(parse: &Parse, source: &str) -> String {
    let line_end = match source.rfind(['\r', '\n']).map(|at| &source[..=at]) {
        Some(lines) if lines.ends_with("\r\n") => "\r\n",
        Some(lines) if lines.ends_with('\r') => "\r",
        _ => "\n",
    };
    let mark = if source.starts_with('\u{feff}') { "\u{feff}" } else { "" };
    mark.to_owned() + &printer::print(&layout::file(&parse.tree(), source), line_end)
}

fn node_kinds(parse: &Parse) -> impl Iterator<Item = SyntaxKind> + use<> {
    parse.tree().syntax().descendants().map(|node| node.kind())
}
