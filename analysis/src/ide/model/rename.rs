//! Renaming a state or a label in a model.
//!
//! The forms allow many spellings, so no edit is trusted: the result is read again, and must be the
//! same model but for that one name.

use twtl_syntax::mission::TextEdit;
use twtl_syntax::model::{ModelFile, StateId};
use twtl_syntax::{TextRange, TextSize};

use super::form::{Form, in_quotes};
use crate::model::Model;

/// Renames `state`, or with none the label, from `old` to `new`. `None` if no way was found to write that.
pub(in crate::ide) fn edits(
    text: &str,
    model: &Model,
    state: Option<StateId>,
    [old, new]: [&str; 2],
) -> Option<Vec<TextEdit>> {
    let (form, file) = (Form::of(text), model.file());
    let places = state.map_or_else(|| file.label_places(old), |state| file.state_places(state));
    let is_letter =
        |place: &TextRange| file.grid().is_some_and(|it| it.cell_at(place.start()).is_some());
    let (letters, written): (Vec<_>, Vec<_>) = places.into_iter().partition(is_letter);
    let respelt = |&range: &TextRange| TextEdit::replace(range, respell(form, text, range, new));
    let attempt = |mut edits: Vec<TextEdit>| {
        edits.extend(written.iter().map(respelt));
        edits.sort_by_key(|edit| edit.range.start());
        let edited = Model::parse(&TextEdit::apply(&edits, text));
        is_renamed(model, &edited, state, [old, new]).then_some(edits)
    };
    if letters.is_empty() {
        return attempt(Vec::new());
    }
    // A letter that labels its own cells is drawn anew if it can be, and else gets a legend.
    let is_one_letter = new.chars().count() == 1 && new.starts_with(char::is_alphabetic);
    let redrawn = is_one_letter.then(|| {
        let cells = letters.iter().map(|&cell| TextEdit::replace(cell, new));
        attempt(cells.chain(initial_symbols(text, file, old).iter().map(respelt)).collect())
    });
    let entry = format!("{old}: {}", form.spell(new, true));
    redrawn.flatten().or_else(|| attempt(vec![legend_entry(text, &entry)?]))
}

/// Where a grid's `init` names `symbol`.
fn initial_symbols(text: &str, file: &ModelFile, symbol: &str) -> Vec<TextRange> {
    let starts = file.initial().iter().filter(|it| it.range != file.state_range(it.state));
    let mut places: Vec<_> = starts.map(|initial| initial.range).collect();
    places.retain(|&place| text[place].trim_matches(['"', '\'']) == symbol);
    places.dedup();
    places
}

/// `name` in the style of what stands at `range`.
fn respell(form: Form, text: &str, range: TextRange, name: &str) -> String {
    if let Some(quote) = text[range].chars().next().filter(|first| matches!(first, '"' | '\'')) {
        return in_quotes(name, quote);
    }
    let before = &text[..range.start().into()];
    let line = || before.rsplit(['\r', '\n']).next().unwrap_or_default();
    form.spell(name, form == Form::Text && line().contains(['{', '[']))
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

fn is_renamed(
    before: &Model,
    after: &Model,
    state: Option<StateId>,
    [old, new]: [&str; 2],
) -> bool {
    let (was, is) = (before.file(), after.file());
    let same_state = |id: StateId| {
        let renamed =
            before.labels(id).map(|it| if state.is_none() && it == old { new } else { it });
        let (mut wanted, mut found): (Vec<_>, Vec<_>) =
            (renamed.collect(), after.labels(id).collect());
        wanted.sort_unstable();
        found.sort_unstable();
        let name = if state == Some(id) { new.into() } else { was.state_name(id) };
        name == is.state_name(id) && wanted == found
    };
    let moves = |file: &ModelFile| {
        let mut moves = Vec::new();
        file.for_each_edge(|from, to, duration, cost| moves.push((from, to, duration, cost)));
        moves
    };
    let starts =
        |file: &ModelFile| -> Vec<_> { file.initial().iter().map(|it| it.state).collect() };
    // Only a grid's symbols are edited, so its moves cannot change while its cells stay.
    is.errors().is_empty()
        && was.state_count() == is.state_count()
        && (0..was.state_count() as StateId).all(same_state)
        && (was.grid().is_some() || moves(was) == moves(is))
        && starts(was) == starts(is)
}
