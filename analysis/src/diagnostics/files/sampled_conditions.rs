//! The conditions of a spec, for a reader that samples a log and must say what that hides.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use twtl_syntax::trace::{Conditions, Readings};

use crate::formula::{Formula, Node, NodeId, slot_of};
use crate::spec::Spec;

/// Each is judged on every row, so only this many compound ones are, of up to this many nodes.
const MOST_COMPOUNDS: usize = 64;
const LARGEST_COMPOUND: usize = 64;

/// Each proposition and comparison, and then the largest conditions that combine them.
#[derive(Debug)]
pub(super) struct SampledConditions {
    formula: Arc<Formula>,
    nodes: Vec<NodeId>,
    labels: Vec<String>,
    /// The place in the readings of each proposition by its slot, and of each comparison's signal.
    propositions: Vec<usize>,
    signals: Vec<usize>,
}

impl SampledConditions {
    pub(super) fn of(spec: &Spec) -> Self {
        let formula = spec.formula().clone();
        let (mut atoms, mut compounds) = (Vec::new(), Vec::new());
        let (mut pending, mut seen) = (vec![(formula.root(), false)], FxHashSet::default());
        while let Some((id, mut is_inside)) = pending.pop() {
            match formula.node(id) {
                Node::Proposition(index) if seen.insert((false, *index as usize)) => atoms.push(id),
                Node::Comparison(index) if seen.insert((true, *index)) => atoms.push(id),
                Node::Chain(..) if formula.facts(id).boolean && !is_inside => {
                    is_inside = is_small(&formula, id);
                    compounds.extend(is_inside.then_some(id));
                }
                _ => {}
            }
            pending.extend(formula.operands(id).iter().rev().map(|&it| (it, is_inside)));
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
            propositions,
            signals: ranks(spec.comparisons().iter().map(|it| it.signal()).collect()),
            formula,
            nodes,
        }
    }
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

    fn holds(&self, index: usize, readings: &Readings) -> bool {
        let comparisons = &self.formula.atoms.comparisons;
        self.formula.truth(
            self.nodes[index],
            &|proposition| readings.holds(self.propositions[slot_of(proposition) as usize]),
            &|index| comparisons[index].holds(readings.value(self.signals[index])),
        )
    }
}
