//! The pixels of a PGM, PPM or PNG image.

use std::io::Cursor;

/// How many pixels the image of a map may have.
pub const MAX_PIXELS: usize = 64_000_000;

/// What an occupancy map reads in a pixel. Both run from 0 to 1.
#[derive(Clone, Copy)]
pub(super) struct Colour {
    /// The mean of red, green and blue.
    pub(super) brightness: f64,
    /// `None` if the image has no alpha channel.
    pub(super) opacity: Option<f64>,
}

/// At least one pixel, in reading order from the top left.
#[derive(Debug)]
pub(super) struct Image<T> {
    pub(super) width: usize,
    pub(super) height: usize,
    pub(super) pixels: Vec<T>,
}

const CUT_SHORT: &str = "the image ends before its last pixel";

/// What `read` makes of each pixel. An error is a clause that can follow the file's name.
pub(super) fn decode<T>(bytes: &[u8], read: impl Fn(Colour) -> T) -> Result<Image<T>, String> {
    let samples = match bytes {
        [0x89, b'P', b'N', b'G', ..] => png(bytes)?,
        [b'P', kind @ (b'2' | b'3' | b'5' | b'6'), rest @ ..] => netpbm(*kind, rest)?,
        [b'v', b'e', b'r', b's', b'i', b'o', b'n', b' ', b'h', ..] => {
            return Err("it is a Git LFS pointer, not the image; run `git lfs pull`".into());
        }
        _ => return Err("it is no PGM or PNG image; save it as one of these".into()),
    };
    let Samples { width, height, channels, white, bytes } = samples;
    let size = if white > 255 { 2 } else { 1 };
    let colours = if channels >= 3 { 3 } else { 1 };
    let value = |sample: &[u8]| sample.iter().fold(0, |sum, &byte| sum << 8 | u32::from(byte));
    let pixel = |pixel: &[u8]| {
        let (colour, alpha) = pixel.split_at(colours * size);
        let sum: u32 = colour.chunks_exact(size).map(value).sum();
        read(Colour {
            brightness: f64::from(sum) / f64::from(white * colours as u32),
            opacity: (!alpha.is_empty()).then(|| f64::from(value(alpha)) / f64::from(white)),
        })
    };
    let bytes = bytes.get(..width * height * channels * size).ok_or(CUT_SHORT)?;
    if !matches!(white, 255 | 65_535) && bytes.chunks_exact(size).any(|it| value(it) > white) {
        return Err(too_bright(white));
    }
    Ok(Image { width, height, pixels: bytes.chunks_exact(channels * size).map(pixel).collect() })
}

/// Pixels as both formats store them: a byte for each channel, or two if `white` needs them.
struct Samples {
    width: usize,
    height: usize,
    /// Grey, grey and alpha, RGB or RGBA.
    channels: usize,
    white: u32,
    bytes: Vec<u8>,
}

fn check_size(width: usize, height: usize) -> Result<(), String> {
    match width.saturating_mul(height) {
        0 => Err("the image has no pixels".into()),
        1..=MAX_PIXELS => Ok(()),
        _ => Err(format!("its {width} by {height} pixels are more than the limit of 64,000,000")),
    }
}

fn too_bright(white: u32) -> String {
    format!("a pixel is brighter than {white}, which the image gives as its greatest value")
}

fn png(bytes: &[u8]) -> Result<Samples, String> {
    let damaged = |error| match error {
        png::DecodingError::IoError(_) => CUT_SHORT.into(),
        other => format!("the PNG image is damaged: {other}"),
    };
    let mut decoder = png::Decoder::new(Cursor::new(bytes));
    decoder.set_transformations(png::Transformations::EXPAND);
    let (width, height) = decoder.read_header_info().map_err(damaged)?.size();
    let (width, height) = (width as usize, height as usize);
    check_size(width, height)?;
    let mut reader = decoder.read_info().map_err(damaged)?;
    let mut bytes = vec![0; reader.output_buffer_size().ok_or(CUT_SHORT)?];
    let frame = reader.next_frame(&mut bytes).map_err(damaged)?;
    bytes.truncate(frame.buffer_size());
    let white = if frame.bit_depth == png::BitDepth::Sixteen { 65_535 } else { 255 };
    Ok(Samples { width, height, channels: frame.color_type.samples(), white, bytes })
}

/// `rest` follows the `P` and the digit `kind`.
fn netpbm(kind: u8, mut rest: &[u8]) -> Result<Samples, String> {
    let [width, height, white] = [(); 3].map(|()| number(&mut rest));
    let (width, height, white) = (width? as usize, height? as usize, white?);
    check_size(width, height)?;
    if !(1..=65_535).contains(&white) {
        return Err(format!("its greatest value is {white}, and must be from 1 to 65535"));
    }
    let channels = if matches!(kind, b'3' | b'6') { 3 } else { 1 };
    let (count, size) = (width * height * channels, if white > 255 { 2 } else { 1 });
    let mut bytes = Vec::new();
    if matches!(kind, b'5' | b'6') {
        // One blank ends the header. If it has become CR LF, so has each pixel of the value 10.
        if rest.starts_with(b"\r\n") && rest.len() > 1 + count * size {
            return Err("its line ends were changed as if it were text, which spoils the pixels; \
                        restore it, and mark it as `binary` in `.gitattributes`"
                .into());
        }
        bytes.extend_from_slice(rest.get(1..).unwrap_or_default());
    } else {
        for _ in 0..count {
            match number(&mut rest)? {
                sample if sample > white => return Err(too_bright(white)),
                sample => bytes.extend_from_slice(&sample.to_be_bytes()[4 - size..]),
            }
        }
        if number(&mut rest).is_ok() {
            return Err(format!("it has more pixels than the {width} by {height} that it states"));
        }
    }
    Ok(Samples { width, height, channels, white, bytes })
}

/// Takes a number off `rest`, with the blanks and comments before it.
fn number(rest: &mut &[u8]) -> Result<u32, String> {
    *rest = rest.trim_ascii_start();
    while rest.starts_with(b"#") {
        let end = memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len());
        *rest = rest[end..].trim_ascii_start();
    }
    let (digits, after) = rest.split_at(rest.iter().take_while(|it| it.is_ascii_digit()).count());
    if rest.is_empty() {
        return Err(CUT_SHORT.into());
    }
    if after.first().is_some_and(|next| !next.is_ascii_whitespace() && *next != b'#') {
        return Err("the image has something else where a whole number belongs".into());
    }
    *rest = after;
    let append =
        |sum: u32, digit: &u8| sum.saturating_mul(10).saturating_add((digit - b'0').into());
    Ok(digits.iter().fold(0, append))
}
