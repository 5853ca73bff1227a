//! Workflow commands, which GitHub Actions shows as annotations.

use twtl_analysis::Severity;

use super::Finding;
use crate::render::printable;

pub(super) fn annotation(finding: &Finding) -> String {
    let level = match finding.severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Info | Severity::Hint => "notice",
    };
    let (start, end) = finding.place.positions();
    let file = escape(&finding.place.source.name).replace(':', "%3A").replace(',', "%2C");
    // GitHub drops an annotation that has columns and spans several lines.
    let columns = if start.line == end.line {
        format!(",col={},endColumn={}", start.column, end.column)
    } else {
        String::new()
    };
    let (code, message) = (finding.code, escape(&finding.message));
    format!(
        "::{level} title={code},file={file},line={},endLine={}{columns}::{message}",
        start.line, end.line
    )
}

fn escape(text: &str) -> String {
    printable(&text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")).into()
}
