//! One word, with a line `time prop prop…` for each step.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::collector::Cause;
use super::missing_header::Matrix;
use super::table::{is_list_heading, is_number, is_time_heading};
use super::time_sequence::TimeSequence;
use super::timestamp::Timestamp;
use super::{Cell, Collector, Request};
use crate::data::{Span, Tree, content_lines, is_blank, literal};
use crate::problem::{Problem, cite};
use crate::word::Word;

/// The lines of steps, which a heading such as `time props` may precede.
fn steps(text: &str) -> impl Iterator<Item = Span<'_>> {
    let mut lines = content_lines(text).peekable();
    lines.next_if(|&line| split_time(line).0.text.eq_ignore_ascii_case("time") || is_heading(line));
    lines
}

pub(super) fn is_heading(line: Span) -> bool {
    let (time, rest) = split_time(line);
    is_time_heading(time.text) && is_list_heading(rest.text.trim_matches(is_separator))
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

pub(super) fn read(text: &str, found: &mut Collector) {
    let Some(first) = steps(text).next() else { return };
    let advice = found.request.unwrap_or(&Request::default()).advice_without_header();
    if lacks_header(text, found) {
        let message = format!(
            "these rows look like a table: {advice}; or quote the propositions if they are called 0 and 1"
        );
        return found.report(Err(Problem::invalid(first.range(), message)));
    }
    let has_stray_numbers = found.request.is_some_and(|request| has_stray_numbers(text, request));
    let (mut word, mut clock) = (Word::new(), TimeSequence::default());
    let mut known: FxHashMap<&str, usize> = FxHashMap::default();
    for line in steps(text) {
        if found.should_stop() {
            return;
        }
        let (time, rest) = split_time(line);
        let now = Timestamp::expect(Cell::of_text(time.text)).inspect_err(|_| clock.skip());
        if let Err(message) = now.and_then(|now| clock.tick(now)) {
            found.error(Cause::Time, || Problem::invalid(time.range(), message));
        }
        let set = match known.get(rest.text) {
            Some(&set) => Ok(set),
            None => names(rest).map(|names| *known.entry(rest.text).or_insert(word.intern(names))),
        };
        found.report(set.map(|set| word.push_set(set, 1)));
    }
    if has_stray_numbers {
        let message = format!(
            "these numbers are read as the names of propositions, none of which the spec reads; \
            for a table, {advice}"
        );
        found.explain_first(&message);
        found.warn(Problem::warning(first.range(), message));
    }
    let result = found.add(word, None, first.range());
    found.report(result);
}

fn lacks_header(text: &str, found: &Collector) -> bool {
    let mut matrix = Matrix::new(found.request);
    steps(text).all(|line| matrix.add(cells(line))) && matrix.is_table()
}

/// Every step has a number, and none has anything that the spec reads.
fn has_stray_numbers(text: &str, request: &Request) -> bool {
    let is_stray = |line| cells(line).any(is_number) && !cells(line).any(|it| request.reads(it));
    !request.reads_number() && steps(text).all(is_stray)
}

/// What follows the time.
fn cells(line: Span<'_>) -> impl Iterator<Item = &str> {
    let text = split_time(line).1.split_where(|c| c == '#').0.text;
    text.split(|c| is_separator(c) || c == '|').filter(|cell| !cell.is_empty())
}

fn names(mut rest: Span<'_>) -> Result<Vec<Cow<'_, str>>, Problem> {
    let mut names = Vec::new();
    loop {
        rest = rest.split_where(|c| !is_separator(c)).1;
        if rest.has_no_content() {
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
