//! The `!Grid` form: YAML around one drawn map, or one for each level.

use rowan::TextRange;
use rustc_hash::FxHashSet;

use super::blocks::{self, Block};
use super::builder::{GridBuilder, Meaning, Row, check_size};
use super::{Cell, DIRECTIONS, Grid, LegendEntry};
use crate::data::{Shape, Value, first_line};
use crate::mission::TextEdit;
use crate::model::chances::Chances;
use crate::model::file::Details;
use crate::model::findings::Findings;
use crate::model::names::{check_switched_off, labels, names};
use crate::model::yaml::{document, flag};
use crate::model::{Initial, Model, ModelFile, StateId, unknown_keys};
use crate::problem::{Problem, Repair, cite};

pub(in crate::model) fn read(text: &str) -> ModelFile {
    let mut findings = Findings::new(text);
    let (model, grid, chances) = match read_grid(&mut findings) {
        Ok((model, grid, chances)) => (model, Some(grid), chances),
        Err(problem) => {
            findings.error(problem);
            Default::default()
        }
    };
    let details = Details { chances, ..Details::default() };
    ModelFile { grid, details, ..findings.finish(model) }
}

fn read_grid(findings: &mut Findings) -> Result<(Model, Grid, Chances), Problem> {
    let start = first_line(findings.text);
    let (blocks, rest) = blocks::extract(findings.text);
    let drawn = blocks.iter().flat_map(|block| &block.rows).map(|row| row.width()).sum();
    check_size([drawn, 1, 1], start)?;
    let document = document::read(&rest);
    if let Some(error) = document.errors.first() {
        return Err(missing_bar(findings).unwrap_or_else(|| error.clone()));
    }
    let no_map = || Problem::invalid(start, "a grid needs `map: |` with its rows indented below");
    let root = document.tree.value(document.root.ok_or_else(no_map)?);
    unknown_keys::check(findings, root, &unknown_keys::GRID)?;
    let maps: Vec<_> = match (root.get("map"), root.get("levels")) {
        (Some(map), None) => vec![map],
        (None, Some(levels)) if levels.shape() == Shape::List => levels.members().collect(),
        (None, Some(other)) => return Err(other.expected("a list of maps, each after `- |`")),
        (None, None) => return Err(no_map()),
        (Some(_), Some(levels)) => {
            return Err(Problem::invalid(levels.range(), "a grid has `map` or `levels`, not both"));
        }
    };
    let levels = levels(findings.text, &maps, &blocks)
        .map_err(|error| missing_bar(findings).unwrap_or(error))?;
    let sheet = GridBuilder {
        levels: &levels,
        has_levels: root.get("levels").is_some(),
        is_diagonal: flag(findings, root, "diagonal").unwrap_or(false),
        legend: root
            .get("legend")
            .map_or(Ok(Vec::new()), |legend| read_legend(findings, legend))?,
        meaning,
        advice: "add it to the `legend`, or write `.` for a free cell and `#` for a wall",
    };
    let (mut grid, propositions) = sheet.into_grid(findings)?;
    if grid.state_count() == 0 {
        return Err(Problem::invalid(start, "this grid has no free cell"));
    }
    check_padding(findings, &grid, &levels);
    check_legend_is_used(findings, &grid);
    if let Some(moves) = root.get("forbid") {
        forbid(findings, &mut grid, moves);
    }
    let initial = root.get("init").map(|init| initial(findings, &grid, init)).unwrap_or_default();
    let name = root.get("name").and_then(Value::text).map(String::from);
    let chances = Chances::of_grid(root, findings);
    Ok((Model { name, propositions, initial, ..Model::default() }, grid, chances))
}

fn meaning(symbol: char) -> Meaning {
    match symbol {
        '#' | '@' => Meaning::Wall,
        '.' => Meaning::Free,
        _ if symbol.is_alphabetic() => Meaning::OwnLabel,
        _ => Meaning::Unknown,
    }
}

/// Without its `|`, YAML joins the rows of a map and drops those that start with a wall.
fn missing_bar(findings: &mut Findings) -> Option<Problem> {
    let mut lines = crate::data::lines(findings.text).map(|line| line.trim());
    let key = lines.find(|line| line.text == "map:")?;
    lines.next().filter(|next| !next.text.starts_with(['-', '[', '|']))?;
    let problem =
        Problem::invalid(key.range(), "write `map: |`, so that the rows stay as they are");
    let edit = TextEdit::replace(TextRange::empty(key.range().end()), " |");
    findings.offer(&problem, Some(Repair::new("Add `|`", [edit])));
    Some(problem)
}

fn levels<'a>(
    text: &str,
    maps: &[Value<'a>],
    blocks: &[Block<'a>],
) -> Result<Vec<Vec<Row<'a>>>, Problem> {
    let mut anchors: Vec<(Value, &Block)> = Vec::new();
    let mut levels = Vec::new();
    let mut row_count = 0;
    for &map in maps {
        let at = blocks.partition_point(|block| block.at < map.range().start().into());
        let own = blocks.get(at).filter(|block| block.at < map.range().end().into());
        anchors.extend(own.map(|block| (map, block)));
        let repeated = || anchors.iter().find(|(anchor, _)| anchor.is_same(map)).map(|&(_, it)| it);
        let rows = match own.or_else(repeated) {
            Some(Block { misaligned: Some(problem), .. }) => return Err(problem.clone()),
            Some(block) => block.rows.clone(),
            None => quoted_rows(text, map)?,
        };
        if rows.is_empty() {
            return Err(Problem::invalid(
                map.range(),
                "this map has no rows; indent them below it",
            ));
        }
        row_count += rows.len();
        check_size([row_count, 1, 1], map.range())?;
        levels.push(rows);
    }
    Ok(levels)
}

/// A map as a program writes it: a list of rows, or one quoted text with `\n` in it.
fn quoted_rows<'a>(source: &str, map: Value<'a>) -> Result<Vec<Row<'a>>, Problem> {
    let texts: Vec<_> =
        if map.shape() == Shape::List { map.members().collect() } else { vec![map] };
    let mut rows = Vec::new();
    for value in texts {
        let (written, start) = (&source[value.range()], usize::from(value.range().start()));
        // Elsewhere YAML folds lines, and takes a wall for the start of a comment.
        let is_safe = !written.contains(['\n', '\r'])
            && (written.starts_with(['"', '\'']) || map.shape() == Shape::List);
        let text = value.text().filter(|_| value.shape() == Shape::Scalar && is_safe);
        let message = "the rows of a map go below a `|`, or each in quotes in a list";
        let text = text.ok_or_else(|| Problem::invalid(value.range(), message))?;
        let inside = written.find(text).filter(|_| !text.contains('\n'));
        let (start, is_verbatim) = (start + inside.unwrap_or(0), inside.is_some());
        rows.extend(text.lines().map(|symbols| Row { symbols, start, is_verbatim }));
    }
    Ok(rows)
}

fn read_legend(findings: &mut Findings, legend: Value) -> Result<Vec<LegendEntry>, Problem> {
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
        if meaning(symbol) == Meaning::Wall {
            let message = format!("`{symbol}` is always a wall, so this entry is ignored");
            findings.warn(key.range(), "place", &message, None);
        } else if !seen.insert(symbol) {
            let message = "this symbol is given again; only its last labels count";
            findings.warn(key.range(), "place", message, None);
        }
        let labels = labels(findings, value)?.into_iter().map(|(name, at)| (name.into(), at));
        entries.push(LegendEntry { symbol, range: key.range(), labels: labels.collect() });
    }
    Ok(entries)
}

fn only_char(text: &str) -> Option<char> {
    text.chars().next().filter(|symbol| symbol.len_utf8() == text.len())
}

fn check_padding(findings: &mut Findings, grid: &Grid, levels: &[Vec<Row>]) {
    let (width, height) = (grid.width as usize, grid.height as usize);
    let short_row =
        format!("this row is short of the grid's {width} cells, and is padded with wall");
    let short_level =
        format!("this level is short of the grid's {height} rows, and is padded with wall");
    for rows in levels {
        for row in rows.iter().filter(|row| row.width() < width) {
            let end = TextRange::empty(row.range().end());
            let repair = (row.is_verbatim && row.width() > 0).then(|| {
                Repair::new(
                    "Draw the wall",
                    [TextEdit::replace(end, "#".repeat(width - row.width()))],
                )
            });
            findings.warn(row.range(), "row", &short_row, repair);
        }
        if let Some(last) = rows.last().filter(|_| rows.len() < height) {
            findings.warn(last.range(), "level", &short_level, None);
        }
    }
}

/// A legend may serve many maps, so an unused entry is doubted only beside its other case.
fn check_legend_is_used(findings: &mut Findings, grid: &Grid) {
    let used: FxHashSet<_> = grid.kinds.iter().filter_map(|kind| kind.symbol).collect();
    let letters = grid.kinds.iter().filter(|kind| kind.labels_itself);
    let letters: FxHashSet<_> = letters.filter_map(|kind| kind.symbol).collect();
    for entry in grid.legend.iter().filter(|entry| !used.contains(&entry.symbol)) {
        let mut cases = entry.symbol.to_lowercase().chain(entry.symbol.to_uppercase());
        if let Some(meant) = cases.find(|letter| letters.contains(letter)) {
            let (symbol, meant) = (entry.symbol.to_string(), meant.to_string());
            let message = format!("no cell is drawn as `{symbol}`; did you mean `{meant}`?");
            let repair = findings.respell(entry.range, &symbol, &meant);
            findings.warn(entry.range, "place", &message, repair);
        }
    }
}

fn cell(value: Value) -> Option<Cell> {
    Cell::named(&value.name())
}

fn initial(findings: &mut Findings, grid: &Grid, init: Value) -> Vec<Initial> {
    check_switched_off(findings, init, "an initial state");
    let starts: Vec<_> = if cell(init).is_some() { vec![init] } else { names(init).collect() };
    let (mut initial, mut seen, mut seen_names) =
        (Vec::new(), FxHashSet::default(), FxHashSet::default());
    for start in starts.into_iter().filter(|start| seen_names.insert(start.name())) {
        match start_states(grid, start) {
            Ok(states) => {
                let states = states.into_iter().filter(|&state| seen.insert(state));
                initial.extend(states.map(|state| Initial { state, range: start.range() }));
            }
            Err(problem) => findings.start_error(problem),
        }
    }
    initial
}

fn start_states(grid: &Grid, start: Value) -> Result<Vec<StateId>, Problem> {
    let fault = |message| Problem::invalid(start.range(), message);
    if let Some(cell) = cell(start) {
        return Ok(vec![grid.free_state(cell).map_err(fault)?]);
    }
    let symbol = start.text().and_then(only_char);
    let symbol = symbol.ok_or_else(|| start.expected("a symbol, or cells such as `[[0, 0]]`"))?;
    let states = grid.all_states().filter(|&state| grid.kind(state).symbol == Some(symbol));
    let states: Vec<_> = states.collect();
    if states.is_empty() {
        let symbol = cite(&start.name());
        return Err(fault(format!("unknown initial state: no free cell is drawn as {symbol}")));
    }
    Ok(states)
}

fn forbid(findings: &mut Findings, grid: &mut Grid, moves: Value) {
    if !matches!(moves.shape(), Shape::List | Shape::Null) {
        return findings.error(moves.expected("a list of moves such as `[[1, 0], [2, 0]]`"));
    }
    for pair in moves.members() {
        let result = forbid_one(findings, grid, pair);
        findings.report(result);
    }
}

fn forbid_one(findings: &mut Findings, grid: &mut Grid, pair: Value) -> Result<(), Problem> {
    let ends: Vec<_> =
        pair.members().map(|end| cell(end).map(|cell| (cell, end.range()))).collect();
    let [Some(from), Some(to)] = ends[..] else {
        let message = "a forbidden move is two cells, as in `- [[1, 0], [2, 0]]`";
        return Err(Problem::invalid(pair.range(), message));
    };
    for (cell, range) in [from, to].into_iter().filter(|&(cell, _)| !grid.contains(cell)) {
        grid.free_state(cell).map_err(|message| Problem::invalid(range, message))?;
    }
    let (from, to) = (from.0, to.0);
    let coordinates = |cell: Cell| [cell.column, cell.row, cell.level.unwrap_or(0)];
    let change =
        [0, 1, 2].map(|axis| coordinates(to)[axis] as i32 - coordinates(from)[axis] as i32);
    let Some(bit) = DIRECTIONS.iter().position(|&direction| direction == change) else {
        let message = format!("`{from}` and `{to}` do not touch; forbid each single move");
        return Err(Problem::invalid(pair.range(), message));
    };
    let is_straight = change.iter().filter(|&&change| change != 0).count() <= 1;
    match grid.state(from).filter(|_| grid.state(to).is_some() && (is_straight || grid.is_diagonal))
    {
        Some(state) => {
            let is_open = grid.exits[state as usize] & (1 << bit) != 0;
            grid.forbidden.extend(grid.state(to).filter(|_| is_open).map(|to| (state, to)));
            grid.exits[state as usize] &= !(1 << bit);
        }
        None => {
            let message = "the grid has no such move to forbid; cells are `[column, row]`, from 0";
            findings.warn(pair.range(), "move", message, None);
        }
    }
    Ok(())
}
