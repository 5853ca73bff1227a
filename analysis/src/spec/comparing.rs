//! How two specs stand to each other.

use std::fmt;

use serde::{Serialize, Serializer};
use twtl_syntax::word::Word;

use super::{Evaluation, Spec};
use crate::automata::{LanguageDifference, WitnessKind};
use crate::budget::{Budget, Decided, Undecided, unless_cancelled};
use crate::formula::Pair;
use crate::words::Verdict;

/// How the second of two specs stands to the first, by the endless words that satisfy them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Relation {
    /// It accepts the same words.
    Equivalent,
    /// It accepts fewer.
    Stronger,
    /// It accepts more.
    Weaker,
    /// Each accepts a word that the other does not.
    Incomparable,
    /// Between two missions: only the second has the spec.
    Added,
    /// Between two missions: only the first has the spec.
    Removed,
}

/// What [`Spec::compare`] finds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Difference {
    /// Never `Added` or `Removed`.
    pub relation: Relation,
    /// They are equivalent and always finish on the same step.
    pub same_finish: Result<bool, Undecided>,
    /// A short word that satisfies the first and violates the second.
    pub only_first: Option<Witness>,
    /// A short word that satisfies the second and violates the first.
    pub only_second: Option<Witness>,
    /// If they are equivalent, a word that finishes one of them before the other.
    pub uneven: Option<Witness>,
}

/// A word that tells two specs apart. It serialises to its text.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Witness {
    /// The word.
    pub word: Word,
    /// What the evaluator makes of it, for the first spec and for the second.
    pub evaluations: [Evaluation; 2],
}

impl Relation {
    /// Its name in the JSON.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Equivalent => "equivalent",
            Self::Stronger => "stronger",
            Self::Weaker => "weaker",
            Self::Incomparable => "incomparable",
            Self::Added => "added",
            Self::Removed => "removed",
        }
    }
}

impl fmt::Display for Relation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

impl Serialize for Witness {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&self.word)
    }
}

impl Spec {
    /// How `second` stands to this spec. The evaluator has confirmed each word of the answer.
    pub fn compare(&self, second: &Self, budget: &Budget) -> Result<Difference, Undecided> {
        let pair = Pair::of(&self.formula, &second.formula).ok_or(Undecided::OutOfBudget)?;
        let mut difference = LanguageDifference::new(pair, budget)?;
        let mut witness = |side, kind| {
            let word = difference.find(side, kind)?;
            word.map(|word| confirmed([self, second], word, side, kind, budget)).transpose()
        };
        let (only_first, only_second) =
            (witness(0, WitnessKind::Only)?, witness(1, WitnessKind::Only)?);
        let relation = match (&only_first, &only_second) {
            (None, None) => Relation::Equivalent,
            (Some(_), None) => Relation::Stronger,
            (None, Some(_)) => Relation::Weaker,
            (Some(_), Some(_)) => Relation::Incomparable,
        };
        let uneven = match relation {
            Relation::Equivalent => unless_cancelled(match witness(0, WitnessKind::Sooner) {
                Ok(None) => witness(1, WitnessKind::Sooner),
                found => found,
            })?,
            _ => Ok(None),
        };
        let is_even = uneven.as_ref().map(Option::is_none).map_err(|cause| *cause);
        let same_finish = is_even.map(|is_even| is_even && relation == Relation::Equivalent);
        Ok(Difference {
            relation,
            same_finish,
            only_first,
            only_second,
            uneven: uneven.unwrap_or(None),
        })
    }
}

/// The evaluator shares nothing with the search, so a word on which they differ is no answer.
fn confirmed(
    specs: [&Spec; 2],
    word: Word,
    side: usize,
    kind: WitnessKind,
    budget: &Budget,
) -> Decided<Witness> {
    let evaluations = [specs[0].evaluate(&word, budget)?, specs[1].evaluate(&word, budget)?];
    let (own, other) = (&evaluations[side], &evaluations[1 - side]);
    let lags = match kind {
        WitnessKind::Only => other.verdict == Verdict::Violated,
        WitnessKind::Sooner => other.verdict != Verdict::Satisfied || other.end > own.end,
    };
    let shows_witness = own.verdict == Verdict::Satisfied && lags;
    shows_witness.then_some(Witness { word, evaluations }).ok_or(Undecided::Unconfirmed)
}
