//! A model as a map: by itself, under a route, or with what is reachable.
//!
//! A [`Layout`] gives each state its place. The ground is drawn on it as `cells` or as a `graph`,
//! and the route, the captions and the legend then know only the places.

mod axes;
mod captions;
mod colours;
mod embedding;
mod graph;
mod grid;
mod heat;
pub(super) mod hit_test;
mod layout;
mod legend;
mod positions;
mod raster;
mod route;
mod track;

use twtl_syntax::model::StateId;

use super::canvas::{Align, Canvas, Ink, Point};
use super::{Picture, Viewer};
use crate::render::map::{Key, Scene};
use crate::render::timeline::Tone;
use captions::{Captions, Placement};
use layout::Layout;
use legend::Mark;

const MOST_STARTS: usize = 200;
const BADGE_RADIUS: f64 = 8.0;

/// A map while it is drawn.
struct MapCanvas<'a> {
    scene: &'a Scene<'a>,
    viewer: Viewer,
    layout: Layout<'a>,
    canvas: Canvas,
    captions: Captions,
    /// The signs that were used, for the legend.
    marks: Vec<Mark>,
    /// What was left out.
    notes: Vec<String>,
}

pub(in crate::render) fn map(heading: &str, title: &str, scene: &Scene, viewer: Viewer) -> Picture {
    let mut canvas = Canvas::default();
    let (layout, notes) = Layout::of(scene, canvas.heading(heading));
    let mut captions = Captions::within(layout.bounds());
    layout.title_panels(&mut canvas, &mut captions);
    let mut sheet = MapCanvas { scene, viewer, layout, canvas, captions, marks: Vec::new(), notes };
    sheet.heat();
    match scene.model.grid() {
        Some(grid) => {
            sheet.cells(grid);
            sheet.planned_route();
            sheet.draw_route();
            sheet.enlarge_small_labels();
            sheet.symbols();
            sheet.starts();
            sheet.milestones();
            sheet.name_labels();
        }
        None => {
            sheet.planned_route();
            let edges = sheet.graph();
            sheet.starts();
            sheet.name_states();
            sheet.milestones();
            sheet.durations(&edges);
        }
    }
    sheet.chance_tooltips();
    let ground = Some(sheet.canvas.size());
    sheet.legend();
    let visited = scene.route.iter().flat_map(|route| &route.states);
    let places = visited.filter_map(|&state| Some((state, sheet.layout.place(state)?)));
    let places = places.map(|(state, Point { x, y })| (state, [x, y])).collect();
    let hit_test = Some(sheet.layout.into_hit_test().into());
    Picture { places, ground, hit_test, ..sheet.canvas.finish(title) }
}

impl MapCanvas<'_> {
    fn used(&mut self, mark: Mark) {
        if !self.marks.contains(&mark) {
            self.marks.push(mark);
        }
    }

    fn places<'b>(&'b self, states: &'b [StateId]) -> impl Iterator<Item = Point> + 'b {
        states.iter().filter_map(|&state| self.layout.place(state))
    }

    fn starts(&mut self) {
        let radius = self.layout.radius.max(4.0) + 3.0;
        for place in self.places(&self.scene.starts).take(MOST_STARTS).collect::<Vec<_>>() {
            self.canvas.disc(place, radius, Ink::Text, 0.0, 1.8);
            self.captions.keep_clear(place, radius);
            self.used(Mark::Start);
        }
        if self.scene.starts.len() > MOST_STARTS {
            self.notes.push(format!("Only the first {MOST_STARTS} starts are circled."));
        }
    }

    /// Numbers on the map, which the legend explains, hide less of it than captions would.
    fn milestones(&mut self) {
        let milestones = self.scene.route.iter().flat_map(|route| &route.milestones);
        for (index, milestone) in milestones.enumerate() {
            let Some(place) = self.layout.place(milestone.state) else { continue };
            let ring = if self.scene.starts.contains(&milestone.state) { 3.0 } else { 0.0 };
            let (size, gap) = (2.0 * BADGE_RADIUS, self.layout.radius.max(5.0) + ring);
            let size = Point { x: size, y: size };
            let centre =
                self.captions.place(&mut self.canvas, place, gap, size, Placement::Anywhere);
            let Some(centre) = centre else { continue };
            self.canvas.open_group(None, &milestone.caption);
            badge(&mut self.canvas, centre, index, milestone.tone);
            self.canvas.close_group();
        }
    }

    /// A dot for each state of a label that would be too small to see.
    fn enlarge_small_labels(&mut self) {
        let legend = &self.scene.legend;
        let is_small = |key: &&Key| key.states.len() as f64 * self.layout.pitch.powi(2) < 80.0;
        for key in legend.keys.iter().rev().filter(is_small).collect::<Vec<_>>() {
            let places: Vec<_> = self.places(key.states).collect();
            let dots = colours::dots(places.iter().copied());
            self.canvas.stroke(&dots, Ink::Paper, 13.0, 1.0);
            self.canvas.stroke(
                &dots,
                colours::ink(key),
                10.0,
                colours::opacity(legend, key) + colours::SMALL_BOOST,
            );
            places.iter().take(20).for_each(|&place| self.captions.keep_clear(place, 5.0));
        }
    }
}

fn badge(canvas: &mut Canvas, centre: Point, index: usize, tone: Tone) {
    let ink = match tone {
        Tone::Bad => Ink::Bad,
        Tone::Good => Ink::Good,
        _ => Ink::Muted,
    };
    canvas.disc(centre, BADGE_RADIUS, ink, 1.0, 0.0);
    canvas.text(centre, Align::Middle, Ink::Paper, &(index + 1).to_string());
}
