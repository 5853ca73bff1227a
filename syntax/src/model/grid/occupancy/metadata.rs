//! The YAML file of a ROS map, which says where its image lies and what the greys mean.

use rowan::TextRange;

use super::image::Colour;
use super::pixels::Pixel;
use crate::data::{Shape, Value};
use crate::problem::Problem;

/// The grey in which ROS saves unknown space, on a scale to 255.
const UNKNOWN_GREY: f64 = 205.0;
/// In metres. Past this no pixel or place is meant, and costs would overflow.
const LONGEST: f64 = 1e8;

pub(super) struct Metadata {
    pub(super) image: String,
    pub(super) image_range: TextRange,
    /// The side of a pixel, in metres.
    pub(super) resolution: f64,
    /// The lower left corner of the image.
    pub(super) origin: [f64; 2],
    mode: Mode,
    is_negated: bool,
    free_below: f64,
    occupied_above: f64,
}

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Trinary,
    Scale,
    Raw,
}

impl Metadata {
    /// It needs the keys that Nav2 needs. `start` is blamed for one that is missing.
    pub(super) fn read(root: Value, start: TextRange) -> Result<Self, Problem> {
        let get = |key: &str, example: &str| {
            let message = format!("a ROS map needs `{key}`, as in `{key}: {example}`");
            root.get(key).ok_or_else(|| Problem::invalid(start, message))
        };
        let threshold = |key, example| {
            let value = get(key, example)?;
            let share = value.number().filter(|share| (0.0..=1.0).contains(share));
            share.ok_or_else(|| value.expected("a number from 0 to 1"))
        };
        let (image, resolution) = (get("image", "map.pgm")?, get("resolution", "0.05")?);
        let negate = get("negate", "0")?;
        Ok(Self {
            image: super::path(image, "the path of a PGM or PNG image")?.into(),
            image_range: image.range(),
            resolution: (resolution.number().filter(|side| (1e-4..=1e3).contains(side)))
                .ok_or_else(|| resolution.expected("the metres of a pixel, from 0.0001 to 1000"))?,
            origin: origin(get("origin", "[0, 0, 0]")?)?,
            mode: root.get("mode").map_or(Ok(Mode::Trinary), mode)?,
            is_negated: negate.truth().ok_or_else(|| negate.expected("0 or 1"))?,
            free_below: threshold("free_thresh", "0.196")?,
            occupied_above: threshold("occupied_thresh", "0.65")?,
        })
    }

    /// As Nav2's `map_server` has it, except that the grey of unknown space and a pixel that
    /// cannot be seen are never free.
    #[inline]
    pub(super) fn pixel(&self, Colour { brightness, opacity }: Colour) -> Pixel {
        let is_grey = |brightness: f64, grey: f64| (brightness * 255.0 - grey).abs() < 0.5;
        if self.mode == Mode::Raw {
            return match brightness * 255.0 {
                ..0.5 => Pixel::Free,
                ..100.5 => Pixel::Occupied,
                _ => Pixel::Unknown,
            };
        }
        let darkness = |brightness| if self.is_negated { brightness } else { 1.0 - brightness };
        let occupancy = darkness(match (self.mode, opacity) {
            (_, Some(0.0)) | (Mode::Scale, Some(..1.0)) => return Pixel::Unknown,
            (Mode::Trinary, Some(opacity)) => (3.0 * brightness + opacity) / 4.0,
            _ => brightness,
        });
        // On a scale, the range between the thresholds is rounded to whole percent, and 0 is free.
        let rounds_to_free = self.mode == Mode::Scale
            && occupancy - self.free_below <= 0.005 * (self.occupied_above - self.free_below);
        if occupancy > self.occupied_above {
            Pixel::Occupied
        } else if is_grey(brightness, UNKNOWN_GREY)
            || is_grey(1.0 - darkness(brightness), UNKNOWN_GREY)
        {
            Pixel::Unknown
        } else if occupancy < self.free_below || rounds_to_free {
            Pixel::Free
        } else {
            Pixel::Unknown
        }
    }
}

fn mode(value: Value) -> Result<Mode, Problem> {
    match value.text().map(str::to_ascii_lowercase).as_deref() {
        Some("trinary") => Ok(Mode::Trinary),
        Some("scale") => Ok(Mode::Scale),
        Some("raw") => Ok(Mode::Raw),
        _ => Err(value.expected("`trinary`, `scale` or `raw`")),
    }
}

fn origin(value: Value) -> Result<[f64; 2], Problem> {
    let members: Vec<_> = value.members().filter(|_| value.shape() == Shape::List).collect();
    let [x, y, yaw] = members[..] else {
        return Err(Problem::invalid(
            value.range(),
            "the `origin` is three numbers: `[x, y, yaw]`",
        ));
    };
    let number = |value: Value, what| {
        value.number().filter(|it| it.abs() <= LONGEST).ok_or_else(|| value.expected(what))
    };
    if number(yaw, "a yaw of 0")?.abs() > 1e-6 {
        let message = format!(
            "this map is turned by a yaw of {}, and only maps with a yaw of 0 can be read; \
             turn the image itself, or write 0 if your robot ignores the yaw",
            yaw.describe()
        );
        return Err(Problem::invalid(yaw.range(), message));
    }
    Ok([number(x, "a number of metres")?, number(y, "a number of metres")?])
}
