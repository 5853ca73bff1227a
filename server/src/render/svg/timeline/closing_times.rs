//! A `while … during` in a timeline: the steps on which its condition must hold.

use twtl_analysis::ClosingTime;

use super::{BAR, Plot, ROW, Width};
use crate::render::svg::canvas::{Align, Ink, at, text_width};

pub(super) fn name(closing_time: &ClosingTime) -> String {
    format!("while {}", closing_time.condition)
}

impl Plot<'_> {
    pub(super) fn closing_time(&mut self, closing_time: &ClosingTime) {
        let (name, first, last) = (name(closing_time), closing_time.first, closing_time.last);
        let times = self.timeline.clock.between(first, last);
        self.canvas.open_group(None, &format!("{name}: during {times}"));
        let saved = (ROW - self.width.label_row()) / 2.0;
        self.y -= saved;
        self.next_row(&name);
        if first < self.horizon {
            self.bar((first, last), BAR - 2.0, Ink::Bad, 0.2, 1.0);
        }
        let (left, right) = (self.x(first), self.x(last + 1));
        if text_width("during") + 6.0 <= right - left {
            self.canvas.text(at(left.midpoint(right), self.y), Align::Middle, Ink::Text, "during");
        }
        if self.width == Width::Unlimited {
            self.canvas.text(
                at(self.x(self.horizon) + 10.0, self.y),
                Align::Start,
                Ink::Muted,
                &times,
            );
        }
        self.y -= saved;
        self.canvas.close_group();
    }
}
