//! Collections of names, as `prop`, `init` and a grid's legend give them.

use rowan::TextRange;
use rustc_hash::FxHashMap;

use super::Model;
use super::findings::{Findings, quoted};
use crate::data::{Shape, Value};
use crate::mission::TextEdit;
use crate::problem::{Problem, Repair, cite};

const SEPARATORS: [char; 5] = [',', ';', '|', '，', '、'];

/// The members of a set, list or mapping, or a single name.
pub(super) fn names(value: Value<'_>) -> impl Iterator<Item = Value<'_>> {
    let single = (value.shape() == Shape::Scalar && value.text() != Some("")).then_some(value);
    single.into_iter().chain(value.members())
}

/// The labels in `value` with their places, with warnings of those that are likely misread.
pub(super) fn labels<'v>(
    findings: &mut Findings,
    value: Value<'v>,
) -> Result<Vec<(&'v str, TextRange)>, Problem> {
    check_switched_off(findings, value, "a label");
    let label = |name: Value<'v>| {
        let text = name.text().filter(|text| !text.is_empty());
        let text = text.ok_or_else(|| name.expected("the name of a proposition"))?;
        check_several(findings, value, name, text);
        Ok((text, name.range()))
    };
    names(value).map(label).collect()
}

/// Only the keys of a mapping count, as in LOMAP, so `{'A': False}` names `A` all the same.
pub(super) fn check_switched_off(findings: &mut Findings, map: Value, what: &str) {
    let entries: Vec<_> = map.entries().collect();
    for (index, &(key, value)) in entries.iter().enumerate() {
        if value.truth() != Some(false) {
            continue;
        }
        let name = cite(&key.name());
        let message = format!(
            "{name} counts as {what} although it is mapped to {}; only the keys are read",
            value.describe()
        );
        let (start, end) = (key.range().start(), value.range().end());
        let (removed, rest) = match (entries[..index].last(), entries.get(index + 1)) {
            (_, Some((next, _))) => {
                (TextRange::empty(start).cover_offset(next.range().start()), "")
            }
            (Some((_, before)), None) => {
                (TextRange::empty(end).cover_offset(before.range().end()), "")
            }
            (None, None) => (map.range(), "[]"),
        };
        let keeps_comments = !findings.written(removed).contains('#');
        let repair = keeps_comments
            .then(|| Repair::new(format!("Remove {name}"), [TextEdit::replace(removed, rest)]));
        findings.warn(key.range(), "place", &message, repair);
    }
}

/// `smoke` or `Smoke ` beside `Smoke`. A spec that reads one knows nothing of the other's states,
/// and as the model has both, no unknown proposition gives that away. `a` and `A` are left alone.
pub(super) fn check_twins(findings: &mut Findings, model: &Model) {
    let mut first = FxHashMap::default();
    let twins = model.propositions.iter().map(|name| {
        let core = name.trim_matches(is_wrapping);
        let twin = *first.entry(core.to_lowercase()).or_insert(name);
        (twin != name && core.chars().nth(1).is_some()).then_some(twin)
    });
    let twins: Vec<_> = twins.collect();
    for label in model.states.iter().flat_map(|state| &state.labels) {
        let Some(twin) = twins[label.proposition as usize] else { continue };
        let name = &model.propositions[label.proposition as usize];
        let message = format!("{} is a label of its own beside {}", cite(name), cite(twin));
        let repair = findings.respell(label.range, name, twin);
        findings.warn(label.range, "state", &message, repair);
    }
}

fn is_wrapping(c: char) -> bool {
    c.is_whitespace() || "()[]{}'\"".contains(c)
}

/// `Smoke, Fire` as one text, or Python's `set(['Smoke'])`, which YAML takes for a text too.
fn check_several(findings: &mut Findings, collection: Value, label: Value, text: &str) {
    let call = text.strip_prefix("frozen").unwrap_or(text).strip_prefix("set(");
    if call.is_none() && !text.contains(SEPARATORS) {
        return;
    }
    let parts = call.unwrap_or(text).split(SEPARATORS).map(|part| part.trim_matches(is_wrapping));
    let parts: Vec<_> = parts.filter(|part| !part.is_empty()).collect();
    // `(0, 1)` and `at(a, b)` are single names.
    let is_cell = text.starts_with('(') && parts.iter().all(|part| part.parse::<f64>().is_ok());
    if is_cell || call.is_none() && text.ends_with(')') && !text.starts_with('(') {
        return;
    }
    let message =
        format!("{} is read as one label; several go in a list, as in `[A, B]`", cite(text));
    let written = findings.written(label.range());
    let is_bare = written == text && !text.contains(['\'', '"', ':', '#', '[', '{']);
    let spelt = parts.iter().map(|&part| if is_bare { Some(part.into()) } else { quoted(part) });
    let list = spelt.collect::<Option<Vec<String>>>().map(|parts| parts.join(", "));
    let in_brackets = findings.written(collection.range()).ends_with([']', '}', ')']);
    let mended = match collection.shape() {
        Shape::Scalar => list.map(|list| format!("[{list}]")),
        Shape::List if in_brackets && !parts.is_empty() => list,
        _ => None,
    };
    let repair = mended.map(|mended| {
        Repair::new("Make separate labels", [TextEdit::replace(label.range(), mended)])
    });
    findings.warn(label.range(), "place", &message, repair);
}
