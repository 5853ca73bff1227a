//! Runs as CSV, with a row for each step spent in a state.

use std::borrow::Cow;
use std::io::{self, Write};

use twtl_analysis::wording::Clock;
use twtl_analysis::{Model, Run};
use twtl_syntax::mission::write_name;

use super::printable;
use crate::project::{Answer, Content};

/// The columns of one table, which may hold the runs of several answers about one mission.
#[derive(Clone, Copy, Debug)]
pub struct Waypoints {
    has_z: bool,
    clock: Clock,
}

impl Waypoints {
    /// The columns that the model and the mission of `answer` can fill.
    pub fn new(answer: &Answer) -> Self {
        let has_z = |model: &Model| {
            let mut states = 0..model.state_count() as u32;
            states.any(|state| model.file().position(state).is_some_and(|at| at.z.is_some()))
        };
        Self { has_z: answer.model.as_deref().is_some_and(has_z), clock: answer.clock }
    }

    /// Writes the line of headings.
    pub fn header(self, out: &mut dyn Write) -> io::Result<()> {
        let z = if self.has_z { ",z" } else { "" };
        let time = if self.clock.time(0).is_some() { ",time" } else { "" };
        writeln!(out, "spec,step,state,x,y,labels{z}{time}")
    }

    /// Writes the plan or the counterexample of `answer`, if it has one.
    pub fn rows(self, answer: &Answer, out: &mut dyn Write) -> io::Result<()> {
        let (Some(run), Some(model)) = (run_of(answer), &answer.model) else { return Ok(()) };
        let spec = cell(&answer.subject);
        for stay in run
            .stops
            .chunk_by(|a, b| a.state == b.state)
            .chain(run.destination.as_slice().chunks(1))
        {
            let place = self.place(model, stay[0].state);
            let state = cell(&stay[0].name);
            for stop in stay {
                let time = self.clock.time(stop.step).map(|time| format!(",{}", time.seconds()));
                writeln!(out, "{spec},{},{state},{place}{}", stop.step, time.unwrap_or_default())?;
            }
        }
        Ok(())
    }

    /// The cells that depend on the state alone, from `x` on.
    fn place(self, model: &Model, state: u32) -> String {
        let mut labels: Vec<_> = model.labels(state).collect();
        labels.sort_unstable();
        let labels: Vec<_> = labels.into_iter().map(|name| write_name(name)).collect();
        let position = model.file().position(state);
        let (x, y) = (number(position.map(|at| at.x)), number(position.map(|at| at.y)));
        let z = self.has_z.then(|| format!(",{}", number(position.and_then(|at| at.z))));
        format!("{x},{y},{}{}", cell(&labels.join(" ")), z.unwrap_or_default())
    }
}

pub(super) fn run_of(answer: &Answer) -> Option<&Run> {
    match &answer.content {
        Content::Verification(found) => Some(&found.counterexample.as_ref()?.run),
        _ => answer.plan()?.run.as_ref(),
    }
}

fn number(value: Option<f64>) -> String {
    // Adding zero turns -0 into 0.
    value.map(|value| (value + 0.0).to_string()).unwrap_or_default()
}

/// A name as a field. One that a spreadsheet would run gets an apostrophe first, and so does one
/// that starts with an apostrophe, so that a program can always take one off again.
fn cell(name: &str) -> Cow<'_, str> {
    let mut text = printable(name);
    let digits = text.strip_prefix('-').unwrap_or(&text);
    let is_number = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    if is_formula && !is_number || text.starts_with('\'') {
        text = format!("'{text}").into();
    }
    if text.contains([',', ';', '"']) || text.trim() != text {
        text = format!("\"{}\"", text.replace('"', "\"\"")).into();
    }
    text
}

#[cfg(test)]
mod tests {
    use super::cell;

    #[test]
    fn names_stay_text_and_stay_in_their_cell() {
        for (name, written) in [
            ("dock", "dock"),
            ("(0, 1)", "\"(0, 1)\""),
            ("say \"hi\"", "\"say \"\"hi\"\"\""),
            ("=1+1", "'=1+1"),
            ("@SUM(1,2)", "\"'@SUM(1,2)\""),
            (" +1", "' +1"),
            ("-1", "-1"),
            ("-1+2", "'-1+2"),
            ("'a", "''a"),
            ("\t=a\n", "\\t=a\\n"),
        ] {
            assert_eq!(cell(name), written);
        }
    }
}
