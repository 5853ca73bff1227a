//! Whether a term can finish, how soon, and on which word.
//!
//! Sequences, alternatives and windows decompose exactly. Only terms whose parts constrain the same
//! steps are searched, best first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::diagram::{Assignment, Diagram};
use super::terms::{Kind, NEVER};
use super::{Letter, Term, Terms};
use crate::budget::Decided;
use crate::formula::after;

/// A fastest way to finish a searched term.
pub(super) struct Route {
    /// The terms on the way, the searched one first.
    path: Vec<Term>,
    /// The letter that finishes the last of them when repeated, unless that one decomposes.
    repeated: Option<Letter>,
}

/// An entry of the search's queue, the most promising least.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    /// A lower bound on the length of a word through this term.
    length: u64,
    unproven: bool,
    work_left: u64,
    read: Reverse<u64>,
    term: Term,
}

impl Terms {
    pub(crate) fn can_finish(&mut self, term: Term) -> Decided<bool> {
        if term.has_ended() || self.is_doomed(term) {
            return Ok(term.has_finished());
        }
        Ok(self.finishes_on_a_guess(term)? || self.soonest(term)? != NEVER)
    }

    pub(crate) fn soonest_finish(&mut self, term: Term) -> Decided<Option<u64>> {
        Ok(Some(self.soonest(term)?).filter(|&step| step != NEVER))
    }

    /// A shortest word that finishes `term`, as letters with their repeats.
    pub(crate) fn shortest_word(&mut self, term: Term) -> Decided<Option<Vec<(Letter, u64)>>> {
        if self.soonest(term)? == NEVER {
            return Ok(None);
        }
        let mut word = Vec::new();
        let mut pending = vec![term];
        while let Some(term) = pending.pop() {
            match self.kind(term) {
                Kind::Ended => {}
                Kind::Hold(condition, left) => {
                    word.push((self.letter_to(condition, Term::DONE), left + 1))
                }
                Kind::Then(x, y) => pending.extend([y, x]),
                Kind::Or(x, y) | Kind::Attempts(x, y) | Kind::Pick(x, y) => {
                    pending.push(if self.soonest(x)? <= self.soonest(y)? { x } else { y });
                }
                _ if self.is_searched(term) => pending.extend(self.follow_route(term, &mut word)?),
                Kind::While(condition, x) => pending.push(self.push_while_down(condition, x)?),
                kind => pending.extend(kind.active_parts()),
            }
        }
        Ok(Some(word))
    }

    /// Appends the letters of the route from `term`, and returns what is then left to finish.
    fn follow_route(&mut self, term: Term, word: &mut Vec<(Letter, u64)>) -> Decided<Option<Term>> {
        let route = self.memo.routes[&term].clone();
        for pair in route.path.windows(2) {
            let edges = self.edges(pair[0])?;
            word.push((self.letter_to(edges, pair[1]), 1));
        }
        let last = route.path[route.path.len() - 1];
        let Some(letter) = route.repeated else { return Ok(Some(last)) };
        word.push((letter, self.finish_on(last, letter)? + 1));
        Ok(None)
    }

    fn letter_to(&mut self, edges: Diagram, target: Term) -> Letter {
        let mut chosen = Assignment::default();
        self.diagrams.assign(edges, target.0, &mut chosen);
        self.letter_of(&chosen)
    }

    /// The earliest step on which any word finishes `term`, or [`NEVER`].
    fn soonest(&mut self, term: Term) -> Decided<u64> {
        if self.is_doomed(term) {
            return Ok(NEVER);
        }
        if let Some(&step) = self.memo.soonest.get(&term) {
            return Ok(step);
        }
        let step = match self.kind(term) {
            Kind::Ended => 0,
            Kind::Hold(_, left) => left,
            Kind::Then(..) => return self.soonest_in_sequence(term),
            Kind::Within(left, x) => {
                Some(self.soonest(x)?).filter(|&step| step <= left).unwrap_or(NEVER)
            }
            _ if self.is_searched(term) => self.search(term)?,
            Kind::While(condition, x) => {
                let inside = self.push_while_down(condition, x)?;
                self.soonest(inside)?
            }
            kind => kind
                .active_parts()
                .try_fold(NEVER, |least, part| Ok(least.min(self.soonest(part)?)))?,
        };
        self.meter.spend(16)?;
        self.memo.soonest.insert(term, step);
        Ok(step)
    }

    pub(super) fn is_searched(&self, term: Term) -> bool {
        match self.kind(term) {
            Kind::And(..) | Kind::Not(_) | Kind::Before(..) => true,
            Kind::While(_, x) => self.is_searched(x),
            _ => false,
        }
    }

    /// A term with the shortest words of `task while condition`, and the `while` one level down.
    /// A shortest word has no step that the parts do not read: it leaves no attempt waiting.
    fn push_while_down(&mut self, condition: Diagram, mut task: Term) -> Decided<Term> {
        let mut parts = Vec::new();
        while let Kind::Then(first, rest) = self.kind(task) {
            self.meter.tick()?;
            parts.push(self.guarded(first, condition)?);
            task = rest;
        }
        if !parts.is_empty() {
            parts.push(self.guarded(task, condition)?);
            return Ok(self.sequence(parts));
        }
        if let Kind::While(..) | Kind::Hold(..) = self.kind(task) {
            return self.guarded(task, condition);
        }
        for part in self.kind(task).active_parts() {
            parts.push(self.guarded(part, condition)?);
        }
        let mut parts = parts.into_iter();
        let kind = self.kind(task).map_active(|part| parts.next().unwrap_or(part));
        Ok(self.intern(kind))
    }

    /// A loop, since a sequence nests as deep as it is long.
    fn soonest_in_sequence(&mut self, mut rest: Term) -> Decided<u64> {
        let mut heads = Vec::new();
        while let (Kind::Then(first, next), None) = (self.kind(rest), self.memo.soonest.get(&rest))
        {
            heads.push((rest, first));
            rest = next;
        }
        let mut step = self.soonest(rest)?;
        for (sequence, first) in heads.into_iter().rev() {
            step = after(self.soonest(first)?, step);
            self.memo.soonest.insert(sequence, step);
        }
        Ok(step)
    }

    fn search(&mut self, start: Term) -> Decided<u64> {
        let letter = self.favourable_letter(start)?;
        let mut reached = FxHashMap::from_iter([(start, (0, start))]);
        let mut queue = BinaryHeap::from([Reverse(self.candidate(start, 0))]);
        let mut leaves = Vec::new();
        while let Some(Reverse(candidate)) = queue.pop() {
            let Candidate { length, term, read: Reverse(read), .. } = candidate;
            if reached[&term].0 < read {
                continue;
            }
            let searched = self.is_searched(term);
            if !candidate.unproven
                || searched && after(read, self.finish_on(term, letter)?) == length
            {
                let mut path: Vec<_> =
                    std::iter::successors(Some(term), |at| (*at != start).then(|| reached[at].1))
                        .collect();
                path.reverse();
                self.memo
                    .routes
                    .insert(start, Arc::new(Route { path, repeated: searched.then_some(letter) }));
                return Ok(length - 1);
            }
            if !searched {
                let length = after(read, self.soonest(term)?);
                queue.extend((length != NEVER).then_some(Reverse(Candidate {
                    length,
                    unproven: false,
                    ..candidate
                })));
                continue;
            }
            let edges = self.edges(term)?;
            self.diagrams.leaves(edges, &mut leaves);
            self.meter.spend(leaves.len())?;
            for next in leaves.iter().map(|&leaf| Term(leaf)).filter(|&next| !self.is_doomed(next))
            {
                if reached.get(&next).is_none_or(|&(before, _)| read + 1 < before) {
                    self.meter.store();
                    reached.insert(next, (read + 1, term));
                    queue.push(Reverse(self.candidate(next, read + 1)));
                }
            }
        }
        Ok(NEVER)
    }

    fn candidate(&self, term: Term, read: u64) -> Candidate {
        let length =
            if term.has_finished() { read } else { after(read, self.entry(term).earliest.done) };
        Candidate {
            length,
            unproven: !term.has_finished(),
            work_left: self.work_left(term),
            read: Reverse(read),
            term,
        }
    }

    /// Breaks ties towards progress in the conjuncts that are not the longest.
    fn work_left(&self, term: Term) -> u64 {
        match self.kind(term) {
            Kind::And(x, y) => after(self.work_left(x), self.work_left(y)),
            Kind::While(_, x) | Kind::Before(x, _) => self.work_left(x),
            _ => self.entry(term).earliest.done,
        }
    }
}
