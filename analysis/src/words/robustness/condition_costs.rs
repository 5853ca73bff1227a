//! The least move that makes a condition true, on each step.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::signal_values::{Move, SignalValues};
use crate::automata::{Decision, Letter};
use crate::budget::{Allowance, Decided};
use crate::formula::{Cut, Formula, Proposition, Rank, Slot, rank_in};

/// With no more forks than this, weighing them all is as quick as a look-up.
const FEW_FORKS: usize = 2;

/// A [`Decision`], with the thresholds that lead into each of its arms.
pub(super) struct Pricing {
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

impl Fork {
    /// `column` is there if the signal may move.
    #[inline]
    fn price(
        &self,
        (step, set): (usize, &[Proposition]),
        column: Option<&[f64]>,
        price_of: impl Fn(usize) -> Move,
    ) -> Move {
        let (rank, mut best) = (rank_in(set, self.slot), Move::IMPOSSIBLE);
        for (ranks, borders, next) in &self.arms {
            let own = match (column, borders[usize::from(rank >= ranks.start)]) {
                _ if ranks.contains(&rank) => Move::NONE,
                (Some(column), Some(cut)) => Move::across(cut, column[step], step, self.slot),
                _ => Move::IMPOSSIBLE,
            };
            best = best.min(own.max(price_of(*next)));
        }
        best
    }
}

impl Pricing {
    pub(super) fn new(formula: &Formula, decision: Decision) -> Self {
        let forks = decision.forks.into_iter().map(|fork| {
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
        Self { forks: forks.collect(), root: decision.root, recorded: FxHashMap::default() }
    }

    /// Adds the price of each step of `span`, where only the `movable` signals may move.
    pub(super) fn add_prices(
        &mut self,
        values: &SignalValues,
        movable: &[Slot],
        span: Range<usize>,
        meter: &mut Allowance,
        prices: &mut Vec<Move>,
    ) -> Decided<()> {
        if let (&[slot], true) = (movable, self.forks.len() > FEW_FORKS) {
            return self.add_prices_of_one(values, slot, span, meter, prices);
        }
        let column = |slot| values.column(slot).filter(|_| movable.binary_search(&slot).is_ok());
        let columns: Vec<_> = self.forks.iter().map(|fork| column(fork.slot)).collect();
        meter.spend(span.len() * (1 + self.forks.iter().map(|it| it.arms.len()).sum::<usize>()))?;
        let mut least = vec![Move::IMPOSSIBLE; self.forks.len() + 2];
        least[1] = Move::NONE;
        prices.extend(span.map(|step| {
            let set = values.steps.alphabet.set(values.steps.letters[step]);
            for (node, (fork, &column)) in (2..).zip(self.forks.iter().zip(&columns)) {
                least[node] = fork.price((step, set), column, |next| least[next]);
            }
            least[self.root]
        }));
        Ok(())
    }

    /// A path reads a signal at most once. So if only one moves, the path is the recorded one up to
    /// its fork, and all that follows is as true as it was recorded. That much is shared by the
    /// margins of all signals.
    fn add_prices_of_one(
        &mut self,
        values: &SignalValues,
        slot: Slot,
        span: Range<usize>,
        meter: &mut Allowance,
        prices: &mut Vec<Move>,
    ) -> Decided<()> {
        let Self { forks, root, recorded } = self;
        let own: Vec<_> = (2..).zip(&*forks).filter(|(_, fork)| fork.slot == slot).collect();
        meter.spend(forks.len() / 8 + span.len() * (2 + own.len()))?;
        let column = values.column(slot);
        for step in span {
            let letter = values.steps.letters[step];
            let (set, known) = (values.steps.alphabet.set(letter), recorded.len());
            let nodes = recorded.entry(letter).or_insert_with(|| as_recorded(forks, *root, set));
            let price_of =
                |it: usize| if nodes[it].is_true { Move::NONE } else { Move::IMPOSSIBLE };
            prices.push(match own.iter().find(|(node, _)| nodes[*node].is_on_path) {
                Some((_, fork)) => fork.price((step, set), column, price_of),
                None => price_of(*root),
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
