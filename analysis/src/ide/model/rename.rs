//! Renaming a state or a label in a model.
//!
//! The forms allow many spellings, so no edit is trusted: the result is read again, and must be the
//! same model but for that one name.

use rustc_hash::FxHashMap;
use twtl_syntax::mission::TextEdit;
use twtl_syntax::model::{self, ModelFile, StateId};
use twtl_syntax::{TextRange, TextSize};

use super::form::{Form, in_quotes};
use crate::model::Model;

/// Renames `state`, or with none the label, from `old` to `new`. `None` if no way was found to write that.
pub(in crate::ide) fn edits(
    text: &str,
    model: &Model,
    state: Option<StateId>,
    names: [&str; 2],
) -> Option<Vec<TextEdit>> {
    // Only its symbol gives a cell its labels, so one cell of each symbol shows what an edit does.
    let form = Form::of(text);
    let skipped = if form == Form::Grid { model::repetitive_rows(text) } else { vec![] };
    checked_edits(text, form, model.file(), state, names, &skipped)
}

/// The text is compared without its `skipped` parts, which are in order.
fn checked_edits(
    text: &str,
    form: Form,
    file: &ModelFile,
    state: Option<StateId>,
    [old, new]: [&str; 2],
    skipped: &[TextRange],
) -> Option<Vec<TextEdit>> {
    let read = |edits: &[TextEdit]| {
        let is_kept = |edit: &&TextEdit| {
            let next = skipped.get(skipped.partition_point(|it| it.end() <= edit.range.start()));
            next.is_none_or(|it| edit.range.start() <= it.start())
        };
        let cuts = skipped.iter().map(|&range| TextEdit::replace(range, ""));
        let edits: Vec<_> = edits.iter().filter(is_kept).cloned().chain(cuts).collect();
        model::read(&TextEdit::apply(&edits, text))
    };
    let abridged = (!skipped.is_empty()).then(|| read(&[]));
    let places = state.map_or_else(|| file.label_places(old), |state| file.state_places(state));
    let is_letter = |place: &TextRange| file.state_drawn_at(place.start()).is_some();
    let (letters, written): (Vec<_>, Vec<_>) = places.into_iter().partition(is_letter);
    let respelt = |&range: &TextRange| TextEdit::replace(range, respell(form, text, range, new));
    let attempt = |mut edits: Vec<TextEdit>| {
        edits.extend(written.iter().map(respelt));
        edits.sort_by_key(|edit| edit.range.start());
        is_renamed(abridged.as_ref().unwrap_or(file), &read(&edits), state, [old, new])
            .then_some(edits)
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
    was: &ModelFile,
    is: &ModelFile,
    state: Option<StateId>,
    [old, new]: [&str; 2],
) -> bool {
    let ids: FxHashMap<_, _> = is.propositions().iter().map(String::as_str).zip(0..).collect();
    let renamed = |name: &String| ids.get(if state.is_none() && name == old { new } else { name });
    let renamed: Vec<_> = was.propositions().iter().map(renamed).collect();
    let same_labels = |id: StateId| {
        let has = |label| is.labels(id).any(|it| Some(&it) == renamed[label as usize]);
        was.labels(id).count() == is.labels(id).count() && was.labels(id).all(has)
    };
    let names = was.listed_states().iter().zip(0..);
    let names = names.map(|(it, id)| if state == Some(id) { new } else { &it.name });
    let edges = |file: &ModelFile| {
        let mut edges = Vec::new();
        file.for_each_edge(|from, to, duration, cost| edges.push((from, to, duration, cost)));
        edges
    };
    let starts =
        |file: &ModelFile| -> Vec<_> { file.initial().iter().map(|it| it.state).collect() };
    // Moves that are not listed follow from the cells, and those keep their place if none is lost.
    // Where rows were skipped, `init` and `forbid` may name cells that are gone.
    was.errors().iter().map(|it| &it.message).eq(is.errors().iter().map(|it| &it.message))
        && was.state_count() == is.state_count()
        && names.eq(is.listed_states().iter().map(|it| it.name.as_str()))
        && (0..was.state_count() as StateId).all(same_labels)
        && was.listed_edges().len() == is.listed_edges().len()
        && (was.listed_edges().is_empty() || edges(was) == edges(is))
        && starts(was) == starts(is)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn skipping_repetitive_rows_changes_no_rename() {
        let (mut random, mut outcomes) = (fastrand::Rng::with_seed(17), [0; 2]);
        for _ in 0..2_000 {
            let mut pick = |options: &[&'static str]| *random.choice(options).unwrap();
            let legend = pick(&[
                "",
                "legend: {x: Wet, B: [A, Wet]}\n",
                "name: |\n  Annex B\nlegend: {x: Wet}\n",
                "legend:\n  x: &it A\n  é: *it\n",
                "legend: {x: &it A}\nforbid: [[[0, 4], [1, 4]]]\n",
                "legend: {x: &it \"(1, 4)\"}\n",
            ]);
            let init = pick(&["", "init: A\n", "init: [[1, 5]]\n", "init: *it\n"]);
            let symbols = [".", ".", ".", ".", "#", "A", "B", "x", "é"];
            let rows: String =
                (0..6).map(|_| format!("  {}{}\n", pick(&symbols), pick(&symbols))).collect();
            let text = format!("!Grid\n{legend}{init}map: |\n{rows}");
            let (file, new) = (model::read(&text), pick(&["C", "x", "Dock", "(0, 5)", "#"]));
            let renamable = file.propositions().iter().filter(|_| file.errors().is_empty());
            for old in renamable.filter(|_| !file.propositions().iter().any(|it| it == new)) {
                let rename =
                    |skipped| checked_edits(&text, Form::Grid, &file, None, [old, new], skipped);
                let (plain, skipped) = (rename(&[]), model::repetitive_rows(&text));
                assert_eq!(rename(&skipped), plain, "{old} to {new} in\n{text}");
                outcomes[usize::from(plain.is_some())] += usize::from(!skipped.is_empty());
            }
        }
        assert!(outcomes.iter().all(|&count| count > 50), "{outcomes:?}");
    }
}
