//! The least relaxation under which a word satisfies a formula.
//!
//! Satisfaction need not be monotone in the relaxation, so it is raised in order, but straight to
//! the next value at which some part of the formula finishes differently.

use super::{Evaluator, Outcome, Span, UNBOUNDED};
use crate::budget::Decided;
use crate::formula::{Lateness, Node, NodeId};

/// How a word finishes the least relaxed formula that it satisfies.
#[derive(Clone, Debug)]
pub(crate) struct Finish {
    pub(crate) relaxation: Lateness,
    pub(crate) end: u64,
    pub(crate) spans: Vec<Option<Span>>,
}

/// A node, and the step on which it starts.
type StartedNode = (NodeId, u64);

impl Evaluator<'_> {
    pub(crate) fn least_relaxed(&mut self) -> Decided<Option<Finish>> {
        let mut k = 0;
        loop {
            if let Outcome::Finished { at, lateness } = self.relaxed_by(k)? {
                let relaxation = if k == 0 { lateness } else { k as Lateness };
                return Ok(Some(Finish { relaxation, end: at, spans: self.spans()? }));
            }
            let Some(next) = self.next_change((self.formula.root(), 0), k)? else {
                return Ok(None);
            };
            k = next;
        }
    }

    /// No relaxation between `k` and the result changes whether or when `part` finishes.
    fn next_change(&mut self, part: StartedNode, k: u64) -> Decided<Option<u64>> {
        let facts = self.formula.facts(part.0);
        if !facts.relaxable {
            return Ok(None);
        }
        if !facts.monotone
            && matches!(
                self.formula.node(part.0),
                Node::Chain(..) | Node::While(_) | Node::During { .. }
            )
        {
            self.relax(k);
            let mut least = None;
            for (operand, start, _) in self.started_operands(part.0, part.1)? {
                least = least.into_iter().chain(self.next_change((operand, start), k)?).min();
            }
            return Ok(least);
        }
        // Evaluating `part` leaves in `next_finish` the least relaxation that saves a window which
        // failed in it. Until then every window ends as it does now, and so does `part`. Nothing
        // resets the value within a pass, so it also covers windows whose attempts were reused, and
        // other parts; those can only lower it, which costs a needless pass and misses none.
        let finish = self.finish_of(part, k)?.map_or(u64::MAX, |(at, _)| at);
        debug_assert!(self.next_finish.is_none_or(|next| next > k as Lateness));
        match self.next_finish.map(Lateness::unsigned_abs) {
            Some(least) if facts.monotone => {
                let next = self.bisect(part, finish, least);
                // Its passes began at `part`, whose start may be another under their relaxation.
                self.start_pass(k);
                next
            }
            next => Ok(next),
        }
    }

    /// The least relaxation from `least` on under which a monotone part finishes before `step`.
    /// Its finish without deadlines is an upper bound, and most often the answer.
    fn bisect(&mut self, part: StartedNode, step: u64, mut least: u64) -> Decided<Option<u64>> {
        let sooner = |finish: Option<(u64, u64)>| {
            finish.filter(|&(at, _)| at < step).map(|(_, needed)| needed)
        };
        let Some(mut enough) = sooner(self.finish_of(part, UNBOUNDED)?) else { return Ok(None) };
        let mut k = enough.saturating_sub(1);
        while least < enough && !self.formula.facts(part.0).rigid {
            match sooner(self.finish_of(part, k)?) {
                Some(needed) => enough = needed,
                None => least = self.next_finish.map_or(enough, Lateness::unsigned_abs),
            }
            k = least.midpoint(enough);
        }
        Ok(Some(enough))
    }

    /// The step on which `part` finishes under `k`, and the relaxation that this finish needs.
    fn finish_of(&mut self, part: StartedNode, k: u64) -> Decided<Option<(u64, u64)>> {
        self.relax(k);
        let Outcome::Finished { at, lateness } = self.outcome(part.0, part.1)? else {
            return Ok(None);
        };
        Ok(Some((at, lateness.max(0).unsigned_abs())))
    }

    /// The least relaxation from `k` on under which the word does not fail.
    pub(crate) fn first_not_failing(&mut self, mut k: u64) -> Decided<Option<u64>> {
        while let Outcome::Failed { .. } = self.relaxed_by(k)? {
            match self.next_finish.into_iter().chain(self.next_open).min() {
                Some(next) => k = next.unsigned_abs(),
                None => return Ok(None),
            }
        }
        Ok(Some(k))
    }
}
