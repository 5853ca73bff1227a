//! `explain`: a diagnostic's section of the manual.

use super::console::Console;
use super::{Exit, Failure};
use crate::render::printable;

const PAGE: &str = include_str!("../../../docs/diagnostics.md");

/// Each code with the text under its heading.
fn sections() -> impl Iterator<Item = (&'static str, &'static str)> {
    let sections = PAGE.split("\n## ").skip(1).filter_map(|section| section.split_once('\n'));
    let sections = sections.map(|(heading, body)| (heading.trim().trim_matches('`'), body.trim()));
    sections.filter(|(code, _)| code.chars().all(|c| c.is_ascii_lowercase() || c == '-'))
}

pub(super) fn section(code: &str) -> Option<&'static str> {
    sections().find(|(known, _)| *known == code).map(|(_, body)| body)
}

pub(super) fn run(code: Option<&str>, console: &mut Console) -> Result<Exit, Failure> {
    let Some(given) = code else {
        sections().for_each(|(code, _)| console.line(code));
        return Ok(Exit::Yes);
    };
    let code = given.to_lowercase().replace('_', "-");
    let Some(body) = section(&code) else {
        let codes: Vec<_> = sections().map(|(code, _)| code).collect();
        let (given, codes) = (printable(given), codes.join(", "));
        return Err(format!("there is no diagnostic `{given}`; the codes are {codes}").into());
    };
    console.line(format_args!("# {code}\n\n{body}"));
    Ok(Exit::Yes)
}
