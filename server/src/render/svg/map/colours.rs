//! The colours of labels, and paths for many small things at once.

use std::f64::consts::TAU;

use indexmap::IndexSet;
use twtl_analysis::Ban;

use crate::render::map::{COLOURS, Key, Legend};
use crate::render::svg::canvas::{Ink, Point};

/// Blue is kept for the route, and red for the hatching of what is forbidden.
const HUES: [[u8; 3]; COLOURS] = [
    [0x2d, 0xa4, 0x4e],
    [0xf0, 0x8c, 0x14],
    [0xa0, 0x65, 0xe8],
    [0x10, 0xb0, 0xb8],
    [0xe8, 0x5a, 0xb4],
    [0xd4, 0xc0, 0x00],
    [0xa8, 0x74, 0x4a],
    [0x8c, 0xc8, 0x20],
    [0x70, 0x88, 0xa8],
];
/// Dots and pixels need this much more opacity than cells, to look the same.
pub(super) const SMALL_BOOST: f64 = 0.3;
pub(super) const RED: [u8; 3] = [0xe5, 0x48, 0x4d];

pub(super) fn hue(key: &Key) -> [u8; 3] {
    HUES[key.colour]
}

pub(super) fn ink(key: &Key) -> Ink {
    Ink::Fixed(hue(key))
}

/// Labels that the spec does not read stand back, and so does the ground of a hatching.
pub(super) fn opacity(legend: &Legend, key: &Key) -> f64 {
    let is_about_spec = legend.keys.iter().any(|it| it.is_read);
    if key.ban != Ban::Never || is_about_spec && !key.is_read { 0.28 } else { 0.6 }
}

/// For a stroke with round ends. Points that fall in one pixel are written once.
pub(super) fn dots(points: impl Iterator<Item = Point>) -> String {
    let pixels: IndexSet<_> = points.map(|it| [it.x, it.y].map(|it| it.round() as i32)).collect();
    pixels.iter().map(|[x, y]| format!("M{x} {y}h0")).collect()
}

/// The path of one of `count` equal slices of a disc, clockwise from the top.
pub(super) fn slice(centre: Point, radius: f64, index: usize, count: usize) -> String {
    let rim = |share: f64| {
        let (sine, cosine) = (TAU * (index as f64 + share) / count as f64).sin_cos();
        centre.moved(radius * sine, -radius * cosine)
    };
    format!("M{centre}L{}A{radius:.1} {radius:.1} 0 0 1 {}z", rim(0.0), rim(1.0))
}

/// Points up or down, and is blunter than an arrowhead.
pub(super) fn triangle(centre: Point, is_up: bool) -> String {
    let height = if is_up { 11.0 } else { -11.0 };
    format!("M{}l7 {height}h-14z", centre.moved(0.0, -0.6 * height))
}

/// Strokes through a sign of this radius: a cross for a ban throughout, one line for one at times.
pub(super) fn strike(centre: Point, radius: f64, ban: Ban) -> String {
    let line =
        |rise: f64| format!("M{}L{}", centre.moved(-radius, rise), centre.moved(radius, -rise));
    match ban {
        Ban::Never => String::new(),
        Ban::Throughout => line(radius) + &line(-radius),
        _ => line(radius),
    }
}
