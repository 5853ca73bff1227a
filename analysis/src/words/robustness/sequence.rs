//! Holds and windows around holds, one after another and under any `while`s, in linear time.
//!
//! The tasks of a sequence read different steps. So all that the next task needs to know is, for
//! each step, the least move that makes it start exactly there.

use std::collections::VecDeque;
use std::ops::Range;

use super::signal_values::Move;
use super::{Goal, Search};
use crate::budget::Decided;
use crate::formula::{Formula, Node, NodeId, Operator, Slot};

/// Whether [`Search::relay`] takes this part.
pub(super) fn is_relay(formula: &Formula, id: NodeId) -> bool {
    match formula.node(id) {
        Node::Chain(Operator::Then, tasks) => tasks.iter().all(|&task| is_relay(formula, task)),
        Node::While([task, _]) => is_relay(formula, *task),
        Node::Window(index) => as_hold(formula, formula.windows()[*index].body).is_some(),
        _ => as_hold(formula, id).is_some(),
    }
}

/// A condition, and on how many more steps it must hold.
fn as_hold(formula: &Formula, id: NodeId) -> Option<(NodeId, usize)> {
    match *formula.node(id) {
        Node::Hold { steps, condition } => Some((condition, steps as usize)),
        _ => formula.facts(id).boolean.then_some((id, 0)),
    }
}

/// The least move that starts a task on each step from `first` on.
#[derive(Default)]
struct Starts {
    first: usize,
    prices: Vec<Move>,
}

struct Sequence<'s, 'a> {
    search: &'s mut Search<'a>,
    movable: &'s [Slot],
    goal: Goal,
    /// The conditions of the `while`s around the task at hand, which must be true.
    guards: Vec<(NodeId, bool)>,
    /// The least move known to leave the whole unfinished, if that is the goal.
    miss: Move,
}

impl Search<'_> {
    pub(super) fn relay(&mut self, id: NodeId, goal: Goal, movable: &[Slot]) -> Decided<Move> {
        let mut relay =
            Sequence { search: self, movable, goal, guards: Vec::new(), miss: Move::IMPOSSIBLE };
        let starts = Starts { first: 0, prices: vec![Move::NONE] };
        let ends = relay.task(id, starts, goal == Goal::Finish)?;
        Ok(match goal {
            Goal::Finish => ends.prices.into_iter().min().unwrap_or(Move::IMPOSSIBLE),
            Goal::Miss => relay.miss,
        })
    }
}

impl Sequence<'_, '_> {
    /// The starts of what follows the task, if they are `wanted`.
    fn task(&mut self, id: NodeId, mut starts: Starts, wanted: bool) -> Decided<Starts> {
        // A start that costs as much as a known miss leads to no cheaper one.
        let is_useful = |price: &Move| *price < self.miss;
        let Some(last) = starts.prices.iter().rposition(is_useful) else {
            return Ok(Starts::default());
        };
        starts.prices.truncate(last + 1);
        let useless = starts.prices.iter().position(is_useful).unwrap_or(0);
        starts.first += starts.prices.drain(..useless).len();

        let formula = self.search.formula;
        match formula.node(id) {
            Node::Chain(Operator::Then, tasks) => {
                (1..).zip(tasks).try_fold(starts, |starts, (count, &task)| {
                    self.task(task, starts, wanted || count < tasks.len())
                })
            }
            Node::While([task, condition]) => {
                self.guards.push((*condition, true));
                let ends = self.task(*task, starts, wanted);
                self.guards.pop();
                ends
            }
            Node::Window(index) => {
                let window = formula.windows()[*index];
                let (condition, extra) = as_hold(formula, window.body).expect("it is a relay");
                let Some(room) = window.deadline.checked_sub(window.opens + extra as u64) else {
                    self.note_misses(&starts.prices, |_| Move::NONE);
                    return Ok(Starts::default());
                };
                if let Some(wait) = window.opens.checked_sub(1) {
                    starts = self.hold(None, wait as usize, &starts, true)?;
                }
                self.attempts(condition, extra, room as usize, &starts, wanted)
            }
            _ => {
                let (condition, extra) = as_hold(formula, id).expect("it is a relay");
                self.hold(Some((condition, true)), extra, &starts, wanted)
            }
        }
    }

    /// The steps that can be read by a task that takes at most `extra` steps after its first.
    fn span(&self, starts: &Starts, extra: usize) -> Range<usize> {
        let length = self.search.recording.len();
        starts.first.min(length)..(starts.first + starts.prices.len() + extra).min(length)
    }

    /// For each step, the least move that meets the guards and `own`, or with `all` false does not.
    fn prices(
        &mut self,
        own: Option<(NodeId, bool)>,
        all: bool,
        span: &Range<usize>,
    ) -> Decided<Vec<Move>> {
        let Search { formula, recording, terms, allowance, .. } = self.search;
        let parts: Vec<_> = self.guards.iter().copied().chain(own).collect();
        let decision = terms.decision(formula, &parts, all)?;
        allowance.spend(span.len())?;
        recording.prices(formula, &decision, self.movable, span.clone(), allowance)
    }

    /// `further` gives the move that makes the task miss, by the index of its start.
    fn note_misses(&mut self, starts: &[Move], further: impl Fn(usize) -> Move) {
        if self.goal == Goal::Miss {
            let misses = starts.iter().enumerate().map(|(index, &start)| start.max(further(index)));
            self.miss = misses.fold(self.miss, Move::min);
        }
    }

    fn hold(
        &mut self,
        own: Option<(NodeId, bool)>,
        extra: usize,
        starts: &Starts,
        wanted: bool,
    ) -> Decided<Starts> {
        let span = self.span(starts, extra);
        if self.goal == Goal::Miss {
            let breaks = sliding(self.prices(own, false, &span)?, extra + 1, Move::min);
            // A hold that the word cuts short needs no break.
            self.note_misses(&starts.prices, |at| breaks.get(at).copied().unwrap_or(Move::NONE));
        }
        if !wanted {
            return Ok(Starts::default());
        }
        let mut prices = sliding(self.prices(own, true, &span)?, extra + 1, Move::max);
        prices.iter_mut().zip(&starts.prices).for_each(|(own, &start)| *own = start.max(*own));
        Ok(Starts { first: starts.first + extra + 1, prices })
    }

    /// A window that is open from its start, and whose last attempt begins `room` steps later.
    ///
    /// An attempt is the first to succeed if it is the window's first, or if the step before it
    /// lacks the condition and each earlier attempt has a step that does. Those steps never lie
    /// within it, since the one before it serves for every attempt that overlaps it.
    fn attempts(
        &mut self,
        condition: NodeId,
        extra: usize,
        room: usize,
        starts: &Starts,
        wanted: bool,
    ) -> Decided<Starts> {
        let (span, width) = (self.span(starts, room + extra), extra + 1);
        let may_breach = self.goal == Goal::Miss && !self.guards.is_empty();
        let lacks = self.prices(Some((condition, false)), true, &span)?;
        let mut breaks = sliding(lacks.clone(), width, Move::min);
        if self.goal == Goal::Miss {
            let tried = (room + 1).min(breaks.len()).max(1);
            let mut padded = breaks.clone();
            padded.resize(starts.prices.len() + tried - 1, Move::NONE);
            let all_break = sliding(padded, tried, Move::max);
            self.note_misses(&starts.prices, |at| all_break[at]);
        }
        if !wanted && !may_breach {
            return Ok(Starts::default());
        }
        if !self.guards.is_empty() {
            let guarded = self.prices(None, true, &span)?;
            breaks.iter_mut().zip(guarded).for_each(|(own, guard)| *own = guard.max(*own));
        }
        let mut over = |needed: bool, own, all, pick: fn(Move, Move) -> Move| match needed {
            true => self.prices(own, all, &span).map(|prices| sliding(prices, width, pick)),
            false => Ok(Vec::new()),
        };
        let mut prices = over(wanted, Some((condition, true)), true, Move::max)?;
        let breaches = over(may_breach, None, false, Move::min)?;

        let mut waiting = Waiting::default();
        for (attempt, &broken) in breaks.iter().enumerate() {
            let earlier = waiting.least_since(attempt.saturating_sub(room));
            let fresh = starts.prices.get(attempt).copied().unwrap_or(Move::IMPOSSIBLE);
            if let Some(price) = prices.get_mut(attempt) {
                let after_a_gap = earlier.max(lacks[attempt.saturating_sub(1)]);
                *price = fresh.min(after_a_gap).max(*price);
            }
            if let Some(&breach) = breaches.get(attempt) {
                self.miss = self.miss.min(fresh.min(earlier).max(breach));
            }
            waiting.add(attempt, fresh);
            waiting.raise(broken);
        }
        Ok(Starts { first: starts.first + width, prices })
    }
}

/// The starts of a window, each with the least move that gets there and breaks every attempt since.
/// An older start is kept only while it is cheaper than all newer ones.
#[derive(Default)]
struct Waiting(VecDeque<(usize, Move)>);

impl Waiting {
    fn least_since(&mut self, oldest: usize) -> Move {
        while self.0.front().is_some_and(|entry| entry.0 < oldest) {
            self.0.pop_front();
        }
        self.0.front().map_or(Move::IMPOSSIBLE, |entry| entry.1)
    }

    fn add(&mut self, start: usize, price: Move) {
        while self.0.back().is_some_and(|entry| entry.1 >= price) {
            self.0.pop_back();
        }
        self.0.push_back((start, price));
    }

    fn raise(&mut self, floor: Move) {
        while self.0.get(1).is_some_and(|entry| entry.1 <= floor) {
            self.0.pop_front();
        }
        self.0.front_mut().into_iter().for_each(|entry| entry.1 = floor.max(entry.1));
    }
}

/// What `pick` makes of each `width` neighbours, in place. A range is the end of one block of that
/// width and the start of the next.
fn sliding(mut moves: Vec<Move>, width: usize, pick: impl Fn(Move, Move) -> Move) -> Vec<Move> {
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
