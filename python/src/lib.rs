//! The native half of the Python module `twtl`: an adapter over the library's front door.
//!
//! It converts arguments, keeps Python responsive and reports outcomes. `twtl/` has the public API,
//! and `twtl/_native.pyi` the types of what is here.

#![cfg(feature = "module")]

mod answers;
mod exceptions;
mod graphs;
mod models;
mod policies;
mod projects;
mod readings;
mod stepping;
mod tables;
mod words;
mod worker_stack;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        answers::Answer,
        models::LabelledModel,
        policies::Policy,
        projects::Project,
        stepping::{Machine, Monitor, Product},
        tables::Table,
        words::Evaluator,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the `twtl-lsp` program, and returns its exit status.
    #[pyfunction]
    fn run(py: Python, arguments: Vec<OsString>) -> u8 {
        py.detach(|| twtl_lsp::project::on_large_stack(|| twtl_lsp::run(arguments)))
    }
}
