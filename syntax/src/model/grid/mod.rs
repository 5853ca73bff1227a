//! Grids: a few bytes for each cell, from which states and moves are worked out when asked for.

mod builder;
pub(super) mod drawn;
mod legend;
pub(super) mod moving_ai;
pub(super) mod occupancy;
mod places;
mod row_blocks;
mod slip;
#[cfg(test)]
mod tests;

use std::f64::consts::SQRT_2;
use std::fmt;

use rowan::{TextRange, TextSize};

use super::{Label, State, StateId};
pub use occupancy::{MAX_PIXELS, Occupancy};
pub use places::{PlaceError, Point};
pub use row_blocks::repetitive_rows;
pub use slip::Slip;

/// How many cells a grid may have, walls included.
pub const MAX_CELLS: usize = 10_000_000;
/// How many moves a grid may have.
pub const MAX_MOVES: usize = 20_000_000;

const WALL: StateId = StateId::MAX;

/// A place in a grid, counted from 0 at the top left of the lowest level.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Cell {
    /// From the left.
    pub column: u32,
    /// From the top.
    pub row: u32,
    /// Only in a grid that is written with `levels`.
    pub level: Option<u32>,
}

impl Cell {
    /// The cell with these coordinates.
    pub fn new(column: u32, row: u32, level: Option<u32>) -> Self {
        Self { column, row, level }
    }

    /// Reads `(3, 4)` or `(3, 4, 1)`. The brackets and spaces may be left out.
    pub fn named(name: &str) -> Option<Self> {
        let inside = name.trim().trim_start_matches(['(', '[']).trim_end_matches([')', ']']);
        let numbers: Option<Vec<_>> = inside.split(',').map(|n| n.trim().parse().ok()).collect();
        match numbers?[..] {
            [column, row] => Some(Self::new(column, row, None)),
            [column, row, level] => Some(Self::new(column, row, Some(level))),
            _ => None,
        }
    }

    /// Whether it lies in the box with these opposite corners.
    pub fn is_between(self, a: Self, b: Self) -> bool {
        let between = |a, at, b| (a..=b).contains(&at) || (b..=a).contains(&at);
        between(Some(a.column), Some(self.column), Some(b.column))
            && between(Some(a.row), Some(self.row), Some(b.row))
            && between(a.level, self.level, b.level)
    }
}

impl fmt::Display for Cell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "({}, {}", self.column, self.row)?;
        self.level.iter().try_for_each(|level| write!(f, ", {level}"))?;
        f.write_str(")")
    }
}

/// What the legend says of one symbol.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LegendEntry {
    /// The symbol.
    pub symbol: char,
    /// Where the legend gives it, with any quotes.
    pub range: TextRange,
    /// Its labels and their places.
    pub labels: Vec<(String, TextRange)>,
    /// It is said to be `"#"`.
    is_wall: bool,
}

/// A symbol that the map uses.
#[derive(Debug)]
struct Kind {
    /// `None` for the wall that pads a short row, and on an occupancy map.
    symbol: Option<char>,
    is_free: bool,
    /// Sorted by proposition, without repeats.
    labels: Vec<Label>,
    /// It is a letter that the legend lacks.
    labels_itself: bool,
}

/// The cells of a grid. Its states are the free ones, numbered in reading order from the lowest
/// level up.
#[derive(Debug, Default)]
pub struct Grid {
    width: u32,
    height: u32,
    levels: Option<u32>,
    is_diagonal: bool,
    legend: Vec<LegendEntry>,
    kinds: Vec<Kind>,
    /// For each cell, an index into `kinds`.
    kind_of: Vec<u32>,
    /// For each cell of a drawing, its symbol in the text.
    ranges: Vec<TextRange>,
    /// Where the text names an occupancy map, whose cells have no symbols.
    place: TextRange,
    occupancy: Option<Occupancy>,
    /// For each cell, its state or `WALL`.
    states: Vec<StateId>,
    /// For each state, its cell.
    cells: Vec<u32>,
    /// For each state, a bit for each of `DIRECTIONS` in which it can move.
    exits: Vec<u32>,
    forbidden: Vec<(StateId, StateId)>,
}

/// The changes of column, row and level that a move can make. Staying comes first, then the moves
/// within a level, so a flat grid needs only the first nine.
const DIRECTIONS: [[i32; 3]; 27] = {
    let (mut all, mut index) = ([[0; 3]; 27], 0);
    let changes = [0, 1, -1];
    while index < all.len() {
        all[index] = [changes[index % 3], changes[index / 3 % 3], changes[index / 9]];
        index += 1;
    }
    all
};

impl Grid {
    /// The number of columns.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// The number of rows of each level.
    pub fn height(&self) -> u32 {
        self.height
    }

    /// The number of levels, if the grid is written with `levels`.
    pub fn levels(&self) -> Option<u32> {
        self.levels
    }

    /// Whether moves may cross corners.
    pub fn is_diagonal(&self) -> bool {
        self.is_diagonal
    }

    /// Where its cells lie in metres, if it is made from an occupancy map.
    pub fn occupancy(&self) -> Option<&Occupancy> {
        self.occupancy.as_ref()
    }

    /// The length of a move to a side neighbour: 1, or on an occupancy map metres.
    #[inline]
    pub fn cell_size(&self) -> f64 {
        self.occupancy.as_ref().map_or(1.0, Occupancy::cell_size)
    }

    /// In file order, with the symbols that the map does not use.
    pub fn legend(&self) -> &[LegendEntry] {
        &self.legend
    }

    /// The moves that `forbid` takes away, in file order and without repeats.
    pub fn forbidden(&self) -> &[(StateId, StateId)] {
        &self.forbidden
    }

    /// The number of free cells.
    pub fn state_count(&self) -> usize {
        self.cells.len()
    }

    /// The number of moves, staying included.
    pub fn move_count(&self) -> usize {
        self.exits.iter().map(|exits| exits.count_ones() as usize).sum()
    }

    /// Whether the cell, free or wall, lies in the grid and has as many coordinates as its cells.
    pub fn contains(&self, cell: Cell) -> bool {
        self.index(cell).is_some()
    }

    /// The state of a cell; `None` for a wall or a place outside.
    pub fn state(&self, cell: Cell) -> Option<StateId> {
        Some(self.states[self.index(cell)?]).filter(|&state| state != WALL)
    }

    /// The state of a cell, or else a sentence that says why it has none.
    pub fn free_state(&self, cell: Cell) -> Result<StateId, String> {
        self.state(cell).ok_or_else(|| {
            let last = self.cell_of(self.states.len().saturating_sub(1));
            if self.contains(cell) {
                format!("the cell `{cell}` is a wall")
            } else if cell.level.is_some() == self.levels.is_some() {
                format!("the cell `{cell}` is outside the grid, whose last cell is `{last}`")
            } else {
                let level = if self.levels.is_some() { ", level" } else { "" };
                format!("`{cell}` is no cell of this grid, whose cells are `(column, row{level})`")
            }
        })
    }

    /// The cell of a state.
    pub fn cell(&self, state: StateId) -> Cell {
        self.cell_of(self.cells[state as usize] as usize)
    }

    /// The free cells of the box with these opposite corners, or `None` if either is outside.
    pub fn states_between(&self, a: Cell, b: Cell) -> Option<Vec<StateId>> {
        self.index(a).and(self.index(b))?;
        let span = |a: u32, b: u32| a.min(b)..=a.max(b);
        let mut states = Vec::new();
        for level in span(a.level.unwrap_or(0), b.level.unwrap_or(0)) {
            for row in span(a.row, b.row) {
                let cell = |column| Cell::new(column, row, a.level.and(Some(level)));
                states.extend(span(a.column, b.column).filter_map(|at| self.state(cell(at))));
            }
        }
        Some(states)
    }

    /// The symbol that a cell is drawn with; `None` outside, and for the wall that pads a short row.
    pub fn symbol(&self, cell: Cell) -> Option<char> {
        self.kinds[self.kind_of[self.index(cell)?] as usize].symbol
    }

    /// Where a cell is drawn. The range is empty for a cell that has no character of its own.
    pub fn range(&self, cell: Cell) -> Option<TextRange> {
        self.ranges.get(self.index(cell)?).copied()
    }

    /// The cell, free or wall, whose symbol is at `offset`.
    pub fn cell_at(&self, offset: TextSize) -> Option<Cell> {
        let width = self.width.max(1) as usize;
        self.ranges.chunks(width).enumerate().find_map(|(row, ranges)| {
            let column = ranges.partition_point(|range| range.end() <= offset);
            ranges.get(column)?.contains(offset).then(|| self.cell_of(row * width + column))
        })
    }

    /// The states that one step can lead to, each with the length of the move.
    #[inline]
    pub fn moves(&self, state: StateId) -> impl Iterator<Item = (StateId, f64)> {
        const LENGTHS: [f64; 4] = [0.0, 1.0, SQRT_2, 1.732_050_807_568_877_2];
        let (from, mut exits) = (self.cells[state as usize], self.exits[state as usize]);
        let side = self.cell_size();
        std::iter::from_fn(move || {
            let direction = *DIRECTIONS.get(exits.trailing_zeros() as usize)?;
            exits &= exits - 1;
            let axes: i32 = direction.iter().map(|change| change.abs()).sum();
            let to = from.wrapping_add_signed(self.stride(direction));
            Some((self.states[to as usize], LENGTHS[axes as usize] * side))
        })
    }

    /// How far apart the two cells of a move are in reading order.
    #[inline]
    fn stride(&self, [columns, rows, levels]: [i32; 3]) -> i32 {
        columns + self.width as i32 * (rows + self.height as i32 * levels)
    }

    fn index(&self, Cell { column, row, level }: Cell) -> Option<usize> {
        let level = match (level, self.levels) {
            (None, None) => 0,
            (Some(level), Some(levels)) if level < levels => level,
            _ => return None,
        };
        (column < self.width && row < self.height)
            .then(|| ((level * self.height + row) * self.width + column) as usize)
    }

    fn cell_of(&self, index: usize) -> Cell {
        let (width, height) = (self.width.max(1), self.height.max(1));
        let (column, row) = (index as u32 % width, index as u32 / width);
        Cell::new(column, row % height, self.levels.and(Some(row / height)))
    }

    fn kind(&self, state: StateId) -> &Kind {
        &self.kinds[self.kind_of[self.cells[state as usize] as usize] as usize]
    }

    pub(super) fn labels(&self, state: StateId) -> &[Label] {
        &self.kind(state).labels
    }

    pub(super) fn state_range(&self, state: StateId) -> TextRange {
        self.ranges.get(self.cells[state as usize] as usize).copied().unwrap_or(self.place)
    }

    fn all_states(&self) -> impl Iterator<Item = StateId> + use<> {
        0..self.state_count() as StateId
    }

    pub(super) fn label_places(&self, name: &str) -> Vec<TextRange> {
        let in_legend = self.legend.iter().flat_map(|entry| &entry.labels);
        let in_legend = in_legend.filter(|(label, _)| label == name).map(|&(_, range)| range);
        let is_it = |kind: &Kind| kind.labels_itself && name.chars().eq(kind.symbol);
        let letter = self.kinds.iter().position(is_it).map(|kind| kind as u32);
        let cells =
            self.kind_of.iter().zip(&self.ranges).filter(|(kind, _)| Some(**kind) == letter);
        in_legend.chain(cells.map(|(_, &range)| range)).collect()
    }

    /// A cell with its name, labels and place written out.
    pub(crate) fn written_state(&self, state: StateId) -> State {
        let (cell, kind, range) = (self.cell(state), self.kind(state), self.state_range(state));
        let placed = |&label| if kind.labels_itself { Label { range, ..label } } else { label };
        State {
            name: cell.to_string(),
            range,
            declaration: Some(range),
            labels: kind.labels.iter().map(placed).collect(),
            position: Some(self.position(cell)).map(|at| [at.x, at.y]),
        }
    }
}
