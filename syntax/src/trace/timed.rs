//! One word, with a line `time prop prop…` for each step.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::{Clock, Traces};
use crate::data::{Span, Tree, content_lines, is_blank, literal};
use crate::problem::{Problem, cite};
use crate::word::Word;

/// The lines of steps, which a heading such as `time props` may precede.
fn steps(text: &str) -> impl Iterator<Item = Span<'_>> {
    let mut lines = content_lines(text).peekable();
    lines.next_if(|line| split_time(*line).0.text.eq_ignore_ascii_case("time"));
    lines
}

pub(super) fn starts(text: &str) -> bool {
    steps(text).next().is_some_and(|line| split_time(line).0.text.parse::<f64>().is_ok())
}

fn is_separator(c: char) -> bool {
    is_blank(c) || matches!(c, ',' | ';' | '{' | '}')
}

fn split_time(line: Span) -> (Span, Span) {
    let (time, rest) = line.split_where(|c| is_separator(c) || c == ':');
    (time, rest.split_where(|c| c != ':').1)
}

pub(super) fn read(text: &str, traces: &mut Traces) {
    let Some(first) = steps(text).next() else { return };
    if lacks_header(text) {
        let message = "these rows look like a table: add a header that names each column, or \
            quote the propositions if they are called 0 and 1";
        return traces.report(Err(Problem::invalid(first.range(), message)));
    }
    let (mut word, mut clock) = (Word::new(), Clock::default());
    let mut known: FxHashMap<&str, usize> = FxHashMap::default();
    for line in steps(text) {
        if traces.is_hopeless() {
            return;
        }
        let (time, rest) = split_time(line);
        traces.report(clock.tick(time.text).map_err(|cause| Problem::invalid(time.range(), cause)));
        let set = match known.get(rest.text) {
            Some(&set) => Ok(set),
            None => names(rest).map(|names| *known.entry(rest.text).or_insert(word.intern(names))),
        };
        traces.report(set.map(|set| word.push_set(set, 1)));
    }
    let result = traces.add(word, None, first.range());
    traces.report(result);
}

/// Numbers are names too, but nothing except truth values on every line is surely not meant so.
fn lacks_header(text: &str) -> bool {
    let mut has_false = false;
    let all_truths = steps(text).all(|line| {
        let mut cells = split_time(line).1.text.split(is_separator).filter(|cell| !cell.is_empty());
        let mut note =
            |cell| super::table::truth(cell).inspect(|value| has_false |= !value).is_some();
        cells.next().is_some_and(&mut note) && cells.all(note)
    });
    all_truths && has_false
}

fn names(mut rest: Span<'_>) -> Result<Vec<Cow<'_, str>>, Problem> {
    let mut names = Vec::new();
    loop {
        rest = rest.split_where(|c| !is_separator(c)).1;
        if rest.is_spent() {
            return Ok(names);
        }
        if rest.text.starts_with(|c| literal::closing_quotes(c).is_some()) {
            let mut tree = Tree::default();
            let name;
            (name, rest) = literal::read(rest, &mut tree)?;
            names.push(tree.value(name).name().into_owned().into());
            continue;
        }
        let name;
        (name, rest) = rest.split_where(|c| is_separator(c) || c == '#');
        let fits = |c: char| unicode_ident::is_xid_continue(c) || matches!(c, '-' | '.');
        if !name.text.chars().all(fits) {
            let message = format!("expected the name of a proposition, found {}", cite(name.text));
            return Err(Problem::invalid(name.range(), message));
        }
        if !matches!(name.text, "-" | "ε" | "ϵ") {
            names.push(name.text.into());
        }
    }
}
