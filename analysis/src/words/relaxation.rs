//! The least relaxation under which a word satisfies a formula.

use super::{Evaluator, Outcome, Span, UNBOUNDED};
use crate::budget::Decided;
use crate::formula::Lateness;

/// How a word finishes the least relaxed formula that it satisfies.
#[derive(Clone, Debug)]
pub(crate) struct Finish {
    pub(crate) relaxation: Lateness,
    pub(crate) end: u64,
    pub(crate) spans: Vec<Option<Span>>,
}

impl Evaluator<'_> {
    pub(crate) fn least_relaxed(&mut self) -> Decided<Option<Finish>> {
        let k = match self.relaxed_by(0)? {
            Outcome::Finished { at, lateness } => {
                return Ok(Some(Finish { relaxation: lateness, end: at, spans: self.spans()? }));
            }
            _ if self.next_finish.is_none() => None,
            _ if self.formula.facts(self.formula.root()).monotone => self.bisect()?,
            _ => self.scan()?,
        };
        let Some(k) = k else { return Ok(None) };
        let Outcome::Finished { at, .. } = self.relaxed_by(k)? else { return Ok(None) };
        Ok(Some(Finish { relaxation: k as Lateness, end: at, spans: self.spans()? }))
    }

    /// The finish without deadlines is an upper bound, and the answer itself unless a choice
    /// depends on deadlines.
    fn bisect(&mut self) -> Decided<Option<u64>> {
        let Outcome::Finished { lateness, .. } = self.relaxed_by(UNBOUNDED)? else {
            return Ok(None);
        };
        let mut enough = lateness.max(1).unsigned_abs();
        let mut least = if self.formula.facts(self.formula.root()).rigid { enough } else { 1 };
        let mut k = enough - 1;
        while least < enough {
            match self.relaxed_by(k)? {
                Outcome::Finished { lateness, .. } => enough = lateness.max(1).unsigned_abs(),
                _ => least = self.next_finish.map_or(enough, Lateness::unsigned_abs),
            }
            k = least.midpoint(enough);
        }
        Ok(Some(enough))
    }

    /// Tries, in order, just those relaxations that let one more window finish.
    fn scan(&mut self) -> Decided<Option<u64>> {
        while let Some(k) = self.next_finish.map(Lateness::unsigned_abs) {
            if let Outcome::Finished { .. } = self.relaxed_by(k)? {
                return Ok(Some(k));
            }
        }
        Ok(None)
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
