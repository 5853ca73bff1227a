//! What reading a letter makes of a location and a zone.

use super::Aim;
use super::automaton::{Automaton, Events, LocationId};
use super::zone::{UNBOUNDED, Zone};
use crate::automata::{Letter, Terms};
use crate::budget::Decided;
use crate::formula::{Lateness, NO_WINDOW};

/// Where a run is on a step.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Position {
    /// In a state where it cannot wait.
    Passing(Letter),
    Staying(Letter),
    /// On an edge. The zone has one more clock, its last, which counts the steps there.
    InTransit,
}

#[derive(Clone, Copy)]
pub(super) struct Step {
    /// An index into [`Automaton::transitions`].
    pub(super) transition: u32,
    /// Any number of steps that change nothing may follow.
    pub(super) delays: bool,
    pub(super) in_transit: bool,
}

pub(super) struct Successor {
    pub(super) step: Step,
    pub(super) location: LocationId,
    pub(super) zone: Zone,
    /// Some window that reads the step is at least this late.
    pub(super) lateness: Lateness,
}

impl Automaton {
    pub(super) fn successors(
        &mut self,
        terms: &mut Terms,
        (from, zone): (LocationId, Zone),
        position: Position,
        aim: Aim,
        into: &mut Vec<Successor>,
    ) -> Decided<()> {
        let letter = match position {
            Position::Passing(letter) | Position::Staying(letter) => letter,
            Position::InTransit => Letter::EMPTY,
        };
        let (may_wait, in_transit) =
            (position != Position::Passing(letter), position == Position::InTransit);
        // The zone falls into pieces, by the clocks whose events happen on this step.
        let (mut piece, mut other_pieces) = (Some((zone, 0, 0 as Events)), Vec::new());
        'pieces: while let Some((mut zone, split, events)) =
            piece.take().or_else(|| other_pieces.pop())
        {
            let cost = 1 + zone.bounds().len() / 4;
            terms.meter.spend(cost)?;
            for (index, clock) in self.clocks(from).iter().enumerate().skip(split) {
                if clock.event != UNBOUNDED && zone.greatest(index) >= clock.event {
                    let now = zone.clone().at_least(index, clock.event);
                    other_pieces.extend(now.map(|now| (now, index + 1, events | 1 << index)));
                    let Some(not_yet) = zone.at_most(index, clock.event - 1) else {
                        continue 'pieces;
                    };
                    zone = not_yet;
                }
            }
            let clocks = self.clocks(from).iter().enumerate();
            let relaxable = clocks.filter(|(_, clock)| clock.relaxable != UNBOUNDED);
            let latenesses = relaxable.map(|(index, clock)| zone.least(index) - clock.relaxable);
            let lateness = latenesses.max().unwrap_or(NO_WINDOW);
            zone.tick();
            for transition in self.step(terms, from, letter, events)? {
                terms.meter.spend(cost)?;
                let delays = may_wait && self.idles_after(terms, transition, letter)?;
                let step = Step { transition: transition as u32, delays, in_transit };
                let location = self.transitions[transition].to;
                let after = self.enter(&zone, step, aim);
                into.extend(after.map(|zone| Successor { step, location, zone, lateness }));
            }
        }
        Ok(())
    }

    /// The one among [`Automaton::successors`] that takes `step`.
    pub(super) fn follow(
        &self,
        (from, mut zone): (LocationId, Zone),
        step: Step,
        aim: Aim,
    ) -> Option<(LocationId, Zone)> {
        let transition = &self.transitions[step.transition as usize];
        for (index, clock) in self.clocks(from).iter().enumerate() {
            if transition.events >> index & 1 == 1 {
                zone = zone.at_least(index, clock.event)?;
            } else if clock.event != UNBOUNDED {
                zone = zone.at_most(index, clock.event - 1)?;
            }
        }
        zone.tick();
        Some((transition.to, self.enter(&zone, step, aim)?))
    }

    /// The zone in the location that `step` leads to, from that of the old clocks after it.
    #[inline]
    fn enter(&self, old: &Zone, step: Step, aim: Aim) -> Option<Zone> {
        let transition = &self.transitions[step.transition as usize];
        let source =
            |clock| transition.sources.get(clock).copied().unwrap_or(Some(old.clocks() - 1));
        let mut zone = old.select(transition.sources.len() + usize::from(step.in_transit), source);
        if step.delays {
            zone.delay();
        }
        self.admit(transition.to, zone, aim)
    }

    /// The part of `zone` in which no timer of `location` is overdue, and all that is no better.
    #[inline]
    pub(super) fn admit(&self, location: LocationId, mut zone: Zone, aim: Aim) -> Option<Zone> {
        let clocks = self.clocks(location);
        for (index, clock) in clocks.iter().enumerate() {
            zone = zone.at_most(index, clock.greatest(aim.limit()))?;
        }
        // A clock without an event can only miss deadlines and end the run later. So whatever a
        // greater value of it allows, the real one allows too, and adding those values lets this
        // zone include the later ones.
        for (index, clock) in clocks.iter().enumerate() {
            if aim == Aim::Any && !clock.has_fixed_timer {
                zone.free(index);
            } else if clock.event == UNBOUNDED {
                zone.drop_upper_bounds(index);
            }
        }
        Some(zone)
    }
}
