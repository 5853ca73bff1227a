//! Answers by formula, so that an edit costs only the specs that it changes.

use std::any::{Any, TypeId};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;

use crate::budget::{Budget, Decided, Undecided};
use crate::formula::Formula;
use crate::model::{System, SystemKey};

/// Formula nodes in one generation; enough for several large missions.
const GENERATION_WEIGHT: usize = 200_000;

/// What an entry weighs beyond its formula.
const ENTRY_WEIGHT: usize = 40;

/// The type of the answer tells the question.
type Key = (TypeId, Arc<Formula>, Option<SystemKey>, u64);

/// Remembers recent answers in bounded memory. Threads and missions may share one.
#[derive(Default)]
pub struct Cache(Mutex<Generations>);

/// When the young generation is full it replaces the old, whose unused entries go.
#[derive(Default)]
struct Generations {
    young: FxHashMap<Key, Arc<dyn Any + Send + Sync>>,
    old: FxHashMap<Key, Arc<dyn Any + Send + Sync>>,
    weight: usize,
}

impl Cache {
    pub(crate) fn get<T: Send + Sync + 'static>(
        &self,
        formula: &Arc<Formula>,
        system: Option<&System>,
        budget: &Budget,
        answer: impl FnOnce() -> Decided<T>,
    ) -> Decided<Arc<T>> {
        let key =
            (TypeId::of::<T>(), formula.clone(), system.map(System::key), budget.max_states());
        let known = self.lock().find(&key);
        if let Some(known) =
            known.as_ref().and_then(|known| known.downcast_ref::<Decided<Arc<T>>>())
        {
            return known.clone();
        }
        let answer = answer().map(Arc::new);
        if !matches!(answer, Err(Undecided::Cancelled)) {
            self.lock().insert(key, Arc::new(answer.clone()));
        }
        answer
    }

    fn lock(&self) -> MutexGuard<'_, Generations> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Generations {
    fn find(&mut self, key: &Key) -> Option<Arc<dyn Any + Send + Sync>> {
        if let Some(answer) = self.young.get(key) {
            return Some(answer.clone());
        }
        let (key, answer) = self.old.remove_entry(key)?;
        self.insert(key, answer.clone());
        Some(answer)
    }

    fn insert(&mut self, key: Key, answer: Arc<dyn Any + Send + Sync>) {
        if self.weight > GENERATION_WEIGHT {
            self.old = std::mem::take(&mut self.young);
            self.weight = 0;
        }
        self.weight += key.1.size() + ENTRY_WEIGHT;
        self.young.insert(key, answer);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formula::Node;

    fn window(deadline: u64) -> Arc<Formula> {
        let mut formula = Formula::default();
        let body = formula.push(Node::Constant(true));
        formula.push_window(body, 0, deadline, true);
        Arc::new(formula)
    }

    #[test]
    fn an_equal_formula_is_not_solved_again_unless_it_was_cancelled() {
        let (cache, budget) = (Cache::default(), Budget::default());
        assert_eq!(
            cache.get::<u8>(&window(1), None, &budget, || Err(Undecided::Cancelled)),
            Err(Undecided::Cancelled)
        );
        assert_eq!(cache.get(&window(1), None, &budget, || Ok(1_u8)), Ok(1.into()));
        assert_eq!(cache.get(&window(1), None, &budget, || Ok(2_u8)), Ok(1.into()));
        assert_eq!(cache.get(&window(2), None, &budget, || Ok(3_u8)), Ok(3.into()));
        assert_eq!(cache.get(&window(1), None, &Budget::new(5), || Ok(4_u8)), Ok(4.into()));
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
        assert_eq!(cache.get(&window(1), None, &budget, || Ok(7_u64)), Ok(7.into()));
    }
}
