//! The commands that there are, with their names and titles.

use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{Command, Url};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::lsp) enum Task {
    Synthesize,
    Verify,
    Probability,
    Learn,
    ShowAutomaton,
    ShowMap,
    InsertPlan,
    /// With its place among the examples of the spec.
    StepExample(usize),
    /// Lets the user pick what to compare with.
    CompareWith,
    /// With the spec at this place among those of the file, or else with the last commit.
    Compare(Option<usize>),
    InsertWord,
    GenerateExamples,
    /// The log is named by the snapshot.
    JudgeLog,
    /// Writes a `label` or the start.
    WritePlace,
}

impl Task {
    /// Those that show a result.
    pub(crate) const SHOWN: [Self; 6] = [
        Self::Synthesize,
        Self::Verify,
        Self::Probability,
        Self::Learn,
        Self::ShowAutomaton,
        Self::ShowMap,
    ];

    pub(super) fn all() -> impl Iterator<Item = Self> {
        let comparing =
            [Self::CompareWith, Self::Compare(None), Self::InsertWord, Self::GenerateExamples];
        Self::SHOWN
            .into_iter()
            .chain([Self::InsertPlan, Self::StepExample(0), Self::JudgeLog])
            .chain(comparing)
            .chain([Self::WritePlace])
    }

    /// Its name, its title, and its title in a lens.
    fn wording(self) -> [&'static str; 3] {
        match self {
            Self::Synthesize => ["twtl.synthesize", "Synthesize plan", "Synthesize"],
            Self::Verify => ["twtl.verify", "Verify against model", "Verify"],
            Self::Probability => ["twtl.probability", "Show probability", "Probability"],
            Self::Learn => ["twtl.learn", "Learn deadlines", "Learn"],
            Self::ShowAutomaton => ["twtl.showAutomaton", "Show automaton", "Automaton"],
            Self::ShowMap => ["twtl.showMap", "Show map", "Map"],
            Self::StepExample(_) => ["twtl.stepExample", "Step through the example", "Step"],
            Self::CompareWith => ["twtl.compareWith", "Compare with…", "Compare"],
            Self::Compare(_) => ["twtl.compare", "Compare", "Compare"],
            Self::InsertWord => ["twtl.insertWord", "Insert the word as an example", "Insert word"],
            Self::GenerateExamples => ["twtl.generateExamples", "Generate examples", "Examples"],
            Self::JudgeLog => ["twtl.judgeLog", "Judge a log", "Judge"],
            Self::WritePlace => ["twtl.writePlace", "Write the place", "Write place"],
            Self::InsertPlan => {
                ["twtl.insertPlan", "Insert the plan as an `accept` line", "Insert plan"]
            }
        }
    }

    pub(super) fn name(self) -> &'static str {
        self.wording()[0]
    }

    pub(super) fn title(self) -> &'static str {
        self.wording()[1]
    }

    pub(crate) fn short_title(self) -> &'static str {
        self.wording()[2]
    }

    pub(super) fn named(name: &str) -> Result<Self> {
        let unknown = || Error::invalid_params(format!("there is no command {name:?}"));
        Self::all().find(|task| task.name() == name).ok_or_else(unknown)
    }

    pub(crate) fn command(self, uri: &Url, spec: &str) -> Command {
        self.command_with(self.argument(uri, Some(spec)))
    }

    /// The argument that asks for it again.
    pub(super) fn argument(self, uri: &Url, spec: Option<&str>) -> Value {
        match self {
            Self::StepExample(index) => json!({ "uri": uri, "spec": spec, "example": index }),
            _ => json!({ "uri": uri, "spec": spec }),
        }
    }

    /// For a file as a whole.
    pub(crate) fn file_command(self, uri: &Url) -> Command {
        self.command_with(json!({ "uri": uri }))
    }

    fn command_with(self, argument: Value) -> Command {
        Command::new(self.title().into(), self.name().into(), Some(vec![argument]))
    }
}
