//! A live stream: reads it line by line, and answers for each spec as soon as it is decided.

mod lines;

use std::io::BufRead;
use std::ops::ControlFlow;

use twtl_analysis::{Code, Spec, Tracking};
use twtl_syntax::trace::{Arrival, Request, Stream, StreamError};

use super::run::MonitoredRun;
use crate::project::asking::question::Asking;
use crate::project::{Content, Error, Finding, Location, LogReading, Source};
use lines::Lines;

/// One spec that is not yet answered. Each reads the lines in its own way.
struct Watch<'a> {
    stream: Stream<'a>,
    run: MonitoredRun,
    /// The listener wants no more steps.
    is_dismissed: bool,
}

/// One line, for the warnings that it brings.
#[derive(Clone, Copy)]
struct Line<'a> {
    stream: &'a str,
    number: u64,
    text: &'a str,
}

pub(crate) fn monitor(
    asking: &mut Asking,
    specs: &[Spec],
    name: &str,
    input: impl BufRead,
    tracking: Tracking,
) -> Result<(), Error> {
    let model = asking.project.model_for_logs().ok().flatten();
    let request = |spec| asking.project.mission.trace_request_on(spec, model.as_ref());
    let requests: Vec<_> = specs.iter().map(request).collect();
    let watches = specs.iter().zip(&requests);
    let mut watches: Vec<_> =
        watches.map(|(spec, it)| Watch::new(spec, it, name, tracking, asking)).collect();
    let mut lines = Lines::new(input);
    let broken = |line, cause| Error::Stream { name: name.into(), line, cause, needs_step: false };
    let refused = |StreamError { line, message: cause, needs_step, .. }| Error::Stream {
        name: name.into(),
        line,
        cause,
        needs_step,
    };
    loop {
        watches
            .extract_if(.., |it| it.is_dismissed || it.run.is_over())
            .for_each(|watch| watch.answer(name, asking));
        if watches.is_empty() {
            return Ok(());
        }
        let number = lines.number + 1;
        let text = lines.next().map_err(|cause| broken(number, cause))?;
        if text.is_some_and(|text| text.contains([char::REPLACEMENT_CHARACTER, '\0'])) {
            let cause = "this is not text in UTF-8, or in UTF-16 with a byte-order mark";
            return Err(broken(number, cause.into()));
        }
        let line = Line { stream: name, number, text: text.unwrap_or_default() };
        for watch in &mut watches {
            let stream = &mut watch.stream;
            let arrival = if text.is_some() { stream.push(line.text) } else { stream.finish() };
            watch.take(arrival.map_err(refused)?, line, asking);
        }
        if text.is_none() {
            watches.into_iter().for_each(|watch| watch.answer(name, asking));
            return Ok(());
        }
    }
}

impl<'a> Watch<'a> {
    fn new(
        spec: &Spec,
        request: &'a Request,
        name: &str,
        tracking: Tracking,
        asking: &Asking,
    ) -> Self {
        let monitor = spec.monitor_for(tracking, asking.budget);
        let run = MonitoredRun::new(spec, request, Source::new(name, ""), monitor);
        Self { stream: Stream::new(request), run, is_dismissed: false }
    }

    fn take(&mut self, arrival: Arrival, line: Line, asking: &mut Asking) {
        let source = || Source::of_line(line.stream, line.number, line.text.into());
        let at_line = |text| {
            Finding::at(Location::new(&source(), Default::default()), Code::LikelyMisread, text)
        };
        asking.warn(arrival.warnings.into_iter().map(at_line));
        asking.warn(self.run.observe(&arrival.steps, |miss| {
            Finding::of_problem(&source(), Code::LikelyMisread, &miss.warning_in(line.text))
        }));
        let spec = self.run.spec.clone();
        let read = self.run.read(&arrival.steps, |read, step| {
            let wants_more = asking.listener.step(&spec, read, step);
            if wants_more { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        self.is_dismissed = read.is_break();
        asking.warn(self.run.uncertainty());
    }

    fn answer(mut self, name: &str, asking: &mut Asking) {
        let summary = self.stream.summary();
        if summary.is_some() {
            self.run.seen.mark_as_table();
        }
        asking.warn(self.run.last_warnings());
        let whole = Location::new(&Source::new(name, ""), Default::default());
        let about_times = self.stream.last_warnings().into_iter();
        asking.warn(about_times.map(|text| Finding::at(whole.clone(), Code::LikelyMisread, text)));
        let mut judged = self.run.judgement();
        if let Ok(Content::Judgement(judged)) = &mut judged {
            judged.log = LogReading::new(name, summary);
        }
        asking.answer(&self.run.spec, judged);
    }
}
