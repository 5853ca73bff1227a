//! CSV with a column for each proposition, and optionally `time`, `trace` and `label`.

mod layout;
mod rows;

use rustc_hash::{FxHashMap, FxHashSet};

pub(super) use layout::Layout;
use rows::Row;

use super::{Clock, Columns, MAX_TABLE_EXPANSION, Trace, Traces, check_room, label};
use crate::data::with_plain_spaces;
use crate::problem::{Problem, cite};
use crate::word::Word;

/// What storing a name costs beside its text.
const NAME_OVERHEAD: usize = 48;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Role {
    Time,
    Trace,
    Label,
    Proposition,
    /// Free text for people.
    Remark,
    /// Trailing delimiters make such columns, and pandas puts its row numbers in one.
    Unnamed,
}

impl Role {
    fn of(heading: &str) -> Self {
        // A unit, as in `Time (s)`, is not part of the name.
        match heading.split(['(', '[']).next().unwrap_or(heading).trim_end().to_lowercase().as_str()
        {
            "time" => Self::Time,
            "trace" => Self::Trace,
            "label" => Self::Label,
            "note" | "notes" | "comment" | "comments" | "remark" | "remarks" => Self::Remark,
            _ if heading.is_empty() => Self::Unnamed,
            _ => Self::Proposition,
        }
    }
}

/// Spreadsheets write their Booleans in the user's language.
#[inline]
pub(super) fn truth(cell: &str) -> Option<bool> {
    const TRUE: [&str; 7] = ["true", "yes", "wahr", "vrai", "verdadero", "vero", "waar"];
    const FALSE: [&str; 6] = ["false", "no", "falsch", "faux", "falso", "onwaar"];
    let is_one_of = |words: &[&str]| words.iter().any(|word| word.eq_ignore_ascii_case(cell));
    match cell {
        "1" => Some(true),
        "0" => Some(false),
        _ if is_one_of(&TRUE) => Some(true),
        _ if is_one_of(&FALSE) => Some(false),
        "1,0" | "1,00" => Some(true),
        "0,0" | "0,00" => Some(false),
        _ if !cell.contains('.') => None,
        _ => cell.parse().ok().filter(|&x: &f64| x == 0.0 || x == 1.0).map(|x| x == 1.0),
    }
}

pub(super) fn read(text: &str, layout: &Layout, traces: &mut Traces) {
    let mut rows = layout.rows(text);
    let Some(header) = rows.next() else { return };
    let mut table = match Table::new(&header) {
        Ok(table) => table,
        Err(problem) => return traces.report(Err(problem)),
    };
    let propositions = propositions(&table.columns).map(String::from).collect();
    traces.columns = Some(Columns { propositions, range: header.line.range() });
    while let Some(row) = rows.next().filter(|_| !traces.is_hopeless()) {
        traces.report(table.add(&row));
    }
    traces.words = table.recordings.into_iter().map(|recording| recording.trace).collect();
}

struct Table {
    columns: Vec<(Role, String)>,
    recordings: Vec<Recording>,
    by_name: FxHashMap<String, usize>,
    /// The truth values of the current row.
    values: Vec<bool>,
    expansion: usize,
}

struct Recording {
    trace: Trace,
    clock: Clock,
    sets: FxHashMap<Vec<bool>, usize>,
}

impl Table {
    fn new(header: &Row) -> Result<Self, Problem> {
        let columns: Vec<_> = header
            .cells()
            .map(|cell| (Role::of(cell), with_plain_spaces(cell).into_owned()))
            .collect();
        let mut seen = FxHashSet::default();
        for (index, (role, heading)) in columns.iter().enumerate() {
            let key = (*role, (*role == Role::Proposition).then_some(heading));
            if !matches!(role, Role::Unnamed | Role::Remark) && !seen.insert(key) {
                let message = format!("there are two columns called {}", cite(heading));
                return Err(Problem::invalid(header.place(index), message));
            }
        }
        Ok(Self {
            columns,
            recordings: Vec::new(),
            by_name: FxHashMap::default(),
            values: Vec::new(),
            expansion: 0,
        })
    }

    fn add(&mut self, row: &Row) -> Result<(), Problem> {
        let (mut time, mut name, mut verdict, mut fault) = (None, None, None, None);
        let mut cells = row.cells();
        self.values.clear();
        for (index, (role, heading)) in self.columns.iter().enumerate() {
            let cell = cells.next().unwrap_or_default();
            match (role, cell) {
                (Role::Time, _) => time = Some((index, cell)),
                (Role::Label | Role::Unnamed, "") | (Role::Remark, _) => {}
                (Role::Label, _) => verdict = Some((index, cell)),
                (Role::Trace, _) if !cell.is_empty() => name = Some(cell),
                (Role::Unnamed, _) if index == 0 && cell.parse::<u64>().is_ok() => {}
                _ => match truth(cell).filter(|_| *role == Role::Proposition) {
                    Some(value) => self.values.push(value),
                    None => {
                        fault = fault.or_else(|| Some((index, complaint(*role, heading, cell))))
                    }
                },
            }
        }
        if let Some(extra) = cells.position(|cell| !cell.is_empty()) {
            let message =
                format!("this row has more cells than the header's {}", self.columns.len());
            fault = Some((self.columns.len() + extra, message));
        }
        let at = |(column, message): (usize, String)| Problem::invalid(row.place(column), message);
        let index = self.recording(name, row);
        check_room(index, row.line.range())?;
        let Recording { trace, clock, sets } = &mut self.recordings[index];
        // The clock moves even for a faulty row, or the next row would be blamed for a gap.
        let tick =
            time.map_or(Ok(()), |(column, time)| clock.tick(time).map_err(|cause| (column, cause)));
        fault.map_or(tick, Err).map_err(at)?;
        if let Some((column, cell)) = verdict {
            set_label(trace, cell).map_err(|cause| at((column, cause)))?;
        }
        let set = match sets.get(&self.values) {
            Some(&set) => set,
            None => {
                let names =
                    propositions(&self.columns).zip(&self.values).filter(|(_, holds)| **holds);
                self.expansion +=
                    names.clone().map(|(name, _)| name.len() + NAME_OVERHEAD).sum::<usize>();
                if self.expansion > MAX_TABLE_EXPANSION {
                    let message = "the distinct rows of this table expand past the limit of 500 MB";
                    return Err(Problem::limit(row.line.range(), message));
                }
                *sets
                    .entry(self.values.clone())
                    .or_insert(trace.word.intern(names.map(|(name, _)| name)))
            }
        };
        trace.word.push_set(set, 1);
        Ok(())
    }

    /// The rows of several traces may be interleaved.
    fn recording(&mut self, name: Option<&str>, row: &Row) -> usize {
        let is_latest =
            self.recordings.last().is_some_and(|last| last.trace.name.as_deref() == name);
        if is_latest {
            return self.recordings.len() - 1;
        }
        *self.by_name.entry(name.unwrap_or_default().into()).or_insert_with(|| {
            let name = name.map(String::from);
            let trace = Trace { word: Word::new(), label: None, name, range: row.line.range() };
            self.recordings.push(Recording {
                trace,
                clock: Clock::default(),
                sets: FxHashMap::default(),
            });
            self.recordings.len() - 1
        })
    }
}

fn propositions(columns: &[(Role, String)]) -> impl Iterator<Item = &str> + Clone {
    columns.iter().filter(|(role, _)| *role == Role::Proposition).map(|(_, name)| name.as_str())
}

fn complaint(role: Role, heading: &str, cell: &str) -> String {
    let (heading, found) = (cite(heading), cite(cell));
    match role {
        Role::Unnamed => format!("{found} is in a column without a name"),
        Role::Trace => format!("the {heading} cell is empty; name the trace in every row"),
        _ if cell.is_empty() => format!("the {heading} cell is empty; write 0 or 1"),
        _ => format!(
            "column {heading} has {found}; all columns but `time`, `trace`, `label` and `notes` hold 0 or 1, or true or false"
        ),
    }
}

fn set_label(trace: &mut Trace, cell: &str) -> Result<(), String> {
    let Some(label) = truth(cell).or_else(|| label(cell)) else {
        return Err(format!("expected the label `positive` or `negative`, found {}", cite(cell)));
    };
    if *trace.label.get_or_insert(label) == label {
        return Ok(());
    }
    Err(match trace.name {
        Some(_) => "this label differs from that of the trace's earlier rows".into(),
        None => "the label changes here; several words need a `trace` column".into(),
    })
}
