//! Prints the answers of one command in the chosen format, and keeps its exit status.

use annotate_snippets::renderer::{AnsiColor, Effects};
use serde::Serialize;
use serde_json::{Map, Value};
use twtl_analysis::{Code, Undecided};

use super::Exit;
use super::args::{Format, RunFormat};
use super::console::{Console, complain_of};
use crate::render::{self, Picture, Report, Status};

pub(super) struct Answers<'a> {
    pub(super) console: &'a mut Console,
    format: RunFormat,
    /// An SVG document has one root, so pictures wait until all are there.
    pictures: Vec<Picture>,
    needs_gap: bool,
    exit: Exit,
}

impl From<Format> for RunFormat {
    fn from(format: Format) -> Self {
        if format == Format::Json { Self::Json } else { Self::Human }
    }
}

impl<'a> Answers<'a> {
    pub(super) fn new(format: impl Into<RunFormat>, console: &'a mut Console) -> Self {
        Self {
            console,
            format: format.into(),
            pictures: Vec::new(),
            needs_gap: false,
            exit: Exit::Yes,
        }
    }

    pub(super) fn add(&mut self, data: &impl Serialize, report: &Report) {
        let (exit, colour) = match report.status {
            Status::Yes => (Exit::Yes, AnsiColor::Green),
            Status::No => (Exit::No, AnsiColor::Red),
            Status::Undecided => (Exit::OutOfBudget, AnsiColor::Yellow),
        };
        self.exit = self.exit.max(exit);
        match self.format {
            RunFormat::Json => self.console.json(data),
            RunFormat::Svg => self.pictures.extend(report.standalone_pictures()),
            RunFormat::Human => {
                let (heading, body) = report.text.split_once('\n').unwrap_or((&report.text, ""));
                let style = if self.console.has_colour {
                    colour.on_default().effects(Effects::BOLD)
                } else {
                    Default::default()
                };
                let gap = if std::mem::replace(&mut self.needs_gap, !body.is_empty()) {
                    "\n"
                } else {
                    ""
                };
                self.console.print(format_args!("{gap}{style}{heading}{style:#}\n{body}"));
            }
        }
    }

    /// In JSON the documented `fields` are there, but null, beside the cause.
    pub(super) fn give_up(&mut self, spec: &str, fields: &[&str], cause: Undecided) {
        let (code, exit) = match cause {
            Undecided::OutOfBudget => (Code::Undecided, Exit::OutOfBudget),
            _ => (Code::LimitExceeded, Exit::BadInput),
        };
        self.exit = self.exit.max(exit);
        if self.format == RunFormat::Json {
            let mut row = Map::from_iter([("spec".to_owned(), spec.into())]);
            row.extend(fields.iter().map(|&field| (field.into(), Value::Null)));
            row.insert("undecided".into(), cause.to_string().into());
            self.console.json(&row);
        }
        self.console.flush();
        complain_of(
            &format!("[{}]", code.as_str()),
            format_args!("no answer for `{spec}`: {cause}"),
        );
    }

    pub(super) fn finish(self) -> Exit {
        if !self.pictures.is_empty() {
            self.console.print(render::stack(&self.pictures));
        }
        self.exit
    }
}
