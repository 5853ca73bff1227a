//! A condition on the value of one signal.

use std::fmt;

use twtl_syntax::mission::tree::Comparator;
use twtl_syntax::mission::write_name;
use twtl_syntax::word::Value;

/// A condition such as `speed < 0.5` or `mode == "park"`. It prints in mission syntax.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Comparison {
    signal: String,
    pub(crate) comparator: Comparator,
    operand: Operand,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Operand {
    /// The bits of a finite number, never those of `-0`.
    Number(u64),
    Text(String),
}

impl Comparison {
    pub(crate) fn new(signal: &str, comparator: Comparator, operand: Value) -> Self {
        let operand = match operand.number() {
            Some(number) => Operand::Number((number + 0.0).to_bits()),
            None => Operand::Text(operand.text().unwrap_or_default().into()),
        };
        Self { signal: signal.into(), comparator, operand }
    }

    /// The name on its left.
    pub fn signal(&self) -> &str {
        &self.signal
    }

    /// The threshold or the text on its right.
    pub fn operand(&self) -> Value<'_> {
        match &self.operand {
            Operand::Number(bits) => Value::Number(f64::from_bits(*bits)),
            Operand::Text(text) => Value::Text(text),
        }
    }

    /// Whether it is true on a step where its signal has this value. Without a value it never is,
    /// and only a number can be compared with a number.
    pub fn holds(&self, value: Option<Value>) -> bool {
        let Some(value) = value.filter(|it| !it.number().is_some_and(f64::is_nan)) else {
            return false;
        };
        match (value.number(), self.operand().number()) {
            (Some(value), Some(threshold)) => match self.comparator {
                Comparator::Less => value < threshold,
                Comparator::AtMost => value <= threshold,
                Comparator::Greater => value > threshold,
                Comparator::AtLeast => value >= threshold,
                Comparator::Equal => value == threshold,
                Comparator::Unequal => value != threshold,
            },
            (None, Some(_)) => false,
            (_, None) => (value == self.operand()) == (self.comparator == Comparator::Equal),
        }
    }
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {} {}", write_name(&self.signal), self.comparator.symbol(), self.operand())
    }
}
