//! No bytes make the reader of bags fail in any other way than with an error: neither as a whole
//! file, nor as the definition of a type and a message of it.
#![no_main]

use std::io::Cursor;

use twtl_syntax::trace::Request;
use twtl_syntax::trace::bag::BagReader;

fn record(opcode: u8, parts: &[&[u8]]) -> Vec<u8> {
    let body = parts.concat();
    [&[opcode][..], &(body.len() as u64).to_le_bytes(), &body].concat()
}

fn with_length(text: &[u8]) -> Vec<u8> {
    [&(text.len() as u32).to_le_bytes(), text].concat()
}

/// A file with one message. The first zero in `bytes` starts it, and the rest is its definition.
fn around(bytes: &[u8], language: &[u8], encoding: &[u8]) -> Vec<u8> {
    let (definition, message) = bytes.split_at(bytes.iter().position(|&it| it == 0).unwrap_or(0));
    let schema = [&b"p/msg/T"[..], language, definition].map(with_length).concat();
    let channel = [&b"/t"[..], encoding, b""].map(with_length).concat();
    let records = [
        record(3, &[&[1, 0], &schema]),
        record(4, &[&[1, 0, 1, 0], &channel]),
        record(5, &[&[1, 0], &[0; 20], message]),
        record(0x80, &[b"end"]),
    ];
    [&b"\x89MCAP0\r\n"[..], &records.concat()].concat()
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let files = match bytes.starts_with(b"\x89MCAP") {
        true => vec![bytes.to_vec()],
        false => vec![
            around(bytes, b"ros2msg", b"cdr"),
            around(bytes, b"ros2idl", b"cdr"),
            around(bytes, b"", b"json"),
        ],
    };
    for file in files {
        for request in [Request::description(), Request::new(["/t.a[2]", "/t.b[1].c", "/t.d"])] {
            let mut reader = BagReader::new(&request);
            if reader.add("the bag", Cursor::new(&file)).is_ok() {
                let read = reader.finish().traces;
                assert!(!read.errors.is_empty() || !read.words.is_empty());
            }
        }
    }
});
