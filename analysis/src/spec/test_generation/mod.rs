//! Examples that pin a spec down.
//!
//! Each situation, such as a window that is one step late, is a variant of the formula that
//! behaves differently only there. So a word that tells the two apart shows that situation.

mod known_words;
mod label_sets;
mod situations;

use twtl_syntax::word::Word;

use super::Spec;
use crate::automata::{LanguageDifference, WitnessKind};
use crate::budget::{Budget, Decided, Undecided, unless_cancelled};
use crate::formula::Pair;
use crate::learn::Sample;
use crate::model::Model;
use crate::words::Verdict;
use known_words::{KnownWords, slice};
use label_sets::LabelSets;
use situations::{Situation, Wanted, situations};

/// Each situation has this share of the budget, and after so many have used it up, all stops.
const SHARES: u64 = 8;

/// An `accept` or `reject` line that is yet to be written.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct NewExample {
    /// `accept`, as opposed to `reject`.
    pub accept: bool,
    /// The evaluator has confirmed its verdict.
    #[serde(serialize_with = "crate::spec::answers::text")]
    pub word: Word,
    /// What it shows, on one line.
    pub comment: String,
}

/// What [`Spec::examples`] finds.
#[derive(Clone, Debug, Default, serde::Serialize)]
#[non_exhaustive]
pub struct Examples {
    /// The spec's name.
    pub spec: String,
    /// Those that the known ones lack.
    pub examples: Vec<NewExample>,
    /// The comments of the situations for which the search gave up.
    pub missing: Vec<String>,
    /// Why it did.
    #[serde(serialize_with = "cause", skip_serializing_if = "Option::is_none")]
    pub undecided: Option<Undecided>,
}

fn cause<S: serde::Serializer>(cause: &Option<Undecided>, to: S) -> Result<S::Ok, S::Error> {
    serde::Serialize::serialize(&cause.map(|cause| cause.to_string()), to)
}

impl Spec {
    /// A few examples which, with the `known` ones, show each alternative, each side of each
    /// window, each hold and each `while`, and fail if any one number moves by a step.
    pub fn examples(&self, known: &[Sample], budget: &Budget) -> Result<Examples, Undecided> {
        self.examples_on(None, known, budget)
    }

    /// The same, with steps that have only the sets of labels that the states of `model` have,
    /// wherever such a word is found.
    pub fn examples_on(
        &self,
        model: Option<&Model>,
        known: &[Sample],
        budget: &Budget,
    ) -> Result<Examples, Undecided> {
        let sets = model.and_then(|model| LabelSets::of(model, self.propositions()));
        let share = budget.capped(budget.max_states().div_ceil(SHARES));
        let (mut examples, mut missing, mut undecided) =
            (Vec::<NewExample>::new(), Vec::new(), None);
        let situations = situations(self);
        let mut words = KnownWords::new(&self.formula, &situations);
        known.iter().for_each(|it| words.add(it.word.clone(), it.positive, budget));
        for situation in situations {
            if missing.len() as u64 >= SHARES {
                missing.push(situation.comment);
                continue;
            }
            match unless_cancelled(self.example_of(
                &situation,
                &words,
                sets.as_ref(),
                [&share, budget],
            ))? {
                Ok(None) => {}
                Ok(Some(example)) => {
                    words.add(example.word.clone(), example.accept, budget);
                    examples.push(example);
                }
                Err(cause) => {
                    undecided.get_or_insert(cause);
                    missing.push(situation.comment);
                }
            }
        }
        Ok(Examples { spec: self.name().into(), examples, missing, undecided })
    }

    /// `None` if a `known` word shows the situation, or no word does.
    fn example_of(
        &self,
        situation: &Situation,
        known: &KnownWords,
        sets: Option<&LabelSets>,
        [share, budget]: [&Budget; 2],
    ) -> Decided<Option<NewExample>> {
        let pair = situation.pair(&self.formula, self.formula.root());
        let mut difference = LanguageDifference::new(pair, share)?;
        let searches: &[_] = match situation.wanted {
            Wanted::Accepted => {
                &[(0, WitnessKind::Only), (1, WitnessKind::Only), (0, WitnessKind::Sooner)]
            }
            Wanted::Rejected => &[(1, WitnessKind::Only), (0, WitnessKind::Only)],
            Wanted::Either => &[(0, WitnessKind::Only), (1, WitnessKind::Only)],
        };
        let mut shown = Vec::new();
        for sample in known.that_may_show(situation, share)? {
            let finishes = difference.finishes(sample.word)?;
            let is_right = finishes[0].is_some() == sample.positive;
            let Some(search) = search_shown_by(finishes).filter(|_| is_right) else { continue };
            let suffices = situation.wanted == Wanted::Either && search.1 == WitnessKind::Only;
            if suffices || search == searches[0] {
                return Ok(None);
            }
            shown.push(search);
        }
        for &(side, kind) in searches.iter().take_while(|search| !shown.contains(search)) {
            let Some(word) = difference.find(side, kind)? else { continue };
            let mut word = self.confirmed(word, side, budget)?;
            if let Some(sets) = sets.filter(|sets| !sets.has_every_step_of(&word)) {
                let better = self.word_over(sets, situation, (side, kind), [share, budget]);
                let better = unless_cancelled(better)?.ok().flatten();
                // The variant must end otherwise by itself, and not because a set was ruled out.
                if let Some(better) = better
                    && let Ok(finishes) = unless_cancelled(difference.finishes(&better))?
                    && search_shown_by(finishes)
                        .is_some_and(|it| [(side, kind), (side, WitnessKind::Only)].contains(&it))
                {
                    word = better;
                }
            }
            let (accept, comment) = (side == 0, situation.comment.clone());
            return Ok(Some(NewExample { accept, word, comment }));
        }
        Ok(None)
    }

    fn word_over(
        &self,
        allowed: &LabelSets,
        situation: &Situation,
        (side, kind): (usize, WitnessKind),
        [share, budget]: [&Budget; 2],
    ) -> Decided<Option<Word>> {
        let varied = (situation.node, &situation.variation);
        let pair = Pair::with_variant_over(&self.formula, varied, &allowed.names, &allowed.sets);
        let Some(mut word) = LanguageDifference::new(pair, share)?.find(side, kind)? else {
            return Ok(None);
        };
        // Once one side has finished, the quickest way to fail the other is a set that is ruled out.
        if !allowed.has_every_step_of(&word) {
            let bound = self.formula.facts(self.formula.root()).bounds.bound;
            let idling = allowed.idling_instead(&word, bound + 1);
            let failure = self.evaluate(&idling, budget)?.violation.map_or(0, |it| it.step + 1);
            word = slice(idling.stretches(), 0, 0..failure.max(word.len()));
        }
        self.confirmed(word, side, budget).map(Some)
    }

    /// `word` up to its finish, if the evaluator agrees that it is accepted for `side` 0, and
    /// rejected for 1.
    fn confirmed(&self, word: Word, side: usize, budget: &Budget) -> Decided<Word> {
        let evaluation = self.evaluate(&word, budget)?;
        match (evaluation.verdict, evaluation.end, side) {
            (Verdict::Satisfied, Some(end), 0) => Ok(slice(word.stretches(), 0, 0..end + 1)),
            (Verdict::Violated, _, 1) => Ok(word),
            _ => Err(Undecided::Unconfirmed),
        }
    }
}

/// The search that a word answers, by the steps on which it finishes the formula and its variant.
fn search_shown_by(finishes: [Option<u64>; 2]) -> Option<(usize, WitnessKind)> {
    match finishes {
        [Some(_), None] => Some((0, WitnessKind::Only)),
        [None, Some(_)] => Some((1, WitnessKind::Only)),
        [own, variant] => (own < variant).then_some((0, WitnessKind::Sooner)),
    }
}
