//! Bytes to text and back, for files as editors and spreadsheets save them.

use std::fmt;

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

/// A character set that files may be saved in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Charset {
    /// UTF-8.
    #[default]
    Utf8,
    /// UTF-16 with the low byte first, as Windows saves it.
    Utf16Le,
    /// UTF-16 with the high byte first.
    Utf16Be,
    /// What text that is not valid UTF-8 is taken for.
    Windows1252,
}

/// How a file was saved. Line ends are not part of it: they stay in the text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Encoding {
    /// How its characters are stored.
    pub charset: Charset,
    /// The file starts with one.
    pub byte_order_mark: bool,
}

/// Why bytes are not read as text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum EncodingError {
    /// What the file is instead of text.
    Binary(&'static str),
    /// They are UTF-32, which is not supported.
    Utf32,
    /// Some bytes do not fit the charset of the rest.
    Malformed {
        /// The character set that the file is in elsewhere.
        charset: Charset,
        /// The line at fault, from 1.
        line: usize,
    },
    /// The text would not read back the same from this charset.
    Unrepresentable(Charset),
}

const IMAGE: EncodingError =
    EncodingError::Binary("an image; for a ROS map, name the YAML file beside it");

const SIGNATURES: [(&[u8], &str); 4] = [
    (b"PK\x03\x04", "a ZIP archive or a spreadsheet; save a spreadsheet as CSV"),
    (b"\xD0\xCF\x11\xE0", "an Office document; save a spreadsheet as CSV"),
    (b"\x1F\x8B", "a gzip archive"),
    (b"%PDF-", "a PDF document"),
];

/// Detects the encoding and decodes. The text has no byte-order mark.
pub fn decode(mut bytes: Vec<u8>) -> Result<(String, Encoding), EncodingError> {
    if let Some((_, kind)) = SIGNATURES.iter().find(|(start, _)| bytes.starts_with(start)) {
        return Err(EncodingError::Binary(kind));
    }
    let (marked, mark_length) = match bytes[..] {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => return Err(EncodingError::Utf32),
        [0xEF, 0xBB, 0xBF, ..] => (Some(Charset::Utf8), 3),
        [0xFF, 0xFE, ..] => (Some(Charset::Utf16Le), 2),
        [0xFE, 0xFF, ..] => (Some(Charset::Utf16Be), 2),
        _ => (None, 0),
    };
    bytes.drain(..mark_length);
    let (text, charset) = match marked.or_else(|| unmarked_utf16(&bytes)) {
        Some(charset @ (Charset::Utf16Le | Charset::Utf16Be)) => (utf16(&bytes, charset)?, charset),
        _ if is_binary(&bytes) => {
            let is_image =
                matches!(bytes[..], [0x89, b'P', b'N', b'G', ..] | [b'P', b'5' | b'6', ..]);
            return Err(if is_image { IMAGE } else { BINARY });
        }
        _ => match String::from_utf8(bytes) {
            Ok(text) => (text, Charset::Utf8),
            Err(error) => {
                let line = line_at(error.as_bytes(), error.utf8_error().valid_up_to());
                if marked.is_some() || is_mostly_utf8(error.as_bytes()) {
                    return Err(EncodingError::Malformed { charset: Charset::Utf8, line });
                }
                (windows_1252(error.as_bytes())?, Charset::Windows1252)
            }
        },
    };
    Ok((text, Encoding { charset, byte_order_mark: marked.is_some() }))
}

/// The bytes that [`decode`] reads back as `text`.
pub fn encode(text: &str, encoding: Encoding) -> Result<Vec<u8>, EncodingError> {
    let marked = [if encoding.byte_order_mark { "\u{feff}" } else { "" }, text].concat();
    let bytes = match encoding.charset {
        Charset::Utf8 => marked.into_bytes(),
        Charset::Utf16Le => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        Charset::Utf16Be => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        Charset::Windows1252 => WINDOWS_1252.encode(text).0.into_owned(),
    };
    match decode(bytes.clone()) {
        Ok((read_back, _)) if read_back == text => Ok(bytes),
        _ => Err(EncodingError::Unrepresentable(encoding.charset)),
    }
}

const BINARY: EncodingError = EncodingError::Binary("a binary file");

fn is_binary(bytes: &[u8]) -> bool {
    let is_control = |byte: &&u8| matches!(byte, 1..=8 | 14..=31);
    let sample = &bytes[..bytes.len().min(4096)];
    // After a loss of power, lines of text may end in zeros. The readers say so.
    let is_cut_off = |zero: usize| {
        memchr::memchr(b'\n', &bytes[..zero]).is_some()
            && bytes[zero..].iter().all(|&byte| byte == 0)
    };
    memchr::memchr(0, bytes).is_some_and(|zero| !is_cut_off(zero))
        || sample.iter().filter(is_control).count() > 2 + sample.len() / 32
}

/// Our files are largely ASCII, which in UTF-16 has a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<Charset> {
    let pairs = || bytes.chunks_exact(2).take(2048);
    let zeros = |side: usize| pairs().filter(|pair| pair[side] == 0).count();
    let prevails =
        |side: usize| zeros(side) * 8 > pairs().count() && zeros(side) > 4 * zeros(1 - side);
    let sides = [(1, Charset::Utf16Le), (0, Charset::Utf16Be)];
    sides.into_iter().find(|&(side, _)| prevails(side)).map(|(_, charset)| charset)
}

fn utf16(bytes: &[u8], charset: Charset) -> Result<String, EncodingError> {
    let decoder = if charset == Charset::Utf16Le { UTF_16LE } else { UTF_16BE };
    let (text, is_malformed) = decoder.decode_without_bom_handling(bytes);
    if is_binary(text.as_bytes()) {
        return Err(BINARY);
    }
    match text.find(char::REPLACEMENT_CHARACTER).filter(|_| is_malformed) {
        Some(at) => Err(EncodingError::Malformed { charset, line: line_at(text.as_bytes(), at) }),
        None => Ok(text.into_owned()),
    }
}

/// Reading such a file as Windows-1252 would garble its names in silence.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let (mut valid, mut invalid) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        invalid += usize::from(!chunk.invalid().is_empty());
    }
    valid >= invalid
}

fn windows_1252(bytes: &[u8]) -> Result<String, EncodingError> {
    match bytes.iter().position(|byte| matches!(byte, 0x81 | 0x8D | 0x8F | 0x90 | 0x9D)) {
        Some(unassigned) => Err(EncodingError::Malformed {
            charset: Charset::Windows1252,
            line: line_at(bytes, unassigned),
        }),
        None => Ok(WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned()),
    }
}

fn line_at(bytes: &[u8], offset: usize) -> usize {
    let count = |end| memchr::memchr_iter(end, &bytes[..offset]).count();
    1 + count(b'\n').max(count(b'\r'))
}

/// Decodes a stream as it arrives: UTF-8, or UTF-16 after a byte-order mark.
pub struct StreamDecoder(encoding_rs::Decoder);

impl Default for StreamDecoder {
    fn default() -> Self {
        Self(encoding_rs::UTF_8.new_decoder())
    }
}

impl StreamDecoder {
    /// Appends to `text`, with U+FFFD for malformed bytes. No bytes means the end of the stream.
    pub fn push(&mut self, bytes: &[u8], text: &mut String) {
        text.reserve(self.0.max_utf8_buffer_length(bytes.len()).unwrap_or_default());
        // With the room reserved above, every byte is consumed.
        let _ = self.0.decode_to_string(bytes, text, bytes.is_empty());
    }
}

impl fmt::Display for Charset {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Utf8 => "UTF-8",
            Self::Utf16Le | Self::Utf16Be => "UTF-16",
            Self::Windows1252 => "Windows-1252",
        })
    }
}

impl fmt::Display for EncodingError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Binary(kind) => write!(f, "it is not text but {kind}"),
            Self::Utf32 => write!(f, "it is in UTF-32; save it as UTF-8"),
            Self::Malformed { charset, line } => {
                write!(f, "line {line} is not valid {charset}; save the file as UTF-8")
            }
            Self::Unrepresentable(charset) => {
                write!(f, "the new text does not fit its encoding, {charset}; save it as UTF-8")
            }
        }
    }
}

impl std::error::Error for EncodingError {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_is_detected_and_written_back() {
        let text = "spec é = “Küche”\u{a0}· B\r\n";
        for charset in [Charset::Utf8, Charset::Utf16Le, Charset::Utf16Be, Charset::Windows1252] {
            for byte_order_mark in [false, charset != Charset::Windows1252] {
                let encoding = Encoding { charset, byte_order_mark };
                assert_eq!(decode(encode(text, encoding).unwrap()), Ok((text.into(), encoding)));
            }
        }
        assert_eq!(decode(b"\x93K\xFCche\x94".to_vec()).unwrap().0, "“Küche”");
        assert_eq!(decode(b"A\0".to_vec()).unwrap().0, "A");
        assert_eq!(decode(Vec::new()).unwrap().0, "");
    }

    #[test]
    fn what_cannot_be_read_has_a_cause() {
        let cause = |bytes: &[u8]| decode(bytes.to_vec()).unwrap_err().to_string();
        assert_eq!(cause(b"\x7FELF\x02\x01\x01\0\0\0\0\0"), "it is not text but a binary file");
        assert!(cause(b"PK\x03\x04\x14\0").ends_with("save a spreadsheet as CSV"));
        assert!(cause(b"\xFF\xFE\0\0A\0\0\0").contains("UTF-32"));
        assert!(cause(b"K\xC3\xBCche\nK\xFCche").starts_with("line 2 is not valid UTF-8"));
        assert!(cause(b"\xFF\xFEA\0\n\0\0\xD8").starts_with("line 2 is not valid UTF-16"));
        assert!(cause(b"a\rb\r\x81").starts_with("line 3 is not valid Windows-1252"));
    }

    #[test]
    fn text_that_an_encoding_cannot_hold_is_refused() {
        let encoding = Encoding { charset: Charset::Windows1252, byte_order_mark: false };
        assert_eq!(
            encode("A ∧ B", encoding),
            Err(EncodingError::Unrepresentable(encoding.charset))
        );
    }

    #[test]
    fn a_stream_may_split_characters() {
        let encoding = Encoding { charset: Charset::Utf16Le, byte_order_mark: true };
        let (mut decoder, mut text) = (StreamDecoder::default(), String::new());
        encode("{é}\n", encoding).unwrap().chunks(1).for_each(|byte| decoder.push(byte, &mut text));
        assert_eq!(text, "{é}\n");
    }
}
