//! How far the numbers of a word must move to change whether it satisfies a formula.
//!
//! A perturbation costs its greatest move. The formula is taken apart where its parts can be moved
//! independently; `sequence` does the usual missions in linear time, and `bottleneck_path` all others.

mod bottleneck_path;
mod condition_costs;
mod enclosing_clauses;
mod sequence;
mod signal_values;
mod starts;

use rustc_hash::FxHashMap;
use twtl_syntax::word::{Value, Word};

use super::{Evaluator, Outcome};
use crate::automata::{Term, Terms};
use crate::budget::{Allowance, Budget, Decided, Meter};
use crate::formula::{Formula, Node, NodeId, Operator, Slot};
use condition_costs::ConditionCosts;
use signal_values::NumberMove;
pub(super) use signal_values::SignalValues;

/// Reading a longer word has taken its time already, and the verdict should not wait as long again.
const LONG_WORD: u64 = 100_000;
const SHARE_FOR_A_LONG_WORD: u64 = 16;

/// This much linear work for each step and signal is not charged to the budget.
const FREE_TICKS: u64 = 48;

/// The greatest move of a least perturbation that changes the verdict.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shift {
    /// Negative if the word does not satisfy the formula.
    pub(crate) amount: f64,
    pub(crate) slot: Slot,
    pub(crate) step: u64,
    pub(crate) number: f64,
}

/// `None` stands where no perturbation changes the verdict.
pub(crate) struct Shifts {
    pub(crate) together: Decided<Option<Shift>>,
    /// For each signal, in the order of their slots.
    pub(crate) alone: Decided<Vec<Option<Shift>>>,
}

impl Shifts {
    /// `values` is asked for only if the formula compares a number.
    pub(super) fn find(
        formula: &Formula,
        length: u64,
        budget: &Budget,
        values: impl FnOnce(&Meter) -> Decided<SignalValues>,
    ) -> Self {
        let slots = || formula.atoms.signals().map(|signal| signal.0);
        if formula.atoms.signals().all(|(.., scale)| scale.cuts.is_empty()) {
            return Self { together: Ok(None), alone: Ok(slots().map(|_| None).collect()) };
        }
        let share = if length > LONG_WORD { SHARE_FOR_A_LONG_WORD } else { 1 };
        let meter = budget.capped(budget.max_states() / share).meter();
        let values = match values(&meter) {
            Ok(values) => values,
            Err(cause) => return Self { together: Err(cause), alone: Err(cause) },
        };
        let mut search = Search::new(formula, &values, meter);
        let together = search.shift(None);
        let alone = together.and_then(|together| {
            slots().map(|slot| together.map_or(Ok(None), |_| search.shift(Some(slot)))).collect()
        });
        Self { together, alone }
    }
}

pub(crate) fn robustness(formula: &Formula, word: &Word, budget: &Budget) -> Shifts {
    Shifts::find(formula, word.len(), budget, |meter| SignalValues::of(word, formula, meter))
}

/// What a perturbation is to do to a part that starts on step 0.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Goal {
    Finish,
    /// It fails, or the word ends first.
    Miss,
}

/// Where a task stands in the part that is searched.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Position {
    /// Another starts on the step after it finishes, so it matters which step that is.
    Followed,
    Last,
}

impl Position {
    /// For the `tasks` of a sequence that stands here.
    fn of_each(self, tasks: &[NodeId]) -> impl Iterator<Item = (NodeId, Self)> {
        let own = move |count| if count < tasks.len() { Self::Followed } else { self };
        (1..).zip(tasks).map(move |(count, &task)| (task, own(count)))
    }
}

struct Search<'a> {
    formula: &'a Formula,
    values: &'a SignalValues,
    evaluator: Evaluator<'a>,
    terms: Terms,
    /// The least move of all signals together, once known. No signal alone needs less.
    together: NumberMove,
    /// For the passes of `sequence`.
    allowance: Allowance,
    conditions: FxHashMap<NodeId, Term>,
    condition_costs: FxHashMap<Term, ConditionCosts>,
    /// By the signals of the part that may move, so that margins share what they can.
    known: FxHashMap<(NodeId, Goal, Vec<Slot>), NumberMove>,
}

impl<'a> Search<'a> {
    fn new(formula: &'a Formula, values: &'a SignalValues, meter: Meter) -> Self {
        let evaluator = Evaluator::new(formula, &values.steps, &meter);
        let allowance =
            meter.with_allowance(FREE_TICKS * (values.len() * values.numbers.len()) as u64);
        let mut terms = Terms::new(formula, meter);
        terms.alphabet = values.steps.alphabet.clone();
        Self {
            formula,
            values,
            evaluator,
            terms,
            together: NumberMove::NONE,
            allowance,
            conditions: FxHashMap::default(),
            condition_costs: FxHashMap::default(),
            known: FxHashMap::default(),
        }
    }

    /// With `only` that signal moved, or else all.
    fn shift(&mut self, only: Option<Slot>) -> Decided<Option<Shift>> {
        let root = self.formula.root();
        let (goal, sign) =
            if self.finishes(root)? { (Goal::Miss, 1.0) } else { (Goal::Finish, -1.0) };
        let least = self.least(root, goal, only)?;
        if only.is_none() {
            self.together = least;
        }
        if least == NumberMove::IMPOSSIBLE {
            return Ok(None);
        }
        let (step, slot) = least.place();
        let number = self.values.column(slot).expect("only recorded numbers move")[step];
        let mut cuts = self.formula.atoms.scale(slot).into_iter().flat_map(|scale| &scale.cuts);
        let cut = cuts.find(|&&cut| NumberMove::across(cut, number, step, slot) == least);
        let amount = distance(number, cut.expect("a move ends at a threshold").threshold());
        Ok(Some(Shift { amount: sign * amount + 0.0, slot, step: step as u64, number }))
    }

    fn finishes(&mut self, id: NodeId) -> Decided<bool> {
        Ok(matches!(self.evaluator.outcome(id, 0)?, Outcome::Finished { .. }))
    }

    /// The signals that a part compares and that may move, sorted.
    fn movable(&self, id: NodeId, only: Option<Slot>) -> Decided<Vec<Slot>> {
        let (mut found, mut pending) = (Vec::new(), vec![id]);
        while let Some(id) = pending.pop() {
            self.terms.meter.tick()?;
            if let Node::Comparison(index) = *self.formula.node(id) {
                found.push(self.formula.atoms.compared(index).0);
            }
            pending.extend(self.formula.operands(id));
        }
        found.retain(|&it| only.is_none_or(|only| only == it) && self.values.column(it).is_some());
        found.sort_unstable();
        found.dedup();
        Ok(found)
    }

    fn least(&mut self, id: NodeId, goal: Goal, only: Option<Slot>) -> Decided<NumberMove> {
        let key = (id, goal, self.movable(id, only)?);
        if let Some(&least) = self.known.get(&key) {
            return Ok(least);
        }
        let (formula, movable) = (self.formula, &key.2);
        let least = match formula.node(id) {
            _ if self.finishes(id)? == (goal == Goal::Finish) => NumberMove::NONE,
            _ if movable.is_empty() => NumberMove::IMPOSSIBLE,
            _ if sequence::is_sequence(formula, id) => self.by_sequence(id, goal, movable)?,
            // Only on a word that is sure to decide it does a part fail whenever it misses.
            Node::Not(operand) if formula.facts(id).bounds.bound < self.values.len() as u64 => {
                let opposite = if goal == Goal::Finish { Goal::Miss } else { Goal::Finish };
                self.least(*operand, opposite, only)?
            }
            Node::Chain(operator, parts) if *operator != Operator::Then => {
                let needs_all = (*operator == Operator::And) == (goal == Goal::Finish);
                let own = parts.iter().map(|&part| self.least(part, goal, only));
                let own = own.collect::<Decided<Vec<_>>>()?.into_iter();
                if needs_all {
                    let floor = own.max().unwrap_or(NumberMove::NONE);
                    let counts = parts.iter().map(|&part| Ok(self.movable(part, only)?.len()));
                    // Parts that share no signal cannot get in each other's way.
                    let are_apart = counts.sum::<Decided<usize>>()? == movable.len();
                    if are_apart { floor } else { self.by_bisection(id, goal, movable, floor)? }
                } else {
                    own.min().unwrap_or(NumberMove::IMPOSSIBLE)
                }
            }
            _ if id == formula.root() => self.by_bisection(id, goal, movable, self.together)?,
            _ => self.by_bisection(id, goal, movable, NumberMove::NONE)?,
        };
        self.known.insert(key, least);
        Ok(least)
    }
}

/// The difference of two decimals has no more places than they have, so rounding to those undoes
/// the error of binary arithmetic: 0.3 is 0.2 from 0.1.
fn distance(from: f64, to: f64) -> f64 {
    let places = |number: f64| {
        let text = Value::Number(number).to_string();
        let (digits, exponent) = text.split_once('e').unwrap_or((&text, "0"));
        let fraction = digits.split_once('.').map_or(0, |(_, fraction)| fraction.len());
        fraction.saturating_add_signed(-exponent.parse::<isize>().unwrap_or(0))
    };
    let rough = (from - to).abs().min(f64::MAX);
    format!("{rough:.*}", places(from).max(places(to))).parse().unwrap_or(rough)
}

#[cfg(test)]
mod tests {
    use super::distance;

    #[test]
    fn distances_are_those_of_the_decimals() {
        assert_eq!(distance(0.3, 0.1), 0.2);
        assert_eq!(distance(22.562, 22.5), 0.062);
        assert_eq!(distance(-1e-7, 3e-7), 4e-7);
        assert_eq!(distance(1000000.1, 1e6), 0.1);
        assert_eq!(distance(f64::MIN, f64::MAX), f64::MAX);
    }
}
