//! The least-bottleneck path through the automaton of any formula.
//!
//! The answer is one of the moves from a recorded number to a threshold, so they are bisected. With
//! all moves up to a limit allowed, each signal has a range of ranks on each step, and a pass along
//! the word follows every state that these can reach.
//!
//! The tasks of a sequence read different steps, so each is followed by itself, from all the steps
//! on which the one before can hand over. A state carries the starts that lead to it in place of
//! the task's outer clocks, so the number of states does not grow with those deadlines.

use rustc_hash::FxHashMap;

use super::enclosing_clauses::Scope;
use super::signal_values::NumberMove;
use super::starts::Starts;
use super::{Goal, Position, Search};
use crate::automata::{Deadlines, Letter, Term};
use crate::budget::Decided;
use crate::formula::{
    Node, NodeId, Operator, Proposition, Rank, Scale, Slot, rank_in, ranked, slot_of,
};

struct RangeSearch<'s, 'a> {
    search: &'s mut Search<'a>,
    goal: Goal,
    signals: Vec<(Slot, &'a Scale, &'a [f64])>,
    /// The greatest move that this pass allows.
    limit: NumberMove,
    is_reached: bool,
    /// For each term: its soonest outer deadline, and whether more time keeps its finish.
    deadlines: FxHashMap<Term, (Option<u32>, bool)>,
    /// By the recorded letter, and the lowest and highest rank of each signal that can change.
    ranges: FxHashMap<(Letter, Vec<[Proposition; 2]>), [Letter; 2]>,
}

struct State {
    term: Term,
    starts: Starts,
    /// Whether a later start is as good in every way, so that one start is enough.
    is_monotone: bool,
}

impl Search<'_> {
    /// No move below `floor` reaches the goal, and the word as it stands does not.
    pub(super) fn by_bisection(
        &mut self,
        id: NodeId,
        goal: Goal,
        movable: &[Slot],
        floor: NumberMove,
    ) -> Decided<NumberMove> {
        let (formula, values) = (self.formula, self.values);
        let signal = |&slot| Some((slot, formula.atoms.scale(slot)?, values.column(slot)?));
        let decided_by = formula.facts(id).bounds.bound.saturating_add(1);
        let scope = Scope::of_word(decided_by.min(values.len() as u64) as usize);
        let mut ranges = RangeSearch {
            signals: movable.iter().filter_map(signal).collect(),
            search: self,
            goal,
            limit: floor,
            is_reached: false,
            deadlines: FxHashMap::default(),
            ranges: FxHashMap::default(),
        };
        if floor == NumberMove::IMPOSSIBLE
            || floor != NumberMove::NONE && ranges.succeeds(id, &scope, floor)?
        {
            return Ok(floor);
        }
        let mut moves = ranges.moves_above(floor, scope.end)?;
        let (mut open, mut least) = (&mut moves[..], NumberMove::IMPOSSIBLE);
        // Large moves leave the most states to follow, so the first limits are low ones.
        let mut sixteenths = [1, 4, 8, 16].into_iter();
        while !open.is_empty() {
            let share = sixteenths.next().filter(|_| least == NumberMove::IMPOSSIBLE).unwrap_or(8);
            let (lower, &mut middle, upper) =
                open.select_nth_unstable((open.len() - 1) * share / 16);
            let succeeds = ranges.succeeds(id, &scope, middle)?;
            (open, least) = if succeeds { (lower, middle) } else { (upper, least) };
        }
        Ok(least)
    }
}

impl RangeSearch<'_, '_> {
    fn moves_above(&self, floor: NumberMove, steps: usize) -> Decided<Vec<NumberMove>> {
        let mut moves = Vec::new();
        for &(slot, scale, column) in &self.signals {
            self.search.terms.meter.spend(2 * steps * scale.cuts.len())?;
            for (step, &number) in column[..steps].iter().enumerate() {
                let all = scale.cuts.iter().map(|&cut| NumberMove::across(cut, number, step, slot));
                moves.extend(all.filter(|&it| floor < it && it < NumberMove::IMPOSSIBLE));
            }
        }
        Ok(moves)
    }

    fn succeeds(&mut self, id: NodeId, scope: &Scope, limit: NumberMove) -> Decided<bool> {
        (self.limit, self.is_reached) = (limit, false);
        self.part(id, scope, vec![0], Position::Last)?;
        Ok(self.is_reached)
    }

    /// From the steps on which a part can start, in order, to those on which the next one can.
    fn part(
        &mut self,
        id: NodeId,
        scope: &Scope,
        starts: Vec<usize>,
        position: Position,
    ) -> Decided<Vec<usize>> {
        let formula = self.search.formula;
        match (formula.node(id), &starts[..]) {
            _ if starts.is_empty() || self.is_reached => Ok(Vec::new()),
            (Node::Chain(Operator::Then, tasks), _) => position
                .of_each(tasks)
                .try_fold(starts, |starts, (task, own)| self.part(task, scope, starts, own)),
            (Node::While(_), &[start, ..]) | (Node::During { .. } | Node::Within(_), &[start]) => {
                let scope = scope.inside(formula, &mut self.search.terms, id, start)?;
                self.part(formula.operands(id)[0], &scope, starts, position)
            }
            _ => {
                let term = self.search.terms.compile(formula, id, Deadlines::WRITTEN)?;
                let initial = self.search.terms.tag_outer_deadlines(term);
                self.task(initial, scope, starts, position)
            }
        }
    }

    fn task(
        &mut self,
        initial: Term,
        scope: &Scope,
        starts: Vec<usize>,
        position: Position,
    ) -> Decided<Vec<usize>> {
        let mut starts = starts.into_iter().peekable();
        let (mut states, mut next, mut handovers) = (Vec::<State>::new(), Vec::new(), Vec::new());
        let (mut successors, mut scratch, mut key) = (Vec::new(), Vec::new(), Vec::new());
        let (mut step, mut guard) = (0, (Term::DONE, 0));
        while !self.is_reached {
            if states.is_empty() {
                let Some(&start) = starts.peek() else { break };
                step = start;
            }
            if starts.next_if_eq(&step).is_some() {
                states.push(State {
                    term: initial,
                    starts: Starts::only(step),
                    is_monotone: false,
                });
            }
            let (count, steps_left) = (states.len(), scope.end.saturating_sub(step) as u64);
            states.retain(|state| !self.search.terms.needs_more_than(state.term, steps_left));
            self.is_reached = self.goal == Goal::Miss && states.len() < count;
            if states.is_empty() || self.is_reached {
                continue;
            }
            self.keep_best(&mut states, position)?;

            let range = self.range(step, &mut key)?;
            if step >= guard.1 {
                guard = scope.guard_on(step, &mut self.search.terms);
            }
            let mut has_finished = false;
            for State { term, starts, .. } in states.drain(..) {
                let terms = &mut self.search.terms;
                terms.successors_between([term, guard.0], range, &mut successors, &mut scratch)?;
                terms.meter.spend(successors.len() * starts.blocks() / 8)?;
                for term in successors.drain(..) {
                    has_finished |= term.has_finished();
                    if !term.has_finished() {
                        self.add_after(step, term, starts.clone(), &mut next);
                    }
                }
            }
            std::mem::swap(&mut states, &mut next);
            step += 1;
            if has_finished {
                handovers.push(step);
                self.is_reached = self.goal == Goal::Finish && position == Position::Last;
            }
        }
        Ok(handovers)
    }

    fn deadlines_of(&mut self, term: Term) -> (Option<u32>, bool) {
        let terms = &self.search.terms;
        let find = || (terms.soonest_outer_deadline(term), terms.more_time_keeps_finish(term));
        *self.deadlines.entry(term).or_insert_with(find)
    }

    /// Only the oldest start can reach a deadline on this `step`, and only the soonest deadline.
    fn add_after(&mut self, step: usize, term: Term, starts: Starts, states: &mut Vec<State>) {
        let mut add = |term, starts| states.push(State { term, starts, is_monotone: false });
        match self.deadlines_of(term).0 {
            Some(deadline) if starts.oldest() + deadline as usize == step => {
                let rest = self.search.terms.past_deadline(term, deadline);
                add(rest, Starts::only(starts.oldest()));
                starts.without_oldest().into_iter().for_each(|later| add(term, later));
            }
            _ => add(term, starts),
        }
    }

    /// The letters with the lowest and the highest ranks that the allowed moves give a step.
    fn range(&mut self, step: usize, moved: &mut Vec<[Proposition; 2]>) -> Decided<[Letter; 2]> {
        self.search.terms.meter.spend(2 + 2 * self.signals.len())?;
        let steps = &self.search.values.steps;
        let (letter, recorded) = (steps.letters[step], steps.alphabet.set(steps.letters[step]));
        moved.clear();
        for &(slot, scale, column) in self.signals.iter().filter(|it| it.2[step].is_finite()) {
            let rank = rank_in(recorded, slot);
            let (below, above) = scale.cuts.split_at(rank as usize - 1);
            let is_near =
                |&cut: &_| NumberMove::across(cut, column[step], step, slot) <= self.limit;
            let low = 1 + below.partition_point(|cut| !is_near(cut)) as Rank;
            let high = rank + above.partition_point(is_near) as Rank;
            moved.extend((low < high).then(|| [ranked(slot, low), ranked(slot, high)]));
        }
        if moved.is_empty() {
            return Ok([letter; 2]);
        }
        let key = (letter, std::mem::take(moved));
        if let Some(&range) = self.ranges.get(&key) {
            *moved = key.1;
            return Ok(range);
        }
        self.search.terms.meter.spend(16 + recorded.len())?;
        let range = [0, 1].map(|side| {
            let mut set = recorded.to_vec();
            for ranks in &key.1 {
                set[recorded.partition_point(|&it| slot_of(it) < slot_of(ranks[0]))] = ranks[side];
            }
            self.search.terms.alphabet.sorted_letter(&set)
        });
        self.ranges.insert(key, range);
        Ok(range)
    }

    /// Drops each state and start that reaches the goal only where another does too. With less time
    /// a task either fails or hands over on the same step, so that is the better way to miss.
    fn keep_best(&mut self, states: &mut Vec<State>, position: Position) -> Decided<()> {
        states.sort_unstable_by_key(|state| state.term);
        states.dedup_by(|twin, kept| {
            let is_twin = twin.term == kept.term;
            if is_twin {
                kept.starts.add(std::mem::take(&mut twin.starts));
            }
            is_twin
        });
        for State { term, starts, is_monotone } in states.iter_mut() {
            let deadline;
            (deadline, *is_monotone) = self.deadlines_of(*term);
            match self.goal {
                _ if deadline.is_none() => *starts = Starts::default(),
                Goal::Finish if *is_monotone => *starts = Starts::only(starts.newest()),
                Goal::Miss if *is_monotone => *starts = Starts::only(starts.oldest()),
                Goal::Finish | Goal::Miss => {}
            }
        }
        if states.len() == 1 {
            return Ok(());
        }
        let terms = &self.search.terms;
        let finishes_with = |x: &State, y: &State| {
            let is_later = x.is_monotone && y.is_monotone && x.starts.oldest() >= y.starts.oldest();
            (is_later || x.starts == y.starts)
                && match position {
                    Position::Followed => terms.covers(x.term, y.term),
                    Position::Last => terms.leads(x.term, y.term),
                }
        };
        let beats = |x: &State, y: &State| match self.goal {
            Goal::Finish => finishes_with(x, y),
            Goal::Miss => finishes_with(y, x),
        };
        let shape = |term| match position {
            Position::Followed => terms.shape(term),
            Position::Last => terms.shape_for_leads(term),
        };
        let mut sorted: Vec<_> = states.drain(..).map(|it| (shape(it.term), it)).collect();
        sorted.sort_unstable_by_key(|(shape, state)| (*shape, state.term));
        let (mut kept, mut last_shape) = (Vec::new(), 0);
        for (shape, state) in sorted {
            if shape != std::mem::replace(&mut last_shape, shape) {
                states.append(&mut kept);
            }
            terms.meter.spend(4 + 2 * kept.len())?;
            if !kept.iter().any(|other| beats(other, &state)) {
                kept.retain(|other| !beats(&state, other));
                kept.push(state);
            }
        }
        states.append(&mut kept);
        Ok(())
    }
}
