//! `eval`: the verdict on a word, or on each word of a file.

use twtl_analysis::{Budget, Code};
use twtl_syntax::trace::{self, Trace};

use super::answers::Answers;
use super::args::Eval;
use super::console::{Console, warn};
use super::findings::Finding;
use super::source::Source;
use super::subject::Recorded;
use super::{Exit, Failure, monitor, walk};
use crate::render;

pub(super) const FIELDS: &[&str] = &["verdict", "relaxable", "relaxation", "tau", "end"];
/// More words than this get a line each in place of a timeline.
const MOST_TIMELINES: usize = 5;

pub(super) fn run(
    arguments: &Eval,
    budget: &Budget,
    console: &mut Console,
) -> Result<Exit, Failure> {
    let is_live = arguments.trace.as_deref().is_some_and(walk::is_standard_input);
    if is_live && arguments.subject.file.as_deref().is_some_and(walk::is_standard_input) {
        return Err("standard input cannot hold both the mission and the trace".into());
    }
    let specs = arguments.subject.load()?.specs;
    let mut answers = Answers::new(arguments.format, console);
    let (recorded, given);
    let words: Vec<_> = match &arguments.trace {
        _ if is_live => return monitor::run(&specs, budget, answers),
        Some(path) => {
            recorded = Recorded::named(path)?;
            specs.iter().try_for_each(|spec| recorded.must_cover(spec))?;
            let traces = &recorded.file.syntax().words;
            let is_lone_step = |trace: &Trace| {
                trace.word.len() == 1 && trace.label.is_none() && trace.name.is_none()
            };
            if traces.len() > 1 && traces.iter().all(is_lone_step) {
                warn(
                    "each line is judged as a word of its own; for a step on each line, use `--trace - < FILE`",
                );
            }
            let name = |trace| {
                if traces.len() > 1 { name_of(trace, &recorded.source) } else { String::new() }
            };
            traces.iter().map(|trace| (&trace.word, name(trace))).collect()
        }
        None => {
            let text = arguments.word.as_deref().unwrap_or_default();
            let failure = |problem| {
                vec![Finding::of_problem(&Source::new("<word>", text), Code::SyntaxError, &problem)]
            };
            given = trace::parse_line(text).map_err(failure).map_err(Failure::Findings)?;
            vec![(&given, String::new())]
        }
    };
    for spec in &specs {
        for (number, (word, about)) in (1..).zip(&words) {
            let name = if words.len() > 1 {
                format!("{}, word {number} ({about})", spec.name())
            } else {
                spec.name().into()
            };
            match spec.evaluate(word, budget) {
                Ok(result) if words.len() > MOST_TIMELINES => {
                    answers.add(&result, &render::verdict(&name, &result, word))
                }
                Ok(result) => answers.add(&result, &render::evaluation(&name, &result, Some(word))),
                Err(cause) => answers.give_up(spec.name(), FIELDS, cause),
            }
        }
    }
    Ok(answers.finish())
}

fn name_of(trace: &Trace, source: &Source) -> String {
    let name = trace
        .name
        .clone()
        .unwrap_or_else(|| format!("line {}", source.line_at(trace.range.start().into()).0));
    name + trace.label.map_or("", |positive| if positive { ", positive" } else { ", negative" })
}
