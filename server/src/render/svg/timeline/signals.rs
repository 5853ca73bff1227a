//! A signal in a timeline: its values against its thresholds, and when each comparison is true.

use std::fmt::Write;

use twtl_analysis::wording::shortened;
use twtl_syntax::word::Value;

use super::{BAR, LONGEST_NAME, Plot, ROW, Width};
use crate::render::svg::canvas::{Align, Ink, LINE_HEIGHT, at, text_width};
use crate::render::timeline::{Signal, share, span};

/// The rows that a curve takes.
const CURVE_ROWS: usize = 3;
const CURVE_HEIGHT: f64 = ROW * CURVE_ROWS as f64 - 18.0;

/// Without those of its comparisons.
pub(super) fn value_rows(signal: &Signal) -> usize {
    if signal.extremes().is_some() { CURVE_ROWS } else { 1 }
}

/// What the numbers right of its curve take.
pub(super) fn scale_width(signal: &Signal) -> f64 {
    let Some((low, high)) = signal.extremes() else { return 0.0 };
    let thresholds = signal.comparisons.iter().filter_map(|it| it.operand().number());
    let numbers =
        thresholds.map(|it| Value::Number(it).to_string()).chain([low, high].map(rounded));
    10.0 + numbers.map(|it| text_width(&it)).fold(0.0, f64::max)
}

/// A number on a scale, where all its digits would be too many.
fn rounded(number: f64) -> String {
    Value::Number(format!("{number:.3e}").parse().unwrap_or(number)).to_string()
}

impl Plot<'_> {
    pub(super) fn signal(&mut self, signal: &Signal) {
        match signal.extremes() {
            Some(extremes) => self.curve(signal, extremes),
            None => self.texts(signal),
        }
        for comparison in &signal.comparisons {
            let truths = signal.truths(comparison, (1.0 / self.step_width) as u64);
            self.label(&comparison.to_string(), &truths);
        }
    }

    fn curve(&mut self, signal: &Signal, extremes: (f64, f64)) {
        let mut thresholds: Vec<_> =
            signal.comparisons.iter().filter_map(|it| it.operand().number()).collect();
        thresholds.sort_by(f64::total_cmp);
        thresholds.dedup();
        let (low, high) =
            thresholds.iter().fold(extremes, |(low, high), &it| (low.min(it), high.max(it)));
        self.y += ROW;
        self.next_row(signal.name);
        let bottom = self.y + CURVE_HEIGHT / 2.0;
        let y = |number| bottom - CURVE_HEIGHT * share(number, low, high);
        let (left, right) = (self.x(0), self.x(self.horizon));
        let (corner, size) =
            (at(left, bottom - CURVE_HEIGHT - 5.0), at(right - left, CURVE_HEIGHT + 10.0));
        self.canvas.rectangle(corner, size, 3.0, Ink::Muted, 0.06, 0.0);
        for &threshold in &thresholds {
            let line = format!("M{}L{}", at(left, y(threshold)), at(right, y(threshold)));
            self.canvas.dashes(&line, Ink::Text, 1.0);
        }
        let exact = thresholds.iter().map(|&it| (it, Value::Number(it).to_string(), Ink::Text));
        let mut written: Vec<f64> = Vec::new();
        for (number, text, ink) in exact.chain([high, low].map(|it| (it, rounded(it), Ink::Muted)))
        {
            if written.iter().all(|other| (other - y(number)).abs() >= LINE_HEIGHT - 3.0) {
                written.push(y(number));
                self.canvas.text(at(right + 10.0, y(number)), Align::Start, ink, &text);
            }
        }
        let path = self.staircase(signal, &y);
        self.canvas.stroke(&path, Ink::Accent, if self.step_width < 1.0 { 1.0 } else { 1.8 }, 1.0);
        if let Some(closest) = self.timeline.closest.filter(|it| it.signal == signal.name) {
            let (value, amount) = (Value::Number(closest.value), Value::Number(closest.amount));
            let tooltip = format!("{value} at step {} sets the robustness, {amount}", closest.step);
            let centre = at(self.x(closest.step) + self.step_width / 2.0, y(closest.value));
            let has_failed = closest.amount < 0.0 || self.timeline.fails_at.is_some();
            let ink = if has_failed { Ink::Bad } else { Ink::Good };
            self.canvas.open_group(None, &tooltip);
            self.canvas.disc(centre, 4.5, ink, 0.25, 1.5);
            self.canvas.close_group();
            let note = format!("robustness {}", rounded(closest.amount));
            if self.width == Width::Unlimited {
                let key = at(right + 22.0 + scale_width(signal), self.y);
                self.canvas.disc(key, 4.5, ink, 0.25, 1.5);
                self.canvas.text(key.moved(10.0, 0.0), Align::Start, ink, &note);
            } else {
                // A key inside the plot would pass for a second reading.
                let half = text_width(&note) / 2.0;
                let x = centre.x.min(right - half).max(left + half);
                let y = centre.y + if centre.y > self.y { -LINE_HEIGHT } else { LINE_HEIGHT };
                self.canvas.text(at(x, y), Align::Middle, ink, &note);
            }
        }
        self.y += ROW;
    }

    /// Values that share a pixel become one upright stroke over their range, so no peak is lost.
    fn staircase(&self, signal: &Signal, y: &dyn Fn(f64) -> f64) -> String {
        let mut path = String::new();
        // The step that the line has reached, the last place written, and the range since then.
        let (mut reached, mut written, mut range) = (None, f64::MIN, None::<(f64, f64)>);
        let mut runs = signal.runs().filter_map(|(it, at)| Some((y(it.number()?), at))).peekable();
        while let Some((y, steps)) = runs.next() {
            let (start, end) = (self.x(steps.start), self.x(steps.end));
            let is_joined = |step: Option<u64>, other: u64| {
                step.is_some_and(|step| {
                    step.abs_diff(other) as f64 * self.step_width.min(1.0) < 1.0
                })
            };
            if !is_joined(reached.replace(steps.end), steps.start) {
                let _ = write!(path, "M{}", at(start, y));
            }
            let (top, bottom) = *range.insert(range.map_or((y, y), |(a, b)| (a.min(y), b.max(y))));
            if end - written >= 1.0 || !is_joined(runs.peek().map(|it| it.1.start), steps.end) {
                if top < bottom {
                    let _ = write!(path, "V{top:.1}V{bottom:.1}");
                }
                let _ = write!(path, "V{y:.1}H{end:.1}");
                (written, range) = (end, None);
            }
        }
        path
    }

    fn texts(&mut self, signal: &Signal) {
        self.next_row(signal.name);
        let (start, end) = (at(self.x(0), self.y), at(self.x(self.timeline.steps), self.y));
        self.canvas.line(start, end, Ink::Muted, 1.0);
        for (value, steps) in signal.runs() {
            let (start, end) = (self.x(steps.start), self.x(steps.end));
            if end - start < 4.0 {
                continue;
            }
            let text = value.text().map_or(value.to_string(), |it| shortened(it, LONGEST_NAME));
            let steps = (steps.start, steps.end - 1);
            self.canvas.open_group(None, &format!("{}: {text}", span(steps.0, steps.1)));
            self.bar(steps, BAR + 4.0, Ink::Paper, 1.0, 0.0);
            self.bar(steps, BAR + 4.0, Ink::Muted, 0.15, 1.0);
            if text_width(&text) + 5.0 <= end - start {
                self.canvas.text(at(start.midpoint(end), self.y), Align::Middle, Ink::Text, &text);
            }
            self.canvas.close_group();
        }
    }
}
