//! Holds and windows around holds, one after another and under any `while`s, in linear time.
//!
//! The tasks of a sequence read different steps. So all that the next task needs to know is, for
//! each step, the least move that makes it start exactly there.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;
use std::ops::Range;

use super::condition_costs::ConditionCosts;
use super::enclosing_clauses::Scope;
use super::signal_values::NumberMove;
use super::{Goal, Position, Search};
use crate::automata::{Deadlines, Term};
use crate::budget::Decided;
use crate::formula::{Formula, Node, NodeId, Operator, Slot};

/// Whether [`Search::by_sequence`] takes this part, which starts on step 0. A `within` or `during`
/// must start there too, since its steps are counted from its start.
pub(super) fn is_sequence(formula: &Formula, id: NodeId) -> bool {
    match formula.node(id) {
        Node::Chain(Operator::Then, tasks) => {
            is_sequence(formula, tasks[0]) && tasks[1..].iter().all(|&it| may_follow(formula, it))
        }
        Node::While(_) | Node::During { .. } | Node::Within(_) => {
            is_sequence(formula, formula.operands(id)[0])
        }
        _ => may_follow(formula, id),
    }
}

fn may_follow(formula: &Formula, id: NodeId) -> bool {
    match formula.node(id) {
        Node::Chain(Operator::Then, tasks) => tasks.iter().all(|&task| may_follow(formula, task)),
        Node::While([task, _]) => may_follow(formula, *task),
        Node::Window(index) => formula.as_hold(formula.windows()[*index].body).is_some(),
        _ => formula.as_hold(id).is_some(),
    }
}

/// The least move that starts a task on each step from `first` on.
#[derive(Default)]
struct StartCosts {
    first: usize,
    costs: Vec<NumberMove>,
}

/// What a step is to be like, given the guards on it.
#[derive(Clone, Copy)]
enum Demand {
    /// The guards and this condition hold.
    Keep(Term),
    /// Not all of them do.
    Break(Term),
}

struct Sequence<'s, 'a> {
    search: &'s mut Search<'a>,
    movable: &'s [Slot],
    goal: Goal,
    /// That of the task at hand.
    scope: Scope,
    /// The least move known to leave the whole unfinished, if that is the goal.
    miss: NumberMove,
}

impl Search<'_> {
    pub(super) fn by_sequence(
        &mut self,
        id: NodeId,
        goal: Goal,
        movable: &[Slot],
    ) -> Decided<NumberMove> {
        let scope = Scope::of_word(self.values.len());
        let mut sequence =
            Sequence { search: self, movable, goal, scope, miss: NumberMove::IMPOSSIBLE };
        let starts = StartCosts { first: 0, costs: vec![NumberMove::NONE] };
        let ends = sequence.task(id, starts, Position::Last)?;
        Ok(match goal {
            Goal::Finish => ends.costs.into_iter().min().unwrap_or(NumberMove::IMPOSSIBLE),
            Goal::Miss => sequence.miss,
        })
    }
}

impl Sequence<'_, '_> {
    /// The starts of what follows the task, if they are wanted.
    fn task(
        &mut self,
        id: NodeId,
        mut starts: StartCosts,
        position: Position,
    ) -> Decided<StartCosts> {
        // A start that costs as much as a known miss leads to no cheaper one.
        let is_useful = |cost: &NumberMove| *cost < self.miss;
        let Some(last) = starts.costs.iter().rposition(is_useful) else {
            return Ok(StartCosts::default());
        };
        starts.costs.truncate(last + 1);
        let useless = starts.costs.iter().position(is_useful).unwrap_or(0);
        starts.first += starts.costs.drain(..useless).len();

        let formula = self.search.formula;
        match formula.node(id) {
            Node::Chain(Operator::Then, tasks) => position
                .of_each(tasks)
                .try_fold(starts, |starts, (task, own)| self.task(task, starts, own)),
            Node::While(_) | Node::During { .. } | Node::Within(_) => {
                let inner = self.scope.inside(formula, &mut self.search.terms, id, starts.first)?;
                let outer = std::mem::replace(&mut self.scope, inner);
                let ends = self.task(formula.operands(id)[0], starts, position);
                self.scope = outer;
                ends
            }
            Node::Window(index) => {
                let window = formula.windows()[*index];
                let (condition, extra) = self.as_hold(window.body)?;
                let Some(room) = window.deadline.checked_sub(window.opens + extra as u64) else {
                    self.note_misses(&starts.costs, |_| NumberMove::NONE);
                    return Ok(StartCosts::default());
                };
                if let Some(wait) = window.opens.checked_sub(1) {
                    starts = self.hold(Term::DONE, wait as usize, &starts, Position::Followed)?;
                }
                self.attempts(condition, extra, room as usize, &starts, position)
            }
            _ => {
                let (condition, extra) = self.as_hold(id)?;
                self.hold(condition, extra, &starts, position)
            }
        }
    }

    /// A condition, and on how many more steps it must hold.
    fn as_hold(&mut self, id: NodeId) -> Decided<(Term, usize)> {
        let Search { formula, terms, conditions, .. } = self.search;
        let (extra, id) = formula.as_hold(id).expect("`is_sequence` lets only holds through");
        let condition = match conditions.entry(id) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(new) => *new.insert(terms.compile(formula, id, Deadlines::WRITTEN)?),
        };
        Ok((condition, extra as usize))
    }

    fn wants_ends(&self, position: Position) -> bool {
        position == Position::Followed || self.goal == Goal::Finish
    }

    /// The steps that can be read by a task that takes at most `extra` steps after its first.
    fn span(&self, starts: &StartCosts, extra: usize) -> Range<usize> {
        let end = self.scope.end;
        starts.first.min(end)..(starts.first + starts.costs.len() + extra).min(end)
    }

    /// For each step, the least move that meets `demand`.
    fn costs(&mut self, demand: Demand, span: &Range<usize>) -> Decided<Vec<NumberMove>> {
        let Search { formula, values, terms, allowance, condition_costs, .. } = self.search;
        let mut costs = Vec::with_capacity(span.len());
        while costs.len() < span.len() {
            let step = span.start + costs.len();
            let (guard, until) = self.scope.guard_on(step, terms);
            let (Demand::Keep(own) | Demand::Break(own)) = demand;
            let all = terms.all(&[guard, own]);
            let condition = if let Demand::Keep(_) = demand { all } else { terms.negation(all) };
            let condition_cost = match condition_costs.entry(condition) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => {
                    new.insert(ConditionCosts::new(formula, terms.flat_diagram(condition)?))
                }
            };
            let steps = step..until.min(span.end);
            condition_cost.add_costs(values, self.movable, steps, allowance, &mut costs)?;
        }
        Ok(costs)
    }

    /// `further` gives the move that makes the task miss, by the index of its start.
    fn note_misses(&mut self, starts: &[NumberMove], further: impl Fn(usize) -> NumberMove) {
        if self.goal == Goal::Miss {
            let misses = starts.iter().enumerate().map(|(index, &start)| start.max(further(index)));
            self.miss = misses.fold(self.miss, NumberMove::min);
        }
    }

    fn hold(
        &mut self,
        condition: Term,
        extra: usize,
        starts: &StartCosts,
        position: Position,
    ) -> Decided<StartCosts> {
        let span = self.span(starts, extra);
        if self.goal == Goal::Miss {
            let breaks =
                sliding(self.costs(Demand::Break(condition), &span)?, extra + 1, NumberMove::min);
            // A hold that the word cuts short needs no break.
            self.note_misses(&starts.costs, |at| {
                breaks.get(at).copied().unwrap_or(NumberMove::NONE)
            });
        }
        if !self.wants_ends(position) {
            return Ok(StartCosts::default());
        }
        let mut costs =
            sliding(self.costs(Demand::Keep(condition), &span)?, extra + 1, NumberMove::max);
        costs.iter_mut().zip(&starts.costs).for_each(|(own, &start)| *own = start.max(*own));
        Ok(StartCosts { first: starts.first + extra + 1, costs })
    }

    /// A window that is open from its start, and whose last attempt begins `room` steps later.
    ///
    /// An attempt is the first to succeed if it is the window's first, or if the step before it
    /// lacks the condition and each earlier attempt has a step that does. Those steps never lie
    /// within it, since the one before it serves for every attempt that overlaps it.
    fn attempts(
        &mut self,
        condition: Term,
        extra: usize,
        room: usize,
        starts: &StartCosts,
        position: Position,
    ) -> Decided<StartCosts> {
        let (span, width) = (self.span(starts, room + extra), extra + 1);
        let wants_ends = self.wants_ends(position);
        let may_breach = self.goal == Goal::Miss && self.scope.has_guards();
        let lacking = self.search.terms.negation(condition);
        let mut breaks = self.costs(Demand::Keep(lacking), &span)?;
        let lacks = if wants_ends { breaks.clone() } else { Vec::new() };
        breaks = sliding(breaks, width, NumberMove::min);
        if self.goal == Goal::Miss {
            let tried = (room + 1).min(breaks.len()).max(1);
            let mut padded = breaks.clone();
            padded.resize(starts.costs.len() + tried - 1, NumberMove::NONE);
            let all_break = sliding(padded, tried, NumberMove::max);
            self.note_misses(&starts.costs, |at| all_break[at]);
        }
        if !wants_ends && !may_breach {
            return Ok(StartCosts::default());
        }
        if self.scope.has_guards() {
            let guarded = self.costs(Demand::Keep(Term::DONE), &span)?;
            breaks.iter_mut().zip(guarded).for_each(|(own, guard)| *own = guard.max(*own));
        }
        let mut over =
            |needed: bool, demand, pick: fn(NumberMove, NumberMove) -> NumberMove| match needed {
                true => self.costs(demand, &span).map(|costs| sliding(costs, width, pick)),
                false => Ok(Vec::new()),
            };
        let mut costs = over(wants_ends, Demand::Keep(condition), NumberMove::max)?;
        let breaches = over(may_breach, Demand::Break(Term::DONE), NumberMove::min)?;

        let mut waiting = Waiting::default();
        for (attempt, &broken) in breaks.iter().enumerate() {
            let earlier = waiting.least_since(attempt.saturating_sub(room));
            let start = starts.costs.get(attempt).copied();
            let fresh = start.unwrap_or(NumberMove::IMPOSSIBLE);
            if let Some(cost) = costs.get_mut(attempt) {
                let after_a_gap = earlier.max(lacks[attempt.saturating_sub(1)]);
                *cost = fresh.min(after_a_gap).max(*cost);
            }
            if let Some(&breach) = breaches.get(attempt) {
                self.miss = self.miss.min(fresh.min(earlier).max(breach));
            }
            start.into_iter().for_each(|cost| waiting.add(attempt, cost));
            waiting.raise(broken);
        }
        Ok(StartCosts { first: starts.first + width, costs })
    }
}

/// The starts of a window, each with the least move that gets there and breaks every attempt since.
/// An older start is kept only while it is cheaper than all newer ones.
#[derive(Default)]
struct Waiting(VecDeque<(usize, NumberMove)>);

impl Waiting {
    fn least_since(&mut self, oldest: usize) -> NumberMove {
        while self.0.front().is_some_and(|entry| entry.0 < oldest) {
            self.0.pop_front();
        }
        self.0.front().map_or(NumberMove::IMPOSSIBLE, |entry| entry.1)
    }

    fn add(&mut self, start: usize, cost: NumberMove) {
        while self.0.back().is_some_and(|entry| entry.1 >= cost) {
            self.0.pop_back();
        }
        self.0.push_back((start, cost));
    }

    fn raise(&mut self, floor: NumberMove) {
        while self.0.get(1).is_some_and(|entry| entry.1 <= floor) {
            self.0.pop_front();
        }
        self.0.front_mut().into_iter().for_each(|entry| entry.1 = floor.max(entry.1));
    }
}

/// What `pick` makes of each `width` neighbours, in place. A range is the end of one block of that
/// width and the start of the next.
fn sliding(
    mut moves: Vec<NumberMove>,
    width: usize,
    pick: impl Fn(NumberMove, NumberMove) -> NumberMove,
) -> Vec<NumberMove> {
    let count = (moves.len() + 1).saturating_sub(width);
    for block in (0..count).step_by(width).filter(|_| width > 1) {
        for at in (block..block + width - 1).rev() {
            moves[at] = pick(moves[at], moves[at + 1]);
        }
        let mut ahead = None;
        for at in block + 1..count.min(block + width) {
            let next = moves[at + width - 1];
            moves[at] = pick(moves[at], *ahead.insert(ahead.map_or(next, |it| pick(it, next))));
        }
    }
    moves.truncate(count);
    moves
}
