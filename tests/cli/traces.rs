//! `eval` and `learn`.

use std::io::{BufRead, BufReader, Write};

use insta::assert_snapshot;

use crate::project::Project;

const MISSION: &str = "spec job = [H^1 A]^[0, 2] * [B]^[0, 2]
assert unrelated = !C
accept job: {} {A}^2 {B}
traces job \"runs.txt\"
";

fn project() -> Project {
    Project::new(&[
        ("m.twtl", MISSION),
        ("runs.txt", "+ {A}^2 {} {B}\n- {}^3 {A}^2 {B}\n- {A}^2 {}^4 {B}\n"),
        ("many.txt", &"{A}^2 {B}\n{A}\n{}^9\n".repeat(2)),
        ("day.csv", "Monday\n\nTime;A\n0;TRUE\n1;TRUE\n"),
        ("gap.txt", "0 A\n1 A\n3 B\n"),
    ])
}

#[test]
fn words() {
    assert_snapshot!(project().transcript(&[
        "eval m.twtl --spec job --word '{} {A}^2 {B}'",
        "eval m.twtl --spec job --word '{}^3 {A}^2 {B}'",
        "eval m.twtl --spec job --word '{A}'",
        "eval -e 'H^3 A' --word '{A}^2 {B}'",
        "eval m.twtl --word '' --format json",
        "eval m.twtl --word '{A} B'",
    ]));
}

#[test]
fn a_text_in_the_wrong_case_gets_one_warning() {
    let table = "time,m\n0,A\n";
    let project = Project::new(&[("m.twtl", "spec s = m != \"a\"\n"), ("log.csv", table)]);
    for (output, expected) in [
        (project.run("eval m.twtl --trace log.csv"), "case differs"),
        (project.pipe(table, "eval m.twtl --trace -"), "case differs"),
        (project.run("eval m.twtl --word '{m=\"A\"}'"), "compared exactly"),
    ] {
        let said = ["case differs", "compared exactly"].map(|it| output.stderr.matches(it).count());
        assert!(output.stderr.contains(expected), "{}", output.stderr);
        assert_eq!(said[0] + said[1], 1, "{}", output.stderr);
    }
}

#[test]
fn files() {
    assert_snapshot!(project().transcript(&[
        "eval m.twtl --spec job --trace runs.txt --format json",
        "eval m.twtl --spec job --trace many.txt",
        "eval -e 'H^1 A' --trace day.csv --format json",
        "eval m.twtl --spec job --trace day.csv",
        "eval m.twtl --trace gap.txt",
    ]));
}

#[test]
fn learning() {
    assert_snapshot!(project().transcript(&[
        "learn m.twtl",
        "learn m.twtl --format json",
        "learn m.twtl --spec job --trace runs.txt --format json",
        "learn m.twtl --spec unrelated",
        "learn m.twtl --trace many.txt",
    ]));
}

#[test]
fn the_monitor_answers_for_each_spec_while_the_stream_is_still_open() {
    let project = project();
    let mut child = project.command("eval m.twtl --trace - --format json").spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    input.write_all(b"{A}\r").unwrap();
    assert!(
        answers
            .next()
            .unwrap()
            .unwrap()
            .starts_with(r#"{"spec":"unrelated","verdict":"satisfied""#)
    );
    input.write_all(b"\n{A}\n{B}\n").unwrap();
    assert!(answers.next().unwrap().unwrap().starts_with(r#"{"spec":"job","verdict":"satisfied""#));
    assert_eq!(child.wait().unwrap().code(), Some(0));
}

#[test]
fn the_monitor_at_the_end_of_its_stream_and_on_bad_lines() {
    let outcomes = ["{A}\n", "{}\n{}\n", "{A}\r\n\r\nA B\r\n"]
        .map(|input| project().pipe(input, "eval m.twtl --spec job --trace -").to_string());
    assert_snapshot!(outcomes.join("\n\n"));
}

#[test]
fn a_saved_stream_is_not_taken_for_many_words_in_silence() {
    let outcome =
        Project::new(&[("log", "{A}\n{A}\n")]).run("eval -e 'H^1 A' --trace log --format json");
    assert_eq!(outcome.column("verdict"), ["pending"; 2]);
    assert!(outcome.stderr.contains("--trace - < FILE"));
}

#[cfg(unix)]
#[test]
fn a_named_pipe_is_followed_while_it_is_still_open() {
    let project = project();
    assert!(project.program("mkfifo").arg("live").status().unwrap().success());
    let line = "eval -e '[x > 1]^[0, 1]' --trace live --step 1s --follow --format json";
    let mut child = project.command(line).spawn().unwrap();
    let mut pipe = std::fs::File::options().write(true).open(project.path("live")).unwrap();
    let mut rows = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    pipe.write_all(b"time,x\n0,0\n0.5,0\n").unwrap();
    assert!(rows.next().unwrap().contains(r#""start":0,"left":1}"#));
    pipe.write_all(b"1.5,2\n2.5,2\n").unwrap();
    assert!(rows.nth(2).unwrap().contains(r#""relaxation":1,"#));
    assert_eq!(child.wait().unwrap().code(), Some(1));
}

#[test]
fn a_followed_step_reads_as_a_replayed_one() {
    let project = project();
    project.write("run.csv", "x\n3\n3\n");
    for flag in ["--follow", "--steps"] {
        let printed =
            project.run(&format!("eval -e '[x > 5]^[0, 1]' --trace run.csv {flag}")).stdout;
        assert!(printed.contains("{x=3}") && printed.contains("1 step left"), "{printed}");
    }
}

#[test]
fn a_log_past_the_limit_of_other_files_opens_and_its_faults_have_their_places() {
    let (project, padding) = (project(), "-".repeat(1 << 16));
    let cell = |row| if row == 1_050 { "NaN" } else { "1" };
    let rows: String = (0..1_100).map(|row| format!("{row},{},{padding}\r\n", cell(row))).collect();
    project.write("long.csv", format!("time,x,unread\r\n{rows}"));
    let outcome = project.run("eval -e 'H^1099 x > 0' --trace long.csv --format json");
    assert_eq!(outcome.column("verdict"), ["violated"]);
    assert!(outcome.stderr.contains("long.csv:1052:6: `x` has `NaN`"), "{}", outcome.stderr);

    // A long file in a legacy code page is read whole.
    let head = format!("time,x,unread\r\n{}", &rows[..rows.find("\n50,").unwrap()]);
    project.write("old.csv", [head.as_bytes(), b"\n50,1,caf\xe9\r\n"].concat());
    let outcome = project.run("eval -e 'H^50 x > 0' --trace old.csv --format json");
    assert_eq!(outcome.column("verdict"), ["satisfied"]);
}
