//! Positions for a graph that has none, such that distances follow the number of edges between
//! states. Classical scaling from a few pivots gives the outline, and stress majorization evens it.

use std::f64::consts::FRAC_PI_2;

use twtl_analysis::Model;

use crate::render::svg::canvas::{Point, at};

/// Up to this many states each is a pivot, which makes the method exact.
const MOST_PIVOTS: usize = 150;
/// States times pivots, and the same times rounds.
const MOST_DISTANCES: usize = 400_000;
const MOST_WORK: usize = 6_000_000;
const MOST_ROUNDS: usize = 150;

/// For each state its neighbours, whichever way their edges go.
type Graph = Vec<Vec<usize>>;

/// An edge is about 1 long. The same model always gets the same positions.
pub(super) fn arrange(model: &Model) -> Vec<Point> {
    let mut graph: Graph = vec![Vec::new(); model.state_count()];
    model.file().for_each_edge(|from, to, _, _| {
        if from != to {
            graph[from as usize].push(to as usize);
            graph[to as usize].push(from as usize);
        }
    });
    for neighbours in &mut graph {
        neighbours.sort_unstable();
        neighbours.dedup();
    }
    let mut index_in_part = vec![usize::MAX; graph.len()];
    let mut parts = Vec::new();
    for first in 0..graph.len() {
        let members = part_of(first, &graph, &mut index_in_part);
        let local = |&state: &usize| graph[state].iter().map(|&it| index_in_part[it]).collect();
        let part: Graph = members.iter().map(local).collect();
        parts.extend((!part.is_empty()).then(|| (members, connected(&part, graph.len()))));
    }
    packed(parts, graph.len())
}

/// The states that hang together with `first`, unless they have been found before.
fn part_of(first: usize, graph: &Graph, index_in_part: &mut [usize]) -> Vec<usize> {
    let (mut members, mut next) = (Vec::new(), 0);
    let mut found = std::slice::from_ref(&first);
    loop {
        for &state in found {
            if index_in_part[state] == usize::MAX {
                index_in_part[state] = members.len();
                members.push(state);
            }
        }
        let Some(&state) = members.get(next) else { return members };
        (found, next) = (&graph[state], next + 1);
    }
}

fn distances_from(pivot: usize, graph: &Graph) -> Vec<f64> {
    let (mut distances, mut open) = (vec![-1.0; graph.len()], std::collections::VecDeque::new());
    distances[pivot] = 0.0;
    open.push_back(pivot);
    while let Some(state) = open.pop_front() {
        for &other in &graph[state] {
            if distances[other] < 0.0 {
                distances[other] = distances[state] + 1.0;
                open.push_back(other);
            }
        }
    }
    distances
}

/// `total` is the size of the whole model, whose parts share the work.
fn connected(graph: &Graph, total: usize) -> Vec<Point> {
    if graph.len() <= 2 {
        return (0..graph.len()).map(|index| at(index as f64, 0.0)).collect();
    }
    let count = (MOST_DISTANCES / total).clamp(6, MOST_PIVOTS).min(graph.len());
    let (mut pivots, mut nearest) = (Vec::new(), vec![f64::MAX; graph.len()]);
    for _ in 0..count {
        let by_distance = |a: &usize, b: &usize| nearest[*a].total_cmp(&nearest[*b]);
        let pivot = (0..graph.len()).rev().max_by(by_distance).unwrap_or(0);
        let distances = distances_from(pivot, graph);
        nearest.iter_mut().zip(&distances).for_each(|(known, &new)| *known = known.min(new));
        pivots.push((pivot, distances));
    }
    let mut points = outline(&pivots);
    for _ in 0..(MOST_WORK / (total * count)).min(MOST_ROUNDS) {
        relax(&mut points, graph, &pivots);
    }
    square_up(&mut points, graph);
    points
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The two main axes of the doubly centred squared distances, found by power iteration.
fn outline(pivots: &[(usize, Vec<f64>)]) -> Vec<Point> {
    let size = pivots[0].1.len();
    let centred = |(_, distances): &(usize, Vec<f64>)| {
        let mean = dot(distances, distances) / size as f64;
        distances.iter().map(|it| mean - it * it).collect::<Vec<_>>()
    };
    let mut rows: Vec<_> = pivots.iter().map(centred).collect();
    for state in 0..size {
        let mean = rows.iter().map(|row| row[state]).sum::<f64>() / rows.len() as f64;
        rows.iter_mut().for_each(|row| row[state] -= mean);
    }
    let mut axes: Vec<Vec<f64>> = Vec::new();
    for first in [0, 2] {
        let mut axis = rows[first].clone();
        for _ in 0..10 {
            let mut next = vec![0.0; size];
            let known = axes.iter().map(|known| (known, -dot(known, &axis)));
            for (row, weight) in known.collect::<Vec<_>>() {
                axis.iter_mut().zip(row).for_each(|(sum, it)| *sum += weight * it);
            }
            for (row, weight) in rows.iter().map(|row| (row, dot(row, &axis))) {
                next.iter_mut().zip(row).for_each(|(sum, it)| *sum += weight * it);
            }
            let length = dot(&next, &next).sqrt().max(1e-9);
            axis = next.into_iter().map(|it| it / length).collect();
        }
        axes.push(axis);
    }
    let strength = |axis: &[f64]| rows.iter().map(|row| dot(row, axis).powi(2)).sum::<f64>();
    let flatness = (strength(&axes[1]) / strength(&axes[0]).max(1e-9)).powf(0.25);
    let width = axes[0].iter().fold(1e-9, |far: f64, it| far.max(2.0 * it.abs()));
    let scale = pivots[1].1.iter().copied().fold(1.0, f64::max) / width;
    // States that no distance tells apart must not start in one place, or they would stay there.
    let place = |state: usize| {
        let (sine, cosine) = (state as f64 * 2.4).sin_cos();
        at(axes[0][state] * scale + 0.05 * cosine, axes[1][state] * scale * flatness + 0.05 * sine)
    };
    (0..size).map(place).collect()
}

/// Moves each state to where the pivots and its neighbours would have it.
fn relax(points: &mut [Point], graph: &Graph, pivots: &[(usize, Vec<f64>)]) {
    let stands_for = graph.len() as f64 / pivots.len() as f64;
    for state in 0..points.len() {
        let far = pivots.iter().map(|(pivot, distances)| (*pivot, distances[state]));
        let near = graph[state].iter().map(|&other| (other, 1.0));
        let (mut sum, mut weights) = (at(0.0, 0.0), 0.0);
        for (other, distance) in far.filter(|it| it.1 > 1.0).chain(near) {
            let weight = stands_for.min(distance) / (distance * distance);
            let wanted = points[other].towards(points[state], distance);
            (sum, weights) = (sum.moved(weight * wanted.x, weight * wanted.y), weights + weight);
        }
        points[state] = at(sum.x / weights, sum.y / weights);
    }
}

/// Turns the drawing so that a lattice or a chain lies along the axes, and is wider than high.
fn square_up(points: &mut [Point], graph: &Graph) {
    let (mut sum, mut count) = (at(0.0, 0.0), 0.0);
    for (from, to) in
        (0..graph.len()).flat_map(|from| graph[from].iter().map(move |&to| (from, to)))
    {
        let angle = (points[to].y - points[from].y).atan2(points[to].x - points[from].x);
        (sum, count) = (sum.moved((4.0 * angle).cos(), (4.0 * angle).sin()), count + 1.0);
    }
    if sum.x.hypot(sum.y) > 0.4 * count {
        turn(points, -sum.y.atan2(sum.x) / 4.0);
    }
    let [low, high] = corners(points);
    if high.y - low.y > 1.05 * (high.x - low.x) {
        turn(points, FRAC_PI_2);
    }
    // The file's first state goes to the left, where reading starts.
    let [low, high] = corners(points);
    if points[0].x > low.x.midpoint(high.x) {
        points.iter_mut().for_each(|it| it.x = -it.x);
    }
}

fn turn(points: &mut [Point], angle: f64) {
    let (sine, cosine) = angle.sin_cos();
    let turned = |it: Point| at(it.x * cosine - it.y * sine, it.x * sine + it.y * cosine);
    points.iter_mut().for_each(|it| *it = turned(*it));
}

fn corners(points: &[Point]) -> [Point; 2] {
    points.iter().fold([points[0]; 2], |[low, high], it| {
        [at(low.x.min(it.x), low.y.min(it.y)), at(high.x.max(it.x), high.y.max(it.y))]
    })
}

/// Sets the parts in rows, the largest first.
fn packed(mut parts: Vec<(Vec<usize>, Vec<Point>)>, total: usize) -> Vec<Point> {
    parts.sort_by_key(|part| std::cmp::Reverse(part.0.len()));
    let size = |points: &[Point]| {
        let [low, high] = corners(points);
        at(high.x - low.x + 1.0, high.y - low.y + 1.0)
    };
    let area: f64 = parts.iter().map(|part| size(&part.1)).map(|it| it.x * it.y).sum();
    let width = parts.iter().map(|part| size(&part.1).x).fold(1.3 * area.sqrt(), f64::max);
    let (mut all, mut next, mut bottom) = (vec![at(0.0, 0.0); total], at(0.0, 0.0), 0.0);
    for (members, points) in parts {
        let ([low, _], size) = (corners(&points), size(&points));
        if next.x + size.x > width {
            next = at(0.0, bottom);
        }
        for (state, point) in members.into_iter().zip(points) {
            all[state] = next.moved(point.x - low.x, point.y - low.y);
        }
        (next.x, bottom) = (next.x + size.x, f64::max(bottom, next.y + size.y));
    }
    all
}
