//! The state of a monitor as data, which is no larger than the monitor's memory.

use serde::{Deserialize, Deserializer, Serialize};

use super::{Memory, Monitor, Readings, Rest};
use crate::automata::Letter;
use crate::formula::Slot;
use crate::words::window_history::{Record, SavedRecord};

const VERSION: &str = env!("CARGO_PKG_VERSION");

#[derive(Serialize, Deserialize)]
struct SavedMonitor<T> {
    version: String,
    terms: T,
    rest: Rest,
    memory: SavedMemory,
    readings: Option<SavedReadings>,
    length: u64,
}

#[derive(Serialize, Deserialize)]
enum SavedMemory {
    Record(SavedRecord),
    Letters(Vec<Letter>),
}

#[derive(Serialize, Deserialize)]
struct SavedReadings {
    letters: Vec<Letter>,
    /// As bits, since not every format has NaN.
    numbers: Vec<(Slot, Vec<u64>)>,
}

fn converted<A: Copy, B>(columns: &[(Slot, Vec<A>)], to: fn(A) -> B) -> Vec<(Slot, Vec<B>)> {
    columns.iter().map(|(slot, column)| (*slot, column.iter().copied().map(to).collect())).collect()
}

impl Monitor {
    /// It leaves out which windows are running.
    pub(crate) fn save(&self) -> impl Serialize + use<> {
        let Self { mut stepper, mut rest, mut memory, readings, length, .. } = self.clone();
        let record = if let Memory::Record(record) = &mut memory { Some(record) } else { None };
        let live = record.into_iter().flat_map(Record::live_terms).chain([&mut rest.term]);
        stepper.terms.compact(&stepper.base, live);
        let terms = stepper.terms.save(&stepper.base);
        let memory = match memory {
            Memory::Record(record) => SavedMemory::Record(record.save()),
            Memory::Letters(letters) => SavedMemory::Letters(letters),
        };
        let readings = readings.map(|Readings { letters, numbers }| SavedReadings {
            letters,
            numbers: converted(&numbers, f64::to_bits),
        });
        SavedMonitor { version: VERSION.into(), terms, rest, memory, readings, length }
    }

    /// `None` if it was saved by a monitor of another kind, formula or version.
    pub(crate) fn restored<'de>(&self, saved: impl Deserializer<'de>) -> Option<Self> {
        let saved = SavedMonitor::deserialize(saved).ok()?;
        let mut monitor =
            (saved.version == VERSION && self.tracker.is_none()).then(|| self.clone())?;
        monitor.stepper.terms = monitor.stepper.base.with_saved(saved.terms)?;
        match (&mut monitor.memory, saved.memory) {
            (Memory::Record(record), SavedMemory::Record(saved)) => record.restore(saved),
            (Memory::Letters(letters), SavedMemory::Letters(saved)) => *letters = saved,
            _ => return None,
        }
        let readings = saved.readings.map(|SavedReadings { letters, numbers }| Readings {
            letters,
            numbers: converted(&numbers, f64::from_bits),
        });
        Some(Self { rest: saved.rest, readings, length: saved.length, ..monitor })
    }
}
