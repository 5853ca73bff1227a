//! Results as plain data. What they serialise to is the JSON of the command line; the other fields
//! are for showing them to people. Ranges are in the mission's text.

use serde::{Serialize, Serializer};
use twtl_syntax::TextRange;
use twtl_syntax::mission::TextEdit;
use twtl_syntax::model::StateId;
use twtl_syntax::word::Word;

use crate::automata::{AutomatonEdge, AutomatonSize, AutomatonState};
use crate::budget::Undecided;
use crate::finding::Diagnostic;
use crate::formula::{Lateness, NO_WINDOW};
use crate::words::Verdict;

/// The lateness of each window, or `None` where it is not relaxable or took no part.
pub type Tau = Vec<Option<i64>>;

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Info {
    pub spec: String,
    /// The earliest step on which it can finish, and the step by which it is decided.
    pub bounds: [u64; 2],
    /// Sorted.
    pub propositions: Vec<String>,
    /// Those that it compares, sorted.
    pub signals: Vec<String>,
    #[serde(serialize_with = "or_null")]
    pub dfa: Result<AutomatonSize, Undecided>,
    #[serde(serialize_with = "or_null")]
    pub relaxed_dfa: Result<AutomatonSize, Undecided>,
    /// In plain English.
    pub reading: String,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Automaton {
    pub spec: String,
    pub relaxed: bool,
    /// The text of each window, in the order of `tau`.
    pub windows: Vec<String>,
    /// Breadth first from the initial state, with the accepting one last. Empty if no word is accepted.
    pub states: Vec<AutomatonState>,
    pub edges: Vec<AutomatonEdge>,
    #[serde(skip)]
    pub(super) machine: super::Machine,
}

/// One window of a formula, and what it did on one word.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct WindowReport {
    /// Its text, cut short if it is long.
    pub label: String,
    pub range: TextRange,
    /// The `a` of `^[a, b]`.
    pub opens: u64,
    /// The `b` of `^[a, b]`.
    pub deadline: u64,
    pub relaxable: bool,
    /// The step on which it started, if it is relaxable and took part.
    pub start: Option<u64>,
    /// The step on which it finished.
    pub finish: Option<u64>,
    /// The index of the window whose attempts it is part of.
    pub within: Option<usize>,
    /// It is part of an alternative, so it may have run without taking part in the outcome.
    pub in_choice: bool,
}

impl WindowReport {
    /// Negative for slack.
    pub fn lateness(&self) -> Option<i64> {
        Some((self.finish? - self.start?) as i64 - self.deadline as i64)
    }
}

/// Where a word went wrong under the written deadlines.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Violation {
    pub step: u64,
    /// The part to blame, cut short if it is long.
    pub task: String,
    pub range: TextRange,
    /// A clause that names the part and the step.
    pub reason: String,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Evaluation {
    pub spec: String,
    pub verdict: Verdict,
    pub relaxable: bool,
    pub relaxation: Option<i64>,
    pub tau: Option<Tau>,
    pub end: Option<u64>,
    /// The length of the word.
    #[serde(skip)]
    pub steps: u64,
    /// Of the finish if the word is relaxable, else as far as they got under the written deadlines.
    #[serde(skip)]
    pub windows: Vec<WindowReport>,
    #[serde(skip)]
    pub violation: Option<Violation>,
}

/// A run. It serialises to one entry a step: a state's name, or `null` in transit.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Run {
    /// The steps on which it is in a state, in order.
    pub stops: Vec<Stop>,
    pub steps: u64,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Stop {
    pub step: u64,
    pub state: StateId,
    pub name: String,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Synthesis {
    pub spec: String,
    pub found: bool,
    pub relaxation: Option<i64>,
    pub tau: Option<Tau>,
    pub end: Option<u64>,
    pub run: Option<Run>,
    #[serde(serialize_with = "optional_text")]
    pub word: Option<Word>,
    /// The sum of the costs of the edges that the run begins.
    pub travel: Option<f64>,
    /// It is proven that no run of that relaxation and end has less travel.
    pub travel_optimal: Option<bool>,
    /// If there is no plan, a clause that names the part that cannot be done, and the cause.
    pub reason: Option<String>,
    /// What is doubtful about the plan: each `expiring-hold`.
    #[serde(skip)]
    pub warnings: Vec<Diagnostic>,
    #[serde(skip)]
    pub windows: Vec<WindowReport>,
    /// There is no plan, but there is one `with waiting`.
    #[serde(skip)]
    pub waiting_would_help: bool,
    /// For a late plan, the edits that give it the deadlines it needs.
    #[serde(skip)]
    pub edits: Vec<TextEdit>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Verification {
    pub spec: String,
    pub holds: bool,
    pub relaxable: bool,
    pub relaxation: Option<i64>,
    pub counterexample: Option<Counterexample>,
    /// If it is relaxable and does not hold, the edits that make it hold.
    #[serde(skip)]
    pub edits: Vec<TextEdit>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Counterexample {
    pub run: Run,
    #[serde(serialize_with = "text")]
    pub word: Word,
    /// The step that follows the last one, if the run loops.
    pub loop_start: Option<u64>,
    /// Its last state has no edges.
    #[serde(skip)]
    pub dead_end: bool,
    /// A clause that says what goes wrong.
    #[serde(skip)]
    pub reason: String,
    /// Of [`Counterexample::word`], so with one round of a loop.
    #[serde(skip)]
    pub evaluation: Evaluation,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Learned {
    pub spec: String,
    /// One for each relaxable window.
    pub deadlines: Vec<u64>,
    pub formula: String,
    pub misclassified: usize,
    /// It is proven that no deadlines misclassify fewer words.
    pub optimal: bool,
    pub greedy: Greedy,
    /// The other specs that writing the deadlines would change.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shared: Option<super::Shared>,
    #[serde(skip)]
    pub words: usize,
    /// The relaxable windows, with their old deadlines.
    #[serde(skip)]
    pub windows: Vec<WindowReport>,
    /// They write the new deadlines into the mission.
    #[serde(skip)]
    pub edits: Vec<TextEdit>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Greedy {
    pub deadlines: Vec<u64>,
    pub misclassified: usize,
}

pub(crate) fn reported(lateness: Lateness) -> Option<i64> {
    (lateness != NO_WINDOW).then_some(lateness)
}

pub(crate) fn tau(windows: &[WindowReport]) -> Tau {
    windows.iter().map(WindowReport::lateness).collect()
}

impl Serialize for Run {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut stops = self.stops.iter().peekable();
        serializer.collect_seq(
            (0..self.steps)
                .map(|step| stops.next_if(|stop| stop.step == step).map(|stop| &stop.name)),
        )
    }
}

fn or_null<S: Serializer>(
    size: &Result<AutomatonSize, Undecided>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    size.ok().serialize(serializer)
}

pub(super) fn text<S: Serializer>(word: &Word, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&word.to_string())
}

fn optional_text<S: Serializer>(word: &Option<Word>, serializer: S) -> Result<S::Ok, S::Error> {
    word.as_ref().map(Word::to_string).serialize(serializer)
}
