//! The outside world: the language server and the command line.

mod cli;
mod files;
mod lsp;
mod render;

use std::process::ExitCode;

fn main() -> ExitCode {
    cli::main(lsp::run)
}
