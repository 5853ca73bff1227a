//! How a log was read, for a verdict on it and for a user who has yet to write a spec.

use std::fmt;
use std::sync::Arc;

use serde::{Serialize, Serializer};
use serde_json::json;
use twtl_analysis::Code;
use twtl_syntax::trace::{Column, ColumnSummary, LogSummary, Request};

use super::question::Asking;
use crate::project::loading::logs;
use crate::project::{Answer, Content, Error, Source};

/// The clock and the size of a log. It displays as a sentence.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LogReading {
    /// What messages call the log.
    pub file: String,
    /// What its reader found.
    pub summary: LogSummary,
}

/// A trace file in figures.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct LogInfo {
    /// `None` if the file is no table, but lists steps.
    pub log: Option<LogReading>,
    /// How many words it has.
    pub runs: usize,
    /// In the order of the file.
    pub columns: Vec<ColumnInfo>,
}

/// One column of a log.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ColumnInfo {
    /// The name that a `column` item gives it.
    pub name: Option<String>,
    /// What it holds.
    pub summary: ColumnSummary,
}

impl LogReading {
    pub(crate) fn new(file: &str, summary: Option<LogSummary>) -> Option<Self> {
        Some(Self { file: file.into(), summary: summary? })
    }
}

impl Asking<'_> {
    /// What would keep a spec from judging the log is only a warning here, since the columns may
    /// show its cause.
    pub(super) fn describe_log(&mut self, source: &Arc<Source>) -> Result<(), Error> {
        self.project.refuse_errors()?;
        let declared: Vec<_> = self.project.mission.columns().collect();
        let request = Request::description().declaring(declared.iter().copied().cloned());
        let (source, recording) = logs::read(source, request.clone())?;
        let errors = logs::findings(&source, Code::TraceError, &recording.traces.errors);
        if recording.columns.is_empty() && !errors.is_empty() {
            return Err(Error::Invalid(errors));
        }
        self.warn(errors);
        self.warn(logs::findings(&source, Code::LikelyMisread, &recording.warnings));
        let column = |(at, summary): (usize, &ColumnSummary)| {
            let is_here = |it: &&Column| {
                it.heading() == Some(&summary.heading) || it.number() == Some(at + 1)
            };
            let name = declared.iter().filter_map(|it| request.declared(it.name())).find(is_here);
            ColumnInfo { name: name.map(|it| it.name().into()), summary: summary.clone() }
        };
        let info = LogInfo {
            log: LogReading::new(&source.name, recording.summary.clone()),
            runs: recording.traces.words.len(),
            columns: recording.columns.iter().enumerate().map(column).collect(),
        };
        self.listener.answer(Answer::about_file(&source.name, Content::Log(info)));
        Ok(())
    }
}

impl fmt::Display for LogReading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Read {}: {}.", self.file, self.summary)
    }
}

impl Serialize for LogReading {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let LogSummary { time, unit, assumed, rows, seconds, .. } = &self.summary;
        let fields = json!({
            "file": self.file,
            "time": time,
            "unit": unit,
            "assumed": assumed,
            "rows": rows,
            "seconds": seconds,
            "text": self.to_string(),
        });
        fields.serialize(serializer)
    }
}

impl Serialize for ColumnInfo {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let ColumnSummary { heading, kind, values, range, examples, period, .. } = &self.summary;
        let fields = json!({
            "heading": heading,
            "name": self.name,
            "kind": kind.to_string(),
            "values": values,
            "range": range,
            "examples": examples,
            "period": period,
        });
        fields.serialize(serializer)
    }
}
