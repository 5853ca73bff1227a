//! The formats that findings are printed in.

mod github;
mod sarif;

use std::sync::Arc;

use rustc_hash::FxHashSet;
use twtl_analysis::Code;

use super::advice::{advised, column_flag};
use super::args::CheckFormat;
use super::console::Console;
use crate::project::{Finding, Location, Remedy};
use crate::render::{self, printable};

pub(super) fn excerpt(finding: &Finding, in_colour: bool) -> String {
    let help = finding.fix.as_ref().map(|fix| {
        format!("{}{}", fix.label, if fix.keeps_meaning { " (`--fix` does this)" } else { "" })
    });
    let step = (finding.remedy == Some(Remedy::GiveStep))
        .then(|| advised("give the step", finding.remedy));
    let column = column_flag(&finding.message).filter(|_| finding.code != Code::SyntaxError);
    let column = column.map(|flag| format!("declare it in the mission, or with `{flag}`"));
    render::excerpt(finding, help.or(step).or(column).as_slice(), in_colour)
}

fn concise(finding: &Finding) -> String {
    let Finding { place, severity, code, message, .. } = finding;
    printable(&format!("{place}: {}[{code}]: {message}", severity.as_str())).into()
}

/// Missions that share a broken file each report its errors, and quote them in notes as well.
pub(super) fn drop_repeats(findings: &mut Vec<Finding>) {
    let key = |place: &Location, message: &str| {
        (Arc::as_ptr(&place.source), place.range, message.to_owned())
    };
    let mut seen = FxHashSet::default();
    findings.retain(|finding| seen.insert(key(&finding.place, &finding.message)));
    for finding in findings {
        finding.notes.retain(|(place, note)| !seen.contains(&key(place, note)));
    }
}

/// `failures` kept files from being checked. Only SARIF has a place for them.
pub(super) fn print(
    findings: &[Finding],
    failures: &[String],
    format: CheckFormat,
    console: &mut Console,
) {
    if format == CheckFormat::Sarif {
        return console.json(&sarif::log(findings, failures));
    }
    for finding in findings {
        match format {
            CheckFormat::Json => console.json(finding),
            CheckFormat::Concise => console.line(concise(finding)),
            CheckFormat::Github => console.line(github::annotation(finding)),
            _ => console.line(excerpt(finding, console.has_colour) + "\n"),
        }
    }
}
