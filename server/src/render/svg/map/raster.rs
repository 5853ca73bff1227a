//! A large map as a PNG of about the size at which it is seen. Its colours are washes over the
//! paper, so one image serves both themes.

use twtl_analysis::Ban;
use twtl_syntax::model::{Cell, Grid, StateId};

use super::colours;
use super::layout::{Layout, Panel};
use crate::render::map::Scene;
use crate::render::svg::canvas::Point;

const GREY: [u8; 3] = [0x6e, 0x76, 0x81];
const BLUE: [u8; 3] = [0x3b, 0x8e, 0xea];
/// The palette starts with this many shades from free to wall, then the same where runs reach.
const SHADES: u8 = 4;
const HATCHING: u8 = 2 * SHADES;
const FIRST_KEY: u8 = HATCHING + 1;

/// What the states in one pixel have.
#[derive(Clone, Copy)]
struct Pixel {
    cells: u32,
    states: u32,
    key: u8,
    ban: Ban,
    is_reached: bool,
}

const EMPTY: Pixel =
    Pixel { cells: 0, states: 0, key: u8::MAX, ban: Ban::Never, is_reached: false };

impl Pixel {
    fn add(&mut self, scene: &Scene, state: StateId) {
        let key = scene.legend.keys_of(state).next().map_or(u8::MAX, |key| key.index as u8);
        self.states += 1;
        self.key = self.key.min(key);
        self.ban = self.ban.max(scene.ban(state));
        self.is_reached |= scene.is_reached(state);
    }

    fn colour(self, shade: u8, x: usize, y: usize) -> u8 {
        let is_hatched = match self.ban {
            Ban::Never => false,
            Ban::Throughout => (x + y).is_multiple_of(8) || x % 8 == y % 8,
            _ => (x + y).is_multiple_of(8),
        };
        match self.key {
            _ if is_hatched => HATCHING,
            u8::MAX if self.is_reached => SHADES + shade,
            // A label that is reached shares its pixels with the colour for that.
            _ if self.is_reached && (x / 2 + y / 2).is_multiple_of(2) => SHADES + shade,
            u8::MAX => shade,
            key => FIRST_KEY + key,
        }
    }
}

pub(super) fn of_grid(scene: &Scene, grid: &Grid, level: Option<u32>, size: Point) -> Vec<u8> {
    // As many cells in a pixel as it takes. Large cells get several, to keep their edges.
    let fit = |cells: u32, room: f64| match f64::from(cells) / room.ceil() {
        crowd @ 1.0.. => (cells.div_ceil(crowd.ceil() as u32), crowd.ceil() as u32, 1),
        crowd => (cells, 1, crowd.recip().round() as usize),
    };
    let ((width, across, wide), (height, down, high)) =
        (fit(grid.width(), size.x), fit(grid.height(), size.y));
    let mut pixels = vec![EMPTY; width as usize * height as usize];
    for (row, column) in (0..grid.height()).flat_map(|y| (0..grid.width()).map(move |x| (y, x))) {
        let pixel = &mut pixels[(row / down * width + column / across) as usize];
        pixel.cells += 1;
        grid.state(Cell::new(column, row, level)).into_iter().for_each(|it| pixel.add(scene, it));
    }
    encoded(&palette(scene), [width as usize * wide, height as usize * high], |x, y| {
        let pixel = pixels[y / high * width as usize + x / wide];
        let walls = f64::from(pixel.cells - pixel.states) / f64::from(pixel.cells);
        pixel.colour((walls * f64::from(SHADES - 1)).round() as u8, x, y)
    })
}

/// The states of a graph, without its edges.
pub(super) fn of_graph(scene: &Scene, layout: &Layout, panel: &Panel) -> Vec<u8> {
    // A little coarser than the states, so that a lattice leaves no pixel empty.
    let side = (layout.pitch * 1.1).clamp(1.5, 8.0);
    let [width, height] = [layout.size.x, layout.size.y].map(|it| (it / side).ceil() as usize);
    let mut pixels = vec![EMPTY; width * height];
    for state in scene.states().filter(|&state| layout.level(state) == panel.level) {
        let Some(place) = layout.place(state) else { continue };
        let x = (place.x - panel.corner.x) / layout.size.x * width as f64;
        let y = (place.y - panel.corner.y) / layout.size.y * height as f64;
        pixels[(y as usize).min(height - 1) * width + (x as usize).min(width - 1)]
            .add(scene, state);
    }
    let zoom = side.round() as usize;
    encoded(&palette(scene), [width * zoom, height * zoom], |x, y| {
        let pixel = pixels[y / zoom * width + x / zoom];
        pixel.colour(u8::from(pixel.states > 0), x, y)
    })
}

fn palette(scene: &Scene) -> Vec<([u8; 3], f64)> {
    let shares = (0..SHADES).map(|shade| f64::from(shade) / f64::from(SHADES - 1));
    let mixed = |share: f64| {
        let mix =
            |at: usize| (f64::from(GREY[at]) * share + f64::from(BLUE[at]) * (1.0 - share)) as u8;
        ([0, 1, 2].map(mix), 0.35 + 0.65 * share)
    };
    let legend = &scene.legend;
    let keys = legend
        .keys
        .iter()
        .map(|key| (colours::hue(key), colours::opacity(legend, key) + colours::SMALL_BOOST));
    let ground = shares.clone().map(|share| (GREY, share)).chain(shares.map(mixed));
    ground.chain([(colours::RED, 1.0)]).chain(keys).collect()
}

pub(super) fn encoded(
    palette: &[([u8; 3], f64)],
    [width, height]: [usize; 2],
    colour: impl Fn(usize, usize) -> u8,
) -> Vec<u8> {
    let mut bytes = Vec::new();
    let indices: Vec<_> = (0..width * height).map(|at| colour(at % width, at / width)).collect();
    let mut encoder = png::Encoder::new(&mut bytes, width as u32, height as u32);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_palette(palette.iter().flat_map(|it| it.0).collect::<Vec<_>>());
    encoder.set_trns(palette.iter().map(|it| (it.1 * 255.0) as u8).collect::<Vec<_>>());
    encoder.set_deflate_compression(png::DeflateCompression::Level(4));
    encoder.set_filter(png::Filter::NoFilter);
    let written = encoder.write_header().and_then(|mut writer| writer.write_image_data(&indices));
    debug_assert!(written.is_ok(), "only an image without pixels is refused");
    bytes
}
