//! A window in a timeline: the time that it allows, the time that it took, and its outcome.

use twtl_analysis::WindowReport;
use twtl_analysis::wording::shortened;

use super::{BAR, Plot, ROW, Width};
use crate::render::svg::canvas::{Align, Ink, LINE_HEIGHT, at, text_width};
use crate::render::timeline::{Tone, due};

/// A name that would be cut shorter than this gets a line of its own.
const SHORTEST_NAME: usize = 12;

impl Plot<'_> {
    pub(super) fn window_height(&self, window: &WindowReport) -> f64 {
        match self.width {
            Width::Unlimited => ROW,
            Width::Narrow(_) if self.room_beside_outcome(window).is_some() => ROW + LINE_HEIGHT,
            Width::Narrow(_) => ROW + 2.0 * LINE_HEIGHT,
        }
    }

    /// How many characters of a narrow timeline's line are left by `text`.
    fn room_beside(&self, text: &str) -> usize {
        ((self.right_edge() - self.indent() - text_width(text)) / text_width(" ")) as usize
    }

    /// For the window's name, if it can share a line with its outcome.
    fn room_beside_outcome(&self, window: &WindowReport) -> Option<usize> {
        let room = self.room_beside(&self.timeline.outcome(window).0).saturating_sub(2);
        (room >= SHORTEST_NAME.min(window.label.chars().count())).then_some(room)
    }

    pub(super) fn window(&mut self, index: usize, window: &WindowReport) {
        let (outcome, tone) = self.timeline.outcome(window);
        let ink = match tone {
            Tone::Good => Ink::Good,
            Tone::Bad => Ink::Bad,
            Tone::Neutral => Ink::Muted,
        };
        let unseen_deadline = due(window).filter(|&due| due >= self.horizon).map(|due| {
            let time = self.timeline.clock.time(due).map(|time| format!(", {time}"));
            format!(" (due at {due}{})", time.unwrap_or_default())
        });
        let in_full = outcome.clone() + &unseen_deadline.unwrap_or_default();
        self.canvas.open_group(Some(index), &format!("{}: {in_full}", window.label));
        if self.width == Width::Unlimited {
            self.next_row(&window.label);
            self.canvas.text(at(self.x(self.horizon) + 10.0, self.y), Align::Start, ink, &in_full);
        } else {
            let room = self.room_beside_outcome(window).unwrap_or(self.room_beside(""));
            let first_line = at(self.indent(), self.y + ROW - 2.0);
            self.canvas.text(first_line, Align::Start, Ink::Text, &shortened(&window.label, room));
            self.y += self.window_height(window);
            let last_line = at(self.right_edge(), self.y - LINE_HEIGHT - 2.0);
            self.canvas.text(last_line, Align::End, ink, &outcome);
        }
        self.window_bars(window);
        self.canvas.close_group();
    }

    fn window_bars(&mut self, window: &WindowReport) {
        let (Some(start), Some(due)) = (window.start, due(window)) else { return };
        if start + window.opens <= due && start + window.opens < self.horizon {
            self.bar((start + window.opens, due), BAR, Ink::Muted, 0.12, 1.0);
        }
        // An unfinished window has been running until the word ends.
        let last = window.finish.or(self.timeline.steps.checked_sub(1));
        if let Some(last) = last.filter(|&last| last >= start) {
            let ink = if window.finish.is_some() { Ink::Good } else { Ink::Muted };
            self.bar((start, last.min(due)), BAR - 8.0, ink, 1.0, 0.0);
            if last > due {
                self.bar((due + 1, last), BAR - 8.0, Ink::Bad, 1.0, 0.0);
            }
        }
        if due < self.horizon {
            self.deadline_mark(self.x(due + 1));
        }
    }

    fn deadline_mark(&mut self, x: f64) {
        self.canvas.line(
            at(x, self.y - BAR / 2.0 - 3.0),
            at(x, self.y + BAR / 2.0 + 3.0),
            Ink::Text,
            2.5,
        );
    }

    pub(super) fn legend(&mut self) {
        self.y += ROW + 4.0;
        let taken = if self.width == Width::Unlimited { "start to finish" } else { "taken" };
        let keys = [
            ("allowed", BAR, Ink::Muted, 0.12, 1.0),
            (taken, BAR - 8.0, Ink::Good, 1.0, 0.0),
            ("late", BAR - 8.0, Ink::Bad, 1.0, 0.0),
        ];
        let mut x = self.indent();
        for (meaning, height, ink, fill, stroke) in keys {
            let corner = at(self.legend_entry(&mut x, 22.0, meaning), self.y - height / 2.0);
            self.canvas.rectangle(corner, at(22.0, height), 3.0, ink, fill, stroke);
        }
        let mark = self.legend_entry(&mut x, 2.0, "deadline");
        self.deadline_mark(mark);
    }

    /// Writes `meaning` at `next`, or on a new line, and returns where its sign starts.
    fn legend_entry(&mut self, next: &mut f64, sign_width: f64, meaning: &str) -> f64 {
        let width = sign_width + 6.0 + text_width(meaning);
        if *next + width > self.right_edge() {
            (*next, self.y) = (self.indent(), self.y + ROW - 4.0);
        }
        self.canvas.text(at(*next + sign_width + 6.0, self.y), Align::Start, Ink::Muted, meaning);
        std::mem::replace(next, *next + width + 16.0)
    }
}
