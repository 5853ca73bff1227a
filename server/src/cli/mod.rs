//! The command line.

mod answers;
mod args;
mod check;
mod console;
mod eval;
mod explain;
mod findings;
mod fix;
mod fmt;
mod learn;
mod library;
mod monitor;
mod questions;
mod selection;
mod source;
mod subject;
mod walk;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use twtl_analysis::Budget;

use crate::render::counted;
use args::{Arguments, Command};
use console::{Console, complain, remark};
use findings::Finding;

/// Formulas at the limit of nesting need this much.
const STACK_BYTES: usize = 64 << 20;

/// In order of precedence, for a command that answers several questions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Exit {
    Yes,
    No,
    OutOfBudget,
    BadInput,
}

/// What keeps a command from answering.
enum Failure {
    Message(String),
    Findings(Vec<Finding>),
}

impl<T: Into<String>> From<T> for Failure {
    fn from(message: T) -> Self {
        Self::Message(message.into())
    }
}

impl From<Exit> for ExitCode {
    fn from(exit: Exit) -> Self {
        Self::from(match exit {
            Exit::Yes => 0,
            Exit::No => 1,
            Exit::BadInput => 2,
            Exit::OutOfBudget => 3,
        })
    }
}

/// `serve` is the language server, which runs if there is no command.
pub(crate) fn main(serve: fn() -> ExitCode) -> ExitCode {
    let arguments = Arguments::parse();
    let Some(command) = arguments.command else {
        if !arguments.stdio && std::io::IsTerminal::is_terminal(&std::io::stdin()) {
            remark(
                "The language server is waiting for an editor. For the commands, see `twtl-lsp --help`.",
            );
        }
        return serve();
    };
    let budget = Budget::new(arguments.max_states);
    // Only commands that handle many files use more than one thread.
    let threads = if matches!(command, Command::Check(_) | Command::Fmt(_)) { 0 } else { 1 };
    match rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES).build() {
        Ok(pool) => pool.install(|| run(command, &budget)).into(),
        Err(error) => complain(format_args!("cannot start a thread: {error}")).into(),
    }
}

fn run(command: Command, budget: &Budget) -> Exit {
    let mut console = Console::new();
    let result = dispatch(command, budget, &mut console);
    let lost = console.finish();
    match (result, lost) {
        (Err(Failure::Message(message)), _) => complain(message),
        (Err(Failure::Findings(findings)), _) => {
            findings.iter().for_each(|finding| remark(finding.excerpt(true) + "\n"));
            complain(format_args!("no answer because of {}", counted(findings.len(), "error")))
        }
        (Ok(_), Some(error)) => complain(format_args!("cannot write the output: {error}")),
        (Ok(exit), None) => exit,
    }
}

fn dispatch(command: Command, budget: &Budget, console: &mut Console) -> Result<Exit, Failure> {
    match command {
        Command::Check(arguments) => check::run(&arguments, budget, console),
        Command::Fmt(arguments) => Ok(fmt::run(&arguments, console)),
        Command::Info { subject, format } => questions::info(&subject, format, budget, console),
        Command::Automaton { subject, relaxed, format } => {
            questions::automaton(&subject, relaxed, format, budget, console)
        }
        Command::Eval(arguments) => eval::run(&arguments, budget, console),
        Command::Synth(question) => questions::synthesize(&question, budget, console),
        Command::Verify(question) => questions::verify(&question, budget, console),
        Command::Learn { subject, trace, format } => {
            learn::run(&subject, &trace, format, budget, console)
        }
        Command::Explain { code } => explain::run(code.as_deref(), console),
        Command::Completions { shell } => {
            // The generator panics if it cannot write, so it does not get the console itself.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "twtl-lsp", &mut script);
            console.write(|out| out.write_all(&script));
            Ok(Exit::Yes)
        }
    }
}
