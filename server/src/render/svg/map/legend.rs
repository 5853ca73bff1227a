//! Below the map: its labels, its other signs, the numbered stops, and what was left out.

use twtl_analysis::Ban;
use twtl_analysis::wording::{counted, shortened};

use super::grid::PITCH_FOR_LINES;
use super::{MapCanvas, badge, colours, graph, heat};
use crate::render::map::{Key, ban_caption};
use crate::render::svg::canvas::{Align, Canvas, Ink, MARGIN, Point, arrowhead, at, text_width};

const LEAST_WIDTH: f64 = 460.0;
const ROW: f64 = 22.0;
const SWATCH: f64 = 16.0;

/// A sign that is explained only if the map has it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Mark {
    Start,
    Route,
    Plan,
    Jump,
    Up,
    Down,
    Wall,
    OneWay,
    Closed,
    Lift,
    NoLift,
    Stay,
    NoStay,
}

impl Mark {
    fn caption(self) -> &'static str {
        match self {
            Self::Start => "start",
            Self::Route => "route",
            Self::Plan => "planned route",
            Self::Jump => "to another level",
            Self::Up => "goes up",
            Self::Down => "goes down",
            Self::Wall => "wall",
            Self::OneWay => "one way",
            Self::Closed => "closed both ways",
            Self::Lift => "one way, up or down",
            Self::NoLift => "closed to another level",
            Self::Stay => "can stay",
            Self::NoStay => "no staying",
        }
    }

    fn draw(self, canvas: &mut Canvas, centre: Point) {
        let line = |from: Point, to: Point| {
            format!("M{}L{}", centre.moved(from.x, from.y), centre.moved(to.x, to.y))
        };
        let head = |x, y| arrowhead(centre, centre.moved(x, y), 10.0);
        match self {
            Self::Start => canvas.disc(centre, 6.5, Ink::Text, 0.0, 1.8),
            Self::Route => {
                canvas.stroke(&line(at(-8.0, 0.0), at(2.0, 0.0)), Ink::Accent, 2.5, 1.0);
                canvas.fill(&head(9.0, 0.0), Ink::Accent, 1.0);
            }
            Self::Plan => canvas.dashes(&line(at(-8.0, 0.0), at(9.0, 0.0)), Ink::Text, 1.8),
            Self::Jump => canvas.dashes(&line(at(-8.0, 0.0), at(9.0, 0.0)), Ink::Accent, 1.5),
            Self::Up | Self::Down => {
                canvas.fill(&colours::triangle(centre, self == Self::Up), Ink::Accent, 1.0)
            }
            Self::Wall => square(canvas, centre, Ink::Wall, 1.0),
            Self::OneWay => canvas.fill(&head(5.0, 0.0), Ink::Text, 1.0),
            Self::Lift => canvas.fill(&head(0.0, -5.0), Ink::Text, 1.0),
            Self::Closed => canvas.stroke(&line(at(0.0, -7.0), at(0.0, 7.0)), Ink::Text, 3.0, 1.0),
            Self::NoLift | Self::NoStay => {
                let corner = if self == Self::NoLift { at(0.0, -4.0) } else { at(-5.0, 5.0) };
                square(canvas, centre, Ink::Faint, 0.5);
                canvas.stroke(&line(corner, corner.moved(5.0, 0.0)), Ink::Text, 3.0, 1.0);
            }
            Self::Stay => graph::stay_sign(canvas, centre),
        }
    }
}

fn square(canvas: &mut Canvas, centre: Point, ink: Ink, opacity: f64) {
    let corner = centre.moved(-SWATCH / 2.0, -SWATCH / 2.0);
    canvas.rectangle(corner, at(SWATCH, SWATCH), 2.0, ink, opacity, 0.0);
}

/// Sets entries one after another, in as many rows as they need.
struct Flow {
    next: Point,
    right: f64,
}

impl Flow {
    fn break_line(&mut self) {
        if self.next.x > MARGIN {
            self.next = at(MARGIN, self.next.y + ROW);
        }
    }

    /// Writes the text, and returns the centre for its sign.
    fn entry(&mut self, canvas: &mut Canvas, ink: Ink, text: &str) -> Point {
        let width = SWATCH + 6.0 + text_width(text);
        if self.next.x + width > self.right {
            self.break_line();
        }
        let start = self.next;
        let centre = start.moved(SWATCH / 2.0, 0.0);
        canvas.legend_entry(Some(centre));
        canvas.text(start.moved(SWATCH + 6.0, 0.0), Align::Start, ink, text);
        self.next.x += width + 16.0;
        centre
    }
}

impl MapCanvas<'_> {
    pub(super) fn legend(&mut self) {
        let (scene, [_, end]) = (self.scene, self.layout.bounds());
        let mut flow = Flow { next: at(MARGIN, end.y + 24.0), right: end.x.max(LEAST_WIDTH) };
        let has_symbols = self.written_symbols().is_some();
        for key in &scene.legend.keys {
            let centre = flow.entry(&mut self.canvas, Ink::Text, &key.caption());
            self.swatch(centre, key, has_symbols);
        }
        for ban in scene.other_bans() {
            let centre = flow.entry(&mut self.canvas, Ink::Text, ban_caption(ban));
            self.strike(centre, ban);
        }
        flow.break_line();
        if let Some(caption) = scene.reach_caption() {
            let centre = flow.entry(&mut self.canvas, Ink::Text, &shortened(&caption, 80));
            self.patch(centre, Ink::Accent, 0.3);
            flow.break_line();
        }
        for (chance, caption) in heat::SCALE.into_iter().filter(|_| !scene.chances.is_empty()) {
            let centre = flow.entry(&mut self.canvas, Ink::Text, caption);
            self.heat_sign(centre, chance);
        }
        flow.break_line();
        self.marks.sort_unstable();
        for mark in &self.marks {
            let centre = flow.entry(&mut self.canvas, Ink::Muted, mark.caption());
            mark.draw(&mut self.canvas, centre);
        }
        flow.break_line();
        for (index, stop) in scene.route.iter().flat_map(|route| &route.milestones).enumerate() {
            let centre = flow.entry(&mut self.canvas, Ink::Text, &stop.caption);
            badge(&mut self.canvas, centre, index, stop.tone);
        }
        flow.break_line();
        if scene.legend.left_out > 0 {
            let more = counted(scene.legend.left_out, "more label");
            self.notes.push(format!("No colour is left for {more}."));
        }
        if scene.legend.namesakes > 0 {
            self.notes.push("Other labels only repeat the name of their state.".into());
        }
        for note in &self.notes {
            self.canvas.legend_entry(None);
            self.canvas.text(flow.next, Align::Start, Ink::Muted, note);
            flow.next.y += ROW - 4.0;
        }
    }

    fn swatch(&mut self, centre: Point, key: &Key, has_symbols: bool) {
        let legend = &self.scene.legend;
        let has_cells = self.scene.model.grid().is_some() && self.layout.pitch >= PITCH_FOR_LINES;
        let stronger = if has_cells { 0.0 } else { colours::SMALL_BOOST };
        if key.states.is_empty() {
            return self.patch(centre, Ink::Faint, 0.5);
        }
        self.patch(centre, colours::ink(key), colours::opacity(legend, key) + stronger);
        self.strike(centre, key.ban);
        if has_symbols && !crate::render::is_unprintable(key.symbol) {
            self.canvas.text(centre, Align::Middle, Ink::Text, &key.symbol.to_string());
        }
    }

    /// In the shape that states have on this map.
    fn patch(&mut self, centre: Point, ink: Ink, opacity: f64) {
        match self.scene.model.grid() {
            Some(_) => square(&mut self.canvas, centre, ink, opacity),
            None => self.canvas.disc(centre, SWATCH / 2.0 - 1.0, ink, opacity, 0.0),
        }
    }

    fn strike(&mut self, centre: Point, ban: Ban) {
        self.canvas.stroke(&colours::strike(centre, SWATCH / 2.0 - 1.0, ban), Ink::Bad, 1.2, 0.8);
    }
}
