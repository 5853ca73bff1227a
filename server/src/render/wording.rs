//! Small pieces of the text that people read.

use std::borrow::Cow;

use twtl_syntax::mission::write_name;

/// Whether `c` could steer a terminal, break a line or spoil XML.
pub(crate) fn steers(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
}

/// Text from a file, with an escape for each character that [`steers`].
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(steers) {
        return text.into();
    }
    text.chars()
        .map(|c| if steers(c) { c.escape_default().to_string() } else { c.into() })
        .collect()
}

pub(crate) fn counted(count: impl ToString, noun: &str) -> String {
    let count = count.to_string();
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}

pub(super) fn lateness(steps: i64) -> String {
    match steps {
        0 => "just in time".into(),
        ..0 => format!("{} of slack", counted(steps.unsigned_abs(), "step")),
        _ => format!("{} late", counted(steps, "step")),
    }
}

pub(super) fn shortened(text: &str, most: usize) -> Cow<'_, str> {
    match text
        .char_indices()
        .nth(most.saturating_sub(1))
        .filter(|_| text.chars().nth(most).is_some())
    {
        Some((cut, _)) => format!("{}…", &text[..cut]).into(),
        None => text.into(),
    }
}

/// The first `most` items, and how many more there are.
pub(crate) fn listed<T: ToString>(items: impl IntoIterator<Item = T>, most: usize) -> String {
    let mut items = items.into_iter();
    let shown: Vec<_> = items.by_ref().take(most).map(|item| item.to_string()).collect();
    match items.count() {
        0 if shown.is_empty() => "none".into(),
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

pub(super) fn set(names: &[String]) -> String {
    if names.is_empty() {
        "{}".into()
    } else {
        format!("{{{}}}", listed(names.iter().map(|name| write_name(name)), 6))
    }
}

pub(super) fn span(first: u64, last: u64) -> String {
    if first == last { first.to_string() } else { format!("{first}-{last}") }
}
