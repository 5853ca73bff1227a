//! When the condition of each `while … during` counts on a word, for timelines.

use super::{Spec, WindowReport};
use crate::formula::{Node, Operator};

/// A `while p during [a, b]`, in the steps of one word.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ClosingTime {
    /// The text of `p`, cut short if it is long.
    pub condition: String,
    /// The first step on which it must hold, if its task lasts that long.
    pub first: u64,
    /// The last such step.
    pub last: u64,
}

impl Spec {
    /// The closing times whose start is known from `windows`, which come from one of its answers:
    /// each starts with the whole spec, or with one of them. Negated ones are left out.
    pub fn closing_times(&self, windows: &[WindowReport]) -> Vec<ClosingTime> {
        let formula = &self.formula;
        let starting_with = |id| match formula.node(id) {
            Node::Window(_) | Node::Not(_) => &[][..],
            Node::Chain(Operator::Then, tasks) => &tasks[..1],
            _ => formula.operands(id),
        };
        let mut starts: Vec<Option<u64>> = Vec::with_capacity(formula.size());
        for id in 0..formula.size() {
            let own = formula.window_at(id).and_then(|index| windows.get(index)?.start);
            starts.push(own.or_else(|| starting_with(id).iter().find_map(|&it| starts[it])));
        }
        starts[formula.root()] = Some(0);
        let mut found = Vec::new();
        for id in (0..formula.size()).rev() {
            let Some(start) = starts[id] else { continue };
            starting_with(id).iter().for_each(|&operand| starts[operand] = Some(start));
            if let &Node::During { operands: [_, condition], from, to } = formula.node(id) {
                let condition = self.label(condition);
                found.push(ClosingTime { condition, first: start + from, last: start + to });
            }
        }
        found.reverse();
        found
    }
}

#[cfg(test)]
mod tests {
    use std::ops::ControlFlow;

    use twtl_syntax::mission::parse_word;

    use crate::{Budget, Mission, Model};

    #[test]
    fn they_count_from_the_start_of_their_task_and_close_cells_while_it_lasts() {
        let mission = Mission::parse(
            "[A]^[0, 5] * ([B]^[0, 5] while !W during [1, 9]) * H^2 B while !S during [1, 2]",
        );
        let spec = mission.spec(mission.specs().next().unwrap()).unwrap();
        let (word, budget) = (parse_word("{S} {A} {}^2 {B}^4").unwrap(), Budget::default());
        let closing_times = spec.closing_times(&spec.evaluate(&word, &budget).unwrap().windows);
        let shown: Vec<_> =
            closing_times.iter().map(|it| (&*it.condition, it.first, it.last)).collect();
        assert_eq!(shown, [("!W", 3, 11), ("!S", 1, 2)]);

        let (model, mut closed) = (Model::parse("!Grid\nmap: |\n  SAWWB\n"), Vec::new());
        let replay = spec.replay(&word, &budget).unwrap();
        let visited = replay.visit(0..6, &budget, |moment| {
            closed.push(replay.closed_states(&moment, &model));
            ControlFlow::Continue(())
        });
        assert_eq!(visited, Ok(()));
        assert_eq!(closed, [&[][..], &[0], &[0], &[2, 3], &[2, 3], &[]]);
    }
}
