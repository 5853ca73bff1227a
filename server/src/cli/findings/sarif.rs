//! SARIF 2.1.0, for code scanning services.

use std::collections::BTreeSet;
use std::path::{Component, Path};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};
use twtl_analysis::Severity;

use super::{Finding, Location};
use crate::cli::explain;
use crate::files;

const ESCAPED_IN_URIS: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

/// The log of a run in which `failures` kept files from being checked.
pub(super) fn log(findings: &[Finding], failures: &[String]) -> Value {
    let codes: BTreeSet<_> = findings.iter().map(|finding| finding.code.as_str()).collect();
    let rules: Vec<_> = codes.into_iter().map(rule).collect();
    let notification = |failure: &String| json!({ "level": "error", "message": message(failure) });
    json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": { "driver": { "name": "twtl-lsp", "version": env!("CARGO_PKG_VERSION"), "rules": rules } },
            "invocations": [{
                "executionSuccessful": failures.is_empty(),
                "toolExecutionNotifications": failures.iter().map(notification).collect::<Vec<_>>(),
            }],
            "columnKind": "unicodeCodePoints",
            "results": findings.iter().map(result).collect::<Vec<_>>(),
        }],
    })
}

/// A single brace would start a placeholder.
fn escaped(text: &str) -> String {
    text.replace('{', "{{").replace('}', "}}")
}

fn message(text: &str) -> Value {
    json!({ "text": escaped(text) })
}

/// Described by the first sentence and the first paragraph of its entry in the manual.
fn rule(code: &str) -> Value {
    let help = explain::section(code).unwrap_or(code);
    let paragraph =
        help.lines().take_while(|line| !line.trim().is_empty()).collect::<Vec<_>>().join(" ");
    let after_severity = paragraph.strip_prefix("**").and_then(|rest| rest.split_once("**"));
    let full = after_severity.map_or(&paragraph[..], |(_, rest)| rest.trim_start());
    json!({
        "id": code,
        "shortDescription": message(full.find(". ").map_or(full, |end| &full[..=end])),
        "fullDescription": message(full),
        "help": { "text": escaped(help), "markdown": escaped(help) },
    })
}

fn result(finding: &Finding) -> Value {
    let level = match finding.severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Info | Severity::Hint => "note",
    };
    json!({
        "ruleId": finding.code.as_str(),
        "level": level,
        "message": message(&finding.message),
        "locations": [{ "physicalLocation": location(&finding.place) }],
    })
}

fn location(place: &Location) -> Value {
    let (start, end) = place.positions();
    let path = files::simplified(Path::new(&place.source.name));
    // A relative reference cannot leave the folder that it is resolved against.
    let leaves = path.components().any(|part| part == Component::ParentDir);
    let path = if leaves { files::identity(&path) } else { path };
    json!({
        "artifactLocation": { "uri": uri(&path.to_string_lossy(), cfg!(windows)) },
        "region": { "startLine": start.line, "startColumn": start.column, "endLine": end.line, "endColumn": end.column },
    })
}

/// A `file:` URI for an absolute path, and a relative reference for any other.
fn uri(path: &str, is_windows: bool) -> String {
    let encoded = |path: &str| {
        let parts = path.split('/').filter(|part| !matches!(*part, "" | "."));
        utf8_percent_encode(&parts.collect::<Vec<_>>().join("/"), ESCAPED_IN_URIS).to_string()
    };
    let path = match is_windows {
        true => path.replace('\\', "/").replacen("//?/UNC/", "//", 1).replacen("//?/", "", 1),
        false => path.into(),
    };
    match path.as_bytes() {
        [b'/', b'/', ..] if is_windows => format!("file://{}", encoded(&path)),
        [drive, b':', ..] if is_windows => {
            format!("file:///{}:/{}", drive.to_ascii_uppercase() as char, encoded(&path[2..]))
        }
        [b'/', ..] => format!("file:///{}", encoded(&path)),
        _ => encoded(&path),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn uris_are_normal_on_either_system() {
        for (path, is_windows, expected) in [
            ("./a//b c.twtl", false, "a/b%20c.twtl"),
            ("/srv/./é#.twtl", false, "file:///srv/%C3%A9%23.twtl"),
            (r"c:\a.twtl", false, "c%3A%5Ca.twtl"),
            (r".\jobs\a.twtl", true, "jobs/a.twtl"),
            (r"c:\My jobs\a.twtl", true, "file:///C:/My%20jobs/a.twtl"),
            (r"\\?\C:\a.twtl", true, "file:///C:/a.twtl"),
            (r"\\host\share\a.twtl", true, "file://host/share/a.twtl"),
            (r"\\?\UNC\host\share\a.twtl", true, "file://host/share/a.twtl"),
        ] {
            assert_eq!(uri(path, is_windows), expected);
        }
    }

    #[test]
    fn every_code_has_descriptions_that_code_scanning_takes() {
        for code in twtl_analysis::Code::ALL {
            let rule = rule(code.as_str());
            for field in ["shortDescription", "fullDescription"] {
                let text = rule[field]["text"].as_str().unwrap();
                assert!((10..=1024).contains(&text.len()) && !text.starts_with('*'), "{rule}");
            }
        }
    }
}
