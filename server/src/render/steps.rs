//! A plan, a counterexample, a judged word or a live run, one step at a time.

use std::borrow::Cow;
use std::fmt;
use std::ops::{ControlFlow, Range};

use serde::{Serialize, Serializer};
use twtl_analysis::wording::{Clock, counted, listed, shortened};
use twtl_analysis::{
    Budget, Countdown, LiveStep, Mark, Model, Moment, Replay, Run, Spec, Stop, Undecided, Verdict,
};
use twtl_syntax::mission::write_name;
use twtl_syntax::model::Grid;
use twtl_syntax::trace::{Location, Track};
use twtl_syntax::word::{Stretch, Value, Word};

use super::printable;
use super::table::table;
use super::timeline::place_of;
use super::waypoints::run_of;
use crate::project::{Answer, Content};

const MOST_PARTS: usize = 60;
const MOST_LISTED: usize = 8;
const DEEPEST_INDENT: usize = 12;

/// What an answer has to step through.
#[derive(Clone, Copy)]
pub(crate) struct Playback<'a> {
    spec: &'a Spec,
    word: &'a Word,
    run: Option<&'a Run>,
    model: Option<&'a Model>,
    /// In place of a run, for a log of places.
    track: Option<(&'a Track, &'a Model)>,
    loop_start: Option<u64>,
    clock: Clock,
}

/// One step. It serialises to a row of `--steps`.
#[derive(Serialize)]
pub(crate) struct Frame<'a> {
    spec: &'a str,
    #[serde(flatten)]
    pub(crate) moment: Moment<'a>,
    /// Left out without a run, and null in transit.
    #[serde(skip_serializing_if = "Option::is_none")]
    state: Option<Option<Cow<'a, str>>>,
    #[serde(flatten)]
    read: Observation<'a>,
    /// The last stop, and in transit the next one.
    #[serde(skip)]
    pub(crate) stops: (Option<&'a Stop>, Option<&'a Stop>),
    /// In a log of places.
    #[serde(skip)]
    pub(crate) location: Option<(Location, &'a Model)>,
    #[serde(skip)]
    playback: Playback<'a>,
}

/// One step of a live run. It serialises to a row of `--follow`.
#[derive(Serialize)]
pub(crate) struct LiveFrame<'a> {
    spec: &'a str,
    #[serde(flatten)]
    step: &'a LiveStep<'a>,
    #[serde(flatten)]
    read: Observation<'a>,
    #[serde(skip)]
    clock: Clock,
}

/// What a word has on one step. It displays as in a mission, such as `{Dock, speed=0.4}`.
#[derive(Serialize)]
struct Observation<'a> {
    labels: &'a [String],
    /// Sorted by name.
    #[serde(serialize_with = "as_object")]
    values: Vec<(&'a str, Value<'a>)>,
}

fn as_object<S: Serializer>(values: &[(&str, Value)], serializer: S) -> Result<S::Ok, S::Error> {
    let json = |value: Value| -> serde_json::Value {
        value.text().map_or_else(|| value.number().into(), Into::into)
    };
    serializer.collect_map(values.iter().map(|&(name, value)| (name, json(value))))
}

impl fmt::Display for Observation<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let labels = self.labels.iter().map(|name| write_name(name).into_owned());
        let values = self.values.iter().map(|(name, it)| format!("{}={it}", write_name(name)));
        let facts: Vec<_> = labels.chain(values).collect();
        let facts = if facts.is_empty() { String::new() } else { listed(facts, MOST_LISTED) };
        write!(f, "{{{facts}}}")
    }
}

/// Such as "3 steps left".
fn time_left(window: &Countdown, clock: Clock) -> String {
    let steps = clock.steps(window.left.unsigned_abs());
    format!("{steps} {}", if window.left < 0 { "overdue" } else { "left" })
}

impl<'a> Playback<'a> {
    /// `None` if the answer has no word, or an empty one.
    pub(crate) fn of(answer: &'a Answer) -> Option<Self> {
        let (word, track, loop_start) = match &answer.content {
            Content::Judgement(judged) => (judged.word()?, judged.track(), None),
            Content::Verification(result) => {
                let found = result.counterexample.as_ref()?;
                (&found.word, None, found.loop_start)
            }
            _ => (answer.plan()?.word.as_ref()?, None, None),
        };
        let (spec, model, clock) = (answer.spec.as_ref()?, answer.model.as_deref(), answer.clock);
        let (run, track) = (run_of(answer), track.zip(model));
        (!word.is_empty()).then_some(Self { spec, word, run, model, track, loop_start, clock })
    }

    pub(crate) fn steps(&self) -> u64 {
        self.word.len()
    }

    pub(crate) fn replay(&self, budget: &Budget) -> Result<Replay, Undecided> {
        self.spec.replay(self.word, budget)
    }

    /// `replay` is that of this playback.
    pub(crate) fn visit(
        self,
        replay: &'a Replay,
        steps: Range<u64>,
        budget: &Budget,
        mut visit: impl FnMut(Frame<'a>) -> ControlFlow<()>,
    ) -> Result<(), Undecided> {
        let (mut sets, mut labels, mut labels_end) = (self.word.iter(), &[][..], 0);
        replay.visit(steps, budget, |moment| {
            while labels_end <= moment.step
                && let Some((set, count)) = sets.next()
            {
                (labels, labels_end) = (set, labels_end + count);
            }
            visit(self.frame(moment, labels))
        })
    }

    fn frame(self, moment: Moment<'a>, labels: &'a [String]) -> Frame<'a> {
        let step = moment.step;
        let stops = self.run.map_or(&[][..], |run| &run.stops);
        let (before, after) = stops.split_at(stops.partition_point(|stop| stop.step <= step));
        let here = before.last().filter(|stop| stop.step == step);
        let value = |name| Some((name, self.word.signal(name)?.at(step)?));
        let mut values: Vec<_> = self.spec.signals().filter_map(value).collect();
        values.sort_unstable_by_key(|&(name, _)| name);
        let location = self.track.map(|(track, model)| (track.at(step), model));
        let logged = location.map(|(it, model)| it.state.map(|state| model.state_name(state)));
        Frame {
            location,
            spec: self.spec.name(),
            moment,
            state: self.run.map(|_| here.map(|stop| stop.name.as_str().into())).or(logged),
            read: Observation { labels, values },
            stops: (before.last(), after.first().filter(|_| here.is_none())),
            playback: self,
        }
    }
}

impl Frame<'_> {
    /// Whether the spec has finished or failed, so that later steps change no mark.
    pub(crate) fn is_last(&self) -> bool {
        self.moment.parts.first().is_none_or(|whole| whole.end.is_some())
    }

    /// The position that a log gives, or else its state.
    fn logged_place(&self) -> Option<String> {
        let (location, model) = self.location?;
        let unit = if model.grid().and_then(Grid::occupancy).is_some() { " m" } else { "" };
        let rounded = location.position.map(|it| it.map(|it| (it * 100.0).round() / 100.0 + 0.0));
        let position = rounded.map(|[x, y]| format!("({x}{unit}, {y}{unit})"));
        position.or_else(|| Some(shortened(&model.state_name(location.state?), 40)))
    }

    /// When and where, such as "step 4: (1, 2) {Lab}".
    pub(crate) fn heading(&self) -> String {
        let Playback { word, model, loop_start, clock, .. } = self.playback;
        let name = |stop: &Stop| shortened(&place_of(stop, model), 40);
        let place = match (self.stops, &self.state) {
            ((Some(here), _), Some(Some(_))) => format!("{} {}", name(here), self.read),
            ((Some(from), Some(to)), _) => format!("between {} and {}", name(from), name(to)),
            ((Some(from), None), _) => format!("in transit from {}", name(from)),
            ((None, _), _) => {
                self.logged_place().map_or(String::new(), |it| it + " ") + &self.read.to_string()
            }
        };
        let again = loop_start.filter(|_| self.moment.step + 1 == word.len());
        let again = again.map(|start| format!(", then back to step {start}")).unwrap_or_default();
        printable(&format!("{}: {place}{again}", clock.step(self.moment.step))).into()
    }

    pub(crate) fn time_left(&self, window: &Countdown) -> String {
        time_left(window, self.playback.clock)
    }

    pub(crate) fn remaining(&self) -> String {
        format!("To do: {}.", printable(&self.moment.remaining))
    }

    /// The heading, a line for each part, and what remains.
    pub(crate) fn text(&self) -> String {
        let Moment { parts, windows, .. } = &self.moment;
        let mut shown: Vec<_> = (0..parts.len()).collect();
        if shown.len() > MOST_PARTS {
            shown.sort_by_key(|&index| !matches!(parts[index].mark, Mark::Running | Mark::Failed));
            shown.truncate(MOST_PARTS);
            shown.sort_unstable();
        }
        let row = |&index: &usize| {
            let part = &parts[index];
            let window = windows.iter().find(|window| window.part == index);
            let end = part.end.map(|end| format!("at {end}"));
            [
                part.mark.to_string(),
                window.map(|window| self.time_left(window)).or(end).unwrap_or_default(),
                "  ".repeat(part.depth.min(DEEPEST_INDENT)) + part.label,
            ]
        };
        let mut rows = table("<<<", ["", "", ""], &shown.iter().map(row).collect::<Vec<_>>());
        if shown.len() < parts.len() {
            rows += &format!("  and {}\n", counted(parts.len() - shown.len(), "more part"));
        }
        format!("{}\n{rows}  {}\n", self.heading(), self.remaining())
    }
}

impl<'a> LiveFrame<'a> {
    pub(crate) fn new(spec: &'a Spec, read: &'a Stretch, step: &'a LiveStep) -> Self {
        let read = Observation { labels: read.names, values: read.values.clone() };
        Self { spec: spec.name(), step, read, clock: Clock::new(spec.step()) }
    }

    /// Such as "main: step 3 {Dock}: window 1 finishes; `[B]^[0, 4]` has 2 steps left".
    pub(crate) fn text(&self) -> String {
        let LiveStep { step, verdict, windows, finished, .. } = self.step;
        let running = |window: &Countdown| {
            let verb = if window.left < 0 { "is" } else { "has" };
            format!("`{}` {verb} {}", window.label, time_left(window, self.clock))
        };
        let finishes = finished.iter().map(|window| format!("window {window} finishes"));
        let mut notes: Vec<_> = finishes.chain(windows.iter().map(running)).collect();
        if notes.len() > MOST_LISTED {
            let more = notes.drain(MOST_LISTED..).count();
            notes.push(format!("and {more} more"));
        }
        let mark = if *verdict == Verdict::Violated { " (violated)" } else { "" };
        let colon = if notes.is_empty() { "" } else { ": " };
        let (spec, step, notes) = (self.spec, self.clock.step(*step), notes.join("; "));
        printable(&format!("{spec}{mark}: {step} {}{colon}{notes}", self.read)).into()
    }
}
