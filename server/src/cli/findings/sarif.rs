//! SARIF 2.1.0, for code scanning services.

use std::collections::BTreeSet;
use std::path::Path;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};
use twtl_analysis::Severity;

use super::{Finding, Place};
use crate::cli::explain;

const ESCAPED_IN_URIS: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_');

pub(super) fn log(findings: &[Finding]) -> Value {
    let codes: BTreeSet<_> = findings.iter().map(|finding| finding.code.as_str()).collect();
    let rule = |code: &str| match explain::section(code) {
        Some(help) => json!({ "id": code, "help": { "text": help, "markdown": help } }),
        None => json!({ "id": code }),
    };
    let rules: Vec<_> = codes.into_iter().map(rule).collect();
    json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": { "driver": { "name": "twtl-lsp", "version": env!("CARGO_PKG_VERSION"), "rules": rules } },
            "columnKind": "unicodeCodePoints",
            "results": findings.iter().map(result).collect::<Vec<_>>(),
        }],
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
        "message": { "text": finding.message },
        "locations": [{ "physicalLocation": location(&finding.place) }],
    })
}

fn location(place: &Place) -> Value {
    let (start, end) = place.positions();
    let path = place.source.name.replace(std::path::MAIN_SEPARATOR, "/");
    let encoded = utf8_percent_encode(path.trim_start_matches('/'), ESCAPED_IN_URIS);
    let scheme = if Path::new(&place.source.name).is_absolute() { "file:///" } else { "" };
    json!({
        "artifactLocation": { "uri": format!("{scheme}{encoded}") },
        "region": { "startLine": start.line, "startColumn": start.column, "endLine": end.line, "endColumn": end.column },
    })
}
