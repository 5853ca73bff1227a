//! Logs with numbers and real times, read whole, in pieces and as streams.

use std::sync::Arc;

use insta::assert_snapshot;

use crate::trace::*;
use crate::word::Value;

/// `A`, and `x > 5`.
#[derive(Debug)]
struct Watched(Vec<String>);

impl Conditions for Watched {
    fn labels(&self) -> &[String] {
        &self.0
    }

    fn is_compound(&self, _: usize) -> bool {
        false
    }

    fn holds(&self, index: usize, readings: &Readings) -> bool {
        let is_high = readings.value(0).and_then(Value::number) > Some(5.0);
        if index == 0 { readings.holds(0) } else { is_high }
    }
}

/// Names in upper case are propositions, `mode` has text, and the others have numbers.
pub(super) fn request(reads: &str, step: &str) -> Request {
    let (propositions, signals): (Vec<_>, Vec<_>) =
        reads.split(' ').partition(|name| name.starts_with(char::is_uppercase));
    let operand = |name| if name == "mode" { Value::Text("") } else { Value::Number(0.0) };
    let request = Request::new(propositions).comparing(signals.iter().map(|&it| (it, operand(it))));
    match step.parse() {
        Ok(period) => request.sampling(period, Arc::new(Watched(vec!["A".into(), "x > 5".into()]))),
        Err(_) => request,
    }
}

pub(super) fn show(reads: &str, step: &str, text: &str) -> String {
    let Recording { traces, warnings, .. } = read(text, &request(reads, step));
    let problems = traces.errors.iter().chain(&warnings);
    let problems = problems.map(|it| format!("<{}> {}", &text[it.range], it.message));
    let words = traces.words.iter().filter(|_| traces.errors.is_empty());
    problems.chain(words.map(|trace| trace.word.to_string())).collect::<Vec<_>>().join("\n")
}

fn streamed(request: &Request, text: &str) -> Result<Word, StreamError> {
    let (mut stream, mut word) = (Stream::new(request), Word::new());
    let mut take = |arrival: Arrival| {
        arrival.steps.stretches().for_each(|it| word.push_with(it.names, it.values, it.count));
    };
    for line in text.lines() {
        take(stream.push(line)?);
    }
    take(stream.finish()?);
    Ok(word)
}

pub(super) fn assert_all_read(reads: &str, step: &str, files: &[&str], expected: &str) {
    for file in files {
        assert_eq!(show(reads, step, file), expected, "{file:?}");
        assert_eq!(show(reads, step, &file.replace('\n', "\r\n")), expected, "{file:?}");
        assert_eq!(
            streamed(&request(reads, step), file).unwrap().to_string(),
            expected,
            "{file:?}"
        );
    }
}

#[test]
fn numbers_and_text_in_every_spelling() {
    let files = [
        "A,x\n0,1.5\n1,-2\n",
        "Title\ntime;x;A\n0;1,5;0\n1;-2,0;1\n",
        "time\tx\tA\n0.5\t1,5\tno\n1.5\t−2\tyes\n",
        "# x, A, note\n15e-1,0,\"two\nlines\"\n-2,1,\n",
        "\"x\",\"A\",T\n\"1,5\",\"0\",21.5\n\"-2\",\"1\",21.5",
        "{\"A\": false, \"x\": 1.5}\n\n{\"x\": -2, \"A\": true, \"scan\": [1, 2]}\n",
        "{'labels': [], 'x': 1.5}\n{'labels': ['B', 'A'], 'x': -2}\n",
    ];
    assert_all_read("A x", "", &files, "{x=1.5} {A, x=-2}");
    assert_all_read("x", "", &["x\n1,5\n2\n"], "{x=1.5} {x=2}");
    assert_all_read(
        "mode",
        "",
        &["mode\ndrive\n1\n", "{\"mode\": \"drive\"}\n{\"mode\": 1}"],
        "{mode=\"drive\"} {mode=\"1\"}",
    );
    assert_all_read(
        "p.x r[1]",
        "",
        &["{\"p\": {\"x\": 1}, \"r\": [2, 3]}"],
        "{\"p.x\"=1, \"r[1]\"=3}",
    );
    assert_all_read("time", "1 s", &["time\n3\n4.5\n5"], "{time=3}^2 {time=5}");
}

#[test]
fn times_in_every_spelling() {
    let files = [
        "time,A\n0.1,0\n0.2,0\n0.3,1\n0.4,1\n",
        "time_ms,A\n100,0\n250,1\n400,1\n",
        "Time [ms];A\n100;0\n250,5;1\n499,9;1\n",
        "TimeUS,A\n0,0\n200000,1\n300000,1\n",
        "Time (min),A\n0,0\n0.003,1\n0.005,1\n",
        "%time,A\n1700000000000000001,0\n1700000000100000002,1\n1700000000300000001,1\n",
        "__time,A,B\n1700000000.05,,1\n1700000000.1,0,\n1700000000.3,1,\n1700000000.4,,0\n",
        "step,timestamp,A\n0,52.0,0\n1,52.2,1\n2,52.3,1\n",
        "time,A\n2031-12-31T23:59:59.9Z,0\n2032-01-01T01:00:00.1+01:00,1\n2032-01-01 00:00:00.2 UTC,1\n",
        ",A\n2031-03-01 12:00:00.000,0\n2031-03-01 12:00:00.200,1\n2031/03/01 12:00:00.300,1\n",
        "time,A\n9:59:59.9,0\n10:00:00.1,1\n10:00:00.2,1\n",
        "# t A\n0.000000000000000000e+00 0\n2.000000000000000111e-01 1\n2.999999999999999889e-01 1\n",
        "time,A\n-0.1,1\n-0.1,0\n0.1,0\n0.1,1\n0.2,\n",
        "{\"stamp\": 7, \"A\": false}\n{\"stamp\": 7.2, \"A\": true}\n{\"stamp\": 7.3, \"A\": null}\n",
        "step,A\n0,0\n1,0\n2,1\n3,1\n",
        "A\n0\n0\n1\n1\n",
    ];
    assert_all_read("A", "100 ms", &files[..12], "{}^2 {A}^2");
    assert_all_read("A", "100 ms", &files[13..], "{}^2 {A}^2");
    assert_eq!(show("A", "100 ms", files[12]).lines().last(), Some("{}^2 {A}^2"));
    assert_all_read(
        "A",
        "5",
        &["Time (ticks),A\n0,0\n6,1\n15,1", "step,A\n0,0\n10,1\n19,1"],
        "{}^2 {A}^2",
    );
    assert_eq!(show("A", "1 s", "trace,time,A\na,0,0\nb,5,1\na,1.5,1\nb,6,0"), "{}^2\n{A} {}");
}

#[test]
fn what_may_be_misread_is_said() {
    let cases = [
        ("A", "", "time,A\n0,0\n0.49,0\n1.01,1\n1.51,1"),
        ("A", "", "time_ms,A\n0,0\n125,0\n250,1"),
        ("A", "", "T,A\n0,0\n0.5,0"),
        ("A", "1 s", "time,A\n0,0\n2,1\n1,1"),
        ("A", "1 s", "time,A\n01/02/2031,0"),
        ("A", "1 s", "time,A\n2031-03-01T00:00Z,0\n2031-03-01T00:01,0"),
        ("A", "1 s", "Time (ticks),A\n0,0"),
        ("A", "1 s", "timestamp,A\n0,0\n60000000,1"),
        ("A", "1 s", "gps_time,A\n0,0\n60,1"),
        ("A x", "1 s", "time,A,x\n0,0,\n1,1,"),
        ("A x", "1 s", "time,A,x\n0,0,1\n0.4,1,4\n0.6,0,2\n1.1,,6\n2,,5\n2.1,1,\n2.2,0,\n3,,"),
        ("A", "0.1 s", "time,A\n0,0\n0.30000000000000004,1\n0.4,1"),
        ("x", "1 s", "time,x\n0,1\n1,NaN\n2,\n3,2"),
        ("x", "", "time,x\n0,1\n1,\n2,#N/A"),
        ("x", "", "x\n1\n2 m"),
        ("x", "", "x;y\n1.234;0\n2,5;0"),
        ("x", "", "x\ty\n1,234\t0"),
        ("x", "", "x\ty\n1,234\t0\n1,5\t0"),
        ("A", "", "{\"A\": true}\n{\"B\": 1}\n{\"A\": 1, \"A\": 0}\n[1]\n{\"A\": tr"),
    ];
    assert_snapshot!(cases.map(|(reads, step, text)| show(reads, step, text)).join("\n\n"));
}

#[test]
fn the_period_seen_is_the_usual_one_and_unknown_times_get_a_warning() {
    assert!(show("A", "", "time,A\n0,1\n1,1\n2,1\n9,1").contains("`step 1 s`"));
    for (heading, warns) in [("sec", true), ("T", true), ("v (m/sec)", false)] {
        let shown = show("A", "1 s", &format!("{heading},A\n5.5,1\n5.7,1"));
        assert_eq!(shown.contains("keeps rising"), warns, "{shown}");
    }
}

#[test]
fn a_stream_says_where_it_breaks() {
    let error = |text| {
        let error = streamed(&request("Dock", ""), text).unwrap_err();
        format!("{} {} {}", error.line, error.needs_step, error.message)
    };
    let streams =
        ["time,dock\n0,1", "time,Dock\n0,1\n0.5,1", "trace,Dock\na,1\nb,1", "# log\n0 Dock\n1"];
    assert_snapshot!(streams.map(error).join("\n"));
}

#[test]
fn a_description_tells_signals_from_propositions() {
    let found = [("A".to_owned(), false), ("p.x".to_owned(), true)];
    assert_eq!(columns("time,A,p.x,label\n0,1,0,+\n0.5,,0.7,+"), found);
    assert_eq!(columns("{\"t\": 2.5, \"A\": true}\n{\"t\": 3, \"p\": {\"x\": 3}}"), found);
    assert_eq!(columns("{A} {B}"), []);
}

/// Against whole numbers of milliseconds, looked up for each sample.
#[test]
fn sampling_agrees_with_its_definition_however_the_text_comes() {
    let mut random = fastrand::Rng::with_seed(12);
    for _ in 0..300 {
        let (period, mut time) = (random.u64(1..40), random.u64(..5_000));
        let mut text = String::from("time,A,note,x\n");
        let mut rows = Vec::new();
        for row in 0..random.usize(2..30) {
            time += random.u64(..3) * random.u64(..40);
            let held = (row == 0 || random.bool()).then(|| random.bool());
            let x = (row == 1 || random.bool()).then(|| random.u8(..10));
            let cells =
                [held.map(u8::from), x].map(|it| it.map(|it| it.to_string()).unwrap_or_default());
            let note = ["", "é", "\"a,\n\"\"b\""][random.usize(..3)];
            text +=
                &format!("{}.{:03},{},{note},{}\n", time / 1000, time % 1000, cells[0], cells[1]);
            rows.push((time, held, x));
        }
        let mut expected = Word::new();
        let start = rows.iter().find(|row| row.2.is_some()).unwrap().0;
        for sample in (start..=time).step_by(period as usize) {
            let latest = || rows.iter().rev().filter(|row| row.0 <= sample);
            let x = Value::Number(latest().find_map(|row| row.2).unwrap().into());
            expected.push_with(
                latest().find_map(|row| row.1).unwrap().then_some("A"),
                [("x", x)],
                1,
            );
        }
        let request = request("A x", &format!("{period} ms"));
        let whole = read(&text, &request);
        assert_eq!(whole.traces.words[0].word, expected, "{text}");
        assert_eq!(streamed(&request, &text).unwrap(), expected, "{text}");
        let head = text.match_indices('\n').nth(1).unwrap().0 + 1;
        let mut reader = LogReader::open(&text[..head], &request).unwrap();
        let rest: Vec<_> = text[head..].chars().collect();
        for piece in rest.chunks(random.usize(1..50)) {
            assert!(reader.push(&String::from_iter(piece)));
        }
        assert_eq!(reader.finish(), whole, "{text}");
    }
}
