//! A small map for a terminal: a grid drawn with its route, or a list of states.

use rustc_hash::FxHashMap;
use twtl_analysis::wording::listed;
use twtl_analysis::{Ban, Model};
use twtl_syntax::mission::write_name;
use twtl_syntax::model::{Cell, Grid, StateId};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::{Route, Scene, ban_caption};
use crate::project::Answer;
use crate::render::table::table;
use crate::render::timeline::Timeline;
use crate::render::{is_unprintable, printable};

/// With two characters for a cell, the widest fits a terminal of 100.
const MOST_COLUMNS: u32 = 46;
const MOST_LINES: u32 = 48;
const LEGEND_WIDTH: usize = 78;
const MOST_STATES: usize = 60;
const MOST_ONE_WAY: usize = 3;
/// By the change of row, then of column.
const ARROWS: [[char; 3]; 3] = [['↖', '↑', '↗'], ['←', '•', '→'], ['↙', '↓', '↘']];
const MEANINGS: [(char, &str); 6] = [
    ('○', "start"),
    ('◆', "end"),
    ('✗', "goes wrong"),
    ('+', "left in several ways"),
    ('▲', "up"),
    ('▼', "down"),
];

/// The model of `answer` with the run of `timeline`, if it is a grid that fits a terminal.
pub(in crate::render) fn drawing(answer: &Answer, timeline: Option<&Timeline>) -> Option<String> {
    let grid = answer.model.as_ref()?.grid().filter(|grid| grid.width() <= MOST_COLUMNS)?;
    let levels: Vec<_> = match grid.levels() {
        Some(count) => (0..count).map(Some).collect(),
        None => vec![None],
    };
    let (panel_width, abreast) = panels(grid);
    if levels.len().div_ceil(abreast) as u64 * u64::from(grid.height()) > MOST_LINES.into() {
        return None;
    }
    let scene = Scene::of(answer, timeline)?;
    let marks = marks(&scene, grid);
    let mut text = String::new();
    for levels in levels.chunks(abreast) {
        let mut line = |margin: String, panel: &dyn Fn(Option<u32>) -> String| {
            let mut line = format!("  {margin:>2} ");
            for part in levels.iter().map(|&level| panel(level)) {
                line.extend([&*part, &" ".repeat(panel_width.saturating_sub(part.width()))]);
            }
            text.extend([line.trim_end(), "\n"]);
        };
        if grid.levels().is_some() {
            line(String::new(), &|level| format!("level {}", level.unwrap_or(0)));
        }
        let every = if grid.width() <= 10 { 1 } else { 5 };
        let number = |column| format!("{column:<0$}", 2 * every);
        let numbers: String = (0..grid.width()).step_by(every).map(number).collect();
        line(String::new(), &|_| numbers.trim_end().into());
        for row in 0..grid.height() {
            line(row.to_string(), &|level| {
                let cells = (0..grid.width()).map(|column| Cell::new(column, row, level));
                cells.map(|at| cell(&scene, grid.state(at), &marks)).collect()
            });
        }
    }
    Some(text + &flowed(&legend(&scene, grid, &marks)))
}

/// How wide a level is drawn, and how many stand side by side.
fn panels(grid: &Grid) -> (usize, usize) {
    let width = (2 * grid.width() as usize).max(8) + 3;
    (width, ((2 * MOST_COLUMNS as usize + 3) / width).max(1))
}

/// The line of `text`, the report of `answer`, on which its [`drawing`] starts.
pub(crate) fn map_line(answer: &Answer, text: &str) -> Option<usize> {
    let drawing = drawing(answer, None)?;
    let heading = drawing.lines().next()?;
    text.lines().position(|line| line == heading)
}

/// The line of a [`drawing`] and the column on the screen at which a state is, both from 0.
pub(crate) fn map_cell(answer: &Answer, state: StateId) -> Option<(usize, usize)> {
    const MARGIN: usize = 5;
    let grid = answer.model.as_ref()?.grid()?;
    let (cell, (panel_width, abreast)) = (grid.cell(state), panels(grid));
    let (level, headings) = cell.level.map_or((0, 1), |level| (level as usize, 2));
    let top = level / abreast * (headings + grid.height() as usize) + headings;
    let left = MARGIN + level % abreast * panel_width;
    Some((top + cell.row as usize, left + 2 * cell.column as usize))
}

/// How the route leaves each cell, where it ends, and where it goes wrong.
fn marks(scene: &Scene, grid: &Grid) -> FxHashMap<StateId, char> {
    let Some(Route { moves, last, states, failure, .. }) = &scene.route else {
        return FxHashMap::default();
    };
    let mut marks = FxHashMap::default();
    for &(from, to) in moves {
        let mark = arrow(grid.cell(from), grid.cell(to));
        let both = |known: &mut char| {
            *known = match (*known, mark) {
                ('←', '→') | ('→', '←') => '↔',
                ('↑', '↓') | ('↓', '↑') => '↕',
                _ => '+',
            }
        };
        marks.entry(from).and_modify(both).or_insert(mark);
    }
    // A loop goes on from its last stop.
    if states.last() == Some(last) {
        marks.insert(*last, '◆');
    }
    marks.extend(failure.map(|state| (state, '✗')));
    marks
}

fn arrow(from: Cell, to: Cell) -> char {
    let side = |from: u32, to: u32| (to.cmp(&from) as i8 + 1) as usize;
    match to.level.cmp(&from.level) {
        std::cmp::Ordering::Equal => ARROWS[side(from.row, to.row)][side(from.column, to.column)],
        std::cmp::Ordering::Greater => '▲',
        std::cmp::Ordering::Less => '▼',
    }
}

/// Two columns: what the cell is, then what happens there. In a plain cell that moves to the first.
fn cell(scene: &Scene, state: Option<StateId>, marks: &FxHashMap<StateId, char>) -> String {
    let Some(state) = state else { return "# ".into() };
    let symbol = scene.legend.symbol(scene.model, state).map(visible);
    let is_start = scene.starts.contains(&state);
    let mark = marks.get(&state).copied().or(match scene.ban(state) {
        _ if is_start && symbol.is_some() => Some('○'),
        Ban::Never => (scene.is_reached(state) && !is_start).then_some('•'),
        _ => Some('×'),
    });
    match (symbol.or(is_start.then_some('○')), mark) {
        (Some(symbol), Some(mark)) if symbol.width() == Some(1) => format!("{symbol}{mark}"),
        (Some(wide), None) if wide.width() == Some(2) => wide.into(),
        (symbol, mark) => format!("{} ", mark.or(symbol).unwrap_or('.')),
    }
}

fn visible(symbol: char) -> char {
    if is_unprintable(symbol) || !matches!(symbol.width(), Some(1 | 2)) { '?' } else { symbol }
}

fn legend(scene: &Scene, grid: &Grid, marks: &FxHashMap<StateId, char>) -> Vec<String> {
    let mut entries = Vec::new();
    for key in &scene.legend.keys {
        let (symbol, caption) = (visible(key.symbol), key.caption());
        entries.push(match key.ban {
            _ if caption.chars().eq([symbol]) => continue,
            _ if key.states.is_empty() => caption,
            Ban::Never => format!("{symbol} {caption}"),
            _ => format!("{symbol}× {caption}"),
        });
    }
    entries.extend((scene.legend.left_out > 0).then(|| format!("{} more", scene.legend.left_out)));
    entries.extend(scene.other_bans().map(|ban| format!("× {}", ban_caption(ban))));
    let drawn: String = scene.states().map(|state| cell(scene, Some(state), marks)).collect();
    let meanings = MEANINGS.iter().filter(|(mark, _)| drawn.contains(*mark));
    entries.extend(meanings.map(|(mark, meaning)| format!("{mark} {meaning}")));
    entries.extend(scene.reach_caption().map(|caption| format!("• {caption}")));
    let closed = grid.forbidden().iter();
    let closed = closed.map(|&(from, to)| format!("{} to {}", grid.cell(from), grid.cell(to)));
    if !grid.forbidden().is_empty() {
        entries.push(format!("no move from {}", listed(closed, MOST_ONE_WAY)));
    }
    entries
}

fn flowed(entries: &[String]) -> String {
    let mut lines: Vec<String> = Vec::new();
    for entry in entries.iter().map(|entry| printable(entry)) {
        match lines.last_mut().filter(|line| line.width() + 3 + entry.width() <= LEGEND_WIDTH) {
            Some(line) => line.extend(["   ", &entry]),
            None => lines.push(format!("     {entry}")),
        }
    }
    lines.iter().flat_map(|line| [line, "\n"]).collect()
}

/// Each state of a small model that is no grid, with its labels and its edges.
pub(in crate::render) fn listing(model: &Model) -> Option<String> {
    if model.grid().is_some() || model.state_count() > MOST_STATES {
        return None;
    }
    let mut exits = vec![indexmap::IndexSet::new(); model.state_count()];
    model.file().for_each_edge(|from, to, duration, _| {
        exits[from as usize].insert((to, duration));
    });
    let exit = |(to, duration)| match duration {
        1 => model.state_name(to).into_owned(),
        _ => format!("{} in {duration}", model.state_name(to)),
    };
    let row = |(state, exits): (StateId, indexmap::IndexSet<_>)| {
        let labels: Vec<_> = model.labels(state).map(write_name).collect();
        let labels = if labels.is_empty() { String::new() } else { listed(labels, 6) };
        [model.state_name(state).into(), labels, listed(exits.into_iter().map(exit), 8)]
    };
    let rows: Vec<_> = (0..).zip(exits).map(row).collect();
    Some(table("<<<", ["state", "labels", "leads to"], &rows))
}
