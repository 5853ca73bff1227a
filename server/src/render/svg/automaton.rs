//! A small automaton with its guards: rightwards if that fits a panel, else downwards.

use twtl_analysis::wording::{listed, shortened};
use twtl_analysis::{Automaton, AutomatonEdge};

use super::canvas::{Align, Canvas, Ink, LINE_HEIGHT, MARGIN, Point, at, text_width};
use super::layers::{Layout, Link, NodePosition, Room, arrange};
use super::{Picture, note};

const MOST_STATES: usize = 40;
const MOST_EDGES: usize = 100;
const WIDEST: f64 = 900.0;
const STATE_HEIGHT: f64 = 28.0;
const LOOP_HEIGHT: f64 = 22.0;
const PORT_SPREAD: f64 = 26.0;
const START_ARROW: f64 = 24.0;
const GUARD_COLUMNS: usize = 24;
const GUARD_LINES: usize = 4;

/// A guard, broken into lines.
struct Guard<'a> {
    edge: &'a AutomatonEdge,
    lines: Vec<String>,
    size: Point,
}

struct Graph<'a> {
    names: Vec<String>,
    loops: Vec<Option<Guard<'a>>>,
    moves: Vec<Guard<'a>>,
    rightwards: bool,
    origin: Point,
}

/// The reason and the remedy, if `automaton` has no picture.
pub(in crate::render) fn why_not_drawn(automaton: &Automaton) -> Option<(String, &'static str)> {
    let limit =
        format!("Too large to draw: the limit is {MOST_STATES} states and {MOST_EDGES} edges.");
    let advice = match automaton.relaxed {
        true => "Save it as DOT, which Graphviz can draw.",
        false => {
            "Save it as DOT for Graphviz, or use the relaxed automaton, which is often smaller."
        }
    };
    let is_too_large = automaton.states.len() > MOST_STATES || automaton.edges.len() > MOST_EDGES;
    is_too_large.then_some((limit, advice))
}

pub(in crate::render) fn automaton(heading: &str, automaton: &Automaton) -> Picture {
    let title = if automaton.relaxed { "Relaxed automaton" } else { "Automaton" };
    if automaton.states.is_empty() {
        return Picture { title: title.into(), ..note(heading, &["There is nothing to draw."]) };
    }
    if let Some(lines) = why_not_drawn(automaton) {
        return Picture { title: title.into(), ..note(heading, &[&lines.0, lines.1]) };
    }
    let mut canvas = Canvas::default();
    let mut graph = Graph::new(automaton, at(MARGIN, canvas.heading(heading)));
    let mut layout = graph.arrange();
    if layout.nodes.iter().any(|place| place.along > WIDEST) {
        graph.rightwards = false;
        layout = graph.arrange();
    }
    for (guard, route) in graph.moves.iter().zip(&layout.routes) {
        graph.draw_move(&mut canvas, guard, route, &layout.nodes);
    }
    for (state, &place) in automaton.states.iter().zip(&layout.nodes) {
        graph.draw_state(&mut canvas, state.id, place, state.accepting);
    }
    for (index, window) in automaton.windows.iter().enumerate() {
        if automaton.states.iter().any(|state| state.windows.contains(&index)) {
            let y = canvas.bottom() + LINE_HEIGHT;
            canvas.open_group(Some(index), window);
            canvas.text(
                at(MARGIN, y),
                Align::Start,
                Ink::Muted,
                &format!("w{}: {window} is in progress", index + 1),
            );
            canvas.close_group();
        }
    }
    canvas.finish(title)
}

impl<'a> Guard<'a> {
    fn new(edge: &'a AutomatonEdge) -> Self {
        let mut lines = vec![String::new()];
        for piece in edge.guard.split_inclusive(['|', '&']) {
            match lines.last_mut() {
                Some(line) if line.is_empty() || line.len() + piece.len() <= GUARD_COLUMNS => {
                    line.push_str(piece)
                }
                _ => lines.push(piece.trim_start().into()),
            }
            if lines.len() > GUARD_LINES {
                lines.pop();
                lines[GUARD_LINES - 1].push_str(" …");
                break;
            }
        }
        let lines: Vec<String> =
            lines.iter().map(|line| shortened(line, 2 * GUARD_COLUMNS)).collect();
        let width = lines.iter().map(|line| text_width(line)).fold(0.0, f64::max);
        Self { edge, size: at(width, LINE_HEIGHT * lines.len() as f64), lines }
    }

    /// Above `point` if the graph runs rightwards, else to its right.
    fn draw(&self, canvas: &mut Canvas, point: Point, rightwards: bool) {
        let (x, top, align) = match rightwards {
            true => (point.x, point.y - 2.0 - self.size.y, Align::Middle),
            false => (point.x + 5.0, point.y - self.size.y / 2.0, Align::Start),
        };
        for (row, line) in self.lines.iter().enumerate() {
            canvas.text(at(x, top + LINE_HEIGHT * (row as f64 + 0.5)), align, Ink::Text, line);
        }
    }
}

impl<'a> Graph<'a> {
    fn new(automaton: &'a Automaton, origin: Point) -> Self {
        let name = |state: &twtl_analysis::AutomatonState| match state.windows.len() {
            0 => state.id.to_string(),
            _ => format!(
                "{}: {}",
                state.id,
                listed(state.windows.iter().map(|index| format!("w{}", index + 1)), 4)
            ),
        };
        let self_loop = |id| {
            automaton.edges.iter().find(|edge| (edge.from, edge.to) == (id, id)).map(Guard::new)
        };
        Self {
            names: automaton.states.iter().map(name).collect(),
            loops: (0..automaton.states.len()).map(self_loop).collect(),
            moves: automaton
                .edges
                .iter()
                .filter(|edge| edge.from != edge.to)
                .map(Guard::new)
                .collect(),
            rightwards: true,
            origin,
        }
    }

    fn state_size(&self, id: usize) -> Point {
        at((text_width(&self.names[id]) + 14.0).max(STATE_HEIGHT), STATE_HEIGHT)
    }

    /// For a shape of `size` with a guard `distance` from its edge.
    fn room(&self, size: Point, guard: Option<&Guard>, distance: f64) -> Room {
        let (text, distance) =
            guard.map_or((Point::default(), 0.0), |guard| (guard.size, distance));
        match self.rightwards {
            true => Room {
                along: size.x.max(text.x),
                before: size.y / 2.0 + distance + text.y,
                after: size.y / 2.0,
            },
            false => Room {
                along: size.y.max(text.y),
                before: size.x / 2.0,
                after: size.x / 2.0 + distance + text.x,
            },
        }
    }

    fn arrange(&self) -> Layout {
        let state = |id| self.room(self.state_size(id), self.loops[id].as_ref(), LOOP_HEIGHT + 4.0);
        let link = |guard: &Guard| Link {
            from: guard.edge.from,
            to: guard.edge.to,
            label: self.room(Point::default(), Some(guard), 4.0),
        };
        arrange(
            &(0..self.names.len()).map(state).collect::<Vec<_>>(),
            &self.moves.iter().map(link).collect::<Vec<_>>(),
        )
    }

    /// The point of `place`, moved by `ahead` in the direction of the graph.
    fn point(&self, place: NodePosition, ahead: f64) -> Point {
        let along = START_ARROW + place.along + ahead;
        let (x, y) = if self.rightwards { (along, place.across) } else { (place.across, along) };
        at(self.origin.x + x, self.origin.y + y)
    }

    /// Where the line from a state's centre to `target` leaves it.
    fn rim(&self, id: usize, centre: Point, target: Point) -> Point {
        let radius = STATE_HEIGHT / 2.0;
        let straight = self.state_size(id).x / 2.0 - radius;
        let is_outside = |point: &Point| {
            ((point.x - centre.x).abs() - straight).max(0.0).hypot(point.y - centre.y) > radius
        };
        (0..400)
            .map(|length| centre.towards(target, f64::from(length)))
            .find(is_outside)
            .unwrap_or(centre)
    }

    fn draw_move(
        &self,
        canvas: &mut Canvas,
        guard: &Guard,
        route: &[NodePosition],
        nodes: &[NodePosition],
    ) {
        let (from, to) = (nodes[guard.edge.from], nodes[guard.edge.to]);
        let (Some(&first), Some(&last)) = (route.first(), route.last()) else { return };
        let sign = (to.along - from.along).signum();
        // A curve runs straight through each layer and changes lane between layers.
        let entry = |place: NodePosition, before: f64| {
            self.point(place, -sign * (place.depth / 2.0 + before))
        };
        let exit =
            |place: NodePosition, after: f64| self.point(place, sign * (place.depth / 2.0 + after));
        let gap = |a: NodePosition, b: NodePosition| {
            (a.along - b.along).abs() - (a.depth + b.depth) / 2.0
        };
        // It leaves a state's layer near that state, to keep clear of the others in the layer.
        // Backward edges use wider ports, so their arrowheads do not sit on forward ones.
        let spread = if sign > 0.0 { PORT_SPREAD } else { 2.5 * PORT_SPREAD };
        let port = |state: NodePosition, lane: NodePosition| NodePosition {
            across: state.across + ((lane.across - state.across) * 0.6).clamp(-spread, spread),
            ..state
        };
        let (leaving, arriving) =
            (exit(port(from, first), 0.4 * gap(from, first)), entry(first, 0.5 * gap(from, first)));
        let start = self.rim(guard.edge.from, self.point(from, 0.0), leaving);
        let mut data =
            format!("M{start}C{leaving} {arriving} {}L{}", entry(first, 0.0), exit(first, 0.0));
        for pair in route.windows(2) {
            let bend = 0.7 * gap(pair[0], pair[1]);
            let (leaving, arriving) = (exit(pair[0], bend), entry(pair[1], bend));
            data +=
                &format!("C{leaving} {arriving} {}L{}", entry(pair[1], 0.0), exit(pair[1], 0.0));
        }
        let (leaving, control) =
            (exit(last, 0.5 * gap(last, to)), entry(port(to, last), 0.4 * gap(last, to)));
        let tip = self.rim(guard.edge.to, self.point(to, 0.0), control);
        data += &format!("C{leaving} {control} {}", tip.towards(control, 6.0));
        canvas.open_group(None, &shortened(&guard.edge.guard, 1000));
        canvas.path(&data, Ink::Muted, 1.2);
        canvas.arrowhead(control, tip, Ink::Muted);
        route.iter().for_each(|&place| canvas.reach(self.point(place, 0.0)));
        guard.draw(canvas, self.point(first, 0.0), self.rightwards);
        canvas.close_group();
    }

    fn draw_state(&self, canvas: &mut Canvas, id: usize, place: NodePosition, accepting: bool) {
        let (centre, size) = (self.point(place, 0.0), self.state_size(id));
        if id == 0 {
            let tail = self.point(place, -place.along - START_ARROW);
            let tip = self.rim(id, centre, tail);
            canvas.line(tail, tip.towards(tail, 6.0), Ink::Accent, 1.5);
            canvas.arrowhead(tail, tip, Ink::Accent);
        }
        if let Some(guard) = &self.loops[id] {
            let beside = |side: f64, out: f64| match self.rightwards {
                true => at(centre.x + side, centre.y - size.y / 2.0 - out),
                false => at(centre.x + size.x / 2.0 + out, centre.y + side),
            };
            let (control, tip) = (beside(16.0, LOOP_HEIGHT + 6.0), beside(6.0, -1.0));
            let data = format!(
                "M{}C{} {control} {}",
                beside(-6.0, -1.0),
                beside(-16.0, LOOP_HEIGHT + 6.0),
                tip.towards(control, 6.0)
            );
            canvas.open_group(None, &shortened(&guard.edge.guard, 1000));
            canvas.path(&data, Ink::Muted, 1.2);
            canvas.arrowhead(control, tip, Ink::Muted);
            guard.draw(canvas, beside(0.0, LOOP_HEIGHT), self.rightwards);
            canvas.close_group();
        }
        let ink = if accepting { Ink::Good } else { Ink::Accent };
        canvas.pill(centre, size, Ink::Paper, 1.0, 0.0);
        canvas.pill(centre, size, ink, 0.12, 1.4);
        if accepting {
            canvas.pill(centre, at(size.x - 6.0, size.y - 6.0), ink, 0.0, 1.2);
        }
        canvas.text(centre, Align::Middle, Ink::Text, &self.names[id]);
    }
}
