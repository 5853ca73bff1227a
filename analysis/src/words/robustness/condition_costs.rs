//! The least move that makes a condition true, on each step.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::signal_values::{NumberMove, SignalValues};
use crate::automata::{FlatDiagram, Letter};
use crate::budget::{Allowance, Decided};
use crate::formula::{Cut, Formula, Proposition, Rank, Slot, rank_in};

/// With no more forks than this, weighing them all is as quick as a look-up.
const FEW_FORKS: usize = 2;

/// A [`FlatDiagram`], with the thresholds that lead into each of its arms.
pub(super) struct ConditionCosts {
    forks: Vec<Fork>,
    root: usize,
    /// How each node stands on a letter as it was recorded.
    recorded: FxHashMap<Letter, Box<[Recorded]>>,
}

struct Fork {
    slot: Slot,
    /// The ranks, their lower and upper border, and the node that they lead to.
    arms: Vec<(Range<Rank>, [Option<Cut>; 2], usize)>,
}

#[derive(Clone, Copy, Default)]
struct Recorded {
    is_true: bool,
    is_on_path: bool,
}

/// What it takes to follow an arm, on any step with one letter.
#[derive(Clone, Copy)]
enum ThresholdCrossing<'a> {
    None,
    At(Cut, &'a [f64], Slot),
}

impl ThresholdCrossing<'_> {
    #[inline]
    fn on(self, step: usize) -> NumberMove {
        match self {
            Self::None => NumberMove::NONE,
            Self::At(cut, column, slot) => NumberMove::across(cut, column[step], step, slot),
        }
    }
}

impl Fork {
    /// The arms that can be followed, and their nodes. `column` is there if the signal may move.
    fn open_arms<'a>(
        &self,
        set: &[Proposition],
        column: Option<&'a [f64]>,
    ) -> impl Iterator<Item = (ThresholdCrossing<'a>, usize)> {
        let rank = rank_in(set, self.slot);
        self.arms.iter().filter(|arm| arm.2 != 0).filter_map(move |(ranks, borders, next)| {
            let border = borders[usize::from(rank >= ranks.start)];
            let across = || Some(ThresholdCrossing::At(border?, column?, self.slot));
            Some((if ranks.contains(&rank) { ThresholdCrossing::None } else { across()? }, *next))
        })
    }
}

impl ConditionCosts {
    pub(super) fn new(formula: &Formula, flat_diagram: FlatDiagram) -> Self {
        let forks = flat_diagram.forks.into_iter().map(|fork| {
            let arm = |(ranks, next): (Range<Rank>, usize)| {
                let borders = formula.atoms.scale(fork.slot).and_then(|scale| {
                    let all = scale.numbers();
                    let numbers = ranks.start.max(all.start)..ranks.end.min(all.end);
                    (!numbers.is_empty()).then(|| scale.borders(&numbers))
                });
                (ranks, borders.unwrap_or_default(), next)
            };
            Fork { slot: fork.slot, arms: fork.arms.into_iter().map(arm).collect() }
        });
        Self { forks: forks.collect(), root: flat_diagram.root, recorded: FxHashMap::default() }
    }

    /// Adds the cost of each step of `span`, where only the `movable` signals may move.
    pub(super) fn add_costs(
        &mut self,
        values: &SignalValues,
        movable: &[Slot],
        span: Range<usize>,
        meter: &mut Allowance,
        costs: &mut Vec<NumberMove>,
    ) -> Decided<()> {
        if let (&[slot], true) = (movable, self.forks.len() > FEW_FORKS) {
            return self.add_costs_of_one(values, slot, span, meter, costs);
        }
        let column = |slot| values.column(slot).filter(|_| movable.binary_search(&slot).is_ok());
        let columns: Vec<_> = self.forks.iter().map(|fork| column(fork.slot)).collect();
        meter.spend(span.len() * (1 + self.forks.iter().map(|it| it.arms.len()).sum::<usize>()))?;
        let mut least = vec![NumberMove::IMPOSSIBLE; self.forks.len() + 2];
        least[1] = NumberMove::NONE;
        let (mut step, mut arms) = (span.start, Vec::new());
        for run in values.steps.letters[span].chunk_by(PartialEq::eq) {
            let (set, end) = (values.steps.alphabet.set(run[0]), step + run.len());
            arms.clear();
            for (node, (fork, &column)) in (2..).zip(self.forks.iter().zip(&columns)) {
                arms.extend(fork.open_arms(set, column).map(|(cut, next)| (node, cut, next)));
            }
            // That is for the nodes without arms; each step writes the others anew.
            least[2..].fill(NumberMove::IMPOSSIBLE);
            while step < end {
                let (mut previous, mut best) = (0, NumberMove::IMPOSSIBLE);
                for &(node, crossing, next) in &arms {
                    let cost = crossing.on(step).max(least[next]);
                    best = if node == previous { best.min(cost) } else { cost };
                    (previous, least[node]) = (node, best);
                }
                // Whether any move is needed follows from the letter alone.
                let count = if least[self.root] == NumberMove::NONE { end - step } else { 1 };
                costs.extend(std::iter::repeat_n(least[self.root], count));
                step += count;
            }
        }
        Ok(())
    }

    /// A path reads a signal at most once. So if only one moves, the path is the recorded one up to
    /// its fork, and all that follows is as true as it was recorded. That much is shared by the
    /// margins of all signals.
    fn add_costs_of_one(
        &mut self,
        values: &SignalValues,
        slot: Slot,
        span: Range<usize>,
        meter: &mut Allowance,
        costs: &mut Vec<NumberMove>,
    ) -> Decided<()> {
        let Self { forks, root, recorded } = self;
        let own: Vec<_> = (2..).zip(&*forks).filter(|(_, fork)| fork.slot == slot).collect();
        meter.spend(forks.len() / 8 + span.len() * (2 + own.len()))?;
        let column = values.column(slot);
        for step in span {
            let letter = values.steps.letters[step];
            let (set, known) = (values.steps.alphabet.set(letter), recorded.len());
            let nodes = recorded.entry(letter).or_insert_with(|| as_recorded(forks, *root, set));
            let cost_of = |it: usize| {
                if nodes[it].is_true { NumberMove::NONE } else { NumberMove::IMPOSSIBLE }
            };
            costs.push(match own.iter().find(|(node, _)| nodes[*node].is_on_path) {
                Some((_, fork)) => (fork.open_arms(set, column))
                    .map(|(crossing, next)| crossing.on(step).max(cost_of(next)))
                    .fold(NumberMove::IMPOSSIBLE, NumberMove::min),
                None => cost_of(*root),
            });
            if recorded.len() > known {
                meter.spend(4 * forks.len())?;
            }
        }
        Ok(())
    }
}

fn as_recorded(forks: &[Fork], root: usize, set: &[Proposition]) -> Box<[Recorded]> {
    let next = |fork: &Fork| {
        let rank = rank_in(set, fork.slot);
        fork.arms.iter().find(|arm| arm.0.contains(&rank)).map_or(0, |arm| arm.2)
    };
    let mut nodes = vec![Recorded::default(); forks.len() + 2];
    nodes[1].is_true = true;
    for (node, fork) in (2..).zip(forks) {
        nodes[node].is_true = nodes[next(fork)].is_true;
    }
    let path = std::iter::successors(Some(root), |node| Some(next(&forks[node.checked_sub(2)?])));
    path.for_each(|node| nodes[node].is_on_path = true);
    nodes.into()
}
