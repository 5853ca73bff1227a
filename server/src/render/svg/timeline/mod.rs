//! Steps from left to right: a row of states, a row for each label, a plot for each signal, and a
//! bar for each window.

mod closing_times;
mod signals;
mod windows;

use indexmap::IndexMap;
use twtl_analysis::wording::shortened;

use super::Picture;
use super::canvas::{Align, Canvas, Ink, LINE_HEIGHT, MARGIN, at, text_width};
use crate::render::timeline::{Stretch, Timeline, due, place_of, span};

const PLOT_WIDTH: f64 = 515.0;
const WIDEST_STEP: f64 = 44.0;
const ROW: f64 = 26.0;
/// For a label or a comparison, in a narrow timeline.
const TIGHT_ROW: f64 = 17.0;
const BAR: f64 = 16.0;
const MOST_LABELS: usize = 8;
const LONGEST_NAME: usize = 34;
const NARROW_MARGIN: f64 = 2.0;
const UPRIGHT_WIDTH: f64 = 19.0;
const LONGEST_UPRIGHT: usize = 12;

/// From the first step to the last, both included.
type Steps = (u64, u64);

/// How much room a timeline has from left to right.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::render) enum Width {
    /// A window's name stands left of its bar, and its outcome right of it.
    Unlimited,
    /// At most this much. A window's name and outcome stand above its bar.
    Narrow(f64),
}

impl Width {
    fn longest_name(self) -> usize {
        match self {
            Self::Unlimited => LONGEST_NAME,
            Self::Narrow(width) => (width / 26.0) as usize,
        }
    }

    fn label_row(self) -> f64 {
        if self == Self::Unlimited { ROW } else { TIGHT_ROW }
    }
}

struct Plot<'a> {
    timeline: &'a Timeline<'a>,
    canvas: Canvas,
    width: Width,
    left: f64,
    step_width: f64,
    /// How many steps are drawn.
    horizon: u64,
    /// The middle of the current row.
    y: f64,
}

pub(in crate::render) fn timeline(heading: &str, timeline: &Timeline, width: Width) -> Picture {
    let windows = timeline.shown_windows();
    let shown = || windows.iter().map(|&index| &timeline.windows[index]);
    // A distant deadline would squeeze everything that happens into a corner.
    let steps = timeline.shown_steps();
    let near = |due: &u64| *due < steps + if steps < timeline.steps { 0 } else { 4 + steps / 2 };
    let horizon =
        shown().filter_map(due).filter(near).map(|due| due + 1).fold(steps.max(1), u64::max);
    let (labels, has_more_labels) = label_rows(timeline, (horizon as f64 / PLOT_WIDTH) as u64);
    let (signals, has_more_signals) = timeline.signals();
    let comparisons = signals.iter().flat_map(|signal| &signal.comparisons);
    let comparisons: Vec<_> = comparisons.map(ToString::to_string).collect();
    let closing_times = timeline.closing_times();
    let clauses: Vec<_> = closing_times.iter().map(closing_times::name).collect();
    let beside_bars = shown().filter(|_| width == Width::Unlimited).map(|window| &window.label);
    let names = beside_bars
        .chain(&comparisons)
        .chain(&clauses)
        .map(String::as_str)
        .chain(labels.keys().copied());
    let names = names.chain(["state"]).map(|name| shortened(name, width.longest_name()));
    let names = 12.0 + names.map(|name| text_width(&name)).fold(0.0, f64::max);
    let (left, plot_width) = match width {
        Width::Unlimited => (MARGIN + names, PLOT_WIDTH),
        Width::Narrow(width) => {
            let scales = signals.iter().map(signals::scale_width).fold(0.0, f64::max);
            (NARROW_MARGIN + names, width - NARROW_MARGIN - names - scales - MARGIN)
        }
    };
    let step_width = (plot_width / horizon as f64).min(WIDEST_STEP);

    let mut canvas = Canvas::default();
    let has_times = timeline.clock.time(horizon).is_some();
    let y = canvas.heading(heading) + if has_times { LINE_HEIGHT + 3.0 } else { 0.0 };
    let mut plot = Plot { timeline, canvas, width, left, step_width, horizon, y };
    let rows = usize::from(timeline.run.is_some())
        + signals.iter().map(signals::value_rows).sum::<usize>();
    let headroom = plot.headroom();
    let bottom = y
        + headroom
        + ROW * (rows as f64 + 0.5)
        + width.label_row() * (labels.len() + comparisons.len() + closing_times.len()) as f64
        + shown().map(|window| plot.window_height(window)).sum::<f64>();
    plot.axis(bottom);
    if timeline.run.is_some() {
        plot.states(headroom);
    }
    labels.iter().for_each(|(name, stretches)| plot.label(name, stretches));
    closing_times.iter().for_each(|closing_time| plot.closing_time(closing_time));
    signals.iter().for_each(|signal| plot.signal(signal));
    windows.iter().for_each(|&index| plot.window(index, &timeline.windows[index]));
    plot.events(y + ROW / 2.0, bottom);
    if shown().any(|window| window.start.is_some()) {
        plot.legend();
    }
    let notes = [
        (has_more_labels || windows.len() < timeline.windows.len())
            .then(|| "Further labels or windows are not shown.".to_owned()),
        has_more_signals.then(|| "Further comparisons are not shown.".into()),
        (steps < timeline.steps)
            .then(|| format!("The word goes on to {}.", timeline.clock.step(timeline.steps - 1))),
    ];
    for note in notes.into_iter().flatten() {
        plot.next_row("");
        plot.canvas.text(at(plot.indent(), plot.y), Align::Start, Ink::Muted, &note);
    }
    let top = y - ROW / 2.0;
    let first_column = Some(([left, top, step_width, bottom - top], horizon));
    Picture { first_column, ..plot.canvas.finish(timeline.title) }
}

/// When each label holds, with gaps too narrow to see closed. Of many labels, those that
/// the spec reads are kept.
fn label_rows<'a>(
    timeline: &Timeline<'a>,
    invisible_gap: u64,
) -> (IndexMap<&'a str, Vec<Steps>>, bool) {
    let mut rows = IndexMap::<&str, Vec<Steps>>::new();
    let steps = timeline.shown_steps();
    for stretch in timeline.stretches().take_while(|stretch| stretch.first < steps) {
        for label in stretch.labels {
            let row = rows.entry(label).or_default();
            match row.last_mut() {
                Some((_, last)) if stretch.first - *last <= 1 + invisible_gap => {
                    *last = stretch.last
                }
                _ => row.push((stretch.first, stretch.last)),
            }
        }
    }
    let has_more = rows.len() > MOST_LABELS;
    if has_more {
        let named: rustc_hash::FxHashSet<_> =
            timeline.propositions.iter().map(String::as_str).collect();
        if rows.keys().any(|label| named.contains(label)) {
            rows.retain(|label, _| named.contains(label));
        }
        rows.truncate(MOST_LABELS);
    }
    (rows, has_more)
}

impl Plot<'_> {
    /// The left edge of a step.
    fn x(&self, step: u64) -> f64 {
        self.left + self.step_width * step.min(self.horizon) as f64
    }

    /// Where notes and the legend start.
    fn indent(&self) -> f64 {
        if self.width == Width::Unlimited { self.left } else { NARROW_MARGIN }
    }

    /// No text goes further right.
    fn right_edge(&self) -> f64 {
        match self.width {
            Width::Unlimited => f64::INFINITY,
            Width::Narrow(width) => width - MARGIN,
        }
    }

    fn next_row(&mut self, name: &str) {
        self.y += ROW;
        if !name.is_empty() {
            self.canvas.text(
                at(self.left - 12.0, self.y),
                Align::End,
                Ink::Text,
                &shortened(name, self.width.longest_name()),
            );
        }
    }

    fn bar(&mut self, (first, last): Steps, height: f64, ink: Ink, fill: f64, stroke: f64) {
        let inset = (self.step_width / 8.0).min(1.5);
        let width = (self.x(last + 1) - self.x(first) - 2.0 * inset).max(2.0);
        self.canvas.rectangle(
            at(self.x(first) + inset, self.y - height / 2.0),
            at(width, height),
            3.0,
            ink,
            fill,
            stroke,
        );
    }

    fn axis(&mut self, bottom: f64) {
        self.canvas.text(at(self.left - 12.0, self.y), Align::End, Ink::Muted, "step");
        let room = text_width(&self.horizon.to_string()) + 8.0;
        let strides = (0..19).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_u64.pow(power)));
        let stride = strides.into_iter().find(|&stride| {
            stride as f64 * self.step_width >= room * if stride == 1 { 1.0 } else { 1.6 }
        });
        let stride = stride.unwrap_or(self.horizon);
        for step in (0..=self.horizon).step_by(stride as usize) {
            let x = self.x(step);
            self.canvas.line(at(x, self.y + ROW / 2.0 - 3.0), at(x, bottom), Ink::Faint, 0.7);
            if step < self.horizon {
                self.tick(step, self.y, &step.to_string());
            }
        }
        self.times(stride);
        self.canvas.reach(at(self.x(self.horizon), bottom));
    }

    /// Above the numbered steps, as many of their times as there is room for.
    fn times(&mut self, stride: u64) {
        let clock = self.timeline.clock;
        if clock.time(self.horizon).is_none() {
            return;
        }
        let times = |stride: u64| {
            let steps = (0..self.horizon).step_by(stride as usize);
            steps.filter_map(move |step| Some((step, clock.time(step)?.to_string())))
        };
        let fits = |&stride: &u64| {
            times(stride)
                .all(|(_, time)| text_width(&time) + 10.0 <= stride as f64 * self.step_width)
        };
        let wider = [1, 2, 4, 5, 10, 20].map(|factor| factor * stride).into_iter().find(fits);
        let y = self.y - LINE_HEIGHT - 3.0;
        self.canvas.text(at(self.left - 12.0, y), Align::End, Ink::Muted, "time");
        for (step, time) in times(wider.unwrap_or(self.horizon)) {
            self.tick(step, y, &time);
        }
    }

    fn tick(&mut self, step: u64, y: f64, text: &str) {
        // The first would run into the name of its row.
        let leftmost = self.left - 4.0 + text_width(text) / 2.0;
        let centre = at((self.x(step) + self.step_width / 2.0).max(leftmost), y);
        if centre.x + text_width(text) / 2.0 <= self.right_edge() {
            self.canvas.text(centre, Align::Middle, Ink::Muted, text);
        }
    }

    fn fits(&self, name: &str, stretch: Stretch) -> bool {
        text_width(name) + 5.0 <= self.x(stretch.last + 1) - self.x(stretch.first)
    }

    /// A narrow timeline shares its height with the map, which shows the states too.
    fn has_upright_names(&self) -> bool {
        self.step_width >= UPRIGHT_WIDTH && self.width == Width::Unlimited
    }

    /// A place in metres would lose its `y` if it were cut.
    fn upright(&self, name: &str) -> String {
        match self.timeline.model.and_then(|model| model.file().occupancy()) {
            Some(_) => name.to_owned(),
            None => shortened(name, LONGEST_UPRIGHT),
        }
    }

    /// What the row of states needs beyond the others, for names that only fit upright.
    fn headroom(&self) -> f64 {
        if !self.has_upright_names() {
            return 0.0;
        }
        let cramped = |stretch: Stretch| {
            stretch
                .state
                .map(|stop| place_of(stop, self.timeline.model))
                .filter(|name| !self.fits(name, stretch))
                .map(|name| text_width(&self.upright(&name)))
        };
        self.timeline
            .stretches()
            .filter_map(cramped)
            .fold(0.0, |most, width| f64::max(most, width - 10.0))
    }

    fn states(&mut self, headroom: f64) {
        self.y += headroom / 2.0;
        self.next_row("state");
        self.canvas.line(
            at(self.x(0), self.y),
            at(self.x(self.timeline.steps), self.y),
            Ink::Muted,
            1.0,
        );
        let mut drawn_until = f64::MIN;
        for stretch in self.timeline.stretches() {
            let (start, end) = (self.x(stretch.first), self.x(stretch.last + 1));
            let Some(stop) = stretch.state.filter(|_| end >= drawn_until + 3.0) else { continue };
            // On a long run, a box for each stop would be only a texture.
            if end - start < 4.0 {
                continue;
            }
            drawn_until = end;
            let state: &str = &place_of(stop, self.timeline.model);
            let is_named = self.has_upright_names() || self.fits(state, stretch);
            let height = if is_named { BAR + 4.0 + headroom } else { BAR / 2.0 };
            let steps = (stretch.first, stretch.last);
            self.canvas.open_group(None, &format!("{}: {state}", span(steps.0, steps.1)));
            self.bar(steps, height, Ink::Paper, 1.0, 0.0);
            self.bar(steps, height, Ink::Muted, 0.15, (self.step_width / 8.0).min(1.0));
            let centre = at(start.midpoint(end), self.y);
            if self.fits(state, stretch) {
                self.canvas.text(centre, Align::Middle, Ink::Text, state);
            } else if is_named {
                let name = self.upright(state);
                self.canvas.upright_text(centre, Ink::Text, &name);
            }
            self.canvas.close_group();
        }
        self.y += headroom / 2.0;
    }

    fn label(&mut self, name: &str, stretches: &[Steps]) {
        let saved = (ROW - self.width.label_row()) / 2.0;
        self.y -= saved;
        self.next_row(name);
        for &steps in stretches {
            self.bar(steps, BAR - 6.0, Ink::Accent, 0.85, 0.0);
        }
        self.y -= saved;
    }

    fn events(&mut self, top: f64, bottom: f64) {
        let Timeline { clock, steps, fails_at, loop_start, dead_end, .. } = *self.timeline;
        let last = steps.saturating_sub(1);
        let events = [
            fails_at.map(|step| {
                ((step, step), Ink::Bad, format!("goes wrong at {}", clock.step(step)))
            }),
            loop_start.map(|step| {
                ((step, last), Ink::Accent, format!("loops for ever from {}", clock.step(step)))
            }),
            dead_end.then(|| ((last, last), Ink::Bad, "dead end".into())),
        ];
        for ((first, last), ink, text) in events.into_iter().flatten() {
            let (start, end) = (self.x(first), self.x(last + 1));
            self.canvas.tint(
                at(start, top - 3.0),
                at((end - start).max(1.5), bottom - top + 3.0),
                ink,
            );
            self.next_row("");
            let x = start.midpoint(end).max(self.left + text_width(&text) / 2.0 - 40.0);
            let x = x.min(self.right_edge() - text_width(&text) / 2.0);
            self.canvas.text(at(x, self.y - 4.0), Align::Middle, ink, &text);
        }
    }
}
