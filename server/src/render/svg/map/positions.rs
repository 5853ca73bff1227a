//! The positions of a graph's states: those of its file where they make a map, or else made ones.

use rustc_hash::{FxHashMap, FxHashSet};
use twtl_analysis::Model;
use twtl_analysis::wording::counted;
use twtl_syntax::model::{Cell, StateId};

use super::embedding;
use super::layout::MOST_LEVELS;
use crate::render::svg::canvas::{Point, at};

/// About this many edges are measured.
const SAMPLE: usize = 2_000;

pub(super) struct Positions {
    /// The level of each state, and its place from the top left. No coordinate is above 1.
    pub(super) points: Vec<(u32, Point)>,
    /// The `z` of each level, if there are several.
    pub(super) heights: Vec<f64>,
    pub(super) extent: Point,
    /// The usual distance between neighbours, above zero.
    pub(super) spacing: f64,
    pub(super) notes: Vec<String>,
}

impl Positions {
    pub(super) fn of(model: &Model) -> Self {
        let (mut notes, count) = (Vec::new(), model.state_count());
        let written = |state| {
            let position = model.file().position(state)?;
            Some((at(position.x, -position.y), position.z))
        };
        let named = |state| {
            let Cell { column, row, level, .. } = Cell::named(&model.state_name(state))?;
            Some((at(column.into(), row.into()), level.map(f64::from)))
        };
        let states = || 0..count as StateId;
        let given = usable(states().map(written).collect())
            .or_else(|| usable(states().map(named).collect()))
            .filter(|(points, heights)| !heights.is_empty() || !is_crowded_line(model, points));
        let (mut points, heights) = match given {
            Some((points, heights)) => (completed(points, &mut notes), heights),
            None => {
                notes.extend(
                    (count > 1).then(|| "The layout is automatic, and not to scale.".into()),
                );
                (embedding::arrange(model).into_iter().map(|it| (0, it)).collect(), Vec::new())
            }
        };
        normalise(points.iter_mut().map(|it| &mut it.1).collect());
        let spacing = spacing(model, &points, heights.len().max(1));
        part_twins(&mut points, spacing);
        let shrunk = normalise(points.iter_mut().map(|it| &mut it.1).collect());
        Self { extent: extent(&points), points, heights, spacing: spacing / shrunk, notes }
    }
}

fn extent(points: &[(u32, Point)]) -> Point {
    points.iter().fold(at(0.0, 0.0), |far, (_, it)| at(far.x.max(it.x), far.y.max(it.y)))
}

/// Moves the points into the unit square, and returns how many times smaller that made them.
fn normalise(mut points: Vec<&mut Point>) -> f64 {
    // Halves, so that the width of any two finite numbers is finite.
    let least = |low: Point, it: &&mut Point| at(low.x.min(it.x / 2.0), low.y.min(it.y / 2.0));
    let low = points.iter().fold(at(f64::MAX, f64::MAX), least);
    points.iter_mut().for_each(|it| **it = at(it.x / 2.0 - low.x, it.y / 2.0 - low.y));
    let longest = points.iter().map(|it| it.x.max(it.y)).fold(0.0, f64::max);
    if longest == 0.0 {
        return 1.0;
    }
    points.iter_mut().for_each(|it| **it = at(it.x / longest, it.y / longest));
    2.0 * longest
}

type Partial = Vec<Option<(u32, Point)>>;

fn spot(point: Point) -> [i32; 2] {
    [point.x, point.y].map(|it| (it * 1e6).round() as i32)
}

/// With the heights of the levels. `None` unless most states have a place of their own.
fn usable(mut given: Vec<Option<(Point, Option<f64>)>>) -> Option<(Partial, Vec<f64>)> {
    normalise(given.iter_mut().flatten().map(|it| &mut it.0).collect());
    let height = |z: Option<f64>| z.unwrap_or(0.0) + 0.0;
    let mut heights: Vec<_> = given.iter().flatten().map(|it| height(it.1)).collect();
    heights.sort_unstable_by(f64::total_cmp);
    heights.dedup();
    let mut spots: Vec<_> = given.iter().flatten().map(|it| spot(it.0)).collect();
    spots.sort_unstable();
    let placed = spots.len();
    spots.dedup();
    // Heights that put no state above another are those of a landscape, which is seen from above.
    if spots.len() == placed || !(2..=MOST_LEVELS).contains(&heights.len()) {
        heights.clear();
    }
    if spots.len() < 2 || 2 * placed <= given.len() {
        return None;
    }
    let level = |z| heights.partition_point(|&it| it < height(z)) as u32;
    Some((given.iter().map(|it| it.map(|(point, z)| (level(z), point))).collect(), heights))
}

/// Positions that only number the states put them on a line, where the edges hide each other.
fn is_crowded_line(model: &Model, points: &Partial) -> bool {
    let placed: Vec<_> = points.iter().flatten().copied().collect();
    let Point { x, y } = extent(&placed);
    if x.min(y) > 0.0 {
        return false;
    }
    let mut line: Vec<_> = placed.iter().map(|(_, it)| it.x + it.y).collect();
    line.sort_unstable_by(f64::total_cmp);
    let rank = |state: StateId| {
        points[state as usize].map(|(_, it)| line.partition_point(|&other| other < it.x + it.y))
    };
    let mut skips = FxHashSet::default();
    model.file().for_each_edge(|from, to, _, _| {
        let ends = rank(from).zip(rank(to)).filter(|(from, to)| from.abs_diff(*to) > 1);
        skips.extend(ends.map(|(from, to)| (from.min(to), from.max(to))));
    });
    skips.len() > 3
}

/// Puts the states that have no position in rows below the rest.
fn completed(points: Partial, notes: &mut Vec<String>) -> Vec<(u32, Point)> {
    let placed: Vec<_> = points.iter().flatten().copied().collect();
    let (missing, bottom) = (points.len() - placed.len(), extent(&placed).y);
    if missing > 0 {
        notes.push(format!(
            "Drawn at the bottom: {} without a position.",
            counted(missing, "state")
        ));
    }
    let abreast = (placed.len() as f64).sqrt().ceil();
    let mut next = (0..).map(f64::from).map(|index| {
        (
            0,
            at(
                (index % abreast + 0.5) / abreast,
                bottom + (1.3 + (index / abreast).floor()) / abreast,
            ),
        )
    });
    points.into_iter().filter_map(|point| point.or_else(|| next.next())).collect()
}

fn spacing(model: &Model, points: &[(u32, Point)], levels: usize) -> f64 {
    let (mut lengths, mut seen, every) = (Vec::new(), 0, points.len() / SAMPLE + 1);
    model.file().for_each_edge(|from, to, _, _| {
        seen += 1;
        let length = || points[from as usize].1.distance(points[to as usize].1);
        lengths.extend((seen % every == 0).then(length).filter(|&length| length > 1e-9));
    });
    lengths.sort_unstable_by(f64::total_cmp);
    let (Point { x, y }, count) = (extent(points), (points.len() / levels).max(2) as f64);
    let even = ((x * y).sqrt() / (count.sqrt() - 1.0)).max(1.0 / (count - 1.0));
    lengths.get(lengths.len() / 4).map_or(even, |length| length.min(even))
}

/// States in one place, such as the headings of a pose, are set round it.
fn part_twins(points: &mut [(u32, Point)], spacing: f64) {
    const GOLDEN_ANGLE: f64 = 2.4;
    let mut counts = FxHashMap::default();
    for (level, point) in points {
        let earlier =
            *counts.entry((*level, spot(*point))).and_modify(|it| *it += 1.0).or_insert(0.0);
        let (sine, cosine) = f64::sin_cos(earlier * GOLDEN_ANGLE);
        let distance = spacing * 0.25 * f64::sqrt(earlier);
        *point = point.moved(distance * cosine, distance * sine);
    }
}
