//! Cases that run one command in a folder of their own: every `.jsonl` file in `commands/`.
//!
//! A case has `args`, perhaps `files` and `stdin`, and any of these expectations:
//!
//! | Key | Means |
//! | --- | --- |
//! | `fields` | These fields of the first JSON line; fractions to within `tolerance`, or 0.001 |
//! | `status` | The exit status |
//! | `says`, `never` | Texts that must, or must not, appear in either output |
//! | `quiet` | Nothing on standard error |
//! | `codes` | Exactly these diagnostic codes |
//! | `at` | A diagnostic with this code lies inside this source text |

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, Output};

use serde::Deserialize;
use serde_json::{Map, Value};

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Case {
    name: String,
    files: BTreeMap<String, String>,
    args: Vec<String>,
    stdin: String,
    fields: Map<String, Value>,
    tolerance: Option<f64>,
    status: Option<i32>,
    says: Vec<String>,
    never: Vec<String>,
    quiet: bool,
    codes: Option<BTreeSet<String>>,
    at: Option<(String, String)>,
}

impl Case {
    fn run(&self) -> Output {
        let (folder, input) =
            (tempfile::tempdir().unwrap(), tempfile::NamedTempFile::new().unwrap());
        for (name, text) in &self.files {
            let path = folder.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        fs::write(&input, &self.stdin).unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_twtl-lsp"));
        command.args(&self.args).current_dir(&folder).stdin(File::open(&input).unwrap());
        command.output().unwrap()
    }

    fn faults(&self, output: &Output) -> Vec<String> {
        let printed = printed(output);
        let rows: Vec<Value> = match self.args.iter().any(|arg| arg == "json") {
            true => {
                serde_json::Deserializer::from_slice(&output.stdout).into_iter().flatten().collect()
            }
            false => Vec::new(),
        };
        let mut faults = Vec::new();
        let mut expect = |holds: bool, what: String| faults.extend((!holds).then_some(what));
        for (field, value) in &self.fields {
            let found = rows.first().and_then(|row| row.get(field));
            expect(
                found.is_some_and(|found| self.is_same(found, value)),
                format!("{field}: {value}"),
            );
        }
        let status = output.status.code();
        expect(matches!(status, Some(0..=3)), "no crash".into());
        if let Some(wanted) = self.status {
            expect(status == Some(wanted), format!("status {wanted}"));
        }
        self.says.iter().for_each(|text| expect(printed.contains(text), format!("{text:?}")));
        self.never.iter().for_each(|text| expect(!printed.contains(text), format!("no {text:?}")));
        expect(!self.quiet || output.stderr.is_empty(), "nothing on standard error".into());
        if let Some(codes) = &self.codes {
            let found = rows.iter().map(|row| row["code"].as_str().unwrap_or_default().to_owned());
            expect(found.collect::<BTreeSet<_>>() == *codes, format!("the codes {codes:?}"));
        }
        if let Some((code, text)) = &self.at {
            let is_there =
                |row: &Value| row["code"] == **code && self.lies_in(row, text) == Some(true);
            expect(rows.iter().any(is_there), format!("{code} inside {text:?}"));
        }
        faults
    }

    fn is_same(&self, found: &Value, expected: &Value) -> bool {
        match (found, expected) {
            (Value::Object(found), Value::Object(expected)) => {
                found.len() == expected.len()
                    && expected.iter().all(|(key, it)| {
                        found.get(key).is_some_and(|found| self.is_same(found, it))
                    })
            }
            (Value::Array(found), Value::Array(expected)) => {
                found.len() == expected.len()
                    && found.iter().zip(expected).all(|(a, b)| self.is_same(a, b))
            }
            _ => match (found.as_f64(), expected.as_f64()) {
                (Some(found), Some(expected)) => {
                    (found - expected).abs() <= self.tolerance.unwrap_or(1e-3)
                }
                _ => found == expected,
            },
        }
    }

    fn lies_in(&self, row: &Value, text: &str) -> Option<bool> {
        let number = |field: &str| row[field].as_u64().map(|number| number as usize);
        let line = self.files.get(row["file"].as_str()?)?.split('\n').nth(number("line")? - 1)?;
        let start = line[..line.find(text)?].chars().count() + 1;
        let (first, end) = (number("column")?, number("end_column")?);
        Some(start <= first && first < end && end <= start + text.chars().count())
    }
}

fn printed(output: &Output) -> String {
    String::from_utf8_lossy(&[&output.stdout[..], &output.stderr].concat()).into()
}

#[test]
fn commands() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/conformance/commands");
    let (mut count, mut failures) = (0, String::new());
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        for (number, line) in (1..).zip(fs::read_to_string(&path).unwrap().lines()) {
            let place = format!("{}:{number}", path.display());
            let case: Case =
                serde_json::from_str(line).unwrap_or_else(|error| panic!("{place}: {error}"));
            let output = case.run();
            let faults = case.faults(&output).join(", ");
            if !faults.is_empty() {
                let (name, printed) = (case.name, printed(&output));
                failures += &format!("{place}: {name}: expected {faults} from\n{printed}\n");
            }
            count += 1;
        }
    }
    assert!(count > 0 && failures.is_empty(), "{failures}");
}
