//! One step of a run that is followed, as a line of text or of JSON.

use std::collections::BTreeMap;

use serde::Serialize;
use twtl_analysis::wording::{Clock, listed};
use twtl_analysis::{Countdown, Progress, Spec, Verdict};
use twtl_syntax::mission::write_name;
use twtl_syntax::word::Stretch;

use super::printable;

const MOST_LISTED: usize = 8;

/// It serialises to the fields that it shares with a row of `--steps`, and to those of its own.
#[derive(Serialize)]
pub(crate) struct Followed<'a> {
    spec: &'a str,
    #[serde(flatten)]
    progress: &'a Progress<'a>,
    labels: &'a [String],
    values: BTreeMap<&'a str, serde_json::Value>,
    #[serde(skip)]
    read: &'a Stretch<'a>,
    #[serde(skip)]
    clock: Clock,
}

impl<'a> Followed<'a> {
    pub(crate) fn new(spec: &'a Spec, read: &'a Stretch, progress: &'a Progress) -> Self {
        let values = read.values.iter().map(|&(name, value)| {
            (name, value.text().map_or_else(|| value.number().into(), Into::into))
        });
        let (labels, clock) = (read.names, Clock::new(spec.step()));
        Self { spec: spec.name(), progress, labels, values: values.collect(), read, clock }
    }

    /// Such as "main: step 3 {Dock}: window 1 finishes; `[B]^[0, 4]` has 2 steps left".
    pub(crate) fn text(&self) -> String {
        let Progress { step, verdict, windows, finished, .. } = self.progress;
        let labels = self.labels.iter().map(|name| write_name(name).into_owned());
        let values = self.read.values.iter().map(|(name, it)| format!("{}={it}", write_name(name)));
        let facts: Vec<_> = labels.chain(values).collect();
        let facts = if facts.is_empty() { String::new() } else { listed(facts, MOST_LISTED) };
        let running = |window: &Countdown| {
            let steps = self.clock.steps(window.left.unsigned_abs());
            match window.left {
                ..0 => format!("`{}` is {steps} overdue", window.label),
                0 => format!("`{}` has missed its deadline", window.label),
                1.. => format!("`{}` has {steps} left", window.label),
            }
        };
        let finishes = finished.iter().map(|window| format!("window {window} finishes"));
        let mut notes: Vec<_> = finishes.chain(windows.iter().map(running)).collect();
        if notes.len() > MOST_LISTED {
            let more = notes.drain(MOST_LISTED..).count();
            notes.push(format!("and {more} more"));
        }
        let mark = if *verdict == Verdict::Violated { " (violated)" } else { "" };
        let colon = if notes.is_empty() { "" } else { ": " };
        let (spec, step, notes) = (self.spec, self.clock.step(*step), notes.join("; "));
        printable(&format!("{spec}{mark}: {step} {{{facts}}}{colon}{notes}")).into()
    }
}
