//! Lower bounds on what is left of a run: its steps, its lateness and its travel.

use std::rc::Rc;

use twtl_syntax::model::StateId;

use super::Aim;
use super::automaton::{Automaton, LocationId, TIME, Timer};
use super::tours::{Measure, NO_WAY, ReversedMap, Tour, Tours};
use super::visits::{Site, VisitTable, Visits};
use super::zone::Zone;
use crate::automata::{Letter, Obligation, Term, Terms};
use crate::budget::Decided;
use crate::formula::{Lateness, NO_WINDOW};
use crate::solve::product::Graph;

/// Lower bounds for the runs that go on from a state, a location and a zone.
pub(super) struct Estimate {
    pub(super) visits: u32,
    pub(super) steps: i64,
    /// Of the whole run, by the timers that it has to wait for.
    pub(super) length_by_waits: i64,
    pub(super) lateness: Lateness,
    pub(super) travel: i64,
}

/// What is known of a location, whatever the state and the zone.
struct LocationTours {
    count: u32,
    visits: Visits,
    steps: Tour,
    travel: Option<Tour>,
    /// For a clock, and its relaxable timers or the others: the visits that are due by it.
    deadlines: Vec<(usize, bool, Tour)>,
    /// A clock, and the least that it would show at the end of the run.
    waits: Vec<(usize, i64)>,
}

/// A timer that must run out, and what can only start then.
struct Wait {
    timer: Timer,
    steps_after: i64,
    next: Visits,
}

pub(super) struct Heuristic {
    table: VisitTable,
    steps: Tours,
    travel: Tours,
    locations: Vec<Option<LocationTours>>,
}

impl Heuristic {
    /// `allows` says, by letter, which steps a run of `mission` may have.
    pub(super) fn new(terms: &Terms, mission: Term, graph: &Graph, allows: &[bool]) -> Self {
        let map = Rc::new(ReversedMap::new(graph, allows));
        let mut letters = vec![Letter::EMPTY; allows.len()];
        graph.letters.iter().for_each(|&letter| letters[letter.index() as usize] = letter);
        Self {
            table: VisitTable::new(terms, mission, letters),
            steps: Tours::new(map.clone(), Measure::Steps, terms.meter.clone()),
            travel: Tours::new(map, Measure::Travel, terms.meter.clone()),
            locations: Vec::new(),
        }
    }

    pub(super) fn stages(&self) -> u64 {
        self.table.stages
    }

    /// `None` if a site or a deadline is out of reach. `location` must be prepared.
    #[inline]
    pub(super) fn estimate(
        &self,
        location: LocationId,
        state: StateId,
        zone: &Zone,
        aim: Aim,
    ) -> Option<Estimate> {
        let tours = self.locations[location as usize].as_ref()?;
        let mut lateness = NO_WINDOW;
        for &(clock, relaxable, ref tour) in &tours.deadlines {
            // A timer still allows the step that is read when its clock shows that it is due.
            let late = zone.least(clock) + self.steps.after_state(tour, state)? - 1;
            if relaxable {
                lateness = lateness.max(late);
            } else if late > 0 {
                return None;
            }
        }
        let steps = self.steps.after_state(&tours.steps, state).unwrap_or(0);
        if steps >= NO_WAY || aim.limit().is_some_and(|limit| lateness > limit) {
            return None;
        }
        let lengths = tours.waits.iter().map(|&(clock, end)| zone.least_lead(TIME, clock) + end);
        let travel = tours.travel.as_ref().and_then(|tour| self.travel.after_state(tour, state));
        Some(Estimate {
            visits: tours.count,
            steps,
            length_by_waits: lengths.max().unwrap_or(0),
            lateness,
            travel: travel.unwrap_or(0),
        })
    }

    #[inline]
    pub(super) fn prepare(
        &mut self,
        terms: &Terms,
        automaton: &Automaton,
        location: LocationId,
        measure: Measure,
    ) -> Decided<()> {
        let index = location as usize;
        if !matches!(self.locations.get(index), Some(Some(_))) {
            self.locations.resize_with(self.locations.len().max(index + 1), || None);
            self.locations[index] = Some(self.location_tours(terms, automaton, location)?);
        }
        if let Some(tours) = &mut self.locations[index]
            && measure == Measure::Travel
            && tours.travel.is_none()
        {
            tours.travel = Some(self.travel.of(&mut self.table, tours.visits)?);
        }
        Ok(())
    }

    fn location_tours(
        &mut self,
        terms: &Terms,
        automaton: &Automaton,
        location: LocationId,
    ) -> Decided<LocationTours> {
        let term = automaton.term(location);
        let (visits, count) = self.table.counted(terms, term);
        let (mut deadlines, mut waits, mut timers) = (Vec::new(), Vec::new(), Vec::new());
        self.find_waits(terms, automaton, term, (0, Visits::EMPTY), &mut timers);
        timers.sort_by_key(|wait| -wait.timer.due);
        for clock in 0..automaton.clocks(location).len() {
            terms.meter.store();
            for relaxable in [true, false] {
                let is_own = |timer: &Timer| (timer.clock, timer.relaxable) == (clock, relaxable);
                let due = |left| Some(automaton.timer(left).filter(is_own)?.due);
                let due = self.table.due(terms, term, &due);
                let tour = self.steps.of(&mut self.table, due)?;
                deadlines.extend((!tour.is_empty()).then_some((clock, relaxable, tour)));
            }
            // When a timer runs out, all that waits for it or for a later one is yet to be done.
            let (mut waiting, mut end) = (Visits::EMPTY, None);
            for wait in timers.iter().filter(|wait| wait.timer.clock == clock) {
                waiting = self.table.both(wait.next, waiting);
                let tour = self.steps.of(&mut self.table, waiting)?.at_best().unwrap_or(0);
                end = end.max(Some(wait.timer.due + 1 + wait.steps_after.max(tour)));
            }
            waits.extend(end.map(|end| (clock, end)));
        }
        let steps = self.steps.of(&mut self.table, visits)?;
        Ok(LocationTours { count, visits, steps, travel: None, deadlines, waits })
    }

    fn find_waits(
        &mut self,
        terms: &Terms,
        automaton: &Automaton,
        term: Term,
        (steps_after, next): (i64, Visits),
        found: &mut Vec<Wait>,
    ) {
        let (parts, after) = match terms.obligation(term) {
            Obligation::Hold(_, left) | Obligation::Timeout(left) => {
                found.extend(automaton.timer(left).map(|timer| Wait { timer, steps_after, next }));
                return;
            }
            Obligation::Both(x, y) => (vec![x, y], (steps_after, next)),
            Obligation::Deadline(_, x) | Obligation::Part(x) => (vec![x], (steps_after, next)),
            Obligation::Then(x, y) => {
                let steps = steps_after + terms.fewest_steps(y).min(NO_WAY as u64) as i64;
                (vec![x], (steps.min(NO_WAY), self.table.of(terms, y)))
            }
            Obligation::Either(..)
            | Obligation::Attempt(_)
            | Obligation::Holding(_)
            | Obligation::Unknown => {
                return;
            }
        };
        parts.into_iter().for_each(|part| self.find_waits(terms, automaton, part, after, found));
    }

    /// No run from `initial` finishes `mission` less late. Its deadlines have `ANY_RELAXATION`.
    pub(super) fn least_lateness(
        &mut self,
        terms: &Terms,
        mission: Term,
        initial: &[StateId],
    ) -> Decided<Lateness> {
        let tour = self.first_deadlines(terms, mission)?;
        let lengths = initial.iter().filter_map(|&state| self.steps.starting_in(&tour, state));
        let first = lengths.min().unwrap_or(NO_WINDOW);
        Ok(first.max(self.later_lateness(terms, mission)?.0))
    }

    /// The visits under the relaxable deadlines that start with `term`.
    fn first_deadlines(&mut self, terms: &Terms, term: Term) -> Decided<Tour> {
        let due = |left| Some(Timer::new(TIME, left)).filter(|it| it.relaxable).map(|it| it.due);
        let visits = self.table.due(terms, term, &due);
        self.steps.of(&mut self.table, visits)
    }

    /// The least lateness of the deadlines that start with `term`, if the step before was at one
    /// of `sites`, or else anywhere.
    fn lateness_after(&mut self, terms: &Terms, term: Term, sites: Ends) -> Decided<Lateness> {
        let tour = self.first_deadlines(terms, term)?;
        let from = |site| self.steps.after_site(&self.table, &tour, site);
        let length = sites.map_or(tour.at_best(), |it| it.into_iter().filter_map(from).min());
        Ok(length.map_or(NO_WINDOW, |length| length - 1))
    }

    /// The least lateness of the deadlines that start later than `term` does, and where it ends.
    fn later_lateness(&mut self, terms: &Terms, mut term: Term) -> Decided<(Lateness, Ends)> {
        let mut least = NO_WINDOW;
        while let Obligation::Then(first, rest) = terms.obligation(term) {
            let (own, ends) = self.later_lateness(terms, first)?;
            least = least.max(own).max(self.lateness_after(terms, rest, ends)?);
            term = rest;
        }
        let (own, ends) = match terms.obligation(term) {
            Obligation::Hold(condition, _) => {
                (NO_WINDOW, self.table.site(terms, condition).map(|site| vec![site]))
            }
            obligation @ (Obligation::Both(x, y) | Obligation::Either(x, y)) => {
                let (x, y) = (self.later_lateness(terms, x)?, self.later_lateness(terms, y)?);
                let needs_both = matches!(obligation, Obligation::Both(..));
                let ends = x.1.zip(y.1).map(|(x, y)| [x, y].concat());
                (if needs_both { x.0.max(y.0) } else { x.0.min(y.0) }, ends)
            }
            Obligation::Attempt(x) => {
                let (later, ends) = self.later_lateness(terms, x)?;
                (later.max(self.lateness_after(terms, x, None)?), ends)
            }
            Obligation::Deadline(_, x) | Obligation::Part(x) => self.later_lateness(terms, x)?,
            Obligation::Then(..)
            | Obligation::Timeout(_)
            | Obligation::Holding(_)
            | Obligation::Unknown => (NO_WINDOW, None),
        };
        Ok((least.max(own), ends))
    }
}

/// The sites at one of which a term finishes. `None` if it may finish anywhere.
type Ends = Option<Vec<Site>>;
