//! A run as a way across the map, with the stops that are worth a word.

use indexmap::IndexSet;
use twtl_analysis::Model;
use twtl_analysis::wording::shortened;
use twtl_syntax::model::StateId;
use twtl_syntax::trace::Track;

use crate::render::timeline::{Timeline, Tone, set};

const MOST_MILESTONES: usize = 24;

pub(in crate::render) struct Route {
    /// The states in order, each stay once, and the one that closes a loop. Never empty.
    pub(in crate::render) states: Vec<StateId>,
    /// Each move between two states once, in the order in which it is first made.
    pub(in crate::render) moves: IndexSet<(StateId, StateId)>,
    pub(in crate::render) milestones: Vec<Milestone>,
    /// The state of its last stop.
    pub(in crate::render) last: StateId,
    /// Where it is on the step that violates the spec, unless it is in transit then.
    pub(in crate::render) failure: Option<StateId>,
}

/// A stay in which a window finishes, or the run fails or ends.
pub(in crate::render) struct Milestone {
    pub(in crate::render) state: StateId,
    /// Such as "(3, 4) {Lab}, steps 12–14".
    pub(in crate::render) caption: String,
    pub(in crate::render) tone: Tone,
}

/// Consecutive stops in one state.
struct Stay {
    state: StateId,
    first: u64,
    last: u64,
}

impl Route {
    pub(super) fn of(timeline: &Timeline, track: Option<&Track>, model: &Model) -> Option<Self> {
        let stays = stays(timeline, track);
        let last = stays.last()?.state;
        let closing =
            timeline.loop_start.and_then(|start| stays.iter().find(|it| it.last >= start));
        let mut states: Vec<_> = stays.iter().chain(closing).map(|stay| stay.state).collect();
        states.dedup();
        let moves = states.windows(2).map(|pair| (pair[0], pair[1])).collect();
        let has_failure =
            |it: &&Stay| (Some(it.first)..=Some(it.last)).contains(&timeline.fails_at);
        let failure = stays.iter().find(has_failure).map(|stay| stay.state);
        Some(Self { states, moves, milestones: milestones(timeline, &stays, model), last, failure })
    }
}

/// A recorded robot that is in a blocked cell or off the map counts as in transit.
fn stays(timeline: &Timeline, track: Option<&Track>) -> Vec<Stay> {
    let stops = timeline.run.iter().flat_map(|run| &run.stops);
    let stops = stops.map(|stop| Stay { state: stop.state, first: stop.step, last: stop.step });
    let changes = track.map_or(&[][..], Track::changes);
    let recorded = changes.iter().enumerate().filter_map(|(index, &(first, location))| {
        let end = changes.get(index + 1).map_or(timeline.steps, |next| next.0);
        Some(Stay { state: location.state?, first, last: end.saturating_sub(1) })
    });
    let mut stays: Vec<Stay> = Vec::new();
    for next in stops.chain(recorded) {
        match stays.last_mut().filter(|stay| stay.state == next.state) {
            Some(stay) => stay.last = next.last,
            None => stays.push(next),
        }
    }
    stays
}

fn milestones(timeline: &Timeline, stays: &[Stay], model: &Model) -> Vec<Milestone> {
    let finishes = timeline.windows.iter().filter_map(|it| Some((it.finish?, it.lateness()? > 0)));
    let mut finishes: Vec<_> = finishes.collect();
    finishes.sort_unstable();
    let mut stays = stays.iter().peekable();
    let mut found = Vec::new();
    while let Some(&Stay { state, first, last }) = stays.next() {
        // What happens in transit is put at the state that was left.
        let next = stays.peek().map(|next| next.first);
        let is_here = |step: u64| step >= first && next.is_none_or(|next| step < next);
        let here = &finishes[finishes.partition_point(|it| it.0 < first)..];
        let is_late = here.iter().take_while(|it| is_here(it.0)).map(|it| it.1).max();
        let (remark, tone) = match (is_late, next) {
            _ if timeline.fails_at.is_some_and(is_here) => (": fails", Tone::Bad),
            (Some(true), _) => (": late", Tone::Bad),
            (_, None) if timeline.loop_start.is_some() => (": loops for ever", Tone::Bad),
            (_, None)
                if timeline.end.is_none() && timeline.fails_at.is_some_and(|at| at < first) =>
            {
                (": ends", Tone::Neutral)
            }
            (_, None) if timeline.end.is_none() => (": unfinished", Tone::Bad),
            (Some(false), _) | (None, None) => ("", Tone::Good),
            (None, Some(_)) => continue,
        };
        if found.len() + 1 < MOST_MILESTONES || next.is_none() {
            let when = match first == last {
                true => timeline.clock.step(last),
                false => timeline.clock.between(first, last),
            };
            let place = described(model, state);
            let caption = format!("{place}, {when}{remark}");
            found.push(Milestone { state, caption, tone });
        }
    }
    found
}

/// A state's name, or its place if the axes are in metres, with its labels if they add to it.
fn described(model: &Model, state: StateId) -> String {
    let in_metres = model.file().occupancy().map(|_| model.file().place_text(state));
    let name = in_metres.map_or_else(|| model.state_name(state), Into::into);
    let labels: Vec<_> = model.labels(state).filter(|it| *it != name).map(String::from).collect();
    match labels.is_empty() {
        true => shortened(&name, 24),
        false => format!("{} {}", shortened(&name, 24), shortened(&set(&labels), 28)),
    }
}
