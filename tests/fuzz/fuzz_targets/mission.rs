//! Any bytes decode or are refused; any text parses into a tree that prints back.
#![no_main]

use twtl_syntax::encoding::{decode, encode};
use twtl_syntax::mission::{TextEdit, parse, parse_formula, parse_word};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok((text, encoding)) = decode(bytes.to_vec()) else { return };
    assert_eq!(encode(&text, encoding).as_deref(), Ok(bytes));
    for parsed in [parse(&text), parse_formula(&text)] {
        assert_eq!(parsed.syntax().to_string(), text);
        for error in parsed.errors() {
            assert!(text.get(std::ops::Range::from(error.range)).is_some());
            if let Some(fix) = &error.fix {
                parse(&TextEdit::apply(&fix.edits, &text));
            }
        }
    }
    if let Ok(word) = parse_word(&text) {
        assert_eq!(parse_word(&word.to_string()), Ok(word));
    }
});
