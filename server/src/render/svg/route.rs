//! A run on the model's map.

use indexmap::{IndexMap, IndexSet};
use twtl_analysis::Stop;
use twtl_syntax::model::{Model, StateId};

use super::Picture;
use super::canvas::{Align, Canvas, Ink, LINE_HEIGHT, MARGIN, Point, at, text_width};
use crate::render::timeline::Timeline;
use crate::render::wording::{listed, set, shortened, span};

const LARGEST: Point = Point { x: 560.0, y: 420.0 };
/// A larger model is drawn as its outline with the route, but without the rest of its graph.
const MOST_STATES: usize = 1_500;
const MOST_EDGES: usize = 8_000;
const MOST_MOVES: usize = 5_000;
/// On a map with more states, only the stops that matter have a caption.
const SMALL_MAP: usize = 20;
const MOST_CAPTIONS: usize = 24;

struct Map<'a> {
    model: &'a Model,
    canvas: Canvas,
    places: Vec<Option<Point>>,
    /// The corners of the area that the states take.
    frame: [Point; 2],
    radius: f64,
    /// What a caption should not cover: the corners of other captions, and points on the route.
    taken: Vec<[Point; 2]>,
}

/// `None` unless every state of the run has a position, and the map is more than a point.
pub(in crate::render) fn route(
    heading: &str,
    timeline: &Timeline,
    model: &Model,
) -> Option<Picture> {
    let stops = &timeline.run?.stops;
    let position = |state: StateId| model.states[state as usize].position;
    stops.iter().try_for_each(|stop| position(stop.state).map(drop))?;
    let mut map = Map::new(heading, model)?;
    map.background();

    let closing =
        timeline.loop_start.and_then(|start| stops.iter().find(|stop| stop.step >= start));
    let visits = || stops.iter().chain(closing).map(|stop| stop.state);
    let moves: IndexSet<_> =
        visits().zip(visits().skip(1)).filter(|(from, to)| from != to).collect();
    for &(from, to) in moves.iter().take(MOST_MOVES) {
        map.arrow(from, to, moves.contains(&(to, from)));
    }
    let ending =
        if timeline.fails_at.is_none() && timeline.end.is_some() { Ink::Good } else { Ink::Bad };
    map.stops(stops, timeline, ending);
    let mut legend = "The run starts at the circled state.".to_string();
    if moves.len() > MOST_MOVES {
        legend += &format!(" Only the first {MOST_MOVES} moves are drawn.");
    }
    map.canvas.text(at(MARGIN, map.frame[1].y + 62.0), Align::Start, Ink::Muted, &legend);
    Some(map.canvas.finish("Route"))
}

impl<'a> Map<'a> {
    fn new(heading: &str, model: &'a Model) -> Option<Self> {
        let positions = || model.states.iter().filter_map(|state| state.position);
        let bounds = |axis: usize| {
            positions().fold((f64::MAX, f64::MIN), |(low, high), at| {
                (low.min(at[axis]), high.max(at[axis]))
            })
        };
        let ((west, east), (south, north)) = (bounds(0), bounds(1));
        let count = positions().count() as f64;
        let size = if north == south { 1.4 } else { (0.3 + count / 20.0).min(1.0) };
        let scale = size * (LARGEST.x / (east - west)).min(LARGEST.y / (north - south));
        if !scale.is_normal() {
            return None;
        }
        let mut canvas = Canvas::default();
        let corner = at(MARGIN + 70.0, canvas.heading(heading) + 36.0);
        let project =
            |[x, y]: [f64; 2]| at(corner.x + (x - west) * scale, corner.y + (north - y) * scale);
        let frame = [corner, project([east, south])];
        canvas.reach(at(frame[1].x + 70.0, frame[1].y));
        let places = model.states.iter().map(|state| state.position.map(project)).collect();
        let radius = (45.0 / count.sqrt()).clamp(2.0, 7.0);
        Some(Self { model, canvas, places, frame, radius, taken: Vec::new() })
    }

    fn dot(&mut self, centre: Point, radius: f64, ink: Ink, fill: f64, stroke: f64) {
        self.canvas.pill(centre, at(2.0 * radius, 2.0 * radius), ink, fill, stroke);
    }

    fn background(&mut self) {
        let [low, high] = self.frame;
        if self.model.states.len() > MOST_STATES {
            return self.canvas.rectangle(
                low,
                at(high.x - low.x, high.y - low.y),
                0.0,
                Ink::Faint,
                0.3,
                1.0,
            );
        }
        let edges = self.model.edges.iter().filter(|edge| edge.from != edge.to);
        let edges: IndexSet<_> =
            edges.map(|edge| (edge.from.min(edge.to), edge.from.max(edge.to))).collect();
        let line = |&(from, to): &(StateId, StateId)| {
            Some(format!("M{}L{}", self.places[from as usize]?, self.places[to as usize]?))
        };
        if (1..=MOST_EDGES).contains(&edges.len()) {
            let data: String = edges.iter().filter_map(line).collect();
            self.canvas.path(&data, Ink::Faint, 1.2);
        }
        for place in self.places.clone().into_iter().flatten() {
            self.dot(place, self.radius * 0.7, Ink::Muted, 0.55, 0.0);
        }
    }

    /// A move that is also made the other way bends, so that both can be seen.
    fn arrow(&mut self, from: StateId, to: StateId, bends: bool) {
        let (Some(from), Some(to)) = (self.places[from as usize], self.places[to as usize]) else {
            return;
        };
        let is_long = from.distance(to) > 2.0 * self.radius + 10.0;
        let bend = if bends && is_long { 0.12 } else { 0.0 };
        let control = at(
            from.x.midpoint(to.x) + (to.y - from.y) * bend,
            from.y.midpoint(to.y) - (to.x - from.x) * bend,
        );
        if is_long {
            let tip = to.towards(control, self.radius + 3.0);
            self.canvas.path(
                &format!("M{from}Q{control} {}", tip.towards(control, 5.0)),
                Ink::Accent,
                2.0,
            );
            self.canvas.arrowhead(control, tip, Ink::Accent);
        } else {
            self.canvas.line(from, to, Ink::Accent, 2.0);
        }
        let length = from.distance(to);
        let points =
            (0..=(length / 10.0) as usize).map(|index| from.towards(to, 10.0 * index as f64));
        self.taken.extend(points.map(|point| [point, point]));
    }

    fn stops(&mut self, stops: &[Stop], timeline: &Timeline, ending: Ink) {
        let (Some(first), Some(last)) = (stops.first(), stops.last()) else { return };
        let mut stays = IndexMap::<StateId, Vec<(u64, u64)>>::new();
        for stay in stops.chunk_by(|a, b| a.state == b.state) {
            stays.entry(stay[0].state).or_default().push((stay[0].step, stay[stay.len() - 1].step));
        }
        let finishes: Vec<_> = timeline
            .windows
            .iter()
            .filter_map(|window| window.finish)
            .chain(timeline.fails_at)
            .collect();
        let is_small = self.model.states.len() <= SMALL_MAP;
        let matters = |(state, spans): &(&StateId, &Vec<(u64, u64)>)| {
            is_small
                || [first.state, last.state].contains(state)
                || spans
                    .iter()
                    .any(|&(from, to)| finishes.iter().any(|step| (from..=to).contains(step)))
        };
        let mut captions = Vec::new();
        for (&state, spans) in stays.iter().filter(matters).take(MOST_CAPTIONS) {
            let Some(place) = self.places[state as usize] else { continue };
            let radius = self.radius.max(4.5);
            self.dot(
                place,
                radius,
                if state == last.state { ending } else { Ink::Accent },
                1.0,
                0.0,
            );
            if state == first.state {
                self.dot(place, radius + 3.5, Ink::Text, 0.0, 1.5);
            }
            self.taken.push([
                at(place.x - radius, place.y - radius),
                at(place.x + radius, place.y + radius),
            ]);
            let noun =
                if matches!(spans[..], [(from, to)] if from == to) { "step" } else { "steps" };
            let spans = listed(spans.iter().map(|&(from, to)| span(from, to)), 3);
            captions.push((state, format!("{noun} {spans}")));
        }
        let unvisited = (0..self.model.states.len() as StateId)
            .filter(|state| is_small && !stays.contains_key(state));
        captions.extend(unvisited.map(|state| (state, String::new())));
        captions.iter().for_each(|(state, steps)| self.caption(*state, steps));
    }

    /// Goes on the side of the state where it covers least.
    fn caption(&mut self, id: StateId, steps: &str) {
        let (state, Some(place)) = (&self.model.states[id as usize], self.places[id as usize])
        else {
            return;
        };
        let labels: Vec<_> = state
            .labels
            .iter()
            .map(|label| self.model.propositions[label.proposition as usize].clone())
            .collect();
        let adds_nothing = labels.iter().all(|label| *label == state.name);
        let name = if adds_nothing {
            state.name.clone()
        } else {
            format!("{} {}", shortened(&state.name, 14), set(&labels))
        };
        let name = shortened(&name, 26);
        let lines = if steps.is_empty() { 1.0 } else { 2.0 };
        let half =
            at(text_width(&name).max(text_width(steps)) / 2.0 + 3.0, lines * LINE_HEIGHT / 2.0);
        let gap = self.radius + 7.0;
        let sides = [
            (0.0, -1.0),
            (0.0, 1.0),
            (1.0, 0.0),
            (-1.0, 0.0),
            (1.0, -1.0),
            (-1.0, -1.0),
            (1.0, 1.0),
            (-1.0, 1.0),
        ];
        let boxes = sides.map(|(x, y)| {
            let centre =
                at((place.x + x * (half.x + gap)).max(half.x + 4.0), place.y + y * (half.y + gap));
            [at(centre.x - half.x, centre.y - half.y), at(centre.x + half.x, centre.y + half.y)]
        });
        let covered = |[low, high]: &[Point; 2]| {
            let overlap = |[from, to]: &[Point; 2]| {
                let (x, y) = (
                    high.x.min(to.x + 3.0) - low.x.max(from.x - 3.0),
                    high.y.min(to.y + 3.0) - low.y.max(from.y - 3.0),
                );
                (x.max(0.0) * y.max(0.0)) as u64
            };
            self.taken.iter().map(overlap).sum::<u64>()
        };
        let [low, high] = boxes.into_iter().min_by_key(covered).unwrap_or(boxes[0]);
        self.taken.push([low, high]);
        self.canvas.rectangle(low, at(2.0 * half.x, 2.0 * half.y), 3.0, Ink::Paper, 0.85, 0.0);
        let first_line = at(low.x + half.x, low.y + LINE_HEIGHT / 2.0);
        self.canvas.text(
            first_line,
            Align::Middle,
            if steps.is_empty() { Ink::Muted } else { Ink::Text },
            &name,
        );
        if !steps.is_empty() {
            self.canvas.text(
                at(first_line.x, first_line.y + LINE_HEIGHT),
                Align::Middle,
                Ink::Accent,
                steps,
            );
        }
    }
}
