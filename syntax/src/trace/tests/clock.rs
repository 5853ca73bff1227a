//! Which column is the time, in what unit, and what is said where that may be wrong.

use insta::assert_snapshot;

use super::logs::{assert_all_read, request, show};
use crate::trace::*;

fn summary(step: &str, columns: &[&str], text: &str) -> String {
    let request = request("A", step).declaring(columns.iter().map(|it| it.parse().unwrap()));
    let recording = read(text, &request);
    match recording.traces.errors.first() {
        Some(error) => error.message.clone(),
        None => format!("{}: {}", recording.traces.words[0].word, recording.summary.unwrap()),
    }
}

/// A row every 0.1 s for two seconds, and then `rest`.
fn steady(header: &str, cells: &str, rest: &str) -> String {
    let rows = (0..20).map(|tenth| format!("{}.{},{cells}\n", tenth / 10, tenth % 10));
    format!("{header}\n{}{rest}", String::from_iter(rows))
}

#[test]
fn times_in_two_columns_or_in_other_units() {
    let files = [
        "sec,nanosec,A\n40,0,0\n41,900000000,1\n43,0,1\n",
        "header.stamp.secs,header.stamp.nsecs,A\n40,5,0\n41,900000000,1\n43,5,1\n",
        "{\"stamp\": {\"sec\": 40, \"nanosec\": 1}, \"A\": 0}\n{\"stamp\": {\"sec\": 41, \"nanosec\": 900000000}, \"A\": 1}\n{\"stamp\": {\"sec\": 43, \"nanosec\": 1}}\n",
        "Date,Time,A\n2031-05-06,23:59:58,0\n2031-05-07,00:00:00,1\n2031-05-07,00:00:01,1\n",
        "time,A\n11:59:58 PM,0\n12:00:00 AM,1\n12:00:01 AM,1\n",
        "time,A\n12:59:58 pm,0\n1:00:00 pm,1\n1:00:01 pm,1\n",
        "time,A\n23:59:58,0\n00:00:00,1\n00:00:01,1\n",
        "time,A\n0 days 23:59:58,0\n1 days 00:00:00,1\n1 days 00:00:01,1\n",
        "time,A\n00:58.5,0\n01:00.5,1\n01:01.5,1\n",
        "created_at,A\n2031-05-06T09:00:00,0\n2031-05-06T09:00:02,1\n2031-05-06T09:00:03,1\n",
        "timestamp,A\n1930000000000,0\n1930000002000,1\n1930000003000,1\n",
        "timestamp,A\n1930000000000000,0\n1930000002000000,1\n1930000003000000,1\n",
        "timestamp,A\n1930000000000000000,0\n1930000002000000000,1\n1930000003000000000,1\n",
        "time,A\nms,-\n0,0\n2000,1\n3000,1\n",
    ];
    assert_all_read("A", "1 s", &files, "{}^2 {A}^2");
    let next_day = "Date,Time,A\n2031-05-06,10:00:00,0\n2031-05-07,10:00:00,1\n";
    assert_eq!(show("A", "1 h", next_day), "{}^24 {A}");
    assert_eq!(show("A", "500 us", "time_ms,A\n0,0\n1,1"), "{}^2 {A}");
}

#[test]
fn the_summary_says_how_the_log_was_read() {
    let px4 = "timestamp,dock,A\n30000000,0,1\n31000000,1,1\n";
    let cases: [(&str, &[&str], &str); 12] = [
        ("", &[], "A\n0\n1"),
        ("1 s", &[], "step,A\n0,0\n1,1"),
        ("1 s", &[], "time,A\n4,\n4.5,0\n5.5,1"),
        ("1 s", &[], "sec,nanosec,A\n4,1,0\n5,1,1"),
        ("1 s", &[], "trace,time,A\na,9:00:00,0\nb,9:00:00,0\na,9:00:01,1"),
        ("1 s", &["time=timestamp in us", "A=dock"], px4),
        ("1 s", &["time=1 in us", "A=2"], "30000000 0 1\n31000000 1 1\n"),
        ("1 s", &["time=timestamp in us", "A=docked"], "time,A\n0,0\n1,1"),
        ("1 s", &["time=timestmp in us"], px4),
        ("1 s", &["time=timestamp in us", "A=dock", "A=A"], px4),
        ("1 s", &["A=9"], "0,1\n1,0"),
        ("1 s", &["time=header.stamp"], "header.stamp.sec,header.stamp.nanosec,A\n4,1,0\n5,1,1"),
    ];
    assert_snapshot!(cases.map(|(step, columns, text)| summary(step, columns, text)).join("\n"));
}

#[test]
fn no_other_column_stands_in_for_a_mistyped_heading() {
    let (plain, wide) = ("time,A\n0,0\n1,1", "time,stamp,A,dock\n0,0,0,1\n1,1000,1,1");
    for (column, text, meant) in [
        ("time=tim in ms", plain, "`time`"),
        ("time=Time in ms", "{\"time\": 0, \"A\": 1}\n{\"time\": 1, \"A\": 1}", "`time`"),
        ("time=stmap in ms", wide, "`stamp`"),
        ("A=dok", wide, "`dock`"),
    ] {
        let error = summary("1 s", &[column], text);
        assert!(error.starts_with("the table has no column") && error.ends_with(meant), "{error}");
    }
    // These lose nothing, or are meant for another log.
    let dates = "time,A\n2031-05-06T09:00:00,0\n2031-05-06T09:00:01,1";
    for (column, text) in [
        ("time=tim", plain),
        ("time=Time in s", plain),
        ("time=Time in ms", dates),
        ("time=stamp in ms", plain),
        ("A=a", plain),
    ] {
        assert_eq!(summary("1 s", &[column], text), summary("1 s", &[], text), "{column}");
    }
}

#[test]
fn a_clock_that_may_be_misread_gets_a_warning_or_advice() {
    let cases = [
        ("A", "timestamp,A\n30000000,0\n30000040,1\n30000080,1".into()),
        ("A", "X_Value,A\n0.0,0\n5.0,1\n10.0,1".into()),
        ("A", "Date,Time,A\n01/02/2031,9:00:00,0\n02/02/2031,9:00:01,1".into()),
        ("A x", "time,A,x\n0,,9\n0.3,,1\n0.6,1,\n1.6,1,1".into()),
        ("A x", "time,A,x\n0,,9\n30,1,\n31,1,9".into()),
        ("x", steady("time,x", "9", "62.0,9")),
        ("A x", steady("time,A,x", "1,9", "2.0,1,\n9.0,0,")),
        ("A", "time,A\n0,0\n1.002,0\n1.001,0\n2,1".into()),
        ("A", "time,A\n0,0\n1,0\n2,1\n0,0\n1,1".into()),
        ("A", "time,A\n2031-10-26T01:59:00,0\n2031-10-26T02:59:00,0\n2031-10-26T02:00:00,1".into()),
    ];
    assert_snapshot!(cases.map(|(reads, text)| show(reads, "1 s", &text)).join("\n\n"));
}

#[test]
fn ordinary_clocks_get_no_warning() {
    let events: String = (0..20).map(|second| format!("{second}.5,{}\n", second % 2)).collect();
    let cases = [
        ("A x", "time,A,x\n0,0,\n0.02,,1\n1.02,0,9".into()),
        ("A", "time,A\n0,0\n3.4,1\n9.5,0\n33.1,1\n90.2,0".into()),
        ("A", format!("time,A\n{events}90.5,0")),
        ("A", "row,A\n1,0\n2,0\n3,1\n4,1".into()),
        ("A", "time_s,A\n0,0\n60,1\n120,1".into()),
        ("x", steady("time,x", "9", "2.2,9")),
    ];
    for (reads, text) in cases {
        let recording = read(&text, &request(reads, "1 s"));
        assert_eq!((recording.traces.errors, recording.warnings), (vec![], vec![]), "{text}");
    }
}

#[test]
fn the_samples_of_all_runs_together_are_limited() {
    let runs: String = (0..100).map(|run| format!("r{run},0.5,0\nr{run},24000000.5,1\n")).collect();
    let recording = read(&format!("trace,time,A\n{runs}"), &request("A", "1 s"));
    let [error] = &recording.traces.errors[..] else { panic!("{:?}", recording.traces.errors) };
    assert_eq!(error.kind, crate::ProblemKind::Limit);
    assert!(error.message.contains("for all runs together; take a longer step"), "{error}");
}
