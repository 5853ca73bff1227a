//! From the judgement of a word, which knows no source text, to an answer about a spec.

use super::answers::{reported, tau};
use super::{Evaluation, Spec, Violation};
use crate::formula::{Node, Operator};
use crate::wording::steps;
use crate::words::{Blame, Judgement};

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
            // In a log with times, a stay can be long enough and still cover a sample too few.
            let body = formula.operands(node)[0];
            let hold = formula.as_hold(body).filter(|it| it.0 > 0 && spec.step().is_some());
            let needs = hold.map_or(String::new(), |(extra, condition)| {
                format!("; it needs `{}` on {} in a row", spec.label(condition), steps(extra + 1))
            });
            format!("`{task}` starts at {begun} and has not finished by {at}{needs}")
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
