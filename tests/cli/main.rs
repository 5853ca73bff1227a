//! The command line, driven through the built binary as its users drive it.

mod answers;
mod bags;
mod check;
mod compare;
mod encodings;
mod examples;
mod hosts;
mod limits;
mod manual;
mod maps;
mod occupancy;
mod pictures;
mod project;
mod rewriting;
mod steps;
mod traces;
mod usage;
