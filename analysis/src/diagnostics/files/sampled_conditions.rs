//! The conditions of a spec, for a reader that samples a log and must say what that hides.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use twtl_syntax::trace::{Conditions, Readings};

use crate::formula::{Formula, Node, NodeId, slot_of};
use crate::spec::Spec;

/// Each is judged on every row, so only this many compound ones are, of up to this many nodes.
const MOST_COMPOUNDS: usize = 64;
const LARGEST_COMPOUND: usize = 64;
const ALL_STEPS: [u64; 2] = [0, u64::MAX];

/// Each proposition and comparison, and then the largest conditions that combine them.
#[derive(Debug)]
pub(super) struct SampledConditions {
    formula: Arc<Formula>,
    nodes: Vec<NodeId>,
    labels: Vec<String>,
    /// The first and the last step on which each is read, by its label. Empty without closing times.
    periods: FxHashMap<String, [u64; 2]>,
    /// The place in the readings of each proposition by its slot, and of each comparison's signal.
    propositions: Vec<usize>,
    signals: Vec<usize>,
}

impl SampledConditions {
    pub(super) fn of(spec: &Spec) -> Self {
        let formula = spec.formula().clone();
        let (mut atoms, mut compounds) = (Vec::new(), Vec::new());
        let mut periods = FxHashMap::<_, [u64; 2]>::default();
        let (closing_times, mut seen) = (outer_closing_times(&formula), FxHashSet::default());
        let mut pending = vec![(formula.root(), false, ALL_STEPS)];
        while let Some((id, mut is_inside, around)) = pending.pop() {
            let period @ [first, last] = closing_times.get(&id).copied().unwrap_or(around);
            let is_watched = match formula.node(id) {
                Node::Proposition(index) => {
                    atoms.extend(seen.insert((false, *index as usize)).then_some(id));
                    true
                }
                Node::Comparison(index) => {
                    atoms.extend(seen.insert((true, *index)).then_some(id));
                    true
                }
                Node::Chain(..) if formula.facts(id).boolean && !is_inside => {
                    is_inside = is_small(&formula, id);
                    compounds.extend(is_inside.then_some(id));
                    is_inside
                }
                _ => false,
            };
            if is_watched && !closing_times.is_empty() {
                let known = periods.entry(formula.label(id)).or_insert(period);
                *known = [known[0].min(first), known[1].max(last)];
            }
            pending.extend(formula.operands(id).iter().rev().map(|&it| (it, is_inside, period)));
        }
        let mut texts = FxHashSet::default();
        let compounds = compounds.into_iter().filter(|&id| texts.insert(formula.label(id)));
        let nodes: Vec<_> = atoms.into_iter().chain(compounds.take(MOST_COMPOUNDS)).collect();
        let (names, slots): (_, Vec<_>) =
            formula.atoms.labels().map(|(name, it)| (name, slot_of(it) as usize)).unzip();
        let mut propositions = vec![0; slots.last().map_or(0, |last| last + 1)];
        slots.into_iter().zip(ranks(names)).for_each(|(slot, rank)| propositions[slot] = rank);
        Self {
            labels: nodes.iter().map(|&id| formula.label(id)).collect(),
            periods,
            propositions,
            signals: ranks(spec.comparisons().iter().map(|it| it.signal()).collect()),
            formula,
            nodes,
        }
    }
}

/// The conditions of the `during`s that count from step 0, with their steps.
fn outer_closing_times(formula: &Formula) -> FxHashMap<NodeId, [u64; 2]> {
    let guards = formula.outer_clauses().filter_map(|id| match *formula.node(id) {
        Node::During { operands: [_, condition], from, to } => Some((condition, [from, to])),
        _ => None,
    });
    guards.collect()
}

fn is_small(formula: &Formula, id: NodeId) -> bool {
    let mut pending = vec![id];
    for _ in 0..=LARGEST_COMPOUND {
        let Some(id) = pending.pop() else { return true };
        pending.extend(formula.operands(id).iter().take(LARGEST_COMPOUND));
    }
    false
}

/// The place of each name among the distinct ones, sorted.
fn ranks(names: Vec<&str>) -> Vec<usize> {
    let mut sorted = names.clone();
    sorted.sort_unstable();
    sorted.dedup();
    names.iter().map(|name| sorted.partition_point(|other| other < name)).collect()
}

impl Conditions for SampledConditions {
    fn labels(&self) -> &[String] {
        &self.labels
    }

    fn is_compound(&self, index: usize) -> bool {
        matches!(self.formula.node(self.nodes[index]), Node::Chain(..))
    }

    fn steps_read(&self, index: usize) -> [u64; 2] {
        self.periods.get(&self.labels[index]).copied().unwrap_or(ALL_STEPS)
    }

    fn holds(&self, index: usize, readings: &Readings) -> bool {
        let comparisons = &self.formula.atoms.comparisons;
        self.formula.truth(
            self.nodes[index],
            &|proposition| readings.holds(self.propositions[slot_of(proposition) as usize]),
            &|index| comparisons[index].holds(readings.value(self.signals[index])),
        )
    }
}
