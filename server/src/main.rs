//! The `twtl-lsp` program.

fn main() -> std::process::ExitCode {
    twtl_lsp::run(std::env::args_os()).into()
}
