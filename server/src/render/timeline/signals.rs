//! The signals of a timeline: which are shown, and how they look in text.

use std::ops::Range;

use indexmap::IndexMap;
use twtl_analysis::wording::{listed, shortened};
use twtl_analysis::{Comparison, Spec};
use twtl_syntax::mission::write_name;
use twtl_syntax::word::{Series, Value};

use super::{Timeline, span};
use crate::render::table::table;

const MOST_SIGNALS: usize = 6;
const MOST_COMPARISONS: usize = 6;
const MOST_COLUMNS: u64 = 40;
const LEVELS: [char; 8] = ['▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];

/// A compared signal that has a value on some step.
pub(in crate::render) struct Signal<'a> {
    pub(in crate::render) name: &'a str,
    series: &'a Series,
    /// The steps that are shown.
    steps: u64,
    pub(in crate::render) comparisons: Vec<&'a Comparison>,
}

impl<'a> Timeline<'a> {
    /// The first few, each with its first few comparisons, and whether there are more of either.
    pub(in crate::render) fn signals(&self) -> (Vec<Signal<'a>>, bool) {
        let (mut signals, mut has_more) = (IndexMap::<&str, Signal>::new(), false);
        for comparison in self.spec.into_iter().flat_map(Spec::comparisons) {
            let (name, steps) = (comparison.signal(), self.shown_steps());
            let Some(series) = self.word.and_then(|word| word.signal(name)) else { continue };
            let new = || Signal { name, series, steps, comparisons: Vec::new() };
            let shown = &mut signals.entry(name).or_insert_with(new).comparisons;
            has_more |= shown.len() == MOST_COMPARISONS;
            shown.extend((shown.len() < MOST_COMPARISONS).then_some(comparison));
        }
        has_more |= signals.len() > MOST_SIGNALS;
        (signals.into_values().take(MOST_SIGNALS).collect(), has_more)
    }

    /// A log may go on long after its mission has ended, which would squeeze that into a corner.
    pub(in crate::render) fn shown_steps(&self) -> u64 {
        const ALWAYS_WHOLE: u64 = 200;
        let marked = self.closest.map(|margin| margin.step);
        let last = self.end.map(|end| end.max(marked.unwrap_or(0)).max(self.fails_at.unwrap_or(0)));
        let enough = last.map(|last| 2 * last + 10);
        let is_cut = |enough: &u64| self.run.is_none() && self.steps > ALWAYS_WHOLE.max(2 * enough);
        enough.filter(is_cut).unwrap_or(self.steps)
    }

    /// A line for each signal's values, and below it one for each of its comparisons.
    pub(in crate::render) fn signals_table(&self) -> Option<String> {
        let (signals, has_more) = self.signals();
        let steps = signals.first()?.steps;
        let stride = steps.div_ceil(MOST_COLUMNS).max(1);
        let mut rows = Vec::new();
        for signal in &signals {
            rows.push(signal.values_row(stride));
            rows.extend(signal.comparisons.iter().map(|it| signal.truth_row(it, stride)));
        }
        let heading = format!("steps {}", span(0, steps.saturating_sub(1)));
        let more = if has_more { "  and more\n" } else { "" };
        Some(table("<<<", ["signal", &heading, ""], &rows) + more)
    }
}

impl<'a> Signal<'a> {
    /// Each value with its steps. Steps without one are left out.
    pub(in crate::render) fn runs(
        &self,
    ) -> impl Iterator<Item = (Value<'a>, Range<u64>)> + use<'a> {
        let (mut end, steps) = (0, self.steps);
        let runs = self.series.runs().map(move |(value, count)| {
            end += count;
            (value, end - count..end.min(steps))
        });
        runs.take_while(|(_, at)| !at.is_empty()).filter_map(|(value, at)| Some((value?, at)))
    }

    /// The least and the greatest of its finite numbers.
    pub(in crate::render) fn extremes(&self) -> Option<(f64, f64)> {
        let numbers =
            self.runs().filter_map(|(value, _)| value.number()).filter(|it| it.is_finite());
        numbers.map(|it| (it, it)).reduce(|(low, high), (it, _)| (low.min(it), high.max(it)))
    }

    /// The first and last step of each stretch on which `comparison` is true, with gaps of up to
    /// `invisible_gap` steps closed.
    pub(in crate::render) fn truths(
        &self,
        comparison: &Comparison,
        invisible_gap: u64,
    ) -> Vec<(u64, u64)> {
        let mut found: Vec<(u64, u64)> = Vec::new();
        for (_, at) in self.runs().filter(|(value, _)| comparison.holds(Some(*value))) {
            match found.last_mut() {
                Some((_, last)) if at.start - *last <= 1 + invisible_gap => *last = at.end - 1,
                _ => found.push((at.start, at.end - 1)),
            }
        }
        found
    }

    /// For each `stride` steps, the sum of `weight` over those that have one, and their number.
    fn sums(&self, stride: u64, weight: impl Fn(Value) -> Option<f64>) -> Vec<(f64, u64)> {
        let mut sums = vec![(0.0, 0); self.steps.div_ceil(stride) as usize];
        for (weight, at) in self.runs().filter_map(|(value, at)| Some((weight(value)?, at))) {
            for column in at.start / stride..at.end.div_ceil(stride) {
                let count = at.end.min((column + 1) * stride) - at.start.max(column * stride);
                let sum = &mut sums[column as usize];
                *sum = (sum.0 + weight * count as f64, sum.1 + count);
            }
        }
        sums
    }

    fn values_row(&self, stride: u64) -> [String; 3] {
        let name = shortened(&write_name(self.name), 40);
        let Some((low, high)) = self.extremes() else {
            let texts =
                self.series.texts().map(|text| shortened(&Value::Text(text).to_string(), 24));
            return [name, String::new(), listed(texts, 4)];
        };
        let level = |value: Value| Some(share(value.number()?, low, high));
        let mark = |(sum, count): (f64, u64)| match count {
            0 => ' ',
            _ => LEVELS[((sum / count as f64 * 7.0).round() as usize).min(7)],
        };
        let [least, greatest] = [low, high].map(Value::Number);
        let range = if low == high { least.to_string() } else { format!("{least} to {greatest}") };
        [name, self.sums(stride, level).into_iter().map(mark).collect(), range]
    }

    fn truth_row(&self, comparison: &Comparison, stride: u64) -> [String; 3] {
        let sums = self.sums(stride, |value| comparison.holds(Some(value)).then_some(1.0));
        let mark = |(&(_, count), column): (&(f64, u64), u64)| match count {
            0 => '·',
            _ if count == stride.min(self.steps - column * stride) => '━',
            _ => '╌',
        };
        let spans = self.truths(comparison, 0).into_iter().map(|(first, last)| span(first, last));
        let when = if spans.len() == 0 {
            "never true".into()
        } else {
            format!("true on {}", listed(spans, 4))
        };
        [
            format!("  {}", shortened(&comparison.to_string(), 40)),
            sums.iter().zip(0..).map(mark).collect(),
            when,
        ]
    }
}

/// Where `number` lies from `low` to `high`, from 0 to 1. Halving keeps the differences finite.
pub(in crate::render) fn share(number: f64, low: f64, high: f64) -> f64 {
    let share = (number / 2.0 - low / 2.0) / (high / 2.0 - low / 2.0);
    if share.is_nan() { 0.5 } else { share.clamp(0.0, 1.0) }
}
