//! The chance from each state, as a wash below the rest of the map.

use std::fmt::Write;

use twtl_analysis::wording::percent;

use super::MapCanvas;
use super::layout::Panel;
use crate::render::svg::canvas::{Ink, Point, at};

const BLUE: [u8; 3] = [0x3b, 0x8e, 0xea];
/// That of certainty. The route has to stand out against it.
const FULL_OPACITY: f64 = 0.5;
const SHADES: usize = 20;
/// More states than this are drawn as an image.
const MOST_SHAPES: usize = 4_000;
/// Up to this many states, pointing at one shows its figure.
const MOST_TOOLTIPS: usize = 400;

/// The entries of the legend.
pub(super) const SCALE: [(f64, &str); 3] =
    [(0.0, "0%"), (0.5, "50%"), (1.0, "100% chance from a start there")];

/// Any chance at all has a shade.
fn shade(chance: f64) -> usize {
    (chance * SHADES as f64).ceil() as usize
}

fn opacity(shade: usize) -> f64 {
    FULL_OPACITY * shade as f64 / SHADES as f64
}

impl MapCanvas<'_> {
    fn patch_side(&self) -> f64 {
        if self.scene.model.grid().is_some() {
            self.layout.pitch
        } else {
            2.0 * self.layout.radius + 12.0
        }
    }

    fn chances(&self) -> impl Iterator<Item = (u32, Point, f64)> {
        let chances = (0..).zip(self.scene.chances);
        chances.filter_map(|(state, &chance)| Some((state, self.layout.place(state)?, chance)))
    }

    pub(super) fn heat(&mut self) {
        if self.scene.chances.len() > MOST_SHAPES {
            for panel in &self.layout.panels {
                let image = self.heat_image(panel);
                self.canvas.image(panel.corner, self.layout.size, &image);
            }
            return;
        }
        let (side, is_grid) = (self.patch_side(), self.scene.model.grid().is_some());
        let mut paths = vec![String::new(); SHADES + 1];
        for (_, place, chance) in self.chances() {
            let corner = place.moved(-side / 2.0, -side / 2.0);
            let _ = match is_grid {
                true => write!(paths[shade(chance)], "M{corner}h{side:.1}v{side:.1}h-{side:.1}z"),
                false => write!(paths[shade(chance)], "M{place}h0"),
            };
        }
        for (shade, path) in paths.iter().enumerate().skip(1) {
            match is_grid {
                true => self.canvas.fill(path, Ink::Fixed(BLUE), opacity(shade)),
                false => self.canvas.stroke(path, Ink::Fixed(BLUE), side, opacity(shade)),
            }
        }
    }

    /// They go over everything else, unseen.
    pub(super) fn chance_tooltips(&mut self) {
        let (side, is_few) = (self.patch_side(), self.scene.chances.len() <= MOST_TOOLTIPS);
        for (state, place, chance) in self.chances().take_while(|_| is_few).collect::<Vec<_>>() {
            let name = self.scene.model.state_name(state);
            self.canvas.open_group(None, &format!("{name}: {}", percent(chance)));
            let corner = place.moved(-side / 2.0, -side / 2.0);
            self.canvas.rectangle(corner, at(side, side), 0.0, Ink::Paper, 0.0, 0.0);
            self.canvas.close_group();
        }
    }

    /// A pixel has the greatest chance of its states.
    fn heat_image(&self, panel: &Panel) -> Vec<u8> {
        let size = self.layout.size;
        let [width, height] = match self.scene.model.grid() {
            Some(grid) => {
                [f64::from(grid.width()).min(size.x), f64::from(grid.height()).min(size.y)]
            }
            None => [size.x, size.y].map(|it| it / (self.layout.pitch * 1.1).max(1.5)),
        }
        .map(|it| (it.ceil() as usize).max(1));
        let mut pixels = vec![0; width * height];
        for (_, place, chance) in self.chances().filter(|it| self.layout.level(it.0) == panel.level)
        {
            let x = ((place.x - panel.corner.x) / size.x * width as f64) as usize;
            let y = ((place.y - panel.corner.y) / size.y * height as f64) as usize;
            let pixel = &mut pixels[y.min(height - 1) * width + x.min(width - 1)];
            *pixel = (shade(chance) as u8).max(*pixel);
        }
        let palette: Vec<_> = (0..=SHADES).map(|shade| (BLUE, opacity(shade))).collect();
        super::raster::encoded(&palette, [width, height], |x, y| pixels[y * width + x])
    }

    /// The sign in the legend for one of [`SCALE`].
    pub(super) fn heat_sign(&mut self, centre: Point, chance: f64) {
        let (corner, size) = (centre.moved(-8.0, -8.0), at(16.0, 16.0));
        self.canvas.rectangle(corner, size, 2.0, Ink::Fixed(BLUE), opacity(shade(chance)), 0.0);
        self.canvas.rectangle(corner, size, 2.0, Ink::Faint, 0.0, 1.0);
    }
}
