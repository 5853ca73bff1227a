//! The words that a spec already has, indexed by what each of its tasks reads of them.
//!
//! A task here is a part that is started at most once. If it ends as its variant does, so does the
//! whole formula. Most words give a task the same few steps, so few have to be read in full.

use std::ops::Range;

use rustc_hash::FxHashMap;
use twtl_syntax::word::{Stretch, Word};

use super::Situation;
use crate::automata::LanguageDifference;
use crate::budget::{Budget, Decided};
use crate::formula::{Formula, Node, NodeId};
use crate::learn::Sample;
use crate::words::{Evaluator, Steps};

pub(super) struct KnownWords<'a> {
    formula: &'a Formula,
    /// For each node, the smallest task that holds it.
    task_of: Vec<NodeId>,
    /// Each with whether it is accepted.
    words: Vec<(Word, bool)>,
    /// For each task with a situation: what it reads, and of which words.
    readings: FxHashMap<NodeId, Vec<(Word, Vec<usize>)>>,
    /// Those that the evaluator gave up on.
    unindexed: Vec<usize>,
}

impl<'a> KnownWords<'a> {
    pub(super) fn new(formula: &'a Formula, situations: &[Situation]) -> Self {
        let mut task_of = vec![formula.root(); formula.size()];
        let mut tasks = vec![formula.root()];
        while let Some(id) = tasks.pop() {
            let is_whole = task_of[id] != id
                || formula.as_hold(id).is_some()
                || matches!(formula.node(id), Node::Window(_));
            let condition = formula.as_guard(id).map(|guard| guard.condition);
            for &operand in formula.operands(id) {
                let is_inside = is_whole || condition == Some(operand);
                task_of[operand] = if is_inside { task_of[id] } else { operand };
                tasks.push(operand);
            }
        }
        let readings = situations.iter().map(|it| (task_of[it.node], Vec::new())).collect();
        Self { formula, task_of, words: Vec::new(), readings, unindexed: Vec::new() }
    }

    pub(super) fn add(&mut self, word: Word, is_accepted: bool, budget: &Budget) {
        if self.index(&word, budget).is_err() {
            self.unindexed.push(self.words.len());
        }
        self.words.push((word, is_accepted));
    }

    fn index(&mut self, word: &Word, budget: &Budget) -> Decided<()> {
        let steps = Steps::of(word, self.formula)?;
        let parts = Evaluator::new(self.formula, &steps, &budget.meter()).steps_of_parts()?;
        let (stretches, mut firsts): (Vec<_>, _) = (word.stretches().collect(), vec![0]);
        stretches.iter().for_each(|it| firsts.push(firsts[firsts.len() - 1] + it.count));
        for (id, steps) in parts {
            let Some(readings) = self.readings.get_mut(&id) else { continue };
            let at = firsts.partition_point(|&first| first <= steps.start) - 1;
            let read = slice(stretches[at..].iter().cloned(), firsts[at], steps);
            match readings.iter_mut().find(|(known, _)| *known == read) {
                Some((_, words)) => words.push(self.words.len()),
                None => readings.push((read, vec![self.words.len()])),
            }
        }
        Ok(())
    }

    /// All but words on which the variant surely ends as the formula does.
    pub(super) fn that_may_show(
        &self,
        situation: &Situation,
        budget: &Budget,
    ) -> Decided<impl Iterator<Item = Sample<'_>>> {
        let task = self.task_of[situation.node];
        let mut difference = LanguageDifference::new(situation.pair(self.formula, task), budget)?;
        let mut found = self.unindexed.clone();
        for (read, words) in &self.readings[&task] {
            if !difference.end_alike(read)? {
                found.extend(words);
            }
        }
        let words = found.into_iter().rev().map(|index| &self.words[index]);
        Ok(words.map(|(word, positive)| Sample { word, positive: *positive }))
    }
}

/// These `steps` of a word whose `stretches` begin on step `first`.
pub(super) fn slice<'w>(
    stretches: impl Iterator<Item = Stretch<'w>>,
    mut first: u64,
    steps: Range<u64>,
) -> Word {
    let mut word = Word::new();
    for stretch in stretches {
        if first >= steps.end {
            break;
        }
        let end = first + stretch.count;
        let count = end.min(steps.end).saturating_sub(first.max(steps.start));
        word.push_with(stretch.names, stretch.values, count);
        first = end;
    }
    word
}
