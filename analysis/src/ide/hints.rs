//! Inlay hints.

use twtl_syntax::TextSize;
use twtl_syntax::mission::DefinitionKind;

use crate::formula::{Bounds, Operator};
use crate::mission::{Expr, ExprId, Mission, NamedNumber};
use crate::wording::steps;

/// A fact that is shown inside the text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct InlayHint {
    /// It stands after the text that ends here.
    pub offset: TextSize,
    /// What it tells.
    pub kind: HintKind,
    /// Plain text.
    pub label: String,
}

/// What an [`InlayHint`] tells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum HintKind {
    /// The time bound of a definition, or the steps or time of a named number.
    Bound,
    /// The steps of the mission on which a task of a sequence can finish.
    Steps,
    /// The slack or lateness of an example.
    Example,
}

impl Mission {
    /// The hints that follow from structure, in order. Those of examples come with [`Mission::check`].
    pub fn inlay_hints(&self) -> Vec<InlayHint> {
        let mut hints = Vec::new();
        for (definition, root) in
            self.definitions.iter().filter_map(|definition| Some((definition, definition.root?)))
        {
            // A `let` does not know on which step it starts.
            if definition.kind != DefinitionKind::Let {
                self.add_step_hints(root, None, &mut hints);
            }
            let bound = self.exprs[root].summary.bounds.bound;
            let label = format!("bound {bound}{}", self.clock().beside(bound));
            hints.push(InlayHint { offset: definition.range.end(), kind: HintKind::Bound, label });
        }
        hints.extend(self.numbers.values().filter_map(|number| self.number_hint(number)));
        hints.sort_by_key(|hint| hint.offset);
        hints
    }

    /// A time in steps, or steps as a time.
    fn number_hint(&self, number: &NamedNumber) -> Option<InlayHint> {
        let value = number.value?;
        let label = match value.quantity.time() {
            Some(_) => format!("= {}", steps(value.steps?)),
            None if number.uses.is_empty() => return None,
            None => format!("= {}", self.step()?.times(value.steps?)?),
        };
        Some(InlayHint { offset: number.range.end(), kind: HintKind::Bound, label })
    }

    /// Then the hint of its last task says when it finishes.
    fn ends_with_sequence(&self, task: &Expr) -> bool {
        match task.constrained_task() {
            Some(task) => self.ends_with_sequence(&self.exprs[task]),
            None => task.operator() == Some(Operator::Then),
        }
    }

    /// `before` is all that has to finish before `id` starts.
    fn add_step_hints(&self, id: ExprId, mut before: Option<Bounds>, hints: &mut Vec<InlayHint>) {
        let expr = &self.exprs[id];
        if let Some(task) = expr.constrained_task() {
            return self.add_step_hints(task, before, hints);
        }
        let Some(operator) = expr.operator() else { return };
        for (_, &operand) in
            expr.operands().iter().enumerate().filter(|&(position, _)| !expr.negates(position))
        {
            self.add_step_hints(operand, before, hints);
            let task = &self.exprs[operand];
            if operator == Operator::Then {
                let so_far =
                    before.map_or(task.summary.bounds, |before| before.then(task.summary.bounds));
                before = Some(so_far);
                if task.summary.has_impossible_window {
                    return;
                }
                if !self.ends_with_sequence(task) {
                    hints.push(InlayHint {
                        offset: task.outer_range.end(),
                        kind: HintKind::Steps,
                        label: self.clock().between(so_far.done, so_far.bound),
                    });
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use twtl_syntax::mission::TextEdit;

    use crate::Mission;

    fn hinted(text: &str) -> String {
        let hints = Mission::parse(text).inlay_hints().into_iter();
        let edits = hints.map(|hint| TextEdit::insert(hint.offset, format!("«{}»", hint.label)));
        TextEdit::apply(&edits.collect::<Vec<_>>(), text)
    }

    #[test]
    fn bounds_follow_definitions_and_steps_follow_tasks() {
        let text = "let load = A * [H^2 A]^[0, 6]\nspec s = load * (B | (H^1 C * C)) * [D]^[1, 3]\nassert p = H^1 !D\nspec broken = [A";
        insta::assert_snapshot!(hinted(text), @"
        let load = A * [H^2 A]^[0, 6]«bound 7»
        spec s = load«steps 3–7» * (B | (H^1 C«steps 5–9» * C«steps 6–10»))«steps 4–10» * [D]^[1, 3]«steps 6–14»«bound 14»
        assert p = H^1 !D«bound 1»
        spec broken = [A
        ");
    }

    #[test]
    fn time_stands_beside_steps() {
        let text = "step 500 ms\nlet T = 1 min\nspec s = (H^N A * B while C) * [D]^[0, T] while !E\nlet N = 3";
        insta::assert_snapshot!(hinted(text), @"
        step 500 ms
        let T = 1 min«= 120 steps»
        spec s = (H^N A«step 3 (1.5 s)» * B«step 4 (2 s)» while C) * [D]^[0, T]«steps 5–125 (2.5 s to 1 min 2.5 s)» while !E«bound 125 (1 min 2.5 s)»
        let N = 3«= 1.5 s»
        ");
    }
}
