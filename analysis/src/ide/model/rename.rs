//! Renaming a state or a label in a model.
//!
//! The forms allow many spellings, so no edit is trusted: the result is read again, and must be the
//! same model but for that one name.

use twtl_syntax::mission::TextEdit;
use twtl_syntax::model::{self, Model, State};
use twtl_syntax::{TextRange, TextSize};

use super::form::{Form, in_quotes};
use super::{Subject, labels, mentions};

/// A reader keeps one of several equal mentions, and the next shows once that one is renamed.
const MOST_ROUNDS: usize = 16;

/// Gives `subject`, which is called `old`, the name `new`. `None` if no way was found to write that.
pub(in crate::ide) fn edits(
    text: &str,
    model: &Model,
    subject: Subject,
    [old, new]: [&str; 2],
) -> Option<Vec<TextEdit>> {
    let form = Form::of(text);
    let attempt = |redraws: bool| {
        let mut edits = Vec::new();
        let mut left = places(model, subject, old);
        if form == Form::Grid {
            edits = relabel_letter(text, model, &mut left, [old, new], redraws)?;
        }
        for _ in 0..MOST_ROUNDS {
            for range in left {
                let spelling = respell(form, text, range, new)?;
                edits.push(TextEdit::replace(range, spelling));
            }
            edits.sort_by_key(|edit| edit.range.start());
            let edited = model::parse(&TextEdit::apply(&edits, text));
            left = places(&edited, subject, old);
            if left.is_empty() {
                return is_renamed(model, &edited, subject, [old, new]).then_some(edits);
            }
            left = left.iter().map(|&range| before_edits(&edits, range)).collect::<Option<_>>()?;
        }
        None
    };
    (form == Form::Grid).then(|| attempt(true)).flatten().or_else(|| attempt(false))
}

/// Where a state or label of this name is written. `like` only tells which of the two.
fn places(model: &Model, like: Subject, name: &str) -> Vec<TextRange> {
    let subject = match like {
        Subject::State(_) => {
            model.states.iter().position(|it| it.name == name).map(|id| Subject::State(id as u32))
        }
        Subject::Label(_) => {
            model.propositions.iter().position(|it| it == name).map(|id| Subject::Label(id as u32))
        }
    };
    subject.into_iter().flat_map(|it| mentions(model, it)).map(|it| it.range).collect()
}

/// Where `range` was before the sorted `edits`, unless one of them wrote it.
fn before_edits(edits: &[TextEdit], mut range: TextRange) -> Option<TextRange> {
    for edit in edits {
        if range.end() <= edit.range.start() {
            break;
        }
        let written = TextSize::of(&edit.text);
        if range.start() < edit.range.start() + written {
            return None;
        }
        range = range - written + edit.range.len();
    }
    Some(range)
}

/// `name` in the style of what stands at `range`.
fn respell(form: Form, text: &str, range: TextRange, name: &str) -> Option<String> {
    let written = text.get(std::ops::Range::<usize>::from(range))?;
    if let Some(quote) = written.chars().next().filter(|first| matches!(first, '"' | '\'')) {
        return Some(in_quotes(name, quote));
    }
    let line = text[..range.start().into()].rsplit(['\r', '\n']).next().unwrap_or_default();
    Some(form.spell(name, line.contains(['{', '['])))
}

/// Takes the cells that label themselves out of `places`. Their letter is either drawn anew, or
/// gets an entry in the legend.
fn relabel_letter(
    text: &str,
    model: &Model,
    places: &mut Vec<TextRange>,
    [old, new]: [&str; 2],
    redraws: bool,
) -> Option<Vec<TextEdit>> {
    let labels_itself =
        |state: &&State| state.labels.iter().any(|label| label.range == state.range);
    let cells = model.states.iter().filter(labels_itself).map(|state| state.range);
    let mut cells: Vec<_> = cells.filter(|&cell| &text[cell] == old).collect();
    cells.sort_by_key(|cell| cell.start());
    places.retain(|it| cells.binary_search_by_key(&it.start(), |cell| cell.start()).is_err());
    if cells.is_empty() {
        return (!redraws).then(Vec::new);
    }
    if !redraws {
        return Some(vec![legend_entry(text, &format!("{old}: {}", Form::Grid.spell(new, true)))?]);
    }
    if new.chars().count() != 1 || !new.starts_with(char::is_alphabetic) {
        return None;
    }
    let starts = model.initial.iter().map(|initial| initial.range);
    places.extend(
        starts.filter(|&it| text[it].trim_matches(['"', '\'']) == old && !cells.contains(&it)),
    );
    places.sort_by_key(|place| place.start());
    places.dedup();
    Some(cells.into_iter().map(|cell| TextEdit::replace(cell, new)).collect())
}

fn legend_entry(text: &str, entry: &str) -> Option<TextEdit> {
    let lines = text.split_inclusive(['\r', '\n']).scan(0, |start, line| {
        let at = std::mem::replace(start, *start + line.len());
        Some((at, line.trim_end_matches(['\r', '\n'])))
    });
    let indent = |line: &'_ str| line.len() - line.trim_start().len();
    let find = |keys: &[&str]| {
        let is_key =
            |line: &str| line.split_once(':').is_some_and(|(key, _)| keys.contains(&key.trim()));
        lines.clone().find(|(_, line)| is_key(line))
    };
    let insert = |at: usize, text: String| Some(TextEdit::insert(TextSize::new(at as u32), text));
    let Some((at, line)) = find(&["legend"]) else {
        let (at, line) = find(&["map", "levels"])?;
        let margin = &line[..indent(line)];
        return insert(at, format!("{margin}legend:\n{margin}  {entry}\n"));
    };
    if let Some(brace) = line.split('#').next()?.find('{') {
        let is_empty = line[brace + 1..].trim_start().starts_with('}');
        return insert(at + brace + 1, if is_empty { entry.into() } else { format!("{entry}, ") });
    }
    let mut below = lines.clone().filter(|(start, line)| *start > at && !line.trim().is_empty());
    let depth = below.find(|(_, line)| !line.trim_start().starts_with('#')).map(|it| indent(it.1));
    let depth = depth.filter(|&depth| depth > indent(line)).unwrap_or(indent(line) + 2);
    insert(at + line.len(), format!("\n{}{entry}", " ".repeat(depth)))
}

fn is_renamed(before: &Model, after: &Model, subject: Subject, [old, new]: [&str; 2]) -> bool {
    let is_state = matches!(subject, Subject::State(_));
    let same_state = |(was, is): (&State, &State)| {
        let mut wanted: Vec<_> =
            labels(before, was).map(|it| if !is_state && it == old { new } else { it }).collect();
        let mut found: Vec<_> = labels(after, is).collect();
        wanted.sort_unstable();
        found.sort_unstable();
        let name = if is_state && was.name == old { new } else { &was.name };
        name == is.name && wanted == found
    };
    let moves = |model: &Model| -> Vec<_> {
        model.edges.iter().map(|it| (it.from, it.to, it.duration)).collect()
    };
    let starts = |model: &Model| -> Vec<_> { model.initial.iter().map(|it| it.state).collect() };
    after.errors.is_empty()
        && before.states.len() == after.states.len()
        && before.states.iter().zip(&after.states).all(same_state)
        && moves(before) == moves(after)
        && starts(before) == starts(after)
}
