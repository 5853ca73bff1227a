//! The values of one signal, in the classes that a formula cannot tell apart.
//!
//! Each class has a rank. No value is rank 0; then come the ranges of numbers between the
//! thresholds in rising order, each text that is named, and last any other value. No class is empty.

use std::ops::Range;

use twtl_syntax::mission::tree::Comparator;
use twtl_syntax::word::Value;

use super::Comparison;

pub(crate) type Rank = u32;

/// The border below a range of numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Cut {
    threshold_bits: u64,
    /// The threshold itself lies below the border.
    pub(crate) is_strict: bool,
}

impl Cut {
    pub(crate) fn threshold(self) -> f64 {
        f64::from_bits(self.threshold_bits)
    }

    /// The least number above the border.
    fn lowest(self) -> f64 {
        if self.is_strict { self.threshold().next_up() + 0.0 } else { self.threshold() }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Scale {
    /// Rising. Cut `i` is the border between the ranks `i + 1` and `i + 2`.
    pub(crate) cuts: Vec<Cut>,
    /// Sorted, and then one that is none of them; or else empty.
    texts: Vec<String>,
}

impl Scale {
    pub(crate) fn of<'a>(comparisons: impl IntoIterator<Item = &'a Comparison>) -> Self {
        let (mut cuts, mut texts) = (Vec::new(), Vec::new());
        for comparison in comparisons {
            texts.extend(comparison.operand().text().map(String::from));
            let Some(threshold) = comparison.operand().number() else { continue };
            let sides: &[bool] = match comparison.comparator {
                Comparator::Less | Comparator::AtLeast => &[false],
                Comparator::AtMost | Comparator::Greater => &[true],
                Comparator::Equal | Comparator::Unequal => &[false, true],
            };
            let threshold_bits = threshold.to_bits();
            cuts.extend(sides.iter().map(|&is_strict| Cut { threshold_bits, is_strict }));
        }
        cuts.sort_by(|a, b| a.lowest().total_cmp(&b.lowest()));
        cuts.dedup_by_key(|cut| cut.lowest());
        texts.sort_unstable();
        texts.dedup();
        if !texts.is_empty() {
            let spare = (1..).map(|n| if n == 1 { "other".into() } else { format!("other {n}") });
            let other = spare.into_iter().find(|other| texts.binary_search(other).is_err());
            texts.extend(other);
        }
        Self { cuts, texts }
    }

    /// The ranks of numbers, if any threshold tells them from other values.
    pub(crate) fn numbers(&self) -> Range<Rank> {
        1..if self.cuts.is_empty() { 1 } else { self.cuts.len() as Rank + 2 }
    }

    /// The ranks of the named texts. If there are any, the next rank is that of any other value.
    pub(crate) fn texts(&self) -> Range<Rank> {
        let first = self.numbers().end;
        first..first + self.texts.len().saturating_sub(1) as Rank
    }

    pub(crate) fn rank_count(&self) -> Rank {
        self.numbers().end + self.texts.len() as Rank
    }

    #[inline]
    pub(crate) fn rank(&self, value: Option<Value>) -> Rank {
        match value {
            None => 0,
            Some(Value::Number(number)) if number.is_nan() => 0,
            Some(Value::Number(number)) if !self.cuts.is_empty() => {
                1 + self.cuts.partition_point(|cut| cut.lowest() <= number) as Rank
            }
            Some(value) => {
                let Some((_, named)) = self.texts.split_last() else { return 0 };
                let find = |text| named.binary_search_by(|it| it.as_str().cmp(text)).ok();
                self.texts().start + value.text().and_then(find).unwrap_or(named.len()) as Rank
            }
        }
    }

    /// The borders below and above these ranks of numbers, where they have any.
    pub(crate) fn borders(&self, ranks: &Range<Rank>) -> [Option<Cut>; 2] {
        [ranks.start, ranks.end].map(|rank| self.cuts.get(rank.checked_sub(2)? as usize).copied())
    }

    /// Some value of this rank.
    pub(crate) fn member(&self, rank: Rank) -> Option<Value<'_>> {
        if self.numbers().contains(&rank) {
            let [below, _] = self.borders(&(rank..rank + 1));
            return Some(Value::Number(below.map_or(f64::NEG_INFINITY, Cut::lowest)));
        }
        Some(Value::Text(&self.texts[rank.checked_sub(self.texts().start)? as usize]))
    }

    /// A value of this rank that is easy to read.
    pub(crate) fn example(&self, rank: Rank) -> Option<Value<'_>> {
        if !self.numbers().contains(&rank) {
            return self.member(rank);
        }
        let [below, above] = self.borders(&(rank..rank + 1)).map(|cut| cut.map(Cut::threshold));
        let rounded = |number: f64, digits: usize| format!("{number:.digits$e}").parse().ok();
        let middle = below.zip(above).map(|(below, above)| below.midpoint(above));
        let beyond = |threshold: f64, side: f64| {
            [(side * threshold).floor() * side + side, threshold + side * threshold.abs()]
        };
        let candidates = (below.into_iter().chain(above))
            .chain(
                below
                    .into_iter()
                    .flat_map(|below| beyond(below, 1.0))
                    .take(2 - usize::from(above.is_some())),
            )
            .chain(
                above.into_iter().flat_map(|above| beyond(above, -1.0)).filter(|_| below.is_none()),
            )
            .chain((0..17).filter_map(|digits| rounded(middle?, digits)));
        let mut fitting = candidates.map(|number| Value::Number(number + 0.0));
        fitting.find(|&value| self.rank(Some(value)) == rank).or(self.member(rank))
    }

    /// The truth of one of its comparisons from rank 0 on, given at each rank where it may change.
    pub(crate) fn truths(&self, comparison: &Comparison) -> Vec<(Rank, bool)> {
        let own = self.rank(Some(comparison.operand()));
        let mut ranks = vec![0, 1, own, own + 1, self.numbers().end];
        ranks.retain(|&rank| rank < self.rank_count());
        ranks.sort_unstable();
        ranks.dedup();
        ranks.into_iter().map(|rank| (rank, comparison.holds(self.member(rank)))).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn examples(comparisons: &[(Comparator, Value)]) -> String {
        let all: Vec<_> =
            comparisons.iter().map(|&(sign, it)| Comparison::new("x", sign, it)).collect();
        let scale = Scale::of(&all);
        let example = |rank| {
            assert_eq!(scale.rank(scale.example(rank)), rank);
            assert_eq!(scale.rank(scale.member(rank)), rank);
            scale.example(rank).unwrap().to_string()
        };
        (1..scale.rank_count()).map(example).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn each_class_has_a_plain_example() {
        use Comparator::*;
        use Value::{Number, Text};
        assert_eq!(examples(&[(Equal, Number(-0.0))]), "-1 0 1");
        assert_eq!(examples(&[(Greater, Number(0.1)), (Less, Number(0.2))]), "0.1 0.15 0.2");
        assert_eq!(examples(&[(Unequal, Number(2.5)), (Less, Number(9.0))]), "2 2.5 3 9");
        assert_eq!(examples(&[(Equal, Number(1e20))]), "0 1e20 2e20");
        assert_eq!(examples(&[(Equal, Text("other"))]), r#""other" "other 2""#);
        assert_eq!(examples(&[(Equal, Text("a")), (Less, Number(1.0))]), r#"0 1 "a" "other""#);
    }

    #[test]
    fn no_class_lies_between_neighbouring_numbers() {
        let next = Value::Number(1_f64.next_up());
        let around = [(Comparator::Greater, Value::Number(1.0)), (Comparator::Less, next)];
        assert_eq!(examples(&around), "1 2");
    }
}
