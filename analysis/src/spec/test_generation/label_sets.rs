//! The sets of labels that a model's states have, as far as a formula reads them.

use std::collections::{BTreeMap, BTreeSet};

use twtl_syntax::word::{Stretch, Word};

use crate::model::Model;

/// The formula that allows only these sets names each label once for each set.
const MOST_LITERALS: usize = 10_000;

pub(super) struct LabelSets<'a> {
    /// The labels that are read and that the model has. Any other may be true on any step.
    pub(super) names: Vec<&'a str>,
    /// Places in `names`, in order. The empty set is among them, since a robot in transit has it.
    pub(super) sets: BTreeSet<Vec<usize>>,
}

impl<'a> LabelSets<'a> {
    /// `None` if there is nothing to choose from, or too much.
    pub(super) fn of(model: &Model, read: &'a [String]) -> Option<Self> {
        let names = read.iter().map(String::as_str);
        let names: Vec<_> = names.filter(|name| !model.states_labelled(name).is_empty()).collect();
        let mut of_states = BTreeMap::<_, Vec<_>>::new();
        for (index, name) in names.iter().enumerate() {
            model
                .states_labelled(name)
                .iter()
                .for_each(|it| of_states.entry(it).or_default().push(index));
        }
        let sets: BTreeSet<_> = of_states.into_values().chain([Vec::new()]).collect();
        (names.len() > 1 && names.len() * sets.len() <= MOST_LITERALS)
            .then_some(Self { names, sets })
    }

    fn has(&self, labels: &[String]) -> bool {
        let is_true = |&index: &usize| labels.iter().any(|label| label == self.names[index]);
        self.sets.contains(&(0..self.names.len()).filter(is_true).collect::<Vec<_>>())
    }

    pub(super) fn has_every_step_of(&self, word: &Word) -> bool {
        word.iter().all(|(labels, _)| self.has(labels))
    }

    /// `word` up to its first step with another set, and then `steps` without the model's labels.
    pub(super) fn idling_instead(&self, word: &Word, steps: u64) -> Word {
        let mut kept = Word::new();
        for Stretch { names, values, count, .. } in word.stretches() {
            if !self.has(names) {
                let others = names.iter().filter(|name| !self.names.contains(&name.as_str()));
                kept.push_with(others, values, steps);
                break;
            }
            kept.push_with(names, values, count);
        }
        kept
    }
}
