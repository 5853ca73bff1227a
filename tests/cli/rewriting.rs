//! `fmt` and `check --fix`.

use std::fs;

use insta::assert_snapshot;

use crate::project::{Project, YARD};

const UNTIDY: &str = "spec s=[H^{1} A]^[0:3].B\n";
const TIDY: &str = "spec s = [H^1 A]^[0, 3] * B\n";

#[test]
fn fmt_checks_rewrites_and_filters() {
    let project = Project::new(&[("m.twtl", UNTIDY)]);
    assert_eq!(project.run("fmt --check").to_string(), "Would format m.twtl\nexit 1");
    assert_eq!(project.read("m.twtl"), UNTIDY);
    assert_eq!(project.run("fmt").to_string(), "Formatted m.twtl\nexit 0");
    assert_eq!(project.read("m.twtl"), TIDY);
    assert_eq!(project.run("fmt --check").to_string(), "exit 0");
    assert_eq!(project.pipe(UNTIDY, "fmt -").stdout, TIDY);
    assert_eq!(project.pipe(UNTIDY, "fmt - --check").status, 1);
}

#[test]
fn fmt_leaves_broken_items_and_other_files_alone() {
    let project = Project::new(&[
        ("m.twtl", &format!("spec t=(A\n{UNTIDY}")),
        ("notes.md", "# Title\nSome  words\n"),
    ]);
    assert_snapshot!(project.run("fmt m.twtl yard.ts notes.md"), @r"
    Formatted m.twtl
    ! warning: m.twtl:1: items with syntax errors are left as they are; `twtl-lsp check` explains them
    ! warning: skipped `yard.ts`: it is not a mission
    ! warning: skipped `notes.md`: it is not a mission
    exit 0
    ");
    assert_eq!(project.read("m.twtl"), format!("spec t=(A\n{TIDY}"));
    assert_eq!(
        [project.read("yard.ts"), project.read("notes.md")],
        [YARD, "# Title\nSome  words\n"]
    );
}

#[test]
fn fixes_reach_a_fixed_point_and_leave_deadlines_alone() {
    let text = "let inner = A\r\nlet outer = inner\r\nspec s = A | B & C * D // why\r\nspec t = [H^3 A]^[0, 2]\r\n";
    let project = Project::new(&[("m.twtl", text)]);
    let outcome = project.run("check --fix --format json");
    let fixed = project.read("m.twtl");
    assert_snapshot!(format!("{fixed:?} {:?}", outcome.column("code")), @r#""spec s = A | (B & (C * D)) // why\r\nspec t = [H^3 A]^[0, 2]\r\n" ["infeasible-window"]"#);
    assert_eq!(outcome.stdout, project.run("check --fix --format json").stdout);
    assert_eq!(project.read("m.twtl"), fixed);
}

#[test]
fn a_read_only_file_stays_whole() {
    let project = Project::new(&[("m.twtl", "A|B*C")]);
    let mut permissions = fs::metadata(project.path("m.twtl")).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(project.path("m.twtl"), permissions).unwrap();
    for line in ["fmt", "check --fix"] {
        let outcome = project.run(line);
        assert_eq!(
            (outcome.status, &*outcome.stderr),
            (2, "error: cannot rewrite `m.twtl`: it is read-only\n")
        );
        assert_eq!(project.read("m.twtl"), "A|B*C");
    }
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_half_way_loses_nothing() {
    let text = format!("{}A|B*C", "// A long comment.\n".repeat(500));
    let project = Project::new(&[("m.twtl", &text)]);
    for (arguments, names) in [("fmt", 1), ("check --fix", 1), ("fmt", 2)] {
        if names == 2 {
            fs::hard_link(project.path("m.twtl"), project.path("link")).unwrap();
        }
        let script = format!("trap '' XFSZ; ulimit -f 1; exec \"$0\" {arguments}");
        let outcome = crate::project::CommandOutput::of(
            project.program("sh").args(["-c", &script, crate::project::BINARY]),
            b"",
        );
        assert_eq!(
            (outcome.status, &*outcome.stderr),
            (2, "error: cannot rewrite `m.twtl`: file too large\n")
        );
        assert_eq!(project.read("m.twtl"), text);
        assert_eq!(fs::read_dir(project.path("")).unwrap().count(), 1 + names);
    }
}

#[cfg(unix)]
#[test]
fn permissions_and_links_are_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    for (line, expected) in [("fmt", "A | B * C\n"), ("check --fix", "A|(B*C)")] {
        let project = Project::new(&[("store/real", "A|B*C")]);
        fs::set_permissions(project.path("store/real"), fs::Permissions::from_mode(0o750)).unwrap();
        symlink("store/real", project.path("link.twtl")).unwrap();
        assert_eq!(project.run(line).status, 0);
        assert_eq!(project.read("store/real"), expected);
        assert!(project.path("link.twtl").is_symlink());
        assert_eq!(
            fs::metadata(project.path("link.twtl")).unwrap().permissions().mode() & 0o777,
            0o750
        );
    }
}

#[test]
fn hard_links_stay_one_file() {
    for (command, expected) in [("fmt", "A | B * C\n"), ("check --fix", "A  |  (B*C)      ")] {
        for paths in ["a.twtl", "."] {
            let project = Project::new(&[("a.twtl", "A  |  B*C      ")]);
            fs::hard_link(project.path("a.twtl"), project.path("b.twtl")).unwrap();
            assert_eq!(project.run(&format!("{command} {paths}")).status, 0);
            assert_eq!([project.read("a.twtl"), project.read("b.twtl")], [expected; 2]);
            project.write("a.twtl", "still one");
            assert_eq!(project.read("b.twtl"), "still one");
            assert_eq!(fs::read_dir(project.path("")).unwrap().count(), 3);
        }
    }
}

#[cfg(unix)]
#[test]
fn an_interrupt_leaves_whole_files_and_no_drafts() {
    use std::os::unix::process::ExitStatusExt;
    const FILES: usize = 400;
    for (line, signal, done) in [("fmt", 2, "A | B * C\n"), ("check --fix", 15, "A|(B*C)")] {
        let project = Project::new(&[]);
        let names: Vec<_> = (0..FILES).map(|number| format!("m/{number:03}.twtl")).collect();
        names.iter().for_each(|name| project.write(name, "A|B*C"));
        // The shell is started first, so that the signal follows the first rewrite closely.
        let script = format!("read id && kill -{signal} $id");
        let mut killer = project.program("sh").args(["-c", &script]).spawn().unwrap();
        let mut child = project.command(line).stdout(std::process::Stdio::null()).spawn().unwrap();
        while project.read(&names[0]) != done && child.try_wait().unwrap().is_none() {
            std::thread::yield_now();
        }
        // Once it has been waited for, its number may be another process's.
        let is_running = child.try_wait().unwrap().is_none();
        let id = if is_running { format!("{}\n", child.id()) } else { String::new() };
        std::io::Write::write_all(&mut killer.stdin.take().unwrap(), id.as_bytes()).unwrap();
        killer.wait().unwrap();
        let status = child.wait().unwrap();
        assert!(status.signal() == Some(signal) || status.success(), "{status}");
        assert_eq!(fs::read_dir(project.path("m")).unwrap().count(), FILES);
        assert!(names.iter().all(|name| [done, "A|B*C"].contains(&&*project.read(name))));
    }
}

#[test]
fn a_comment_keeps_a_last_byte_that_looks_like_a_space() {
    // `está` in code page 850, which is read as Windows-1252.
    let project = Project::new(&[]);
    project.write("m.twtl", b"// est\xA0\nspec s=A // est\xA0 \n");
    assert_eq!(project.run("fmt").status, 0);
    assert_eq!(fs::read(project.path("m.twtl")).unwrap(), b"// est\xA0\nspec s = A // est\xA0\n");
}
