//! One word of a table, as its rows come.

use rowan::TextRange;
use rustc_hash::FxHashMap;

use super::columns::ColumnRoles;
use super::model_labels::LocationTracker;
use super::position_warnings::Moves;
use crate::problem::Problem;
use crate::trace::sampler::{Reading, Readings, Sampler};
use crate::trace::time_sequence::TimeSequence;
use crate::trace::timestamp::Timestamp;
use crate::trace::{MAX_TABLE_EXPANSION, Trace, Track};
use crate::word::{Series, Word};

/// What storing a name costs beside its text.
const NAME_OVERHEAD: usize = 48;

pub(super) struct RunState {
    pub(super) trace: Trace,
    /// How many it has had, those that a stream has handed over included.
    pub(super) steps: u64,
    pub(super) times: TimeSequence,
    pub(super) readings: Readings,
    /// Of a sampled log, when each column that is read last had a value.
    pub(super) seen: Vec<Option<i128>>,
    /// The time of the first sample, by which all have had one.
    pub(super) origin: Option<Timestamp>,
    /// The index of a condition that changed before that.
    pub(super) early_change: Option<usize>,
    pub(super) sampler: Option<Sampler>,
    pub(super) sets: FxHashMap<Vec<bool>, usize>,
    series: Vec<Series>,
    pub(super) tracker: LocationTracker,
    pub(super) moves: Moves,
    pub(super) track: Track,
}

impl RunState {
    pub(super) fn new(name: Option<&str>, range: TextRange, columns: &ColumnRoles) -> Self {
        Self {
            trace: Trace { word: Word::new(), label: None, name: name.map(String::from), range },
            steps: 0,
            times: TimeSequence::default(),
            readings: Readings {
                held: vec![false; columns.propositions.len()],
                values: vec![Reading::None; columns.signals.len()],
            },
            seen: vec![None; columns.propositions.len() + columns.signals.len()],
            origin: None,
            early_change: None,
            sampler: None,
            sets: FxHashMap::default(),
            series: vec![Series::new(); columns.signals.len()],
            tracker: LocationTracker::default(),
            moves: Moves::default(),
            track: Track::default(),
        }
    }

    /// The first column without a value yet, by its place among those that are read.
    pub(super) fn awaited(&self) -> Option<usize> {
        self.seen.iter().position(Option::is_none)
    }

    /// Adds `count` steps with the present readings. `expansion` sums up the bytes of all sets.
    pub(super) fn push(
        &mut self,
        count: u64,
        columns: &ColumnRoles,
        expansion: &mut usize,
        place: TextRange,
    ) -> Result<(), Problem> {
        if count == 0 {
            return Ok(());
        }
        let (word, held) = (&mut self.trace.word, &self.readings.held);
        let set = match self.sets.get(held) {
            Some(&set) => set,
            None => {
                let true_ones = columns.propositions.iter().zip(held).filter(|(_, it)| **it);
                let names = true_ones.map(|((name, _), _)| name);
                *expansion += names.clone().map(|name| name.len() + NAME_OVERHEAD).sum::<usize>();
                if *expansion > MAX_TABLE_EXPANSION {
                    let message = "the distinct rows of this table expand past the limit of 500 MB";
                    return Err(Problem::limit(place, message));
                }
                *self.sets.entry(held.clone()).or_insert(word.intern(names))
            }
        };
        if columns.locator.is_some() {
            self.track.push(word.len(), self.tracker.location);
        }
        word.push_set(set, count);
        self.steps = self.steps.saturating_add(count);
        for (index, series) in self.series.iter_mut().enumerate() {
            series.push(self.readings.value(index), count);
        }
        Ok(())
    }

    /// Hands over the steps so far, and starts anew.
    pub(super) fn take_word(&mut self, columns: &ColumnRoles) -> Word {
        let mut word = std::mem::take(&mut self.trace.word);
        for (signal, series) in columns.signals.iter().zip(&mut self.series) {
            word.set_signal(&signal.name, std::mem::take(series));
        }
        self.sets.clear();
        self.track = Track::default();
        word
    }
}
