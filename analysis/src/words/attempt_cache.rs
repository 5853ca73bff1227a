//! What is known of one window's attempts, so that no stretch of a word is searched twice.

use std::collections::BTreeMap;

use crate::formula::Lateness;

/// Older entries are forgotten: the word is read from left to right.
const REMEMBERED: usize = 1 << 16;

#[derive(Clone, Copy)]
pub(super) struct Attempt {
    pub(super) start: u64,
    pub(super) at: u64,
    pub(super) lateness: Lateness,
}

/// The attempt that counts among those from `from` on. It also counts from any later step up to
/// its own start.
#[derive(Clone, Copy)]
pub(super) struct CachedAttempt {
    pub(super) from: u64,
    pub(super) best: Option<Attempt>,
}

#[derive(Clone, Default)]
pub(super) struct AttemptCache {
    by_last_step: BTreeMap<u64, CachedAttempt>,
    recent: Option<CachedAttempt>,
}

impl CachedAttempt {
    fn last_step(&self) -> u64 {
        self.best.map_or(u64::MAX, |best| best.start)
    }
}

impl AttemptCache {
    /// The entry that holds `step`, or else the next one after it.
    #[inline]
    pub(super) fn at_or_after(&mut self, step: u64) -> Option<CachedAttempt> {
        if !self.recent.is_some_and(|entry| entry.from <= step && step <= entry.last_step()) {
            self.recent = self.by_last_step.range(step..).next().map(|(_, &entry)| entry);
        }
        self.recent
    }

    pub(super) fn is_empty(&self) -> bool {
        self.by_last_step.is_empty()
    }

    pub(super) fn insert(&mut self, entry: CachedAttempt) {
        if self.by_last_step.len() == REMEMBERED {
            self.by_last_step.pop_first();
        }
        self.by_last_step.insert(entry.last_step(), entry);
        self.recent = Some(entry);
    }
}
