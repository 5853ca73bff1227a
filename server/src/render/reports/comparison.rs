//! What is said about two specs, and about new examples.

use twtl_analysis::wording::{Clock, counted, listed, shortened};
use twtl_analysis::{Difference, Examples, Relation, Spec, Witness};

use super::{Figure, Report, Status, Timeline, judgement, paragraph, printable};
use crate::project::Change;

/// A longer word is in the JSON whole.
const LONGEST_WORD: usize = 2_000;
const LONGEST_IN_TITLE: usize = 30;

pub(super) fn change<'a>(change: &'a Change, spec: &str) -> Report<'a> {
    let names = names(change);
    let [first, second] = &names;
    let summary = match change.relation() {
        Ok(Relation::Added) => "added".into(),
        Ok(Relation::Removed) => "removed".into(),
        Ok(Relation::Stronger) => format!("stronger: {second} accepts fewer words than {first}"),
        Ok(Relation::Weaker) => format!("weaker: {second} accepts more words than {first}"),
        Ok(Relation::Equivalent) => {
            let finish = match change.found().map(|found| found.same_finish) {
                Some(Err(cause)) => {
                    format!("; whether they finish on the same step is undecided, because {cause}")
                }
                Some(Ok(true)) => ", and finish on the same step".into(),
                _ => ", but do not always finish on the same step".into(),
            };
            format!("equivalent: both accept the same words{finish}")
        }
        Ok(relation) => format!("{relation}: each accepts words that the other rejects"),
        Err(cause) => format!("undecided, because {cause}"),
    };
    let status =
        change.relation().map_or(Status::Undecided, |it| Status::of(it == Relation::Equivalent));
    let mut report = Report::new("Comparison of", spec, status, summary);
    let specs = [change.first.as_ref(), change.second.as_ref()];
    let mut timelines = Vec::new();
    for (claim, witness) in change.found().into_iter().flat_map(|it| witnesses(it, &names)) {
        let word = shortened(&witness.word.to_string(), LONGEST_WORD);
        report = report.with_remarks([format!("{claim}: {word}")]);
        for ((evaluation, name), spec) in witness.evaluations.iter().zip(&names).zip(specs) {
            let clock = Clock::new(spec.and_then(Spec::step));
            let verdict = format!("{name}: {}", judgement(evaluation, clock));
            let cause = evaluation.violation.as_ref().map(|it| format!("Cause: {}.", it.reason));
            let lines = [format!("For {verdict}.")].into_iter().chain(cause);
            let timeline = Timeline::of_word(evaluation, Some(&witness.word), clock).plotting(spec);
            report = report
                .with_blocks([lines.map(|line| paragraph(&line)).collect()])
                .with_blocks(timeline.tables());
            let title = format!("{}, for {verdict}", shortened(&word, LONGEST_IN_TITLE));
            timelines.push((printable(&title).into(), timeline));
        }
    }
    if timelines.is_empty() {
        report
    } else {
        Report { figure: Figure::Words(timelines), ..report }
    }
}

/// What the two are called in a sentence.
fn names(change: &Change) -> [String; 2] {
    match change.first.as_ref().zip(change.second.as_ref()) {
        Some((first, second)) if first.name() != second.name() => {
            [first, second].map(|spec| format!("`{}`", spec.name()))
        }
        _ if change.file.is_none() => ["the first", "the second"].map(String::from),
        _ => ["the old version", "the new version"].map(String::from),
    }
}

/// Each word with what it shows. What is newly allowed matters most, so it comes first.
fn witnesses<'a>(found: &'a Difference, names: &[String; 2]) -> Vec<(String, &'a Witness)> {
    let all = [
        (format!("Only {} accepts", names[1]), &found.only_second),
        (format!("Only {} accepts", names[0]), &found.only_first),
        ("One finishes sooner on".into(), &found.uneven),
    ];
    all.into_iter().filter_map(|(claim, witness)| Some((claim, witness.as_ref()?))).collect()
}

pub(super) fn examples(found: &Examples) -> Report<'_> {
    let mut summary = match found.examples.len() {
        0 if found.undecided.is_none() => "its examples pin it down already".into(),
        count => counted(count, "new example"),
    };
    if let Some(cause) = found.undecided {
        summary +=
            &format!("; {} undecided, because {cause}", counted(found.missing.len(), "case"));
    }
    let lines = found
        .examples
        .iter()
        .flat_map(|example| example.text(&found.spec).lines().map(paragraph).collect::<Vec<_>>());
    let missing = found.undecided.map(|_| format!("Undecided: {}.", listed(&found.missing, 10)));
    let status = if found.undecided.is_some() { Status::Undecided } else { Status::Yes };
    Report::new("Examples for", &found.spec, status, summary)
        .with_blocks((!found.examples.is_empty()).then(|| lines.collect()))
        .with_remarks(missing)
}
