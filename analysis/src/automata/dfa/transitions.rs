//! A minimal automaton as plain arrays, which outlive its terms and may go to any thread.

use crate::automata::diagram::{Branch, Diagram, Diagrams};
use crate::formula::{Proposition, passes};

/// What a step leads to once no word can be accepted.
pub(crate) const NO_STATE: u32 = (1 << 31) - 1;

/// States are numbered as in the listing. Unlike there, the accepting state loops on every step.
pub(crate) struct Transitions {
    /// The leaves are states, or [`NO_STATE`].
    roots: Vec<Diagram>,
    branches: Vec<Branch>,
}

impl Transitions {
    /// The last of `roots` is that of the accepting state.
    pub(crate) fn new(roots: Vec<Diagram>, diagrams: Diagrams) -> Self {
        Self { roots, branches: diagrams.into_branches() }
    }

    pub(crate) fn len(&self) -> u32 {
        self.roots.len() as u32
    }

    pub(crate) fn accepting(&self) -> Option<u32> {
        self.len().checked_sub(1)
    }

    /// `set` is sorted. No step leaves [`NO_STATE`].
    #[inline]
    pub(crate) fn step(&self, state: u32, set: &[Proposition]) -> u32 {
        let Some(mut at) = self.roots.get(state as usize).copied() else { return NO_STATE };
        loop {
            match self.node(at) {
                Ok(branch) => {
                    at = if passes(set, branch.on) { branch.present } else { branch.absent };
                }
                Err(next) => return next,
            }
        }
    }

    pub(crate) fn roots(&self) -> &[Diagram] {
        &self.roots
    }

    /// The test at the top of `diagram`, or else its leaf.
    #[inline]
    pub(crate) fn node(&self, diagram: Diagram) -> Result<Branch, u32> {
        diagram.value().map_or_else(|| Ok(self.branches[diagram.index()]), Err)
    }
}
