//! Errors, warnings and giving up, as the exceptions and warnings of `twtl._errors`.

use std::fmt::Display;

use pyo3::call::PyCallArgs;
use pyo3::prelude::*;
use serde_json::json;
use twtl_lsp::analysis::Undecided;
use twtl_lsp::project::{Error, FileError, Finding, Remedy, WithWarnings};
use twtl_lsp::render;

use crate::worker_stack::{Deep, on_side_stack};

/// `text`, followed by what the user can do about it.
pub(crate) fn advised(text: impl Display, remedy: Option<Remedy>) -> String {
    let advice = match remedy {
        Some(Remedy::LargerBudget) => " (raise `max_states`)",
        Some(Remedy::GiveModel) => ": pass a `twtl.Model`, or add `model \"PATH\"` to the mission",
        Some(Remedy::GiveAsModel) => "; read it with `twtl.Model.load`",
        Some(Remedy::GiveStart) => ", or with `init=` where the model is made",
        Some(Remedy::GiveWords) => {
            ": pass some, or add `accept`, `reject` or `traces` to the mission"
        }
        Some(Remedy::GiveStep) => " in the mission, or with `step=`",
        _ => "",
    };
    format!("{text}{advice}")
}

/// A list with the fields of `check --format json`, and each excerpt.
pub(crate) fn diagnostics(findings: &[Finding]) -> String {
    let row = |finding: &Finding| {
        let mut shown = finding.clone();
        shown.message = advised(&finding.message, finding.remedy);
        let fix = finding.fix.as_ref().map(|fix| fix.label.to_string());
        let mut row = json!(shown);
        let in_colour = false;
        row["excerpt"] = render::excerpt(&shown, fix.as_slice(), in_colour).into();
        row
    };
    on_side_stack(|| findings.iter().map(row).collect::<serde_json::Value>().to_string())
}

fn call<'py>(
    py: Python<'py>,
    name: &str,
    with: impl PyCallArgs<'py>,
) -> PyResult<Bound<'py, PyAny>> {
    py.import("twtl._errors")?.call_method1(name, with)
}

fn exception<'py>(py: Python<'py>, name: &str, with: impl PyCallArgs<'py>) -> PyErr {
    call(py, name, with).map_or_else(|failure| failure, PyErr::from_value)
}

pub(crate) fn refused(py: Python, error: Error) -> PyErr {
    let error = Deep::from(error);
    let message = advised(&*error, error.remedy());
    match &*error {
        Error::Unreadable(file) if file.reference.is_none() && file.cause == FileError::Missing => {
            exception(py, "missing_file", (&file.name,))
        }
        _ => exception(py, "input_error", (message, diagnostics(&error.findings()))),
    }
}

pub(crate) fn gave_up(py: Python, cause: Undecided) -> PyErr {
    exception(py, "Undecided", (advised(cause, Remedy::for_undecided(cause)),))
}

/// It fails where the user has made warnings errors.
pub(crate) fn warn(py: Python, warnings: Vec<Finding>) -> PyResult<()> {
    if warnings.is_empty() {
        return Ok(());
    }
    call(py, "warn_of", (diagnostics(&Deep::from(warnings)),)).map(drop)
}

pub(crate) fn warn_of_gap(py: Python, subject: &str, cause: Undecided) -> PyResult<()> {
    let text = format!("this is not the whole answer for `{subject}`: {cause}");
    call(py, "warn_of_gap", (advised(text, Remedy::for_undecided(cause)),)).map(drop)
}

/// Gives the warnings, and then the result.
pub(crate) fn settled<T>(py: Python, outcome: Result<WithWarnings<T>, Error>) -> PyResult<T> {
    let WithWarnings { warnings, found, .. } = outcome.map_err(|error| refused(py, error))?;
    warn(py, warnings)?;
    found.map_err(|cause| gave_up(py, cause))
}
