//! Turns the place in each row into the propositions that the table has no columns for.
//!
//! Those all get the column past the table's last, so sampling treats them like any other.

use std::sync::Arc;

use super::columns::{ColumnRoles, Header, RowMode};
use super::signal::Signal;
use super::{Builder, Head, Row};
use crate::decimal::ONE;
use crate::model::{Grid, StateId};
use crate::problem::{Problem, cite};
use crate::trace::collector::{Cause, Collector};
use crate::trace::location::{AXES, STATE, frame_headings};
use crate::trace::sampler::Reading;
use crate::trace::{Cell, Location, Places, Request};

/// What the header of `synth --format csv` starts with.
const WAYPOINTS: [&str; 3] = ["spec", "step", STATE];

pub(super) struct Locator {
    pub(super) places: Arc<dyn Places>,
    source: PlaceColumns,
}

enum PlaceColumns {
    /// The column of the names of states.
    State(usize),
    /// The same in a plan that was saved. It has no rows for steps in transit.
    Waypoints,
    /// The columns of `x`, `y` and perhaps `z`, and that of their frame.
    Position(Vec<usize>, Option<usize>),
}

/// What one run has said of its place so far.
#[derive(Default)]
pub(super) struct LocationTracker {
    pub(super) location: Location,
    /// In a sampled log each may come in a row of its own.
    coordinates: [Option<f64>; 3],
    /// It has given the same place twice in a row, which a log of events does not.
    pub(super) repeats: bool,
}

impl ColumnRoles {
    /// Adds the propositions that only the model has, if the table says where the robot is.
    pub(super) fn find_places(&mut self, request: &Request, head: Head) -> Result<(), Problem> {
        let Some(places) = request.places() else { return Ok(()) };
        let (header, width) = (&self.header, self.header.headings.len());
        let is_lacked = |name: &&String| !self.propositions.iter().any(|it| it.0 == **name);
        let lacked = request.reads.iter().filter(is_lacked).filter(|it| places.has_label(it));
        let lacked: Vec<_> = lacked.map(|name| (name.clone(), width)).collect();
        let source = match is_saved_plan(header, request) {
            true => PlaceColumns::Waypoints,
            false if lacked.is_empty() => return Ok(()),
            false => match PlaceColumns::find(header, head, request, &**places)? {
                Some(source) => source,
                None => {
                    self.advice_on_places = Some(advice(header, request, places.file().grid()));
                    return Ok(());
                }
            },
        };
        self.propositions.extend(lacked);
        self.propositions.sort();
        // A plan is a run of the model, so it has the model's numbers too.
        for (name, operands) in
            request.signals.iter().filter(|_| matches!(source, PlaceColumns::Waypoints))
        {
            if !self.signals.iter().any(|it| it.name == *name) && places.has_signal(name) {
                self.signals.push(Signal::new(width, name, operands));
            }
        }
        self.signals.sort_by(|a, b| a.name.cmp(&b.name));
        self.locator = Some(Locator { places: places.clone(), source });
        Ok(())
    }

    /// The locator, if it gives this column its values.
    #[inline]
    pub(super) fn locator_of(&self, column: usize) -> Option<&Locator> {
        self.locator.as_ref().filter(|_| column >= self.header.headings.len())
    }

    /// The propositions that the locator gives.
    pub(super) fn located_labels(&self) -> impl Iterator<Item = &String> {
        self.propositions.iter().filter(|it| self.locator_of(it.1).is_some()).map(|it| &it.0)
    }

    /// The table's own columns that what the spec reads depends on.
    pub(super) fn sources(&self) -> impl Iterator<Item = usize> {
        let own = self.read().filter(|&column| self.locator_of(column).is_none());
        own.chain(self.locator.iter().flat_map(Locator::columns))
    }

    /// For each column that is read, the name of the one that its values come from.
    pub(super) fn source_names(&self) -> impl Iterator<Item = &String> {
        self.read().zip(self.read_names()).map(|(column, name)| {
            let source = self.locator_of(column).and_then(|it| it.columns().next());
            source.map_or(name, |source| &self.header.headings[source])
        })
    }

    /// Which labels the model gave and by which columns, as the end of a sentence.
    pub(super) fn labels_from_model(&self) -> Option<String> {
        const MOST_NAMED: usize = 4;
        let locator = self.locator.as_ref()?;
        let mut labels: Vec<String> = self.located_labels().map(|it| cite(it)).collect();
        if labels.len() > MOST_NAMED {
            let more = labels.len() - (MOST_NAMED - 1);
            labels.truncate(MOST_NAMED - 1);
            labels.push(format!("{more} more"));
        }
        let count = match &locator.source {
            PlaceColumns::Position(axes, _) => axes.len(),
            _ => 1,
        };
        let columns = locator.columns().take(count);
        let columns: Vec<String> = columns.map(|at| cite(&self.header.headings[at])).collect();
        Some(format!("; the model gives {} by {}", joined(&labels)?, joined(&columns)?))
    }

    pub(super) fn has_waypoints(&self) -> bool {
        self.locator.as_ref().is_some_and(|it| matches!(it.source, PlaceColumns::Waypoints))
    }
}

/// Such as "a, b and c", unless there are none.
fn joined(parts: &[String]) -> Option<String> {
    Some(match parts.split_last()? {
        (last, []) => last.clone(),
        (last, others) => format!("{} and {last}", others.join(", ")),
    })
}

/// Whether the table holds waypoints, and there is a model to read them on.
pub(super) fn is_saved_plan(header: &Header, request: &Request) -> bool {
    request.places().is_some() && header.headings.iter().take(WAYPOINTS.len()).eq(WAYPOINTS)
}

impl PlaceColumns {
    fn find(
        header: &Header,
        head: Head,
        request: &Request,
        places: &dyn Places,
    ) -> Result<Option<Self>, Problem> {
        let file = places.file();
        let axes = file.grid().map_or(0, |grid| if grid.levels() > Some(1) { 3 } else { 2 });
        let mut position = Vec::new();
        for axis in &AXES[..axes] {
            position.extend(header.find(axis, request)?);
        }
        let has_position = axes > 0 && position.len() == axes;
        // `state` is as often what the robot is doing.
        let names_states = |&at: &usize| {
            let first = (0..).map_while(|row| head(row, at)).find(|cell| !cell.is_empty());
            first.is_some_and(|cell| file.state_named(&cell.text()).is_some())
        };
        if let Some(at) =
            header.find(STATE, request)?.filter(|at| !has_position || names_states(at))
        {
            return Ok(Some(Self::State(at)));
        }
        if has_position {
            let find = |heading| header.headings.iter().position(|it| *it == heading);
            let frame = frame_headings(&header.headings[position[0]]).find_map(find);
            return Ok(Some(Self::Position(position, frame)));
        }
        let declared = AXES[..axes].iter().chain(&[STATE]).filter_map(|it| request.declared(it));
        let mut absent = declared.filter(|it| header.find(it.name(), request) == Ok(None));
        absent.next().map_or(Ok(None), |column| Err(header.lacks(column)))
    }
}

/// For a table that lacks labels of the model, and says nothing of places.
fn advice(header: &Header, request: &Request, grid: Option<&Grid>) -> String {
    let item = |axis: &&str| {
        let is_like = |heading: &&String| {
            let name = heading.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
            let ends_after = |it: &&str| name.ends_with(&format!("{it}{axis}"));
            ["pos", "position", "pose", "robot"].iter().any(ends_after)
                || name.strip_prefix(axis).is_some_and(|rest| ["", "m"].contains(&rest))
                || name.ends_with(&format!("{axis}pos"))
        };
        let alike = header.headings.iter().filter(is_like);
        let likely = alike.min_by_key(|it| it.contains("odom"))?;
        let is_lacked = header.find(axis, request) == Ok(None);
        is_lacked.then(|| format!("`column {axis} = {}`", crate::mission::quote(likely)))
    };
    let (axes, columns) = match grid.map(|grid| grid.levels() > Some(1)) {
        None => (0, "a column `state`"),
        Some(false) => (2, "columns `x` and `y`"),
        Some(true) => (3, "columns `x`, `y` and `z`"),
    };
    let items = joined(&AXES[..axes].iter().filter_map(item).collect::<Vec<_>>());
    let items = items.map(|items| format!(", as in {items}")).unwrap_or_default();
    format!("to take its labels from the model, it needs {columns}{items}")
}

impl Locator {
    /// Those that say where the robot is. The first speaks for all in messages.
    fn columns(&self) -> impl Iterator<Item = usize> {
        let (position, other) = match &self.source {
            PlaceColumns::State(column) => (&[][..], Some(*column)),
            PlaceColumns::Waypoints => (&[][..], Some(WAYPOINTS.len() - 1)),
            PlaceColumns::Position(columns, frame) => (&columns[..], *frame),
        };
        position.iter().copied().chain(other)
    }

    /// Moves a run to the place in this row. Returns whether the row gives one.
    pub(super) fn read(
        &self,
        row: &impl Row,
        mode: RowMode,
        tracker: &mut LocationTracker,
        found: &mut Collector,
    ) -> bool {
        let location = match &self.source {
            PlaceColumns::Position(columns, frame) => {
                frame.iter().for_each(|&column| check_frame(row, column, found));
                self.read_position(row, columns, mode, &mut tracker.coordinates, found)
            }
            _ => self.read_state(row, mode, found),
        };
        let Some(location) = location else { return false };
        let is_same = std::mem::replace(&mut tracker.location, location) == location;
        tracker.repeats |= is_same || matches!(self.source, PlaceColumns::Position(..));
        true
    }

    pub(super) fn holds(&self, proposition: &str, tracker: &LocationTracker) -> bool {
        self.places.holds(proposition, &tracker.location)
    }

    /// What the model gives a signal in a state, or else in transit.
    pub(super) fn reading(&self, signal: &str, state: Option<StateId>) -> Reading {
        let value = self.places.value(signal, state);
        let text = || Some(Reading::Text(value?.text()?.into()));
        value.and_then(|it| it.number()).map(Reading::Number).or_else(text).unwrap_or(Reading::None)
    }

    /// Without times, an empty cell is a step in transit.
    fn read_state(&self, row: &impl Row, mode: RowMode, found: &mut Collector) -> Option<Location> {
        let column = self.columns().next()?;
        let name = row.cell(column).text();
        if name.is_empty() {
            return (mode != RowMode::Sampled).then(Location::default);
        }
        let state = self.state_named(&name);
        if state.is_none() {
            found.warn_once(Cause::Place, || {
                let cause = self.places.why_unknown(&name);
                Problem::warning(row.place(column), format!("no label holds here, since {cause}"))
            });
        }
        Some(Location { state, ..Location::default() })
    }

    fn state_named(&self, name: &str) -> Option<StateId> {
        let file = self.places.file();
        // Waypoints have an apostrophe before a name that a spreadsheet would run.
        file.state_named(name).or_else(|| file.state_named(name.strip_prefix('\'')?))
    }

    fn read_position(
        &self,
        row: &impl Row,
        columns: &[usize],
        mode: RowMode,
        coordinates: &mut [Option<f64>; 3],
        found: &mut Collector,
    ) -> Option<Location> {
        let is_given = |&column: &usize| mode != RowMode::Sampled || !row.cell(column).is_empty();
        let mut has_moved = false;
        for (column, coordinate) in
            columns.iter().zip(&mut *coordinates).filter(|it| is_given(it.0))
        {
            (*coordinate, has_moved) = (Some(number(row, *column, found)), true);
        }
        let (grid, [x, y, z]) = (self.places.file().grid()?, *coordinates);
        let (x, y) = x.zip(y).filter(|_| has_moved && (z.is_some() || columns.len() < 3))?;
        let is_known = coordinates.iter().flatten().all(|it| !it.is_nan());
        let Some(cell) = grid.cell_at_position(x, y, z).filter(|_| is_known) else {
            let cause = if is_known { Cause::Place } else { Cause::Column(columns[0]) };
            found.warn_once(cause, || {
                let numbers: Vec<_> = coordinates.iter().flatten().map(f64::to_string).collect();
                let cause = match is_known {
                    true => format!("({}) is off the map, {}", numbers.join(", "), extent(grid)),
                    false => "is missing".into(),
                };
                let message = format!("no label holds here, since the position {cause}");
                Problem::warning(row.place(columns[0]), message)
            });
            return Some(Location::default());
        };
        Some(Location { state: grid.state(cell), cell: Some(cell), position: Some([x, y]) })
    }
}

/// NaN if the cell has none.
fn number(row: &impl Row, column: usize, found: &mut Collector) -> f64 {
    let cell = row.cell(column);
    let number = match cell {
        Cell::Text(text) if super::is_no_number(text) => return f64::NAN,
        Cell::Text(text) => text.parse().ok().or_else(|| super::cell_text::number(text)),
        _ => cell.number(),
    };
    if number.is_none() && !cell.is_empty() {
        let message = || format!("expected a number for the position, found {}", cell.cited());
        row.refuse(column, found, message);
    }
    number.unwrap_or(f64::NAN)
}

fn extent(grid: &Grid) -> String {
    match grid.occupancy().map(|map| map.corners()) {
        Some([low, high]) => format!("which runs from {low} to {high}"),
        None => format!("which has {} columns and {} rows", grid.width(), grid.height()),
    }
}

/// Odometry starts at zero wherever the robot was switched on, and drifts.
fn check_frame(row: &impl Row, column: usize, found: &mut Collector) {
    let Cell::Text(frame) = row.cell(column) else { return };
    // Each robot of a fleet may have a prefix.
    if frame.rsplit('/').next() != Some("map") {
        found.warn_once(Cause::Frame, || {
            let frame = if frame.is_empty() {
                "no frame".into()
            } else {
                format!("the frame {}", cite(frame))
            };
            let message = format!(
                "this position is in {frame} and not in `map`, so it may be another place on the \
                map; take `x` and `y` from a pose in that frame, such as `/amcl_pose`"
            );
            Problem::warning(row.place(column), message)
        });
    }
}

impl Builder {
    /// Before a row of waypoints, adds the steps since the row above, on which no label holds.
    pub(super) fn add_transit(&mut self, row: &impl Row, found: &Collector) -> Result<(), Problem> {
        let (columns, run) = (&self.columns, &mut self.runs[self.current]);
        let now = columns.time.and_then(|time| time.time(row).ok());
        let Some((now, last)) = now.zip(run.times.last.as_mut()) else { return Ok(()) };
        let count = now.ticks.saturating_sub(last.ticks) / ONE - 1;
        if count <= 0 {
            return Ok(());
        }
        last.ticks += count * ONE;
        run.tracker.location = Location::default();
        run.readings.held.fill(false);
        for (signal, reading) in columns.signals.iter().zip(&mut run.readings.values) {
            let locator = columns.locator_of(signal.column);
            *reading = locator.map_or(Reading::None, |it| it.reading(&signal.name, None));
        }
        self.push_samples(self.current, count.try_into().unwrap_or(u64::MAX), row.range(), found)
    }

    /// Of the waypoints of several specs, only those of the spec that is judged count.
    pub(super) fn keep_own_waypoints(&mut self) {
        let locator = self.columns.locator.as_ref().filter(|_| self.columns.has_waypoints());
        let Some(spec) = locator.map(|it| it.places.spec()) else { return };
        if self.runs.iter().any(|run| run.trace.name.as_deref() == Some(spec)) {
            self.runs.retain(|run| run.trace.name.as_deref() == Some(spec));
        }
    }
}
