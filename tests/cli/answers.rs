//! `info`, `automaton`, `synth` and `verify`.

use insta::assert_snapshot;

use crate::project::Project;

const MISSION: &str = "model \"yard.ts\"
let load = [H^1 Load]^[0, 4]
spec trip = load * [Exit]^[0, 2]
spec rush = [H^1 Load]^[0, 1]
assert calm = H^1 !Exit
";

fn project() -> Project {
    Project::new(&[
        ("m.twtl", MISSION),
        ("line.ts", "name l\n;\nb {'prop': 'B'}\n;\na b {'weight': 0}\n"),
    ])
}

#[test]
fn info() {
    assert_snapshot!(project().transcript(&[
        "info m.twtl --spec trip",
        "info m.twtl --format json",
        "info m.twtl --spec load --format json",
        "info -e '[H^3 A]^[0, 1]' --format json",
        "info --model yard.ts",
        "info --model yard.ts --format json",
    ]));
}

#[test]
fn automaton() {
    assert_snapshot!(project().transcript(&[
        "automaton -e '[A]^[0, 1]'",
        "automaton -e '[A]^[0, 1] * \"b \\\" c\"' --relaxed",
        "automaton -e '[A]^[0, 1]' --relaxed --format json",
        "automaton -e '[A]^[0, 1]' --format human",
        "automaton -e 'A & !A'",
    ]));
}

#[test]
fn synthesis() {
    assert_snapshot!(project().transcript(&[
        "synth m.twtl --spec trip",
        "synth m.twtl --spec rush",
        "synth m.twtl --format json",
        "synth m.twtl --spec rush --from bay --format json",
        "synth -e '[H^1 Exit]^[0, 9]' --model yard.ts",
        "synth -e '[H^1 Exit]^[0, 9]' --model yard.ts --waiting --format json",
    ]));
}

#[test]
fn verification() {
    assert_snapshot!(project().transcript(&[
        "verify m.twtl --spec calm",
        "verify m.twtl --spec trip",
        "verify m.twtl --format json",
        "verify -e '[!Exit]^[0, 0]' --model yard.ts --from gate",
        "verify -e '[H^1 B]^[0, 5]' --model line.ts --from a",
        "verify -e 'H^3 !Exitt' --model yard.ts",
    ]));
}

#[test]
fn giving_up_never_looks_like_an_answer() {
    assert_snapshot!(project().transcript(&[
        "synth m.twtl --spec trip --max-states 2",
        "verify m.twtl --spec trip --max-states 2 --format json",
        "automaton m.twtl --spec trip --max-states 2",
        "--max-states 2 info m.twtl --spec trip --format json",
    ]));
}

#[test]
fn a_long_run_keeps_its_ends_and_its_events() {
    let edges: String = (0..100).map(|from| format!("s{from} s{}\n", from + 1)).collect();
    let model =
        format!("name n\ninit s0\n;\ns50 {{'prop': 'A'}}\ns100 {{'prop': 'B'}}\n;\n{edges}");
    let project = Project::new(&[("long.ts", &model)]);
    assert_snapshot!(project.run("synth -e '[A]^[0, 60] * [B]^[0, 45]' --model long.ts"));
}
