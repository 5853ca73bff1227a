//! ROS occupancy maps: by themselves, or as the `occupancy` of a `!Grid`.

mod image;
mod metadata;
mod pixels;
#[cfg(test)]
mod tests;

use std::path::Path;
use std::sync::Arc;

use rowan::TextRange;

use super::builder::check_size;
use super::{Cell, Grid, Kind, MAX_MOVES};
use crate::data::{Shape, Value, first_line, lines};
use crate::mission::TextEdit;
use crate::model::findings::Findings;
use crate::model::yaml::document;
use crate::model::{Model, ModelFile, Point, ReadLinked};
use crate::problem::{Problem, Repair, cite};
pub use image::MAX_PIXELS;
use metadata::Metadata;
pub(super) use pixels::{Pixel, Pixels};

/// The keys of a `!Grid` that only count beside `occupancy`.
pub(super) const KEYS: [&str; 3] = ["keepout", "cell", "radius"];

/// Where the cells of an occupancy map lie, in metres.
#[derive(Clone, Debug)]
pub struct Occupancy {
    pub(super) pixels: Arc<Pixels>,
    pixels_per_cell: usize,
}

impl Occupancy {
    /// The side of a cell.
    pub fn cell_size(&self) -> f64 {
        rounded(self.pixels_per_cell as f64 * self.pixels.resolution)
    }

    /// The lower left and the upper right corner of the cells.
    pub fn corners(&self) -> [Point; 2] {
        [self.point([0.0, 0.0]), self.point(self.size().map(|cells| cells as f64))]
    }

    /// The middle of a cell.
    pub fn centre(&self, cell: Cell) -> Point {
        self.point([
            f64::from(cell.column) + 0.5,
            self.size()[1] as f64 - f64::from(cell.row) - 0.5,
        ])
    }

    /// The cell, free or blocked, that contains `point`. A cell has its left and lower edges.
    pub fn cell_containing(&self, point: Point) -> Option<Cell> {
        let [column, row] = self.pixels.containing(point)?.map(|at| at / self.pixels_per_cell);
        let [width, height] = self.size();
        (column < width && row < height)
            .then(|| Cell::new(column as u32, (height - 1 - row) as u32, None))
    }

    /// The number of columns and of rows.
    fn size(&self) -> [usize; 2] {
        self.pixels.size().map(|pixels| pixels / self.pixels_per_cell)
    }

    /// So many cells right of the origin and above it.
    fn point(&self, cells: [f64; 2]) -> Point {
        let side = self.pixels_per_cell as f64 * self.pixels.resolution;
        let [x, y] = [0, 1].map(|axis| rounded(self.pixels.origin[axis] + cells[axis] * side));
        Point::new(x, y)
    }

    /// `place` is where the model's text names the map.
    fn into_grid(self, moves: Moves, place: TextRange) -> Result<Grid, Problem> {
        let advised = |problem: Problem| {
            let advice = "name the map as the `occupancy` of a `!Grid` with a larger `cell`";
            Problem { message: format!("{}; {advice}", problem.message), ..problem }
        };
        let ([width, height], side) = (self.size(), self.pixels_per_cell);
        check_size([width, height, 1], place).map_err(advised)?;
        let kind = |is_free| Kind { symbol: None, is_free, labels: vec![], labels_itself: false };
        let mut grid = Grid {
            width: width as u32,
            height: height as u32,
            is_diagonal: moves == Moves::Diagonal,
            kinds: vec![kind(false), kind(true)],
            place,
            ..Grid::default()
        };
        for row in (0..height).rev() {
            let mut worst = vec![Pixel::Free; width * side];
            for pixels in (0..side).map(|inner| self.pixels.row(row * side + inner)) {
                worst.iter_mut().zip(pixels).for_each(|(worst, &it)| *worst = it.max(*worst));
            }
            for cell in worst.chunks_exact(side) {
                let is_free = cell.iter().all(|&pixel| pixel == Pixel::Free);
                grid.push(is_free.into(), place, is_free).map_err(advised)?;
            }
        }
        grid.find_exits();
        debug_assert!(grid.move_count() <= MAX_MOVES, "a flat grid has nine moves for each state");
        Ok(Grid { occupancy: Some(self), ..grid })
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Moves {
    Straight,
    Diagonal,
}

/// To micrometres, which spares results the noise of binary fractions.
fn rounded(metres: f64) -> f64 {
    (metres * 1e6).round() / 1e6 + 0.0
}

impl ModelFile {
    /// The same occupancy map with ever smaller cells, down to one for each pixel, without a
    /// start. There are none for another model, or if some move is forbidden by its cells.
    pub fn with_finer_cells(&self) -> impl Iterator<Item = Self> {
        let grid = self.grid().filter(|grid| grid.forbidden.is_empty());
        let finer = |grid: &Grid| {
            let Occupancy { pixels, pixels_per_cell } = grid.occupancy.as_ref()?;
            let pixels_per_cell = Some(pixels_per_cell / 2).filter(|&it| it > 0)?;
            let moves = if grid.is_diagonal { Moves::Diagonal } else { Moves::Straight };
            Some((Occupancy { pixels: pixels.clone(), pixels_per_cell }, moves))
        };
        let mut next = grid.and_then(finer);
        std::iter::from_fn(move || {
            let (occupancy, moves) = next.take()?;
            let grid = occupancy.into_grid(moves, TextRange::default()).ok()?;
            next = finer(&grid);
            Some(Self { grid: Some(grid), ..Self::default() })
        })
    }
}

/// A map's own YAML file as a model, with a cell for each pixel.
pub(in crate::model) fn read(text: &str, linked: &mut ReadLinked) -> ModelFile {
    let mut findings = Findings::new(text);
    let grid = read_map(text, "", linked, &mut findings).and_then(|(pixels, place)| {
        let occupancy = Occupancy { pixels: Arc::new(pixels), pixels_per_cell: 1 };
        match occupancy.into_grid(Moves::Straight, place)? {
            grid if grid.state_count() > 0 => Ok(grid),
            _ => Err(no_free_pixel(place)),
        }
    });
    match grid {
        Ok(grid) => ModelFile { grid: Some(grid), ..findings.finish(Model::default()) },
        Err(problem) => ModelFile::refused(problem),
    }
}

/// The cells of a `!Grid` whose `occupancy` is `map`.
pub(super) fn read_cells(
    findings: &mut Findings,
    root: Value,
    map: Value,
    moves: Moves,
    linked: &mut ReadLinked,
) -> Result<Grid, Problem> {
    let masks: Vec<_> = match root.get("keepout") {
        Some(list) if matches!(list.shape(), Shape::List | Shape::Null) => list.members().collect(),
        one => one.into_iter().collect(),
    };
    // Every file is asked for even after a fault, so that the caller learns of them all.
    let pixels = read_named_map(map, linked);
    let masks: Vec<_> = masks.into_iter().map(|it| (it, read_named_map(it, linked))).collect();
    let mut pixels = pixels?;
    if !(0..pixels.size()[1]).any(|row| pixels.row(row).contains(&Pixel::Free)) {
        return Err(no_free_pixel(map.range()));
    }
    for (named, mask) in masks {
        if !pixels.keep_out(&mask?) {
            let message = "this mask lies wholly outside the map, so it keeps the robot out of \
                           nothing; check its `origin`";
            findings.warn(named.range(), "mask", message, None);
        }
    }
    if let Some(radius) = root.get("radius") {
        pixels.inflate(metres(radius, "the robot's radius in metres, such as `0.22`")?);
    }
    let pixels_per_cell = root.get("cell").map_or(Ok(1), |it| cell(findings, it, &pixels))?;
    let occupancy = Occupancy { pixels: Arc::new(pixels), pixels_per_cell };
    match occupancy.into_grid(moves, map.range())? {
        grid if grid.state_count() > 0 => Ok(grid),
        _ => {
            let message = "no cell of this map is free; check that `cell` and `radius` are in \
                           metres, and that no `keepout` covers it all";
            Err(Problem::invalid(map.range(), message))
        }
    }
}

fn no_free_pixel(place: TextRange) -> Problem {
    Problem::invalid(place, "no pixel of this map is free; check its `negate` and `free_thresh`")
}

/// `0.25` or `0.25 m`.
fn metres(value: Value, what: &str) -> Result<f64, Problem> {
    let with_unit = || value.text()?.strip_suffix('m')?.trim_end().parse().ok();
    let length = value.number().or_else(with_unit).filter(|it: &f64| it.is_finite() && *it >= 0.0);
    length.ok_or_else(|| value.expected(what))
}

/// The number of pixels along a cell.
fn cell(findings: &mut Findings, value: Value, pixels: &Pixels) -> Result<usize, Problem> {
    let side = metres(value, "the side of a cell in metres, such as `0.25`")?;
    let [width, height] = pixels.size();
    if side > (width.min(height) as f64 + 0.5) * pixels.resolution {
        let message = format!("a cell of {side} m is larger than the map; sizes are in metres");
        return Err(Problem::invalid(value.range(), message));
    }
    pixels.whole(side).ok_or_else(|| {
        let (count, resolution) = ((side / pixels.resolution).round().max(1.0), pixels.resolution);
        // A resolution with many digits needs them all.
        let nearest = Some(rounded(count * resolution)).filter(|&it| pixels.whole(it).is_some());
        let nearest = nearest.unwrap_or(count * resolution).to_string();
        let message = format!(
            "a cell must be a whole number of the map's pixels, which are {resolution} m wide; \
             the nearest size is `{nearest}`"
        );
        let problem = Problem::invalid(value.range(), message);
        let label = format!("Change to `{nearest}`");
        findings
            .offer(&problem, Some(Repair::new(label, [TextEdit::replace(value.range(), nearest)])));
        problem
    })
}

fn path<'v>(value: Value<'v>, what: &str) -> Result<&'v str, Problem> {
    value
        .text()
        .filter(|_| value.shape() == Shape::Scalar)
        .filter(|path| !path.is_empty())
        .ok_or_else(|| value.expected(what))
}

/// The map whose YAML file `value` names. Its faults are blamed on that name.
fn read_named_map(value: Value, linked: &mut ReadLinked) -> Result<Pixels, Problem> {
    let name = path(value, "the path of a ROS map's YAML file")?;
    let unreadable =
        |cause| Problem::invalid(value.range(), format!("cannot read {name:?}: {cause}"));
    let bytes = linked(name).map_err(unreadable)?;
    if matches!(bytes[..], [0x89, b'P', ..] | [b'P', b'1'..=b'6', ..]) {
        let cause = "it is an image; name the YAML file that ROS saved beside it";
        return Err(unreadable(cause.into()));
    }
    let (text, _) = crate::encoding::decode(bytes).map_err(|it| unreadable(it.to_string()))?;
    let folder = &name[..name.rfind(['/', '\\']).map_or(0, |last| last + 1)];
    let (pixels, _) =
        read_map(&text, folder, linked, &mut Findings::new(&text)).map_err(|fault| {
            let line = lines(&text).take_while(|it| it.start <= fault.range.start().into()).count();
            let message = format!("{name:?}, line {}: {}", line.max(1), fault.message);
            Problem { range: value.range(), message, ..fault }
        })?;
    Ok(pixels)
}

/// The map that `text` describes, and where it names its image, whose path starts in `folder`.
fn read_map(
    text: &str,
    folder: &str,
    linked: &mut ReadLinked,
    findings: &mut Findings,
) -> Result<(Pixels, TextRange), Problem> {
    let (document, start) = (document::read(text), first_line(text));
    if let Some(error) = document.errors.first() {
        return Err(error.clone());
    }
    let root = document.root.ok_or_else(|| Problem::invalid(start, "the file is empty"))?;
    let root = document.tree.value(root);
    for key in root.entries().map(|(key, _)| key) {
        if key.text().is_some_and(|key| crate::model::unknown_keys::GRID.known.contains(&key)) {
            let message = format!(
                "{} does nothing here; write it in a `!Grid` whose `occupancy` is this file",
                cite(&key.name())
            );
            findings.warn(key.range(), "place", &message, None);
        }
    }
    let metadata = Metadata::read(root, start)?;
    let Metadata { image: name, image_range, resolution, origin, .. } = &metadata;
    let is_absolute = Path::new(name).has_root();
    let image = linked(&format!("{}{name}", if is_absolute { "" } else { folder }))
        .and_then(|bytes| image::decode(&bytes, |colour| metadata.pixel(colour)))
        .map_err(|cause| format!("cannot read {name:?}, the image of this ROS map: {cause}"))
        .map_err(|message| Problem::invalid(*image_range, message))?;
    Ok((Pixels::new(image, *resolution, *origin), *image_range))
}
