//! Small bags, whole, cut and damaged. `tests/python/test_bags.py` compares types with `rosbags`.

use std::collections::BTreeMap;
use std::io::Cursor;
use std::sync::Arc;

use insta::assert_snapshot;
use mcap::records::MessageHeader;
use mcap::{Compression, WriteOptions};

use super::*;
use crate::trace::{Conditions, Readings};
use crate::word::Value;

#[derive(Debug)]
struct Unwatched;

impl Conditions for Unwatched {
    fn labels(&self) -> &[String] {
        &[]
    }

    fn is_compound(&self, _: usize) -> bool {
        false
    }

    fn holds(&self, _: usize, _: &Readings) -> bool {
        false
    }
}

/// A topic, a second and a message.
type Message<'a> = (&'a str, u64, Vec<u8>);

/// The topic `/json` is in JSON, and all others have the type `definition`.
fn written(options: WriteOptions, definition: &str, messages: &[Message]) -> Vec<u8> {
    let mut bag = options.create(Cursor::new(Vec::new())).unwrap();
    let language = if definition.starts_with("module") { "ros2idl" } else { "ros2msg" };
    let schema = bag.add_schema("p/msg/T", language, definition.as_bytes()).unwrap();
    for (topic, second, data) in messages {
        let encoding = if *topic == "/json" { "json" } else { "cdr" };
        let channel_id = bag.add_channel(schema, topic, encoding, &BTreeMap::new()).unwrap();
        let log_time = second * 1_000_000_000;
        let header = MessageHeader { channel_id, sequence: 0, log_time, publish_time: 0 };
        bag.write_to_known_channel(&header, data).unwrap();
    }
    bag.finish().unwrap();
    bag.into_inner().into_inner()
}

fn bag(definition: &str, messages: &[Message]) -> Vec<u8> {
    written(WriteOptions::new(), definition, messages)
}

fn cdr(parts: &[&[u8]]) -> Vec<u8> {
    [b"\0\x01\0\0", &parts.concat()[..]].concat()
}

/// `uint8 n` on `/a`, with the value of each second.
fn counting(options: WriteOptions, seconds: u64) -> Vec<u8> {
    let messages: Vec<_> = (0..seconds).map(|at| ("/a", at, cdr(&[&[at as u8]]))).collect();
    written(options, "uint8 n", &messages)
}

/// A heading that ends in `text` is compared with a text.
fn request(headings: &[&str]) -> Request {
    let operand =
        |it: &str| if it.ends_with("text") { Value::Text("?") } else { Value::Number(0.0) };
    let request = Request::default().comparing(headings.iter().map(|&it| (it, operand(it))));
    request.sampling("1 s".parse().unwrap(), Arc::new(Unwatched))
}

fn read(request: &Request, parts: &[&[u8]]) -> Recording {
    let mut reader = BagReader::new(request);
    match parts.iter().try_for_each(|part| reader.add("the bag", Cursor::new(part))) {
        Ok(()) => reader.finish(),
        Err(problem) => problem.into(),
    }
}

fn shown(Recording { traces, warnings, .. }: Recording) -> String {
    let problems = traces.errors.iter().chain(&warnings).map(Problem::to_string);
    let words = traces.words.iter().filter(|_| traces.errors.is_empty());
    problems.chain(words.map(|trace| trace.word.to_string())).collect::<Vec<_>>().join("\n")
}

fn show(headings: &[&str], file: &[u8]) -> String {
    shown(read(&request(headings), &[file]))
}

#[test]
fn rows_are_in_order_of_time_whatever_the_order_of_messages_and_parts() {
    let message = |topic, second, n: u8| (topic, second, cdr(&[&[n]]));
    let late = bag("uint8 n", &[message("/b", 3, 9), message("/a", 2, 5), message("/a", 2, 6)]);
    let early = bag("uint8 n", &[message("/a", 1, 4), message("/a", 0, 3)]);
    let recording = read(&request(&["/a.n"]), &[&late, &early]);
    assert_eq!(recording.summary.as_ref().map(|it| (it.rows, it.seconds)), Some((5, Some(3.0))));
    assert_eq!(shown(recording), r#"{"/a.n"=3} {"/a.n"=4} {"/a.n"=6}^2"#);
}

#[test]
fn every_way_to_store_messages_reads_alike() {
    let chunked = [None, Some(Compression::Zstd), Some(Compression::Lz4)]
        .map(|it| WriteOptions::new().compression(it).chunk_size(Some(60)));
    for options in chunked.into_iter().chain([WriteOptions::new().use_chunks(false)]) {
        assert_eq!(show(&["/a.n"], &counting(options, 3)), r#"{"/a.n"=0} {"/a.n"=1} {"/a.n"=2}"#);
    }
}

#[test]
fn an_empty_text_and_a_short_array_do_not_keep_the_last_value() {
    let first = cdr(&[b"\x02\0\0\0a\0\0\0", b"\x01\0\0\0", &0.85_f32.to_le_bytes()]);
    let second = cdr(&[b"\x01\0\0\0\0\0\0\0", b"\0\0\0\0"]);
    let file = bag("string text\nfloat32[] r", &[("/a", 0, first), ("/a", 1, second)]);
    assert_snapshot!(show(&["/a.text", "/a.r[0]"], &file), @r#"
    `/a.r[0]` has `NaN` here, which is no value, so every comparison of it is false
    {"/a.r[0]"=0.85, "/a.text"="a"} {"/a.text"=""}
    "#);
}

#[test]
fn json_needs_no_schema() {
    let messages =
        [r#"{"p": {"r": [1, 2.5]}, "text": "007"}"#, r#"{"text": null}"#, r#"{"p": {"r": [1]}}"#];
    let messages: Vec<_> = (0..).zip(messages).map(|(at, it)| ("/json", at, it.into())).collect();
    assert_snapshot!(show(&["/json.p.r[1]", "/json.text"], &bag("", &messages)), @r#"
    `/json.p.r[1]` has `NaN` here, which is no value, so every comparison of it is false
    {"/json.p.r[1]"=2.5, "/json.text"="007"}^2 {"/json.text"="007"}
    "#);
}

#[test]
fn a_wrong_name_gets_the_nearest() {
    let definition = "P pose\nuint8[2] r\n===\nMSG: p/P\nQ pose\n===\nMSG: p/Q\nuint8 x";
    let file = bag(definition, &[("/odom", 0, cdr(&[&[1, 2, 3]]))]);
    let wrong = ["/odom.pose.x", "odom/pose/pose/x", "/odom.r", "/odom.r[2]", "/battery.voltage"];
    assert_snapshot!(wrong.map(|heading| show(&[heading], &file)).join("\n"), @r"
    the bag has no column `/odom.pose.x`; the nearest is `/odom.pose.pose.x`
    the bag has no column `odom/pose/pose/x`; the nearest is `/odom.pose.pose.x`
    the bag has no column `/odom.r`; the nearest is `/odom.r[0]`
    the bag has no column `/odom.r[2]`; the nearest is `/odom.r[0]`
    the bag has no column `/battery.voltage`; its topics are `/odom`
    ");
}

#[test]
fn only_the_topics_that_are_read_must_be_readable() {
    let file =
        bag("uint8 n", &[("/a", 0, cdr(&[&[7]])), ("/b", 0, cdr(&[])), ("/json", 0, b"{".into())]);
    assert_snapshot!(["/a.n", "/b.n", "/json.n"].map(|it| show(&[it], &file)).join("\n"), @r#"
    {"/a.n"=7}
    the message of `/b` at 0 s is shorter than its type says, so the bag is damaged
    the message of `/json` at 0 s is no JSON: this `{` has no closing `}`
    "#);
    let described = read(&Request::description(), &[&file]);
    let headings: Vec<_> = described.columns.iter().map(|it| (&*it.heading, it.values)).collect();
    assert_eq!(headings, [("time", 3), ("/a.n", 1), ("/b.n", 0)]);
    assert_eq!(described.warnings.len(), 2);
}

#[test]
fn a_definition_that_cannot_be_used_says_why() {
    let definitions = ["Q n", "T n", "uint8[0] n", "---", "module p { union U {}; };"];
    let show = |it| show(&["/a.n"], &bag(it, &[("/a", 0, cdr(&[]))]));
    assert_snapshot!(definitions.map(show).join("\n"), @r"
    the messages of `/a` cannot be read: the definition of `p/msg/T` lacks the type `p/Q`
    the messages of `/a` cannot be read: the definition of `p/msg/T` nests deeper than the limit of 64 levels
    the messages of `/a` cannot be read: the definition of `p/msg/T` gives the array `n` no elements
    the messages of `/a` cannot be read: the definition of `p/msg/T` has the line `---`, which is no field
    the messages of `/a` cannot be read: the definition of `p/msg/T` cannot be read at `union`
    ");
}

#[test]
fn sizes_that_are_only_claimed_cost_nothing() {
    let doubling = |at| format!("===\nMSG: p/D{at}\nD{0} a\nD{0} b\n", at + 1);
    let vast: String = (0..50).map(doubling).collect();
    for definition in
        ["string[] n".into(), "float64[] n".into(), format!("D0 n\n{vast}===\nMSG: p/D50")]
    {
        let file = bag(&format!("uint8 first\n{definition}"), &[("/a", 0, cdr(&[&[0xFF; 9]]))]);
        assert!(show(&["/a.first"], &file).contains("shorter than its type"));
    }
    let mut file = counting(WriteOptions::new(), 3);
    file[9..17].copy_from_slice(&(1_u64 << 40).to_le_bytes());
    assert_snapshot!(show(&["/a.n"], &file), @"the bag is damaged or too large: after 0 messages a record claims 1099511627776 bytes, which is more than the limit of 256 MB");
    file[9..17].copy_from_slice(&(1_u64 << 20).to_le_bytes());
    assert!(show(&["/a.n"], &file).contains("claims more bytes than the file has"));
}

#[test]
fn a_cut_gives_a_warning_and_the_messages_before_it() {
    for compression in [None, Some(Compression::Zstd), Some(Compression::Lz4)] {
        let file = counting(WriteOptions::new().compression(compression).chunk_size(Some(99)), 9);
        let (whole, mut lengths) = (show(&["/a.n"], &file), Vec::new());
        for end in 0..file.len() {
            let cut = read(&request(&["/a.n"]), &[&file[..end]]);
            let padded = [&file[..end], &[0; 99]].concat();
            assert_eq!(read(&request(&["/a.n"]), &[&padded]), cut);
            let Some(word) = cut.traces.words.first().map(|it| &it.word) else {
                assert_eq!(shown(cut), "the bag has no messages");
                continue;
            };
            assert!(whole.starts_with(&word.to_string()));
            assert!(word.len() == 9 || cut.warnings[0].message.contains("is cut off after"));
            lengths.push(word.len());
        }
        assert!(lengths.is_sorted() && lengths[0] < 5);
    }
}

#[test]
fn a_changed_byte_never_changes_the_word_in_silence() {
    for compression in [None, Some(Compression::Zstd), Some(Compression::Lz4)] {
        let file = counting(WriteOptions::new().compression(compression).chunk_size(Some(99)), 5);
        let whole = show(&["/a.n"], &file);
        for at in 0..file.len() {
            let mut damaged = file.clone();
            damaged[at] ^= 0x21;
            let shown = show(&["/a.n"], &damaged);
            assert!(shown == whole || !shown.starts_with('{'), "{at}: {shown}");
        }
    }
}

#[test]
fn declared_fields_tell_runs_apart_and_label_them() {
    let json = |second, text: &str| ("/json", second, text.into());
    let file = bag(
        "",
        &[
            json(0, r#"{"n": 9}"#),
            json(1, r#"{"run": "first", "n": 1}"#),
            json(2, r#"{"ok": true}"#),
            json(3, r#"{"run": "second", "n": 2, "ok": false}"#),
        ],
    );
    let declaring = |columns: &[&str]| {
        let columns = columns.iter().map(|it| it.parse().unwrap());
        read(&request(&["/json.n"]).declaring(columns), &[&file])
    };
    let words = declaring(&["trace=/json.run", "label=/json.ok"]).traces.words;
    let words: Vec<_> = words.iter().map(|it| (it.word.len(), it.label)).collect();
    assert_eq!(words, [(2, Some(true)), (1, Some(false))]);
    assert!(declaring(&[]).label_errors[0].message.contains("column label"));
    assert!(shown(declaring(&["time=/json.n"])).contains("when each message was logged"));
    assert_eq!(shown(declaring(&["time=stamp in us"])), shown(declaring(&[])));
}
