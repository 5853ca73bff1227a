//! A graph of plain Python values, as `twtl._graphs` makes it.

use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyFloat, PyInt, PyList};
use twtl_lsp::syntax::model::{Attribute, Direction, GraphBuilder, ModelFile};

#[derive(FromPyObject)]
pub(crate) struct Graph {
    name: String,
    is_directed: bool,
    states: Vec<(String, Attributes)>,
    /// Their ends are indices into `states`.
    edges: Vec<(usize, usize, Attributes)>,
    initial: Vec<String>,
    /// For each of `initial`, if runs start by chance.
    start_chances: Option<Vec<f64>>,
}

#[derive(FromPyObject)]
struct Attributes(#[pyo3(from_py_with = entries)] Vec<(String, Attribute)>);

fn entries(given: &Bound<PyAny>) -> PyResult<Vec<(String, Attribute)>> {
    if given.is_none() {
        return Ok(Vec::new());
    }
    let entry = |(key, value): (Bound<PyAny>, _)| Ok((key.str()?.to_string(), attribute(&value)?));
    given.cast::<PyDict>()?.iter().map(entry).collect()
}

fn attribute(given: &Bound<PyAny>) -> PyResult<Attribute> {
    Ok(if given.is_none() {
        Attribute::None
    } else if let Ok(truth) = given.cast::<PyBool>() {
        Attribute::Bool(truth.is_true())
    } else if let Ok(number) = given.cast::<PyFloat>() {
        Attribute::Number(number.value())
    } else if let Some(number) = given.cast::<PyInt>().ok().and_then(|it| it.extract().ok()) {
        Attribute::Integer(number)
    } else if let Ok(members) = given.cast::<PyList>() {
        Attribute::List(members.iter().map(|it| attribute(&it)).collect::<PyResult<_>>()?)
    } else if given.is_instance_of::<PyDict>() {
        Attribute::Map(entries(given)?)
    } else {
        Attribute::Text(given.str()?.to_string())
    })
}

impl Graph {
    pub(crate) fn build(self) -> ModelFile {
        let direction = if self.is_directed { Direction::OneWay } else { Direction::BothWays };
        let mut builder = GraphBuilder::new(&self.name, direction);
        for (name, attributes) in &self.states {
            builder.state(name, &attributes.0);
        }
        for (from, to, attributes) in &self.edges {
            builder.edge(&self.states[*from].0, &self.states[*to].0, &attributes.0);
        }
        match self.start_chances {
            Some(chances) => {
                builder.finish_by_chance(self.initial.iter().map(String::as_str).zip(chances))
            }
            None => builder.finish(&self.initial),
        }
    }
}
