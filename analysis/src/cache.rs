//! Answers by formula, so that an edit costs only the specs that it changes.

use std::any::{Any, TypeId};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use quick_cache::{Weighter, unsync};
use rustc_hash::FxBuildHasher;
use twtl_syntax::word::Word;

use crate::budget::{Budget, Decided, Undecided};
use crate::formula::Formula;
use crate::model::{System, SystemKey};

/// Enough for the plans of several large missions.
const CAPACITY_BYTES: u64 = 48 << 20;

/// What an entry takes beyond its formula and its answer.
const ENTRY_BYTES: usize = 512;

/// The type of the answer tells the question.
type Key = (TypeId, Arc<Formula>, Option<SystemKey>, Variant, u64);

/// What else an answer depends on.
pub(crate) type Variant = [u64; 2];

type Entries = unsync::Cache<Key, Entry, ByBytes, FxBuildHasher>;

/// An answer that can be cached.
pub(crate) trait Weigh {
    /// About how much it keeps on the heap.
    fn bytes(&self) -> usize;
}

/// Remembers recent answers in a bounded number of bytes. Threads and missions may share one.
pub struct Cache(Mutex<Entries>);

struct Entry {
    answer: Box<dyn Any + Send + Sync>,
    bytes: usize,
}

#[derive(Clone)]
struct ByBytes;

impl Weighter<Key, Entry> for ByBytes {
    fn weight(&self, _: &Key, entry: &Entry) -> u64 {
        entry.bytes as u64
    }
}

impl Default for Cache {
    fn default() -> Self {
        Self(Mutex::new(Entries::with(
            1_000,
            CAPACITY_BYTES,
            ByBytes,
            FxBuildHasher,
            Default::default(),
        )))
    }
}

impl Cache {
    /// Forgets every answer, and frees its memory.
    pub fn clear(&self) {
        self.lock().clear();
    }

    pub(crate) fn get<T: Weigh + Send + Sync + 'static>(
        &self,
        formula: &Arc<Formula>,
        system: Option<&System>,
        budget: &Budget,
        answer: impl FnOnce() -> Decided<T>,
    ) -> Decided<Arc<T>> {
        self.get_variant(formula, system, Variant::default(), budget, answer)
    }

    pub(crate) fn known<T: 'static>(
        &self,
        formula: &Arc<Formula>,
        system: Option<&System>,
        variant: Variant,
        budget: &Budget,
    ) -> Option<Decided<Arc<T>>> {
        let key = key::<T>(formula, system, variant, budget);
        self.lock().get(&key)?.answer.downcast_ref::<Decided<Arc<T>>>().cloned()
    }

    pub(crate) fn get_variant<T: Weigh + Send + Sync + 'static>(
        &self,
        formula: &Arc<Formula>,
        system: Option<&System>,
        variant: Variant,
        budget: &Budget,
        answer: impl FnOnce() -> Decided<T>,
    ) -> Decided<Arc<T>> {
        if let Some(known) = self.known(formula, system, variant, budget) {
            return known;
        }
        let key = key::<T>(formula, system, variant, budget);
        let answer = answer().map(Arc::new);
        if !matches!(answer, Err(Undecided::Cancelled)) {
            let bytes = ENTRY_BYTES + formula.bytes() + answer.as_deref().map_or(0, T::bytes);
            self.lock().insert(key, Entry { answer: Box::new(answer.clone()), bytes });
        }
        answer
    }

    fn lock(&self) -> MutexGuard<'_, Entries> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn key<T: 'static>(
    formula: &Arc<Formula>,
    system: Option<&System>,
    variant: Variant,
    budget: &Budget,
) -> Key {
    (TypeId::of::<T>(), formula.clone(), system.map(System::key), variant, budget.max_states())
}

impl Weigh for Word {
    fn bytes(&self) -> usize {
        let names = self.sets().flatten().map(|name| size_of::<String>() + name.len());
        let values = self.signals().map(|(name, series)| name.len() + 16 * series.runs().len());
        size_of_val(self.runs()) + names.chain(values).sum::<usize>()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formula::Node;

    /// A number that says it takes that many bytes.
    impl Weigh for u64 {
        fn bytes(&self) -> usize {
            *self as usize
        }
    }

    fn window(deadline: u64) -> Arc<Formula> {
        let mut formula = Formula::default();
        let body = formula.push(Node::Constant(true));
        let window = crate::formula::Window { body, deadline, ..Default::default() };
        formula.push_window(window);
        Arc::new(formula)
    }

    #[test]
    fn an_equal_formula_is_not_solved_again_unless_it_was_cancelled() {
        let (cache, budget) = (Cache::default(), Budget::default());
        assert_eq!(
            cache.get::<u64>(&window(1), None, &budget, || Err(Undecided::Cancelled)),
            Err(Undecided::Cancelled)
        );
        assert_eq!(cache.get(&window(1), None, &budget, || Ok(1_u64)), Ok(1.into()));
        assert_eq!(cache.get(&window(1), None, &budget, || Ok(2_u64)), Ok(1.into()));
        assert_eq!(cache.get(&window(2), None, &budget, || Ok(3_u64)), Ok(3.into()));
        assert_eq!(cache.get(&window(1), None, &Budget::new(5), || Ok(4_u64)), Ok(4.into()));
    }

    #[test]
    fn large_answers_count_by_their_size() {
        let (cache, budget) = (Cache::default(), Budget::default());
        let answers: Vec<_> = (0..100)
            .map(|deadline| cache.get(&window(deadline), None, &budget, || Ok(4_u64 << 20)))
            .map(|answer| Arc::downgrade(&answer.unwrap()))
            .collect();
        let kept = || answers.iter().filter(|answer| answer.upgrade().is_some()).count();
        assert!((1..=12).contains(&kept()), "{} answers of 4 MB are kept", kept());
        cache.clear();
        assert_eq!(kept(), 0);
    }

    #[test]
    fn entries_in_use_outlive_the_others() {
        let (cache, budget) = (Cache::default(), Budget::default());
        for deadline in 0..20_000 {
            assert_eq!(
                cache.get(&window(deadline), None, &budget, || Ok(deadline)),
                Ok(deadline.into())
            );
            assert_eq!(cache.get(&window(0), None, &budget, || Ok(deadline)), Ok(0.into()));
        }
        assert_eq!(cache.get(&window(10_000), None, &budget, || Ok(7_u64)), Ok(7.into()));
    }
}
