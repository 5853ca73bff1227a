//! A word or run with its windows, as both the text and the picture see it.

mod signals;
pub(super) mod text;

use std::borrow::Cow;

use twtl_analysis::wording::{Clock, listed};
use twtl_analysis::{
    ClosingTime, Counterexample, Evaluation, Margin, Model, Run, Spec, Stop, WindowReport,
};
use twtl_syntax::mission::write_name;
use twtl_syntax::word::Word;

pub(super) use signals::{Signal, share};

#[derive(Clone, Copy, Default)]
pub(super) struct Timeline<'a> {
    pub(super) title: &'static str,
    pub(super) clock: Clock,
    /// A monitor does not keep its word.
    pub(super) word: Option<&'a Word>,
    pub(super) run: Option<&'a Run>,
    /// That of the run, which may have its places in metres.
    pub(super) model: Option<&'a Model>,
    pub(super) steps: u64,
    pub(super) windows: &'a [WindowReport],
    /// The step on which the formula finishes, if need be with relaxed deadlines.
    pub(super) end: Option<u64>,
    pub(super) fails_at: Option<u64>,
    pub(super) loop_start: Option<u64>,
    pub(super) dead_end: bool,
    /// Those that the spec reads, which are the last to be left out.
    pub(super) propositions: &'a [String],
    /// Its signals and its closing times are shown.
    pub(super) spec: Option<&'a Spec>,
    /// The reading that sets the robustness.
    pub(super) closest: Option<&'a Margin>,
}

/// Consecutive steps with the same state and labels.
#[derive(Clone, Copy)]
pub(super) struct Stretch<'a> {
    pub(super) first: u64,
    pub(super) last: u64,
    /// `None` in transit, and for a word without a run.
    pub(super) state: Option<&'a Stop>,
    pub(super) labels: &'a [String],
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Tone {
    Good,
    Bad,
    Neutral,
}

/// Where a stop is, for people: on an occupancy map in metres, and else the name of its state.
pub(super) fn place_of<'a>(stop: &'a Stop, model: Option<&Model>) -> Cow<'a, str> {
    match model.map(Model::file).filter(|file| file.occupancy().is_some()) {
        Some(file) => Cow::Owned(file.place_text(stop.state)),
        None => Cow::Borrowed(stop.name.as_str()),
    }
}

impl<'a> Timeline<'a> {
    pub(super) fn of_word(
        evaluation: &'a Evaluation,
        word: Option<&'a Word>,
        clock: Clock,
    ) -> Self {
        Self {
            title: "Timeline",
            clock,
            word,
            steps: evaluation.steps,
            windows: &evaluation.windows,
            end: evaluation.end,
            fails_at: evaluation.violation.as_ref().map(|violation| violation.step),
            ..Self::default()
        }
    }

    /// With the signals that `spec` compares, and the propositions that it reads.
    pub(super) fn plotting(self, spec: Option<&'a Spec>) -> Self {
        let propositions = spec.map_or(&[][..], Spec::propositions);
        Self { propositions, spec, ..self }
    }

    /// The first few of each `while … during` that got to start.
    pub(super) fn closing_times(&self) -> Vec<ClosingTime> {
        const MOST_CLOSING_TIMES: usize = 20;
        let all = self.spec.into_iter().flat_map(|spec| spec.closing_times(self.windows));
        all.take(MOST_CLOSING_TIMES).collect()
    }

    pub(super) fn of_counterexample(found: &'a Counterexample, clock: Clock) -> Self {
        let timeline = Self::of_word(&found.evaluation, Some(&found.word), clock);
        Self {
            title: "Counterexample",
            run: Some(&found.run),
            loop_start: found.loop_start,
            dead_end: found.dead_end,
            ..timeline
        }
    }

    pub(super) fn stretches(&self) -> impl Iterator<Item = Stretch<'a>> + use<'a> {
        let mut sets = self.word.into_iter().flat_map(Word::iter);
        let mut stops = self.run.into_iter().flat_map(|run| &run.stops).peekable();
        let (mut next, mut labels, mut labels_end) = (0, &[][..], 0);
        let loop_start = self.loop_start;
        std::iter::from_fn(move || {
            let first = next;
            if first == labels_end {
                let (set, count) = sets.next()?;
                (labels, labels_end) = (set, first + count);
            }
            let limit = loop_start
                .filter(|&start| start > first)
                .map_or(labels_end, |start| start.min(labels_end));
            let here = stops.next_if(|stop| stop.step == first);
            match here {
                Some(here) => {
                    next += 1;
                    while next < limit
                        && stops
                            .next_if(|stop| stop.step == next && stop.state == here.state)
                            .is_some()
                    {
                        next += 1;
                    }
                }
                None => next = stops.peek().map_or(limit, |stop| stop.step.min(limit)),
            }
            Some(Stretch { first, last: next - 1, state: here, labels })
        })
    }

    /// How a window fared, in a few words.
    pub(super) fn outcome(&self, window: &WindowReport) -> (String, Tone) {
        let (text, tone) = match (window.lateness(), due(window)) {
            (Some(late), _) => {
                return (self.clock.slack(late), if late > 0 { Tone::Bad } else { Tone::Good });
            }
            _ if !window.relaxable => ("negated, so not timed", Tone::Neutral),
            (None, Some(due)) if due < self.steps => ("deadline missed", Tone::Bad),
            (None, Some(_)) if self.dead_end => ("cut short", Tone::Bad),
            (None, Some(_)) if self.loop_start.is_some() => {
                ("still open as the loop repeats", Tone::Neutral)
            }
            (None, Some(_)) => ("not finished", Tone::Neutral),
            (None, None) => return (self.why_untimed(window), Tone::Neutral),
        };
        (text.into(), tone)
    }

    /// A window has no times if it never started, but also if it ran only in attempts or
    /// alternatives that did not count.
    fn why_untimed(&self, window: &WindowReport) -> String {
        let mut around = std::iter::successors(window.within, |&index| self.windows[index].within);
        match around.find(|&index| self.windows[index].start.is_some()) {
            Some(outer) if self.windows[outer].finish.is_none() => {
                format!("inside unfinished window {}", outer + 1)
            }
            None if self.end.is_none() && !window.in_choice => "not started".into(),
            _ => "not used".into(),
        }
    }
}

/// The step by which a window that has started must finish.
pub(super) fn due(window: &WindowReport) -> Option<u64> {
    Some(window.start? + window.deadline)
}

/// A step's labels, as in a word.
pub(super) fn set(names: &[String]) -> String {
    if names.is_empty() {
        "{}".into()
    } else {
        format!("{{{}}}", listed(names.iter().map(|name| write_name(name)), 6))
    }
}

/// "4" or "4-7".
pub(super) fn span(first: u64, last: u64) -> String {
    if first == last { first.to_string() } else { format!("{first}-{last}") }
}
