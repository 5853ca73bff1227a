//! Each diagnostic has an entry, with an example that has it and a correction that does not.

use std::fs;
use std::path::Path;
use std::process::Command;

use twtl_analysis::Code;

use crate::{ROOT, blocks};

const FILES: [&str; 7] = [
    "examples/five-sites/map.ts",
    "examples/ring/ring.ts",
    "tests/docs/files/ford.ts",
    "tests/docs/files/ice.ts",
    "tests/docs/files/pier.ts",
    "tests/docs/files/runs.txt",
    "tests/docs/files/yard.ts",
];

#[test]
fn every_code_has_a_true_entry() {
    let scratch = tempfile::tempdir().unwrap();
    for file in FILES.map(Path::new) {
        fs::copy(Path::new(ROOT).join(file), scratch.path().join(file.file_name().unwrap()))
            .unwrap();
    }
    let check = |mission: &str| {
        fs::write(scratch.path().join("case.twtl"), mission).unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_twtl-lsp"));
        command
            .args(["check", "case.twtl", "--format", "json", "--max-states", "100000"])
            .current_dir(scratch.path());
        String::from_utf8(command.output().unwrap().stdout).unwrap()
    };
    let page = include_str!("../../docs/diagnostics.md");
    let entries: Vec<_> =
        page.split("\n## ").skip(1).map(|entry| entry.split_once("\n\n").unwrap()).collect();
    assert_eq!(
        entries.iter().map(|entry| entry.0).collect::<Vec<_>>(),
        Code::ALL.iter().map(|code| code.as_str()).collect::<Vec<_>>()
    );
    for ((_, entry), code) in entries.into_iter().zip(Code::ALL) {
        assert!(
            entry.to_lowercase().starts_with(&format!("**{}", code.severity().as_str())),
            "{code}"
        );
        let [example, correction] =
            blocks(entry, "twtl").map(check).collect::<Vec<_>>().try_into().unwrap();
        let field = format!("\"code\":\"{code}\"");
        assert!(example.contains(&field), "{code}: {example}");
        assert!(
            !correction.contains(&field) && !correction.contains("\"severity\":\"error\""),
            "{code}: {correction}"
        );
    }
}
