//! What a log holds.

use twtl_analysis::wording::{counted, shortened};
use twtl_syntax::trace::{ColumnKind, ColumnSummary};
use twtl_syntax::word::Value;

use crate::project::{ColumnInfo, LogInfo};
use crate::render::table::table;
use crate::render::{Report, Status};

pub(super) fn info<'a>(file: &str, info: &LogInfo) -> Report<'a> {
    let summary = match &info.log {
        Some(log) => log.summary.to_string(),
        None => {
            format!("{}; this file lists its steps, and has no columns", counted(info.runs, "word"))
        }
    };
    let rows: Vec<_> = info.columns.iter().map(row).collect();
    let headings = ["column", "name", "kind", "values", "range", "usual period"];
    let columns = (!rows.is_empty()).then(|| table("<<<><>", headings, &rows));
    Report::new("Log", file, Status::Yes, summary).with_blocks(columns)
}

fn row(ColumnInfo { name, summary }: &ColumnInfo) -> [String; 6] {
    let ColumnSummary { heading, kind, values, range, examples, period, .. } = summary;
    let range = match (kind, range) {
        (ColumnKind::Time, _) => examples.join(" to "),
        (ColumnKind::Text, _) => {
            examples.iter().map(|it| shortened(it, 20)).collect::<Vec<_>>().join(", ")
        }
        (_, Some((least, most))) => {
            format!("{} to {}", Value::Number(*least), Value::Number(*most))
        }
        (_, None) => String::new(),
    };
    let period = period.map(|seconds| format!("{seconds} s")).unwrap_or_default();
    [
        heading.clone(),
        name.clone().unwrap_or_default(),
        kind.to_string(),
        values.to_string(),
        range,
        period,
    ]
}
