//! A live stream: reads it line by line, and answers for each spec as soon as it is decided.

mod lines;

use std::io::BufRead;

use twtl_analysis::{Code, Follower, Monitor, ObservedNames, Spec, Undecided};
use twtl_syntax::trace::{Arrival, NearMiss, NearMisses, Request, Stream, StreamError};
use twtl_syntax::word::Word;

use crate::project::asking::question::Asking;
use crate::project::asking::warnings;
use crate::project::{Content, Error, Finding, Judgement, Location, Source};
use lines::Lines;

/// One spec that is not yet answered. Each reads the lines in its own way.
struct Watch<'a> {
    spec: &'a Spec,
    stream: Stream<'a>,
    judge: Result<Judge, Undecided>,
    /// The listener wants no more steps.
    is_dismissed: bool,
    names: NearMisses<'a>,
    seen: ObservedNames,
    /// Near misses that a later step may still clear.
    near_misses: Vec<(NearMiss, Finding)>,
}

enum Judge {
    Monitor(Box<Monitor>),
    Follower(Box<Follower>),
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
    follows: bool,
) -> Result<(), Error> {
    let requests: Vec<_> =
        specs.iter().map(|spec| asking.project.mission.trace_request(spec)).collect();
    let watches = specs.iter().zip(&requests);
    let mut watches: Vec<_> =
        watches.map(|(spec, it)| Watch::new(spec, it, follows, asking)).collect();
    let mut lines = Lines::new(input);
    let broken =
        |line, cause, needs_step| Error::Stream { name: name.into(), line, cause, needs_step };
    let refused = |error: StreamError| broken(error.line, error.message, error.needs_step);
    loop {
        watches.extract_if(.., |it| it.is_over()).for_each(|watch| watch.answer(name, asking));
        if watches.is_empty() {
            return Ok(());
        }
        let number = lines.number + 1;
        let text = lines.next().map_err(|cause| broken(number, cause, false))?;
        if text.is_some_and(|text| text.contains([char::REPLACEMENT_CHARACTER, '\0'])) {
            let cause = "this is not text in UTF-8, or in UTF-16 with a byte-order mark";
            return Err(broken(number, cause.into(), false));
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
    fn new(spec: &'a Spec, request: &'a Request, follows: bool, asking: &Asking) -> Self {
        let judge = match follows {
            true => spec.follower(asking.budget).map(|it| Judge::Follower(it.into())),
            false => spec.monitor(asking.budget).map(|it| Judge::Monitor(it.into())),
        };
        Self {
            spec,
            stream: Stream::new(request),
            judge,
            is_dismissed: false,
            names: NearMisses::new(request),
            seen: ObservedNames::default(),
            near_misses: Vec::new(),
        }
    }

    fn is_over(&self) -> bool {
        match &self.judge {
            Ok(Judge::Monitor(monitor)) => monitor.is_decided(),
            Ok(Judge::Follower(follower)) => follower.is_over() || self.is_dismissed,
            Err(_) => true,
        }
    }

    fn take(&mut self, arrival: Arrival, line: Line, asking: &mut Asking) {
        let source = || Source::of_line(line.stream, line.number, line.text.into());
        let at_line = |text| {
            Finding::at(Location::new(&source(), Default::default()), Code::LikelyMisread, text)
        };
        asking.warn(arrival.warnings.into_iter().map(at_line));
        self.seen.see(&arrival.steps);
        for miss in self.names.observe(&arrival.steps) {
            let warning =
                Finding::of_problem(&source(), Code::LikelyMisread, &miss.warning_in(line.text));
            // The answer may be hours away, so what is certain is said at once.
            if miss.is_certain() {
                asking.warn([warning])
            } else {
                self.near_misses.push((miss, warning))
            }
        }
        if let Err(cause) = self.push(&arrival.steps, asking) {
            self.judge = Err(cause);
        }
    }

    fn push(&mut self, word: &Word, asking: &mut Asking) -> Result<(), Undecided> {
        let follower = match self.judge.as_mut().map_err(|cause| *cause)? {
            Judge::Monitor(monitor) => return monitor.push_word(word),
            Judge::Follower(follower) => follower,
        };
        for read in word.stretches() {
            for _ in 0..read.count {
                if follower.is_over() || self.is_dismissed {
                    return Ok(());
                }
                let progress = follower.push(read.names, &read.values)?;
                self.is_dismissed = !asking.listener.step(self.spec, &read, &progress);
            }
        }
        Ok(())
    }

    fn answer(self, stream: &str, asking: &mut Asking) {
        asking.warn(warnings::mismatches(&self.seen, self.spec, &Source::new(stream, "")));
        let misses = self.names.misses();
        asking.warn(
            self.near_misses.into_iter().filter(|(it, _)| misses.contains(it)).map(|it| it.1),
        );
        let judged = self.judge.and_then(|judge| {
            let (evaluation, robustness) = match judge {
                Judge::Monitor(mut monitor) => (monitor.evaluation()?, monitor.robustness()),
                Judge::Follower(mut follower) => (follower.evaluation()?, follower.robustness()),
            };
            Ok(Content::Judgement(Judgement { evaluation, robustness, word: None }))
        });
        asking.answer(self.spec, judged);
    }
}
