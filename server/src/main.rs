//! The outside world: the language server and the command line.

fn main() {}
