//! Generated cases with the answers of a slow reference evaluator, put to the built binary.

mod commands;

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::Value;

fn for_cases(lines: &str, check: impl Fn(&Value, &Path)) {
    let scratch = tempfile::tempdir().unwrap();
    for line in lines.lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        fs::write(scratch.path().join("m.ts"), text(&case, "model")).unwrap();
        check(&case, scratch.path());
    }
}

fn text<'a>(case: &'a Value, field: &str) -> &'a str {
    case[field].as_str().unwrap_or_default()
}

fn rows(folder: &Path, arguments: &[&str]) -> Vec<Value> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_twtl-lsp"));
    let output =
        command.args(arguments).args(["--format", "json"]).current_dir(folder).output().unwrap();
    serde_json::Deserializer::from_slice(&output.stdout).into_iter().map(Result::unwrap).collect()
}

fn assert_answer(folder: &Path, arguments: &[&str], expected: &Value) {
    let answer = &rows(folder, arguments)[0];
    for (field, value) in expected.as_object().unwrap() {
        if field != "formula" && field != "word" {
            assert_eq!(answer.get(field), Some(value), "{field} of {arguments:?}");
        }
    }
}

#[test]
fn automata() {
    for_cases(include_str!("cases/automata.jsonl"), |case, folder| {
        assert_answer(folder, &["info", "-e", text(case, "formula")], case);
    });
}

#[test]
fn traces() {
    for_cases(include_str!("cases/traces.jsonl"), |case, folder| {
        assert_answer(
            folder,
            &["eval", "-e", text(case, "formula"), "--word", text(case, "word")],
            case,
        );
    });
}

#[test]
fn models() {
    for_cases(include_str!("cases/models.jsonl"), |case, folder| {
        for command in ["synth", "verify"] {
            assert_answer(
                folder,
                &[command, "-e", text(case, "formula"), "--model", "m.ts"],
                &case[command],
            );
        }
    });
}

#[test]
fn diagnostics() {
    for_cases(include_str!("cases/diagnostics.jsonl"), |case, folder| {
        fs::write(folder.join("case.twtl"), text(case, "text")).unwrap();
        let found = rows(folder, &["check", "case.twtl"]);
        let listed = |field: &str| {
            case[field]
                .as_array()
                .unwrap()
                .iter()
                .map(|code| code.as_str().unwrap())
                .collect::<BTreeSet<_>>()
        };
        let codes: BTreeSet<_> = found.iter().map(|row| text(row, "code")).collect();
        let errors: BTreeSet<_> = found
            .iter()
            .filter(|row| row["severity"] == "error")
            .map(|row| text(row, "code"))
            .collect();
        let present = listed("present");
        assert!(
            present.is_subset(&codes)
                && errors.is_subset(&present)
                && codes.is_disjoint(&listed("absent")),
            "{codes:?} for {case}"
        );
    });
}

#[test]
fn comparisons() {
    for_cases(include_str!("cases/compare.jsonl"), |case, folder| {
        let formulas = [0, 1].map(|side| case["formulas"][side].as_str().unwrap());
        let answer = &rows(folder, &["compare", "-e", formulas[0], "-e", formulas[1]])[0];
        for field in ["relation", "same_finish"] {
            assert_eq!(answer[field], case[field], "{field} of {case}");
        }
        for (field, relation, verdicts) in [
            ("only_first", "stronger", ["satisfied", "violated"]),
            ("only_second", "weaker", ["violated", "satisfied"]),
        ] {
            let judged = answer[field].as_str().map(|word| {
                let verdict = |formula| rows(folder, &["eval", "-e", formula, "--word", word]);
                formulas.map(|formula| text(&verdict(formula)[0], "verdict").to_owned())
            });
            let has_word = [relation, "incomparable"].contains(&text(case, "relation"));
            assert_eq!(judged, has_word.then(|| verdicts.map(String::from)), "{field} of {case}");
        }
    });
}
