//! The ground of a model that is no grid: its edges, its states and their names.

use indexmap::{IndexMap, IndexSet};
use twtl_analysis::Ban;
use twtl_analysis::wording::{counted, shortened};
use twtl_syntax::model::StateId;

use super::captions::Placement;
use super::legend::Mark;
use super::{MapCanvas, colours, raster};
use crate::render::map::Key;
use crate::render::svg::canvas::{Canvas, Ink, Point, arrowhead, at};

/// More states than this are drawn as an image, without edges.
const MOST_STATES: usize = 4_000;
const MOST_EDGES: usize = 6_000;
const MOST_EDGES_BETWEEN_LEVELS: usize = 30;
/// Up to this size every state is named, and edges bend round states and show their durations.
const SMALL: usize = 60;
const MOST_NAMES: usize = 150;
const LONGEST_NAME: usize = 20;
/// A label of up to this many states is written beside them.
const RARE: usize = 4;

/// The edges between two states, the lesser first: the shortest duration each way.
pub(super) type Edges = IndexMap<(StateId, StateId), [Option<u32>; 2]>;

/// A quadratic curve from the rim of one state to the rim of another.
pub(super) struct Curve {
    pub(super) from: Point,
    pub(super) control: Point,
    pub(super) to: Point,
}

impl Curve {
    pub(super) fn at(&self, share: f64) -> Point {
        let mix = |a: Point, b: Point| a.moved((b.x - a.x) * share, (b.y - a.y) * share);
        mix(mix(self.from, self.control), mix(self.control, self.to))
    }

    pub(super) fn data(&self) -> String {
        match self.control.distance(self.from.middle(self.to)) < 0.5 {
            true => format!("M{}L{}", self.from, self.to),
            false => format!("M{}Q{} {}", self.from, self.control, self.to),
        }
    }
}

impl MapCanvas<'_> {
    /// Returns the edges that it drew.
    pub(super) fn graph(&mut self) -> Edges {
        let size = self.layout.size;
        for panel in self.layout.panels.iter().filter(|_| self.layout.panels.len() > 1) {
            self.canvas.rectangle(panel.corner, size, 4.0, Ink::Faint, 0.0, 1.0);
        }
        if self.scene.model.state_count() > MOST_STATES {
            for panel in &self.layout.panels {
                let image = raster::of_graph(self.scene, &self.layout, panel);
                self.canvas.image(panel.corner, size, &image);
            }
            self.notes.push("States are grey. There are too many edges to draw.".into());
            self.draw_route();
            self.enlarge_small_labels();
            return Edges::new();
        }
        let edges = self.edges();
        match self.layout.pitch < 28.0 {
            true => self.draw_route(),
            false => self.arrows(),
        }
        self.nodes();
        edges
    }

    fn is_small(&self) -> bool {
        self.scene.model.state_count() <= SMALL
    }

    /// It bends by `bend` to the left, and further if a state is in its way.
    pub(super) fn curve(&self, from: StateId, to: StateId, bend: f64) -> Option<Curve> {
        let (start, end) = (self.layout.place(from)?, self.layout.place(to)?);
        let is_in_the_way = |place: Point| {
            let (near, far) = (start.distance(place), end.distance(place));
            near.max(far) < start.distance(end) - 2.0 * self.layout.radius
                && start.towards(end, near).distance(place) < self.layout.radius + 6.0
        };
        let states = self.scene.states().take(if self.is_small() { SMALL } else { 0 });
        let others = states.filter(|&it| it != from && it != to);
        let obstacle = others.filter_map(|it| self.layout.place(it)).find(|&it| is_in_the_way(it));
        let dodge = obstacle.map_or(0.0, |it| {
            let left = (it.x - start.x) * (end.y - start.y) - (it.y - start.y) * (end.x - start.x);
            // Both ways of an edge must dodge to the same side, even of a state right on it.
            let goes_left = if left.abs() < 1.0 { from < to } else { left < 0.0 };
            (4.0 * self.layout.radius + 20.0).min(start.distance(end) * 0.4)
                * if goes_left { 1.0 } else { -1.0 }
        });
        let (middle, bend) = (start.middle(end), bend + dodge);
        let control = middle.towards(middle.moved(end.y - start.y, start.x - end.x), bend);
        let rim = self.layout.radius.min(start.distance(end) / 3.0);
        Some(Curve { from: start.towards(control, rim), control, to: end.towards(control, rim) })
    }

    fn edges(&mut self) -> Edges {
        let (mut edges, mut stays) = (Edges::new(), IndexSet::new());
        self.scene.model.file().for_each_edge(|from, to, duration, _| {
            if from == to {
                stays.insert(from);
                return;
            }
            let ways = edges.entry((from.min(to), from.max(to))).or_default();
            let way = &mut ways[usize::from(from > to)];
            *way = Some(way.map_or(duration, |known| known.min(duration)));
        });
        let is_level = |&(a, b): &(StateId, StateId)| self.layout.level(a) == self.layout.level(b);
        let between = edges.keys().filter(|pair| !is_level(pair)).count();
        if between > MOST_EDGES_BETWEEN_LEVELS {
            edges.retain(|pair, _| is_level(pair));
            self.notes.push("There are too many edges between levels to draw.".into());
        }
        if edges.len() > MOST_EDGES {
            self.notes.push("There are too many edges to draw.".into());
            return Edges::new();
        }
        let (mut lines, mut dashes, mut heads) = (String::new(), String::new(), String::new());
        let length = (self.layout.pitch * 0.25).clamp(4.0, 10.0);
        for (&(a, b), ways) in &edges {
            let (from, to) = if ways[0].is_some() { (a, b) } else { (b, a) };
            let Some(curve) = self.curve(from, to, 0.0) else { continue };
            let is_level = self.layout.level(a) == self.layout.level(b);
            *(if is_level { &mut lines } else { &mut dashes }) += &curve.data();
            if ways.contains(&None) {
                heads += &arrowhead(curve.control, curve.to, length);
                self.used(Mark::OneWay);
            }
            if self.is_small() {
                self.captions.avoid_line(curve.from, curve.at(0.5), 1.0);
                self.captions.avoid_line(curve.at(0.5), curve.to, 1.0);
            }
        }
        let (width, opacity) = match edges.len() {
            ..=200 => (1.3, 0.6),
            201..=1_000 => (1.0, 0.55),
            _ => (0.7, 0.35),
        };
        self.canvas.stroke(&lines, Ink::Muted, width, opacity);
        self.canvas.dashes(&dashes, Ink::Muted, 1.0);
        self.canvas.fill(&heads, Ink::Muted, 1.0);
        self.stays(&stays);
        edges
    }

    fn stays(&mut self, stays: &IndexSet<StateId>) {
        if stays.len() == self.scene.model.state_count() {
            self.notes.push("A run can stay in every state.".into());
        } else if self.is_small() {
            let offset = self.layout.radius * 0.95;
            for place in stays.iter().filter_map(|&it| self.layout.place(it)).collect::<Vec<_>>() {
                self.canvas.disc(place.moved(offset, offset), offset * 0.6, Ink::Muted, 0.0, 1.2);
                self.used(Mark::Stay);
            }
        }
    }

    fn nodes(&mut self) {
        let (scene, legend, radius) = (self.scene, &self.scene.legend, self.layout.radius);
        let places = |is_chosen: &dyn Fn(StateId) -> bool| {
            scene
                .states()
                .filter(|&it| is_chosen(it))
                .filter_map(|it| self.layout.place(it))
                .collect::<Vec<_>>()
        };
        let dots =
            |is_chosen: &dyn Fn(StateId) -> bool| colours::dots(places(is_chosen).into_iter());
        let halo = (radius + 6.0).min(self.layout.pitch / 2.0).max(radius + 1.0);
        self.canvas.stroke(&dots(&|it| scene.is_reached(it)), Ink::Accent, 2.0 * halo, 0.35);
        let plain = dots(&|it| legend.keys_of(it).next().is_none());
        let plain_radius = if self.is_small() { radius * 0.8 } else { radius * 0.7 };
        self.canvas.stroke(&plain, Ink::Paper, 2.0 * plain_radius, 1.0);
        self.canvas.stroke(&plain, Ink::Muted, 2.0 * plain_radius, 0.65);
        let (count, large) = (|state| legend.keys_of(state).count(), radius.max(4.5));
        self.canvas.stroke(&dots(&|it| count(it) > 0), Ink::Paper, 2.0 * large, 1.0);
        for key in &legend.keys {
            let (ink, opacity) =
                (colours::ink(key), colours::opacity(legend, key) + colours::SMALL_BOOST);
            let rank = |state| legend.keys_of(state).position(|it| it.index == key.index);
            let whole = dots(&|it| count(it) == 1 && rank(it).is_some());
            let slice = |&state: &StateId| {
                let index = rank(state).filter(|_| count(state) > 1)?;
                Some(colours::slice(self.layout.place(state)?, large, index, count(state)))
            };
            self.canvas.stroke(&whole, ink, 2.0 * large, opacity);
            self.canvas.fill(
                &key.states.iter().filter_map(slice).collect::<String>(),
                ink,
                opacity,
            );
        }
        for ban in [Ban::AtTimes, Ban::Throughout] {
            let strike = |place| colours::strike(place, radius.max(4.0), ban);
            let strikes: String =
                places(&|it| scene.ban(it) == ban).into_iter().map(strike).collect();
            self.canvas.stroke(&strikes, Ink::Bad, 1.6, 1.0);
        }
        let is_small = self.is_small();
        for place in places(&|it| is_small || legend.keys_of(it).next().is_some()) {
            self.captions.keep_clear(place, radius.max(4.0));
        }
    }

    /// Those that matter first, and the rest where there is room.
    pub(super) fn name_states(&mut self) {
        let (scene, legend) = (self.scene, &self.scene.legend);
        let milestones = scene.route.iter().flat_map(|route| &route.milestones);
        // The colour of a common label says enough.
        let is_rare = |key: &&Key| key.states.len() <= RARE;
        let rare = legend.keys.iter().filter(is_rare);
        let mut named: IndexSet<_> = milestones.map(|it| it.state).collect();
        named.extend(scene.starts.iter().take(8).chain(rare.flat_map(|key| key.states)));
        let needed = named.len();
        let is_roomy = self.layout.pitch >= 36.0 && scene.states().len() <= MOST_NAMES;
        named.extend(scene.states().take(if self.is_small() || is_roomy { MOST_NAMES } else { 0 }));
        let mut left_out = 0;
        for (index, &state) in named.iter().enumerate() {
            let Some(place) = self.layout.place(state) else { continue };
            let ring = if scene.starts.contains(&state) { 3.0 } else { 0.0 };
            let anchor = (place, self.layout.radius.max(4.0) + ring + 1.0);
            let name = scene.model.state_name(state);
            let labels =
                legend.keys_of(state).filter(is_rare).map(|key| key.name).filter(|it| *it != name);
            let labels: Vec<_> = labels.map(|it| shortened(it, 14)).collect();
            if index >= needed && name.chars().count() > LONGEST_NAME {
                left_out += 1;
                continue;
            }
            let name = shortened(&name, LONGEST_NAME);
            let full = match &labels[..] {
                [first, _, _, ..] => format!("{name} {{{first}, …}}"),
                few => format!("{name} {{{}}}", few.join(", ")),
            };
            let placement = if index < needed { Placement::Anywhere } else { Placement::Beside };
            let mut write =
                |text: &str| self.captions.write(&mut self.canvas, anchor, text, placement);
            left_out += usize::from(!(!labels.is_empty() && write(&full) || write(&name)));
        }
        if left_out > 0 {
            self.notes.push(format!("There is no room for {}.", counted(left_out, "name")));
        }
    }

    /// On the edges of a small graph, unless all take one step.
    pub(super) fn durations(&mut self, edges: &Edges) {
        let is_timed = edges.values().flatten().flatten().any(|&duration| duration > 1);
        if !is_timed || !self.is_small() || edges.len() > 2 * SMALL {
            return;
        }
        let mut is_uneven = false;
        for (&(a, b), &ways) in edges {
            let Some(curve) = self.curve(a, b, 0.0) else { continue };
            let mut write = |duration: u32, shares: &[f64]| {
                let text = duration.to_string();
                shares
                    .iter()
                    .any(|&it| self.captions.write_at(&mut self.canvas, curve.at(it), &text))
            };
            match ways {
                [Some(there), Some(back)] if there != back => {
                    is_uneven |=
                        write(there, &[0.75, 0.65, 0.85]) | write(back, &[0.25, 0.35, 0.15]);
                }
                [there, back] => {
                    _ = write(there.or(back).unwrap_or(1), &[0.5, 0.38, 0.62, 0.27, 0.73])
                }
            }
        }
        let uneven = if is_uneven {
            "; where the two ways differ, each number is near the state that it leads to"
        } else {
            ""
        };
        self.notes.insert(0, format!("Numbers on edges are steps{uneven}."));
    }
}

/// For the legend: a state with the loop that lets a run stay.
pub(super) fn stay_sign(canvas: &mut Canvas, centre: Point) {
    canvas.disc(at(centre.x + 3.0, centre.y + 3.0), 4.0, Ink::Muted, 0.0, 1.2);
    canvas.disc(centre.moved(-2.0, -2.0), 5.0, Ink::Paper, 1.0, 0.0);
    canvas.disc(centre.moved(-2.0, -2.0), 5.0, Ink::Muted, 0.65, 0.0);
}
