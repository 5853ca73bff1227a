//! Help, bad usage, and output that nobody reads.

use insta::assert_snapshot;

use crate::project::Project;

#[test]
fn what_prevents_an_answer_is_named() {
    let project = Project::new(&[
        ("m.twtl", "model \"absent.ts\"\nspec a = A\nspec b = B\n"),
        ("broken.twtl", "spec a = (A) AND (B)\n"),
        ("empty.twtl", "// Nothing yet.\n"),
        ("startless.ts", "name n\n;\n;\na a\n"),
    ]);
    assert_snapshot!(project.transcript(&[
        "info",
        "info absent.twtl",
        "info broken.twtl",
        "info empty.twtl",
        "info yard.ts",
        "info m.twtl --spec c",
        "info -e A --model absent.ts",
        "synth m.twtl",
        "synth -e A",
        "synth -e A --model startless.ts",
        "synth -e A --model yard.ts --from dok",
        "check - --fix",
        "eval - --trace -",
    ]));
    for line in
        ["frobnicate", "eval -e A", "info m.twtl -e A", "check --format svg", "explain nonsense"]
    {
        let outcome = project.run(line);
        assert_eq!((outcome.status, &*outcome.stdout), (2, ""), "{line}");
    }
}

#[test]
fn every_code_is_explained() {
    let project = Project::new(&[]);
    let codes: Vec<_> = twtl_analysis::Code::ALL.iter().map(|code| code.as_str()).collect();
    assert_eq!(project.run("explain").stdout.lines().collect::<Vec<_>>(), codes);
    for code in codes {
        let text = project.run(&format!("explain {code}")).stdout;
        assert!(
            text.starts_with(&format!("# {code}\n\n"))
                && text.len() > 80
                && !text.contains("\n## "),
            "{text}"
        );
    }
}

#[test]
fn completions_know_the_commands_and_options() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = Project::new(&[]).run(&format!("completions {shell}")).stdout;
        assert!(script.contains("synth") && script.contains("deny-warnings"), "{shell}");
    }
}

#[test]
fn a_closed_pipe_is_quiet_and_keeps_the_status() {
    let project = Project::new(&[("m.twtl", "[H^3 A]^[0, 1]")]);
    for (line, status) in [
        ("check", 1),
        ("automaton -e '[H^9 A]^[0, 300]'", 0),
        ("completions bash", 0),
        ("--help", 0),
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = project.command(line).stdout(writer).output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(status), Vec::new()), "{line}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn output_lost_to_a_full_disk_is_an_error() {
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    let output = Project::new(&[]).command("info -e A").stdout(full).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(output.stderr.starts_with(b"error: cannot write the output"));
}
