//! A word on each line, after an optional `+` or `-`.

use rowan::TextSize;
use rustc_hash::FxHashMap;

use super::{Collector, label};
use crate::data::{Span, content_lines};
use crate::mission::{ErrorKind, parse_word};
use crate::problem::Problem;
use crate::word::Word;

pub(super) fn starts(line: Span) -> bool {
    let (label, word) = split_label(line);
    word.text.starts_with(['{', 'ε', 'ϵ']) || (label.is_some() && word.has_no_content())
}

fn split_label(line: Span) -> (Option<bool>, Span) {
    let (sign, rest) = line.split_at(line.text.chars().next().map_or(0, char::len_utf8));
    label(sign.text).map_or((None, line), |label| (Some(label), rest.trim_start()))
}

pub(super) fn read(text: &str, found: &mut Collector) {
    for line in content_lines(text) {
        let (label, text) = split_label(line);
        let result = word(text).and_then(|word| found.add(word, label, line.range()));
        found.report(result);
        if found.should_stop() {
            break;
        }
    }
}

pub(super) fn word(text: Span) -> Result<Word, Problem> {
    if let Some(word) = plain_word(text.text) {
        return Ok(word);
    }
    parse_word(text.text).map_err(|error| {
        let range = error.range + TextSize::new(text.start as u32);
        match error.kind {
            ErrorKind::Syntax => Problem::invalid(range, error.message),
            ErrorKind::Limit => Problem::limit(range, error.message),
        }
    })
}

/// A long recording repeats a few sets many times, so each spelling is parsed only once.
/// Anything but a row of sets, each perhaps with a count, is left to the full parser.
fn plain_word(text: &str) -> Option<Word> {
    const WORTHWHILE_BYTES: usize = 512;
    if text.len() < WORTHWHILE_BYTES {
        return None;
    }
    let mut word = Word::new();
    let mut known: FxHashMap<&str, (usize, u64)> = FxHashMap::default();
    for spelling in text.strip_prefix('{')?.split('{') {
        let (set, count) = match known.get(spelling) {
            Some(&run) => run,
            None => {
                let run = parse_word(&format!("{{{spelling}")).ok()?;
                if run.runs().len() != 1 || spelling.contains(['#', '/', '"', '=']) {
                    return None;
                }
                *known.entry(spelling).or_insert((word.intern(run.sets().next()?), run.len()))
            }
        };
        word.push_set(set, count);
    }
    Some(word)
}
