//! Rows of symbols to a [`Grid`], for every form that draws one.

use indexmap::IndexSet;
use rowan::TextRange;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{DIRECTIONS, Grid, Kind, LegendEntry, MAX_CELLS, MAX_MOVES, WALL};
use crate::data::range;
use crate::model::builder::too_many_states;
use crate::model::findings::Findings;
use crate::model::{Label, MAX_STATES, MAX_VALUES, StateId};
use crate::problem::{Problem, cite};

/// One row of a map.
#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    pub(super) symbols: &'a str,
    pub(super) start: usize,
    /// The file has these very characters at `start`, and no escapes for them.
    pub(super) is_verbatim: bool,
}

impl Row<'_> {
    pub(super) fn range(self) -> TextRange {
        range(self.start, self.start + if self.is_verbatim { self.symbols.len() } else { 0 })
    }

    pub(super) fn width(self) -> usize {
        self.symbols.chars().count()
    }
}

/// What a form makes of a symbol that its legend lacks.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Meaning {
    Wall,
    Free,
    OwnLabel,
    Unknown,
}

pub(super) struct GridBuilder<'a> {
    /// From the lowest up.
    pub(super) levels: &'a [Vec<Row<'a>>],
    pub(super) has_levels: bool,
    pub(super) is_diagonal: bool,
    pub(super) legend: Vec<LegendEntry>,
    pub(super) meaning: fn(char) -> Meaning,
    /// Follows the complaint about an unknown symbol.
    pub(super) advice: fn(char) -> &'static str,
}

pub(super) fn check_size(sides: [usize; 3], range: TextRange) -> Result<(), Problem> {
    if sides.into_iter().fold(1, usize::saturating_mul) <= MAX_CELLS {
        return Ok(());
    }
    Err(Problem::limit(range, "the grid has more cells than the limit of 10,000,000"))
}

impl GridBuilder<'_> {
    /// The grid and its propositions. Whatever is not drawn is wall. An `Err` is a limit.
    pub(super) fn into_grid(self, findings: &mut Findings) -> Result<(Grid, Vec<String>), Problem> {
        let rows = || self.levels.iter().flatten();
        let width = rows().map(|row| row.width()).max().unwrap_or(0);
        let height = self.levels.iter().map(Vec::len).max().unwrap_or(0);
        let start = rows().next().map_or(range(0, 0), |row| TextRange::empty(row.range().start()));
        check_size([width, height, self.levels.len()], start)?;
        let size = width * height * self.levels.len();
        let mut grid = Grid {
            width: width as u32,
            height: height as u32,
            levels: self.has_levels.then_some(self.levels.len() as u32),
            is_diagonal: self.is_diagonal,
            kind_of: Vec::with_capacity(size),
            ranges: Vec::with_capacity(size),
            states: Vec::with_capacity(size),
            ..Grid::default()
        };
        let mut symbols = Symbols::new(&self);
        let mut label_count = 0;
        for (level, rows) in self.levels.iter().enumerate() {
            let mut end = start;
            for (index, row) in rows.iter().enumerate() {
                for (at, symbol) in row.symbols.char_indices() {
                    let at = row.start + at;
                    let place = if row.is_verbatim {
                        range(at, at + symbol.len_utf8())
                    } else {
                        row.range()
                    };
                    let kind = symbols.kind(symbol, place, findings);
                    let Kind { is_free, labels, .. } = &symbols.kinds[kind as usize];
                    label_count += labels.len();
                    grid.push(kind, place, *is_free)?;
                    grid.ranges.push(place);
                }
                end = TextRange::empty(row.range().end());
                grid.pad((level * height + index + 1) * width, end);
            }
            grid.pad((level + 1) * height * width, end);
        }
        if label_count > MAX_VALUES {
            let message = "the cells have more labels between them than the limit of 20,000,000";
            return Err(Problem::limit(start, message));
        }
        grid.find_exits();
        if grid.move_count() > MAX_MOVES {
            let message = "the grid has more moves than the limit of 20,000,000";
            return Err(Problem::limit(start, message));
        }
        let Symbols { kinds, propositions, .. } = symbols;
        (grid.kinds, grid.legend) = (kinds, self.legend);
        Ok((grid, propositions.into_iter().collect()))
    }
}

/// The kinds of the symbols met so far. The first is the padding.
struct Symbols<'s> {
    sheet: &'s GridBuilder<'s>,
    legend: FxHashMap<char, &'s LegendEntry>,
    kinds: Vec<Kind>,
    /// 0 for a symbol that has not been met.
    ascii: [u32; 128],
    others: FxHashMap<char, u32>,
    propositions: IndexSet<String, FxBuildHasher>,
}

impl<'s> Symbols<'s> {
    fn new(sheet: &'s GridBuilder<'s>) -> Self {
        let padding =
            Kind { symbol: None, is_free: false, labels: Vec::new(), labels_itself: false };
        Self {
            sheet,
            legend: sheet.legend.iter().map(|entry| (entry.symbol, entry)).collect(),
            kinds: vec![padding],
            ascii: [0; 128],
            others: FxHashMap::default(),
            propositions: IndexSet::default(),
        }
    }

    #[inline]
    fn kind(&mut self, symbol: char, place: TextRange, findings: &mut Findings) -> u32 {
        match self.ascii.get(symbol as usize).or_else(|| self.others.get(&symbol)) {
            Some(&kind) if kind != 0 => kind,
            _ => self.add(symbol, place, findings),
        }
    }

    fn add(&mut self, symbol: char, place: TextRange, findings: &mut Findings) -> u32 {
        let (meaning, entry) = ((self.sheet.meaning)(symbol), self.legend.get(&symbol));
        let meaning =
            if entry.is_some_and(|entry| entry.is_wall) { Meaning::Wall } else { meaning };
        let own = [(symbol.to_string(), place)];
        let names: &[_] = match (meaning, entry) {
            (Meaning::Wall, _) | (Meaning::Free, None) => &[],
            (_, Some(entry)) => &entry.labels,
            (Meaning::OwnLabel, None) => &own,
            (Meaning::Unknown, None) => {
                let message = match symbol.is_whitespace() {
                    true => "a blank in a map is no cell; write `.` or a wall, and keep comments outside".into(),
                    false => format!("unknown symbol {}; {}", cite(&own[0].0), (self.sheet.advice)(symbol)),
                };
                findings.error(Problem::invalid(place, message));
                &[]
            }
        };
        let label = |(name, range): &(String, TextRange)| Label {
            proposition: self.propositions.insert_full(name.clone()).0 as u32,
            range: *range,
        };
        let mut labels: Vec<_> = names.iter().map(label).collect();
        labels.sort_by_key(|label| label.proposition);
        labels.dedup_by_key(|label| label.proposition);
        let labels_itself = meaning == Meaning::OwnLabel && entry.is_none();
        let (kind, is_free) = (self.kinds.len() as u32, meaning != Meaning::Wall);
        self.kinds.push(Kind { symbol: Some(symbol), is_free, labels, labels_itself });
        match self.ascii.get_mut(symbol as usize) {
            Some(slot) => *slot = kind,
            None => drop(self.others.insert(symbol, kind)),
        }
        kind
    }
}

impl Grid {
    #[inline]
    pub(super) fn push(
        &mut self,
        kind: u32,
        place: TextRange,
        is_free: bool,
    ) -> Result<(), Problem> {
        let state = if is_free { self.cells.len() as StateId } else { WALL };
        if state as usize == MAX_STATES {
            return Err(too_many_states(place));
        }
        if is_free {
            self.cells.push(self.states.len() as u32);
        }
        self.states.push(state);
        self.kind_of.push(kind);
        Ok(())
    }

    fn pad(&mut self, cells: usize, place: TextRange) {
        self.states.resize(cells, WALL);
        self.kind_of.resize(cells, 0);
        self.ranges.resize(cells, place);
    }

    /// A move is possible if every cell of its bounding box is free.
    pub(super) fn find_exits(&mut self) {
        let levels = self.levels.unwrap_or(1);
        let directions = &DIRECTIONS[..if levels > 1 { 27 } else { 9 }];
        let bits = |chosen: &dyn Fn([i32; 3]) -> bool| -> u32 {
            directions.iter().zip(0..).filter(|(it, _)| chosen(**it)).map(|(_, bit)| 1 << bit).sum()
        };
        let box_of =
            |to: [i32; 3]| bits(&|it| (0..3).all(|axis| [0, to[axis]].contains(&it[axis])));
        let boxes: Vec<_> = directions.iter().map(|&to| box_of(to)).collect();
        let strides: Vec<_> = directions.iter().map(|&to| self.stride(to)).collect();
        let allowed = bits(&|it| self.is_diagonal || it.iter().filter(|&&n| n != 0).count() <= 1);
        let outwards = [0, 1, 2].map(|axis| [-1, 1].map(|way| bits(&|it| it[axis] == way)));
        let sides = [self.width, self.height, levels];
        let exits = |&index: &u32| {
            let cell = self.cell_of(index as usize);
            let mut inside = allowed;
            for (axis, at) in
                [cell.column, cell.row, cell.level.unwrap_or(0)].into_iter().enumerate()
            {
                inside &= if at == 0 { !outwards[axis][0] } else { !0 };
                inside &= if at + 1 == sides[axis] { !outwards[axis][1] } else { !0 };
            }
            let mut free = 0;
            for (bit, &stride) in strides.iter().enumerate() {
                let state = self.states.get(index.wrapping_add_signed(stride) as usize);
                free |= u32::from(state.is_some_and(|&state| state != WALL)) << bit;
            }
            free &= inside;
            boxes.iter().zip(0..).map(|(&all, bit)| u32::from(free & all == all) << bit).sum()
        };
        self.exits = self.cells.iter().map(exits).collect();
    }
}
