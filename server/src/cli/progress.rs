//! A bar for a long search. It is on standard error, and only if that is a terminal.

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use crate::render::printable;

/// A bar that flashes up for a moment is only noise.
const QUIET_TIME: Duration = Duration::from_millis(300);
const BAR_STEPS: f64 = 1000.0;

/// Takes its bar away when it is dropped.
pub(super) struct SearchBar {
    started: Instant,
    bar: Option<ProgressBar>,
}

impl SearchBar {
    pub(super) fn new() -> Self {
        Self { started: Instant::now(), bar: None }
    }

    pub(super) fn advance(&mut self, spec: &str, share: f64) {
        if share < 1.0 && self.started.elapsed() > QUIET_TIME {
            self.bar.get_or_insert_with(|| bar(spec)).set_position((share * BAR_STEPS) as u64);
        }
    }
}

impl Drop for SearchBar {
    fn drop(&mut self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}

fn bar(spec: &str) -> ProgressBar {
    let style = ProgressStyle::with_template("{msg} {wide_bar} {percent:>3}% {elapsed}");
    let bar = ProgressBar::new(BAR_STEPS as u64).with_message(printable(spec).into_owned());
    bar.set_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    bar.enable_steady_tick(QUIET_TIME);
    bar
}
