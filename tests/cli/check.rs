//! `check`: which files it looks at, and how it reports.

use insta::{assert_json_snapshot, assert_snapshot};

use crate::project::{Project, YARD};

const INFEASIBLE: &str = "spec s = [H^3 Load]^[0, 2]\n";
const LATE: &str = "model \"../yard.ts\"\nspec s = [Load]^[0, 1]\n";
const TYPESCRIPT: &str = "import { x } from './x';\nexport const y: number = x;\n";

#[test]
fn formats() {
    let project = Project::new(&[(
        "a, 100%.twtl",
        "let é = \"😀\"\r\nspec s = é * [H^3 Load]^[0,\r\n 2]\r\nspec t = A | B * C",
    )]);
    let formats =
        ["human", "concise", "json", "github"].map(|format| format!("check --format {format}"));
    assert_snapshot!(project.transcript(&formats.each_ref().map(String::as_str)));
    let log = project.run("check --format sarif").rows().remove(0);
    assert_json_snapshot!(log["runs"][0]["results"][0]);
    assert_eq!(log["runs"][0]["tool"]["driver"]["rules"][0]["id"], "infeasible-window");
}

#[test]
fn only_errors_fail_unless_warnings_are_denied() {
    let project = Project::new(&[("jobs/late.twtl", LATE), ("hint.twtl", "A | B * C")]);
    let status = |line| project.run(line).status;
    assert_eq!(
        [
            status("check"),
            status("check --deny-warnings"),
            status("check hint.twtl --deny-warnings")
        ],
        [0, 1, 0]
    );
}

#[test]
fn folders_are_walked_in_order_without_ignored_files() {
    let names = ["b.twtl", "a/z.twtl", "build/x.twtl", ".cache/x.twtl", "notes.txt"];
    let project = Project::new(&names.map(|name| (name, INFEASIBLE)));
    project.write(".gitignore", "build/\n");
    let files = |paths| {
        project
            .run(&format!("check {paths} --format json"))
            .column("file")
            .join(" ")
            .replace('\\', "/")
    };
    assert_eq!(files(""), "a/z.twtl b.twtl");
    assert_eq!(files("b.twtl . build/x.twtl notes.txt"), "b.twtl a/z.twtl build/x.twtl notes.txt");
    assert_eq!(project.pipe(INFEASIBLE, "check - --format json").column("file"), ["<stdin>"]);
}

#[test]
fn a_model_brings_the_missions_that_use_it() {
    let project = Project::new(&[("jobs/late.twtl", LATE), ("other.twtl", INFEASIBLE)]);
    assert_eq!(project.run("check yard.ts --format json").column("code"), ["deadline-missed"]);
    assert_eq!(project.run("check yard.ts jobs --format json").column("code"), ["deadline-missed"]);
    project.write("yard.ts", "");
    assert_eq!(
        project.run("check --skip-unrelated yard.ts --format json").column("code"),
        ["model-error"; 2]
    );
    std::fs::remove_file(project.path("yard.ts")).unwrap();
    assert_eq!(project.run("check yard.ts --format json").column("code"), ["model-error"]);
}

#[test]
fn missions_are_found_anywhere_in_the_repository_of_the_model() {
    let project = Project::new(&[
        (".git/HEAD", ""),
        ("maps/m.yaml", YARD),
        ("m.twtl", &LATE.replace("../yard.ts", "maps/m.yaml")),
    ]);
    let mut command = project.command("check m.yaml --format json");
    let outcome = crate::project::CommandOutput::of(command.current_dir(project.path("maps")), b"");
    assert_eq!(outcome.column("code"), ["deadline-missed"]);
}

#[test]
fn a_shared_broken_model_is_reported_once_at_its_own_lines() {
    let project = Project::new(&[
        ("a/m.twtl", LATE),
        ("b/m.twtl", LATE),
        ("yard.ts", &YARD.replace("2}", "-2}")),
    ]);
    assert_snapshot!(
        project
            .transcript(&["check a", "check --format concise", "synth a/m.twtl"])
            .replace('\\', "/")
    );
}

#[test]
fn unrelated_files_pass_untouched() {
    let project = Project::new(&[
        ("app.ts", TYPESCRIPT),
        ("ci.yaml", "name: ci\non: push\n"),
        ("needs.txt", "numpy>=2\n"),
    ]);
    project.write("clip.ts", [0x47, 0x40, 0, 0x10, 0, 0, 0xB0, 0x0D]);
    for line in ["check app.ts", "check --skip-unrelated app.ts ci.yaml needs.txt clip.ts"] {
        assert_eq!(project.run(line).to_string(), "exit 0");
    }
    project.write("m.twtl", "model \"app.ts\"\nspec s = A\n");
    assert!(project.run("check app.ts --format json").column("message")[0].contains("TypeScript"));
}

#[test]
fn another_programs_yaml_is_named_and_not_read_as_a_mission() {
    let building = "building_name: shed\nlevels:\n  L1:\n    vertices:\n    - [0.0, 0.0]\n";
    let project = Project::new(&[("nav.yaml", building), ("ci.yml", "name: ci\non: push\n")]);
    let outcome = project.run("check nav.yaml ci.yml --format json");
    assert_eq!(outcome.column("code"), ["model-error"; 2]);
    assert!(outcome.stdout.contains("Open-RMF"), "{outcome}");
}

#[test]
fn a_trace_file_brings_its_missions_too() {
    let project = Project::new(&[
        ("m.twtl", "spec s = A * B\ntraces s \"runs.csv\"\n"),
        ("runs.csv", "label,A\n+,1\n"),
    ]);
    assert_snapshot!(project.run("check runs.csv --format concise"), @r"
    m.twtl:2:10: error[trace-error]: the table has no column for `B`, which `s` reads
    exit 1
    ");
}

#[test]
fn a_missing_path_is_bad_usage_but_the_rest_is_checked() {
    let project = Project::new(&[("m.twtl", INFEASIBLE)]);
    assert_snapshot!(project.run("check absent.twtl m.twtl --format concise"), @r"
    m.twtl:1:10: error[infeasible-window]: this task needs 4 steps, but the window [0, 2] has 3
    ! error: cannot read `absent.twtl`: there is no such file
    exit 2
    ");
}

#[test]
fn text_from_files_cannot_steer_a_terminal_or_a_workflow() {
    let model = "name n\ninit s\n;\ns {'prop': '\x1b[2J'}\n;\ns \x1b]0;x\x07\u{9b}\n";
    let project = Project::new(&[
        ("m.ts", model),
        (
            "m.twtl",
            "model \"m.ts\" // \x1b[2J\u{202e}\nspec s = \"\x1b[2J\" * \"\\u{a}::error::x\"",
        ),
    ]);
    for line in [
        "check",
        "check --format concise",
        "check --format github",
        "synth m.twtl",
        "verify m.twtl",
        "info m.twtl",
        "automaton m.twtl",
        "automaton m.twtl --format hoa",
    ] {
        let shown = project.run(line).to_string();
        assert!(
            !shown.contains(['\x1b', '\x07', '\u{9b}', '\u{202e}'])
                && !shown.contains("\n::error::"),
            "{line}: {shown:?}"
        );
    }
}

#[test]
fn many_missions_give_the_same_report_every_time() {
    let project = Project::new(&[]);
    (0..200).for_each(|index| project.write(&format!("jobs/{index:03}.twtl"), LATE));
    let files = project.run("check --format json").column("file");
    assert!(files.len() == 200 && files.is_sorted());
}
