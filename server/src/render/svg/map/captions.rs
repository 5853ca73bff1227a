//! Finds room for names and numbers beside their states. No two of them ever overlap.

use crate::render::svg::canvas::{Align, Canvas, Ink, LINE_HEIGHT, Point, at, text_width};

/// In order of preference.
const SIDES: [(f64, f64); 8] = [
    (0.0, -1.0),
    (0.0, 1.0),
    (1.0, 0.0),
    (-1.0, 0.0),
    (1.0, -1.0),
    (-1.0, -1.0),
    (1.0, 1.0),
    (-1.0, 1.0),
];
/// How much further out a caption may go, at the end of a line.
const DETOURS: [f64; 4] = [0.0, 14.0, 30.0, 50.0];
const MOST_POINTS: usize = 12_000;

type Area = [Point; 2];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Placement {
    /// Beside its anchor, or not at all.
    Beside,
    /// Further away if need be, and then tied to its anchor by a line.
    Anywhere,
}

pub(super) struct Captions {
    bounds: Area,
    /// What no caption may cover.
    taken: Vec<Area>,
    /// Points on lines, each with how bad it is to cover it.
    lines: Vec<(Point, f64)>,
}

fn around(centre: Point, half: Point) -> Area {
    [centre.moved(-half.x, -half.y), centre.moved(half.x, half.y)]
}

fn overlap([low, high]: Area, [from, to]: Area) -> bool {
    low.x < to.x && from.x < high.x && low.y < to.y && from.y < high.y
}

impl Captions {
    pub(super) fn within([low, high]: Area) -> Self {
        // The picture can grow to the right.
        let bounds = [at(2.0, low.y - 2.0), high.moved(200.0, 8.0)];
        Self { bounds, taken: Vec::new(), lines: Vec::new() }
    }

    pub(super) fn keep_clear(&mut self, centre: Point, radius: f64) {
        self.keep_area_clear(centre, at(radius, radius));
    }

    pub(super) fn keep_area_clear(&mut self, centre: Point, half: Point) {
        self.taken.push(around(centre, half));
    }

    pub(super) fn avoid_line(&mut self, from: Point, to: Point, weight: f64) {
        let points = (0..=(from.distance(to) / 6.0) as usize).take(MOST_POINTS - self.lines.len());
        self.lines.extend(points.map(|index| (from.towards(to, 6.0 * index as f64), weight)));
    }

    fn is_free(&self, area: Area) -> bool {
        let ([low, high], [from, to]) = (area, self.bounds);
        let is_inside = from.x <= low.x && from.y <= low.y && high.x <= to.x && high.y <= to.y;
        is_inside && !self.taken.iter().any(|&taken| overlap(area, taken))
    }

    /// Takes the free place beside `anchor` that covers least, and gives its centre.
    pub(super) fn place(
        &mut self,
        canvas: &mut Canvas,
        anchor: Point,
        gap: f64,
        size: Point,
        placement: Placement,
    ) -> Option<Point> {
        let half = at(size.x / 2.0, size.y / 2.0);
        let covered = |centre: &Point| {
            let area = around(*centre, half.moved(2.0, 2.0));
            let under = self.lines.iter().filter(|(point, _)| overlap(area, [*point; 2]));
            under.map(|it| it.1).sum::<f64>() as u64
        };
        let best = |detour: f64| {
            let reach = half.moved(gap + detour + 0.5, gap + detour + 0.5);
            let centres = SIDES.iter().map(|(x, y)| anchor.moved(x * reach.x, y * reach.y));
            centres.filter(|&centre| self.is_free(around(centre, half))).min_by_key(covered)
        };
        let mut detours = DETOURS.into_iter().take(if placement == Placement::Anywhere {
            DETOURS.len()
        } else {
            1
        });
        let (centre, detour) = detours.find_map(|detour| Some((best(detour)?, detour)))?;
        let [low, high] = around(centre, half);
        if detour > 0.0 {
            let end = at(anchor.x.clamp(low.x, high.x), anchor.y.clamp(low.y, high.y));
            canvas.line(anchor.towards(end, gap * 0.7), end, Ink::Muted, 1.0);
        }
        self.taken.push([low, high]);
        Some(centre)
    }

    /// Whether there was room for it.
    pub(super) fn write(
        &mut self,
        canvas: &mut Canvas,
        (anchor, gap): (Point, f64),
        text: &str,
        placement: Placement,
    ) -> bool {
        let centre = self.place(canvas, anchor, gap, size_of_text(text), placement);
        centre
            .inspect(|&centre| {
                clear_paper(canvas, centre, text);
                canvas.text(centre, Align::Middle, Ink::Text, text);
            })
            .is_some()
    }

    /// Writes on the very point, if that is free.
    pub(super) fn write_at(&mut self, canvas: &mut Canvas, centre: Point, text: &str) -> bool {
        let size = size_of_text(text);
        let area = around(centre, at(size.x / 2.0, size.y / 2.0));
        let is_free = self.is_free(area);
        if is_free {
            self.taken.push(area);
            clear_paper(canvas, centre, text);
            canvas.small_text(centre, Ink::Muted, text);
        }
        is_free
    }
}

fn size_of_text(text: &str) -> Point {
    at(text_width(text) + 4.0, LINE_HEIGHT)
}

fn clear_paper(canvas: &mut Canvas, centre: Point, text: &str) {
    let size = size_of_text(text);
    canvas.rectangle(centre.moved(-size.x / 2.0, -size.y / 2.0), size, 3.0, Ink::Paper, 0.85, 0.0);
}
