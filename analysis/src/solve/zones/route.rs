//! What a search finds: edges and transitions without their times. And the earliest run along them.

use super::automaton::{LocationId, TIME};
use super::roadmap::{Edge, EdgeKind};
use super::successors::Step;
use super::zone::{UNBOUNDED, Zone};
use super::{Aim, Planner};
use crate::budget::{Decided, Meter, Undecided};
use crate::formula::Lateness;
use crate::solve::Path;

pub(in crate::solve) struct Route {
    pub(super) start: LocationId,
    pub(super) aim: Aim,
    /// The first leads into an initial state.
    pub(super) traversals: Vec<Traversal>,
    /// No run that its search allowed ends sooner, unless that was one for any or the cheapest.
    pub(in crate::solve) least_end: u64,
}

/// An edge with its steps. All are in transit, but for one that arrives.
pub(super) struct Traversal {
    pub(super) edge: Edge,
    pub(super) steps: Vec<Step>,
}

/// The length of the run after step `to` is at least `steps` more than after step `from`. Steps
/// are numbered from 1.
struct Constraint {
    from: usize,
    to: usize,
    steps: i64,
}

impl Route {
    /// In steps, without those that only wait.
    pub(in crate::solve) fn len(&self) -> usize {
        self.traversals.iter().map(|traversal| traversal.steps.len()).sum()
    }
}

impl Planner<'_> {
    /// The last step of the earliest run along `route` that is at most `limit` late, if there is one.
    pub(in crate::solve) fn end(&self, route: &Route, limit: Lateness) -> Option<u64> {
        let (automaton, aim) = (&self.automaton, Aim::Earliest { limit });
        let mut now = (route.start, automaton.admit(route.start, Zone::start(), aim)?);
        for Traversal { edge, steps } in &route.traversals {
            if edge.has_transit() {
                now.1 = now.1.with_new_clock();
            }
            for &step in steps {
                if edge.has_transit() && !step.in_transit {
                    now.1 = edge.arriving(&now.1)?;
                }
                now = automaton.follow(now, step, aim)?;
                if step.in_transit {
                    now.1 = edge.under_way(now.1)?;
                }
            }
        }
        Some(now.1.least(TIME) as u64 - 1)
    }

    /// The run along `route` that waits only where and when it must, to be at most `limit` late.
    /// There must be one.
    pub(in crate::solve) fn path(&mut self, route: &Route, limit: Lateness) -> Decided<Path> {
        let count = route.len();
        let lengths = solve(&self.constraints(route, limit), count, &self.product.terms.meter)?;
        let mut path = Path { stops: Vec::new(), last_step: lengths[count] - 1, loop_start: None };
        path.check_length()?;
        let (mut taken, mut from) = (0, 0);
        for &Traversal { edge, ref steps } in &route.traversals {
            let departure = lengths[taken + 1] - 1;
            taken += steps.len();
            stay_before(&mut path, departure);
            let stops = self.roadmap.stops(from, route.aim.measure(), edge)?;
            let on_time = stops.iter().map(|&(steps, state)| (departure + steps - 1, state));
            path.stops.extend(on_time);
            if let EdgeKind::Leg(_) = edge.kind {
                // It waits before the last edge of the leg.
                let delay = lengths[taken] - 1 - path.last_stop().0;
                let (step, state) = path.stops.swap_remove(path.stops.len() - 1);
                let until = path.last_stop().0 + delay;
                stay_before(&mut path, until + 1);
                path.stops.push((step + delay, state));
            }
            from = edge.to;
        }
        stay_before(&mut path, lengths[count]);
        Ok(path)
    }

    fn constraints(&self, route: &Route, limit: Lateness) -> Vec<Constraint> {
        let mut all = Vec::new();
        // Bounds what a clock shows before step `to`, if it started after step `from`.
        let mut bound = |from, to, least: i64, greatest: i64| {
            all.push(Constraint { from, to, steps: least + 1 });
            if greatest != UNBOUNDED {
                all.push(Constraint { from: to, to: from, steps: -greatest - 1 });
            }
        };
        let (mut location, mut delays, mut origins, mut now) = (route.start, false, vec![0], 0);
        for Traversal { edge, steps } in &route.traversals {
            let (departure, (least, most)) = (now + 1, edge.transit());
            for step in steps {
                now += 1;
                bound(now - 1, now, 0, if delays { UNBOUNDED } else { 0 });
                let transition = &self.automaton.transitions[step.transition as usize];
                for (index, clock) in self.automaton.clocks(location).iter().enumerate() {
                    let greatest = clock.greatest(Some(limit));
                    if transition.events >> index & 1 == 1 {
                        bound(origins[index], now, clock.event, greatest);
                    } else if greatest != UNBOUNDED {
                        bound(origins[index], now, 0, greatest.min(clock.event - 1));
                    }
                }
                if now > departure {
                    let (least, spare) = if step.in_transit { (0, 2) } else { (least - 1, 1) };
                    bound(departure, now, least, most.map_or(UNBOUNDED, |most| most - spare));
                }
                let origin = |source: &Option<usize>| source.map_or(now, |clock| origins[clock]);
                origins = transition.sources.iter().map(origin).collect();
                (location, delays) = (transition.to, step.delays);
            }
        }
        all
    }
}

/// Stays in the last state, if there is one, on the steps before `step`.
fn stay_before(path: &mut Path, step: u64) {
    if let Some(&(now, state)) = path.stops.last() {
        path.stops.extend((now + 1..step).map(|step| (step, state)));
    }
}

/// The least solution, by Bellman and Ford. Going forward and then back settles a whole stretch.
fn solve(constraints: &[Constraint], steps: usize, meter: &Meter) -> Decided<Vec<u64>> {
    let mut lengths = vec![0; steps + 1];
    while lengths[0] == 0 {
        meter.spend(1 + constraints.len() / 8)?;
        let mut settled = true;
        for &Constraint { from, to, steps } in constraints.iter().chain(constraints.iter().rev()) {
            if lengths[to] < lengths[from] + steps {
                (lengths[to], settled) = (lengths[from] + steps, false);
            }
        }
        if settled {
            return Ok(lengths.into_iter().map(i64::unsigned_abs).collect());
        }
    }
    Err(Undecided::Unconfirmed)
}
