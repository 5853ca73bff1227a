//! The whole judgement of a word: its verdict, its relaxation, and where it went wrong.

use serde::Serialize;
use twtl_syntax::word::Word;

use super::{Evaluator, Finish, Outcome, Span, Steps};
use crate::automata::{Deadlines, Letter, Term, Terms};
use crate::budget::{Budget, Decided};
use crate::formula::{Formula, NodeId};

/// How a word stands to a formula as it is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// The formula has finished.
    Satisfied,
    /// No further steps could finish it.
    Violated,
    /// Further steps decide.
    #[default]
    Pending,
}

pub(crate) struct Judgement {
    pub(crate) verdict: Verdict,
    /// Under the least relaxation that has one.
    pub(crate) finish: Option<Finish>,
    /// How far the windows got under the written deadlines, unless the word is satisfied.
    pub(crate) unfinished: Vec<Option<Span>>,
    pub(crate) blame: Option<Blame>,
    pub(crate) steps: u64,
}

/// The smallest part that a violation can be put down to.
#[derive(Clone, Copy)]
pub(crate) struct Blame {
    pub(crate) node: NodeId,
    pub(crate) start: u64,
    /// The step that made the word violated.
    pub(crate) step: u64,
    /// It failed there; else it only lost its last way to finish.
    pub(crate) failed: bool,
}

/// States are forgotten each time this many have piled up, so that memory does not follow time.
const STATES_BETWEEN_SWEEPS: usize = 10_000;

/// Terms that are stepped along a word of any length.
pub(super) struct Stepper {
    pub(super) terms: Terms,
    pub(super) base: Terms,
    sweep_at: usize,
}

impl Stepper {
    /// `terms` holds everything that will be started later.
    pub(super) fn new(terms: Terms) -> Self {
        Self { base: terms.clone(), sweep_at: 2 * terms.len() + STATES_BETWEEN_SWEEPS, terms }
    }

    /// A copy with an account of its own.
    pub(super) fn copy(&self, budget: &Budget) -> Self {
        let meter = budget.meter();
        Self { terms: self.terms.copy_on(&meter), base: self.base.copy_on(&meter), ..*self }
    }

    /// Gives the next step a budget of its own. `live` lists the terms still in use.
    pub(super) fn next_step<'a>(&mut self, live: impl Iterator<Item = &'a mut Term>) {
        if self.terms.len() > self.sweep_at {
            self.terms.compact(&self.base, live);
            self.sweep_at = 2 * self.terms.len() + STATES_BETWEEN_SWEEPS;
        }
        self.terms.meter.refill();
    }
}

pub(crate) fn evaluate(formula: &Formula, word: &Word, budget: &Budget) -> Decided<Judgement> {
    let steps = Steps::of(word, formula)?;
    let mut evaluator = Evaluator::new(formula, &steps, &budget.meter());
    judge(&mut evaluator, || hopeless_from(formula, &steps, budget))
}

/// `hopeless_from` gives the length of the shortest prefix that no continuation can save, if any.
pub(super) fn judge(
    evaluator: &mut Evaluator,
    hopeless_from: impl FnOnce() -> Decided<Option<u64>>,
) -> Decided<Judgement> {
    let (verdict, wrong_at) = match evaluator.relaxed_by(0)? {
        Outcome::Finished { .. } => (Verdict::Satisfied, None),
        Outcome::Failed { at } => (Verdict::Violated, Some((at, true))),
        Outcome::Open => match hopeless_from()? {
            Some(length) => (Verdict::Violated, Some((length.saturating_sub(1), false))),
            None => (Verdict::Pending, None),
        },
    };
    let blame = wrong_at.map(|(step, failed)| {
        evaluator.failed_part().map(|(node, start)| Blame { node, start, step, failed })
    });
    Ok(Judgement {
        verdict,
        blame: blame.transpose()?,
        unfinished: if verdict == Verdict::Satisfied { Vec::new() } else { evaluator.spans()? },
        finish: evaluator.least_relaxed()?,
        steps: evaluator.length(),
    })
}

/// The length of the shortest prefix of an unfinished word that no continuation can save.
pub(super) fn hopeless_from(
    formula: &Formula,
    steps: &Steps,
    budget: &Budget,
) -> Decided<Option<u64>> {
    let mut terms = Terms::new(formula, budget.meter());
    terms.alphabet = steps.alphabet.clone();
    let initial = terms.compile(formula, formula.root(), Deadlines::WRITTEN)?;
    let mut stepper = Stepper::new(terms);
    let mut alive = initial;
    if can_finish_after(&mut stepper, &mut alive, &steps.letters)? {
        return Ok(None);
    }
    if !stepper.terms.can_finish(initial)? {
        return Ok(Some(0));
    }
    let (mut saved, mut hopeless) = (0, steps.letters.len());
    while hopeless - saved > 1 {
        let middle = saved.midpoint(hopeless);
        if can_finish_after(&mut stepper, &mut alive, &steps.letters[saved..middle])? {
            saved = middle;
        } else {
            hopeless = middle;
        }
    }
    Ok(Some(hopeless as u64))
}

/// Moves `alive` past `letters` if it can still finish after them.
fn can_finish_after(stepper: &mut Stepper, alive: &mut Term, letters: &[Letter]) -> Decided<bool> {
    let mut term = *alive;
    for run in letters.chunk_by(|a, b| a == b) {
        stepper.next_step([&mut term, &mut *alive].into_iter());
        term = stepper.terms.repeat(term, run[0], run.len() as u64)?.0;
    }
    let can_finish = stepper.terms.can_finish(term)?;
    if can_finish {
        *alive = term;
    }
    Ok(can_finish)
}
