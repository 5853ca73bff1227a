//! Tables with more in them than a header and rows, and tables that were damaged.

use insta::assert_snapshot;

use super::logs::{assert_all_read, request, show};
use crate::trace::*;
use crate::word::Value;

#[test]
fn clutter_reads_as_the_clean_file() {
    let preamble: String = (0..300).map(|at| format!("Setting{at},{at}\n")).collect();
    let files = [
        "time,x\ns,m/s\n0,0\n1,9\n",
        "x,y\nm/s,%\n0,1\n9,1\n",
        "time,x\n0,0\ntime,x\n1,9\n",
        "time,x\ns,m/s\n0,0\ntime,x\ns,m/s\n1,9\n",
        "time,x,note\n0,0,\"a \"\"b\"\", c\"\n1,9,\"two\nlines\"\n",
        "x,y\n0,1\n9,1\n,\n,\n",
        "```csv\ntime,x\n0,0\n1,9\n```\n",
        &format!("{preamble}time,x\n0,0\n1,9\n"),
    ];
    assert_all_read("x", "", &files, "{x=0} {x=9}");
    for array in ["[{\"x\": 0}, {\"x\": 9}]", "[\n {\n  \"x\": 0\n },\n {\"x\": 9}\n]\n"] {
        assert_eq!(show("x", "", array), "{x=0} {x=9}");
    }
    assert_eq!(show("mode", "", "mode,x\n\"5\"\"\",1\n"), r#"{mode="5\""}"#);
}

#[test]
fn damage_is_reported_at_its_line() {
    let cases = [
        ("A", "time,A,note\n0,0,\"go\n1,1,x\n2,0,\"ok\"\n3,0,y\n"),
        ("A", "A,note\n0,\"go\n1,x\n1,y\n"),
        ("x", "time,x,y\n0,25,1\n1,25,1\n2,2"),
        ("x", "time,x,y\n0,1,2\ntime,y,x\n1,2,1\n"),
        ("A", "time,A\n0,0\n1,1\n\0\0\0\0"),
        ("x", "x,y\n0,1\n,\n2,1\n"),
        ("x", "100,5000,base,0.9\n101,5000,base,1.9\n"),
        ("x", "[{\"x\": 0},\n{\"x\": 9},\n"),
    ];
    assert_snapshot!(cases.map(|(reads, text)| show(reads, "", text)).join("\n\n"));
}

#[test]
fn a_text_that_differs_only_in_case_gets_a_warning() {
    let request = Request::default().comparing([("mode", Value::Text("error"))]);
    let warnings = |text| read(text, &request).warnings.len();
    assert_eq!([warnings("mode\nok\nError\n"), warnings("mode\nOK\nerror\n")], [1, 0]);
}

#[test]
fn a_long_log_in_pieces_shows_the_same_damage() {
    let rows: String = (0..3_000).map(|time| format!("{time},0,x\n")).collect();
    for text in [format!("time,A,note\n-1,0,\"open\n{rows}"), format!("time,A,note\n{rows}\0\0")] {
        let (request, (head, rest)) =
            (request("A", ""), text.split_at(text.find("\n9,").unwrap() + 1));
        let mut reader = LogReader::open(head, &request).unwrap();
        assert!(rest.split_inclusive('\n').all(|line| reader.push(line)));
        let recording = reader.finish();
        assert_eq!((recording.warnings.len(), &recording), (1, &read(&text, &request)));
    }
}
