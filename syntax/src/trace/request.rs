//! What a spec needs of a trace file.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::sync::Arc;

use super::column::{ColumnPlace, TIME};
use super::location::{AXES, STATE};
use super::{Column, Period, Places, Readings, table};
use crate::word::Value;

/// What a spec needs of a trace file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Request {
    pub(super) reads: BTreeSet<String>,
    pub(super) signals: BTreeMap<String, Operands>,
    known: BTreeSet<String>,
    pub(super) sampling: Option<Sampling>,
    columns: BTreeMap<String, Column>,
    describes: bool,
    places: Option<SharedPlaces>,
}

/// What a signal is compared with.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Operands {
    pub(super) has_numbers: bool,
    pub(super) texts: BTreeSet<String>,
}

/// The conditions of a spec, so that a reader can tell when sampling hides a change of one.
pub trait Conditions: fmt::Debug + Send + Sync {
    /// The text of each. Equal texts mean equal conditions.
    fn labels(&self) -> &[String];

    /// Whether it is made of others, which then come before it.
    fn is_compound(&self, index: usize) -> bool;

    /// Whether the condition with this index is true.
    fn holds(&self, index: usize, readings: &Readings) -> bool;

    /// The first and the last step on which the spec can read it.
    fn steps_read(&self, _index: usize) -> [u64; 2] {
        [0, u64::MAX]
    }
}

#[derive(Clone, Debug)]
pub(super) struct Sampling {
    pub(super) period: Period,
    pub(super) conditions: Arc<dyn Conditions>,
}

impl PartialEq for Sampling {
    fn eq(&self, other: &Self) -> bool {
        let (own, others) = (&self.conditions, &other.conditions);
        self.period == other.period
            && own.labels() == others.labels()
            && (0..own.labels().len()).all(|it| own.steps_read(it) == others.steps_read(it))
    }
}

impl Sampling {
    /// Whether the condition with this index counts at some time between these two steps.
    pub(super) fn counts_between(&self, index: usize, [before, after]: [u64; 2]) -> bool {
        let [first, last] = self.conditions.steps_read(index);
        first < after && before < last
    }
}

impl Eq for Sampling {}

#[derive(Clone, Debug)]
struct SharedPlaces(Arc<dyn Places>);

impl PartialEq for SharedPlaces {
    fn eq(&self, other: &Self) -> bool {
        self.0.identity() == other.0.identity()
    }
}

impl Eq for SharedPlaces {}

impl Request {
    /// For a spec that reads these propositions.
    pub fn new(propositions: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { reads: propositions.into_iter().map(Into::into).collect(), ..Self::default() }
    }

    /// For no spec, but to describe every column of a log in [`Recording::columns`](super::Recording::columns).
    pub fn description() -> Self {
        Self { describes: true, ..Self::default() }
    }

    /// Whether it is a [`Request::description`].
    pub(super) fn describes(&self) -> bool {
        self.describes
    }

    /// These columns of a table have other names. Of two for one name, the later counts.
    pub fn declaring(mut self, columns: impl IntoIterator<Item = Column>) -> Self {
        self.columns.extend(columns.into_iter().map(|column| (column.name.clone(), column)));
        self
    }

    /// Every heading under which a table may have something that the spec reads.
    pub fn headings(&self) -> impl Iterator<Item = &str> {
        let declared = self.used_columns().chain(self.place_columns()).filter_map(Column::heading);
        let places = [STATE].into_iter().chain(AXES).filter(|name| self.is_place(name));
        self.names().map(String::as_str).chain(declared).chain(places.map(|name| name as &str))
    }

    /// The spec also compares each of these signals with a number, or with a text.
    pub fn comparing<'a>(mut self, pairs: impl IntoIterator<Item = (&'a str, Value<'a>)>) -> Self {
        for (signal, operand) in pairs {
            let operands = self.signals.entry(signal.into()).or_default();
            operands.has_numbers |= operand.number().is_some();
            operands.texts.extend(operand.text().map(String::from));
        }
        self
    }

    /// These names mean something of their own, so they are no typos for the spec's.
    pub fn knowing(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.known.extend(names.into_iter().map(Into::into));
        self
    }

    /// A log with times is to be sampled at this period.
    pub fn sampling(mut self, period: Period, conditions: Arc<dyn Conditions>) -> Self {
        self.sampling = Some(Sampling { period, conditions });
        self
    }

    /// A table that says where the robot is may leave propositions to this model.
    pub fn locating(mut self, places: Arc<dyn Places>) -> Self {
        self.places = Some(SharedPlaces(places));
        self
    }

    pub(super) fn places(&self) -> Option<&Arc<dyn Places>> {
        self.places.as_ref().map(|places| &places.0)
    }

    /// Whether this is a proposition that the model could give.
    pub(super) fn is_label(&self, name: &str) -> bool {
        self.reads.contains(name) && self.places().is_some_and(|places| places.has_label(name))
    }

    /// Whether a column of this name would say where the robot is.
    pub(super) fn is_place(&self, name: &str) -> bool {
        self.places.is_some() && (name == STATE || AXES.contains(&name))
    }

    /// The declared columns that say where the robot is, if the spec may need that.
    pub(super) fn place_columns(&self) -> impl Iterator<Item = &Column> {
        let is_needed =
            self.reads.iter().any(|it| self.is_label(it) && self.declared(it).is_none());
        self.columns.values().filter(move |it| is_needed && self.is_place(&it.name))
    }

    /// The propositions, then the signals.
    pub(super) fn names(&self) -> impl Iterator<Item = &String> {
        self.reads.iter().chain(self.signals.keys())
    }

    pub(super) fn reads(&self, name: &str) -> bool {
        self.reads.contains(name) || self.signals.contains_key(name)
    }

    /// The column that was declared for this name.
    pub fn declared(&self, name: &str) -> Option<&Column> {
        self.columns.get(name)
    }

    /// The declared columns that matter for this spec.
    pub(super) fn used_columns(&self) -> impl Iterator<Item = &Column> {
        self.columns.values().filter(move |it| self.reads(&it.name) || it.has_role())
    }

    /// The last column that is read by its number. Then a table needs no header.
    pub(super) fn last_numbered(&self) -> Option<usize> {
        let read = self.columns.values().filter(|it| self.describes || self.reads(&it.name));
        read.chain(self.place_columns()).filter_map(Column::number).max()
    }

    /// The name under which the spec reads the column with this heading, if it does.
    pub(super) fn name_for<'a>(&'a self, heading: &'a str) -> Option<&'a str> {
        let declared = self.columns.values().filter(|it| it.heading() == Some(heading));
        declared
            .map(Column::name)
            .chain([heading])
            .find(|name| self.reads(name) || self.is_place(name))
    }

    /// Whether the spec reads this heading, and `cell` could stand below it.
    pub(super) fn expects(&self, heading: &str, cell: &str) -> bool {
        let Some(name) = self.name_for(heading) else { return false };
        let fits = |it: &Operands| !it.texts.is_empty() || table::is_no_number(cell);
        let names_state = name == STATE && self.is_place(name);
        table::is_value(cell)
            || cell.is_empty()
            || names_state
            || self.signals.get(name).is_some_and(fits)
    }

    pub(super) fn is_time_heading(&self, heading: &str) -> bool {
        table::is_time_heading(heading)
            || self.declared(TIME).is_some_and(|it| it.heading() == Some(heading))
    }

    /// For rows that seem to have no header: the item that would find the first name of the spec.
    pub(super) fn advice_without_header(&self) -> String {
        let name = self.names().next().map_or("speed", String::as_str);
        let column = Column { name: name.into(), place: ColumnPlace::Number(2), unit: None };
        format!("add a header that names each column, or give their numbers, as in `{column}`")
    }

    pub(super) fn missing_header(&self) -> String {
        format!("this table has no header: {}", self.advice_without_header())
    }

    pub(super) fn knows(&self, name: &str) -> bool {
        self.reads(name) || self.known.contains(name)
    }

    pub(super) fn reads_number(&self) -> bool {
        self.reads.iter().any(|name| table::is_number(name))
    }
}
