//! A timeline as tables: what happens on each step, how the signals go, and how each window fared.

use std::collections::BTreeMap;

use twtl_analysis::ClosingTime;
use twtl_analysis::wording::{counted, listed, shortened};

use super::{Stretch, Timeline, Tone, due, place_of, set, span};
use crate::render::table::{more, table};

/// A longer table keeps only the rows around its ends and its events.
const MOST_ROWS: usize = 40;
const CONTEXT_ROWS: usize = 2;
const MOST_WINDOWS: usize = 60;

impl Timeline<'_> {
    pub(crate) fn tables(&self) -> Vec<String> {
        [self.steps_table(), self.signals_table(), self.windows_table(), self.closing_times_table()]
            .into_iter()
            .flatten()
            .collect()
    }

    /// Among very many windows, those that went wrong come first.
    pub(crate) fn shown_windows(&self) -> Vec<usize> {
        let mut shown: Vec<_> = (0..self.windows.len()).collect();
        if shown.len() > MOST_WINDOWS {
            shown.sort_by_cached_key(|&index| self.outcome(&self.windows[index]).1 != Tone::Bad);
            shown.truncate(MOST_WINDOWS);
            shown.sort_unstable();
        }
        shown
    }

    fn events(&self) -> BTreeMap<u64, Vec<String>> {
        let finishes = self.shown_windows().into_iter();
        let finishes = finishes
            .map(|index| (self.windows[index].finish, format!("window {} finishes", index + 1)));
        let last = self.steps.checked_sub(1);
        let others = [
            (self.fails_at, "goes wrong".into()),
            (self.loop_start, "the loop starts".into()),
            (last.filter(|_| self.dead_end), "dead end".into()),
            (
                self.loop_start.and(last),
                format!("then back to step {}", self.loop_start.unwrap_or(0)),
            ),
        ];
        let mut events = BTreeMap::<u64, Vec<String>>::new();
        for (step, event) in finishes.chain(others) {
            step.into_iter().for_each(|step| events.entry(step).or_default().push(event.clone()));
        }
        events
    }

    fn steps_table(&self) -> Option<String> {
        let events = self.events();
        let has_event = |(_, stretch): &(usize, Stretch)| {
            events.range(stretch.first..=stretch.last).next().is_some()
        };
        let count = self.stretches().count();
        let mut landmarks = vec![0];
        landmarks.extend(self.stretches().enumerate().filter(has_event).map(|(index, _)| index));
        landmarks.push(count.checked_sub(1)?);
        let mut landmarks = landmarks.into_iter().peekable();

        let mut rows = Vec::new();
        let mut shown_until = 0;
        for (index, stretch) in self.stretches().enumerate() {
            while landmarks.next_if(|&landmark| landmark + CONTEXT_ROWS < index).is_some() {}
            if count > MOST_ROWS
                && landmarks.peek().is_none_or(|&landmark| index + CONTEXT_ROWS < landmark)
            {
                continue;
            }
            if shown_until < stretch.first {
                let skipped =
                    format!("({} not shown)", counted(stretch.first - shown_until, "step"));
                let (state, labels) = if self.run.is_some() {
                    (skipped, String::new())
                } else {
                    (String::new(), skipped)
                };
                let steps = span(shown_until, stretch.first - 1);
                rows.push([steps, self.time(shown_until), state, labels, String::new()]);
            }
            shown_until = stretch.last + 1;
            rows.push(self.row(stretch, &events));
        }
        Some(table(">><<<", ["step", "time", "state", "labels", ""], &rows))
    }

    /// Empty without a length of step, which leaves the column out.
    fn time(&self, step: u64) -> String {
        self.clock.time(step).map(|time| time.to_string()).unwrap_or_default()
    }

    fn row(&self, stretch: Stretch, events: &BTreeMap<u64, Vec<String>>) -> [String; 5] {
        let Stretch { first, last, .. } = stretch;
        let (state, labels) = match (stretch.state, self.run) {
            (Some(stop), _) => (shortened(&place_of(stop, self.model), 40), set(stretch.labels)),
            (None, Some(_)) => ("(in transit)".into(), String::new()),
            (None, None) => (String::new(), set(stretch.labels)),
        };
        let notes: Vec<_> = (events.range(first..=last))
            .flat_map(|(step, events)| events.iter().map(move |event| (step, event)))
            .map(|(step, event)| {
                if first == last || event.starts_with("then") {
                    event.clone()
                } else {
                    format!("{event} at {step}")
                }
            })
            .collect();
        let notes = if notes.is_empty() { String::new() } else { listed(notes, 4) };
        [span(first, last), self.time(first), state, labels, notes]
    }

    fn closing_times_table(&self) -> Option<String> {
        let row = |ClosingTime { condition, first, last, .. }| {
            let [first, last] = [first, last].map(|it| format!("{it}{}", self.clock.beside(it)));
            [condition, first, last]
        };
        let rows: Vec<_> = self.closing_times().into_iter().map(row).collect();
        (!rows.is_empty()).then(|| table("<>>", ["while", "from", "to"], &rows))
    }

    fn windows_table(&self) -> Option<String> {
        let shown = self.shown_windows();
        let number = |step: Option<u64>| {
            step.map(|step| format!("{step}{}", self.clock.beside(step))).unwrap_or_default()
        };
        let row = |&index: &usize| {
            let window = &self.windows[index];
            let [start, due, finish] = [window.start, due(window), window.finish].map(number);
            let (outcome, _) = self.outcome(window);
            [(index + 1).to_string(), window.label.clone(), start, due, finish, outcome]
        };
        let rows: Vec<_> = shown.iter().map(row).collect();
        let text = table("><>>><", ["", "window", "start", "deadline", "finish", ""], &rows);
        (!rows.is_empty()).then(|| text + &more(self.windows.len() - rows.len()))
    }
}
