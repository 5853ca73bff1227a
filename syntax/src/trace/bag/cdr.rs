//! Picks fields out of a message in CDR, the encoding of ROS 2, and steps over all else.
//!
//! The crates for CDR decode a whole message into a type, which takes many times as long for one
//! number of an odometry message, and copies every image.

use super::format::ZSTD_SIGNATURE;
use super::schema::{FieldPath, Length, Primitive, Type};
use crate::trace::Cell;

/// A value that is wanted, and the column that it goes to.
pub(super) type Pick = (FieldPath, usize);

/// Why a message cannot be read.
pub(super) enum Error {
    TooShort,
    Compressed,
    OtherEncoding,
    WideString,
}

impl Error {
    /// As the end of a sentence about the message.
    pub(super) fn clause(&self) -> &'static str {
        match self {
            Self::TooShort => "is shorter than its type says, so the bag is damaged",
            Self::Compressed => {
                "is compressed by itself; write the bag anew without that, with `ros2 bag convert`"
            }
            Self::OtherEncoding => "is not in plain CDR, the only encoding of ROS 2 that is read",
            Self::WideString => {
                "has a `wstring`, whose size depends on the middleware that sent it"
            }
        }
    }
}

/// Gives `put` a cell for each of `picks`, which are sorted.
pub(super) fn decode(
    message: &[u8],
    root: &Type,
    picks: &[Pick],
    put: impl FnMut(usize, Cell),
) -> Result<(), Error> {
    let (is_little_endian, bytes) = match message {
        [0, order @ (0 | 1), _, _, bytes @ ..] => (*order == 1, bytes),
        _ if message.starts_with(ZSTD_SIGNATURE) => return Err(Error::Compressed),
        [_, _, _, _, ..] => return Err(Error::OtherEncoding),
        _ => return Err(Error::TooShort),
    };
    let mut reader = Reader { bytes, at: 0, is_little_endian, put, left: picks.len() };
    // All of the message is walked, since that shows most damage.
    match reader.value(root, picks, 0) {
        Err(Error::WideString) if reader.left == 0 => Ok(()),
        result => result,
    }
}

struct Reader<'a, F> {
    bytes: &'a [u8],
    at: usize,
    is_little_endian: bool,
    put: F,
    /// How many picks have no cell yet.
    left: usize,
}

impl<'a, F: FnMut(usize, Cell)> Reader<'a, F> {
    /// `picks` are those inside this value, which lies `depth` steps along their paths.
    fn value(&mut self, kind: &Type, mut picks: &[Pick], depth: usize) -> Result<(), Error> {
        let mut inside = |index: usize| {
            let count = picks.iter().take_while(|pick| pick.0[depth] == index).count();
            picks.split_off(..count).unwrap_or_default()
        };
        match kind {
            Type::Primitive(primitive) => {
                let bytes = self.take(primitive.size(), 1)?;
                self.put_primitive(picks, *primitive, bytes);
            }
            Type::String => {
                let length = self.length()?;
                let text = self.take(1, length)?;
                if !picks.is_empty() {
                    let text = String::from_utf8_lossy(text.strip_suffix(b"\0").unwrap_or(text));
                    self.put(picks, Cell::Text(&text));
                }
            }
            Type::WideString if self.length()? == 0 => {}
            Type::WideString => return Err(Error::WideString),
            Type::Struct(fields) => {
                for (index, (_, field)) in fields.iter().enumerate() {
                    self.value(field, inside(index), depth + 1)?;
                }
            }
            Type::Array(element, length) => {
                let count = match *length {
                    Length::Fixed(count) => count,
                    Length::Variable => self.length()?,
                };
                if let Type::Primitive(primitive) = **element {
                    return self.primitives(primitive, count, picks, depth);
                }
                for index in 0..count {
                    self.value(element, inside(index), depth + 1)?;
                }
                self.put(picks, NO_VALUE);
            }
        }
        Ok(())
    }

    fn primitives(
        &mut self,
        primitive: Primitive,
        count: usize,
        picks: &[Pick],
        depth: usize,
    ) -> Result<(), Error> {
        let all = if count == 0 { &[] } else { self.take(primitive.size(), count)? };
        for pick in picks.chunks(1) {
            match all.chunks_exact(primitive.size()).nth(pick[0].0[depth]) {
                Some(bytes) => self.put_primitive(pick, primitive, bytes),
                None => self.put(pick, NO_VALUE),
            }
        }
        Ok(())
    }

    #[inline]
    fn put_primitive(&mut self, picks: &[Pick], primitive: Primitive, bytes: &[u8]) {
        if picks.is_empty() {
            return;
        }
        let (bits, unused) = (self.bits(bytes), 64 - 8 * bytes.len());
        let cell = match primitive {
            Primitive::Bool => Cell::Bool(bits != 0),
            Primitive::Signed(_) => Cell::Integer((bits << unused) as i64 >> unused),
            Primitive::Unsigned(_) => {
                bits.try_into().map_or(Cell::Number(bits as f64), Cell::Integer)
            }
            Primitive::Float32 => Cell::of_f32(f32::from_bits(bits as u32)),
            Primitive::Float64 => Cell::Number(f64::from_bits(bits)),
        };
        self.put(picks, cell);
    }

    fn put(&mut self, picks: &[Pick], cell: Cell) {
        self.left -= picks.len();
        picks.iter().for_each(|pick| (self.put)(pick.1, cell));
    }

    fn length(&mut self) -> Result<usize, Error> {
        self.take(4, 1).map(|bytes| self.bits(bytes) as usize)
    }

    #[inline]
    fn bits(&self, bytes: &[u8]) -> u64 {
        let append = |bits, &byte| bits << 8 | u64::from(byte);
        match self.is_little_endian {
            true => bytes.iter().rev().fold(0, append),
            false => bytes.iter().fold(0, append),
        }
    }

    /// `count` values of `size` bytes, which is a power of two that they are aligned to.
    #[inline]
    fn take(&mut self, size: usize, count: usize) -> Result<&'a [u8], Error> {
        let start = (self.at + size - 1) & !(size - 1);
        let end = start.saturating_add(size.saturating_mul(count));
        let bytes = self.bytes.get(start..end).ok_or(Error::TooShort)?;
        self.at = end;
        Ok(bytes)
    }
}

/// An element past the end of its array. An empty cell would keep the value of an earlier message.
pub(super) const NO_VALUE: Cell = Cell::Number(f64::NAN);
