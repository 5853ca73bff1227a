//! An answer of the library, to be read as JSON, as text or as a picture.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use twtl_lsp::project::{self, Content};
use twtl_lsp::render::{self, Export};

use crate::exceptions::{gave_up, warn_of_gap};
use crate::worker_stack::{Deep, on_side_stack};

#[pyclass(frozen, module = "twtl._native")]
pub(crate) struct Answer(Deep<project::Answer>);

impl Answer {
    /// Raises if the search gave up, and warns if only a part is missing.
    pub(crate) fn of(py: Python, answer: project::Answer) -> PyResult<Self> {
        let answer = Deep::from(answer);
        match (&answer.content, answer.undecided()) {
            (Content::Undecided(none), _) => {
                let error = gave_up(py, none.cause);
                if none.unproven.is_some() {
                    let arguments = (error.value(py), Self(answer));
                    py.import("twtl._results")?.call_method1("add_unproven", arguments)?;
                }
                return Err(error);
            }
            (Content::Change(change), Some(cause)) if change.relation().is_err() => {
                return Err(gave_up(py, cause));
            }
            (_, Some(cause)) => warn_of_gap(py, &answer.subject, cause)?,
            _ => {}
        }
        Ok(Self(answer))
    }

    pub(crate) fn all(py: Python, answers: Vec<project::Answer>) -> PyResult<Vec<Self>> {
        answers.into_iter().map(|answer| Self::of(py, answer)).collect()
    }

    fn judgement(&self) -> Option<&project::Judgement> {
        if let Content::Judgement(judged) = &self.0.content { Some(judged) } else { None }
    }

    fn render<T: Send>(&self, py: Python, with: impl FnOnce(&project::Answer) -> T + Send) -> T {
        py.detach(|| on_side_stack(|| with(&self.0)))
    }
}

#[pymethods]
impl Answer {
    fn json(&self, py: Python) -> PyResult<String> {
        self.render(py, serde_json::to_string).map_err(|it| PyValueError::new_err(it.to_string()))
    }

    /// The name of a judged word in its table.
    fn trace(&self) -> Option<&str> {
        self.judgement()?.trace()
    }

    fn has_signal(&self, name: &str) -> bool {
        self.judgement().and_then(|it| it.word()?.signal(name)).is_some()
    }

    fn text(&self, py: Python) -> String {
        self.render(py, |answer| render::report(answer).text)
    }

    fn svg(&self, py: Python) -> Option<String> {
        self.render(py, |answer| Export::Svg.text(answer))
    }

    fn dot(&self, py: Python) -> Option<String> {
        self.render(py, |answer| Export::Dot.text(answer))
    }
}
