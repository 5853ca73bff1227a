//! What comes out of a table: whole words at the end of a file, or the latest steps of a stream.

use super::columns::{ColumnRoles, RowMode};
use super::time_column::{Addend, Unit};
use super::{Builder, RunState};
use crate::decimal::ONE;
use crate::problem::{Problem, cite};
use crate::spelling::near_pairs;
use crate::time_unit::TimeUnit;
use crate::trace::collector::{Cause, Collector};
use crate::trace::timestamp::TimeKind;
use crate::trace::{LogSummary, NearMiss, Recording, Request};
use crate::word::Word;

impl Builder {
    pub(in crate::trace) fn finish(mut self, found: &mut Collector) {
        self.keep_own_waypoints();
        self.close(found);
        if !self.check_run_names(found) {
            self.suggest_step(found);
        }
        if let Some(request) = found.request {
            self.time_warnings(request).into_iter().for_each(|warning| found.warn(warning));
            found.recording.summary = Some(self.summary(request));
        }
        found.recording.columns =
            self.statistics.finish(&self.columns.header, self.seconds_in_unit());
        let ColumnRoles { header, propositions, lookalikes, .. } = &self.columns;
        for (&(column, meant, place), &held) in lookalikes.iter().zip(&self.lookalike_held) {
            let mut rows = self.runs.iter().flat_map(|run| run.sets.keys());
            if held && !rows.any(|values| values[meant]) {
                let wanted = propositions[meant].0.clone();
                let miss = NearMiss { wanted, found: header.headings[column].clone() };
                found.warn(Problem::warning(place, miss.to_string()));
            }
        }
        found.recording.labels_from_places = self.columns.located_labels().cloned().collect();
        found.recording.advice_on_places = self.columns.advice_on_places.clone();
        let Recording { traces, tracks, .. } = &mut found.recording;
        traces.columns =
            Some(crate::trace::Columns { propositions: self.columns.names(), range: header.range });
        for mut run in self.runs {
            tracks.extend(self.columns.locator.is_some().then(|| std::mem::take(&mut run.track)));
            run.trace.word = run.take_word(&self.columns);
            traces.words.push(run.trace);
        }
    }

    /// After the last row.
    pub(in crate::trace) fn close(&mut self, found: &mut Collector) {
        let is_sound = found.first_error().is_none();
        for run in 0..self.runs.len() {
            let place = self.runs[run].trace.range;
            if let Some((column, name)) = self.awaited_by(&self.runs[run]).filter(|_| is_sound) {
                let message =
                    format!("{} never has a value, so no sample can be taken", cite(name));
                found.error(Cause::Column(column), || Problem::invalid(place, message));
            }
            let count = self.runs[run].sampler.as_mut().map_or(0, |sampler| sampler.finish(found));
            if is_sound && !found.should_stop() {
                let result = self.push_samples(run, count, place, found);
                found.report(result);
            }
        }
    }

    /// Adds the period seen to an error about times that do not rise by one.
    pub(in crate::trace) fn suggest_step(&self, found: &mut Collector) {
        let counts = self.columns.time.is_some_and(|time| time.rank.counts());
        if !counts
            && self.runs.iter().any(|run| run.times.needs_step())
            && let Some(usual) = self.gaps.rounded(self.seconds_in_unit().unwrap_or(1.0))
        {
            let period = format!("{usual}{}", self.seconds_in_unit().map_or("", |_| " s"));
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
    pub(in crate::trace) fn awaited(&self) -> Option<&String> {
        Some(self.awaited_by(self.runs.first()?)?.1)
    }

    fn awaited_by(&self, run: &RunState) -> Option<(usize, &String)> {
        let index = run.awaited().filter(|_| self.columns.mode == RowMode::Sampled)?;
        self.columns.read().zip(self.columns.source_names()).nth(index)
    }

    /// Whether any of its columns is read.
    pub(in crate::trace) fn is_used(&self) -> bool {
        self.columns.time.is_some() || self.columns.read().next().is_some()
    }

    /// A stream must have every column from its start.
    pub(in crate::trace) fn missing_columns(&self, request: &Request) -> Option<Problem> {
        let names = self.columns.names();
        let names: Vec<_> = names.iter().map(String::as_str).collect();
        let missing = request.names().find(|name| !names.contains(&name.as_str()))?;
        let near = near_pairs(&names, &[missing]).first().map(|&(at, _)| cite(names[at]));
        let hint =
            near.map(|near| format!("it has {near}")).or(self.columns.advice_on_places.clone());
        let hint = hint.map(|hint| format!("; {hint}")).unwrap_or_default();
        let message = format!("the table has no column for {}{hint}", cite(missing));
        Some(Problem::invalid(self.columns.header.range, message))
    }

    /// The length of the clock's unit, unless that only counts steps.
    fn seconds_in_unit(&self) -> Option<f64> {
        let unit = self.columns.time.filter(|time| !time.rank.counts())?.unit.known()?;
        Some(unit.nanoseconds() as f64 / 1e9)
    }

    /// So many ticks of the clock in seconds, to the nanosecond.
    fn seconds(&self, ticks: i128) -> Option<f64> {
        Some((ticks as f64 / ONE as f64 * self.seconds_in_unit()? * 1e9).round() / 1e9)
    }

    /// The same in words, or in the clock's own unit if that is no time.
    pub(super) fn length(&self, ticks: i128) -> String {
        let rounded = |it: f64| format!("{it:.5e}").parse().unwrap_or(it);
        match self.seconds(ticks) {
            Some(seconds) => format!("{} s", rounded(seconds)),
            None => rounded(ticks as f64 / ONE as f64).to_string(),
        }
    }

    /// How the rows so far were read.
    pub(in crate::trace) fn summary(&self, request: &Request) -> LogSummary {
        let mut summary = self.size_and_clock(request);
        summary.text.extend(self.columns.labels_from_model());
        if let ([RunState { sampler: Some(sampler), .. }], Some(sampling)) =
            (&self.runs[..], &request.sampling)
            && let Some(index) = sampler.unsampled_change()
        {
            let label = &sampling.conditions.labels()[index];
            summary.text +=
                &format!("; `{label}` changes after the last whole step, too late to count");
        }
        summary
    }

    fn size_and_clock(&self, request: &Request) -> LogSummary {
        let ColumnRoles { header, time, mode, .. } = &self.columns;
        let mut summary = LogSummary { rows: self.rows, ..LogSummary::default() };
        let mut size = format!("{} row{}", self.rows, if self.rows == 1 { "" } else { "s" });
        if self.runs.len() > 1 {
            size += &format!(" in {} runs", self.runs.len());
        }
        let Some(time) = time else {
            summary.text = format!("{size}; there is no time, so each row is a step");
            return summary;
        };
        let columns = match time.addend {
            None => vec![time.column],
            Some(Addend::Fraction(other, _)) => vec![time.column, other],
            Some(Addend::Date(other)) => vec![other, time.column],
        };
        let headings: Vec<_> = columns.iter().map(|&at| &*header.headings[at]).collect();
        summary.time = Some(headings.join(" + "));
        let named = |heading: &&str| match *heading {
            "" => "the first column".into(),
            heading if header.is_numbered => heading.into(),
            heading => cite(heading),
        };
        let name = headings.iter().map(named).collect::<Vec<String>>().join(" + ");
        let is_assumed = matches!(time.unit, Unit::Assumed(_));
        if *mode != RowMode::Sampled && time.rank.counts() || *mode == RowMode::Step && is_assumed {
            summary.text = format!("{size}; {name} counts the steps, so each row is one");
            return summary;
        }
        let span =
            |run: &RunState| Some(run.times.last?.ticks.saturating_sub(run.times.first?.ticks));
        let span = self.runs.iter().filter_map(span).fold(0, i128::saturating_add);
        let unit = time.unit.known().filter(|_| !time.rank.counts());
        summary.unit = unit.map(TimeUnit::symbol);
        (summary.assumed, summary.seconds) = (is_assumed && unit.is_some(), self.seconds(span));
        let kind = self.runs.first().and_then(|run| run.times.first).map(|first| first.kind);
        let unit = match (kind, unit) {
            (Some(TimeKind::Duration), _) => "as durations".into(),
            (Some(TimeKind::TimeOfDay), _) => "as times of day".into(),
            (Some(TimeKind::LocalDate | TimeKind::ZonedDate), _) => "as dates".into(),
            (_, Some(unit)) if is_assumed => format!("assumed to be in {}s", unit.name()),
            (_, Some(unit)) => format!("in {}s", unit.name()),
            (_, None) => "in a unit of its own".into(),
        };
        let start = if request.describes() { String::new() } else { self.start() };
        summary.text =
            format!("{size} over {}; the time is {name}, {unit}{start}", self.length(span));
        summary
    }

    /// Where step 0 lies, as the end of a sentence.
    fn start(&self) -> String {
        let skip = |run: &RunState| Some(run.origin?.ticks.saturating_sub(run.times.first?.ticks));
        let first = self.runs.first().and_then(|run| run.origin.or(run.times.first));
        let at = first.map(|time| format!(", at {time}")).unwrap_or_default();
        match (self.runs.iter().filter_map(skip).max().unwrap_or(0), self.runs.len()) {
            (0, ..=1) => format!("; step 0 is the first row{at}"),
            (0, _) => "; step 0 is the first row of each run".into(),
            (skip, ..=1) => format!("; step 0 is {} after the first row{at}", self.length(skip)),
            (skip, _) => {
                format!("; step 0 is up to {} after the first row of each run", self.length(skip))
            }
        }
    }
}
