//! A log with signals and times gives errors with valid ranges, or words that can be read back.
//! No text makes the reader of pieces or of a stream fail in any other way.
#![no_main]

use std::sync::Arc;

use twtl_syntax::mission::parse_word;
use twtl_syntax::trace::{Conditions, LogReader, Readings, Request, Stream, columns, read};
use twtl_syntax::word::Value;

#[derive(Debug)]
struct Watched([String; 1]);

impl Conditions for Watched {
    fn labels(&self) -> &[String] {
        &self.0
    }

    fn is_compound(&self, _: usize) -> bool {
        false
    }

    fn holds(&self, _: usize, readings: &Readings) -> bool {
        readings.holds(0)
    }
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    columns(text);
    let plain = Request::new(["A"]).comparing([("x", Value::Number(0.0)), ("m", Value::Text(""))]);
    let sampled = ["0.1 s", "7"]
        .map(|step| plain.clone().sampling(step.parse().unwrap(), Arc::new(Watched(["A".into()]))));
    for request in sampled.iter().chain([&plain]) {
        let whole = read(text, request);
        let mut problems = whole.traces.errors.iter().chain(&whole.warnings);
        assert!(problems.all(|problem| text.get(std::ops::Range::from(problem.range)).is_some()));
        for trace in whole.traces.words.iter().filter(|_| whole.traces.errors.is_empty()) {
            assert_eq!(parse_word(&trace.word.to_string()).as_ref(), Ok(&trace.word));
        }
        if let Some(reader) = LogReader::open(text, request) {
            assert_eq!(reader.finish().traces.words, whole.traces.words);
        }
        let mut stream = Stream::new(request);
        if text.split(['\n', '\r']).all(|line| stream.push(line).is_ok()) {
            let _ = stream.finish();
        }
    }
});
