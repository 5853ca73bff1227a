//! The built server, driven over standard input and output as editors drive it.

mod bags;
mod client;
mod commands;
mod compare;
mod diagnostics;
mod editing;
mod editor;
mod maps;
mod models;
mod occupancy;
mod panel;
mod probability;
mod protocol;
mod random_session;
mod reading;
mod repairs;
mod steps;
mod traps;
