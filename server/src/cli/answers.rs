//! Prints the answers of one command in the chosen format, and keeps its exit status.

use std::ops::ControlFlow;

use annotate_snippets::renderer::{AnsiColor, Effects};
use twtl_analysis::{Budget, Code, LiveStep, Spec, Undecided};
use twtl_syntax::word::Stretch;

use super::Exit;
use super::advice::advised;
use super::args::{Format, GraphFormat, RunFormat, WordFormat};
use super::console::{Console, print_tagged_error, print_tagged_warning, remark};
use super::progress::SearchBar;
use crate::project::{Answer, Content, Finding, Listener, Remedy};
use crate::render::{self, Picture, Playback, Report, Status, Waypoints};

/// Every format. Each command offers those that suit its answers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Output {
    Human,
    Json,
    Csv,
    Svg,
    Dot,
    Hoa,
}

macro_rules! outputs {
    ($($format:ident: $($variant:ident)*;)*) => {$(
        impl From<$format> for Output {
            fn from(format: $format) -> Self {
                match format {
                    $($format::$variant => Self::$variant,)*
                }
            }
        }
    )*};
}

outputs! {
    Format: Human Json;
    WordFormat: Human Json Svg;
    RunFormat: Human Json Csv Svg;
    GraphFormat: Human Json Svg Dot Hoa;
}

pub(super) struct Answers<'a> {
    console: &'a mut Console,
    output: Output,
    /// With `--steps`, the budget of each.
    steps: Option<Budget>,
    /// An SVG document has one root, so pictures wait until all are there.
    pictures: Vec<Picture>,
    /// The CSV table, once its header is out.
    table: Option<Waypoints>,
    progress: Option<SearchBar>,
    needs_gap: bool,
    exit: Exit,
}

impl Listener for Answers<'_> {
    fn warning(&mut self, warning: Finding) {
        self.console.has_warned = true;
        let text = format!("{}: {}", warning.place, warning.message);
        print_tagged_warning(&format!("[{}]", warning.code), advised(text, warning.remedy));
    }

    fn answer(&mut self, answer: Answer) {
        self.progress = None;
        if self.output == Output::Csv && self.table.is_none() {
            let table = *self.table.insert(Waypoints::new(&answer));
            self.console.write(|out| table.header(out));
        }
        match (&answer.content, self.output) {
            (Content::Undecided(none), _) => {
                if answer.plan().is_some() && self.output != Output::Json {
                    self.add(&answer);
                }
                self.give_up(&answer, none.cause);
            }
            (Content::Automaton(found), Output::Dot) => self.console.print(render::dot(found)),
            (Content::Automaton(found), Output::Hoa) => self.console.print(found.hoa()),
            _ => {
                let listed = self.list_steps(&answer);
                self.add(&answer);
                listed.unwrap_or_else(|cause| self.stop_steps(&answer, cause));
            }
        }
        // The words of a file follow each other too quickly to be worth a write each.
        if !matches!(&answer.content, Content::Judgement(judged) if judged.words() > 1) {
            self.console.flush();
        }
    }

    fn step(&mut self, spec: &Spec, read: &Stretch, step: &LiveStep) -> bool {
        let step = render::LiveFrame::new(spec, read, step);
        if self.output == Output::Json {
            self.console.json(&step);
        } else {
            self.console.line(step.text());
            self.needs_gap = true;
        }
        self.console.flush();
        !self.console.has_failed()
    }

    fn progress(&mut self, spec: &str, share: f64) {
        self.progress.get_or_insert_with(SearchBar::new).advance(spec, share);
    }
}

impl<'a> Answers<'a> {
    pub(super) fn new(output: Output, steps: Option<Budget>, console: &'a mut Console) -> Self {
        Self {
            console,
            output,
            steps,
            pictures: Vec::new(),
            table: None,
            progress: None,
            needs_gap: false,
            exit: Exit::Yes,
        }
    }

    fn add(&mut self, answer: &Answer) {
        let mut report = render::report(answer);
        let (exit, colour) = match report.status {
            Status::Yes => (Exit::Yes, AnsiColor::Green),
            Status::No => (Exit::No, AnsiColor::Red),
            Status::Undecided => (Exit::OutOfBudget, AnsiColor::Yellow),
        };
        self.exit = self.exit.max(exit);
        if let (remedy @ Some(_), None) = (answer.remedy(), answer.unproven()) {
            report.text += &(advised("\n  This is not the whole answer", remedy) + ".\n");
        }
        match self.output {
            Output::Json => self.console.json(answer),
            Output::Csv => self.list_waypoints(answer, &report),
            Output::Svg => self.pictures.extend(report.standalone_pictures()),
            Output::Human | Output::Dot | Output::Hoa => self.print(&report, colour),
        }
    }

    /// Up to the step on which the spec finishes or fails.
    fn list_steps(&mut self, answer: &Answer) -> Result<(), Undecided> {
        let (Some(budget), Some(playback)) = (&self.steps, Playback::of(answer)) else {
            return Ok(());
        };
        playback.visit(&playback.replay(budget)?, 0..playback.steps(), budget, |frame| {
            if self.output == Output::Json {
                self.console.json(&frame);
            } else {
                let gap = if std::mem::replace(&mut self.needs_gap, true) { "\n" } else { "" };
                self.console.print(format_args!("{gap}{}", frame.text()));
            }
            let is_over = frame.is_last() || self.console.has_failed();
            if is_over { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })
    }

    fn stop_steps(&mut self, answer: &Answer, cause: Undecided) {
        self.exit = self.exit.max(Exit::OutOfBudget);
        self.console.flush();
        let text = format!("not all steps of `{}` are shown: {cause}", answer.subject);
        print_tagged_error(
            &format!("[{}]", Code::Undecided),
            advised(text, Remedy::for_undecided(cause)),
        );
    }

    /// The rows cannot say that a plan is late or missing, or why a run is a counterexample.
    fn list_waypoints(&mut self, answer: &Answer, report: &Report) {
        self.table.iter().for_each(|table| self.console.write(|out| table.rows(answer, out)));
        if report.status != Status::Yes {
            self.console.flush();
            remark(report.text.lines().next().unwrap_or_default());
            report.remarks.iter().for_each(|line| remark(format_args!("  {line}")));
        }
    }

    fn print(&mut self, report: &Report, colour: AnsiColor) {
        let (heading, body) = report.text.split_once('\n').unwrap_or((&report.text, ""));
        let style = if self.console.has_colour {
            colour.on_default().effects(Effects::BOLD)
        } else {
            Default::default()
        };
        let gap = if std::mem::replace(&mut self.needs_gap, !body.is_empty()) { "\n" } else { "" };
        self.console.print(format_args!("{gap}{style}{heading}{style:#}\n{body}"));
    }

    fn give_up(&mut self, answer: &Answer, cause: Undecided) {
        let (code, exit) = match cause {
            Undecided::OutOfBudget => (Code::Undecided, Exit::OutOfBudget),
            _ => (Code::LimitExceeded, Exit::BadInput),
        };
        self.exit = self.exit.max(exit);
        if self.output == Output::Json {
            self.console.json(answer);
        }
        self.console.flush();
        let missing = if answer.plan().is_some() { "no proven answer" } else { "no answer" };
        let text = format!("{missing} for `{}`: {cause}", answer.subject);
        print_tagged_error(&format!("[{code}]"), advised(text, answer.remedy()));
        if answer.plan().is_none() {
            render::report(answer).remarks.iter().for_each(|line| remark(format_args!("  {line}")));
        }
    }

    pub(super) fn finish(self) -> Exit {
        if !self.pictures.is_empty() {
            self.console.print(render::stack(&self.pictures));
        }
        self.exit
    }
}
