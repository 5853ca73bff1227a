//! `console` blocks: each `$ ` line is run from the repository's root, and must print the lines
//! below it. A line `...` stands for any lines. Once a page has given the reader a file to save, its
//! commands run in a folder with those files.

#![cfg(unix)]

use std::path::Path;
use std::process::Command;

use crate::{ROOT, all_blocks, pages};

fn matches(expected: &[&str], printed: &[&str]) -> bool {
    match expected {
        [] => printed.is_empty(),
        [first, rest @ ..] if first.trim() == "..." => {
            (0..=printed.len()).any(|skipped| matches(rest, &printed[skipped..]))
        }
        [first, rest @ ..] => {
            printed.first().is_some_and(|line| line.trim_end() == *first)
                && matches(rest, &printed[1..])
        }
    }
}

fn output(command: &str, folder: &Path) -> String {
    let binaries = Path::new(env!("CARGO_BIN_EXE_twtl-lsp")).parent().unwrap();
    // Cargo has built the binary already, and cannot run inside its own tests.
    let command = command.replace("cargo run -q --", "twtl-lsp");
    let mut shell = Command::new("sh");
    shell.args(["-c", &format!("exec 2>&1\n{command}")]).current_dir(folder).env("NO_COLOR", "1");
    let output = shell
        .env("PATH", format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap()))
        .output()
        .unwrap();
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn commands_print_what_the_manual_shows() {
    let mut commands = 0;
    for (path, page) in pages() {
        let (saved, mut folder) = (tempfile::tempdir().unwrap(), Path::new(ROOT));
        for block in all_blocks(&page) {
            if let Some(name) = block.file {
                folder = saved.path();
                std::fs::write(folder.join(name), block.text).unwrap();
            }
            let text = if block.language == "console" { block.text } else { "" };
            for session in format!("\n{text}").split("\n$ ").skip(1) {
                let lines: Vec<_> = session.trim_end().lines().collect();
                let printed = output(lines[0], folder);
                let agrees = matches(&lines[1..], &printed.trim_end().lines().collect::<Vec<_>>());
                assert!(agrees, "in {}, `{}` prints:\n{printed}", path.display(), lines[0]);
                commands += 1;
            }
        }
    }
    assert!(commands > 10, "only {commands} commands were found");
}
