//! Steps that a program hands over one by one, read by the names that their spec knows.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};
use twtl_analysis::{Code, Mission, ObservedNames, Spec};
use twtl_syntax::mission::write_name;
use twtl_syntax::spelling::is_near;
use twtl_syntax::trace::{NearMiss, NearMisses, Request};
use twtl_syntax::word::{Value, Word};

use crate::project::{Error, Finding, Location, Source};

/// A program may bring new names for ever, and these only serve for advice.
const MOST_NAMES: usize = 10_000;

/// What a step says about one name.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Reading<'a> {
    /// It is a member of the step's set.
    Named,
    /// For a signal these are 1 and 0.
    Truth(bool),
    /// For a proposition only 1 and 0 will do.
    Value(Value<'a>),
    /// No value, which will not do for a proposition.
    Missing,
    /// Anything else, which will do only for a name that the spec does not read.
    Other,
}

/// The names that one spec reads, and what has been said about steps that miss them.
#[derive(Debug)]
pub struct StepReader {
    pub(crate) spec: Spec,
    uses: FxHashMap<String, Use>,
    /// For typos in its propositions, and in its signals.
    pub(crate) requests: [Request; 2],
    pub(crate) origin: Arc<Source>,
    memory: Mutex<Memory>,
}

#[derive(Debug, Default)]
struct Use {
    is_proposition: bool,
    has_thresholds: bool,
    texts: FxHashSet<String>,
}

#[derive(Debug, Default)]
struct Memory {
    /// The oddities that were looked into.
    vetted: FxHashSet<String>,
    said: FxHashSet<String>,
    is_near_a_proposition: FxHashMap<String, bool>,
}

/// What a step has for the spec.
#[derive(Default)]
pub(crate) struct Step<'a> {
    pub(crate) names: Vec<&'a str>,
    pub(crate) values: Vec<(&'a str, Value<'a>)>,
}

impl Use {
    fn is_signal(&self) -> bool {
        self.has_thresholds || !self.texts.is_empty()
    }

    fn expects(&self, reading: Reading) -> bool {
        match reading {
            Reading::Named => self.is_proposition,
            Reading::Value(Value::Text(text)) => self.texts.contains(text),
            Reading::Missing => true,
            _ => self.is_proposition || self.has_thresholds,
        }
    }
}

impl<'a> Reading<'a> {
    fn truth(self) -> Option<bool> {
        match self {
            Self::Named | Self::Value(Value::Number(1.0)) => Some(true),
            Self::Value(Value::Number(0.0)) => Some(false),
            Self::Truth(truth) => Some(truth),
            _ => None,
        }
    }

    fn value(self) -> Option<Value<'a>> {
        match self {
            Self::Truth(truth) => Some(Value::Number(u8::from(truth).into())),
            Self::Value(value) => Some(value),
            _ => None,
        }
    }
}

impl StepReader {
    pub(crate) fn of(mission: &Mission, spec: &Spec) -> Self {
        let mut uses: FxHashMap<String, Use> = FxHashMap::default();
        for name in spec.propositions() {
            uses.entry(name.clone()).or_default().is_proposition = true;
        }
        for comparison in spec.comparisons() {
            let used = uses.entry(comparison.signal().into()).or_default();
            used.has_thresholds |= comparison.operand().number().is_some();
            used.texts.extend(comparison.operand().text().map(String::from));
        }
        let signals = Request::new(spec.signals()).knowing(spec.propositions());
        Self {
            spec: spec.clone(),
            uses,
            requests: [mission.trace_request(spec), signals],
            origin: Source::new("<step>", ""),
            memory: Mutex::default(),
        }
    }

    /// The propositions and signals of its spec, in no order.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.uses.keys().map(String::as_str)
    }

    /// Appends a step to `word`. Names that the spec does not read stay, so that a question about
    /// the word can tell a typo.
    pub fn record(&self, word: &mut Word, readings: &[(&str, Reading)]) -> Result<(), Error> {
        let Step { mut names, mut values } = self.read(readings, Some(word.len()))?;
        for &(name, reading) in readings.iter().filter(|it| !self.uses.contains_key(it.0)) {
            match reading {
                Reading::Named | Reading::Truth(true) => names.push(name),
                Reading::Value(Value::Number(1.0)) if self.is_near_a_proposition(name) => {
                    names.push(name);
                }
                Reading::Value(value) => values.push((name, value)),
                _ => {}
            }
        }
        word.push_with(names, values, 1);
        Ok(())
    }

    /// An error names the step's `index`, where that is known.
    pub(crate) fn read<'a>(
        &self,
        readings: &[(&'a str, Reading<'a>)],
        index: Option<u64>,
    ) -> Result<Step<'a>, Error> {
        let mut step = Step::default();
        for &(name, reading) in readings {
            let Some(used) = self.uses.get(name) else { continue };
            if reading == Reading::Other {
                let fault = "neither a number, a text nor a truth value";
                return Err(self.invalid_entry(name, fault, index));
            }
            if used.is_signal() {
                step.values.extend(reading.value().map(|value| (name, value)));
            }
            match reading.truth() {
                Some(true) if used.is_proposition || reading == Reading::Named => {
                    step.names.push(name);
                }
                None if !used.is_signal() => {
                    let given = reading.value().map_or("no value".into(), |it| it.to_string());
                    let fault = format!("a proposition, so true or false, but it has {given}");
                    return Err(self.invalid_entry(name, &fault, index));
                }
                _ => {}
            }
        }
        Ok(step)
    }

    fn invalid_entry(&self, name: &str, fault: &str, index: Option<u64>) -> Error {
        let on = index.filter(|&index| index > 0).map(|index| format!(" on step {index}"));
        let message = format!("`{}` is {fault}{}", write_name(name), on.unwrap_or_default());
        Error::Invalid(vec![self.finding(Code::TraceError, message)])
    }

    fn is_near_a_proposition(&self, name: &str) -> bool {
        let known = &mut self.memory().is_near_a_proposition;
        known.get(name).copied().unwrap_or_else(|| {
            let is_typo = self.spec.propositions().iter().any(|read| is_near(read, name));
            known.extend((known.len() < MOST_NAMES).then(|| (name.into(), is_typo)));
            is_typo
        })
    }

    /// The typos that this one step makes certain, each only once.
    pub(crate) fn certain_typos(&self, readings: &[(&str, Reading)]) -> Vec<Finding> {
        let mut found = Vec::new();
        for &(name, reading) in readings {
            let is_new = |oddity: &str| {
                let vetted = &mut self.memory().vetted;
                vetted.len() < MOST_NAMES
                    && !vetted.contains(oddity)
                    && vetted.insert(oddity.into())
            };
            match self.uses.get(name) {
                None if is_new(name) => found.extend(self.misspellings(readings)),
                Some(used) if !used.expects(reading) => {
                    let text = reading.value().map(Value::text);
                    if is_new(&format!("{name}\0{text:?}")) {
                        found.extend(self.other_kind(name, reading));
                    }
                }
                _ => {}
            }
        }
        self.not_yet_reported(found)
    }

    fn misspellings(&self, readings: &[(&str, Reading)]) -> Vec<Finding> {
        let mut names = Word::new();
        names.push(readings.iter().map(|it| it.0), 1);
        let misses = self.requests.iter().flat_map(|it| NearMisses::new(it).observe(&names));
        let warning = |NearMiss { wanted, found, .. }| {
            let (wanted, found) = (write_name(&wanted), write_name(&found));
            let message = format!("the spec reads `{wanted}`, but this step has `{found}`");
            self.finding(Code::LikelyMisread, message)
        };
        misses.filter(NearMiss::is_certain).map(warning).collect()
    }

    fn other_kind(&self, name: &str, reading: Reading) -> Option<Finding> {
        let mut word = Word::new();
        self.record(&mut word, &[(name, reading)]).ok()?;
        let mismatches = ObservedNames::from_iter([&word]).mismatches(&self.spec);
        let own = mismatches.into_iter().find(|it| it.name == name && it.is_compared)?;
        Some(self.finding(Code::UnknownProposition, own.message))
    }

    pub(crate) fn finding(&self, code: Code, message: String) -> Finding {
        Finding::at(Location::new(&self.origin, Default::default()), code, message)
    }

    pub(crate) fn not_yet_reported(&self, mut findings: Vec<Finding>) -> Vec<Finding> {
        findings.retain(|finding| self.memory().said.insert(finding.message.clone()));
        findings
    }

    fn memory(&self) -> MutexGuard<'_, Memory> {
        self.memory.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
