//! Missions in Time Window Temporal Logic: load one with its files, and ask it questions.
//!
//! [`project`] is the one way in, and [`render`] turns its answers into text and pictures. The
//! command line and the language server are two adapters over them, which [`run`] starts.
//!
//! ```
//! use twtl_lsp::analysis::Budget;
//! use twtl_lsp::project::{Content, Disk, Project, Question, Source};
//!
//! let mission = Source::new("trip.twtl", "spec trip = [H^1 Load]^[0, 4] & H^2 !Smoke");
//! let model = Source::new(
//!     "yard.ts",
//!     "name yard\ninit dock\n;\nbay {'prop': 'Load'}\n;\ndock bay {'duration': 2}\nbay bay\n",
//! );
//! let project = Project::new(mission, Disk::new()).with_model(model);
//! let reply = project.ask(Question::Synthesize, &Budget::default())?;
//!
//! let answer = &reply.answers[0];
//! let Content::Plan(plan) = &answer.content else { panic!("out of budget") };
//! assert_eq!((plan.end, plan.relaxation), (Some(3), Some(-1)));
//! assert!(twtl_lsp::render::report(answer).text.starts_with("trip: the best plan finishes"));
//! assert!(reply.warnings[0].message.contains("`Smoke`"));
//! # Ok::<(), twtl_lsp::project::Error>(())
//! ```

#![warn(missing_docs)]

mod cli;
mod compat;
mod files;
mod lsp;
pub mod project;
pub mod render;

pub use twtl_analysis as analysis;
pub use twtl_syntax as syntax;

/// Runs the `twtl-lsp` program on the process's standard streams, and returns its exit status.
/// The first of the `arguments` is the program's name.
pub fn run(arguments: impl IntoIterator<Item = impl Into<std::ffi::OsString>>) -> u8 {
    cli::main(arguments.into_iter().map(Into::into).collect(), lsp::run)
}
