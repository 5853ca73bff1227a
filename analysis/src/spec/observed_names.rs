//! Why a comparison or a proposition is false on every step of some words, whatever they record.

use indexmap::{IndexMap, IndexSet};
use twtl_syntax::mission::quote;
use twtl_syntax::word::{Value, Word};

use super::Spec;
use crate::formula::Comparison;
use crate::model::Model;
use crate::wording::{name, nearest};

/// A stream may bring new names for ever, and these only serve for advice.
const MOST_NAMES: usize = 10_000;

/// The names and the kinds of values that some words, or a model, have.
#[derive(Clone, Debug, Default)]
pub struct ObservedNames {
    propositions: IndexSet<String>,
    signals: IndexMap<String, Kinds>,
    is_model: bool,
    is_table: bool,
}

#[derive(Clone, Debug, Default)]
struct Kinds {
    has_numbers: bool,
    texts: IndexSet<String>,
}

/// A name that a spec reads in a way in which it is never given.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mismatch {
    /// As the spec has it.
    pub name: String,
    /// The spec compares it; else it reads it as a proposition.
    pub is_compared: bool,
    /// It is not there at all, in any kind or near spelling.
    pub is_absent: bool,
    /// One line of plain text.
    pub message: String,
    /// The signal that it is likely a typo for.
    pub nearest: Option<String>,
}

impl<'a> FromIterator<&'a Word> for ObservedNames {
    fn from_iter<W: IntoIterator<Item = &'a Word>>(words: W) -> Self {
        let mut seen = Self::default();
        words.into_iter().for_each(|word| seen.see(word));
        seen
    }
}

impl ObservedNames {
    /// Adds what a word has.
    pub fn see(&mut self, word: &Word) {
        for name in word.sets().flatten() {
            remember(&mut self.propositions, name);
        }
        for (name, series) in word.signals() {
            if !self.signals.contains_key(name) && self.signals.len() < MOST_NAMES {
                self.signals.insert(name.into(), Kinds::default());
            }
            if let Some(kinds) = self.signals.get_mut(name) {
                kinds.has_numbers |= series.has_numbers();
                series.texts().for_each(|text| remember(&mut kinds.texts, text));
            }
        }
    }

    /// A short word in which [`ObservedNames::see`] finds the same.
    pub fn to_word(&self) -> Word {
        let mut word = Word::new();
        word.push(&self.propositions, 1);
        for (name, kinds) in &self.signals {
            let number = kinds.has_numbers.then_some(Value::Number(0.0));
            for value in kinds.texts.iter().map(|text| Value::Text(text)).chain(number) {
                word.push_with([""; 0], [(name, value)], 1);
            }
        }
        word
    }

    /// The labels and the numbers of a model's states.
    pub fn of_model(model: &Model) -> Self {
        let file = model.file();
        // A grid lists no states, and all its cells have the same coordinates as the first.
        let distinct = file.listed_states().len().max(1).min(model.state_count());
        let has = |name| (0..distinct).any(|it| file.number(it as _, name).is_some());
        let names = file.number_names().chain(["x", "y", "z"].into_iter().filter(|&it| has(it)));
        let numbers = Kinds { has_numbers: true, texts: IndexSet::new() };
        Self {
            propositions: model.propositions().iter().cloned().collect(),
            signals: names.map(|name| (name.into(), numbers.clone())).collect(),
            is_model: true,
            is_table: false,
        }
    }

    /// Says that the words were read from a table. Its reader has warned of a text in the wrong
    /// case, at its row, so [`ObservedNames::mismatches`] leaves that out.
    pub fn mark_as_table(&mut self) {
        self.is_table = true;
    }

    /// The signals that have a value somewhere.
    pub fn signals(&self) -> impl Iterator<Item = &str> {
        self.signals.keys().map(String::as_str)
    }

    /// At most one for each signal of `spec`, and for each of its propositions that has only values.
    pub fn mismatches(&self, spec: &Spec) -> Vec<Mismatch> {
        let mut found = IndexMap::new();
        for comparison in spec.comparisons() {
            let signal = comparison.signal();
            let is_assumed = || spec.assumptions().iter().any(|it| it.signal() == signal);
            if !(found.contains_key(signal) || self.is_model && is_assumed()) {
                let mismatch = match self.signals.get(signal) {
                    None => self.missing(spec, signal, found.len()),
                    Some(kinds) if self.is_table && has_wrong_case(spec, comparison, kinds) => None,
                    Some(kinds) => other_kind(spec, comparison, kinds),
                };
                found.extend(mismatch.map(|mismatch| (signal, mismatch)));
            }
        }
        let valued = spec.propositions().iter().filter(|&it| self.signals.contains_key(it));
        let never_true = valued.filter(|&it| !self.propositions.contains(it)).map(|it| {
            let shown = name(it);
            let example = self.signals[it].texts.first().map_or("> 0".into(), |it| format!("== {}", quote(it)));
            let message = format!(
                "`{shown}` has values, so as a proposition it is never true; compare it, as in `{shown} {example}`"
            );
            Mismatch { is_compared: false, ..Mismatch::new(it, message) }
        });
        found.into_values().chain(never_true).collect()
    }

    fn missing(&self, spec: &Spec, signal: &str, found_before: usize) -> Option<Mismatch> {
        const MOST_SUGGESTIONS: usize = 32;
        let shown = name(signal);
        if self.propositions.contains(signal) {
            let kind =
                if self.is_model { "a label of the model" } else { "given as a proposition" };
            let message =
                format!("`{shown}` is {kind}, without a value, so every comparison of it is false");
            return Some(Mismatch::new(signal, message));
        }
        let unread = self.signals().filter(|&other| spec.signals().all(|read| read != other));
        let nearest = (found_before < MOST_SUGGESTIONS).then(|| nearest(signal, unread)).flatten();
        let nowhere = if self.is_model { "in any state of the model" } else { "on any step" };
        let mut message =
            format!("`{shown}` has no value {nowhere}, so every comparison of it is false");
        message.extend(nearest.map(|nearest| format!("; did you mean `{}`?", name(nearest))));
        if self.is_model && nearest.is_none() {
            message += "; an `assume` item can give it one for planning";
        }
        let mismatch = Mismatch::new(signal, message);
        (self.signals.len() < MOST_NAMES || self.is_model).then(|| Mismatch {
            is_absent: nearest.is_none(),
            nearest: nearest.map(String::from),
            ..mismatch
        })
    }
}

fn remember(known: &mut IndexSet<String>, text: &str) {
    if known.len() < MOST_NAMES && !known.contains(text) {
        known.insert(text.into());
    }
}

/// Whether the signal has the text of `comparison` in a case in which `spec` never has it.
fn has_wrong_case(spec: &Spec, comparison: &Comparison, kinds: &Kinds) -> bool {
    let Some(text) = comparison.operand().text() else { return false };
    let lower = |text: &str| text.chars().flat_map(char::to_lowercase).collect::<String>();
    let is_compared = |seen: &str| {
        let mut all = spec.comparisons().iter();
        all.any(|it| it.signal() == comparison.signal() && it.operand().text() == Some(seen))
    };
    let wanted = lower(text);
    kinds.texts.iter().any(|seen| lower(seen.as_str()) == wanted && !is_compared(seen.as_str()))
}

fn other_kind(spec: &Spec, comparison: &Comparison, kinds: &Kinds) -> Option<Mismatch> {
    let (signal, shown) = (comparison.signal(), name(comparison.signal()));
    // A signal that is compared with both kinds is expected to have either.
    let is_mixed = || {
        let others = spec.comparisons().iter().filter(|other| other.signal() == signal);
        let mut is_text = others.map(|other| other.operand().text().is_some());
        is_text.any(|is_text| is_text != comparison.operand().text().is_some())
    };
    let message = match (comparison.operand().text(), kinds.texts.first()) {
        (None, Some(text)) if !kinds.has_numbers && !is_mixed() => format!(
            "`{shown}` has only text, such as {}, so `{comparison}` is never true",
            quote(text)
        ),
        (Some(text), None) if !is_mixed() => {
            format!("`{shown}` has only numbers, so it never equals the text {}", quote(text))
        }
        (Some(text), Some(_)) if !kinds.texts.contains(text) => {
            let folded = text.trim().to_lowercase();
            let twin = kinds.texts.iter().find(|other| other.trim().to_lowercase() == folded)?;
            format!(
                "`{shown}` is never {}, but it is {}; text is compared exactly",
                quote(text),
                quote(twin)
            )
        }
        _ => return None,
    };
    Some(Mismatch::new(signal, message))
}

impl Mismatch {
    fn new(name: &str, message: String) -> Self {
        Self { name: name.into(), is_compared: true, is_absent: false, message, nearest: None }
    }
}
