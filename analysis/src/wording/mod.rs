//! Small pieces of the text that people read, so that every layer counts and lists alike.

mod clock;
mod percent;
mod phrase;

use twtl_syntax::mission::write_name;
use twtl_syntax::word::Word;

pub use clock::Clock;
pub(crate) use percent::percent_beside;
pub use percent::{exact_percent, percent};
pub use phrase::Phrase;

/// A name as it is written in a mission.
pub(crate) fn name(text: &str) -> String {
    write_name(text).to_string()
}

/// "1 step", "2 steps".
pub fn counted(count: impl ToString, noun: &str) -> String {
    let count = count.to_string();
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}

pub(crate) fn steps(count: u64) -> String {
    counted(count, "step")
}

/// The first `length` characters, with an ellipsis if there are more.
pub fn shortened(text: &str, length: usize) -> String {
    match text.char_indices().nth(length) {
        Some((cut, _)) => format!("{}…", text[..cut].trim_end().trim_end_matches('…')),
        None => text.to_owned(),
    }
}

/// Source text for a message.
pub(crate) fn on_one_line(text: &str) -> String {
    const LONGEST: usize = 60;
    shortened(&text.split_whitespace().take(LONGEST).collect::<Vec<_>>().join(" "), LONGEST)
}

pub(crate) fn short_word(word: &Word) -> String {
    const RUNS: usize = 16;
    let mut start = Word::new();
    word.stretches().take(RUNS).for_each(|it| start.push_with(it.names, it.values, it.count));
    shortened(&format!("{start}{}", if start.len() < word.len() { " …" } else { "" }), 200)
}

/// The first `most` items and how many more there are, or "none".
pub fn listed(items: impl IntoIterator<Item = impl ToString>, most: usize) -> String {
    let mut items = items.into_iter();
    let shown: Vec<_> = items.by_ref().take(most).map(|item| item.to_string()).collect();
    let more = match items.size_hint() {
        (least, Some(most)) if least == most => least,
        _ => items.count(),
    };
    match more {
        0 if shown.is_empty() => "none".into(),
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// The candidate that `given` is most likely a typo for.
pub(crate) fn nearest<'a>(
    given: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    const LONGEST: usize = 100;
    let lowercase = given.to_lowercase();
    let allowed = given.chars().count().div_ceil(3);
    let close = candidates
        .into_iter()
        .filter(|other| given.len() <= LONGEST && other.len().abs_diff(given.len()) <= 4 * allowed);
    close
        .map(|other| (strsim::osa_distance(&lowercase, &other.to_lowercase()), other))
        .filter(|&(distance, other)| {
            distance <= allowed && distance < given.chars().count().max(other.chars().count())
        })
        .min()
        .map(|(_, other)| other)
}

/// The number, from 1, of the line that holds `offset`.
pub(crate) fn line_at(text: &str, offset: twtl_syntax::TextSize) -> usize {
    let before = text.get(..offset.into()).unwrap_or(text);
    1 + before.matches(['\n', '\r']).count() - before.matches("\r\n").count()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn suggestions_are_near_or_absent() {
        let names = ["A", "B", "dock", "charger"];
        assert_eq!(nearest("Bb", names), Some("B"));
        assert_eq!(nearest("a", names), Some("A"));
        assert_eq!(nearest("chagrer", names), Some("charger"));
        assert_eq!(nearest("Z", names), None);
        assert_eq!(nearest("fire", names), None);
    }

    #[test]
    fn lines_end_in_any_way() {
        assert_eq!(line_at("a\r\nb\rc\nd", 7.into()), 4);
    }
}
