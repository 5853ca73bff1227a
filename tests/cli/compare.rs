//! `compare` in its four forms.

use insta::assert_snapshot;

use crate::project::{CommandOutput, Project};

const OLD: &str = "let D = 4\nspec fetch = [H^1 A]^[0, D] * B\nspec same = A | B\nspec gone = C\n";
const NEW: &str = "let D = 5\nspec same = B|A\nspec fetch = [H^1 A]^[0, D] * B\nassert fresh = C\n";

fn git(project: &Project, line: &str) {
    let mut git = project.program("git");
    git.args(["-c", "user.name=Test", "-c", "user.email=test@example.com"]);
    git.args(["-c", "commit.gpgsign=false"]).args(line.split(' '));
    let outcome = CommandOutput::of(&mut git, b"");
    assert_eq!(outcome.status, 0, "{outcome}");
}

fn committed(files: &[(&str, &str)]) -> Project {
    let project = Project::new(files);
    ["init -q", "add .", "commit -qm First"].iter().for_each(|line| git(&project, line));
    project
}

fn relations(project: &Project, line: &str) -> String {
    let outcome = project.run(&format!("compare {line} --format json"));
    let rows = outcome.column("spec").into_iter().zip(outcome.column("relation"));
    let rows: String = rows.map(|(spec, relation)| format!("{spec} {relation}, ")).collect();
    format!("{rows}exit {}", outcome.status)
}

#[test]
fn each_relation_is_a_sentence_with_its_words_on_both_timelines() {
    assert_snapshot!(Project::new(&[("old.twtl", OLD), ("new.twtl", NEW)]).transcript(&[
        "compare old.twtl new.twtl",
        "compare old.twtl new.twtl --format json",
        "compare old.twtl --spec same --spec gone",
        "compare -e '[A]^[0, 2] while speed < 1' -e '[A]^[0, 2] while speed < 0.5'",
        "compare -e A -e 'A * true'",
    ]));
}

#[test]
fn allow_decides_the_status() {
    let project = Project::new(&[("old.twtl", OLD), ("new.twtl", NEW)]);
    let status = |line: &str| project.run(&format!("compare {line}")).status;
    assert_eq!(status("-e 'A | B' -e 'B | A'"), 0);
    assert_eq!(status("-e 'A | B' -e A"), 1);
    assert_eq!(status("-e 'A | B' -e A --allow stronger"), 0);
    assert_eq!(status("-e A -e 'A | B' --allow stronger"), 1);
    assert_eq!(status("old.twtl new.twtl --allow weaker --allow added"), 1);
    assert_eq!(status("old.twtl new.twtl --allow weaker,added,removed"), 0);
    assert_eq!(status("old.twtl new.twtl --spec fetch --set D=9"), 0);
    assert_eq!(status("-e A -e B --allow undecided"), 2);
}

#[test]
fn giving_up_is_no_relation_whatever_is_allowed() {
    let project = Project::new(&[]);
    let line = "compare -e '[A]^[0, 2000]' -e '[A]^[0, 1000] | [A]^[1001, 2000]' --max-states 500 \
        --allow stronger,weaker,incomparable";
    assert_snapshot!(project.run(line), @"
        main: undecided, because the search ran out of budget

          This is not the whole answer (raise `--max-states`).
        exit 3
        ");
    assert_snapshot!(project.run(&format!("{line} --format json")), @r#"
        {"spec":"main","against":"main","file":null,"relation":"undecided","same_finish":null,"only_first":null,"only_second":null,"undecided":"the search ran out of budget"}
        exit 3
        "#);
}

#[test]
fn mistakes_are_explained() {
    let files = [("old.twtl", OLD), ("bad.twtl", "spec fetch = [A\n"), ("none.twtl", "")];
    assert_snapshot!(Project::new(&files).transcript(&[
        "compare -e A",
        "compare old.twtl",
        "compare old.twtl --spec same --spec other",
        "compare old.twtl absent.twtl",
        "compare bad.twtl old.twtl",
        "compare old.twtl yard.ts",
        "compare none.twtl none.twtl",
        "compare old.twtl old.twtl --set E=1",
        "compare - -",
    ]));
}

#[test]
fn another_length_of_step_is_pointed_out() {
    let files =
        [("a.twtl", "step 1 s\nspec s = H^1 A\n"), ("b.twtl", "step 2 s\nspec s = H^1 A\n")];
    let outcome = Project::new(&files).run("compare a.twtl b.twtl");
    assert!(outcome.stderr.contains("a step was 1 s and is now 2 s"), "{outcome}");
}

#[test]
fn pictures_are_one_document() {
    let outcome =
        Project::new(&[]).run("compare -e '[\"<A>\"]^[0, 2]' -e '[B]^[0, 2]' --format svg");
    roxmltree::Document::parse(&outcome.stdout).unwrap();
    assert_eq!(outcome.stdout.matches("data-window").count(), 4, "{outcome}");
}

#[test]
fn since_compares_changed_new_moved_and_deleted_files() {
    let moved =
        "// A mission that is long enough for Git to know it again.\nspec far = [A]^[0, 3]\n";
    let project = committed(&[("m/a.twtl", OLD), ("m/b.twtl", moved), ("c.twtl", "spec c = C\n")]);
    assert_eq!(relations(&project, "--since HEAD c.twtl"), "c equivalent, exit 0");
    project.write("m/a.twtl", NEW);
    git(&project, "mv m/b.twtl m/é.twtl");
    project.write("m/é.twtl", moved.replace('3', "2"));
    project.write("m/lets.twtl", "let N = 1\n");
    project.write("n.twtl", "spec n = A\n");
    std::fs::remove_file(project.path("c.twtl")).unwrap();
    let in_folder = "same equivalent, fetch weaker, fresh added, gone removed, far stronger, ";
    assert_eq!(
        relations(&project, "--since HEAD"),
        format!("{in_folder}n added, c removed, exit 1")
    );
    assert_eq!(relations(&project, "--since HEAD m"), format!("{in_folder}exit 1"));
    assert_eq!(relations(&project, "--since HEAD c.twtl"), "c removed, exit 1");
    assert_eq!(
        relations(&project, "--since HEAD --spec far --allow stronger"),
        "far stronger, exit 0"
    );

    let mut below = project.command("compare --since HEAD --spec same a.twtl");
    let outcome = CommandOutput::of(below.current_dir(project.path("m")), b"");
    assert!(outcome.stdout.starts_with("a.twtl, same: equivalent"), "{outcome}");

    ["add .", "commit -qm Second"].iter().for_each(|line| git(&project, line));
    assert_eq!(project.run("compare --since HEAD").status, 0);
    assert_eq!(relations(&project, "--since HEAD~1 m"), format!("{in_folder}exit 1"));
}

#[test]
fn since_needs_a_revision_but_not_a_first_commit() {
    let project = Project::new(&[("a.twtl", "spec a = A\n")]);
    let stderr = |line: &str| project.run(line).stderr;
    assert_eq!(stderr("compare --since HEAD"), "error: `.` is not in a Git repository\n");
    git(&project, "init -q");
    assert_eq!(relations(&project, "--since HEAD --allow added"), "a added, exit 0");
    assert_eq!(stderr("compare --since v1"), "error: Git knows no revision `v1`\n");
    assert_eq!(stderr("compare --since=--all"), "error: Git knows no revision `--all`\n");
    assert_eq!(
        stderr("compare --since HEAD --spec b"),
        "error: no mission has or had a spec `b`\n"
    );
    assert_eq!(project.run("compare --since HEAD absent.twtl").status, 2);
}

#[test]
fn since_passes_over_errors_in_history_but_not_in_the_present() {
    let project = committed(&[("a.twtl", "spec a = [A\nspec b = A\n"), ("z.twtl", "spec z = A\n")]);
    assert_eq!(relations(&project, "--since HEAD"), "z equivalent, exit 2");
    project.write("a.twtl", "spec a = A\nspec b = A | B\n");
    assert_eq!(relations(&project, "--since HEAD a.twtl"), "a added, b weaker, exit 1");
    assert!(project.run("compare --since HEAD").stderr.contains("HEAD:a.twtl:1:6: `a` has errors"));
}

#[test]
fn since_reads_history_in_any_encoding() {
    let project = Project::new(&[]);
    let utf16 = "\u{feff}spec a = [Café]^[0, 3]\r\n".encode_utf16().flat_map(u16::to_le_bytes);
    project.write("a.twtl", utf16.collect::<Vec<_>>());
    ["init -q", "add .", "commit -qm First"].iter().for_each(|line| git(&project, line));
    project.write("a.twtl", "spec a = [Café]^[0, 3]\n");
    assert_eq!(relations(&project, "--since HEAD"), "a equivalent, exit 0");
}

#[test]
fn since_pairs_a_spec_that_went_to_another_file() {
    let two = "spec job = [A]^[0, 3]\nspec stay = B\n";
    let project = committed(&[("a.twtl", two), ("old/b.twtl", "spec far = [A]^[0, 3]\n")]);
    git(&project, "rm -q old/b.twtl");
    project.write("a.twtl", "spec stay = B\n");
    project.write(
        "c.twtl",
        "// Other words.\nspec far = [A]^[0, 9]\nspec job = [A]^[0, 2]\nspec n = A\n",
    );
    let gained = "far weaker, job stronger, n added, ";
    assert_eq!(relations(&project, "--since HEAD c.twtl"), format!("{gained}exit 1"));
    assert_eq!(relations(&project, "--since HEAD"), format!("stay equivalent, {gained}exit 1"));
    assert_eq!(relations(&project, "--since HEAD --spec job"), "job stronger, exit 1");
    assert_eq!(relations(&project, "--since HEAD a.twtl"), "stay equivalent, job removed, exit 1");
}

#[test]
fn since_takes_a_submodule_at_the_commit_that_was_pinned() {
    let project = Project::new(&[("sub/a.twtl", "spec a = A\n"), ("sub/b.twtl", "spec b = B\n")]);
    let steps = ["-C sub init -q", "-C sub add .", "-C sub commit -qm First", "init -q", "add ."];
    steps.iter().chain(&["commit -qm First", "tag v1"]).for_each(|line| git(&project, line));
    project.write("sub/a.twtl", "spec a = A | C\n");
    ["-C sub rm -q b.twtl", "-C sub commit -qam Second"].iter().for_each(|it| git(&project, it));
    assert_eq!(relations(&project, "--since v1"), "a weaker, b removed, exit 1");

    for index in [".git/index".into(), project.path(".git/index")] {
        let mut hook = project.command("compare --since HEAD sub/a.twtl");
        hook.env("GIT_INDEX_FILE", index).env("GIT_DIR", project.path(".git"));
        let outcome = CommandOutput::of(&mut hook, b"");
        assert!(outcome.stdout.contains("a: weaker"), "{outcome}");
    }
    let mut inside = project.command("compare --since HEAD");
    assert_eq!(CommandOutput::of(inside.current_dir(project.path("sub")), b"").status, 0);
}

#[test]
fn since_does_not_take_a_sparse_checkout_for_a_removal() {
    let project = committed(&[("in/a.twtl", "spec a = A\n"), ("out/b.twtl", "spec b = B\n")]);
    project.write("out/b.twtl", "spec b = B | C\n");
    ["commit -qam Second", "sparse-checkout set in"].iter().for_each(|line| git(&project, line));
    assert_eq!(relations(&project, "--since HEAD"), "a equivalent, exit 0");
    assert_eq!(relations(&project, "--since HEAD~1"), "a equivalent, b weaker, exit 1");
}

#[test]
fn since_sees_ignored_files_that_are_tracked_and_names_like_options() {
    let project = committed(&[("built/a.twtl", "spec a = A\n"), ("-x.twtl", "spec x = A\n")]);
    project.write(".gitignore", "built/\n");
    project.write("built/a.twtl", "spec a = A | B\n");
    assert_eq!(relations(&project, "--since HEAD"), "x equivalent, a weaker, exit 1");
    assert_eq!(relations(&project, "--since HEAD -x.twtl"), "x equivalent, exit 0");
    assert_eq!(project.run("check -x.twtl").status, 0);
}
