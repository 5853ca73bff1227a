//! The outside world: the language server and the command line.

#[allow(dead_code, unused_imports)]
mod files;

fn main() {}
