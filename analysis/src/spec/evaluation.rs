//! From the judgement of a word, which knows no source text, to an answer about a spec.

use twtl_syntax::word::{Value, Word};

use super::answers::{reported, tau};
use super::{Evaluation, Robustness, Spec, Violation};
use crate::budget::{Budget, Undecided};
use crate::formula::{Node, Operator};
use crate::wording::steps;
use crate::words::{self, Blame, Judgement, Verdict};

/// Reads one step at a time and tells as soon as the verdict is certain. A clone goes on from
/// the same step by itself, so one of a new monitor serves to start again.
#[derive(Clone)]
pub struct Monitor {
    spec: Spec,
    engine: words::Monitor,
}

impl Monitor {
    pub(super) fn new(spec: &Spec, budget: &Budget) -> Result<Self, Undecided> {
        Ok(Self { spec: spec.clone(), engine: words::Monitor::new(spec.formula(), budget)? })
    }

    /// Whether no further step can change the verdict.
    pub fn is_decided(&self) -> bool {
        self.engine.is_decided()
    }

    /// The verdict on the steps read so far, at no cost.
    pub fn verdict(&self) -> Verdict {
        self.engine.verdict()
    }

    /// Whether the search for a way to finish ran out of budget. [`Monitor::verdict`] may then be
    /// pending for a word that nothing can save.
    pub fn is_unsure(&self) -> bool {
        self.engine.is_unsure()
    }

    /// Reads `count` steps on which just `names` hold, but none once the verdict is certain.
    pub fn push(
        &mut self,
        names: impl IntoIterator<Item = impl AsRef<str>>,
        count: u64,
    ) -> Result<(), Undecided> {
        self.engine.push(names, &[], count)
    }

    /// Like [`Monitor::push`], with the values of signals. One that is left out has none.
    pub fn push_with(
        &mut self,
        names: impl IntoIterator<Item = impl AsRef<str>>,
        values: &[(&str, Value)],
        count: u64,
    ) -> Result<(), Undecided> {
        self.engine.push(names, values, count)
    }

    /// Reads the steps of a word, values included.
    pub fn push_word(&mut self, word: &Word) -> Result<(), Undecided> {
        word.stretches().try_for_each(|it| self.engine.push(it.names, &it.values, it.count))
    }

    /// The robustness of the steps read so far, as a word of their own. For this the monitor keeps
    /// the compared numbers of as many steps as its budget has states.
    pub fn robustness(&self) -> Robustness {
        Robustness::of(&self.spec, self.engine.robustness())
    }

    /// The judgement of the steps read so far.
    pub fn evaluation(&mut self) -> Result<Evaluation, Undecided> {
        Ok(evaluation(&self.spec, self.engine.judgement()?))
    }
}

pub(super) fn evaluation(spec: &Spec, judgement: Judgement) -> Evaluation {
    let Judgement { verdict, finish, unfinished, blame, steps } = judgement;
    let windows = spec.windows(finish.as_ref().map_or(&unfinished, |finish| &finish.spans));
    Evaluation {
        spec: spec.name().to_owned(),
        verdict,
        relaxable: finish.is_some(),
        relaxation: finish.as_ref().and_then(|finish| reported(finish.relaxation)),
        tau: finish.is_some().then(|| tau(&windows)),
        end: finish.map(|finish| finish.end),
        steps,
        windows,
        violation: blame.map(|blame| violation(spec, blame)),
    }
}

fn violation(spec: &Spec, Blame { node, start, step, failed }: Blame) -> Violation {
    let formula = spec.formula();
    let task = spec.label(node);
    let [begun, at] = [start, step].map(|step| spec.clock().step(step));
    let reason = match formula.node(node) {
        _ if !failed => format!("after {at}, no continuation can finish `{task}`"),
        _ if formula.facts(node).boolean => format!("`{task}` does not hold at {at}"),
        Node::Hold { steps: extra, .. } => {
            format!("`{task}` breaks at {at}, after {} of its {}", step - start, steps(extra + 1))
        }
        Node::Window(_) | Node::Within(_) => {
            format!("`{task}` starts at {begun} and has not finished by {at}")
        }
        Node::While([guarded, condition]) => format!(
            "`{}` does not hold at {at}, and must until `{}` has finished",
            spec.label(*condition),
            spec.label(*guarded)
        ),
        &Node::During { operands: [_, condition], from, to } => format!(
            "`{}` does not hold at {at}, and must on {}",
            spec.label(condition),
            spec.clock().between(start + from, start + to)
        ),
        Node::Not(_) => {
            format!("`{task}` fails at {at}, where the task that it forbids finishes")
        }
        Node::Chain(Operator::Or, _) => {
            format!("every alternative of `{task}` has failed by {at}")
        }
        _ => format!("`{task}` fails at {at}"),
    };
    Violation { step, task: formula.label(node), range: spec.range_of(node), reason }
}
