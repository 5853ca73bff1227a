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

/// What follows from a formula alone.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Info {
    /// The spec's name.
    pub spec: String,
    /// The earliest step on which it can finish, and the step by which it is decided.
    pub bounds: [u64; 2],
    /// Sorted.
    pub propositions: Vec<String>,
    /// Those that it compares, sorted.
    pub signals: Vec<String>,
    /// The size of the minimal DFA.
    #[serde(serialize_with = "or_null")]
    pub dfa: Result<AutomatonSize, Undecided>,
    /// The same without the relaxable deadlines.
    #[serde(serialize_with = "or_null")]
    pub relaxed_dfa: Result<AutomatonSize, Undecided>,
    /// In plain English.
    pub reading: String,
}

/// A minimal DFA, written out.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Automaton {
    /// The spec's name.
    pub spec: String,
    /// It is that of the formula without its relaxable deadlines.
    pub relaxed: bool,
    /// The text of each window, in the order of `tau`.
    pub windows: Vec<String>,
    /// Breadth first from the initial state, with the accepting one last. Empty if no word is accepted.
    pub states: Vec<AutomatonState>,
    /// In the order of the states that they leave.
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
    /// In the mission's text.
    pub range: TextRange,
    /// The `a` of `^[a, b]`.
    pub opens: u64,
    /// The `b` of `^[a, b]`.
    pub deadline: u64,
    /// It is not under a `!` or left of a `=>`.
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
    /// The step that made the word violated.
    pub step: u64,
    /// The part to blame, cut short if it is long.
    pub task: String,
    /// Of that part.
    pub range: TextRange,
    /// A clause that names the part and the step.
    pub reason: String,
}

/// The judgement of one word.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Evaluation {
    /// The spec's name.
    pub spec: String,
    /// Under the written deadlines.
    pub verdict: Verdict,
    /// The word satisfies the formula under some relaxation.
    pub relaxable: bool,
    /// The steps by which it is late, negative for slack; `None` if no deadline takes part.
    pub relaxation: Option<i64>,
    /// Of the finish under the least such relaxation.
    pub tau: Option<Tau>,
    /// The step of that finish.
    pub end: Option<u64>,
    /// The length of the word.
    #[serde(skip)]
    pub steps: u64,
    /// Of the finish if the word is relaxable, else as far as they got under the written deadlines.
    #[serde(skip)]
    pub windows: Vec<WindowReport>,
    /// If the verdict is violated.
    #[serde(skip)]
    pub violation: Option<Violation>,
}

impl Evaluation {
    /// The later of the steps on which it finishes and is violated. What follows changes no verdict.
    pub fn last_step_needed(&self) -> Option<u64> {
        let last = self.end.max(self.violation.as_ref().map(|it| it.step));
        last.filter(|_| self.verdict != Verdict::Pending)
    }
}

/// A run. It serialises to one entry a step: a state's name, or `null` in transit.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Run {
    /// The steps on which it is in a state, in order.
    pub stops: Vec<Stop>,
    /// Its length, steps in transit included.
    pub steps: u64,
    /// If it ends in transit, the stop that it is on its way to.
    pub destination: Option<Stop>,
}

/// A step on which a run is in a state.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Stop {
    /// From 0.
    pub step: u64,
    /// Its index in the model.
    pub state: StateId,
    /// Its name in the model.
    pub name: String,
}

/// The best plan, or why there is none.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Synthesis {
    /// The spec's name.
    pub spec: String,
    /// Some run satisfies the formula, if need be with later deadlines.
    pub found: bool,
    /// The steps by which it is late, negative for slack; `None` if no deadline takes part.
    pub relaxation: Option<i64>,
    /// Of the plan's finish.
    pub tau: Option<Tau>,
    /// The step of that finish.
    pub end: Option<u64>,
    /// The plan.
    pub run: Option<Run>,
    /// The labels along it.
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
    /// Every window, with what it does on the plan.
    #[serde(skip)]
    pub windows: Vec<WindowReport>,
    /// There is no plan, but there is one `with waiting`.
    #[serde(skip)]
    pub waiting_would_help: bool,
    /// For a late plan, the edits that give it the deadlines it needs.
    #[serde(skip)]
    pub edits: Vec<TextEdit>,
}

/// Whether every run satisfies a formula.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Verification {
    /// The spec's name.
    pub spec: String,
    /// Every run satisfies it as written.
    pub holds: bool,
    /// That, or every run satisfies it without its relaxable deadlines.
    pub relaxable: bool,
    /// The greatest lateness of a run if it holds; else the least relaxation under which it would.
    pub relaxation: Option<i64>,
    /// If it does not hold.
    pub counterexample: Option<Counterexample>,
    /// If it is relaxable and does not hold, the edits that make it hold.
    #[serde(skip)]
    pub edits: Vec<TextEdit>,
}

/// A run that does not satisfy the formula.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Counterexample {
    /// With one round of its loop, if it has one.
    pub run: Run,
    /// The labels along it.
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

/// The deadlines that best fit some labelled words.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Learned {
    /// The spec's name.
    pub spec: String,
    /// One for each relaxable window.
    pub deadlines: Vec<u64>,
    /// In mission syntax, with those deadlines.
    pub formula: String,
    /// The words that it gets wrong.
    pub misclassified: usize,
    /// It is proven that no deadlines misclassify fewer words.
    pub optimal: bool,
    /// For comparison.
    pub greedy: Greedy,
    /// The other specs that writing the deadlines would change.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shared: Option<super::Shared>,
    /// How many there were.
    #[serde(skip)]
    pub words: usize,
    /// The relaxable windows, with their old deadlines.
    #[serde(skip)]
    pub windows: Vec<WindowReport>,
    /// They write the new deadlines into the mission.
    #[serde(skip)]
    pub edits: Vec<TextEdit>,
}

/// The result of the paper's method, which picks each deadline by itself.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Greedy {
    /// One for each relaxable window.
    pub deadlines: Vec<u64>,
    /// The words that they get wrong.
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
