//! A run as a way across the map, with the stops that are worth a word.

use indexmap::IndexSet;
use twtl_analysis::wording::shortened;
use twtl_analysis::{Model, Stop};
use twtl_syntax::model::StateId;

use crate::render::timeline::{Timeline, Tone, set};

const MOST_MILESTONES: usize = 24;

pub(in crate::render) struct Route<'a> {
    /// The states in order, each stay once, and the one that closes a loop. Never empty.
    pub(in crate::render) states: Vec<StateId>,
    /// Each move between two states once, in the order in which it is first made.
    pub(in crate::render) moves: IndexSet<(StateId, StateId)>,
    pub(in crate::render) milestones: Vec<Milestone>,
    /// The state of its last stop.
    pub(in crate::render) last: &'a Stop,
}

/// A stay in which a window finishes, or the run fails or ends.
pub(in crate::render) struct Milestone {
    pub(in crate::render) state: StateId,
    /// Such as "(3, 4) {Lab}, steps 12–14".
    pub(in crate::render) caption: String,
    pub(in crate::render) tone: Tone,
}

impl<'a> Route<'a> {
    pub(super) fn of(timeline: &Timeline<'a>, model: &Model) -> Option<Self> {
        let stops = &timeline.run?.stops;
        let last = stops.last()?;
        let closing =
            timeline.loop_start.and_then(|start| stops.iter().find(|stop| stop.step >= start));
        let mut states: Vec<_> = stops.iter().chain(closing).map(|stop| stop.state).collect();
        states.dedup();
        let moves = states.windows(2).map(|pair| (pair[0], pair[1])).collect();
        Some(Self { states, moves, milestones: milestones(timeline, stops, model), last })
    }
}

fn milestones(timeline: &Timeline, stops: &[Stop], model: &Model) -> Vec<Milestone> {
    let finishes = timeline.windows.iter().filter_map(|it| Some((it.finish?, it.lateness()? > 0)));
    let mut finishes: Vec<_> = finishes.collect();
    finishes.sort_unstable();
    let mut stays = stops.chunk_by(|a, b| a.state == b.state).peekable();
    let mut found = Vec::new();
    while let Some(stay) = stays.next() {
        let (first, last) = (&stay[0], stay[stay.len() - 1].step);
        // What happens in transit is put at the state that was left.
        let next = stays.peek().map(|next| next[0].step);
        let is_here = |step: u64| step >= first.step && next.is_none_or(|next| step < next);
        let here = &finishes[finishes.partition_point(|it| it.0 < first.step)..];
        let is_late = here.iter().take_while(|it| is_here(it.0)).map(|it| it.1).max();
        let (remark, tone) = match (is_late, next) {
            _ if timeline.fails_at.is_some_and(is_here) => (": fails", Tone::Bad),
            (Some(true), _) => (": late", Tone::Bad),
            (_, None) if timeline.loop_start.is_some() => (": loops for ever", Tone::Bad),
            (_, None) if timeline.end.is_none() => (": unfinished", Tone::Bad),
            (Some(false), _) | (None, None) => ("", Tone::Good),
            (None, Some(_)) => continue,
        };
        if found.len() + 1 < MOST_MILESTONES || next.is_none() {
            let when = match first.step == last {
                true => timeline.clock.step(last),
                false => timeline.clock.between(first.step, last),
            };
            let place = described(model, first.state);
            let caption = format!("{place}, {when}{remark}");
            found.push(Milestone { state: first.state, caption, tone });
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
