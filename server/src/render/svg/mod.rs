//! Self-contained SVG pictures that follow the viewer's light or dark theme.

mod automaton;
mod canvas;
mod layers;
mod map;
mod probability_curve;
mod timeline;

use std::sync::Arc;

use rustc_hash::FxHashMap;
use twtl_analysis::Model;
use twtl_syntax::model::StateId;
use twtl_syntax::trace::Location;

pub(super) use automaton::{automaton, why_not_drawn};
use canvas::{Align, Canvas, Ink, LINE_HEIGHT, MARGIN, at};
use map::hit_test::HitTest;
pub(crate) use map::hit_test::Selection;
pub(super) use map::map;
pub(super) use probability_curve::{CURVE_TITLE, curve};
use timeline::Width;

use super::timeline::Timeline;

/// A panel gets a timeline for each of these widths too, and shows the widest that fits.
const NARROW_WIDTHS: [f64; 2] = [510.0, 340.0];

/// What the viewer of a picture can do with it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Viewer {
    /// It shows the picture as it is.
    Fixed,
    /// It may be narrow, and it can zoom.
    Panel,
}

/// One drawing.
#[derive(Clone, Debug, serde::Serialize)]
pub struct Picture {
    /// Such as "Timeline".
    pub title: String,
    /// A whole SVG document.
    pub svg: String,
    /// The same for less room, widest first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) narrower: Vec<Picture>,
    /// In a map, the width and height of all but its legend.
    #[serde(skip_serializing_if = "Option::is_none")]
    ground: Option<[f64; 2]>,
    #[serde(skip)]
    hit_test: Option<Arc<HitTest>>,
    #[serde(skip)]
    size: [f64; 2],
    #[serde(skip)]
    places: FxHashMap<StateId, [f64; 2]>,
    /// In a timeline, the column of step 0, and how many steps are drawn.
    #[serde(skip)]
    first_column: Option<([f64; 4], u64)>,
}

impl Picture {
    /// Where a state of the route is drawn, in the units of the `viewBox`. `None` in a picture
    /// without a route, and on a level that is left out.
    pub fn place_of(&self, state: StateId) -> Option<[f64; 2]> {
        self.places.get(&state).copied()
    }

    /// The same for a place in a log of a run on `model`.
    pub(crate) fn place_at(&self, model: &Model, location: Location) -> Option<[f64; 2]> {
        let point = model.grid().and_then(|grid| self.hit_test.as_ref()?.point(grid, location));
        point.map(|point| [point.x, point.y]).or_else(|| self.place_of(location.state?))
    }

    pub(crate) fn is_map(&self) -> bool {
        self.hit_test.is_some()
    }

    /// In a map of `model`, what lies between two points, and the left, top, width and height of it.
    pub(crate) fn select(
        &self,
        model: &Model,
        [from, to]: [[f64; 2]; 2],
    ) -> Option<(Selection, [f64; 4])> {
        self.hit_test.as_ref()?.select(model, at(from[0], from[1]), at(to[0], to[1]))
    }

    /// In a map of `model`, boxes that cover `states`. Neighbours in a row share one.
    pub(crate) fn outlines(&self, model: &Model, states: &[StateId]) -> Vec<[f64; 4]> {
        let Some(hit_test) = &self.hit_test else { return Vec::new() };
        let mut boxes: Vec<_> =
            states.iter().filter_map(|&it| hit_test.outline(model, it)).collect();
        boxes.dedup_by(|next, [left, top, width, _]| {
            let touches = next[1] == *top && (next[0] - *left - *width).abs() < next[2] / 100.0;
            *width += if touches { next[2] } else { 0.0 };
            touches
        });
        boxes
    }

    /// In a timeline, the left, top, width and height of a step's column, if it is drawn.
    pub(crate) fn column_of(&self, step: u64) -> Option<[f64; 4]> {
        let ([left, top, width, height], drawn) = self.first_column?;
        (step < drawn).then_some([left + width * step as f64, top, width, height])
    }

    /// Its SVG, made to fit into `room`, unless that takes a scale below `least`.
    pub(crate) fn shrunk_to(&self, room: [f64; 2], least: f64) -> Option<String> {
        let [width, height] = self.size;
        let scale = (room[0] / width).min(room[1] / height).min(1.0);
        let size = |scale: f64| {
            format!(r#"width="{}" height="{}""#, (width * scale).floor(), (height * scale).floor())
        };
        (scale >= least).then(|| self.svg.replacen(&size(1.0), &size(scale), 1))
    }
}

pub(super) fn timeline(heading: &str, timeline: &Timeline, viewer: Viewer) -> Picture {
    let draw = |width| timeline::timeline(heading, timeline, width);
    let whole = draw(Width::Unlimited);
    let needed = |width: &f64| viewer == Viewer::Panel && *width < whole.size[0];
    let narrower = NARROW_WIDTHS.into_iter().filter(needed).map(Width::Narrow).map(draw).collect();
    Picture { narrower, ..whole }
}

/// Words where there is nothing to draw, or too much.
pub(super) fn note(heading: &str, lines: &[&str]) -> Picture {
    let mut canvas = Canvas::default();
    let top = canvas.heading(heading);
    for (row, line) in lines.iter().enumerate() {
        canvas.text(
            at(MARGIN, top + (LINE_HEIGHT + 3.0) * row as f64),
            Align::Start,
            Ink::Text,
            line,
        );
    }
    canvas.finish(heading)
}

/// One document with the pictures below each other.
pub fn stack(pictures: &[Picture]) -> String {
    const GAP: f64 = 8.0;
    if let [only] = pictures {
        return only.svg.clone();
    }
    let (mut body, mut width, mut top) = (String::new(), 0.0_f64, 0.0);
    for Picture { svg, size, .. } in pictures {
        body += &format!("<g transform=\"translate(0 {top})\">\n{svg}</g>\n");
        (width, top) = (width.max(size[0]), top + size[1] + GAP);
    }
    let height = (top - GAP).max(0.0);
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\">\n{body}</svg>\n"
    )
}
