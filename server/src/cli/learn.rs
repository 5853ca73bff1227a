//! `learn`: deadlines from labelled words.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use twtl_analysis::{Budget, Learned, Sample, Spec, Undecided};

use super::answers::Answers;
use super::args::{Format, Subject};
use super::console::Console;
use super::subject::Recorded;
use super::{Exit, Failure};
use crate::render::{self, printable};

const FIELDS: &[&str] = &["deadlines", "formula", "misclassified", "optimal", "greedy"];
/// A bar that flashes up for a moment is only noise.
const QUIET_TIME: Duration = Duration::from_millis(300);
const BAR_STEPS: f64 = 1000.0;

pub(super) fn run(
    subject: &Subject,
    paths: &[PathBuf],
    format: Format,
    budget: &Budget,
    console: &mut Console,
) -> Result<Exit, Failure> {
    let loaded = subject.load()?;
    let given = paths.iter().map(|path| Recorded::named(path)).collect::<Result<Vec<_>, _>>()?;
    let referred = |spec| if given.is_empty() { loaded.traces_of(spec) } else { Ok(Vec::new()) };
    let referred = loaded.specs.iter().map(referred).collect::<Result<Vec<_>, _>>()?;

    let mut lessons = Vec::new();
    for (spec, referred) in loaded.specs.iter().zip(&referred) {
        let examples = loaded
            .mission
            .examples()
            .iter()
            .filter(|example| given.is_empty() && example.spec == spec.name());
        let mut samples: Vec<_> = examples
            .map(|example| Sample { word: &example.word, positive: example.positive })
            .collect();
        for recorded in given.iter().chain(referred) {
            recorded.must_be_labelled()?;
            recorded.must_cover(spec)?;
            samples.extend(recorded.file.samples());
        }
        lessons.extend((!samples.is_empty()).then_some((spec, samples)));
    }
    if lessons.is_empty() {
        return Err("there are no words to learn from: give `--trace FILE`, or add `accept`, `reject` or `traces` to the mission".into());
    }
    let mut answers = Answers::new(format, console);
    for (spec, samples) in lessons {
        match learn_with_progress(spec, &samples, budget) {
            Ok(learned) => answers.add(&learned, &render::learning(&learned)),
            Err(cause) => answers.give_up(spec.name(), FIELDS, cause),
        }
        answers.console.flush();
    }
    Ok(answers.finish())
}

/// The bar is on standard error, and only if that is a terminal.
fn learn_with_progress(
    spec: &Spec,
    samples: &[Sample],
    budget: &Budget,
) -> Result<Learned, Undecided> {
    let started = Instant::now();
    let mut bar = None;
    let new_bar = || {
        let style =
            ProgressStyle::with_template("Learning {msg} {wide_bar} {percent:>3}% {elapsed}");
        let bar =
            ProgressBar::new(BAR_STEPS as u64).with_message(printable(spec.name()).into_owned());
        bar.set_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        bar.enable_steady_tick(QUIET_TIME);
        bar
    };
    let learned = spec.learn(samples, budget, &mut |share| {
        if share < 1.0 && started.elapsed() > QUIET_TIME {
            bar.get_or_insert_with(new_bar).set_position((share * BAR_STEPS) as u64);
        }
    });
    bar.iter().for_each(ProgressBar::finish_and_clear);
    learned
}
