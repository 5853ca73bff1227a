//! The command line.

mod advice;
mod answers;
mod args;
mod check;
mod compare;
mod console;
mod examples;
mod explain;
mod findings;
mod fix;
mod fmt;
mod inputs;
mod loading;
mod new;
mod progress;
mod questions;
mod selection;
mod since;

use std::ffi::OsString;

use clap::{CommandFactory, Parser};
use twtl_analysis::Budget;
use twtl_analysis::wording::counted;

use crate::project::{self, Finding};
use args::{Arguments, Command};
use console::{Console, print_error, remark};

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

impl Failure {
    fn report(self) -> Exit {
        match self {
            Self::Message(message) => print_error(message),
            Self::Findings(findings) => {
                // `remark` takes the colour out where it is not wanted.
                let (in_colour, errors) = (true, counted(findings.len(), "error"));
                findings.iter().for_each(|it| remark(findings::excerpt(it, in_colour) + "\n"));
                print_error(format_args!("no answer because of {errors}"))
            }
        }
    }
}

impl From<String> for Failure {
    fn from(message: String) -> Self {
        Self::Message(message)
    }
}

impl From<&str> for Failure {
    fn from(message: &str) -> Self {
        Self::Message(message.into())
    }
}

impl From<project::Error> for Failure {
    fn from(error: project::Error) -> Self {
        let findings = error.findings();
        match &error {
            _ if !findings.is_empty() => Self::Findings(findings),
            project::Error::Unreadable(file) if file.cause.is_limit() => {
                format!("{file} (limit-exceeded)").into()
            }
            _ => advice::advised(&error, error.remedy()).into(),
        }
    }
}

impl From<Exit> for u8 {
    fn from(exit: Exit) -> Self {
        match exit {
            Exit::Yes => 0,
            Exit::No => 1,
            Exit::BadInput => 2,
            Exit::OutOfBudget => 3,
        }
    }
}

/// `serve` is the language server, which runs if there is no command.
pub(crate) fn main(arguments: Vec<OsString>, serve: fn() -> u8) -> u8 {
    let arguments =
        match Arguments::try_parse_from(arguments.into_iter().map(inputs::unlike_an_option)) {
            Ok(arguments) => arguments,
            Err(usage) => {
                let _ = usage.print();
                return if usage.use_stderr() { Exit::BadInput } else { Exit::Yes }.into();
            }
        };
    let Some(command) = arguments.command else {
        if !arguments.stdio && std::io::IsTerminal::is_terminal(&std::io::stdin()) {
            remark(
                "The language server is waiting for an editor. For the commands, see `twtl-lsp --help`.",
            );
        }
        return serve();
    };
    let budget = Budget::new(arguments.max_states);
    let if_warned = if arguments.deny_warnings { Exit::No } else { Exit::Yes };
    // Only commands that handle many files use more than one thread.
    if !matches!(command, Command::Check(_) | Command::Fmt(_)) {
        return project::on_large_stack(|| run(command, &budget, if_warned)).into();
    }
    let pool = rayon::ThreadPoolBuilder::new().stack_size(project::STACK_BYTES);
    match pool.start_handler(|_| project::note_large_stack()).build() {
        Ok(pool) => pool.install(|| run(command, &budget, if_warned)).into(),
        Err(error) => print_error(format_args!("cannot start a thread: {error}")).into(),
    }
}

/// `if_warned` is the least status of a command whose answers come with a warning.
fn run(command: Command, budget: &Budget, if_warned: Exit) -> Exit {
    let mut console = Console::new();
    let result = dispatch(command, budget, &mut console);
    let result = result.map(|exit| if console.has_warned { exit.max(if_warned) } else { exit });
    let lost = console.finish();
    match (result, lost) {
        (Err(failure), _) => failure.report(),
        (Ok(_), Some(error)) => print_error(format_args!("cannot write the output: {error}")),
        (Ok(exit), None) => exit,
    }
}

fn dispatch(command: Command, budget: &Budget, console: &mut Console) -> Result<Exit, Failure> {
    match command {
        Command::Check(arguments) => check::run(&arguments, budget, console),
        Command::Fmt(arguments) => Ok(fmt::run(&arguments, console)),
        Command::New(arguments) => new::run(&arguments, console),
        Command::Ask(asked) => questions::run(asked, budget, console),
        Command::Compare(arguments) => compare::run(&arguments, budget, console),
        Command::Examples(arguments) => examples::run(&arguments, budget, console),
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
