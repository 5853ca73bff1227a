//! From Python's sets and dicts to the library's readings.

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{
    PyBool, PyDict, PyFloat, PyFrozenSet, PyInt, PyList, PyMapping, PySet, PyString, PyTuple,
};
use twtl_lsp::project::Reading;
use twtl_lsp::syntax::word::Value;

/// An endless iterator must not fill the memory.
const MOST_NAMES_IN_A_STEP: usize = 10_000_000;

fn wrong_type(wanted: &str, given: &Bound<PyAny>) -> PyErr {
    match given.get_type().name() {
        Ok(name) => PyTypeError::new_err(format!("{wanted}, not `{name}`")),
        Err(failure) => failure,
    }
}

fn name<'a>(given: &'a Bound<PyAny>) -> PyResult<&'a str> {
    let name = given.cast::<PyString>();
    name.map_err(|_| wrong_type("a proposition or a signal is named by a string", given))?.to_str()
}

pub(crate) fn reading<'a>(given: &'a Bound<PyAny>) -> PyResult<Reading<'a>> {
    if let Ok(truth) = given.cast::<PyBool>() {
        return Ok(Reading::Truth(truth.is_true()));
    }
    if let Ok(text) = given.cast::<PyString>() {
        return Ok(Reading::Value(Value::Text(text.to_str()?)));
    }
    if !given.is_instance_of::<PyFloat>() && !given.is_instance_of::<PyInt>() {
        let kind = given.get_type().name()?;
        if given.is_none() || kind == "NAType" {
            return Ok(Reading::Missing);
        }
        // Widened, 0.1 would be above 0.1. NumPy prints the shortest decimal.
        if (kind == "float32" || kind == "float16")
            && let Ok(number) = given.str()?.to_str()?.parse()
        {
            return Ok(Reading::Value(Value::Number(number)));
        }
        // NumPy's truths are no `bool`, and would pass for numbers.
        if let Ok(truth) = given.extract() {
            return Ok(Reading::Truth(truth));
        }
        if !given.hasattr("__float__")? || given.hasattr("__len__")? {
            return Ok(Reading::Other);
        }
    }
    Ok(Reading::Value(Value::Number(given.extract()?)))
}

/// Calls `work` with what a step says: a collection of names, or a mapping from names to values.
pub(crate) fn with_readings<T>(
    step: &Bound<PyAny>,
    work: impl FnOnce(&[(&str, Reading)]) -> T,
) -> PyResult<T> {
    const WANTED: &str = "a step is a set such as {\"A\"} or a dict such as {\"speed\": 0.4}";
    let is_set = step.is_instance_of::<PySet>()
        || step.is_instance_of::<PyFrozenSet>()
        || step.is_exact_instance_of::<PyList>()
        || step.is_exact_instance_of::<PyTuple>();
    let mut entries = Vec::new();
    if let Ok(dict) = step.cast_exact::<PyDict>() {
        entries.extend(dict.iter().map(|(name, value)| (name, Some(value))));
    } else if !is_set && step.is_instance_of::<PyString>() {
        return Err(wrong_type(WANTED, step));
    } else if !is_set && (step.cast::<PyMapping>().is_ok() || step.hasattr("keys")?) {
        // A row of a DataFrame is no `Mapping`, and iterates over its values.
        for name in step.call_method0("keys")?.try_iter()? {
            let name = name?;
            let value = step.get_item(&name)?;
            entries.push((name, Some(value)));
        }
    } else {
        for name in step.try_iter().map_err(|_| wrong_type(WANTED, step))? {
            entries.push((name?, None));
            if entries.len() > MOST_NAMES_IN_A_STEP {
                return Err(PyValueError::new_err("this step has more than ten million names"));
            }
        }
    }
    let mut readings = Vec::with_capacity(entries.len());
    for (key, value) in &entries {
        readings.push((name(key)?, value.as_ref().map_or(Ok(Reading::Named), reading)?));
    }
    Ok(work(&readings))
}
