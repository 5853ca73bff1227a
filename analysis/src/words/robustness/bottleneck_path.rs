//! The least-bottleneck path through the automaton of any formula.
//!
//! The answer is one of the moves from a recorded number to a threshold, so they are bisected. With
//! all moves up to a limit allowed, each signal has a range of ranks on each step, and a sweep along
//! the word follows every state that these can reach.

use super::signal_values::Move;
use super::{Goal, Search};
use crate::automata::{Deadlines, Letter, Term};
use crate::budget::Decided;
use crate::formula::{NodeId, Proposition, Rank, Scale, Slot, rank_of, ranked, slot_of};

struct Sweep<'s, 'a> {
    search: &'s mut Search<'a>,
    goal: Goal,
    initial: Term,
    steps: usize,
    signals: Vec<(Slot, &'a Scale, &'a [f64])>,
}

impl Search<'_> {
    /// No move below `floor` reaches the goal, and the word as it stands does not.
    pub(super) fn sweep(
        &mut self,
        id: NodeId,
        goal: Goal,
        movable: &[Slot],
        floor: Move,
    ) -> Decided<Move> {
        let (formula, recording) = (self.formula, self.recording);
        let signal = |&slot| Some((slot, formula.atoms.scale(slot)?, recording.column(slot)?));
        let decided_by = formula.facts(id).bounds.bound.saturating_add(1);
        let mut sweep = Sweep {
            initial: self.terms.compile(formula, id, Deadlines::WRITTEN)?,
            steps: decided_by.min(recording.len() as u64) as usize,
            signals: movable.iter().filter_map(signal).collect(),
            search: self,
            goal,
        };
        if floor == Move::IMPOSSIBLE || floor != Move::NONE && sweep.succeeds(floor)? {
            return Ok(floor);
        }
        let mut moves = sweep.moves_above(floor)?;
        let (mut open, mut least) = (&mut moves[..], Move::IMPOSSIBLE);
        // Large moves leave the most states to follow, so the first limits are low ones.
        let mut sixteenths = [1, 4, 8, 16].into_iter();
        while !open.is_empty() {
            let share = sixteenths.next().filter(|_| least == Move::IMPOSSIBLE).unwrap_or(8);
            let (lower, &mut middle, upper) =
                open.select_nth_unstable((open.len() - 1) * share / 16);
            (open, least) = if sweep.succeeds(middle)? { (lower, middle) } else { (upper, least) };
        }
        Ok(least)
    }
}

impl Sweep<'_, '_> {
    fn moves_above(&self, floor: Move) -> Decided<Vec<Move>> {
        let mut moves = Vec::new();
        for &(slot, scale, column) in &self.signals {
            self.search.terms.meter.spend(2 * self.steps * scale.cuts.len())?;
            for (step, &number) in column[..self.steps].iter().enumerate() {
                let all = scale.cuts.iter().map(|&cut| Move::across(cut, number, step, slot));
                moves.extend(all.filter(|&it| floor < it && it < Move::IMPOSSIBLE));
            }
        }
        Ok(moves)
    }

    /// The letters with the lowest and the highest ranks that moves up to `limit` give a step.
    fn range(&mut self, step: usize, limit: Move, sets: &mut [Vec<Proposition>; 2]) -> [Letter; 2] {
        let steps = &self.search.recording.steps;
        let recorded = steps.alphabet.set(steps.letters[step]);
        sets.iter_mut().for_each(|set| recorded.clone_into(set));
        for &(slot, scale, column) in self.signals.iter().filter(|it| it.2[step].is_finite()) {
            let at = recorded.partition_point(|&member| slot_of(member) < slot);
            let (below, above) = scale.cuts.split_at(rank_of(recorded[at]) as usize - 1);
            let is_near = |&cut: &_| Move::across(cut, column[step], step, slot) <= limit;
            sets[0][at] = ranked(slot, 1 + below.partition_point(|cut| !is_near(cut)) as Rank);
            sets[1][at] += above.partition_point(is_near) as Rank;
        }
        if sets[0] == sets[1] {
            return [steps.letters[step]; 2];
        }
        [0, 1].map(|side| self.search.terms.alphabet.sorted_letter(&sets[side]))
    }

    fn succeeds(&mut self, limit: Move) -> Decided<bool> {
        let (mut states, mut next) = (vec![self.initial], Vec::new());
        let (mut sets, mut scratch) = Default::default();
        let mut step = 0;
        loop {
            let terms = &self.search.terms;
            let misses = |&term: &Term| terms.needs_more_than(term, (self.steps - step) as u64);
            let reached = match self.goal {
                Goal::Finish => states.iter().any(|term| term.has_finished()),
                Goal::Miss => states.iter().any(misses),
            };
            states.retain(|term| !term.has_ended() && !misses(term));
            if reached || states.is_empty() {
                return Ok(reached);
            }
            self.keep_best(&mut states)?;

            let range = self.range(step, limit, &mut sets);
            let is_fixed = range[0] == range[1];
            let mut later = (step + 1..self.steps).take_while(|_| is_fixed);
            let alike = later.by_ref().take_while(|&it| self.range(it, limit, &mut sets) == range);
            let count = 1 + alike.take(step + 1).count();
            let terms = &mut self.search.terms;
            terms.meter.spend(count * (2 + 2 * self.signals.len()))?;
            for term in states.drain(..) {
                if is_fixed {
                    next.push(terms.repeat(term, range[0], count as u64)?.0);
                } else {
                    terms.successors_between(term, range, &mut next, &mut scratch)?;
                }
            }
            std::mem::swap(&mut states, &mut next);
            step += count;
        }
    }

    /// Drops each state that reaches the goal only where another does too.
    fn keep_best(&self, states: &mut Vec<Term>) -> Decided<()> {
        if states.len() == 1 {
            return Ok(());
        }
        let terms = &self.search.terms;
        let beats =
            |x, y| if self.goal == Goal::Finish { terms.leads(x, y) } else { terms.leads(y, x) };
        states.sort_unstable();
        states.dedup();
        let mut sorted: Vec<_> = states.drain(..).map(|term| (terms.outline(term), term)).collect();
        sorted.sort_unstable();
        let mut kept = Vec::new();
        for alike in sorted.chunk_by(|a, b| a.0 == b.0) {
            for &(_, term) in alike {
                terms.meter.spend(4 + 2 * kept.len())?;
                if !kept.iter().any(|&other| beats(other, term)) {
                    kept.retain(|&other| !beats(term, other));
                    kept.push(term);
                }
            }
            states.append(&mut kept);
        }
        Ok(())
    }
}
