//! Words that Python gives as steps.

use std::sync::Arc;

use pyo3::prelude::*;
use twtl_lsp::analysis::limits::MAX_STEPS;
use twtl_lsp::analysis::{Budget, Undecided};
use twtl_lsp::project::{self, Source, WordEvaluator};
use twtl_lsp::syntax::trace::WordList;
use twtl_lsp::syntax::word::Word;

use crate::answers::Answer;
use crate::exceptions::{gave_up, refused, settled};
use crate::projects::Project;
use crate::readings::with_readings;
use crate::tables::Table;
use crate::worker_stack::{Deep, interruptibly, on_side_stack};

const STEPS_BETWEEN_SIGNAL_CHECKS: u64 = 4096;
/// Within both of these a word takes milliseconds at most, so Ctrl-C can wait for it.
const SHORT_WORD: u64 = 2_000;
const SMALL_BUDGET: u64 = 10_000;

#[pyclass(frozen, module = "twtl._native")]
pub(crate) struct Evaluator(Arc<Deep<WordEvaluator>>);

impl Evaluator {
    fn word(&self, py: Python, steps: &Bound<PyAny>) -> PyResult<Word> {
        let (reader, mut word) = (self.0.step_reader(), Word::new());
        for step in steps.try_iter()? {
            with_readings(&step?, |readings| reader.record(&mut word, readings))?
                .map_err(|error| refused(py, error))?;
            if word.len() > MAX_STEPS {
                return Err(gave_up(py, Undecided::TooManySteps));
            }
            if word.len().is_multiple_of(STEPS_BETWEEN_SIGNAL_CHECKS) {
                py.check_signals()?;
            }
        }
        Ok(word)
    }
}

#[pymethods]
impl Evaluator {
    #[new]
    fn new(py: Python, project: &Project) -> PyResult<Self> {
        let project = project.share();
        let built = interruptibly(py, None, move |_| project.evaluator())?;
        Ok(Self(Arc::new(built.map_err(|error| refused(py, error))?.into())))
    }

    /// A thread costs more than a short word. A budget only decides whether there is an answer,
    /// never which, so a whole answer within a small one is the answer.
    fn evaluate(
        &self,
        py: Python,
        steps: &Bound<PyAny>,
        max_states: Option<u64>,
    ) -> PyResult<Answer> {
        let (evaluator, word) = (self.0.clone(), Arc::new(self.word(py, steps)?));
        let small = Budget::new(max_states.map_or(SMALL_BUDGET, |it| it.min(SMALL_BUDGET)));
        let quickly = || {
            let judged = evaluator.evaluate(word.clone(), &small);
            let is_whole = |answer: &project::Answer| answer.undecided().is_none();
            judged.found.as_ref().is_ok_and(is_whole).then_some(judged)
        };
        let quick = (word.len() <= SHORT_WORD).then(|| py.detach(|| on_side_stack(quickly)));
        let judged = match quick.flatten() {
            Some(judged) => judged,
            None => interruptibly(py, max_states, move |budget| evaluator.evaluate(word, budget))?,
        };
        Answer::of(py, settled(py, Ok(judged))?)
    }

    /// Each word may be labelled as positive or negative.
    fn table(&self, py: Python, words: Vec<(Bound<PyAny>, Option<bool>)>) -> PyResult<Table> {
        let words = words.iter().map(|(steps, label)| Ok((self.word(py, steps)?, *label)));
        let words = WordList::new(words.collect::<PyResult<Vec<_>>>()?);
        Ok(Table::of(Source::of_table("<words>", words)))
    }

    /// The propositions and signals of its spec.
    fn names(&self) -> Vec<&str> {
        self.0.step_reader().names().collect()
    }
}
