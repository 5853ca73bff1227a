//! What comes out of a table: whole words at the end of a file, or the latest steps of a stream.

use super::Table;
use super::columns::Columns;
use super::time_headings::Rank;
use crate::problem::{Problem, cite};
use crate::spelling::near_pairs;
use crate::trace::collector::{Cause, Collector};
use crate::trace::{NearMiss, Request};
use crate::word::Word;

impl Table {
    pub(super) fn finish(mut self, found: &mut Collector) {
        self.close(found);
        if !self.check_run_names(found) {
            self.suggest_step(found);
        }
        let Columns { headings, propositions, lookalikes, range, .. } = &self.columns;
        for (&(column, meant, place), &held) in lookalikes.iter().zip(&self.lookalike_held) {
            let mut rows = self.runs.iter().flat_map(|run| run.sets.keys());
            if held && !rows.any(|values| values[meant]) {
                let wanted = headings[propositions[meant]].clone();
                let miss = NearMiss { wanted, found: headings[column].clone() };
                found.warn(Problem::warning(place, miss.to_string()));
            }
        }
        let traces = &mut found.recording.traces;
        traces.columns =
            Some(crate::trace::Columns { propositions: self.columns.names(), range: *range });
        for mut run in self.runs {
            run.trace.word = run.take_word(&self.columns);
            traces.words.push(run.trace);
        }
    }

    /// After the last row.
    pub(in crate::trace) fn close(&mut self, found: &mut Collector) {
        let is_sound = found.first_error().is_none();
        for run in 0..self.runs.len() {
            let place = self.runs[run].trace.range;
            for &column in self.runs[run].awaited.iter().filter(|_| is_sound) {
                found.fault(Cause::Column(column), || {
                    let name = cite(&self.columns.headings[column]);
                    Problem::invalid(
                        place,
                        format!("{name} never has a value, so no sample can be taken"),
                    )
                });
            }
            let count = self.runs[run].sampler.as_mut().map_or(0, |sampler| sampler.finish(found));
            if is_sound {
                let result = self.push_samples(run, count, place);
                found.report(result);
            }
        }
    }

    /// Adds the period seen to an error about times that do not rise by one.
    pub(in crate::trace) fn suggest_step(&self, found: &mut Collector) {
        let mut seen = self.runs.iter().filter_map(|run| run.clock.period_seen(self.columns.unit));
        let counts = matches!(self.columns.rank, Some(Rank::Step | Rank::Index));
        if let Some(period) = seen.next().filter(|_| !counts) {
            let advice =
                format!("the rows are about {period} apart, so sample them with `step {period}`");
            found.recording.needs_step = found.explain(Cause::Time, &advice);
        }
    }

    /// A typo in the `trace` column cuts a run in two. Returns whether there may be one.
    fn check_run_names(&self, found: &mut Collector) -> bool {
        let names = self.runs.iter().filter(|_| found.request.is_some());
        let names: Vec<_> = names.filter_map(|run| run.trace.name.as_deref()).collect();
        let mut pairs = near_pairs(&names, &names);
        pairs.retain(|(run, other)| run > other);
        for (count, &(run, earlier)) in pairs.iter().enumerate() {
            let (earlier, name) = (cite(names[earlier]), cite(names[run]));
            let message = format!(
                "{earlier} and {name} are read as two runs; spell them alike if they are one"
            );
            if count == 0 {
                found.explain(Cause::Time, &message);
            }
            found.warn(Problem::warning(self.runs[run].trace.range, message));
        }
        !pairs.is_empty()
    }

    /// The steps of a stream since the last call.
    pub(in crate::trace) fn take_steps(&mut self) -> Result<Word, String> {
        self.expansion = 0;
        match &mut self.runs[..] {
            [] => Ok(Word::new()),
            [run] => Ok(run.take_word(&self.columns)),
            [.., other] => Err(format!(
                "a stream is one run, but here the run {} starts; several need a file",
                cite(other.trace.name.as_deref().unwrap_or_default())
            )),
        }
    }

    /// A column that keeps the samples of a stream from starting.
    pub(in crate::trace) fn awaited(&self) -> Option<&str> {
        Some(&self.columns.headings[*self.runs.first()?.awaited.first()?])
    }

    /// Whether any of its columns is read.
    pub(in crate::trace) fn is_used(&self) -> bool {
        let Columns { time, propositions, signals, .. } = &self.columns;
        time.is_some() || !propositions.is_empty() || !signals.is_empty()
    }

    /// A stream must have every column from its start.
    pub(in crate::trace) fn missing_columns(&self, request: &Request) -> Option<Problem> {
        let names: Vec<_> = self.columns.headings.iter().map(String::as_str).collect();
        let missing = request.names().find(|name| !names.contains(&name.as_str()))?;
        let near = near_pairs(&names, &[missing]).first().map(|&(at, _)| cite(names[at]));
        let hint = near.map(|near| format!("; it has {near}")).unwrap_or_default();
        let message = format!("the table has no column for {}{hint}", cite(missing));
        Some(Problem::invalid(self.columns.range, message))
    }
}
