//! The route: a line with arrowheads where states are close, and an arrow for each move elsewhere.

use std::fmt::Write;

use indexmap::IndexSet;
use twtl_syntax::model::StateId;

use super::legend::Mark;
use super::{MapCanvas, colours};
use crate::render::svg::canvas::{Ink, Point, arrowhead, at};

/// Of the line, after straight stretches and those too short to see are joined.
pub(super) const MOST_CORNERS: usize = 8_000;
const MOST_ARROWS: usize = 2_000;

/// Drops the points that are in line with their neighbours, or too close to the last one to see.
pub(super) fn simplified(points: &[Point]) -> Vec<Point> {
    let mut kept: Vec<Point> = Vec::new();
    for (index, &point) in points.iter().enumerate() {
        match kept[..] {
            [.., last] if last.distance(point) < 2.5 && index + 1 < points.len() => continue,
            [.., a, b] if a.distance(b) + b.distance(point) < a.distance(point) + 1e-6 => {
                kept.pop();
            }
            _ => {}
        }
        kept.push(point);
    }
    kept
}

/// The line moved to its right, so that the way there and the way back lie side by side.
fn in_lane(points: &[Point], offset: f64) -> Vec<Point> {
    let normal = |pair: &[Point]| {
        at(0.0, 0.0).towards(at(pair[0].y - pair[1].y, pair[1].x - pair[0].x), 1.0)
    };
    let normals: Vec<_> = points.windows(2).map(normal).collect();
    let mut lane = Vec::new();
    for (index, point) in points.iter().enumerate() {
        let before = normals.get(index.saturating_sub(1)).copied().unwrap_or_default();
        let after = normals.get(index).copied().unwrap_or(before);
        let agreement = 1.0 + before.x * after.x + before.y * after.y;
        if agreement > 0.5 {
            let scale = offset / agreement;
            lane.push(point.moved((before.x + after.x) * scale, (before.y + after.y) * scale));
        } else {
            lane.extend([before, after].map(|it| point.moved(it.x * offset, it.y * offset)));
        }
    }
    lane
}

impl MapCanvas<'_> {
    /// The unbroken lines through the middles of the route's states, and its changes of level.
    fn stretches(&self) -> (Vec<Vec<Point>>, Vec<(StateId, StateId)>) {
        let (mut stretches, mut jumps, mut end) = (Vec::<Vec<Point>>::new(), Vec::new(), None);
        for &(from, to) in self.scene.route.iter().flat_map(|route| &route.moves) {
            let Some(ends) = self.layout.place(from).zip(self.layout.place(to)) else { continue };
            match stretches.last_mut().filter(|_| end == Some(from)) {
                _ if self.layout.level(from) != self.layout.level(to) => {
                    jumps.push((from, to));
                    end = None;
                    continue;
                }
                Some(stretch) => stretch.push(ends.1),
                None => stretches.push(vec![ends.0, ends.1]),
            }
            end = Some(to);
        }
        (stretches, jumps)
    }

    pub(super) fn draw_route(&mut self) {
        let (pitch, (stretches, jumps)) = (self.layout.pitch, self.stretches());
        // Recorded positions are drawn where they are, and not in a lane.
        let recorded = self.recorded_lines();
        let returns =
            self.scene.route.iter().filter(|_| recorded.is_none()).any(|route| {
                route.moves.iter().any(|&(from, to)| route.moves.contains(&(to, from)))
            });
        let stretches = recorded.unwrap_or(stretches);
        let offset = if returns && pitch >= 8.0 { (pitch * 0.14).min(4.0) } else { 0.0 };
        let (mut line, mut heads, mut room) = (String::new(), String::new(), MOST_CORNERS);
        for stretch in &stretches {
            let points = in_lane(&simplified(stretch), offset);
            for (index, point) in points.iter().take(room).enumerate() {
                let _ = write!(line, "{}{point}", if index == 0 { 'M' } else { 'L' });
            }
            if points.len() > room {
                self.notes.push("The route is too long to draw to its end.".into());
                break;
            }
            room -= points.len();
            points.windows(2).for_each(|pair| self.captions.avoid_line(pair[0], pair[1], 3.0));
            heads += &self.heads(stretch, offset);
        }
        let width = (pitch * 0.12).clamp(2.0, 3.0);
        self.canvas.stroke(&line, Ink::Paper, width + 2.5, 0.85);
        self.canvas.stroke(&line, Ink::Accent, width, 1.0);
        self.canvas.fill(&heads, Ink::Accent, 1.0);
        self.jumps(&jumps);
        if !line.is_empty() {
            self.used(Mark::Route);
        }
    }

    /// Arrowheads at even distances, each halfway between two states.
    fn heads(&self, stretch: &[Point], offset: f64) -> String {
        let length = (self.layout.pitch * 0.4).clamp(9.0, 11.0);
        let (mut heads, mut since, mut last) = (String::new(), f64::INFINITY, 0);
        // On a fine grid single moves zigzag, so the direction is taken over several.
        let span = (6.0 / self.layout.pitch).ceil().clamp(1.0, 1e6) as usize;
        for index in (span..stretch.len()).step_by(span) {
            let (from, to) = (stretch[last], stretch[index]);
            (since, last) = (since + from.distance(to), index);
            if since >= 64.0 {
                let centre = in_lane(&[from, to], offset);
                let tip = centre[0].middle(centre[1]).towards(centre[1], length / 2.0);
                heads += &arrowhead(centre[0], tip, length);
                since = 0.0;
            }
        }
        heads
    }

    /// A dot where the route comes to a level, and a triangle where it leaves one. Lines between
    /// the panels would seem to cross walls.
    fn jumps(&mut self, jumps: &[(StateId, StateId)]) {
        let arrivals = colours::dots(jumps.iter().filter_map(|jump| self.layout.place(jump.1)));
        self.canvas.stroke(&arrivals, Ink::Accent, 7.0, 1.0);
        let mut heads = IndexSet::new();
        for &(from, to) in jumps.iter().take(MOST_ARROWS) {
            let Some(place) = self.layout.place(from) else { continue };
            let is_up = self.layout.level(to) > self.layout.level(from);
            heads.insert(colours::triangle(place, is_up));
            self.captions.avoid_line(place, place, 20.0);
            self.used(if is_up { Mark::Up } else { Mark::Down });
        }
        let heads: String = heads.into_iter().collect();
        self.canvas.stroke(&heads, Ink::Paper, 3.0, 1.0);
        self.canvas.fill(&heads, Ink::Accent, 1.0);
    }

    /// A move that is also made the other way bends, so that both can be seen.
    pub(super) fn arrows(&mut self) {
        let Some(route) = &self.scene.route else { return };
        for &(from, to) in route.moves.iter().take(MOST_ARROWS) {
            let bend =
                if route.moves.contains(&(to, from)) { 2.0 * self.layout.radius } else { 0.0 };
            let Some(mut curve) = self.curve(from, to, bend) else { continue };
            let ring = if self.scene.starts.contains(&to) { 4.0 } else { 1.0 };
            let tip = curve.to.towards(curve.control, ring);
            curve.to = tip.towards(curve.control, 7.0);
            if self.layout.level(from) == self.layout.level(to) {
                self.canvas.stroke(&curve.data(), Ink::Accent, 2.5, 1.0);
                self.used(Mark::Route);
            } else {
                self.canvas.dashes(&curve.data(), Ink::Accent, 1.8);
                self.used(Mark::Jump);
            }
            self.canvas.fill(&arrowhead(curve.control, tip, 11.0), Ink::Accent, 1.0);
            self.captions.avoid_line(curve.from, curve.at(0.5), 3.0);
            self.captions.avoid_line(curve.at(0.5), tip, 3.0);
        }
        if route.moves.len() > MOST_ARROWS {
            self.notes.push(format!("Only the first {MOST_ARROWS} moves are drawn."));
        }
    }
}
