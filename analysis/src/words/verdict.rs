//! The whole judgement of a word: its verdict, its relaxation, and where it went wrong.

use twtl_syntax::word::Word;

use super::{Evaluator, Outcome, Steps};
use crate::answers::{Evaluation, Verdict, Violation};
use crate::automata::{Deadlines, Letter, Term, Terms};
use crate::budget::{Budget, Decided};
use crate::formula::{Node, Operator};
use crate::spec::Spec;
use crate::wording::steps;

/// States are forgotten each time this many have piled up, so that memory does not follow time.
const STATES_BETWEEN_SWEEPS: usize = 10_000;

/// Terms that are stepped along a word of any length.
pub(super) struct Stepper {
    pub(super) terms: Terms,
    base: Terms,
    sweep_at: usize,
}

impl Stepper {
    /// `terms` holds everything that will be started later.
    pub(super) fn new(terms: Terms) -> Self {
        Self { base: terms.clone(), sweep_at: 2 * terms.len() + STATES_BETWEEN_SWEEPS, terms }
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

pub(crate) fn evaluate(spec: &Spec, word: &Word, budget: &Budget) -> Decided<Evaluation> {
    let steps = Steps::of(word, spec.formula())?;
    let mut evaluator = Evaluator::new(spec.formula(), &steps, &budget.meter());
    judge(spec, &mut evaluator, || hopeless_from(spec, &steps, budget))
}

/// `hopeless_from` gives the length of the shortest prefix that no continuation can save, if any.
pub(super) fn judge(
    spec: &Spec,
    evaluator: &mut Evaluator,
    hopeless_from: impl FnOnce() -> Decided<Option<u64>>,
) -> Decided<Evaluation> {
    let outcome = evaluator.relaxed_by(0)?;
    let hopeless_from = if outcome == Outcome::Open { hopeless_from()? } else { None };
    let (verdict, violation) = match (outcome, hopeless_from) {
        (Outcome::Finished { .. }, _) => (Verdict::Satisfied, None),
        (Outcome::Open, None) => (Verdict::Pending, None),
        (Outcome::Failed { at }, _) => {
            (Verdict::Violated, Some(violation(spec, evaluator, at, true)?))
        }
        (Outcome::Open, Some(length)) => {
            (Verdict::Violated, Some(violation(spec, evaluator, length.saturating_sub(1), false)?))
        }
    };
    let unfinished = if verdict == Verdict::Satisfied { Vec::new() } else { evaluator.spans()? };
    let finish = evaluator.least_relaxed()?;
    Ok(Evaluation::new(spec, verdict, finish, unfinished, violation, evaluator.length()))
}

fn violation(
    spec: &Spec,
    evaluator: &mut Evaluator,
    step: u64,
    failed: bool,
) -> Decided<Violation> {
    let formula = spec.formula();
    let (node, start) = evaluator.culprit()?;
    let task = formula.label(node);
    let reason = match formula.node(node) {
        _ if !failed => format!("after step {step}, no continuation can finish `{task}`"),
        _ if formula.facts(node).boolean => format!("`{task}` does not hold at step {step}"),
        Node::Hold { steps: extra, .. } => {
            format!(
                "`{task}` breaks at step {step}, after {} of its {}",
                step - start,
                steps(extra + 1)
            )
        }
        Node::Window(_) => {
            format!("`{task}` starts at step {start} and has not finished by step {step}")
        }
        Node::Not(_) => {
            format!("`{task}` fails at step {step}, where the task that it forbids finishes")
        }
        Node::Chain(Operator::Or, _) => {
            format!("every alternative of `{task}` has failed by step {step}")
        }
        _ => format!("`{task}` fails at step {step}"),
    };
    Ok(Violation { step, task, range: spec.range_of(node), reason })
}

/// The length of the shortest prefix of an open word that no continuation can save.
fn hopeless_from(spec: &Spec, steps: &Steps, budget: &Budget) -> Decided<Option<u64>> {
    let mut terms = Terms::new(spec.formula(), budget.meter());
    terms.alphabet = steps.alphabet.clone();
    let initial = terms.compile(spec.formula(), spec.formula().root(), Deadlines::WRITTEN)?;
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
