//! What the symbols of a drawn grid mean, and where that is likely not what their author meant.

use rowan::TextRange;
use rustc_hash::FxHashSet;

use super::builder::Meaning;
use super::{Cell, Grid, LegendEntry};
use crate::data::{Shape, Value, lines};
use crate::mission::TextEdit;
use crate::model::findings::Findings;
use crate::model::name_lists::labels;
use crate::model::unknown_keys;
use crate::problem::{Problem, Repair, cite};

/// Labels that sound as if they stopped the robot, in lower case and singular.
const WALL_WORDS: [&str; 9] =
    ["wall", "obstacle", "obs", "block", "blocked", "occupied", "barrier", "impassable", "solid"];

/// What a symbol means without a legend.
pub(super) fn meaning(symbol: char) -> Meaning {
    match symbol {
        '#' | '@' => Meaning::Wall,
        '.' => Meaning::Free,
        _ if symbol.is_alphabetic() => Meaning::OwnLabel,
        _ => Meaning::Unknown,
    }
}

/// What to do about a symbol that means nothing.
pub(super) fn advice(symbol: char) -> &'static str {
    match symbol {
        '0' | '1' => "if 1 is a wall and 0 is free, add `legend: {1: \"#\", 0: \".\"}`",
        _ => {
            "say in the `legend` what it is: a label, `\"#\"` for a wall or `\".\"` for a free cell"
        }
    }
}

pub(super) fn only_char(text: &str) -> Option<char> {
    text.chars().next().filter(|symbol| symbol.len_utf8() == text.len())
}

pub(super) fn read(findings: &mut Findings, legend: Value) -> Result<Vec<LegendEntry>, Problem> {
    if !matches!(legend.shape(), Shape::Map | Shape::Null) {
        return Err(legend.expected("symbols and their labels, such as `S: Dock`"));
    }
    unknown_keys::check(findings, legend, &unknown_keys::LEGEND)?;
    let (mut entries, mut seen) = (Vec::new(), FxHashSet::default());
    for (key, value) in legend.entries() {
        let Some(symbol) = key.text().and_then(only_char) else {
            // A key after a stray comma has its warning already.
            if !value.is_absent() {
                findings.error(key.expected("a symbol of one character"));
            }
            continue;
        };
        let mut labels = labels(findings, value)?;
        let stands_for = |name: &str| only_char(name).map(meaning);
        let is_wall = labels.iter().any(|(name, _)| stands_for(name) == Some(Meaning::Wall))
            || value.is_absent() && is_before_lone_hash(findings.text, key);
        labels.retain(|(name, _)| !is_wall && stands_for(name) != Some(Meaning::Free));
        if meaning(symbol) == Meaning::Wall && !is_wall {
            let message = format!("`{symbol}` is always a wall, so this entry is ignored");
            findings.warn(key.range(), "place", &message, None);
        } else if !seen.insert(symbol) {
            let message = "this symbol is given again; only its last labels count";
            findings.warn(key.range(), "place", message, None);
        }
        let labels = labels.into_iter().map(|(name, at)| (name.into(), at)).collect();
        entries.push(LegendEntry { symbol, range: key.range(), labels, is_wall });
    }
    Ok(entries)
}

/// To YAML, `1: #` is a key with an empty comment.
fn is_before_lone_hash(text: &str, key: Value) -> bool {
    let rest = lines(&text[key.range().end().into()..]).next().map_or("", |line| line.text);
    let mut words = rest.trim_start().trim_start_matches(':').split_whitespace();
    words.next() == Some("#") && words.next().is_none_or(|next| next.starts_with('#'))
}

pub(super) fn check(findings: &mut Findings, grid: &Grid) {
    check_cases(findings, grid);
    check_wall_labels(findings, grid);
    check_border(findings, grid);
}

fn is_drawn(grid: &Grid, symbol: char) -> bool {
    grid.kinds.iter().any(|kind| kind.symbol == Some(symbol))
}

/// A letter that the legend has only in its other case. A legend may serve many maps, so an
/// unused entry is otherwise no cause for a warning.
fn check_cases(findings: &mut Findings, grid: &Grid) {
    let letters = grid.kinds.iter().filter(|kind| kind.labels_itself);
    let letters: FxHashSet<_> = letters.filter_map(|kind| kind.symbol).collect();
    for entry in &grid.legend {
        let mut cases = entry.symbol.to_lowercase().chain(entry.symbol.to_uppercase());
        let Some(letter) = cases.find(|letter| letters.contains(letter)) else { continue };
        let (symbol, letter) = (entry.symbol.to_string(), letter.to_string());
        if !is_drawn(grid, entry.symbol) {
            let message = format!("no cell is drawn as `{symbol}`; did you mean `{letter}`?");
            let repair = findings.respell(entry.range, &symbol, &letter);
            findings.warn(entry.range, "place", &message, repair);
            continue;
        }
        let message = format!(
            "the legend lacks `{letter}`, so this is a free cell labelled `{letter}`; did you mean `{symbol}`?"
        );
        for cell in grid.label_places(&letter) {
            if grid.cell_at(cell.start()).is_some() || cell.is_empty() {
                let repair = (!cell.is_empty()).then(|| findings.respell(cell, &letter, &symbol));
                findings.warn(cell, "cell", &message, repair.flatten());
            }
        }
    }
}

fn check_wall_labels(findings: &mut Findings, grid: &Grid) {
    for entry in grid.legend.iter().filter(|entry| meaning(entry.symbol) != Meaning::Wall) {
        for (name, range) in &entry.labels {
            let word = name.to_lowercase();
            let is_it = |wall: &&str| word == *wall || word.strip_suffix('s') == Some(wall);
            if !WALL_WORDS.iter().any(is_it) || !is_drawn(grid, entry.symbol) {
                continue;
            }
            let message = format!(
                "{} is only a label, so the robot can drive through these cells; for a wall, write `\"#\"`",
                cite(name)
            );
            let repair = Repair::new("Make it a wall", [TextEdit::replace(*range, "\"#\"")]);
            findings.warn(*range, "place", &message, Some(repair));
            findings.unless_read(*range, name);
        }
    }
}

/// A letter on most of the border was meant as a wall. The rest may be doors.
fn check_border(findings: &mut Findings, grid: &Grid) {
    let (width, height) = (grid.width, grid.height);
    if width < 3 || height < 3 {
        return;
    }
    let across = (0..width).flat_map(|column| [(column, 0), (column, height - 1)]);
    let down = (1..height - 1).flat_map(|row| [(0, row), (width - 1, row)]);
    let border = across.chain(down).map(|(x, y)| Cell::new(x, y, grid.levels.and(Some(0))));
    let border: Vec<_> = border.collect();
    // A letter on three quarters of the border is in the middle of them once they are sorted.
    let mut symbols: Vec<_> = border.iter().map(|&cell| grid.symbol(cell)).collect();
    symbols.sort_unstable();
    let Some(letter) = symbols[symbols.len() / 2] else { return };
    let count = symbols.iter().filter(|&&symbol| symbol == Some(letter)).count();
    let labels_itself = grid.kinds.iter().any(|it| it.symbol == Some(letter) && it.labels_itself);
    if !labels_itself || 4 * count < 3 * border.len() {
        return;
    }
    let message = format!(
        "the border is drawn with `{letter}`, which is a label and not a wall, so the robot can drive on it; \
         put `{letter}: \"#\"` in the `legend` for a wall, or `{letter}: {letter}` for a label"
    );
    let cells = grid.label_places(&letter.to_string()).into_iter();
    let cells: Vec<TextRange> =
        cells.filter(|at| findings.written(*at).chars().eq([letter])).collect();
    let first = border.iter().find(|&&cell| grid.symbol(cell) == Some(letter));
    let first = first.and_then(|&cell| grid.range(cell)).unwrap_or_default();
    let in_legend =
        grid.legend.iter().flat_map(|it| &it.labels).any(|it| it.0.chars().eq([letter]));
    let repair = (!first.is_empty() && !in_legend).then(|| {
        let edits: Vec<_> = cells.into_iter().map(|at| TextEdit::replace(at, "#")).collect();
        Repair::new(format!("Draw each `{letter}` as `#`"), edits)
    });
    findings.warn(first, "place", &message, repair);
    findings.unless_read(first, &letter.to_string());
}
