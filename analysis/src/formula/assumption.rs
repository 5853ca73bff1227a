//! A signal that a mission takes to have one value on every step of its model's runs.

use std::fmt;

use twtl_syntax::mission::tree::Comparator;
use twtl_syntax::mission::write_name;
use twtl_syntax::word::Value;

use super::Comparison;

/// An `assume` item. It prints like one, without the keyword: `battery = 100`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Assumption(Comparison);

impl Assumption {
    pub(crate) fn new(signal: &str, value: Value) -> Self {
        Self(Comparison::new(signal, Comparator::Equal, value))
    }

    /// The name on its left.
    pub fn signal(&self) -> &str {
        self.0.signal()
    }

    /// The number or the text on its right.
    pub fn value(&self) -> Value<'_> {
        self.0.operand()
    }
}

impl fmt::Display for Assumption {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} = {}", write_name(self.signal()), self.value())
    }
}
