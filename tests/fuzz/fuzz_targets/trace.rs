//! Any text gives errors with valid ranges, or words that can be written and read back.
#![no_main]

use twtl_syntax::mission::parse_word;
use twtl_syntax::trace::{Request, parse, parse_line, read};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let traces = parse(text);
    assert!(!traces.words.is_empty() || !traces.errors.is_empty());
    let errors = traces.errors.iter().map(|error| error.range);
    let mut ranges = errors.chain(traces.words.iter().map(|trace| trace.range));
    assert!(ranges.all(|range| text.get(std::ops::Range::from(range)).is_some()));
    for trace in &traces.words {
        assert_eq!(parse_word(&trace.word.to_string()).as_ref(), Ok(&trace.word));
    }
    let recording = read(text, &Request::new(["A", "B"]));
    let mut problems = recording.traces.errors.iter().chain(&recording.warnings);
    assert!(problems.all(|problem| text.get(std::ops::Range::from(problem.range)).is_some()));
    assert_eq!(parse_line(text).ok(), parse_word(text).ok());
});
