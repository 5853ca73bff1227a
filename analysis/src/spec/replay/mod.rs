//! A recorded word, one step at a time.

mod closed_states;
mod source;

use std::ops::{ControlFlow, Range};

use serde::Serialize;
use twtl_syntax::TextRange;
use twtl_syntax::word::Word;

use super::Spec;
use crate::budget::{Budget, Undecided};
use crate::formula::{Node, NodeId, Operator};
use crate::words::{Mark, PartStatus, PartTracker, Steps};

/// A word that is ready to be stepped through. A late one is followed under the least relaxation
/// that lets it finish, and any other under the written deadlines.
pub struct Replay {
    spec: Spec,
    steps: Steps,
    relaxation: u64,
    /// The length from which a word that never finishes cannot be saved.
    hopeless_from: Option<u64>,
    /// Each before those inside it, from left to right.
    pieces: Vec<Piece>,
}

/// What does not change about a [`Part`].
struct Piece {
    node: NodeId,
    parent: Option<usize>,
    depth: usize,
    label: String,
}

/// How a spec stands once one step has been read.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Moment<'a> {
    /// From 0.
    pub step: u64,
    /// Those that are running, in the order of `tau`.
    pub windows: Vec<Countdown<'a>>,
    /// The whole formula, and then each part before those inside it. Never empty.
    pub parts: Vec<Part<'a>>,
    /// What is left to do, in English.
    pub remaining: String,
}

/// A window that is running.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Countdown<'a> {
    /// Its place in `tau`, from 1.
    pub window: usize,
    /// Its text, cut short if it is long.
    pub label: &'a str,
    /// The step on which it started.
    pub start: u64,
    /// The steps after this one up to its deadline; negative once that has passed.
    pub left: i64,
    /// Its place in [`Moment::parts`].
    #[serde(skip)]
    pub part: usize,
}

/// A sub-formula. A hold is one part, and so is a condition.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Part<'a> {
    /// Its text, cut short if it is long.
    pub label: &'a str,
    /// How many parts are around it.
    pub depth: usize,
    /// How it stands.
    pub mark: Mark,
    /// The step on which it started.
    pub start: Option<u64>,
    /// The step on which it finished or failed.
    pub end: Option<u64>,
    /// Where it is written, which for the uses of one `let` is the same place.
    #[serde(skip)]
    pub range: TextRange,
}

impl Spec {
    /// Prepares to step through `word`.
    pub fn replay(&self, word: &Word, budget: &Budget) -> Result<Replay, Undecided> {
        let steps = Steps::of(word, &self.formula)?;
        let (relaxation, hopeless_from) =
            PartTracker::relaxation_to_follow(&self.formula, &steps, budget)?;
        Ok(Replay { spec: self.clone(), steps, relaxation, hopeless_from, pieces: self.pieces() })
    }

    fn pieces(&self) -> Vec<Piece> {
        let formula = &self.formula;
        let (mut pieces, mut pending) = (Vec::new(), vec![(formula.root(), None, 0)]);
        while let Some((node, parent, depth)) = pending.pop() {
            let operands = formula.operands(node);
            if formula.as_hold(node).is_none() {
                let implies = matches!(formula.node(node), Node::Chain(Operator::Implies, _));
                for (position, &operand) in operands.iter().enumerate().rev() {
                    // The negation that stands for `=>` is not in the source.
                    let is_premise = implies && position + 1 < operands.len();
                    let written = if is_premise { formula.operands(operand)[0] } else { operand };
                    pending.push((written, Some(pieces.len()), depth + 1));
                }
            }
            pieces.push(Piece { node, parent, depth, label: self.label(node) });
        }
        pieces
    }
}

impl Replay {
    /// Shows `visit` each of these steps that the word has, until it breaks off. Finding the first
    /// takes time linear in the word, and each further one about the size of the formula.
    pub fn visit<'a>(
        &'a self,
        steps: Range<u64>,
        budget: &Budget,
        mut visit: impl FnMut(Moment<'a>) -> ControlFlow<()>,
    ) -> Result<(), Undecided> {
        let mut tracker =
            PartTracker::new(&self.spec.formula, &self.steps, self.relaxation, budget);
        for step in steps.start..steps.end.min(self.steps.letters.len() as u64) {
            if visit(self.moment(step, tracker.after(step)?)).is_break() {
                break;
            }
        }
        Ok(())
    }

    fn moment(&self, step: u64, statuses: &[PartStatus]) -> Moment<'_> {
        let formula = &self.spec.formula;
        let (mut parts, mut windows) = (Vec::new(), Vec::new());
        for (part, Piece { node, depth, label, .. }) in self.pieces.iter().enumerate() {
            let PartStatus { mark, start, end } = statuses[*node];
            if let (Some(index), Mark::Running, Some(start)) =
                (formula.window_at(*node), mark, start)
            {
                let left = (start + formula.windows()[index].deadline) as i64 - step as i64;
                windows.push(Countdown { window: index + 1, label, start, left, part });
            }
            let range = self.spec.range_of(*node);
            parts.push(Part { label, depth: *depth, mark, start, end, range });
        }
        windows.sort_unstable_by_key(|countdown| countdown.window);
        let is_hopeless = self.hopeless_from.is_some_and(|length| length <= step + 1);
        let remaining = self.spec.remainder(statuses, step, is_hopeless);
        Moment { step, windows, parts, remaining }
    }
}
