//! The Boolean formula that says which ranks a slot may have, and how formulas are joined.

use std::ops::Range;

use twtl_syntax::mission::tree::Comparator;
use twtl_syntax::mission::write_name;
use twtl_syntax::word::Value;

use crate::formula::{Atoms, Comparison, Cut, Rank, Scale, Slot};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Connective {
    And,
    Or,
}

/// Text, and its outermost connective if it has one.
#[derive(Clone)]
pub(crate) struct BooleanText(pub(crate) String, pub(crate) Option<Connective>);

pub(crate) fn joined(connective: Connective, left: BooleanText, right: BooleanText) -> BooleanText {
    let operand = |BooleanText(text, outer)| {
        if outer.is_some_and(|outer| outer != connective) { format!("({text})") } else { text }
    };
    let symbol = if connective == Connective::And { '&' } else { '|' };
    BooleanText(format!("{} {symbol} {}", operand(left), operand(right)), Some(connective))
}

fn all_joined(
    connective: Connective,
    parts: impl IntoIterator<Item = BooleanText>,
) -> Option<BooleanText> {
    parts.into_iter().reduce(|left, right| joined(connective, left, right))
}

fn negated(BooleanText(text, _): BooleanText) -> BooleanText {
    BooleanText(format!("!({text})"), None)
}

/// Says that `slot` has a rank that `is_allowed`, as some are and some are not.
pub(crate) fn literal(atoms: &Atoms, slot: Slot, is_allowed: &dyn Fn(Rank) -> bool) -> BooleanText {
    let Some(scale) = atoms.scale(slot) else {
        let sign = if is_allowed(0) { "!" } else { "" };
        return BooleanText(format!("{sign}{}", write_name(atoms.name(slot))), None);
    };
    let signal = Signal { name: atoms.name(slot), scale };
    // No comparison is true without a value, so only a negation can allow that.
    let text = match is_allowed(0) {
        true => signal.values(&|rank| !is_allowed(rank)).map(negated),
        false => signal.values(is_allowed),
    };
    text.unwrap_or(BooleanText(is_allowed(0).to_string(), None))
}

struct Signal<'a> {
    name: &'a str,
    scale: &'a Scale,
}

impl Signal<'_> {
    fn is(&self, comparator: Comparator, operand: Value) -> BooleanText {
        BooleanText(Comparison::new(self.name, comparator, operand).to_string(), None)
    }

    /// `None` if no value is allowed.
    fn values(&self, is_allowed: &dyn Fn(Rank) -> bool) -> Option<BooleanText> {
        let texts = self.scale.texts();
        let text = |comparator, rank| Some(self.is(comparator, self.scale.member(rank)?));
        if texts.is_empty() || !is_allowed(texts.end) {
            let named = texts.filter(|&rank| is_allowed(rank));
            let named = named.filter_map(|rank| text(Comparator::Equal, rank));
            return all_joined(Connective::Or, self.numbers(is_allowed).into_iter().chain(named));
        }
        let excluded = texts.clone().filter(|&rank| !is_allowed(rank));
        let excluded = excluded.filter_map(|rank| text(Comparator::Unequal, rank));
        let either = [Comparator::Equal, Comparator::Unequal].map(|sign| text(sign, texts.start));
        let has_value = all_joined(Connective::And, excluded)
            .or_else(|| all_joined(Connective::Or, either.into_iter().flatten()));
        let no_such_number = self.numbers(&|rank| !is_allowed(rank)).map(negated);
        all_joined(Connective::And, has_value.into_iter().chain(no_such_number))
    }

    fn numbers(&self, is_allowed: &dyn Fn(Rank) -> bool) -> Option<BooleanText> {
        let all = self.scale.numbers();
        let mut ranges: Vec<Range<Rank>> = Vec::new();
        for rank in all.clone().filter(|&rank| is_allowed(rank)) {
            match ranges.last_mut() {
                Some(last) if last.end == rank => last.end += 1,
                _ => ranges.push(rank..rank + 1),
            }
        }
        if let [first, last] = &ranges[..]
            && (first.start..last.end) == all
            && let Some(point) = self.point(&(first.end..last.start))
        {
            return Some(self.is(Comparator::Unequal, point));
        }
        all_joined(Connective::Or, ranges.iter().map(|range| self.range(range)))
    }

    /// The one number of these ranks, if they have no other.
    fn point(&self, ranks: &Range<Rank>) -> Option<Value<'_>> {
        let [below, above] = self.scale.borders(ranks).map(|cut| cut.map(Cut::threshold));
        below.filter(|_| below == above).map(Value::Number)
    }

    fn range(&self, ranks: &Range<Rank>) -> BooleanText {
        if let Some(point) = self.point(ranks) {
            return self.is(Comparator::Equal, point);
        }
        let side = |cut: Cut, signs: [Comparator; 2]| {
            self.is(signs[usize::from(cut.is_strict)], Value::Number(cut.threshold()))
        };
        let above = |cut| side(cut, [Comparator::AtLeast, Comparator::Greater]);
        let below = |cut| side(cut, [Comparator::Less, Comparator::AtMost]);
        match self.scale.borders(ranks) {
            [Some(low), Some(high)] => joined(Connective::And, above(low), below(high)),
            [Some(low), None] => above(low),
            [None, Some(high)] => below(high),
            [None, None] => {
                joined(Connective::Or, below(self.scale.cuts[0]), above(self.scale.cuts[0]))
            }
        }
    }
}
