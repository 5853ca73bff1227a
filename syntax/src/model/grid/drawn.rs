//! The `!Grid` form: YAML around one drawn map, one for each level, or an occupancy map.

use rowan::TextRange;
use rustc_hash::FxHashSet;

use super::builder::{GridBuilder, Row, check_size};
use super::legend::{self, only_char};
use super::occupancy::{self, Moves};
use super::row_blocks::{self, Block};
use super::{Cell, DIRECTIONS, Grid, LegendEntry};
use crate::data::{Shape, Value, first_line, range};
use crate::mission::TextEdit;
use crate::model::chances::Chances;
use crate::model::file::Details;
use crate::model::findings::Findings;
use crate::model::name_lists::{check_switched_off, names};
use crate::model::yaml::{document, flag};
use crate::model::{Initial, Model, ModelFile, ReadLinked, StateId, unknown_keys, unsupported};
use crate::problem::{Problem, Repair, cite};

pub(in crate::model) fn read(text: &str, linked: &mut ReadLinked) -> ModelFile {
    let mut findings = Findings::new(text);
    let (model, grid, chances) = match read_grid(&mut findings, linked) {
        Ok((model, grid, chances)) => (model, Some(grid), chances),
        Err(problem) => {
            findings.error(problem);
            Default::default()
        }
    };
    let details = Details { chances, ..Details::default() };
    ModelFile { grid, details, ..findings.finish(model) }
}

/// Says what a drawing by itself lacks, and offers to add that.
pub(in crate::model) fn refuse_bare_drawing(text: &str) -> ModelFile {
    let rows = unsupported::bare_drawing(text).unwrap_or_default();
    let first = rows.first().map(|row| row.range()).unwrap_or_default();
    let message = "this looks like the drawing of a grid; put a line `!Grid` and a line `map: |` \
                   above it, and indent its rows";
    let problem = Problem::invalid(first, message);
    let indented: String = rows.iter().map(|row| format!("  {}\n", row.text)).collect();
    let edit = TextEdit::replace(range(0, text.len()), format!("!Grid\nmap: |\n{indented}"));
    let mut findings = Findings::new(text);
    findings.offer(&problem, Some(Repair::new("Make it a `!Grid`", [edit])));
    findings.error(problem);
    findings.finish(Model::default())
}

fn read_grid(
    findings: &mut Findings,
    linked: &mut ReadLinked,
) -> Result<(Model, Grid, Chances), Problem> {
    let start = first_line(findings.text);
    let (blocks, rest) = row_blocks::extract(findings.text);
    let drawn = blocks.iter().flat_map(|block| &block.rows).map(|row| row.width()).sum();
    check_size([drawn, 1, 1], start)?;
    let document = document::read(&rest);
    if let Some(error) = document.errors.first() {
        return Err(missing_bar(findings).unwrap_or_else(|| error.clone()));
    }
    let root = document.tree.value(document.root.ok_or_else(|| no_map(start))?);
    check_keys(findings, root)?;
    let is_diagonal = flag(findings, root, "diagonal").unwrap_or(false);
    let moves = if is_diagonal { Moves::Diagonal } else { Moves::Straight };
    let mut given =
        ["map", "levels", "occupancy"].into_iter().filter_map(|it| Some((it, root.get(it)?)));
    let (mut grid, propositions) = match (given.next().ok_or_else(|| no_map(start))?, given.next())
    {
        ((first, _), Some((second, value))) => {
            let message = format!("a grid has `{first}` or `{second}`, not both");
            return Err(Problem::invalid(value.range(), message));
        }
        (("occupancy", map), None) => {
            (occupancy::read_cells(findings, root, map, moves, linked)?, Vec::new())
        }
        (("levels", other), None) if other.shape() != Shape::List => {
            return Err(other.expected("a list of maps, each after `- |`"));
        }
        (("levels", maps), None) => {
            read_drawing(findings, root, &Vec::from_iter(maps.members()), &blocks, moves)?
        }
        ((_, map), None) => read_drawing(findings, root, &[map], &blocks, moves)?,
    };
    if let Some(moves) = root.get("forbid") {
        forbid(findings, &mut grid, moves);
    }
    let initial = root.get("init").map(|init| initial(findings, &grid, init)).unwrap_or_default();
    let name = root.get("name").and_then(Value::text).map(String::from);
    let chances = Chances::of_grid(root, findings);
    Ok((Model { name, propositions, initial, ..Model::default() }, grid, chances))
}

fn no_map(start: TextRange) -> Problem {
    let message =
        "a grid needs `map: |` with its rows indented below, or `occupancy:` with a ROS map";
    Problem::invalid(start, message)
}

/// Unlike a state or an edge, a grid carries no data for other programs.
fn check_keys(findings: &mut Findings, root: Value) -> Result<(), Problem> {
    for (key, value) in unknown_keys::check(findings, root, &unknown_keys::GRID)? {
        let before_value = TextRange::empty(key.range().end()).cover_offset(value.range().start());
        let mut words = findings.written(before_value.cover(value.range())).split_whitespace();
        // An anchor in it may be used elsewhere.
        if !words.any(|word| word.len() > 1 && word.starts_with('&')) {
            let message = format!("the key {} does nothing in a `!Grid`", cite(&key.name()));
            findings.warn(key.range(), "place", &message, None);
        }
    }
    let (idle, why): (&[_], _) = match root.get("occupancy") {
        Some(_) => (&["legend"], "an occupancy map has no symbols; place labels in the mission"),
        None => (&occupancy::KEYS, "it only counts beside `occupancy`, which names a ROS map"),
    };
    for (key, _) in root.entries().filter(|(key, _)| idle.contains(&&*key.name())) {
        let message = format!("`{}` does nothing here: {why}", key.name());
        findings.warn(key.range(), "place", &message, None);
    }
    Ok(())
}

/// The grid and its propositions.
fn read_drawing<'a>(
    findings: &mut Findings,
    root: Value,
    maps: &[Value<'a>],
    blocks: &[Block<'a>],
    moves: Moves,
) -> Result<(Grid, Vec<String>), Problem> {
    indented_key(findings, maps, blocks).map_or(Ok(()), Err)?;
    let levels = levels(findings.text, maps, blocks)
        .map_err(|error| missing_bar(findings).unwrap_or(error))?;
    let builder = GridBuilder {
        levels: &levels,
        has_levels: root.get("levels").is_some(),
        is_diagonal: moves == Moves::Diagonal,
        legend: root.get("legend").map_or(Ok(Vec::new()), |it| legend::read(findings, it))?,
        meaning: legend::meaning,
        advice: legend::advice,
    };
    let (grid, propositions) = builder.into_grid(findings)?;
    if grid.state_count() == 0 {
        return Err(Problem::invalid(first_line(findings.text), "this grid has no free cell"));
    }
    check_padding(findings, &grid, &levels);
    legend::check(findings, &grid);
    Ok((grid, propositions))
}

/// After the last row of a map, Enter keeps its indentation. No row has a blank in it.
fn indented_key(findings: &mut Findings, maps: &[Value], blocks: &[Block]) -> Option<Problem> {
    let drawing = std::ops::Range::<usize>::from(maps.first()?.range().cover(maps.last()?.range()));
    let drawn = blocks.iter().filter(|block| drawing.contains(&block.at));
    let (key, row) = drawn.flat_map(|block| block.rows.iter().skip(1)).find_map(|row| {
        let is_key =
            |key: &&&str| row.symbols.strip_prefix(**key).is_some_and(|it| it.starts_with(": "));
        Some((unknown_keys::GRID.known.iter().find(is_key)?, row))
    })?;
    let message =
        format!("`{key}` is indented, so it is read as a row of the map; start it at the margin");
    let problem = Problem::invalid(row.range(), message);
    let margin = findings.text[..row.start].trim_end_matches([' ', '\t']).len();
    let edit = TextEdit::replace(range(margin, row.start), "");
    findings.offer(&problem, Some(Repair::new("Remove the indentation", [edit])));
    Some(problem)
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

fn initial(findings: &mut Findings, grid: &Grid, init: Value) -> Vec<Initial> {
    check_switched_off(findings, init, "an initial state");
    let starts: Vec<_> =
        if grid.cell_named(&init.name()).is_some() { vec![init] } else { names(init).collect() };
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
    if let Some(state) = grid.state_named(&start.name()) {
        return Ok(vec![state.map_err(|cause| fault(cause.to_string()))?]);
    }
    if grid.occupancy.is_some() {
        return Err(Problem::invalid(start.range(), "expected a place such as `(2.1 m, 7.6 m)`"));
    }
    let is_labelled = |entry: &&LegendEntry| entry.labels.iter().any(|it| it.0 == start.name());
    let symbol = start.text().and_then(only_char);
    if let Some(entry) = grid.legend().iter().find(is_labelled).filter(|_| symbol.is_none()) {
        let [label, symbol] = [&*start.name(), &entry.symbol.to_string()].map(cite);
        return Err(fault(format!("`init` takes a symbol, not the label {label}; write {symbol}")));
    }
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
    let cell = |end: Value| {
        Some(grid.cell_named(&end.name())?.map_err(|it| Problem::invalid(end.range(), it.reason)))
    };
    let Ok([Some(from), Some(to)]) = <[_; 2]>::try_from(Vec::from_iter(pair.members().map(cell)))
    else {
        let message = "a forbidden move is two cells, as in `- [[1, 0], [2, 0]]`";
        return Err(Problem::invalid(pair.range(), message));
    };
    let (from, to) = (from?, to?);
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
