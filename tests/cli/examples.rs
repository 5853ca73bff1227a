//! `examples`.

use insta::assert_snapshot;

use crate::project::Project;

const MISSION: &str = "let D = 4
spec fetch = [H^1 A]^[1, D] while !Wet // keep dry
assert slow = H^1 speed < 2

accept fetch: {}^3 {A}^2
";

#[test]
fn examples_are_written_once_and_pin_the_spec_down() {
    let project = Project::new(&[("m.twtl", MISSION)]);
    assert_eq!(project.run("examples m.twtl --check").status, 1);
    assert_eq!(project.read("m.twtl"), MISSION);
    assert_eq!(project.run("examples m.twtl").status, 0);
    let written = project.read("m.twtl");
    assert_snapshot!(written, @"
        let D = 4
        spec fetch = [H^1 A]^[1, D] while !Wet // keep dry
        assert slow = H^1 speed < 2
        // `H^1 speed < 2` is one step short
        reject slow: {speed=1} {speed=2}
        // `speed < 2` is not `speed < 1.9`
        accept slow: {speed=1.9} {speed=1}

        accept fetch: {}^3 {A}^2
        // `H^1 A` is one step short
        reject fetch: {}^2 {A} {}
        // `[H^1 A]^[1, 4]` is one step late
        reject fetch: {}^4 {A}^2
        // `[H^1 A]^[1, 4]` is one step too early
        reject fetch: {A}^2 {}^2
        // `!Wet` is broken under `while`
        reject fetch: {Wet} {A}^2
        // `[H^1 A]^[1, 4]` starts as early as it may
        accept fetch: {} {A}^2
        ");
    for line in ["check --deny-warnings", "fmt --check", "examples . --check", "examples m.twtl"] {
        assert_eq!(project.run(line).status, 0, "{}", project.run(line));
    }
    assert_eq!(project.read("m.twtl"), written);
    for (old, new) in
        [("D = 4", "D = 5"), ("D = 4", "D = 3"), ("= H^1 speed < 2", "= H^1 speed < 3")]
    {
        project.write("m.twtl", written.replace(old, new));
        assert!(project.run("check").to_string().contains("example-failed"), "{new}");
    }
}

#[test]
fn a_bare_formula_keeps_its_line_ends() {
    let project = Project::new(&[("m.twtl", "// A PyTWTL file\r\n[A]^[0, 1]")]);
    assert_eq!(project.run("examples m.twtl").status, 0);
    let written = project.read("m.twtl");
    assert!(written.contains("\r\naccept main: {} {A}\r\n"), "{written}");
    assert_eq!(written.matches('\n').count(), written.matches("\r\n").count());
    assert_eq!(project.run("check --deny-warnings").status, 0);
}

#[test]
fn other_outcomes() {
    let project = Project::new(&[("bad.twtl", "spec s = A\naccept s: {A\n"), ("m.twtl", MISSION)]);
    assert_snapshot!(project.transcript(&[
        "examples -e 'A | [B]^[0, 1]'",
        "examples -e 'H^1 A' --format json",
        "examples -e '[A]^[0, 1000] | [A]^[0, 2000]' --max-states 2000",
        "examples m.twtl --spec other",
        "examples bad.twtl",
    ]));
    assert_eq!(project.read("m.twtl"), MISSION);
}

#[test]
fn the_robot_is_in_one_room_at_a_time_where_that_will_do() {
    let floor = "!Grid\ninit: A\nmap: |\n  A.B.C.W\n";
    let written = |spec: &str| {
        let mission = format!("model \"f.ts\"\nspec s = {spec}\n");
        let project = Project::new(&[("f.ts", floor), ("m.twtl", &mission)]);
        assert_eq!(project.run("examples m.twtl").status, 0);
        assert_eq!(project.run("examples m.twtl --check").status, 0);
        let text = project.read("m.twtl");
        let words = text.lines().filter_map(|line| Some(line.split_once(" s: ")?.1));
        words.collect::<Vec<_>>().join("\n")
    };
    let apart = written("([H^1 A]^[0, 6] & [B]^[0, 6]) * [C]^[0, 3] while !W within 12");
    assert!(apart.lines().count() > 5 && !apart.contains(','), "{apart}");
    assert!(written("[A & B]^[0, 2]").contains("{A, B}"));
}
