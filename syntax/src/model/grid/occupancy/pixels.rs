//! Which pixels of a map the centre of the robot may be on.

use std::ops::Range;

use super::image::Image;
use crate::model::Point;

/// Lengths that differ by less than this share of a pixel are equal. ROS keeps a resolution as a
/// float32, and decimals such as 0.1 are not exact either.
const SLACK: f64 = 1e-4;

/// In rising order of how surely it is in the way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::model::grid) enum Pixel {
    Free,
    /// Free, but within the robot's radius of one of those below.
    NearObstacle,
    KeptOut,
    Unknown,
    Occupied,
}

/// An image that lies in the plane.
#[derive(Debug)]
pub(in crate::model::grid) struct Pixels {
    image: Image<Pixel>,
    /// The side of a pixel, in metres.
    pub(in crate::model::grid) resolution: f64,
    /// The lower left corner.
    pub(in crate::model::grid) origin: [f64; 2],
    /// The robot's, in metres.
    pub(in crate::model::grid) radius: f64,
}

impl Pixels {
    pub(super) fn new(image: Image<Pixel>, resolution: f64, origin: [f64; 2]) -> Self {
        Self { image, resolution, origin, radius: 0.0 }
    }

    /// The width and the height.
    pub(super) fn size(&self) -> [usize; 2] {
        [self.image.width, self.image.height]
    }

    /// Rows count from the bottom.
    pub(super) fn row(&self, row: usize) -> &[Pixel] {
        let Image { width, height, pixels } = &self.image;
        &pixels[(height - 1 - row) * width..][..*width]
    }

    /// The number of pixels in `metres`, if it is whole and not 0.
    pub(super) fn whole(&self, metres: f64) -> Option<usize> {
        let count = metres / self.resolution;
        (count > 0.5 && (count - count.round()).abs() <= SLACK).then_some(count.round() as usize)
    }

    /// The column and the row, from the lower left, of the pixel that contains `point`.
    pub(in crate::model::grid) fn containing(&self, point: Point) -> Option<[usize; 2]> {
        let index = |axis: usize, at: f64| {
            let pixels = (at - self.origin[axis]) / self.resolution + SLACK;
            (pixels >= 0.0 && pixels < self.size()[axis] as f64).then_some(pixels as usize)
        };
        Some([index(0, point.x)?, index(1, point.y)?])
    }

    pub(in crate::model::grid) fn at(&self, [column, row]: [usize; 2]) -> Pixel {
        self.row(row)[column]
    }

    /// Blocks each pixel that overlaps one which is not free in `mask`, whose size, origin and
    /// resolution may be its own. Returns whether the two overlap at all.
    pub(super) fn keep_out(&mut self, mask: &Self) -> bool {
        let [columns, rows] = [0, 1].map(|axis| {
            let edge = |pixel: usize| {
                let metres = self.origin[axis] + pixel as f64 * self.resolution;
                (metres - mask.origin[axis]) / mask.resolution
            };
            let inside = |edge: f64| (edge as usize).min(mask.size()[axis]);
            let slack = SLACK * (self.resolution / mask.resolution).min(1.0);
            let overlap = |at| inside(edge(at) + slack)..inside((edge(at + 1) - slack).ceil());
            (0..self.size()[axis]).map(overlap).collect::<Vec<Range<usize>>>()
        });
        let own_rows = self.image.pixels.chunks_exact_mut(self.image.width).rev();
        for (own, overlapped) in own_rows.zip(&rows) {
            for row in overlapped.clone().map(|row| mask.row(row)) {
                for (pixel, overlapped) in own.iter_mut().zip(&columns) {
                    if overlapped.clone().any(|column| row[column] != Pixel::Free) {
                        *pixel = Pixel::KeptOut.max(*pixel);
                    }
                }
            }
        }
        [columns, rows].iter().all(|axis| axis.iter().any(|range| !range.is_empty()))
    }

    /// Blocks each pixel whose centre is within `radius` of an obstacle's centre.
    ///
    /// Of the obstacles in one column, the nearest to a row blocks all of that row which the
    /// others do. So two passes find those, and two more along each row spread them, in a time
    /// that does not depend on the radius.
    pub(super) fn inflate(&mut self, radius: f64) {
        self.radius = radius;
        let Image { width, height, pixels } = &mut self.image;
        let reach = radius / self.resolution + SLACK;
        // For an obstacle so many rows away: how many pixels it blocks to each side, its own
        // column included.
        let span = |rows: usize| (reach * reach - (rows as f64).powi(2)).sqrt().min(1e9) as u32 + 1;
        let spans: Vec<u32> = (0..=(reach as usize).min(*height)).map(span).collect();
        let spread = |row: &mut [Pixel], rows_away: &mut [u32]| {
            for (pixel, away) in row.iter().zip(&mut *rows_away) {
                *away = if *pixel > Pixel::NearObstacle { 0 } else { away.saturating_add(1) };
            }
            let block = |left: u32, (pixel, away): (&mut Pixel, &u32)| {
                let left = left.max(spans.get(*away as usize).copied().unwrap_or(0));
                *pixel = (*pixel).max(if left > 0 { Pixel::NearObstacle } else { Pixel::Free });
                left.saturating_sub(1)
            };
            row.iter_mut().zip(&*rows_away).fold(0, block);
            row.iter_mut().zip(&*rows_away).rfold(0, block);
        };
        let (mut above, mut below) = (vec![u32::MAX; *width], vec![u32::MAX; *width]);
        pixels.chunks_exact_mut(*width).for_each(|row| spread(row, &mut above));
        pixels.chunks_exact_mut(*width).rev().for_each(|row| spread(row, &mut below));
    }
}
