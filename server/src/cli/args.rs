//! The command line's grammar and help.

use std::path::PathBuf;

use clap::{ArgGroup, Args, Parser, Subcommand, ValueEnum, ValueHint};
use twtl_analysis::{Budget, Setting};
use twtl_syntax::mission::Chance;
use twtl_syntax::trace::{Column, Period};

const EXIT_STATUS: &str =
    "Exit status: 0 yes; 1 no, or pending; 2 bad usage or input; 3 out of budget.";

/// Check, plan and verify missions in Time Window Temporal Logic.
///
/// Without a command this is the language server, which an editor starts.
#[derive(Parser)]
#[command(name = "twtl-lsp", bin_name = "twtl-lsp", version, after_help = EXIT_STATUS)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub(super) command: Option<Command>,
    /// Be the language server on standard input and output
    #[arg(long)]
    pub(super) stdio: bool,
    /// Some editors add this to a language server's arguments
    #[arg(long = "clientProcessId", hide = true)]
    client_process_id: Option<String>,
    /// How much work one search may do before it gives up
    #[arg(long, global = true, value_name = "N", display_order = 100, default_value_t = Budget::DEFAULT_MAX_STATES)]
    pub(super) max_states: u64,
    /// Fail on warnings too
    #[arg(long, global = true, display_order = 100)]
    pub(super) deny_warnings: bool,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Report what is wrong with missions and models
    Check(Check),
    /// Format missions in place
    Fmt(Fmt),
    /// Create a model or a mission to start from
    New(New),
    #[command(flatten)]
    Ask(Asked),
    /// Tell how one spec's meaning differs from another's, or from its own at a Git revision
    Compare(super::compare::Compare),
    /// Write the `accept` and `reject` lines that pin each spec down
    Examples(super::examples::Examples),
    /// Print the documentation of a diagnostic, or list the codes
    Explain {
        /// For example `infeasible-window`
        code: Option<String>,
    },
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub(super) struct New {
    pub(super) kind: NewKind,
    /// The file to create
    pub(super) path: PathBuf,
    /// The model for a mission [default: the newest in its folder]
    #[arg(long, value_name = "FILE")]
    pub(super) model: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(super) enum NewKind {
    /// A model that is drawn with characters
    Grid,
    /// A model that lists its states and edges
    Graph,
    /// A mission that has a plan on a model, or with no model examples
    Mission,
}

/// The commands that put a question to a mission.
#[derive(Subcommand)]
pub(super) enum Asked {
    /// Describe a spec, a log, or with only --model a model
    Info {
        #[command(flatten)]
        subject: Subject,
        /// Show how this log is read, and what its columns hold
        #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
        trace: Option<PathBuf>,
        /// `svg` draws the model's map
        #[arg(long, value_enum, default_value_t)]
        format: WordFormat,
    },
    /// Print a spec's minimal automaton
    Automaton {
        #[command(flatten)]
        subject: Subject,
        /// The automaton without deadlines, which accepts late words too
        #[arg(long)]
        relaxed: bool,
        #[arg(long, value_enum, default_value_t)]
        format: GraphFormat,
    },
    /// Judge a word, a trace file or a live stream
    Eval(Eval),
    /// Find the plan that best meets the deadlines
    Synth(OnModel),
    /// Check that every run of the model satisfies a spec
    Verify(OnModel),
    /// Tell how likely a spec is when moves can slip, and which deadlines make it likely enough
    Probability(Probability),
    /// Choose the deadlines that best separate good words from bad
    Learn {
        #[command(flatten)]
        subject: Subject,
        /// Labelled words, in place of the file's examples and `traces`
        #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
        trace: Vec<PathBuf>,
        #[arg(long, value_enum, default_value_t)]
        format: Format,
    },
}

#[derive(Args)]
pub(super) struct Check {
    /// Missions, models, or folders to search for `.twtl` files; `-` is standard input
    #[arg(value_name = "PATH", default_value = ".", value_hint = ValueHint::AnyPath)]
    pub(super) paths: Vec<PathBuf>,
    /// Apply the fixes that keep the meaning
    #[arg(long, conflicts_with = "set")]
    pub(super) fix: bool,
    #[command(flatten)]
    pub(super) numbers: Numbers,
    /// Fail on warnings too
    #[arg(long)]
    pub(super) deny_warnings: bool,
    /// Pass over a named file that is not `.twtl`, not a model and not referred to
    #[arg(long)]
    pub(super) skip_unrelated: bool,
    #[arg(long, value_enum, default_value_t)]
    pub(super) format: CheckFormat,
}

#[derive(Args)]
pub(super) struct Fmt {
    /// Missions, or folders to search for `.twtl` files; `-` is standard input
    #[arg(value_name = "PATH", default_value = ".", value_hint = ValueHint::AnyPath)]
    pub(super) paths: Vec<PathBuf>,
    /// Change nothing, and fail if a file is not formatted
    #[arg(long)]
    pub(super) check: bool,
}

/// The specs that a command is about, and the model for them.
#[derive(Args)]
pub(super) struct Subject {
    /// A mission file
    #[arg(value_hint = ValueHint::FilePath)]
    pub(super) file: Option<PathBuf>,
    /// A formula, in place of a file
    #[arg(short = 'e', long, value_name = "FORMULA", conflicts_with = "file")]
    pub(super) formula: Option<String>,
    /// Only this spec or assertion
    #[arg(long, value_name = "NAME")]
    pub(super) spec: Option<String>,
    /// The model, in place of the file's
    #[arg(long, value_name = "PATH", value_hint = ValueHint::FilePath)]
    pub(super) model: Option<PathBuf>,
    /// Start in this state, in place of the initial ones
    #[arg(long, value_name = "STATE")]
    pub(super) from: Option<String>,
    /// Let a run wait in any state
    #[arg(long)]
    pub(super) waiting: bool,
    /// Sample logs at this period, as in "0.5 s", or without a unit in the log's own
    #[arg(long, value_name = "LENGTH")]
    pub(super) step: Option<Period>,
    /// Name a column of a log, as in battery=volt, z=4 or 'time=timestamp in us'
    #[arg(long, value_name = "NAME=HEADING")]
    pub(super) column: Vec<Column>,
    #[command(flatten)]
    pub(super) numbers: Numbers,
}

#[derive(Args)]
pub(super) struct Numbers {
    /// Give a named number another value, as in Shift=50 or Shift=2min
    #[arg(long, value_name = "NAME=VALUE")]
    pub(super) set: Vec<Setting>,
}

#[derive(Args)]
pub(super) struct OnModel {
    #[command(flatten)]
    pub(super) subject: Subject,
    /// Show every step: how each sub-formula stands, and what remains to be done
    #[arg(long)]
    pub(super) steps: bool,
    #[arg(long, value_enum, default_value_t)]
    pub(super) format: RunFormat,
}

#[derive(Args)]
pub(super) struct Probability {
    #[command(flatten)]
    pub(super) subject: Subject,
    /// The least chance that will do, as in 95% or 0.95, in place of the file's `require`
    #[arg(long, value_name = "CHANCE")]
    pub(super) require: Option<Chance>,
    /// Let every slip go the way that is worst for the mission
    #[arg(long)]
    pub(super) worst_case: bool,
    #[arg(long, value_enum, default_value_t)]
    pub(super) format: WordFormat,
}

#[derive(Args)]
#[command(group(ArgGroup::new("words").required(true).args(["word", "trace"])))]
pub(super) struct Eval {
    #[command(flatten)]
    pub(super) subject: Subject,
    /// A word such as '{} {A}^3 {B, C}'
    #[arg(long, value_name = "TEXT")]
    pub(super) word: Option<String>,
    /// A trace file; `-` or a named pipe is monitored live, as CSV, JSON Lines or a set a line
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub(super) trace: Option<PathBuf>,
    /// Print each step as it comes, with the windows in progress, and go on past a missed deadline
    #[arg(long, conflicts_with_all = ["word", "steps"])]
    pub(super) follow: bool,
    /// Show every step: how each sub-formula stands, and what remains to be done
    #[arg(long)]
    pub(super) steps: bool,
    #[arg(long, value_enum, default_value_t)]
    pub(super) format: WordFormat,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub(super) enum Format {
    #[default]
    Human,
    Json,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub(super) enum WordFormat {
    #[default]
    Human,
    Json,
    Svg,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub(super) enum RunFormat {
    #[default]
    Human,
    Json,
    Csv,
    Svg,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub(super) enum GraphFormat {
    #[default]
    Dot,
    Hoa,
    Svg,
    Json,
    Human,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub(super) enum CheckFormat {
    #[default]
    Human,
    Concise,
    Json,
    Github,
    Sarif,
}
