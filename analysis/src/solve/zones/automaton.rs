//! The terms of a formula as a timed automaton, built as it is needed.
//!
//! A location is a term in which each running counter is replaced by the name of a [`Timer`]. A
//! name is a huge number, so the ordinary transition function counts it down and never sees it run
//! out. To let a timer run out, 0 is put in its place. So the logic is not written a second time.

use std::ops::Range;
use std::rc::Rc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::zone::UNBOUNDED;
use crate::automata::{Counter, CounterRole, Letter, Term, Terms};
use crate::budget::{Decided, Undecided};
use crate::formula::Lateness;

/// The clock that starts with the run. Every location has it.
pub(super) const TIME: usize = 0;

/// Added to the relaxable deadlines in place of a relaxation, so that one automaton serves for all.
pub(super) const ANY_RELAXATION: Lateness = 1 << 40;

/// Names are at least this, which is more than all the numbers of a formula together.
const NAME_UNIT: u64 = 1 << 51;

/// The name of a deadline is greater than all names inside it, or its task would seem too long for it.
const OUTERMOST_DEADLINE: u64 = 8_000;

/// A hold of no more steps is counted in the locations, which is cheaper than a clock.
const SHORT_HOLD: u64 = 3;

pub(super) type LocationId = u32;

/// A set of clocks, by their bits.
pub(super) type Events = u64;

/// A counter that runs out on the step that is read when `clock` shows `due`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Timer {
    pub(super) clock: usize,
    pub(super) due: i64,
    /// The relaxation is yet to be added to `due`.
    pub(super) relaxable: bool,
}

/// The steps read since some timers started. Each field is when the first of its kind is due.
#[derive(Clone, Copy)]
pub(super) struct Clock {
    /// The term becomes another when this timer runs out.
    pub(super) event: i64,
    deadline: i64,
    pub(super) relaxable: i64,
    /// One of its timers is due whatever the relaxation.
    pub(super) has_fixed_timer: bool,
}

type Sources = Rc<[Option<usize>]>;

pub(super) struct Transition {
    pub(super) to: LocationId,
    /// For each clock there, the one that it goes on from. `None` starts a new one.
    pub(super) sources: Sources,
    /// The clocks whose events happen on this step.
    pub(super) events: Events,
    /// Remembers [`Automaton::idles_after`].
    idles: Option<bool>,
}

#[derive(Default)]
pub(super) struct Automaton {
    timers: IndexSet<Timer, FxBuildHasher>,
    locations: IndexMap<Term, Vec<Clock>, FxBuildHasher>,
    pub(super) transitions: Vec<Transition>,
    known: FxHashMap<(LocationId, Letter, Events), Range<usize>>,
    /// What the terms that steps have led to come to.
    located: FxHashMap<Term, (LocationId, Sources)>,
}

impl Timer {
    /// For a counter that has just started.
    pub(super) fn new(clock: usize, left: u64) -> Self {
        let relaxable = left as i64 > ANY_RELAXATION / 2;
        Self { clock, due: left as i64 - if relaxable { ANY_RELAXATION } else { 0 }, relaxable }
    }
}

impl Clock {
    const IDLE: Self = Self {
        event: UNBOUNDED,
        deadline: UNBOUNDED,
        relaxable: UNBOUNDED,
        has_fixed_timer: false,
    };

    /// The most that it may show before a step is read. Without a relaxation, any is allowed.
    #[inline]
    pub(super) fn greatest(self, relaxation: Option<Lateness>) -> i64 {
        let relaxable = relaxation.filter(|_| self.relaxable != UNBOUNDED);
        // A search for the least limit that starts at `NO_WINDOW` tries both ends of the range.
        let relaxed = relaxable.map(|by| self.relaxable + by.clamp(-UNBOUNDED, UNBOUNDED));
        self.event.min(self.deadline).min(relaxed.unwrap_or(UNBOUNDED))
    }
}

impl Automaton {
    pub(super) fn term(&self, location: LocationId) -> Term {
        self.locations.get_index(location as usize).map_or(Term::FAILED, |(&term, _)| term)
    }

    pub(super) fn clocks(&self, location: LocationId) -> &[Clock] {
        &self.locations[location as usize]
    }

    /// The timer that a counter names, before or after a step has counted it down.
    pub(super) fn timer(&self, left: u64) -> Option<Timer> {
        (left >= NAME_UNIT).then(|| self.timers[(left % NAME_UNIT / 2) as usize])
    }

    /// The location of a formula that starts with the run.
    pub(super) fn start(&mut self, terms: &mut Terms, term: Term) -> Decided<LocationId> {
        Ok(self.locate(terms, term, Some(TIME))?.0)
    }

    /// The location of `term`, and the sources of its clocks. `fresh` is that of new counters.
    fn locate(
        &mut self,
        terms: &mut Terms,
        term: Term,
        fresh: Option<usize>,
    ) -> Decided<(LocationId, Sources)> {
        let (mut sources, mut clocks) = (vec![Some(TIME)], vec![Clock::IDLE]);
        let named = terms.map_counters(term, &mut |Counter { left, role, nesting }| {
            let (source, mut timer) = match self.timer(left) {
                Some(timer) => (Some(timer.clock), timer),
                None if role == CounterRole::Hold && left <= SHORT_HOLD => return left,
                None => (fresh, Timer::new(TIME, left)),
            };
            timer.clock = sources.iter().position(|&it| it == source).unwrap_or_else(|| {
                sources.push(source);
                clocks.push(Clock::IDLE);
                clocks.len() - 1
            });
            let clock = &mut clocks[timer.clock];
            clock.has_fixed_timer |= !timer.relaxable;
            let first = match role {
                CounterRole::Deadline if timer.relaxable => Some(&mut clock.relaxable),
                CounterRole::Deadline => Some(&mut clock.deadline),
                CounterRole::Hold | CounterRole::InnerDeadline => Some(&mut clock.event),
                CounterRole::UnpickedDeadline => None,
            };
            first.into_iter().for_each(|first| *first = timer.due.min(*first));
            let units = if role == CounterRole::Hold { 1 } else { OUTERMOST_DEADLINE - nesting };
            units * NAME_UNIT + 2 * self.timers.insert_full(timer).0 as u64 + 1
        });
        // Zones of more clocks would use up any budget.
        if clocks.len() > Events::BITS as usize {
            return Err(Undecided::OutOfBudget);
        }
        Ok((self.locations.insert_full(named, clocks).0 as LocationId, sources.into()))
    }

    /// The transitions on `letter` where just the events of these clocks happen, without those that
    /// can only fail or be late. One that changes nothing comes last.
    #[inline]
    pub(super) fn step(
        &mut self,
        terms: &mut Terms,
        from: LocationId,
        letter: Letter,
        events: Events,
    ) -> Decided<Range<usize>> {
        match self.known.get(&(from, letter, events)) {
            Some(known) => Ok(known.clone()),
            None => self.first_step(terms, from, letter, events),
        }
    }

    fn first_step(
        &mut self,
        terms: &mut Terms,
        from: LocationId,
        letter: Letter,
        events: Events,
    ) -> Decided<Range<usize>> {
        let (clocks, mut term) = (self.clocks(from), self.term(from));
        let runs_out =
            |timer: Timer| events >> timer.clock & 1 == 1 && timer.due == clocks[timer.clock].event;
        if events != 0 {
            term = terms.map_counters(term, &mut |Counter { left, role, .. }| {
                // The bounds of the clocks see to the other deadlines.
                let is_event = matches!(role, CounterRole::Hold | CounterRole::InnerDeadline);
                if is_event && self.timer(left).is_some_and(runs_out) { 0 } else { left }
            });
        }
        let first = self.transitions.len();
        for &next in terms.choices(term, letter)?.iter() {
            if !terms.is_surely_late(next) {
                let known = self.located.get(&next).cloned();
                let (to, sources) = known.map_or_else(|| self.locate(terms, next, None), Ok)?;
                terms.meter.store();
                self.located.insert(next, (to, sources.clone()));
                self.transitions.push(Transition { to, sources, events, idles: None });
            }
        }
        self.transitions[first..].sort_by_key(|transition| transition.to == from);
        self.known.insert((from, letter, events), first..self.transitions.len());
        Ok(first..self.transitions.len())
    }

    /// Whether `letter`, which `transition` reads, can be read again with no change but that the
    /// clocks run.
    #[inline]
    pub(super) fn idles_after(
        &mut self,
        terms: &mut Terms,
        transition: usize,
        letter: Letter,
    ) -> Decided<bool> {
        let Transition { to, idles, .. } = self.transitions[transition];
        if let Some(idles) = idles {
            return Ok(idles);
        }
        let next = if self.term(to).has_ended() { 0..0 } else { self.step(terms, to, letter, 0)? };
        let idles = self.transitions[next].iter().any(|next| {
            let mut sources = next.sources.iter().enumerate();
            next.to == to && sources.all(|(clock, &source)| source == Some(clock))
        });
        Ok(*self.transitions[transition].idles.insert(idles))
    }
}

#[cfg(test)]
mod tests {
    use super::{Clock, Lateness, UNBOUNDED};

    #[test]
    fn no_relaxation_overflows_a_deadline() {
        let clock = Clock { relaxable: 10, ..Clock::IDLE };
        assert_eq!(clock.greatest(Some(Lateness::MAX)), UNBOUNDED);
        assert!(clock.greatest(Some(Lateness::MIN)) < 0);
    }
}
