//! A condition written out flat, for those who weigh every way to make it true.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Diagram;
use crate::automata::{Term, Terms};
use crate::budget::Decided;
use crate::formula::{Rank, Slot};

/// The paths of a diagram that lead to true. Each reads a slot at most once. Node 0 is false, node
/// 1 is true, and node `i + 2` is fork `i`, which stands after all that it leads to.
pub(crate) struct FlatDiagram {
    pub(crate) forks: Vec<Fork>,
    pub(crate) root: usize,
}

pub(crate) struct Fork {
    pub(crate) slot: Slot,
    /// The node that these ranks lead to.
    pub(crate) arms: Vec<(Range<Rank>, usize)>,
}

impl Terms {
    /// For a `condition` that finishes or fails on the first step that it reads.
    pub(crate) fn flat_diagram(&mut self, condition: Term) -> Decided<FlatDiagram> {
        let whole = self.edges(condition)?;
        let mut forks = Vec::new();
        let root = self.flatten(whole, &mut forks, &mut FxHashMap::default());
        Ok(FlatDiagram { forks, root })
    }

    fn flatten(
        &self,
        at: Diagram,
        forks: &mut Vec<Fork>,
        known: &mut FxHashMap<Diagram, usize>,
    ) -> usize {
        let Some((slot, arms)) = self.diagrams.arms(at) else {
            return (at == Diagram::TRUE).into();
        };
        if let Some(&node) = known.get(&at) {
            return node;
        }
        let arms = arms.into_iter().filter(|(_, next)| *next != Diagram::FALSE);
        let arms = arms.map(|(ranks, next)| (ranks, self.flatten(next, forks, known))).collect();
        forks.push(Fork { slot, arms });
        known.insert(at, forks.len() + 1);
        forks.len() + 1
    }
}
